//! What an answer rests on: the parts of the input that reasoning did not use in full.

use super::Ending;
use super::text::completeness;
use crate::budget::Stop;
use crate::kb::KnowledgeBase;
use crate::text::counted;

const DEPTH_LIMIT: &str = "terms reached the depth limit";

/// Why more may follow from the input than was found. Every closing line and JSON object has them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Caveats<'a> {
    /// How many axioms are outside OWL 2 EL.
    pub left_out: usize,
    pub missing_imports: &'a [String],
    /// Whether the depth limit for terms may have changed the answer.
    pub truncated: bool,
}

impl<'a> Caveats<'a> {
    pub const NONE: Self = Self { left_out: 0, missing_imports: &[], truncated: false };

    pub fn new(kb: &'a KnowledgeBase, truncated: bool) -> Self {
        Self { left_out: kb.gaps.len(), missing_imports: &kb.missing_imports, truncated }
    }

    pub fn is_empty(self) -> bool {
        self.left_out == 0 && self.missing_imports.is_empty() && !self.truncated
    }

    /// Why a list ended early, if its own search did or the chase did.
    pub fn stopped(self, search: Option<Stop>) -> Option<Stop> {
        search.or(self.truncated.then_some(Stop::Limit))
    }

    /// Left-out axioms do not count here: a list can be complete for the EL part, and says so.
    pub fn is_complete(self, search: Option<Stop>) -> bool {
        self.stopped(search).is_none() && self.missing_imports.is_empty()
    }

    fn missing(self) -> Option<String> {
        let count = self.missing_imports.len();
        let verb = if count == 1 { "is" } else { "are" };
        (count > 0).then(|| format!("{} {verb} missing", counted(count, "import")))
    }

    /// What follows a claim that nothing more holds, such as "X is not entailed" with `by`, or
    /// "No class is unsatisfiable" with `in`.
    pub fn proviso(self, preposition: &str) -> String {
        let mut words = String::new();
        if self.left_out > 0 {
            let axioms = counted(self.left_out, "axiom");
            words += &format!(
                " {preposition} the EL part of the ontology ({axioms} left out, wholly or in part)"
            );
        }
        if self.truncated {
            words += " within the depth limit for terms";
        }
        words.extend(self.missing().map(|missing| format!(", but {missing}")));
        words
    }

    /// What follows the number of results.
    pub fn scope(self) -> &'static str {
        if self.left_out > 0 { " in the EL part of the ontology" } else { "" }
    }

    /// Each reason why results may be missing, beside the one that `given` has already.
    pub fn reasons(self, given: Option<String>) -> Option<String> {
        let is_new = |reason: &String| !given.as_ref().is_some_and(|it| it.ends_with(reason));
        let depth = self.truncated.then(|| DEPTH_LIMIT.to_owned()).filter(is_new);
        let reasons: Vec<_> = given.into_iter().chain(depth).chain(self.missing()).collect();
        (!reasons.is_empty()).then(|| reasons.join(", and "))
    }

    /// The last line of a list, as in "2 explanations; the list is complete."
    pub fn closing(self, found: &str, ending: Ending) -> String {
        let own = ending.stopped.map(|_| completeness(ending).to_owned());
        let verdict = match (ending.stopped, self.reasons(own)) {
            (_, None) => completeness(ending).to_owned(),
            (None, Some(reasons)) => format!("the list may be incomplete: {reasons}"),
            (Some(_), Some(reasons)) => reasons,
        };
        format!("{found}{}; {verdict}.", self.scope())
    }

    /// A sentence to put after a closing line that counts nothing, with a space before it.
    pub fn afterword(self) -> String {
        match self.is_empty() {
            true => String::new(),
            false => format!(" This holds{}.", self.proviso("in")),
        }
    }
}
