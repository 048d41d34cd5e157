//! Soufflé programs. `docs/souffle-and-nemo.md` says what is supported.

mod directive;
mod input;
mod overload;
mod rule;
mod term;
mod types;

use rustc_hash::FxHashSet;

use super::Reader;
use crate::error::Diagnostic;
pub(super) use crate::kb::declarations::Declarations;
use crate::kb::{Constant, GoalSyntax, Origin, StatementKind};
use crate::read::shared::cursor::{Cursor, Read};
use crate::read::shared::engine::{Output, Statement};
use crate::read::shared::source::Source;
use crate::read::shared::syntax::{Atom, Clause, Dialect, Literal, Term};
use crate::read::shared::token::{diagnose, fault};
use directive::{Directive, Parameter};
pub(super) use overload::in_goal as type_goal;

enum Item<'a> {
    Directive(Directive<'a>),
    Statement(Statement<'a>),
}

/// Calls `visit` with each item of a file, and with its text.
fn each_item<'a>(
    source: &'a Source,
    mut visit: impl FnMut(Item<'a>, &'a str) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut cursor = Cursor::new(&source.text, Dialect::Souffle);
    while let start = cursor.ahead()
        && !start.is_empty()
    {
        let item = if start.starts_with(['.', '#']) {
            directive::directive(&mut cursor).map(Item::Directive)
        } else {
            rule::statement(&mut cursor).map(Item::Statement)
        };
        visit(item.map_err(|failure| diagnose(source, failure))?, cursor.since(start))?;
    }
    Ok(())
}

/// A goal, and its text without the full stop.
pub(super) fn goal(text: &str) -> Read<'_, (Vec<Literal<'_>>, &str)> {
    let mut cursor = Cursor::new(text, Dialect::Souffle);
    let start = cursor.ahead();
    let goal = (rule::one_conjunction(&mut cursor, "a goal", 0)?, cursor.since(start));
    cursor.end_goal().map(|()| goal)
}

impl Reader {
    /// A name may be used before it is declared, so every file is parsed twice.
    pub(super) fn read_souffle(&mut self, program: Source) -> Result<(), Diagnostic> {
        self.adopt_goal_syntax(GoalSyntax::Souffle);
        let mut opened: FxHashSet<_> = std::fs::canonicalize(&program.name).into_iter().collect();
        let (mut sources, mut declared) = (vec![program], 0);
        while let Some(source) = sources.get(declared) {
            let mut included = Vec::new();
            each_item(source, |item, _| match item {
                Item::Directive(Directive::Include(file)) => {
                    let path = source.folder.join(&*file.value);
                    if path.canonicalize().map_or(true, |path| opened.insert(path)) {
                        included.push(source.open_named(
                            &path,
                            file.source,
                            &mut self.kb.warnings,
                        )?);
                    }
                    Ok(())
                }
                Item::Directive(directive) => {
                    self.declare(directive).map_err(|failure| diagnose(source, failure))
                }
                Item::Statement(_) => Ok(()),
            })?;
            sources.extend(included);
            declared += 1;
        }
        self.kb.declarations.clone_from(&self.declarations);
        sources.iter().try_for_each(|source| self.add_souffle(source, &sources[0]))
    }

    fn declare<'a>(&mut self, directive: Directive<'a>) -> Read<'a, ()> {
        let Declarations { relations, types, branches } = &mut self.declarations;
        match directive {
            Directive::Relations { names, columns, .. } => {
                for name in names {
                    self.kb.predicate(&Constant::text(name), columns.names.len());
                    if relations
                        .insert(name.to_owned(), columns.clone())
                        .is_some_and(|before| before.types != columns.types)
                    {
                        return Err(fault(
                            name,
                            format!("`{name}` is declared twice, with different types"),
                            "rename one of them",
                        ));
                    }
                }
            }
            Directive::Type(name, shape, own) => {
                types.insert(name.to_owned(), shape);
                branches.extend(own.into_iter().map(|(name, columns)| (name.to_owned(), columns)));
            }
            _ => {}
        }
        Ok(())
    }

    /// `main` is the file that includes the others.
    fn add_souffle(&mut self, source: &Source, main: &Source) -> Result<(), Diagnostic> {
        let located = |failure| diagnose(source, failure);
        let (file, mut lines) = (self.kb.add_file(&source.name), source.lines());
        each_item(source, |item, text| {
            let origin = Origin {
                file,
                line: lines.line_at(source.span(text).start),
                background: self.background,
            };
            let (names, actions, parameters) = match item {
                Item::Statement(mut statement) => {
                    statement
                        .clauses
                        .iter_mut()
                        .try_for_each(|clause| overload::in_clause(&self.declarations, clause))
                        .map_err(located)?;
                    return statement
                        .add_to(&mut self.kb, origin, Dialect::Souffle)
                        .map(drop)
                        .map_err(located);
                }
                Item::Directive(Directive::Relations { names, qualifiers, .. }) => {
                    (names, qualifiers, Vec::new())
                }
                Item::Directive(Directive::Input(names, parameters)) => {
                    (names, vec!["input"], parameters)
                }
                Item::Directive(Directive::Output(names)) => (names, vec!["output"], Vec::new()),
                Item::Directive(_) => return Ok(()),
            };
            for name in names {
                self.declarations.relation(name, name).map_err(located)?;
                for action in &actions {
                    match *action {
                        "input" => self.read_relation(source, main, name, &parameters)?,
                        "output" => {
                            self.outputs.push(Output::new(&Constant::text(name), source, name))
                        }
                        _ => {
                            _ = equivalence(name, text)
                                .add_to(&mut self.kb, origin, Dialect::Souffle)
                                .map_err(located)?
                        }
                    }
                }
            }
            Ok(())
        })
    }

    fn read_relation(
        &mut self,
        source: &Source,
        main: &Source,
        name: &str,
        parameters: &[Parameter],
    ) -> Result<(), Diagnostic> {
        let located = |failure| diagnose(source, failure);
        let declarations = &self.declarations;
        let columns = declarations.relation(name, name).map_err(located)?;
        let shapes = columns.types.iter().map(|written| {
            let error = || {
                fault(name, format!("the type `{written}` is not declared"), "add a `.type` for it")
            };
            declarations.shape(written).ok_or_else(error)
        });
        let shapes = shapes.collect::<Result<Vec<_>, _>>().map_err(located)?;
        let (file, table) = input::table(name, columns, parameters).map_err(located)?;
        let path = self.fact_path(main, &file);
        let rows =
            crate::read::shared::engine::open_facts(&mut self.kb, name, &path, source, name)?;
        table.read(
            &mut self.kb,
            &rows,
            &Constant::text(name),
            self.background,
            |values, position, cell| declarations.cell(values, shapes[position], cell),
        )
    }
}

/// The rules that `eqrel` stands for. Reflexivity follows from them.
fn equivalence<'a>(name: &'a str, source: &'a str) -> Statement<'a> {
    let pair = |names: [&'a str; 2]| {
        Literal::Atom(Atom {
            predicate: Constant::text(name),
            args: names.map(Term::Variable).into(),
            source,
        })
    };
    let clause = |head, body| Clause { heads: vec![pair(head)], body, source };
    let symmetry = clause(["y", "x"], vec![pair(["x", "y"])]);
    let transitivity = clause(["x", "z"], vec![pair(["x", "y"]), pair(["y", "z"])]);
    Statement {
        label: None,
        kind: StatementKind::Rule,
        clauses: vec![symmetry, transitivity],
        source,
    }
}
