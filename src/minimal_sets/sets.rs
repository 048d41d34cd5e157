//! A goal's explanations or repairs, one after another.

use std::fmt;

use rustc_hash::FxHashSet;

use super::cores::Cores;
use super::marco::Wanted;
use super::part::Turn;
use super::product::Product;
use super::repairs::Union;
use super::search::{Algorithm, Search};
use crate::budget::{Meter, Stop};
use crate::graph::Cone;
use crate::kb::StatementId;

/// From this many literals on, a cone's first explanations come from its cores.
const LARGE_CONE: usize = 1 << 17;
/// Past this many explanations, the other methods are far quicker for each.
const MOST_FROM_CORES: usize = 1000;
/// The cores get this many steps for each literal to find one more, which is what reducing costs.
const PATIENCE: u64 = 200;

enum State {
    Probing(Box<Cores>),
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
    search: Search,
    meter: Meter,
    /// The sets that came from elsewhere than the present method, which will find them again.
    given: FxHashSet<Vec<StatementId>>,
    remaining: Option<usize>,
    truncated: bool,
}

impl Cone {
    /// The minimal sets of statements that entail the goal.
    pub fn explanations(&self, search: &Search) -> Sets {
        Sets::new(self, Wanted::Explanations, Vec::new(), search)
    }

    /// The explanations other than these, which are each in order, and count towards the limit.
    pub(crate) fn explanations_after(&self, known: Vec<Vec<StatementId>>, search: &Search) -> Sets {
        Sets::new(self, Wanted::Explanations, known, search)
    }

    /// The minimal sets of statements without which the goal no longer follows.
    pub fn repairs(&self, search: &Search) -> Sets {
        Sets::new(self, Wanted::Repairs, Vec::new(), search)
    }
}

impl State {
    fn reduced(
        cone: &Cone,
        wanted: Wanted,
        search: &Search,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let reduced = search.reduce(cone, meter)?;
        Ok(match wanted {
            Wanted::Explanations => Self::Explaining(Product::new(reduced, search)),
            Wanted::Repairs => Self::Repairing(Union::new(reduced, search)),
        })
    }
}

impl Sets {
    /// How much work may go into learning that a list that has reached its limit is complete.
    pub(crate) const LOOKAHEAD: u64 = 1 << 23;

    fn new(cone: &Cone, wanted: Wanted, known: Vec<Vec<StatementId>>, search: &Search) -> Self {
        let mut meter = Meter::new(&search.budget);
        // A sparse cone, such as a long chain, reduces to next to nothing in a pass or two.
        let is_dense = cone.horn.clauses().len() > 2 * cone.horn.atoms().len();
        let probes = wanted == Wanted::Explanations
            && search.algorithm != Algorithm::Resolution
            && !cone.is_contested()
            && (search.always_probes || is_dense && cone.horn.size() >= LARGE_CONE);
        let state = match probes {
            true => Cores::new(cone, &known, search.solver, &mut meter)
                .map(|it| State::Probing(it.into())),
            false => State::reduced(cone, wanted, search, &mut meter),
        };
        Self {
            state: state.unwrap_or_else(State::Stopping),
            search: search.clone(),
            meter,
            remaining: search.limit.map(|limit| limit.saturating_sub(known.len())),
            given: known.into_iter().collect(),
            truncated: cone.truncated,
        }
    }

    /// Ends the list with [`Stop::Limit`] after this many more steps of work.
    pub(super) fn allow_only(&mut self, steps: u64) {
        self.meter.allow_only(steps);
    }

    fn find(&mut self) -> Result<Option<Vec<StatementId>>, Stop> {
        let (start, meter) = (self.meter.spent(), &mut self.meter);
        loop {
            let found = match &mut self.state {
                State::Probing(cores) => {
                    let is_patient =
                        meter.spent() - start < PATIENCE * cores.cone.horn.size() as u64;
                    if !is_patient || self.given.len() >= MOST_FROM_CORES {
                        self.state =
                            State::reduced(&cores.cone, Wanted::Explanations, &self.search, meter)?;
                        continue;
                    }
                    match cores.turn(meter)? {
                        Turn::Found(set) => {
                            Some(set.iter().map(|&it| cores.cone.groups[it as usize]).collect())
                        }
                        Turn::Working => continue,
                        Turn::Done => None,
                    }
                }
                State::Explaining(product) => product.next(meter)?,
                State::Repairing(union) => union.next(meter)?,
                State::Stopping(stop) => return Err(*stop),
                State::Over => None,
            };
            let Some(mut set) = found else { return Ok(None) };
            set.sort_unstable();
            let is_new = match self.state {
                State::Probing(_) => self.given.insert(set.clone()),
                _ => self.given.is_empty() || !self.given.remove(&set),
            };
            if is_new {
                return Ok(Some(set));
            }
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
        let Some(set) = self.find()? else { return Ok(None) };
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
