//! `models`, and the choice of the model that the other commands explain.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::args::{Common, Format};
use super::opened::FILES;
use super::output::Output;
use super::run::{Context, Goal, Prepared};
use super::sets::DEFAULT_LIMIT;
use super::status::Status;
use crate::asp::{Costs, Ground, Interpretation, Model, Models, Semantics, given_model};
use crate::budget::{Budget, Meter, Stop};
use crate::error::{Diagnostic, Error};
use crate::kb::{FALSE, KnowledgeBase};
use crate::read::Source;
use crate::reasoner::replay_model;
use crate::reasoner::{Reasoner, Solved};
use crate::render::{Ending, json, text};
use crate::text::{counted, printable};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Answer set programs")]
#[group(id = "program")]
pub(super) struct Flags {
    /// Which models count [default: stable]
    #[arg(long, value_enum)]
    semantics: Option<Semantics>,
    /// Take the Nth model that `models` lists, or the Nth in --model-file [default: 1]
    #[arg(long, value_name = "N")]
    model: Option<NonZeroUsize>,
    /// Take the model from clingo's text or JSON output
    #[arg(long, value_name = "FILE")]
    model_file: Option<PathBuf>,
    /// Define a constant, in place of its #const
    #[arg(short, long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
}

pub(super) fn no_program(what: &str) -> Diagnostic {
    Diagnostic::new(format!("{what} can only be used with an answer set program"))
        .with_hint("name the file .lp, or add --syntax clingo")
}

impl Flags {
    /// The number of the model to explain.
    pub fn number(&self) -> usize {
        self.model.map_or(1, NonZeroUsize::get)
    }

    fn picks_one(&self) -> bool {
        self.model.is_some() || self.model_file.is_some()
    }

    pub fn is_given(&self) -> bool {
        self.picks_one() || self.semantics.is_some() || !self.constants.is_empty()
    }

    pub fn require_program(&self, kb: &KnowledgeBase) -> Result<(), Diagnostic> {
        match self.is_given() && kb.asp.is_none() {
            true => Err(no_program("--semantics, --model, --model-file and --const")),
            false => Ok(()),
        }
    }
}

impl Prepared {
    /// The number of a true goal in the ground program.
    pub fn ground_atom(&self, goal: Goal) -> Option<u32> {
        self.reasoner.model()?.atom(&self.reasoner.graph, goal.atom()?)
    }
}

impl Context {
    /// The shell keeps the constants that it started with, and by default its semantics.
    fn semantics(&self, flags: &Flags) -> Result<Semantics, Diagnostic> {
        let kept = match self.kept.get().and_then(|kept| kept.solved.as_ref()) {
            None => Semantics::default(),
            Some(_) if !flags.constants.is_empty() => {
                let error = Diagnostic::new("the shell keeps the constants that it started with");
                return Err(error.with_hint("give --const to `kbwhy shell` itself"));
            }
            Some(Solved::Model(model)) => model.ground.semantics,
            Some(Solved::NoModel(ground)) => ground.semantics,
        };
        Ok(flags.semantics.unwrap_or(kept))
    }

    fn ground(
        &self,
        kb: &mut KnowledgeBase,
        flags: &Flags,
        budget: &Budget,
    ) -> Result<Ground, Error> {
        self.console.warn(&std::mem::take(&mut kb.warnings));
        self.console.step("grounding", None);
        let started = Instant::now();
        let ground = Ground::new(kb, self.semantics(flags)?, budget)?;
        self.console.warn(&std::mem::take(&mut kb.warnings));
        let sizes =
            [counted(ground.atoms.len(), "atom"), counted(ground.instances.len(), "instance")];
        self.console.stat("ground", started.elapsed(), &sizes.join(", "));
        self.console.step("solving", None);
        Ok(ground)
    }

