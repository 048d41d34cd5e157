//! The top-down search. Goals, choices and the proof so far live in arrays, never on Rust's stack.
//!
//! A finished proof gives each true atom a rule whose body holds, gives each false atom a false
//! literal in every rule, has no atom both true and false, and has no atom that supports itself.
//! With the global constraints, that makes its literals part of a stable model.

mod call;
mod dual;
mod forall;
mod general;
mod goal;
mod table;

use rustc_hash::FxHashMap;

use super::clause::{Call, Clause, Condition, Place, Test};
use super::linear::Signs;
use super::program::Program;
use super::store::{self, Break, Outcome, Store, Woken};
use super::term::Term;
use crate::budget::{Budget, Meter};
use goal::{ClauseRef, Continuation, Goal, Rest, Scope, Site, TOP, UNSHOWN};
pub(super) use goal::{Env, Step, StepKind};
pub(super) use table::Table;

struct Choice {
    /// What to prove in place of all that came after.
    alternative: Continuation,
    /// Set if this only marks the start of a case.
    scope: Option<usize>,
    store: store::Mark,
    table: table::Mark,
    frames: usize,
    values: usize,
    steps: usize,
    scopes: usize,
    postponed: usize,
}

pub(super) struct Machine<'a> {
    pub program: &'a Program,
    pub store: Store,
    pub table: Table,
    pub steps: Vec<Step>,
    /// A literal at which the search gave up a branch that may have held answers.
    pub missed_at: Option<Place>,
    values: Vec<Term>,
    frames: Vec<(Goal<'a>, Continuation)>,
    next: Continuation,
    choices: Vec<Choice>,
    scopes: Vec<Scope<'a>>,
    /// Literals of the table that are yet to be compared with the general ones, with their scopes.
    postponed: Vec<(usize, usize)>,
    /// The truth of ground stratified atoms, which no backtracking changes.
    truths: FxHashMap<Term, bool>,
    max_depth: usize,
    /// The literal that was started last.
    pub place: Place,
    has_answered: bool,
}

impl<'a> Machine<'a> {
    /// The query's slots become the oldest variables.
    pub fn new(program: &'a Program, query: &'a Clause, budget: &Budget, max_depth: usize) -> Self {
        let mut store = Store::new(program.terms.clone(), Meter::new(budget));
        let values: Vec<_> = query.origins.iter().map(|_| store.fresh(false)).collect();
        let env = Env { start: 0, len: values.len() };
        let mut machine = Self {
            program,
            store,
            table: Table::new(program.predicates.len()),
            steps: vec![Step { site: UNSHOWN, kind: StepKind::Root }],
            missed_at: None,
            values,
            frames: Vec::new(),
            next: None,
            choices: Vec::new(),
            scopes: Vec::new(),
            postponed: Vec::new(),
            truths: FxHashMap::default(),
            max_depth,
            place: query.place,
            has_answered: false,
        };
        machine.push(Goal::CheckPostponed);
        machine.push(Goal::Constraints);
        machine.push(Goal::Prove(Rest::whole(ClauseRef::Written(query), env, TOP)));
        machine
    }

    /// Searches for the next proof, and says whether there is one.
    pub fn advance(&mut self) -> Outcome<bool> {
        if std::mem::replace(&mut self.has_answered, true) && !self.backtrack() {
            return Ok(false);
        }
        while let Some(frame) = self.next {
            let (goal, after) = self.frames[frame].clone();
            self.next = after;
            match self.run(goal) {
                Ok(()) => {}
                Err(Break::Fail) if self.backtrack() => {}
                Err(Break::Fail) => return Ok(false),
                Err(Break::Undecided(test)) => {
                    self.next = Some(frame);
                    self.decide(test, frame)?;
                }
                Err(reason) => return Err(reason),
            }
        }
        Ok(true)
    }

    /// Whether it is plain, without searching, that there is no further proof.
    pub fn is_exhausted(&self) -> bool {
        let is_spent = |scope| self.scope(scope).refinement.is_none();
        self.missed_at.is_none()
            && self.choices.iter().all(|choice| choice.scope.is_some_and(is_spent))
    }

    pub fn values(&self, env: Env) -> &[Term] {
        &self.values[env.start..env.start + env.len]
    }

