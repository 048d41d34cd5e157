//! The SAT back ends, behind rustsat.

use std::cell::Cell;

use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
use rustsat::types::{Clause, Lit, TernaryVal};

use crate::budget::{Budget, Stop};

/// The SAT solver that keeps MARCO's map of unexplored subsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Solver {
    /// BatSat, the Rust port of MiniSat.
    #[cfg_attr(not(feature = "minisat"), default)]
    Batsat,
    /// MiniSat itself. It comes with the cargo feature `minisat`.
    #[cfg(feature = "minisat")]
    #[default]
    Minisat,
}

#[derive(Default)]
struct StopOn {
    budget: Budget,
    calls: Cell<u32>,
}

impl batsat::Callbacks for StopOn {
    /// The solver asks at each decision, which takes less time than a look at the clock.
    fn stop(&self) -> bool {
        const CALLS_PER_CHECK: u32 = 64;
        // After a stop the count stays at 0, so the solver hears the same again while it unwinds.
        let is_over = self.calls.get() == 0 && self.budget.check().is_err();
        self.calls.set((self.calls.get() + u32::from(!is_over)) % CALLS_PER_CHECK);
        is_over
    }
}

enum Backend {
    Batsat(Box<rustsat_batsat::Solver<StopOn>>),
    #[cfg(feature = "minisat")]
    Minisat(rustsat_minisat::core::Minisat),
}

/// An incremental solver. The back ends fail only for want of memory, so that is what is reported.
pub(crate) struct Sat {
    backend: Backend,
    budget: Budget,
}

macro_rules! on_backend {
    ($backend:expr, $solver:ident => $call:expr) => {
        match $backend {
            Backend::Batsat($solver) => $call,
            #[cfg(feature = "minisat")]
            Backend::Minisat($solver) => $call,
        }
    };
}

impl Sat {
    pub fn new(solver: Solver, variables: u32, budget: &Budget) -> Result<Self, Stop> {
        let backend = match solver {
            Solver::Batsat => {
                let mut solver = Box::<rustsat_batsat::Solver<StopOn>>::default();
                solver.batsat_mut().cb_mut().budget = budget.clone();
                Backend::Batsat(solver)
            }
            #[cfg(feature = "minisat")]
            Solver::Minisat => Backend::Minisat(Default::default()),
        };
        let mut sat = Self { backend, budget: budget.clone() };
        sat.reserve(variables).map(|()| sat)
    }

    /// Makes sure that this many variables get values, also those that are in no clause.
    pub fn reserve(&mut self, variables: u32) -> Result<(), Stop> {
        let last = rustsat::types::Var::new(variables.saturating_sub(1));
        on_backend!(&mut self.backend, solver => solver.reserve(last)).map_err(|_| Stop::Memory)
    }

    /// Adds the clause of these variables, each with the value that satisfies it.
    pub fn add(&mut self, literals: impl IntoIterator<Item = (u32, bool)>) -> Result<(), Stop> {
        let clause: Clause =
            literals.into_iter().map(|(variable, value)| Lit::new(variable, !value)).collect();
        on_backend!(&mut self.backend, solver => solver.add_clause(clause))
            .map_err(|_| Stop::Memory)
    }

    /// The negations of those assumptions that the last, failed call needed.
    pub fn core(&mut self) -> Result<Vec<Lit>, Stop> {
        on_backend!(&mut self.backend, solver => solver.core()).map_err(|_| Stop::Memory)
    }

    pub fn solve_assuming(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        let result = match &mut self.backend {
            Backend::Batsat(solver) => solver.solve_assumps(assumptions).ok(),
            #[cfg(feature = "minisat")]
            Backend::Minisat(solver) => solve_watched(solver, assumptions, &self.budget),
        };
        match result {
            Some(SolverResult::Sat) => Ok(true),
            Some(SolverResult::Unsat) => Ok(false),
            _ => Err(self.budget.check().err().unwrap_or(Stop::Memory)),
        }
    }

    /// The value of a variable in the model that `solve_assuming` has just found.
    pub fn value(&self, variable: u32) -> bool {
        let value = on_backend!(&self.backend, solver => solver.lit_val(Lit::positive(variable)));
        matches!(value, Ok(TernaryVal::True))
    }
}

/// MiniSat has no callback, so a call that turns out hard gets a thread to watch the budget.
#[cfg(feature = "minisat")]
fn solve_watched(
    solver: &mut rustsat_minisat::core::Minisat,
    assumptions: &[Lit],
    budget: &Budget,
) -> Option<SolverResult> {
    use rustsat::solvers::{Interrupt, InterruptSolver, LimitConflicts};
    use std::sync::mpsc::{RecvTimeoutError, channel};

    solver.limit_conflicts(Some(100)).ok()?;
    let result = solver.solve_assumps(assumptions).ok()?;
    if result != SolverResult::Interrupted {
        return Some(result);
    }
    // With `None`, rustsat-minisat 0.7 sets a budget that is spent already.
    solver.limit_conflicts(Some(u32::MAX)).ok()?;
    let interrupter = solver.interrupter();
    let (_running, finished) = channel::<()>();
    std::thread::scope(move |scope| {
        let _running = _running;
        scope.spawn(move || {
            while finished.recv_timeout(std::time::Duration::from_millis(20))
                == Err(RecvTimeoutError::Timeout)
            {
                if budget.check().is_err() {
                    interrupter.interrupt();
                }
            }
        });
        solver.solve_assumps(assumptions).ok()
    })
}
