//! CSV: one header for all goals, and in each row whether its goal's list is complete.

use std::io::{self, Write};

use super::{Ending, Heading, SetKind, SetView, spreadsheet_text};
use crate::budget::Stop;
use crate::error::Error;
use crate::graph::Cone;
use crate::kb::{KnowledgeBase, StatementId, StatementKind};
use crate::proofs::Derivation;
use crate::reasoner::Reasoner;

pub(crate) const STATEMENT: [&str; 5] = ["kind", "label", "text", "file", "line"];

pub(crate) fn row<T: AsRef<str>>(
    out: &mut impl Write,
    cells: impl IntoIterator<Item = T>,
) -> io::Result<()> {
    // Going through a buffer keeps the writer's flush from reaching `out`.
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells.into_iter().map(|cell| spreadsheet_text(cell.as_ref())))?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// The cells of `STATEMENT`.
pub(crate) fn statement(kb: &KnowledgeBase, id: StatementId) -> [String; 5] {
    let statement = kb.statement(id);
    let kind = if statement.kind() == StatementKind::Fact { "fact" } else { "rule" };
    let (label, line) = (statement.label().unwrap_or_default(), statement.line().to_string());
    [kind, label, &statement.text(), statement.file(), &line].map(str::to_owned)
}

/// A goal's rows, each between the goal with `entailed` and `complete`. A goal without any gets
/// one with `width` empty cells.
pub(crate) fn rows(
    out: &mut Vec<u8>,
    heading: Heading,
    (mut rows, width): (Vec<Vec<String>>, usize),
    stopped: Option<Stop>,
) -> io::Result<()> {
    rows.extend(rows.is_empty().then(|| vec![String::new(); width]));
    let is_complete = heading.caveats.is_complete(stopped);
    let (entailed, complete) = (heading.entailed.to_string(), is_complete.to_string());
    rows.iter().try_for_each(|cells| {
        let cells = cells.iter().map(String::as_str);
        row(out, [heading.goal, &entailed].into_iter().chain(cells).chain([complete.as_str()]))
    })
}

/// The header for `rows` with these columns in the middle.
pub(crate) fn header(out: &mut impl Write, columns: &[&str]) -> io::Result<()> {
    row(out, [&["goal", "entailed"], columns, &["complete"]].concat())
}

/// A row for each statement and each condition of each set.
pub(crate) struct Sets<'a> {
    reasoner: &'a Reasoner,
    heading: Heading<'a>,
    kind: SetKind,
    count: usize,
    rows: Vec<Vec<String>>,
}

impl<'a> Sets<'a> {
    pub fn new(reasoner: &'a Reasoner, heading: Heading<'a>, kind: SetKind) -> Self {
        Self { reasoner, heading, kind, count: 0, rows: Vec::new() }
    }
}

impl SetView for Sets<'_> {
    fn begin(&mut self, _: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    fn set(&mut self, _: &mut Vec<u8>, cone: &Cone, set: &[StatementId]) -> Result<(), Error> {
        self.count += 1;
        let kb = self.reasoner.knowledge_base();
        let mut cells: Vec<_> = set.iter().map(|id| statement(kb, *id)).collect();
        if self.kind == SetKind::Explanation
            && let Some(graph) = cone.support_graph(set)
        {
            let derivation = Derivation::new(self.reasoner, &graph)?;
            let conditions = derivation.conditions();
            cells.extend(
                conditions.map(|it| ["condition", "", &it.text, "", ""].map(str::to_owned)),
            );
        }
        cells.extend(cells.is_empty().then(Default::default));
        let number = [self.count.to_string()];
        self.rows.extend(cells.iter().map(|cells| [&number[..], cells].concat()));
        Ok(())
    }

    fn end(&mut self, out: &mut Vec<u8>, ending: Ending) -> io::Result<()> {
        let table = (std::mem::take(&mut self.rows), 1 + STATEMENT.len());
        rows(out, self.heading, table, ending.stopped)
    }
}
