//! `forall`, by cases.
//!
//! A case is a set of values of the quantified variables, and is proved with those variables left
//! as they are. When the proof meets a test that holds for only some of the values, the case is
//! split by that test and each part starts afresh. The parts cover the case, and all are proved.
//! A test on a variable from outside the `forall` is a choice instead, and only one part is proved.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Machine;
use super::goal::{Case, Continuation, Goal, Rest, Scope};
use crate::scasp::clause::{Relation, Test};
use crate::scasp::linear::Signs;
use crate::scasp::store::{Break, Outcome, Sort, Woken};
use crate::scasp::term::{Args, Term};

/// A recursion over a quantified variable can take it apart, or narrow it, for ever.
const MOST_SPLITS: usize = 1000;
/// A split by shape counts as this many, since it also lengthens every term of the proof.
const SHAPE_SPLIT: usize = 30;
const ENDLESS: Break = Break::Unsupported(
    "the cases of a universally quantified variable do not end here",
    "give the variable a finite domain, by a literal earlier in the rule",
);

/// Whether to try the test before its negation. The branch that goes on with a recursion must come
/// last, or the answers of the other would never be reached.
fn is_tried_first(goal: &Goal, test: Test) -> bool {
    match (goal, test.relation) {
        // A variable that gets a shape has further variables inside.
        (_, Relation::Shape) => false,
        (_, Relation::Number) => true,
        // The store asks for a bound as the goal wants it, negated or not.
        (Goal::Post(Test { relation: Relation::Compare(_), .. }), Relation::Compare(_)) => true,
        (Goal::Post(wanted), _) => !wanted.negated,
        (goal, _) => matches!(goal, Goal::Resolve(..)),
    }
}

