//! Nemo's facts and rules.

use super::builtin::{self, MISSING_TESTS};
use super::term::Parser;
use crate::kb::print::continues_name;
use crate::kb::{AggregateFunction, Function, StatementKind};
use crate::read::shared::engine::Statement;
use crate::read::shared::limits::LITERALS;
use crate::read::shared::syntax::{Atom, Clause, Dialect, Literal, Term, variables};
use crate::read::shared::{Cursor, Read, fault, token_length, unsupported};

impl<'a> Parser<'a, '_> {
    pub fn statement(&mut self) -> Read<'a, Statement<'a>> {
        let label = self.attributes()?;
        let start = self.cursor.ahead();
        let heads = self.literals(|parser| parser.atom().map(Literal::Atom))?;
        let body = if self.cursor.eat(":-") { self.body()? } else { Vec::new() };
        self.cursor
            .require(".", "a statement ends with a full stop, and commas separate its literals")?;
        let kind = if body.is_empty() { StatementKind::Fact } else { StatementKind::Rule };
        let source = self.cursor.since(start);
        let clauses = vec![with_guards(Clause { heads, body, source })?];
        Ok(Statement { label, kind, clauses, source })
    }

    /// One or more of what `literal` reads, with commas between.
    fn literals(
        &mut self,
        literal: impl Fn(&mut Self) -> Read<'a, Literal<'a>>,
    ) -> Read<'a, Vec<Literal<'a>>> {
        let (start, mut literals) = (self.cursor.ahead(), Vec::with_capacity(1));
        while literals.is_empty() || self.cursor.eat(",") {
            literals.push(literal(self)?);
            LITERALS.check(literals.len(), start)?;
        }
        Ok(literals)
    }

    /// The name that the attributes before a rule give it.
    fn attributes(&mut self) -> Read<'a, Option<String>> {
        let (mut label, hint) = (None, "an attribute reads `#[name(\"open road\")]`");
        while self.cursor.eat("#[") {
            let attribute = self.cursor.take_while(continues_name);
            if !matches!(attribute, "name" | "display") {
                return Err(unsupported(attribute, &format!("the attribute `{attribute}`"), hint));
            }
            self.cursor.require("(", hint)?;
            if attribute == "name" {
                label = Some(self.string()?.into_owned());
                self.cursor.require(")", hint)?;
            }
            let is_inside = |cursor: &Cursor| !cursor.sees("]") && !cursor.ahead().is_empty();
            while attribute == "display" && is_inside(&self.cursor) {
                self.cursor.take(token_length(self.cursor.ahead(), Dialect::Nemo));
            }
            self.cursor.require("]", hint)?;
        }
        Ok(label)
    }

    fn atom(&mut self) -> Read<'a, Atom<'a>> {
        let (start, hint) = (self.cursor.ahead(), "an atom reads `name(term, ...)`");
        let predicate = self.required_name("an atom", hint)?;
        self.cursor.require("(", hint)?;
        Ok(Atom { predicate, args: self.arguments(0)?, source: self.cursor.since(start) })
    }

    /// The literals of a body or a goal, without their guards.
    pub fn body(&mut self) -> Read<'a, Vec<Literal<'a>>> {
        let start = self.cursor.ahead();
        let body = self.literals(Self::body_literal)?;
        let terms = || body.iter().flat_map(Literal::terms);
        if let Some(name) = variables(terms()).into_iter().find(|name| name.starts_with('!')) {
            let hint = "write `?` in place of `!`";
            return Err(fault(name, "an existential variable can only stand in a head", hint));
        }
        if terms().any(Term::has_aggregate) {
            let message = "an aggregate can only stand in a head";
            let hint = "give it a rule of its own";
            return Err(fault(self.cursor.since(start), message, hint));
        }
        Ok(body)
    }

    fn body_literal(&mut self) -> Read<'a, Literal<'a>> {
        if self.cursor.eat("~") {
            let atom = self.atom()?;
            if names_test(&atom.predicate.text) {
                let hint = "negate a test with `NOT(...)`";
                return Err(fault(atom.source, "`~` applies to atoms alone", hint));
            }
            return Ok(Literal::Not(atom));
        }
        let (before, start) = (self.cursor, self.cursor.ahead());
        let is_applied = self.name()?.is_some() && self.cursor.sees("(");
        let name = self.cursor.since(if is_applied { start } else { before.rest });
        self.cursor = before;
        // A function's name, such as `sum`, is a predicate's where no comparison follows.
        let is_missing = || MISSING_TESTS.iter().any(|test| test.eq_ignore_ascii_case(name));
        if is_applied && !names_test(name) && !is_missing() {
            let atom = self.atom()?;
            if !self.cursor.ahead().starts_with(['=', '!', '<', '>', '+', '-', '*', '/']) {
                return Ok(Literal::Atom(atom));
            }
            self.cursor = before;
        }
        let left = self.term(0)?;
        let hint = "a literal is an atom, as in `p(?x)` or `~p(?x)`, or a comparison";
        match self.cursor.relation() {
            Some(relation) => Ok(Literal::Comparison(relation, left, self.term(0)?)),
            None if builtin::is_test(&left) => Ok(Literal::test(left, true)),
            None => Err(self.cursor.expected("`(` or a comparison", hint)),
        }
    }
}

