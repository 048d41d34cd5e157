//! Results as text, JSON Lines, tables, pictures and pages.

pub(crate) mod bench;
mod caveats;
mod dot;
pub(crate) mod gcnf;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod json_proofs;
mod layout;
pub(crate) mod markdown;
mod narrator;
pub(crate) mod native;
mod picture;
pub(crate) mod programs;
pub(crate) mod prose;
mod report;
pub(crate) mod sets;
mod style;
mod svg;
pub(crate) mod table;
pub(crate) mod text;
mod tree;

use std::io;

pub(crate) use caveats::Caveats;
pub(crate) use narrator::Narrator;
pub(crate) use report::{Cited, Finding, Medium, Report};
pub(crate) use style::Palette;

use crate::budget::Stop;
use crate::error::Error;
use crate::graph::Cone;
use crate::kb::{Statement, StatementId};
use crate::text::printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetKind {
    Explanation,
    Repair,
}

impl SetKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Explanation => "explanation",
            Self::Repair => "repair",
        }
    }
}

/// What is known of a goal before any search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heading<'a> {
    /// As it can be typed again.
    pub goal: &'a str,
    /// As people read it.
    pub label: &'a str,
    pub entailed: bool,
    pub caveats: Caveats<'a>,
}

impl Heading<'_> {
    /// The whole model of an answer set program, in place of a goal.
    pub const MODEL: Self =
        Self { goal: "the model", label: "the model", entailed: true, caveats: Caveats::NONE };
}

/// How a list ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub count: usize,
    pub stopped: Option<Stop>,
    /// Whether the list has as many items as the user asked for.
    pub at_limit: bool,
}

/// Writes one goal's list of sets as they arrive. Each call appends to `out`.
pub(crate) trait SetView {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()>;
    fn set(&mut self, out: &mut Vec<u8>, cone: &Cone, set: &[StatementId]) -> Result<(), Error>;
    fn end(&mut self, out: &mut Vec<u8>, ending: Ending) -> io::Result<()>;

    /// Why work of its own on some set ended early.
    fn stopped(&self) -> Option<Stop> {
        None
    }
}

fn place(statement: &Statement) -> String {
    format!("{}:{}", printable(statement.file()), statement.line())
}

/// What a derivation calls a statement: its label, or else its place.
fn name(statement: &Statement) -> String {
    statement.label().map_or_else(|| place(statement), |label| format!("[{}]", printable(label)))
}

/// Text for XML or HTML, also inside an attribute's quotes.
fn xml_text(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A spreadsheet takes a cell that starts with one of these for a formula.
fn spreadsheet_text(text: &str) -> String {
    format!(
        "{}{}",
        if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" },
        printable(text)
    )
}
