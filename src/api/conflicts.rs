//! The explanations and repairs of the goal `false`, for a program that has no model.

use super::end::{End, Outcome};
use super::event::{Item, Set, SetKind};
use super::goal::{Goal, Subject};
use super::list::{Kind, List};
use super::prepare::Prepared;
use super::request::Explain;
use super::run::Run;
use crate::advice::Advice;
use crate::asp::{Conflicts, Ground, label};
use crate::error::{Diagnostic, Error};
use crate::kb::{FALSE, KnowledgeBase, Over};
use crate::minimal_sets::Algorithm;

impl Run<'_> {
    /// With `listed` as `None`, the explanations are only counted.
    pub fn conflicts(
        &mut self,
        prepared: &Prepared,
        ground: &Ground,
        listed: Option<SetKind>,
        options: &Explain,
    ) -> Result<Outcome, Error> {
        if !matches!(&prepared.queries[..], [goal] if goal.text == FALSE) {
            return Err(Error::NoModel);
        } else if options.over == Over::Facts || options.algorithm == Algorithm::Resolution {
            let error = Diagnostic::new("conflicts are sets of constraints, and MARCO lists them");
            return Err(error.with_advice(Advice::UseDefaultSearch).into());
        }
        let kb = &*prepared.reasoner.kb;
        self.lists(Kind::Conflicts(listed), 1, options.goals.timeout, |_, budget, sink| {
            let mut conflicts = Conflicts::new(kb, ground, options.solver, budget)?;
            let goal = Goal::new(FALSE, Subject::NoModel(ground.semantics), budget);
            let mut list = List::begin(sink, &goal)?;
            let limit = listed.and(options.limit.or_ten());
            // Finding the instances needs the solver too, so the sets are taken one at a time.
            while list.is_open()
                && let Some(set) = conflicts.next(listed == Some(SetKind::Repair)).transpose()
            {
                list.take(limit, [set], |list, ids| {
                    let Some(kind) = listed else { return Ok(()) };
                    let found = if kind == SetKind::Repair {
                        Ok(Vec::new())
                    } else {
                        conflicts.instances(&ids)
                    };
                    list.cut(found.as_ref().err().map_or(End::Complete, |stop| End::from(*stop)));
                    let instances = &texts(kb, ground, &found.unwrap_or_default());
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
    let mut texts: Vec<_> = texts.collect();
    texts.sort_unstable();
    texts
}
