//! `prove`: shortest, different or all proofs of each goal.

use std::io;
use std::num::NonZeroUsize;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::args::Common;
use super::batch::Slot;
use super::output::Output;
use super::run::{Context, Extent, Goal};
use super::sets::DEFAULT_LIMIT;
use super::status::Status;
use super::wording::Wording;
use crate::asp::{AutoTracing, Model};
use crate::budget::{Budget, Meter, Stop};
use crate::error::{Diagnostic, Error};
use crate::graph::Cone;
use crate::kb::Over;
use crate::proofs::{Derivation, SupportGraph};
use crate::render::json_proofs::Proofs;
use crate::render::{Ending, Finding, Heading, Medium, Narrator, Report, text};
use crate::text::{counted, with_commas};

/// Proofs in OWL's calculus can read the same. This many repeats in a row end the search.
const PATIENCE: usize = 2000;
/// Each different proof is compared with all before it, so repeats cost far more there.
const PATIENCE_WITH_DIFFERENT: usize = 20;

#[derive(Clone, Copy, Debug, clap::Args)]
pub(super) struct Flags {
    /// K proofs, each as far as possible from those before
    #[arg(long, value_name = "K", conflicts_with = "every")]
    different: Option<NonZeroUsize>,
    /// Every support graph of the goal, up to --limit
    #[arg(long)]
    every: bool,
    /// Give xclingo's trees, with these atoms as their own labels
    #[arg(long, value_enum, conflicts_with_all = ["different", "neg"], help_heading = "Answer set programs")]
    auto_tracing: Option<AutoTracing>,
}

enum View<'a> {
    Json(Proofs<'a>),
    Report(Report),
}

/// One goal's list of proofs, as it grows.
struct Listing<'a> {
    narrator: &'a Narrator<'a>,
    budget: Budget,
    view: View<'a>,
    ending: Ending,
    is_greedy: bool,
    has_given_up: bool,
    patience: usize,
}

pub(super) fn prove(
    context: &Context,
    common: &Common,
    flags: Flags,
    wording: &Wording,
    out: &mut Output,
) -> Result<(), Error> {
    let (table, run) = (wording.sentences.table(&context.console)?, &common.run);
    let prepared = context.prepare_any(common, Extent::of(wording.neg))?;
    let narrator = wording.narrator(&prepared.reasoner, table, run.format);
    let (goals, medium, started) = (prepared.goals.concat(), run.medium(out), Instant::now());
    let (model, has_goals) = (prepared.reasoner.model(), common.goals.is_given());
    let is_plain = flags.different.is_none() && !wording.neg;
    let is_whole = model.is_some() && !has_goals && is_plain;
    if !is_whole {
        prepared.require_goals(common)?;
    }
    match (model, flags.auto_tracing) {
        (Some(model), auto) if auto.is_some() || is_whole && model.ground.program.is_annotated => {
            let style = (auto.unwrap_or_default(), flags.every);
            return super::trees::answer(context, common, (&prepared, model), style, out);
        }
        (Some(_), _) if flags.different.is_some() && wording.neg => {
            let error = Diagnostic::new("--different has no --neg for an answer set program");
            return Err(error.with_hint("leave out one of them").into());
        }
        (Some(model), _) if wording.neg => {
            return super::justify::answer(
                context,
                common,
                (&prepared, model),
                &narrator,
                true,
                out,
            );
        }
        (Some(_), _) if !is_plain => context.require_horn(&prepared)?,
        (None, Some(_)) => return Err(super::models::no_program("--auto-tracing").into()),
        _ => {}
    }
    let limit = match flags.different {
        Some(count) => count.get().min(run.limit_or(None).unwrap_or(usize::MAX)),
        None => run.limit_or(Some(DEFAULT_LIMIT)).unwrap_or(usize::MAX),
    };
    let answer = |number: usize, slot: &mut Slot| {
        let goal = goals.get(number).copied();
        let texts = goal.map(|goal| prepared.texts(goal)).unwrap_or_default();
        let heading = goal.map_or(Heading::MODEL, |goal| prepared.heading(goal, &texts));
        let mut listing =
            Listing::begin(&narrator, context.goal_budget(run), medium, heading, slot)?;
        if let Some(model) = model.filter(|_| is_plain && heading.entailed) {
            let atom = goal.and_then(|goal| prepared.ground_atom(goal));
            listing.search_model((model, atom), flags.every.then_some(limit), slot)?;
        } else if let Some(Goal::Entailed(atom)) = goal {
            match prepared.reasoner.cone(atom, Over::Rules, &listing.budget) {
                Ok(cone) => listing.search(&cone, flags, limit, slot)?,
                Err(stop) => listing.ending.stopped = Some(stop),
            }
        }
        Ok(Status::of(heading.entailed, listing.end(flags, heading, &mut slot.buffer)?))
    };
    let count = if is_whole { 1 } else { goals.len() };
    context.report_all(run, out, (count, narrator.human), answer)?;
    context.console.stat("dynamic", started.elapsed(), &counted(goals.len(), "goal"));
    drop(narrator);
    context.discard(prepared);
    Ok(())
}

