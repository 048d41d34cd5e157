//! Nemo programs. `docs/souffle-and-nemo.md` says what is supported.

mod builtin;
mod import;
mod literal;
mod nulls;
mod rdf;
mod rule;
mod term;

use super::Reader;
use crate::error::Diagnostic;
use crate::kb::{GoalSyntax, KnowledgeBase, Origin};
use crate::read::shared::cursor::{Read, unsupported};
use crate::read::shared::engine::Output;
use crate::read::shared::source::Source;
use crate::read::shared::syntax::{Dialect, Literal, Term, variables};
use crate::read::shared::token::{self, diagnose, fault};
use import::Transfer;
pub(super) use nulls::check_nulls;
use term::Parser;

/// A goal, and its text without the full stop.
pub(super) fn goal<'a>(kb: &KnowledgeBase, text: &'a str) -> Read<'a, (Vec<Literal<'a>>, &'a str)> {
    let mut parser = Parser::new(text);
    (parser.grammar.prefixes, parser.kb) = (kb.prefixes.clone(), Some(kb));
    let start = parser.cursor.ahead();
    let mut goal = (builtin::guarded(&parser.body()?), parser.cursor.since(start));
    builtin::use_nemo_functions(&mut goal.0);
    parser.cursor.end_goal().map(|()| goal)
}

impl Reader {
    pub(super) fn read_nemo(&mut self, source: &Source) -> Result<(), Diagnostic> {
        self.adopt_goal_syntax(GoalSyntax::Nemo);
        let located = |failure| diagnose(source, failure);
        let (file, mut lines) = (self.kb.add_file(&source.name), source.lines());
        let (mut parser, mut imports) = (Parser::new(&source.text), Vec::new());
        while !parser.cursor.ahead().is_empty() {
            if parser.cursor.sees("@") {
                imports.extend(self.nemo_directive(&mut parser, source).map_err(located)?);
                continue;
            }
            let statement = parser.statement().map_err(located)?;
            let origin = Origin {
                file,
                line: lines.line_at(source.span(statement.source).start),
                background: self.background,
            };
            let id = statement.add_to(&mut self.kb, origin, Dialect::Nemo).map_err(located)?;
            let heads = statement.clauses.iter().flat_map(|clause| &clause.heads);
            let invents =
                variables(heads.flat_map(Literal::terms)).iter().any(|name| name.starts_with('!'));
            self.inventing.extend(id.filter(|_| invents));
        }
        self.kb.warnings.extend(parser.float.map(|float| {
            let warning = Diagnostic::new("this 32-bit float was read as a double");
            let hint = "Nemo keeps the two types apart, and rounds floats sooner; drop the `f` to have doubles in both";
            source.point(float, warning.with_hint(hint))
        }));
        // The rules tell how wide each table should be.
        imports.iter().try_for_each(|import| self.import(source, import))
    }

    /// Carries out a directive, or gives it back if it is an import.
    fn nemo_directive<'a>(
        &mut self,
        parser: &mut Parser<'a, '_>,
        source: &Source,
    ) -> Read<'a, Option<Transfer<'a>>> {
        let mut import = None;
        match parser.marked_name()? {
            "@import" => import = Some(parser.transfer()?),
            "@export" => {
                let export = parser.transfer()?;
                self.outputs.push(Output::new(&export.predicate, source, export.mention));
            }
            "@output" => loop {
                let start = parser.cursor.ahead();
                let name = parser.name()?.ok_or_else(|| {
                    parser.cursor.expected("a predicate", "write `@output reach .`")
                })?;
                self.outputs.push(Output::new(&name, source, parser.cursor.since(start)));
                if !parser.cursor.eat(",") {
                    break;
                }
            },
            "@prefix" => {
                let name = parser.cursor.token(|input| parser.grammar.declare_prefix(input))?;
                self.offer_prefix(&parser.grammar, name);
                return Ok(None);
            }
            "@base" if parser.cursor.sees("<") => {
                parser.grammar.base = Some(parser.cursor.token(token::iri)?.into_owned())
            }
            "@base" => return Err(parser.cursor.expected("an IRI", "write `@base <iri> .`")),
            "@parameter" => parser.parameter()?,
            name => {
                let hint = "the directives are `@import`, `@export`, `@output`, `@prefix`, `@base` and `@parameter`";
                return Err(unsupported(name, &format!("`{name}`"), hint));
            }
        }
        parser.cursor.require(".", "a directive ends with a full stop").map(|()| import)
    }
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
        match self.term(0)? {
            value @ Term::Constant(_) => _ = self.parameters.insert(name, value),
            _ => {
                return Err(fault(
                    name,
                    "a parameter whose value is no constant is not supported",
                    hint,
                ));
            }
        }
        Ok(())
    }
}
