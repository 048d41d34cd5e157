//! Decides whether a cell such as `2.50` is a number. As a price it is 2.5, but as a version it is
//! not, so the rest of its column and its heading decide.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::header::words;
use super::rows::Rows;
use crate::kb::Constant;

/// Headings of columns whose cells name something, however much they look like numbers.
const NAMING: [&str; 10] = [
    "build", "chapter", "clause", "code", "id", "release", "revision", "section", "ver", "version",
];
/// Headings of columns whose cells are amounts, however they are spelt.
const MEASURING: [&str; 10] =
    ["amount", "balance", "cost", "fee", "price", "rate", "salary", "score", "total", "weight"];

/// What a column makes of its decimals that end in spare zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Number,
    /// A number, but the column has decimals of several lengths, as one of versions would.
    DoubtfulNumber,
    Text,
    /// Text, since as numbers two cells would be one, or 1.10 would come before 1.9.
    Version,
}

pub(super) fn heads_names(heading: &str) -> bool {
    words(heading).last().is_some_and(|word| NAMING.contains(&word.trim_end_matches('s')))
}

/// The reading that a heading settles, whatever stands below it.
pub(super) fn by_heading(heading: &str) -> Option<Reading> {
    if heads_names(heading) {
        return Some(Reading::Text);
    }
    words(heading).any(|word| MEASURING.contains(&&*word)).then_some(Reading::Number)
}

/// How many digits a plain number has after its point. A zero or a plus before it marks a code.
fn places(cell: &str) -> Option<usize> {
    let unsigned = cell.strip_prefix('-').unwrap_or(cell);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let is_plain =
        is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'));
    is_plain.then_some(if whole.len() == unsigned.len() { 0 } else { fraction.len() })
}

/// Whether a number, which does not print as this cell, differs from it in zeros at the end alone.
pub(super) fn is_padded(cell: &str) -> bool {
    places(cell).is_some_and(|places| places > 1)
}

#[derive(Clone, Default)]
struct Tally {
    numbers: usize,
    others: usize,
    /// Whether some cell is digits and points, and still no plain number: `1.2.3` or `01.5`.
    has_code: bool,
    places: Option<usize>,
    is_uneven: bool,
}

impl Tally {
    fn add(&mut self, cell: &str) {
        match places(cell) {
            Some(places) => {
                self.numbers += 1;
                self.is_uneven |= places > 0 && *self.places.get_or_insert(places) != places;
            }
            None if cell.is_empty() => {}
            None => {
                self.others += 1;
                self.has_code |=
                    !cell.starts_with('.') && cell.bytes().all(|b| b.is_ascii_digit() || b == b'.');
            }
        }
    }
}

/// Visits the picked cells of each row. A row that cannot be read ends the visit, and the reader
/// reports it when it gets there.
fn each_cell(rows: &Rows, picked: &[usize], mut visit: impl FnMut(usize, &str)) {
    let mut rows = rows.clone();
    loop {
        for (position, &column) in picked.iter().enumerate() {
            rows.record.get(column).inspect(|cell| visit(position, cell));
        }
        if !rows.advance().unwrap_or(false) {
            return;
        }
    }
}

/// The reading of each picked column, from the current row to the end of the table.
pub(super) fn survey(rows: &Rows, picked: &[usize]) -> Vec<Reading> {
    let mut tallies = vec![Tally::default(); picked.len()];
    each_cell(rows, picked, |position, cell| tallies[position].add(cell));
    let reading = |tally: &Tally| {
        // A header that is read as a row, or some cells such as `n/a`, do not make a column text.
        let is_numeric = !tally.has_code && tally.others <= tally.numbers;
        match tally.is_uneven {
            _ if !is_numeric => Reading::Text,
            true => Reading::DoubtfulNumber,
            false => Reading::Number,
        }
    };
    let mut readings: Vec<_> = tallies.iter().map(reading).collect();
    if readings.contains(&Reading::DoubtfulNumber) {
        find_versions(rows, picked, &mut readings);
    }
    readings
}

fn find_versions(rows: &Rows, picked: &[usize], readings: &mut [Reading]) {
    // For each column, each decimal as it prints, with the number of places that it was written with.
    let mut seen = vec![FxHashMap::<String, usize>::default(); picked.len()];
    each_cell(rows, picked, |position, cell| {
        if readings[position] == Reading::DoubtfulNumber
            && let (Some(places @ 1..), Some(number)) = (places(cell), Constant::number(cell))
        {
            match seen[position].entry(number.text.into_owned()) {
                Entry::Occupied(known) if *known.get() != places => {
                    readings[position] = Reading::Version;
                }
                entry => _ = entry.or_insert(places),
            }
        }
    });
    for (reading, seen) in readings.iter_mut().zip(&seen) {
        let has_tenth = |whole| seen.get(&format!("{whole}.1")) == Some(&2);
        let mut ninths = seen.iter().filter(|(_, places)| **places == 1);
        if ninths.any(|(number, _)| number.strip_suffix(".9").is_some_and(has_tenth)) {
            *reading = Reading::Version;
        }
    }
}
