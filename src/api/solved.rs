//! The model of an answer set program that requests are about.

use std::time::Instant;

use super::{Loaded, ModelChoice, Run};
use crate::asp::{Ground, Interpretation, Model, Models, Semantics, given_model};
use crate::reasoner::{Solved, replay_model};
use crate::text::counted;
use crate::{Advice, Budget, Diagnostic, KnowledgeBase, Result};

impl Run<'_> {
    pub fn ground(
        &mut self,
        kb: &mut KnowledgeBase,
        choice: &ModelChoice,
        budget: &Budget,
    ) -> Result<Ground> {
        let started = self.start("grounding");
        let semantics = choice.semantics.or(self.input.model.semantics).unwrap_or_default();
        let ground = Ground::new(kb, semantics, budget)?;
        self.warn(&mut kb.warnings);
        let sizes = [(ground.atoms.len(), "atom"), (ground.instances.len(), "instance")];
        self.measured("ground", started, &sizes);
        self.start("solving");
        Ok(ground)
    }

    /// The model that `choice` names, replayed, unless the program has none.
    pub fn pick(
        &mut self,
        kb: &KnowledgeBase,
        ground: &Ground,
        choice: &ModelChoice,
        budget: &Budget,
    ) -> Result<Option<Interpretation>> {
        let mut found = None;
        if let Some(file) = &choice.file {
            let (source, number) = (self.open(file)?, choice.number.map(usize::from));
            let (model, has_others) =
                given_model(kb, ground, (&source, number), (choice.solver, budget))?;
            if has_others {
                let name = source.name;
                let message =
                    format!("several models show the atoms in {name}, and one of them is taken");
                self.warn(&mut vec![
                    Diagnostic::new(message).with_hint("leave out #show when you solve"),
                ]);
            }
            found = Some(model);
        } else {
            let mut models = Models::new(kb, ground, choice.solver, budget)?;
            for count in 0..choice.position() {
                found = models.next()?;
                if found.is_none() && count > 0 {
                    let all = counted(count, ground.semantics.noun());
                    let error = Diagnostic::new(format!("the program has only {all}"));
                    return Err(error.with_advice(Advice::ListModels).into());
                } else if found.is_none() {
                    break;
                }
            }
        }
        found.iter().try_for_each(|model| replay_model(kb, ground, model))?;
        Ok(found)
    }

    /// The model of the static step if that is done. Else it grounds the program and solves it.
    pub fn solved(&mut self, loaded: &Loaded, kb: &mut KnowledgeBase) -> Result<Solved> {
        if let Loaded::Chased(reasoner) = loaded
            && let Some(solved) = &reasoner.solved
        {
            return Ok(solved.clone());
        }
        let choice = &self.input.model;
        let budget = self.budget.within(choice.timeout);
        let (ground, started) = (self.ground(kb, choice, &budget)?, Instant::now());
        let truth = self.pick(kb, &ground, choice, &budget)?;
        self.measured("solve", started, &[(truth.iter().len(), "model")]);
        let Some(truth) = truth else { return Ok(Solved::NoModel(ground.into())) };
        let model = Model::new(ground, truth);
        if model.ground.semantics == Semantics::Supported {
            let atoms: Vec<_> = model.truth.atoms().collect();
            if model.support_graphs(&atoms, &budget).next().transpose()?.is_none() {
                let message =
                    "this model has no explanation: each of its support graphs has a cycle";
                return Err(Diagnostic::new(message).with_advice(Advice::UseJustified).into());
            }
        }
        Ok(Solved::Model(model.into()))
    }
}
