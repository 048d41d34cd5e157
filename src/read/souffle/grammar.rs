//! Soufflé's facts, rules and terms. An aggregate is a term that holds literals, so each recurses
//! into the other.

use super::dnf::{Alternatives, combine, size};
use super::token::{branch, built_in, cast, constant_number, is_functor, name, souffle, word};
use crate::kb::function::Functor;
use crate::kb::print::{NIL, RECORD};
use crate::kb::{AggregateFunction, Constant, Function, Kind, StatementKind};
use crate::read::shared::engine::Statement;
use crate::read::shared::limits::{LITERALS, NESTING, UNFOLDING};
use crate::read::shared::syntax::{Atom, Clause, Dialect, Literal, Term};
use crate::read::shared::{
    Cursor, Infix, OperatorParser, Read, token, token_length, unsupported, wrong_arity,
};

const END_HINT: &str = "a statement ends with a full stop, and commas separate its literals";
const AGGREGATE_HINT: &str = "an aggregate reads `count : { edge(x, _) }` or `sum n : cost(x, n)`";

/// Only `^` binds more tightly.
const PREFIX_PRECEDENCE: u8 = 10;
const INFIX: [(&str, u8, Function); 14] = [
    ("+", 8, Function::Add),
    ("-", 8, Function::Subtract),
    ("*", 9, Function::Multiply),
    ("/", 9, Function::Divide),
    ("%", 9, Function::Remainder),
    ("^", 11, Function::Power),
    ("lor", 1, Function::Or),
    ("lxor", 2, Function::BitXor),
    ("land", 3, Function::And),
    ("bor", 4, Function::BitOr),
    ("bxor", 5, Function::BitXor),
    ("band", 6, Function::BitAnd),
    ("bshl", 7, Function::ShiftLeft),
    ("bshr", 7, Function::ShiftRight),
];
/// Soufflé's operators, over a cursor.
struct Terms<'c, 'a>(&'c mut Cursor<'a>);

impl<'a> OperatorParser<'a> for Terms<'_, 'a> {
    type Term = Term<'a>;
    type Operator = (&'static str, Function);

    fn operand(&mut self, depth: usize) -> Read<'a, Term<'a>> {
        primary(self.0, depth)
    }

    fn infix(&mut self, floor: u8) -> Read<'a, Option<Infix<Self::Operator>>> {
        let next = self.0.ahead();
        if next.starts_with([',', ')']) || next.starts_with("/*") {
            return Ok(None);
        }
        if self.0.sees("bshru") {
            let hint = "its value depends on the width of a word; use `bshr`";
            return Err(unsupported(self.0.take(5), "`bshru`", hint));
        }
        let found = INFIX.iter().find(|(symbol, above, _)| *above > floor && self.0.eat(symbol));
        let Some(&(symbol, precedence, function)) = found else { return Ok(None) };
        Ok(Some(Infix { operator: (symbol, function), precedence, groups_right: symbol == "^" }))
    }

    fn join((symbol, function): Self::Operator, sides: [Term<'a>; 2]) -> (Term<'a>, usize) {
        // `lnot` makes 0 or 1 of any number, and on those `bxor` is `lxor`.
        let as_bit = |side| Term::Call(Function::Not, vec![side]);
        Term::measured_call(function, if symbol == "lxor" { sides.map(as_bit) } else { sides })
    }

    fn check_depth(&self, depth: usize) -> Read<'a, ()> {
        NESTING.check(depth, self.0.rest)
    }
}

fn expression<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Read<'a, Term<'a>> {
    Terms(cursor).expression(0, depth)
}

/// The terms after an opening bracket, and the closing one.
fn arguments<'a>(cursor: &mut Cursor<'a>, close: &str, depth: usize) -> Read<'a, Vec<Term<'a>>> {
    let mut args = Vec::new();
    while cursor.has_item(args.len(), close)? {
        args.push(expression(cursor, depth)?);
    }
    Ok(args)
}

