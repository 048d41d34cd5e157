//! The variables of a search, with their values and constraints, undone on backtracking.
//!
//! Variables are ordered by age, which is also the order of their quantifiers. A constraint is kept
//! on its youngest variable, and what it implies for older ones is posted on those. So any values
//! that suit the older variables can be extended to the younger, and the constraints on the oldest
//! variables are already a projection.

mod arithmetic;
mod bounds;
mod unify;

use std::rc::Rc;

use num_traits::{One, Zero};
use smallvec::{SmallVec, smallvec};

use super::clause::{Relation, Test};
use super::linear::Linear;
use super::term::{Term, Terms, rewrite};
use crate::budget::{Meter, Stop};
pub(super) use arithmetic::is_operation;
pub(super) use unify::Likeness;

/// Why a step did not succeed.
#[derive(Debug)]
pub(super) enum Break {
    Fail,
    /// The step must be done again once it is settled whether this holds. Its left side is its
    /// youngest variable.
    Undecided(Test),
    Stop(Stop),
    /// Which calls nest deeper than they may, and how deep that is.
    TooDeep(&'static str, usize),
    /// There is no sound way on: the message, and a hint.
    Unsupported(&'static str, &'static str),
}

impl From<Stop> for Break {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub(super) type Outcome<T = ()> = Result<T, Break>;

pub(super) fn require(holds: bool) -> Outcome {
    if holds { Ok(()) } else { Err(Break::Fail) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Any,
    Number,
    NotNumber,
}

#[derive(Clone, Debug)]
enum State {
    Free,
    Bound(Term),
    /// Equal to an expression over older variables.
    Defined(Rc<Linear>),
}

pub(super) struct Variable {
    state: State,
    pub sort: Sort,
    /// Each has this variable as its left side.
    pub constraints: Vec<Test>,
    /// The case of a `forall` in which it was made; 0 outside all.
    pub scope: usize,
    /// A universal variable stands for every value of its case, so a proof cannot constrain it.
    pub is_universal: bool,
}

enum Undo {
    State(u32),
    Sort(u32),
    Added(u32),
    Replaced(u32, Vec<Test>),
}

/// A constraint that a change has woken.
#[derive(Clone, Copy)]
pub(super) enum Woken {
    Test(Test),
    /// The sides are numbers, and one of them must be made the smaller.
    Apart(Term, Term),
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    variables: usize,
    trail: usize,
    scope: usize,
}

pub(super) struct Store {
    pub terms: Terms,
    pub meter: Meter,
    pub scope: usize,
    /// These must be posted before the store is known to be satisfiable.
    pub woken: Vec<Woken>,
    variables: Vec<Variable>,
    trail: Vec<Undo>,
    is_assuming: bool,
}

impl AsMut<Terms> for Store {
    fn as_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }
}

impl Store {
    pub fn new(terms: Terms, meter: Meter) -> Self {
        let (woken, variables, trail) = Default::default();
        Self { terms, meter, scope: 0, woken, variables, trail, is_assuming: false }
    }

    pub fn mark(&self) -> Mark {
        Mark { variables: self.variables.len(), trail: self.trail.len(), scope: self.scope }
    }

    pub fn undo(&mut self, mark: Mark) {
        for undo in self.trail.drain(mark.trail..).rev() {
            match undo {
                Undo::State(at) => self.variables[at as usize].state = State::Free,
                Undo::Sort(at) => self.variables[at as usize].sort = Sort::Any,
                Undo::Added(at) => drop(self.variables[at as usize].constraints.pop()),
                Undo::Replaced(at, old) => self.variables[at as usize].constraints = old,
            }
        }
        self.variables.truncate(mark.variables);
        self.scope = mark.scope;
        self.woken.clear();
    }

    /// The age of the next variable.
    pub fn age(&self) -> u32 {
        self.variables.len() as u32
    }

    pub fn fresh(&mut self, is_universal: bool) -> Term {
        let (state, sort, scope) = (State::Free, Sort::Any, self.scope);
        self.variables.push(Variable { state, sort, constraints: Vec::new(), scope, is_universal });
        Term::Var(self.age() - 1)
    }

    pub fn variable(&self, variable: u32) -> &Variable {
        &self.variables[variable as usize]
    }

    pub fn is_free(&self, variable: u32) -> bool {
        matches!(self.variable(variable).state, State::Free)
    }

    /// Makes the test hold, by constraining existential variables.
    pub fn post(&mut self, test: Test) -> Outcome {
        match (test.relation, test.negated) {
            (Relation::Unify, false) => self.unify(test.left, test.right),
            (Relation::Unify, true) => self.separate(test.left, test.right),
            (Relation::Shape, _) => self.post_shape(test),
            (Relation::Number, false) => self.impose(test.left, Sort::Number),
            (Relation::Number, true) => self.impose(test.left, Sort::NotNumber),
            (Relation::Compare(signs), _) => self.post_comparison(test, signs),
        }
    }

