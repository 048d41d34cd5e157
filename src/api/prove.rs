//! Shortest, different or all proofs of each goal.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::end::{End, Outcome};
use super::event::Item;
use super::goal::Goal;
use super::justifier::Justifier;
use super::list::{Break, Kind, List, Sink};
use super::loaded::{Loaded, needs_asp};
use super::prepare::Extent;
use super::request::{Proofs, Prove};
use super::run::Run;
use crate::asp::Model;
use crate::budget::{Budget, Meter, Stop};
use crate::derivation::lines_of_supports;
use crate::error::{Diagnostic, Error};
use crate::graph::Cone;
use crate::justification::{Line, Proof};
use crate::kb::Over;
use crate::proofs::SupportGraph;

/// Proofs in OWL's calculus can read the same. This many repeats in a row end the search.
const MAX_REPEATS: usize = 2000;
/// Each different proof is compared with all before it, so repeats cost far more there.
const MAX_REPEATS_OF_DIFFERENT: usize = 20;

impl Run<'_> {
    pub fn prove(&mut self, loaded: &Loaded, request: &Prove) -> Result<Outcome, Error> {
        let Prove { ref goals, proofs, negations, .. } = *request;
        let templates = self.templates(&request.sentences)?;
        let mut prepared = self.prepare(loaded, goals, Extent::of(negations))?;
        let is_plain = !matches!(proofs, Proofs::Different(_)) && !negations;
        let is_whole = prepared.reasoner.model().is_some() && !goals.is_given() && is_plain;
        if !is_whole {
            prepared = prepared.require_goals(goals)?;
        }
        let (reasoner, targets) = (&prepared.reasoner, prepared.groups.concat());
        let (justifier, needs) =
            (Justifier::new(reasoner, templates, negations), self.driver.needs());
        match (reasoner.model(), request.auto_tracing) {
            (Some(model), auto)
                if auto.is_some() || is_whole && model.ground.program.is_annotated =>
            {
                return self.trees(&prepared, model, &justifier, request);
            }
            (Some(_), _) if negations && matches!(proofs, Proofs::Different(_)) => {
                let message =
                    "different proofs in an answer set program do not expand negated atoms";
                return Err(Diagnostic::new(message).with_hint("ask for one or the other").into());
            }
            (Some(model), _) if negations => {
                return self.graphs(&prepared, model, &justifier, request, true);
            }
            (Some(_), _) if !is_plain => prepared.require_horn(self.budget)?,
            (None, Some(_)) => return Err(needs_asp("auto-tracing").into()),
            _ => {}
        }
        let limit = match proofs {
            Proofs::Different(count) => {
                Some(request.limit.or(None).map_or(count, |it| it.min(count)))
            }
            _ => request.limit.or_ten(),
        };
        let answer = |number: usize, budget: &Budget, sink: &mut Sink| {
            let target = targets.get(number).copied();
            let mut goal =
                target.map_or_else(|| Goal::model(budget), |it| prepared.goal(it, budget));
            let (model, atom) = (
                reasoner.model().filter(|_| is_plain),
                target.and_then(|it| prepared.ground_atom(it)),
            );
            // A model's own search for support graphs also copes with disjunctions, but a cone is
            // faster at finding a shortest one.
            let is_horn = |model: &Model| {
                proofs == Proofs::Shortest
                    && atom.is_some_and(|it| {
                        matches!(model.contested(it, &mut Meter::new(budget)), Ok(None))
                    })
            };
            let search = model.filter(|model| goal.is_entailed() && !is_horn(model));
            let cone = target.and_then(|it| it.atom()).filter(|_| search.is_none());
            let cone = cone.map(|atom| reasoner.cone(atom, Over::Rules, budget));
            if let (Some(Ok(cone)), true) = (&cone, needs.backdrop && model.is_none()) {
                goal.backdrop = justifier.backdrop(cone);
            }
            let mut list = List::begin(sink, &goal)?;
            match (search, cone) {
                (Some(model), _) => of_model(&mut list, &justifier, model, atom, proofs, limit)?,
                (_, Some(Ok(cone))) => of_cone(&mut list, &justifier, &cone, proofs, limit)?,
                (_, Some(Err(stop))) => list.cut(stop),
                (None, None) => {}
            }
            list.end(goal.is_entailed())
        };
        let (count, started) = (if is_whole { 1 } else { targets.len() }, Instant::now());
        let outcome = self.lists(Kind::Proofs(proofs), count, goals.timeout, answer)?;
        self.measured("dynamic", started, &[(targets.len(), "goal")]);
        self.close(&prepared).map(|()| outcome)
    }
}

