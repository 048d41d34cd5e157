//! The entailment hypergraph, and a goal's cone in it.

mod cone;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

pub use cone::Cone;
use rayon::prelude::*;

use crate::budget::{Meter, Stop};
use crate::chase::{Chased, Instances};
use crate::csr::Csr;
use crate::eval::{DONE, Evaluator, GO_ON, Lookups};
use crate::kb::{Kind, KnowledgeBase, Predicate, Query, Rule, StatementId, Table, Value};

/// An entailed atom. It belongs to the [`Reasoner`](crate::Reasoner) that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AtomId(pub(crate) u32);

/// A rule instance, or a stated fact if it has no premises.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a> {
    pub statement: StatementId,
    pub premises: &'a [u32],
}

/// The entailment hypergraph: every entailed atom, with every rule instance that derives it.
///
/// For `a. b. c :- a, b. c :- a.` it has three atoms and four edges. `a` and `b` each have an edge
/// without premises, and `c` has one from `a` and `b`, and one from `a` alone.
///
/// Atoms are numbered table by table and row by row. A clone shares the tables and the edges.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub tables: Vec<Arc<Table>>,
    /// For each predicate, the id of the atom in its first row; then the number of atoms.
    first_atom: Vec<u32>,
    /// For each atom, its edges end to end: the statement, the number of premises, the premises.
    pub edges: Arc<Csr<u32>>,
    edge_count: usize,
    truncated: Vec<bool>,
    lookups: Arc<Lookups>,
}

impl Graph {
    pub fn new(kb: &KnowledgeBase, chased: Chased, meter: &mut Meter) -> Result<Self, Stop> {
        let Chased { tables, instances, truncated, .. } = chased;
        let words: usize = instances.iter().map(|rule| rule.records.len()).sum();
        // Every atom has an edge of two words or more, so this bounds their number too.
        u32::try_from(words + 2 * kb.facts.len()).map_err(|_| Stop::Memory)?;
        let first_atom = first_atoms(&tables);
        let atom = |predicate: Predicate, row: u32| (first_atom[predicate.index()] + row) as usize;
        let atoms = first_atom[tables.len()] as usize;

        // Counting sort into CSR form. Atom i's size goes in `starts[i + 2]`; after the prefix sum
        // `starts[i + 1]` is its write cursor, and ends as the start of atom i + 1.
        let mut starts = vec![0; atoms + 2];
        let mut edge_count = kb.facts.len();
        kb.facts.iter().for_each(|fact| starts[atom(fact.predicate, fact.row) + 2] += 2);
        for rule in &instances {
            let stride = 2 + rule.premises.len();
            edge_count += rule.records.len() / stride;
            for record in rule.records.chunks_exact(stride) {
                starts[atom(rule.head, record[1]) + 2] += stride as u32;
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
            run.fill(kb, &instances, &first_atom, Meter::new(meter.budget()))
        })?;
        starts.pop();
        Ok(Self::assemble(tables, Csr::from_parts(starts, items).into(), edge_count, truncated))
    }

    pub fn assemble(
        tables: Vec<Arc<Table>>,
        edges: Arc<Csr<u32>>,
        edge_count: usize,
        truncated: Vec<bool>,
    ) -> Self {
        let lookups = Lookups::new(tables.len()).into();
        let first_atom = first_atoms(&tables);
        let graph = Self { tables, first_atom, edges, edge_count, truncated, lookups };
        debug_assert!(graph.is_consistent());
        graph
    }

    /// Whether each row of each table has a list of edges, and each table a flag.
    fn is_consistent(&self) -> bool {
        self.first_atom[self.tables.len()] as usize == self.edges.len()
            && self.truncated.len() == self.tables.len()
    }

    /// The graph of a knowledge base that has gained rules and empty predicates since this was built,
    /// if it is the same: if the body of no new rule holds. It shares its indexes with this one.
    pub fn kept_after(
        mut self,
        kb: &KnowledgeBase,
        new_rules: &[Rule],
        meter: &mut Meter,
    ) -> Option<Self> {
        self.tables.extend_from_slice(&kb.tables[self.tables.len()..]);
        self.truncated.resize(self.tables.len(), self.is_any_truncated());
        self.first_atom = first_atoms(&self.tables);
        self.lookups = self.lookups.indexes_alone().into();
        debug_assert!(self.is_consistent());
        let is_idle = |rule: &Rule| {
            let unbound = &mut vec![None; rule.variables.len()];
            let found = self.evaluator(kb).body(&rule.body, unbound, meter, &mut |_, _| DONE);
            matches!(found, Ok(ControlFlow::Continue(())))
        };
        new_rules.iter().all(is_idle).then_some(self)
    }

