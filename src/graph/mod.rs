//! The entailment hypergraph, and a goal's cone in it.

mod cone;
mod stored;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

pub use cone::Cone;
use stored::edges_in;
pub(crate) use stored::{Edge, Stored, starts_of};

use crate::budget::{Budget, Meter, Stop};
use crate::chase::{Chased, EdgeBuffer, Model, OnDemand, Which, each_generation};
use crate::csr::Csr;
use crate::eval::{DONE, Evaluator, GO_ON, Lookups};
use crate::kb::{Kind, KnowledgeBase, Predicate, Query, Rule, Table, Value};

/// An entailed atom. It belongs to the [`Reasoner`](crate::Reasoner) that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AtomId(pub(crate) u32);

/// The entailment hypergraph: every entailed atom, with every rule instance that derives it.
///
/// For `a. b. c :- a, b. c :- a.` it has three atoms and four edges. `a` and `b` each have an edge
/// without premises, and `c` has one from `a` and `b`, and one from `a` alone.
///
/// Some rules have their edges stored. Those of the others are found by a join, when an atom's edges
/// are asked for.
///
/// Atoms are numbered table by table and row by row. A clone shares the tables and the edges.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub tables: Vec<Arc<Table>>,
    /// For each predicate, the id of the atom in its first row; then the number of atoms.
    first_atom: Vec<u32>,
    pub stored: Arc<Stored>,
    pub on_demand: Arc<OnDemand>,
    truncated: Vec<bool>,
    /// The tables in which conditions are judged, if not its own.
    model: Option<Vec<Arc<Table>>>,
    lookups: Arc<Lookups>,
}

impl Graph {
    pub fn new(kb: &KnowledgeBase, chased: Chased, meter: &mut Meter) -> Result<Self, Stop> {
        let Chased { tables, instances, on_demand, truncated, .. } = chased;
        let atoms: usize = tables.iter().map(|table| table.len() as usize).sum();
        // A cone marks its groups by the top bit.
        i32::try_from(atoms).map_err(|_| Stop::Memory)?;
        let stored = Stored::new(kb, &instances, &first_atoms(&tables), meter)?;
        Ok(Self::assemble(tables, stored, on_demand, truncated))
    }

    pub fn assemble(
        tables: Vec<Arc<Table>>,
        stored: Stored,
        on_demand: OnDemand,
        truncated: Vec<bool>,
    ) -> Self {
        debug_assert_eq!(
            (truncated.len(), stored.first_list.len()),
            (tables.len(), tables.len() + 1)
        );
        let (lookups, first_atom) = (Lookups::new(tables.len()).into(), first_atoms(&tables));
        Self {
            tables,
            first_atom,
            stored: stored.into(),
            on_demand: on_demand.into(),
            truncated,
            model: None,
            lookups,
        }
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
        let is_idle = |rule: &Rule| {
            let unbound = &mut vec![None; rule.variables.len()];
            let found = self.evaluator(kb).body(&rule.body, unbound, meter, &mut |_, _| DONE);
            matches!(found, Ok(ControlFlow::Continue(())))
        };
        new_rules.iter().all(is_idle).then_some(self)
    }

    pub fn atom_count(&self) -> usize {
        self.first_atom[self.tables.len()] as usize
    }

    /// The tables in which conditions are judged, for a chase over some of the statements.
    pub fn model(&self) -> (&[Arc<Table>], Lookups) {
        (&self.tables, self.lookups.indexes_alone())
    }

    /// For the graph of such a chase: the edges that it finds on demand are judged in the same way.
    pub fn judged_in(self, whole: &Self) -> Self {
        let (tables, lookups) = whole.model();
        Self { model: Some(tables.to_vec()), lookups: lookups.into(), ..self }
    }

    pub fn atoms(&self) -> impl Iterator<Item = AtomId> + use<> {
        (0..self.atom_count() as u32).map(AtomId)
    }

    pub fn atoms_of(&self, predicate: Predicate) -> Range<u32> {
        self.first_atom[predicate.index()]..self.first_atom[predicate.index() + 1]
    }

    fn place(&self, atom: AtomId) -> (Predicate, u32) {
        let predicate = self.first_atom.partition_point(|&first| first <= atom.0) - 1;
        (Predicate(predicate as u32), atom.0 - self.first_atom[predicate])
    }

    pub fn atom(&self, atom: AtomId) -> (Predicate, &[Value]) {
        let (predicate, row) = self.place(atom);
        (predicate, self.tables[predicate.index()].row(row))
    }

    /// Those of an atom's edges that are in memory. Any that state it come first.
    pub fn stored_edges(&self, atom: AtomId) -> impl Iterator<Item = Edge<'_>> {
        let (predicate, row) = self.place(atom);
        edges_in(self.stored.of(predicate, row))
    }

    /// The edges that derive the atom. Any that state it come first.
    ///
    /// A graph without rounds does not know which edges are earlier, and gives them all.
    pub fn edges<'a>(
        &'a self,
        kb: &KnowledgeBase,
        (atom, which): (AtomId, Which),
        buffer: &'a mut EdgeBuffer,
        meter: &mut Meter,
    ) -> Result<impl Iterator<Item = Edge<'a>> + use<'a>, Stop> {
        let (place @ (predicate, row), rounds) = (self.place(atom), &self.on_demand.rounds);
        let (mut stored, mut is_open) = (self.stored.of(predicate, row), true);
        buffer.words.clear();
        if which == Which::Earlier && !rounds.starts.is_empty() {
            let round_of = |(predicate, row): (Predicate, u32)| rounds.of(predicate.index(), row);
            let round = round_of(place);
            let is_earlier = |&premise: &u32| round_of(self.place(AtomId(premise))) < round;
            let mut edges = edges_in(std::mem::take(&mut stored));
            if let Some(Edge { statement, premises }) =
                edges.find(|it| it.premises.iter().all(is_earlier))
            {
                buffer.words.extend([statement.0, premises.len() as u32].iter().chain(premises));
                is_open = false;
            }
        }
        if is_open && !self.on_demand.rules.is_empty() {
            let (tables, first_atom) = (&self.tables, &self.first_atom);
            let model = Model { kb, tables, first_atom, evaluator: self.evaluator(kb) };
            self.on_demand.add_edges(model, place, which, buffer, meter)?;
        }
        Ok(edges_in(stored).chain(edges_in(&buffer.words)))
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
        let tables = self.model.as_ref().unwrap_or(&self.tables);
        Evaluator { values: &kb.values, tables, lookups: &self.lookups }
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
    pub fn depths(&self, kb: &KnowledgeBase, budget: &Budget) -> Result<Vec<u32>, Stop> {
        if self.on_demand.rules.is_empty() {
            return self.depths_by_stored_edges(&mut Meter::new(budget));
        }
        let mut depths = vec![0; self.atom_count()];
        let note =
            |table: usize, row, depth| depths[(self.first_atom[table] + row) as usize] = depth;
        // Only a damaged snapshot can have a rule that fails now and did not before.
        each_generation(kb, self.model(), budget, note)
            .map_err(|it| it.into_stop().unwrap_or(Stop::Limit))?;
        Ok(depths)
    }

    fn depths_by_stored_edges(&self, meter: &mut Meter) -> Result<Vec<u32>, Stop> {
        let edges = || {
            self.atoms()
                .flat_map(|head| self.stored_edges(head).map(move |edge| (head.0, edge.premises)))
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
    starts_of(tables.iter().map(|table| table.len()))
}
