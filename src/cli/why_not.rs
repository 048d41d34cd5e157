//! `why-not`: what stands in the way of each goal.

use std::io;
use std::time::Instant;

use super::args::{Common, Limit};
use super::batch::Slot;
use super::output::Output;
use super::run::{Context, Extent, Goal};
use super::sets::DEFAULT_LIMIT;
use super::status::Status;
use super::wording::Wording;
use crate::budget::Stop;
use crate::error::Error;
use crate::render::{Caveats, Finding, Narrator, Report, json_proofs, text};
use crate::text::counted;
use crate::why_not::{Breadth, Explorer, WhyNot};

pub(super) fn why_not(
    context: &Context,
    common: &Common,
    wording: &Wording,
    out: &mut Output,
) -> Result<(), Error> {
    let (table, run) = (wording.sentences.table(&context.console)?, &common.run);
    let prepared = context.prepare_to(common, Extent::WholeWithNames)?;
    let mut narrator = wording.narrator(&prepared.reasoner, table, run.format);
    narrator.voice.shows_negations = true;
    if let Some(model) = prepared.reasoner.model() {
        return super::justify::answer(context, common, (&prepared, model), &narrator, false, out);
    }
    let (goals, medium, started) = (prepared.goals.concat(), run.medium(out), Instant::now());
    let breadth = match run.limit {
        None => Breadth::Usual,
        Some(Limit(None)) => Breadth::All,
        Some(Limit(Some(count))) => Breadth::Instances(count),
    };
    let answer = |number: usize, slot: &mut Slot| {
        let (texts, budget) = (prepared.texts(goals[number]), context.goal_budget(run));
        let (heading, out) = (prepared.heading(goals[number], &texts), &mut slot.buffer);
        let (mut found, mut stopped) = (None, None);
        prepared.replay(goals[number], &budget)?;
        if let Goal::Unentailed(query) = goals[number] {
            let mut explorer = Explorer::new(&prepared.reasoner, &narrator.voice, breadth, &budget);
            explorer.ask_goal(&prepared.queries[query as usize], heading.label);
            let (why_not, stop) = explorer.finish()?;
            (found, stopped) = (Some(why_not), stop);
        }
        if let Some(medium) = medium {
            let report = Report::new(medium, narrator.human, text::verdict(heading));
            write(out, report, &narrator, found.as_ref(), breadth, (heading.caveats, stopped))?;
        } else {
            let limit = run.limit_or(Some(DEFAULT_LIMIT)).unwrap_or(usize::MAX);
            stopped = json_proofs::why_not(out, heading, found.as_ref(), stopped, limit, &budget)?;
        }
        Ok(Status::of(!heading.entailed, stopped))
    };
    context.report_all(run, out, (goals.len(), narrator.human), answer)?;
    context.console.stat("dynamic", started.elapsed(), &counted(goals.len(), "goal"));
    Ok(())
}

fn write(
    out: &mut Vec<u8>,
    mut report: Report,
    narrator: &Narrator,
    why_not: Option<&WhyNot>,
    breadth: Breadth,
    (caveats, stopped): (Caveats, Option<Stop>),
) -> io::Result<()> {
    report.begin(out)?;
    let Some(why_not) = why_not else { return report.end(out, "`kbwhy prove` shows how.", true) };
    let mut lines = Vec::new();
    let (roots, is_cut) = why_not.add_lines(narrator.voice.kb, breadth, &mut lines);
    let summary = why_not.summary().get(narrator.human).to_owned();
    let outline = roots.first().map(|&root| narrator.outline(lines, root));
    report
        .add(out, Finding { title: "Nearest miss".into(), summary, cited: Vec::new(), outline })?;
    let closing = match stopped {
        Some(stop) => format!("There may be a nearer miss: {stop}."),
        None if !is_cut => String::new(),
        None if breadth == Breadth::All => "The search was cut, as it might never end.".to_owned(),
        None if why_not.is_complete() => {
            "Some instances are not shown; --limit all shows them.".to_owned()
        }
        None => "The search was cut, so there may be a nearer miss; --limit all goes further."
            .to_owned(),
    };
    let closing = closing + &caveats.afterword();
    report.end(out, closing.trim_start(), closing.is_empty())
}