    pub fn atom_count(&self) -> usize {
        self.edges.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    pub fn atoms(&self) -> impl Iterator<Item = AtomId> + use<> {
        (0..self.atom_count() as u32).map(AtomId)
    }

    pub fn atoms_of(&self, predicate: Predicate) -> Range<u32> {
        self.first_atom[predicate.index()]..self.first_atom[predicate.index() + 1]
    }

    pub fn atom(&self, atom: AtomId) -> (Predicate, &[Value]) {
        let predicate = self.first_atom.partition_point(|&first| first <= atom.0) - 1;
        let row = atom.0 - self.first_atom[predicate];
        (Predicate(predicate as u32), self.tables[predicate].row(row))
    }

    /// The edges that derive the atom; those that state it come first.
    pub fn edges(&self, atom: AtomId) -> impl Iterator<Item = Edge<'_>> {
        let mut words = &self.edges[atom.0];
        std::iter::from_fn(move || {
            let ([statement, count], rest) = words.split_first_chunk()?;
            let (premises, rest) = rest.split_at(*count as usize);
            words = rest;
            Some(Edge { statement: StatementId(*statement), premises })
        })
    }

    /// Whether the limits on terms may have kept atoms or edges from this predicate.
    pub fn is_truncated(&self, predicate: Predicate) -> bool {
        self.truncated[predicate.index()]
    }

    pub fn is_any_truncated(&self) -> bool {
        self.truncated.contains(&true)
    }

    /// Evaluates bodies in the model.
    pub fn evaluator<'a>(&'a self, kb: &'a KnowledgeBase) -> Evaluator<'a> {
        Evaluator { values: &kb.values, tables: &self.tables, lookups: &self.lookups }
    }

    pub fn find(&self, predicate: Predicate, args: &[Value]) -> Option<AtomId> {
        Some(self.atom_at(predicate, self.tables[predicate.index()].find(args.iter().copied())?))
    }

    pub fn atom_at(&self, predicate: Predicate, row: u32) -> AtomId {
        AtomId(self.first_atom[predicate.index()] + row)
    }

    /// The entailed instances of a goal, in the order of the chase.
    pub fn instances(&self, kb: &KnowledgeBase, query: &Query) -> Vec<AtomId> {
        let Some(pattern) = &query.pattern else { return Vec::new() };
        let (mut atoms, meter) = (Vec::new(), &mut Meter::new(&Default::default()));
        let mut bindings = vec![None; query.variables as usize];
        // Matching computes nothing and has no budget, so it cannot fail.
        let _ = self.evaluator(kb).rows(pattern, &mut bindings, meter, &mut |row, _, _| {
            atoms.push(self.atom_at(pattern.predicate, row));
            GO_ON
        });
        let is_named = |value: &Value| kb.values.root(*value).kind != Kind::Skolem;
        atoms.retain(|&atom| !query.certain || self.atom(atom).1.iter().all(is_named));
        atoms
    }

    /// For each atom, the round in which a breadth-first chase derives it; 0 if it is stated.
    pub fn depths(&self, meter: &mut Meter) -> Result<Vec<u32>, Stop> {
        let edges = || {
            self.atoms().flat_map(|head| self.edges(head).map(move |edge| (head.0, edge.premises)))
        };
        let mut waiting: Vec<_> =
            edges().map(|(head, premises)| (head, premises.len() as u32)).collect();
        let uses = Csr::grouped(self.atom_count(), || {
            edges().zip(0..).flat_map(|((_, premises), edge)| {
                premises.iter().map(move |&premise| (premise, edge))
            })
        });
        let mut depths = vec![u32::MAX; self.atom_count()];
        let mut queue = Vec::new();
        let mut reach = |atom: u32, depth: u32, queue: &mut Vec<(u32, u32)>| {
            if depths[atom as usize] == u32::MAX {
                depths[atom as usize] = depth;
                queue.push((atom, depth));
            }
        };
        for &(head, _) in waiting.iter().filter(|(_, missing)| *missing == 0) {
            reach(head, 0, &mut queue);
        }
        let mut next = 0;
        while let Some(&(atom, depth)) = queue.get(next) {
            next += 1;
            meter.spend(1 + uses[atom].len())?;
            for &edge in &uses[atom] {
                let (head, missing): &mut (u32, u32) = &mut waiting[edge];
                *missing -= 1;
                if *missing == 0 {
                    reach(*head, depth + 1, &mut queue);
                }
            }
        }
        Ok(depths)
    }
}

fn first_atoms(tables: &[Arc<Table>]) -> Vec<u32> {
    let ends = tables.iter().scan(0, |end, table| {
        *end += table.len();
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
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
        first_atom: &[u32],
        mut meter: Meter,
    ) -> Result<(), Stop> {
        for fact in kb.facts.iter() {
            if let Some(edge) = self.place(first_atom[fact.predicate.index()] + fact.row, 2) {
                edge[0] = fact.statement.0;
            }
        }
        for rule in instances {
            let (stride, first_head) = (2 + rule.premises.len(), first_atom[rule.head.index()]);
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
