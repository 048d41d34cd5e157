//! Minimal sets over a cone: explanations, repairs, counts and exact relevance.

mod bits;
mod count;
mod marco;
mod part;
mod portfolio;
mod product;
mod reduce;
mod relevance;
mod removal;
mod repairs;
mod resolution;
mod sat;
mod search;
mod stream;
mod zdd;

use std::fmt;

pub use count::Count;
pub(crate) use marco::{MinimalSets, minimise_hitting_set, shrunk};
pub use relevance::Relevance;
pub(crate) use sat::Sat;
pub use sat::Solver;
pub use search::{Algorithm, Search};

use crate::budget::{Meter, Stop};
use crate::graph::Cone;
use crate::kb::StatementId;
use marco::Wanted;
use product::Product;
use repairs::Union;

enum State {
    Explaining(Product),
    Repairing(Union),
    Stopping(Stop),
    Over,
}

/// Minimal sets of statements, each in order, found as they are asked for.
///
/// If the list may be incomplete, its last item is an error that says why.
pub struct Sets {
    state: State,
    meter: Meter,
    remaining: Option<usize>,
    truncated: bool,
}

impl Cone {
    /// The minimal sets of statements that entail the goal.
    pub fn explanations(&self, search: &Search) -> Sets {
        Sets::new(self, Wanted::Explanations, search)
    }

    /// The minimal sets of statements without which the goal no longer follows.
    pub fn repairs(&self, search: &Search) -> Sets {
        Sets::new(self, Wanted::Repairs, search)
    }
}

impl Sets {
    /// How much work may go into learning that a list that has reached its limit is complete.
    const LOOKAHEAD: u64 = 1 << 23;

    fn new(cone: &Cone, wanted: Wanted, search: &Search) -> Self {
        let mut meter = Meter::new(&search.budget);
        let state = match (search.reduce(cone, &mut meter), wanted) {
            (Ok(reduced), Wanted::Explanations) => State::Explaining(Product::new(reduced, search)),
            (Ok(reduced), Wanted::Repairs) => State::Repairing(Union::new(reduced, search)),
            (Err(stop), _) => State::Stopping(stop),
        };
        Self { state, meter, remaining: search.limit, truncated: cone.truncated }
    }

    fn find(&mut self) -> Result<Option<Vec<StatementId>>, Stop> {
        match &mut self.state {
            State::Explaining(product) => product.next(&mut self.meter),
            State::Repairing(union) => union.next(&mut self.meter),
            State::Stopping(stop) => Err(*stop),
            State::Over => Ok(None),
        }
    }

    fn find_within_limit(&mut self) -> Result<Option<Vec<StatementId>>, Stop> {
        if self.remaining == Some(0) {
            self.meter.allow_only(Self::LOOKAHEAD);
            return match self.find() {
                Ok(None) => Ok(None),
                Err(Stop::Interrupt) => Err(Stop::Interrupt),
                _ => Err(Stop::Limit),
            };
        }
        self.remaining = self.remaining.map(|remaining| remaining - 1);
        let Some(mut set) = self.find()? else { return Ok(None) };
        set.sort_unstable();
        // The set is good whatever the budget says, so a stop is left for the next call.
        if let Err(stop) = self.meter.spend(100 + 10 * set.len()) {
            self.state = State::Stopping(stop);
        }
        Ok(Some(set))
    }
}

impl Iterator for Sets {
    type Item = Result<Vec<StatementId>, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        if matches!(self.state, State::Over) {
            return None;
        }
        let last = match self.find_within_limit() {
            Ok(Some(set)) => return Some(Ok(set)),
            Ok(None) => self.truncated.then_some(Stop::Limit),
            Err(stop) => Some(stop),
        };
        self.state = State::Over;
        last.map(Err)
    }
}

impl fmt::Debug for Sets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sets").field("remaining", &self.remaining).finish_non_exhaustive()
    }
}
