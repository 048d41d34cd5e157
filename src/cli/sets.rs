//! `explain`, `repair`, `count`, `relevant` and `export`: the commands that look at each goal's cone.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::args::{Common, Format, SetFlags};
use super::batch::Slot;
use super::output::Output;
use super::run::{Context, Extent, Goal, Prepared};
use super::status::Status;
use super::wording::Wording;
use crate::budget::{Budget, Stop};
use crate::error::{Diagnostic, Error};
use crate::graph::Cone;
use crate::minimal_sets::{Algorithm, Count, Relevance, Search};
use crate::reasoner::Solved;
use crate::render::json::StatementJson;
use crate::render::markdown::{Impact, Markdown};
use crate::render::{
    Ending, Heading, Medium, Narrator, Palette, Report, SetKind, SetView, gcnf, json, sets, table,
    text,
};
use crate::sentences::Template;
use crate::text::counted;

pub(super) const DEFAULT_LIMIT: usize = 10;

#[derive(Clone, Copy)]
pub(super) enum Question {
    Explain { algorithm: Algorithm, proofs: bool },
    Repair,
    Count,
    Relevant { exact: bool },
}

impl Question {
    /// The columns of its own in a table.
    fn columns(self) -> Vec<&'static str> {
        let (before, after): (&[&str], &[&str]) = match self {
            Self::Count => return vec!["count"],
            Self::Explain { .. } => (&["explanation"], &[]),
            Self::Repair => (&["repair"], &[]),
            Self::Relevant { exact } => (&[], if exact { &["necessary"] } else { &[] }),
        };
        [before, &table::STATEMENT, after].concat()
    }
}

/// Sums over all goals, for `--stats`.
#[derive(Default)]
struct Totals {
    cone_nanos: AtomicU64,
    edges: AtomicU64,
    results: AtomicU64,
    goal_nanos: AtomicU64,
}

fn add(total: &AtomicU64, amount: impl TryInto<u64>) {
    total.fetch_add(amount.try_into().unwrap_or(0), Ordering::Relaxed);
}

struct Answerer<'a> {
    context: &'a Context,
    common: &'a Common,
    flags: SetFlags,
    prepared: &'a Prepared,
    narrator: Narrator<'a>,
    /// Where sets go, unless the format has a view of its own.
    medium: Option<Medium>,
    palette: Palette,
    totals: Totals,
    impact: Impact,
}

/// One goal on its way to an answer.
struct Case<'a> {
    heading: Heading<'a>,
    /// Without a cone: why the answer is not known to be complete, if it is not.
    cone: Result<Cone, Option<Stop>>,
    search: Search,
    budget: Budget,
}

pub(super) fn answer(
    context: &Context,
    common: &Common,
    flags: SetFlags,
    wording: &Wording,
    question: Question,
    out: &mut Output,
) -> Result<(), Error> {
    let (templates, format) = (wording.sentences.table(&context.console)?, common.run.format);
    let prepared = context.prepare_any(common, Extent::of(flags.no_prune || wording.neg))?;
    if let Some(Solved::NoModel(ground)) = &prepared.reasoner.solved {
        return super::conflicts::answer(
            context,
            common,
            (question, flags.over),
            (&prepared, ground),
            out,
        );
    }
    prepared.require_goals(common)?;
    if wording.neg && prepared.reasoner.solved.is_some() {
        let error = Diagnostic::new("explain has no --neg for an answer set program");
        return Err(error.with_hint("`kbwhy prove --neg` also explains the false atoms").into());
    }
    if !matches!(question, Question::Relevant { exact: false }) {
        context.require_horn(&prepared)?;
    }
    let goals = prepared.goals.concat();
    let answerer = Answerer::new(context, common, flags, &prepared, (wording, templates), out);
    let spaced = matches!(answerer.medium, Some(Medium::Text(_) | Medium::Markdown))
        && !matches!(question, Question::Count);
    if format == Format::Csv {
        table::header(out, &question.columns())?;
    }
    let started = Instant::now();
    let answer = |number: usize, slot: &mut Slot| {
        let (started, text) = (Instant::now(), prepared.texts(goals[number]));
        let mut case = answerer.case(goals[number], &text);
        if let Question::Count | Question::Relevant { .. } = question {
            prepared.replay(goals[number], &case.budget)?;
        }
        let stopped = match question {
            Question::Explain { algorithm, proofs } => {
                case.search = case.search.with_algorithm(algorithm);
                answerer.sets(&case, SetKind::Explanation, proofs, slot)?
            }
            Question::Repair => answerer.sets(&case, SetKind::Repair, false, slot)?,
            Question::Count => answerer.count(&case, &mut slot.buffer)?,
            Question::Relevant { exact } => answerer.relevant(&case, exact, &mut slot.buffer)?,
        };
        add(&answerer.totals.goal_nanos, started.elapsed().as_nanos());
        Ok(Status::of(case.heading.entailed, stopped))
    };
    common.run.framed(out, (goals.len(), answerer.narrator.human), |out| {
        context.answer_all(out, goals.len(), spaced, answer)
    })?;

    answerer.impact.write(out, prepared.reasoner.knowledge_base())?;
    let Totals { cone_nanos, edges, results, goal_nanos } = answerer.totals;
    let [cone_time, goal_time] =
        [cone_nanos, goal_nanos].map(|nanos| Duration::from_nanos(nanos.into_inner()));
    let [edges, results] = [edges, results].map(|total| total.into_inner() as usize);
    context.console.stat(
        "relevance",
        cone_time,
        &format!("{} in all cones; summed over goals", counted(edges, "edge")),
    );
    context.console.stat(
        "enumeration",
        goal_time - cone_time,
        &format!("{}; summed over goals", counted(results, "result")),
    );
    context.console.stat("dynamic", started.elapsed(), &counted(goals.len(), "goal"));
    drop(answerer.narrator);
    context.discard(prepared);
    Ok(())
}

