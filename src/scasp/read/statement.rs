//! Clauses and queries.

use std::sync::Arc;

use super::expression::{self, Scope, comparison, is_test};
use super::lexer::{Kind, Lexer, Parsed};
use crate::budget::Meter;
use crate::error::Diagnostic;
use crate::read::Source;
use crate::scasp::clause::{Call, Clause, Condition, Place, Relation, Test};
use crate::scasp::print::indicator;
use crate::scasp::program::{Program, Query};
use crate::scasp::store::is_operation;
use crate::scasp::term::{Role, Term, Visit, rewrite};

type Body = Vec<(Condition, Place)>;

pub(super) struct Reader<'a> {
    pub program: &'a mut Program,
    pub lexer: Lexer<'a>,
    source: usize,
    pub scope: Scope,
    pub included: Vec<(String, Place)>,
}

impl<'a> Reader<'a> {
    pub fn new(program: &'a mut Program, source: &'a Arc<Source>, part: &'a str) -> Parsed<Self> {
        program.sources.push(source.clone());
        let (lexer, source) = (Lexer::new(source, part)?, program.sources.len() - 1);
        Ok(Self { program, lexer, source, scope: Scope::default(), included: Vec::new() })
    }

    /// Reads to the end, and returns the names of the files to include.
    pub fn statements(mut self) -> Parsed<Vec<(String, Place)>> {
        let mut meter = Meter::new(&self.lexer.source.files.budget);
        while self.lexer.next.kind != Kind::End {
            meter.spend(100)?;
            self.scope = Scope::default();
            self.statement()?;
            self.lexer.require(".", "literals have commas between them, and a full stop last")?;
        }
        Ok(self.included)
    }

    pub fn lone_query(mut self) -> Parsed<Query> {
        self.lexer.eat("?-")?;
        let query = self.query()?;
        self.lexer.eat(".")?;
        if self.lexer.next.kind != Kind::End {
            return Err(self.lexer.expected("the end of the query", "join literals with commas"));
        }
        Ok(query)
    }

    pub fn start(&self) -> usize {
        self.lexer.source.span(self.lexer.next.text).start
    }

    pub fn since(&self, start: usize) -> Place {
        Place { source: self.source, start, end: self.lexer.source.span(self.lexer.last.text).end }
    }

    pub fn error(&self, start: usize, message: impl Into<String>, hint: &str) -> Diagnostic {
        self.program.point(self.since(start), Diagnostic::new(message).with_hint(hint))
    }

    fn clause(&mut self, head: Option<Term>, body: Body, start: usize) -> Clause {
        let place = self.since(start);
        Clause::new(&mut self.program.terms, head, body, 0, place).named(&self.scope.names)
    }

    pub fn define(&mut self, head: Call, body: Body, start: usize) {
        let clause = self.clause(Some(head.atom), body, start);
        Arc::make_mut(&mut self.program.predicates[head.predicate])
            .add(&self.program.terms, clause);
    }

    fn statement(&mut self) -> Parsed {
        let start = self.start();
        if self.lexer.next.kind == Kind::Directive {
            let name = self.lexer.advance()?.text[1..].trim_start();
            return self.directive(name, start);
        }
        if self.lexer.eat("?-")? {
            let query = self.query()?;
            Arc::make_mut(&mut self.program.queries).push(query);
        } else if self.lexer.eat(":-")? {
            if self.starts_directive()? {
                let name = self.lexer.advance()?.text;
                return self.directive(name, start);
            }
            let body = self.body()?;
            self.forbid(body, start)?;
        } else if self.lexer.eat("not")? {
            let hint = "for an explicit denial, write `-p`";
            return Err(self.error(start, "a head cannot have `not`", hint));
        } else {
            let head = self.atom()?;
            let body = if self.lexer.eat(":-")? { self.body()? } else { Vec::new() };
            if head.atom == self.program.terms.apply("false", Role::Plain, &[]) {
                self.forbid(body, start)?;
            } else {
                self.define(head, body, start);
            }
        }
        Ok(())
    }

    fn forbid(&mut self, body: Body, start: usize) -> Parsed {
        if let [(Condition::Call(call), _)] = body[..]
            && self.is_for_prolog(call, start)?
        {
            return Ok(());
        }
        let constraint = self.clause(None, body, start);
        Arc::make_mut(&mut self.program.constraints).push(constraint);
        Ok(())
    }

    fn query(&mut self) -> Parsed<Query> {
        let start = self.start();
        let body = self.body()?;
        let source = self.lexer.source;
        let written = |(_, place): &(Condition, Place)| {
            Lexer::new(source, &source.text[place.start..place.end])?.on_one_line()
        };
        let text = body.iter().map(written).collect::<Result<Vec<_>, _>>()?.join(", ");
        Ok(Query { clause: Arc::new(self.clause(None, body, start)), text })
    }

