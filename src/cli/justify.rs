//! `why-not` and `prove --neg` on a model: xASP's explanation graphs.

use std::io;

use super::args::Common;
use super::batch::Slot;
use super::output::Output;
use super::run::{Context, Goal, Prepared};
use super::sets::DEFAULT_LIMIT;
use super::status::Status;
use crate::asp::{Model, Reasons};
use crate::budget::{Meter, Stop};
use crate::error::Error;
use crate::render::programs::{graph_finding, graph_json};
use crate::render::{Ending, Narrator, Report, json, text};
use crate::text::counted;

/// `expects_true` says which truth value answers the question as it was asked.
pub(super) fn answer(
    context: &Context,
    common: &Common,
    (prepared, model): (&Prepared, &Model),
    narrator: &Narrator,
    expects_true: bool,
    out: &mut Output,
) -> Result<(), Error> {
    let (run, goals, medium) = (&common.run, prepared.goals.concat(), common.run.medium(out));
    let (kb, limit) = (narrator.voice.kb, run.limit_or(Some(DEFAULT_LIMIT)));
    let answer = |number: usize, slot: &mut Slot| {
        let (texts, mut meter) =
            (prepared.texts(goals[number]), Meter::new(&context.goal_budget(run)));
        let heading = prepared.heading(goals[number], &texts);
        let mut report = medium.map(|it| Report::new(it, narrator.human, text::verdict(heading)));
        match &report {
            Some(report) => report.begin(&mut slot.buffer)?,
            None => json::begin(&mut slot.buffer, heading)
                .map(|()| slot.buffer.extend(b",\"graphs\":["))?,
        }
        let reasons = match goals[number] {
            Goal::Unentailed(query) => {
                Reasons::against(kb, model, &prepared.queries[query as usize], &mut meter)
            }
            goal => Reasons::of_atom(
                kb,
                model,
                prepared.ground_atom(goal).unwrap_or_default(),
                &mut meter,
            ),
        };
        let (mut ending, mut written) =
            (Ending { count: 0, stopped: None, at_limit: false }, io::Result::Ok(()));
        let is_cut = reasons.as_ref().is_ok_and(|reasons| !reasons.cuts.is_empty());
        let searched = reasons.and_then(|reasons| {
            reasons.graphs(run.sat.unwrap_or_default(), &mut meter, &mut |graph| {
                ending.at_limit = limit == Some(ending.count);
                if !ending.at_limit {
                    ending.count += 1;
                    written = match &mut report {
                        Some(report) => report
                            .add(&mut slot.buffer, graph_finding(narrator, ending.count, &graph)),
                        None => {
                            slot.buffer.extend((ending.count > 1).then_some(b','));
                            graph_json(&mut slot.buffer, &graph)
                        }
                    }
                    .and_then(|()| slot.send());
                }
                !ending.at_limit && written.is_ok()
            })
        });
        written?;
        ending.stopped = searched.err().or((ending.at_limit || is_cut).then_some(Stop::Limit));
        let out = &mut slot.buffer;
        if let Some(report) = &mut report {
            let completeness = match searched {
                Ok(()) if is_cut && !ending.at_limit => {
                    "the list may be incomplete: a chain of false atoms with no end in sight was cut"
                }
                _ => completeness(ending, searched),
            };
            let closing = format!("{}; {completeness}.", counted(ending.count, "graph"));
            report.end(out, &closing, ending.stopped.is_none())?;
        } else {
            out.push(b']');
            json::field(out, "count", &ending.count)?;
            json::end(out, heading.caveats, ending.stopped)?;
        }
        Ok(Status::of(heading.entailed == expects_true, ending.stopped))
    };
    context.report_all(run, out, (goals.len(), narrator.human), answer)
}

/// A search that ends at a limit of its own has met too many repeats.
pub(super) fn completeness(ending: Ending, searched: Result<(), Stop>) -> &'static str {
    match searched {
        Err(Stop::Limit) => "the list may be incomplete: the search met only repeats of these",
        _ => text::completeness(ending),
    }
}
