//! What is stored of each statement.

use super::{Predicate, Value};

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

/// A statement's claim that a row of a table holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fact {
    pub statement: StatementId,
    pub predicate: Predicate,
    pub row: u32,
}

/// An axiom that is not wholly in OWL 2 EL.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub statement: StatementId,
    pub construct: Box<str>,
    pub is_partly_used: bool,
}
