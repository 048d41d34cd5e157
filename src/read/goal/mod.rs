//! Goals, written in a file or typed by the user.

mod list;
mod respell;

use std::collections::BTreeMap;

pub(crate) use list::{goal_lines, goal_list};

use super::native::{self, PendingQuery};
use super::shared::words;
use super::{nemo, souffle};
use crate::error::Diagnostic;
use crate::kb::{
    Atom, Constant, FALSE, GoalSyntax, Kind, KnowledgeBase, Origin, Query, StatementKind, Term,
    Value,
};
use crate::read::shared::lower::add_clause;
use crate::read::shared::syntax::{self, Clause, Dialect, Goal, Literal, conjunction_text};
use crate::read::shared::{Read, Source, folded};
use crate::text::nearest;

impl<'a> Goal<'a> {
    /// A goal of one atom needs no rule. Any other gets a background rule and a predicate.
    fn add_to(
        self,
        kb: &mut KnowledgeBase,
        source: &Source,
        dialect: Dialect,
    ) -> Result<Query, Diagnostic> {
        respell::admit_computed(kb, &self.body);
        let text = match dialect {
            Dialect::Souffle | Dialect::Nemo => folded(self.source, dialect),
            _ => conjunction_text(&self.body, &kb.prefixes),
        };
        for literal in &self.body {
            let (Literal::Atom(atom), true) = (literal, is_plain(literal)) else { continue };
            let (query, warning) = atomic_query(kb, atom);
            kb.warnings.extend(warning.map(|warning| source.point(atom.source, warning)));
            if self.body.len() == 1 && self.head.is_none() {
                return Ok(Query { text, ..query });
            }
        }
        let is_named = self.head.is_some();
        let (predicate, args) = match self.head {
            Some((name, args)) => (kb.predicates.unused_name(&name), args),
            None => conjunction_head(kb, &self.body, self.source, dialect),
        };
        let head = syntax::Atom { predicate, args, source: self.source };
        let heads = vec![Literal::Atom(head.clone())];
        let clause = Clause { heads, body: self.body, source: self.source };
        let line = source.lines().line_at(source.span(self.source).start);
        let origin = Origin { file: kb.add_file(&source.name), line, background: true };
        let wording = if is_named { clause.text(&kb.prefixes) } else { format!("?- {text}.") };
        let statement = kb.add_statement(origin, StatementKind::Rule, None, &wording);
        let dialect = if is_named { Dialect::Dlgp } else { dialect };
        add_clause(kb, statement, &clause, dialect).map_err(|failure| source.locate(failure))?;
        let predicate = kb.predicate(&head.predicate, head.args.len());
        kb.mark_auxiliary(predicate);
        let (query, _) = atomic_query(kb, &head);
        let text = if is_named { query.text } else { text };
        Ok(Query { text, certain: is_named, ..query })
    }
}

fn is_plain(literal: &Literal) -> bool {
    !literal.terms().any(syntax::Term::is_computed)
}

/// An atom that prints as the conjunction itself, so that its instances read back as goals.
/// Its arguments are the variables that do not start with `_`.
fn conjunction_head<'a>(
    kb: &KnowledgeBase,
    body: &[Literal<'a>],
    source: &'a str,
    dialect: Dialect,
) -> (Constant<'a>, Vec<syntax::Term<'a>>) {
    let binds = |it: &&Literal| dialect != Dialect::Nemo || !matches!(it, Literal::Not(_));
    let globals = syntax::variables(body.iter().filter(binds).flat_map(Literal::terms));
    let (mut names, mut places) = (Vec::new(), BTreeMap::new());
    let mut holes = body.to_vec();
    for term in holes.iter_mut().flat_map(Literal::terms_mut) {
        term.replace_variables(&mut |name| {
            if name.starts_with('_') || !globals.contains(&name) {
                return syntax::Term::Variable(name);
            }
            let index = names.iter().position(|known| *known == name).unwrap_or_else(|| {
                names.push(name);
                names.len() - 1
            });
            places.insert(name.as_ptr() as usize - source.as_ptr() as usize, index);
            syntax::Term::Constant(Constant::hole(index))
        });
    }
    let text = if matches!(dialect, Dialect::Souffle | Dialect::Nemo) {
        let mut text = source.to_owned();
        for (at, index) in places.into_iter().rev() {
            text.replace_range(at..at + names[index].len(), &Constant::hole(index).text);
        }
        folded(&text, dialect)
    } else {
        conjunction_text(&holes, &kb.prefixes)
    };
    (Constant::new(Kind::Template, text), names.into_iter().map(syntax::Term::Variable).collect())
}

