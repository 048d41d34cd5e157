//! The formats, and which requests have each.

use crate::Diagnostic;
use crate::api::Request;

/// The form in which a [`Writer`](super::Writer) gives an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Lists and trees for a terminal.
    #[default]
    Text,
    /// JSON Lines.
    Jsonl,
    /// Markdown.
    Markdown,
    /// A graph for Graphviz.
    Dot,
    /// A picture of one goal.
    Svg,
    /// One page that needs no other file.
    Html,
    /// A table.
    Csv,
    /// SARIF 2.1.0, for the code scanning of a host such as GitHub.
    Sarif,
    /// An ontology in functional syntax.
    Ofn,
}

impl Format {
    /// The formats that the answer to a request has.
    pub fn of(request: &Request) -> &'static [Self] {
        use Format::*;
        match request {
            Request::Explain(_) => &[Text, Jsonl, Markdown, Dot, Svg, Html, Csv, Ofn],
            Request::Audit(_) => &[Text, Jsonl, Markdown, Html, Sarif],
            Request::Diff(_) => &[Text, Jsonl, Markdown, Html],
            // Without trees there is nothing to draw.
            Request::Solve(solve) if solve.without_trees => &[Text, Jsonl, Markdown, Html],
            Request::Prove(_) | Request::WhyNot(_) | Request::Solve(_) => {
                &[Text, Jsonl, Markdown, Dot, Svg, Html]
            }
            Request::Repair(_) => &[Text, Jsonl, Markdown, Csv],
            Request::Count(_) | Request::Impact(_) | Request::Relevant(_) | Request::Query(_) => {
                &[Text, Jsonl, Csv]
            }
            Request::Verify(_) | Request::Models(_) => &[Text, Jsonl],
            Request::Translate(_) | Request::Export(_) => &[Text],
        }
    }

    /// As in `jsonl`.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Checks that this is one of the formats that `what` has.
    ///
    /// # Errors
    /// If it is not.
    pub fn require(self, what: &str, formats: &[Self]) -> Result<(), Diagnostic> {
        if formats.contains(&self) {
            return Ok(());
        }
        let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
        let error = Diagnostic::new(format!("{what} has no {} format", self.name()));
        Err(error.with_hint(format!("its formats are: {}", names.join(", "))))
    }
}
