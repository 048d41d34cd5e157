//! The tokens of an s(CASP) program.

use std::borrow::Cow;

use crate::error::Diagnostic;
use crate::kb::print::{continues_name, starts_name};
use crate::read::Source;

pub(super) type Parsed<T = ()> = Result<T, Diagnostic>;

/// A symbol comes before those that it starts with.
const SYMBOLS: [&str; 52] = [
    ".=<.", ".>=.", ".<>.", ".=.", ".<.", ".>.", "#=<", "#>=", "#<>", "#\\=", "#<=", "=:=", "=\\=",
    "\\==", "#=", "#<", "#>", ":-", "?-", "::", "\\=", "\\+", "=<", ">=", "<=", "!=", "==", "->",
    "//", "**", "=", "<", ">", "+", "-", "*", "/", "^", "(", ")", "[", "]", "{", "}", "|", ",",
    ".", ";", "!", ":", "@", "\\",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Quoted,
    Variable,
    Number,
    Directive,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// A slice of the source, quotes included.
    pub text: &'a str,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub source: &'a Source,
    rest: &'a str,
    pub next: Token<'a>,
    pub last: Token<'a>,
}

impl<'a> Lexer<'a> {
    /// Reads `part`, a slice of the source.
    pub fn new(source: &'a Source, part: &'a str) -> Parsed<Self> {
        let start = Token { kind: Kind::End, text: &part[..0] };
        let mut lexer = Self { source, rest: part, next: start, last: start };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn advance(&mut self) -> Parsed<Token<'a>> {
        self.skip_blanks()?;
        let (kind, length) = self.measure()?;
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.last = std::mem::replace(&mut self.next, Token { kind, text });
        Ok(self.last)
    }

    /// Takes the next token if it is this symbol or this bare word.
    pub fn eat(&mut self, text: &str) -> Parsed<bool> {
        let found = self.next.text == text;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn require(&mut self, text: &str, hint: &str) -> Parsed {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"), hint)) }
    }

    /// Whether a `(` follows the next token at once.
    pub fn opens_arguments(&self) -> bool {
        self.rest.starts_with('(')
    }

    /// All that is left, with one space for each run of blanks and comments.
    pub fn on_one_line(mut self) -> Parsed<String> {
        let mut text = String::new();
        while self.next.kind != Kind::End {
            text.push_str(if self.is_attached() { "" } else { " " });
            text.push_str(self.advance()?.text);
        }
        Ok(text)
    }

    /// Whether nothing stands between the last token and the next.
    pub fn is_attached(&self) -> bool {
        self.source.span(self.last.text).end == self.source.span(self.next.text).start
    }

    pub fn error(&self, at: &str, message: impl Into<String>, hint: &str) -> Diagnostic {
        self.source.point(at, Diagnostic::new(message).with_hint(hint))
    }

    pub fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        let hint = match self.next.text {
            ";" | "->" => "write a rule for each alternative",
            "!" => "there is no cut; use `not` to keep rules apart",
            "\\+" => "default negation is written `not`",
            "<=" | "#<=" => "at most is written `=<` or `#=<`",
            "!=" | "\\==" => "write `\\=` for terms, and `#<>` for numbers",
            "==" => "write `=` for terms, and `#=` for numbers",
            "{" => "for a free choice, write `#abducible p(X).`",
            _ => hint,
        };
        let after_last = &self.last.text[self.last.text.len()..];
        if self.next.kind == Kind::End {
            return self.error(after_last, format!("expected {what}, but the text ends"), hint);
        }
        // What is missing belongs right after the last token, which may be lines above the next.
        let gap = self.source.span(after_last).start..self.source.span(self.next.text).start;
        let is_apart = self.last.text != "."
            && self.last.kind != Kind::End
            && self.source.text[gap].contains('\n');
        let found: String = self.next.text.chars().take(40).collect();
        let at = if is_apart { after_last } else { self.next.text };
        self.error(at, format!("expected {what}, found `{found}`"), hint)
    }

