//! The tuples of one predicate.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::groups::Groups;
use super::{Value, ValueMap, hash_of};

/// Distinct rows of one width, numbered in order of arrival. A row never moves.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    arity: usize,
    len: u32,
    values: Vec<Value>,
    /// A table from a snapshot gets this only once its `scans` have cost about as much as hashing it.
    rows: OnceLock<Rows>,
    scans: Arc<AtomicU32>,
}

/// A table with fewer rows than this is in the cache however it is hashed.
const FEWEST_ROWS: u32 = 1 << 10;

/// The way from a tuple to its row.
#[derive(Clone, Debug)]
enum Rows {
    Flat(HashTable<u32>),
    /// Only for one column: each value's row, plus one.
    Single(ValueMap<u32>),
    /// Only for 2 to 4 columns.
    Grouped(Groups),
}

/// Runs `$body` with `$tuples` as arrays, so that it is compiled once for each grouped width.
macro_rules! as_arrays {
    ($tuples:ident, $arity:expr, $body:expr) => {
        match $arity {
            2 => as_arrays!(@ 2, $tuples, $body),
            3 => as_arrays!(@ 3, $tuples, $body),
            _ => as_arrays!(@ 4, $tuples, $body),
        }
    };
    (@ $width:literal, $tuples:ident, $body:expr) => {{
        let $tuples = $tuples.as_chunks::<$width>().0;
        $body
    }};
}

