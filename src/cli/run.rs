//! What every command shares: loading, the static step, the goals, and the loop over them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use super::args::{Common, Format, Input, Run, SetFlags, Unsatisfiable};
use super::batch::{self, Slot};
use super::console::Console;
use super::input::{no_goal, queries, read};
use super::output::Output;
use super::pipe::Watched;
use super::status::{Status, Worst};
use super::sweep::Sweeps;
use crate::budget::{Budget, Meter};
use crate::error::{Diagnostic, Error};
use crate::graph::{AtomId, Graph};
use crate::kb::{FALSE, Gap, KnowledgeBase, Query};
use crate::load::summary_of_gaps;
use crate::minimal_sets::Search;
use crate::read::add_names;
use crate::reasoner::{Reasoner, Solved};
use crate::render::{Caveats, Heading};
use crate::slips;
use crate::sync::lock;
use crate::text::{counted, printable, with_commas};

/// The state of one run of the command.
pub(super) struct Context {
    pub console: Console,
    pub status: Worst,
    /// Set by Ctrl-C, and when results can no longer be written.
    pub halt: Arc<AtomicBool>,
    /// Whether there are results that Ctrl-C should wait for.
    pub answering: Arc<AtomicBool>,
    pub memory: Option<u64>,
    /// The static step of a shell, which each of its commands takes in place of its input.
    pub kept: OnceLock<Reasoner>,
    pub in_shell: Arc<AtomicBool>,
    /// The stream that results go to. The run ends if its reader leaves.
    pub watched: Arc<Mutex<Option<Watched>>>,
    /// Is set once the goals are known, and taken when they are answered.
    sweeps: Mutex<Option<Sweeps>>,
}

/// How much of the static step is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    ForGoals,
    Whole,
    /// Also gives the knowledge base the names that only the goals have, so that rules can be
    /// matched with those goals.
    WholeWithNames,
}

impl Extent {
    pub fn of(whole: bool) -> Self {
        if whole { Self::Whole } else { Self::ForGoals }
    }
}

/// An entailed atom, or the position of a query that has none.
#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    Entailed(AtomId),
    Unentailed(u32),
}

impl Goal {
    pub fn atom(&self) -> Option<AtomId> {
        if let Self::Entailed(atom) = self { Some(*atom) } else { None }
    }
}

/// The static step, and the goals to answer over it.
pub(super) struct Prepared {
    pub reasoner: Reasoner,
    pub queries: Vec<Query>,
    /// The goals of each query, then those of `--all`, `--deepest` and `--unsatisfiable`.
    pub goals: Vec<Vec<Goal>>,
}

impl Prepared {
    pub fn require_goals(&self, common: &Common) -> Result<(), Error> {
        match self.reasoner.solved {
            Some(Solved::NoModel(_)) => Err(Error::NoModel),
            Some(_) if !common.goals.is_given() && self.goals.iter().all(Vec::is_empty) => {
                Err(no_goal().into())
            }
            _ => Ok(()),
        }
    }

    /// The goal as it can be typed again, and as people read it.
    pub fn texts(&self, goal: Goal) -> [String; 2] {
        let (reasoner, kb) = (&self.reasoner, self.reasoner.knowledge_base());
        match goal {
            Goal::Entailed(atom) => [reasoner.atom_text(atom), reasoner.atom_label(atom)],
            Goal::Unentailed(query) => {
                let Query { text, pattern, .. } = &self.queries[query as usize];
                let label = pattern.as_ref().filter(|_| kb.has_ontology()).and_then(|atom| {
                    let args: Option<Vec<_>> =
                        atom.args.iter().map(|arg| arg.ground(&kb.values)).collect();
                    Some(reasoner.label(atom.predicate, &args?))
                });
                [text.clone(), label.unwrap_or_else(|| text.clone())]
            }
        }
    }

