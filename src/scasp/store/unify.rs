//! Equality and disequality of terms.

use smallvec::{SmallVec, smallvec};

use super::{Break, Outcome, Sort, State, Store, require};
use crate::budget::Stop;
use crate::scasp::clause::{Relation, Test};
use crate::scasp::linear::{Linear, Signs};
use crate::scasp::term::{Args, Role, Term};

type Pairs = SmallVec<[(Term, Term); 8]>;

/// What the store says about two terms being equal.
pub(in crate::scasp) enum Likeness {
    Same,
    Different,
    /// The first thing that it depends on, and whether it depends on nothing else.
    Open(Test, bool),
}

/// The younger variable among two walked terms, and the other term.
fn oriented(a: Term, b: Term) -> Option<(u32, Term)> {
    match (a, b) {
        (Term::Var(a), Term::Var(b)) => Some((a.max(b), Term::Var(a.min(b)))),
        (Term::Var(variable), other) | (other, Term::Var(variable)) => Some((variable, other)),
        _ => None,
    }
}

impl Store {
    /// Takes terms apart until one side of a pair is a variable. Fails at a clash.
    fn next_open_pair(&mut self, pairs: &mut Pairs) -> Outcome<Option<(u32, Term)>> {
        while let Some((a, b)) = pairs.pop() {
            self.meter.spend(2)?;
            let (a, b) = (self.walk(a), self.walk(b));
            if a == b {
                continue;
            }
            if let Some(pair) = oriented(a, b) {
                return Ok(Some(pair));
            }
            require(!self.terms.clash(a, b))?;
            pairs.extend(self.terms.pairs(a, b));
        }
        Ok(None)
    }

    pub fn unify(&mut self, a: Term, b: Term) -> Outcome {
        let mut pairs = smallvec![(a, b)];
        while let Some((variable, value)) = self.next_open_pair(&mut pairs)? {
            self.bind(variable, value)?;
        }
        Ok(())
    }

    fn bind(&mut self, variable: u32, value: Term) -> Outcome {
        let sort = self.variable(variable).sort;
        if sort == Sort::Number {
            self.impose(value, sort)?;
            let difference = self.difference(variable, value);
            return self.post_linear(&difference, Signs::EQUAL);
        }
        if !self.may_constrain(variable) {
            return match self.likeness_of_pair(variable, value)? {
                Likeness::Open(test, _) => Err(Break::Undecided(test)),
                likeness => require(matches!(likeness, Likeness::Same)),
            };
        }
        if sort == Sort::NotNumber {
            self.impose(value, sort)?;
        }
        if matches!(value, Term::Node(_)) && !self.terms.is_ground(value) {
            require(!self.variables_in(value)?.contains(&variable))?;
        }
        self.settle(variable, State::Bound(value));
        Ok(())
    }

    /// A variable's value cannot depend on the variables of a `forall` inside its scope.
    fn is_quantified_later(&self, others: &[u32], variable: u32) -> bool {
        others.iter().any(|&other| self.variable(other).scope > self.variable(variable).scope)
    }

    /// Both sides must be walked numbers.
    fn difference(&mut self, variable: u32, other: Term) -> Linear {
        let difference = Linear::variable(variable).minus(&self.plain_value(other));
        self.expand(difference)
    }

    /// The test that the variable has the functor of `node`.
    pub fn shape(&mut self, variable: u32, node: Term) -> Test {
        let pattern = self.terms.functor(node).map_or(node, |(name, arity)| {
            let blank = self.terms.apply("_", Role::Mark, &[]);
            self.terms.node(name, &vec![blank; arity])
        });
        Test::new(Term::Var(variable), Relation::Shape, pattern)
    }

    /// Whether the variable is known not to have the functor of `node`.
    pub fn excludes_shape(&self, variable: u32, node: Term) -> bool {
        let variable = self.variable(variable);
        let forbids = |test: &Test| {
            test.relation == Relation::Shape
                && self.terms.functor(test.right) == self.terms.functor(node)
        };
        variable.sort == Sort::Number || variable.constraints.iter().any(forbids)
    }

