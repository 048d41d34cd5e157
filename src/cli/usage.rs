//! Which of the shared flags each command uses. The others stay out of its help.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{Arg, Args, CommandFactory, FromArgMatches, Subcommand};
use kbwhy::Diagnostic;
use kbwhy::api::{self, Request};
use kbwhy::render::Format;

use super::args::{Cli, Command, Common, Top};

pub(super) const BENCH_FORMATS: &[Format] = &[Format::Text, Format::Csv, Format::Svg];

const GOALS: &str = "query queries all deepest unsatisfiable";
const SWEEPS: &str = "all deepest unsatisfiable";
const PROGRAM: &str = "semantics model model_file constants";
const READING: &str = "header max_computed stored_edges fact_dir language strict left_out";
/// What a shell settles when it starts.
const SETTLED: [&str; 2] = [READING, "syntax max_depth max_memory total_timeout threads stats"];

/// The ids of the flags that a command refuses, and of those that it accepts and ignores. A script
/// may pass the latter, so they only get a warning.
fn unused(command: &str) -> [&'static [&'static str]; 2] {
    match command {
        "count" | "impact" | "relevant" => [&[], &["limit"]],
        "check" => [&[GOALS, PROGRAM], &["shard"]],
        "diff" => [&["query queries deepest unsatisfiable", PROGRAM], &["shard"]],
        "export" => [&["format"], &["limit"]],
        "verify" => [&[GOALS], &["shard limit stored_edges"]],
        "models" => [&[GOALS], &["shard"]],
        "translate" => [
            &[PROGRAM, "format"],
            &[SWEEPS, "shard limit timeout sat max_depth max_computed stored_edges"],
        ],
        "build" => [&[PROGRAM, "format"], &[GOALS, "shard limit timeout sat"]],
        "solve" => [&[PROGRAM, SWEEPS, "syntax"], &[READING, "threads sat"]],
        "bench" => [&[PROGRAM], &["query queries all unsatisfiable shard"]],
        "shell" => [&["format"], &[GOALS, "shard output"]],
        _ => [&[], &[]],
    }
}

fn has(lists: &[&str], arg: &Arg) -> bool {
    lists.iter().flat_map(|list| list.split(' ')).any(|id| arg.get_id() == id)
}

fn formats(command: &str) -> &'static [Format] {
    let request: Request = match command {
        "explain" => api::Explain::default().into(),
        "check" => api::Audit::default().into(),
        "diff" => api::Diff::default().into(),
        "repair" => api::Repair::default().into(),
        "prove" | "why-not" | "solve" => api::Prove::default().into(),
        "verify" | "models" => api::Models::default().into(),
        "bench" => return BENCH_FORMATS,
        _ => api::Count::default().into(),
    };
    Format::of(&request)
}

/// The help for a shared flag, where it means something else to one command.
fn reworded(command: &str, arg: Arg) -> Arg {
    let help = match (command, arg.get_id().as_str()) {
        (_, "format") => {
            let names: Vec<_> = formats(command).iter().map(|format| format.name()).collect();
            return arg.help(format!("The form of the results: {}", names.join(", ")));
        }
        ("solve", "files") => "s(CASP) programs, gzipped or not; `-` is standard input",
        ("solve", "background") => "A further program",
        ("solve", "max_depth") => "How deep calls may nest [default: 10000]",
        ("solve", "query") => "A query, as in `p(X), X #> 3`",
        ("solve", "limit") => "Answers per query [default: 10]",
        ("solve", "mid") => "Show every true atom and every assumption [default]",
        ("solve", "long") => "Show everything: dual rules, forall and comparisons",
        ("solve", "neg") => "Also show the default negations",
        ("bench", "deepest") => "How many of the deepest facts to explain [default: 5]",
        ("bench", "limit") => "Explanations per goal [default: all]",
        ("bench", "timeout") => "Time per goal [default: 10]",
        ("check", "limit") => "Explanations per finding, the smallest known first [default: 1]",
        ("check", "timeout") => "Time per finding, and per statement with --redundant",
        ("diff", "limit") => "Explanations per change, the smallest known first [default: 1]",
        ("diff", "timeout") => "Time per change",
        ("diff", "all") => {
            return arg
                .help("Also list the changes that follow from others")
                .help_heading("Results");
        }
        ("diff", "files") => {
            let help = "The old version and the new, each a file with its imports, or a snapshot";
            return arg.help(help);
        }
        ("why-not", "neg") => return arg.hide(true),
        _ => return arg,
    };
    arg.help(help)
}

