//! When long work must stop.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why work ended before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stop {
    /// A limit on the number of results, or on the depth of terms, was reached.
    Limit,
    /// The time ran out.
    Timeout,
    /// The memory ran out.
    Memory,
    /// The interrupt flag was raised.
    Interrupt,
    /// Sets of statements cannot explain the goal. It is an atom of an answer set program that may
    /// need two atoms of one disjunction, which can support only one.
    Unsupported,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Limit => "a limit was reached",
            Self::Timeout => "the time ran out",
            Self::Memory => "the memory budget ran out",
            Self::Interrupt => "interrupted",
            Self::Unsupported => "sets of statements do not explain this goal",
        })
    }
}

impl std::error::Error for Stop {}

/// The items that `next` gives. If the work is stopped, the last item says why.
pub(crate) fn until_stopped<S, T>(
    start: Result<S, Stop>,
    mut next: impl FnMut(&mut S) -> Result<Option<T>, Stop>,
) -> impl Iterator<Item = Result<T, Stop>> {
    let mut state = Some(start);
    std::iter::from_fn(move || {
        let found = state.take()?.and_then(|mut it| {
            let item = next(&mut it)?;
            state = item.is_some().then_some(Ok(it));
            Ok(item)
        });
        found.transpose()
    })
}

/// What a piece of work may use. The default has no bounds.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    /// A second flag, for work that the library itself calls off. The first belongs to the caller.
    called_off: Option<Arc<AtomicBool>>,
    memory: Option<u64>,
}

impl Budget {
    /// Stops the work once `time` has passed, counted from this call.
    #[must_use]
    pub fn with_timeout(mut self, time: Duration) -> Self {
        self.deadline = Instant::now().checked_add(time);
        self
    }

    /// Stops the work once another thread sets `flag`.
    #[must_use]
    pub fn with_interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupt = Some(flag);
        self
    }

    /// Stops the work once the whole process holds more than this many bytes of memory.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// A memory limit under which Linux neither kills the process nor refuses it memory. Other
    /// systems page, and have none.
    pub fn safe_memory_limit() -> Option<u64> {
        crate::memory::safe_budget()
    }

    /// The budget of one goal that starts now: it ends with this one, or after `time`.
    pub(crate) fn within(&self, time: Option<Duration>) -> Self {
        let own = time.and_then(|time| Instant::now().checked_add(time));
        Self { deadline: self.deadline.into_iter().chain(own).min(), ..self.clone() }
    }

    pub(crate) fn called_off_by(&self, flag: Arc<AtomicBool>) -> Self {
        Self { called_off: Some(flag), ..self.clone() }
    }

    /// Whether the process could take this many more bytes, and still be well within its limit.
    pub(crate) fn has_room_for(&self, bytes: u64) -> bool {
        self.memory.is_none_or(|limit| crate::memory::resident() + bytes < limit / 4 * 3)
    }

    /// Why no further goal is to be started, if that is so. Memory is no such reason, since a goal
    /// that runs out of it frees what it had.
    pub(crate) fn expiry(&self) -> Option<Stop> {
        self.check().err().filter(|stop| *stop != Stop::Memory)
    }

    /// Whether work may go on.
    ///
    /// # Errors
    /// What has run out, if anything has.
    pub fn check(&self) -> Result<(), Stop> {
        if self.interrupt.iter().chain(&self.called_off).any(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupt)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Timeout)
        } else if self.memory.is_some_and(|bytes| crate::memory::resident() > bytes) {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }
}

/// Counts work in steps of a few nanoseconds, and consults the budget now and then.
///
/// Choices between methods rest on this count and never on the clock, so results repeat.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    budget: Budget,
    spent: u64,
    next_check: u64,
    cap: u64,
}

impl Meter {
    const STEPS_BETWEEN_CHECKS: u64 = 1 << 15;

    pub fn new(budget: &Budget) -> Self {
        let next_check = Self::STEPS_BETWEEN_CHECKS;
        Self { budget: budget.clone(), spent: 0, next_check, cap: u64::MAX }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.spent += steps as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    /// Counts work that is done already, and leaves it to the next `spend` to stop.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    #[cold]
    pub fn check(&mut self) -> Result<(), Stop> {
        if self.spent >= self.cap {
            return Err(Stop::Limit);
        }
        self.budget.check()?;
        self.next_check = self.cap.min(self.spent + Self::STEPS_BETWEEN_CHECKS);
        Ok(())
    }

    /// Makes `spend` fail with `Stop::Limit` after this many more steps.
    pub fn allow_only(&mut self, steps: u64) {
        self.cap = self.spent.saturating_add(steps);
        self.next_check = self.next_check.min(self.cap);
    }

    /// A meter of its own for at most `steps` steps, under the same budget.
    pub fn slice(&self, steps: u64) -> Self {
        let mut slice = Self::new(&self.budget);
        slice.allow_only(steps.min(self.cap.saturating_sub(self.spent)));
        slice
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }
}
