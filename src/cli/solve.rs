//! `solve`: goal-directed answers with constraints, each justified.

use std::io::{self, Write};
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use clap::{Arg, Args};

use super::args::{Common, Format};
use super::opened::FILES;
use super::output::Output;
use super::run::Context;
use super::status::Status;
use super::wording::{Sentences, Wording};
use crate::budget::Stop;
use crate::error::{Diagnostic, Error, Severity};
use crate::outline::Lines;
use crate::read::Source;
use crate::read::{goal_lines, goal_list};
use crate::render::json::{Objects, field, value};
use crate::render::{Cited, Ending, Finding, Report, text};
use crate::scasp::{Answer, Cut, Detail, Justification, Options, Program, Query, write_dual};
use crate::text::counted;

pub(super) const FORMATS: &[Format] =
    &[Format::Text, Format::Jsonl, Format::Markdown, Format::Dot, Format::Svg, Format::Html];

const DEFAULT_LIMIT: usize = 10;
const DEFAULT_DEPTH: u32 = 10_000;

#[derive(Debug, Args)]
#[group(id = "solving")]
pub(super) struct Flags {
    /// Give the bindings and the model of each answer, without its justification
    #[arg(long, help_heading = "Results", conflicts_with_all = ["level", "neg"])]
    no_tree: bool,
    #[command(flatten)]
    wording: Wording,
}

/// The help for a flag that all commands share, as it applies here.
pub(super) fn reworded(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "files" => arg.help("s(CASP) programs, gzipped or not; `-` is standard input"),
        "background" => arg.help("A further program"),
        "max_depth" => arg.help(format!("How deep calls may nest [default: {DEFAULT_DEPTH}]")),
        "query" => arg.help("A query, as in `p(X), X #> 3`"),
        "limit" => arg.help(format!("Answers per query [default: {DEFAULT_LIMIT}]")),
        "format" => arg.help("text, jsonl, markdown, dot, svg or html").hide_possible_values(true),
        "mid" => arg.help("Show every true atom and every assumption [default]"),
        "long" => arg.help("Show everything: dual rules, forall and comparisons"),
        "neg" => arg.help("Also show the default negations"),
        "syntax" | "header" | "max_computed" | "fact_dir" | "strict" | "left_out" | "semantics"
        | "model" | "model_file" | "constants" | "all" | "deepest" | "unsatisfiable"
        | "threads" | "sat" => arg.hide(true),
        _ => arg,
    }
}

pub(super) fn solve(
    context: &Context,
    common: &Common,
    flags: &Flags,
    out: &mut Output,
) -> Result<(), Error> {
    if flags.no_tree && matches!(common.run.format, Format::Dot | Format::Svg) {
        let error = Diagnostic::new("without trees there is nothing to draw");
        return Err(error.with_hint("leave out --no-tree or --format").into());
    }
    let table = flags.wording.sentences.table(&context.console)?;
    let mut program = open(context, common)?;
    let queries = queries(&mut program, common);
    context.console.warn(&std::mem::take(&mut program.warnings));
    let queries = queries?;

    let human = flags.wording.sentences.are_wanted();
    // A page can switch to sentences.
    let lexicon = (human || common.run.format == Format::Html).then(|| program.lexicon(table));
    let detail =
        Detail { level: flags.wording.level(), negations: flags.wording.neg, templated: human };
    let options = Options {
        max_depth: common.input.max_depth.unwrap_or(DEFAULT_DEPTH) as usize,
        detail: (!flags.no_tree).then_some(detail),
        lexicon: lexicon.as_ref(),
        needs_texts: !matches!(common.run.format, Format::Text | Format::Markdown),
    };
    let session = Session { context, common, program: &program, options, human };
    context.console.step("solving", Some(queries.len()));
    context.answering.store(true, Ordering::Relaxed);
    common.run.framed(out, (queries.len(), human), |out| {
        for (at, query) in queries.iter().enumerate() {
            if context.halt.load(Ordering::Relaxed) {
                context.status.note(Status::Interrupted);
                let message =
                    format!("interrupted: {} not started", counted(queries.len() - at, "goal"));
                context.console.warn(&[Diagnostic::new(message)]);
                break;
            }
            if at > 0 && matches!(common.run.format, Format::Text | Format::Markdown) {
                writeln!(out)?;
            }
            session.answer(query, out)?;
            context.console.goal_done();
        }
        Ok(())
    })
}

