//! The named functions on text. A result has the kind and the language of the first argument.

use std::borrow::Cow;

use super::operand::{integer, truth};
use super::{Computed, Function, pattern};
use crate::kb::spelling::{push_quoted, written};
use crate::kb::{Constant, Datum, Kind, Number, Undefined, Values};
use crate::text::with_commas;

/// In bytes. A recursive rule can double a text in each round.
const MAX_COMPUTED: usize = 1 << 16;

impl Constant<'_> {
    /// Text in a language, as in `"chat"@fr`.
    pub fn tagged(text: &str, language: &str) -> Self {
        let spelt = written(|out| push_quoted(out, text));
        Self::new(Kind::Literal, format!("{spelt}@{}", language.to_lowercase()))
    }

    pub(super) fn language(&self) -> Option<&str> {
        let is_tagged = self.kind == Kind::Literal && !self.text.ends_with('>');
        self.text.rsplit_once('@').filter(|_| is_tagged).map(|(_, language)| language)
    }

    /// The text without quotes, language or datatype.
    pub(super) fn lexical_form(&self) -> Cow<'_, str> {
        // The escapes of a literal are also those of JSON.
        let unquoted =
            || serde_json::Deserializer::from_str(&self.text).into_iter::<String>().next()?.ok();
        let literal = if self.kind == Kind::Literal { unquoted() } else { None };
        literal.map_or(Cow::Borrowed(&self.text), Cow::Owned)
    }
}

pub(super) fn apply(function: Function, args: &[Datum], values: &Values) -> Computed {
    use Function::*;
    if args.len() != function.arity() {
        return Err(Undefined::wrong_arity());
    }
    if args.iter().any(|arg| !arg.is_finite() || !arg.args(values).is_empty()) {
        let why = "a function on text was given a term that is no constant";
        return Err(Undefined(why.to_owned()));
    }
    let (first, second) = (args[0].root(values), args[args.len() - 1].root(values));
    let (text, other) = (&*first.lexical_form(), &*second.lexical_form());
    let count = |count: i64| Ok(Datum::Number(Number::Integer(count)));
    let of_kind = |kind, text: &str| Ok(Datum::Constant(Constant::new(kind, text.to_owned())));
    let result: String = match function {
        Length => return count(text.chars().count() as i64),
        ByteLength => return count(text.len() as i64),
        Collate => return count(text.cmp(other) as i64),
        Contains => return Ok(truth(text.contains(other))),
        StartsWith => return Ok(truth(text.starts_with(other))),
        EndsWith => return Ok(truth(text.ends_with(other))),
        Search => return pattern::native(text, other).map(truth),
        Match => return pattern::native(text, &format!("^(?:{other})$")).map(truth),
        Language => return of_kind(Kind::Quoted, first.language().unwrap_or_default()),
        ToName => return of_kind(if text.contains(':') { Kind::Iri } else { Kind::Text }, text),
        ToString if first.kind == Kind::Number => {
            return of_kind(Kind::Quoted, text.strip_suffix(".0").unwrap_or(text));
        }
        ToString => return of_kind(Kind::Quoted, text),
        ToText => match args[0].number(values) {
            Ok(Number::Decimal(decimal)) => {
                let rounded = Number::Decimal(decimal.round_dp(6)).to_string();
                let (whole, fraction) = rounded.split_once('.').unwrap_or((&rounded, ""));
                format!("{whole}.{fraction:0<6}")
            }
            _ => return of_kind(Kind::Text, text),
        },
        Concat => [text, other].concat(),
        Upper => text.to_uppercase(),
        Lower => text.to_lowercase(),
        Reverse => text.chars().rev().collect(),
        Before => text.split_once(other).unwrap_or_default().0.to_owned(),
        After => text.split_once(other).unwrap_or_default().1.to_owned(),
        Substring => {
            let start = integer(&args[1], values)?;
            let wanted = start..start.saturating_add(integer(&args[2], values)?);
            text.chars().zip(1..).filter(|(_, at)| wanted.contains(at)).map(|(c, _)| c).collect()
        }
        ByteSlice => {
            let clamped = |at| usize::try_from(at).map_or(text.len(), |at| at.min(text.len()));
            let start = clamped(integer(&args[1], values)?);
            let end = text.len().min(start + clamped(integer(&args[2], values)?));
            let split = || Undefined(format!("a slice of `{text}` would split a character"));
            text.get(start..end).ok_or_else(split)?.to_owned()
        }
        _ => return Err(Undefined("a range has more than one value".to_owned())),
    };
    if result.len() > MAX_COMPUTED {
        let most = with_commas(MAX_COMPUTED);
        return Err(Undefined(format!("a text would be longer than {most} bytes")));
    }
    let language =
        first.language().filter(|_| function != Concat || first.language() == second.language());
    Ok(Datum::Constant(match (language, first.kind) {
        (Some(language), _) => Constant::tagged(&result, language),
        (None, Kind::Quoted | Kind::Literal) => Constant::new(Kind::Quoted, result),
        (None, _) => Constant::text(result),
    }))
}
