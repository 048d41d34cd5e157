//! Terms as clingo has them: 32-bit arithmetic, tuples, negated symbols, and their order.
//!
//! What no other language has is a constant of the kind `Template`, which prints as it is.

use std::cmp::Ordering;

use super::{Constant, Datum, Kind, Notation, Number, Relation, Values};

/// The value of an operation that has none. It equals no term that a program can write.
pub(crate) const UNDEFINED: &str = "#undefined";
/// The literal is read as the claim that this differs from itself.
pub(crate) const FALSITY: &str = "#false";
pub(crate) const INFIMUM: &str = "#inf";
pub(crate) const SUPREMUM: &str = "#sup";
/// The functor of tuples.
pub(crate) const TUPLE: &str = "";
pub(crate) const EMPTY_TUPLE: &str = "()";

pub(crate) fn special(text: &'static str) -> Constant<'static> {
    Constant::new(Kind::Template, text)
}

pub(crate) fn continues_identifier(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

pub(crate) fn is_identifier(text: &str) -> bool {
    text.trim_start_matches(['_', '\'']).starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(continues_identifier)
}

/// A string is the table cell with the same letters, unless that cell is a name.
pub(crate) fn string(text: String) -> Constant<'static> {
    Constant::new(if is_identifier(&text) { Kind::Quoted } else { Kind::Text }, text)
}

/// The name with the other sign, if the constant is a name.
pub(crate) fn negated(name: &Constant) -> Option<Constant<'static>> {
    let template = |text| Some(Constant::new(Kind::Template, text));
    match (name.kind, name.text.strip_prefix('-')) {
        (Kind::Template, Some(rest)) if is_identifier(rest) => {
            Some(Constant::text(rest.to_owned()))
        }
        (Kind::Template, Some(rest)) => template(rest.to_owned()),
        (Kind::Template, None) if !name.text.starts_with('#') => {
            template(format!("-{}", name.text))
        }
        (Kind::Text, _) if is_identifier(&name.text) => template(format!("-{}", name.text)),
        _ => None,
    }
}

/// An operation that never fails: where clingo gives it no value, it has [`UNDEFINED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    /// Also changes the sign of a symbol. The other sign of its functor must be interned.
    Negate,
    Complement,
    Abs,
    /// 1 if its arguments are so related, and else 0.
    Holds(Relation),
    /// The first number of the interval with these bounds.
    Start,
    /// The number after its last. If a bound is no number, the interval is empty.
    End,
}

impl Operator {
    pub fn notation(self) -> Notation {
        let infix = |symbol, precedence| Notation::Infix { symbol, precedence };
        match self {
            Self::Holds(relation) => infix(relation.symbol(), 0),
            Self::Start | Self::End => infix("..", 0),
            Self::Xor => infix("^", 1),
            Self::Or => infix("?", 2),
            Self::And => infix("&", 3),
            Self::Add => infix("+", 4),
            Self::Subtract => infix("-", 4),
            Self::Multiply => infix("*", 5),
            Self::Divide => infix("/", 5),
            Self::Remainder => infix("\\", 5),
            Self::Power => infix("**", 6),
            Self::Negate => Notation::Minus,
            Self::Complement => Notation::Named { name: "complement", arity: 1 },
            Self::Abs => Notation::Named { name: "abs", arity: 1 },
        }
    }

    pub fn apply(self, args: &[Datum], values: &Values) -> Datum {
        let number = |value: i64| Datum::Number(Number::Integer(value));
        let at = |index: usize| args.get(index).and_then(|arg| integer(arg, values));
        let result = match (self, at(0), at(1)) {
            (Self::Start, Some(low), Some(_)) => Some(number(low.into())),
            (Self::End, Some(_), Some(high)) => Some(number(i64::from(high) + 1)),
            (Self::Start | Self::End, ..) => Some(number(0)),
            (Self::Holds(relation), Some(a), Some(b)) => {
                Some(number(relation.admits(a.cmp(&b)).into()))
            }
            (Self::Holds(relation), ..) => match args {
                [a, b] if !is_undefined(a, values) && !is_undefined(b, values) => {
                    Some(number(relation.admits(order(a, b, values)).into()))
                }
                _ => None,
            },
            (Self::Negate, None, _) => args.first().and_then(|symbol| negate(symbol, values)),
            (_, Some(a), b) => self.compute(a, b).map(|value| number(value.into())),
            _ => None,
        };
        result.unwrap_or(Datum::Constant(special(UNDEFINED)))
    }

