//! The explanations and repairs of the goal `false`, for a program that has no model.

use itertools::Itertools;

use super::{Explain, Goal, Item, Kind, List, Prepared, Run, Set, SetKind, Subject};
use crate::asp::{Conflicts, Ground, label};
use crate::kb::FALSE;
use crate::reasoner::Solved;
use crate::{Advice, Algorithm, Diagnostic, Error, KnowledgeBase, Over, Result};

impl Run<'_> {
    /// With `listed` as `None`, the explanations are only counted.
    pub fn conflicts(
        &mut self,
        prepared: &Prepared,
        listed: Option<SetKind>,
        options: &Explain,
    ) -> Result {
        let ground = match (&prepared.reasoner.solved, &prepared.queries[..]) {
            (Some(Solved::NoModel(ground)), [goal]) if goal.text == FALSE => ground,
            _ => return Err(Error::NoModel),
        };
        if options.over == Over::Facts || options.algorithm == Algorithm::Resolution {
            let error = Diagnostic::new("conflicts are sets of constraints, and MARCO lists them");
            return Err(error.with_advice(Advice::UseDefaultSearch).into());
        }
        let (kb, is_repair) = (&*prepared.reasoner.kb, listed == Some(SetKind::Repair));
        self.lists(Kind::Conflicts(listed), 1, &|_, budget, sink| {
            let budget = &budget.within(prepared.timeout);
            let mut conflicts = Conflicts::new(kb, ground, options.solver, budget)?;
            let goal = Goal::plain(FALSE, Subject::NoModel(ground.semantics), budget);
            let goal = Goal { kb: Some(kb), ..goal };
            let mut list = List::begin(sink, &goal)?;
            // Finding the instances needs the solver too, so the sets are taken one at a time.
            while list.is_open()
                && let Some(set) = conflicts.next(is_repair).transpose()
            {
                list.take(listed.and(options.limit.or_ten()), [set], |list, ids| {
                    let Some(kind) = listed else { return Ok(()) };
                    let found = if is_repair { Ok(Vec::new()) } else { conflicts.instances(&ids) };
                    let found = found.map_err(|stop| list.cut(stop)).unwrap_or_default();
                    let instances = &texts(kb, ground, &found);
                    list.give(Item::Set(Set { kind, ids: &ids, instances, kb, origin: None }))
                })?;
            }
            if listed.is_none() {
                list.give(Item::Count(list.ending.count.into()))?;
            }
            list.end(true)
        })
    }
}

/// Each instance has the label of its `%!trace_rule` after it, if it has one.
fn texts(kb: &KnowledgeBase, ground: &Ground, instances: &[u32]) -> Vec<String> {
    let texts = instances.iter().map(|&instance| {
        let instance = &ground.instances[instance as usize];
        let label = label(kb, &instance.terms).map_or(String::new(), |label| format!(" % {label}"));
        ground.text(kb, instance) + &label
    });
    texts.sorted_unstable().collect()
}
