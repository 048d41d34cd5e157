//! Arithmetic and aggregates in the native language.

use super::grammar::{Grammar, foreign};
use crate::kb::{AggregateFunction, Function, Notation};
use crate::read::shared::limits;
use crate::read::shared::syntax::Term;
use crate::read::shared::token::{self, Parsed, after, blank, consumed, expected, fault, require};

const TERM_HINT: &str = "an argument is a variable, a name, a number, quoted text or an <iri>";
const AGGREGATE_HINT: &str = "an aggregate reads `#count { Y : edge(X, Y) }`";
/// Higher than that of any infix operator.
const UNARY: u8 = u8::MAX;

impl Grammar {
    /// A term whose operators all have a precedence above `floor`.
    pub fn expression<'a>(&self, input: &'a str, floor: u8, depth: usize) -> Parsed<'a, Term<'a>> {
        let (mut rest, mut left) = self.primary(input, depth)?;
        while let Some((function, precedence, more)) =
            operator(rest).filter(|found| found.1 > floor)
        {
            let groups_right = u8::from(function == Function::Power);
            let (more, right) = self.expression(more, precedence - groups_right, depth + 1)?;
            (rest, left) = (more, Term::Call(function, vec![left, right]));
            limits::check_nesting(left.depth(), rest)?;
        }
        Ok((rest, left))
    }

    fn primary<'a>(&self, before: &'a str, depth: usize) -> Parsed<'a, Term<'a>> {
        let input = blank(before);
        limits::check_nesting(depth, input)?;
        if let (rest, Some(term)) = self.operand(input, depth)? {
            return Ok((rest, term));
        }
        if let Some(inside) = after(input, "(") {
            let (rest, term) = self.expression(inside, 0, depth + 1)?;
            return Ok((
                require(
                    rest,
                    ")",
                    "brackets hold one term; a tuple needs a name, as in `pair(a, b)`",
                )?,
                term,
            ));
        }
        if let Some(rest) = after(input, "-") {
            let (rest, term) = self.expression(rest, UNARY, depth + 1)?;
            return Ok((rest, Term::Call(Function::Negate, vec![term])));
        }
        if let Some((fold, rest)) = AggregateFunction::ALL
            .into_iter()
            .find_map(|fold| Some((fold, after(input, fold.symbol())?)))
        {
            return self.aggregate(fold, rest, depth + 1);
        }
        match input.strip_prefix('#').map(token::word) {
            Some(Ok((rest, name))) => self.named_call(name, consumed(input, rest), rest, depth + 1),
            _ => Err(foreign(input).unwrap_or_else(|| expected(before, "a term", TERM_HINT))),
        }
    }

    fn named_call<'a>(
        &self,
        written: &str,
        at: &'a str,
        input: &'a str,
        depth: usize,
    ) -> Parsed<'a, Term<'a>> {
        let found = Function::named(written).map(|function| (function, function.arity()));
        let hint = "the aggregates are `#count`, `#sum`, `#min`, `#max` and `#mean`";
        let (function, arity) =
            found.ok_or_else(|| fault(at, format!("unknown function `{at}`"), hint))?;
        let hint = format!("`{at}` takes {}", crate::text::counted(arity, "argument"));
        match self.arguments(require(input, "(", &hint)?, depth)? {
            (rest, args) if args.len() == arity => Ok((rest, Term::Call(function, args))),
            _ => Err(fault(at, "wrong number of arguments", &hint)),
        }
    }

    fn aggregate<'a>(
        &self,
        fold: AggregateFunction,
        input: &'a str,
        depth: usize,
    ) -> Parsed<'a, Term<'a>> {
        let mut rest = require(input, "{", AGGREGATE_HINT)?;
        let (mut elements, mut tuple) = (Vec::new(), Vec::new());
        loop {
            let (more, term) = self.expression(rest, 0, depth)?;
            tuple.push(term);
            limits::check_arity(tuple.len(), rest)?;
            if let Some(more) = after(more, ",") {
                rest = more;
                continue;
            }
            let (more, body) =
                self.nested_conjunction(require(more, ":", AGGREGATE_HINT)?, depth)?;
            elements.push((std::mem::take(&mut tuple), body));
            match after(more, ";") {
                Some(more) => rest = more,
                None => {
                    return Ok((
                        require(more, "}", AGGREGATE_HINT)?,
                        Term::Aggregate(fold, elements),
                    ));
                }
            }
        }
    }
}

/// The infix operator that comes next, its precedence, and what follows it.
fn operator(input: &str) -> Option<(Function, u8, &str)> {
    let input = blank(input);
    if input.starts_with([',', ')', '.']) {
        return None;
    }
    Function::ALL.iter().find_map(|function| match function.notation() {
        Notation::Infix { symbol, precedence } => {
            Some((*function, precedence, input.strip_prefix(symbol)?))
        }
        _ => None,
    })
}