    /// The model that the flags name, unless the program has none.
    fn pick(
        &self,
        kb: &KnowledgeBase,
        ground: &Ground,
        common: &Common,
        budget: &Budget,
    ) -> Result<Option<Interpretation>, Error> {
        let (flags, solver) = (&common.input.program, common.run.sat.unwrap_or_default());
        let number = flags.model.map(NonZeroUsize::get);
        if let Some(path) = &flags.model_file {
            let mut warnings = Vec::new();
            let source = Source::open(path, &FILES, &mut warnings)?;
            self.console.warn(&warnings);
            let (model, has_others) = given_model(kb, ground, (&source, number), (solver, budget))?;
            if has_others {
                let warning = Diagnostic::new(format!(
                    "several models show the atoms in {}, and one of them is taken",
                    source.name
                ));
                self.console.warn(&[warning.with_hint("leave out #show when you solve")]);
            }
            return Ok(Some(model));
        }
        let (mut models, mut found) = (Models::new(kb, ground, solver, budget)?, None);
        for count in 0..number.unwrap_or(1) {
            found = models.next()?;
            if found.is_none() && count > 0 {
                let error = Diagnostic::new(format!(
                    "the program has only {}",
                    counted(count, ground.semantics.noun())
                ));
                return Err(error.with_hint("`kbwhy models` lists them with their numbers").into());
            } else if found.is_none() {
                break;
            }
        }
        Ok(found)
    }

    /// Grounds a program and finds the model to explain, within the time of one goal.
    pub fn solve(&self, kb: &mut KnowledgeBase, common: &Common) -> Result<Solved, Error> {
        if let Some(solved) = self.kept.get().and_then(|kept| kept.solved.clone()) {
            let error = Diagnostic::new("the shell keeps the model that it started with");
            let error = error.with_hint("give this flag to `kbwhy shell` itself");
            return if common.input.program.is_given() { Err(error.into()) } else { Ok(solved) };
        }
        let budget = self.goal_budget(&common.run);
        let (ground, started) = (self.ground(kb, &common.input.program, &budget)?, Instant::now());
        let truth = self.pick(kb, &ground, common, &budget)?;
        self.console.stat("solve", started.elapsed(), &counted(truth.iter().len(), "model"));
        let Some(truth) = truth else { return Ok(Solved::NoModel(ground.into())) };
        replay_model(kb, &ground, &truth)?;
        let model = Model::new(ground, truth);
        if model.ground.semantics == Semantics::Supported {
            let atoms: Vec<_> = model.truth.atoms().collect();
            if model.support_graphs(&atoms, &budget).next().transpose()?.is_none() {
                let error = Diagnostic::new(
                    "this model has no explanation: each of its support graphs has a cycle",
                );
                return Err(error
                    .with_hint("`--semantics justified` gives the models that have one")
                    .into());
            }
        }
        Ok(Solved::Model(model.into()))
    }

    /// Fails if the Horn formula of some goal may say more than its support graphs do.
    pub fn require_horn(&self, prepared: &Prepared) -> Result<(), Error> {
        let Some(model) = prepared.reasoner.model() else { return Ok(()) };
        let (kb, mut meter) = (prepared.reasoner.knowledge_base(), Meter::new(&self.budget()));
        for atom in prepared.goals.iter().flatten().filter_map(|goal| prepared.ground_atom(*goal)) {
            if let Some(support) = model.contested(atom, &mut meter)? {
                let goal = model.ground.atoms.text(kb, atom);
                let error = Diagnostic::new(format!(
                    "`{goal}` may need two atoms of this disjunction, which can support only one, so sets of statements do not explain it"
                ));
                let error = error.with_hint("`kbwhy prove --every` lists its support graphs");
                return Err(kb.point(model.parts(support).0.statement, error).into());
            }
        }
        Ok(())
    }
}

/// The models of one run on their way to the output.
struct Listing<'a> {
    out: &'a mut Output,
    format: Format,
    objects: json::Objects,
}

impl Listing<'_> {
    /// Writes as clingo does, so that `--model-file` reads it back.
    fn add(
        &mut self,
        number: usize,
        atoms: &[String],
        costs: &[i64],
        is_optimal: bool,
    ) -> io::Result<()> {
        if self.format == Format::Jsonl {
            let object = self.objects.next(self.out)?;
            object.extend(b"{\"atoms\":");
            json::value(object, atoms)?;
            if !costs.is_empty() {
                json::field(object, "costs", &costs)?;
                json::field(object, "optimal", &is_optimal)?;
            }
            return Ok(());
        }
        writeln!(self.out, "Answer: {number}\n{}", printable(&atoms.join(" ")))?;
        if !costs.is_empty() {
            let costs: Vec<_> = costs.iter().map(i64::to_string).collect();
            let doubt = if is_optimal { "" } else { " (not known to be optimal)" };
            writeln!(self.out, "Cost: {}{doubt}", costs.join(" "))?;
        }
        Ok(())
    }

    fn close(self, context: &Context, semantics: Semantics, ending: Ending) -> io::Result<()> {
        let Self { out, format, objects } = self;
        context.status.note(Status::of(ending.count > 0, ending.stopped));
        objects.end(out, ending.stopped.is_none(), ending.stopped)?;
        let closing = match (ending.count, ending.stopped) {
            (0, None) => {
                format!("There is no {}; `kbwhy explain -q false` says why.", semantics.noun())
            }
            (count, _) => {
                format!("{}; {}.", counted(count, semantics.noun()), text::completeness(ending))
            }
        };
        match format {
            Format::Jsonl if ending.stopped.is_some() => {
                out.flush().map(|()| context.console.say(&closing))
            }
            Format::Jsonl => Ok(()),
            _ => writeln!(out, "{}{closing}", if ending.count > 0 { "\n" } else { "" }),
        }
    }
}

