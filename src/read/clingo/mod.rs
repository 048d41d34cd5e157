//! Answer set programs in clingo's syntax, with xclingo's annotations.

mod constants;
mod lexer;
mod lower;
mod parser;
mod scope;
mod syntax;
mod terms;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use lexer::with_values;

use crate::advice::Advice;
use crate::budget::Stop;
use crate::error::Diagnostic;
use crate::kb::program::{Conjunction, Literal, Note, Program, Rule, Sign};
use crate::kb::{
    Atom, Constant, FALSE, GoalSyntax, KnowledgeBase, Origin, Query, StatementKind, Term, Value,
    Values,
};
use crate::read::shared::{Files, Read, Source, fault, words};
use constants::Constants;
use lexer::{ANNOTATIONS, Class, Lexer, folded, unescaped};
use lower::{Written, empty_constraint};
use scope::{Scope, ground};
use syntax::{Item, Part};
use terms::Parser;

/// The files of a program. They are read together, as `#const` reaches into all of them.
#[derive(Default)]
pub(crate) struct Sources {
    /// Each with whether it is background.
    sources: Vec<(Source, bool)>,
    seen: BTreeSet<PathBuf>,
    /// Definitions such as `n=3`, which override any `#const`.
    pub overrides: Vec<String>,
    /// What messages call the place of such a definition, if not `override`.
    pub overrides_name: Option<String>,
}

impl Sources {
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// Adds a file and those that it includes, each once.
    pub fn add(
        &mut self,
        source: Source,
        background: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut pending = vec![source];
        while let Some(source) = pending.pop() {
            if source.files.canonical(&source.name).is_some_and(|path| !self.seen.insert(path)) {
                continue;
            }
            for name in included(&source)?.into_iter().rev() {
                let path = source.find(&unescaped(name).unwrap_or_default());
                let found = Source::open(&path, &source.files, warnings);
                let found = found.map_err(|error| {
                    if error.place().is_some() { error } else { source.point(name, error) }
                })?;
                warnings.extend(words::slip_in_file(&found, GoalSyntax::Clingo));
                pending.push(found);
            }
            self.sources.push((source, background));
        }
        Ok(())
    }

    /// Makes the knowledge base a program, with the facts that it has already.
    pub fn finish(mut self, kb: &mut KnowledgeBase, files: &Files) -> Result<(), Diagnostic> {
        if let Some(rule) = kb.rules.first() {
            let error = Diagnostic::new("an answer set program mixes with facts and tables only");
            return Err(kb.point(rule.statement, error.with_hint("write this rule in a .lp file")));
        }
        kb.goal_syntax = GoalSyntax::Clingo;
        self.sources.iter_mut().for_each(|(source, _)| source.files = files.clone());
        let place = self.overrides_name.as_deref().unwrap_or("override");
        let overrides =
            self.overrides.iter().map(|it| Source::from_text(place, &format!("#const {it}.")));
        let overrides: Vec<_> = overrides.collect();
        let constants = constants::define(kb, &overrides, self.sources.iter().map(|it| &it.0))?;
        let named = constants.iter().map(|(name, value)| (name.to_string(), *value));
        let mut program = Program { constants: named.collect(), ..Program::default() };
        for (source, background) in &self.sources {
            read(kb, &mut program, &constants, source, *background)
                .map_err(|fault| source.locate(fault))?;
        }
        forbid_contradictions(kb, &mut program);
        kb.shown = program.shown.iter().flatten().map(|&predicate| (predicate, false)).collect();
        kb.asp = Some(Arc::new(program));
        Ok(())
    }
}

/// The names, in their quotes, of the files that a source includes.
fn included(source: &Source) -> Result<Vec<&str>, Stop> {
    let text = &source.text;
    let (mut lexer, mut names, mut before) = (Lexer::new(text), Vec::new(), "");
    if text.contains("#include") {
        while let token = lexer.next()
            && token.class != Class::End
        {
            source.check_budget(token.text)?;
            if ANNOTATIONS.contains(&token.text) {
                lexer.rest = lexer.rest.trim_start_matches(|c| c != '\n');
            }
            let is_name = before == "#include" && token.class == Class::String;
            names.extend(is_name.then_some(token.text));
            before = token.text;
        }
    }
    Ok(names)
}

