//! The state that the threads of one run share, and its exit statuses.

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use kbwhy::api::{Note, Outcome};
use kbwhy::render::with_commas;
use kbwhy::{Budget, Diagnostic, Severity};

use super::console::Console;
use super::pipe::Watched;

#[derive(Clone, Copy, Debug)]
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

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Answered => Self::Answered,
            Outcome::Negative => Self::Negative,
            Outcome::OutOfBudget => Self::OutOfBudget,
            Outcome::Interrupted => Self::Interrupted,
            _ => Self::BadInput,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        (status as u8).into()
    }
}

#[derive(Clone)]
pub(super) struct Session {
    pub console: Console,
    /// Set by Ctrl-C.
    pub halt: Arc<AtomicBool>,
    /// Whether there are results that Ctrl-C should wait for.
    pub answering: Arc<AtomicBool>,
    /// Whether a command is running, as opposed to a shell that waits for one.
    pub is_working: Arc<AtomicBool>,
    pub in_shell: Arc<AtomicBool>,
    memory: Option<u64>,
    /// When `--total-timeout` runs out.
    pub deadline: Option<Instant>,
    /// The stream that results go to. The run ends if its reader leaves.
    watched: Arc<Mutex<Option<Watched>>>,
}

impl Session {
    pub fn new(stats: bool, memory: Option<u64>, time: Option<Duration>) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        let (halt, answering, is_working, in_shell, watched) = Default::default();
        Self {
            console: Console::new(stats),
            halt,
            answering,
            is_working,
            in_shell,
            memory,
            deadline,
            watched,
        }
    }

    pub fn budget(&self) -> Budget {
        let budget = Budget::default().with_interrupt(self.halt.clone());
        let time = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let budget = time.into_iter().fold(budget, Budget::with_timeout);
        self.memory.into_iter().fold(budget, Budget::with_memory_limit)
    }

    pub fn note(&self, note: Note) {
        self.answering.fetch_or(matches!(note, Note::Answering(_)), Ordering::Relaxed);
        self.console.note(note);
    }

    pub fn watch(&self, stream: Option<Watched>) {
        *self.watched.lock().unwrap_or_else(PoisonError::into_inner) = stream;
    }

    /// Whether there are results that have not all been written yet.
    pub fn is_writing(&self) -> bool {
        self.answering.load(Ordering::Relaxed) && self.is_working.load(Ordering::Relaxed)
    }

    pub fn has_lost_its_reader(&self) -> bool {
        self.watched
            .lock()
            .is_ok_and(|stream| stream.as_ref().is_some_and(Watched::has_lost_its_reader))
    }

    /// The watcher and the work itself may both notice, and only the first of them reports it.
    pub fn report_out_of_memory(&self) {
        static REPORT: Once = Once::new();
        let size = self
            .memory
            .map_or(String::new(), |bytes| format!(" of {} MiB", with_commas(bytes >> 20)));
        let error =
            Diagnostic::new(format!("the static step does not fit the memory budget{size}"));
        let hint =
            "raise --max-memory, or name a few goals, so that only what they depend on is chased";
        let report = || self.console.report(Severity::Error, &error.with_hint(hint));
        if self.in_shell.load(Ordering::Relaxed) { report() } else { REPORT.call_once(report) }
    }

    /// Ends the run if `--total-timeout` ran out more than `grace` ago.
    pub fn exit_if_late(&self, grace: Duration) {
        if self.deadline.is_some_and(|end| end.elapsed() > grace) {
            let error =
                Diagnostic::new("the time of --total-timeout ran out, so the run ends here");
            self.console.close();
            super::terminal::restore();
            self.console.report(Severity::Error, &error);
            self.exit(Status::OutOfBudget);
        }
    }

    pub fn exit(&self, status: Status) -> ! {
        self.console.close();
        super::terminal::restore();
        std::process::exit(status as i32)
    }
}