    pub fn heading<'a>(&'a self, goal: Goal, [text, label]: &'a [String; 2]) -> Heading<'a> {
        let graph = &self.reasoner.graph;
        let predicate = match goal {
            Goal::Entailed(atom) => Some(graph.atom(atom).0),
            Goal::Unentailed(query) => {
                self.queries[query as usize].pattern.as_ref().map(|atom| atom.predicate)
            }
        };
        let truncated = predicate.is_some_and(|predicate| graph.is_truncated(predicate));
        let caveats = Caveats::new(self.reasoner.knowledge_base(), truncated);
        Heading { goal: text, label, entailed: matches!(goal, Goal::Entailed(_)), caveats }
    }

    /// Replays a derivation of the goal, if it is entailed, for the answers that show none.
    pub fn replay(&self, goal: Goal, budget: &Budget) -> Result<(), Error> {
        // If the budget runs out here, it also ends the search that comes next, which says so.
        self.reasoner.replay_atoms(goal.atom(), budget).or_else(|error| error.into_stop().map(drop))
    }
}

impl Context {
    pub fn new(stats: bool, memory: Option<u64>) -> Self {
        let (status, halt, answering, kept, in_shell, watched, sweeps) = Default::default();
        let console = Console::new(stats);
        Self { console, status, halt, answering, memory, kept, in_shell, watched, sweeps }
    }

    pub fn watch(&self, stream: Option<Watched>) {
        *lock(&self.watched) = stream;
    }

    pub fn take_sweeps(&self) -> Option<Sweeps> {
        lock(&self.sweeps).take()
    }

    /// Lets go of a static step. A process that is about to end frees it faster by ending.
    pub fn discard(&self, prepared: Prepared) {
        if self.kept.get().is_none() {
            std::mem::forget(prepared);
        }
    }

    pub fn budget(&self) -> Budget {
        let budget = Budget::default().with_interrupt(self.halt.clone());
        self.memory.map_or(budget.clone(), |bytes| budget.with_memory_limit(bytes))
    }

    /// The budget of a goal that starts now.
    pub fn goal_budget(&self, run: &Run) -> Budget {
        run.timeout.map_or(self.budget(), |time| self.budget().with_timeout(time))
    }

    /// Reads input that is no answer set program. A snapshot comes with its graph.
    pub fn open(&self, input: &Input) -> Result<(KnowledgeBase, Option<Graph>), Error> {
        let opened = self.open_any(input, false)?;
        if opened.0.asp.is_some() {
            let error = Diagnostic::new("this command does not apply to an answer set program");
            return Err(error
                .with_hint("`kbwhy models` lists its models, and `kbwhy prove` explains one")
                .into());
        }
        Ok(opened)
    }

    /// With `expects_program`, a file of no known extension is an answer set program.
    pub fn open_any(
        &self,
        input: &Input,
        expects_program: bool,
    ) -> Result<(KnowledgeBase, Option<Graph>), Error> {
        if let Some(kept) = self.kept.get() {
            let mut kb = kept.knowledge_base().clone();
            kb.warnings.clear();
            return Ok((kb, Some(kept.graph.clone())));
        }
        self.console.step("reading", None);
        let started = Instant::now();
        let (mut kb, graph) = read(input, expects_program || input.program.is_given())?;
        input.program.require_program(&kb)?;
        self.console.stat("read", started.elapsed(), &counted(kb.statements().len(), "statement"));
        if input.left_out {
            for Gap { statement, construct, is_partly_used } in &kb.gaps {
                let (statement, fate) = (
                    kb.statement(*statement),
                    if *is_partly_used { "used in part" } else { "left out" },
                );
                self.console.say(&printable(&format!(
                    "{}:{}: {fate} ({construct}): {}",
                    statement.file(),
                    statement.line(),
                    statement.text()
                )));
            }
        }
        if input.strict && kb.may_lack_imports {
            let warning =
                Diagnostic::new("this snapshot is too old to say whether an import was missing");
            kb.warnings.push(warning.with_hint("build it again from its sources"));
        }
        if input.strict && !kb.missing_imports.is_empty() {
            self.console.warn(&kb.warnings);
            let missing = counted(kb.missing_imports.len(), "missing import");
            let error = Diagnostic::new(format!("--strict refuses an ontology with {missing}"));
            return Err(error.with_hint("the warnings above say how to supply each").into());
        }
        if let Some(summary) = summary_of_gaps(&kb) {
            let summary =
                if input.left_out { summary } else { summary.with_hint("--left-out lists them") };
            if input.strict {
                return Err(kb.point(kb.gaps[0].statement, summary).into());
            }
            kb.warnings.push(summary);
        }
        Ok((kb, graph))
    }

