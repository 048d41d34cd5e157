//! An absent atom in a few words of memory, for a search that meets millions of them.

use std::cmp::Ordering;

use itertools::Itertools;
use smallvec::SmallVec;

use crate::eval::{Bindings, Evaluator};
use crate::justification::Pattern;
use crate::kb::{Atom, Datum, KnowledgeBase, Predicate, Term, Value, Values};

/// An atom that would make the goal hold. Any value will do for an argument that has none.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Wanted {
    pub predicate: Predicate,
    args: SmallVec<[Option<Value>; 3]>,
}

impl Wanted {
    /// `None` if an argument is a term that neither the input nor the model has. That keeps the
    /// number of wanted atoms finite.
    pub fn new(evaluator: Evaluator, atom: &Atom, bindings: &Bindings) -> Option<Self> {
        let value = |arg: &Term| match arg {
            Term::Variable(variable) if bindings[*variable as usize].is_none() => Some(None),
            _ => evaluator.term(arg, bindings).ok()?.settled(evaluator.values).known().map(Some),
        };
        let args = atom.args.iter().map(value).collect::<Option<_>>()?;
        Some(Self { predicate: atom.predicate, args })
    }

    /// Whether it asks for less than the atom that it was made from, as `p(_,_)` does for `p(X,X)`.
    pub fn is_looser_than(&self, atom: &Atom) -> bool {
        let open = atom.args.iter().zip(&self.args).filter(|(_, value)| value.is_none());
        open.tuple_combinations().any(|((one, _), (other, _))| one == other)
    }

    pub fn is_ground(&self) -> bool {
        self.args.iter().all(Option::is_some)
    }

    /// For matching with the head of a rule. Its variables have no names.
    pub fn pattern(&self) -> Pattern {
        let args = (0..self.args.len() as u32).map(Term::Variable).collect();
        let bindings = self.args.iter().map(|arg| arg.map(Datum::Known)).collect();
        Pattern { atom: Atom { predicate: self.predicate, args }, names: Vec::new(), bindings }
    }

    /// An order that no reordering of the input changes.
    pub fn order(&self, other: &Self, kb: &KnowledgeBase) -> Ordering {
        let name = |it: &Self| (kb.predicates.name_text(it.predicate), it.args.len());
        let mut args = self.args.iter().zip(&other.args).map(|pair| match pair {
            (Some(one), Some(other)) => value_order(*one, *other, &kb.values),
            (one, other) => one.is_some().cmp(&other.is_some()),
        });
        name(self).cmp(&name(other)).then(args.find(|it| it.is_ne()).unwrap_or(Ordering::Equal))
    }
}

pub(super) fn value_order(one: Value, other: Value, values: &Values) -> Ordering {
    Datum::Known(one).order(&Datum::Known(other), values).unwrap_or(Ordering::Equal)
}
