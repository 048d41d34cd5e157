//! Splits text into rows and cells, by the quoting of a spreadsheet or of an engine.

use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoting {
    /// Every character but the separator is part of a cell.
    None,
    /// A separator between square brackets is part of a cell too.
    Brackets,
    /// A cell may stand in double quotes, and a quote inside them is written twice.
    Exact,
    /// The same, and the spaces around a cell or its quotes are dropped.
    Spaced,
    /// No quotes, and the spaces around a cell are dropped.
    Trimmed,
}

pub(crate) type Row<'a> = Vec<Cow<'a, str>>;

#[derive(Clone)]
pub(crate) struct Splitter<'a> {
    /// Starts at the next row.
    pub rest: &'a str,
    /// An ASCII character.
    separator: u8,
    quoting: Quoting,
    /// The start of the first cell whose quotes or brackets were ill formed. Such a cell is read
    /// as far as it goes, and it is for the caller to refuse it.
    pub flaw: Option<&'a str>,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str, separator: u8, quoting: Quoting) -> Self {
        Self { rest: text, separator, quoting, flaw: None }
    }

    /// Reads the next row, if there is one. An empty line is a row of one empty cell. After `most`
    /// cells, the rest of the line is passed over unseen.
    pub fn read(&mut self, row: &mut Row<'a>, most: usize) -> bool {
        row.clear();
        if self.rest.is_empty() {
            return false;
        }
        while row.len() < most {
            row.push(self.cell());
            let end = self.rest.bytes().next();
            self.rest = self.rest.get(1..).unwrap_or(self.rest);
            if end != Some(self.separator) {
                return true;
            }
        }
        let line_end = self.rest.find('\n').map_or(self.rest.len(), |at| at + 1);
        self.rest = &self.rest[line_end..];
        true
    }

    /// Moves to the separator or the line end after the next cell.
    fn cell(&mut self) -> Cow<'a, str> {
        match self.quoting {
            Quoting::Exact | Quoting::Spaced if self.rest.starts_with('"') => self.quoted(),
            Quoting::None | Quoting::Exact => self.plain().into(),
            Quoting::Trimmed => self.plain().trim().into(),
            Quoting::Brackets => self.bracketed().into(),
            Quoting::Spaced => self.spaced(),
        }
    }

    fn plain(&mut self) -> &'a str {
        let end = self.rest.bytes().position(|byte| byte == self.separator || byte == b'\n');
        let cell;
        (cell, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        cell
    }

    /// After a space, a quote that does not enclose the whole cell is plain text: `a, "b" c`.
    fn spaced(&mut self) -> Cow<'a, str> {
        let start = self.rest;
        let plain = self.plain();
        let trimmed = plain.trim_start();
        if trimmed.starts_with('"') {
            let rest = &start[plain.len() - trimmed.len()..];
            let mut ahead = Self { rest, flaw: None, ..*self };
            if let (cell, None) = (ahead.quoted(), ahead.flaw) {
                self.rest = ahead.rest;
                return cell;
            }
        }
        trimmed.trim_end().into()
    }

    fn quoted(&mut self) -> Cow<'a, str> {
        let (start, mut cell) = (self.rest, Cow::Borrowed(""));
        self.rest = &start[1..];
        loop {
            let Some((inside, after)) = self.rest.split_once('"') else {
                self.flaw.get_or_insert(start);
                cell += self.rest;
                self.rest = &self.rest[self.rest.len()..];
                return cell;
            };
            cell += inside;
            self.rest = after;
            let Some(after) = after.strip_prefix('"') else { break };
            cell += "\"";
            self.rest = after;
        }
        let trailing = self.plain();
        if !(if self.quoting == Quoting::Spaced { trailing.trim() } else { trailing }).is_empty() {
            self.flaw.get_or_insert(start);
            cell += trailing;
        }
        cell
    }

    fn bracketed(&mut self) -> &'a str {
        let (start, mut depth) = (self.rest, 0isize);
        let end = start.bytes().position(|byte| {
            depth += isize::from(byte == b'[') - isize::from(byte == b']');
            if depth < 0 {
                self.flaw.get_or_insert(start);
            }
            byte == b'\n' || byte == self.separator && depth <= 0
        });
        if depth != 0 {
            self.flaw.get_or_insert(start);
        }
        let cell;
        (cell, self.rest) = start.split_at(end.unwrap_or(start.len()));
        cell
    }
}

pub(crate) fn is_blank(row: &Row) -> bool {
    row.iter().all(|cell| cell.trim().is_empty())
}

/// The separator that a spreadsheet names in a first line such as `sep=;`, and the text below it.
pub(crate) fn stated_separator(text: &str) -> Option<(u8, &str)> {
    match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\n', ..] => Some((*separator, &text[6..])),
        _ => None,
    }
}

/// The quoting of a table that a person or a spreadsheet saved. Between tabs a quote is often
/// plain text, so there quoting counts only if all of it is well formed.
pub(crate) fn usual_quoting(text: &str, separator: u8) -> Quoting {
    quoting_while(text, separator, |_| true)
}

/// As `usual_quoting`, but looks at the rows only while `goes_on` accepts the text that is left.
pub(super) fn quoting_while(text: &str, separator: u8, goes_on: impl Fn(&str) -> bool) -> Quoting {
    if separator != b'\t' || !text.contains('"') {
        return Quoting::Spaced;
    }
    let (mut splitter, mut row) = (Splitter::new(text, separator, Quoting::Spaced), Row::new());
    while splitter.flaw.is_none() && goes_on(splitter.rest) && splitter.read(&mut row, usize::MAX) {
    }
    if splitter.flaw.is_none() { Quoting::Spaced } else { Quoting::Trimmed }
}
