//! CSV, TSV and `.facts` tables. Every row is a fact.
//!
//! A table that is given as an input or by `#input` is read as people and spreadsheets
//! save it. One that a Soufflé or Nemo program reads is an [`Import`], and gets no such help.

mod ahead;
mod cells;
mod decimals;
mod header;
mod import;
mod rows;
pub(crate) mod split;

use std::borrow::Cow;

use crate::error::Diagnostic;
use crate::kb::{Constant, Kind, KnowledgeBase, Origin, Predicate, Strings, TableFile};
use crate::read::shared::foreign::refuse_xml;
use crate::read::shared::{Source, Syntax};
use crate::text::counted;
use ahead::{ROWS_PER_BATCH, read_ahead};
use cells::Cells;
pub(super) use import::{Engine, Import, Misfit};

use rows::{Rows, check_width};

/// Which rows are facts.
pub(super) enum Layout<'a> {
    EveryRow,
    /// The rows below the header, which may stand below a title.
    AfterFirstRow,
    /// The rows below the one that has these names, and the cells under them.
    Columns(&'a [Cow<'a, str>]),
}

/// How to read a table whose columns have no types.
pub(super) struct Table<'a> {
    pub source: &'a Source,
    /// The predicate of its rows.
    pub name: Constant<'a>,
    /// One of those that are tables.
    pub syntax: Syntax,
    pub layout: Layout<'a>,
    /// How the user would say that the table has a header.
    pub header_hint: Option<&'static str>,
}

/// Some rows on their way to be facts.
#[derive(Default)]
struct Batch {
    origins: Vec<Origin>,
    /// The constant of each cell, row after row.
    texts: Strings,
    kinds: Vec<Kind>,
    /// The cells that were read as numbers, though they print otherwise.
    padded: Vec<(String, Origin)>,
}

impl Batch {
    fn clear(&mut self) {
        self.origins.clear();
        self.texts.clear();
        self.kinds.clear();
        self.padded.clear();
    }

    fn add_facts(&self, kb: &mut KnowledgeBase, predicate: Predicate, arity: usize) {
        let constants =
            self.kinds.iter().zip(0..).map(|(&kind, at)| Constant::new(kind, self.texts.get(at)));
        let values = Vec::from_iter(constants.map(|constant| kb.values.intern(&constant)));
        for (row, &origin) in self.origins.iter().enumerate() {
            kb.add_plain_fact(origin, predicate, &values[row * arity..][..arity]);
        }
        for (cell, origin) in &self.padded {
            if !kb.padded_numbers.contains_key(cell.as_str()) {
                std::sync::Arc::make_mut(&mut kb.padded_numbers)
                    .insert(cell.as_str().into(), *origin);
            }
        }
    }
}

fn require_width(rows: &Rows, width: usize, first_line: u32) -> Result<(), Diagnostic> {
    // A spreadsheet may end each row with separators.
    if rows.record.get(width..).is_some_and(|rest| rest.iter().all(|cell| cell.trim().is_empty())) {
        return Ok(());
    }
    let cells = counted(rows.record.len(), "cell");
    let message = format!("this row has {cells}, but line {first_line} has {width}");
    let hint = "every row needs the same number of cells; quote a cell that holds the separator, and remove any title";
    Err(rows.point(Diagnostic::new(message).with_hint(hint)))
}

impl Table<'_> {
    /// Adds each row as a fact.
    pub fn read(&self, kb: &mut KnowledgeBase, background: bool) -> Result<(), Diagnostic> {
        refuse_xml(self.source)?;
        let predicate = self.read_plain(kb, background)?;
        let (file, name) = (self.source.name.clone(), self.name.text.to_string());
        if predicate.is_none() && !self.source.text.trim().is_empty() {
            kb.warnings.push(Diagnostic::new(format!("{file} has no rows of data")));
        }
        kb.table_files.push(TableFile { file, name, predicate, is_in_folder: false });
        Ok(())
    }

    /// Gives the predicate of the rows, unless there are none.
    fn read_plain(
        &self,
        kb: &mut KnowledgeBase,
        background: bool,
    ) -> Result<Option<Predicate>, Diagnostic> {
        let mut rows = Rows::open(self.source, self.syntax, &mut kb.warnings)?;
        let mut origins = self.source.origins(kb, background);
        debug_assert!(self.syntax.is_table());
        let Some(picked) = self.start(&mut rows, &mut kb.warnings)? else { return Ok(None) };
        let (width, first_line) = (self.width_of(&rows), origins.of(rows.rest())?.line);
        let (predicate, first_row) = (kb.predicate(&self.name, picked.len()), rows.record.clone());
        let mut at_row = matches!(self.layout, Layout::EveryRow) || rows.advance()?;
        let filled = at_row.then_some(predicate);
        let headings = picked.iter().map(|&column| &*first_row[column]).collect();
        let (mut cells, top) = (Cells::new(&rows, &picked, headings), rows.offset);
        let mut header_warning = None;
        let fill = |batch: &mut Batch| {
            batch.clear();
            while at_row && batch.origins.len() < ROWS_PER_BATCH {
                require_width(&rows, width, first_line)?;
                let origin = origins.of(rows.rest())?;
                batch.origins.push(origin);
                for position in 0..picked.len() {
                    let constant = cells.constant(&rows, position);
                    batch.texts.push(&constant.text);
                    batch.kinds.push(constant.kind);
                }
                for position in cells.respelt.drain(..) {
                    batch.padded.push((rows.record[picked[position]].to_string(), origin));
                }
                if rows.offset == top && header::is_header(rows.upcoming()) {
                    let is_first = origin.line == first_line;
                    let hint =
                        if is_first { self.header_hint } else { Some("keep one header row") };
                    header_warning = Some(rows.point(header::read_as_fact(hint)));
                    // This explains any text that the row has above numbers.
                    cells.warning = None;
                }
                at_row = rows.advance()?;
            }
            Ok(at_row)
        };
        let read = read_ahead(fill, |batch| {
            batch.add_facts(kb, predicate, picked.len());
            Ok::<_, Diagnostic>(true)
        });
        kb.warnings.extend(header_warning);
        read?;
        kb.warnings.extend(cells.warning);
        Ok(filled)
    }

    /// The number of columns, going by the first row. Empty ones at the end do not count if they
    /// have no heading.
    fn width_of(&self, rows: &Rows) -> usize {
        let is_empty = |column: usize| {
            let mut cells = rows.upcoming().iter().filter_map(|row| row.get(column));
            cells.all(|cell| cell.trim().is_empty())
        };
        let all = rows.record.len();
        match self.layout {
            Layout::AfterFirstRow => {
                (1..all).rev().take_while(|&column| is_empty(column)).last().unwrap_or(all)
            }
            _ => all,
        }
    }

    /// Moves to the header, or to the first row if there is none, and gives the columns to read.
    fn start(
        &self,
        rows: &mut Rows,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Vec<usize>>, Diagnostic> {
        let has_row = match self.layout {
            Layout::Columns(names) => return header::find_columns(rows, names, warnings).map(Some),
            Layout::AfterFirstRow => header::skip_titles(rows, warnings)?,
            Layout::EveryRow => rows.advance()?,
        };
        let width = self.width_of(rows);
        check_width(width).map_err(|error| rows.point(error))?;
        Ok(has_row.then(|| (0..width).collect()))
    }
}
