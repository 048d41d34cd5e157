//! The atoms that a goal stands for.

use std::sync::Arc;

use super::static_step::Reasoner;
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{EdgeBuffer, Storage, Which};
use crate::error::{Diagnostic, Error};
use crate::graph::{AtomId, Edge};
use crate::kb::{Query, StatementKind};
use crate::load::add_goal;
use crate::read::owl::is_owl_goal;
use crate::read::{Source, atomic_goal};

impl Reasoner {
    /// The entailed instances of a goal such as `manager(X)` or `Cat SubClassOf Pet`, in the order
    /// of their text.
    ///
    /// # Errors
    /// If the goal is neither one atom nor an axiom, or if it is an entailed axiom that this graph
    /// has no atom for. [`Loader::goal`](crate::Loader::goal) and an
    /// [`Explainer`](crate::api::Explainer) take any goal.
    pub fn instances(&self, goal: &str) -> Result<Vec<AtomId>, Error> {
        let Some((extended, query)) = self.with_axiom(goal, false, &Budget::default())? else {
            return Ok(self.instances_of(&atomic_goal(&self.kb, goal)?));
        };
        let atoms = extended.instances_of(&query);
        if atoms.is_empty() || Arc::ptr_eq(&extended.graph.stored, &self.graph.stored) {
            return Ok(atoms);
        }
        // The axiom took a chase of its own, whose atoms mean nothing here. This graph has all its
        // edges only if it was a goal from the start, or is among the entailments that are listed.
        let given = self.kb.queries.iter().find(|given| given.text == query.text);
        let mut atoms = given.map_or_else(|| self.derived(), |given| self.instances_of(given));
        atoms.retain(|&atom| self.atom_text(atom) == query.text);
        if atoms.is_empty() {
            let error =
                Diagnostic::new(format!("`{goal}` is entailed, but needs rules of its own"));
            return Err(error.with_hint("give it to `Loader::goal`, or ask an `Explainer`").into());
        }
        Ok(atoms)
    }

    /// If the goal is an axiom, its query and a static step that answers it: one that shares this
    /// graph if it can, and else a new chase, of everything if `is_whole`.
    pub(crate) fn with_axiom(
        &self,
        goal: &str,
        is_whole: bool,
        budget: &Budget,
    ) -> Result<Option<(Self, Query)>, Error> {
        if !is_owl_goal(&self.kb, goal) {
            return Ok(None);
        }
        let (mut kb, source) = (self.kb.overlay(), Source::from_text("goal", goal));
        let query = add_goal(&mut kb, &source, &source.text)?;
        let goals = (!is_whole).then_some(std::slice::from_ref(&query));
        let extended = self
            .kept_for(kb, budget)
            .or_else(|kb| Self::for_goals(kb, goals, Storage::AMPLE, budget))?;
        Ok(Some((extended, query)))
    }

    /// The entailed instances of each query in the files, and then of each goal given to the loader.
    pub fn goals(&self) -> Vec<Vec<AtomId>> {
        self.kb.queries.iter().map(|query| self.instances_of(query)).collect()
    }

    pub(crate) fn instances_of(&self, query: &Query) -> Vec<AtomId> {
        let mut atoms = self.graph.instances(&self.kb, query);
        if atoms.len() > 1 {
            atoms.sort_by_cached_key(|atom| self.atom_text(*atom));
        }
        atoms
    }

    /// Every atom that some rule derives, stated or not. For an ontology, these are its atomic
    /// subsumptions and assertions.
    pub fn derived(&self) -> Vec<AtomId> {
        self.derived_among(self.visible())
    }

    /// The atoms of the user's own predicates, and an ontology's entailments.
    pub(crate) fn visible(&self) -> impl Iterator<Item = AtomId> {
        let predicates = &self.kb.predicates;
        let visible = predicates.iter().filter(|&predicate| !predicates.is_auxiliary(predicate));
        visible.flat_map(|predicate| self.graph.atoms_of(predicate)).map(AtomId)
    }

    /// Those of some visible atoms that are derived. An inconsistent ontology has only `false`.
    pub(crate) fn derived_among(&self, atoms: impl Iterator<Item = AtomId>) -> Vec<AtomId> {
        let is_by_rule = |edge: Edge| {
            !edge.premises.is_empty()
                || self.kb.statement(edge.statement).kind() == StatementKind::Rule
                    && (self.solved.is_some() || !self.kb.rules_of(edge.statement).is_empty())
        };
        let (buffer, meter) = (&mut EdgeBuffer::default(), &mut Meter::new(&Budget::default()));
        let is_derived = |&atom: &AtomId| {
            // Whatever states an atom is stored, so only a stated one needs a join.
            self.graph.stored_edges(atom).next().is_none_or(is_by_rule)
                || (self.graph.edges(&self.kb, (atom, Which::All), buffer, meter))
                    .is_ok_and(|mut edges| edges.any(is_by_rule))
        };
        let mut atoms = atoms.filter(is_derived).collect();
        self.retain_informative(&mut atoms);
        atoms
    }

    /// The `count` atoms that a breadth-first chase derives last, ties broken by their text.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn deepest(&self, count: usize, budget: &Budget) -> Result<Vec<AtomId>, Stop> {
        let depths = self.graph.depths(&self.kb, budget)?;
        let height = |atom: &AtomId| std::cmp::Reverse(depths[atom.0 as usize]);
        let mut atoms = self.derived();
        atoms.retain(|atom| depths[atom.0 as usize] > 0);
        atoms.sort_unstable_by_key(height);
        if let Some(last) = atoms.get(count).map(height) {
            atoms.truncate(atoms.partition_point(|atom| height(atom) <= last));
        }
        atoms.sort_by_cached_key(|atom| (height(atom), self.atom_text(*atom)));
        atoms.truncate(count);
        Ok(atoms)
    }
}