fn read<'a>(
    kb: &mut KnowledgeBase,
    program: &mut Program,
    constants: &Constants<'a>,
    source: &'a Source,
    background: bool,
) -> Read<'a, ()> {
    let (mut parser, mut origins) = (Parser::new(&source.text), source.origins(kb, background));
    let (mut label, mut mutes_body, mut waiting) = (Vec::new(), false, None);
    while let Some((item, text)) = parser.item()? {
        let origin = origins.of(text)?;
        program.is_annotated |= text.starts_with("%!");
        if text.starts_with("%!") && text.contains('\n') {
            let hint = "clingo itself reads those lines as statements; write it on one line";
            kb.warnings.push(source.fault(text, "this annotation goes on below its line", hint));
        }
        let mut lower = |head: &_, body: &_, label: &_, mutes_body| {
            Written { head, body, label, mutes_body }.lower(&mut Scope::new(kb, constants, text))
        };
        let (mut rules, mut is_fact) = (Vec::new(), false);
        match item {
            Item::Rule(head @ syntax::Head::Note(..), body) => {
                rules = lower(&head, &body[..], &[][..], false)?
            }
            Item::Rule(head, body) => {
                is_fact = body.is_empty()
                    && matches!(&head, syntax::Head::Disjunction(parts)
                        if matches!(parts[..], [Part::Literal(syntax::Literal::Atom(Sign::Plain, _))]));
                rules = lower(&head, &body, &label, mutes_body)?;
                (label, mutes_body, waiting) = (Vec::new(), false, None);
            }
            Item::Costs(elements) => {
                for element in elements {
                    let body: Vec<_> = element.condition.into_iter().map(Part::Literal).collect();
                    let head = syntax::Head::Note(Note::Cost, element.terms);
                    rules.extend(lower(&head, &body, &[], false)?);
                }
            }
            Item::Show(signature) => {
                let predicate =
                    signature.map(|(name, arity)| kb.predicate(&Constant::text(name), arity));
                program.shown.get_or_insert_default().extend(predicate);
            }
            Item::Defined((name, arity)) => {
                let predicate = kb.predicate(&Constant::text(name), arity);
                kb.declared.push(predicate);
            }
            Item::TraceRule(_) if !label.is_empty() => {
                let hint = "a rule takes one %!trace_rule";
                return Err(fault(text, "the next rule has a label already", hint));
            }
            Item::TraceRule(terms) => (label, waiting) = (terms, Some(text)),
            Item::MuteBody => (mutes_body, waiting) = (true, Some(text)),
            Item::Constant { .. } | Item::Nothing => {}
        }
        add_statement(kb, program, rules, origin, text, is_fact);
    }
    for skipped in parser.skipped {
        let message = "this follows an annotation on its line, so it is a comment";
        let hint = "give a statement a line of its own";
        kb.warnings.push(source.fault(skipped, message, hint));
    }
    for stray in parser.lexer.strays {
        let message = format!("`{stray}` is no annotation, so the line is a comment");
        let hint = format!("the annotations are {}", ANNOTATIONS.join(", "));
        kb.warnings.push(source.fault(stray, message, &hint));
    }
    waiting.map_or(Ok(()), |text| {
        Err(fault(text, "no rule follows this annotation", "put it before its rule"))
    })
}

fn add_statement(
    kb: &mut KnowledgeBase,
    program: &mut Program,
    rules: Vec<Rule>,
    origin: Origin,
    text: &str,
    is_fact: bool,
) {
    if let ([rule], true) = (&rules[..], is_fact)
        && let ([atom], []) = (rule.plain_heads(), &rule.terms[..])
        && let Some(args) = ground(&atom.args)
    {
        return kb.add_plain_fact(origin, atom.predicate, &args);
    }
    if !rules.is_empty() {
        let (kind, text) = match is_fact {
            true => (StatementKind::Fact, text.strip_suffix('.').unwrap_or(text)),
            false => (StatementKind::Rule, text),
        };
        let statement = kb.add_statement(origin, kind, None, &folded(text));
        program.rules.extend(rules.into_iter().map(|rule| Rule { statement, ..rule }));
    }
}

