//! Constants as they are spelt, before they are interned.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A name, quoted text or a table cell.
    Text,
    /// Quoted text in a language that tells it from a name.
    Quoted,
    /// An integer or a decimal, spelt the one way in which it prints.
    Number,
    Iri,
    /// An RDF literal with a language or a datatype, spelt as in N-Triples.
    Literal,
    /// The function that stands for an existential variable.
    Skolem,
    /// Text that prints as it is, and equals no name or string that a program can write. It encodes:
    ///
    /// - the name of a predicate that stands for a goal, with a [`hole`](Constant::hole) for each
    ///   argument;
    /// - an aggregate put into words, as an argument of a sentence;
    /// - `#inf` and `#sup`, and the marks `#undefined` and `#false` of answer set programs;
    /// - a classically negated name or functor, such as `-flies`;
    /// - the functor of clingo's tuples, which is empty, and the empty tuple `()`;
    /// - the sign and predicate of a literal that bare braces count, as the first term of its tuple;
    /// - the functor of a Soufflé cast, while the program is read.
    Template,
}

/// Stands on both sides of an argument's position in a template. No printed text holds it.
pub(super) const HOLE: char = '\0';

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constant<'a> {
    pub kind: Kind,
    pub text: Cow<'a, str>,
}

impl<'a> Constant<'a> {
    pub fn new(kind: Kind, text: impl Into<Cow<'a, str>>) -> Self {
        Self { kind, text: text.into() }
    }

    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self::new(Kind::Text, text)
    }

    /// Where a template shows the argument at `index`.
    pub fn hole(index: usize) -> Self {
        Self::new(Kind::Template, format!("{HOLE}{index}{HOLE}"))
    }

    /// The number that `written` spells, as in `+007` or `2.50`.
    pub fn number(written: &'a str) -> Option<Self> {
        let unsigned = written.strip_prefix(['+', '-']).unwrap_or(written);
        let parts = unsigned.split_once('.');
        let (whole, fraction) = parts.map_or((unsigned, None), |(whole, part)| (whole, Some(part)));
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !digits(whole) || !fraction.is_none_or(digits) {
            return None;
        }
        let or_zero = |part: &'a str| if part.is_empty() { "0" } else { part };
        let whole = or_zero(whole.trim_start_matches('0'));
        let fraction = fraction.map(|part| or_zero(part.trim_end_matches('0')));
        let negative = written.starts_with('-') && (whole, fraction.unwrap_or("0")) != ("0", "0");
        let sign = if negative { "-" } else { "" };
        let length = sign.len() + whole.len() + fraction.map_or(0, |part| part.len() + 1);
        let text = match fraction {
            // Normalising only removes characters.
            _ if length == written.len() => Cow::Borrowed(written),
            Some(fraction) => format!("{sign}{whole}.{fraction}").into(),
            None => format!("{sign}{whole}").into(),
        };
        Some(Self::new(Kind::Number, text))
    }
}
