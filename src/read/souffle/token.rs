//! Soufflé's words and constants.

use crate::kb::function::{Functor, Operation};
use crate::kb::print::{BRANCH, continues_name};
use crate::kb::{Constant, Function, Kind};
use crate::read::shared::syntax::Term;
use crate::read::shared::{Cursor, Read, fault, token, unsupported};

const CAST: &str = "as";

/// Whether no relation can have this word as its name.
pub(super) fn is_functor(word: &str) -> bool {
    matches!(word, "as" | "autoinc" | "bnot" | "cat" | "lnot" | "max" | "mean" | "min" | "ord")
        || matches!(word, "range" | "strlen" | "substr" | "sum")
        || matches!(word, "to_float" | "to_number" | "to_string" | "to_unsigned")
}

pub(super) fn branch(name: &str) -> Constant<'static> {
    Constant::new(Kind::Iri, format!("{BRANCH}{name}"))
}

pub(super) fn souffle(functor: Functor) -> Function {
    Function::Engine(Operation::Souffle(functor))
}

/// `as(value, type)`. It stays in the term until the types of the clause are known.
pub(super) fn cast<'a>(value: Term<'a>, name: &'a str) -> Term<'a> {
    let name = Term::Constant(Constant::new(Kind::Iri, name));
    Term::Compound(Constant::new(Kind::Template, CAST), vec![value, name])
}

/// The name of the type, if the term is a cast.
pub(super) fn as_cast<'t>(term: &'t Term) -> Option<&'t str> {
    match term {
        Term::Compound(Constant { kind: Kind::Template, text }, args) if text == CAST => {
            if let [_, Term::Constant(name)] = &args[..] { Some(&name.text) } else { None }
        }
        _ => None,
    }
}

/// Decimal, hexadecimal or binary.
pub(super) fn unsigned(text: &str) -> Option<u64> {
    match text.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}

fn continues_word(c: char) -> bool {
    continues_name(c) || c == '?'
}

fn starts_word(c: char) -> bool {
    continues_word(c) && !c.is_ascii_digit()
}

pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.ahead().starts_with(starts_word).then(|| cursor.take_while(continues_word))
}

/// Words with full stops between them.
pub(super) fn name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let start = cursor.ahead();
    word(cursor)?;
    while let Some(rest) =
        cursor.rest.strip_prefix('.').filter(|rest| rest.starts_with(starts_word))
    {
        cursor.rest = rest.trim_start_matches(continues_word);
    }
    Some(cursor.since(start))
}

pub(super) fn constant_number<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Term<'a>> {
    let start = cursor.ahead();
    let rest = &start[token::number(start).map_or(0, str::len)..];
    let written = cursor.take(start.len() - rest.trim_start_matches(char::is_alphanumeric).len());
    let hint = "put a symbol in double quotes";
    let error = || fault(written, format!("`{written}` is not a number in range"), hint);
    let whole = |digits| unsigned(digits).map(|it| Constant::new(Kind::Number, it.to_string()));
    let float = || written.parse().ok().filter(|_| written.contains(['.', 'e', 'E']));
    match written.strip_suffix('u') {
        Some(digits) => whole(digits).map(|it| cast(Term::Constant(it), "unsigned")),
        None => whole(written).or_else(|| Constant::double(float()?)).map(Term::Constant),
    }
    .ok_or_else(error)
}

/// The function that a functor's name stands for.
pub(super) fn built_in(name: &str) -> Read<'_, Function> {
    Ok(match name {
        "cat" => Function::Concat,
        "strlen" => Function::ByteLength,
        "substr" => Function::ByteSlice,
        "to_number" => souffle(Functor::ToNumber),
        "to_unsigned" => souffle(Functor::ToUnsigned),
        "to_float" => souffle(Functor::ToFloat),
        "to_string" => souffle(Functor::ToSymbol),
        "range" => Function::Range,
        "ord" | "autoinc" => {
            let hint =
                "its values depend on the order of evaluation; `<` compares symbols by their text";
            return Err(unsupported(name, &format!("`{name}`"), hint));
        }
        _ => {
            let hint = "a relation cannot be an argument";
            return Err(fault(name, format!("unknown functor `{name}`"), hint));
        }
    })
}
