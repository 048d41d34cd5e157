//! Soufflé's facts and rules. A body with `;` is unfolded into its alternatives.

use super::term::{FUNCTORS, arguments, expression, souffle};
use crate::kb::function::Functor;
use crate::kb::print::continues_name;
use crate::kb::{Constant, Function, StatementKind};
use crate::read::shared::cursor::{Cursor, Read, token_length, unsupported, wrong_arity};
use crate::read::shared::engine::Statement;
use crate::read::shared::limits::{check_length, check_nesting, check_unfolding};
use crate::read::shared::syntax::{Atom, Clause, Dialect, Literal, Term};

const END_HINT: &str = "a statement ends with a full stop, and commas separate its literals";

/// A formula in disjunctive normal form.
type Alternatives<'a> = Vec<Vec<Literal<'a>>>;

fn continues_word(c: char) -> bool {
    continues_name(c) || c == '?'
}

fn starts_word(c: char) -> bool {
    continues_word(c) && !c.is_ascii_digit()
}

pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.ahead().starts_with(starts_word).then(|| cursor.take_while(continues_word))
}

/// Words with full stops between them.
pub(super) fn name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let start = cursor.ahead();
    word(cursor)?;
    while let Some(rest) =
        cursor.rest.strip_prefix('.').filter(|rest| rest.starts_with(starts_word))
    {
        cursor.rest = rest.trim_start_matches(continues_word);
    }
    Some(cursor.since(start))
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
        check_length(heads.len(), start)?;
    }
    if cursor.sees("<=") {
        return Err(unsupported(
            cursor.take(2),
            "subsumption (`<=`)",
            "it deletes facts; select the best ones with `min` or `max`",
        ));
    }
    let (kind, bodies) = if cursor.eat(":-") {
        (StatementKind::Rule, disjunction(cursor, false, 0)?)
    } else {
        (StatementKind::Fact, vec![Vec::new()])
    };
    cursor.require(".", END_HINT)?;
    let source = cursor.since(start);
    check_unfolding(heads.len() * size(&bodies), source)?;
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
    match <[_; 1]>::try_from(disjunction(cursor, false, depth)?) {
        Ok([body]) => Ok(body),
        Err(_) => Err(unsupported(
            cursor.since(start),
            &format!("a disjunction or `false` in {place}"),
            "give it a relation and a rule of its own",
        )),
    }
}

pub(super) fn aggregate_body<'a>(
    cursor: &mut Cursor<'a>,
    depth: usize,
) -> Read<'a, Vec<Literal<'a>>> {
    if !cursor.eat("{") {
        return Ok(vec![Literal::Atom(atom(cursor, depth + 1)?)]);
    }
    let body = one_conjunction(cursor, "an aggregate", depth + 1)?;
    cursor.require("}", "commas separate the literals of an aggregate").map(|()| body)
}

fn size(formula: &Alternatives) -> usize {
    formula.iter().map(|alternative| alternative.len().max(1)).sum()
}

/// The conjunction of `parts` if `all` must hold, and else their disjunction.
fn combine<'a>(parts: Vec<Alternatives<'a>>, all: bool, at: &'a str) -> Read<'a, Alternatives<'a>> {
    if !all {
        return Ok(parts.into_iter().flatten().collect());
    }
    let mut product = vec![Vec::new()];
    for part in parts {
        check_unfolding(size(&product) * part.len() + size(&part) * product.len(), at)?;
        if let [only] = part.as_slice() {
            product.iter_mut().for_each(|left| left.extend_from_slice(only));
        } else {
            let pairs = product
                .iter()
                .flat_map(|left| part.iter().map(move |right| [&left[..], right].concat()));
            product = pairs.collect();
        }
    }
    check_length(product.iter().map(Vec::len).max().unwrap_or(0), at).map(|()| product)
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
        check_unfolding(held, start)?;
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
    check_nesting(depth, cursor.ahead())?;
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
            Literal::test(
                Term::Call(
                    if test == "match" { souffle(Functor::Match) } else { Function::Contains },
                    args,
                ),
                !negated,
            )
        }
        (Some(name), true) if !FUNCTORS.contains(&name) => {
            let atom = atom(cursor, depth)?;
            if negated { Literal::Not(atom) } else { Literal::Atom(atom) }
        }
        _ => {
            let left = expression(cursor, depth)?;
            let hint = "a literal is an atom, as in `p(x)` or `!p(x)`, or a comparison";
            let relation =
                cursor.relation().ok_or_else(|| cursor.expected("`(` or a comparison", hint))?;
            Literal::Comparison(
                if negated { relation.negated() } else { relation },
                left,
                expression(cursor, depth)?,
            )
        }
    };
    Ok(vec![vec![literal]])
}
