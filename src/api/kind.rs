//! What the API and a format tell each other before the first list.

use super::{Limit, Proofs};
use crate::Over;

/// Whether a set entails its goal, or stops it by its removal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetKind {
    /// A justification, or group MUS.
    Explanation,
    /// A diagnosis, or group MCS.
    Repair,
}

impl SetKind {
    pub(crate) fn noun(self) -> &'static str {
        if self == Self::Repair { "repair" } else { "explanation" }
    }
}

/// What the lists of one request hold. A format has to know that before the first of them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Sets {
        kind: SetKind,
        over: Over,
        has_conditions: bool,
    },
    /// The sets of a program without a model. With `None`, they are only counted.
    Conflicts(Option<SetKind>),
    Count,
    Impact(Over),
    Relevant {
        over: Over,
        exact: bool,
    },
    Proofs(Proofs),
    WhyNot(Limit),
    Graphs,
    /// `model` is the number of the model that they explain.
    Trees {
        every: bool,
        model: usize,
    },
    Facts {
        has_sentences: bool,
    },
    /// Whether one model was picked, in place of a list.
    Models {
        is_picked: bool,
    },
    Answers,
    Checks,
    Text,
}

/// What a format needs beyond what the request asks for, or can do without.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// A page can switch to sentences, whatever it starts with.
    pub sentences: bool,
    /// A picture draws the results over the goal's cone.
    pub backdrop: bool,
    /// A node that has a sentence needs no text.
    pub only_sentences: bool,
    /// A nearest miss needs no explanation graphs after it.
    pub only_nearest_miss: bool,
}
