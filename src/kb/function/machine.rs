//! Numbers as a processor has them: doubles, and unsigned integers of 64 bits.
//!
//! A double is kept as the shortest decimal that reads back as it, so two doubles are the same
//! constant exactly if they are equal.

use super::{Arithmetic, Bits, Computed};
use crate::kb::{Constant, Datum, Kind, Number, Undefined, Values};

fn parsed<T: std::str::FromStr>(datum: &Datum, wanted: &str, values: &Values) -> Computed<T> {
    let Constant { kind, text } = datum.root(values);
    let number = text.parse().ok().filter(|_| kind == Kind::Number);
    number.ok_or_else(|| Undefined(format!("`{text}` is not {wanted}")))
}

pub(super) fn double(datum: &Datum, values: &Values) -> Computed<f64> {
    parsed(datum, "a number", values)
}

fn unsigned(datum: &Datum, values: &Values) -> Computed<u64> {
    parsed(datum, "an unsigned integer", values)
}

/// A number has one form as a datum: a `Number` if it fits in one, and else its digits.
fn numeral(constant: Constant<'static>) -> Datum {
    Number::parse(&constant.text).map_or(Datum::Constant(constant), Datum::Number)
}

pub(super) fn from_double(value: f64) -> Computed {
    let error = || Undefined(format!("the result would be {value}, and only finite numbers exist"));
    Constant::double(value).map(numeral).ok_or_else(error)
}

pub(super) fn from_unsigned(value: u64) -> Datum {
    numeral(Constant::new(Kind::Number, value.to_string()))
}

pub(super) fn compute(arithmetic: Arithmetic, a: &Datum, b: &Datum, values: &Values) -> Computed {
    if let (Ok(a @ Number::Integer(_)), Ok(b @ Number::Integer(_))) =
        (a.number(values), b.number(values))
    {
        return arithmetic.native().arithmetic(a, b).map(Datum::Number);
    }
    let is_integer = |datum: &Datum| !datum.root(values).text.contains('.');
    let (x, y) = (double(a, values)?, double(b, values)?);
    if is_integer(a) && is_integer(b) {
        // One of them is too long, and a double would hide that.
        a.number(values).and(b.number(values))?;
    }
    from_double(match arithmetic {
        Arithmetic::Divide | Arithmetic::Remainder if y == 0.0 => return Err(by_zero(x)),
        Arithmetic::Add => x + y,
        Arithmetic::Subtract => x - y,
        Arithmetic::Multiply => x * y,
        Arithmetic::Divide => x / y,
        Arithmetic::Remainder => x % y,
        Arithmetic::Power => x.powf(y),
    })
}

fn by_zero(dividend: impl std::fmt::Display) -> Undefined {
    Undefined(format!("division by zero in {dividend} / 0"))
}

pub(super) fn wrapping(arithmetic: Arithmetic, a: &Datum, b: &Datum, values: &Values) -> Computed {
    let (a, b) = (unsigned(a, values)?, unsigned(b, values)?);
    Ok(from_unsigned(match arithmetic {
        Arithmetic::Add => a.wrapping_add(b),
        Arithmetic::Subtract => a.wrapping_sub(b),
        Arithmetic::Multiply => a.wrapping_mul(b),
        Arithmetic::Divide => a.checked_div(b).ok_or_else(|| by_zero(a))?,
        Arithmetic::Remainder => a.checked_rem(b).ok_or_else(|| by_zero(a))?,
        // Soufflé takes every power with doubles.
        Arithmetic::Power => truncated((a as f64).powf(b as f64))?,
    }))
}

/// The whole part of a double. C++ gives it no value if it does not fit.
pub(super) fn truncated<T: TryFrom<i128>>(value: f64) -> Computed<T> {
    T::try_from(value as i128)
        .map_err(|_| Undefined(format!("overflow: {value:e} is out of range")))
}

/// A shift looks at the lowest six bits of its distance alone.
pub(super) fn bitwise(bits: Bits, a: &Datum, b: &Datum, values: &Values) -> Computed {
    let (a, b) = (unsigned(a, values)?, unsigned(b, values)?);
    Ok(from_unsigned(match bits {
        Bits::And => a & b,
        Bits::Or => a | b,
        Bits::Xor => a ^ b,
        Bits::ShiftLeft => a << (b & 63),
        Bits::ShiftRight => a >> (b & 63),
    }))
}
