//! Finds the header row of a table, and tells what its columns hold.

use std::borrow::Cow;

use super::rows::{Rows, SAMPLE_ROWS};
use super::split::Row;
use crate::advice::Advice;
use crate::error::Diagnostic;
use crate::text::{counted, nearest};

/// Words that head columns far more often than they fill them.
const HEADINGS: &str = "category child class code col column count date description dest \
    destination dst end from id key kind label name node object parent predicate relation role \
    source src start subject target to type user value weight";
/// Words that often head a column and often fill one, as in the row `alice,manager`.
const USUAL_WORDS: &str = "account address age amount author city company cost country customer \
    department email employee group item manager member owner person price product quantity score \
    status title version year";

/// The words of a cell, in lower case.
pub(super) fn words(cell: &str) -> impl Iterator<Item = String> {
    cell.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

fn folded(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_' || c == '-', "")
}

fn note_skipped(rows: &Rows, above: usize, warnings: &mut Vec<Diagnostic>) {
    if above > 0 {
        let message = format!("skipped {} above this header", counted(above, "row"));
        warnings.push(rows.point(Diagnostic::new(message)));
    }
}

/// Whether the row is narrower than the table, or fills its first cell alone.
fn is_title(row: &Row, width: usize) -> bool {
    row.len() < width || width > 1 && row.iter().skip(1).all(|cell| cell.trim().is_empty())
}

/// Moves to the first row that is no title. Says whether there is one.
pub(super) fn skip_titles(
    rows: &mut Rows,
    warnings: &mut Vec<Diagnostic>,
) -> Result<bool, Diagnostic> {
    let width = rows.usual_width();
    let titles = rows.sample.iter().position(|row| !is_title(row, width));
    // A row with a number is data, so the header is above it, however narrow.
    let titles =
        titles.filter(|&at| !rows.sample[at].iter().any(|cell| is_numeric(cell))).unwrap_or(0);
    for _ in 0..=titles {
        if !rows.advance()? {
            return Ok(false);
        }
    }
    note_skipped(rows, titles, warnings);
    Ok(true)
}

/// Whether the cell looks like a number to a person.
fn is_numeric(cell: &str) -> bool {
    cell.contains(char::is_numeric) && cell.chars().all(|c| c.is_numeric() || " .,+-eE".contains(c))
}

/// Whether nearly all the first cells of a column, from the current row on, look like numbers.
pub(super) fn holds_numbers(rows: &Rows, column: usize) -> bool {
    let cells = || rows.upcoming().iter().filter_map(|row| row.get(column).map(|it| &**it));
    // `$2.50` is an amount, but `$2` may well be a name.
    let is_amount =
        |cell: &str| cell.contains('.') && is_numeric(cell.trim_matches(['$', '€', '£', '¥', '%']));
    let is_plain =
        |cell: &&str| (is_numeric(cell) || is_amount(cell)) && cell.matches(['.', '-']).count() < 2;
    let (all, numbers) = (cells().count(), cells().filter(is_plain).count());
    numbers > 1 && all - numbers <= (all / 10).max(1)
}

pub(super) fn read_as_fact(hint: Option<&str>) -> Diagnostic {
    let warning = Diagnostic::new("this row looks like a header, but was read as a fact");
    match hint {
        Some(hint) => warning.with_hint(hint),
        None => warning.with_advice(Advice::SkipHeader),
    }
}

/// The first row and the others, unless it has a number or a cell that comes again, as data does.
fn candidate<'r, 'a>(rows: &'r [Row<'a>]) -> Option<(&'r Row<'a>, &'r [Row<'a>])> {
    let (first, below) = rows.split_first()?;
    let recurs = |cell: &str| below.iter().flatten().any(|other| other.trim() == cell.trim());
    let is_data = first.iter().any(|cell| is_numeric(cell) || !cell.is_empty() && recurs(cell));
    (!below.is_empty() && !is_data).then_some((first, below))
}

fn is_heading(cell: &str) -> bool {
    ends_in(HEADINGS, cell) || ends_in(USUAL_WORDS, cell)
}

fn ends_in(list: &str, cell: &str) -> bool {
    let last = cell.trim().rsplit([' ', '_', '-']).next().unwrap_or(cell).to_lowercase();
    let word = last.trim_end_matches(|c: char| c.is_ascii_digit());
    list.split(' ').any(|heading| heading == word)
}

/// Whether a column has at least two cells, and all of them pass the test.
fn is_all(rows: &[Row], column: usize, test: impl Fn(&str) -> bool) -> bool {
    rows.len() > 1 && rows.iter().all(|row| row.get(column).is_some_and(|cell| test(cell)))
}

