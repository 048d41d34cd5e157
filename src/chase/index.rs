//! Finds the rows of a table that have given values in given columns.

use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::flat::Slots;
use crate::kb::{Table, Value, mix};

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

/// A key's rows are `len` entries from `start`, with room for the next power of two.
struct Bucket {
    key: u64,
    start: u32,
    len: u32,
}

#[derive(Default)]
pub(super) struct Index {
    table: usize,
    columns: Slots,
    buckets: HashTable<Bucket>,
    /// Each entry is the number of a row and then its values, so that a scan reads in sequence.
    entries: Vec<Value>,
    stride: usize,
    /// The rows below this one are in the index.
    covered: u32,
}

impl Index {
    /// The entries of the rows with this key, in increasing order, and their number.
    #[inline]
    pub fn entries(&self, key: u64) -> (&[Value], usize) {
        let bucket = self.buckets.find(mix(0, key), |bucket| bucket.key == key);
        let Some(&Bucket { start, len, .. }) = bucket else { return (&[], 0) };
        let (start, len) = (start as usize, len as usize);
        (&self.entries[start * self.stride..][..len * self.stride], len)
    }

    /// The number and the values of each row in these entries.
    #[inline]
    pub fn rows<'a>(
        &self,
        mut entries: &'a [Value],
    ) -> impl Iterator<Item = (u32, &'a [Value])> + use<'a> {
        let stride = self.stride;
        std::iter::from_fn(move || {
            let (row, values) = entries.split_off(..stride)?.split_first()?;
            Some((row.0, values))
        })
    }

    fn catch_up(&mut self, table: &Table) {
        self.stride = 1 + table.arity();
        let (entries, stride) = (&mut self.entries, self.stride);
        for row in self.covered..table.len() {
            let values = table.row(row);
            let key = key(self.columns.iter().map(|&column| values[column as usize]));
            let entry = self.buckets.entry(mix(0, key), |b| b.key == key, |b| mix(0, b.key));
            let bucket = entry.or_insert(Bucket { key, start: 0, len: 0 }).into_mut();
            let (start, len) = (bucket.start as usize, bucket.len as usize);
            if len == 0 || len.is_power_of_two() {
                bucket.start = (entries.len() / stride) as u32;
                entries.extend_from_within(start * stride..(start + len) * stride);
                entries.resize(entries.len() + len.max(1) * stride, Value::default());
            }
            let entry = &mut entries[(bucket.start as usize + len) * stride..][..stride];
            entry[0] = Value(row);
            entry[1..].iter_mut().zip(values).for_each(|(copy, value)| *copy = *value);
            bucket.len += 1;
        }
        self.covered = table.len();
    }
}

/// Every index that some plan has asked for. One is filled only when a plan is about to run.
#[derive(Default)]
pub(super) struct Indexes {
    all: Vec<Index>,
    ids: FxHashMap<(usize, Slots), usize>,
}

impl Indexes {
    pub fn request(&mut self, table: usize, columns: Slots) -> usize {
        *self.ids.entry((table, columns)).or_insert_with_key(|(_, columns)| {
            self.all.push(Index { table, columns: columns.clone(), stride: 1, ..Index::default() });
            self.all.len() - 1
        })
    }

    #[inline]
    pub fn get(&self, id: usize) -> &Index {
        &self.all[id]
    }

    pub fn catch_up(&mut self, ids: impl Iterator<Item = usize>, tables: &[std::sync::Arc<Table>]) {
        const WORTH_A_THREAD: u32 = 2000;
        let mut far_behind = Vec::new();
        for id in ids {
            let index = &mut self.all[id];
            let table = &tables[index.table];
            if table.len() - index.covered < WORTH_A_THREAD {
                index.catch_up(table);
            } else if !far_behind.contains(&id) {
                far_behind.push(id);
            }
        }
        if !far_behind.is_empty() {
            let chosen = self.all.iter_mut().enumerate().filter(|(id, _)| far_behind.contains(id));
            let chosen: Vec<_> = chosen.map(|(_, index)| index).collect();
            chosen.into_par_iter().for_each(|index| index.catch_up(&tables[index.table]));
        }
    }
}
