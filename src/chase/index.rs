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

/// Up to this many entries of one key lie in the array that all keys share. A power of two.
const MOST_SHARED: u32 = 32;

/// A key's rows are `len` entries. A few lie in the shared array from `start`, with room for the
/// next power of two. For more, `start` is the number of an array of their own.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bucket {
    start: u32,
    pub len: u32,
}

#[derive(Debug, Default)]
pub(super) struct Index {
    keyed: Slots,
    listed: Slots,
    buckets: ValueMap<Bucket>,
    /// Each entry is the number of a row and then its listed values, so that a scan reads in sequence.
    shared: Vec<Value>,
    own: Vec<Vec<Value>>,
    /// For each power of two, the starts of the runs of that length that buckets have outgrown.
    vacated: [Vec<u32>; MOST_SHARED.ilog2() as usize + 1],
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
    pub fn bucket(&self, key: u64) -> Bucket {
        self.buckets.get(key)
    }

    #[inline(always)]
    pub fn entries(&self, key: u64) -> Entries<'_> {
        self.entries_in(self.bucket(key))
    }

    #[inline(always)]
    pub fn entries_in(&self, Bucket { start, len }: Bucket) -> Entries<'_> {
        let stride = 1 + self.listed.len();
        let words = match len {
            ..=MOST_SHARED => &self.shared[start as usize * stride..],
            _ => &self.own[start as usize],
        };
        Entries { words, stride, len: len as usize }
    }

    fn catch_up(&mut self, table: &Table) {
        let (keyed, listed) = (self.keyed.clone(), self.listed.clone());
        match (&keyed[..], &listed[..]) {
            // Spelling out the commonest case lets the compiler unroll its loops.
            (&[keyed], &[listed]) => self.add_rows(table, &[keyed], &[listed]),
            (keyed, listed) => self.add_rows(table, keyed, listed),
        }
    }

    #[inline(always)]
    fn add_rows(&mut self, table: &Table, keyed: &[u32], listed: &[u32]) {
        let key_of = |row| key(keyed.iter().map(|&column| table.row(row)[column as usize]));
        let mut row = std::mem::replace(&mut self.covered, table.len());
        while row < table.len() {
            // Rows with one key often come together, and then share one look-up.
            let key = key_of(row);
            let end = (row + 1..table.len()).find(|&it| key_of(it) != key).unwrap_or(table.len());
            let mut room = self.room_for(key, end - row, 1 + listed.len());
            for row in row..end {
                let (entry, values) =
                    (room.split_off_mut(..=listed.len()).unwrap_or_default(), table.row(row));
                entry[0] = Value(row);
                entry[1..]
                    .iter_mut()
                    .zip(listed)
                    .for_each(|(to, &column)| *to = values[column as usize]);
            }
            row = end;
        }
    }

    /// Lengthens a key's entries by `count`, and gives the words of the new ones.
    #[inline(always)]
    fn room_for(&mut self, key: u64, count: u32, stride: usize) -> &mut [Value] {
        let Self { buckets, shared, own, vacated, .. } = self;
        let bucket = buckets.get_mut(key);
        let Bucket { start, len } = *bucket;
        bucket.len += count;
        let [used, needed] = [len, bucket.len].map(|entries| entries as usize * stride);
        let (room, old_room) = (bucket.len.next_power_of_two(), len.next_power_of_two());
        if len == 0 || len <= MOST_SHARED && room > old_room {
            let old = start as usize * stride..start as usize * stride + used;
            if room > MOST_SHARED {
                bucket.start = own.len() as u32;
                own.push(shared[old].to_vec());
            } else {
                bucket.start = vacated[room.ilog2() as usize].pop().unwrap_or_else(|| {
                    shared.resize(shared.len() + room as usize * stride, Value::default());
                    (shared.len() / stride) as u32 - room
                });
                shared.copy_within(old, bucket.start as usize * stride);
            }
            vacated[old_room.ilog2() as usize].extend((len > 0).then_some(start));
        }
        if room <= MOST_SHARED {
            return &mut shared[bucket.start as usize * stride..][used..needed];
        }
        let words = &mut own[bucket.start as usize];
        if needed > words.capacity() {
            // Indexes are much of the memory, so they grow by less than double.
            words.reserve_exact(needed + needed / 3 - used);
        }
        words.resize(needed, Value::default());
        &mut words[used..]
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
