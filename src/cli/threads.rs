//! The threads of a run: the workers, and those that watch for Ctrl-C, memory, time and a closed pipe.

use std::num::NonZeroUsize;
use std::sync::atomic::Ordering;
use std::time::Duration;

use kbwhy::{Diagnostic, Stop};

use super::session::{Session, Status};

const MOST_THREADS: usize = 1024;
const TICK: Duration = Duration::from_millis(10);
/// A run that ends this soon after its reader has left keeps its own exit status.
const TICKS_WITHOUT_READER: u32 = 20;

/// How long after `--total-timeout` the run may go on: if it has no results, and to write those out.
const TIME_TO_CLOSE: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(10)];

/// Fails if the system has no room for the threads, which is a budget like any other.
pub(super) fn start(session: &Session, workers: Option<NonZeroUsize>) -> Result<(), Diagnostic> {
    let failed = |error: &dyn std::error::Error| {
        Diagnostic::new(format!("cannot start threads: {error}"))
            .with_hint("raise the limits on memory and processes, or lower --threads")
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(workers.map_or(0, |workers| workers.get().min(MOST_THREADS)))
        .build_global()
        .map_err(|error| failed(&error))?;
    ctrlc::set_handler(on_interrupt(session)).map_err(|error| failed(&error))?;
    std::thread::Builder::new().spawn(watcher(session)).map(drop).map_err(|error| failed(&error))
}

fn on_interrupt(session: &Session) -> impl FnMut() + use<> {
    let session = session.clone();
    move || {
        // With nothing to keep, or at the second Ctrl-C, there is no reason to wait.
        let is_second =
            session.halt.swap(true, Ordering::Relaxed) && !session.in_shell.load(Ordering::Relaxed);
        if !session.answering.load(Ordering::Relaxed) || is_second {
            session.exit(Status::Interrupted);
        }
    }
}

fn watcher(session: &Session) -> impl FnOnce() + use<> {
    let session = session.clone();
    move || {
        let mut unread_ticks = 0;
        loop {
            std::thread::sleep(TICK);
            session.console.tick();
            // The library consults its budget between steps, and one step can take much memory.
            // Until there are results to keep, that need not be waited for.
            if !session.answering.load(Ordering::Relaxed)
                && session.budget().check() == Err(Stop::Memory)
            {
                session.console.close();
                session.report_out_of_memory();
                session.exit(Status::OutOfBudget);
            }
            // Waiting for input, for one, consults no budget.
            session.exit_if_late(TIME_TO_CLOSE[usize::from(session.is_writing())]);
            unread_ticks = if session.has_lost_its_reader() { unread_ticks + 1 } else { 0 };
            if unread_ticks > TICKS_WITHOUT_READER {
                session.exit(Status::Answered);
            }
        }
    }
}
