//! The edits that a change rests on, also where they act through a negation or an aggregate.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::side::{Side, matches};
use crate::budget::{Budget, Meter};
use crate::chase::{EdgeBuffer, Which};
use crate::derivation::instance;
use crate::error::Error;
use crate::graph::AtomId;
use crate::kb::{Atom, Condition, Predicate, StatementId, Term, Value};
use crate::proofs::SupportGraph;

/// The version that alone has a statement, 0 for the old and 1 for the new, and the statement.
pub(crate) type Edit = (usize, StatementId);

/// An atom of one version that the other does not entail.
type Difference = (usize, AtomId);

/// The atoms of one version that a condition looks at: those that have the given arguments.
type Watched = (usize, Predicate, Vec<Option<Value>>);

/// What a derivation has to do with the edits. Many changes have the same, and following what is
/// watched can take long, so that is done once for each.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Dependence {
    edited: Vec<Edit>,
    watched: Vec<Watched>,
}

impl Dependence {
    pub fn of(sides: &[Side; 2], version: usize, derivation: &SupportGraph) -> Self {
        let statements = derivation.steps().map(|step| step.statement);
        let edited = statements.filter(|id| sides[version].is_edited(*id)).map(|id| (version, id));
        let watched = derivation.steps().enumerate().flat_map(|(number, step)| {
            let premises = derivation.premises(number).map(|it| derivation.step(it).atom);
            watched(sides, version, (step.atom, step.statement, &Vec::from_iter(premises)))
        });
        Self { edited: edited.sorted_unstable().dedup().collect(), watched: watched.collect() }
    }
}

/// The edited statements of a derivation, and those that give the atoms which its conditions see in
/// only one version; in order.
pub(crate) fn edits_behind(
    sides: &[Side; 2],
    dependence: &Dependence,
    budget: &Budget,
) -> Result<Vec<Edit>, Error> {
    let mut edits = dependence.edited.clone();
    let mut pending =
        Vec::from_iter(dependence.watched.iter().flat_map(|it| differences(sides, it)));
    let mut followed = FxHashSet::from_iter(dependence.watched.iter().cloned());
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
        for it in watched(sides, version, (atom, edge.statement, &premises)) {
            if followed.insert(it.clone()) {
                pending.extend(differences(sides, &it));
            }
        }
    }
    edits.sort_unstable();
    edits.dedup();
    Ok(edits)
}

/// What the conditions of a step look at. An aggregate over a join is passed over, since most atoms
/// that match one of its literals have no part in it.
fn watched(
    sides: &[Side; 2],
    version: usize,
    step: (AtomId, StatementId, &[AtomId]),
) -> Vec<Watched> {
    let side = &sides[version];
    let Some((rule, bindings)) = instance(side.own, step) else { return Vec::new() };
    let atoms = rule.body.conditions.iter().flat_map(|condition| match condition {
        Condition::Negated(atom) => vec![atom],
        Condition::Aggregate(aggregate) => {
            let bodies = aggregate.elements.iter().map(|(_, body)| body);
            bodies.filter(|it| it.atoms.len() == 1).flat_map(|body| &body.atoms).collect()
        }
        Condition::Compare(..) | Condition::Range(..) => Vec::new(),
    });
    let evaluator = side.own.graph.evaluator(&side.own.kb);
    let value =
        |arg: &Term| evaluator.term(arg, &bindings).ok().map(|it| it.settled(evaluator.values));
    // A value that was only computed has no number, by which the other version could be asked.
    let known = |arg: &Term| value(arg).map_or(Some(None), |datum| datum.known().map(Some));
    let pattern = |atom: &Atom| {
        Some((version, atom.predicate, atom.args.iter().map(known).collect::<Option<_>>()?))
    };
    atoms.filter_map(pattern).collect()
}

fn differences(sides: &[Side; 2], &(version, predicate, ref args): &Watched) -> Vec<Difference> {
    let (side, opposite) = (&sides[version], &sides[1 - version]);
    let here = matches(side.own, predicate, args).filter(|atom| !side.is_shared(*atom));
    let there =
        side.matches_across(predicate, args).into_iter().filter(|it| !opposite.is_shared(*it));
    here.map(|atom| (version, atom)).chain(there.map(|atom| (1 - version, atom))).collect()
}