fn primary<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Read<'a, Term<'a>> {
    let start = cursor.ahead();

    if start.starts_with('"') {
        return Ok(Term::Constant(Constant::text(cursor.token(token::quoted)?)));
    }
    if start.starts_with(|c: char| c.is_ascii_digit()) {
        return constant_number(cursor);
    }
    if cursor.eat("(") {
        let inner = expression(cursor, depth + 1)?;
        return cursor.require(")", "a record has square brackets").map(|()| inner);
    }
    if cursor.eat("[") {
        let fields = arguments(cursor, "]", depth + 1)?;
        return Ok(Term::applied(Constant::new(Kind::Iri, RECORD), fields));
    }
    if cursor.eat("$") {
        let Some(name) = super::token::name(cursor) else {
            let hint = "its values depend on the order of evaluation; use a record as the key";
            return Err(unsupported(&start[..1], "the counter `$`", hint));
        };
        let args = if cursor.eat("(") { arguments(cursor, ")", depth + 1)? } else { Vec::new() };
        return Ok(Term::applied(branch(name), args));
    }
    if cursor.eat("@") {
        word(cursor);
        let name = cursor.since(start);
        let hint = "put its values in a relation";
        return Err(unsupported(name, &format!("the user-defined functor `{name}`"), hint));
    }
    if let Some(operator) = ["-", "bnot", "lnot"].into_iter().find(|operator| cursor.eat(operator))
    {
        return match (operator, Terms(cursor).expression(PREFIX_PRECEDENCE, depth + 1)?) {
            ("bnot", operand) => {
                // In any type of integer, 0 - 1 has all its bits set.
                let ones = Term::Call(Function::Negate, vec![Term::integer(1)]);
                cursor.call(Function::BitXor, vec![operand, ones])
            }
            ("lnot", operand) => cursor.call(Function::Not, vec![operand]),
            (_, Term::Constant(Constant { kind: Kind::Number, text }))
                if !text.starts_with('-') =>
            {
                let is_zero = matches!(&*text, "0" | "0.0");
                let negated = if is_zero { text } else { format!("-{text}").into() };
                Ok(Term::Constant(Constant::new(Kind::Number, negated)))
            }
            (_, operand) => cursor.call(Function::Negate, vec![operand]),
        };
    }
    let hint = "an argument is a variable, a number, a symbol in double quotes or a record";
    let name = word(cursor).ok_or_else(|| cursor.expected("an argument", hint))?;
    match name {
        "nil" => Ok(Term::Constant(Constant::new(Kind::Iri, NIL))),
        "count" if cursor.sees(":") => aggregate(cursor, AggregateFunction::Count, None, depth + 1),
        "min" | "max" | "sum" | "mean" => aggregate_or_functor(cursor, name, depth + 1),
        _ if cursor.eat("(") => functor(cursor, name, depth + 1),
        _ => Ok(Term::Variable(name)),
    }
}

/// `min(a, b)` is a functor, and `min (a) : ...` an aggregate.
fn aggregate_or_functor<'a>(
    cursor: &mut Cursor<'a>,
    name: &'a str,
    depth: usize,
) -> Read<'a, Term<'a>> {
    let (fold, function) = match name {
        "min" => (AggregateFunction::Min, Some(Function::Lesser)),
        "max" => (AggregateFunction::Max, Some(Function::Greater)),
        "sum" => (AggregateFunction::Sum, None),
        _ => (AggregateFunction::Mean, None),
    };
    let target = if cursor.eat("(") {
        match <[Term; 1]>::try_from(arguments(cursor, ")", depth)?) {
            Ok([only]) => Terms(cursor).extend(only, 0, depth)?,
            Err(args) => return cursor.chain(function.ok_or_else(|| wrong_arity(name))?, args),
        }
    } else {
        expression(cursor, depth)?
    };
    aggregate(cursor, fold, Some(target), depth)
}

fn aggregate<'a>(
    cursor: &mut Cursor<'a>,
    fold: AggregateFunction,
    target: Option<Term<'a>>,
    depth: usize,
) -> Read<'a, Term<'a>> {
    cursor.require(":", AGGREGATE_HINT)?;
    let instance = (!matches!(fold, AggregateFunction::Min | AggregateFunction::Max))
        .then_some(Term::Instance);
    let tuple = target.into_iter().chain(instance).collect();
    Ok(Term::Aggregate(fold, vec![(tuple, aggregate_body(cursor, depth)?)]))
}

fn functor<'a>(cursor: &mut Cursor<'a>, name: &'a str, depth: usize) -> Read<'a, Term<'a>> {
    if name == "as" {
        let (value, hint) = (expression(cursor, depth)?, "a cast reads `as(x, Type)`");
        cursor.require(",", hint)?;
        let target = super::token::name(cursor).ok_or_else(|| cursor.expected("a type", hint))?;
        return cursor.require(")", hint).map(|()| cast(value, target));
    }
    let function = built_in(name)?;
    let args = arguments(cursor, ")", depth)?;
    match (function, args.len()) {
        (Function::Concat, _) => cursor.chain(function, args),
        // The step that is left out depends on the type, so it is added when that is known.
        (Function::Range, 2) => cursor.call(function, args),
        (_, count) if count == function.arity() => cursor.call(function, args),
        _ => Err(wrong_arity(name)),
    }
}

fn atom<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Read<'a, Atom<'a>> {
    let (start, hint) = (cursor.ahead(), "an atom reads `name(argument, ...)`, or `name()`");
    let predicate = Constant::text(name(cursor).ok_or_else(|| cursor.expected("an atom", hint))?);
    cursor.require("(", hint)?;
    Ok(Atom { predicate, args: arguments(cursor, ")", depth)?, source: cursor.since(start) })
}

