//! Soufflé's arguments: constants, functors, records and aggregates.

use super::rule::{aggregate_body, word};
use crate::kb::function::{Functor, Operation};
use crate::kb::print::{BRANCH, NIL, RECORD};
use crate::kb::{AggregateFunction, Constant, Function, Kind};
use crate::read::shared::cursor::{Cursor, Read, unsupported, wrong_arity};
use crate::read::shared::limits::check_nesting;
use crate::read::shared::syntax::Term;
use crate::read::shared::token::{self, fault};

const AGGREGATE_HINT: &str = "an aggregate reads `count : { edge(x, _) }` or `sum n : cost(x, n)`";
const CAST: &str = "as";
/// The precedence of a prefix operator. Only `^` binds more tightly.
const PREFIX: u8 = 10;
const INFIX: [(&str, u8, Function); 14] = [
    ("+", 8, Function::Add),
    ("-", 8, Function::Subtract),
    ("*", 9, Function::Multiply),
    ("/", 9, Function::Divide),
    ("%", 9, Function::Remainder),
    ("^", 11, Function::Power),
    ("lor", 1, Function::Or),
    ("lxor", 2, Function::BitXor),
    ("land", 3, Function::And),
    ("bor", 4, Function::BitOr),
    ("bxor", 5, Function::BitXor),
    ("band", 6, Function::BitAnd),
    ("bshl", 7, Function::ShiftLeft),
    ("bshr", 7, Function::ShiftRight),
];
/// Words that no relation can have as its name.
pub(super) const FUNCTORS: [&str; 17] = [
    "as",
    "autoinc",
    "bnot",
    "cat",
    "lnot",
    "max",
    "mean",
    "min",
    "ord",
    "range",
    "strlen",
    "substr",
    "sum",
    "to_float",
    "to_number",
    "to_string",
    "to_unsigned",
];

pub(super) fn branch(name: &str) -> Constant<'static> {
    Constant::new(Kind::Iri, format!("{BRANCH}{name}"))
}

pub(super) fn souffle(functor: Functor) -> Function {
    Function::Engine(Operation::Souffle(functor))
}

/// `as(value, type)`. It stays in the term until the types of the clause are known.
fn cast<'a>(value: Term<'a>, name: &'a str) -> Term<'a> {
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

pub(super) fn expression<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Read<'a, Term<'a>> {
    let left = primary(cursor, depth)?;
    operators(cursor, left, 0, depth)
}

/// Extends `left` by the operators whose precedence is above `floor`.
fn operators<'a>(
    cursor: &mut Cursor<'a>,
    mut left: Term<'a>,
    floor: u8,
    depth: usize,
) -> Read<'a, Term<'a>> {
    loop {
        let next = cursor.ahead();
        if next.starts_with([',', ')']) || next.starts_with("/*") {
            return Ok(left);
        }
        if cursor.sees("bshru") {
            return Err(unsupported(
                cursor.take(5),
                "`bshru`",
                "its value depends on the width of a word; use `bshr`",
            ));
        }
        let found =
            INFIX.iter().find(|(symbol, precedence, _)| *precedence > floor && cursor.eat(symbol));
        let Some(&(symbol, precedence, function)) = found else { return Ok(left) };
        let right = primary(cursor, depth + 1)?;
        let right = operators(cursor, right, precedence - u8::from(symbol == "^"), depth + 1)?;
        let mut args = vec![left, right];
        if symbol == "lxor" {
            args = args.into_iter().map(|arg| Term::Call(Function::Not, vec![arg])).collect();
        }
        left = cursor.call(function, args)?;
    }
}

/// The terms after an opening bracket, and the closing one.
pub(super) fn arguments<'a>(
    cursor: &mut Cursor<'a>,
    close: &str,
    depth: usize,
) -> Read<'a, Vec<Term<'a>>> {
    let mut args = Vec::new();
    while cursor.has_item(args.len(), close)? {
        args.push(expression(cursor, depth)?);
    }
    Ok(args)
}

