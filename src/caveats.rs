//! What an answer rests on: the parts of the input that reasoning did not use in full.

use crate::kb::KnowledgeBase;
use crate::text::counted;

/// Why more may follow from the input than was found. Every closing line and JSON object has them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Caveats<'a> {
    /// How many axioms are outside OWL 2 EL. Answers are those of the EL part.
    pub left_out: usize,
    /// The IRIs of the imports that were not found.
    pub missing_imports: &'a [String],
    /// Whether the depth limit for terms may have changed the answer.
    pub truncated: bool,
}

impl<'a> Caveats<'a> {
    pub(crate) fn new(kb: &'a KnowledgeBase, truncated: bool) -> Self {
        Self { left_out: kb.gaps.len(), missing_imports: &kb.missing_imports, truncated }
    }

    /// Whether the answer rests on the whole input.
    pub fn is_empty(self) -> bool {
        self.left_out == 0 && self.missing_imports.is_empty() && !self.truncated
    }

    pub(crate) fn missing(self) -> Option<String> {
        let count = self.missing_imports.len();
        let verb = if count == 1 { "is" } else { "are" };
        (count > 0).then(|| format!("{} {verb} missing", counted(count, "import")))
    }

    /// What follows a claim that nothing more holds, such as "X is not entailed" with `by`, or
    /// "No class is unsatisfiable" with `in`.
    pub(crate) fn proviso(self, preposition: &str) -> String {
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
    pub(crate) fn scope(self) -> &'static str {
        if self.left_out > 0 { " in the EL part of the ontology" } else { "" }
    }

    /// A sentence to put after a closing line that counts nothing, with a space before it.
    pub(crate) fn afterword(self) -> String {
        match self.is_empty() {
            true => String::new(),
            false => format!(" This holds{}.", self.proviso("in")),
        }
    }
}