    fn compute(self, a: i32, b: Option<i32>) -> Option<i32> {
        Some(match (self, b) {
            (Self::Negate, _) => a.wrapping_neg(),
            (Self::Complement, _) => !a,
            (Self::Abs, _) => a.wrapping_abs(),
            (Self::Add, Some(b)) => a.wrapping_add(b),
            (Self::Subtract, Some(b)) => a.wrapping_sub(b),
            (Self::Multiply, Some(b)) => a.wrapping_mul(b),
            (Self::Divide, Some(b)) if b != 0 => a.wrapping_div(b),
            (Self::Remainder, Some(b)) if b != 0 => a.wrapping_rem(b),
            (Self::Power, Some(b @ 0..)) => a.wrapping_pow(b.unsigned_abs()),
            (Self::Power, Some(_)) if a != 0 => 0,
            (Self::And, Some(b)) => a & b,
            (Self::Or, Some(b)) => a | b,
            (Self::Xor, Some(b)) => a ^ b,
            _ => return None,
        })
    }
}

pub(crate) fn integer(datum: &Datum, values: &Values) -> Option<i32> {
    match datum {
        Datum::Number(Number::Integer(integer)) => i32::try_from(*integer).ok(),
        _ => Some(datum.root(values)).filter(|root| root.kind == Kind::Number)?.text.parse().ok(),
    }
}

pub(crate) fn is_undefined(datum: &Datum, values: &Values) -> bool {
    datum.root(values) == special(UNDEFINED)
}

fn negate(symbol: &Datum, values: &Values) -> Option<Datum> {
    let (name, args) = (negated(&symbol.root(values))?, symbol.args(values));
    Some(if args.is_empty() {
        Datum::Constant(name)
    } else {
        Datum::Compound(values.find(&name)?, args)
    })
}

/// `#inf`, numbers, names, strings, function terms, `#sup`. Symbols go by sign, arity and name.
pub(crate) fn order(left: &Datum, right: &Datum, values: &Values) -> Ordering {
    let mut pending = vec![(left.clone(), right.clone())];
    while let Some((left, right)) = pending.pop() {
        let (left_args, right_args) = (left.args(values), right.args(values));
        let (left_root, right_root) = (left.root(values), right.root(values));
        let order = if left_root.kind == Kind::Number && right_root.kind == Kind::Number {
            left.order(&right, values).unwrap_or_else(|_| left_root.text.cmp(&right_root.text))
        } else {
            (rank(&left_root, left_args.len()), &left_root.text)
                .cmp(&(rank(&right_root, right_args.len()), &right_root.text))
        };
        if order.is_ne() {
            return order;
        }
        if left != right {
            pending.extend(left_args.into_iter().zip(right_args).rev());
        }
    }
    Ordering::Equal
}

fn rank(root: &Constant, arity: usize) -> (u8, bool, usize) {
    let is_negated = root.kind == Kind::Template && root.text.starts_with('-');
    let class = match (root.kind, &*root.text) {
        _ if arity > 0 => 4,
        (Kind::Template, INFIMUM) => 0,
        (Kind::Template, SUPREMUM) => 5,
        (Kind::Number, _) => 1,
        (Kind::Template, _) => 2,
        (Kind::Text, text) if is_identifier(text) => 2,
        _ => 3,
    };
    (class, is_negated, arity)
}