impl<'a> Listing<'a> {
    fn begin(
        narrator: &'a Narrator,
        budget: Budget,
        medium: Option<Medium>,
        heading: Heading,
        slot: &mut Slot,
    ) -> io::Result<Self> {
        let view = match medium {
            None => View::Json(Proofs::begin(&mut slot.buffer, narrator, heading)?),
            Some(medium) => {
                let report = Report::new(medium, narrator.human, text::verdict(heading));
                report.begin(&mut slot.buffer)?;
                View::Report(report)
            }
        };
        let ending = Ending { count: 0, stopped: None, at_limit: false };
        Ok(Self {
            narrator,
            budget,
            view,
            ending,
            is_greedy: false,
            has_given_up: false,
            patience: PATIENCE,
        })
    }

    fn search(
        &mut self,
        cone: &Cone,
        flags: Flags,
        limit: usize,
        slot: &mut Slot,
    ) -> Result<(), Error> {
        if let View::Report(report) = &mut self.view
            && report.is_drawn()
        {
            report.backdrop = self.narrator.backdrop(cone);
        }
        if flags.different.is_some() {
            self.patience = PATIENCE_WITH_DIFFERENT;
            let mut proofs = cone.different_proofs(&self.budget);
            self.list(&mut proofs, limit, slot)?;
            self.is_greedy = proofs.is_greedy();
            Ok(())
        } else if flags.every {
            self.list(cone.proofs(&self.budget), limit, slot)
        } else {
            self.list([cone.shortest_proof(&self.budget)].into_iter(), 1, slot)
        }
    }

    /// The support graphs of an atom or of the whole model, up to a limit; without one, a single graph.
    fn search_model(
        &mut self,
        (model, goal): (&Model, Option<u32>),
        limit: Option<usize>,
        slot: &mut Slot,
    ) -> Result<(), Error> {
        let (narrator, budget) = (self.narrator, self.budget.clone());
        let mut meter = Meter::new(&budget);
        let atom = goal.and_then(|goal| model.atom_id(&narrator.reasoner.graph, goal));
        if let (Some(goal), Some(atom), None) = (goal, atom, limit)
            && matches!(model.contested(goal, &mut meter), Ok(None))
        {
            let cone = narrator.reasoner.cone(atom, Over::Rules, &budget);
            return self.list(
                [cone.and_then(|cone| cone.shortest_proof(&budget))].into_iter(),
                1,
                slot,
            );
        }
        let goals = goal.map_or_else(|| model.truth.atoms().collect(), |goal| vec![goal]);
        let mut least: Option<Derivation> = None;
        for supports in model.support_graphs(&goals, &budget) {
            self.ending.at_limit = supports.is_ok() && Some(self.ending.count) == limit;
            let supports = if self.ending.at_limit { Err(Stop::Limit) } else { supports };
            let worded = supports.and_then(|it| {
                Derivation::of_supports(model, &narrator.voice, &it, goal.is_none(), &mut meter)
            });
            match worded {
                Err(stop) => self.ending.stopped = Some(stop),
                Ok(derivation) if limit.is_some() => {
                    self.add(derivation, &mut slot.buffer)?;
                    slot.send()?
                }
                // Under a contested disjunction, only a look at every graph finds a shortest.
                Ok(derivation) => {
                    least = least.into_iter().chain([derivation]).min_by_key(Derivation::size)
                }
            }
            if self.ending.stopped.is_some() || limit.is_none() && goal.is_none() {
                break;
            }
        }
        least.map_or(Ok(()), |derivation| self.add(derivation, &mut slot.buffer))
    }

