//! Why a goal does not hold: for each absent atom, the ways in which it might have followed, and
//! what fails in each.

mod axioms;
mod explore;
mod graphs;
mod instances;
mod lines;
mod rules;

use crate::budget::{Budget, Meter, Stop};
use crate::error::{Diagnostic, Error};
use crate::kb::StatementId;
use crate::outline::{Label, Level};
use crate::read::atomic_goal;
use crate::reasoner::Reasoner;
use crate::sentences::Verbalizer;

pub(crate) use explore::{Breadth, Explorer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// An absent atom that has ways.
    Underived,
    /// An absent atom that nothing could derive.
    Missing,
    /// An absent atom or a present one that the search did not get to.
    Unexplored,
    /// A condition that is false.
    False,
    /// An atom that holds, or a condition in its proof.
    Present,
}

/// A literal that is true in the model: `not a` for an absent atom.
#[derive(Debug)]
struct Node {
    said: Label,
    level: Level,
    state: State,
    /// The nearest miss comes first.
    ways: Vec<Way>,
    /// How many more ways were found and not kept, and whether there may be others still.
    dropped: usize,
    is_cut: bool,
    /// For an atom that holds, the statement and the nodes that support it.
    statement: Option<StatementId>,
    support: Vec<usize>,
}

/// An instance of a rule or an axiom that does not apply.
#[derive(Debug, Default)]
struct Way {
    /// Absent if it is OWL's own meaning.
    statement: Option<StatementId>,
    /// Never empty. Any one of them is enough to stop it.
    failing: Vec<usize>,
    met: Vec<Label>,
    /// Is added to its distance if it is far-fetched. A nearest miss ends above such a way.
    penalty: u64,
    /// Grows with the number of instances that fail in the same literals: one of a kind says more.
    vagueness: u64,
}

/// How many things would have to change, and how long and vague the way to them is.
type Distance = (u64, u64);

const UNREACHABLE: Distance = (u64::MAX, u64::MAX);

/// Why an atom is not entailed.
#[derive(Debug)]
pub struct WhyNot {
    nodes: Vec<Node>,
    roots: Vec<usize>,
}

impl WhyNot {
    /// Puts the ways of each node in an order that rests on nothing but distances and texts.
    fn rank(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let own = |node: &Node| match node.state {
            State::Underived if node.ways.iter().all(|way| way.penalty > 0) => (1, 0),
            State::Underived => UNREACHABLE,
            State::Missing | State::Present => (1, 0),
            // No fact can mend a comparison, and what is unexplored may be far.
            State::False | State::Unexplored => (3, 0),
        };
        let mut distances: Vec<_> = self.nodes.iter().map(own).collect();
        let of_way = |way: &Way, distances: &[Distance]| {
            way.failing.iter().fold((way.penalty, 1 + way.vagueness), |sum, &node| {
                (sum.0.saturating_add(distances[node].0), sum.1.saturating_add(distances[node].1))
            })
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (number, node) in self.nodes.iter().enumerate().rev() {
                meter.spend(1 + 4 * node.ways.len())?;
                let least = node.ways.iter().map(|way| of_way(way, &distances)).min();
                if let Some(least) = least.filter(|least| *least < distances[number]) {
                    (distances[number], has_changed) = (least, true);
                }
            }
        }
        for node in &mut self.nodes {
            // The sort is stable, and the explorer has put them in the order of their texts.
            node.ways
                .sort_by_key(|way| (of_way(way, &distances), std::cmp::Reverse(way.met.len())));
        }
        Ok(())
    }

    /// The ends of the nearest way, in order.
    fn nearest(&self) -> Vec<&Node> {
        let (mut ends, mut seen) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut pending = self.roots.clone();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                match self.nodes[node].ways.first().filter(|way| way.penalty == 0) {
                    Some(way) => pending.extend(way.failing.iter().rev()),
                    None => ends.push(&self.nodes[node]),
                }
            }
        }
        ends
    }

    /// The fewest things found that stand in the goal's way: `not a` for a missing fact or a false
    /// condition, and `a` for an atom that a rule needs to be absent. It is empty if every way to
    /// the goal is a loop.
    pub fn nearest_miss(&self) -> Vec<String> {
        self.nearest().into_iter().map(|node| node.said.text.clone()).collect()
    }

    /// Whether every instance was looked at and kept.
    pub fn is_complete(&self) -> bool {
        let is_whole = |node: &Node| node.dropped == 0 && !node.is_cut;
        self.nodes.iter().all(|node| node.state != State::Unexplored && is_whole(node))
    }
}

impl Reasoner {
    /// Why a goal of one atom has no entailed instance; `None` if it has one.
    ///
    /// # Errors
    /// If the goal is not one atom, has a name that the knowledge base lacks, or the budget runs out.
    pub fn why_not(&self, goal: &str, budget: &Budget) -> Result<Option<WhyNot>, Error> {
        let kb = self.knowledge_base();
        if kb.asp.is_some() {
            let error =
                Diagnostic::new("the library has no nearest miss for an answer set program");
            return Err(error.with_hint("`kbwhy why-not` gives its explanation graphs").into());
        }
        let query = atomic_goal(kb, goal)?;
        if query.pattern.is_none() {
            let message = format!("`{}` has a name that appears nowhere in the input", query.text);
            return Err(Diagnostic::new(message).into());
        }
        if !self.instances_of(&query).is_empty() {
            return Ok(None);
        }
        let voice = Verbalizer::without_sentences(kb);
        let mut explorer = Explorer::new(self, &voice, Breadth::Usual, budget);
        explorer.ask_goal(&query, &query.text);
        match explorer.finish()? {
            (_, Some(stop)) => Err(stop.into()),
            (why_not, None) => Ok(Some(why_not)),
        }
    }
}