fn primary<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Read<'a, Term<'a>> {
    let start = cursor.ahead();
    check_nesting(depth, start)?;
    if start.starts_with('"') {
        return Ok(Term::Constant(Constant::text(cursor.token(token::quoted)?)));
    }
    if start.starts_with(|c: char| c.is_ascii_digit()) {
        return constant_number(cursor);
    }
    if cursor.eat("(") {
        let inner = expression(cursor, depth + 1)?;
        return cursor.require(")", "a record has square brackets").map(|()| inner);
    }
    if cursor.eat("[") {
        return Ok(Term::applied(
            Constant::new(Kind::Iri, RECORD),
            arguments(cursor, "]", depth + 1)?,
        ));
    }
    if cursor.eat("$") {
        let Some(name) = super::rule::name(cursor) else {
            return Err(unsupported(
                &start[..1],
                "the counter `$`",
                "its values depend on the order of evaluation; use a record as the key",
            ));
        };
        let args = if cursor.eat("(") { arguments(cursor, ")", depth + 1)? } else { Vec::new() };
        return Ok(Term::applied(branch(name), args));
    }
    if cursor.eat("@") {
        word(cursor);
        let name = cursor.since(start);
        return Err(unsupported(
            name,
            &format!("the user-defined functor `{name}`"),
            "put its values in a relation",
        ));
    }
    if let Some(operator) = ["-", "bnot", "lnot"].into_iter().find(|operator| cursor.eat(operator))
    {
        let operand = primary(cursor, depth + 1)?;
        return match (operator, operators(cursor, operand, PREFIX, depth + 1)?) {
            ("bnot", operand) => {
                // In any type of integer, 0 - 1 has all its bits set.
                let ones = Term::Call(Function::Negate, vec![Term::integer(1)]);
                cursor.call(Function::BitXor, vec![operand, ones])
            }
            ("lnot", operand) => cursor.call(Function::Not, vec![operand]),
            (_, Term::Constant(Constant { kind: Kind::Number, text }))
                if !text.starts_with('-') =>
            {
                let is_zero = matches!(&*text, "0" | "0.0");
                Ok(Term::Constant(Constant::new(
                    Kind::Number,
                    if is_zero { text } else { format!("-{text}").into() },
                )))
            }
            (_, operand) => cursor.call(Function::Negate, vec![operand]),
        };
    }
    let hint = "an argument is a variable, a number, a symbol in double quotes or a record";
    let name = word(cursor).ok_or_else(|| cursor.expected("an argument", hint))?;
    match name {
        "nil" => Ok(Term::Constant(Constant::new(Kind::Iri, NIL))),
        "count" if cursor.sees(":") => aggregate(cursor, AggregateFunction::Count, None, depth + 1),
        "min" | "max" | "sum" | "mean" => fold_or_functor(cursor, name, depth + 1),
        _ if cursor.eat("(") => functor(cursor, name, depth + 1),
        _ => Ok(Term::Variable(name)),
    }
}

fn constant_number<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Term<'a>> {
    let start = cursor.ahead();
    let rest = token::number(start).map_or(start, |(rest, _)| rest);
    let written = cursor.take(start.len() - rest.trim_start_matches(char::is_alphanumeric).len());
    let error = || {
        fault(
            written,
            format!("`{written}` is not a number in range"),
            "put a symbol in double quotes",
        )
    };
    let whole = |digits| unsigned(digits).map(|it| Constant::new(Kind::Number, it.to_string()));
    let float = || written.parse().ok().filter(|_| written.contains(['.', 'e', 'E']));
    match written.strip_suffix('u') {
        Some(digits) => whole(digits).map(|it| cast(Term::Constant(it), "unsigned")),
        None => whole(written).or_else(|| Constant::double(float()?)).map(Term::Constant),
    }
    .ok_or_else(error)
}

/// `min(a, b)` is a functor, and `min (a) : ...` an aggregate.
fn fold_or_functor<'a>(cursor: &mut Cursor<'a>, name: &'a str, depth: usize) -> Read<'a, Term<'a>> {
    let (fold, function) = match name {
        "min" => (AggregateFunction::Min, Some(Function::Lesser)),
        "max" => (AggregateFunction::Max, Some(Function::Greater)),
        "sum" => (AggregateFunction::Sum, None),
        _ => (AggregateFunction::Mean, None),
    };
    let first = if cursor.eat("(") {
        match <[Term; 1]>::try_from(arguments(cursor, ")", depth)?) {
            Ok([only]) => only,
            Err(args) => return cursor.chain(function.ok_or_else(|| wrong_arity(name))?, args),
        }
    } else {
        primary(cursor, depth)?
    };
    let target = operators(cursor, first, 0, depth)?;
    aggregate(cursor, fold, Some(target), depth)
}

fn aggregate<'a>(
    cursor: &mut Cursor<'a>,
    fold: AggregateFunction,
    target: Option<Term<'a>>,
    depth: usize,
) -> Read<'a, Term<'a>> {
    cursor.require(":", AGGREGATE_HINT)?;
    let instance = (!matches!(fold, AggregateFunction::Min | AggregateFunction::Max))
        .then_some(Term::Instance);
    let tuple = target.into_iter().chain(instance).collect();
    Ok(Term::Aggregate(fold, vec![(tuple, aggregate_body(cursor, depth)?)]))
}

fn functor<'a>(cursor: &mut Cursor<'a>, name: &'a str, depth: usize) -> Read<'a, Term<'a>> {
    let function = match name {
        "as" => {
            let (value, hint) = (expression(cursor, depth)?, "a cast reads `as(x, Type)`");
            cursor.require(",", hint)?;
            let target =
                super::rule::name(cursor).ok_or_else(|| cursor.expected("a type", hint))?;
            return cursor.require(")", hint).map(|()| cast(value, target));
        }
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
            return Err(fault(
                name,
                format!("unknown functor `{name}`"),
                "a relation cannot be an argument",
            ));
        }
    };
    let args = arguments(cursor, ")", depth)?;
    match (function, args.len()) {
        (Function::Concat, _) => cursor.chain(function, args),
        // The step that is left out depends on the type, so it is added when that is known.
        (Function::Range, 2) => cursor.call(function, args),
        (_, count) if count == function.arity() => cursor.call(function, args),
        _ => Err(wrong_arity(name)),
    }
}