pub(super) fn export(
    context: &Context,
    common: &Common,
    flags: SetFlags,
    out: &mut Output,
) -> Result<(), Error> {
    let prepared = context.prepare(common, flags.no_prune)?;
    context.require_horn(&prepared)?;
    let goals = prepared.goals.concat();
    let [goal] = goals[..] else {
        let message = format!("export takes one goal, but there are {}", goals.len());
        return Err(Diagnostic::new(message)
            .with_hint("name a goal without variables with -q")
            .into());
    };
    let text = prepared.texts(goal);
    let plain = (&Wording::default(), Vec::new());
    let answerer = Answerer::new(context, common, flags, &prepared, plain, out);
    let case = answerer.case(goal, &text);
    if let (Err(Some(stop)), true) = (&case.cone, case.heading.entailed) {
        return Err((*stop).into());
    }
    prepared.replay(goal, &case.budget)?;
    context.status.note(Status::of(case.heading.entailed, None));
    Ok(gcnf::write(out, &prepared.reasoner, case.heading, case.cone.as_ref().ok())?)
}

impl<'a> Answerer<'a> {
    fn new(
        context: &'a Context,
        common: &'a Common,
        flags: SetFlags,
        prepared: &'a Prepared,
        (wording, templates): (&Wording, Vec<Template>),
        out: &Output,
    ) -> Self {
        let format = common.run.format;
        Self {
            context,
            common,
            flags,
            prepared,
            narrator: wording.narrator(&prepared.reasoner, templates, format),
            medium: common
                .run
                .medium(out)
                .filter(|_| format != Format::Markdown || !wording.is_default()),
            palette: Palette::new(out.wants_colour()),
            totals: Totals::default(),
            impact: Impact::default(),
        }
    }

    fn case<'t>(&'t self, goal: Goal, text: &'t [String; 2]) -> Case<'t> {
        let (reasoner, run) = (&self.prepared.reasoner, &self.common.run);
        let (started, budget) = (Instant::now(), self.context.goal_budget(run));
        let heading = self.prepared.heading(goal, text);
        let cone = match goal {
            Goal::Entailed(atom) if self.flags.no_prune => {
                reasoner.unpruned_cone(atom, self.flags.over, &budget).map_err(Some)
            }
            Goal::Entailed(atom) => reasoner.cone(atom, self.flags.over, &budget).map_err(Some),
            Goal::Unentailed(_) => Err(heading.caveats.stopped(None)),
        };
        add(&self.totals.cone_nanos, started.elapsed().as_nanos());
        add(&self.totals.edges, cone.as_ref().map_or(0, |cone| cone.horn.clauses().len()));
        let search = run.search(self.flags, budget.clone(), Some(DEFAULT_LIMIT));
        Case { heading, cone, search, budget }
    }

