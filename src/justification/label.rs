//! What a node of a justification says, and what part it plays.

/// What a node claims.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// An atom that follows from its children.
    #[default]
    Derived,
    /// A fact or an axiom.
    Stated,
    /// An atom that does not hold. Its children, if it has any, say why.
    Absent,
    /// A comparison or an aggregate, with its values.
    Condition,
    /// What adds one tuple to an aggregate.
    Contributor,
    /// A rule instance that does not apply.
    Attempt,
    /// A part of such an instance that does hold.
    Met,
    /// A missing fact or a false condition.
    Unmet,
    /// Says what was left out.
    Remark,
}

/// What a node means for its parent, where its role does not say all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It adds a tuple to an aggregate.
    Contributes,
    /// It is a fact that would have to be added.
    Missing,
    /// It holds, and a rule needs it to be absent.
    InTheWay,
    /// It holds, though the instance that it is part of does not apply.
    Holds,
    /// It is taken to be false, to break a loop through negation.
    Assumed,
    /// Its reasons were not looked into.
    Cut,
    /// It is false because no rule has it as its head.
    NoRule,
}

/// How much of a justification is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// What `#show` names; without any `#show`, the facts.
    Short,
    /// Every atom and condition.
    #[default]
    Mid,
    /// Also each rule's text, each fact's place and all contributors of an aggregate.
    Long,
}

/// One thing in both its spellings, such as `bird(tweety)` and "tweety is a bird".
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    /// As the input's language writes it.
    pub text: String,
    /// In words. It is empty if nobody asked for sentences.
    pub sentence: String,
}

impl Label {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), sentence: String::new() }
    }

    /// Builds a label by calling `write` on an empty label.
    pub(crate) fn written<E>(write: impl FnOnce(&mut Self) -> Result<(), E>) -> Result<Self, E> {
        let mut label = Self::default();
        write(&mut label).map(|()| label)
    }

    /// The sentence if `human` is set and there is one; else the text.
    pub fn get(&self, human: bool) -> &str {
        if human && !self.sentence.is_empty() { &self.sentence } else { &self.text }
    }
}
