//! `shell`: the other commands at a prompt, over one static step.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use clap::{CommandFactory, Parser};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor, Helper, Highlighter, Hinter, Validator};

use super::args::{Cli, Command, Common, Top};
use super::run::Context;
use crate::error::{Diagnostic, Error};
use crate::kb::KnowledgeBase;
use crate::text::printable;

const COMMANDS: [&str; 11] = [
    "explain",
    "prove",
    "why-not",
    "count",
    "repair",
    "relevant",
    "query",
    "models",
    "export",
    "verify",
    "translate",
];
const HELP: &str = "\
Type a command, a goal without outer quotes, and any flags:  explain manager(X) --limit 3
A goal alone is explained. Tab completes names, Ctrl-C stops a query, and `quit` leaves.
`COMMAND --help` lists a command's flags. The commands are:";
const MOST_COMPLETIONS: usize = 200;

/// The commands, predicates and labels, as they are typed, in order.
#[derive(Helper, Highlighter, Hinter, Validator)]
struct Names(Vec<String>);

impl Names {
    fn of(kb: &KnowledgeBase) -> Self {
        let visible =
            kb.predicates.iter().filter(|&predicate| !kb.predicates.is_auxiliary(predicate));
        let predicates = visible.map(|predicate| {
            let mut name = String::new();
            kb.prefixes.push_constant(&mut name, &kb.predicates.name(predicate), true);
            name + if kb.predicates.arity(predicate) > 0 { "(" } else { "" }
        });
        let entities =
            kb.vocabulary.entries().map(|(iri, ..)| printable(&kb.manchester(iri)).into_owned());
        let words = COMMANDS.iter().chain(&["help", "quit"]).map(|word| format!("{word} "));
        let mut names: Vec<_> = predicates.chain(entities).chain(words).collect();
        names.sort_unstable();
        names.dedup();
        Self(names)
    }

    /// Where the name at the end of `typed` starts, and the names that it may be.
    fn completing(&self, typed: &str) -> (usize, Vec<String>) {
        let word = typed.trim_end_matches(|c: char| !c.is_whitespace() && !"(,{".contains(c)).len();
        let start =
            typed.rfind('\'').filter(|_| typed.matches('\'').count() % 2 == 1).unwrap_or(word);
        // A label of several words is offered with its quote, even if that was not typed.
        let starts = [typed[start..].to_owned(), format!("'{}", &typed[start..])];
        let matches = starts.iter().flat_map(|start| {
            self.0[self.0.partition_point(|name| name < start)..]
                .iter()
                .take_while(move |name| name.starts_with(start))
        });
        (start, matches.take(MOST_COMPLETIONS).cloned().collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completing(&line[..at]))
    }
}

/// Only what a person types is worth remembering.
fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    let folder = state.join("kbwhy");
    (std::io::stdin().is_terminal() && std::fs::create_dir_all(&folder).is_ok())
        .then(|| folder.join("history"))
}

pub(super) fn shell(context: &Context, common: &Common) -> Result<(), Error> {
    if common.run.output.is_some() {
        let warning = Diagnostic::new("the shell itself writes no file, so -o has no effect");
        context.console.warn(&[warning.with_hint("give -o to one of its commands")]);
    }
    // The commands may come from a file.
    super::opened::record(Path::new("-"));
    let (reasoner, _) = context.reason(common, true)?;
    let reasoner = context.kept.get_or_init(|| reasoner);
    context.in_shell.store(true, Ordering::Relaxed);
    context.answering.store(true, Ordering::Relaxed);
    context.console.close();

    let failed = |error: ReadlineError| Diagnostic::new(format!("cannot read a command: {error}"));
    let config =
        Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Names, FileHistory> = Editor::with_config(config).map_err(failed)?;
    let history = history_file();
    if std::io::stdin().is_terminal() {
        editor.set_helper(Some(Names::of(reasoner.knowledge_base())));
        context.console.say("Type a goal to have it explained, or `help`.");
    }
    // History is a convenience, and no reason to stop.
    let _ = history.as_ref().map(|file| editor.load_history(file));
    loop {
        let line =
            match editor.readline(if std::io::stdin().is_terminal() { "kbwhy> " } else { "" }) {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => return Ok(()),
                Err(error) => return Err(failed(error).into()),
            };
        let _ = history.as_ref().map(|file| editor.append_history(file));
        match line.trim() {
            "quit" | "exit" => return Ok(()),
            "help" | "?" => context.console.say(&format!("{HELP} {}", COMMANDS.join(", "))),
            line if line.is_empty() || line.starts_with(['%', '#']) => {}
            line => match parse(line, common) {
                Ok(command) => execute(context, &command)?,
                Err(message) => context.console.say(message.trim_end()),
            },
        }
    }
}

