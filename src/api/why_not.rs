//! What stands in the way of each goal.

use super::{
    End, Extent, Item, Justifier, Kind, Limit, List, Loaded, NearestMiss, Prove, Run, Target,
    WhyNot, repeats_at_limit,
};
use crate::kb::Query;
use crate::why_not::{Breadth, Explorer};
use crate::{Budget, Result};

impl Run<'_> {
    pub fn why_not(&mut self, loaded: &Loaded, request: &WhyNot) -> Result {
        let WhyNot { ref goals, limit, solver, .. } = *request;
        let templates = self.templates(&request.sentences)?;
        let prepared = self.prepare(loaded, goals, Extent::WholeWithNames)?;
        prepared.require_goals(goals)?;
        let justifier = Justifier::new(&prepared.reasoner, templates, true, self.driver.needs());
        if prepared.reasoner.model().is_some() {
            let options = Prove::default().limit(limit).solver(solver);
            return self.graphs(&prepared, &justifier, &options, false);
        }
        self.each_goal(&prepared, Kind::WhyNot(limit), |target, goal, sink| {
            prepared.replay(target, goal.budget)?;
            let mut list = List::begin(sink, &goal)?;
            if let Target::Unentailed(query) = target {
                search(&mut list, &justifier, &prepared.queries[query as usize], limit)?;
            }
            list.end(!goal.is_entailed())
        })
    }
}

fn search(list: &mut List, justifier: &Justifier, query: &Query, limit: Limit) -> Result {
    let has_graphs = !justifier.needs.only_nearest_miss;
    let breadth = match limit {
        Limit::Default => Breadth::Default,
        Limit::At(count) => Breadth::Instances(count),
        Limit::All => Breadth::All,
    };
    let (budget, mut lines) = (list.goal.budget, Vec::new());
    let mut explorer = Explorer::new(justifier.reasoner, &justifier.words, breadth, budget);
    explorer.ask_goal(query);
    let (why_not, stopped) = explorer.finish()?;
    let (roots, is_abridged) = why_not.add_lines(justifier.words.kb, breadth, &mut lines);
    let (literals, mut summary) = (why_not.nearest_miss(), why_not.summary());
    let falls_short = why_not.falls_short(justifier.reasoner, query, budget);
    for words in [&mut summary.text, &mut summary.sentence] {
        words.extend(
            (falls_short && !words.is_empty())
                .then_some("; but adding that would not give the goal"),
        );
    }
    let justification = justifier.of_lines(lines, roots[0]);
    list.give(Item::NearestMiss(NearestMiss { literals, summary, falls_short, justification }))?;
    if has_graphs {
        // After a timeout, one graph of what was found is still worth having.
        let unbounded = Budget::default();
        let (limit, budget) =
            if stopped.is_some() { (Some(1), &unbounded) } else { (limit.or_ten(), budget) };
        let graphs = why_not.graph_lines(budget).map(|graph| graph.map_err(repeats_at_limit));
        list.take(limit, graphs, |list, lines| {
            list.give(Item::Graph(justifier.of_lines(lines, 0)))
        })?;
    }
    list.cut(match stopped {
        Some(stop) => End::Stopped(stop),
        None if !why_not.is_complete() => End::SearchLimit,
        None if is_abridged && !has_graphs => End::ResultLimit,
        None => End::Complete,
    });
    Ok(())
}
