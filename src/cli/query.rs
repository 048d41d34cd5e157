//! `query`: the entailed facts that match the goals.

use std::io::Write;

use super::args::{Common, Format};
use super::output::Output;
use super::run::{Context, Goal};
use super::status::Status;
use super::wording::Sentences;
use crate::budget::Stop;
use crate::error::Error;
use crate::render::{Caveats, Ending, json, table, text};
use crate::sentences::Verbalizer;
use crate::text::{counted, printable};

pub(super) fn query(
    context: &Context,
    common: &Common,
    sentences: &Sentences,
    out: &mut Output,
) -> Result<(), Error> {
    let templates = sentences.table(&context.console)?;
    let prepared = context.prepare(common, false)?;
    let voice = sentences
        .are_wanted()
        .then(|| Verbalizer::new(prepared.reasoner.knowledge_base(), templates));
    let limit = common.run.limit_or(None).unwrap_or(usize::MAX);
    let listed = prepared.goals.iter().flat_map(|goals| goals.iter().take(limit));
    prepared.reasoner.replay_atoms(listed.filter_map(Goal::atom), &context.budget())?;
    if common.run.format == Format::Csv {
        table::header(out, if voice.is_some() { &["sentence"] } else { &[] })?;
    }
    let mut line = Vec::new();
    for (position, goals) in prepared.goals.iter().enumerate() {
        let at_limit = goals.len() > limit;
        let (kb, mut truncated) = (prepared.reasoner.knowledge_base(), false);
        let stopped = at_limit.then_some(Stop::Limit);
        for &goal in goals.iter().take(limit) {
            let texts = prepared.texts(goal);
            let heading = prepared.heading(goal, &texts);
            truncated |= heading.caveats.truncated;
            context.status.note(Status::of(heading.entailed, None));
            let sentence = match (goal, &voice) {
                (Goal::Entailed(atom), Some(voice)) => {
                    let (predicate, args) = prepared.reasoner.graph.atom(atom);
                    Some(voice.atom(predicate, args))
                }
                _ => None,
            };
            line.clear();
            if common.run.format == Format::Jsonl {
                json::begin(&mut line, heading)?;
                sentence.iter().try_for_each(|it| json::field(&mut line, "sentence", it))?;
                json::end(&mut line, heading.caveats, stopped)?;
            } else if common.run.format == Format::Csv {
                let rows = sentence.into_iter().map(|sentence| vec![sentence]).collect();
                let width = usize::from(voice.is_some());
                table::rows(&mut line, heading, (rows, width), stopped)?;
            } else if heading.entailed {
                writeln!(line, "{}", printable(sentence.as_deref().unwrap_or(heading.goal)))?;
            } else {
                out.flush()?;
                text::heading(&mut line, heading, &Default::default())?;
                context.console.say(String::from_utf8_lossy(&line).trim_end());
                continue;
            }
            out.write_all(&line)?;
        }
        let (caveats, total) = (Caveats::new(kb, truncated), counted(goals.len(), "fact"));
        let ending = Ending { count: limit, stopped, at_limit };
        // A sweep has a closing line of its own, and so has a goal that is not entailed.
        let is_open =
            position < prepared.queries.len() && goals.iter().any(|it| it.atom().is_some());
        if common.run.format == Format::Text && at_limit {
            writeln!(out, "% {}", caveats.closing(&format!("{limit} of {total}"), ending))?;
        } else if common.run.format == Format::Text && is_open && !caveats.is_empty() {
            // Standard output stays a plain list of facts.
            out.flush()?;
            context.console.say(&caveats.closing(&total, ending));
        }
    }
    Ok(())
}