    /// Whether a constraint says outright that the variable is not `value`.
    fn excludes(&mut self, variable: u32, value: Term) -> Result<bool, Stop> {
        if !self.terms.args(value).is_empty() && self.excludes_shape(variable, value) {
            return Ok(true);
        }
        self.meter.spend(self.variable(variable).constraints.len())?;
        let is_ground = self.terms.is_ground(value);
        for at in 0..self.variable(variable).constraints.len() {
            let Test { relation, right, .. } = self.variable(variable).constraints[at];
            let is_plain = is_ground && self.terms.is_ground(right);
            if relation == Relation::Unify
                && (right == value || !is_plain && self.identical(right, value)?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the terms are written alike once their bindings are followed.
    pub fn identical(&mut self, a: Term, b: Term) -> Result<bool, Stop> {
        match self.next_open_pair(&mut smallvec![(a, b)]) {
            Err(Break::Stop(stop)) => Err(stop),
            outcome => Ok(matches!(outcome, Ok(None))),
        }
    }

    pub fn likeness(&mut self, a: Term, b: Term) -> Outcome<Likeness> {
        let (mut pairs, mut likeness) = (smallvec![(a, b)], Likeness::Same);
        loop {
            let (variable, value) = match self.next_open_pair(&mut pairs) {
                Ok(Some(pair)) => pair,
                Ok(None) => return Ok(likeness),
                Err(Break::Fail) => return Ok(Likeness::Different),
                Err(other) => return Err(other),
            };
            likeness = match (self.likeness_of_pair(variable, value)?, likeness) {
                (Likeness::Different, _) => return Ok(Likeness::Different),
                (Likeness::Same, likeness) | (likeness, Likeness::Same) => likeness,
                (_, Likeness::Open(first, _)) => Likeness::Open(first, false),
                (_, likeness) => likeness,
            };
        }
    }

    fn likeness_of_pair(&mut self, variable: u32, value: Term) -> Outcome<Likeness> {
        let term = Term::Var(variable);
        match (self.sort(term), self.sort(value)) {
            (Sort::Number, Sort::NotNumber) | (Sort::NotNumber, Sort::Number) => {
                return Ok(Likeness::Different);
            }
            (Sort::Number, Sort::Number) => {
                let difference = self.difference(variable, value);
                return self.likeness_to_zero(&difference);
            }
            _ if self.excludes(variable, value)? => return Ok(Likeness::Different),
            (Sort::Number, _) => return Ok(Likeness::Open(Test::number(value), false)),
            (_, Sort::Number) if self.variable(variable).is_universal && value.is_variable() => {
                return Ok(Likeness::Open(Test::number(term), false));
            }
            _ => {}
        }
        if !value.is_variable() && !self.terms.is_ground(value) {
            let inside = self.variables_in(value)?;
            if inside.contains(&variable) {
                return Ok(Likeness::Different);
            }
            if self.variable(variable).is_universal || self.is_quantified_later(&inside, variable) {
                return Ok(Likeness::Open(self.shape(variable, value), false));
            }
        }
        Ok(Likeness::Open(Test::new(term, Relation::Unify, value), true))
    }

    /// Makes two terms differ. There are infinitely many constants, so disequalities on variables
    /// without a value can always be met together.
    pub(super) fn separate(&mut self, a: Term, b: Term) -> Outcome {
        match self.likeness(a, b)? {
            Likeness::Same => Err(Break::Fail),
            Likeness::Different => Ok(()),
            Likeness::Open(test @ Test { left: Term::Var(variable), .. }, true)
                if self.may_constrain(variable) =>
            {
                if test.relation != Relation::Unify {
                    return self.post(Test::compare(test.left, Signs::UNEQUAL, test.right));
                }
                self.constrain(variable, test.negation());
                Ok(())
            }
            Likeness::Open(test, _) => Err(Break::Undecided(test)),
        }
    }

    pub(super) fn post_shape(&mut self, test: Test) -> Outcome {
        let (left, functor) = (self.walk(test.left), self.terms.functor(test.right));
        let (Term::Var(variable), Some((name, arity))) = (left, functor) else {
            return require((self.terms.functor(left) == functor) != test.negated);
        };
        if self.excludes_shape(variable, test.right) {
            return require(test.negated);
        }
        if !self.may_constrain(variable) {
            return Err(Break::Undecided(Test { left, negated: false, ..test }));
        }
        if test.negated {
            self.constrain(variable, Test { left, ..test });
        } else {
            let args: Args = (0..arity).map(|_| self.fresh(false)).collect();
            let value = self.terms.node(name, &args);
            self.settle(variable, State::Bound(value));
        }
        Ok(())
    }
}
