//! The tuples of one predicate.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;

use super::Value;

/// Distinct rows of one width, numbered in order of arrival. A row never moves.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    arity: usize,
    len: u32,
    values: Vec<Value>,
    /// A table from a snapshot gets this only once its `scans` have cost about as much as hashing it.
    rows: OnceLock<HashTable<u32>>,
    scans: Arc<AtomicU32>,
}

#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline]
fn hash(tuple: impl Iterator<Item = Value>) -> u64 {
    tuple.fold(0x243f_6a88_85a3_08d3, |hash, value| mix(hash, value.0.into()))
}

impl Table {
    pub fn new(arity: usize) -> Self {
        Self { rows: HashTable::new().into(), ..Self::from_rows(arity, 0, Vec::new()) }
    }

    pub fn from_rows(arity: usize, len: u32, values: Vec<Value>) -> Self {
        Self { arity, len, values, rows: OnceLock::new(), scans: Arc::default() }
    }

    /// The rows, end to end.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Value] {
        &self.values[row as usize * self.arity..][..self.arity]
    }

    #[inline]
    pub fn find(&self, tuple: impl Iterator<Item = Value> + Clone) -> Option<u32> {
        let same = |&row: &u32| self.row(row).iter().zip(tuple.clone()).all(|(a, b)| *a == b);
        match self.rows.get() {
            Some(rows) => rows.find(hash(tuple.clone()), same).copied(),
            None => self.find_unhashed(&tuple.collect::<Vec<_>>()),
        }
    }

    #[cold]
    fn find_unhashed(&self, tuple: &[Value]) -> Option<u32> {
        const SCANS_WORTH_HASHING: u32 = 16;
        if self.scans.fetch_add(1, Ordering::Relaxed) < SCANS_WORTH_HASHING {
            return (0..self.len).find(|&row| self.row(row).iter().zip(tuple).all(|(a, b)| a == b));
        }
        self.rows.get_or_init(|| self.hashed(self.len as usize));
        self.find(tuple.iter().copied())
    }

    /// The row that holds `tuple`, which is the last one if the tuple is new.
    #[inline]
    pub fn insert(&mut self, tuple: &[Value]) -> u32 {
        self.find(tuple.iter().copied()).unwrap_or_else(|| {
            self.values.extend_from_slice(tuple);
            self.len += 1;
            // Growth is sequential work, so it is done in large strides while those cost little memory.
            let growth = if self.len < 1 << 20 { 4 } else { 2 };
            match self.rows.get_mut().filter(|rows| rows.len() < rows.capacity()) {
                // There is room, so the table will not ask for the hash of another row.
                Some(rows) => {
                    _ = rows.insert_unique(hash(tuple.iter().copied()), self.len - 1, |_| 0)
                }
                None => self.rows = self.hashed(self.len as usize * growth).into(),
            }
            self.len - 1
        })
    }

    /// Growing in row order reads the values in sequence; the hash table's own order does not.
    #[cold]
    fn hashed(&self, capacity: usize) -> HashTable<u32> {
        let hash = |&row: &u32| hash(self.row(row).iter().copied());
        let mut rows = HashTable::with_capacity(capacity);
        for row in 0..self.len {
            rows.insert_unique(hash(&row), row, hash);
        }
        rows
    }
}
