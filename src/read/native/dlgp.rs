//! The statements, queries and directives of DLGP 2.1.

use super::file::FileReader;
use super::grammar::Parser;
use crate::kb::Origin;
use crate::read::shared::lower::add_statement;
use crate::read::shared::syntax::{Clause, Dialect, Goal, Literal, Term, variables};
use crate::read::shared::{Cursor, OperatorParser, Read, fault, token};

const SECTIONS: [&str; 4] = ["@facts", "@rules", "@constraints", "@queries"];

/// Whether only DLGP would have this line.
pub(crate) fn is_dlgp_line(line: &str) -> bool {
    let line = line.trim_start();
    let starts = |text, mark| Cursor::new(text, Dialect::Dlgp).sees(mark);
    let mut directives = SECTIONS.iter().chain(&["@base", "@top", "@una"]);
    let unlabelled = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let statement = unlabelled.map_or(line, |(_, rest)| rest.trim_start());
    (line.starts_with('@') && directives.any(|directive| starts(line, directive)))
        || statement.strip_prefix('!').is_some_and(|rest| starts(rest, ":-"))
        || statement.strip_prefix('?').is_some_and(|rest| !rest.starts_with('-'))
}

impl<'a> FileReader<'a> {
    /// Reads the next item, which stands at `origin`, into the knowledge base.
    pub fn dlgp_item(&mut self, origin: Origin) -> Read<'a, ()> {
        let parser = &mut self.parser;
        let start = parser.cursor.ahead();
        if start.starts_with('@') {
            return self.dlgp_directive(origin);
        }
        let label = parser.cursor.token(token::label)?;
        if parser.cursor.sees("?") {
            parser.cursor.rest = start;
            return parser.dlgp_query().map(|_| self.defer_query(start, Dialect::Dlgp));
        }
        let start = parser.cursor.ahead();
        let clause = if parser.cursor.eat("!") {
            parser.cursor.require(":-", "a constraint reads `! :- atom, atom.`")?;
            let body = parser.closed_conjunction()?;
            Clause { heads: Vec::new(), body, source: parser.cursor.since(start) }
        } else {
            parser.clause()?
        };
        add_statement(self.kb, origin, label.as_deref(), &[clause], Dialect::Dlgp)
    }

    fn dlgp_directive(&mut self, origin: Origin) -> Read<'a, ()> {
        let Parser { cursor, names } = &mut self.parser;
        let start = cursor.ahead();
        match cursor.take(1 + token::word(&start[1..]).map_or(0, str::len)) {
            "@prefix" => names.declare_prefix(cursor, &mut self.kb.prefixes)?,
            "@base" => names.base = Some(cursor.iri("write `@base <iri>`")?.into_owned()),
            "@top" => {
                let before = *cursor;
                let Term::Constant(name) = self.parser.expression(0, 0)? else {
                    return Err(before.expected("a predicate's name", "write `@top thing`"));
                };
                self.deferred.tops.entry(self.kb.predicate(&name, 1)).or_insert(origin);
            }
            "@una" => self.deferred.unique_names = Some(origin),
            section if SECTIONS.contains(&section) => {}
            _ => {
                let name = start.split_whitespace().next().unwrap_or(start);
                let hint =
                    "DLGP has `@base`, `@prefix`, `@top`, `@una` and the four section markers";
                return Err(fault(name, format!("unknown directive `{name}`"), hint));
            }
        }
        Ok(())
    }
}

impl<'a> Parser<'a> {
    /// `[label] ?(terms) :- body.`
    pub fn dlgp_query(&mut self) -> Read<'a, Goal<'a>> {
        let (start, hint) = (self.cursor.ahead(), "a query reads `?(X) :- atom, atom.`");
        let label = self.cursor.token(token::label)?;
        self.cursor.require("?", hint)?;
        let answer = if self.cursor.eat("(") { self.arguments(0)? } else { Vec::new() };
        self.cursor.require(":-", hint)?;
        let body = self.body()?;
        let in_body = variables(body.iter().flat_map(Literal::terms));
        if let Some(name) = variables(&answer).into_iter().find(|name| !in_body.contains(name)) {
            let message = format!("the answer variable `{name}` is not in the query's body");
            return Err(fault(name, message, "use it in the body, or leave it out of the answer"));
        }
        let head = Some((label.unwrap_or_else(|| "query".to_owned()), answer));
        Ok(Goal { head, body, source: self.cursor.since(start) })
    }
}
