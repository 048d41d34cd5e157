//! The parser's place in the text, and the grammar of terms.

use super::lexer::{ANNOTATIONS, Class, Lexer, Token, unescaped};
use super::syntax::{Parsed, Term, fault};
use crate::kb::clingo::{INFIMUM, Operator, SUPREMUM, TUPLE, special, string};
use crate::kb::{Constant, Kind, Notation};
use crate::read::shared::limits::MAX_NESTING;

/// Terms are walked by recursion, so their depth has a bound. An atom is read as a term here, and
/// the depth counts it and the innermost constant, which the limit on nesting does not.
const DEEPEST: usize = MAX_NESTING + 2;

const INFIX: [Operator; 9] = {
    use Operator::*;
    [Xor, Or, And, Add, Subtract, Multiply, Divide, Remainder, Power]
};

/// A term with its depth.
type Measured<'a> = (Term<'a>, usize);

pub(super) struct Parser<'a> {
    text: &'a str,
    pub lexer: Lexer<'a>,
    pub token: Token<'a>,
    /// Where the token before this one ends.
    end: usize,
    nesting: usize,
    /// The text that was passed over since it follows an annotation on its line.
    pub skipped: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Lexer::new(text);
        Self { text, token: lexer.next(), lexer, end: 0, nesting: 0, skipped: Vec::new() }
    }

    /// Where the next token starts.
    pub fn mark(&self) -> usize {
        self.token.text.as_ptr() as usize - self.text.as_ptr() as usize
    }

    pub fn since(&self, mark: usize) -> &'a str {
        &self.text[mark..self.end.max(mark)]
    }

    pub fn take(&mut self) -> &'a str {
        self.end = self.mark() + self.token.text.len();
        std::mem::replace(&mut self.token, self.lexer.next()).text
    }

    /// Passes over the rest of the line of the last token, unless it is another annotation.
    pub fn end_line(&mut self) {
        let (start, rest) = (self.mark(), &self.text[self.mark()..]);
        let is_on_line = !self.text[self.end..start].contains('\n');
        if is_on_line && self.token.class != Class::End && !self.sees(&ANNOTATIONS) {
            let (skipped, below) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
            self.skipped.push(skipped);
            self.lexer.rest = below;
            self.token = self.lexer.next();
        }
    }

    pub fn sees(&self, symbols: &[&str]) -> bool {
        self.token.class == Class::Symbol && symbols.contains(&self.token.text)
    }

    pub fn eats(&mut self, symbol: &str) -> bool {
        self.sees(&[symbol]) && !self.take().is_empty()
    }

    pub fn expect(&mut self, symbol: &str, hint: &str) -> Parsed<'a, ()> {
        if self.eats(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`"), hint) }
    }

    pub fn expected<T>(&self, what: &str, hint: &str) -> Parsed<'a, T> {
        let Token { class, text } = self.token;
        match (class, text) {
            (Class::Unclosed, "\"") => {
                fault(text, "this string never ends", "close it on the same line")
            }
            (Class::Unclosed, _) => fault(text, "this comment never ends", "close it with `*%`"),
            (Class::End, _) => {
                let message = format!("expected {what}, but the text ends");
                fault(&self.text[self.end..self.end], message, hint)
            }
            _ => fault(text, format!("expected {what}, but found `{text}`"), hint),
        }
    }

    /// One or more of what `item` reads, with any of the separators between.
    pub fn list<T>(
        &mut self,
        separators: &[&str],
        mut item: impl FnMut(&mut Self) -> Parsed<'a, T>,
    ) -> Parsed<'a, Vec<T>> {
        let mut items = vec![item(self)?];
        while self.sees(separators) {
            self.take();
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn term(&mut self) -> Parsed<'a, Term<'a>> {
        Ok(self.operation(0)?.0)
    }

    fn within_depth(&self, depth: usize) -> Parsed<'a, usize> {
        if depth <= DEEPEST {
            return Ok(depth);
        }
        let message = format!("this term is more than {MAX_NESTING} levels deep");
        fault(self.token.text, message, "name its parts with variables")
    }

    /// A term whose outermost operator binds at least this tightly.
    fn operation(&mut self, least: u8) -> Parsed<'a, Measured<'a>> {
        self.nesting = self.within_depth(self.nesting + 1)?;
        let (mut left, mut depth) = self.operand()?;
        while let Some((operator, precedence)) = self.infix().filter(|it| it.1 >= least) {
            self.take();
            let (right, inner) =
                self.operation(precedence + u8::from(operator != Operator::Power))?;
            depth = self.within_depth(1 + depth.max(inner))?;
            left = match operator {
                Operator::Start => Term::Interval(vec![left, right]),
                _ => Term::Operation(operator, vec![left, right]),
            };
        }
        self.nesting -= 1;
        Ok((left, depth))
    }

    fn infix(&self) -> Option<(Operator, u8)> {
        INFIX.into_iter().chain([Operator::Start]).find_map(|operator| match operator.notation() {
            Notation::Infix { symbol, precedence } if self.sees(&[symbol]) => {
                Some((operator, precedence))
            }
            _ => None,
        })
    }

    fn operand(&mut self) -> Parsed<'a, Measured<'a>> {
        let Token { class, text } = self.token;
        let leaf = match (class, text) {
            (Class::Variable, _) => Term::Variable(text),
            (Class::Number, _) => Term::Constant(number(text)?),
            (Class::String, _) => match unescaped(text) {
                Some(text) => Term::Constant(string(text)),
                None => {
                    return fault(
                        text,
                        "this string has an unknown escape",
                        r#"there are \n, \" and \\"#,
                    );
                }
            },
            (Class::Name, _) => {
                self.take();
                return if self.eats("(") {
                    self.arguments(text)
                } else {
                    Ok((Term::Symbol(text, Vec::new()), 1))
                };
            }
            (_, "#inf" | "#infimum") => Term::Constant(special(INFIMUM)),
            (_, "#sup" | "#supremum") => Term::Constant(special(SUPREMUM)),
            (_, "(") => {
                self.take();
                return self.arguments(TUPLE);
            }
            (_, "|") => {
                self.take();
                let (pool, depths): (Vec<_>, Vec<_>) =
                    self.list(&[";"], |parser| parser.operation(0))?.into_iter().unzip();
                self.expect("|", "an absolute value is `|X|`")?;
                let inner = pooled(pool);
                let depth = self.within_depth(depths.into_iter().max().unwrap_or(0) + 1)?;
                return Ok((Term::Operation(Operator::Abs, vec![inner]), depth));
            }
            (_, "-" | "~") => {
                self.take();
                // The least integer is the one whose magnitude does not fit.
                if text == "-" && self.token.text.parse() == Ok(i32::MIN.unsigned_abs()) {
                    Term::Constant(Constant::new(Kind::Number, i32::MIN.to_string()))
                } else {
                    let (inner, depth) = self.operation(u8::MAX)?;
                    let operator =
                        if text == "-" { Operator::Negate } else { Operator::Complement };
                    return Ok((
                        Term::Operation(operator, vec![inner]),
                        self.within_depth(depth + 1)?,
                    ));
                }
            }
            (_, "@") => return unsupported(text, "calls of a script's functions"),
            (_, "&") => return unsupported(text, "theory atoms"),
            _ => {
                return self
                    .expected("a term", "a term is a name, a variable, a number or a string");
            }
        };
        self.take();
        Ok((leaf, 1))
    }

    /// What follows an opening bracket: a pool of argument lists.
    fn arguments(&mut self, name: &'a str) -> Parsed<'a, Measured<'a>> {
        let mut depth = 0;
        let pool = self.list(&[";"], |parser| {
            let (mut args, mut is_open) = (Vec::new(), true);
            while is_open && !(parser.sees(&[";", ")"]) && (args.is_empty() || name == TUPLE)) {
                let (arg, inner) = parser.operation(0)?;
                (depth, is_open) = (depth.max(inner), parser.eats(","));
                args.push(arg);
            }
            let is_bracketed = name == TUPLE && args.len() == 1 && !is_open;
            Ok(if is_bracketed { args.remove(0) } else { Term::Symbol(name, args) })
        })?;
        self.expect(")", "arguments have commas between them")?;
        Ok((pooled(pool), self.within_depth(depth + 1)?))
    }
}

fn pooled(mut terms: Vec<Term<'_>>) -> Term<'_> {
    if terms.len() == 1 { terms.remove(0) } else { Term::Pool(terms) }
}

fn number(text: &str) -> Parsed<'_, Constant<'static>> {
    let bases = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter();
    let prefixed =
        bases.filter_map(|(prefix, base)| Some((text.strip_prefix(prefix)?, base))).next();
    let (digits, base) = prefixed.unwrap_or((text, 10));
    match i32::from_str_radix(digits, base) {
        Ok(number) => Ok(Constant::new(Kind::Number, number.to_string())),
        Err(_) => {
            fault(text, "this is no integer of 32 bits", "put it in quotes to keep it as text")
        }
    }
}

pub(super) fn unsupported<'a, T>(at: &'a str, what: &str) -> Parsed<'a, T> {
    fault(
        at,
        format!("{what} are not supported"),
        "write this part with plain rules, or leave it out",
    )
}
