//! Soufflé's directives, and those of the C preprocessor.

use std::borrow::Cow;

use super::token::{name, word};
use crate::kb::declarations::{Columns, Shape};
use crate::read::shared::{Cursor, Read, fault, token, unsupported};

/// Whether the qualifier only chooses how a relation is stored or evaluated.
fn is_hint(qualifier: &str) -> bool {
    matches!(qualifier, "btree" | "btree_delete" | "brie" | "inline" | "no_inline")
        || matches!(qualifier, "magic" | "no_magic" | "overridable" | "printsize")
}

pub(super) enum Directive<'a> {
    /// The qualifiers are those that mean something: `eqrel`, `input` and `output`.
    Relations {
        names: Vec<&'a str>,
        columns: Columns,
        qualifiers: Vec<&'a str>,
    },
    /// A type, and the branches that it has.
    Type(&'a str, Shape, Vec<(&'a str, Columns)>),
    Input(Vec<&'a str>, Vec<Parameter<'a>>),
    Output(Vec<&'a str>),
    Include(Parameter<'a>),
    /// One that bears on speed or on reports alone.
    Hint,
}

pub(super) struct Parameter<'a> {
    pub key: &'a str,
    pub value: Cow<'a, str>,
    pub source: &'a str,
}

pub(super) fn directive<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Directive<'a>> {
    let start = cursor.ahead();
    let mark = cursor.take(1);
    let keyword = word(cursor).unwrap_or_default();
    let written = cursor.since(start);
    let refuse = |hint| Err(unsupported(written, &format!("`{written}`"), hint));
    match (mark, keyword) {
        (_, "include") => {
            let at = cursor.ahead();
            let value = string(cursor, "write `#include \"file.dl\"`")?;
            Ok(Directive::Include(Parameter { key: keyword, value, source: cursor.since(at) }))
        }
        ("#", "pragma") if cursor.eat("once") => Ok(Directive::Hint),
        ("#", _) => refuse("expand the macros first, with `cpp -P`"),
        (_, "decl") => relations(cursor),
        (_, "type") => named_type(cursor),
        (_, "number_type" | "symbol_type") => {
            let shape = if keyword == "number_type" { Shape::Number } else { Shape::Symbol };
            Ok(Directive::Type(required_name(cursor)?, shape, Vec::new()))
        }
        (_, "input") => Ok(Directive::Input(names(cursor)?, parameters(cursor)?)),
        (_, "output" | "printsize") => {
            let (names, _) = (names(cursor)?, parameters(cursor)?);
            Ok(if keyword == "output" { Directive::Output(names) } else { Directive::Hint })
        }
        (_, "plan") => {
            while !cursor.take_while(|c| c.is_ascii_digit() || ":(),".contains(c)).is_empty() {}
            Ok(Directive::Hint)
        }
        (_, "pragma") => {
            let hint = "write `.pragma \"key\" \"value\"`";
            if matches!(&*string(cursor, hint)?, "macro" | "fact-dir" | "include-dir") {
                let hint =
                    "name the directory of facts outside the program; expand macros with `cpp -P`";
                return Err(unsupported(cursor.since(start), "this `.pragma`", hint));
            }
            if cursor.sees("\"") {
                string(cursor, hint)?;
            }
            Ok(Directive::Hint)
        }
        (_, "once") => Ok(Directive::Hint),
        (_, "comp" | "init" | "override") => {
            refuse("write out the relations and rules of each instance")
        }
        (_, "functor") => refuse("put the functor's values in a relation"),
        (_, "limitsize" | "lattice") => refuse(
            "with it, facts depend on the order of evaluation; bound the recursion with a comparison",
        ),
        _ => {
            let hint = "the main ones are `.decl`, `.type`, `.input` and `.output`";
            Err(fault(written, format!("unknown directive `{written}`"), hint))
        }
    }
}

fn string<'a>(cursor: &mut Cursor<'a>, hint: &str) -> Read<'a, Cow<'a, str>> {
    match cursor.sees("\"") {
        true => cursor.token(token::quoted),
        false => Err(cursor.expected("text in double quotes", hint)),
    }
}

fn required_name<'a>(cursor: &mut Cursor<'a>) -> Read<'a, &'a str> {
    name(cursor).ok_or_else(|| cursor.expected("a name", "a name has letters, digits, `_` and `?`"))
}

fn names<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Vec<&'a str>> {
    let mut names = vec![required_name(cursor)?];
    while cursor.eat(",") {
        names.push(required_name(cursor)?);
    }
    Ok(names)
}

fn parameters<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Vec<Parameter<'a>>> {
    let (mut parameters, hint) = (Vec::new(), "an option reads `filename=\"edges.csv\"`");
    let is_open = cursor.eat("(");
    while is_open && cursor.has_item(parameters.len(), ")")? {
        let start = cursor.ahead();
        let key = required_name(cursor)?;
        cursor.require("=", hint)?;
        let value = match cursor.take_while(char::is_alphanumeric) {
            "" => string(cursor, hint)?,
            bare => bare.into(),
        };
        parameters.push(Parameter { key, value, source: cursor.since(start) });
    }
    Ok(parameters)
}

/// The attributes after an opening bracket, and the closing one.
fn columns<'a>(cursor: &mut Cursor<'a>, close: &str) -> Read<'a, Columns> {
    let mut columns = Columns::default();
    while cursor.has_item(columns.names.len(), close)? {
        columns.names.push(required_name(cursor)?.to_owned());
        cursor.require(":", "an attribute reads `name: type`")?;
        columns.types.push(required_name(cursor)?.to_owned());
    }
    Ok(columns)
}

fn relations<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Directive<'a>> {
    let names = names(cursor)?;
    cursor.require("(", "a declaration reads `.decl edge(from: symbol, to: symbol)`")?;
    let (columns, mut qualifiers) = (columns(cursor, ")")?, Vec::new());
    loop {
        if cursor.sees("choice-domain") {
            let hint = "its choice depends on the order of evaluation; choose with `min` or `max`";
            return Err(unsupported(cursor.take("choice-domain".len()), "`choice-domain`", hint));
        }
        let mut ahead = *cursor;
        match word(&mut ahead).filter(|_| !ahead.sees("(")) {
            Some(qualifier @ "eqrel") if columns.names.len() != 2 => {
                let hint = "remove `eqrel`";
                return Err(fault(qualifier, "an equivalence relation must be binary", hint));
            }
            Some(qualifier @ ("eqrel" | "input" | "output")) => qualifiers.push(qualifier),
            Some(hint) if is_hint(hint) => {}
            _ => return Ok(Directive::Relations { names, columns, qualifiers }),
        }
        *cursor = ahead;
    }
}

fn named_type<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Directive<'a>> {
    let defined = required_name(cursor)?;
    if !cursor.eat("<:") && !cursor.eat("=") {
        return Ok(Directive::Type(defined, Shape::Symbol, Vec::new()));
    }
    if cursor.eat("[") {
        return Ok(Directive::Type(defined, Shape::Record(columns(cursor, "]")?), Vec::new()));
    }
    let mut branches = Vec::new();
    loop {
        let member = required_name(cursor)?;
        if cursor.eat("{") {
            branches.push((member, columns(cursor, "}")?));
        }
        if !cursor.eat("|") {
            // The members of a union all rest on one primitive type.
            let shape =
                if branches.is_empty() { Shape::Like(member.to_owned()) } else { Shape::Branches };
            return Ok(Directive::Type(defined, shape, branches));
        }
    }
}
