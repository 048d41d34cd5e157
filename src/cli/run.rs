//! One command, from its flags to its status.

use std::io::{ErrorKind, IsTerminal};
use std::sync::atomic::Ordering;

use kbwhy::api::{Explainer, Outcome};
use kbwhy::render::Format;
use kbwhy::{Advice, Diagnostic, Error, Severity, Stop};

use super::advice::in_flags;
use super::args::Command;
use super::inputs;
use super::output::Output;
use super::session::{Session, Status};
use super::usage::Invocation;

/// What is checked and said before any work is done.
pub(super) fn begin(
    session: &Session,
    invocation: &Invocation,
    formats: &[Format],
) -> Result<(), Error> {
    let common = &invocation.common;
    let is_bare = matches!(invocation.command, Command::Solve { no_tree: true, .. });
    common.run.format.require(if is_bare { "--no-tree" } else { &invocation.name }, formats)?;
    session.console.warn(&invocation.warnings(formats));
    // These are sure to be read, so a clash with them can be refused at once.
    let named = common.input.files.iter().chain(&common.input.background);
    named.chain(&common.goals.queries).for_each(|path| inputs::record(path));
    Ok(())
}

/// Runs `build` or a request. A shell has its explainer already.
pub(super) fn answer(
    session: &Session,
    invocation: &Invocation,
    kept: Option<&Explainer>,
) -> Result<Outcome, Error> {
    let (request, path) = (invocation.request()?, invocation.common.run.output.as_deref());
    begin(session, invocation, request.as_ref().map_or(&[Format::Text], Format::of))?;
    if request.is_none() && path.is_none() && std::io::stdout().is_terminal() {
        let error = Diagnostic::new("build needs a file to write");
        return Err(error.with_hint("add -o KB.kbwhy").into());
    }
    let mut out = Output::open("-o", path, &session.console)?;
    let (budget, observe) = (session.budget(), |note: kbwhy::api::Note| session.note(note));
    session.watch(out.watched());
    // A process that is about to end frees its memory faster by ending, so explainers are leaked.
    let mut work = || {
        let Some(request) = &request else {
            let explainer =
                Box::leak(Explainer::open(&invocation.input(), &budget, observe)?.into());
            return Explainer::save(explainer, &mut out).map(|()| Outcome::Answered);
        };
        let explainer = match kept {
            Some(explainer) => explainer,
            None => Box::leak(Box::new(Explainer::read(&invocation.input(), &budget, observe)?)),
        };
        let writer = invocation.writer().colour(out.wants_colour()).is_terminal(out.is_terminal());
        writer.write(explainer, request, &budget, &mut out, observe)
    };
    session.is_working.store(true, Ordering::Relaxed);
    let result = work();
    let result = out.finish(result);
    session.is_working.store(false, Ordering::Relaxed);
    session.watch(None);
    result
}

/// Prints the error, if there is one, and gives the exit status.
pub(super) fn report(session: &Session, result: Result<Outcome, Error>) -> Status {
    let (status, diagnostic) = match result {
        Ok(outcome) => return outcome.into(),
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return Status::Answered;
        }
        Err(Error::Input(diagnostic)) => (Status::BadInput, diagnostic),
        Err(Error::Internal(diagnostic)) => (Status::Internal, diagnostic),
        Err(error @ Error::NoModel) => (
            Status::Negative,
            Diagnostic::new(error.to_string()).with_hint(in_flags(Advice::ExplainFalse)),
        ),
        Err(Error::Stopped(Stop::Memory)) => {
            session.report_out_of_memory();
            return Status::OutOfBudget;
        }
        Err(Error::Stopped(stop)) => {
            (Outcome::from(stop).into(), Diagnostic::new(format!("there is no result: {stop}")))
        }
        Err(error) => (Status::BadInput, Diagnostic::new(error.to_string())),
    };
    session.console.report(Severity::Error, &diagnostic);
    status
}
