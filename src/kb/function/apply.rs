//! Computes a function's value.

use rust_decimal::Decimal;

use super::{Computed, Function, Operation, machine, named};
use crate::kb::{Datum, Notation, Number, Undefined, Values};

impl Function {
    pub fn apply(self, args: &[Datum], values: &Values) -> Computed {
        let zero = Number::Integer(0);
        let result = match (self, args) {
            (Self::Clingo(operator), _) => return Ok(operator.apply(args, values)),
            (Self::Engine(operation), _) => return operation.apply(args, values),
            (Self::Negate, [a]) => Self::Subtract.arithmetic(zero, a.number(values)?),
            (Self::Abs, [a]) => match a.number(values)? {
                a if a.decimal().is_sign_negative() => Self::Subtract.arithmetic(zero, a),
                a => Ok(a),
            },
            (_, [a, b]) if matches!(self.notation(), Notation::Infix { .. }) => {
                self.arithmetic(a.number(values)?, b.number(values)?)
            }
            _ => return named::apply(self, args, values),
        };
        result.map(Datum::Number)
    }

    pub fn arithmetic(self, a: Number, b: Number) -> Result<Number, Undefined> {
        let undefined = |why: &str| {
            let symbol =
                if let Notation::Infix { symbol, .. } = self.notation() { symbol } else { "," };
            Undefined(format!("{why} in {a} {symbol} {b}"))
        };
        match (self, b) {
            (Self::Divide | Self::Remainder, _) if b.decimal().is_zero() => {
                return Err(undefined("division by zero"));
            }
            (Self::Add, _) => a.combine(b, i64::checked_add, Decimal::checked_add),
            (Self::Subtract, _) => a.combine(b, i64::checked_sub, Decimal::checked_sub),
            (Self::Multiply, _) => a.times(b),
            (Self::Divide, _) => a.combine(b, i64::checked_div, Decimal::checked_div),
            (Self::Remainder, _) => a.combine(b, i64::checked_rem, Decimal::checked_rem),
            (Self::Power, Number::Integer(exponent @ 0..)) => a.power(exponent.unsigned_abs()),
            _ => return Err(undefined("an exponent that is not a whole number from 0 up")),
        }
        .ok_or_else(|| undefined("overflow"))
    }
}

impl Operation {
    fn apply(self, args: &[Datum], values: &Values) -> Computed {
        match (self, args) {
            (Self::Machine(arithmetic), [a, b]) => machine::compute(arithmetic, a, b, values),
            (Self::Unsigned(arithmetic), [a, b]) => machine::wrapping(arithmetic, a, b, values),
            (Self::UnsignedBits(bits), [a, b]) => machine::bitwise(bits, a, b, values),
            (Self::Souffle(functor), _) => functor.apply(args, values),
            (Self::Nemo(builtin), _) => builtin.apply(args, values),
            _ => Err(Undefined::wrong_arity()),
        }
    }
}
