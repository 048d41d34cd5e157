//! What one join found, until it is merged into the tables.

use crate::kb::{Datum, Table, Value, hash_of};

/// In place of the row of a head that was not in its table.
pub(super) const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Found {
    /// For each instance: its statement, the row of its head, and the row of each premise.
    pub instances: Vec<u32>,
    /// The tuple of each `UNKNOWN` head: as values, or as data if the evaluator computed it. A join
    /// that wants no instances leaves only these values, with few repeats.
    pub new_heads: Vec<Value>,
    pub computed_heads: Vec<Datum>,
    /// Heads that are still to be looked up.
    pub pending: Vec<Value>,
    /// By hash, the position of a recent tuple in `new_heads`.
    recent: Vec<u32>,
}

impl Found {
    pub fn clear(&mut self) {
        self.instances.clear();
        self.new_heads.clear();
        self.computed_heads.clear();
        self.pending.clear();
        self.recent.clear();
    }

    /// The results alone, to wait for their merge in little memory.
    pub fn without_scratch(self) -> Self {
        Self { pending: Vec::new(), recent: Vec::new(), ..self }
    }

    #[inline]
    pub fn add(&mut self, statement: u32, head: u32, premises: &[u32]) {
        self.instances.extend([statement, head]);
        self.instances.extend(premises.iter().copied());
    }

    /// Makes each of `tuples` pending, with the values that `other` has in these columns.
    #[inline]
    pub fn add_pending(&mut self, tuples: &[Value], other: &[Value], columns: &[usize]) {
        let start = self.pending.len();
        self.pending.extend_from_slice(tuples);
        for tuple in self.pending[start..].chunks_exact_mut(other.len()) {
            columns.iter().for_each(|&column| tuple[column] = other[column]);
        }
    }

    /// Looks up the pending heads, which are those of the instances. A tight loop keeps several
    /// cache misses in flight, where a join would wait for each in turn.
    pub fn find_heads(&mut self, table: &Table, premises: usize) {
        let mut instances = self.instances.chunks_exact_mut(2 + premises);
        table.find_each(&self.pending, |tuple, row| match (instances.next(), row) {
            (Some(instance), Some(row)) => instance[1] = row,
            _ => self.new_heads.extend(tuple.iter().copied()),
        });
        self.pending.clear();
    }

    /// Adds the pending heads that the table lacks to `new_heads`, and drops the others.
    ///
    /// A new atom is often derived many times in one task. Catching most repeats here spares the
    /// merge, and the memory in which the heads wait for it.
    pub fn keep_new_heads(&mut self, table: &Table) {
        let Self { pending, new_heads, recent, .. } = self;
        let size = (new_heads.len() + pending.len()).next_power_of_two().max(64);
        if recent.len() < size {
            recent.resize(2 * size, UNKNOWN);
        }
        let (mask, recent) = (recent.len() - 1, &mut recent[..]);
        table.find_each(
            pending,
            #[inline(always)]
            |tuple, row| {
                if row.is_none() {
                    let position = &mut recent[hash_of(tuple) as usize & mask];
                    let earlier = new_heads.get(*position as usize..).filter(|it| !it.is_empty());
                    if !earlier.is_some_and(|it| it.iter().zip(tuple).all(|(a, b)| a == b)) {
                        *position = new_heads.len() as u32;
                        new_heads.extend(tuple.iter().copied());
                    }
                }
            },
        );
        pending.clear();
    }

    /// Drops most of the pending tuples that repeat an earlier one.
    pub fn drop_repeats(&mut self, arity: usize) {
        const SLOTS: usize = 256;
        let (pending, mut kept) = (&mut self.pending, 0);
        if pending.len() < 8 * arity {
            return;
        }
        let mut recent = [0u32; SLOTS];
        for start in (0..pending.len()).step_by(arity) {
            let tuple = &pending[start..start + arity];
            let position = &mut recent[hash_of(tuple) as usize % SLOTS];
            if start == 0 || !pending[*position as usize..].iter().zip(tuple).all(|(a, b)| a == b) {
                *position = kept as u32;
                (0..arity).for_each(|column| pending[kept + column] = pending[start + column]);
                kept += arity;
            }
        }
        pending.truncate(kept);
    }
}
