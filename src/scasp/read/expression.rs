//! Terms by operator precedence, on explicit stacks so that they may nest to any depth.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer, Parsed};
use crate::scasp::linear::Signs;
use crate::scasp::number;
use crate::scasp::print::{NEGATIVE, infix};
use crate::scasp::term::{Name, Role, Term, Terms};

pub(super) fn comparison(symbol: &str) -> Option<Signs> {
    Some(match symbol {
        "#=" | ".=." | "=:=" | "is" => Signs::EQUAL,
        "#<>" | ".<>." | "#\\=" | "=\\=" => Signs::UNEQUAL,
        "#<" | ".<." | "<" => Signs::LESS,
        "#>" | ".>." | ">" => Signs::GREATER,
        "#=<" | ".=<." | "=<" => Signs::AT_MOST,
        "#>=" | ".>=." | ">=" => Signs::AT_LEAST,
        _ => return None,
    })
}

/// Whether the operator makes a literal of two terms.
pub(super) fn is_test(symbol: &str) -> bool {
    matches!(symbol, "=" | "\\=") || comparison(symbol).is_some()
}

/// The variables of one statement.
#[derive(Default)]
pub(super) struct Scope {
    pub names: Vec<String>,
    slots: FxHashMap<String, u32>,
}

impl Scope {
    fn slot(&mut self, name: &str) -> Term {
        let next = self.names.len() as u32;
        let slot =
            if name == "_" { next } else { *self.slots.entry(name.to_owned()).or_insert(next) };
        if slot == next {
            self.names.push(name.to_owned());
        }
        Term::Slot(slot)
    }
}

/// Something whose last operand is still to come. `start` is where its operands begin.
#[derive(Clone, Copy)]
enum Open<'a> {
    Operator { symbol: &'a str, priority: u32, arity: usize },
    Group,
    Arguments { name: Name, start: usize },
    List { start: usize, has_tail: bool },
}

struct Parser<'a, 'b> {
    lexer: &'b mut Lexer<'a>,
    terms: &'b mut Terms,
    scope: &'b mut Scope,
    open: Vec<Open<'a>>,
    operands: Vec<Term>,
}

pub(super) fn term(lexer: &mut Lexer, terms: &mut Terms, scope: &mut Scope) -> Parsed<Term> {
    let mut parser = Parser { lexer, terms, scope, open: Vec::new(), operands: Vec::new() };
    loop {
        while !parser.operand()? {}
        if !parser.continues()? {
            return Ok(parser.operands[0]);
        }
    }
}

impl Parser<'_, '_> {
    /// Reads a whole operand, or else something that opens one.
    fn operand(&mut self) -> Parsed<bool> {
        let (token, start) = (self.lexer.next, self.operands.len());
        let is_operator = token.text != "-" && (infix(token.text).is_some() || is_test(token.text));
        let starts = match token.kind {
            // An operator may stand before its operands, as in `=(X, 1)`.
            Kind::Symbol if is_operator => self.lexer.opens_arguments(),
            Kind::Symbol => matches!(token.text, "(" | "[" | "-"),
            kind => !matches!(kind, Kind::Directive | Kind::End),
        };
        if !starts {
            let hint = "a term is a name, a number, a variable, `f(X)` or a list";
            return Err(self.lexer.expected("a term", hint));
        }
        self.lexer.advance()?;
        let is_applied = self.lexer.next.text == "(" && self.lexer.is_attached();
        let operand = match (token.kind, token.text) {
            (Kind::Variable, name) if is_applied => {
                let hint = "start the name with a small letter, or put it in quotes";
                return Err(self.lexer.error(name, "a variable cannot have arguments", hint));
            }
            (Kind::Variable, name) => Ok(self.scope.slot(name)),
            (Kind::Number, digits) => {
                let message = "this number is too long, or divides by zero";
                let error = || self.lexer.error(digits, message, "use at most 9,000 digits");
                Ok(self.terms.number(number::parse(digits).ok_or_else(error)?))
            }
            (Kind::Symbol, "(") => Err(Open::Group),
            (Kind::Symbol, "[") if self.lexer.eat("]")? => {
                Ok(self.terms.apply("[]", Role::Mark, &[]))
            }
            (Kind::Symbol, "[") => Err(Open::List { start, has_tail: false }),
            (Kind::Symbol, symbol @ "-") => {
                Err(Open::Operator { symbol, priority: NEGATIVE, arity: 1 })
            }
            _ => {
                let name = self.terms.name(&self.lexer.content(token)?, Role::Plain);
                if is_applied {
                    self.lexer.advance()?;
                    Err(Open::Arguments { name, start })
                } else {
                    Ok(self.terms.node(name, &[]))
                }
            }
        };
        match operand {
            Ok(term) => self.operands.push(term),
            Err(open) => self.open.push(open),
        }
        Ok(operand.is_ok())
    }

