//! Nemo programs. `docs/souffle-and-nemo.md` says what is supported.

mod builtin;
mod import;
mod literal;
mod nulls;
mod rdf;
mod rule;
mod term;

use super::shared::engine::Engines;
use super::shared::syntax::{Dialect, Literal, Term, variables};
use super::shared::{Read, Source, unsupported};
use crate::kb::KnowledgeBase;
pub(super) use nulls::check_nulls;
use term::Parser;

/// A goal, and its text without the full stop.
pub(super) fn goal<'a>(kb: &KnowledgeBase, text: &'a str) -> Read<'a, (Vec<Literal<'a>>, &'a str)> {
    let mut parser = Parser::new(text);
    (parser.names.prefixes, parser.kb) = (kb.prefixes.clone(), Some(kb));
    let start = parser.cursor.ahead();
    let mut goal = (builtin::guarded(&parser.body()?), parser.cursor.since(start));
    builtin::use_nemo_functions(&mut goal.0);
    parser.cursor.end_goal().map(|()| goal)
}

pub(super) fn read<'a>(
    kb: &mut KnowledgeBase,
    engines: &mut Engines,
    source: &'a Source,
    background: bool,
) -> Read<'a, ()> {
    let mut origins = source.origins(kb, background);
    let (mut parser, mut imports) = (Parser::new(&source.text), Vec::new());
    while let start = parser.cursor.ahead()
        && !start.is_empty()
    {
        source.check_budget(start)?;
        if !start.starts_with('@') {
            let statement = parser.statement()?;
            let id = statement.add_to(kb, origins.of(statement.source)?, Dialect::Nemo)?;
            let heads = statement.clauses.iter().flat_map(|clause| &clause.heads);
            let names = variables(heads.flat_map(Literal::terms));
            engines.existential.extend(id.filter(|_| names.iter().any(|it| it.starts_with('!'))));
            continue;
        }
        match parser.marked_name()? {
            "@import" => imports.push(parser.transfer()?),
            "@export" => {
                let export = parser.transfer()?;
                engines.output(&export.predicate, source, export.mention);
            }
            "@output" => loop {
                let start = parser.cursor.ahead();
                let name = parser.required_name("a predicate", "write `@output reach .`")?;
                engines.output(&name, source, parser.cursor.since(start));
                if !parser.cursor.eat(",") {
                    break;
                }
            },
            "@prefix" => {
                parser.cursor.advance();
                parser.names.declare_prefix(&mut parser.cursor, &mut kb.prefixes)?;
                continue;
            }
            "@base" => parser.names.base = Some(parser.cursor.iri("write `@base <iri> .`")?.into()),
            "@parameter" => parser.parameter()?,
            name => {
                let hint = "the directives are `@import`, `@export`, `@output`, `@prefix`, `@base` and `@parameter`";
                return Err(unsupported(name, &format!("`{name}`"), hint));
            }
        }
        parser.cursor.require(".", "a directive ends with a full stop")?;
    }
    kb.warnings.extend(parser.float.map(|float| {
        let hint = "Nemo keeps the two types apart, and rounds floats sooner; drop the `f` to have doubles in both";
        source.fault(float, "this 32-bit float was read as a double", hint)
    }));
    // The rules tell how wide each table should be.
    imports.iter().try_for_each(|import| import.read(kb, engines, source, background))
}

impl<'a> Parser<'a, '_> {
    fn parameter(&mut self) -> Read<'a, ()> {
        let hint = "write `@parameter $limit = 10 .`";
        if !self.cursor.sees("$") {
            return Err(self.cursor.expected("a parameter", hint));
        }
        let name = self.marked_name()?;
        self.cursor.require("=", hint)?;
        // A value that could use other parameters could double in size with each.
        let value @ Term::Constant(_) = self.term(0)? else {
            return Err(unsupported(name, "a parameter whose value is no constant", hint));
        };
        self.parameters.insert(name, value);
        Ok(())
    }
}
