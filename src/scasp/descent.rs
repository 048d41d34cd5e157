//! Recognises recursion through negation that always reaches a bottom, as that of `even/1` does.
//! It looks like an odd loop among predicates, but no ground atom lies on one.

use num_traits::Signed;

use super::clause::{Call, Clause, Condition, Relation, Test};
use super::linear::Signs;
use super::program::Program;
use super::term::{Role, Term, Terms};

/// Whether there is an argument that no call among the members makes larger, and that each
/// negated call makes smaller.
pub(super) fn always_descends(program: &Program, members: &[usize]) -> bool {
    let (predicates, terms) = (&program.predicates, &program.terms);
    let descends = |at: usize, clause: &Clause, call: Call| {
        let Some(head) = clause.head else { return true };
        let (from, to) = (terms.args(head)[at], terms.args(call.atom)[at]);
        from == to && !call.negated
            || is_inside(terms, to, from)
            || counts_down(terms, clause, from, to)
    };
    let shared = members.iter().map(|&id| predicates[id].functor.1).min().unwrap_or(0);
    let component = predicates[members[0]].component;
    (0..shared).any(|at| {
        members.iter().flat_map(|&id| &predicates[id].clauses).all(|clause| {
            let is_inner = |call: &Call| predicates[call.predicate].component == component;
            clause.calls().filter(is_inner).all(|call| descends(at, clause, call))
        })
    })
}

fn is_inside(terms: &Terms, part: Term, whole: Term) -> bool {
    let mut stack = terms.args(whole).to_vec();
    while let Some(term) = stack.pop() {
        if term == part {
            return true;
        }
        stack.extend(terms.args(term));
    }
    false
}

/// Whether the body has `To is From - Step` and a lower bound on either.
fn counts_down(terms: &Terms, clause: &Clause, from: Term, to: Term) -> bool {
    let mut comparisons = Vec::new();
    for (condition, _) in clause.conditions() {
        if let Condition::Test(Test { relation, negated: false, left, right }) = condition
            && let Relation::Compare(signs) = relation
        {
            comparisons.extend([(left, signs, right), (right, signs.mirrored(), left)]);
        }
    }
    let is_step = |term| {
        terms.label(term) == Some(("-", Role::Operation))
            && matches!(terms.args(term), &[start, Term::Number(step)]
                if start == from && terms.value(step).is_positive())
    };
    let steps = |&(left, signs, right): &_| left == to && signs == Signs::EQUAL && is_step(right);
    let bounds = |&(left, signs, right): &(Term, Signs, Term)| {
        [from, to].contains(&left)
            && signs.within(Signs::AT_LEAST)
            && matches!(right, Term::Number(_))
    };
    comparisons.iter().any(steps) && comparisons.iter().any(bounds)
}
