//! The native language, one item at a time.

use std::borrow::Cow;

use nom::Parser;
use nom::combinator::opt;

use super::grammar::{Grammar, end_of_statement};
use crate::kb::Constant;
use crate::read::shared::syntax::{Clause, Literal, Term};
use crate::read::shared::token::{self, Parsed, after, blank, consumed, expected, fault, require};

const INPUT_HINT: &str = "write `#input edge from \"edges.csv\".`, with `columns(a, b)` or `header` before the full stop if the table has a header";

pub(crate) enum Item<'a> {
    /// One clause, or the clauses of a block.
    Statement {
        label: Option<String>,
        clauses: Vec<Clause<'a>>,
    },
    /// `#background {`. The items up to the matching `Close` are background.
    OpenBackground,
    Close,
    Input(Input<'a>),
    /// The name of a prefix that the grammar has just learnt.
    Prefix(&'a str),
    Query,
    /// `#pred`: an atom or a negated atom, and its wording.
    Template(Literal<'a>, Cow<'a, str>),
    /// `#show`: names with their arities, and whether their negated atoms are meant.
    Show(Vec<(Constant<'a>, usize, bool)>),
}

pub(crate) struct Input<'a> {
    pub predicate: Constant<'a>,
    pub path: Cow<'a, str>,
    pub path_source: &'a str,
    pub columns: Vec<Cow<'a, str>>,
    pub header: bool,
}

pub(crate) fn item<'a>(grammar: &mut Grammar, input: &'a str) -> Parsed<'a, Item<'a>> {
    match input.as_bytes().first() {
        Some(b'}') => return Ok((&input[1..], Item::Close)),
        Some(b'#' | b'@') => return directive(grammar, input),
        _ => {}
    }
    let (rest, label) = token::label(input)?;
    if after(rest, "?-").is_some() {
        return query(grammar, input).map(|(rest, _)| (rest, Item::Query));
    }
    let Some(mut inside) = after(rest, "{") else {
        let (rest, clause) = grammar.clause(rest)?;
        return Ok((rest, Item::Statement { label, clauses: vec![clause] }));
    };
    let mut clauses = Vec::new();
    loop {
        if let Some(rest) = after(inside, "}") {
            return Ok((rest, Item::Statement { label, clauses }));
        }
        if blank(inside).is_empty() {
            return Err(unclosed(blank(rest)));
        }
        if blank(inside).starts_with(['[', '{', '#', '?']) {
            let hint = "a block is one statement: it holds facts and rules, without labels";
            return Err(expected(blank(inside), "a fact, a rule or `}`", hint));
        }
        let (rest, clause) = grammar.clause(inside)?;
        clauses.push(clause);
        inside = rest;
    }
}

pub(crate) fn unclosed(opening: &str) -> token::Failure<'_> {
    let end = opening.find('{').map_or(0, |at| at + 1);
    fault(&opening[..end], "this block is never closed", "end it with `}`")
}

/// `?- goal.`
pub(crate) fn query<'a>(grammar: &Grammar, input: &'a str) -> Parsed<'a, Vec<Literal<'a>>> {
    let (rest, _) = token::label(input)?;
    let (rest, body) = grammar.conjunction(require(rest, "?-", "a query reads `?- goal.`")?)?;
    Ok((end_of_statement(rest)?, body))
}

fn directive<'a>(grammar: &mut Grammar, input: &'a str) -> Parsed<'a, Item<'a>> {
    if let Some(rest) = after(input, "@prefix") {
        return grammar.declare_prefix(rest).map(|(rest, name)| (rest, Item::Prefix(name)));
    }
    if let Some(rest) = after(input, "#background") {
        let rest = require(rest, "{", "write `#background { ... }`")?;
        return Ok((rest, Item::OpenBackground));
    }
    if let Some(rest) = after(input, "#input") {
        return table_input(grammar, rest);
    }
    if let Some(rest) = after(input, "#pred") {
        return template(grammar, rest);
    }
    if let Some(rest) = after(input, "#show") {
        return show(grammar, rest);
    }
    let (rest, _) = opt(token::word).parse(&input[1..])?;
    let name = consumed(input, rest);
    let hint = "the directives are `#input`, `#background`, `#pred`, `#show` and `@prefix`; a comment starts with `%`";
    Err(fault(name, format!("unknown directive `{name}`"), hint))
}

fn table_input<'a>(grammar: &Grammar, input: &'a str) -> Parsed<'a, Item<'a>> {
    let (rest, predicate) = match grammar.argument(input, 0)? {
        (rest, Term::Constant(name)) => (rest, name),
        (rest, Term::Variable(name)) => (rest, Constant::text(name)),
        _ => return Err(expected(input, "a predicate's name", INPUT_HINT)),
    };
    let start = blank(require(rest, "from", INPUT_HINT)?);
    let (mut rest, path) = opt(token::quoted).parse(start)?;
    let path = path.ok_or_else(|| expected(start, "a path in quotes", INPUT_HINT))?;
    let path_source = consumed(start, rest);
    let mut columns = Vec::new();
    if let Some(more) = after(rest, "columns") {
        let (more, names) = grammar.arguments(require(more, "(", INPUT_HINT)?, 0)?;
        let text = |name| match name {
            Term::Constant(name) => Some(name.text),
            Term::Variable(name) => Some(Cow::Borrowed(name)),
            _ => None,
        };
        let names: Option<Vec<_>> = names.into_iter().map(text).collect();
        columns = names.filter(|names| !names.is_empty()).ok_or_else(|| {
            fault(blank(consumed(rest, more)), "expected the names of columns", INPUT_HINT)
        })?;
        rest = more;
    }
    let header = after(rest, "header");
    let rest = require(header.unwrap_or(rest), ".", INPUT_HINT)?;
    let input = Input { predicate, path, path_source, columns, header: header.is_some() };
    Ok((rest, Item::Input(input)))
}

fn template<'a>(grammar: &Grammar, input: &'a str) -> Parsed<'a, Item<'a>> {
    let hint = "write `#pred boss(X, Y) :: \"@(X) is the boss of @(Y)\".`";
    let negated = after(input, "not");
    let (rest, atom) = grammar.atom(negated.unwrap_or(input), 0)?;
    let start = blank(require(rest, "::", hint)?);
    let (rest, text) = opt(token::quoted).parse(start)?;
    let text = text.ok_or_else(|| expected(start, "the wording in quotes", hint))?;
    let literal = if negated.is_some() { Literal::Not(atom) } else { Literal::Atom(atom) };
    Ok((require(rest, ".", hint)?, Item::Template(literal, text)))
}

fn show<'a>(grammar: &Grammar, mut input: &'a str) -> Parsed<'a, Item<'a>> {
    let hint = "write `#show boss/2, not intern/1.`";
    let mut shown = Vec::new();
    loop {
        let negated = after(input, "not");
        let (rest, name) = match grammar.operand(negated.unwrap_or(input), 0)? {
            (rest, Some(Term::Constant(name))) => (rest, name),
            (rest, Some(Term::Variable(name))) => (rest, Constant::text(name)),
            _ => return Err(expected(input, "a predicate's name", hint)),
        };
        let start = blank(require(rest, "/", hint)?);
        let (rest, arity) = opt(nom::character::complete::u16).parse(start)?;
        let arity = arity.ok_or_else(|| expected(start, "a number of arguments", hint))?;
        shown.push((name, arity.into(), negated.is_some()));
        match after(rest, ",") {
            Some(more) => input = more,
            None => return Ok((require(rest, ".", hint)?, Item::Show(shown))),
        }
    }
}
