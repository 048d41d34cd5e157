//! The values that an aggregate can have.

use std::collections::BTreeSet;

use crate::budget::{Meter, Stop};
use crate::kb::clingo::{INFIMUM, SUPREMUM, integer, order, special};
use crate::kb::program::SetKind;
use crate::kb::{AggregateFunction, Datum, Number, Value, Values};

#[derive(Clone, Copy)]
pub(in crate::asp) struct AggregateEvaluator<'a> {
    pub fold: AggregateFunction,
    pub skips_negative: bool,
    pub values: &'a Values,
}

impl<'a> AggregateEvaluator<'a> {
    /// `None` if the set is no aggregate.
    pub fn of(kind: SetKind, values: &'a Values) -> Option<Self> {
        let SetKind::Aggregate { fold, skips_negative, .. } = kind else { return None };
        Some(Self { fold, skips_negative, values })
    }

    /// The first term of a tuple.
    pub fn first(&self, tuple: Value) -> Option<Datum> {
        self.values.parts(tuple).get(1).copied().map(Datum::Known)
    }

    /// What a tuple adds to a count or a sum. One that is no integer is ignored.
    pub fn weight(&self, tuple: Value) -> Option<i64> {
        if self.fold == AggregateFunction::Count {
            return Some(1);
        }
        let weight = i64::from(integer(&self.first(tuple)?, self.values)?);
        Some(if self.skips_negative { weight.max(0) } else { weight })
    }

    pub fn is_extremum(&self) -> bool {
        matches!(self.fold, AggregateFunction::Min | AggregateFunction::Max)
    }

    /// Whether the first term would take the place of the second as the minimum or maximum.
    pub fn beats(&self, a: &Datum, b: &Datum) -> bool {
        let order = order(a, b, self.values);
        if self.fold == AggregateFunction::Min { order.is_lt() } else { order.is_gt() }
    }

    /// The value over these distinct tuples.
    pub fn value(&self, tuples: &[Value]) -> Datum {
        if !self.is_extremum() {
            return Datum::Number(Number::Integer(self.sum(tuples)));
        }
        let none = if self.fold == AggregateFunction::Min { SUPREMUM } else { INFIMUM };
        let none = Datum::Constant(special(none));
        let terms = tuples.iter().filter_map(|tuple| self.first(*tuple));
        terms.fold(none, |best, term| if self.beats(&term, &best) { term } else { best })
    }

    fn sum(&self, tuples: &[Value]) -> i64 {
        tuples.iter().filter_map(|tuple| self.weight(*tuple)).sum()
    }

    /// The values over all the `certain` tuples and any of the `others`.
    pub fn possible_values(
        &self,
        certain: &[Value],
        others: &[Value],
        meter: &mut Meter,
    ) -> Result<Vec<Datum>, Stop> {
        if self.is_extremum() {
            let least = self.value(certain);
            let better = others.iter().filter_map(|tuple| self.first(*tuple));
            let better: Vec<_> = better.filter(|term| self.beats(term, &least)).collect();
            return Ok([vec![least], better].concat());
        }
        let mut sums = BTreeSet::from([self.sum(certain)]);
        for weight in others.iter().filter_map(|tuple| self.weight(*tuple)) {
            for sum in Vec::from_iter(sums.iter().copied()) {
                meter.spend(20)?;
                sums.insert(sum + weight);
            }
        }
        Ok(sums.into_iter().map(|sum| Datum::Number(Number::Integer(sum))).collect())
    }
}
