//! What a list is about.

use std::cell::Cell;
use std::fmt;

use super::{Change, Finding, Unsatisfiable};
use crate::asp::Semantics;
use crate::caveats::Caveats;
use crate::{AtomId, Budget, Justification, KnowledgeBase, Reasoner, Stop};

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
    /// What is wrong, if the list is one of an [`Audit`](super::Audit).
    pub finding: Option<&'a Finding<'a>>,
    /// What has changed, if the list is one of a [`Diff`](super::Diff).
    pub change: Option<&'a Change<'a>>,
    pub(super) atom: Option<(&'a Reasoner, AtomId)>,
    /// The knowledge base that its sets are from, if it can have any.
    pub(crate) kb: Option<&'a KnowledgeBase>,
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
        let (caveats, finding, change, atom, kb, overrun, backdrop) = Default::default();
        let (text, label) = (text.to_owned(), text.to_owned());
        Self { text, label, subject, caveats, finding, change, atom, kb, budget, overrun, backdrop }
    }

    pub(super) fn of_atom(reasoner: &'a Reasoner, atom: AtomId, budget: &'a Budget) -> Self {
        let is_truncated = reasoner.graph.is_truncated(reasoner.graph.atom(atom).0);
        Self {
            text: reasoner.atom_text(atom),
            label: reasoner.atom_label(atom),
            atom: Some((reasoner, atom)),
            kb: Some(&reasoner.kb),
            ..Self::new("", Subject::Entailed, Caveats::new(&reasoner.kb, is_truncated), budget)
        }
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
