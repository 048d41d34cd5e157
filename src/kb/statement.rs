//! Statements: the units that explanations are made of.

use std::borrow::Cow;
use std::fmt;

use super::{Fact, KnowledgeBase, Value};

/// A statement's number. Statements are numbered in the order in which they were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StatementId(pub(crate) u32);

/// Whether a statement is data or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StatementKind {
    /// A fact, a table row, a block of nothing but facts, or an OWL assertion.
    Fact,
    /// A rule, a constraint, a block that holds one, or any other OWL axiom.
    Rule,
}

/// Which statements explanations are made of. The others always hold, like the background.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Over {
    /// Rules and facts.
    #[default]
    Both,
    /// Facts alone.
    Facts,
    /// Rules alone.
    Rules,
}

/// Where a statement was written, and whether it is background.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub file: u32,
    pub line: u32,
    pub background: bool,
}

/// Where the text of a statement comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wording {
    /// The index of its one fact. Table rows store no text of their own.
    Fact(u32),
    Text(u32),
    /// The label is the string after the text.
    Labelled(u32),
    /// The OWL term of an axiom.
    Axiom(Value),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub origin: Origin,
    pub kind: StatementKind,
    pub wording: Wording,
}

/// An axiom that is not wholly in OWL 2 EL.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub statement: StatementId,
    pub construct: Box<str>,
    pub is_partly_used: bool,
}

/// A fact, a rule with all its instances, a block, or an OWL axiom.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub(crate) kb: &'a KnowledgeBase,
    pub(super) id: StatementId,
    pub(super) record: &'a Record,
}

impl<'a> Statement<'a> {
    /// Its number in its knowledge base.
    pub fn id(&self) -> StatementId {
        self.id
    }

    /// Whether it is a fact or a rule.
    pub fn kind(&self) -> StatementKind {
        self.record.kind
    }

    /// The label in square brackets, if it was given one.
    pub fn label(&self) -> Option<&'a str> {
        match self.record.wording {
            Wording::Labelled(text) => Some(self.kb.texts.get(text + 1)),
            _ => None,
        }
    }

    /// The statement on one line, without its label. An OWL axiom is in Manchester syntax.
    pub fn text(&self) -> Cow<'a, str> {
        match self.record.wording {
            Wording::Fact(index) => {
                let fact = self.kb.facts[index as usize];
                self.kb.atom_text(fact.predicate, self.kb.args(fact)).into()
            }
            Wording::Text(text) | Wording::Labelled(text) => self.kb.texts.get(text).into(),
            Wording::Axiom(term) => self.kb.manchester(term).into(),
        }
    }

    /// For an OWL axiom, its functional syntax with full IRIs.
    pub fn axiom(&self) -> Option<String> {
        self.term().map(|term| self.kb.functional(term))
    }

    pub(crate) fn term(&self) -> Option<Value> {
        if let Wording::Axiom(term) = self.record.wording { Some(term) } else { None }
    }

    /// The one fact of a table row, or of an unlabelled ground atom.
    pub(crate) fn plain_fact(&self) -> Option<Fact> {
        let Wording::Fact(index) = self.record.wording else { return None };
        Some(self.kb.facts[index as usize])
    }

    /// The name of the file that it came from.
    pub fn file(&self) -> &'a str {
        &self.kb.files[self.record.origin.file as usize]
    }

    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.record.origin.line as usize
    }

    /// Whether it always holds and appears in no explanation.
    pub fn is_background(&self) -> bool {
        self.record.origin.background
    }

    pub(crate) fn origin(&self) -> Origin {
        self.record.origin
    }

    /// Whether it is a group of the formula, and so can be part of an explanation.
    pub(crate) fn is_group(&self, over: Over) -> bool {
        !self.is_background()
            && match over {
                Over::Both => true,
                Over::Facts => self.kind() == StatementKind::Fact,
                Over::Rules => self.kind() == StatementKind::Rule,
            }
    }
}

impl fmt::Debug for Statement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}:{})", self.text(), self.file(), self.line())
    }
}
