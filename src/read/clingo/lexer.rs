//! The tokens of clingo's language. An annotation of xclingo is a token, and no comment.

use crate::kb::clingo::{continues_identifier, is_identifier};

pub(super) const ANNOTATIONS: [&str; 5] =
    ["%!trace_rule", "%!trace", "%!show_trace", "%!mute_body", "%!mute"];

/// A longer symbol comes before any that it starts with.
const SYMBOLS: [&str; 10] = [":-", ":~", "..", "**", "<=", ">=", "!=", "<>", "==", "#sum+"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Name,
    Variable,
    Number,
    String,
    /// Punctuation, `not`, a word after `#`, or an annotation.
    Symbol,
    /// The start of a string or a comment that never ends.
    Unclosed,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub rest: &'a str,
    /// The first words of the comments that look like annotations, and are none.
    pub strays: Vec<&'a str>,
}

fn word_end(text: &str, from: usize) -> usize {
    text[from..].find(|c| !continues_identifier(c)).map_or(text.len(), |at| from + at)
}

/// The length of a block comment, with those nested in it.
fn block_length(text: &str) -> Option<usize> {
    let (mut depth, mut at, bytes) = (0usize, 0, text.as_bytes());
    loop {
        match bytes.get(at..at + 2)? {
            b"%*" => (depth, at) = (depth + 1, at + 2),
            b"*%" if depth == 1 => return Some(at + 2),
            b"*%" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let mut inside = text.bytes().enumerate().skip(1).take_while(|(_, byte)| *byte != b'\n');
    inside.find_map(|(at, byte)| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes.then_some(at + 1)
    })
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, strays: Vec::new() }
    }

    pub fn next(&mut self) -> Token<'a> {
        let (class, length) = loop {
            let rest = self.rest.trim_start();
            self.rest = rest;
            let Some(first) = rest.chars().next() else { break (Class::End, 0) };
            let skipped = match first {
                '%' if rest.starts_with("%*") => match block_length(rest) {
                    Some(length) => length,
                    None => break (Class::Unclosed, 2),
                },
                '%' | '#' if rest[1..].starts_with('!') || first == '%' => {
                    let word = rest.starts_with("%!").then(|| &rest[..word_end(rest, 2)]);
                    if let Some(word) = word.filter(|word| ANNOTATIONS.contains(word)) {
                        break (Class::Symbol, word.len());
                    }
                    self.strays.extend(word.filter(|word| word.len() > 2));
                    rest.find('\n').unwrap_or(rest.len())
                }
                _ => break Self::classify(rest, first),
            };
            self.rest = &rest[skipped..];
        };
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        Token { class, text }
    }

    /// The tokens up to the end of the text.
    fn tokens(mut self) -> impl Iterator<Item = Token<'a>> {
        std::iter::from_fn(move || Some(self.next()).filter(|token| token.class != Class::End))
    }

    fn classify(rest: &str, first: char) -> (Class, usize) {
        if first == '"' {
            return string_length(rest).map_or((Class::Unclosed, 1), |it| (Class::String, it));
        }
        if continues_identifier(first) {
            let word = &rest[..word_end(rest, 0)];
            let class = match word {
                "not" => Class::Symbol,
                _ if first.is_ascii_digit() => Class::Number,
                _ if is_identifier(word) => Class::Name,
                _ => Class::Variable,
            };
            return (class, word.len());
        }
        let length = match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            Some(symbol) => symbol.len(),
            None if first == '#' => word_end(rest, 1),
            None => first.len_utf8(),
        };
        (Class::Symbol, length)
    }
}

/// The text on one line, without its comments.
pub(super) fn folded(text: &str) -> String {
    let (mut out, mut end) = (String::new(), text.as_ptr() as usize);
    for token in Lexer::new(text).tokens() {
        let start = token.text.as_ptr() as usize;
        out.extend((start > end && !out.is_empty()).then_some(' '));
        out.push_str(token.text);
        end = start + token.text.len();
    }
    out
}

/// The text with a value in place of each variable that has one.
pub(crate) fn with_values(text: &str, value: impl Fn(&str) -> Option<String>) -> String {
    let (mut out, mut copied) = (String::new(), 0);
    for token in Lexer::new(text).tokens() {
        if token.class == Class::Variable
            && token.text != "_"
            && let Some(value) = value(token.text)
        {
            let start = token.text.as_ptr() as usize - text.as_ptr() as usize;
            out.extend([&text[copied..start], &value]);
            copied = start + token.text.len();
        }
    }
    out + &text[copied..]
}

/// What stands between the quotes of a string token.
pub(super) fn unescaped(token: &str) -> Option<String> {
    let (mut chars, mut out) = (token[1..token.len() - 1].chars(), String::new());
    while let Some(c) = chars.next() {
        out.push(match (c == '\\').then(|| chars.next()) {
            None => c,
            Some(Some('n')) => '\n',
            Some(escaped) => escaped.filter(|c| matches!(c, '"' | '\\'))?,
        });
    }
    Some(out)
}