impl Table {
    pub fn new(arity: usize) -> Self {
        Self { rows: Rows::Flat(HashTable::new()).into(), ..Self::from_rows(arity, 0, Vec::new()) }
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

    pub fn find(&self, tuple: impl Iterator<Item = Value>) -> Option<u32> {
        let tuple: SmallVec<[Value; 8]> = tuple.collect();
        if tuple.len() == self.arity { self.row_of(&tuple) } else { None }
    }

    /// The tuple must be as wide as the table.
    #[inline(always)]
    pub fn row_of(&self, tuple: &[Value]) -> Option<u32> {
        match self.rows.get() {
            Some(Rows::Flat(rows)) => {
                rows.find(hash_of(tuple), |&it| self.holds(it, tuple)).copied()
            }
            Some(Rows::Single(rows)) => rows.get(tuple[0].0.into()).checked_sub(1),
            Some(Rows::Grouped(groups)) => as_arrays!(tuple, tuple.len(), groups.find(&tuple[0])),
            None => self.find_unhashed(tuple),
        }
    }

    /// Comparing the slices would call `memcmp`, which is slower on a few words.
    #[inline(always)]
    fn holds(&self, row: u32, tuple: &[Value]) -> bool {
        self.values[row as usize * tuple.len()..][..tuple.len()]
            .iter()
            .zip(tuple)
            .all(|(a, b)| a == b)
    }

    /// Calls `visit` with each of the tuples, which lie end to end, and its row if it has one.
    /// The table must have a column.
    #[inline]
    pub fn find_each(&self, tuples: &[Value], mut visit: impl FnMut(&[Value], Option<u32>)) {
        match self.rows.get() {
            Some(Rows::Grouped(it)) => as_arrays!(tuples, self.arity, it.find_each(tuples, visit)),
            _ if self.arity == 2 => {
                tuples.as_chunks::<2>().0.iter().for_each(|it| visit(it, self.row_of(it)))
            }
            _ => tuples.chunks(self.arity).for_each(|tuple| visit(tuple, self.row_of(tuple))),
        }
    }

    #[cold]
    fn find_unhashed(&self, tuple: &[Value]) -> Option<u32> {
        const SCANS_WORTH_HASHING: u32 = 16;
        if self.scans.fetch_add(1, Ordering::Relaxed) < SCANS_WORTH_HASHING {
            return (0..self.len).find(|&row| self.holds(row, tuple));
        }
        self.rows.get_or_init(|| self.hashed(self.len as usize));
        self.row_of(tuple)
    }

    /// The row that holds `tuple`, which is the last one if the tuple is new.
    #[inline]
    pub fn insert(&mut self, tuple: &[Value]) -> u32 {
        if let Some(Rows::Grouped(_)) = self.rows.get() {
            let mut row = 0;
            self.insert_each(tuple, |found| row = found);
            return row;
        }
        self.row_of(tuple).unwrap_or_else(|| {
            self.values.extend_from_slice(tuple);
            self.len += 1;
            // Growth is sequential work, so it is done in large strides while those cost little memory.
            let growth = if self.len < 1 << 20 { 4 } else { 2 };
            match self.rows.get_mut() {
                // There is room, so the table will not ask for the hash of another row.
                Some(Rows::Flat(rows)) if rows.len() < rows.capacity() => {
                    _ = rows.insert_unique(hash_of(tuple), self.len - 1, |_| 0)
                }
                Some(Rows::Single(rows)) => *rows.get_mut(tuple[0].0.into()) = self.len,
                _ => self.rows = self.hashed(self.len as usize * growth).into(),
            }
            self.len - 1
        })
    }

    /// Inserts tuples that lie end to end, and calls `visit` with the row of each. The table must
    /// have a column.
    pub fn insert_each(&mut self, mut tuples: &[Value], mut visit: impl FnMut(u32)) {
        while let Some(tuple) = tuples.get(..self.arity) {
            if let Some(Rows::Grouped(groups)) = self.rows.get_mut() {
                let (next, len, values) = (self.len, &mut self.len, &mut self.values);
                let add = |tuple: &[Value], row| {
                    if row == *len {
                        values.extend_from_slice(tuple);
                        *len += 1;
                    }
                    visit(row)
                };
                return as_arrays!(tuples, self.arity, groups.insert_each(tuples, next, add));
            }
            visit(self.insert(tuple));
            tuples = &tuples[self.arity..];
        }
    }

    /// Inserts the tuples of each list, in parallel if there are many. The new rows come in an order
    /// of the table's choosing. The table must have a column.
    pub fn insert_all(&mut self, mut lists: &[&[Value]]) {
        const WORTH_THREADS: usize = 1 << 14;
        fn insert<const N: usize>(it: &mut Groups, lists: &[&[Value]], to: &mut Vec<Value>) {
            let lists = lists.iter().map(|list| list.as_chunks::<N>().0);
            for new in it.insert_all(lists, (to.len() / N) as u32) {
                to.extend_from_slice(new.as_flattened());
            }
        }
        while let Some((list, rest)) = lists.split_first() {
            if let Some(Rows::Grouped(groups)) = self.rows.get_mut()
                && lists.iter().map(|it| it.len()).sum::<usize>() >= WORTH_THREADS * self.arity
            {
                match self.arity {
                    2 => insert::<2>(groups, lists, &mut self.values),
                    3 => insert::<3>(groups, lists, &mut self.values),
                    _ => insert::<4>(groups, lists, &mut self.values),
                }
                self.len = (self.values.len() / self.arity) as u32;
                return;
            }
            self.insert_each(list, |_| ());
            lists = rest;
        }
    }

    /// Growing in row order reads the values in sequence; the hash table's own order does not.
    #[cold]
    fn hashed(&self, capacity: usize) -> Rows {
        if self.arity == 1 && self.len >= FEWEST_ROWS {
            let mut rows = ValueMap::default();
            self.values
                .iter()
                .zip(1..)
                .for_each(|(value, row)| *rows.get_mut(value.0.into()) = row);
            return Rows::Single(rows);
        } else if self.has_large_groups() {
            let (mut groups, values) = (Groups::default(), &self.values);
            as_arrays!(values, self.arity, groups.insert_each(values, 0, |_, _| ()));
            return Rows::Grouped(groups);
        }
        let hash = |&row: &u32| hash_of(self.row(row));
        let mut rows = HashTable::with_capacity(capacity);
        for row in 0..self.len {
            rows.insert_unique(hash(&row), row, hash);
        }
        Rows::Flat(rows)
    }

    /// Whether a first value has several rows on average, judged by a sample of those values.
    fn has_large_groups(&self) -> bool {
        const FEWEST_IN_A_GROUP: usize = 3;
        if self.len < FEWEST_ROWS || !(2..=4).contains(&self.arity) {
            return false;
        }
        let firsts = self.values.iter().step_by(self.arity);
        let mut sample = Vec::from_iter(firsts.filter(|it| hash_of(&[**it]) >> 59 == 0));
        sample.sort_unstable();
        sample.dedup();
        sample.len() * 32 * FEWEST_IN_A_GROUP <= self.len as usize
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use super::*;

    #[test]
    fn every_layout_numbers_rows_as_a_plain_map_does() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (arity, firsts) in itertools::iproduct!(1..=5, [40, 30_000]) {
            let (mut table, mut plain) = (Table::new(arity), HashMap::new());
            // A few values are far from the others, as those of function terms are.
            let mut value = |column| {
                Value(
                    rng.u32(..if column == 0 { firsts } else { 400 })
                        | u32::from(rng.u8(..20) == 0) << 31,
                )
            };
            for round in 0..200 {
                let tuples: Vec<_> = (0..100 * arity).map(|at| value(at % arity)).collect();
                let mut rows = Vec::new();
                table.find_each(&tuples, |tuple, row| assert_eq!(row, plain.get(tuple).copied()));
                match round % 2 {
                    0 => table.insert_each(&tuples, |row| rows.push(row)),
                    _ => rows.extend(tuples.chunks(arity).map(|tuple| table.insert(tuple))),
                }
                for (tuple, row) in itertools::zip_eq(tuples.chunks(arity), rows) {
                    let next = plain.len() as u32;
                    assert_eq!(
                        (row, table.row(row)),
                        (*plain.entry(tuple.to_vec()).or_insert(next), tuple)
                    );
                }
            }
            assert!(plain.iter().all(|(tuple, row)| table.row_of(tuple) == Some(*row)));
            let is_grouped = matches!(table.rows.get(), Some(Rows::Grouped(_)));
            assert_eq!(is_grouped, firsts == 40 && (2..=4).contains(&arity));
        }
    }

    #[test]
    fn parallel_insertion_adds_each_new_tuple_once_and_moves_no_row() {
        let rng = &mut fastrand::Rng::with_seed(2);
        for (arity, firsts) in itertools::iproduct!(1..=5, [3, 700]) {
            let (mut table, mut plain) = (Table::new(arity), HashSet::new());
            for _ in 0..6 {
                let mut value = |at| Value(rng.u32(..if at % arity == 0 { firsts } else { 900 }));
                let tuples: Vec<_> = (0..9000 * arity).map(&mut value).collect();
                let before = table.values().to_vec();
                table.insert_all(&Vec::from_iter(tuples.chunks(1000 * arity)));
                plain.extend(tuples.chunks(arity).map(<[_]>::to_vec));
                assert!(table.values().starts_with(&before));
                assert_eq!(table.len() as usize, plain.len());
                for tuple in &plain {
                    assert_eq!(table.row_of(tuple).map(|row| table.row(row)), Some(&tuple[..]));
                }
            }
        }
    }
}
