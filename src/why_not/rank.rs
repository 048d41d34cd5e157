//! Puts the failed instances of each atom in order: by how much would have to change, and then by
//! how much of what holds they use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::graph::{FailedInstance, Node, State, WhyNot};
use crate::budget::{Meter, Stop};

/// How many things would have to change; then, to break ties, the length of the path to them plus
/// the tie-breaks of its instances.
type Cost = (u64, u64);

/// How many facts that hold are used on a path; then its length, as in a `Cost`.
type Support = (u64, u64);

const UNREACHABLE: Cost = (u64::MAX, u64::MAX);

fn plus(one: (u64, u64), other: (u64, u64)) -> (u64, u64) {
    (one.0.saturating_add(other.0), one.1.saturating_add(other.1))
}

fn most_first((facts, length): Support) -> (Reverse<u64>, u64) {
    (Reverse(facts), length)
}

impl FailedInstance {
    fn cost(&self, costs: &[Cost]) -> Cost {
        self.failing.iter().map(|&node| costs[node]).fold((self.penalty, 1 + self.tie_break), plus)
    }

    fn own_support(&self) -> Support {
        (self.support, 1 + self.tie_break)
    }
}

impl Node {
    /// Whether a miss that comes to it goes no further.
    fn is_end(&self) -> bool {
        self.ways.iter().all(|way| way.penalty > 0)
    }

    fn cheapest_ways(&self, cost: Cost, costs: &[Cost]) -> impl Iterator<Item = &FailedInstance> {
        self.ways.iter().filter(move |way| is_cheapest(way, cost, costs))
    }
}

fn is_cheapest(way: &FailedInstance, least: Cost, costs: &[Cost]) -> bool {
    way.penalty == 0 && least.0 != UNREACHABLE.0 && way.cost(costs).0 == least.0
}

/// What is known of each node, for the ranking.
struct Measures {
    costs: Vec<Cost>,
    /// The least support on a route from the goal to it, by cheapest ways alone.
    above: Vec<Option<Support>>,
    /// The most support on a route from it to the ends of a cheapest miss.
    below: Vec<Option<Support>>,
}

impl Measures {
    /// `None` if the way is dearer than another, or a detour. A detour would only pad a proof with
    /// facts that it does not need, and could go round in a circle.
    fn support(&self, node: usize, way: &FailedInstance) -> Option<Support> {
        let above = self.above[node].filter(|_| is_cheapest(way, self.costs[node], &self.costs))?;
        let own = way.own_support();
        if let [only] = way.failing[..] {
            let is_direct = self.above[only] == Some(plus(above, own));
            return self.below[only].filter(|_| is_direct).map(|below| plus(own, below));
        }
        let below = |&it: &usize| self.below[it].unwrap_or((0, self.costs[it].1));
        Some(way.failing.iter().map(below).fold(own, plus))
    }
}

impl WhyNot {
    /// Puts the ways of each node in an order that rests on nothing but these measures and texts.
    pub(super) fn rank(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        debug_assert!(self.nodes.iter().flat_map(|it| &it.ways).all(|it| !it.failing.is_empty()));
        let costs = self.costs(meter)?;
        let above = self.least_support(&costs, meter)?;
        let mut measures = Measures { below: vec![None; costs.len()], costs, above };
        // Each node comes after those of its cheapest ways, which cost less or are farther away.
        let order = (0..self.nodes.len())
            .sorted_unstable_by_key(|&it| (measures.costs[it].0, Reverse(measures.above[it])));
        for number in order {
            let node = &self.nodes[number];
            meter.spend(1 + 8 * node.ways.len())?;
            let ways = node.ways.iter().filter_map(|way| measures.support(number, way));
            measures.below[number] = match node.state {
                State::Unexplored => None,
                // The search for the gap has compared more missing facts than the graph has.
                State::Missing if self.gap.is_some_and(|gap| gap != number) => None,
                _ if node.is_end() => Some((0, 0)),
                _ => ways.min_by_key(|&support| most_first(support)),
            };
        }
        for (number, node) in self.nodes.iter_mut().enumerate() {
            // The sort is stable, and the explorer has put them in the order of their texts.
            node.ways.sort_by_cached_key(|way| {
                let (changes, length) = way.cost(&measures.costs);
                let support = measures.support(number, way).map(most_first);
                (changes, support.is_none(), support, length, Reverse(way.met.len()))
            });
        }
        Ok(())
    }

    fn costs(&self, meter: &mut Meter) -> Result<Vec<Cost>, Stop> {
        let own = |node: &Node| match node.state {
            State::Underived if node.is_end() => (1, 0),
            State::Underived => UNREACHABLE,
            State::Missing | State::Present => (1, 0),
            // No fact can mend a comparison, and what is unexplored may be far.
            State::False | State::Unexplored => (3, 0),
        };
        let mut costs: Vec<_> = self.nodes.iter().map(own).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (number, node) in self.nodes.iter().enumerate().rev() {
                meter.spend(1 + 4 * node.ways.len())?;
                let least = node.ways.iter().map(|way| way.cost(&costs)).min();
                if let Some(least) = least.filter(|least| *least < costs[number]) {
                    (costs[number], has_changed) = (least, true);
                }
            }
        }
        Ok(costs)
    }

    /// Dijkstra's algorithm, from the atoms that were asked about.
    fn least_support(
        &self,
        costs: &[Cost],
        meter: &mut Meter,
    ) -> Result<Vec<Option<Support>>, Stop> {
        let mut least = vec![None; self.nodes.len()];
        let mut queue: BinaryHeap<_> = self.roots.iter().map(|&it| Reverse(((0, 0), it))).collect();
        while let Some(Reverse((support, number))) = queue.pop() {
            if least[number].is_some() {
                continue;
            }
            least[number] = Some(support);
            for way in self.nodes[number].cheapest_ways(costs[number], costs) {
                meter.spend(20)?;
                let support = plus(support, way.own_support());
                queue.extend(way.failing.iter().map(|&below| Reverse((support, below))));
            }
        }
        Ok(least)
    }
}
