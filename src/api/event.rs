//! The typed answers.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use num_bigint::BigUint;

use super::{Audited, Compared, End, Ending, Goal, Justifier, SetKind, Sweep};
use crate::caveats::Caveats;
use crate::scasp::Answer;
use crate::{
    Cone, Diagnostic, Justification, KnowledgeBase, Label, Proof, Result, Statement, StatementId,
};

/// One thing that happens while a request is answered.
#[derive(Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "an event is passed on at once, and never stored")]
pub enum Event<'a> {
    /// A list starts.
    Begin(&'a Goal<'a>),
    /// The list has one more item.
    Item(&'a Goal<'a>, Item<'a>),
    /// The list is over.
    End(&'a Goal<'a>, &'a Ending),
    /// After all lists: a sweep found this many goals, in all shards together. That it found none
    /// is an answer too, and holds only with the caveats.
    Swept(Sweep, usize, Caveats<'a>),
    /// After all findings: what they come to.
    Audited(&'a Audited<'a>),
    /// After all changes: what they come to.
    Compared(&'a Compared<'a>),
    /// Something that is no result.
    Note(Note<'a>),
}

/// Warnings and progress.
#[derive(Debug)]
#[non_exhaustive]
pub enum Note<'a> {
    /// What looked wrong without being an error.
    Warnings(&'a [Diagnostic]),
    /// What ended one list, though the others go on.
    Error(&'a Diagnostic),
    /// A line for people that has no place among the results.
    Remark(&'a str),
    /// An axiom outside OWL 2 EL, the construct that puts it there, and whether it was used in part.
    LeftOut(Statement<'a>, &'a str, bool),
    /// A file was read, or a snapshot that was made from it. `-` is standard input.
    Opened(&'a Path),
    /// A step starts, such as `reading` or `reasoning`.
    Started(&'static str),
    /// This many lists follow. From now on, an interrupt leaves results that are worth keeping.
    Answering(usize),
    /// One of those lists is over.
    Answered,
    /// A step took this long, on input of the sizes that the text gives.
    Measured(&'static str, Duration, &'a str),
}

/// One result. Each request says which kinds it gives.
#[derive(Debug)]
#[non_exhaustive]
pub enum Item<'a> {
    /// An explanation or a repair.
    Set(Set<'a>),
    /// The number of explanations. Unless the list is complete, it is a lower bound.
    Count(BigUint),
    /// The relevant statements in order, each with whether it is known to be in every explanation.
    Relevant(Vec<(Statement<'a>, bool)>),
    /// Each statement that is in some explanation, with the number that have it, the most used
    /// first. If the list was stopped, these are lower bounds, and statements may be missing.
    Impact(Vec<(Statement<'a>, BigUint)>),
    /// A proof of the goal.
    Proof(Proof),
    /// The fewest things that stand in the goal's way.
    NearestMiss(NearestMiss),
    /// One of xASP's explanation graphs, which picks one reason against each rule instance.
    Graph(Justification),
    /// xclingo's trees for all the goals, which are the children of the root.
    Trees(Justification),
    /// An entailed fact.
    Fact(Fact<'a>),
    /// A model of an answer set program.
    Model(Model),
    /// An answer to a query of an s(CASP) program.
    Answer(Answer),
    /// What came of checking the claims about the goal.
    Check(Check),
    /// The next piece of a program or a formula.
    Text(&'a str),
}

/// A minimal set of statements. Texts and its proof are made only when they are asked for.
pub struct Set<'a> {
    /// What it is.
    pub kind: SetKind,
    /// Its statements, in order.
    pub ids: &'a [StatementId],
    /// If it explains the lack of a model: a minimal set of its instances that clash.
    pub instances: &'a [String],
    pub(crate) kb: &'a KnowledgeBase,
    pub(super) origin: Option<(&'a Justifier<'a>, &'a Cone, &'a Goal<'a>)>,
}

impl<'a> Set<'a> {
    /// Its statements, in order.
    pub fn statements(&self) -> impl ExactSizeIterator<Item = Statement<'a>> + use<'a> {
        let kb = self.kb;
        self.ids.iter().map(move |id| kb.statement(*id))
    }

    /// A derivation of the goal from these statements. A repair or a conflict has none.
    ///
    /// # Errors
    /// [`Error::Internal`](crate::Error::Internal) if the derivation fails its replay.
    pub fn proof(&self) -> Result<Option<Proof>> {
        self.origin
            .map_or(Ok(None), |(justifier, cone, goal)| justifier.of_set(cone, self.ids, goal))
    }
}

impl fmt::Debug for Set<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.statements()).finish()
    }
}

/// The fewest things found that stand in a goal's way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NearestMiss {
    /// `not a` for a missing fact or a false condition, and `a` for an atom that a rule needs to be
    /// absent. It is empty if every way to the goal is a loop.
    pub literals: Vec<String>,
    /// The same in a line.
    pub summary: Label,
    /// Whether they are missing facts that were tried, and did not give the goal.
    pub falls_short: bool,
    /// The failed instances that lead to them, and some others.
    pub justification: Justification,
}

/// An entailed fact.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fact<'a> {
    /// The fact itself.
    pub atom: &'a Goal<'a>,
    /// In words, if the request asked for sentences.
    pub sentence: Option<String>,
    /// How many facts match the goal, listed or not.
    pub total: usize,
    /// How its list is going to end, unless the budget runs out.
    pub end: End,
}

/// A model of an answer set program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// Its position in the list of models, by which a [`ModelChoice`](super::ModelChoice) picks it.
    pub number: usize,
    /// The atoms that `#show` names, or all.
    pub atoms: Vec<String>,
    /// Its cost at each priority, the highest first.
    pub costs: Vec<i64>,
    /// Whether it is known that no model costs less.
    pub is_optimal: bool,
}

/// What came of checking the claims about one goal.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// How many sets were checked.
    pub checked: usize,
    /// How many were not, as the budget ran out.
    pub unchecked: usize,
    /// Whether the result denies the goal, and that was checked.
    pub is_denial_checked: bool,
    /// What is wrong.
    pub faults: Vec<Fault>,
}

/// A wrong claim.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// The position of the set among the goal's explanations, unless the fault is not that of one set.
    pub explanation: Option<usize>,
    /// As in "does not entail the goal".
    pub problem: String,
}
