//! In how many explanations each statement is, without listing them.

use num_bigint::BigUint;

use super::part::Part;
use super::portfolio::{Outcome, Portfolio};
use super::{Count, Search};
use crate::budget::{Meter, Stop};
use crate::graph::Cone;
use crate::horn::Node;
use crate::kb::StatementId;

impl Cone {
    /// The number of explanations, and each statement that is in some with the number that have it,
    /// the most used first. If the search was stopped, every number is a lower bound.
    pub(crate) fn impact(&self, search: &Search) -> (Count, Vec<(StatementId, BigUint)>) {
        let mut meter = Meter::new(&search.budget);
        let reduced = search.reduce(self, &mut meter);
        let mut stopped = reduced.as_ref().err().copied();
        let mut reduced = reduced.unwrap_or_default();
        // If time runs out, the bounds are better for having the small parts in them.
        reduced.parts.sort_by_key(|part| part.horn.size());
        let mut tallies = Vec::new();
        for part in &reduced.parts {
            let (tally, stop) = Tally::of(part, search, &mut meter);
            tallies.push(tally);
            stopped = stopped.max(stop);
        }

        // An explanation takes one set of each part, so a set goes with any choice from the others.
        let all: BigUint = tallies.iter().map(|tally| &tally.sets).product();
        let mut uses = Vec::from_iter(reduced.necessary.iter().map(|id| (*id, all.clone())));
        for (part, tally) in reduced.parts.iter().zip(tallies) {
            let choices = &all / tally.sets;
            let used = (0..).zip(tally.by_group).filter(|(_, sets)| *sets != BigUint::ZERO);
            for (group, sets) in used {
                let count = sets * &choices;
                uses.extend(part.statements(&[group]).map(|id| (id, count.clone())));
            }
        }
        uses.sort_unstable_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
        let stopped = stopped.or(self.truncated.then_some(Stop::Limit));
        (Count { explanations: all, stopped }, uses)
    }
}

/// How many explanations a part has, which is at least one, and how many of them have each group.
struct Tally {
    sets: BigUint,
    by_group: Vec<BigUint>,
}

impl Tally {
    fn of(part: &Part, search: &Search, meter: &mut Meter) -> (Self, Option<Stop>) {
        let horn = &part.horn;
        if part.is_solved() {
            return (Self::of_sets(part, horn.clauses().map(|clause| horn.body(clause))), None);
        }
        let mut portfolio = Portfolio::new(horn, search.solver);
        let stopped = portfolio.settle(part, meter).err();
        let Some(Outcome::Compiled(all)) = &portfolio.outcome else {
            return (Self::of_sets(part, portfolio.listed_sets()), stopped);
        };
        let mut by_group = vec![BigUint::ZERO; horn.groups() as usize];
        all.count_by_group(&mut by_group);
        (Self { sets: all.count().max(1u8.into()), by_group }, None)
    }

    fn of_sets<'a>(part: &Part, sets: impl Iterator<Item = &'a [Node]>) -> Self {
        let (mut count, mut by_group) = (0usize, vec![0usize; part.horn.groups() as usize]);
        for set in sets {
            count += 1;
            set.iter().for_each(|&group| by_group[group as usize] += 1);
        }
        Self { sets: count.max(1).into(), by_group: by_group.into_iter().map(Into::into).collect() }
    }
}
