//! The edits that a change rests on, also where they act through a negation or an aggregate.

use rustc_hash::FxHashSet;

use super::side::{Side, matches};
use crate::budget::{Budget, Meter};
use crate::chase::{EdgeBuffer, Which};
use crate::derivation::instance;
use crate::error::Error;
use crate::graph::AtomId;
use crate::kb::{Atom, Condition, StatementId};
use crate::proofs::SupportGraph;

/// The version that alone has a statement, 0 for the old and 1 for the new, and the statement.
pub(crate) type Edit = (usize, StatementId);

/// An atom of one version that the other does not entail.
type Difference = (usize, AtomId);

/// The edited statements of a derivation in one version, in order.
///
/// If it has none, then one of its conditions fails in the other version. The edits are then those
/// that give the atoms which the condition sees in only one of them.
pub(crate) fn edits_behind(
    sides: &[Side; 2],
    version: usize,
    derivation: &SupportGraph,
    budget: &Budget,
) -> Result<Vec<Edit>, Error> {
    let statements = derivation.steps().map(|step| step.statement);
    let edited = statements.filter(|id| sides[version].is_edited(*id));
    let mut edits = Vec::from_iter(edited.map(|id| (version, id)));
    let mut pending = Vec::new();
    for (number, step) in derivation.steps().enumerate().filter(|_| edits.is_empty()) {
        let premises =
            Vec::from_iter(derivation.premises(number).map(|it| derivation.step(it).atom));
        pending.extend(seen_by_conditions(sides, version, (step.atom, step.statement, &premises)));
    }

    let (mut seen, buffer) = (FxHashSet::default(), &mut EdgeBuffer::default());
    let meter = &mut Meter::new(budget);
    while let Some((version, atom)) = pending.pop() {
        meter.spend(200)?;
        let side = &sides[version];
        if !seen.insert((version, atom)) {
            continue;
        }
        let Some(edge) =
            side.own.graph.edges(&side.own.kb, (atom, Which::Earlier), buffer, meter)?.next()
        else {
            continue;
        };
        let premises = Vec::from_iter(edge.premises.iter().copied().map(AtomId));
        edits.extend(side.is_edited(edge.statement).then_some((version, edge.statement)));
        pending.extend(premises.iter().filter(|it| !side.is_shared(**it)).map(|it| (version, *it)));
        pending.extend(seen_by_conditions(sides, version, (atom, edge.statement, &premises)));
    }
    edits.sort_unstable();
    edits.dedup();
    Ok(edits)
}

/// The differences that the conditions of a step look at. An aggregate over a join is passed over,
/// since most atoms that match one of its literals have no part in it.
fn seen_by_conditions(
    sides: &[Side; 2],
    version: usize,
    step: (AtomId, StatementId, &[AtomId]),
) -> Vec<Difference> {
    let (side, opposite) = (&sides[version], &sides[1 - version]);
    let Some((rule, bindings)) = instance(side.own, step) else { return Vec::new() };
    let watched = rule.body.conditions.iter().flat_map(|condition| match condition {
        Condition::Negated(atom) => vec![atom],
        Condition::Aggregate(aggregate) => {
            let bodies = aggregate.elements.iter().map(|(_, body)| body);
            bodies.filter(|it| it.atoms.len() == 1).flat_map(|body| &body.atoms).collect()
        }
        Condition::Compare(..) | Condition::Range(..) => Vec::new(),
    });
    let (evaluator, mut differences) = (side.own.graph.evaluator(&side.own.kb), Vec::new());
    for Atom { predicate, args } in watched {
        let value =
            |arg| evaluator.term(arg, &bindings).ok().map(|it| it.settled(evaluator.values));
        // A value that was only computed has no number, by which the other version could be asked.
        let known = |arg| value(arg).map_or(Some(None), |datum| datum.known().map(Some));
        let Some(args) = args.iter().map(known).collect::<Option<Vec<_>>>() else { continue };
        let here = matches(side.own, *predicate, &args).filter(|atom| !side.is_shared(*atom));
        differences.extend(here.map(|atom| (version, atom)));
        let there = side.matches_across(*predicate, &args).into_iter();
        differences.extend(there.filter(|it| !opposite.is_shared(*it)).map(|it| (1 - version, it)));
    }
    differences
}
