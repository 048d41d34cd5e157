//! One version, seen against the other.

use smallvec::SmallVec;

use super::statements::Matching;
use crate::graph::AtomId;
use crate::kb::{Atom, Predicate, StatementId, Term, Value};
use crate::owl::El;
use crate::reasoner::Reasoner;

pub(crate) struct Side<'a> {
    pub own: &'a Reasoner,
    other: &'a Reasoner,
    matching: Matching,
    /// The predicate `SubClassOf` and the class `owl:Nothing`, as the other version has them.
    emptiness: Option<(Predicate, Value)>,
    is_other_inconsistent: bool,
}

impl<'a> Side<'a> {
    pub fn new(own: &'a Reasoner, other: &'a Reasoner) -> Self {
        let below = El::SubClassOf.find(&other.kb).filter(|_| other.kb.has_ontology());
        Self {
            own,
            other,
            matching: Matching::new(&own.kb, &other.kb),
            emptiness: below.zip(other.nothing()),
            is_other_inconsistent: other.inconsistency().is_some(),
        }
    }

    /// For each statement, whether the other version lacks it.
    pub fn edited(&self) -> &[bool] {
        &self.matching.edited
    }

    pub fn is_edited(&self, statement: StatementId) -> bool {
        self.matching.edited[statement.0 as usize]
    }

    /// Whether the other version entails the atom too. An inconsistent ontology entails everything,
    /// and an empty class is below every other, though the graph has no atoms for that.
    pub(super) fn is_shared(&self, atom: AtomId) -> bool {
        let (predicate, args) = self.own.graph.atom(atom);
        let args: SmallVec<[_; 4]> = args.iter().map(|it| self.matching.values.get(*it)).collect();
        let holds = |predicate| {
            let has = |args: &[Value]| self.other.graph.find(predicate, args).is_some();
            let emptiness = self.emptiness.filter(|(below, _)| *below == predicate);
            has(&args) || emptiness.is_some_and(|(_, nothing)| has(&[args[0], nothing]))
        };
        self.is_other_inconsistent || self.matching.predicates[predicate.index()].is_some_and(holds)
    }

    /// What this version derives and the other does not entail, in the order of the chase.
    pub fn changes(&self) -> Vec<AtomId> {
        let mut atoms =
            self.own.derived_among(self.own.visible().filter(|it| !self.is_shared(*it)));
        // An inconsistent version gives `false`, whatever it is asked about.
        atoms.retain(|atom| !self.is_shared(*atom));
        atoms
    }

    /// The other version's atoms that match a pattern of this one.
    pub(super) fn matches_across(
        &self,
        predicate: Predicate,
        args: &[Option<Value>],
    ) -> Vec<AtomId> {
        let args = Vec::from_iter(args.iter().map(|it| it.map(|it| self.matching.values.get(it))));
        let predicate = self.matching.predicates[predicate.index()];
        predicate.map_or(Vec::new(), |predicate| matches(self.other, predicate, &args).collect())
    }
}

/// The atoms that have these arguments, where they are given.
pub(super) fn matches<'a>(
    reasoner: &'a Reasoner,
    predicate: Predicate,
    args: &'a [Option<Value>],
) -> impl Iterator<Item = AtomId> {
    let (graph, term) =
        (&reasoner.graph, |arg: &Option<_>| arg.map_or(Term::Variable(0), Term::Value));
    let pattern = Atom { predicate, args: args.iter().map(term).collect() };
    let rows = graph.evaluator(&reasoner.kb).candidates(&pattern, &vec![None]);
    rows.map(move |row| graph.atom_at(predicate, row)).filter(move |&atom| {
        args.iter().zip(graph.atom(atom).1).all(|(arg, value)| arg.is_none_or(|it| it == *value))
    })
}