    fn run(&mut self, goal: Goal<'a>) -> Outcome {
        self.store.meter.spend(20)?;
        match goal {
            Goal::Prove(rest) => self.prove(rest)?,
            Goal::Refute(rest) => self.refute(rest)?,
            Goal::Establish(condition, site) => self.establish(condition, site),
            Goal::Call(call, site) => self.call(call, site)?,
            Goal::Resolve(entry, from) => self.resolve(entry, from)?,
            Goal::Deny(entry, from) => self.deny(entry, from)?,
            Goal::Exit(entry) => self.exit(entry)?,
            Goal::Constraints => {
                let site = self.record(TOP, StepKind::Constraints);
                self.push(Goal::Constraint(0, site));
            }
            Goal::Constraint(position, site) => {
                if let Some(clause) = self.program.constraints.get(position).map(ClauseRef::Written)
                {
                    self.push(Goal::Constraint(position + 1, site));
                    let site = self.record(site, StepKind::Denied(position));
                    self.push(Goal::Refute(Rest::whole(clause, Env::default(), site)));
                }
            }
            Goal::Post(test) => self.store.post(test)?,
            Goal::Apart(a, b) => {
                let [less, greater] =
                    [Signs::LESS, Signs::GREATER].map(|it| Test::compare(a, it, b));
                self.choose(&[&[less], &[greater]]);
            }
            Goal::Commit(height) => self.choices.truncate(height),
            Goal::Case(rest, case) => self.open_case(rest, case)?,
            Goal::Assume(test, if_empty) => self.assume(test, if_empty)?,
            Goal::EnterCase(rest) => {
                let site = self.record(rest.site, StepKind::Case(rest.env));
                self.push(Goal::Refute(Rest { site, ..rest }));
            }
            Goal::CheckPostponed => self.check_postponed()?,
            Goal::LeaveCase => self.leave_case()?,
            Goal::Avoid(clause, atom) => self.avoid(clause, atom)?,
        }
        self.wake();
        Ok(())
    }

    fn wake(&mut self) {
        while let Some(woken) = self.store.woken.pop() {
            self.push(match woken {
                Woken::Test(test) => Goal::Post(test),
                Woken::Apart(a, b) => Goal::Apart(a, b),
            });
        }
    }

    fn prove(&mut self, rest: Rest<'a>) -> Outcome {
        let Some(literal) = rest.clause.body.get(rest.next).copied() else { return Ok(()) };
        self.place = literal.place;
        let (condition, site) = (self.instantiate(literal.condition, rest.env)?, rest.site);
        if rest.next + 1 < rest.clause.body.len() {
            self.push(Goal::Prove(Rest { next: rest.next + 1, ..rest }));
        }
        self.establish(condition, site);
        Ok(())
    }

    fn instantiate(&mut self, condition: Condition, env: Env) -> Outcome<Condition> {
        let values = &self.values[env.start..env.start + env.len];
        Ok(match condition {
            Condition::Call(call) => {
                Condition::Call(Call { atom: self.store.instantiate(call.atom, values)?, ..call })
            }
            _ => condition.substitute(&mut self.store.terms, |term| term.filled(values)),
        })
    }

    fn establish(&mut self, condition: Condition, site: Site) {
        match condition {
            Condition::Call(call) => self.push(Goal::Call(call, site)),
            Condition::Test(test) => {
                self.record(site, StepKind::Test(test));
                self.push(Goal::Post(test));
            }
            Condition::Free => drop(self.record(site, StepKind::Abduced)),
        }
    }

    /// Adds a step, and returns the site of what justifies it.
    fn record(&mut self, site: Site, kind: StepKind) -> Site {
        if site.parent.is_none() {
            return site;
        }
        self.steps.push(Step { site, kind });
        Site { parent: Some(self.steps.len() - 1), ..site }
    }

    fn keep(&mut self, values: impl IntoIterator<Item = Term>) -> Env {
        let start = self.values.len();
        self.values.extend(values);
        Env { start, len: self.values.len() - start }
    }

    /// Makes the goal the next to be proved.
    fn push(&mut self, goal: Goal<'a>) {
        self.frames.push((goal, self.next));
        self.next = Some(self.frames.len() - 1);
    }

    /// Leaves a choice to come back to, where `goals` come before what is now next.
    fn offer(&mut self, goals: impl IntoIterator<Item = Goal<'a>, IntoIter: DoubleEndedIterator>) {
        let next = self.next;
        goals.into_iter().rev().for_each(|goal| self.push(goal));
        self.mark(None);
        self.next = next;
    }

    /// Leaves a choice among lists of tests to post, which are tried in order.
    fn choose(&mut self, branches: &[&[Test]]) {
        let Some((first, later)) = branches.split_first() else { return };
        later.iter().rev().for_each(|tests| self.offer(tests.iter().copied().map(Goal::Post)));
        first.iter().rev().for_each(|&test| self.push(Goal::Post(test)));
    }

    fn mark(&mut self, scope: Option<usize>) {
        self.choices.push(Choice {
            alternative: self.next,
            scope,
            store: self.store.mark(),
            table: self.table.mark(),
            frames: self.frames.len(),
            values: self.values.len(),
            steps: self.steps.len(),
            scopes: self.scopes.len(),
            postponed: self.postponed.len(),
        });
    }

    fn restore(&mut self, choice: &Choice) {
        self.next = choice.alternative;
        self.store.undo(choice.store);
        self.table.undo(choice.table);
        self.frames.truncate(choice.frames);
        self.values.truncate(choice.values);
        self.steps.truncate(choice.steps);
        self.scopes.truncate(choice.scopes);
        self.postponed.truncate(choice.postponed);
    }

    /// Returns to the latest choice, and says whether there was one.
    fn backtrack(&mut self) -> bool {
        while let Some(choice) = self.choices.last() {
            match choice.scope.map(|scope| (scope, self.scope(scope).refinement)) {
                Some((_, None)) => drop(self.choices.pop()),
                Some((scope, Some(test))) => {
                    self.split(scope, test, &[]);
                    return true;
                }
                None => break,
            }
        }
        self.choices.pop().inspect(|choice| self.restore(choice)).is_some()
    }
}
