//! Exit statuses.

use std::sync::atomic::{AtomicU8, Ordering};

use crate::budget::Stop;

/// Of several that apply, the highest is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Answered = 0,
    /// A goal is not entailed, or a set is wrong.
    Negative = 1,
    BadInput = 2,
    OutOfBudget = 3,
    /// A result failed its own replay.
    Internal = 70,
    Interrupted = 130,
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit => Self::Answered,
            Stop::Timeout | Stop::Memory => Self::OutOfBudget,
            Stop::Unsupported => Self::BadInput,
            Stop::Interrupt => Self::Interrupted,
        }
    }
}

impl Status {
    pub fn of(entailed: bool, stopped: Option<Stop>) -> Self {
        let answer = if entailed { Self::Answered } else { Self::Negative };
        stopped.map_or(answer, |stop| answer.max(stop.into()))
    }
}

/// The highest status that any thread has met.
#[derive(Default)]
pub(super) struct Worst(AtomicU8);

impl Worst {
    pub fn note(&self, status: Status) {
        self.0.fetch_max(status as u8, Ordering::Relaxed);
    }

    pub fn reset(&self) {
        self.0.store(0, Ordering::Relaxed);
    }

    pub fn code(&self) -> u8 {
        self.0.load(Ordering::Relaxed)
    }
}
