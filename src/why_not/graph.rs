//! What the search for a nearest miss finds.

use crate::justification::{Label, Level};
use crate::kb::{Predicate, StatementId, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
    /// An absent atom that has ways.
    Underived,
    /// An absent atom that nothing could derive.
    Missing,
    /// An absent atom or a present one that the search did not get to.
    #[default]
    Unexplored,
    /// A condition that is false.
    False,
    /// An atom that holds, or a condition in its proof.
    Present,
}

/// A literal that is true in the model: `not a` for an absent atom.
#[derive(Debug, Default)]
pub(super) struct Node {
    pub label: Label,
    /// Whether the literal is `not a`. The text of the label then starts with `not `.
    pub is_negated: bool,
    pub level: Level,
    pub state: State,
    /// For an absent atom of the user's whose arguments are all known, the fact that would give it.
    pub fact: Option<(Predicate, Vec<Value>)>,
    /// Whether the nearest miss ends here though the atom has ways, since they are all loops.
    pub is_to_be_stated: bool,
    /// The nearest miss comes first.
    pub ways: Vec<FailedInstance>,
    /// How many more ways were found and not kept, and whether there may be others still.
    pub dropped: usize,
    pub is_cut: bool,
    /// For an atom that holds, the statement and the nodes that support it.
    pub statement: Option<StatementId>,
    pub support: Vec<usize>,
}

impl Node {
    /// The way by which the nearest miss goes on from here, if it does.
    pub fn nearest_way(&self) -> Option<&FailedInstance> {
        self.ways.first().filter(|way| way.penalty == 0 && !self.is_to_be_stated)
    }
}

/// An instance of a rule or an axiom that does not apply: one way in which an atom might have
/// followed.
///
/// With `reads(P,D) :- member(P,G), grant(G,D).` and `member(ann,staff)` alone, `reads(ann,wiki)`
/// has one, in which `member(ann,staff)` is met and `not grant(staff,wiki)` is failing.
#[derive(Debug, Default)]
pub(super) struct FailedInstance {
    /// Absent if it is OWL's own meaning.
    pub statement: Option<StatementId>,
    /// Never empty. Any one of them is enough to stop it.
    pub failing: Vec<usize>,
    pub met: Vec<Label>,
    /// How many facts or axioms stand behind what is met.
    pub support: u64,
    /// Extra ranking cost for an unlikely instance. If it is above 0, the nearest miss reports the
    /// parent atom and does not descend.
    pub penalty: u64,
    /// Ranks instances that are equally near. It grows with the number of instances that fail in
    /// the same literals, since an instance that is the only one of its kind says more.
    pub tie_break: u64,
}

impl FailedInstance {
    /// One with no literals yet.
    pub fn of(statement: Option<StatementId>) -> Self {
        Self { statement, ..Self::default() }
    }
}

/// Why an atom is not entailed.
#[derive(Debug)]
pub struct WhyNot {
    pub(super) nodes: Vec<Node>,
    pub(super) roots: Vec<usize>,
    /// The missing fact that would make the goal hold with most of what holds, if one was found.
    pub(super) gap: Option<usize>,
    /// Whether a bound kept some misses from being compared.
    pub(super) is_cut: bool,
}

impl WhyNot {
    /// The ends of the nearest way, in order. There are none if it needs an atom to derive itself,
    /// as no change to the other atoms would help.
    pub(super) fn nearest(&self) -> Vec<&Node> {
        let (mut ends, mut seen) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut is_above = vec![false; self.nodes.len()];
        // A node is pending a second time, to be left, while those below it are visited.
        let mut pending: Vec<_> = self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((node, is_left)) = pending.pop() {
            if is_left {
                is_above[node] = false;
            } else if is_above[node] {
                return Vec::new();
            } else if !std::mem::replace(&mut seen[node], true) {
                let Some(way) = self.nodes[node].nearest_way() else {
                    ends.push(&self.nodes[node]);
                    continue;
                };
                is_above[node] = true;
                pending.push((node, true));
                pending.extend(way.failing.iter().rev().map(|&below| (below, false)));
            }
        }
        ends
    }

    /// The fewest things found that stand in the goal's way: `not a` for a missing fact or a false
    /// condition, and `a` for an atom that a rule needs to be absent. Among equally few, they are
    /// those that use most of what holds. It is empty if every way to the goal is a loop.
    pub fn nearest_miss(&self) -> Vec<String> {
        self.nearest().into_iter().map(|node| node.label.text.clone()).collect()
    }

    /// Whether every instance was looked at and kept.
    pub fn is_complete(&self) -> bool {
        let is_whole = |node: &Node| node.dropped == 0 && !node.is_cut;
        !self.is_cut && self.nodes.iter().all(|it| it.state != State::Unexplored && is_whole(it))
    }
}
