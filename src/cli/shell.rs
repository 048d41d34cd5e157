//! `shell`: the other commands at a prompt, over one static step.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use kbwhy::api::Explainer;
use kbwhy::{Diagnostic, Error};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor, Helper, Highlighter, Hinter, Validator};

use super::args::{Command, Top};
use super::inputs;
use super::run::{answer, report};
use super::session::Session;
use super::usage::{Invocation, shell_grammar};

const COMMANDS: &str = "explain, prove, why-not, count, impact, check, repair, relevant, query, models, export, verify, translate";
const HELP: &str = "\
Type a command, a goal without outer quotes, and any flags:  explain manager(X) --limit 3
A goal alone is explained. Tab completes names, Ctrl-C stops a query, and `quit` leaves.
`COMMAND --help` lists a command's flags. The commands are:";
const MOST_COMPLETIONS: usize = 200;

/// The commands, predicates and labels, as they are typed, in order.
#[derive(Helper, Highlighter, Hinter, Validator)]
struct Names(Vec<String>);

impl Names {
    fn of(explainer: &Explainer) -> Self {
        let mut names = explainer.names();
        names.extend(COMMANDS.split(", ").chain(["help", "quit"]).map(|word| format!("{word} ")));
        names.sort_unstable();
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

pub(super) fn shell(session: &Session, own: &Invocation) -> Result<(), Error> {
    // The commands may come from a file.
    inputs::record(Path::new("-"));
    let explainer = Explainer::open(&own.input(), &session.budget(), |note| session.note(note))?;
    session.in_shell.store(true, Ordering::Relaxed);
    session.answering.store(true, Ordering::Relaxed);
    session.console.close();

    let mut grammar = shell_grammar();
    let failed = |error: ReadlineError| Diagnostic::new(format!("cannot read a command: {error}"));
    let config =
        Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Names, FileHistory> = Editor::with_config(config).map_err(failed)?;
    let history = history_file();
    if std::io::stdin().is_terminal() {
        editor.set_helper(Some(Names::of(&explainer)));
        session.console.say("Type a goal to have it explained, or `help`.");
    }
    // History is a convenience, and no reason to stop.
    let _ = history.as_ref().map(|file| editor.load_history(file));
    let ended = loop {
        session.exit_if_late(Duration::ZERO);
        let prompt = if std::io::stdin().is_terminal() { "kbwhy> " } else { "" };
        let line = match super::terminal::prompting(|| editor.readline(prompt)) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break Ok(()),
            Err(error) => break Err(failed(error).into()),
        };
        let _ = history.as_ref().map(|file| editor.append_history(file));
        match line.trim() {
            "quit" | "exit" => break Ok(()),
            "help" | "?" => session.console.say(&format!("{HELP} {COMMANDS}")),
            line if line.is_empty() || line.starts_with(['%', '#']) => {}
            line => match parse(line, &mut grammar, own) {
                Ok(invocation) => execute(session, &invocation, &explainer)?,
                Err(message) => session.console.say(message.trim_end()),
            },
        }
    };
    // A process that is about to end frees its memory faster by ending.
    std::mem::forget(explainer);
    ended
}

/// Fails only if results can no longer be written, or cannot be trusted.
fn execute(session: &Session, invocation: &Invocation, explainer: &Explainer) -> Result<(), Error> {
    session.halt.store(false, Ordering::Relaxed);
    session.console.reopen();
    let result = require_same_input(invocation, explainer)
        .and_then(|()| answer(session, invocation, Some(explainer)));
    session.console.close();
    match result {
        Err(error @ (Error::Output(_) | Error::Internal(_))) => Err(error),
        result => {
            report(session, result);
            Ok(())
        }
    }
}

fn require_same_input(line: &Invocation, explainer: &Explainer) -> Result<(), Error> {
    let program = &line.common.input.program;
    let kept = match line.command {
        Command::Translate { dual: true, .. } => "input",
        _ if !explainer.is_asp() && program.is_given() => "one model of the rules",
        _ if !program.constants.is_empty() => "constants",
        Command::Models => return Ok(()),
        _ if program.is_given() => "model",
        _ => return Ok(()),
    };
    let error = Diagnostic::new(format!("the shell keeps the {kept} that it started with"));
    Err(error
        .with_hint("give this flag to `kbwhy shell` itself, or to a command outside it")
        .into())
}

/// Where the flags start: at the first dash and letter, or two dashes, that begin a word outside
/// quotes and brackets.
fn start_of_flags(text: &str) -> usize {
    let flags = ["--", "-q ", "-o ", "-c ", "-F ", "-h"];
    let is_flag = |at: usize| flags.iter().any(|flag| text[at..].starts_with(flag));
    let (mut quote, mut depth, mut before) = (None, 0, ' ');
    for (at, c) in text.char_indices() {
        match (quote, c) {
            (Some(open), _) if c == open && before != '\\' => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(c),
            (None, '(') => depth += 1,
            (None, ')') => depth -= 1,
            (None, '-') if depth == 0 && before.is_whitespace() && is_flag(at) => return at,
            _ => {}
        }
        before = c;
    }
    text.len()
}

fn parse(
    line: &str,
    grammar: &mut clap::Command,
    shell: &Invocation,
) -> Result<Invocation, String> {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let is_command = COMMANDS.split(", ").any(|command| command == word);
    let (name, rest) = if is_command { (word, rest) } else { ("explain", line) };
    if word != name && grammar.find_subcommand(word).is_some() {
        return Err(format!("error: `{word}` is not a command of the shell; `help` lists those"));
    }
    let (goal, flags) = rest.split_at(start_of_flags(rest));
    let flags = shlex::split(flags).ok_or("error: a quote in the flags is never closed")?;
    let goal = Some(format!("--query={}", goal.trim())).filter(|_| !goal.trim().is_empty());
    let words = ["kbwhy", name].map(str::to_owned).into_iter().chain(goal).chain(flags);
    let parsed =
        Invocation::parse(grammar, words, true).map_err(|error| error.render().to_string())?;
    let mut invocation = parsed.map_err(|_: Top| "error: this is not a command of the shell")?;
    let (input, run, shell) = (&invocation.common.input, &mut invocation.common.run, &shell.common);
    if !input.files.is_empty() || !input.background.is_empty() {
        return Err(
            "error: the shell keeps the input that it started with; put the goal before the flags"
                .to_owned(),
        );
    }
    run.limit = run.limit.or(shell.run.limit);
    run.timeout = run.timeout.or(shell.run.timeout);
    run.sat = run.sat.or(shell.run.sat);
    Ok(invocation)
}

#[cfg(test)]
mod tests {
    use kbwhy::api::{Explainer, Input};

    use super::Names;

    #[test]
    fn predicates_and_labels_are_completed() {
        let heart = include_str!("../../datasets/ontologies/heart.ofn");
        let input = Input::default().text("heart.ofn", heart).text("p.dl", "healthy(a).");
        let names = Names::of(&Explainer::read(&input, &Default::default(), |_| ()).unwrap());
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