/// Whether a built-in function of this name gives true or false.
fn names_test(name: &str) -> bool {
    builtin::function(name).is_some_and(|it| builtin::is_test(&Term::Call(it, Vec::new())))
}

fn count_aggregates(term: &Term) -> usize {
    match term {
        Term::Aggregate(_, elements) => {
            1 + elements.iter().flat_map(|(tuple, _)| tuple).map(count_aggregates).sum::<usize>()
        }
        Term::Call(_, args) | Term::Compound(_, args) => args.iter().map(count_aggregates).sum(),
        _ => 0,
    }
}

fn find_aggregate<'t, 'a>(term: &'t mut Term<'a>) -> Option<&'t mut Term<'a>> {
    match term {
        Term::Aggregate(..) => Some(term),
        Term::Call(_, args) => args.iter_mut().find_map(find_aggregate),
        _ => None,
    }
}

/// Adds the guards, and gives an aggregate its body.
fn with_guards(mut clause: Clause) -> Read<Clause> {
    let source = clause.source;
    clause.body = builtin::guarded(&clause.body);
    let head_terms = || clause.heads.iter().flat_map(Literal::terms);
    let groups = variables(head_terms());
    let computed = variables(head_terms().filter(|term| term.is_computed()));
    if let Some(name) = computed.iter().find(|name| name.starts_with('!')) {
        let hint = "make it a whole argument";
        return Err(fault(name, "an existential variable cannot be computed with", hint));
    }
    let aggregates: usize = head_terms().map(count_aggregates).sum();
    let is_computed_key =
        |term: &Term| !term.has_aggregate() && term.is_computed() && !variables([term]).is_empty();
    let is_existential = groups.iter().any(|name| name.starts_with('!'));
    if aggregates > 1 || aggregates == 1 && (clause.heads.len() > 1 || is_existential) {
        let construct = "an aggregate beside another, a second head or an existential variable";
        return Err(unsupported(source, construct, "give the aggregate a rule of its own"));
    }
    if aggregates == 1 && head_terms().any(is_computed_key) {
        let hint = "give its value to a variable in the body, with `=`";
        return Err(unsupported(source, "grouping by a computed term", hint));
    }
    let mut terms = clause.heads.iter_mut().flat_map(Literal::terms_mut);
    if let Some(Term::Aggregate(fold, elements)) = terms.find_map(find_aggregate) {
        let (tuple, inner) = &mut elements[0];
        tuple.iter().for_each(|term| builtin::guard_term(term, &mut clause.body));
        if *fold == AggregateFunction::Sum {
            builtin::require(Function::IsNumber, &tuple[0], &mut clause.body);
        }
        *inner = clause.body.clone();
        // The body outside only says that the group exists. Without their `?`, its other
        // variables are not the aggregate's.
        let outside =
            |name| if groups.contains(&name) { name } else { name.trim_start_matches('?') };
        for term in clause.body.iter_mut().flat_map(Literal::terms_mut) {
            term.replace_variables(&mut |name| Term::Variable(outside(name)));
        }
    }
    let head_terms = clause.heads.iter().flat_map(Literal::terms);
    head_terms.for_each(|term| builtin::guard_term(term, &mut clause.body));
    builtin::use_nemo_functions(&mut clause.heads);
    builtin::use_nemo_functions(&mut clause.body);
    Ok(clause)
}