pub(super) fn statement<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Statement<'a>> {
    let start = cursor.ahead();
    let mut heads = vec![Literal::Atom(atom(cursor, 0)?)];
    while cursor.eat(",") {
        heads.push(Literal::Atom(atom(cursor, 0)?));
        LITERALS.check(heads.len(), start)?;
    }
    if cursor.sees("<=") {
        let hint = "it deletes facts; select the best ones with `min` or `max`";
        return Err(unsupported(cursor.take(2), "subsumption (`<=`)", hint));
    }
    let (kind, bodies) = if cursor.eat(":-") {
        (StatementKind::Rule, disjunction(cursor, false, 0)?)
    } else {
        (StatementKind::Fact, vec![Vec::new()])
    };
    cursor.require(".", END_HINT)?;
    let source = cursor.since(start);
    UNFOLDING.check(heads.len() * size(&bodies), source)?;
    let clauses = bodies.into_iter().map(|body| Clause { heads: heads.clone(), body, source });
    Ok(Statement { label: None, kind, clauses: clauses.collect(), source })
}

/// Literals with commas between them, where `place` allows no alternatives.
pub(super) fn one_conjunction<'a>(
    cursor: &mut Cursor<'a>,
    place: &str,
    depth: usize,
) -> Read<'a, Vec<Literal<'a>>> {
    let start = cursor.ahead();
    if let Ok([body]) = <[_; 1]>::try_from(disjunction(cursor, false, depth)?) {
        return Ok(body);
    }
    let construct = format!("a disjunction or `false` in {place}");
    Err(unsupported(cursor.since(start), &construct, "give it a relation and a rule of its own"))
}

fn aggregate_body<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Read<'a, Vec<Literal<'a>>> {
    if !cursor.eat("{") {
        return Ok(vec![Literal::Atom(atom(cursor, depth + 1)?)]);
    }
    let body = one_conjunction(cursor, "an aggregate", depth + 1)?;
    cursor.require("}", "commas separate the literals of an aggregate").map(|()| body)
}

/// The formula that comes next or, if `negated`, its negation.
fn disjunction<'a>(
    cursor: &mut Cursor<'a>,
    negated: bool,
    depth: usize,
) -> Read<'a, Alternatives<'a>> {
    let start = cursor.ahead();
    let (mut disjuncts, mut conjuncts, mut held) = (Vec::new(), Vec::new(), 0);
    loop {
        let next = literal(cursor, negated, depth)?;
        held += size(&next);
        conjuncts.push(next);
        UNFOLDING.check(held, start)?;
        if cursor.eat(",") {
            continue;
        }
        let conjunction = combine(std::mem::take(&mut conjuncts), !negated, start)?;
        held += size(&conjunction);
        disjuncts.push(conjunction);
        if !cursor.eat(";") {
            return combine(disjuncts, negated, start);
        }
    }
}

/// Whether the bracket that comes next holds literals, and not the start of a comparison.
fn opens_group(mut cursor: Cursor) -> bool {
    let mut open = 0usize;
    loop {
        match cursor.take(token_length(cursor.ahead(), Dialect::Souffle)) {
            "(" => open += 1,
            ")" if open == 1 => {
                return cursor.ahead().chars().next().is_none_or(|c| ",;.)}".contains(c));
            }
            ")" => open -= 1,
            "" => return true,
            _ => {}
        }
    }
}

fn literal<'a>(
    cursor: &mut Cursor<'a>,
    mut negated: bool,
    depth: usize,
) -> Read<'a, Alternatives<'a>> {
    while cursor.eat("!") {
        negated = !negated;
    }
    NESTING.check(depth, cursor.ahead())?;
    if cursor.sees("(") && opens_group(*cursor) {
        cursor.take(1);
        let group = disjunction(cursor, negated, depth + 1)?;
        return cursor.require(")", "`,` and `;` separate literals").map(|()| group);
    }
    let mut ahead = *cursor;
    let literal = match (name(&mut ahead), ahead.sees("(")) {
        (Some(truth @ ("true" | "false")), false) => {
            *cursor = ahead;
            return Ok(vec![Vec::new(); usize::from((truth == "true") != negated)]);
        }
        (Some(test @ ("match" | "contains")), true) => {
            let mut args = atom(cursor, depth + 1)?.args;
            if args.len() != 2 {
                return Err(wrong_arity(test));
            }
            args.reverse();
            let function =
                if test == "match" { souffle(Functor::Match) } else { Function::Contains };
            Literal::test(Term::Call(function, args), !negated)
        }
        (Some(name), true) if !is_functor(name) => {
            let atom = atom(cursor, depth)?;
            if negated { Literal::Not(atom) } else { Literal::Atom(atom) }
        }
        _ => {
            let left = expression(cursor, depth)?;
            let hint = "a literal is an atom, as in `p(x)` or `!p(x)`, or a comparison";
            let relation =
                cursor.relation().ok_or_else(|| cursor.expected("`(` or a comparison", hint))?;
            let relation = if negated { relation.negated() } else { relation };
            Literal::Comparison(relation, left, expression(cursor, depth)?)
        }
    };
    Ok(vec![vec![literal]])
}
