//! Makes constants of the cells of a table without types, and warns where that may surprise.

use super::decimals::{self, Reading};
use super::header::holds_numbers;
use super::rows::Rows;
use crate::error::Diagnostic;
use crate::kb::{Constant, Kind};

pub(super) struct Cells<'t, 'a> {
    /// At the first row that is a fact.
    top: Rows<'a>,
    /// The column of each argument.
    picked: &'t [usize],
    /// For each argument, the reading of `2.50` that its cell in the table's first row settles.
    settled: Vec<Option<Reading>>,
    /// Finding these takes a pass over the table, so it waits for a cell that needs it.
    readings: Option<Vec<Reading>>,
    /// For each argument, whether text in it would be odd.
    expects_number: Vec<bool>,
    /// The arguments of the current row that were read as numbers, though they print otherwise.
    pub respelt: Vec<usize>,
    /// One warning a table is enough to send its author to look.
    pub warning: Option<Diagnostic>,
}

impl<'t, 'a> Cells<'t, 'a> {
    pub fn new(top: &Rows<'a>, picked: &'t [usize], headings: Vec<&str>) -> Self {
        let expects = |(&column, heading): (_, &&str)| {
            holds_numbers(top, column) && !decimals::heads_names(heading)
        };
        let expects_number = picked.iter().zip(&headings).map(expects).collect();
        let settled = headings.into_iter().map(decimals::by_heading).collect();
        let top = top.clone();
        let respelt = Vec::new();
        Self { top, picked, settled, readings: None, expects_number, respelt, warning: None }
    }

    /// The argument at `position` of the current row.
    pub fn constant<'r>(&mut self, rows: &'r Rows, position: usize) -> Constant<'r> {
        let cell = &*rows.record[self.picked[position]];
        match Constant::number(cell) {
            Some(number) if number.text == cell => number,
            Some(number) if decimals::is_padded(cell) => {
                let constant = self.padded(rows, position, number);
                self.respelt.extend((constant.kind == Kind::Number).then_some(position));
                constant
            }
            _ => self.text(rows, position),
        }
    }

    fn padded<'r>(
        &mut self,
        rows: &'r Rows,
        position: usize,
        number: Constant<'r>,
    ) -> Constant<'r> {
        let survey = || decimals::survey(&self.top, self.picked);
        let settled = self.settled[position];
        match settled.unwrap_or_else(|| self.readings.get_or_insert_with(survey)[position]) {
            Reading::Number => return number,
            Reading::Text => {}
            Reading::DoubtfulNumber => {
                let hint = "give the column's decimals one length if they are amounts; to keep them as text, call the column `version` or `code` in its header";
                self.warn(rows, position, || format!("the number {}", number.text), hint);
                return number;
            }
            Reading::Version => {
                let hint = "if these are amounts, give the column's decimals one length; if not, call it `version` or `code` in its header";
                let what =
                    || "text, since its column may hold versions such as 1.1 and 1.10".to_owned();
                self.warn(rows, position, what, hint);
            }
        }
        self.text(rows, position)
    }

    fn text<'r>(&mut self, rows: &'r Rows, position: usize) -> Constant<'r> {
        let cell = &*rows.record[self.picked[position]];
        // Zeros at the start mark a code, which is meant to be text.
        if self.expects_number[position] && !cell.bytes().all(|b| b.is_ascii_digit()) {
            let hint = "a number is written as in `-2.5`: no comma, exponent or unit";
            self.warn(rows, position, || "text, though its column holds numbers".to_owned(), hint);
        }
        Constant::text(cell)
    }

    fn warn(&mut self, rows: &Rows, position: usize, what: impl Fn() -> String, hint: &str) {
        self.warning.get_or_insert_with(|| {
            let message = format!("cell {} was read as {}", self.picked[position] + 1, what());
            rows.point(Diagnostic::new(message).with_hint(hint))
        });
    }
}
