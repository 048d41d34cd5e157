//! An index of bit sets that says whether one of them is a subset of a given set.

use crate::minimal_sets::bits::{self, has, is_subset};

/// A leaf with more sets than this is split.
const LEAF: usize = 24;

/// Bit sets of one width, end to end. An index holds only their positions.
#[derive(Clone, Copy)]
pub(super) struct Sets<'a> {
    pub words: &'a [u64],
    pub width: usize,
}

impl Sets<'_> {
    fn get(&self, position: u32) -> &[u64] {
        &self.words[position as usize * self.width..][..self.width]
    }
}

/// A set folded into one word. A subset's digest is a subset too, so most sets need no closer look.
fn digest(set: &[u64]) -> u64 {
    set.iter().fold(0, |digest, word| digest.rotate_left(23) | word)
}

enum Branch {
    /// The digest and the position of each set.
    Leaf(Vec<(u64, u32)>),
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
    pub fn has_subset_of(
        &self,
        set: &[u64],
        sets: Sets,
        pending: &mut Vec<u32>,
        steps: &mut usize,
    ) -> bool {
        let (width, lacking) = (set.len(), !digest(set));
        pending.clear();
        pending.extend((!self.branches.is_empty()).then_some(0));
        while let Some(node) = pending.pop() {
            *steps += 2;
            if !is_subset(&self.shared[node as usize * width..][..width], set) {
                continue;
            }
            match &self.branches[node as usize] {
                Branch::Leaf(members) => {
                    *steps += members.len();
                    let mut likely = members.iter().filter(|(digest, _)| digest & lacking == 0);
                    if likely.any(|(_, other)| is_subset(sets.get(*other), set)) {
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

    /// Adds the last of the sets, which must not be in the index.
    pub fn insert_last(&mut self, sets: Sets) {
        let position = (sets.words.len() / sets.width - 1) as u32;
        let (set, mut node) = (sets.get(position), 0);
        if self.branches.is_empty() {
            self.add_leaf(Vec::new(), sets);
        }
        loop {
            let shared = &mut self.shared[node * sets.width..][..sets.width];
            shared.iter_mut().zip(set).for_each(|(shared, word)| *shared &= word);
            match &mut self.branches[node] {
                Branch::Split { bit, without } => {
                    node = *without as usize + usize::from(has(set, *bit))
                }
                Branch::Leaf(members) => {
                    members.push((digest(set), position));
                    if members.len() > LEAF {
                        let members = std::mem::take(members);
                        self.branches[node] = self.split(members, sets);
                    }
                    return;
                }
            }
        }
    }

    fn split(&mut self, members: Vec<(u64, u32)>, sets: Sets) -> Branch {
        let mut all: Vec<u32> = members.iter().flat_map(|it| bits::iter(sets.get(it.1))).collect();
        all.sort_unstable();
        let most_even =
            all.chunk_by(u32::eq).min_by_key(|run| (2 * run.len()).abs_diff(members.len()));
        let bit = most_even.map_or(0, |run| run[0]);
        let without = self.branches.len() as u32;
        let (having, lacking) = members.into_iter().partition(|it| has(sets.get(it.1), bit));
        self.add_leaf(lacking, sets);
        self.add_leaf(having, sets);
        Branch::Split { bit, without }
    }

    fn add_leaf(&mut self, members: Vec<(u64, u32)>, sets: Sets) {
        let shared = |word| members.iter().fold(u64::MAX, |all, it| all & sets.get(it.1)[word]);
        self.shared.extend((0..sets.width).map(shared));
        self.branches.push(Branch::Leaf(members));
    }
}
