//! Tries a nearest miss out, where the search alone cannot be sure of it.
//!
//! The search judges conditions in the present model, and gives each absent atom values of its own.
//! So a new fact may block a rule that the goal needs, or arithmetic may give another number.

use super::graph::{State, WhyNot};
use crate::budget::Budget;
use crate::chase::Storage;
use crate::derivation::has_conditions;
use crate::kb::{Origin, Query, StatementKind};
use crate::reasoner::Reasoner;

impl WhyNot {
    /// Whether the nearest miss is a set of facts with which the goal still does not hold. If the
    /// budget runs out first, or the rules then cannot be computed, that is not known.
    pub(crate) fn falls_short(&self, reasoner: &Reasoner, goal: &Query, budget: &Budget) -> bool {
        let (whole, ends) = (&*reasoner.kb, self.nearest());
        let is_sure = ends.len() == 1 && !has_conditions(whole);
        let facts = ends.iter().map(|it| {
            it.fact.as_ref().filter(|_| it.state == State::Missing || it.is_to_be_stated)
        });
        let facts = facts.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty() && !is_sure);
        let Some((facts, first)) = facts.zip(whole.statements().next()) else { return false };

        let mut kb = whole.overlay();
        let origin = Origin { background: true, ..whole.statement(first).origin() };
        let supposed = kb.add_statement(origin, StatementKind::Fact, None, "the nearest miss");
        facts.into_iter().for_each(|(predicate, args)| kb.add_fact(supposed, *predicate, args));
        let goals = std::slice::from_ref(goal);
        Reasoner::for_goals(kb, Some(goals), Storage::NONE, budget).is_ok_and(|tried| {
            !tried.graph.is_any_truncated() && tried.graph.instances(&tried.kb, goal).is_empty()
        })
    }
}