    /// Narrows the current case to where the test holds. Failure means that the case is empty.
    pub fn assume(&mut self, test: Test) -> Outcome {
        self.is_assuming = true;
        let outcome = self.post(test);
        self.is_assuming = false;
        outcome
    }

    /// The proof of a case must hold for all values of its own universal variables, and of the
    /// variables around it.
    pub fn may_constrain(&self, variable: u32) -> bool {
        let variable = self.variable(variable);
        variable.scope == self.scope && (self.is_assuming || !variable.is_universal)
    }

    fn settle(&mut self, at: u32, state: State) {
        let variable = &mut self.variables[at as usize];
        variable.state = state;
        self.trail.push(Undo::State(at));
        self.woken.extend(variable.constraints.iter().copied().map(Woken::Test));
    }

    fn constrain(&mut self, at: u32, test: Test) {
        self.variables[at as usize].constraints.push(test);
        self.trail.push(Undo::Added(at));
    }

    fn replace_constraints(&mut self, at: u32, new: Vec<Test>) {
        let old = std::mem::replace(&mut self.variables[at as usize].constraints, new);
        self.trail.push(Undo::Replaced(at, old));
    }

    /// The sort of a walked term.
    pub fn sort(&self, term: Term) -> Sort {
        match term {
            Term::Var(variable) => self.variable(variable).sort,
            Term::Number(_) => Sort::Number,
            Term::Node(_) | Term::Slot(_) => Sort::NotNumber,
        }
    }

    fn impose(&mut self, term: Term, sort: Sort) -> Outcome {
        let term = self.walk(term);
        let (Term::Var(at), Sort::Any) = (term, self.sort(term)) else {
            return require(self.sort(term) == sort);
        };
        if !self.may_constrain(at) {
            return Err(Break::Undecided(Test::number(term)));
        }
        let variable = &mut self.variables[at as usize];
        variable.sort = sort;
        self.trail.push(Undo::Sort(at));
        // Disequalities become arithmetic ones, or no longer say anything.
        if !variable.constraints.is_empty() {
            self.woken.extend(variable.constraints.iter().copied().map(Woken::Test));
            self.replace_constraints(at, Vec::new());
        }
        Ok(())
    }

    /// Follows bindings until the term is not a variable, or is one without a value.
    pub fn walk(&mut self, mut term: Term) -> Term {
        while let Term::Var(variable) = term {
            self.meter.charge(1);
            match &self.variable(variable).state {
                State::Free => break,
                State::Bound(value) => term = *value,
                State::Defined(_) => {
                    let value = self.expand(Linear::variable(variable));
                    return self.plain_term(&value).unwrap_or(term);
                }
            }
        }
        term
    }

    /// The number or the variable that the expression is, if it is no more than that.
    fn plain_term(&mut self, value: &Linear) -> Option<Term> {
        match &value.terms[..] {
            [] => Some(self.terms.number(value.constant.clone())),
            [(variable, factor)] if factor.is_one() && value.constant.is_zero() => {
                Some(Term::Var(*variable))
            }
            _ => None,
        }
    }

    /// The term with `values` in its slots, and with no bound variable.
    pub fn instantiate(&mut self, term: Term, values: &[Term]) -> Outcome<Term> {
        // Sharing lets a term double at each call, long before memory or depth runs out.
        const MOST_PARTS: usize = 1 << 22;
        let mut parts = 0;
        rewrite(self, term, |store, term| {
            parts += 1;
            if parts > MOST_PARTS {
                let message = "this makes a term of more than 4,194,304 parts";
                let hint = "look for a recursion that doubles a term, or has no end";
                return Err(Break::Unsupported(message, hint));
            }
            store.meter.spend(4)?;
            let term = store.walk(term.filled(values));
            Ok(store.terms.enter_unless_ground(term))
        })
    }

    pub fn resolve(&mut self, term: Term) -> Outcome<Term> {
        self.instantiate(term, &[])
    }

    /// The variables without a value in the term, oldest first.
    pub fn variables_in(&mut self, term: Term) -> Result<SmallVec<[u32; 4]>, Stop> {
        let (mut found, mut stack): (SmallVec<_>, SmallVec<[Term; 8]>) =
            (SmallVec::new(), smallvec![term]);
        while let Some(term) = stack.pop() {
            self.meter.spend(2)?;
            match self.walk(term) {
                Term::Var(variable) => found.push(variable),
                term if self.terms.is_ground(term) => {}
                term => stack.extend_from_slice(self.terms.args(term)),
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
}
