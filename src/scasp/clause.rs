//! Clauses, and the literals and tests that they are made of.

use rustc_hash::FxHashMap;

use super::linear::Signs;
use super::term::{Term, Terms};

/// A stretch of one of the program's sources.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    /// The sides are the same term.
    Unify,
    /// The left side has the name and the number of arguments of the right side.
    Shape,
    /// The left side is a number.
    Number,
    /// Both sides are numbers, and compare in this way.
    Compare(Signs),
}

/// A built-in literal. Constraints and the cases of a `forall` are also tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Test {
    pub relation: Relation,
    pub negated: bool,
    pub left: Term,
    pub right: Term,
}

impl Test {
    pub fn new(left: Term, relation: Relation, right: Term) -> Self {
        Self { relation, negated: false, left, right }
    }

    pub fn compare(left: Term, signs: Signs, right: Term) -> Self {
        Self::new(left, Relation::Compare(signs), right)
    }

    pub fn number(term: Term) -> Self {
        Self::new(term, Relation::Number, term)
    }

    pub fn differ(left: Term, right: Term) -> Self {
        Self::new(left, Relation::Unify, right).negation()
    }

    pub fn negation(self) -> Self {
        Self { negated: !self.negated, ..self }
    }

    /// A negated comparison as the opposite comparison, which it is for numbers.
    pub fn complemented(self) -> Self {
        match self.relation {
            Relation::Compare(signs) if self.negated => {
                Self::compare(self.left, !signs, self.right)
            }
            _ => self,
        }
    }

    pub fn substitute(self, terms: &mut Terms, mut replace: impl FnMut(Term) -> Term) -> Self {
        let left = terms.substitute(self.left, &mut replace);
        Self { left, right: terms.substitute(self.right, replace), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Call {
    pub predicate: usize,
    pub atom: Term,
    pub negated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Call(Call),
    Test(Test),
    /// The body of an abducible, which holds or fails as the proof needs.
    Free,
}

impl Condition {
    pub fn negation(self) -> Self {
        match self {
            Self::Call(call) => Self::Call(Call { negated: !call.negated, ..call }),
            Self::Test(test) => Self::Test(test.negation()),
            Self::Free => Self::Free,
        }
    }

    pub fn substitute(self, terms: &mut Terms, replace: impl FnMut(Term) -> Term) -> Self {
        match self {
            Self::Call(call) => {
                Self::Call(Call { atom: terms.substitute(call.atom, replace), ..call })
            }
            Self::Test(test) => Self::Test(test.substitute(terms, replace)),
            Self::Free => Self::Free,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Literal {
    pub condition: Condition,
    pub place: Place,
    /// How many slots the clause has up to the end of this literal.
    pub slots: usize,
}

/// Slots are numbered in order of first occurrence, so the head has the first of them.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    /// `None` for a global constraint or a query.
    pub head: Option<Term>,
    pub head_slots: usize,
    pub body: Vec<Literal>,
    /// The variable that each slot was made from.
    pub origins: Vec<Term>,
    /// The name of each slot, if the clause was written by someone.
    pub names: Vec<String>,
    pub place: Place,
}

impl Clause {
    /// Makes a slot of each slot in the parts, and of each variable from `oldest` on.
    pub fn new(
        terms: &mut Terms,
        head: Option<Term>,
        body: impl IntoIterator<Item = (Condition, Place)>,
        oldest: u32,
        place: Place,
    ) -> Self {
        let mut slots = FxHashMap::default();
        let rename = |slots: &mut FxHashMap<Term, u32>, variable| match variable {
            Term::Var(age) if age < oldest => variable,
            _ => {
                let next = slots.len() as u32;
                Term::Slot(*slots.entry(variable).or_insert(next))
            }
        };
        let head = head.map(|head| terms.substitute(head, |term| rename(&mut slots, term)));
        let head_slots = slots.len();
        let literal = |(condition, place): (Condition, Place)| {
            let condition = condition.substitute(terms, |term| rename(&mut slots, term));
            Literal { condition, place, slots: slots.len() }
        };
        let body = body.into_iter().map(literal).collect();
        let mut origins = vec![Term::Slot(0); slots.len()];
        slots.into_iter().for_each(|(origin, slot)| origins[slot as usize] = origin);
        Self { head, head_slots, body, origins, names: Vec::new(), place }
    }

    /// Takes the names that the slots had before they were renumbered.
    pub fn named(mut self, names: &[String]) -> Self {
        let name = |origin: &Term| match origin {
            Term::Slot(slot) => names.get(*slot as usize).cloned(),
            _ => None,
        };
        self.names = self.origins.iter().map(|origin| name(origin).unwrap_or_default()).collect();
        self
    }

    pub fn conditions(&self) -> impl Iterator<Item = (Condition, Place)> {
        self.body.iter().map(|literal| (literal.condition, literal.place))
    }

    pub fn placed_calls(&self) -> impl Iterator<Item = (Call, Place)> {
        self.body.iter().filter_map(|literal| match literal.condition {
            Condition::Call(call) => Some((call, literal.place)),
            _ => None,
        })
    }

    pub fn calls(&self) -> impl Iterator<Item = Call> {
        self.placed_calls().map(|(call, _)| call)
    }

    pub fn is_abducible(&self) -> bool {
        self.body.first().is_some_and(|literal| literal.condition == Condition::Free)
    }
}
