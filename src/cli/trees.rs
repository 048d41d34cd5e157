//! `prove` on an annotated program: xclingo's trees.

use std::io::Write;
use std::sync::atomic::Ordering;

use super::args::{Common, Format};
use super::justify::completeness;
use super::output::Output;
use super::run::{Context, Goal, Prepared};
use super::sets::DEFAULT_LIMIT;
use super::status::Status;
use crate::asp::{AutoTracing, Model};
use crate::budget::{Meter, Stop};
use crate::error::{Diagnostic, Error};
use crate::kb::program::{Head, Note};
use crate::render::programs::Trees;
use crate::render::{Caveats, Ending, Heading, Report, json, text};
use crate::text::{counted, printable};

/// All the goals are explained together, so that an atom has one support in all their trees.
pub(super) fn answer(
    context: &Context,
    common: &Common,
    (prepared, model): (&Prepared, &Model),
    (auto, every): (AutoTracing, bool),
    out: &mut Output,
) -> Result<(), Error> {
    let (run, kb, mut goals) = (&common.run, prepared.reasoner.knowledge_base(), Vec::new());
    for &goal in prepared.goals.iter().flatten() {
        goals.extend(prepared.ground_atom(goal));
        if let Goal::Unentailed(_) = goal {
            context
                .console
                .say(&printable(&text::verdict(prepared.heading(goal, &prepared.texts(goal)))));
            context.status.note(Status::Negative);
        }
    }
    let mut rules = model.ground.program.rules.iter();
    if !common.goals.is_given()
        && !rules.any(|rule| matches!(rule.head, Head::Note(Note::ShowTrace)))
    {
        goals.extend(model.truth.atoms());
    }
    if goals.is_empty() && !common.goals.is_given() {
        let warning = Diagnostic::new("no atom that is to be traced is true in this model");
        let hint = "check the names in %!show_trace, or pick another model with --model";
        context.console.warn(&[warning.with_hint(hint)]);
    }
    goals.sort_by_cached_key(|&goal| model.ground.atoms.text(kb, goal));
    goals.dedup();
    context.answering.store(true, Ordering::Relaxed);
    let (budget, medium) =
        (context.goal_budget(run), run.medium(out).filter(|_| run.format != Format::Text));
    let limit = if every { run.limit_or(Some(DEFAULT_LIMIT)) } else { None };
    run.framed(out, (1, false), |out| {
        let (mut buffer, mut meter) = (Vec::new(), Meter::new(&budget));
        let mut report = medium.map(|it| Report::new(it, false, text::verdict(Heading::MODEL)));
        report.iter().try_for_each(|report| report.begin(&mut buffer))?;
        if run.format == Format::Jsonl {
            json::begin(&mut buffer, Heading::MODEL)?;
            buffer.extend(b",\"trees\":[");
        }
        let (mut ending, mut searched) =
            (Ending { count: 0, stopped: None, at_limit: false }, Ok(()));
        for forest in
            model.forests(kb, &goals, auto, &budget).take(if every { usize::MAX } else { 1 })
        {
            (ending.at_limit, searched) = (
                forest.is_ok() && limit == Some(ending.count),
                forest.as_ref().map(drop).map_err(|it| *it),
            );
            let Some(forest) = forest.ok().filter(|_| !ending.at_limit) else { break };
            let trees = Trees::new(kb, &model.ground, forest);
            ending.count += 1;
            if let Some(report) = &mut report {
                report.add(&mut buffer, trees.finding(ending.count))?;
            } else if run.format == Format::Jsonl {
                buffer.extend((ending.count > 1).then_some(b','));
                json::value(&mut buffer, &trees.json())?;
            } else {
                writeln!(out, "##Explanation: {}.{}", common.input.program.number(), ending.count)?;
                searched = trees.write(out, &mut meter)?.map_or(Ok(()), Err);
            }
            out.write_all(&std::mem::take(&mut buffer))?;
            if searched.is_err() {
                break;
            }
        }
        ending.stopped = searched.err().or(ending.at_limit.then_some(Stop::Limit));
        context.status.note(Status::of(true, ending.stopped));
        let closing = match ending.stopped {
            None if !every => "One explanation; --every gives the others.".to_owned(),
            _ => format!(
                "{}; {}.",
                counted(ending.count, "explanation"),
                completeness(ending, searched)
            ),
        };
        if let Some(report) = &mut report {
            report.end(&mut buffer, &closing, ending.stopped.is_none())?;
        } else if run.format == Format::Jsonl {
            buffer.push(b']');
            json::field(&mut buffer, "count", &ending.count)?;
            json::end(&mut buffer, Caveats::NONE, ending.stopped)?;
        } else {
            writeln!(buffer, "{closing}")?;
        }
        Ok(out.write_all(&buffer)?)
    })
}
