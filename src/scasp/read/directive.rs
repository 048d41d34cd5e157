//! Directives, as `#show p/1.` or in SWI-Prolog's spelling, `:- show p/1.`

use std::sync::Arc;

use super::lexer::{Kind, Lexer, Parsed};
use super::statement::Reader;
use crate::scasp::clause::{Call, Condition};
use crate::scasp::program::Template;
use crate::scasp::term::Role;

/// The tokens up to the full stop.
fn rest_of_statement(mut lexer: Lexer<'_>) -> Parsed<Vec<&str>> {
    let mut tokens = Vec::new();
    while lexer.next.kind != Kind::End && lexer.next.text != "." {
        tokens.push(lexer.advance()?.text);
    }
    Ok(tokens)
}

/// How many pairs of brackets stand around all the other tokens.
fn enclosing_brackets(tokens: &[&str]) -> usize {
    let (opens, closes) = (|it: &str| matches!(it, "(" | "["), |it: &str| matches!(it, ")" | "]"));
    let (mut depth, mut least) = (0usize, None);
    for token in tokens {
        match token {
            _ if opens(token) => depth += 1,
            _ if closes(token) => depth = depth.saturating_sub(1),
            _ => least = Some(depth.min(least.unwrap_or(depth))),
        }
    }
    least.unwrap_or(0).min(tokens.iter().take_while(|token| opens(token)).count())
}

impl Reader<'_> {
    /// Whether what follows a `:-` is a directive. In a constraint, no name follows an atom.
    pub fn starts_directive(&self) -> Parsed<bool> {
        const NAMES: [&str; 6] = ["pred", "show", "abducible", "dynamic", "discontiguous", "table"];
        let (name, mut ahead) = (self.lexer.next.text, self.lexer.clone());
        if !NAMES.contains(&name) {
            return Ok(false);
        }
        ahead.advance()?;
        if matches!(ahead.next.kind, Kind::Name | Kind::Quoted) || ahead.next.text == "-" {
            return Ok(true);
        }
        // `:- table(X).` may well be a constraint, so what stands in the brackets decides.
        let tokens = rest_of_statement(ahead)?;
        let mark = if name == "pred" { "::" } else { "/" };
        Ok(enclosing_brackets(&tokens) > 0 && (name == "abducible" || tokens.contains(&mark)))
    }

    /// Whether `:- call.` speaks to a Prolog system, and is no global constraint.
    pub fn is_for_prolog(&mut self, call: Call, start: usize) -> Parsed<bool> {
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
            _ => Ok(false),
        }
    }

    fn declare(&mut self, predicate: usize, start: usize) {
        let place = self.since(start);
        self.program.predicate_mut(predicate).declared.get_or_insert(place);
    }

    /// Reads what follows a directive's name. Brackets around all of it make no difference.
    pub fn directive(&mut self, name: &str, start: usize) -> Parsed {
        let tokens = rest_of_statement(self.lexer.clone())?;
        let opening = &tokens[..enclosing_brackets(&tokens)];
        opening.iter().try_for_each(|_| self.lexer.advance().map(drop))?;
        self.arguments_of(name, start)?;
        opening.iter().rev().try_for_each(|&bracket| {
            self.lexer.require(if bracket == "(" { ")" } else { "]" }, "commas separate the items")
        })
    }

    fn arguments_of(&mut self, name: &str, start: usize) -> Parsed {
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
                self.program.predicate_mut(predicate).worded[usize::from(negated)] = true;
                let template = Template { negated, atom, names, text };
                Arc::make_mut(&mut self.program.templates).push(template);
            }
            "show" => self.list(|reader| {
                let (negated, predicate) = (reader.lexer.eat("not")?, reader.indicator()?);
                reader.program.predicate_mut(predicate).shown[usize::from(negated)] = true;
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
                    let hint = "write `#include 'a.pl'.`";
                    return Err(self.error(start, "this names no file", hint));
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
    fn list(&mut self, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        while self.lexer.eat(",")? {
            item(self)?;
        }
        Ok(())
    }

    fn check_marks(&self, sentence: &str) -> Parsed {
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
    fn indicator(&mut self) -> Parsed<usize> {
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