    /// Reads what follows an operand, and says whether another operand must come.
    fn continues(&mut self) -> Parsed<bool> {
        loop {
            let symbol = self.lexer.next.text;
            if let Some((priority, leans_right)) = infix(symbol) {
                self.reduce(priority - u32::from(leans_right));
                self.lexer.advance()?;
                self.open.push(Open::Operator { symbol, priority, arity: 2 });
                return Ok(true);
            }
            self.reduce(u32::MAX);
            // A comma shows that `-(` began the arguments of a difference, and no negation.
            if let ([.., Open::Operator { arity: 1, .. }, Open::Group], ",") =
                (&self.open[..], symbol)
            {
                self.open.truncate(self.open.len() - 2);
                let name = self.terms.name("-", Role::Plain);
                self.open.push(Open::Arguments { name, start: self.operands.len() - 1 });
            }
            let Some(open) = self.open.last_mut() else { return Ok(false) };
            match (open, symbol) {
                (Open::Arguments { .. } | Open::List { has_tail: false, .. }, ",") => {}
                (Open::List { has_tail: has_tail @ false, .. }, "|") => *has_tail = true,
                _ => {
                    self.close()?;
                    continue;
                }
            }
            self.lexer.advance()?;
            return Ok(true);
        }
    }

    fn close(&mut self) -> Parsed {
        match self.open.pop() {
            Some(Open::Arguments { name, start }) => {
                self.lexer.require(")", "arguments are terms, with commas between them")?;
                let node = self.terms.node(name, &self.operands.split_off(start));
                self.operands.push(node);
            }
            Some(Open::List { start, has_tail }) => {
                self.lexer.require("]", "a list is written `[a, b]` or `[Head | Tail]`")?;
                if !has_tail {
                    self.operands.push(self.terms.apply("[]", Role::Mark, &[]));
                }
                let items = self.operands.split_off(start).into_iter().rev();
                let cell = |tail, item| self.terms.apply("[|]", Role::Mark, &[item, tail]);
                self.operands.extend(items.reduce(cell));
            }
            _ => self.lexer.require(")", "parentheses hold one term")?,
        }
        Ok(())
    }

    /// Applies the waiting operators that bind at least as tightly as `loosest`.
    fn reduce(&mut self, loosest: u32) {
        while let Some(&Open::Operator { symbol, priority, arity }) = self.open.last()
            && priority <= loosest
        {
            self.open.pop();
            let args = self.operands.split_off(self.operands.len() - arity);
            let value = |id: u32| self.terms.value(id);
            // Numbers read back as they print, but `12/5/2020` stays a term.
            let number = match (symbol, &args[..]) {
                ("-", &[Term::Number(id)]) => Some(-value(id)),
                ("/", &[Term::Number(a), Term::Number(b)]) if self.lexer.next.text != "/" => {
                    let is_fraction = value(a).is_integer() && value(b).is_integer();
                    (is_fraction && !value(b).is_zero()).then(|| value(a) / value(b))
                }
                _ => None,
            };
            self.operands.push(match number {
                Some(number) => self.terms.number(number),
                None => self.terms.apply(symbol, Role::Plain, &args),
            });
        }
    }
}