pub(super) fn grammar() -> clap::Command {
    Cli::command().mut_subcommands(|command| {
        let name = command.get_name().to_owned();
        if !Command::has_subcommand(&name) {
            return command;
        }
        // Adding a struct of flags also puts its own description on the command.
        let (about, hidden) =
            (command.get_about().cloned().unwrap_or_default(), unused(&name).concat());
        let command =
            Common::augment_args(command.next_help_heading(None)).about(about).long_about(None);
        command
            .mut_args(|arg| if has(&hidden, &arg) { arg.hide(true) } else { reworded(&name, arg) })
    })
}

/// A line of the shell names no input, since that is read already.
pub(super) fn shell_grammar() -> clap::Command {
    let is_settled = |arg: &Arg| has(&SETTLED, arg) || has(&["files background"], arg);
    let settle = |arg| if is_settled(&arg) { arg.required(false).hide(true) } else { arg };
    grammar().mut_subcommands(|command| command.mut_args(settle))
}

/// A command that reads a knowledge base, with all its flags.
pub(super) struct Invocation {
    pub name: String,
    pub command: Command,
    pub common: Common,
    /// A warning for each flag that was given and has no effect.
    ignored: Vec<Diagnostic>,
    has_format: bool,
}

impl Invocation {
    /// Any other command, such as `man`, is given back as it is.
    pub fn parse(
        grammar: &mut clap::Command,
        words: impl IntoIterator<Item = impl Into<OsString> + Clone>,
        in_shell: bool,
    ) -> Result<Result<Self, Top>, clap::Error> {
        let matches = grammar.try_get_matches_from_mut(words)?;
        let (command, (name, own)) =
            match (Cli::from_arg_matches(&matches)?.command, matches.subcommand()) {
                (Top::Run(command), Some(own)) => (command, own),
                (other, _) => return Ok(Err(other)),
            };
        let (common, mut ignored) = (Common::from_arg_matches(own)?, unused(name)[1].to_vec());
        match &command {
            Command::Translate { dual: true, .. } => ignored.extend([READING, "query queries"]),
            Command::Translate { sentences, .. }
                if sentences.human || !sentences.templates.is_empty() =>
            {
                ignored.push("query queries")
            }
            Command::WhyNot { .. } => ignored.push("neg"),
            Command::Explain { .. } if common.run.format != Format::Jsonl => ignored.push("proofs"),
            _ => {}
        }
        if !matches!(common.run.format, Format::Text | Format::Markdown) {
            ignored.push("depth labels");
        }
        ignored.extend(SETTLED.iter().filter(|_| in_shell));
        let is_given = |id: &str| own.value_source(id) == Some(ValueSource::CommandLine);
        let args = grammar.find_subcommand(name).into_iter().flat_map(|it| it.get_arguments());
        let args = args.filter(|arg| has(&ignored, arg) && is_given(arg.get_id().as_str()));
        let warning = |arg: &Arg| {
            let flag = arg.get_long().unwrap_or_default();
            let message = format!("--{flag} has no effect on this `{name}`, and is ignored");
            match (name, flag) {
                ("shell", "output") => {
                    Diagnostic::new("the shell itself writes no file, so -o has no effect")
                        .with_hint("give -o to one of its commands")
                }
                _ if in_shell && has(&SETTLED, arg) => {
                    Diagnostic::new(message).with_hint("give it to `kbwhy shell` itself")
                }
                _ => Diagnostic::new(message),
            }
        };
        let (ignored, has_format) = (args.map(warning).collect(), is_given("format"));
        Ok(Ok(Self { name: name.to_owned(), command, common, ignored, has_format }))
    }

    /// `formats` are those that the command has.
    pub fn warnings(&self, formats: &[Format]) -> Vec<Diagnostic> {
        // Scripts rely on text without --format, so the extension cannot choose.
        let path = self.common.run.output.as_deref().filter(|_| !self.has_format);
        let misnamed = path.and_then(|path| {
            let extension = path.extension()?.to_string_lossy().to_lowercase();
            let format = match extension.as_str() {
                "htm" => "html",
                "md" => "markdown",
                "json" | "ndjson" => "jsonl",
                "gv" => "dot",
                other => other,
            };
            formats.iter().find(|it| **it != Format::Text && it.name() == format)?;
            let hint = format!("add --format {format}, or --format text to keep it so");
            Some(
                Diagnostic::new(format!("{} will hold plain text", path.display())).with_hint(hint),
            )
        });
        self.ignored.iter().cloned().chain(misnamed).collect()
    }
}
