//! Nemo's functions. It measures and cuts text in graphemes, so `e` with an accent is one letter
//! however it is encoded.

use unicode_segmentation::UnicodeSegmentation;

use super::machine::from_double;
use super::operand::{boolean, integer, no_number, truth};
use super::{Builtin, Computed, pattern};
use crate::kb::{Constant, Datum, Kind, Number, Undefined, Values};

impl Builtin {
    pub(super) fn apply(self, args: &[Datum], values: &Values) -> Computed {
        let ([first, ..], [.., last], true) = (args, args, args.len() == self.notation().arity())
        else {
            return Err(Undefined::wrong_arity());
        };
        let (first, last) = (first.root(values), last.root(values));
        let (text, other) = (&*first.lexical_form(), &*last.lexical_form());
        let count = |count| Datum::Number(Number::Integer(count));
        let string = |text: &str, language| {
            Datum::Constant(match language {
                Some(language) => Constant::tagged(text, language),
                None => Constant::new(Kind::Quoted, text.to_owned()),
            })
        };
        Ok(match self {
            Self::Length => count(text.graphemes(true).count() as i64),
            Self::Substring => {
                let (start, length) = (integer(&args[1], values)?, integer(&args[2], values)?);
                string(&substring(text, start, length), first.language())
            }
            Self::Reverse => {
                string(&text.graphemes(true).rev().collect::<String>(), first.language())
            }
            Self::Before | Self::After => match find(text, other) {
                Some(at) if self == Self::Before => string(&text[..at], first.language()),
                Some(at) => string(&text[at + other.len()..], first.language()),
                None => string("", None),
            },
            Self::Contains => truth(find(text, other).is_some()),
            Self::StartsWith => truth(text.starts_with(other) && is_boundary(text, other.len())),
            Self::EndsWith => {
                truth(text.ends_with(other) && is_boundary(text, text.len() - other.len()))
            }
            Self::Regex => truth(pattern::nemo(text, other)?),
            Self::Iri => Datum::Constant(Constant::nemo_iri(text.to_owned())),
            Self::Int => count(to_int(&first).ok_or_else(|| no_number(text))?),
            Self::Double => from_double(to_double(&first).ok_or_else(|| no_number(text))?)?,
            Self::HasInt => truth(to_int(&first).is_some()),
            Self::HasDouble => truth(to_double(&first).is_some()),
            Self::HasSubstring => {
                let (start, length) = (integer(&args[0], values)?, integer(&args[1], values)?);
                truth(length < 1 || start.saturating_add(length) >= 0)
            }
            Self::LanguagesAgree => {
                truth(last.language().is_none() || last.language() == first.language())
            }
        })
    }
}

impl<'a> Constant<'a> {
    /// An IRI without a scheme is a name, unless it would then be taken for a truth value.
    pub fn nemo_iri(iri: impl Into<std::borrow::Cow<'a, str>>) -> Self {
        let iri = iri.into();
        let is_name = !iri.contains(':') && !matches!(&*iri, "true" | "false");
        Self::new(if is_name { Kind::Text } else { Kind::Iri }, iri)
    }
}

fn is_boundary(text: &str, at: usize) -> bool {
    let mut cursor = unicode_segmentation::GraphemeCursor::new(at, text.len(), true);
    cursor.is_boundary(text, 0).unwrap_or(false)
}

/// Where `part` first stands in the text as whole graphemes.
fn find(text: &str, part: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find(part)?;
        if is_boundary(text, at) && is_boundary(text, at + part.len()) {
            return Some(at);
        }
        from = at + text[at..].chars().next()?.len_utf8();
    }
}

fn substring(text: &str, start: i64, length: i64) -> String {
    let end = match start.saturating_add(length) {
        // Nemo's index of the end wraps round here, so that it takes all of the text.
        0 if length > 0 => i64::MAX,
        end => end,
    };
    let numbered = text.graphemes(true).zip(1..);
    numbered.filter(|(_, at)| (start..end).contains(at)).map(|(grapheme, _)| grapheme).collect()
}

/// Whether a cast reads the constant's text: it is a string, or has a datatype that Nemo leaves alone.
fn is_read(constant: &Constant) -> bool {
    constant.kind == Kind::Quoted || constant.kind == Kind::Literal && constant.language().is_none()
}

fn to_int(constant: &Constant) -> Option<i64> {
    let text = constant.lexical_form();
    match (constant.kind, text.split_at_checked(2)) {
        (Kind::Number, _) if text.contains('.') => {
            text.parse::<f64>().ok().filter(|value| value.fract() == 0.0).map(|value| value as i64)
        }
        (Kind::Number, _) => text.parse().ok(),
        _ if !is_read(constant) => boolean(constant).map(i64::from),
        (_, Some(("0b", digits))) => i64::from_str_radix(digits, 2).ok(),
        (_, Some(("0o", digits))) => i64::from_str_radix(digits, 8).ok(),
        (_, Some(("0x", digits))) => i64::from_str_radix(digits, 16).ok(),
        _ => text.parse().ok(),
    }
}

fn to_double(constant: &Constant) -> Option<f64> {
    let value: f64 = constant.lexical_form().parse().ok()?;
    (value.is_finite() && (constant.kind == Kind::Number || is_read(constant))).then_some(value)
}