/// Whether the first row has the names that a program `declares`, or usual headings alone.
pub(super) fn is_named_header(rows: &[Row], declared: &[String]) -> bool {
    candidate(rows).is_some_and(|(first, _)| {
        first.iter().map(|cell| folded(cell)).eq(declared.iter().map(|name| folded(name)))
            || first.iter().all(|cell| is_heading(cell))
    })
}

/// Whether the first row has a word above a column of numbers.
pub(super) fn is_above_numbers(rows: &[Row]) -> bool {
    candidate(rows).is_some_and(|(first, below)| {
        (0..first.len()).any(|i| !first[i].is_empty() && is_all(below, i, is_numeric))
    })
}

#[derive(PartialEq)]
enum Case {
    Lower,
    Capitalised,
    Upper,
}

fn case_of(cell: &str) -> Option<Case> {
    match cell.trim().chars().next()? {
        first if first.is_lowercase() => Some(Case::Lower),
        first if !first.is_uppercase() => None,
        _ if cell.contains(char::is_lowercase) => Some(Case::Capitalised),
        _ => Some(Case::Upper),
    }
}

/// Whether the first row is a title or names the columns, to judge by the rows below it.
pub(super) fn is_header(rows: &[Row]) -> bool {
    let Some((first, below)) = candidate(rows) else { return false };
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let stem = |cell: &str| folded(&cell.replace(|c: char| c.is_ascii_digit(), ""));
    // `tmp` above `tmp1` and `tmp2` is the first of a series.
    let lacks_digits = |i: usize| {
        let is_other = |cell: &str| has_digit(cell) && stem(cell) != folded(&first[i]);
        !has_digit(&first[i]) && is_all(below, i, is_other)
    };
    let has_other_case = |i: usize| {
        let (own, usual) = (case_of(&first[i]), below[0].get(i).and_then(|cell| case_of(cell)));
        own.is_some()
            && usual.is_some()
            && own != usual
            // `NASA` above `Boeing` is just a name.
            && !(first.len() == 1 && usual == Some(Case::Capitalised))
            && is_all(below, i, |it| case_of(it) == usual)
    };
    let columns = || 0..first.len();
    2 * first.iter().filter(|cell| ends_in(HEADINGS, cell)).count() >= first.len()
        || 2 * first.iter().filter(|cell| is_heading(cell)).count() > first.len()
        || columns().any(lacks_digits)
        || 2 * columns().filter(|&i| has_other_case(i)).count() > first.len()
        || is_title(first, first.len()) && !below.iter().any(|row| is_title(row, first.len()))
}

/// Moves to the header row, and gives the position of each name in it.
pub(super) fn find_columns(
    rows: &mut Rows,
    names: &[Cow<str>],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<usize>, Diagnostic> {
    let mut best: Option<(usize, Diagnostic)> = None;
    for above in 0..SAMPLE_ROWS {
        if !rows.advance()? {
            break;
        }
        let cells: Vec<_> = rows.record.iter().map(|cell| &**cell).collect();
        let positions = |name: &str| {
            let exact: Vec<_> = (0..cells.len()).filter(|&i| cells[i] == name).collect();
            let alike = (0..cells.len()).filter(|&i| folded(cells[i]) == folded(name));
            if exact.is_empty() { alike.collect() } else { exact }
        };
        let found: Vec<Vec<usize>> = names.iter().map(|name| positions(name)).collect();
        if let Some(missing) = found.iter().position(Vec::is_empty) {
            let name = &names[missing];
            let hint = match nearest(name, cells.iter().map(|cell| (*cell, cell))) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "`columns` takes names from the table's header row".to_owned(),
            };
            let matched = found.iter().filter(|positions| !positions.is_empty()).count();
            if best.as_ref().is_none_or(|(most, _)| matched > *most) {
                let error = Diagnostic::new(format!("no column is called `{name}`"));
                best = Some((matched, rows.point(error.with_hint(hint))));
            }
        } else if let Some(twice) = found.iter().position(|positions| positions.len() > 1) {
            let error = Diagnostic::new(format!("two columns are called `{}`", names[twice]));
            return Err(rows.point(error.with_hint("rename one of them")));
        } else {
            note_skipped(rows, above, warnings);
            return Ok(found.concat());
        }
    }
    let empty = || {
        Diagnostic::new("the table is empty, so it has no header row").at_line(&rows.source.name, 1)
    };
    Err(best.map_or_else(empty, |(_, error)| error))
}
