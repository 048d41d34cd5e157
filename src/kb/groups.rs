//! The rows of a large table, hashed in one small set for each value of its first column.
//!
//! A chase derives many atoms about one subject in a row: the paths from one node, or the classes
//! of one context. With a set for each subject those look-ups stay in the cache, where one large
//! hash table would send each to main memory.

use rayon::prelude::*;

use super::{Value, ValueMap};
use crate::csr::Csr;

/// A slot is a row's tuple, with the row's number plus one in place of the first value.
type Slot<const N: usize> = [Value; N];
const VACANT: Value = Value(0);

#[derive(Clone, Debug)]
pub(super) struct Groups {
    all: Vec<Group>,
    /// The position in `all` for each first value. The group at 0 stays empty, and stands for none.
    positions: ValueMap<u32>,
}

impl Default for Groups {
    fn default() -> Self {
        Self { all: vec![Group::default()], positions: ValueMap::default() }
    }
}

/// The rows that start with one value, by linear probing. At least a third of its slots are vacant.
#[derive(Clone, Debug, Default)]
struct Group {
    len: u32,
    slots: Box<[Value]>,
}

/// The slot that holds the tuple, or else the vacant one where it belongs.
#[inline(always)]
fn probe<const N: usize>(slots: &[Slot<N>], tuple: &[Value; N]) -> usize {
    let spread =
        |hash: u32, value: &Value| (hash.rotate_left(13) ^ value.0).wrapping_mul(0x9e37_79b1);
    let hash = u64::from(tuple[1..].iter().fold(0, spread));
    let mut at = ((hash * slots.len() as u64) >> 32) as usize;
    while slots[at][1..] != tuple[1..] && slots[at][0] != VACANT {
        at = if at + 1 == slots.len() { 0 } else { at + 1 };
    }
    at
}

impl Groups {
    #[inline]
    fn slots<const N: usize>(&self, first: Value) -> &[Slot<N>] {
        let slots = self.all[self.positions.get(first.0.into()) as usize].slots.as_chunks().0;
        if slots.is_empty() { &[[VACANT; N]] } else { slots }
    }

    #[inline]
    pub fn find<const N: usize>(&self, tuple: &[Value; N]) -> Option<u32> {
        let slots = self.slots(tuple[0]);
        slots[probe(slots, tuple)][0].0.checked_sub(1)
    }

    /// Calls `visit` with each tuple and its row, if it has one.
    #[inline]
    pub fn find_each<const N: usize>(
        &self,
        tuples: &[[Value; N]],
        mut visit: impl FnMut(&[Value], Option<u32>),
    ) {
        let (mut first, mut slots) = (None, &[][..]);
        for tuple in tuples {
            if first != Some(tuple[0]) {
                (first, slots) = (Some(tuple[0]), self.slots(tuple[0]));
            }
            visit(tuple, slots[probe(slots, tuple)][0].0.checked_sub(1));
        }
    }

    /// Gives each tuple its row: the one that it has, or else a new one, counting from `next`.
    pub fn insert_each<const N: usize>(
        &mut self,
        tuples: &[[Value; N]],
        mut next: u32,
        mut visit: impl FnMut(&[Value], u32),
    ) {
        for run in tuples.chunk_by(|a, b| a[0] == b[0]) {
            let position = self.position(run[0][0]);
            self.all[position].insert_each(run, &mut next, |tuple, row| visit(tuple, row));
        }
    }

    /// Inserts the tuples of all the lists on several threads, and gives the new ones in the order
    /// of their rows, which count from `next`.
    ///
    /// Each thread takes a block of groups, so no two touch the same set. The blocks do not depend
    /// on the number of threads, and so the rows do not either.
    pub fn insert_all<'t, const N: usize>(
        &mut self,
        lists: impl Iterator<Item = &'t [[Value; N]]>,
        mut next: u32,
    ) -> Vec<Vec<[Value; N]>> {
        const BLOCKS: usize = 64;
        let runs = lists.flat_map(|tuples| tuples.chunk_by(|a, b| a[0] == b[0]));
        let runs = Vec::from_iter(runs.map(|run| (self.position(run[0][0]), run)));
        let size = self.all.len().div_ceil(BLOCKS).next_power_of_two();
        let in_block = |&(position, run)| ((position / size) as u32, (position % size, run));
        let runs = Csr::grouped(BLOCKS, || runs.iter().map(in_block));

        // How many rows the earlier blocks add is not known yet, so each counts its own from `next`.
        let blocks = self.all.par_chunks_mut(size).enumerate().map(|(block, groups)| {
            let (mut new, mut row) = (Vec::new(), next);
            for &(group, run) in &runs[block as u32] {
                groups[group].insert_each(run, &mut row, |tuple, row| {
                    new.extend((row == next + new.len() as u32).then_some(*tuple));
                });
            }
            new
        });
        let new: Vec<Vec<_>> = blocks.collect();
        let starts = Vec::from_iter(new.iter().map(|tuples| {
            next += tuples.len() as u32;
            next - tuples.len() as u32
        }));
        let positions = &self.positions;
        self.all.par_chunks_mut(size).zip(&new).zip(starts).for_each(|((groups, new), start)| {
            let mut rows = start..;
            for run in new.chunk_by(|a, b| a[0] == b[0]) {
                let group = &mut groups[positions.get(run[0][0].0.into()) as usize & (size - 1)];
                let slots = group.slots.as_chunks_mut().0;
                for (tuple, row) in run.iter().zip(&mut rows) {
                    slots[probe(slots, tuple)][0] = Value(row + 1);
                }
            }
        });
        new
    }

    /// The position of a value's group, which is made if there is none.
    #[inline]
    fn position(&mut self, first: Value) -> usize {
        let position = self.positions.get_mut(first.0.into());
        if *position == 0 {
            *position = self.all.len() as u32;
            self.all.push(Group::default());
        }
        *position as usize
    }
}

impl Group {
    /// As for [`Groups`], with tuples that all have this group's first value.
    #[inline]
    fn insert_each<const N: usize>(
        &mut self,
        tuples: &[[Value; N]],
        next: &mut u32,
        mut visit: impl FnMut(&[Value; N], u32),
    ) {
        for tuple in tuples {
            if (self.len as usize + 1) * 3 * N > self.slots.len() * 2 {
                self.grow::<N>(tuples.len());
            }
            let slots = self.slots.as_chunks_mut().0;
            let slot = &mut slots[probe(slots, tuple)];
            if slot[0] == VACANT {
                (*slot, *next, self.len) = (*tuple, *next + 1, self.len + 1);
                slot[0] = Value(*next);
            }
            visit(tuple, slot[0].0 - 1);
        }
    }

    /// Makes room for `coming` more rows, and at least doubles.
    fn grow<const N: usize>(&mut self, coming: usize) {
        let len = self.len as usize;
        let mut slots = vec![[VACANT; N]; (3 * len).max(2 * (len + coming)).max(4)];
        for slot in self.slots.as_chunks().0.iter().filter(|slot| slot[0] != VACANT) {
            let at = probe(&slots, slot);
            slots[at] = *slot;
        }
        self.slots = slots.into_flattened().into();
    }
}
