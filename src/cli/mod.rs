//! The `kbwhy` command: flags to library calls.

mod advice;
mod args;
mod batch;
mod bench;
mod conflicts;
mod console;
mod convert;
mod destination;
mod input;
mod justify;
mod manual;
mod models;
mod opened;
mod output;
mod pipe;
mod prove;
mod query;
mod run;
mod sets;
mod shell;
mod solve;
mod status;
mod sweep;
mod threads;
mod trees;
mod verify;
mod why_not;
mod wording;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

use crate::budget::Stop;
use crate::error::{Diagnostic, Error, Severity};
use crate::minimal_sets::Algorithm;
use args::{Cli, Command, Format, Top};

use output::{Output, Refusal};
use run::Context;
use sets::Question;
use status::Status;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let command = match Cli::parse().command {
        Top::Run(command) => command,
        Top::Completions { shell } => {
            return finish(
                &Context::new(false, None),
                manual::completions(shell).map_err(Error::from),
            );
        }
        Top::Man { folder } => {
            return finish(
                &Context::new(false, None),
                manual::pages(folder.as_deref()).map_err(Error::from),
            );
        }
    };
    let common = command.common();
    let context =
        Context::new(common.run.stats, common.run.max_memory.or_else(crate::memory::safe_budget));
    if let Err(error) = threads::start(&context, common.run.threads) {
        context.console.report(Severity::Error, &error);
        return (Status::OutOfBudget as u8).into();
    }
    finish(&context, run(&context, &command))
}

fn finish(context: &Context, result: Result<(), Error>) -> ExitCode {
    context.console.close();
    report(context, result).into()
}

/// Prints the error, if there is one, and gives the exit status.
fn report(context: &Context, result: Result<(), Error>) -> u8 {
    let (status, diagnostic) = match result {
        Ok(()) => return context.status.code(),
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return Status::Answered as u8;
        }
        Err(Error::Input(diagnostic)) => (Status::BadInput, diagnostic),
        Err(Error::Internal(diagnostic)) => (Status::Internal, diagnostic),
        Err(error @ Error::NoModel) => (
            Status::Negative,
            Diagnostic::new(error.to_string()).with_hint("`kbwhy explain -q false` says why"),
        ),
        Err(Error::Stopped(Stop::Memory)) => {
            (Status::OutOfBudget, threads::out_of_memory(context.memory))
        }
        Err(Error::Stopped(stop)) => {
            (stop.into(), Diagnostic::new(format!("no goal was answered: {stop}")))
        }
        Err(error @ Error::Output(_)) => (Status::BadInput, Diagnostic::new(error.to_string())),
    };
    context.console.report(Severity::Error, &diagnostic);
    status as u8
}

/// A command's name and its formats.
fn describe(command: &Command) -> (&'static str, &'static [Format]) {
    use Format::{Csv, Dot, Html, Jsonl, Markdown, Svg, Text};
    match command {
        Command::Explain { .. } => ("explain", &[Text, Jsonl, Markdown, Dot, Svg, Html, Csv]),
        Command::Prove { .. } => ("prove", &[Text, Jsonl, Markdown, Dot, Svg, Html]),
        Command::WhyNot { .. } => ("why-not", &[Text, Jsonl, Markdown, Dot, Svg, Html]),
        Command::Repair { .. } => ("repair", &[Text, Jsonl, Markdown, Csv]),
        Command::Count { .. } => ("count", &[Text, Jsonl, Csv]),
        Command::Relevant { .. } => ("relevant", &[Text, Jsonl, Csv]),
        Command::Query { .. } => ("query", &[Text, Jsonl, Csv]),
        Command::Export { .. } => ("export", &[Text]),
        Command::Translate { .. } => ("translate", &[Text]),
        Command::Build { .. } => ("build", &[Text]),
        Command::Solve { .. } => ("solve", solve::FORMATS),
        Command::Bench { .. } => ("bench", &[Text, Csv, Svg]),
        Command::Verify { .. } => ("verify", &[Text, Jsonl]),
        Command::Models { .. } => ("models", &[Text, Jsonl]),
        Command::Shell { .. } => ("shell", &[Text]),
    }
}

fn run(context: &Context, command: &Command) -> Result<(), Error> {
    let (common, (name, formats)) = (command.common(), describe(command));
    common.run.require_format(name, formats)?;
    // These are sure to be read, so a clash with them can be refused before any work is done.
    let named = common.input.files.iter().chain(&common.input.background);
    named.chain(&common.goals.queries).for_each(|path| opened::record(path));
    if let Command::Shell { .. } = command {
        return shell::shell(context, common);
    }
    let mut out = Output::open("-o", common.run.output.as_deref(), &context.console)?;
    // `bench` may have files of its own to finish, whether or not its table is read.
    context.watch(
        out.watched()
            .filter(|_| !matches!(command, Command::Bench { flags, .. } if flags.writes_files())),
    );
    let result = answer(context, command, &mut out);
    let sweeps = context.take_sweeps();
    let result = result.and_then(|()| {
        sweeps.iter().try_for_each(|it| it.close(command, &mut out, &context.console))?;
        Ok(out.finish()?)
    });
    context.watch(None);
    result.map_err(|error| match error {
        Error::Output(error) => match error.downcast() {
            Ok(Refusal(diagnostic)) => diagnostic.into(),
            Err(error) => error.into(),
        },
        error => error,
    })
}

fn answer(context: &Context, command: &Command, out: &mut Output) -> Result<(), Error> {
    let common = command.common();
    let plain = wording::Wording::default();
    let wording = if let Command::Explain { wording, .. } = command { wording } else { &plain };
    let mut answer = |flags, question| sets::answer(context, common, flags, wording, question, out);
    match *command {
        Command::Explain { smallest_first: true, algorithm: Algorithm::Marco, .. } => {
            let error = Diagnostic::new("MARCO cannot list the smallest explanations first");
            Err(error.with_hint("leave out --algorithm marco or --smallest-first").into())
        }
        Command::Explain { sets, proofs, algorithm, smallest_first, .. } => {
            let algorithm = if smallest_first { Algorithm::Resolution } else { algorithm };
            answer(sets, Question::Explain { algorithm, proofs })
        }
        Command::Repair { sets, .. } => answer(sets, Question::Repair),
        Command::Count { sets, .. } => answer(sets, Question::Count),
        Command::Relevant { sets, exact, .. } => answer(sets, Question::Relevant { exact }),
        Command::Prove { flags, ref wording, .. } => {
            prove::prove(context, common, flags, wording, out)
        }
        Command::WhyNot { ref wording, .. } => why_not::why_not(context, common, wording, out),
        Command::Query { ref sentences, .. } => query::query(context, common, sentences, out),
        Command::Export { sets, .. } => sets::export(context, common, sets, out),
        Command::Translate { ref phrasing, .. } => {
            convert::translate(context, common, phrasing, out)
        }
        Command::Models { .. } => models::models(context, common, out),
        Command::Shell { .. } => shell::shell(context, common),
        Command::Build { .. } => convert::build(context, common, out),
        Command::Solve { .. } if common.input.program.is_given() => {
            let error =
                Diagnostic::new("solve has no --semantics, --model, --model-file or --const");
            Err(error.with_hint("it works top-down, and takes no whole model").into())
        }
        Command::Solve { ref flags, .. } => solve::solve(context, common, flags, out),
        Command::Bench { ref flags, .. } => bench::bench(context, common, flags, out),
        Command::Verify { ref against, over, .. } => {
            verify::verify(context, common, against, over, out)
        }
    }
}
