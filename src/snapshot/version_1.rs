//! Mends the graphs that snapshots of version 1 hold.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::advice::Advice;
use crate::budget::Budget;
use crate::chase::Storage;
use crate::error::{Diagnostic, Error};
use crate::graph::{AtomId, Edge};
use crate::kb::{Condition, Rule, Term};
use crate::reasoner::Reasoner;

/// The chase that wrote version 1 had two faults, so its graph is built again where they may show.
///
/// It could skip a comparison, or the match of a function term, in a body that it joined in more
/// than one order. That adds false instances, which a replay finds. It could also misjudge the
/// value of an aggregate, which may as well lose instances.
pub(super) fn mended(reasoner: Reasoner, name: &str, budget: &Budget) -> Result<Reasoner, Error> {
    let (kb, graph) = (reasoner.knowledge_base(), &reasoner.graph);
    let mut suspects = FxHashMap::<_, Vec<_>>::default();
    let mut has_aggregate = false;
    for Rule { statement, head, body, .. } in &kb.rules {
        let mut args = body.atoms.iter().flat_map(|atom| &atom.args);
        let has_test =
            !body.conditions.is_empty() || args.any(|it| matches!(it, Term::Compound(..)));
        let can_fire = body.atoms.iter().all(|atom| !graph.atoms_of(atom.predicate).is_empty());
        if can_fire && has_test && body.atoms.len() > 1 {
            suspects.entry(head.predicate).or_default().push(*statement);
        }
        has_aggregate |=
            can_fire && body.conditions.iter().any(|it| matches!(it, Condition::Aggregate(_)));
    }
    // The rules are in the order of their statements, so each list is sorted.
    let has_false_step = suspects.iter().any(|(predicate, statements)| {
        graph.atoms_of(*predicate).into_par_iter().map(AtomId).any(|atom| {
            let is_suspect = |edge: &Edge| statements.binary_search(&edge.statement).is_ok();
            graph
                .stored_edges(atom)
                .filter(is_suspect)
                .any(|it| reasoner.replay_edge(atom, it).is_err())
        })
    });
    if !has_false_step && !has_aggregate {
        return Ok(reasoner);
    }
    let (mut kb, _) = reasoner.into_parts();
    if has_false_step {
        let message =
            format!("an earlier kbwhy saved wrong steps in {name}, so it is chased again");
        kb.warnings.push(Diagnostic::new(message).with_advice(Advice::SaveMended));
    }
    Reasoner::for_goals(kb, None, Storage::AMPLE, budget)
}
