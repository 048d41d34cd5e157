//! The tokens of functional and Manchester syntax.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A keyword, a number or a name, with or without a prefix.
    Word,
    /// In angle brackets.
    Iri,
    /// In single quotes.
    Label,
    /// In double quotes.
    String,
    Sign,
    /// A quote, an angle bracket or a comment that nothing closes.
    Unclosed,
    End,
}

/// A slice of the text, with its quotes or brackets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub shape: Shape,
    pub text: &'a str,
}

impl<'a> Token<'a> {
    pub fn is_name(self) -> bool {
        matches!(self.shape, Shape::Word | Shape::Iri | Shape::Label)
    }

    /// Whether this is an IRI that lacks its `>`, and so has run on into the next IRI.
    pub fn is_runaway_iri(self) -> bool {
        self.shape == Shape::Iri && self.text[1..].contains('<')
    }

    /// A keyword without the colon that may follow it.
    pub fn keyword(self) -> &'a str {
        self.text.strip_suffix(':').unwrap_or(self.text)
    }

    /// The text without its quotes or brackets. Documents escape only quotes and backslashes;
    /// goals also have the `control` escapes that printed axioms use.
    pub fn content(self, control: bool) -> Cow<'a, str> {
        if !matches!(self.shape, Shape::Iri | Shape::Label | Shape::String) {
            return self.text.into();
        }
        let mut rest = &self.text[1..self.text.len() - 1];
        let mut content = Cow::Borrowed("");
        while let Some(at) = memchr::memchr(b'\\', rest.as_bytes()) {
            let escape = &rest[at + 1..];
            let code = || char::from_u32(u32::from_str_radix(escape.get(1..5)?, 16).ok()?);
            let (c, length) = match escape.chars().next() {
                Some(c @ ('\\' | '"' | '\'')) => (c, 1),
                Some('n') if control => ('\n', 1),
                Some('r') if control => ('\r', 1),
                Some('t') if control => ('\t', 1),
                Some('u') if control => code().map_or(('\\', 0), |c| (c, 5)),
                _ => ('\\', 0),
            };
            content += &rest[..at];
            content.to_mut().push(c);
            rest = &escape[length..];
        }
        content + rest
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Functional,
    /// Manchester syntax as goals have it, where a name may be a bare IRI with a `#`.
    Sentence,
    /// Manchester syntax as files have it, where `#` or `*` starts a comment even within a word.
    Frames,
}

/// A place in a text. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub token: Token<'a>,
    rest: &'a str,
    dialect: Dialect,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { token: Token { shape: Shape::End, text }, rest: text, dialect }.ahead()
    }

    pub fn functional(text: &'a str) -> Self {
        Self::new(text, Dialect::Functional)
    }

    pub fn manchester(text: &'a str) -> Self {
        Self::new(text, Dialect::Sentence)
    }

    pub fn manchester_file(text: &'a str) -> Self {
        Self::new(text, Dialect::Frames)
    }

    pub fn is_functional(&self) -> bool {
        self.dialect == Dialect::Functional
    }

    /// The place one token on.
    pub fn ahead(mut self) -> Self {
        self.advance();
        self
    }

    /// Returns the current token and moves to the next.
    pub fn advance(&mut self) -> Token<'a> {
        let start = blank(self.rest, self.dialect);
        let (shape, length) = self.measure(start.as_bytes());
        // What is missing at the end belongs right after the last token.
        let (text, rest) = if shape == Shape::End { self.rest } else { start }.split_at(length);
        self.rest = rest;
        std::mem::replace(&mut self.token, Token { shape, text })
    }

    /// Moves past the current token if it is `text`.
    pub fn take(&mut self, text: &str) -> bool {
        let found = self.token.text == text;
        if found {
            self.advance();
        }
        found
    }

    pub fn tokens(mut self) -> impl Iterator<Item = Token<'a>> {
        std::iter::from_fn(move || Some(self.advance()).filter(|token| token.shape != Shape::End))
    }

    fn measure(&self, bytes: &[u8]) -> (Shape, usize) {
        let manchester = !self.is_functional();
        let is_sign = |byte: u8| match byte {
            b'(' | b')' | b'=' | b'<' | b'>' | b'^' | b'"' => true,
            b',' | b'{' | b'}' | b'[' | b']' => manchester,
            _ => false,
        };
        match bytes {
            [] => (Shape::End, 0),
            [b'^', b'^', ..] | [b'<' | b'>', b'=', ..] | [b'-', b'>', ..] => (Shape::Sign, 2),
            [b'<', b' ' | b'"' | b'-' | b'+' | b'0'..=b'9', ..] if manchester => (Shape::Sign, 1),
            [b'<', ..] => match memchr::memchr2(b'>', b'\n', bytes) {
                Some(end) if bytes[end] == b'>' => (Shape::Iri, end + 1),
                _ => (Shape::Unclosed, 1),
            },
            [b'"', ..] => quoted(bytes, Shape::String),
            [b'\'', ..] => quoted(bytes, Shape::Label),
            [b'/', b'*', ..] => (Shape::Unclosed, 2),
            [first, ..] if is_sign(*first) => (Shape::Sign, 1),
            _ => {
                let end = bytes.iter().position(|&b| b.is_ascii_whitespace() || is_sign(b));
                let word = &bytes[..end.unwrap_or(bytes.len())];
                // The variable of a rule may be a bare IRI.
                let may_hold_comment = self.dialect == Dialect::Frames && word[0] != b'?';
                let comment = may_hold_comment.then(|| comment_in(word)).flatten();
                (Shape::Word, comment.unwrap_or(word.len()))
            }
        }
    }
}

fn comment_in(word: &[u8]) -> Option<usize> {
    (1..word.len()).find(|&at| matches!(word[at], b'#' | b'*') && word[at - 1] != b'\\')
}

fn quoted(bytes: &[u8], shape: Shape) -> (Shape, usize) {
    let mut at = 1;
    while let Some(step) = bytes.get(at..).and_then(|rest| memchr::memchr2(bytes[0], b'\\', rest)) {
        if bytes[at + step] == bytes[0] {
            return (shape, at + step + 1);
        }
        at += step + 2;
    }
    (Shape::Unclosed, 1)
}

/// Skips white space and comments. ELK also allows those of C. One that is never closed is left to
/// be reported, as it would hide the rest of the file.
fn blank(mut text: &str, dialect: Dialect) -> &str {
    loop {
        text = text.trim_ascii_start();
        let after_line = || text.split_once('\n').map_or(&text[text.len()..], |(_, rest)| rest);
        text = match text.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => after_line(),
            [b'*', ..] if dialect == Dialect::Frames => after_line(),
            [b'/', b'*', ..] => match text.split_once("*/") {
                Some((_, rest)) => rest,
                None => return text,
            },
            _ => return text,
        };
    }
}
