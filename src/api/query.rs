//! The entailed facts that match each goal.

use super::{End, Extent, Fact, Goal, Item, Kind, List, Loaded, Query, Run, Subject, Target};
use crate::Result;
use crate::budget::Meter;
use crate::sentences::Verbalizer;

impl Run<'_> {
    pub fn query(&mut self, loaded: &Loaded, request: &Query) -> Result {
        let (goals, templates) = (&request.goals, self.templates(&request.sentences)?);
        let prepared = self.prepare(loaded, goals, Extent::AtomsForGoals)?;
        prepared.require_goals(goals)?;
        let (reasoner, limit) = (&prepared.reasoner, request.limit.or(None));
        let words = templates.map(|templates| Verbalizer::new(&reasoner.kb, templates));
        let listed =
            prepared.groups.iter().flat_map(|group| group.iter().take(limit.unwrap_or(usize::MAX)));
        reasoner.replay_atoms(listed.filter_map(Target::atom), self.budget)?;

        // A shard may have no goal of a query, and a sweep may have found none.
        let groups =
            Vec::from_iter(prepared.groups.iter().enumerate().filter(|(_, it)| !it.is_empty()));
        let kind = Kind::Facts { has_sentences: words.is_some() };
        self.lists(kind, groups.len(), &|number, budget, sink| {
            let (position, targets) = groups[number];
            let first = prepared.goal(targets[0], budget);
            let goal = match prepared.queries.get(position) {
                _ if !first.is_entailed() => first,
                Some(query) => Goal::new(&query.text, Subject::Entailed, first.caveats, budget),
                None => Goal::new("", Subject::Input, prepared.caveats(), budget),
            };
            let (mut list, mut meter) = (List::begin(sink, &goal)?, Meter::new(budget));
            let atoms =
                targets.iter().filter_map(Target::atom).map(|atom| meter.spend(100).map(|()| atom));
            list.take(limit, atoms, |list, atom| {
                let (predicate, args) = reasoner.graph.atom(atom);
                let sentence = words.as_ref().map(|words| words.atom(predicate, args));
                let atom = &prepared.goal(Target::Entailed(atom), budget);
                let is_cut = limit.is_some_and(|limit| targets.len() > limit);
                let end = if is_cut { End::ResultLimit } else { End::of(atom.caveats) };
                list.give(Item::Fact(Fact { atom, sentence, total: targets.len(), end }))
            })?;
            list.end(goal.is_entailed())
        })?;
        self.close(&prepared)
    }
}
