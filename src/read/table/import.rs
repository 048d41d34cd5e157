//! A table that a Soufflé or Nemo program reads. Its rows and cells are those that the engine
//! itself would find: nothing is guessed, trimmed or passed over on the program's behalf.

use super::ahead::{ROWS_PER_BATCH, read_ahead};
use super::header;
use super::rows::{check_row_lengths, check_width, sample, unclosed_quote, usual_width};
use super::split::{Quoting, Row, Splitter};
use crate::error::Diagnostic;
use crate::kb::{Constant, KnowledgeBase, Value, Values};
use crate::read::shared::Source;
use crate::text::counted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Engine {
    /// Every line is a row. Cells after the last that is read are ignored, and any fault is an error.
    Souffle,
    /// An empty line is no row. A row of the wrong width, or with a cell of the wrong type, is left out.
    Nemo,
}

/// What a cell should have been, as in "a number".
pub(crate) struct Misfit(pub &'static str);

/// What a program says about a table.
pub(crate) struct Import<'a> {
    pub engine: Engine,
    pub separator: u8,
    pub has_quotes: bool,
    pub has_header: bool,
    /// How many cells the program expects in a row. Else the first row decides.
    pub width: Option<usize>,
    /// The positions of the cells that are arguments, if not all are.
    pub picked: Option<Vec<usize>>,
    /// The names that the program gives to the columns.
    pub names: &'a [String],
    /// The most rows to read.
    pub limit: usize,
}

/// A row, with the text from its start on, from its first ill-formed cell on, and after it.
#[derive(Default)]
struct Split<'s> {
    row: Row<'s>,
    at: &'s str,
    flaw: Option<&'s str>,
    rest: &'s str,
}

/// The rows that were left out for one cause: a warning about the first, and how many there are.
#[derive(Default)]
struct LeftOut(Option<(Diagnostic, usize)>);

impl LeftOut {
    fn add(&mut self, describe: impl FnOnce() -> Diagnostic) {
        self.0.get_or_insert_with(|| (describe(), 0)).1 += 1;
    }

    fn warning(self, cause: &str) -> Option<Diagnostic> {
        let (first, count) = self.0?;
        Some(first.with_hint(format!("left out {} {cause}, as Nemo does", counted(count, "row"))))
    }
}

