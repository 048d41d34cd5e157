//! What only a model of an answer set program has: xASP's explanation graphs, and xclingo's trees.

use super::{
    End, Goal, Item, Justifier, Kind, List, Note, Prepared, Proofs, Prove, Run, Subject, Target,
    repeats_at_limit,
};
use crate::asp::{Model, Reasons};
use crate::budget::Meter;
use crate::kb::program::{self, Head};
use crate::{Advice, Diagnostic, Error, Result};

impl Run<'_> {
    /// `expects_true` says which truth value answers the question as it was asked.
    pub fn graphs(
        &mut self,
        prepared: &Prepared,
        justifier: &Justifier,
        request: &Prove,
        expects_true: bool,
    ) -> Result {
        let (kb, model) = (&prepared.reasoner.kb, prepared.reasoner.model().ok_or(Error::NoModel)?);
        let give = |list: &mut List, graph| list.give(Item::Graph(justifier.of_graph(&graph)));
        self.each_goal(prepared, Kind::Graphs, |target, goal, sink| {
            let (mut list, meter) = (List::begin(sink, &goal)?, &mut Meter::new(goal.budget));
            let reasons = match (target, prepared.ground_atom(target)) {
                (Target::Unentailed(query), _) => {
                    Reasons::against(kb, model, &prepared.queries[query as usize], meter)
                }
                (_, atom) => Reasons::of_atom(kb, model, atom.unwrap_or_default(), meter),
            };
            let mut taken = Ok(());
            let searched = reasons.and_then(|reasons| {
                reasons.graphs(request.solver, meter, &mut |graph| {
                    taken = list.take(request.limit.or_ten(), [Ok::<_, End>(graph)], give);
                    taken.is_ok() && list.is_open()
                })?;
                Ok(if reasons.cuts.is_empty() { End::Complete } else { End::SearchLimit })
            });
            taken?;
            list.cut(searched.unwrap_or_else(repeats_at_limit));
            list.end(goal.is_entailed() == expects_true)
        })
    }

    /// All the goals are explained together, so that an atom has one support in all their trees.
    pub fn trees(
        &mut self,
        prepared: &Prepared,
        model: &Model,
        justifier: &Justifier,
        request: &Prove,
    ) -> Result {
        let (kb, mut atoms, mut are_true) = (&prepared.reasoner.kb, Vec::new(), true);
        for &target in prepared.groups.iter().flatten() {
            atoms.extend(prepared.ground_atom(target));
            if target.atom().is_none() {
                self.driver.note(Note::Remark(&prepared.goal(target, self.budget).to_string()));
                are_true = false;
            }
        }
        if !request.goals.is_given() {
            let mut rules = model.ground.program.rules.iter();
            if !rules.any(|rule| matches!(rule.head, Head::Note(program::Note::ShowTrace))) {
                atoms.extend(model.truth.atoms());
            }
            if atoms.is_empty() {
                let warning = Diagnostic::new("no atom that is to be traced is true in this model");
                self.warn(&mut vec![warning.with_advice(Advice::CheckTraced)]);
            }
        }
        atoms.sort_by_cached_key(|&atom| model.ground.atoms.text(kb, atom));
        atoms.dedup();
        let every = request.proofs == Proofs::Every;
        let kind = Kind::Trees { every, model: self.input.model.position() };
        self.lists(kind, 1, &|_, budget, sink| {
            let (budget, auto) = (&budget.within(prepared.timeout), request.auto_tracing);
            let goal = Goal::plain("the model", Subject::Model, budget);
            let mut list = List::begin(sink, &goal)?;
            let forests = model.forests(kb, &atoms, auto.unwrap_or_default(), budget);
            let forests = forests.take(if every { usize::MAX } else { 1 });
            let forests = forests.map(|forest| forest.map_err(repeats_at_limit));
            list.take(request.limit.or_ten(), forests, |list, forest| {
                list.give(Item::Trees(justifier.of_forest(&model.ground, forest)))
            })?;
            list.end(are_true)
        })?;
        self.close(prepared)
    }
}
