//! Checks a finished proof against the clauses, before its answer is given.
//!
//! The search unifies and solves constraints as it goes. This only matches and compares what came
//! of that. A literal that still has a variable stands for many, so of such a literal only the
//! predicate and the sign are checked.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::clause::{Call, Clause, Condition, Place, Relation, Test};
use super::linear::Signs;
use super::machine::{Machine, StepKind};
use super::store::Outcome;
use super::term::{Term, Terms};
use crate::csr::Csr;

/// What is wrong with a proof, and the clause that it concerns.
type Flaw = (&'static str, Place);

type Slots = SmallVec<[Option<Term>; 8]>;

pub(super) fn flaw(machine: &mut Machine, query: &Clause) -> Outcome<Option<Flaw>> {
    let (literals, program) = (literals(machine)?, machine.program);
    let steps = &machine.steps;
    let children = Csr::grouped(steps.len(), || {
        steps.iter().zip(0u32..).filter_map(|(step, at)| Some((step.site.parent? as u32, at)))
    });
    let below = |step: usize| children[step as u32].iter().map(|&child| child as usize);
    let body = |step: usize| below(step).filter_map(|child| literals[child]);
    let terms = &machine.store.terms;
    if !gives(terms, query, None, body(0)) {
        return Ok(Some(("the proof is not one of this query", query.place)));
    }
    let mut signs = FxHashMap::default();
    for (step, literal) in literals.iter().enumerate() {
        let (StepKind::Call(_), Some(Condition::Call(call))) = (steps[step].kind, *literal) else {
            continue;
        };
        let (predicate, is_ground) =
            (&program.predicates[call.predicate], terms.is_ground(call.atom));
        let place = predicate.clauses.first().map_or(query.place, |clause| clause.place);
        if is_ground && *signs.entry(call.atom).or_insert(call.negated) != call.negated {
            return Ok(Some(("an atom of this predicate is both true and false", place)));
        }
        let next = |from: usize| predicate.candidate(terms, call.atom, from);
        let mut clauses = std::iter::successors(next(0), |&position| next(position + 1));
        if !call.negated {
            if !clauses.any(|at| gives(terms, &predicate.clauses[at], Some(call.atom), body(step)))
            {
                return Ok(Some(("no clause of this predicate gives a step of the proof", place)));
            }
        } else if is_ground {
            // The denials come in the order of the clauses.
            let mut denied = below(step).map(|child| steps[child].kind);
            let unrefuted = clauses.find(|&at| {
                // An abducible may be false without a reason.
                let clause = &predicate.clauses[at];
                !clause.is_abducible()
                    && has_head(terms, clause, call.atom)
                    && !denied.any(|kind| matches!(kind, StepKind::Denied(it) if it == at))
            });
            if let Some(at) = unrefuted {
                let what = "an atom is called false, though this clause was not refuted";
                return Ok(Some((what, predicate.clauses[at].place)));
            }
        }
    }
    for literal in literals {
        if let Some(Condition::Test(test)) = literal
            && is_false(machine, test)?
        {
            return Ok(Some(("a comparison in the proof of this query is false", query.place)));
        }
    }
    Ok(None)
}

/// The literal that each step establishes, if any, with the final values of its variables.
fn literals(machine: &mut Machine) -> Outcome<Vec<Option<Condition>>> {
    let Machine { steps, table, store, .. } = machine;
    let literal = |kind| {
        Ok(match kind {
            StepKind::Call(entry) | StepKind::Proved(entry) | StepKind::Assumed(entry) => {
                let call: Call = table.entries[entry].call;
                Some(Condition::Call(Call { atom: store.resolve(call.atom)?, ..call }))
            }
            StepKind::Test(test) => {
                let (left, right) = (store.resolve(test.left)?, store.resolve(test.right)?);
                Some(Condition::Test(Test { left, right, ..test }))
            }
            StepKind::Abduced => Some(Condition::Free),
            _ => None,
        })
    };
    steps.iter().map(|step| step.kind).map(literal).collect()
}

fn no_values(clause: &Clause) -> Slots {
    smallvec![None; clause.origins.len()]
}

fn has_head(terms: &Terms, clause: &Clause, atom: Term) -> bool {
    clause.head.is_some_and(|head| matches(terms, head, atom, &mut no_values(clause)))
}

/// Whether the clause has an instance with this head and these literals, in their order.
fn gives(
    terms: &Terms,
    clause: &Clause,
    atom: Option<Term>,
    mut body: impl Iterator<Item = Condition>,
) -> bool {
    let mut slots = no_values(clause);
    let mut fits = |written, found| matches(terms, written, found, &mut slots);
    clause.head.zip(atom).is_none_or(|(head, atom)| fits(head, atom))
        && clause.body.iter().all(|literal| match (literal.condition, body.next()) {
            (Condition::Call(written), Some(Condition::Call(found))) => {
                (written.predicate, written.negated) == (found.predicate, found.negated)
                    && fits(written.atom, found.atom)
            }
            (Condition::Test(written), Some(Condition::Test(found))) => {
                (written.relation, written.negated) == (found.relation, found.negated)
                    && fits(written.left, found.left)
                    && fits(written.right, found.right)
            }
            (written, found) => found == Some(written),
        })
        && body.next().is_none()
}

/// Gives values to the slots of a written term so that it equals a ground one.
fn matches(terms: &Terms, written: Term, found: Term, slots: &mut Slots) -> bool {
    let mut open: SmallVec<[_; 8]> = smallvec![(written, found)];
    while let Some((written, found)) = open.pop().filter(|_| terms.is_ground(found)) {
        match written {
            Term::Slot(slot) if *slots[slot as usize].get_or_insert(found) == found => {}
            Term::Node(_) if !terms.is_ground(written) => {
                if terms.functor(written) != terms.functor(found) {
                    return false;
                }
                open.extend(terms.pairs(written, found));
            }
            _ if written == found => {}
            _ => return false,
        }
    }
    true
}

fn is_false(machine: &mut Machine, Test { relation, negated, left, right }: Test) -> Outcome<bool> {
    let store = &mut machine.store;
    if !store.terms.is_ground(left) || !store.terms.is_ground(right) {
        return Ok(false);
    }
    let holds = match relation {
        Relation::Unify => left == right,
        Relation::Shape => store.terms.functor(left) == store.terms.functor(right),
        Relation::Number => matches!(left, Term::Number(_)),
        Relation::Compare(signs) => {
            let sides = store.evaluate(left, false)?.zip(store.evaluate(right, false)?);
            sides.is_some_and(|(left, right)| Signs::of(&left.minus(&right).constant).within(signs))
        }
    };
    Ok(holds == negated)
}