/// `translate --dual`.
pub(super) fn dual(
    context: &Context,
    common: &Common,
    sentences: &Sentences,
    out: &mut Output,
) -> Result<(), Error> {
    let (table, program) = (sentences.table(&context.console)?, open(context, common)?);
    context.console.warn(&program.warnings);
    let lexicon = sentences.are_wanted().then(|| program.lexicon(table));
    write_dual(out, &program, lexicon.as_ref(), &context.budget())
}

fn open(context: &Context, Common { input, .. }: &Common) -> Result<Program, Diagnostic> {
    if input.syntax.is_some() {
        return Err(Diagnostic::new("this command reads only s(CASP) programs")
            .with_hint("leave out --syntax"));
    }
    context.console.step("reading", None);
    let started = Instant::now();
    let program = Program::open(&[&input.files[..], &input.background].concat(), &FILES)?;
    context.console.stat("read", started.elapsed(), &counted(program.clause_count(), "clause"));
    Ok(program)
}

fn queries(program: &mut Program, Common { goals, .. }: &Common) -> Result<Vec<Query>, Diagnostic> {
    const HINT: &str = "name one with -q 'p(X)', or write `?- p(X).` in the file";
    if goals.all || goals.deepest.is_some() || goals.unsatisfiable.is_some() {
        return Err(Diagnostic::new("solve derives no facts ahead of a query").with_hint(HINT));
    }
    let mut queries = if goals.is_given() { Vec::new() } else { program.queries().to_vec() };
    for text in &goals.query {
        let source = Rc::new(Source::from_text("--query", text));
        queries.push(program.query(&source, &source.text)?);
    }
    for path in &goals.queries {
        let source = Rc::new(goal_list(Source::open(path, &FILES, &mut program.warnings)?)?);
        for line in goal_lines(&source) {
            queries.push(program.query(&source, line)?);
        }
    }
    if queries.is_empty() {
        return Err(Diagnostic::new("there is no query").with_hint(HINT));
    }
    queries.iter().try_for_each(|query| program.check(query))?;
    let (first, step) = goals.shard.unwrap_or((1, 1));
    Ok(queries.into_iter().skip(first - 1).step_by(step).collect())
}

struct Session<'a> {
    context: &'a Context,
    common: &'a Common,
    program: &'a Program,
    options: Options<'a>,
    human: bool,
}

impl Session<'_> {
    fn answer(&self, query: &Query, out: &mut Output) -> Result<(), Error> {
        let (run, started) = (&self.common.run, Instant::now());
        let goal = &query.text;
        let heading = format!("?- {goal}.");
        let mut report = run.medium(out).map(|medium| Report::new(medium, self.human, heading));
        let mut buffer = Vec::new();
        report.iter().try_for_each(|report| report.begin(&mut buffer))?;

        let limit = run.limit_or(Some(DEFAULT_LIMIT));
        let mut answers = self.program.solve(query, self.options, &self.context.goal_budget(run));
        let (mut count, mut objects) = (0, Objects::default());
        let cut = loop {
            if answers.is_exhausted() {
                break None;
            } else if limit == Some(count) {
                break Some(Cut::Stopped(Stop::Limit));
            }
            // The next answer may be long in coming.
            out.write_all(&buffer).and_then(|()| out.flush())?;
            buffer.clear();
            let answer = match answers.next().transpose() {
                Ok(Some(answer)) => answer,
                Err(Cut::Internal(error)) => return Err(Error::Internal(error)),
                ended => break ended.err(),
            };
            count += 1;
            match &mut report {
                Some(report) => {
                    report.add_with(&mut buffer, self.finding(&answer, count), answer.tree)?
                }
                None => json(objects.next(&mut buffer)?, goal, &answer)?,
            }
        };

        let closing = closing(count, cut.as_ref(), answers.omits_non_numbers);
        if let Some(report) = &mut report {
            report.end(&mut buffer, &closing, cut.is_none())?;
        } else {
            let stopped = match cut {
                Some(Cut::Stopped(stop)) => Some(stop),
                Some(Cut::TooDeep(_)) => Some(Stop::Limit),
                _ => None,
            };
            objects.end(&mut buffer, cut.is_none() && !answers.omits_non_numbers, stopped)?;
        }
        out.write_all(&buffer).and_then(|()| out.flush())?;
        let console = &self.context.console;
        let (status, diagnostic) = match &cut {
            None => (Status::of(count > 0, None), None),
            Some(Cut::Stopped(stop)) => ((*stop).into(), None),
            Some(Cut::TooDeep(error)) => (Status::OutOfBudget, Some((Severity::Error, error))),
            Some(Cut::Doubt(doubt)) if count > 0 => {
                (Status::Answered, Some((Severity::Warning, doubt)))
            }
            Some(Cut::Doubt(error) | Cut::Unsupported(error) | Cut::Internal(error)) => {
                (Status::BadInput, Some((Severity::Error, error)))
            }
        };
        self.context.status.note(status);
        if let Some((severity, diagnostic)) = diagnostic {
            console.report(severity, diagnostic);
        }
        if report.is_none() && (cut.is_some() || count == 0 || answers.omits_non_numbers) {
            console.say(&crate::text::printable(&format!("{goal}: {closing}")));
        }
        console.stat("solve", started.elapsed(), &counted(count, "answer"));
        Ok(())
    }

    fn finding(&self, answer: &Answer, number: usize) -> Finding {
        let link = if self.human { "is" } else { "=" };
        let bindings = answer.bindings.iter().map(|(name, value)| format!("{name} {link} {value}"));
        let constraints = answer.constraints.iter().map(|said| said.get(self.human).to_owned());
        let summary = bindings.chain(constraints).collect::<Vec<_>>().join(", ");
        let row = |text, place| Cited { label: String::new(), text, place };
        let size = counted(answer.model.len(), "literal");
        let mut cited =
            vec![row(format!("{{{}}}", answer.model.join(", ")), format!("(model, {size})"))];
        if !answer.universals.is_empty() {
            cited
                .push(row(format!("for all {}", answer.universals.join(", ")), "(at once)".into()));
        }
        Finding {
            title: format!("Answer {number}"),
            summary: if summary.is_empty() { "yes".to_owned() } else { summary },
            cited,
            outline: None,
        }
    }
}