impl<'a> Machine<'a> {
    pub(super) fn scope(&self, scope: usize) -> &Scope<'a> {
        &self.scopes[scope - 1]
    }

    pub(super) fn open_case(&mut self, rest: Rest<'a>, case: Rc<Case>) -> Outcome {
        let literal = rest.clause.body[rest.next];
        self.place = literal.place;
        if case.splits > MOST_SPLITS {
            return Err(ENDLESS);
        }
        let (after, scope) = (self.next, self.scopes.len() + 1);
        self.mark(Some(scope));
        self.scopes.push(Scope {
            rest: rest.clone(),
            case: case.clone(),
            outer: self.store.scope,
            choice: self.choices.len() - 1,
            oldest: self.store.age(),
            first_entry: self.table.entries.len(),
            refinement: None,
        });
        self.store.scope = scope;
        let variables: Args = (0..case.slots).map(|_| self.store.fresh(true)).collect();
        let mut values = Args::from_slice(self.values(rest.env));
        values.extend_from_slice(&variables[..literal.slots - rest.env.len]);
        let env = self.keep(values);
        self.push(Goal::LeaveCase);
        self.push(Goal::CheckPostponed);
        self.push(Goal::EnterCase(Rest { env, ..rest }));

        // Bindings, sorts and equations come first, so that no assumption wakes another. Of the
        // rest the newest comes first, since an older one may have asked for it.
        let mut tests: Vec<_> = (0isize..).zip(&case.tests).collect();
        tests.sort_by_key(|&(at, test)| match (test.relation, test.negated) {
            (Relation::Unify, false) => (0, at),
            (Relation::Number, _) => (1, at),
            (Relation::Compare(Signs::EQUAL), _) => (2, at),
            _ => (3, -at),
        });
        for (_, test) in tests.into_iter().rev() {
            let test = test.substitute(&mut self.store.terms, |term| term.filled(&variables));
            self.push(Goal::Assume(test, after));
        }
        Ok(())
    }

    pub(super) fn assume(&mut self, test: Test, if_empty: Continuation) -> Outcome {
        match self.store.assume(test) {
            Err(Break::Fail) => {
                self.store.woken.clear();
                self.store.scope = self.scope(self.store.scope).outer;
                self.next = if_empty;
            }
            outcome => outcome?,
        }
        // The bounds of a case are strict, so nothing asks for two numbers to be set apart.
        while let Some(Woken::Test(test)) = self.store.woken.pop() {
            self.push(Goal::Assume(test, if_empty));
        }
        Ok(())
    }

    /// Settles a test that the goal in `frame`, which is next, could not do without.
    pub(super) fn decide(&mut self, test: Test, frame: usize) -> Outcome {
        let Term::Var(at) = test.left else { return Ok(()) };
        let (scope, is_universal) =
            (self.store.variable(at).scope, self.store.variable(at).is_universal);
        let holds_first = is_tried_first(&self.frames[frame].0, test);
        if is_universal {
            if let Relation::Compare(_) = test.relation {
                self.require_progress(at)?;
            }
            let others = self.other_constants(test, frame)?;
            self.split(scope, test, &others);
        } else if scope == self.store.scope {
            // Both branches must post what was woken before the choice.
            self.wake();
            self.branch(test, &[], holds_first);
        } else {
            // The right side may be written with variables that are about to be undone.
            let test = Test { right: self.store.resolve(test.right)?, ..test };
            let others = self.other_constants(test, frame)?;
            self.return_to(scope);
            self.branch(test, &others, holds_first);
        }
        Ok(())
    }

    /// Starts the outermost case inside the scope afresh, so that a choice can go before it. One
    /// made inside would be made again in each part of the case, and give its answers again.
    fn return_to(&mut self, scope: usize) {
        let mut inner = self.store.scope;
        while self.scope(inner).outer != scope {
            inner = self.scope(inner).outer;
        }
        let (rest, case) = self.abandon(inner);
        self.push(Goal::Case(rest, case));
    }

    /// A recursion can cut one interval after another off an unbounded variable. All its levels
    /// are proved again for each, so `MOST_SPLITS` comes far too late.
    fn require_progress(&mut self, variable: u32) -> Outcome {
        let state = self.store.variable(variable);
        let is_bounded = [Signs::AT_LEAST, Signs::AT_MOST].iter().all(|&side| {
            let mut relations = state.constraints.iter().map(|test| test.relation);
            relations.any(|it| matches!(it, Relation::Compare(signs) if signs.within(side)))
        });
        if is_bounded {
            return Ok(());
        }
        let (first, most) = (self.scope(state.scope).first_entry, (self.max_depth / 500).max(20));
        match self.table.repeated_calls(&mut self.store.terms, first) > most {
            true => Err(Break::TooDeep("calls that narrow the variable of a forall", most)),
            false => Ok(()),
        }
    }

    /// Leaves a choice among the test, the same with each of `others` on its right, and none.
    fn branch(&mut self, test: Test, others: &[Term], holds_first: bool) {
        let rights = std::iter::once(test.right).chain(others.iter().copied());
        let tests: Vec<_> = rights.map(|right| Test { right, ..test }).collect();
        let none: Vec<_> = tests.iter().map(|test| test.negation().complemented()).collect();
        let mut branches: Vec<_> = tests.chunks(1).collect();
        branches.insert(if holds_first { tests.len() } else { 0 }, &none);
        self.choose(&branches);
    }

    /// If the test comes from the head of a clause: the ground terms that later heads have in the
    /// same place. Splitting by all of them at once saves starting afresh for each.
    fn other_constants(&mut self, test: Test, frame: usize) -> Outcome<Vec<Term>> {
        let (Goal::Resolve(entry, from) | Goal::Deny(entry, from)) = self.frames[frame].0 else {
            return Ok(Vec::new());
        };
        let (call, terms) = (self.table.entries[entry].call, &self.store.terms);
        let is_constant = test.relation == Relation::Unify && terms.is_ground(test.right);
        let place = terms.args(call.atom).iter().position(|&arg| arg == test.left);
        let Some(place) = place.filter(|_| is_constant) else { return Ok(Vec::new()) };
        let predicate = &self.program.predicates[call.predicate];
        let candidate = |from| predicate.candidate(terms, call.atom, from);
        let heads = std::iter::successors(candidate(from), |&at| candidate(at + 1));
        let mut seen = FxHashSet::from_iter([test.right]);
        let constants = heads
            .filter_map(|at| Some(terms.args(predicate.clauses[at].head?)[place]))
            .filter(|&arg| terms.is_ground(arg) && seen.insert(arg))
            .collect();
        self.store.meter.spend(predicate.clauses.len())?;
        Ok(constants)
    }

    /// Undoes all that happened since the scope was entered.
    fn abandon(&mut self, scope: usize) -> (Rest<'a>, Rc<Case>) {
        let Scope { rest, case, choice, .. } = self.scope(scope);
        let (rest, case) = (rest.clone(), case.clone());
        self.choices.truncate(choice + 1);
        if let Some(choice) = self.choices.pop() {
            self.restore(&choice);
        }
        (rest, case)
    }

    /// Replaces a case by its parts. `others` are further ground terms to compare the variable with.
    pub(super) fn split(&mut self, scope: usize, test: Test, others: &[Term]) {
        let oldest = self.scope(scope).oldest;
        let (rest, case) = self.abandon(scope);
        let test = test.substitute(&mut self.store.terms, |term| match term {
            Term::Var(age) if age >= oldest => Term::Slot(age - oldest),
            _ => term,
        });
        let mut outer = Vec::new();
        if let Relation::Compare(_) = test.relation {
            self.store.terms.substitute(test.right, |term| {
                outer.extend(matches!(term, Term::Var(_)).then_some(term));
                term
            });
        }
        // Less, equal and greater cover a case only if the other side is a number, which the
        // abandoned proof may have been the one to decide.
        if let Some(variable) = outer.into_iter().find(|&term| self.store.sort(term) == Sort::Any) {
            self.push(Goal::Case(rest, case));
            return self.branch(Test::number(variable), &[], true);
        }
        for part in self.parts(&case, test, others).into_iter().rev() {
            self.push(Goal::Case(rest.clone(), Rc::new(part)));
        }
    }

    fn parts(&mut self, case: &Case, test: Test, others: &[Term]) -> Vec<Case> {
        let part = |tests: &[Test], splits: usize| Case {
            slots: case.slots,
            tests: [&case.tests, tests].concat(),
            splits: case.splits + splits,
        };
        let compared = |signs| [Test::compare(test.left, signs, test.right)];
        match test.relation {
            Relation::Number => vec![part(&[test], 0), part(&[test.negation()], 0)],
            Relation::Compare(Signs::EQUAL | Signs::UNEQUAL) => {
                vec![part(&compared(Signs::UNEQUAL), 0), part(&compared(Signs::EQUAL), 0)]
            }
            Relation::Compare(_) => [Signs::LESS, Signs::EQUAL, Signs::GREATER]
                .map(|signs| part(&compared(signs), 1))
                .into(),
            Relation::Unify => {
                let values = std::iter::once(test.right).chain(others.iter().copied());
                let equal: Vec<_> = values.map(|right| Test { right, ..test }).collect();
                let unequal: Vec<_> = equal.iter().rev().map(|test| test.negation()).collect();
                let singles = equal.iter().map(|&test| part(&[test], 0));
                std::iter::once(part(&unequal, 0)).chain(singles).collect()
            }
            Relation::Shape => {
                let Some((name, arity)) = self.store.terms.functor(test.right) else {
                    return vec![case.clone()];
                };
                let args: Args = (case.slots as u32..).take(arity).map(Term::Slot).collect();
                let value = self.store.terms.node(name, &args);
                let shaped = part(&[Test::new(test.left, Relation::Unify, value)], SHAPE_SPLIT);
                vec![part(&[test.negation()], 0), Case { slots: case.slots + arity, ..shaped }]
            }
        }
    }
}
