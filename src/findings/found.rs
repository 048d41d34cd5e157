//! A finding before it is explained.

use crate::kb::{StatementId, Value};
use crate::reasoner::{Reasoner, Sought};

/// What can be wrong with a knowledge base, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum FindingKind {
    /// The ontology has no model.
    Inconsistent,
    /// A class can have no members, and owes that to no other class.
    Unsatisfiable,
    /// Nothing can have an object property.
    EmptyProperty,
    /// Two named classes are equivalent, but no axiom states that.
    Equivalent,
    /// The body of a constraint holds.
    Violated,
    /// The other statements entail a statement.
    Redundant,
}

impl FindingKind {
    /// As in `empty-property`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inconsistent => "inconsistent",
            Self::Unsatisfiable => "unsatisfiable",
            Self::EmptyProperty => "empty-property",
            Self::Equivalent => "equivalent",
            Self::Violated => "violated",
            Self::Redundant => "redundant",
        }
    }
}

pub(crate) struct Found {
    pub kind: FindingKind,
    pub sought: Sought,
    /// The classes or the property that it is about.
    pub entities: Vec<Value>,
    /// How many classes inherit the fault of an unsatisfiable one.
    pub below: usize,
    /// How many classes are equivalent to these two, both included.
    pub among: usize,
    /// The constraint that is violated, or the statement that is redundant.
    pub statement: Option<StatementId>,
    /// The static step that has its atom, if it took one of its own.
    pub reasoner: Option<Box<Reasoner>>,
}

impl Found {
    pub(super) fn new(kind: FindingKind, sought: Sought) -> Self {
        let (entities, below, among, statement, reasoner) = Default::default();
        Self { kind, sought, entities, below, among, statement, reasoner }
    }
}
