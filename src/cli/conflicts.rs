//! `explain`, `repair` and `count` with the goal `false`, for a program that has no model.

use std::io::Write;
use std::sync::atomic::Ordering;

use super::args::{Common, Format};
use super::output::Output;
use super::run::{Context, Prepared};
use super::sets::{DEFAULT_LIMIT, Question};
use super::status::Status;
use crate::asp::{Conflicts, Ground};
use crate::budget::Stop;
use crate::error::{Diagnostic, Error};
use crate::kb::{FALSE, Over};
use crate::minimal_sets::Algorithm;
use crate::render::json::{self, Mentioned};
use crate::render::programs::{clashing, conflict_finding};
use crate::render::{Caveats, Ending, Heading, Report, SetKind, text};
use crate::text::counted;

pub(super) fn answer(
    context: &Context,
    common: &Common,
    (question, over): (Question, Over),
    (prepared, ground): (&Prepared, &Ground),
    out: &mut Output,
) -> Result<(), Error> {
    let (run, kb) = (&common.run, prepared.reasoner.knowledge_base());
    let (kind, is_listed) = match (question, &prepared.queries[..]) {
        (Question::Explain { .. }, [goal]) if goal.text == FALSE => (SetKind::Explanation, true),
        (Question::Repair, [goal]) if goal.text == FALSE => (SetKind::Repair, true),
        (Question::Count, [goal]) if goal.text == FALSE => (SetKind::Explanation, false),
        _ => return Err(Error::NoModel),
    };
    run.require_format("a list of conflicts", &[Format::Text, Format::Jsonl, Format::Markdown])?;
    if over == Over::Facts
        || matches!(question, Question::Explain { algorithm: Algorithm::Resolution, .. })
    {
        let error = Diagnostic::new("conflicts are sets of constraints, and MARCO lists them");
        return Err(error
            .with_hint("leave out --over facts, --smallest-first and --algorithm")
            .into());
    }
    let mut conflicts =
        Conflicts::new(kb, ground, run.sat.unwrap_or_default(), &context.goal_budget(run))?;
    context.answering.store(true, Ordering::Relaxed);
    let verdict = format!("There is no {}.", ground.semantics.noun());
    let (mut report, mut buffer) =
        (run.medium(out).map(|it| Report::new(it, false, verdict)), Vec::new());
    report.iter().try_for_each(|report| report.begin(&mut buffer))?;
    let (mut mentioned, mut sets, mut clashes) = (Mentioned::default(), Vec::new(), Vec::new());
    let limit = run.limit_or(Some(DEFAULT_LIMIT)).filter(|_| is_listed);
    let mut ending = Ending { count: 0, stopped: None, at_limit: false };
    while ending.stopped.is_none() {
        let set =
            conflicts.next(kind == SetKind::Repair).map_err(|stop| ending.stopped = Some(stop));
        let Ok(Some(set)) = set else { break };
        if limit == Some(ending.count) {
            (ending.stopped, ending.at_limit) = (Some(Stop::Limit), true);
            break;
        }
        ending.count += 1;
        if !is_listed {
            continue;
        }
        let instances =
            if kind == SetKind::Repair { Ok(Vec::new()) } else { conflicts.instances(&set) };
        ending.stopped = instances.as_ref().err().copied();
        let instances = clashing(kb, ground, &instances.unwrap_or_default());
        if let Some(report) = &mut report {
            report
                .add(&mut buffer, conflict_finding(kb, (kind, ending.count), &set, &instances))?;
            out.write_all(&std::mem::take(&mut buffer))?;
        } else {
            let mut numbers: Vec<_> = set.iter().map(|&it| mentioned.number(it)).collect();
            numbers.sort_unstable();
            sets.push(numbers);
            clashes.push(instances);
        }
    }
    context.status.note(Status::of(true, ending.stopped));
    if let Some(report) = &mut report {
        let closing =
            format!("{}; {}.", counted(ending.count, kind.noun()), text::completeness(ending));
        report.end(&mut buffer, &closing, ending.stopped.is_none())?;
    } else {
        json::begin(&mut buffer, Heading { goal: FALSE, label: FALSE, ..Heading::MODEL })?;
        if is_listed {
            json::field(&mut buffer, &format!("{}s", kind.noun()), &sets)?;
            if kind == SetKind::Explanation {
                json::field(&mut buffer, "instances", &clashes)?;
            }
            mentioned.write(&mut buffer, kb, Over::Both)?;
        }
        json::field(&mut buffer, "count", &ending.count)?;
        json::end(&mut buffer, Caveats::NONE, ending.stopped)?;
    }
    Ok(out.write_all(&buffer)?)
}
