//! DLGP 2.1, one item at a time.

use nom::Parser;
use nom::combinator::opt;

use super::grammar::{Grammar, end_of_statement};
use crate::kb::Constant;
use crate::read::goal::Written;
use crate::read::shared::syntax::{Clause, Literal, Term, variables};
use crate::read::shared::token::{self, Parsed, after, blank, consumed, expected, fault, require};

const SECTIONS: [&str; 4] = ["@facts", "@rules", "@constraints", "@queries"];

pub(crate) enum Item<'a> {
    Statement {
        label: Option<String>,
        clause: Clause<'a>,
    },
    Prefix(&'a str),
    Top(Constant<'a>),
    UniqueNames,
    /// A section marker or `@base`, which add nothing to the knowledge base.
    Marker,
    Query,
}

/// Whether the text has a line that only DLGP would have.
pub(crate) fn is_recognised(text: &str) -> bool {
    text.lines().any(|line| {
        let line = line.trim_start();
        let starts = |marks: &[&str]| marks.iter().any(|mark| after(line, mark).is_some());
        let unlabelled = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let statement = unlabelled.map_or(line, |(_, rest)| rest.trim_start());
        (line.starts_with('@') && (starts(&SECTIONS) || starts(&["@base", "@top", "@una"])))
            || statement.strip_prefix('!').is_some_and(|rest| after(rest, ":-").is_some())
            || statement.strip_prefix('?').is_some_and(|rest| !rest.starts_with('-'))
    })
}

pub(crate) fn item<'a>(grammar: &mut Grammar, input: &'a str) -> Parsed<'a, Item<'a>> {
    if input.starts_with('@') {
        return directive(grammar, input);
    }
    let (rest, label) = token::label(input)?;
    if after(rest, "?").is_some() {
        return query(grammar, input).map(|(rest, _)| (rest, Item::Query));
    }
    let (rest, clause) = match after(rest, "!") {
        Some(more) => {
            let more = require(more, ":-", "a constraint reads `! :- atom, atom.`")?;
            let (more, body) = grammar.conjunction(more)?;
            let more = end_of_statement(more)?;
            (more, Clause { heads: Vec::new(), body, source: blank(consumed(rest, more)) })
        }
        None => grammar.clause(rest)?,
    };
    Ok((rest, Item::Statement { label, clause }))
}

/// `[label] ?(terms) :- body.`
pub(crate) fn query<'a>(grammar: &Grammar, input: &'a str) -> Parsed<'a, Written<'a>> {
    let hint = "a query reads `?(X) :- atom, atom.`";
    let (rest, label) = token::label(input)?;
    let rest = require(rest, "?", hint)?;
    let (rest, answer) = match after(rest, "(") {
        Some(inside) => grammar.arguments(inside, 0)?,
        None => (rest, Vec::new()),
    };
    let (rest, body) = grammar.body(require(rest, ":-", hint)?)?;
    let in_body = variables(body.iter().flat_map(Literal::terms));
    if let Some(name) = variables(&answer).into_iter().find(|name| !in_body.contains(name)) {
        let message = format!("the answer variable `{name}` is not in the query's body");
        return Err(fault(name, message, "use it in the body, or leave it out of the answer"));
    }
    let head = Some((label.unwrap_or_else(|| "query".to_owned()), answer));
    Ok((rest, Written { head, body, source: consumed(input, rest) }))
}

fn directive<'a>(grammar: &mut Grammar, input: &'a str) -> Parsed<'a, Item<'a>> {
    if let Some(rest) = after(input, "@prefix") {
        return grammar.declare_prefix(rest).map(|(rest, name)| (rest, Item::Prefix(name)));
    }
    if let Some(start) = after(input, "@base") {
        let (rest, iri) = opt(token::iri).parse(blank(start))?;
        let iri = iri.ok_or_else(|| expected(start, "an IRI", "write `@base <iri>`"))?;
        grammar.base = Some(iri.into_owned());
        return Ok((rest, Item::Marker));
    }
    if let Some(start) = after(input, "@top") {
        return match grammar.argument(start, 0)? {
            (rest, Term::Constant(name)) => Ok((rest, Item::Top(name))),
            _ => Err(expected(start, "a predicate's name", "write `@top thing`")),
        };
    }
    if let Some(rest) = after(input, "@una") {
        return Ok((rest, Item::UniqueNames));
    }
    let section = SECTIONS.iter().find_map(|section| after(input, section));
    section.map(|rest| (rest, Item::Marker)).ok_or_else(|| {
        let name = input.split_whitespace().next().unwrap_or(input);
        let hint = "DLGP has `@base`, `@prefix`, `@top`, `@una` and the four section markers";
        fault(name, format!("unknown directive `{name}`"), hint)
    })
}
