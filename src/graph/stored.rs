//! The edges that a graph holds in memory.

use rayon::prelude::*;

use crate::budget::{Meter, Stop};
use crate::chase::Instances;
use crate::csr::Csr;
use crate::kb::{KnowledgeBase, Predicate, StatementId};

/// A rule instance, or a stated fact if it has no premises.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a> {
    pub statement: StatementId,
    pub premises: &'a [u32],
}

/// Reads edges that lie end to end: the statement, the number of premises, the premises.
pub(super) fn edges_in(mut words: &[u32]) -> impl Iterator<Item = Edge<'_>> {
    std::iter::from_fn(move || {
        let ([statement, count], rest) = words.split_first_chunk()?;
        let (premises, rest) = rest.split_at(*count as usize);
        words = rest;
        Some(Edge { statement: StatementId(*statement), premises })
    })
}

/// Where each of some runs starts if they lie end to end; then where the last one ends.
pub(crate) fn starts_of(lengths: impl Iterator<Item = u32>) -> Vec<u32> {
    let ends = lengths.scan(0, |end, length| {
        *end += length;
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}

/// A list of edges for each row of each table, up to the last row that has any.
#[derive(Debug)]
pub(crate) struct Stored {
    /// For each predicate, the list of its first row; then the number of lists.
    pub first_list: Vec<u32>,
    pub lists: Csr<u32>,
    pub edge_count: usize,
}

impl Stored {
    pub(super) fn new(
        kb: &KnowledgeBase,
        instances: &[Instances],
        first_atom: &[u32],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let words: usize = instances.iter().map(|rule| rule.records.len()).sum();
        u32::try_from(words + 2 * kb.facts.len()).map_err(|_| Stop::Memory)?;
        let mut lengths = Vec::from_iter(kb.tables.iter().map(|table| table.len()));
        for rule in instances {
            let heads = rule.records.iter().skip(1).step_by(2 + rule.premises.len());
            let length = &mut lengths[rule.head.index()];
            *length = heads.fold(*length, |length, row| length.max(row + 1));
        }
        let first_list = starts_of(lengths.into_iter());
        let list = |predicate: Predicate, row: u32| (first_list[predicate.index()] + row) as usize;
        let atoms = first_list[kb.tables.len()] as usize;

        // Counting sort into CSR form. Atom i's size goes in `starts[i + 2]`; after the prefix sum
        // `starts[i + 1]` is its write cursor, and ends as the start of atom i + 1.
        let mut starts = vec![0; atoms + 2];
        let mut edge_count = kb.facts.len();
        kb.facts.iter().for_each(|fact| starts[list(fact.predicate, fact.row) + 2] += 2);
        for rule in instances {
            let stride = 2 + rule.premises.len();
            edge_count += rule.records.len() / stride;
            for record in rule.records.chunks_exact(stride) {
                starts[list(rule.head, record[1]) + 2] += stride as u32;
            }
            meter.spend(rule.records.len())?;
        }
        for i in 2..starts.len() {
            starts[i] += starts[i - 1];
        }
        let mut items = vec![0; starts[atoms + 1] as usize];
        // Each thread fills in the edges of one run of atoms, passing over the others.
        let threads = rayon::current_num_threads().min(MOST_FILLERS);
        let (mut cursors, mut words, mut runs) =
            (&mut starts[1..=atoms], items.as_mut_slice(), Vec::new());
        let (total, mut first, mut offset) = (words.len(), 0, 0);
        for thread in 1..=threads {
            let count =
                cursors.partition_point(|&start| (start as usize) < total * thread / threads);
            let end = cursors.get(count).map_or(total, |&start| start as usize);
            let shares = cursors.split_off_mut(..count).zip(words.split_off_mut(..end - offset));
            runs.extend(shares.map(|(cursors, words)| Run { first, offset, cursors, words }));
            (first, offset) = (first + count, end);
        }
        runs.into_par_iter().try_for_each(|run| {
            run.fill(kb, instances, [first_atom, &first_list], Meter::new(meter.budget()))
        })?;
        starts.pop();
        Ok(Self { first_list, lists: Csr::from_parts(starts, items), edge_count })
    }

    /// The edges of one row. Those that state it come first.
    pub(super) fn of(&self, predicate: Predicate, row: u32) -> &[u32] {
        match self.first_list.get(predicate.index()..) {
            Some(&[first, end, ..]) if row < end - first => &self.lists[first + row],
            _ => &[],
        }
    }
}

/// Every filler reads every instance, so more than a few gain nothing.
const MOST_FILLERS: usize = 4;

/// The atoms from `first` on, each with where its next edge goes, and the words from `offset` on.
struct Run<'a> {
    first: usize,
    offset: usize,
    cursors: &'a mut [u32],
    words: &'a mut [u32],
}

impl Run<'_> {
    /// The words for the next edge of an atom, if it is one of this run's.
    #[inline]
    fn place(&mut self, head: u32, length: usize) -> Option<&mut [u32]> {
        let cursor = self.cursors.get_mut((head as usize).wrapping_sub(self.first))?;
        let start = std::mem::replace(cursor, *cursor + length as u32) as usize - self.offset;
        Some(&mut self.words[start..start + length])
    }

    fn fill(
        mut self,
        kb: &KnowledgeBase,
        instances: &[Instances],
        [first_atom, first_list]: [&[u32]; 2],
        mut meter: Meter,
    ) -> Result<(), Stop> {
        for fact in kb.facts.iter() {
            if let Some(edge) = self.place(first_list[fact.predicate.index()] + fact.row, 2) {
                edge[0] = fact.statement.0;
            }
        }
        for rule in instances {
            let (stride, first_head) = (2 + rule.premises.len(), first_list[rule.head.index()]);
            let bases: Vec<_> =
                rule.premises.iter().map(|premise| first_atom[premise.index()]).collect();
            for record in rule.records.chunks_exact(stride) {
                meter.spend(stride)?;
                let Some(edge) = self.place(first_head + record[1], stride) else { continue };
                (edge[0], edge[1]) = (record[0], bases.len() as u32);
                for ((premise, base), row) in edge[2..].iter_mut().zip(&bases).zip(&record[2..]) {
                    *premise = base + row;
                }
            }
        }
        Ok(())
    }
}
