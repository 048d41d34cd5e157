//! xASP's explanation graphs: each picks one failing literal of every instance that it reaches.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{State, WhyNot};
use crate::budget::{Budget, Meter, Stop};
use crate::justification::{Line, Verdict};

/// Different picks can give the same edges. This much work without a new graph ends the list.
const MAX_STEPS_WITHOUT_NEWS: u64 = 50_000_000;

/// The nodes of a graph, breadth first, each with its targets.
type Picked = Vec<(usize, Vec<usize>)>;

impl WhyNot {
    /// The graph for some picks, each with the number of its alternatives. Adds those that it lacks.
    fn graph(&self, picks: &mut Vec<(usize, usize)>, meter: &mut Meter) -> Result<Picked, Stop> {
        let mut seen = FxHashSet::default();
        let mut order: Vec<_> = self.roots.iter().copied().filter(|&it| seen.insert(it)).collect();
        let (mut graph, mut used) = (Picked::new(), 0);
        while let Some(&number) = order.get(graph.len()) {
            let node = &self.nodes[number];
            meter.spend(50 * (1 + node.ways.len() + node.support.len()))?;
            let mut targets = node.support.clone();
            for way in &node.ways {
                if used == picks.len() {
                    picks.push((0, way.failing.len()));
                }
                targets.push(way.failing[picks[used].0]);
                used += 1;
            }
            targets.sort_unstable_by_key(|&target| &self.nodes[target].label.text);
            targets.dedup();
            order.extend(targets.iter().filter(|&&target| seen.insert(target)));
            graph.push((number, targets));
        }
        Ok(graph)
    }

    fn edges(&self, graph: Picked) -> Vec<(&str, &str)> {
        let (text, mut edges) = (|node: usize| self.nodes[node].label.text.as_str(), Vec::new());
        for (node, targets) in graph {
            let sink = match self.nodes[node].state {
                State::Missing | State::False => Some("false"),
                State::Present if targets.is_empty() => Some("true"),
                _ => None,
            };
            edges.extend(targets.into_iter().map(text).chain(sink).map(|end| (text(node), end)));
        }
        edges
    }

    /// As `graphs`, but each as lines, of which the first is the goal.
    pub(crate) fn graph_lines(
        &self,
        budget: &Budget,
    ) -> impl Iterator<Item = Result<Vec<Line>, Stop>> + use<'_> {
        let lines = |graph: Picked| {
            let places: FxHashMap<_, _> = graph.iter().map(|(node, _)| *node).zip(0..).collect();
            let line = |(node, targets): &(usize, Vec<usize>)| {
                let (node, line) = (&self.nodes[*node], self.nodes[*node].line());
                let verdict =
                    line.verdict.or((node.state == State::Unexplored).then_some(Verdict::Cut));
                Line { premises: targets.iter().map(|it| places[it]).collect(), verdict, ..line }
            };
            graph.iter().map(line).collect()
        };
        self.picked(budget).map(move |graph| graph.map(lines))
    }

    /// The distinct graphs, lazily, each as its edges. A node is `not a` for an absent atom and `a`
    /// for one that holds; a missing fact leads to `false`, and a stated one to `true`.
    ///
    /// If the list ends early, its last item says why.
    pub fn graphs(&self, budget: &Budget) -> impl Iterator<Item = Result<Vec<(&str, &str)>, Stop>> {
        self.picked(budget).map(|graph| Ok(self.edges(graph?)))
    }

    fn picked(&self, budget: &Budget) -> impl Iterator<Item = Result<Picked, Stop>> + use<'_> {
        let (mut meter, mut given) = (Meter::new(budget), FxHashSet::default());
        let mut next_picks = Some(Vec::new());
        std::iter::from_fn(move || {
            meter.allow_only(if given.is_empty() { u64::MAX } else { MAX_STEPS_WITHOUT_NEWS });
            loop {
                let mut picks = next_picks.take()?;
                let graph = match self.graph(&mut picks, &mut meter) {
                    Ok(graph) => graph,
                    Err(stop) => return Some(Err(stop)),
                };
                if let Some(last) = picks.iter().rposition(|(pick, count)| pick + 1 < *count) {
                    picks.truncate(last + 1);
                    picks[last].0 += 1;
                    next_picks = Some(picks);
                }
                // The order of the edges rests on nothing but the set of them.
                if given.insert(graph.clone()) {
                    return Some(Ok(graph));
                }
            }
        })
    }
}
