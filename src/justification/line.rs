//! A node of a justification while an engine is still building it.

use super::label::{Label, Level, Role, Verdict};
use crate::eval::Bindings;
use crate::kb::{Atom, KnowledgeBase, Printer, StatementId};

#[derive(Default)]
pub(crate) struct Line {
    pub label: Label,
    pub role: Role,
    pub level: Level,
    pub verdict: Option<Verdict>,
    /// Whether it says that something does not hold. Its text then starts with `not `.
    pub is_negated: bool,
    /// The statement that states it or derives it. An inference of OWL's own has none.
    pub statement: Option<StatementId>,
    /// Positions of the lines that it rests on: atoms, each once, and then conditions.
    pub premises: Vec<usize>,
    /// For a negated atom of a rule, the atom, so that why-not can be asked about it.
    pub absent: Option<Box<Pattern>>,
}

impl Line {
    pub fn new(label: Label, role: Role) -> Self {
        Self { label, role, is_negated: role == Role::Absent, ..Self::default() }
    }
}

/// An atom of a rule, with values for some of its variables.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub atom: Atom,
    pub names: Vec<Box<str>>,
    pub bindings: Bindings,
}

impl Pattern {
    pub fn printer<'a>(&'a self, kb: &'a KnowledgeBase) -> Printer<'a> {
        Printer { kb, names: &self.names, bindings: &self.bindings }
    }
}
