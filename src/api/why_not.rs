//! What stands in the way of each goal.

use std::time::Instant;

use super::end::{End, Outcome};
use super::event::{Item, NearestMiss};
use super::justifier::Justifier;
use super::list::{Kind, List, repeats_at_limit};
use super::loaded::Loaded;
use super::prepare::{Extent, Target};
use super::request::{Limit, Prove, WhyNot};
use super::run::Run;
use crate::budget::Budget;
use crate::error::Error;
use crate::kb::Query;
use crate::why_not::{Breadth, Explorer};

impl Run<'_> {
    pub fn why_not(&mut self, loaded: &Loaded, request: &WhyNot) -> Result<Outcome, Error> {
        let (goals, templates) = (&request.goals, self.templates(&request.sentences)?);
        let prepared = self.prepare(loaded, goals, Extent::WholeWithNames)?.require_goals(goals)?;
        let justifier = Justifier::new(&prepared.reasoner, templates, true);
        if let Some(model) = prepared.reasoner.model() {
            let options =
                Prove::default().goals(goals.clone()).limit(request.limit).solver(request.solver);
            return self.graphs(&prepared, model, &justifier, &options, false);
        }
        let (targets, started) = (prepared.groups.concat(), Instant::now());
        let has_graphs = !self.driver.needs().only_nearest_miss;
        let outcome = self.lists(
            Kind::WhyNot(request.limit),
            targets.len(),
            goals.timeout,
            |number, budget, sink| {
                let goal = prepared.goal(targets[number], budget);
                prepared.replay(targets[number], budget)?;
                let mut list = List::begin(sink, &goal)?;
                if let Target::Unentailed(query) = targets[number] {
                    search(
                        &mut list,
                        &justifier,
                        &prepared.queries[query as usize],
                        request.limit,
                        has_graphs,
                    )?;
                }
                list.end(!goal.is_entailed())
            },
        )?;
        self.measured("dynamic", started, &[(targets.len(), "goal")]);
        self.close(&prepared).map(|()| outcome)
    }
}

fn search(
    list: &mut List,
    justifier: &Justifier,
    query: &Query,
    limit: Limit,
    has_graphs: bool,
) -> Result<(), Error> {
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
    let (literals, summary) = (why_not.nearest_miss(), why_not.summary());
    let justification = justifier.of_lines(lines, roots[0]);
    list.give(Item::NearestMiss(NearestMiss { literals, summary, justification }))?;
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