    fn sets(
        &self,
        case: &Case,
        kind: SetKind,
        proofs: bool,
        slot: &mut Slot,
    ) -> Result<Option<Stop>, Error> {
        let (narrator, heading, budget) = (&self.narrator, case.heading, &case.budget);
        let reasoner = &self.prepared.reasoner;
        let mut view: Box<dyn SetView> = match (self.medium, self.common.run.format) {
            (Some(medium), _) => {
                let report = Report::new(medium, narrator.human, text::verdict(heading));
                Box::new(sets::Sets {
                    narrator,
                    report,
                    heading,
                    kind,
                    budget,
                    count: 0,
                    stopped: None,
                })
            }
            (_, Format::Markdown) => Box::new(Markdown::new(reasoner, heading, kind, &self.impact)),
            (_, Format::Csv) => Box::new(table::Sets::new(reasoner, heading, kind)),
            _ => Box::new(json::Sets::new(
                narrator,
                budget,
                heading,
                (kind, self.flags.over),
                proofs,
            )),
        };
        view.begin(&mut slot.buffer)?;
        let (mut count, mut stopped) = (0, case.cone.as_ref().err().copied().flatten());
        if let Ok(cone) = &case.cone {
            let sets = match kind {
                SetKind::Explanation => cone.explanations(&case.search),
                SetKind::Repair => cone.repairs(&case.search),
            };
            for set in sets.map_while(|set| set.map_err(|stop| stopped = Some(stop)).ok()) {
                match (count, kind) {
                    (0, SetKind::Explanation) => reasoner.replay_explanation(cone, &set)?,
                    (0, SetKind::Repair) => reasoner.replay_repair(cone, &set)?,
                    _ => {}
                }
                view.set(&mut slot.buffer, cone, &set)?;
                slot.send()?;
                count += 1;
            }
        }
        add(&self.totals.results, count);
        let stopped = stopped.max(view.stopped());
        view.end(
            &mut slot.buffer,
            Ending {
                count,
                stopped,
                at_limit: self.common.run.limit_or(Some(DEFAULT_LIMIT)) == Some(count),
            },
        )?;
        Ok(stopped)
    }

    fn count(&self, case: &Case, out: &mut Vec<u8>) -> io::Result<Option<Stop>> {
        let count = match &case.cone {
            Ok(cone) => cone.count(&case.search),
            Err(stopped) => {
                Count { explanations: u8::from(case.heading.entailed).into(), stopped: *stopped }
            }
        };
        if self.common.run.format == Format::Jsonl {
            json::begin(out, case.heading)?;
            write!(out, ",\"count\":{}", count.explanations)?;
            json::end(out, case.heading.caveats, count.stopped)?;
        } else if self.common.run.format == Format::Csv {
            let rows = vec![vec![count.explanations.to_string()]];
            table::rows(out, case.heading, (rows, 1), count.stopped)?;
        } else {
            text::count(out, case.heading, &count, &self.palette)?;
        }
        Ok(count.stopped)
    }

    fn relevant(&self, case: &Case, exact: bool, out: &mut Vec<u8>) -> io::Result<Option<Stop>> {
        let kb = self.prepared.reasoner.knowledge_base();
        let relevance = match &case.cone {
            Ok(cone) if exact => cone.relevance(&case.search),
            Ok(cone) => Relevance {
                necessary: Vec::new(),
                optional: cone.statements(),
                stopped: cone.truncated.then_some(Stop::Limit),
            },
            Err(stopped) => Relevance { stopped: *stopped, ..Relevance::default() },
        };
        add(&self.totals.results, relevance.necessary.len() + relevance.optional.len());
        let necessary = relevance.necessary.iter().map(|id| (*id, true));
        let mut marked: Vec<_> =
            necessary.chain(relevance.optional.iter().map(|id| (*id, false))).collect();
        marked.sort_unstable();
        if self.common.run.format == Format::Csv {
            let row = |(id, necessary): (_, bool)| {
                table::statement(kb, id)
                    .into_iter()
                    .chain(exact.then(|| necessary.to_string()))
                    .collect()
            };
            let width = Question::Relevant { exact }.columns().len();
            let rows = marked.into_iter().map(row).collect();
            table::rows(out, case.heading, (rows, width), relevance.stopped)?;
        } else if self.common.run.format == Format::Jsonl {
            let describe = |(id, necessary)| StatementJson {
                necessary: exact.then_some(necessary),
                ..StatementJson::new(kb, id, self.flags.over)
            };
            json::begin(out, case.heading)?;
            json::field(out, "statements", &marked.into_iter().map(describe).collect::<Vec<_>>())?;
            json::end(out, case.heading.caveats, relevance.stopped)?;
        } else {
            text::heading(out, case.heading, &self.palette)?;
            match (case.heading.entailed, exact) {
                (false, _) => {}
                (true, true) => text::exactly_relevant(
                    out,
                    kb,
                    &relevance,
                    case.heading.caveats,
                    &self.palette,
                )?,
                (true, false) => {
                    let ending = (case.heading.caveats, relevance.stopped);
                    text::relevant(out, kb, &relevance.optional, ending, &self.palette)?
                }
            }
        }
        Ok(relevance.stopped)
    }
}
