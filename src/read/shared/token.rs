//! The tokens that the native language and DLGP share.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Parser};

use super::source::Source;
use crate::error::Diagnostic;
use crate::kb::print::{continues_name, starts_name};

/// A syntax error. One without a diagnostic only says that an alternative did not apply.
#[derive(Debug)]
pub(crate) struct Fault<'a> {
    at: &'a str,
    diagnostic: Option<Diagnostic>,
}

pub(crate) type Parsed<'a, T> = IResult<&'a str, T, Fault<'a>>;
pub(crate) type Failure<'a> = nom::Err<Fault<'a>>;

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(input: &'a str, _: ErrorKind) -> Self {
        Self { at: first_token(input), diagnostic: None }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// An error about `at`, a slice of the source, that no other alternative can mend.
pub(crate) fn fault<'a>(at: &'a str, message: impl Into<String>, hint: &str) -> Failure<'a> {
    nom::Err::Failure(Fault { at, diagnostic: Some(Diagnostic::new(message).with_hint(hint)) })
}

pub(crate) fn expected<'a>(input: &'a str, what: &str, hint: &str) -> Failure<'a> {
    let token = first_token(blank(input));
    if token.is_empty() {
        return fault(&input[..0], format!("expected {what}, but the text ends"), hint);
    }
    // What is missing belongs right after the last token, which may be lines above the next.
    let skipped = &input[..input.len() - blank(input).len()];
    let at = if skipped.contains('\n') { &input[..0] } else { token };
    fault(at, format!("expected {what}, found `{token}`"), hint)
}

pub(crate) fn diagnose(source: &Source, failure: Failure) -> Diagnostic {
    let unexpected = || Diagnostic::new("syntax error");
    match failure {
        nom::Err::Error(fault) | nom::Err::Failure(fault) => {
            source.point(fault.at, fault.diagnostic.unwrap_or_else(unexpected))
        }
        nom::Err::Incomplete(_) => unexpected(),
    }
}

pub(crate) fn first_token(input: &str) -> &str {
    let word = input.char_indices().take(40).take_while(|&(_, c)| continues_name(c)).last();
    let last = word.or(input.char_indices().next());
    &input[..last.map_or(0, |(at, c)| at + c.len_utf8())]
}

/// The part of `input` that comes before `rest`.
pub(crate) fn consumed<'a>(input: &'a str, rest: &str) -> &'a str {
    &input[..input.len() - rest.len()]
}

/// Skips white space and comments.
pub(crate) fn blank(mut input: &str) -> &str {
    loop {
        input = input.trim_start();
        if !input.starts_with('%') && !input.starts_with("//") {
            return input;
        }
        input = &input[input.find('\n').unwrap_or(input.len())..];
    }
}

/// What follows `symbol`, if that is the next token.
pub(crate) fn after<'a>(input: &'a str, symbol: &str) -> Option<&'a str> {
    let rest = blank(input).strip_prefix(symbol)?;
    let runs_on = symbol.ends_with(continues_name) && rest.starts_with(continues_name);
    (!runs_on).then_some(rest)
}

pub(crate) fn require<'a>(
    input: &'a str,
    symbol: &str,
    hint: &str,
) -> Result<&'a str, Failure<'a>> {
    after(input, symbol).ok_or_else(|| expected(input, &format!("`{symbol}`"), hint))
}

pub(crate) fn word(input: &str) -> Parsed<'_, &str> {
    recognize((satisfy(|c| starts_name(c) || c == '_'), take_while(continues_name))).parse(input)
}

/// A number, and whether it has an exponent.
pub(crate) fn number(input: &str) -> Parsed<'_, (&str, bool)> {
    let (rest, _) = (opt(one_of("+-")), digit1, opt((char('.'), digit1))).parse(input)?;
    let (rest, exponent) = opt((one_of("eE"), opt(one_of("+-")), digit1)).parse(rest)?;
    Ok((rest, (consumed(input, rest), exponent.is_some())))
}

/// The name before the colon of `prefix:local`, which may be empty.
pub(crate) fn prefix_name(input: &str) -> Parsed<'_, &str> {
    let name = (satisfy(starts_name), take_while(|c| continues_name(c) || c == '-'));
    let (rest, name) = recognize(opt(name)).parse(input)?;
    let (rest, _) = (char(':'), nom::combinator::not(one_of("-:"))).parse(rest)?;
    Ok((rest, name))
}

/// The name after the colon. A full stop at its end belongs to the statement.
pub(crate) fn local_name(input: &str) -> (&str, &str) {
    let end = input.find(|c| !continues_name(c) && c != '-' && c != '.').unwrap_or(input.len());
    let local = input[..end].trim_end_matches('.');
    (&input[local.len()..], local)
}

pub(crate) fn language_tag(input: &str) -> Parsed<'_, &str> {
    let (rest, _) = char('@').parse(input)?;
    take_while1(|c: char| c.is_ascii_alphanumeric() || c == '-').parse(rest)
}

pub(crate) fn quoted(input: &str) -> Parsed<'_, Cow<'_, str>> {
    let (_, quote) = alt((tag("\"\"\""), tag("'''"), tag("\""), tag("'"))).parse(input)?;
    enclosed(input, quote.len(), quote)
}

pub(crate) fn iri(input: &str) -> Parsed<'_, Cow<'_, str>> {
    char('<').parse(input)?;
    enclosed(input, 1, ">")
}

/// The label in square brackets that may start a statement.
pub(crate) fn label(input: &str) -> Parsed<'_, Option<String>> {
    let input = blank(input);
    if !input.starts_with('[') {
        return Ok((input, None));
    }
    let (rest, text) = enclosed(input, 1, "]")?;
    Ok((rest, Some(text.trim().to_owned()).filter(|text| !text.is_empty())))
}

/// The text from after the opening mark up to `close`, with its escapes undone.
fn enclosed<'a>(input: &'a str, opening: usize, close: &str) -> Parsed<'a, Cow<'a, str>> {
    let mut text = Cow::Borrowed("");
    let mut rest = &input[opening..];
    loop {
        let stop = memchr::memchr3(close.as_bytes()[0], b'\\', b'\n', rest.as_bytes());
        let (plain, marked) = rest.split_at(stop.unwrap_or(rest.len()));
        text += plain;
        if let Some(rest) = marked.strip_prefix(close) {
            return Ok((rest, text));
        }
        let (after, c) = match marked.chars().next() {
            Some('\\') => escape(marked)?,
            Some(c) if close.len() > 1 => (&marked[1..], c),
            _ => {
                let message = format!("this `{}` is never closed", &input[..opening]);
                return Err(fault(&input[..opening], message, &format!("end it with `{close}`")));
            }
        };
        text.to_mut().push(c);
        rest = after;
    }
}

fn escape(input: &str) -> Parsed<'_, char> {
    let code = |digits: usize| {
        let hex = input.get(2..2 + digits).filter(|hex| !hex.starts_with('+'))?;
        Some((&input[2 + digits..], char::from_u32(u32::from_str_radix(hex, 16).ok()?)?))
    };
    let plain = |c| Some((&input[2..], c));
    match input[1..].chars().next() {
        Some('n') => plain('\n'),
        Some('t') => plain('\t'),
        Some('r') => plain('\r'),
        Some('b') => plain('\x08'),
        Some('f') => plain('\x0c'),
        Some('u') => code(4),
        Some('U') => code(8),
        Some(c @ ('\\' | '"' | '\'' | ']')) => plain(c),
        _ => None,
    }
    .ok_or_else(|| fault(&input[..1], "unknown escape", "write a backslash itself as `\\\\`"))
}
