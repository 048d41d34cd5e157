//! The statements, queries and directives of the native language.

use std::borrow::Cow;

use super::file::FileReader;
use super::grammar::Parser;
use crate::kb::{Constant, Origin};
use crate::read::shared::lower::{add_statement, add_template};
use crate::read::shared::syntax::{Clause, Dialect, Goal, Literal, Term};
use crate::read::shared::{Fault, OperatorParser, Read, Syntax, fault, foreign, token};
use crate::read::table::{Layout, Table};

const INPUT_HINT: &str = "write `#input edge from \"edges.csv\".`, with `columns(a, b)` or `header` before the full stop if the table has a header";

impl<'a> FileReader<'a> {
    /// Reads the next item, which stands at `origin`, into the knowledge base.
    pub fn item(&mut self, origin: Origin) -> Read<'a, ()> {
        let cursor = &mut self.parser.cursor;
        let start = cursor.ahead();
        if cursor.eat("}") {
            let stray = || fault(&start[..1], "this `}` closes no block", "remove it");
            return self.open_blocks.pop().map(drop).ok_or_else(stray);
        }
        if start.starts_with(['#', '@']) {
            return self.directive(origin);
        }
        let label = cursor.token(token::label)?;
        if cursor.sees("?-") {
            cursor.rest = start;
            return self.parser.query().map(|_| self.defer_query(start, Dialect::Native));
        }
        let clauses: &[_] =
            if cursor.sees("{") { &self.block()? } else { &[self.parser.clause()?] };
        add_statement(self.kb, origin, label.as_deref(), clauses, Dialect::Native)
    }

    /// The clauses in braces, which together are one statement.
    fn block(&mut self) -> Read<'a, Vec<Clause<'a>>> {
        let (opening, mut clauses) = (self.parser.cursor.take(1), Vec::new());
        while !self.parser.cursor.eat("}") {
            let next = self.parser.cursor.advance();
            self.source.check_budget(next)?;
            if next.is_empty() {
                return Err(unclosed(opening));
            }
            if next.starts_with(['[', '{', '#', '?']) {
                let hint = "a block is one statement: it holds facts and rules, without labels";
                return Err(self.parser.cursor.expected("a fact, a rule or `}`", hint));
            }
            clauses.push(self.parser.clause()?);
        }
        Ok(clauses)
    }

    fn directive(&mut self, origin: Origin) -> Read<'a, ()> {
        let Parser { cursor, names } = &mut self.parser;
        let start = cursor.ahead();
        match cursor.take(1 + token::word(&start[1..]).map_or(0, str::len)) {
            "@prefix" => names.declare_prefix(cursor, &mut self.kb.prefixes),
            "#background" => {
                self.open_blocks.push(start);
                cursor.require("{", "write `#background { ... }`")
            }
            "#input" => self.input(origin.background),
            "#pred" => self.template(origin),
            "#show" => self.show(),
            name => {
                let hint = "the directives are `#input`, `#background`, `#pred`, `#show` and `@prefix`; a comment starts with `%`";
                Err(fault(name, format!("unknown directive `{name}`"), hint))
            }
        }
    }

    fn input(&mut self, background: bool) -> Read<'a, ()> {
        let parser = &mut self.parser;
        let before = parser.cursor;
        let predicate = as_name(parser.expression(0, 0)?);
        let predicate =
            predicate.ok_or_else(|| before.expected("a predicate's name", INPUT_HINT))?;
        parser.cursor.require("from", INPUT_HINT)?;
        let start = parser.cursor.ahead();
        let path = self.source.folder.join(&*parser.quoted("a path in quotes", INPUT_HINT)?);
        let mention = parser.cursor.since(start);
        let columns = parser.columns()?;
        let layout = match (&columns[..], parser.cursor.eat("header")) {
            ([], true) => Layout::AfterFirstRow,
            ([], false) => Layout::EveryRow,
            (names, _) => Layout::Columns(names),
        };
        parser.cursor.require(".", INPUT_HINT)?;

        let rows = self.source.open_named(&path, mention, &mut self.kb.warnings)?;
        foreign::refuse_text(&rows)?;
        let named = Syntax::of_extension(&rows.stem_and_extension().1);
        let syntax = named.filter(|syntax| syntax.is_table()).unwrap_or(Syntax::Csv);
        let header_hint = Some("write `header` before the full stop of its `#input`");
        let table = Table { source: &rows, name: predicate, syntax, layout, header_hint };
        Ok(table.read(self.kb, background)?)
    }

    /// `#pred`: an atom or a negated atom, and its wording.
    fn template(&mut self, origin: Origin) -> Read<'a, ()> {
        let hint = "write `#pred boss(X, Y) :: \"@(X) is the boss of @(Y)\".`";
        let signed = if self.parser.cursor.eat("not") { Literal::Not } else { Literal::Atom };
        let literal = signed(self.parser.atom()?);
        self.parser.cursor.require("::", hint)?;
        let text = self.parser.quoted("the wording in quotes", hint)?;
        self.parser.cursor.require(".", hint)?;
        add_template(self.kb, origin, &literal, &text)
    }

    fn show(&mut self) -> Read<'a, ()> {
        let (parser, hint) = (&mut self.parser, "write `#show boss/2, not intern/1.`");
        loop {
            let before = parser.cursor;
            let negated = parser.cursor.eat("not");
            let name = parser.plain_term(0)?.and_then(as_name);
            let name = name.ok_or_else(|| before.expected("a predicate's name", hint))?;
            parser.cursor.require("/", hint)?;
            parser.cursor.advance();
            let before = parser.cursor;
            let arity = parser.cursor.take_while(|c| c.is_ascii_digit()).parse::<u16>();
            let arity = arity.map_err(|_| before.expected("a number of arguments", hint))?;
            let predicate = self.kb.predicate(&name, arity.into());
            self.kb.shown.push((predicate, negated));
            if !parser.cursor.eat(",") {
                return parser.cursor.require(".", hint);
            }
        }
    }
}

