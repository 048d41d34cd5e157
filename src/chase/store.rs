//! Which rules have their instances stored. The others' are found again when they are asked for.

use super::context::Wanted;
use super::flat::FlatRule;
use crate::budget::Budget;

/// How many rule instances a chase stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// Those of each rule that has few for each atom, beyond a first few; up to a number in all.
    Few { first: usize, in_all: usize },
    /// Those of any rule, up to this many in all.
    AtMost(usize),
}

impl Storage {
    pub const NONE: Self = Self::AtMost(0);
    pub const ALL: Self = Self::AtMost(usize::MAX);
    /// For work that will look at much of the graph. This many take about 200 MB.
    pub const AMPLE: Self = Self::Few { first: FIRST_FEW, in_all: 1 << 23 };
    /// For work that will look at little of it. Storing this many costs a few milliseconds.
    pub const SPARING: Self = Self::Few { first: FIRST_FEW, in_all: 1 << 17 };

    /// The cones of a dense rule overlap, so each goal makes it worth storing more of it.
    pub fn for_goals(count: usize) -> Self {
        Self::Few { first: FIRST_FEW * count.clamp(1, 64), in_all: 1 << 23 }
    }
}

/// A rule is dense once it has this many instances for each atom of its head, beyond a first few.
const FEW_FOR_EACH_ATOM: usize = 4;
const FIRST_FEW: usize = 1 << 16;
/// A computed head is no key to join on, so finding such a rule's instances again can be slow.
const FIRST_FEW_COMPUTED: usize = 1 << 22;

pub(super) struct Store {
    storage: Storage,
    /// For each rule, its instances as `Found` lays them out, unless they are not stored.
    pub instances: Vec<Option<Vec<u32>>>,
    /// The instances and the words of the rules that could be given up.
    count: usize,
    words: usize,
    /// Whether a rule has met the limit on all rules together.
    is_full: bool,
}

fn stride(rule: &FlatRule) -> usize {
    2 + rule.shape.premises
}

impl Store {
    /// `is_dense` marks the rules that are known beforehand to have too many instances.
    pub fn new(storage: Storage, rules: &[FlatRule], is_dense: &[bool]) -> Self {
        let is_stored = |(rule, is_dense): (&FlatRule, &bool)| {
            let is_wanted = rule.shape.premises == 0 || storage != Storage::NONE && !is_dense;
            (is_wanted && !rule.numbers.is_empty()).then(Vec::new)
        };
        let instances = rules.iter().zip(is_dense).map(is_stored).collect();
        Self { storage, instances, count: 0, words: 0, is_full: false }
    }

    /// How many instances a rule may have beyond its share for each atom, and in all rules together.
    fn limits(&self, rule: &FlatRule) -> (usize, usize) {
        match self.storage {
            // Such a rule has nothing to join.
            _ if rule.shape.premises == 0 => (usize::MAX, usize::MAX),
            Storage::Few { .. } if rule.shape.computes_head => (FIRST_FEW_COMPUTED, usize::MAX),
            Storage::Few { first, in_all } => (first, in_all),
            Storage::AtMost(most) => (most, most),
        }
    }

    /// What one task of this rule is to find. A single task can have too many instances to hold.
    pub fn wanted(&self, number: usize, rule: &FlatRule) -> Wanted {
        let most = match self.storage {
            Storage::Few { .. } if !rule.shape.computes_head && rule.shape.premises > 0 => {
                2 * FIRST_FEW
            }
            _ => self.limits(rule).0,
        };
        let most = most.saturating_mul(stride(rule));
        self.instances[number].as_ref().map_or(Wanted::Heads, |_| Wanted::Instances(most))
    }

    /// Stores more instances of a rule whose head has `atoms` by now, or else drops them all.
    pub fn add(&mut self, number: usize, rule: &FlatRule, records: &[u32], atoms: u32) {
        let (spare, in_all) = self.limits(rule);
        let Some(stored) = &mut self.instances[number] else { return };
        let (own, added) = (stored.len() / stride(rule), records.len() / stride(rule));
        let share = spare.saturating_add(FEW_FOR_EACH_ATOM * atoms as usize);
        self.is_full |= own + added <= share && self.count + added > in_all;
        if own + added > share || self.count + added > in_all {
            return self.give_up(number, rule);
        }
        stored.extend_from_slice(records);
        if rule.shape.premises > 0 {
            (self.count, self.words) = (self.count + added, self.words + records.len());
        }
    }

    pub fn give_up(&mut self, number: usize, rule: &FlatRule) {
        let words = self.instances[number].take().map_or(0, |records| records.len());
        debug_assert!(words == 0 || rule.shape.premises > 0);
        (self.count, self.words) = (self.count - words / stride(rule), self.words - words);
    }

    /// Drops what is stored if memory runs short. The graph will need as much again to sort it.
    ///
    /// It does the same once the automatic choice has met its limit. The few rules that happen to
    /// be left would keep the slower join, and spare few joins later.
    pub fn review(&mut self, budget: &Budget, rules: &[FlatRule]) {
        const WORTH_DROPPING: usize = 1 << 14;
        let is_short = self.words > WORTH_DROPPING && !budget.has_room_for(8 * self.words as u64);
        let is_full =
            std::mem::take(&mut self.is_full) && matches!(self.storage, Storage::Few { .. });
        for (number, rule) in rules.iter().enumerate().take_while(|_| is_short || is_full) {
            if rule.shape.premises > 0 && (is_short || !rule.shape.computes_head) {
                self.give_up(number, rule);
            }
        }
    }
}