/// Fails only if results can no longer be written, or cannot be trusted.
fn execute(context: &Context, command: &Command) -> Result<(), Error> {
    context.halt.store(false, Ordering::Relaxed);
    context.console.reopen();
    let result = super::run(context, command);
    context.console.close();
    context.status.reset();
    match result {
        Err(error @ (Error::Output(_) | Error::Internal(_))) => Err(error),
        result => {
            super::report(context, result);
            Ok(())
        }
    }
}

/// Where the flags start: at the first dash and letter, or two dashes, that begin a word outside
/// quotes and brackets.
fn start_of_flags(text: &str) -> usize {
    let (mut quote, mut depth, mut before) = (None, 0, ' ');
    for (at, c) in text.char_indices() {
        match (quote, c) {
            (Some(open), _) if c == open && before != '\\' => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(c),
            (None, '(') => depth += 1,
            (None, ')') => depth -= 1,
            (None, '-')
                if depth == 0
                    && before.is_whitespace()
                    && ["--", "-q ", "-o ", "-h"]
                        .iter()
                        .any(|flag| text[at..].starts_with(flag)) =>
            {
                return at;
            }
            _ => {}
        }
        before = c;
    }
    text.len()
}

fn parse(line: &str, shell: &Common) -> Result<Command, String> {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (name, rest) = if COMMANDS.contains(&word) { (word, rest) } else { ("explain", line) };
    if word != name && Cli::command().find_subcommand(word).is_some() {
        return Err(format!("error: `{word}` is not a command of the shell; `help` lists those"));
    }
    let (goal, flags) = rest.split_at(start_of_flags(rest));
    let flags = shlex::split(flags).ok_or("error: a quote in the flags is never closed")?;
    let goal = Some(format!("--query={}", goal.trim())).filter(|_| !goal.trim().is_empty());
    // The input is read already, so any file name will do.
    let words = ["kbwhy", name, "-"].map(str::to_owned).into_iter().chain(goal).chain(flags);
    let Top::Run(mut command) =
        Cli::try_parse_from(words).map_err(|error| error.render().to_string())?.command
    else {
        return Err("error: this is not a command of the shell".to_owned());
    };
    let Common { input, run, .. } = command.common_mut();
    if input.files.len() > 1 || !input.background.is_empty() {
        return Err(
            "error: the shell keeps the input that it started with; put the goal before the flags"
                .to_owned(),
        );
    }
    (run.limit, run.timeout, run.sat) = (
        run.limit.or(shell.run.limit),
        run.timeout.or(shell.run.timeout),
        run.sat.or(shell.run.sat),
    );
    Ok(*command)
}

#[cfg(test)]
mod tests {
    use super::Names;
    use crate::Loader;

    #[test]
    fn predicates_and_labels_are_completed() {
        let mut loader = Loader::new();
        loader.text("heart.ofn", include_str!("../../datasets/ontologies/heart.ofn")).unwrap();
        let names = Names::of(&loader.text("p.dl", "healthy(a).").unwrap().finish().unwrap());
        let offered = |typed| {
            let (start, names) = names.completing(typed);
            (start, names.join("|"))
        };
        assert_eq!(
            offered("prove hea"),
            (6, "healthy(|heart|'heart disease'|'heart valve'".to_owned())
        );
        assert_eq!(offered("'mitral valve' SubClassOf 'heart v"), (26, "'heart valve'".to_owned()));
        assert_eq!(offered("wh"), (0, "why-not ".to_owned()));
        assert_eq!(offered("el_"), (0, String::new()));
    }
}
