//! Counts explanations without listing them.

use num_bigint::BigUint;

use super::Search;
use super::part::Part;
use super::portfolio::{Outcome, Portfolio};
use crate::budget::{Meter, Stop};
use crate::graph::Cone;

/// The number of a goal's explanations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// Exact unless the search was stopped; then it is a lower bound.
    pub explanations: BigUint,
    /// Why there may be more.
    pub stopped: Option<Stop>,
}

impl Cone {
    /// Counts the explanations. The limit and the algorithm of `search` play no part.
    pub fn count(&self, search: &Search) -> Count {
        let mut count = Count { explanations: BigUint::from(1u8), stopped: None };
        let mut meter = Meter::new(&search.budget);
        let mut parts = search
            .reduce(self, &mut meter)
            .map_err(|stop| count.stopped = Some(stop))
            .map_or(Vec::new(), |reduced| reduced.parts);
        // If time runs out, the bound is better for having the small parts in it.
        parts.sort_by_key(|part| part.horn.size());
        for part in parts {
            let (factor, stopped) = count_part(&part, search, &mut meter);
            count.explanations *= factor;
            count.stopped = count.stopped.max(stopped);
        }
        count.stopped = count.stopped.or(self.truncated.then_some(Stop::Limit));
        count
    }
}

fn count_part(part: &Part, search: &Search, meter: &mut Meter) -> (BigUint, Option<Stop>) {
    if part.is_solved() {
        return (part.horn.clauses().len().into(), None);
    }
    let mut portfolio = Portfolio::new(&part.horn, search.solver);
    let stopped = portfolio.settle(part, meter).err();
    match &portfolio.outcome {
        Some(Outcome::Compiled(all)) => (all.count(), None),
        _ => (portfolio.listed().max(1).into(), stopped),
    }
}
