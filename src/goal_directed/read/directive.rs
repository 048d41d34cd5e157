//! Directives, as `#show p/1.` or in SWI-Prolog's spelling, `:- show p/1.`

use super::lexer::Kind;
use super::statement::Reader;
use crate::error::Diagnostic;
use crate::goal_directed::clause::{Call, Condition};
use crate::goal_directed::program::Template;
use crate::goal_directed::term::{Role, Term};

impl Reader<'_> {
    /// Whether what follows a `:-` is a directive. In a constraint, no name follows an atom.
    pub fn starts_directive(&self) -> Result<bool, Diagnostic> {
        const NAMES: [&str; 6] = ["pred", "show", "abducible", "dynamic", "discontiguous", "table"];
        if !NAMES.contains(&self.lexer.next.text) {
            return Ok(false);
        }
        let after = self.lexer.peek()?;
        Ok(matches!(after.kind, Kind::Name | Kind::Quoted) || after.text == "-")
    }

    /// Whether `:- call.` speaks to a Prolog system, and is no global constraint.
    pub fn is_for_prolog(&mut self, call: Call, start: usize) -> Result<bool, Diagnostic> {
        let terms = &self.program.terms;
        let is_plain = !call.negated && terms.is_ground(call.atom);
        let has_quotes = self.lexer.source.text[start..self.start()].contains(['\'', '"']);
        match terms.label(call.atom).filter(|_| is_plain) {
            Some(("include" | "consult" | "ensure_loaded", _)) if has_quotes => {
                let message = "this would be read as a global constraint";
                Err(self.error(start, message, "write `#include 'a.pl'.`"))
            }
            Some(("use_module" | "style_check" | "set_prolog_flag", _)) => {
                let hint = "for a file of rules, write `#include 'a.pl'.`";
                let warning =
                    self.error(start, "this directive is for Prolog, and is skipped", hint);
                self.program.warnings.push(warning);
                Ok(true)
            }
            Some(("dynamic" | "discontiguous", _)) => {
                let declared = self.predicate_in(call.atom);
                declared.inspect(|&predicate| self.declare(predicate, start));
                Ok(declared.is_some())
            }
            _ => Ok(false),
        }
    }

    /// The predicate that an atom such as `dynamic(p/1)` names.
    fn predicate_in(&mut self, atom: Term) -> Option<usize> {
        let terms = &self.program.terms;
        let &[indicator] = terms.args(atom) else { return None };
        let (("/", _), &[name, Term::Number(arity)]) =
            (terms.label(indicator)?, terms.args(indicator))
        else {
            return None;
        };
        let functor = (terms.functor(name)?.0, terms.numeral(arity).parse().ok()?);
        Some(self.program.predicate(functor))
    }

    fn declare(&mut self, predicate: usize, start: usize) {
        let place = self.since(start);
        self.program.predicates[predicate].declared.get_or_insert(place);
    }

    pub fn directive(&mut self, name: &str, start: usize) -> Result<(), Diagnostic> {
        match name {
            "pred" => {
                let hint = "write `#pred p(X) :: '@(X) is fine'.`";
                let (negated, Call { predicate, atom, .. }) =
                    (self.lexer.eat("not")?, self.atom()?);
                self.declare(predicate, start);
                self.lexer.require("::", hint)?;
                if self.lexer.next.kind != Kind::Quoted {
                    return Err(self.lexer.expected("a sentence in quotes", hint));
                }
                let token = self.lexer.advance()?;
                self.check_marks(token.text)?;
                let (text, names) = (self.lexer.content(token)?.into(), self.scope.names.clone());
                self.program.predicates[predicate].worded[usize::from(negated)] = true;
                self.program.templates.push(Template { negated, atom, names, text });
            }
            "show" => self.list(|reader| {
                let (negated, predicate) = (reader.lexer.eat("not")?, reader.indicator()?);
                reader.program.predicates[predicate].shown[usize::from(negated)] = true;
                reader.program.has_show = true;
                Ok(())
            })?,
            "dynamic" | "discontiguous" => self.list(|reader| reader.indicator().map(drop))?,
            "abducible" => self.list(|reader| {
                let (start, head) = (reader.start(), reader.atom()?);
                reader.define(head, vec![(Condition::Free, reader.since(start))], start);
                Ok(())
            })?,
            "include" => {
                let file = self.term()?;
                let Some((name, _)) = self.program.terms.label(file) else {
                    return Err(self.error(
                        start,
                        "this names no file",
                        "write `#include 'a.pl'.`",
                    ));
                };
                self.included.push((name.to_owned(), self.since(start)));
            }
            _ => {
                let hint = "the directives are #pred, #show, #abducible, #dynamic and #include";
                return Err(self.error(start, format!("unknown directive #{name}"), hint));
            }
        }
        Ok(())
    }

    /// One or more items, with commas between them.
    fn list(
        &mut self,
        item: impl Fn(&mut Self) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        item(self)?;
        while self.lexer.eat(",")? {
            item(self)?;
        }
        Ok(())
    }

    fn check_marks(&self, sentence: &str) -> Result<(), Diagnostic> {
        for mark in sentence.split("@(").skip(1) {
            let name = mark.split([':', ')']).next().unwrap_or(mark).trim();
            if !self.scope.names.iter().any(|known| known == name) {
                let hint = "a mark is `@(X)` or `@(X:noun)`, with X a variable before the `::`";
                return Err(self.lexer.error(name, "this is not a variable of the atom", hint));
            }
        }
        Ok(())
    }

    /// Declares the predicate that `p/2` or `-p/2` names.
    fn indicator(&mut self) -> Result<usize, Diagnostic> {
        let (start, hint) = (self.start(), "name predicates as in `#show p/2, not p/2, -p/2.`");
        let role = if self.lexer.eat("-")? { Role::Classical } else { Role::Plain };
        if !matches!(self.lexer.next.kind, Kind::Name | Kind::Quoted) {
            return Err(self.lexer.expected("a predicate's name", hint));
        }
        let token = self.lexer.advance()?;
        let name = self.program.terms.name(&self.lexer.content(token)?, role);
        self.lexer.require("/", hint)?;
        let arity = self.lexer.next.text.parse();
        let arity = arity.map_err(|_| self.lexer.expected("a number of arguments", hint))?;
        self.lexer.advance()?;
        let predicate = self.program.predicate((name, arity));
        self.declare(predicate, start);
        Ok(predicate)
    }
}
