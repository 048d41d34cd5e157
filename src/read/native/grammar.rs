//! Terms, literals and clauses, as the native language and DLGP both write them.

use std::borrow::Cow;

use crate::kb::owl::iri::XSD;
use crate::kb::print::continues_name;
use crate::kb::{AggregateFunction, Constant, Function, Kind, Notation, Relation};
use crate::read::shared::limits::{ARITY, LITERALS, NESTING};
use crate::read::shared::syntax::{Atom, Clause, Dialect, Literal, Term};
use crate::read::shared::{
    Cursor, Fault, Infix, Names, OperatorParser, Read, fault, token, token::Parsed,
    token::consumed, typed, undeclared_prefix,
};
use crate::text::counted;

const ATOM_HINT: &str = "an atom reads `name` or `name(argument, ...)`";
const TERM_HINT: &str = "an argument is a variable, a name, a number, quoted text or an <iri>";
const AGGREGATE_HINT: &str = "an aggregate reads `#count { Y : edge(X, Y) }`";
/// Higher than the precedence of any infix operator.
const PREFIX_PRECEDENCE: u8 = u8::MAX;

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub names: Names,
}

impl<'a> OperatorParser<'a> for Parser<'a> {
    type Term = Term<'a>;
    type Operator = Function;

    fn operand(&mut self, depth: usize) -> Read<'a, Term<'a>> {
        let before = self.cursor;
        if let Some(term) = self.plain_term(depth)? {
            return Ok(term);
        }
        if self.cursor.eat("(") {
            let term = self.expression(0, depth + 1)?;
            let hint = "brackets hold one term; a tuple needs a name, as in `pair(a, b)`";
            return self.cursor.require(")", hint).map(|()| term);
        }
        if self.cursor.eat("-") {
            let term = self.expression(PREFIX_PRECEDENCE, depth + 1)?;
            return Ok(Term::Call(Function::Negate, vec![term]));
        }
        let mut aggregates = AggregateFunction::ALL.into_iter();
        if let Some(function) = aggregates.find(|function| self.cursor.eat(function.symbol())) {
            return self.aggregate(function, depth + 1);
        }
        match self.cursor.ahead().strip_prefix('#').and_then(token::word) {
            Some(name) => self.named_call(name, depth + 1),
            None => Err(self.foreign().unwrap_or_else(|| before.expected("a term", TERM_HINT))),
        }
    }

    fn infix(&mut self, floor: u8) -> Read<'a, Option<Infix<Function>>> {
        let input = self.cursor.ahead();
        if input.starts_with([',', ')', '.']) {
            return Ok(None);
        }
        let next = Function::ALL.iter().find_map(|&function| match function.notation() {
            Notation::Infix { symbol, precedence } => {
                Some((function, precedence, input.strip_prefix(symbol)?))
            }
            _ => None,
        });
        Ok(next.filter(|found| found.1 > floor).map(|(operator, precedence, rest)| {
            self.cursor.rest = rest;
            Infix { operator, precedence, groups_right: operator == Function::Power }
        }))
    }

    fn join(function: Function, sides: [Term<'a>; 2]) -> (Term<'a>, usize) {
        Term::measured_call(function, sides)
    }

    fn check_depth(&self, depth: usize) -> Read<'a, ()> {
        NESTING.check(depth, self.cursor.rest)
    }
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, names: Names) -> Self {
        Self { cursor: Cursor::new(text, Dialect::Native), names }
    }

    /// A variable, a constant or a compound term, if one comes next.
    pub fn plain_term(&mut self, depth: usize) -> Read<'a, Option<Term<'a>>> {
        Ok(match self.cursor.token(|input| simple_term(&self.names, input))? {
            Some(Term::Constant(name)) if name.kind != Kind::Number && self.cursor.eat("(") => {
                Some(Term::applied(name, self.arguments(depth + 1)?))
            }
            term => term,
        })
    }

    /// A call such as `#abs(X)`, of which `name` is the word after the `#`.
    fn named_call(&mut self, name: &str, depth: usize) -> Read<'a, Term<'a>> {
        let at = self.cursor.take(1 + name.len());
        let hint = "the aggregates are `#count`, `#sum`, `#min`, `#max` and `#mean`";
        let unknown = || fault(at, format!("unknown function `{at}`"), hint);
        let function = Function::named(name).ok_or_else(unknown)?;
        let hint = format!("`{at}` takes {}", counted(function.arity(), "argument"));
        self.cursor.require("(", &hint)?;
        match self.arguments(depth)? {
            args if args.len() == function.arity() => Ok(Term::Call(function, args)),
            _ => Err(fault(at, "wrong number of arguments", &hint)),
        }
    }

    fn aggregate(&mut self, function: AggregateFunction, depth: usize) -> Read<'a, Term<'a>> {
        self.cursor.require("{", AGGREGATE_HINT)?;
        let mut elements = Vec::new();
        while elements.is_empty() || self.cursor.eat(";") {
            let tuple = self.terms(depth)?;
            self.cursor.require(":", AGGREGATE_HINT)?;
            elements.push((tuple, self.conjunction(depth)?));
        }
        self.cursor.require("}", AGGREGATE_HINT).map(|()| Term::Aggregate(function, elements))
    }

    /// One term or more, with commas between.
    fn terms(&mut self, depth: usize) -> Read<'a, Vec<Term<'a>>> {
        let mut terms = Vec::new();
        while terms.is_empty() || self.cursor.eat(",") {
            let start = self.cursor.rest;
            terms.push(self.expression(0, depth)?);
            ARITY.check(terms.len(), start)?;
        }
        Ok(terms)
    }

    /// The terms after an opening bracket, and the closing bracket.
    pub fn arguments(&mut self, depth: usize) -> Read<'a, Vec<Term<'a>>> {
        let args = if self.cursor.sees(")") { Vec::new() } else { self.terms(depth)? };
        let hint = "separate arguments with commas, and quote text that is not a plain name";
        if self.cursor.eat(")") { Ok(args) } else { Err(self.cursor.expected("`,` or `)`", hint)) }
    }

    pub fn atom(&mut self) -> Read<'a, Atom<'a>> {
        let (start, term) = (self.cursor.ahead(), self.expression(0, 0)?);
        self.as_atom(term, start)
    }

    /// The term that was just read from `start` on, as an atom.
    fn as_atom(&self, term: Term<'a>, start: &'a str) -> Read<'a, Atom<'a>> {
        let (source, rest) = (self.cursor.since(start), self.cursor.rest);
        let (predicate, args) = match term {
            Term::Variable(name) if rest.starts_with(':') && !rest.starts_with(":-") => {
                return Err(undeclared_prefix(name, name));
            }
            Term::Variable(name) => {
                let message = format!("expected an atom, found the variable `{name}`");
                let hint = "a predicate may start with a capital only where `(` follows at once";
                return Err(fault(name, message, hint));
            }
            Term::Constant(name) => (name, Vec::new()),
            Term::Compound(name, args) => (name, args),
            Term::Call(..) | Term::Aggregate(..) | Term::Instance => {
                let hint = "compare this value with another, or put a name with `-` in quotes";
                return Err(fault(source, "expected an atom or a comparison", hint));
            }
        };
        match predicate.kind {
            Kind::Text | Kind::Iri => Ok(Atom { predicate, args, source }),
            _ => Err(Cursor::new(start, Dialect::Native).expected("an atom", ATOM_HINT)),
        }
    }

    /// Takes `not`, unless it is a name there, as in `not = X` or `p :- not.`
    fn negation(&mut self) -> bool {
        let mut after = self.cursor;
        let is_negation = after.eat("not")
            && after.rest.starts_with(char::is_whitespace)
            && !after.ahead().starts_with([',', '.', ':', '=']);
        is_negation && self.cursor.eat("not")
    }

    /// Adds a literal, or one for each link of a chain such as `1 < X < 5`.
    fn literal(&mut self, depth: usize, into: &mut Vec<Literal<'a>>) -> Read<'a, ()> {
        let before = self.cursor;
        let negated = self.negation();
        let start = self.cursor.advance();
        if start.is_empty() || start.starts_with([',', '.', ')', '}']) {
            return Err(before.expected("an atom", ATOM_HINT));
        }
        let mut left = self.expression(0, depth)?;
        let mut next = self.cursor.relation();
        if next.is_none() {
            let atom = self.as_atom(left, start)?;
            into.push(if negated { Literal::Not(atom) } else { Literal::Atom(atom) });
            return Ok(());
        }
        while let Some(relation) = next {
            if relation == Relation::Equal && self.cursor.rest.starts_with('=') {
                self.cursor.take(1);
            }
            let right = self.expression(0, depth)?;
            let chain = self.cursor.since(start);
            next = self.cursor.relation();
            if negated && next.is_some() {
                let hint = "write one rule for each side";
                return Err(fault(chain, "a chain of comparisons cannot be negated", hint));
            }
            // The middle of a chain is copied, and a copy of an aggregate could hold such a copy.
            if depth > 0 && right.has_aggregate() && next.is_some() {
                let message = "inside an aggregate, another cannot be the middle of a chain";
                return Err(fault(chain, message, "give its value to a variable"));
            }
            let relation = if negated { relation.negated() } else { relation };
            into.push(Literal::Comparison(relation, left, right.clone()));
            left = right;
            LITERALS.check(into.len(), start)?;
        }
        Ok(())
    }

    pub fn conjunction(&mut self, depth: usize) -> Read<'a, Vec<Literal<'a>>> {
        let mut literals = Vec::with_capacity(1);
        while literals.is_empty() || self.cursor.eat(",") {
            let start = self.cursor.rest;
            self.literal(depth, &mut literals)?;
            LITERALS.check(literals.len(), start)?;
        }
        Ok(literals)
    }

    /// A conjunction with the full stop after it.
    pub fn closed_conjunction(&mut self) -> Read<'a, Vec<Literal<'a>>> {
        let literals = self.conjunction(0)?;
        self.full_stop().map(|()| literals)
    }

    /// What follows `:-`, with the full stop. The body may be empty.
    pub fn body(&mut self) -> Read<'a, Vec<Literal<'a>>> {
        if self.cursor.eat(".") { Ok(Vec::new()) } else { self.closed_conjunction() }
    }

    /// A fact, a rule or a constraint, with its full stop.
    pub fn clause(&mut self) -> Read<'a, Clause<'a>> {
        let start = self.cursor.advance();
        let (mut heads, mut body) = (Vec::new(), Vec::new());
        if self.cursor.eat(":-") {
            body = self.closed_conjunction()?;
        } else {
            heads = self.conjunction(0)?;
            if self.cursor.eat(":-") { body = self.body()? } else { self.full_stop()? }
        }
        Ok(Clause { heads, body, source: self.cursor.since(start) })
    }

    fn full_stop(&mut self) -> Read<'a, ()> {
        let hint = "a statement ends with a full stop, and commas separate its atoms";
        self.cursor.require(".", hint).map_err(|fault| self.foreign().unwrap_or(fault))
    }

    /// Names the construct that comes next, if it is one that only other dialects have.
    fn foreign(&self) -> Option<Fault<'a>> {
        let input = self.cursor.ahead();
        let (symbol, hint) = match input.as_bytes() {
            [b'\\', b'+', ..] => (&input[..2], "negation is written `not`"),
            [b'~' | b'!', ..] => (&input[..1], "negation is written `not`"),
            [b';' | b'|', ..] => (&input[..1], "write one rule for each alternative"),
            [b'?', ..] => (&input[..1], "a variable starts with a capital"),
            _ => return None,
        };
        Some(fault(symbol, format!("the native language has no `{symbol}` here"), hint))
    }
}

