//! The parser's place in the text, and the grammar of terms.

use super::lexer::{ANNOTATIONS, Class, Lexer, Token, unescaped};
use super::syntax::Term;
use crate::kb::clingo::{INFIMUM, Operator, SUPREMUM, TUPLE, special, string};
use crate::kb::{Constant, Kind, Notation};
use crate::read::shared::limits::MAX_NESTING;
use crate::read::shared::{Infix, OperatorParser, Read, fault};

const INFIX: [Operator; 10] = {
    use Operator::*;
    [Xor, Or, And, Add, Subtract, Multiply, Divide, Remainder, Power, Start]
};

/// A term with its depth, which is 0 for a constant.
type Measured<'a> = (Term<'a>, usize);

pub(super) struct Parser<'a> {
    text: &'a str,
    pub lexer: Lexer<'a>,
    pub token: Token<'a>,
    /// Where the token before this one ends.
    end: usize,

    /// The text that was passed over since it follows an annotation on its line.
    pub skipped: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Lexer::new(text);
        Self { text, token: lexer.next(), lexer, end: 0, skipped: Vec::new() }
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

    pub fn expect(&mut self, symbol: &str, hint: &str) -> Read<'a, ()> {
        if self.eats(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`"), hint) }
    }

    pub fn expected<T>(&self, what: &str, hint: &str) -> Read<'a, T> {
        let Token { class, text } = self.token;
        let end = &self.text[self.end..self.end];
        Err(match (class, text) {
            (Class::Unclosed, "\"") => {
                fault(text, "this string never ends", "close it on the same line")
            }
            (Class::Unclosed, _) => fault(text, "this comment never ends", "close it with `*%`"),
            (Class::End, _) => fault(end, format!("expected {what}, but the text ends"), hint),
            _ => fault(text, format!("expected {what}, but found `{text}`"), hint),
        })
    }

    /// One or more of what `item` reads, with any of the separators between.
    pub fn list<T>(
        &mut self,
        separators: &[&str],
        mut item: impl FnMut(&mut Self) -> Read<'a, T>,
    ) -> Read<'a, Vec<T>> {
        let mut items = vec![item(self)?];
        while self.sees(separators) {
            self.take();
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn term(&mut self) -> Read<'a, Term<'a>> {
        Ok(self.expression(0, 0)?.0)
    }

    /// A term whose deepest argument has the depth `inner`, unless that makes it too deep.
    fn above(&self, term: Term<'a>, inner: usize) -> Read<'a, Measured<'a>> {
        self.check_depth(inner + 1).map(|()| (term, inner + 1))
    }

    /// What follows an opening bracket: a pool of argument lists.
    fn arguments(&mut self, name: &'a str, depth: usize) -> Read<'a, Measured<'a>> {
        let mut deepest = None;
        let pool = self.list(&[";"], |parser| {
            let (mut args, mut is_open) = (Vec::new(), true);
            while is_open && !(parser.sees(&[";", ")"]) && (args.is_empty() || name == TUPLE)) {
                let (arg, inner) = parser.expression(0, depth)?;
                (deepest, is_open) = (deepest.max(Some(inner)), parser.eats(","));
                args.push(arg);
            }
            let is_bracketed = name == TUPLE && args.len() == 1 && !is_open;
            Ok(if is_bracketed { args.remove(0) } else { Term::Symbol(name, args) })
        })?;
        self.expect(")", "arguments have commas between them")?;
        let Some(inner) = deepest else { return Ok((pooled(pool), 0)) };
        self.above(pooled(pool), inner)
    }
}

impl<'a> OperatorParser<'a> for Parser<'a> {
    type Term = Measured<'a>;
    type Operator = Operator;

    fn infix(&mut self, floor: u8) -> Read<'a, Option<Infix<Operator>>> {
        let next = INFIX.into_iter().find_map(|operator| match operator.notation() {
            // The precedences of a notation start at 0.
            Notation::Infix { symbol, precedence } if precedence >= floor && self.eats(symbol) => {
                Some((operator, precedence + 1))
            }
            _ => None,
        });
        let Some((operator, precedence)) = next else { return Ok(None) };
        Ok(Some(Infix { operator, precedence, groups_right: operator == Operator::Power }))
    }

    fn join(operator: Operator, [left, right]: [Measured<'a>; 2]) -> (Measured<'a>, usize) {
        let depth = 1 + left.1.max(right.1);
        let term = match operator {
            Operator::Start => Term::Interval(vec![left.0, right.0]),
            _ => Term::Operation(operator, vec![left.0, right.0]),
        };
        ((term, depth), depth)
    }

    /// An atom is read as a term here, and is a level that the limit on nesting does not count.
    fn check_depth(&self, depth: usize) -> Read<'a, ()> {
        if depth <= MAX_NESTING + 1 {
            return Ok(());
        }
        let message = format!("this term is more than {MAX_NESTING} levels deep");
        Err(fault(self.token.text, message, "name its parts with variables"))
    }

    fn operand(&mut self, depth: usize) -> Read<'a, Measured<'a>> {
        let Token { class, text } = self.token;
        let leaf = match (class, text) {
            (Class::Variable, _) => Term::Variable(text),
            (Class::Number, _) => Term::Constant(number(text)?),
            (Class::String, _) => {
                let hint = r#"there are \n, \" and \\"#;
                let error = || fault(text, "this string has an unknown escape", hint);
                Term::Constant(string(unescaped(text).ok_or_else(error)?))
            }
            (Class::Name, _) => {
                self.take();
                if self.eats("(") {
                    return self.arguments(text, depth + 1);
                }
                return Ok((Term::Symbol(text, Vec::new()), 0));
            }
            (_, "#inf" | "#infimum") => Term::Constant(special(INFIMUM)),
            (_, "#sup" | "#supremum") => Term::Constant(special(SUPREMUM)),
            (_, "(") => {
                self.take();
                return self.arguments(TUPLE, depth + 1);
            }
            (_, "|") => {
                self.take();
                let measured = self.list(&[";"], |parser| parser.expression(0, depth + 1))?;
                let (pool, depths): (Vec<_>, Vec<_>) = measured.into_iter().unzip();
                self.expect("|", "an absolute value is `|X|`")?;
                let term = Term::Operation(Operator::Abs, vec![pooled(pool)]);
                return self.above(term, depths.into_iter().max().unwrap_or(0));
            }
            (_, "-" | "~") => {
                self.take();
                // The least integer is the one whose magnitude does not fit.
                if text == "-" && self.token.text.parse() == Ok(i32::MIN.unsigned_abs()) {
                    Term::Constant(Constant::new(Kind::Number, i32::MIN.to_string()))
                } else {
                    let (inner, depth) = self.expression(u8::MAX, depth + 1)?;
                    let operator =
                        if text == "-" { Operator::Negate } else { Operator::Complement };
                    return self.above(Term::Operation(operator, vec![inner]), depth);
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
        Ok((leaf, 0))
    }
}

fn pooled(mut terms: Vec<Term<'_>>) -> Term<'_> {
    if terms.len() == 1 { terms.remove(0) } else { Term::Pool(terms) }
}

fn number(text: &str) -> Read<'_, Constant<'static>> {
    let bases = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter();
    let prefixed =
        bases.filter_map(|(prefix, base)| Some((text.strip_prefix(prefix)?, base))).next();
    let (digits, base) = prefixed.unwrap_or((text, 10));
    let error =
        |_| fault(text, "this is no integer of 32 bits", "put it in quotes to keep it as text");
    let number = i32::from_str_radix(digits, base).map_err(error)?;
    Ok(Constant::new(Kind::Number, number.to_string()))
}

pub(super) fn unsupported<'a, T>(at: &'a str, what: &str) -> Read<'a, T> {
    let hint = "write this part with plain rules, or leave it out";
    Err(fault(at, format!("{what} are not supported"), hint))
}
