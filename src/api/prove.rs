//! Shortest, different or all proofs of each goal.

use rustc_hash::FxHashSet;

use super::{
    Break, End, Extent, Goal, Item, Justifier, Kind, Limit, List, Loaded, Proofs, Prove, Run,
    Subject, needs_asp,
};
use crate::asp::Model;
use crate::budget::Meter;
use crate::derivation::lines_of_supports;
use crate::justification::Line;
use crate::{Cone, Diagnostic, Over, Proof, Result, Stop, SupportGraph};

/// Proofs in OWL's calculus can read the same. This many repeats in a row end the search.
const MAX_REPEATS: usize = 2000;
/// Each different proof is compared with all before it, so repeats cost far more there.
const MAX_REPEATS_OF_DIFFERENT: usize = 20;

impl Run<'_> {
    pub fn prove(&mut self, loaded: &Loaded, request: &Prove) -> Result {
        let Prove { ref goals, proofs, negations, .. } = *request;
        let templates = self.templates(&request.sentences)?;
        let prepared = self.prepare(loaded, goals, Extent::of(negations))?;
        let (reasoner, is_different) = (&prepared.reasoner, matches!(proofs, Proofs::Different(_)));
        let justifier = &Justifier::new(reasoner, templates, negations, self.driver.needs());
        let limit = match (proofs, request.limit) {
            (Proofs::Different(count), Limit::At(limit)) => Some(count.min(limit)),
            (Proofs::Different(count), _) => Some(count),
            (_, limit) => limit.or_ten(),
        };
        let prover = Prover { justifier, proofs, limit };
        let is_whole = !goals.is_given() && !is_different && !negations;
        if !is_whole || reasoner.model().is_none() {
            prepared.require_goals(goals)?;
        }
        match (reasoner.model(), request.auto_tracing.is_some()) {
            (None, true) => return Err(needs_asp("auto-tracing").into()),
            (Some(model), auto) if auto || is_whole && model.ground.program.is_annotated => {
                return self.trees(&prepared, model, justifier, request);
            }
            (Some(_), _) if negations && is_different => {
                let message = "different proofs of a model's atom do not expand negated atoms";
                return Err(Diagnostic::new(message).with_hint("ask for one or the other").into());
            }
            (Some(_), _) if negations => return self.graphs(&prepared, justifier, request, true),
            (Some(_), _) if is_different => prepared.require_horn(self.budget)?,
            (Some(model), _) if is_whole && prepared.groups.iter().all(Vec::is_empty) => {
                return self.lists(Kind::Proofs(proofs), 1, &|_, budget, sink| {
                    let budget = budget.within(goals.timeout);
                    let goal = Goal::plain("the model", Subject::Model, &budget);
                    let mut list = List::begin(sink, &goal)?;
                    prover.of_model(&mut list, model, None)?;
                    list.end(true)
                });
            }
            _ => {}
        }
        self.each_goal(&prepared, Kind::Proofs(proofs), |target, mut goal, sink| {
            let cone = target.atom().map(|atom| match proofs {
                Proofs::Shortest => reasoner.cone_for_shortest(atom, goal.budget),
                _ => reasoner.cone(atom, Over::Rules, goal.budget),
            });
            if let (Some(Ok(cone)), true) = (&cone, is_different || reasoner.model().is_none()) {
                goal.backdrop = justifier.backdrop(cone);
            }
            let mut list = List::begin(sink, &goal)?;
            match (cone, reasoner.model()) {
                (Some(Ok(cone)), Some(model)) if proofs == Proofs::Every || cone.is_contested() => {
                    prover.of_model(&mut list, model, prepared.ground_atom(target))?
                }
                (Some(Ok(cone)), _) => prover.of_cone(&mut list, &cone)?,
                (cone, _) => list.cut(cone.and_then(Result::err)),
            }
            list.end(goal.is_entailed())
        })
    }
}

struct Prover<'a> {
    justifier: &'a Justifier<'a>,
    proofs: Proofs,
    limit: Option<usize>,
}

impl Prover<'_> {
    fn of_cone(&self, list: &mut List, cone: &Cone) -> Result {
        let budget = list.goal.budget;
        match self.proofs {
            Proofs::Shortest => self.list(list, [cone.shortest_proof(budget)].into_iter(), 1),
            Proofs::Every => self.list(list, cone.proofs(budget), MAX_REPEATS),
            Proofs::Different(_) => {
                let mut graphs = cone.different_proofs(budget);
                self.list(list, &mut graphs, MAX_REPEATS_OF_DIFFERENT)?;
                list.ending.is_greedy = graphs.is_greedy();
                Ok(())
            }
        }
    }

    /// Lists the graphs, without those that read the same as an earlier one.
    fn list(
        &self,
        list: &mut List,
        graphs: impl Iterator<Item = Result<SupportGraph, Stop>>,
        max_repeats: usize,
    ) -> Result {
        let (Justifier { reasoner, words, .. }, goal) = (self.justifier, list.goal);
        let (mut seen, mut repeats) = (FxHashSet::default(), 0);
        let derivations = graphs.map(|graph| reasoner.derivation(&graph?, words, goal.budget));
        let distinct = derivations.filter_map(|lines| {
            let is_repeat =
                words.kb.has_ontology() && lines.as_ref().is_ok_and(|it| !seen.insert(reading(it)));
            repeats = if is_repeat { repeats + 1 } else { 0 };
            match is_repeat {
                true => (repeats == max_repeats).then_some(Err(End::Repeats.into())),
                false => Some(lines.map_err(Break::from)),
            }
        });
        list.take(self.limit, distinct, |list, lines| {
            list.give(Item::Proof(self.justifier.proof(lines, goal)?))
        })
    }

    /// The support graphs of an atom, or with `None` of the whole model.
    fn of_model(&self, list: &mut List, model: &Model, atom: Option<u32>) -> Result {
        let (goal, words) = (list.goal, &self.justifier.words);
        let meter = &mut Meter::new(goal.budget);
        let atoms = atom.map_or_else(|| model.truth.atoms().collect(), |atom| vec![atom]);
        let mut found = model.support_graphs(&atoms, goal.budget).map(|supports| {
            let lines = lines_of_supports(model, words, &supports?, atom.is_none(), meter)?;
            self.justifier.proof(lines, goal)
        });
        let give = |list: &mut List, proof| list.give(Item::Proof(proof));
        match (self.proofs, atom) {
            (Proofs::Every, _) => list.take(self.limit, found, give),
            (_, None) => list.take(None, found.next(), give),
            // Under a contested disjunction, only a look at every graph finds a shortest.
            (_, Some(_)) => {
                let mut failure = None;
                let found = found.map_while(|it| it.map_err(|error| failure = Some(error)).ok());
                let least = found.min_by_key(Proof::size);
                list.take(None, least.map(Ok).into_iter().chain(failure.map(Err)), give)
            }
        }
    }
}

/// What a reader sees of a derivation, whatever the order of its lines.
fn reading(lines: &[Line]) -> impl Eq + std::hash::Hash + use<> {
    let text = |line: &usize| lines[*line].label.text.clone();
    let step = |line: &Line| {
        let mut premises: Vec<_> = line.premises.iter().map(text).collect();
        premises.sort_unstable();
        (line.label.text.clone(), line.statement, premises)
    };
    let mut steps: Vec<_> = lines.iter().map(step).collect();
    steps.sort_unstable();
    steps
}
