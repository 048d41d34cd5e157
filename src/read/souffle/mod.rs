//! Soufflé programs. `docs/souffle-and-nemo.md` says what is supported.

mod directive;
mod dnf;
mod grammar;
mod input;
mod overload;
mod token;
mod types;

use rustc_hash::FxHashSet;

use super::shared::engine::{Engines, Statement, open_facts};
use super::shared::syntax::{Atom, Clause, Dialect, Literal, Term};
use super::shared::{Cursor, Read, Source, fault};
use crate::error::Diagnostic;
use crate::kb::declarations::Declarations;
use crate::kb::{Constant, KnowledgeBase, Origin, StatementKind};
use directive::{Directive, Parameter};
pub(super) use overload::in_goal as type_goal;

enum Item<'a> {
    Directive(Directive<'a>),
    Statement(Statement<'a>),
}

/// Calls `visit` with each item of a file, and with its text.
fn each_item<'a>(
    source: &'a Source,
    mut visit: impl FnMut(Item<'a>, &'a str) -> Read<'a, ()>,
) -> Result<(), Diagnostic> {
    let mut cursor = Cursor::new(&source.text, Dialect::Souffle);
    while let start = cursor.ahead()
        && !start.is_empty()
    {
        source.check_budget(start)?;
        let item = if start.starts_with(['.', '#']) {
            directive::directive(&mut cursor).map(Item::Directive)
        } else {
            grammar::statement(&mut cursor).map(Item::Statement)
        };
        item.and_then(|item| visit(item, cursor.since(start))).map_err(|it| source.locate(it))?;
    }
    Ok(())
}

/// A goal, and its text without the full stop.
pub(super) fn goal(text: &str) -> Read<'_, (Vec<Literal<'_>>, &str)> {
    let mut cursor = Cursor::new(text, Dialect::Souffle);
    let start = cursor.ahead();
    let goal = (grammar::one_conjunction(&mut cursor, "a goal", 0)?, cursor.since(start));
    cursor.end_goal().map(|()| goal)
}

/// Reads a program and the files that it includes. A name may be used before it is declared, so
/// every file is parsed twice: first for its declarations, and then for the rest.
pub(super) fn read(
    kb: &mut KnowledgeBase,
    engines: &mut Engines,
    program: Source,
    background: bool,
) -> Result<(), Diagnostic> {
    let mut opened: FxHashSet<_> = program.files.canonical(&program.name).into_iter().collect();
    let (mut sources, mut declared) = (vec![program], 0);
    while let Some(source) = sources.get(declared) {
        let mut included = Vec::new();
        each_item(source, |item, _| match item {
            Item::Directive(Directive::Include(file)) => {
                let path = source.folder.join(&*file.value);
                if source.files.canonical(&path).is_none_or(|path| opened.insert(path)) {
                    included.push(source.open_named(&path, file.source, &mut kb.warnings)?);
                }
                Ok(())
            }
            Item::Directive(directive) => declare(kb, directive),
            Item::Statement(_) => Ok(()),
        })?;
        sources.extend(included);
        declared += 1;
    }
    let mut reader =
        Reader { declarations: kb.declarations.clone(), kb, engines, main: &sources[0] };
    sources.iter().try_for_each(|source| {
        let mut origins = source.origins(reader.kb, background);
        each_item(source, |item, text| reader.add(source, item, text, origins.of(text)?))
    })
}

fn declare<'a>(kb: &mut KnowledgeBase, directive: Directive<'a>) -> Read<'a, ()> {
    match directive {
        Directive::Relations { names, columns, .. } => {
            for name in names {
                kb.predicate(&Constant::text(name), columns.names.len());
                let before = kb.declarations.relations.insert(name.to_owned(), columns.clone());
                if before.is_some_and(|before| before.types != columns.types) {
                    let message = format!("`{name}` is declared twice, with different types");
                    return Err(fault(name, message, "rename one of them"));
                }
            }
        }
        Directive::Type(name, shape, own) => {
            let Declarations { types, branches, .. } = &mut kb.declarations;
            types.insert(name.to_owned(), shape);
            branches.extend(own.into_iter().map(|(name, columns)| (name.to_owned(), columns)));
        }
        _ => {}
    }
    Ok(())
}

/// The second pass over a program.
struct Reader<'r> {
    kb: &'r mut KnowledgeBase,
    engines: &'r mut Engines,
    declarations: Declarations,
    /// The file that includes the others.
    main: &'r Source,
}

impl Reader<'_> {
    fn add<'a>(
        &mut self,
        source: &Source,
        item: Item<'a>,
        text: &'a str,
        origin: Origin,
    ) -> Read<'a, ()> {
        let (names, actions, parameters) = match item {
            Item::Statement(mut statement) => {
                for clause in &mut statement.clauses {
                    overload::in_clause(&self.declarations, clause)?;
                }
                return statement.add_to(self.kb, origin, Dialect::Souffle).map(drop);
            }
            Item::Directive(directive) => match directive {
                Directive::Relations { names, qualifiers, .. } => (names, qualifiers, Vec::new()),
                Directive::Input(names, parameters) => (names, vec!["input"], parameters),
                Directive::Output(names) => (names, vec!["output"], Vec::new()),
                _ => return Ok(()),
            },
        };
        for name in names {
            self.declarations.relation(name, name)?;
            for action in &actions {
                match *action {
                    "input" => self.input(source, name, &parameters, origin.background)?,
                    "output" => self.engines.output(&Constant::text(name), source, name),
                    _ => _ = equivalence(name, text).add_to(self.kb, origin, Dialect::Souffle)?,
                }
            }
        }
        Ok(())
    }

    /// Reads the table of the relation `name`.
    fn input<'a>(
        &mut self,
        source: &Source,
        name: &'a str,
        parameters: &[Parameter<'a>],
        background: bool,
    ) -> Read<'a, ()> {
        let Self { kb, declarations, .. } = self;
        let columns = declarations.relation(name, name)?;
        let shapes = columns.types.iter().map(|written| {
            let message = format!("the type `{written}` is not declared");
            declarations.shape(written).ok_or_else(|| fault(name, message, "add a `.type` for it"))
        });
        let shapes = shapes.collect::<Result<Vec<_>, _>>()?;
        let (file, table) = input::table(name, columns, parameters)?;
        let rows = open_facts(kb, name, &self.engines.fact_path(self.main, &file), source, name)?;
        Ok(table.read(kb, &rows, &Constant::text(name), background, |values, position, cell| {
            declarations.cell(values, shapes[position], cell)
        })?)
    }
}

/// The rules that `eqrel` stands for. Reflexivity follows from them.
fn equivalence<'a>(name: &'a str, source: &'a str) -> Statement<'a> {
    let pair = |names: [&'a str; 2]| {
        let args = names.map(Term::Variable).into();
        Literal::Atom(Atom { predicate: Constant::text(name), args, source })
    };
    let clause = |head, body| Clause { heads: vec![pair(head)], body, source };
    let symmetry = clause(["y", "x"], vec![pair(["x", "y"])]);
    let transitivity = clause(["x", "z"], vec![pair(["x", "y"]), pair(["y", "z"])]);
    let clauses = vec![symmetry, transitivity];
    Statement { label: None, kind: StatementKind::Rule, clauses, source }
}