/// A goal of one atom, and a warning if it uses a name that the knowledge base lacks.
fn atomic_query(kb: &KnowledgeBase, atom: &syntax::Atom) -> (Query, Option<Diagnostic>) {
    let text = conjunction_text(&[Literal::Atom(atom.clone())], &kb.prefixes);
    let mut lookup = Lookup { kb, variables: Vec::new() };
    let (pattern, warning) = match lookup.atom(atom) {
        Ok(pattern) => (Some(pattern), None),
        Err(_) if text == FALSE => (None, None),
        Err(warning) => (None, Some(warning)),
    };
    (Query { text, pattern, variables: lookup.variables.len() as u32, certain: false }, warning)
}

/// Finds the names of a goal without adding any.
struct Lookup<'k, 'a> {
    kb: &'k KnowledgeBase,
    variables: Vec<&'a str>,
}

impl<'a> Lookup<'_, 'a> {
    fn atom(&mut self, atom: &syntax::Atom<'a>) -> Result<Atom, Diagnostic> {
        let predicate = self.kb.predicates.find(&atom.predicate, atom.args.len());
        let predicate = predicate.ok_or_else(|| unknown_predicate(self.kb, atom))?;
        Ok(Atom { predicate, args: self.terms(&atom.args)? })
    }

    fn terms(&mut self, terms: &[syntax::Term<'a>]) -> Result<Vec<Term>, Diagnostic> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &syntax::Term<'a>) -> Result<Term, Diagnostic> {
        Ok(match term {
            syntax::Term::Variable(name) => {
                let known = self.variables.iter().position(|known| known == name && *name != "_");
                Term::Variable(known.unwrap_or_else(|| {
                    self.variables.push(name);
                    self.variables.len() - 1
                }) as u32)
            }
            syntax::Term::Call(..) | syntax::Term::Aggregate(..) | syntax::Term::Instance => {
                return Err(Diagnostic::new("a goal of one atom cannot compute"));
            }
            syntax::Term::Constant(constant) => Term::Value(self.value(constant)?),
            syntax::Term::Compound(functor, args) => {
                Term::Compound(self.value(functor)?, self.terms(args)?)
            }
        })
    }

    fn value(&self, constant: &Constant) -> Result<Value, Diagnostic> {
        self.kb.values.find(constant).ok_or_else(|| {
            let mut text = String::new();
            self.kb.push_constant(&mut text, constant, false);
            let symbols = self.kb.values.symbols();
            // A cell that holds an IRI in angle brackets is text.
            let bracketed = Constant::text(format!("<{}>", constant.text));
            let as_text = symbols.find(&bracketed).filter(|_| constant.kind == Kind::Iri);
            let searched =
                if self.kb.warnings.len() < MOST_SUGGESTIONS { symbols.len() } else { 0 };
            let all = (0..searched).map(|id| (symbols.text(id), id));
            let near = as_text.or_else(|| nearest(&constant.text, all));
            let warning =
                Diagnostic::new(format!("the constant `{text}` appears nowhere in the input"));
            suggest(warning, near.map(|id| self.kb.value_text(Value(id))))
        })
    }
}

/// A suggestion takes a look at every constant, and nobody reads more warnings than this.
const MOST_SUGGESTIONS: usize = 50;

fn unknown_predicate(kb: &KnowledgeBase, atom: &syntax::Atom) -> Diagnostic {
    let mut name = String::new();
    kb.prefixes.push_constant(&mut name, &atom.predicate, true);
    let typed = &*atom.predicate.text;
    let names =
        || kb.predicates.iter().map(|predicate| (kb.predicates.name_text(predicate), predicate));
    let local_names =
        names().map(|(name, found)| (name.rsplit(['#', '/']).next().unwrap_or(name), found));
    let near = nearest(typed, names()).or_else(|| nearest(typed, local_names));
    let message =
        format!("the predicate `{name}/{}` appears nowhere in the input", atom.args.len());
    suggest(Diagnostic::new(message), near.map(|predicate| kb.predicate_text(predicate)))
}

