//! What a check and a comparison say, besides their explanations.

use std::fmt;

use crate::caveats::Caveats;
use crate::findings::FindingKind;
use crate::text::{counted, with_commas};
use crate::{Statement, Stop};

/// Something that is wrong with a knowledge base.
///
/// `Display` gives a sentence such as "Voucher can have no members."
#[derive(Debug)]
#[non_exhaustive]
pub struct Finding<'a> {
    /// What is wrong.
    pub kind: FindingKind,
    /// Whether the request allows that kind.
    pub is_allowed: bool,
    /// The classes or the property that it is about, as people read them; or the atoms that violate
    /// a constraint.
    pub names: Vec<String>,
    /// For an unsatisfiable class, how many classes only inherit its fault.
    pub below: usize,
    /// For two equivalent classes, how many are equivalent to them, both included.
    pub among: usize,
    /// The constraint that is violated, or the statement that is redundant.
    pub statement: Option<Statement<'a>>,
    /// The statement to look at first. It is a guess, but for a redundant one.
    pub blamed: Option<Statement<'a>>,
}

/// What a check came to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Audited<'a> {
    /// Each kind that was found, with the number of its findings, and whether it is allowed.
    pub counts: Vec<(FindingKind, usize, bool)>,
    /// The statements in the explanations, the likeliest culprit first. The findings that are
    /// allowed, and the redundant statements, play no part.
    pub suspects: Vec<Suspect<'a>>,
    /// How many named classes were checked.
    pub classes: usize,
    /// How many object properties were checked.
    pub properties: usize,
    /// How many constraints were checked.
    pub constraints: usize,
    /// How many statements were tested for redundancy.
    pub tested: usize,
    /// How many were to be, but are of a kind that cannot be tested, or ran out of budget.
    pub untested: usize,
    /// What ran out, if that kept some from being tested.
    pub stopped: Option<Stop>,
    /// Why there may be more findings.
    pub caveats: Caveats<'a>,
    /// The first file of the input, for a finding that has no statement to point at.
    pub(crate) file: &'a str,
}

/// A statement that is in the smallest known explanation of some findings.
#[derive(Debug)]
#[non_exhaustive]
pub struct Suspect<'a> {
    /// The statement.
    pub statement: Statement<'a>,
    /// The number of those findings.
    pub findings: usize,
    /// How many of them are known to go if it goes. Under negation or aggregates none is, since
    /// its removal may open another way.
    pub mends: usize,
}

/// A statement that only one version has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Edit<'a> {
    /// The statement, with its place in that version.
    pub statement: Statement<'a>,
    /// Whether that is the new version.
    pub is_added: bool,
}

/// The changes that rest on the same edits.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// Its position among the entries, which have the widest effect first.
    pub number: usize,
    /// The edits. There are none if the changes are due to a declaration or a prefix, or come
    /// through an aggregate over a join or a negated atom that computes.
    pub edits: Vec<Edit<'a>>,
    /// How many entailments it gains, listed or not.
    pub gained: usize,
    /// How many it loses, listed or not.
    pub lost: usize,
    /// How many of them have a list.
    pub listed: usize,
}

/// An entailment of only one version.
#[derive(Debug)]
#[non_exhaustive]
pub struct Change<'a> {
    /// Whether that is the new version.
    pub is_gained: bool,
    /// Its entry. The lists of one entry come one after another.
    pub entry: &'a Entry<'a>,
    /// Its position among those lists.
    pub position: usize,
    /// How many changes have no list because they follow from this one. A change that follows from
    /// several counts for only one of them.
    pub following: usize,
    /// One of those, as people read it.
    pub example: Option<String>,
    pub(super) edited: &'a [bool],
}

/// What a comparison came to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compared<'a> {
    /// The entries, in order.
    pub entries: &'a [Entry<'a>],
    /// How many statements only the new version has.
    pub added: usize,
    /// How many only the old version has.
    pub removed: usize,
    /// How many of those edits are axioms outside OWL 2 EL, whose effect may be missing.
    pub edits_left_out: usize,
    /// Whether both versions violate a constraint. A further violation is then no change.
    pub violates_in_both: bool,
    pub(crate) has_ontology: bool,
    /// For the old version and the new, whether it is inconsistent, and so entails everything.
    pub is_inconsistent: [bool; 2],
    /// Those of both versions: all their missing imports, and the larger number of axioms left out.
    pub caveats: Caveats<'a>,
}

impl Finding<'_> {
    /// Whether the statements of its explanation are suspects.
    pub(crate) fn is_fault(&self) -> bool {
        !self.is_allowed && self.kind != FindingKind::Redundant
    }
}

impl Change<'_> {
    /// Whether the other version lacks a statement of one of this change's explanations.
    pub fn is_cause(&self, statement: Statement) -> bool {
        self.edited.get(statement.id().0 as usize) == Some(&true)
    }
}

impl fmt::Display for Finding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            self.names.join(if self.kind == FindingKind::Equivalent { " and " } else { ", " });
        let (name, text) = self.statement.map(|it| (it.name(), it.text())).unwrap_or_default();
        match (self.kind, self.below) {
            (FindingKind::Inconsistent, _) => write!(f, "The ontology has no model."),
            (FindingKind::Unsatisfiable, 0) => write!(f, "{names} can have no members."),
            (FindingKind::Unsatisfiable, 1) => {
                write!(f, "{names} can have no members, and 1 class inherits the fault.")
            }
            (FindingKind::Unsatisfiable, below) => {
                let below = with_commas(below);
                write!(f, "{names} can have no members, and {below} classes inherit the fault.")
            }
            (FindingKind::EmptyProperty, _) => write!(f, "Nothing can have the property {names}."),
            (FindingKind::Equivalent, _) if self.among > 2 => {
                let others = counted(self.among - 2, "other");
                write!(f, "{names} are equivalent, along with {others}, but no axiom says so.")
            }
            (FindingKind::Equivalent, _) => {
                write!(f, "{names} are equivalent, but no axiom says so.")
            }
            (FindingKind::Violated, _) if names.is_empty() => {
                write!(f, "The constraint {name} is violated.")
            }
            (FindingKind::Violated, _) => {
                write!(f, "The constraint {name} is violated by {names}.")
            }
            (FindingKind::Redundant, _) => write!(f, "The other statements entail {text}"),
        }
    }
}