    fn body(&mut self) -> Parsed<Body> {
        let mut body = Vec::new();
        loop {
            let start = self.start();
            let negated = self.lexer.eat("not")?;
            let is_enclosed = negated && self.lexer.eat("(")?;
            if self.lexer.eat("not")? {
                let hint = "give the inner negation a rule of its own";
                return Err(self.error(start, "`not` cannot be doubled", hint));
            }
            let condition = self.condition()?;
            if is_enclosed {
                self.lexer.require(")", "`not` takes one literal; give several a rule")?;
            }
            body.push((if negated { condition.negation() } else { condition }, self.since(start)));
            if !self.lexer.eat(",")? {
                return Ok(body);
            }
        }
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let start = self.start();
        let left = self.term()?;
        let terms = &self.program.terms;
        let test = if is_test(self.lexer.next.text) {
            let (symbol, right) = (self.lexer.advance()?.text, self.term()?);
            self.test(left, symbol, right, start)?
        } else if let (Some((symbol, _)), &[first, second]) = (terms.label(left), terms.args(left))
            && is_test(symbol)
        {
            // The operator stands before its operands, as in `is(X, 2 + 3)`.
            let symbol = symbol.to_owned();
            self.test(first, &symbol, second, start)?
        } else if left == self.program.terms.apply("true", Role::Plain, &[]) {
            Test::new(left, Relation::Unify, left)
        } else if matches!(self.lexer.next.text, "<=" | "#<=" | "!=" | "==" | "\\==" | "@" | "in") {
            let hint = "the comparisons are = \\= #= #<> #< #> #=< #>=";
            return Err(self.lexer.expected("a comparison", hint));
        } else {
            return Ok(Condition::Call(self.call(left, start)?));
        };
        Ok(Condition::Test(test))
    }

    fn test(&mut self, left: Term, symbol: &str, right: Term, start: usize) -> Parsed<Test> {
        Ok(match comparison(symbol) {
            Some(signs) => {
                Test::compare(self.arithmetic(left, start)?, signs, self.arithmetic(right, start)?)
            }
            None if symbol == "=" => Test::new(left, Relation::Unify, right),
            None => Test::differ(left, right),
        })
    }

    pub fn term(&mut self) -> Parsed<Term> {
        expression::term(&mut self.lexer, &mut self.program.terms, &mut self.scope)
    }

    pub fn atom(&mut self) -> Parsed<Call> {
        let start = self.start();
        let term = self.term()?;
        self.call(term, start)
    }

    fn call(&mut self, term: Term, start: usize) -> Parsed<Call> {
        let terms = &mut self.program.terms;
        let (inner, role) = match (terms.label(term), terms.args(term)) {
            (Some(("-", _)), &[inner]) => (inner, Role::Classical),
            _ => (term, Role::Plain),
        };
        let is_name = |text: &str| text.is_empty() || text.contains(char::is_alphanumeric);
        let Some((text, Role::Plain)) = terms.label(inner).filter(|(text, _)| is_name(text)) else {
            let hint = "an atom is written `p`, `p(X)` or `-p(X)`";
            return Err(self.error(start, "this is not an atom", hint));
        };
        let (text, args) = (text.to_owned(), terms.args(inner).to_vec());
        if role == Role::Plain && args.len() == 2 && is_test(&text) {
            let hint = "give the predicate another name";
            return Err(self.error(start, format!("{text}/2 is built in"), hint));
        }
        let name = terms.name(&text, role);
        let atom = terms.node(name, &args);
        Ok(Call { predicate: self.program.predicate((name, args.len())), atom, negated: false })
    }

    /// Marks the operations of an expression as such.
    fn arithmetic(&mut self, term: Term, start: usize) -> Parsed<Term> {
        let marked = rewrite(&mut self.program.terms, term, |terms, term| {
            let Some(functor) = terms.functor(term) else { return Ok(Visit::Keep(term)) };
            let text = terms.spelling(functor.0).0.to_owned();
            if !is_operation(&text, functor.1) {
                return Err(indicator(terms, functor));
            }
            Ok(Visit::Enter(terms.name(&text, Role::Operation), term))
        });
        marked.map_err(|name| {
            let hint = "compare terms with `=` or `\\=`; arithmetic has + - * / // mod rem ** abs \
                        min max floor ceiling round truncate";
            self.error(start, format!("{name} is not arithmetic"), hint)
        })
    }
}