fn closing(count: usize, cut: Option<&Cut>, omits_non_numbers: bool) -> String {
    let ending = |stopped| text::completeness(Ending { count, stopped, at_limit: true });
    let completeness = match cut {
        None if count == 0 => return "No answer: the query holds in no stable model.".to_owned(),
        None if omits_non_numbers => "the list is complete, but for values that are not numbers",
        None => ending(None),
        Some(Cut::Stopped(stop)) => ending(Some(*stop)),
        Some(Cut::TooDeep(_)) => "the list may be incomplete: calls reached the depth limit",
        Some(Cut::Doubt(_)) => "the list may be incomplete: a choice ranges over an infinite set",
        Some(Cut::Unsupported(_) | Cut::Internal(_)) => {
            "the list may be incomplete: the search met an error"
        }
    };
    format!("{}; {completeness}.", counted(count, "answer"))
}

/// Pairs as an object whose keys keep their order.
struct InOrder<'a>(&'a [(String, String)]);

impl serde::Serialize for InOrder<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// The object is left open, as `Objects` wants it.
fn json(out: &mut Vec<u8>, goal: &str, answer: &Answer) -> io::Result<()> {
    out.extend(b"{\"goal\":");
    value(out, goal)?;
    field(out, "bindings", &InOrder(&answer.bindings))?;
    let constraints: Vec<_> = answer.constraints.iter().map(|said| &said.text).collect();
    field(out, "constraints", &constraints)?;
    field(out, "model", &answer.model)?;
    field(out, "forall", &answer.universals)?;
    if let Some(tree) = &answer.tree {
        out.extend(b",\"tree\":");
        json_tree(out, tree)?;
    }
    Ok(())
}

/// Serde would recurse as deep as the tree.
fn json_tree(out: &mut Vec<u8>, tree: &Justification) -> io::Result<()> {
    let root = [tree.root()];
    let mut stack = vec![root.iter().enumerate()];
    while let Some(siblings) = stack.last_mut() {
        let Some((position, &line)) = siblings.next() else {
            stack.pop();
            out.extend(if stack.is_empty() { "" } else { "]}" }.bytes());
            continue;
        };
        let [text, sentence] = tree.spellings(line);
        out.extend(if position == 0 { "{\"literal\":" } else { ",{\"literal\":" }.bytes());
        value(out, text)?;
        if !sentence.is_empty() {
            field(out, "sentence", &sentence)?;
        }
        out.extend(b",\"children\":[");
        stack.push(tree.children(line).iter().enumerate());
    }
    Ok(())
}
