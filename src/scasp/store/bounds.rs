//! Linear constraints, by Fourier-Motzkin elimination of the youngest variable as they arrive.

use std::rc::Rc;

use num_traits::Signed;

use super::{Break, Likeness, Outcome, Sort, State, Store, Woken, require};
use crate::scasp::clause::{Relation, Test};
use crate::scasp::linear::{Linear, Signs};
use crate::scasp::term::Term;

/// A constraint on a number variable, with the present value of its right side.
struct Bound {
    test: Test,
    signs: Signs,
    limit: Linear,
}

/// The signs that the bounds leave to their variable minus `limit`, as far as each shows alone.
fn possible(bounds: &[Bound], limit: &Linear) -> Signs {
    let parallel = bounds.iter().filter(|bound| bound.limit.terms == limit.terms);
    parallel.fold(Signs::ANY, |signs, bound| {
        signs & bound.signs.shifted(&(&bound.limit.constant - &limit.constant))
    })
}

/// Whether the bounds may come to leave a single value, which a disequality could forbid.
fn may_pinch(bounds: &[Bound]) -> bool {
    let with = |signs| bounds.iter().filter(move |bound| bound.signs == signs);
    with(Signs::AT_LEAST).any(|lower| {
        with(Signs::AT_MOST).any(|upper| {
            !upper.limit.clone().minus(&lower.limit).as_constant().is_some_and(Signed::is_positive)
        })
    })
}

impl Store {
    pub(super) fn post_comparison(&mut self, test: Test, signs: Signs) -> Outcome {
        let insist = !test.negated;
        let (left, right) = (self.walk(test.left), self.walk(test.right));
        let is_open = |store: &Self, term| store.sort(term) == Sort::Any;
        let (first, second, signs) = if is_open(self, left) {
            (right, left, signs.mirrored())
        } else {
            (left, right, signs)
        };
        let Some(first) = self.evaluate(first, insist)? else { return require(test.negated) };
        // `X is 3` is `X = 3`, whose negation need not ask whether X is a number.
        if signs == Signs::EQUAL
            && is_open(self, second)
            && let Some(value) = first.as_constant()
        {
            let value = self.terms.number(value.clone());
            let equation = Test::new(second, Relation::Unify, value);
            return self.post(Test { negated: test.negated, ..equation });
        }
        let Some(second) = self.evaluate(second, insist)? else { return require(test.negated) };
        self.post_linear(&first.minus(&second), if test.negated { !signs } else { signs })
    }

    fn bounds(&mut self, variable: u32) -> Outcome<Vec<Bound>> {
        let mut bounds = Vec::new();
        for test in self.variable(variable).constraints.clone() {
            if let Relation::Compare(signs) = test.relation
                && let Some(limit) = self.evaluate(test.right, false)?
            {
                bounds.push(Bound { test, signs, limit });
            }
        }
        Ok(bounds)
    }

    fn bound(&mut self, variable: u32, signs: Signs, limit: &Linear) -> Test {
        Test::compare(Term::Var(variable), signs, limit.to_term(&mut self.terms))
    }

    pub(super) fn likeness_to_zero(&mut self, value: &Linear) -> Outcome<Likeness> {
        let Some((variable, _, limit)) = value.isolate_youngest(Signs::EQUAL) else {
            let is_zero = Signs::of(&value.constant) == Signs::EQUAL;
            return Ok(if is_zero { Likeness::Same } else { Likeness::Different });
        };
        Ok(match possible(&self.bounds(variable)?, &limit) {
            Signs::EQUAL => Likeness::Same,
            signs if signs.within(Signs::UNEQUAL) => Likeness::Different,
            _ => Likeness::Open(self.bound(variable, Signs::EQUAL, &limit), true),
        })
    }

    /// Makes `value`, which is expanded, have one of the signs.
    pub(super) fn post_linear(&mut self, value: &Linear, signs: Signs) -> Outcome {
        let Some((variable, signs, limit)) = value.isolate_youngest(signs) else {
            return require(Signs::of(&value.constant).within(signs));
        };
        let mut bounds = self.bounds(variable)?;
        let possible = possible(&bounds, &limit);
        if possible.within(signs) {
            return Ok(());
        }
        let signs = signs & possible;
        require(signs != Signs::NONE)?;
        let test = self.bound(variable, signs, &limit);
        if !self.may_constrain(variable) {
            return Err(Break::Undecided(test));
        }
        if signs == Signs::EQUAL {
            let plain = self.plain_term(&limit);
            self.settle(variable, plain.map_or(State::Defined(Rc::new(limit)), State::Bound));
            return Ok(());
        }
        for other in bounds.iter().filter(|other| other.signs.opposes(signs)) {
            let (own, theirs) = (test.right, other.test.right);
            let (lower, upper) =
                if signs.within(Signs::AT_MOST) { (theirs, own) } else { (own, theirs) };
            self.woken.push(Woken::Test(Test::compare(lower, signs.between(other.signs), upper)));
        }
        let new = [Bound { test, signs, limit }];
        bounds.retain(|old| !self::possible(&new, &old.limit).within(old.signs));
        bounds.extend(new);
        if may_pinch(&bounds) {
            let holes = bounds.extract_if(.., |bound| bound.signs == Signs::UNEQUAL);
            self.woken.extend(holes.map(|hole| Woken::Apart(hole.test.left, hole.test.right)));
        }
        self.replace_constraints(variable, bounds.iter().map(|bound| bound.test).collect());
        Ok(())
    }

    /// All that is kept on a variable without a value, but for its sort.
    pub fn constraints_on(&mut self, variable: u32) -> Vec<Test> {
        if self.is_free(variable) {
            return self.variable(variable).constraints.clone();
        }
        let definition = self.expand(Linear::variable(variable));
        vec![self.bound(variable, Signs::EQUAL, &definition)]
    }
}
