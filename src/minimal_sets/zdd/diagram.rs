//! Zero-suppressed decision diagrams, for families in which no set holds another.
//!
//! A ZDD stores a family of sets as a graph. A node splits the family on one element, its level:
//! `low` has the sets without that element, and `high` the sets with it, less the element. The
//! family {{1, 2}, {3}} is
//!
//! ```text
//! node(1, low: node(3, NONE, UNIT), high: node(2, NONE, UNIT))
//! ```
//!
//! Levels grow along every path, no node has `NONE` as its `high`, and equal nodes are stored once.

use num_bigint::BigUint;

use crate::budget::{Meter, Stop};
use crate::kb::mix;

/// A family of sets of levels. Equal families have equal ids.
pub(super) type Family = u32;

pub(super) const NONE: Family = 0;
/// The family of the empty set alone.
pub(super) const UNIT: Family = 1;

/// The sets of `low`, and those of `high` with `level` added. Both have only greater levels.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Node {
    level: u32,
    low: Family,
    high: Family,
}

#[derive(Clone, Copy)]
enum Operation {
    Or = 1,
    And,
    Without,
}

#[derive(Clone, Copy, Default)]
struct Memo {
    operation: u32,
    left: Family,
    right: Family,
    result: Family,
}

/// The operations recurse once for each level. They can be stopped at any point and tried again.
pub(super) struct Diagram {
    nodes: Vec<Node>,
    /// An open-addressed table of node ids, at most half full.
    unique: Vec<Family>,
    /// A cache of results. A new one overwrites any that has the same slot.
    memos: Vec<Memo>,
}