fn suggest(warning: Diagnostic, near: Option<String>) -> Diagnostic {
    let Some(near) = near else { return warning };
    warning.with_hint(format!("did you mean `{near}`?"))
}

/// A typed goal: in the syntax of the user's program, or else in the native one.
fn parse<'a>(kb: &KnowledgeBase, text: &'a str) -> Read<'a, (Goal<'a>, Dialect)> {
    let written = |body, source| Goal { head: None, body, source };
    let native = || native::goal(kb, text).map(|body| (written(body, text), Dialect::Native));
    let (own, dialect) = match kb.goal_syntax {
        GoalSyntax::Native | GoalSyntax::Clingo => return native(),
        GoalSyntax::Souffle => (souffle::goal(text), Dialect::Souffle),
        GoalSyntax::Nemo => (nemo::goal(kb, text), Dialect::Nemo),
    };
    let (mut goal, dialect) = match own {
        Ok((body, source)) if source != FALSE => (written(body, source), dialect),
        Ok(_) => native()?,
        Err(failure) => native().map_err(|_| failure)?,
    };
    if kb.goal_syntax == GoalSyntax::Souffle {
        souffle::type_goal(&kb.declarations, &mut goal.body, goal.source)?;
    }
    respell::as_known(kb, &mut goal.body);
    Ok((goal, dialect))
}

/// Reads a goal of one atom, which needs no change to the knowledge base.
pub(crate) fn atomic_goal(kb: &KnowledgeBase, text: &str) -> Result<Query, Diagnostic> {
    let source = Source::from_text("goal", text);
    if kb.asp.is_some() {
        return super::clingo::known_goal(kb, &source);
    }
    let (goal, _) = parse(kb, &source.text).map_err(|failure| source.locate(failure))?;
    let hint = "write a rule with this body, and ask for its head";
    match &goal.body[..] {
        [literal @ Literal::Atom(atom)] if is_plain(literal) => Ok(atomic_query(kb, atom).0),
        _ => Err(source.fault(&source.text, "expected a goal of one atom", hint)),
    }
}

/// Reads the goal `text`, a slice of `source`, adding a rule if it is a conjunction.
pub(crate) fn add_goal(
    kb: &mut KnowledgeBase,
    source: &Source,
    text: &str,
) -> Result<Query, Diagnostic> {
    if kb.asp.is_some() {
        return super::clingo::goal(kb, source, text);
    }
    let (written, dialect) = parse(kb, text).map_err(|failure| source.locate(failure))?;
    written.add_to(kb, source, dialect)
}

/// Adds the goal that a file's own query asks.
pub(super) fn add_query(kb: &mut KnowledgeBase, query: &PendingQuery) -> Result<Query, Diagnostic> {
    let source = &*query.source;
    let goal = query.parse().map_err(|fault| source.locate(fault))?;
    kb.warnings.extend(words::variables_like_constants(kb, source, goal.source));
    if kb.asp.is_some() {
        return super::clingo::goal(kb, source, goal.source.trim_start_matches("?-"));
    }
    goal.add_to(kb, source, Dialect::Native)
}

/// Gives a pattern to a goal of one atom that lacks one, by adding its unknown names.
pub(crate) fn add_names(kb: &mut KnowledgeBase, query: &mut Query) {
    if query.pattern.is_some() {
        return;
    }
    let Ok((Goal { body, .. }, _)) = parse(kb, &query.text) else { return };
    let [Literal::Atom(atom)] = &body[..] else { return };
    kb.predicate(&atom.predicate, atom.args.len());
    let mut terms: Vec<_> = atom.args.iter().collect();
    while let Some(term) = terms.pop() {
        match term {
            syntax::Term::Constant(constant) => _ = kb.values.intern(constant),
            syntax::Term::Compound(functor, args) => {
                kb.values.intern(functor);
                terms.extend(args);
            }
            _ => {}
        }
    }
    let (Query { pattern, variables, .. }, _) = atomic_query(kb, atom);
    (query.pattern, query.variables) = (pattern, variables);
}
