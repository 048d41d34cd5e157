//! The rows of one of our own tables, however it was saved.

use super::split::{Quoting, Row, Splitter, is_blank, quoting_while, stated_separator};
use crate::error::Diagnostic;
use crate::read::shared::limits::{MAX_ARITY, MAX_ROW_BYTES};
use crate::read::shared::{Source, Syntax};
use crate::text::with_commas;

/// How many rows to look at for the separator, and for a header below a title.
pub(super) const SAMPLE_ROWS: usize = 50;

/// A cursor over the rows that are not blank.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    /// The first rows.
    pub sample: Vec<Row<'a>>,
    /// How many rows have been read.
    count: usize,
    pub source: &'a Source,
    splitter: Splitter<'a>,
    pub record: Row<'a>,
    /// Where in the source `record` starts.
    pub offset: usize,
}

impl<'a> Rows<'a> {
    pub fn open(
        source: &'a Source,
        syntax: Syntax,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        check_row_lengths(source)?;
        let (separator, text) = stated_separator(&source.text).unwrap_or_else(|| match syntax {
            Syntax::Facts => (b'\t', &source.text),
            _ => (guess_separator(source, syntax, warnings), &source.text),
        });
        let quoting = match syntax {
            Syntax::Facts => Quoting::None,
            _ => quoting_while(text, separator, |rest| source.check_budget(rest).is_ok()),
        };
        let sample = sample(text, separator, quoting);
        let splitter = Splitter::new(text, separator, quoting);
        Ok(Self { sample, source, splitter, record: Row::new(), offset: 0, count: 0 })
    }

    /// The current row and those below it, as far as the sample goes.
    pub fn upcoming(&self) -> &[Row<'a>] {
        self.sample.get(self.count.saturating_sub(1)..).unwrap_or_default()
    }

    pub fn usual_width(&self) -> usize {
        usual_width(&self.sample).0
    }

    pub fn advance(&mut self) -> Result<bool, Diagnostic> {
        loop {
            self.offset = self.source.text.len() - self.splitter.rest.len();
            self.source.check_budget(self.rest())?;
            let found = self.splitter.read(&mut self.record, usize::MAX);
            if let Some(cell) = self.splitter.flaw {
                return Err(unclosed_quote(self.source, cell));
            }
            if !found || !is_blank(&self.record) {
                self.count += 1;
                return Ok(found);
            }
        }
    }

    /// The text from the current row on.
    pub fn rest(&self) -> &'a str {
        &self.source.text[self.offset..]
    }

    pub fn point(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.source.point(self.rest(), diagnostic)
    }
}

pub(super) fn unclosed_quote(source: &Source, cell: &str) -> Diagnostic {
    let hint = "close it, and write a quote inside it twice";
    source.fault(&cell[..1], "this quoted cell does not end with a quote", hint)
}

pub(super) fn check_row_lengths(source: &Source) -> Result<(), Diagnostic> {
    let long = source.lines_within_budget().find(|line| line.len() > MAX_ROW_BYTES);
    let message = format!("this row is longer than {} MiB", MAX_ROW_BYTES >> 20);
    long.map_or(Ok(()), |row| Err(source.fault(row, message, "a table has one row a line")))
}

/// The first rows that are not blank.
pub(super) fn sample(text: &str, separator: u8, quoting: Quoting) -> Vec<Row<'_>> {
    // A stray quote can make one row of the whole text.
    let end =
        (0..=text.len().min(MAX_ROW_BYTES)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let mut splitter = Splitter::new(&text[..end], separator, quoting);
    let rows = std::iter::from_fn(|| {
        let mut row = Row::new();
        splitter.read(&mut row, usize::MAX).then_some(row)
    });
    rows.filter(|row| !is_blank(row)).take(SAMPLE_ROWS).collect()
}

/// The width of most rows, the greater if there is a tie, and how many have it.
pub(super) fn usual_width(rows: &[Row]) -> (usize, usize) {
    let count = |width| rows.iter().filter(|row| row.len() == width).count();
    let most = rows.iter().map(|row| (count(row.len()), row.len())).max();
    most.map_or((0, 0), |(count, width)| (width, count))
}

/// The separator that gives most rows one width above one. The extension's own wins a tie.
fn guess_separator(source: &Source, syntax: Syntax, warnings: &mut Vec<Diagnostic>) -> u8 {
    let fit = |separator| {
        let mut rows = sample(&source.text, separator, Quoting::Spaced);
        let all = rows.len();
        rows.retain(|row| row.len() > 1);
        Some(usual_width(&rows).1).filter(|most| 2 * most >= all).unwrap_or(0)
    };
    let own = if syntax == Syntax::Csv { b',' } else { b'\t' };
    let fits = [own, b'\t', b';', b','].map(|separator| (separator, fit(separator)));
    let (separator, best) = fits.into_iter().rev().max_by_key(|(_, fit)| *fit).unwrap_or(fits[0]);
    let rival = fits.iter().find(|(other, fit)| *other != separator && *fit == best && best > 0);
    let mark = char::from(separator);
    let message = match rival.map(|(other, _)| char::from(*other)) {
        Some(other) if matches!(mark, ',' | ';') => {
            format!("cells were split at `{mark}`, though `{other}` would fit too")
        }
        _ if separator != own && syntax == Syntax::Tsv => {
            format!("the rows have no tabs, so cells were split at `{mark}`")
        }
        _ => return separator,
    };
    let hint = "to name the separator, make the first line `sep=` and that character";
    warnings.push(Diagnostic::new(message).at_line(&source.name, 1).with_hint(hint));
    separator
}

pub(super) fn check_width(width: usize) -> Result<(), Diagnostic> {
    if width <= MAX_ARITY {
        return Ok(());
    }
    Err(Diagnostic::new(format!("this row has more than {} cells", with_commas(MAX_ARITY)))
        .with_hint("pick the ones that rules use, with `#input ... columns(...)`"))
}