impl Diagram {
    pub fn new() -> Self {
        let terminal = Node { level: u32::MAX, low: NONE, high: NONE };
        Self {
            nodes: vec![terminal; 2],
            unique: vec![NONE; 512],
            memos: vec![Memo::default(); 256],
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn slot(&self, node: Node) -> usize {
        let mask = self.unique.len() - 1;
        let children = u64::from(node.low) << 32 | u64::from(node.high);
        let mut slot = mix(children, u64::from(node.level) << 17) as usize & mask;
        while self.unique[slot] != NONE && self.nodes[self.unique[slot] as usize] != node {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline]
    pub fn node(&mut self, level: u32, low: Family, high: Family) -> Family {
        if high == NONE {
            return low;
        }
        debug_assert!(level < self.top(low).min(self.top(high)), "levels must grow along a path");
        let node = Node { level, low, high };
        let slot = self.slot(node);
        if self.unique[slot] != NONE {
            return self.unique[slot];
        }
        let id = self.nodes.len() as Family;
        self.unique[slot] = id;
        self.nodes.push(node);
        if 2 * self.nodes.len() > self.unique.len() {
            self.resize(2 * self.unique.len());
        }
        id
    }

    #[cold]
    fn resize(&mut self, slots: usize) {
        self.unique = vec![NONE; slots];
        for id in 2..self.nodes.len() {
            let slot = self.slot(self.nodes[id]);
            debug_assert!(self.unique[slot] == NONE, "a node is stored twice");
            self.unique[slot] = id as Family;
        }
        for memo in std::mem::replace(&mut self.memos, vec![Memo::default(); slots / 2]) {
            let slot = self.memo_slot(memo.operation, memo.left, memo.right);
            self.memos[slot] = memo;
        }
    }

    #[inline]
    fn memo_slot(&self, operation: u32, left: Family, right: Family) -> usize {
        mix(u64::from(left) << 32 | u64::from(right), u64::from(operation) << 61) as usize
            & (self.memos.len() - 1)
    }

    #[inline(always)]
    fn memoised(
        &mut self,
        (operation, left, right): (Operation, Family, Family),
        meter: &mut Meter,
        compute: impl FnOnce(&mut Self, &mut Meter) -> Result<Family, Stop>,
    ) -> Result<Family, Stop> {
        let operation = operation as u32;
        let memo = self.memos[self.memo_slot(operation, left, right)];
        if (memo.operation, memo.left, memo.right) == (operation, left, right) {
            return Ok(memo.result);
        }
        meter.spend(12)?;
        let result = compute(self, meter)?;
        let slot = self.memo_slot(operation, left, right);
        self.memos[slot] = Memo { operation, left, right, result };
        Ok(result)
    }

    /// The first level in the family; `u32::MAX` if it has none.
    #[inline]
    pub fn top(&self, family: Family) -> u32 {
        self.nodes[family as usize].level
    }

    /// The sets that lack `level`, and the sets that have it, with it removed. `level` must be at
    /// most `top(family)`.
    #[inline]
    pub fn halves(&self, family: Family, level: u32) -> [Family; 2] {
        let node = self.nodes[family as usize];
        if node.level == level { [node.low, node.high] } else { [family, NONE] }
    }

    #[inline]
    fn branch(&self, a: Family, b: Family) -> (u32, [Family; 2], [Family; 2]) {
        let level = self.top(a).min(self.top(b));
        (level, self.halves(a, level), self.halves(b, level))
    }

    /// The minimal sets among those of both families.
    pub fn or(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Stop> {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            NONE => Ok(b),
            _ if a == UNIT || a == b => Ok(a),
            _ => self.memoised((Operation::Or, a, b), meter, |this, meter| {
                let (level, [a0, a1], [b0, b1]) = this.branch(a, b);
                let low = this.or(a0, b0, meter)?;
                let (a1, b1) = (this.without(a1, b0, meter)?, this.without(b1, a0, meter)?);
                let high = this.or(a1, b1, meter)?;
                Ok(this.node(level, low, high))
            }),
        }
    }

    /// The minimal unions of a set of each family.
    pub fn and(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Stop> {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            NONE => Ok(NONE),
            _ if a == UNIT || a == b => Ok(b),
            _ => self.memoised((Operation::And, a, b), meter, |this, meter| {
                let (level, [a0, a1], [b0, b1]) = this.branch(a, b);
                let low = this.and(a0, b0, meter)?;
                let high = match (a1, b1) {
                    (NONE, _) => this.and(a0, b1, meter)?,
                    (_, NONE) => this.and(a1, b0, meter)?,
                    _ => {
                        let (a, b) = (this.or(a0, a1, meter)?, this.or(b0, b1, meter)?);
                        this.and(a, b, meter)?
                    }
                };
                let high = this.without(high, low, meter)?;
                Ok(this.node(level, low, high))
            }),
        }
    }

    /// The sets of `a` that hold no set of `b`.
    pub fn without(&mut self, a: Family, mut b: Family, meter: &mut Meter) -> Result<Family, Stop> {
        if a == NONE || a == b {
            return Ok(NONE);
        }
        if a == UNIT {
            return Ok(if b == UNIT { NONE } else { UNIT });
        }
        while self.top(b) < self.top(a) {
            meter.charge(1);
            b = self.nodes[b as usize].low;
        }
        match b {
            NONE => Ok(a),
            _ if b == UNIT || a == b => Ok(NONE),
            _ => self.memoised((Operation::Without, a, b), meter, |this, meter| {
                let (level, [a0, a1], [b0, b1]) = this.branch(a, b);
                let low = this.without(a0, b0, meter)?;
                let high = this.without(a1, b1, meter)?;
                let high = this.without(high, b0, meter)?;
                Ok(this.node(level, low, high))
            }),
        }
    }

    /// For each node, whether one of the roots reaches it. A node's children have smaller ids.
    fn reached(&self, roots: &[Family]) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        roots.iter().for_each(|&root| reached[root as usize] = true);
        for (id, node) in self.nodes.iter().enumerate().skip(2).rev() {
            if reached[id] {
                (reached[node.low as usize], reached[node.high as usize]) = (true, true);
            }
        }
        reached
    }

    /// Drops every node that the roots do not reach, and renames the roots.
    pub fn collect(&mut self, roots: &mut [Family]) {
        let reached = self.reached(roots);
        let mut renamed = vec![NONE, UNIT];
        let mut kept = 2;
        for (id, reached) in reached.into_iter().enumerate().skip(2) {
            renamed.push(kept as Family);
            if reached {
                let Node { level, low, high } = self.nodes[id];
                self.nodes[kept] =
                    Node { level, low: renamed[low as usize], high: renamed[high as usize] };
                kept += 1;
            }
        }
        self.nodes.truncate(kept);
        roots.iter_mut().for_each(|root| *root = renamed[*root as usize]);
        self.memos.clear();
        self.resize((4 * kept).next_power_of_two().max(512));
    }

    /// For each node that the family reaches, the number of its sets.
    fn counts(&self, family: Family) -> Vec<BigUint> {
        let mut counts = vec![BigUint::ZERO, BigUint::from(1u8)];
        for (node, reached) in self.nodes.iter().zip(self.reached(&[family])).skip(2) {
            let sum = || &counts[node.low as usize] + &counts[node.high as usize];
            counts.push(if reached { sum() } else { BigUint::ZERO });
        }
        counts
    }

    pub fn count(&self, family: Family) -> BigUint {
        self.counts(family).swap_remove(family as usize)
    }

    /// Calls `add` with levels and numbers. Those of one level sum to how many sets have it.
    ///
    /// A set is a path from the root to `UNIT`, and has a level if it leaves a node of that level by
    /// `high`. So each node adds the paths that lead to it, times those that lead on from `high`.
    pub fn count_by_level(&self, family: Family, mut add: impl FnMut(u32, BigUint)) {
        let onward = self.counts(family);
        let mut arriving = vec![BigUint::ZERO; self.nodes.len()];
        arriving[family as usize] = 1u8.into();
        for (id, node) in self.nodes.iter().enumerate().skip(2).rev() {
            let paths = std::mem::take(&mut arriving[id]);
            add(node.level, &paths * &onward[node.high as usize]);
            arriving[node.low as usize] += &paths;
            arriving[node.high as usize] += paths;
        }
    }

    /// The levels that are in some set of the family, perhaps more than once.
    pub fn levels(&self, family: Family) -> impl Iterator<Item = u32> {
        let nodes = self.nodes.iter().zip(self.reached(&[family])).skip(2);
        nodes.filter(|(_, reached)| *reached).map(|(node, _)| node.level)
    }
}
