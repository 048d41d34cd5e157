//! What a list is about.

use std::cell::Cell;
use std::fmt;

use super::Unsatisfiable;
use crate::asp::Semantics;
use crate::caveats::Caveats;
use crate::{AtomId, Budget, Justification, Reasoner, Stop};

/// What a list is about, as far as that is known before any search.
///
/// `Display` gives a sentence such as "manager(bob) is not entailed."
#[derive(Debug)]
pub struct Goal<'a> {
    /// As it can be typed again. For an ontology, that is functional syntax with full IRIs.
    pub text: String,
    /// As people read it. For an ontology, that is Manchester syntax with labels.
    pub label: String,
    /// What kind of thing it is.
    pub subject: Subject,
    /// What its answer rests on.
    pub caveats: Caveats<'a>,
    pub(super) atom: Option<(&'a Reasoner, AtomId)>,
    pub(crate) budget: &'a Budget,
    /// Set if the budget ran out in work that was done on an item after it was given, such as
    /// expanding a negated atom or writing a huge tree. The list then ends with that reason.
    pub(crate) overrun: Cell<Option<Stop>>,
    /// The goal's cone, if a picture needs it: a node for each rule instance, above its premises.
    pub(crate) backdrop: Option<Justification>,
}

/// What kind of thing a list is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// A goal that is entailed.
    Entailed,
    /// A goal that has no entailed instance.
    NotEntailed,
    /// The whole model of an answer set program.
    Model,
    /// The lack of any model under these semantics.
    NoModel(Semantics),
    /// The models under these semantics, of which there may be none.
    Models(Semantics),
    /// A query of an s(CASP) program, which may have no answer.
    Query,
    /// The whole input: all the facts of a sweep, or a translation.
    Input,
}

/// A search of the whole knowledge base for goals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sweep {
    /// For every derived fact.
    All,
    /// For this many of the deepest facts.
    Deepest(usize),
    /// For unsatisfiable classes.
    Unsatisfiable(Unsatisfiable),
}

impl<'a> Goal<'a> {
    pub(crate) fn new(
        text: &str,
        subject: Subject,
        caveats: Caveats<'a>,
        budget: &'a Budget,
    ) -> Self {
        Self { caveats, ..Self::plain(text, subject, budget) }
    }

    /// A goal without caveats.
    pub(super) fn plain(text: &str, subject: Subject, budget: &'a Budget) -> Self {
        let (caveats, atom, overrun, backdrop) = Default::default();
        let (text, label) = (text.to_owned(), text.to_owned());
        Self { text, label, subject, caveats, atom, budget, overrun, backdrop }
    }

    /// False only for [`Subject::NotEntailed`].
    pub fn is_entailed(&self) -> bool {
        self.subject != Subject::NotEntailed
    }

    /// If it is one entailed atom, the name of its predicate and the text of each argument.
    pub fn parts(&self) -> Option<(&'a str, Vec<String>)> {
        self.atom.map(|(reasoner, atom)| reasoner.atom_parts(atom))
    }
}

impl fmt::Display for Goal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = &self.label;
        match self.subject {
            Subject::Entailed => write!(f, "{label} is entailed."),
            Subject::NotEntailed => {
                write!(f, "{label} is not entailed{}.", self.caveats.proviso("by"))
            }
            Subject::Model => f.write_str("Each atom of the model has a support."),
            Subject::NoModel(semantics) => write!(f, "There is no {}.", semantics.noun()),
            Subject::Query => write!(f, "?- {label}."),
            Subject::Models(_) | Subject::Input => f.write_str(label),
        }
    }
}