    /// Reads the input and the queries, and does the static step: all of it if `whole`, else what
    /// the queries need.
    pub fn reason(&self, common: &Common, whole: bool) -> Result<(Reasoner, Vec<Query>), Error> {
        self.reason_to(common, Extent::of(whole))
    }

    fn reason_to(
        &self,
        common @ Common { input, goals, .. }: &Common,
        extent: Extent,
    ) -> Result<(Reasoner, Vec<Query>), Error> {
        let whole = extent != Extent::ForGoals;
        let (mut kb, saved) = self.open_any(input, false)?;
        let (facts, rules) = (kb.facts.len(), kb.rules.len());
        let queries = queries(&mut kb, goals);
        if let (Ok(queries), None) = (&queries, self.kept.get()) {
            kb.warnings.extend(slips::unused_tables(&kb, queries, !goals.is_given() && whole));
        }
        self.console.warn(&std::mem::take(&mut kb.warnings));
        let mut queries = queries?;
        if kb.asp.is_some() {
            let solved = self.solve(&mut kb, common)?;
            return Ok((Reasoner::from_solved(kb, solved, &self.budget())?, queries));
        }
        if extent == Extent::WholeWithNames {
            queries.iter_mut().for_each(|query| add_names(&mut kb, query));
        }
        if !whole && !goals.is_given() && queries.is_empty() {
            return Err(no_goal().into());
        }

        self.console.step("reasoning", None);
        let started = Instant::now();
        let saved = saved.filter(|_| kb.facts.len() == facts);
        let reasoner = match saved.and_then(|graph| {
            graph.kept_after(&kb, &kb.rules[rules..], &mut Meter::new(&self.budget()))
        }) {
            Some(graph) => Reasoner::from_parts(kb, graph),
            None => Reasoner::for_goals(
                kb,
                (!whole && !goals.is_open_ended()).then_some(&queries),
                &self.budget(),
            )?,
        };
        self.console.warn(reasoner.knowledge_base().warnings());
        let (atoms, edges) = (reasoner.graph.atom_count(), reasoner.graph.edge_count());
        self.console.stat(
            "chase",
            started.elapsed(),
            &format!("{}, {}", counted(atoms, "atom"), counted(edges, "edge")),
        );
        if reasoner.inconsistency().is_some() && !queries.iter().any(|query| query.text == FALSE) {
            let warning = Diagnostic::new("the ontology is inconsistent, so it entails everything");
            self.console.warn(&[warning.with_hint("`kbwhy explain -q false` says why")]);
        }
        Ok((reasoner, queries))
    }

    /// Does the static step as `reason` does, and finds the goals.
    pub fn prepare(&self, common: &Common, whole: bool) -> Result<Prepared, Error> {
        self.prepare_to(common, Extent::of(whole))
    }

    pub fn prepare_to(&self, common: &Common, extent: Extent) -> Result<Prepared, Error> {
        let prepared = self.prepare_any(common, extent)?;
        prepared.require_goals(common).map(|()| prepared)
    }

