//! The aggregates.

use std::cmp::Ordering;

use super::{Function, Undefined};
use crate::kb::{Datum, Number, Values};

/// What an aggregate makes of its distinct tuples. All but `Count` look at their first terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    Count,
    Sum,
    Min,
    Max,
    /// That of nothing is no argument of any atom.
    Mean,
}

impl Fold {
    pub const ALL: [Self; 5] = [Self::Count, Self::Sum, Self::Min, Self::Max, Self::Mean];

    pub fn symbol(self) -> &'static str {
        ["#count", "#sum", "#min", "#max", "#mean"][self as usize]
    }

    pub fn apply<'a>(
        self,
        tuples: impl Iterator<Item = &'a [Datum]>,
        values: &Values,
    ) -> Result<Datum, Undefined> {
        let (start, wanted) = match self {
            Self::Count => return Ok(Datum::Number(Number::Integer(tuples.count() as i64))),
            Self::Sum | Self::Mean => {
                let (mut sum, mut count) = (Number::Integer(0), 0i64);
                for term in tuples.filter_map(<[_]>::first) {
                    sum = Function::Add.arithmetic(sum, term.number(values)?)?;
                    count += 1;
                }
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
            Ok(if term.order(&best, values)? == wanted { term.clone() } else { best })
        })
    }
}
