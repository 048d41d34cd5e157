//! The models of an answer set program, or the one model of stratified rules.

use std::time::Instant;

use itertools::Itertools;

use super::{End, Goal, Item, Kind, List, Loaded, Model, Models, Run, Subject, needs_asp};
use crate::asp::{self, Costs, Semantics};
use crate::kb::FALSE;
use crate::reasoner::replay_model;
use crate::{Advice, Budget, Diagnostic, Error, KnowledgeBase, Reasoner, Result};

impl Run<'_> {
    pub fn models(&mut self, loaded: &Loaded, request: &Models) -> Result {
        let (mut kb, choice) = (loaded.kb()?.overlay(), &request.choice);
        let budget = self.budget.within(choice.timeout);
        if kb.asp.is_none() && (kb.has_ontology() || choice.is_given()) {
            let what = if kb.has_ontology() { "models" } else { "a choice of model" };
            return Err(needs_asp(what).into());
        } else if kb.asp.is_none() {
            let model = self.stratified_model(kb, &budget)?;
            return self.one_model(model, Semantics::Stable, false);
        }
        let ground = self.ground(&mut kb, choice, &budget)?;
        let model = |number, truth: &_, costs: &Costs, is_optimal| Model {
            number,
            atoms: ground.shown(&kb, truth),
            costs: costs.of(truth),
            is_optimal,
        };
        if choice.picks_one() {
            let truth = self.pick(&kb, &ground, choice, &budget)?.ok_or(Error::NoModel)?;
            let picked =
                model(choice.position(), &truth, &Costs::new(&kb, &ground), choice.file.is_none());
            return self.one_model(Some(picked), ground.semantics, true);
        }
        self.lists(Kind::Models { is_picked: false }, 1, &|_, _, sink| {
            let (mut models, started) =
                (asp::Models::new(&kb, &ground, choice.solver, &budget)?, Instant::now());
            let goal = Goal::plain("", Subject::Models(ground.semantics), &budget);
            let (mut list, costs) = (List::begin(sink, &goal)?, Costs::new(&kb, &ground));
            let give = |list: &mut List, truth, is_optimal| {
                if list.ending.count == 1 {
                    replay_model(&kb, &ground, &truth)?;
                }
                list.give(Item::Model(model(list.ending.count, &truth, &costs, is_optimal)))
            };
            let found = std::iter::from_fn(|| models.next().transpose());
            list.take(request.limit.or_ten(), found, |list, truth| give(list, truth, true))?;
            // If the search for the optimum was stopped, the best model so far is worth having.
            if let (End::Stopped(_), Some(best)) = (&list.ending.end, models.best.take()) {
                list.ending.count += 1;
                give(&mut list, best, false)?;
            }
            let has_model = list.ending.count > 0 || matches!(list.ending.end, End::ResultLimit);
            list.measured("solve", started, "model")?;
            list.end(has_model)
        })
    }

    fn one_model(&mut self, model: Option<Model>, of: Semantics, is_picked: bool) -> Result {
        self.lists(Kind::Models { is_picked }, 1, &|_, budget, sink| {
            let goal = Goal::plain("", Subject::Models(of), budget);
            let mut list = List::begin(sink, &goal)?;
            let found = model.clone().map(Ok::<_, End>);
            list.take(None, found, |list, model| list.give(Item::Model(model)))?;
            list.end(model.is_some())
        })
    }

    /// Stratified rules have one model, unless it violates a constraint.
    fn stratified_model(&mut self, kb: KnowledgeBase, budget: &Budget) -> Result<Option<Model>> {
        let reasoner = Reasoner::new(kb, budget)?;
        let (kb, graph) = (&reasoner.kb, &reasoner.graph);
        self.warn(&mut kb.warnings.clone());
        if graph.is_any_truncated() {
            let error =
                Diagnostic::new("the model is infinite, or deeper than the limit for terms");
            return Err(error.with_advice(Advice::RaiseTermDepth).into());
        }
        reasoner.replay_atoms(graph.atoms(), budget)?;
        let atoms = graph.atoms().filter(|&atom| !kb.predicates.is_auxiliary(graph.atom(atom).0));
        let atoms = atoms.map(|atom| reasoner.atom_text(atom)).sorted_unstable().collect_vec();
        let is_consistent = !atoms.iter().any(|atom| atom == FALSE);
        Ok(is_consistent.then_some(Model { number: 1, atoms, costs: Vec::new(), is_optimal: true }))
    }
}
