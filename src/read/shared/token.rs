//! Words, numbers, names and quoted text. Each function reads from the very start of its input.

use std::borrow::Cow;

use super::fault::{Read, fault};
use crate::kb::print::{continues_name, starts_name};

/// The text that follows a token, and the token.
pub(crate) type Parsed<'a, T> = Read<'a, (&'a str, T)>;

/// The word or the sign that a message shows as what it found.
pub(crate) fn first_token(input: &str) -> &str {
    let word = input.char_indices().take(40).take_while(|&(_, c)| continues_name(c)).last();
    let last = word.or(input.char_indices().next());
    &input[..last.map_or(0, |(at, c)| at + c.len_utf8())]
}

/// The part of `input` that comes before `rest`.
pub(crate) fn consumed<'a>(input: &'a str, rest: &str) -> &'a str {
    &input[..input.len() - rest.len()]
}

pub(crate) fn word(input: &str) -> Option<&str> {
    let rest = input.strip_prefix(|c| starts_name(c) || c == '_')?;
    Some(consumed(input, rest.trim_start_matches(continues_name)))
}

/// A number such as `-2`, `2.5` or `2.5e+3`.
pub(crate) fn number(input: &str) -> Option<&str> {
    fn digits(text: &str) -> Option<&str> {
        let is_digit = |c: char| c.is_ascii_digit();
        Some(text.strip_prefix(is_digit)?.trim_start_matches(is_digit))
    }
    let signed = |text| digits(str::strip_prefix(text, ['+', '-']).unwrap_or(text));
    let rest = signed(input)?;
    let rest = rest.strip_prefix('.').and_then(digits).unwrap_or(rest);
    Some(consumed(input, rest.strip_prefix(['e', 'E']).and_then(signed).unwrap_or(rest)))
}

/// The name before the colon of `prefix:local`, which may be empty.
pub(crate) fn prefix_name(input: &str) -> Option<&str> {
    let tail = input.strip_prefix(starts_name);
    let rest =
        tail.map_or(input, |tail| tail.trim_start_matches(|c| continues_name(c) || c == '-'));
    (!rest.strip_prefix(':')?.starts_with(['-', ':'])).then(|| consumed(input, rest))
}

/// The name after the colon. A full stop at its end belongs to the statement.
pub(crate) fn local_name(input: &str) -> (&str, &str) {
    let end = input.find(|c| !continues_name(c) && c != '-' && c != '.').unwrap_or(input.len());
    let local = input[..end].trim_end_matches('.');
    (&input[local.len()..], local)
}

/// What follows a tag such as `@en`, and the language.
pub(crate) fn language_tag(input: &str) -> Option<(&str, &str)> {
    let tag = input.strip_prefix('@')?;
    let rest = tag.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '-');
    (rest.len() < tag.len()).then(|| (rest, consumed(tag, rest)))
}

/// Text in one or three quotes. The input must start with a quote.
pub(crate) fn quoted(input: &str) -> Parsed<'_, Cow<'_, str>> {
    debug_assert!(input.starts_with(['"', '\'']));
    let length = if input.starts_with("\"\"\"") || input.starts_with("'''") { 3 } else { 1 };
    enclosed(input, length, &input[..length])
}

/// The input must start with `<`.
pub(crate) fn iri(input: &str) -> Parsed<'_, Cow<'_, str>> {
    debug_assert!(input.starts_with('<'));
    enclosed(input, 1, ">")
}

/// The label in square brackets that may start a statement.
pub(crate) fn label(input: &str) -> Parsed<'_, Option<String>> {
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
