//! A justification without loops, whose steps have been replayed.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::graph::{Justification, Node};
use super::label::Role;

/// A derivation of a goal in the user's own terms. For an ontology, its steps are axioms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The nodes up to the root are the derivation, premises first. Any that follow say why its
    /// negated atoms are absent, if the request asked for that.
    pub justification: Justification,
    /// Those reasons as one explanation graph, and whether the search for them was complete.
    pub why_not: Option<(Justification, bool)>,
}

impl Proof {
    fn derivation(&self) -> impl Iterator<Item = Node<'_>> {
        self.justification.nodes().take(self.justification.root + 1)
    }

    /// The atoms that are stated or derived, premises first.
    pub fn steps(&self) -> impl Iterator<Item = Node<'_>> {
        self.derivation().filter(|node| node.is_step())
    }

    /// The absent atoms, comparisons and aggregates that it takes for granted, each once.
    pub fn conditions(&self) -> impl Iterator<Item = &str> {
        let mut seen = FxHashSet::default();
        let conditions =
            self.derivation().filter(|it| matches!(it.role(), Role::Absent | Role::Condition));
        conditions.map(Node::text).filter(move |text| seen.insert(*text))
    }

    /// The number of steps in the tree that it unfolds to.
    pub fn size(&self) -> BigUint {
        unfolded_size(self.justification.root + 1, |index| {
            let children = self.justification.node(index).children();
            children.filter(|child| child.is_step()).map(Node::index).collect()
        })
    }
}

/// The size of the tree under the last of `count` nodes, each of which comes after its premises.
///
/// Paths are counted from the root, so that each number, which may be long, is dropped once used.
pub(crate) fn unfolded_size(count: usize, premises: impl Fn(usize) -> Vec<usize>) -> BigUint {
    let mut paths = vec![BigUint::ZERO; count.saturating_sub(1)];
    paths.push(1u8.into());
    let mut size = BigUint::ZERO;
    while let Some(arriving) = paths.pop() {
        premises(paths.len()).into_iter().for_each(|premise| paths[premise] += &arriving);
        size += arriving;
    }
    size
}
