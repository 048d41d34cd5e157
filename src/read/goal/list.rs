//! Files with a goal a line.

use std::borrow::Cow;

use crate::error::Diagnostic;
use crate::read::shared::Source;
use crate::read::shared::foreign::refuse_text;
use crate::read::table::split::{Quoting, Splitter, stated_separator};

/// The goals of a goal list, each a slice of its text.
pub(crate) fn goal_lines(source: &Source) -> impl Iterator<Item = &str> {
    let lines = source.text.lines().map(str::trim).filter(|line| !line.starts_with(['#', '%']));
    let goals = lines.filter_map(|line| line.split('\t').next());
    goals.map(without_other_cells).filter(|goal| !goal.is_empty())
}

/// A spreadsheet ends a row with a separator for each empty cell, and a key has counts there.
fn without_other_cells(row: &str) -> &str {
    let goal = row.trim_end_matches(|c: char| c == ',' || c == ';' || c.is_ascii_digit());
    let has_counts = goal.ends_with(')') && row[goal.len()..].starts_with([',', ';']);
    if has_counts { goal } else { row.trim_end_matches([',', ';']) }
}

/// Reads a goal list, without the quotes that a spreadsheet puts around a cell. Lines keep their
/// numbers.
pub(crate) fn goal_list(source: Source) -> Result<Source, Diagnostic> {
    refuse_text(&source)?;
    let (top, rest) = stated_separator(&source.text).map_or(("", &*source.text), |it| ("\n", it.1));
    let mut text = top.to_owned();
    for line in rest.lines() {
        text.extend([quoted_goal(line.trim()).as_deref().unwrap_or(line), "\n"]);
    }
    Ok(Source { text, ..source })
}

/// The first cell of a row, if it is a goal in quotes. `"it rains"` is itself a goal, of one name.
fn quoted_goal(row: &str) -> Option<Cow<'_, str>> {
    let is_goal = |cell: &str| {
        let keywords = ["SubClassOf", "EquivalentTo", "DisjointWith", "SubPropertyOf", "Type"];
        cell.contains(['(', ',', '"'])
            || cell.starts_with(['#', '%'])
            || cell.split([' ', ':']).skip(1).any(|word| keywords.contains(&word))
    };
    b"\t,;".iter().filter(|_| row.starts_with('"')).find_map(|&separator| {
        let (mut splitter, mut cells) = (Splitter::new(row, separator, Quoting::Exact), Vec::new());
        splitter.read(&mut cells, 1);
        cells.pop().filter(|cell| splitter.flaw.is_none() && (cell.is_empty() || is_goal(cell)))
    })
}