    fn skip_blanks(&mut self) -> Parsed {
        loop {
            let rest = self.rest.trim_start();
            self.rest = if rest.starts_with('%') {
                &rest[rest.find('\n').unwrap_or(rest.len())..]
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let open = || self.error(&rest[..2], "this comment never ends", "end it with `*/`");
                comment.split_once("*/").ok_or_else(open)?.1
            } else {
                self.rest = rest;
                return Ok(());
            };
        }
    }

    fn measure(&self) -> Parsed<(Kind, usize)> {
        let rest = self.rest;
        let word = |text: &str| text.find(|c| !continues_name(c)).unwrap_or(text.len());
        let Some(first) = rest.chars().next() else { return Ok((Kind::End, 0)) };
        Ok(match first {
            '0'..='9' => (Kind::Number, number_length(rest.as_bytes())),
            '\'' | '"' => (Kind::Quoted, self.quoted_length(first)?),
            '#' if rest[1..].trim_start_matches(' ').starts_with(starts_name) => {
                let name = rest[1..].trim_start_matches(' ');
                (Kind::Directive, rest.len() - name.len() + word(name))
            }
            _ if first == '_' || starts_name(first) => {
                let is_variable = first == '_' || first.is_uppercase();
                (if is_variable { Kind::Variable } else { Kind::Name }, word(rest))
            }
            _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
                Some(symbol) => (Kind::Symbol, symbol.len()),
                None => {
                    let at = &rest[..first.len_utf8()];
                    let hint = "put text with such characters in quotes";
                    return Err(self.error(at, format!("unexpected character `{at}`"), hint));
                }
            },
        })
    }

    fn quoted_length(&self, quote: char) -> Parsed<usize> {
        let mut chars = self.rest.char_indices().skip(1).peekable();
        while let Some((at, c)) = chars.next().filter(|&(_, c)| c != '\n') {
            if c == '\\' || c == quote && chars.peek().is_some_and(|&(_, next)| next == quote) {
                chars.next();
            } else if c == quote {
                return Ok(at + 1);
            }
        }
        let hint = format!("end it with `{quote}` on the same line");
        Err(self.error(&self.rest[..1], format!("this `{quote}` is never closed"), &hint))
    }

    /// What a name or a quoted token spells.
    pub fn content(&self, token: Token<'a>) -> Parsed<Cow<'a, str>> {
        if token.kind != Kind::Quoted {
            return Ok(token.text.into());
        }
        let (quote, mut rest) = (&token.text[..1], &token.text[1..token.text.len() - 1]);
        let mut text = String::new();
        while let Some(at) = rest.find(|c| c == '\\' || quote.starts_with(c)) {
            text.push_str(&rest[..at]);
            let code = || u32::from_str_radix(rest.get(at + 2..at + 6)?, 16).ok();
            let (c, length) = match rest[at + 1..].chars().next() {
                Some(c @ ('\\' | '\'' | '"')) => (Some(c), 2),
                Some('n') => (Some('\n'), 2),
                Some('r') => (Some('\r'), 2),
                Some('t') => (Some('\t'), 2),
                Some('u') => (code().and_then(char::from_u32), 6),
                _ => (None, 0),
            };
            let hint = "write a backslash itself as `\\\\`";
            text.push(c.ok_or_else(|| self.error(&rest[at..=at], "unknown escape", hint))?);
            rest = &rest[at + length..];
        }
        Ok((text + rest).into())
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    // The end of the part that starts with one of `marks` at `at`, if digits follow the mark.
    let part = |at: usize, marks: &[&str]| {
        let starts = marks.iter().filter(|mark| bytes[at..].starts_with(mark.as_bytes()));
        let from = starts.map(|mark| at + mark.len()).find(|&from| digits(from) > 0)?;
        Some(from + digits(from))
    };
    let whole = digits(0);
    part(whole, &["r"]).unwrap_or_else(|| {
        let decimal = part(whole, &["."]).unwrap_or(whole);
        part(decimal, &["e", "E", "e-", "E-", "e+", "E+"]).unwrap_or(decimal)
    })
}