impl<'a> Parser<'a> {
    /// `?- goal.`
    pub fn query(&mut self) -> Read<'a, Goal<'a>> {
        let start = self.cursor.ahead();
        self.cursor.token(token::label)?;
        self.cursor.require("?-", "a query reads `?- goal.`")?;
        Ok(Goal { head: None, body: self.closed_conjunction()?, source: self.cursor.since(start) })
    }

    fn quoted(&mut self, what: &str, hint: &str) -> Read<'a, Cow<'a, str>> {
        match self.cursor.advance().starts_with(['"', '\'']) {
            true => self.cursor.token(token::quoted),
            false => Err(self.cursor.expected(what, hint)),
        }
    }

    /// The names in `columns(a, b)`, if that comes next.
    fn columns(&mut self) -> Read<'a, Vec<Cow<'a, str>>> {
        let start = self.cursor.ahead();
        if !self.cursor.eat("columns") {
            return Ok(Vec::new());
        }
        self.cursor.require("(", INPUT_HINT)?;
        let names = self.arguments(0)?.into_iter().map(|term| Some(as_name(term)?.text));
        names.collect::<Option<Vec<_>>>().filter(|names| !names.is_empty()).ok_or_else(|| {
            fault(self.cursor.since(start), "expected the names of columns", INPUT_HINT)
        })
    }
}

/// In a directive a name may start with a capital, and then it parses as a variable.
fn as_name(term: Term<'_>) -> Option<Constant<'_>> {
    match term {
        Term::Constant(name) => Some(name),
        Term::Variable(name) => Some(Constant::text(name)),
        _ => None,
    }
}

pub(super) fn unclosed(opening: &str) -> Fault<'_> {
    let end = opening.find('{').map_or(0, |at| at + 1);
    fault(&opening[..end], "this block is never closed", "end it with `}`")
}