/// Adds the constraint that no atom holds together with its classical negation.
fn forbid_contradictions(kb: &mut KnowledgeBase, program: &mut Program) {
    let facts = kb.facts.iter().map(|fact| (fact.predicate, fact.statement));
    let rules = program.rules.iter();
    let heads = rules.flat_map(|rule| rule.heads().map(|atom| (atom.predicate, rule.statement)));
    let is_negated = |predicate| kb.predicates.name_text(predicate).starts_with('-');
    let mut negated: Vec<_> = facts.chain(heads).filter(|(it, _)| is_negated(*it)).collect();
    negated.sort_unstable();
    negated.dedup_by_key(|(predicate, _)| *predicate);
    for (negative, first) in negated {
        let (name, arity) =
            (kb.predicates.name_text(negative)[1..].to_owned(), kb.predicates.arity(negative));
        let Some(positive) = kb.predicates.find(&Constant::text(&*name), arity) else { continue };
        let variables: Vec<Box<str>> =
            (1..=arity).map(|number| format!("X{number}").into()).collect();
        let atom = if arity == 0 { name } else { format!("{name}({})", variables.join(",")) };
        let origin = Origin { background: false, ..kb.statement(first).origin() };
        let statement =
            kb.add_statement(origin, StatementKind::Rule, None, &format!(":- {atom}, -{atom}."));
        let args: Vec<_> = (0..arity as u32).map(Term::Variable).collect();
        let literal =
            |predicate| Literal { sign: Sign::Plain, atom: Atom { predicate, args: args.clone() } };
        let mut rule = Rule { statement, variables, ..empty_constraint() };
        rule.body.literals = [positive, negative].map(literal).into();
        program.rules.push(rule);
    }
}

/// Reads the goal `text`, a slice of `source`, and adds its names to the knowledge base.
pub(crate) fn goal(
    kb: &mut KnowledgeBase,
    source: &Source,
    text: &str,
) -> Result<Query, Diagnostic> {
    let (known, program) = (kb.predicates.len(), kb.asp.clone().unwrap_or_default());
    let constants: Constants =
        program.constants.iter().map(|(name, value)| (name.as_str(), *value)).collect();
    let mut scope = Scope::new(kb, &constants, text);
    let mut read = || {
        let (mut parser, mut around) = (Parser::new(text), Conjunction::default());
        let hint = "write a rule with this body, and ask for its head";
        if parser.sees(&["not"]) {
            return parser.expected("an atom", "why-not explains an atom that is false");
        }
        let (mark, term) = (parser.mark(), parser.term()?);
        let written = folded(parser.since(mark));
        parser.eats(".");
        let mut atoms = scope.expand(|scope| scope.atom(&term, &mut around))?;
        match (atoms.pop(), parser.token.class) {
            (Some(atom), Class::End) if atoms.is_empty() && around.computations.is_empty() => {
                Ok((atom, written))
            }
            _ => Err(fault(text, "a goal in an answer set program is one atom", hint)),
        }
    };
    let (atom, written) = read().map_err(|fault| source.locate(fault))?;
    let variables = scope.variables.len() as u32;
    if atom.predicate.index() >= known && written != FALSE {
        let message =
            format!("`{}` appears nowhere in the input", kb.predicate_text(atom.predicate));
        let names = kb.predicates.iter().take(known).map(|it| (kb.predicates.name_text(it), it));
        let warning = source.point(text, Diagnostic::new(message));
        let near = crate::text::nearest(kb.predicates.name_text(atom.predicate), names);
        kb.warnings.push(match near {
            Some(near) => warning.with_hint(format!("did you mean `{}`?", kb.predicate_text(near))),
            None => warning.with_advice(Advice::ListAtoms),
        });
    }
    Ok(Query { text: written, pattern: Some(atom), variables, certain: false })
}

/// Reads a goal without adding names. One that has a new name has no pattern.
pub(crate) fn known_goal(kb: &KnowledgeBase, source: &Source) -> Result<Query, Diagnostic> {
    fn known(term: &Term, own: &Values, values: &Values) -> Option<Term> {
        let all =
            |terms: &[Term]| terms.iter().map(|it| known(it, own, values)).collect::<Option<_>>();
        let root = |value: Value| values.find(&own.root(value));
        Some(match term {
            Term::Value(value) => match own.parts(*value) {
                [] => Term::Value(root(*value)?),
                [_, args @ ..] => {
                    let args: Vec<_> = args.iter().copied().map(Term::Value).collect();
                    Term::Compound(root(*value)?, all(&args)?)
                }
            },
            Term::Compound(functor, args) => Term::Compound(root(*functor)?, all(args)?),
            _ => term.clone(),
        })
    }
    let mut own = KnowledgeBase::default();
    let query = goal(&mut own, source, &source.text)?;
    let pattern = query.pattern.as_ref().and_then(|atom| {
        let predicate =
            kb.predicates.find(&own.predicates.name(atom.predicate), atom.args.len())?;
        let args = atom.args.iter().map(|arg| known(arg, &own.values, &kb.values));
        Some(Atom { predicate, args: args.collect::<Option<_>>()? })
    });
    Ok(Query { pattern, ..query })
}