pub(super) fn models(context: &Context, common: &Common, out: &mut Output) -> Result<(), Error> {
    let (flags, run) = (&common.input.program, &common.run);
    if common.goals.is_given() {
        let error = Diagnostic::new("models takes no goals");
        return Err(error.with_hint("`kbwhy query` matches a goal with one model").into());
    }
    let (mut kb, _) = context.open_any(&common.input, true)?;
    let budget = context.goal_budget(run);
    let mut listing = Listing { out, format: run.format, objects: json::Objects::default() };
    if kb.asp.is_none() {
        return datalog_model(context, kb, &budget, listing);
    }
    let ground = context.ground(&mut kb, flags, &budget)?;
    if flags.picks_one() {
        let model = context.pick(&kb, &ground, common, &budget)?.ok_or(Error::NoModel)?;
        let (number, costs) = (flags.number(), Costs::new(&kb, &ground).of(&model));
        let atoms = ground.shown(&kb, &model);
        replay_model(&kb, &ground, &model)?;
        listing.add(number, &atoms, &costs, flags.model_file.is_none())?;
        // One model was asked for, and that request is met in full.
        return Ok(listing.objects.end(listing.out, true, None)?);
    }
    let mut models = Models::new(&kb, &ground, run.sat.unwrap_or_default(), &budget)?;
    context.answering.store(true, Ordering::Relaxed);
    let (limit, started) = (run.limit_or(Some(DEFAULT_LIMIT)), Instant::now());
    let mut ending = Ending { count: 0, stopped: None, at_limit: false };
    while ending.stopped.is_none() {
        let model = match models.next() {
            Ok(None) => break,
            Ok(Some(_)) if limit == Some(ending.count) => {
                (ending.stopped, ending.at_limit) = (Some(Stop::Limit), true);
                None
            }
            Ok(model) => model,
            Err(stop) => {
                ending.stopped = Some(stop);
                models.best.take()
            }
        };
        if let Some(model) = model {
            if ending.count == 0 {
                replay_model(&kb, &ground, &model)?;
            }
            ending.count += 1;
            let (atoms, costs) = (ground.shown(&kb, &model), models.costs.of(&model));
            listing.add(ending.count, &atoms, &costs, ending.stopped.is_none())?;
        }
    }
    context.console.stat("solve", started.elapsed(), &counted(ending.count, "model"));
    Ok(listing.close(context, ground.semantics, ending)?)
}

/// Stratified rules have one model, unless it violates a constraint.
fn datalog_model(
    context: &Context,
    kb: KnowledgeBase,
    budget: &Budget,
    mut listing: Listing,
) -> Result<(), Error> {
    if kb.has_ontology() {
        return Err(no_program("models").into());
    }
    let reasoner = Reasoner::new(kb, budget)?;
    let (kb, graph) = (reasoner.knowledge_base(), &reasoner.graph);
    context.console.warn(kb.warnings());
    if graph.is_any_truncated() {
        return Err(Diagnostic::new("the model is infinite, or deeper than --max-depth").into());
    }
    reasoner.replay_atoms(graph.atoms(), budget)?;
    let atoms = graph.atoms().filter(|&atom| !kb.predicates.is_auxiliary(graph.atom(atom).0));
    let mut atoms: Vec<_> = atoms.map(|atom| reasoner.atom_text(atom)).collect();
    atoms.sort_unstable();
    let is_consistent = !atoms.iter().any(|atom| atom == FALSE);
    if is_consistent {
        listing.add(1, &atoms, &[], true)?;
    }
    let ending = Ending { count: is_consistent.into(), stopped: None, at_limit: false };
    Ok(listing.close(context, Semantics::Stable, ending)?)
}
