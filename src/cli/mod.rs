//! The `kbwhy` command: flags to a request, events to the terminal, and an outcome to a status.
//!
//! It names the library as `kbwhy`, as any other program would. `tests/boundary.rs` compiles it
//! outside the crate, so the use of a private item does not compile.

mod advice;
mod args;
mod bench;
mod console;
mod destination;
mod inputs;
mod manual;
mod output;
mod pipe;
mod request;
mod run;
mod session;
mod shell;
mod terminal;
mod threads;
mod usage;
mod values;

use std::process::ExitCode;

use kbwhy::api::Outcome;
use kbwhy::render::Format;
use kbwhy::{Budget, Error, Severity};

use args::{Command, Top};
use session::{Session, Status};
use usage::Invocation;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let parsed = Invocation::parse(&mut usage::grammar(), std::env::args_os(), false);
    let invocation = match parsed.unwrap_or_else(|error| error.exit()) {
        Ok(invocation) => invocation,
        Err(other) => {
            let written = match other {
                Top::Man { folder } => manual::pages(folder.as_deref()),
                Top::Completions { shell } => manual::completions(shell),
                Top::Run(_) => Ok(()),
            };
            let result = written.map(|()| Outcome::Answered).map_err(Error::from);
            return run::report(&Session::new(false, None, None), result).into();
        }
    };
    let flags = &invocation.common.run;
    let memory = flags.max_memory.or_else(Budget::safe_memory_limit);
    let session = Session::new(flags.stats, memory, flags.total_timeout);
    if let Err(error) = threads::start(&session, flags.threads) {
        session.console.report(Severity::Error, &error);
        return Status::OutOfBudget.into();
    }
    let result = match invocation.command {
        Command::Shell => run::begin(&session, &invocation, &[Format::Text])
            .and_then(|()| shell::shell(&session, &invocation))
            .map(|()| Outcome::Answered),
        Command::Bench { .. } => bench::bench(&session, &invocation),
        _ => run::answer(&session, &invocation, None),
    };
    session.console.close();
    run::report(&session, result).into()
}
