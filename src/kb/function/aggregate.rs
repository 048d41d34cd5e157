//! The aggregates.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::{Computed, Function};
use crate::kb::{Datum, Number, Undefined, Values};

/// What an aggregate makes of its distinct tuples. All but `Count` look at their first terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AggregateFunction {
    Count,
    Sum,
    Min,
    Max,
    /// That of nothing is no argument of any atom.
    Mean,
}

impl AggregateFunction {
    pub const ALL: [Self; 5] = [Self::Count, Self::Sum, Self::Min, Self::Max, Self::Mean];

    pub fn symbol(self) -> &'static str {
        ["#count", "#sum", "#min", "#max", "#mean"][self as usize]
    }

    pub fn apply<'a>(self, tuples: impl Iterator<Item = &'a [Datum]>, values: &Values) -> Computed {
        let (start, wanted) = match self {
            Self::Count => return Ok(Datum::Number(Number::Integer(tuples.count() as i64))),
            Self::Sum | Self::Mean => {
                let terms = tuples.filter_map(<[_]>::first).map(|term| term.number(values));
                let (sum, count) = sum(terms)?;
                return match (self, count) {
                    (Self::Sum, _) => Ok(Datum::Number(sum)),
                    (_, 0) => Ok(Datum::Least),
                    _ => Function::Divide
                        .arithmetic(sum, Number::Decimal(count.into()))
                        .map(Datum::Number),
                };
            }
            Self::Min => (Datum::Greatest, Ordering::Less),
            Self::Max => (Datum::Least, Ordering::Greater),
        };
        tuples.filter_map(<[_]>::first).try_fold(start, |best, term| {
            let order = term.order(&best, values)?.then_with(|| by_spelling(term, &best, values));
            Ok(if order == wanted { term.clone() } else { best })
        })
    }
}

/// The sum and the number of terms. Neither rounding nor overflow depends on the order in which
/// they come, since that is the order of some join, and another evaluator has another.
fn sum(terms: impl Iterator<Item = Result<Number, Undefined>>) -> Result<(Number, i64), Undefined> {
    let (mut whole, mut decimals, mut count) = (0i128, Vec::new(), 0);
    for term in terms {
        match term? {
            Number::Integer(integer) => whole += i128::from(integer),
            Number::Decimal(decimal) => decimals.push(decimal),
        }
        count += 1;
    }
    let start = match decimals.is_empty() {
        true => whole.try_into().ok().map(Number::Integer),
        false => Decimal::try_from_i128_with_scale(whole, 0).ok().map(Number::Decimal),
    };
    let start =
        start.ok_or_else(|| Undefined(format!("overflow in a sum that comes to {whole}")))?;
    decimals.sort_unstable();
    let add = |sum, term: Decimal| Function::Add.arithmetic(sum, Number::Decimal(term.normalize()));
    Ok((decimals.into_iter().try_fold(start, add)?, count))
}

/// Orders terms that are equal in value, such as `2` and `2.0`, so that the same one always wins.
fn by_spelling(a: &Datum, b: &Datum, values: &Values) -> Ordering {
    if a == b {
        return Ordering::Equal;
    }
    a.root(values).text.cmp(&b.root(values).text).then_with(|| {
        let mut pairs = a.args(values).into_iter().zip(b.args(values));
        let differing = pairs.find(|(a, b)| a != b);
        differing.map_or(Ordering::Equal, |(a, b)| by_spelling(&a, &b, values))
    })
}
