//! The `kbwhy` command: flags to library calls.

mod args;
mod batch;
mod bench;
mod conflicts;
mod console;
mod convert;
mod input;
mod justify;
mod manual;
mod models;
mod output;
mod prove;
mod query;
mod run;
mod sets;
mod shell;
mod solve;
mod status;
mod trees;
mod verify;
mod why_not;
mod wording;

use std::io::ErrorKind;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::Parser;

use crate::budget::Stop;
use crate::error::{Diagnostic, Error, Severity};
use crate::supports::Algorithm;
use args::{Cli, Command, Common, Format, Top};

use output::Output;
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
    finish(&context, start_threads(&context, common).and_then(|()| run(&context, &command)))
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
        Err(error @ Error::NoModel) => (
            Status::Negative,
            Diagnostic::new(error.to_string()).with_hint("`kbwhy explain -q false` says why"),
        ),
        Err(Error::Stopped(Stop::Memory)) => (Status::OutOfBudget, out_of_memory(context.memory)),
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
    require_input_spared(common)?;
    let out = &mut Output::open(common.run.output.as_deref(), &context.console)?;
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
    }?;
    Ok(out.finish()?)
}

fn require_input_spared(Common { input, goals, run }: &Common) -> Result<(), Diagnostic> {
    let target =
        run.output.as_ref().and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
    let mut inputs = input.files.iter().chain(&input.background).chain(&goals.queries);
    match inputs.find(|path| target.is_some() && path.canonicalize().ok() == target) {
        Some(path) => {
            Err(Diagnostic::new(format!("-o would replace {}, which is an input", path.display()))
                .with_hint("write to another file"))
        }
        None => Ok(()),
    }
}

fn start_threads(context: &Context, common: &Common) -> Result<(), Error> {
    const MOST_THREADS: usize = 1024;
    let threads = common.run.threads.map_or(0, |threads| threads.get().min(MOST_THREADS));
    let failed =
        |error: &dyn std::error::Error| Diagnostic::new(format!("cannot start threads: {error}"));
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(|error| failed(&error))?;

    let (console, halt, answering) =
        (context.console.clone(), context.halt.clone(), context.answering.clone());
    let in_shell = context.in_shell.clone();
    let on_interrupt = move || {
        // With nothing to keep, or at the second Ctrl-C, there is no reason to wait.
        let is_second = halt.swap(true, Ordering::Relaxed) && !in_shell.load(Ordering::Relaxed);
        if !answering.load(Ordering::Relaxed) || is_second {
            console.close();
            std::process::exit(Status::Interrupted as i32);
        }
    };
    ctrlc::set_handler(on_interrupt).map_err(|error| failed(&error))?;

    let (console, answering, memory) =
        (context.console.clone(), context.answering.clone(), context.memory);
    let watcher = std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(Duration::from_millis(10));
            console.tick();
            // The readers have no budget of their own; a search has, and keeps what it found.
            if !answering.load(Ordering::Relaxed)
                && memory.is_some_and(|bytes| crate::memory::resident() > bytes)
            {
                console.close();
                console.report(Severity::Error, &out_of_memory(memory));
                std::process::exit(Status::OutOfBudget as i32);
            }
        }
    });
    Ok(watcher.map(drop).map_err(|error| failed(&error))?)
}

fn out_of_memory(budget: Option<u64>) -> Diagnostic {
    let size = budget.map_or(String::new(), |bytes| {
        format!(" of {} MiB", crate::text::with_commas(bytes >> 20))
    });
    Diagnostic::new(format!("the static step does not fit the memory budget{size}")).with_hint(
        "raise --max-memory, or name a few goals, so that only what they depend on is chased",
    )
}
