//! The options of a search.

use super::reduce::Reduced;
use super::sat::Solver;
use crate::budget::{Budget, Meter, Stop};
use crate::graph::Cone;

/// How to list explanations. Each method gives the same sets, in an order of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// A first answer in polynomial time, then whichever method gets to the rest first.
    #[default]
    Auto,
    /// MARCO, with a SAT solver for its map of unexplored subsets.
    Marco,
    /// Resolution, which gives the smallest sets first.
    Resolution,
}

/// How to search a cone. The default lists every set, however long that takes.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub(super) limit: Option<usize>,
    pub(super) budget: Budget,
    pub(super) solver: Solver,
    pub(super) algorithm: Algorithm,
    skip_reductions: bool,
    /// Lets a test take the method for large cones on a small one.
    pub(crate) always_probes: bool,
}

impl Search {
    /// Lists at most this many sets.
    #[must_use]
    pub fn with_limit(self, limit: usize) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Stops when the budget runs out.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Uses this SAT solver. The sets are the same with each, but their order may not be.
    #[must_use]
    pub fn with_solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Lists explanations by this method. Repairs always come from MARCO.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Gives the formula to the enumerator as it is. This is only ever slower.
    #[must_use]
    pub fn without_reductions(self) -> Self {
        Self { skip_reductions: true, ..self }
    }

    pub(super) fn reduce(&self, cone: &Cone, meter: &mut Meter) -> Result<Reduced, Stop> {
        if cone.is_contested() {
            return Err(Stop::Unsupported);
        }
        if self.skip_reductions { Ok(Reduced::unreduced(cone)) } else { Reduced::new(cone, meter) }
    }
}
