//! The one writer of JSON. It takes serde types, and can leave an object open for a list that is
//! still growing.

use std::io::{self, Write};

use serde::Serialize;

use crate::text::is_unprintable;

/// All users' text goes through here, so that JSON is as safe to show in a terminal as text is.
pub(in crate::render) fn write(out: &mut Vec<u8>, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Printable))?)
}

/// JSON requires escapes only below U+0020. This adds them for the other unprintable characters.
struct Printable;

impl serde_json::ser::Formatter for Printable {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut start = 0;
        if !text.bytes().fold(true, |is_plain, byte| is_plain & (byte < 0x7f)) {
            for (at, found) in text.char_indices().filter(|(_, c)| is_unprintable(*c)) {
                write!(out, "{}\\u{:04x}", &text[start..at], found as u32)?;
                start = at + found.len_utf8();
            }
        }
        out.write_all(&text.as_bytes()[start..])
    }
}

/// JSON that is written piece by piece.
#[derive(Default)]
pub(super) struct Stream {
    /// What is not yet passed on.
    pub bytes: Vec<u8>,
    needs_comma: bool,
}

impl Stream {
    /// Adds an item to the open list.
    pub fn item(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.bytes.extend(std::mem::replace(&mut self.needs_comma, true).then_some(b','));
        write(&mut self.bytes, value)
    }

    /// Starts an object with the fields of `head`, a struct that has at least one.
    pub fn open(&mut self, head: &impl Serialize) -> io::Result<()> {
        self.item(head).map(|()| _ = self.bytes.pop())
    }

    /// Starts the next field of the open object. Its value is the next item.
    pub fn open_field(&mut self, name: &str) {
        [",\"", name, "\":"]
            .iter()
            .for_each(|piece| self.bytes.extend_from_slice(piece.as_bytes()));
        self.needs_comma = false;
    }

    pub fn open_list(&mut self, name: &str) {
        self.open_field(name);
        self.bytes.push(b'[');
    }

    pub fn close_list(&mut self) {
        self.bytes.push(b']');
        self.needs_comma = true;
    }

    /// Adds a list whose items were written to a stream of their own.
    pub fn add_list(&mut self, name: &str, items: Self) {
        self.open_list(name);
        self.bytes.extend(items.bytes);
        self.close_list();
    }

    pub fn close(&mut self) {
        self.bytes.push(b'}');
    }

    /// Ends the open object with the fields of `tail`, a struct that has at least one.
    pub fn close_with(&mut self, tail: &impl Serialize) -> io::Result<()> {
        let brace = self.bytes.len();
        write(&mut self.bytes, tail).map(|()| self.bytes[brace] = b',')
    }

    /// Ends a line, and moves all that is written to `out`.
    pub fn end_line(&mut self, out: &mut Vec<u8>) {
        self.bytes.push(b'\n');
        self.needs_comma = false;
        out.append(&mut self.bytes);
    }
}