    fn list(
        &mut self,
        proofs: impl Iterator<Item = Result<SupportGraph, Stop>>,
        limit: usize,
        slot: &mut Slot,
    ) -> Result<(), Error> {
        let (mut seen, mut repeats) = (FxHashSet::default(), 0);
        let (narrator, mut meter) = (self.narrator, Meter::new(&self.budget));
        for proof in proofs {
            let worded = proof.map_err(Error::from).and_then(|proof| {
                Derivation::metered(narrator.reasoner, &proof, &narrator.voice, &mut meter)
            });
            let derivation = match worded {
                Ok(derivation) => derivation,
                Err(error) => {
                    self.ending.stopped = Some(error.into_stop()?);
                    break;
                }
            };
            let is_repeat =
                self.narrator.voice.kb.has_ontology() && !seen.insert(reading(&derivation));
            repeats = if is_repeat { repeats + 1 } else { 0 };
            self.has_given_up = repeats == self.patience;
            self.ending.at_limit = !is_repeat && self.ending.count == limit;
            if self.has_given_up || self.ending.at_limit {
                self.ending.stopped = self.ending.stopped.or(Some(Stop::Limit));
                break;
            }
            if !is_repeat {
                self.add(derivation, &mut slot.buffer)?;
                slot.send()?;
            }
        }
        Ok(())
    }

    fn add(&mut self, derivation: Derivation, out: &mut Vec<u8>) -> Result<(), Error> {
        self.ending.count += 1;
        let stopped = match &mut self.view {
            View::Json(proofs) => proofs.add(out, &derivation, &self.budget)?,
            View::Report(report) => {
                let summary = format!("size {}", with_commas(derivation.size()));
                let (outline, stopped) = self.narrator.proof(derivation, &self.budget)?;
                let (title, outline) = (format!("Proof {}", self.ending.count), Some(outline));
                report.add(out, Finding { title, summary, cited: Vec::new(), outline })?;
                stopped
            }
        };
        self.ending.stopped = self.ending.stopped.max(stopped);
        Ok(())
    }

    fn end(self, flags: Flags, heading: Heading, out: &mut Vec<u8>) -> io::Result<Option<Stop>> {
        let caveats = heading.caveats;
        let stopped = caveats.stopped(self.ending.stopped);
        let ending = Ending { stopped, ..self.ending };
        let found = counted(ending.count, "proof");
        let mut closing = match (flags.different, stopped) {
            _ if !heading.entailed => String::new(),
            _ if self.has_given_up => {
                format!(
                    "{found}; the list may be incomplete: the search met only repeats of these.{}",
                    caveats.afterword()
                )
            }
            (None, None) if !flags.every && heading.goal == Heading::MODEL.goal => {
                "One support graph; --every gives the others.".into()
            }
            (None, None) if !flags.every => {
                let proviso = caveats.proviso("in");
                format!("A shortest proof{proviso}; --different K and --every give others.")
            }
            (Some(_), Some(Stop::Limit)) if ending.at_limit => {
                format!("{found}{}; there are more.", caveats.proviso("in"))
            }
            _ => caveats.closing(&found, ending),
        };
        if self.is_greedy {
            closing += " The choice was greedy: there are too many proofs to compare them all.";
        }
        match self.view {
            View::Json(proofs) => {
                proofs.end(out, caveats, ending, flags.different.map(|_| self.is_greedy))?
            }
            View::Report(mut report) => report.end(out, &closing, caveats.is_complete(stopped))?,
        }
        Ok(stopped)
    }
}

/// What a reader sees of a derivation, whatever the order of its lines.
fn reading(Derivation(lines): &Derivation) -> Vec<Vec<String>> {
    let step = |line: &crate::proofs::Line| {
        let mut texts: Vec<_> = line.premises.iter().map(|&it| lines[it].text.clone()).collect();
        texts.sort_unstable();
        texts.extend([line.text.clone(), format!("{:?}", line.statement)]);
        texts
    };
    let mut steps: Vec<_> = lines.iter().map(step).collect();
    steps.sort_unstable();
    steps
}
