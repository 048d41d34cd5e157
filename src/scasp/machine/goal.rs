//! What the search has yet to prove, and the steps that it records of what it has proved.

use std::rc::Rc;

use crate::scasp::clause::{Call, Clause, Condition, Test};
use crate::scasp::term::Term;

/// The values of a clause's first slots, as a range of `Machine::values`.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scasp) struct Env {
    pub start: usize,
    pub len: usize,
}

/// Where a goal stands in the proof.
#[derive(Clone, Copy, Debug)]
pub(in crate::scasp) struct Site {
    /// The step that it helps to justify; `None` for a check that the proof does not show.
    pub parent: Option<usize>,
    /// The literal in the table that it helps to prove.
    pub caller: Option<usize>,
}

/// The program's clauses are borrowed, so that threads that search it share no reference count.
#[derive(Clone)]
pub(super) enum ClauseRef<'a> {
    Written(&'a Clause),
    /// One that `general` made during this search.
    Made(Rc<Clause>),
}

impl std::ops::Deref for ClauseRef<'_> {
    type Target = Clause;

    fn deref(&self) -> &Clause {
        match self {
            Self::Written(clause) => clause,
            Self::Made(clause) => clause,
        }
    }
}

/// What is left of a clause's body.
#[derive(Clone)]
pub(super) struct Rest<'a> {
    pub clause: ClauseRef<'a>,
    pub next: usize,
    pub env: Env,
    pub site: Site,
}

impl<'a> Rest<'a> {
    pub fn whole(clause: ClauseRef<'a>, env: Env, site: Site) -> Self {
        Self { clause, next: 0, env, site }
    }
}

/// A line of the proof. Steps are recorded parents first.
#[derive(Clone, Copy)]
pub(in crate::scasp) struct Step {
    pub site: Site,
    pub kind: StepKind,
}

#[derive(Clone, Copy)]
pub(in crate::scasp) enum StepKind {
    Root,
    /// The literal at this position of the table is proved here.
    Call(usize),
    /// That literal was proved at an earlier step.
    Proved(usize),
    /// That literal is being proved, and is met again through an even number of negations.
    Assumed(usize),
    Test(Test),
    /// The caller is an abducible.
    Abduced,
    /// The clause at this position of the caller's predicate, or this global constraint, fails.
    /// A clause whose head clashes with the call gets no step.
    Denied(usize),
    /// A `forall` over `count` new variables. `env` has the values of the clause's earlier ones.
    Forall {
        env: Env,
        count: usize,
    },
    /// The values in one case of the `forall` above.
    Case(Env),
    Constraints,
}

/// A position in `Machine::frames`; `None` when nothing is left to prove.
pub(super) type Continuation = Option<usize>;

#[derive(Clone)]
pub(super) enum Goal<'a> {
    /// Proves all that is left of a body.
    Prove(Rest<'a>),
    /// Proves that something in what is left of a body is false.
    Refute(Rest<'a>),
    Establish(Condition, Site),
    Call(Call, Site),
    /// Proves a true literal of the table by one of the clauses from this position on.
    Resolve(usize, usize),
    /// Proves a false literal of the table against all the clauses from this position on.
    Deny(usize, usize),
    Exit(usize),
    Constraints,
    Constraint(usize, Site),
    Post(Test),
    Apart(Term, Term),
    /// Drops the choices above this height.
    Commit(usize),
    Case(Rest<'a>, Rc<Case>),
    /// Narrows a case. If that empties it, the search goes on from the continuation.
    Assume(Test, Continuation),
    EnterCase(Rest<'a>),
    CheckPostponed,
    LeaveCase,
    /// Keeps an atom out of those that a clause made by `general` covers.
    Avoid(Rc<Clause>, Term),
}

pub(super) const TOP: Site = Site { parent: Some(0), caller: None };
pub(super) const UNSHOWN: Site = Site { parent: None, caller: None };

/// A case of a `forall`: the values of the quantified variables that pass some tests.
///
/// With `p :- q(X).` and `q(a).`, refuting `p` starts from the case of all `X`. The head `q(a)`
/// splits that into the cases `X \= a` and `X = a`, and `not q(X)` must be proved in each.
#[derive(Clone)]
pub(super) struct Case {
    /// How many slots it has: the quantified variables, then the arguments of their shapes.
    pub slots: usize,
    /// What the values in it satisfy, oldest first.
    pub tests: Vec<Test>,
    /// How many splits have led to it, leaving out those that only set constants aside.
    pub splits: usize,
}

impl Case {
    pub fn whole(slots: usize) -> Self {
        Self { slots, tests: Vec::new(), splits: 0 }
    }
}

/// A case that the proof has entered. Scope `n` is at position `n - 1`.
pub(super) struct Scope<'a> {
    pub rest: Rest<'a>,
    pub case: Rc<Case>,
    pub outer: usize,
    /// The position of the choice that marks its start.
    pub choice: usize,
    /// The age of its first variable.
    pub oldest: u32,
    pub first_entry: usize,
    /// If this case has no more proofs, split it on this test: a later goal tells its values apart.
    pub refinement: Option<Test>,
}
