//! Integers and decimals, with arithmetic that fails where it would be wrong.

use std::cmp::Ordering;
use std::fmt;

use rust_decimal::Decimal;

use super::{Constant, Kind};

/// Why a computation has no value, as a phrase for a message.
#[derive(Clone, Debug)]
pub(crate) struct Undefined(pub String);

impl Undefined {
    pub(super) fn wrong_arity() -> Self {
        Self("a function has the wrong number of arguments".to_owned())
    }
}

/// An operation on two integers gives an integer; with a decimal it gives a decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Integer(i64),
    Decimal(Decimal),
}

impl Number {
    /// The value of a constant of the kind `Number`.
    pub fn parse(text: &str) -> Result<Self, Undefined> {
        let number = match text.contains('.') {
            true => Decimal::from_str_exact(text).ok().map(Self::Decimal),
            false => text.parse().ok().map(Self::Integer),
        };
        number.ok_or_else(|| Undefined(format!("{text} has too many digits to compute with")))
    }

    /// Reads a number as other programs write it, as in `+7`, `.5` or `1e3`.
    pub fn read(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        if !digits.contains(|c: char| c.is_ascii_digit()) || text.contains('_') {
            return None;
        }
        if !text.contains(['.', 'e', 'E']) {
            return text.parse().ok().map(Self::Integer);
        }
        let (mut decimal, exponent) =
            (Decimal::from_str_exact(digits).ok()?, exponent.parse::<i8>().ok()?);
        if exponent < 0 {
            decimal.set_scale(decimal.scale() + u32::from(exponent.unsigned_abs())).ok()?;
            return Some(Self::Decimal(decimal));
        }
        Self::Decimal(decimal)
            .times(Self::Decimal(Decimal::TEN).power(exponent.unsigned_abs().into())?)
    }

    pub fn to_decimal(self) -> Self {
        Self::Decimal(self.decimal())
    }

    pub fn constant(self) -> Constant<'static> {
        Constant::new(Kind::Number, self.to_string())
    }

    pub fn decimal(self) -> Decimal {
        match self {
            Self::Integer(integer) => integer.into(),
            Self::Decimal(decimal) => decimal,
        }
    }

    /// `None` if either operation gives none.
    pub fn combine(
        self,
        other: Self,
        integers: fn(i64, i64) -> Option<i64>,
        decimals: fn(Decimal, Decimal) -> Option<Decimal>,
    ) -> Option<Self> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => integers(a, b).map(Self::Integer),
            (a, b) => decimals(a.decimal(), b.decimal()).map(Self::Decimal),
        }
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.combine(other, i64::checked_mul, Decimal::checked_mul)
    }

    pub fn power(self, mut exponent: u64) -> Option<Self> {
        let (mut result, mut square) = (Self::Integer(1), self);
        while exponent > 0 {
            if exponent % 2 == 1 {
                result = result.times(square)?;
            }
            exponent /= 2;
            if exponent > 0 {
                square = square.times(square)?;
            }
        }
        Some(result)
    }
}

impl Constant<'static> {
    /// The shortest decimal that reads back as this double, if it is finite.
    pub fn double(value: f64) -> Option<Self> {
        let point = if value.fract() == 0.0 { ".0" } else { "" };
        // Adding zero takes the sign off a negative zero.
        value.is_finite().then(|| Self::new(Kind::Number, format!("{}{point}", value + 0.0)))
    }
}

/// Orders two constants of the kind `Number` by their digits, however many they have.
pub(super) fn compare_numerals(a: &str, b: &str) -> Ordering {
    fn magnitude(text: &str) -> (usize, &str, &str) {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        (whole.len(), whole, fraction.trim_end_matches('0'))
    }
    match (a.strip_prefix('-'), b.strip_prefix('-')) {
        (None, None) => magnitude(a).cmp(&magnitude(b)),
        (Some(a), Some(b)) => magnitude(b).cmp(&magnitude(a)),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Decimal(decimal) if decimal.is_integer() => {
                write!(f, "{}.0", decimal.normalize())
            }
            Self::Decimal(decimal) => write!(f, "{}", decimal.normalize()),
        }
    }
}
