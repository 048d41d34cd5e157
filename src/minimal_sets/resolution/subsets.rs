//! An index of bit sets that says whether one of them is a subset of a given set.

use crate::minimal_sets::bits::{self, has, is_subset};

/// A leaf with more sets than this is split.
const LEAF: usize = 24;

enum Branch {
    /// The sets, end to end.
    Leaf(Vec<u64>),
    /// The sets without `bit` are under the node `without`, and the others under the next node.
    Split { bit: u32, without: u32 },
}

/// A decision tree on single bits. Each node knows what all the sets below it share, which rules
/// out most subtrees at once.
#[derive(Default)]
pub(super) struct SubsetIndex {
    branches: Vec<Branch>,
    shared: Vec<u64>,
}

impl SubsetIndex {
    /// Whether some set is a subset of `set`. Adds the work done to `steps`.
    pub fn has_subset_of(&self, set: &[u64], pending: &mut Vec<u32>, steps: &mut usize) -> bool {
        let width = set.len();
        pending.clear();
        pending.extend((!self.branches.is_empty()).then_some(0));
        while let Some(node) = pending.pop() {
            *steps += 2;
            if !is_subset(&self.shared[node as usize * width..][..width], set) {
                continue;
            }
            match &self.branches[node as usize] {
                Branch::Leaf(sets) => {
                    *steps += sets.len() / width;
                    if sets.chunks_exact(width).any(|other| is_subset(other, set)) {
                        return true;
                    }
                }
                Branch::Split { bit, without } => {
                    pending.push(*without);
                    if has(set, *bit) {
                        pending.push(without + 1);
                    }
                }
            }
        }
        false
    }

    /// Adds a set that is not in the index.
    pub fn insert(&mut self, set: &[u64]) {
        let width = set.len();
        if self.branches.is_empty() {
            return self.add_leaf(set.to_vec(), width);
        }
        let mut node = 0;
        loop {
            let shared = &mut self.shared[node * width..][..width];
            shared.iter_mut().zip(set).for_each(|(shared, word)| *shared &= word);
            match &mut self.branches[node] {
                Branch::Split { bit, without } => {
                    node = *without as usize + usize::from(has(set, *bit))
                }
                Branch::Leaf(sets) => {
                    // Leaves hold much of the memory, and doubling would leave a third of it idle.
                    if sets.len() == sets.capacity() {
                        sets.reserve_exact(4 * width);
                    }
                    sets.extend_from_slice(set);
                    if sets.len() > LEAF * width {
                        let sets = std::mem::take(sets);
                        self.branches[node] = self.split(&sets, width);
                    }
                    return;
                }
            }
        }
    }

    fn split(&mut self, sets: &[u64], width: usize) -> Branch {
        let mut all: Vec<u32> = sets.chunks_exact(width).flat_map(bits::iter).collect();
        all.sort_unstable();
        let count = sets.len() / width;
        let most_even = all.chunk_by(u32::eq).min_by_key(|run| (2 * run.len()).abs_diff(count));
        let bit = most_even.map_or(0, |run| run[0]);
        let without = self.branches.len() as u32;
        for side in [false, true] {
            let chosen = sets.chunks_exact(width).filter(|set| has(set, bit) == side);
            self.add_leaf(Vec::from_iter(chosen).concat(), width);
        }
        Branch::Split { bit, without }
    }

    fn add_leaf(&mut self, sets: Vec<u64>, width: usize) {
        let shared =
            |word| sets.iter().skip(word).step_by(width).fold(u64::MAX, |all, bits| all & bits);
        self.shared.extend((0..width).map(shared));
        self.branches.push(Branch::Leaf(sets));
    }
}