/// A constant or a variable.
fn simple_term<'a>(names: &Names, input: &'a str) -> Parsed<'a, Option<Term<'a>>> {
    let constant = |(rest, constant)| Ok((rest, Some(Term::Constant(constant))));
    if input.starts_with(['"', '\'']) {
        let (rest, text) = token::quoted(input)?;
        return constant(quoted_constant(names, text, rest)?);
    }
    if let Some(written) = token::number(input) {
        let rest = &input[written.len()..];
        if rest.starts_with(continues_name) {
            let whole = consumed(input, rest.trim_start_matches(continues_name));
            return Err(fault(whole, "a name cannot start with a digit", "put it in quotes"));
        }
        let literal = || {
            let datatype = if written.contains(['e', 'E']) { "double" } else { "decimal" };
            typed(written.into(), &format!("{XSD}{datatype}"))
        };
        return constant((rest, Constant::number(written).unwrap_or_else(literal)));
    }
    if let Some(name) = input.strip_prefix("_:").filter(|name| name.starts_with(continues_name)) {
        let rest = name.trim_start_matches(continues_name);
        return constant((rest, Constant::new(Kind::Skolem, consumed(name, rest))));
    }
    if let (rest, Some(iri)) = names.iri(input)? {
        return constant((rest, iri));
    }
    let Some(word) = token::word(input) else { return Ok((input, None)) };
    let rest = &input[word.len()..];
    let capital = word.starts_with(char::is_uppercase) && !rest.starts_with('(');
    match word {
        _ if capital || word.starts_with('_') => Ok((rest, Some(Term::Variable(word)))),
        "true" | "false" => constant((rest, Constant::text(word))),
        _ => constant((rest, names.resolve(word.into()))),
    }
}

/// Quoted text, with the language or the datatype that may follow it in `rest`.
fn quoted_constant<'a>(
    names: &Names,
    text: Cow<'a, str>,
    rest: &'a str,
) -> Parsed<'a, Constant<'a>> {
    if let Some((rest, language)) = token::language_tag(rest) {
        return Ok((rest, Constant::tagged(&text, language)));
    }
    let Some(rest) = rest.strip_prefix("^^") else { return Ok((rest, Constant::text(text))) };
    let hint = "write it as `<iri>` or `prefix:name`";
    match names.iri(rest)? {
        (rest, Some(datatype)) => Ok((rest, typed(text, &datatype.text))),
        _ => Err(Cursor::new(rest, Dialect::Native).expected("a datatype", hint)),
    }
}
