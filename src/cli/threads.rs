//! The threads of a run: the workers, and those that watch for Ctrl-C, memory and a closed pipe.

use std::num::NonZeroUsize;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::run::Context;
use super::status::Status;
use crate::error::{Diagnostic, Severity};
use crate::sync::lock;
use crate::text::with_commas;

const MOST_THREADS: usize = 1024;
const TICK: Duration = Duration::from_millis(10);
/// A run that ends this soon after its reader has left keeps its own exit status.
const TICKS_WITHOUT_READER: u32 = 20;

/// Fails if the system has no room for the threads, which is a budget like any other.
pub(super) fn start(context: &Context, workers: Option<NonZeroUsize>) -> Result<(), Diagnostic> {
    let failed = |error: &dyn std::error::Error| {
        Diagnostic::new(format!("cannot start threads: {error}"))
            .with_hint("raise the limits on memory and processes, or lower --threads")
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(workers.map_or(0, |workers| workers.get().min(MOST_THREADS)))
        .build_global()
        .map_err(|error| failed(&error))?;
    ctrlc::set_handler(on_interrupt(context)).map_err(|error| failed(&error))?;
    std::thread::Builder::new().spawn(watcher(context)).map(drop).map_err(|error| failed(&error))
}

fn on_interrupt(context: &Context) -> impl FnMut() + use<> {
    let (console, halt) = (context.console.clone(), context.halt.clone());
    let (answering, in_shell) = (context.answering.clone(), context.in_shell.clone());
    move || {
        // With nothing to keep, or at the second Ctrl-C, there is no reason to wait.
        let is_second = halt.swap(true, Ordering::Relaxed) && !in_shell.load(Ordering::Relaxed);
        if !answering.load(Ordering::Relaxed) || is_second {
            console.close();
            std::process::exit(Status::Interrupted as i32);
        }
    }
}

fn watcher(context: &Context) -> impl FnOnce() + use<> {
    let (console, answering) = (context.console.clone(), context.answering.clone());
    let (memory, watched) = (context.memory, context.watched.clone());
    move || {
        let mut unread_ticks = 0;
        loop {
            std::thread::sleep(TICK);
            console.tick();
            // The readers have no budget of their own; a search has, and keeps what it found.
            if !answering.load(Ordering::Relaxed)
                && memory.is_some_and(|bytes| crate::memory::resident() > bytes)
            {
                console.close();
                console.report(Severity::Error, &out_of_memory(memory));
                std::process::exit(Status::OutOfBudget as i32);
            }
            let is_unread = lock(&watched).as_ref().is_some_and(|it| it.has_lost_its_reader());
            unread_ticks = if is_unread { unread_ticks + 1 } else { 0 };
            if unread_ticks > TICKS_WITHOUT_READER {
                console.close();
                std::process::exit(Status::Answered as i32);
            }
        }
    }
}

pub(super) fn out_of_memory(budget: Option<u64>) -> Diagnostic {
    let size =
        budget.map_or(String::new(), |bytes| format!(" of {} MiB", with_commas(bytes >> 20)));
    Diagnostic::new(format!("the static step does not fit the memory budget{size}")).with_hint(
        "raise --max-memory, or name a few goals, so that only what they depend on is chased",
    )
}