impl Import<'_> {
    pub fn new(engine: Engine, separator: u8) -> Self {
        Self {
            engine,
            separator,
            has_quotes: engine == Engine::Nemo,
            has_header: false,
            width: None,
            picked: None,
            names: &[],
            limit: usize::MAX,
        }
    }

    /// `convert` takes an argument's position and its cell.
    pub fn read(
        &self,
        kb: &mut KnowledgeBase,
        source: &Source,
        name: &Constant,
        background: bool,
        convert: impl Fn(&mut Values, usize, &str) -> Result<Value, Misfit> + Sync,
    ) -> Result<(), Diagnostic> {
        crate::read::shared::foreign::refuse_xml(source)?;
        check_row_lengths(source)?;
        let mut origins = source.origins(kb, background);
        let (mut splitter, mut row) =
            (Splitter::new(&source.text, self.separator, self.quoting()), Row::new());
        let Some(first) = self.next_row(&mut splitter.clone(), &mut row) else { return Ok(()) };
        let width = self.width.unwrap_or(row.len());
        if self.picked.is_none() {
            check_width(width).map_err(|error| source.point(first, error))?;
        }
        let picked = self.picked.clone().unwrap_or_else(|| (0..width).collect());
        let predicate = kb.predicate(name, picked.len());
        match (self.has_header, self.engine) {
            (true, Engine::Souffle) => _ = splitter.read(&mut row, 0),
            (true, Engine::Nemo) => _ = self.next_row(&mut splitter, &mut row),
            (false, _) => {}
        }
        let (mut args, mut count) = (Vec::new(), 0);
        let (mut wrong_width, mut wrong_type) = (LeftOut::default(), LeftOut::default());
        let fill = |batch: &mut _| Ok(self.fill(batch, &mut splitter));
        read_ahead(fill, |batch: &Vec<Split>| {
            for &Split { at, ref row, flaw, rest } in batch {
                if count == self.limit {
                    return Ok(false);
                }
                let origin = origins.of(at)?;
                match (flaw, self.engine) {
                    (Some(cell), Engine::Souffle) => return Err(self.flawed(source, cell)),
                    // Nemo takes all that follows for this one cell, which nobody means.
                    (Some(cell), Engine::Nemo) if swallows_rows(cell, rest) => {
                        kb.warnings.push(unclosed_quote(source, cell));
                    }
                    _ => {}
                }
                if row.len() != width {
                    let error = || source.point(at, self.wrong_width(source, row, width));
                    match self.engine {
                        Engine::Souffle => return Err(error()),
                        Engine::Nemo => wrong_width.add(error),
                    }
                    continue;
                }
                count += 1;
                args.clear();
                let misfit = picked.iter().enumerate().find_map(|(position, &column)| {
                    let converted = convert(&mut kb.values, position, &row[column]);
                    converted.map(|value| args.push(value)).err().map(|misfit| (column, misfit))
                });
                let is_first = at.len() == first.len();
                if let Some((column, Misfit(wanted))) = misfit {
                    let message = || format!("cell {} is not {wanted}", column + 1);
                    let error =
                        || source.fault(at, message(), &self.cell_hint(&row[column], is_first));
                    match self.engine {
                        Engine::Souffle => return Err(error()),
                        Engine::Nemo => wrong_type.add(error),
                    }
                    continue;
                }
                kb.add_plain_fact(origin, predicate, &args);
                if is_first && self.starts_with_header(source) {
                    kb.warnings
                        .push(source.point(at, header::read_as_fact(Some(self.header_hint()))));
                }
            }
            Ok(true)
        })?;
        match wrong_width.0 {
            // With no row of the right width, this is not the table that the program means.
            Some((error, _)) if count == 0 => return Err(error),
            _ => kb.warnings.extend(wrong_width.warning("of the wrong width")),
        }
        kb.warnings.extend(wrong_type.warning("with a cell of the wrong type"));
        Ok(())
    }

    /// Splits the next rows into `batch`, whose buffers it uses again. Says whether more may follow.
    fn fill<'s>(&self, batch: &mut Vec<Split<'s>>, splitter: &mut Splitter<'s>) -> bool {
        for count in 0..ROWS_PER_BATCH {
            batch.resize_with(batch.len().max(count + 1), Split::default);
            let split = &mut batch[count];
            let Some(at) = self.next_row(splitter, &mut split.row) else {
                batch.truncate(count);
                return false;
            };
            (split.at, split.flaw, split.rest) = (at, splitter.flaw.take(), splitter.rest);
        }
        true
    }

    fn quoting(&self) -> Quoting {
        match (self.has_quotes, self.engine, self.separator) {
            (true, ..) => Quoting::Exact,
            // The commas of a record are no separators.
            (false, Engine::Souffle, b',') => Quoting::Brackets,
            _ => Quoting::None,
        }
    }

    /// Reads a row, and gives the text from its start on.
    fn next_row<'s>(&self, splitter: &mut Splitter<'s>, row: &mut Row<'s>) -> Option<&'s str> {
        if self.engine == Engine::Nemo {
            splitter.rest = splitter.rest.trim_start_matches('\n');
        }
        let (start, most) = (splitter.rest, self.width.filter(|_| self.engine == Engine::Souffle));
        splitter.read(row, most.unwrap_or(usize::MAX)).then_some(start)
    }

    /// The program's author says whether there is a header, so only strong signs count against it.
    fn starts_with_header(&self, source: &Source) -> bool {
        let rows = sample(&source.text, self.separator, self.quoting());
        header::is_named_header(&rows, self.names)
            || self.engine == Engine::Nemo && header::is_above_numbers(&rows)
    }

    fn header_hint(&self) -> &'static str {
        match self.engine {
            Engine::Souffle => "write `headers=true` in its `.input`",
            Engine::Nemo => "write `ignore_headers=true` in its `@import`",
        }
    }

    fn cell_hint(&self, cell: &str, is_first: bool) -> String {
        if cell.starts_with('"') && self.engine == Engine::Souffle {
            "quotes are part of a cell, unless `rfc4180=true` is set".to_owned()
        } else if cell.trim() != cell {
            "spaces are part of a cell; remove them".to_owned()
        } else if is_first && !cell.is_empty() {
            format!("if this row is a header: {}", self.header_hint())
        } else {
            "correct the cell, or the type of its column".to_owned()
        }
    }

    fn flawed(&self, source: &Source, cell: &str) -> Diagnostic {
        if self.has_quotes {
            return unclosed_quote(source, cell);
        }

        let hint = "between commas, Soufflé takes them for a record; use tabs, or `rfc4180=true`";
        source.fault(&cell[..0], "the square brackets of this cell do not match", hint)
    }

    fn wrong_width(&self, source: &Source, row: &Row, width: usize) -> Diagnostic {
        let fits = |other: &u8| {
            *other != self.separator
                && usual_width(&sample(&source.text, *other, self.quoting())).0 == width
        };
        let hint = if matches!(&row[..], [only] if only.trim().is_empty()) {
            "a blank line is a row too; remove it"
        } else if let Some(other) = b"\t;,|".iter().copied().find(fits).filter(|_| width > 1) {
            &format!("write `delimiter=\"{}\"` where the program reads it", other.escape_ascii())
        } else {
            "check the file's separator against the program's `delimiter`, and remove any title"
        };
        let cells = counted(row.len(), "cell");
        Diagnostic::new(format!("this row has {cells}, but the program reads {width}"))
            .with_hint(hint)
    }
}

/// Whether the row went on past the line of this ill-formed cell. `rest` is what follows the row.
fn swallows_rows(cell: &str, rest: &str) -> bool {
    cell[..cell.len() - rest.len()].trim_end().contains('\n')
}