fn of_cone(
    list: &mut List,
    justifier: &Justifier,
    cone: &Cone,
    proofs: Proofs,
    limit: Option<usize>,
) -> Result<(), Error> {
    let goal = list.goal;
    let give = |list: &mut List, lines| list.give(Item::Proof(justifier.proof(lines, goal)?));
    match proofs {
        Proofs::Shortest => list.take(
            None,
            distinct(justifier, [cone.shortest_proof(goal.budget)], 1, goal.budget),
            give,
        ),
        Proofs::Every => list.take(
            limit,
            distinct(justifier, cone.proofs(goal.budget), MAX_REPEATS, goal.budget),
            give,
        ),
        Proofs::Different(_) => {
            let mut graphs = cone.different_proofs(goal.budget);
            list.take(
                limit,
                distinct(justifier, &mut graphs, MAX_REPEATS_OF_DIFFERENT, goal.budget),
                give,
            )?;
            list.ending.is_greedy = graphs.is_greedy();
            Ok(())
        }
    }
}

/// The derivations of the graphs, without those that read the same as an earlier one.
fn distinct(
    justifier: &Justifier,
    graphs: impl IntoIterator<Item = Result<SupportGraph, Stop>>,
    max_repeats: usize,
    budget: &Budget,
) -> impl Iterator<Item = Result<Vec<Line>, Break>> {
    let (mut seen, mut repeats) = (FxHashSet::default(), 0);
    let derive =
        |graph: Result<_, Stop>| justifier.reasoner.derivation(&graph?, &justifier.words, budget);
    graphs.into_iter().map(derive).filter_map(move |lines| match lines {
        Ok(lines) if justifier.words.kb.has_ontology() && !seen.insert(reading(&lines)) => {
            repeats += 1;
            (repeats == max_repeats).then_some(Err(End::Repeats.into()))
        }
        lines => {
            repeats = 0;
            Some(lines.map_err(Break::from))
        }
    })
}

/// What a reader sees of a derivation, whatever the order of its lines.
fn reading(lines: &[Line]) -> impl Eq + std::hash::Hash + use<> {
    let step = |line: &Line| {
        let mut premises: Vec<_> =
            line.premises.iter().map(|&it| lines[it].label.text.clone()).collect();
        premises.sort_unstable();
        (line.label.text.clone(), line.statement, premises)
    };
    let mut steps: Vec<_> = lines.iter().map(step).collect();
    steps.sort_unstable();
    steps
}

/// The support graphs of an atom, or with `None` of the whole model.
fn of_model(
    list: &mut List,
    justifier: &Justifier,
    model: &Model,
    atom: Option<u32>,
    proofs: Proofs,
    limit: Option<usize>,
) -> Result<(), Error> {
    let (goal, mut meter) = (list.goal, Meter::new(list.goal.budget));
    let atoms = atom.map_or_else(|| model.truth.atoms().collect(), |atom| vec![atom]);
    let mut found = model.support_graphs(&atoms, goal.budget).map(|supports| {
        let lines =
            lines_of_supports(model, &justifier.words, &supports?, atom.is_none(), &mut meter)?;
        justifier.proof(lines, goal)
    });
    let give = |list: &mut List, proof| list.give(Item::Proof(proof));
    match (proofs, atom) {
        (Proofs::Every, _) => list.take(limit, found, give),
        (_, None) => list.take(None, found.next(), give),
        // Under a contested disjunction, only a look at every graph finds a shortest.
        (_, Some(_)) => {
            let mut failure = None;
            let least = found
                .map_while(|it| it.map_err(|error| failure = Some(error)).ok())
                .min_by_key(Proof::size);
            list.take(None, least.map(Ok).into_iter().chain(failure.map(Err)), give)
        }
    }
}
