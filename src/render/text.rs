//! The text view.

use std::io::{self, Write};

use super::report::{Cited, citations};
use super::style::{Painted, Palette};
use super::{Caveats, Ending, Heading, name, place};
use crate::budget::Stop;
use crate::kb::{KnowledgeBase, StatementId, StatementKind};
use crate::minimal_sets::{Count, Relevance};
use crate::text::{counted, printable, with_commas};

/// Whether the goal is entailed, as a sentence.
pub(crate) fn verdict(heading: Heading) -> String {
    match heading.entailed {
        true if heading.goal == Heading::MODEL.goal => {
            "Each atom of the model has a support.".into()
        }
        true => format!("{} is entailed.", heading.label),
        false => format!("{} is not entailed{}.", heading.label, heading.caveats.proviso("by")),
    }
}

pub(crate) fn heading(out: &mut Vec<u8>, heading: Heading, palette: &Palette) -> io::Result<()> {
    writeln!(out, "{}", Painted(palette.strong, printable(&verdict(heading))))
}

/// Whether a list is complete, and if not, why.
pub(crate) fn completeness(ending: Ending) -> &'static str {
    match ending.stopped {
        None => "the list is complete",
        Some(Stop::Limit) if ending.at_limit => {
            "the list was cut at the limit (use --limit all for the rest)"
        }
        Some(Stop::Limit) => "the list may be incomplete: terms reached the depth limit",
        Some(Stop::Timeout) => "the list may be incomplete: the time ran out",
        Some(Stop::Memory) => "the list may be incomplete: the memory budget ran out",
        Some(Stop::Interrupt | Stop::Unsupported) => "the list may be incomplete: interrupted",
    }
}

fn closing(
    out: &mut Vec<u8>,
    found: &str,
    (caveats, stopped): (Caveats, Option<Stop>),
    palette: &Palette,
) -> io::Result<()> {
    let style = if caveats.is_complete(stopped) { palette.good } else { palette.bad };
    let ending = Ending { count: 0, stopped, at_limit: false };
    writeln!(out, "\n{}", Painted(style, caveats.closing(found, ending)))
}

/// "2 rules and 1 fact".
pub(super) fn tally(kb: &KnowledgeBase, set: &[StatementId]) -> String {
    let facts = set.iter().filter(|id| kb.statement(**id).kind() == StatementKind::Fact).count();
    match (set.len() - facts, facts) {
        _ if set.iter().all(|id| kb.statement(*id).term().is_some()) => counted(set.len(), "axiom"),
        (0, _) => counted(facts, "fact"),
        (rules, 0) => counted(rules, "rule"),
        (rules, _) => format!("{} and {}", counted(rules, "rule"), counted(facts, "fact")),
    }
}

/// Rules come before facts.
pub(super) fn cited(kb: &KnowledgeBase, set: &[StatementId]) -> Vec<Cited> {
    let mut statements: Vec<_> = set.iter().map(|id| kb.statement(*id)).collect();
    statements.sort_by_key(|statement| statement.kind() == StatementKind::Fact);
    let cited = statements.iter().map(|statement| Cited {
        label: statement.label().map_or(String::new(), |_| name(statement)),
        text: statement.text().into_owned(),
        place: place(statement),
    });
    cited.collect()
}

pub(crate) fn count(
    out: &mut Vec<u8>,
    of: Heading,
    count: &Count,
    palette: &Palette,
) -> io::Result<()> {
    if !of.entailed {
        return heading(out, of, palette);
    }
    let (goal, number) =
        (Painted(palette.strong, printable(of.label)), with_commas(&count.explanations));
    let noun = if number == "1" { "explanation" } else { "explanations" };
    let (scope, own) = (of.caveats.scope(), count.stopped.filter(|stop| *stop != Stop::Limit));
    let truncated = of.caveats.truncated || count.stopped == Some(Stop::Limit);
    match (Caveats { truncated, ..of.caveats }).reasons(own.map(|stop| stop.to_string())) {
        None => writeln!(out, "{goal} has {number} {noun}{scope}."),
        Some(reasons) => {
            let reasons = Painted(palette.bad, reasons);
            writeln!(out, "{goal} has at least {number} {noun}{scope}: {reasons}.")
        }
    }
}

/// The statements that relevance propagation keeps.
pub(crate) fn relevant(
    out: &mut Vec<u8>,
    kb: &KnowledgeBase,
    kept: &[StatementId],
    ending: (Caveats, Option<Stop>),
    palette: &Palette,
) -> io::Result<()> {
    section(out, kb, "Kept by relevance propagation", kept, palette)?;
    let found = format!("{} may bear on the goal", counted(kept.len(), "statement"));
    closing(out, &found, ending, palette)
}

pub(crate) fn exactly_relevant(
    out: &mut Vec<u8>,
    kb: &KnowledgeBase,
    relevance: &Relevance,
    caveats: Caveats,
    palette: &Palette,
) -> io::Result<()> {
    section(out, kb, "In every explanation", &relevance.necessary, palette)?;
    section(out, kb, "In some explanations", &relevance.optional, palette)?;
    let count = relevance.necessary.len() + relevance.optional.len();
    closing(out, &counted(count, "relevant statement"), (caveats, relevance.stopped), palette)
}

fn section(
    out: &mut Vec<u8>,
    kb: &KnowledgeBase,
    title: &str,
    set: &[StatementId],
    palette: &Palette,
) -> io::Result<()> {
    if !set.is_empty() {
        writeln!(out, "\n{}: {}", Painted(palette.strong, title), tally(kb, set))?;
    }
    citations(out, &cited(kb, set), palette)
}
