//! Finds the rows of a table that have given values in given columns.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::flat::Slots;
use crate::kb::{Table, Value, ValueMap, mix};

/// Up to this many columns, a key is the values themselves. A wider one is only their hash.
pub(super) const EXACT_COLUMNS: usize = 2;

#[inline]
pub(super) fn key(values: impl ExactSizeIterator<Item = Value>) -> u64 {
    if values.len() <= EXACT_COLUMNS {
        values.fold(0, |key, value| key << 32 | u64::from(value.0))
    } else {
        values.fold(1, |key, value| mix(key, value.0.into()))
    }
}

/// The columns whose values an entry has: all that its key does not settle.
pub(super) fn listed_columns(arity: usize, keyed: &[u32]) -> Slots {
    (0..arity as u32).filter(|it| keyed.len() > EXACT_COLUMNS || !keyed.contains(it)).collect()
}

/// A key's rows are `len` entries from `start`, with room for the next power of two.
#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    start: u32,
    len: u32,
}

#[derive(Debug, Default)]
pub(super) struct Index {
    keyed: Slots,
    listed: Slots,
    buckets: ValueMap<Bucket>,
    /// Each entry is the number of a row and then its listed values, so that a scan reads in sequence.
    entries: Vec<Value>,
    /// For each power of two, the starts of the runs of that length that buckets have outgrown.
    vacated: Vec<Vec<u32>>,
    /// The rows below this one are in the index.
    covered: u32,
}

/// Some entries of an index, in the order of their rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Entries<'a> {
    words: &'a [Value],
    stride: usize,
    pub len: usize,
}

impl<'a> Entries<'a> {
    /// Those whose rows come before `end`.
    #[inline]
    pub fn before(mut self, end: u32) -> Self {
        let is_early = |entry: usize| self.words[entry * self.stride].0 < end;
        if self.len > 0 && !is_early(self.len - 1) {
            let mut low = 0;
            while low < self.len {
                let middle = low.midpoint(self.len);
                if is_early(middle) { low = middle + 1 } else { self.len = middle }
            }
        }
        self
    }

    /// The number and the listed values of each row.
    #[inline]
    pub fn rows(self) -> impl Iterator<Item = (u32, &'a [Value])> {
        let mut words = &self.words[..self.len * self.stride];
        std::iter::from_fn(move || {
            let (row, values) = words.split_off(..self.stride)?.split_first()?;
            Some((row.0, values))
        })
    }

    /// The listed value at this position in one entry.
    #[inline]
    pub fn value(&self, entry: usize, position: u32) -> Value {
        self.words[entry * self.stride + 1 + position as usize]
    }
}

impl Index {
    fn new(table: &Table, keyed: &Slots) -> Self {
        let listed = listed_columns(table.arity(), keyed);
        let mut index = Self { keyed: keyed.clone(), listed, ..Self::default() };
        index.catch_up(table);
        index
    }

    #[inline(always)]
    pub fn entries(&self, key: u64) -> Entries<'_> {
        let Bucket { start, len } = self.buckets.get(key);
        let stride = 1 + self.listed.len();
        Entries { words: &self.entries[start as usize * stride..], stride, len: len as usize }
    }

    fn catch_up(&mut self, table: &Table) {
        let Self { keyed, listed, buckets, entries, vacated, covered } = self;
        let (keyed, listed, stride) = (&keyed[..], &listed[..], 1 + listed.len());
        let key_of = |row| key(keyed.iter().map(|&column| table.row(row)[column as usize]));
        let mut row = std::mem::replace(covered, table.len());
        while row < table.len() {
            // Rows with one key often come together, and then share one look-up.
            let key = key_of(row);
            let end = (row + 1..table.len()).find(|&it| key_of(it) != key).unwrap_or(table.len());
            let bucket = buckets.get_mut(key);
            let (start, len) = (bucket.start as usize, bucket.len as usize);
            bucket.len += end - row;
            let room = (bucket.len as usize).next_power_of_two();
            if len == 0 || room > len.next_power_of_two() {
                vacated.resize(vacated.len().max(room.ilog2() as usize + 1), Vec::new());
                bucket.start = vacated[room.ilog2() as usize].pop().unwrap_or_else(|| {
                    entries.resize(entries.len() + room * stride, Value::default());
                    (entries.len() / stride - room) as u32
                });
                if len > 0 {
                    let old = start * stride..(start + len) * stride;
                    entries.copy_within(old, bucket.start as usize * stride);
                    vacated[len.next_power_of_two().ilog2() as usize].push(start as u32);
                }
            }
            let mut at = (bucket.start as usize + len) * stride;
            for row in row..end {
                entries[at] = Value(row);
                for (offset, &column) in listed.iter().enumerate() {
                    entries[at + 1 + offset] = table.row(row)[column as usize];
                }
                at += stride;
            }
            row = end;
        }
    }
}

/// Every index that some plan has asked for. One is built only when a join first looks at it.
#[derive(Debug, Default)]
pub(super) struct Indexes {
    /// Each with its table and its keyed columns.
    all: Vec<(usize, Slots, OnceLock<Index>)>,
    ids: FxHashMap<(usize, Slots), usize>,
}

impl Indexes {
    pub fn request(&mut self, table: usize, keyed: Slots) -> usize {
        *self.ids.entry((table, keyed)).or_insert_with_key(|(_, keyed)| {
            self.all.push((table, keyed.clone(), OnceLock::new()));
            self.all.len() - 1
        })
    }

    /// If the table has grown since the index was built, `catch_up` must come first.
    #[inline]
    pub fn get(&self, id: usize, tables: &[Arc<Table>]) -> &Index {
        let (table, keyed, index) = &self.all[id];
        index.get_or_init(|| Index::new(&tables[*table], keyed))
    }

    pub fn catch_up(&mut self, ids: impl Iterator<Item = usize>, tables: &[Arc<Table>]) {
        const WORTH_A_THREAD: u32 = 2000;
        let mut far_behind = Vec::new();
        for id in ids {
            let (table, _, index) = &mut self.all[id];
            match index.get_mut() {
                Some(it) if tables[*table].len() - it.covered < WORTH_A_THREAD => {
                    it.catch_up(&tables[*table])
                }
                Some(_) if !far_behind.contains(&id) => far_behind.push(id),
                _ => {}
            }
        }
        if !far_behind.is_empty() {
            let chosen = self.all.iter_mut().enumerate().filter(|(id, _)| far_behind.contains(id));
            let chosen = chosen.filter_map(|(_, (table, _, it))| Some((*table, it.get_mut()?)));
            let chosen: Vec<_> = chosen.collect();
            chosen.into_par_iter().for_each(|(table, index)| index.catch_up(&tables[table]));
        }
    }
}