    /// An answer set program may come back without a model, or without goals.
    pub fn prepare_any(&self, common: &Common, extent: Extent) -> Result<Prepared, Error> {
        let ((reasoner, queries), goals) = (self.reason_to(common, extent)?, &common.goals);
        let is_goalless = !goals.is_given() && queries.is_empty();
        match &reasoner.solved {
            Some(Solved::NoModel(_)) => {
                return Ok(Prepared { reasoner, queries, goals: Vec::new() });
            }
            Some(Solved::Model(model)) if is_goalless => {
                let traced =
                    model.traced().into_iter().filter_map(|it| model.atom_id(&reasoner.graph, it));
                let goals = vec![traced.map(Goal::Entailed).collect()];
                return Ok(Prepared { reasoner, queries, goals });
            }
            _ => {}
        }
        if is_goalless {
            return Err(no_goal().into());
        }
        let entailed =
            |atoms: Vec<AtomId>| atoms.into_iter().map(Goal::Entailed).collect::<Vec<_>>();
        let of_query = |(query, position)| match reasoner.instances_of(query) {
            atoms if atoms.is_empty() => vec![Goal::Unentailed(position)],
            atoms => entailed(atoms),
        };
        let mut found: Vec<_> = queries.iter().zip(0..).map(of_query).collect();
        if goals.all {
            found.push(entailed(reasoner.derived()));
        }
        if let Some(count) = goals.deepest {
            found.push(entailed(reasoner.deepest(count, &self.budget())?));
        }
        if let Some(which) = goals.unsatisfiable {
            found.push(entailed(match (reasoner.inconsistency(), which) {
                (Some(inconsistency), _) => vec![inconsistency],
                (None, Unsatisfiable::All) => reasoner.unsatisfiable(),
                (None, Unsatisfiable::Root) => reasoner.unsatisfiable_roots(),
            }));
        }
        if found.iter().all(Vec::is_empty) && !goals.is_open_ended() {
            self.console.say("There is no goal to answer.");
        }
        let totals = found[queries.len()..].iter().map(Vec::len);
        *lock(&self.sweeps) = Some(Sweeps::new(&reasoner, goals, totals));
        if let Some((first, step)) = goals.shard {
            let mut positions = (1..=step).cycle();
            found.iter_mut().for_each(|goals| goals.retain(|_| positions.next() == Some(first)));
        }
        Ok(Prepared { reasoner, queries, goals: found })
    }

    /// As `answer_all`, with what the format needs around and between the reports.
    pub fn report_all(
        &self,
        run: &Run,
        out: &mut Output,
        (count, human): (usize, bool),
        answer: impl Fn(usize, &mut Slot) -> Result<Status, Error> + Sync,
    ) -> Result<(), Error> {
        let spaced = matches!(run.format, Format::Text | Format::Markdown);
        run.framed(out, (count, human), |out| self.answer_all(out, count, spaced, answer))
    }

    /// Answers goals `0..count` in parallel, with a blank line between those of the text view.
    pub fn answer_all(
        &self,
        out: &mut Output,
        count: usize,
        spaced: bool,
        answer: impl Fn(usize, &mut Slot) -> Result<Status, Error> + Sync,
    ) -> Result<(), Error> {
        self.console.step("answering", Some(count));
        self.answering.store(true, Ordering::Relaxed);
        let started = batch::run(out, count, &self.halt, |goal, slot| {
            if spaced && goal > 0 {
                slot.buffer.push(b'\n');
            }
            self.status.note(answer(goal, slot)?);
            self.console.goal_done();
            Ok(())
        })?;
        if started < count {
            self.status.note(Status::Interrupted);
            let message = format!(
                "interrupted: {} of {} were not started",
                with_commas(count - started),
                counted(count, "goal")
            );
            self.console.warn(&[Diagnostic::new(message)]);
        }
        Ok(())
    }
}

impl Run {
    pub fn limit_or(&self, default: Option<usize>) -> Option<usize> {
        self.limit.map_or(default, |limit| limit.0)
    }

    pub fn search(&self, flags: SetFlags, budget: Budget, default_limit: Option<usize>) -> Search {
        let mut search =
            Search::default().with_budget(budget).with_solver(self.sat.unwrap_or_default());
        if let Some(limit) = self.limit_or(default_limit) {
            search = search.with_limit(limit);
        }
        if flags.no_prune { search.without_reductions() } else { search }
    }
    /// Fails before any work is done if the format is not one of those that a command has.
    pub fn require_format(&self, command: &str, formats: &[Format]) -> Result<(), Diagnostic> {
        if formats.contains(&self.format) {
            return Ok(());
        }
        let name = |format: &Format| format!("{format:?}").to_lowercase();
        let names: Vec<_> = formats.iter().map(name).collect();
        Err(Diagnostic::new(format!("{command} has no {} format", name(&self.format)))
            .with_hint(format!("its formats are: {}", names.join(", "))))
    }
}
