//! Soufflé's functors, as a build with 64-bit words computes them.

use std::str::FromStr;

use super::machine::{double, from_double, from_unsigned, truncated};
use super::operand::{integer, no_number, truth};
use super::{Computed, Function, Functor, pattern};
use crate::kb::{Constant, Datum, Kind, Number, Undefined, Values};
use crate::text::with_commas;

/// Each value of a range whose steps are rounded is found by taking all the steps before it.
const MOST_ROUNDED_STEPS: usize = 20_000;

impl Functor {
    pub(super) fn apply(self, args: &[Datum], values: &Values) -> Computed {
        let (whole, float) = (|arg| integer(arg, values), |arg| double(arg, values));
        let result = match (self, args) {
            (Self::Power, [a, b]) => truncated((whole(a)? as f64).powf(whole(b)? as f64))?,
            (Self::ShiftLeft, [a, b]) => whole(a)? << (whole(b)? & 63),
            (Self::ShiftRight, [a, b]) => whole(a)? >> (whole(b)? & 63),
            (Self::ToNumber, [a]) => to_word(&a.root(values), u64::cast_signed)?,
            (Self::ToUnsigned, [a]) => {
                return to_word(&a.root(values), i64::cast_unsigned).map(from_unsigned);
            }
            (Self::ToFloat, [a]) => return from_double(to_float(&a.root(values).text)?),
            (Self::ToSymbol, [a]) => {
                let text = match a.root(values) {
                    constant if is_float(&constant) => format!("{:.6}", float(a)?),
                    constant => constant.text.into_owned(),
                };
                return Ok(Datum::Constant(Constant::text(text)));
            }
            (Self::Match, [text, regex]) => {
                return pattern::souffle(&text.root(values).text, &regex.root(values).text)
                    .map(truth);
            }
            (Self::Direction, [from, to]) if from.order(to, values)?.is_le() => 1,
            (Self::Direction, [_, _]) => -1,
            (Self::Step, [from, to, step]) => match whole(step)? {
                0 => return Function::Subtract.apply(&[to.clone(), from.clone()], values),
                step => step,
            },
            (Self::RangeLength, [from, to, step]) => {
                range_length(float(from)?, float(to)?, float(step)?)?
            }
            (Self::RangeItem, [from, step, position]) => {
                return from_double(range_item(float(from)?, float(step)?, whole(position)?)?);
            }
            _ => return Err(Undefined::wrong_arity()),
        };
        Ok(Datum::Number(Number::Integer(result)))
    }
}

fn is_float(constant: &Constant) -> bool {
    constant.kind == Kind::Number && constant.text.contains('.')
}

/// The white space that C skips before a number.
pub(crate) fn without_leading_space(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r'])
}

/// The integer that a symbol starts with. Whatever follows its digits is ignored.
fn leading_integer(text: &str) -> Option<i128> {
    let (sign, unsigned) = text.strip_prefix('-').map_or(("", text), |rest| ("-", rest));
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) if digits.starts_with(|c: char| c.is_ascii_hexdigit()) => {
            (16, format!("{sign}{digits}"))
        }
        Some(("0b", digits)) => (2, format!("{sign}{digits}")),
        _ => (10, text.to_owned()),
    };
    let digits = without_leading_space(&digits);
    let rest = digits.strip_prefix(['+', '-']).unwrap_or(digits);
    let rest = rest.trim_start_matches(|c: char| c.is_digit(radix));
    i128::from_str_radix(&digits[..digits.len() - rest.len()], radix).ok()
}

/// To `i64` or `u64`. An integer of the other type keeps its bits.
fn to_word<T: FromStr + TryFrom<i128>, Other: FromStr>(
    constant: &Constant,
    same_bits: fn(Other) -> T,
) -> Result<T, Undefined> {
    let text = &*constant.text;
    match constant.kind {
        _ if is_float(constant) => return truncated(to_float(text)?),
        Kind::Number => text.parse().ok().or_else(|| text.parse().ok().map(same_bits)),
        _ => leading_integer(text).and_then(|integer| integer.try_into().ok()),
    }
    .ok_or_else(|| no_number(text))
}

/// The float that the text starts with. Whatever follows it is ignored.
fn to_float(text: &str) -> Result<f64, Undefined> {
    fn after_sign(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
    }
    let start = without_leading_space(text);
    if after_sign(start).get(..2).is_some_and(|prefix| prefix.eq_ignore_ascii_case("0x")) {
        return Err(Undefined(format!("`{text}` is a hexadecimal float, which is not supported")));
    }
    let rest = after_digits(after_sign(start));
    let rest = rest.strip_prefix('.').map_or(rest, after_digits);
    let exponent = rest.strip_prefix(['e', 'E']).map(after_sign);
    let exponent = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let rest = exponent.map_or(rest, after_digits);
    start[..start.len() - rest.len()].parse().map_err(|_| no_number(text))
}

/// Whether sums of such floats need no rounding: they fit in 52 bits as multiples of 1/1024.
fn is_exact(value: f64) -> bool {
    (value * 1024.0).fract() == 0.0 && value.abs() < (1u64 << 40) as f64
}

fn too_many_steps() -> Undefined {
    let most = with_commas(MOST_ROUNDED_STEPS);
    Undefined(format!(
        "a range of floats that are rounded at each step has more than {most} values"
    ))
}

/// Soufflé adds the step again and again, so ten steps of 0.1 fall just short of 1.
fn range_length(from: f64, to: f64, step: f64) -> Result<i64, Undefined> {
    if step == 0.0 {
        return Ok(i64::from(from != to));
    }
    if [from, to, step].into_iter().all(is_exact) {
        return Ok(((to - from) / step).ceil().max(0.0) as i64);
    }
    let reaches_end = |value: f64| if step > 0.0 { value >= to } else { value <= to };
    let steps = std::iter::successors(Some(from), |value| Some(value + step));
    let length = steps.take(MOST_ROUNDED_STEPS + 1).position(reaches_end);
    length.map(|length| length as i64).ok_or_else(too_many_steps)
}

fn range_item(from: f64, step: f64, position: i64) -> Result<f64, Undefined> {
    let product = from + step * position as f64;
    if [from, step, product].into_iter().all(is_exact) {
        return Ok(product);
    }
    if position > MOST_ROUNDED_STEPS as i64 {
        return Err(too_many_steps());
    }
    Ok((0..position).fold(from, |value, _| value + step))
}
