//! The named functions on numbers and truth values, and the tests of a constant's kind.

use rust_decimal::Decimal;

use super::operand::{boolean, integer, no_number, truth};
use super::{Computed, Function, strings};
use crate::kb::{Constant, Datum, Kind, Number, Undefined, Values};

pub(super) fn apply(function: Function, args: &[Datum], values: &Values) -> Computed {
    use Function::*;
    let bits = |a, b, combine: fn(i64, i64) -> i64| {
        Ok(Number::Integer(combine(integer(a, values)?, integer(b, values)?)))
    };
    let number = match (function, args) {
        (Lesser | Greater, [a, b]) => return extreme(function == Lesser, a, b, values),
        (And | Or | Not, [_, ..]) => return logic(function, args, values),
        (
            IsNumber | IsInteger | IsDecimal | IsNumeral | IsName | IsString | IsWording
            | IsBoolean,
            [a],
        ) => {
            return Ok(truth(a.args(values).is_empty() && has_kind(function, &a.root(values))));
        }
        (Floor | Ceiling | Round, [a]) => match (function, a.number(values)?) {
            (_, whole @ Number::Integer(_)) => Ok(whole),
            (Floor, a) => Ok(Number::Decimal(a.decimal().floor())),
            (Ceiling, a) => Ok(Number::Decimal(a.decimal().ceil())),
            (_, a) => {
                let raised = Add.arithmetic(a, Number::Decimal(Decimal::new(5, 1)))?;
                Ok(Number::Decimal(raised.decimal().floor()))
            }
        },
        (BitAnd, [a, b]) => bits(a, b, |a, b| a & b),
        (BitOr, [a, b]) => bits(a, b, |a, b| a | b),
        (BitXor, [a, b]) => bits(a, b, |a, b| a ^ b),
        (ShiftLeft, [a, b]) => Multiply.arithmetic(
            a.number(values)?,
            Power.arithmetic(Number::Integer(2), b.number(values)?)?,
        ),
        (ShiftRight, [_, b]) if integer(b, values)? < 0 => {
            Err(Undefined("a shift is negative".to_owned()))
        }
        (ShiftRight, [a, b]) => bits(a, b, |a, b| a >> b.min(63)),
        (ToInteger | ToDecimal, [a]) => convert(function, &a.root(values)),
        _ => return strings::apply(function, args, values),
    };
    number.map(Datum::Number)
}

fn convert(function: Function, constant: &Constant) -> Computed<Number> {
    let number = Number::read(&constant.text).and_then(|number| match function {
        Function::ToInteger => i64::try_from(number.decimal().trunc()).ok().map(Number::Integer),
        _ => Some(number.to_decimal()),
    });
    number.ok_or_else(|| no_number(&constant.text))
}

fn has_kind(test: Function, constant: &Constant) -> bool {
    let is_number = constant.kind == Kind::Number;
    match test {
        Function::IsNumber => is_number,
        Function::IsInteger => is_number && !constant.text.contains('.'),
        Function::IsDecimal => is_number && constant.text.contains('.'),
        Function::IsNumeral => {
            is_number || constant.kind == Kind::Quoted && Number::read(&constant.text).is_some()
        }
        Function::IsName => {
            matches!(constant.kind, Kind::Text | Kind::Iri) && boolean(constant).is_none()
        }
        Function::IsString => constant.kind == Kind::Quoted,
        Function::IsWording => constant.kind == Kind::Quoted || constant.language().is_some(),
        _ => boolean(constant).is_some(),
    }
}

fn extreme(lesser: bool, a: &Datum, b: &Datum, values: &Values) -> Computed {
    let chosen = if a.order(b, values)?.is_le() == lesser { a } else { b };
    match (a.number(values), b.number(values)) {
        (Ok(Number::Decimal(_)), Ok(_)) | (Ok(_), Ok(Number::Decimal(_))) => {
            Ok(Datum::Number(chosen.number(values)?.to_decimal()))
        }
        _ => Ok(chosen.clone()),
    }
}

fn logic(function: Function, args: &[Datum], values: &Values) -> Computed {
    let holds =
        |arg: &Datum| boolean(&arg.root(values)).map_or_else(|| Ok(integer(arg, values)? != 0), Ok);
    let inputs = args.iter().map(holds).collect::<Result<Vec<_>, Undefined>>()?;
    let result = match function {
        Function::And => !inputs.contains(&false),
        Function::Or => inputs.contains(&true),
        _ => inputs.contains(&false),
    };
    Ok(match boolean(&args[0].root(values)) {
        Some(_) => truth(result),
        None => Datum::Number(Number::Integer(result.into())),
    })
}
