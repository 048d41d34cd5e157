//! Exact relevance: which statements are in some explanation, and which in all.

use super::Search;
use super::marco::{Marco, Wanted};
use super::part::{Part, Turn};
use super::portfolio::{Outcome, Portfolio};
use super::removal::Removals;
use crate::budget::{Meter, Stop};
use crate::graph::Cone;
use crate::horn::{Node, Propagator};
use crate::kb::StatementId;

/// The statements that are in some explanation of a goal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relevance {
    /// The statements that are in every explanation, in order.
    pub necessary: Vec<StatementId>,
    /// The statements that are in some explanations but not in all, in order.
    pub optional: Vec<StatementId>,
    /// Why either list may lack some statements.
    pub stopped: Option<Stop>,
}

impl Cone {
    /// Decides for each statement whether an explanation has it, which is NP-complete.
    pub fn relevance(&self, search: &Search) -> Relevance {
        let mut relevance = Relevance::default();
        let mut meter = Meter::new(&search.budget);
        let searched = search.reduce(self, &mut meter).and_then(|reduced| {
            relevance.necessary = reduced.necessary;
            reduced.parts.into_iter().try_for_each(|part| relevance.add(part, search, &mut meter))
        });
        relevance.stopped = searched.err().or(self.truncated.then_some(Stop::Limit));
        relevance.necessary.sort_unstable();
        relevance.optional.sort_unstable();
        relevance
    }
}

impl Relevance {
    /// A group is in some explanation exactly if it is in some repair. Either list may be far
    /// shorter than the other, so they are searched by turns.
    fn add(&mut self, part: Part, search: &Search, meter: &mut Meter) -> Result<(), Stop> {
        let mut open = vec![true; part.horn.groups() as usize];
        for group in necessary_groups(&part, meter)? {
            open[group as usize] = false;
            self.necessary.extend(&part.members[group]);
        }
        let mut explanations = Portfolio::new(&part.horn, search.solver);
        let mut repairs = Marco::new(&part.horn, Wanted::Repairs, search.solver);
        let mut spent_on_repairs = 0;
        while open.contains(&true) {
            let mut note = |group: Node| {
                if std::mem::take(&mut open[group as usize]) {
                    self.optional.extend(&part.members[group]);
                }
            };
            let turn = if let Some(Outcome::Compiled(all)) = &explanations.outcome {
                all.groups().for_each(&mut note);
                Turn::Done
            } else if spent_on_repairs * 8 < meter.spent() {
                let before = meter.spent();
                let repair = repairs.turn(&part.horn, meter)?;
                spent_on_repairs += 1 + meter.spent() - before;
                repair
            } else {
                explanations.turn(&part, meter)?
            };
            match turn {
                Turn::Found(set) => set.into_iter().for_each(note),
                Turn::Working => {}
                Turn::Done => break,
            }
        }
        Ok(())
    }
}

fn necessary_groups(Part { horn, .. }: &Part, meter: &mut Meter) -> Result<Vec<Node>, Stop> {
    let (mut propagator, mut removals) = (Propagator::default(), Removals::default());
    propagator.run(horn, 0..horn.groups());
    let mut candidates = propagator.proof(horn);
    candidates.retain(|&node| horn.is_group(node));
    let mut necessary = Vec::new();
    for removed in candidates.chunks(Removals::WIDTH) {
        removals.run(horn, propagator.fired(), removed, meter)?;
        let needed = removed.iter().enumerate().filter(|(bit, _)| removals.goal_needs(horn, *bit));
        necessary.extend(needed.map(|(_, group)| group));
    }
    Ok(necessary)
}
