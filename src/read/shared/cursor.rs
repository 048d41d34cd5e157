//! A parser's place in a text of the native language, DLGP, Soufflé or Nemo.

use std::borrow::Cow;

use super::fault::{Fault, Read, fault, wrong_arity};
use super::limits::{ARITY, NESTING};
use super::syntax::{Dialect, Term};
use super::token::{self, Parsed, consumed, first_token};
use crate::kb::print::continues_name;
use crate::kb::{Function, Relation};

/// Takes tokens from the front of a text, past white space and comments. Copy it to look ahead.
///
/// On `p (a)`, `eat("p")` leaves ` (a)` as `rest`, and `ahead` is then `(a)`.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    /// Starts right after the last token that was taken.
    pub rest: &'a str,
    dialect: Dialect,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { rest: text, dialect }
    }

    /// Whether the language has `/* */` comments, and `?` in its words.
    fn is_of_engine(&self) -> bool {
        matches!(self.dialect, Dialect::Souffle | Dialect::Nemo)
    }

    /// The text from the next token on.
    #[inline]
    pub fn ahead(&self) -> &'a str {
        match self.rest.as_bytes() {
            [first, ..] if first.is_ascii_graphic() && !b"%/".contains(first) => self.rest,
            _ => self.past_blanks(),
        }
    }

    fn past_blanks(&self) -> &'a str {
        let mut input = self.rest;
        loop {
            input = input.trim_start();
            input = match (input.as_bytes(), self.dialect) {
                ([b'%', ..], Dialect::Souffle) | ([b'/', b'/', ..], Dialect::Nemo) => return input,
                ([b'%', ..] | [b'/', b'/', ..], _) => {
                    &input[input.find('\n').unwrap_or(input.len())..]
                }
                ([b'/', b'*', ..], _) if self.is_of_engine() => match input[2..].split_once("*/") {
                    Some((_, rest)) => rest,
                    None => return input,
                },
                _ => return input,
            };
        }
    }

    /// Moves up to the next token, so that an error points at it, and gives the text from there on.
    pub fn advance(&mut self) -> &'a str {
        self.rest = self.ahead();
        self.rest
    }

    /// The text from `start` to the end of the last token.
    pub fn since(&self, start: &'a str) -> &'a str {
        consumed(start, self.rest)
    }

    /// Takes the next `length` bytes.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.ahead().split_at(length);
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let input = self.ahead();
        self.take(input.len() - input.trim_start_matches(wanted).len())
    }

    /// What follows `symbol`, if that is the next token and not just the start of a longer word.
    #[inline]
    fn after(&self, symbol: &str) -> Option<&'a str> {
        let continues = |c| continues_name(c) || c == '?' && self.is_of_engine();
        let runs_on = |rest: &str| symbol.ends_with(continues_name) && rest.starts_with(continues);
        self.ahead().strip_prefix(symbol).filter(|rest| !runs_on(rest))
    }

    #[inline]
    pub fn sees(&self, symbol: &str) -> bool {
        self.after(symbol).is_some()
    }

    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        self.after(symbol).inspect(|rest| self.rest = rest).is_some()
    }

    pub fn require(&mut self, symbol: &str, hint: &str) -> Read<'a, ()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"), hint)) }
    }

    /// Takes what one of the shared token parsers reads.
    pub fn token<T>(&mut self, parse: impl FnOnce(&'a str) -> Parsed<'a, T>) -> Read<'a, T> {
        let (rest, token) = parse(self.ahead())?;
        self.rest = rest;
        Ok(token)
    }

    pub fn iri(&mut self, hint: &str) -> Read<'a, Cow<'a, str>> {
        if self.sees("<") { self.token(token::iri) } else { Err(self.expected("an IRI", hint)) }
    }

    pub fn expected(&self, what: &str, hint: &str) -> Fault<'a> {
        let input = self.ahead();
        let token = first_token(input);
        if input.starts_with("/*") && self.is_of_engine() {
            return fault(&input[..2], "this comment is never closed", "end it with `*/`");
        }
        if token.is_empty() {
            return fault(&self.rest[..0], format!("expected {what}, but the text ends"), hint);
        }
        // What is missing belongs right after the last token, which may be lines above the next.
        let at = if consumed(self.rest, input).contains('\n') { &self.rest[..0] } else { token };
        fault(at, format!("expected {what}, found `{token}`"), hint)
    }

    pub fn relation(&mut self) -> Option<Relation> {
        Relation::ALL.into_iter().find(|relation| self.eat(relation.symbol()))
    }

    /// After an item of a list or its opening bracket: whether another item comes before `close`.
    pub fn has_item(&mut self, taken: usize, close: &str) -> Read<'a, bool> {
        ARITY.check(taken, self.rest)?;
        if self.eat(close) {
            return Ok(false);
        }
        if taken > 0 && !self.eat(",") {
            let hint = "commas separate the items of a list";
            return Err(self.expected(&format!("`,` or `{close}`"), hint));
        }
        Ok(true)
    }

    /// Takes the optional full stop of a goal, after which nothing may come.
    pub fn end_goal(&mut self) -> Read<'a, ()> {
        self.eat(".");
        let hint = "a goal is an atom, or atoms with commas between";
        match self.ahead() {
            "" => Ok(()),
            _ => Err(self.expected("the end of the goal", hint)),
        }
    }

    /// A call, unless it would nest too deeply.
    pub fn call(&self, function: Function, args: Vec<Term<'a>>) -> Read<'a, Term<'a>> {
        let call = Term::Call(function, args);
        NESTING.check(call.depth(), self.rest).map(|()| call)
    }

    /// A function of two arguments, applied to one or more from the left.
    pub fn chain(&self, function: Function, args: Vec<Term<'a>>) -> Read<'a, Term<'a>> {
        let mut args = args.into_iter();
        let first = args.next().ok_or_else(|| wrong_arity(&self.rest[..0]))?;
        args.try_fold(first, |left, right| self.call(function, vec![left, right]))
    }
}

/// The length of the string or the IRI that `input` starts with, or else of its first character.
pub(crate) fn token_length(input: &str, dialect: Dialect) -> usize {
    let through = |open: &str, close: &str| {
        Some(input.strip_prefix(open)?.find(close)? + open.len() + close.len())
    };
    let length = match input.as_bytes() {
        [b'"', ..] if dialect == Dialect::Nemo => {
            through("\"\"\"", "\"\"\"").or_else(|| through("\"", "\""))
        }
        [b'<', ..] if dialect == Dialect::Nemo => {
            let end = input[1..].find(|c: char| c == '>' || c == '<' || c.is_whitespace());
            end.filter(|end| input[1 + end..].starts_with('>')).map(|end| end + 2)
        }
        [b'"', ..] => token::quoted(input).ok().map(|(rest, _)| input.len() - rest.len()),
        _ => None,
    };
    length.unwrap_or_else(|| input.chars().next().map_or(0, char::len_utf8))
}

/// A statement on one line: white space and comments become one space.
pub(crate) fn folded(text: &str, dialect: Dialect) -> String {
    let (mut cursor, mut out) = (Cursor::new(text, dialect), String::new());
    while let ahead = cursor.ahead()
        && !ahead.is_empty()
    {
        if ahead.len() < cursor.rest.len() && !out.is_empty() {
            out.push(' ');
        }
        out.push_str(cursor.take(token_length(ahead, dialect)));
    }
    out.replace('\n', "\\n")
}
