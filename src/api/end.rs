//! Why a list ended, and what a whole request came to.

use crate::caveats::Caveats;
use crate::{Diagnostic, Stop};

/// Why a list ended. Anything but `Complete` means that results may be missing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum End {
    /// Nothing that was asked for is left. For an ontology, that is said of its EL part.
    #[default]
    Complete,
    /// The list has as many results as the request allows.
    ResultLimit,
    /// The chase reached the depth limit for terms.
    DepthLimit,
    /// An import of the ontology was not found.
    MissingImports,
    /// The search gave up, since it met only repeats of the results that it had.
    Repeats,
    /// A search for reasons against a goal, which might never end, reached its bound.
    SearchLimit,
    /// The budget of the goal or of the request ran out.
    Stopped(Stop),
    /// The calls of an s(CASP) program reached their depth limit, at this place.
    CallDepth(Diagnostic),
    /// The search is over, but a choice at this place ranges over an infinite set.
    MayMissAnswers(Diagnostic),
    /// Answers that avoid a comparison by not being numbers were passed over.
    OnlyNumbers,
    /// The program needs something at this place that the search cannot do soundly.
    Unsupported(Diagnostic),
    /// The result that was to be verified has nothing to check for this goal.
    NothingToCheck,
}

/// How a list ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ending {
    /// The number of sets, proofs, graphs, facts, models or answers that it had. An item that sums
    /// up, such as a count or a nearest miss, is not one of those.
    pub count: usize,
    /// Why there are no more.
    pub end: End,
    /// Whether different proofs were chosen greedily, as there were too many to compare them all.
    pub is_greedy: bool,
    /// Whether the smallest explanation was asked for, and the budget allowed only the best so far.
    pub is_not_proved_smallest: bool,
}

/// What a request came to. Of several that apply to its goals, it is the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// Every goal was answered as asked. A list that is cut at its limit counts as that.
    #[default]
    Answered,
    /// Some goal is not entailed, or for why-not is entailed; a claim is wrong; or there is no model
    /// or no answer.
    Negative,
    /// Some goal could not be answered for a fault in the input.
    Unsupported,
    /// The time, the memory or the depth for calls ran out.
    OutOfBudget,
    /// The interrupt flag was raised.
    Interrupted,
}

impl End {
    /// Whether it is known that nothing is left.
    pub fn is_complete(&self) -> bool {
        matches!(self, Self::Complete)
    }

    /// The end of a list whose own search is complete.
    pub(crate) fn of(caveats: Caveats) -> Self {
        match caveats {
            Caveats { truncated: true, .. } => Self::DepthLimit,
            Caveats { missing_imports: [_, ..], .. } => Self::MissingImports,
            _ => Self::Complete,
        }
    }

    /// The coarser reason that JSON gives as `stopped`, in which all limits are one.
    pub fn stop(&self) -> Option<Stop> {
        use End::*;
        match self {
            Stopped(stop) => Some(*stop),
            ResultLimit | DepthLimit | Repeats | SearchLimit | CallDepth(_) => Some(Stop::Limit),
            _ => None,
        }
    }
}

/// Unless its caller knows better, the one limit of an engine is that on the depth of terms.
impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        if stop == Stop::Limit { Self::DepthLimit } else { Self::Stopped(stop) }
    }
}

impl From<Option<Stop>> for End {
    fn from(stopped: Option<Stop>) -> Self {
        stopped.map_or(Self::Complete, Self::from)
    }
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit => Self::Answered,
            Stop::Unsupported => Self::Unsupported,
            Stop::Timeout | Stop::Memory => Self::OutOfBudget,
            Stop::Interrupt => Self::Interrupted,
        }
    }
}

impl Ending {
    pub(super) fn outcome(&self, is_as_asked: bool) -> Outcome {
        let answer = if is_as_asked { Outcome::Answered } else { Outcome::Negative };
        answer.max(match self.end {
            End::Stopped(stop) => stop.into(),
            End::CallDepth(_) => Outcome::OutOfBudget,
            End::MayMissAnswers(_) if self.count == 0 => Outcome::Unsupported,
            End::Unsupported(_) => Outcome::Unsupported,
            _ => Outcome::Answered,
        })
    }
}
