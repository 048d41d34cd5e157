//! Evaluates expressions to linear forms.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Break, Outcome, Sort, State, Store};
use crate::scasp::clause::Test;
use crate::scasp::linear::Linear;
use crate::scasp::number::{MOST_BITS, Rational, bits};
use crate::scasp::term::{Role, Term};

const NOT_LINEAR: Break = Break::Unsupported(
    "this arithmetic is not linear in the variables that have no value yet",
    "put a literal that gives them values before it",
);
const BY_ZERO: Break =
    Break::Unsupported("this divides by zero", "test the divisor first, as in `D #<> 0`");
const TOO_LARGE: Break = Break::Unsupported(
    "this makes a number of more than 65,536 bits",
    "look for a recursion that has no end",
);
const NOT_WHOLE: Break = Break::Unsupported(
    "`//`, `mod`, `rem` and exponents need whole numbers",
    "use `/`, or round with `floor`",
);
const UNEVALUATED: Break = Break::Unsupported(
    "a variable here stands for an expression, not for its value",
    "evaluate it where it is written: `M is N - 1, p(M)` in place of `p(N - 1)`",
);

pub(in crate::scasp) fn is_operation(name: &str, arity: usize) -> bool {
    match arity {
        1 => matches!(name, "-" | "abs" | "floor" | "ceiling" | "round" | "truncate"),
        2 => {
            matches!(name, "+" | "-" | "*" | "/" | "//" | "mod" | "rem" | "**" | "^")
                || matches!(name, "min" | "max")
        }
        _ => false,
    }
}

fn unary(name: &str, operand: &Linear) -> Outcome<Linear> {
    if name == "-" {
        return Ok(Linear::default().minus(operand));
    }
    let value = operand.as_constant().ok_or(NOT_LINEAR)?;
    Ok(Linear::constant(match name {
        "abs" => value.abs(),
        "floor" => value.floor(),
        "ceiling" => value.ceil(),
        "round" => value.round(),
        _ => value.trunc(),
    }))
}

fn binary(name: &str, left: Linear, right: &Linear) -> Outcome<Linear> {
    Ok(match (name, left.as_constant(), right.as_constant()) {
        ("+", ..) => left.plus_times(right, &Rational::one()),
        ("-", ..) => left.minus(right),
        ("*", Some(factor), _) => right.times(factor),
        ("*", _, Some(factor)) => left.times(factor),
        ("/" | "//" | "mod" | "rem", _, Some(divisor)) if divisor.is_zero() => return Err(BY_ZERO),
        ("/", _, Some(divisor)) => left.times(&divisor.recip()),
        (_, Some(a), Some(b)) => Linear::constant(match name {
            "min" => a.min(b).clone(),
            "max" => a.max(b).clone(),
            "**" | "^" => power(a, b)?,
            _ if !a.is_integer() || !b.is_integer() => return Err(NOT_WHOLE),
            "//" => (a / b).trunc(),
            "mod" => a - b * (a / b).floor(),
            _ => a % b,
        }),
        _ => return Err(NOT_LINEAR),
    })
}

fn power(base: &Rational, exponent: &Rational) -> Outcome<Rational> {
    if !exponent.is_integer() {
        return Err(NOT_WHOLE);
    }
    let exponent = exponent.numer().to_i32().ok_or(TOO_LARGE)?;
    if base.is_zero() && exponent < 0 {
        return Err(BY_ZERO);
    }
    if (bits(base) - 1) * u64::from(exponent.unsigned_abs()) > MOST_BITS {
        return Err(TOO_LARGE);
    }
    Ok(base.pow(exponent))
}

impl Store {
    /// The value of a number or a variable.
    pub(super) fn plain_value(&self, term: Term) -> Linear {
        match term {
            Term::Number(number) => Linear::constant(self.terms.value(number).clone()),
            Term::Var(variable) => Linear::variable(variable),
            Term::Node(_) | Term::Slot(_) => Linear::default(),
        }
    }

    /// Replaces variables by their values. Those mention only older variables, so going from the
    /// youngest down replaces each variable once.
    pub fn expand(&mut self, mut value: Linear) -> Linear {
        while let Some(at) = value.terms.iter().rposition(|&(variable, _)| !self.is_free(variable))
        {
            let (variable, factor) = value.terms.remove(at);
            value = match &self.variable(variable).state {
                State::Bound(term) => value.plus_times(&self.plain_value(*term), &factor),
                State::Defined(definition) => value.plus_times(definition, &factor),
                State::Free => value,
            };
            self.meter.charge(50 + 50 * value.terms.len());
        }
        value
    }

    /// `None` if an operand is not a number. A variable that may yet be anything is made a number
    /// if `insist`, and is otherwise a question.
    pub fn evaluate(&mut self, term: Term, insist: bool) -> Outcome<Option<Linear>> {
        let (mut stack, mut values) = (vec![(term, false)], Vec::new());
        while let Some((term, has_operands)) = stack.pop() {
            let value = match self.terms.label(term) {
                Some((name, Role::Operation)) if has_operands => {
                    let last = values.pop().unwrap_or_default();
                    match self.terms.args(term).len() {
                        1 => unary(name, &last)?,
                        _ => binary(name, values.pop().unwrap_or_default(), &last)?,
                    }
                }
                Some((_, Role::Operation)) => {
                    stack.push((term, true));
                    stack.extend(self.terms.args(term).iter().rev().map(|&arg| (arg, false)));
                    continue;
                }
                _ => match self.operand(term, insist)? {
                    Some(value) => value,
                    None => return Ok(None),
                },
            };
            let factors = value.terms.iter().map(|(_, factor)| factor);
            let size = factors.chain([&value.constant]).map(bits).max().unwrap_or(0);
            if size > MOST_BITS {
                return Err(TOO_LARGE);
            }
            self.meter.spend((50 + size as usize) * (1 + value.terms.len()))?;
            values.push(value);
        }
        Ok(values.pop())
    }

    fn operand(&mut self, term: Term, insist: bool) -> Outcome<Option<Linear>> {
        let term = self.walk(term);
        match self.sort(term) {
            Sort::Number => {}
            Sort::Any if insist => self.impose(term, Sort::Number)?,
            Sort::Any => return Err(Break::Undecided(Test::number(term))),
            Sort::NotNumber => {
                let arity = self.terms.args(term).len();
                let is_expression =
                    self.terms.label(term).is_some_and(|(name, _)| is_operation(name, arity));
                return if is_expression { Err(UNEVALUATED) } else { Ok(None) };
            }
        }
        let value = self.plain_value(term);
        Ok(Some(self.expand(value)))
    }
}
