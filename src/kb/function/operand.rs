//! Truth values and integers, as functions take and give them.

use crate::kb::{Constant, Datum, Kind, Number, Undefined, Values};

pub(super) fn truth(holds: bool) -> Datum {
    Datum::Constant(Constant::text(if holds { "true" } else { "false" }))
}

pub(super) fn integer(datum: &Datum, values: &Values) -> Result<i64, Undefined> {
    match datum.number(values)? {
        Number::Integer(integer) => Ok(integer),
        decimal => Err(Undefined(format!("{decimal} is not an integer"))),
    }
}

pub(super) fn boolean(constant: &Constant) -> Option<bool> {
    constant.text.parse().ok().filter(|_| constant.kind == Kind::Text)
}

pub(super) fn no_number(text: &str) -> Undefined {
    Undefined(format!("`{text}` is not a number in range"))
}
