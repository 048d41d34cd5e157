//! The smallest explanation that a fixed amount of work finds. Proving one smallest is NP-hard.

use super::{Algorithm, Search};
use crate::budget::Stop;
use crate::graph::Cone;
use crate::horn::Propagator;
use crate::kb::StatementId;

/// Most goals have fewer explanations than this, and listing them all settles everything.
const MOST_COMPARED: usize = 32;
/// For each stage of the search: some tens of milliseconds.
const MOST_STEPS: u64 = 1 << 23;

pub(crate) struct Smallest {
    /// Its statements, in order.
    pub set: Vec<StatementId>,
    /// Whether no explanation is smaller.
    pub is_proved: bool,
    /// Whether it is known that there is no other.
    pub is_only: bool,
    /// Those of its statements that are known to be in every explanation, in order.
    pub necessary: Vec<StatementId>,
}

impl Cone {
    /// Fails only if the budget runs out before there is any explanation.
    pub(crate) fn smallest(&self, search: &Search) -> Result<Smallest, Stop> {
        let mut sets = self.explanations(search);
        let mut set = sets.next().unwrap_or(Err(Stop::Limit))?;
        let (mut necessary, mut count) = (set.clone(), 1);
        sets.allow_only(MOST_STEPS);
        let is_whole = loop {
            match sets.next() {
                Some(Ok(other)) if count < MOST_COMPARED => {
                    count += 1;
                    necessary.retain(|statement| other.binary_search(statement).is_ok());
                    set = std::cmp::min_by_key(set, other, Vec::len);
                }
                last => break last.is_none(),
            }
        };
        if is_whole {
            return Ok(Smallest { set, is_proved: true, is_only: count == 1, necessary });
        }
        let mut by_size = self.explanations(&search.clone().with_algorithm(Algorithm::Resolution));
        by_size.allow_only(MOST_STEPS);
        let proved = by_size.next().and_then(Result::ok);
        // Each test is a pass over the cone. Those that there is no time for are taken to fail.
        necessary.truncate(8 * MOST_STEPS as usize / self.horn.size().max(1));
        let mut propagator = Propagator::default();
        necessary.retain(|&statement| {
            let removed = self.group(statement);
            propagator.run(&self.horn, (0..self.horn.groups()).filter(|it| Some(*it) != removed));
            !propagator.holds(self.horn.goal())
        });
        let is_proved = proved.is_some();
        Ok(Smallest { set: proved.unwrap_or(set), is_proved, is_only: false, necessary })
    }
}
