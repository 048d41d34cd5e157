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
const FIRST_FEW_UNKEYED: usize = 1 << 22;

/// What it would take to find a rule's instances again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Refinding {
    /// It has no premises, and so nothing to join. It is always stored.
    Never,
    /// A scan of a whole table for each atom. It is stored unless it is very dense.
    ByScan,
    ByKey,
}

pub(super) struct Store {
    storage: Storage,
    /// For each rule, its instances as `Found` lays them out, unless they are not stored.
    pub instances: Vec<Option<Vec<u32>>>,
    refinding: Vec<Refinding>,
    /// The stored instances that count towards the limit on all rules together.
    count: usize,
    /// The stored words that could be dropped.
    words: usize,
    /// Whether a rule has met the limit on all rules together.
    is_full: bool,
}

fn stride(rule: &FlatRule) -> usize {
    2 + rule.shape.premises
}

impl Store {
    /// `is_rewritten` marks the rules whose instances are no longer those of the user's rule.
    pub fn new(storage: Storage, rules: &[FlatRule], is_rewritten: &[bool]) -> Self {
        let is_stored = |(rule, is_rewritten): (&FlatRule, &bool)| {
            let is_wanted = rule.shape.premises == 0 || storage != Storage::NONE && !is_rewritten;
            (is_wanted && !rule.numbers.is_empty()).then(Vec::new)
        };
        let refinding = |FlatRule { shape, .. }: &FlatRule| match storage {
            _ if shape.premises == 0 => Refinding::Never,
            Storage::Few { .. } if !shape.is_keyed_by_head() => Refinding::ByScan,
            _ => Refinding::ByKey,
        };
        let instances = rules.iter().zip(is_rewritten).map(is_stored).collect();
        let refinding = rules.iter().map(refinding).collect();
        Self { storage, instances, refinding, count: 0, words: 0, is_full: false }
    }

    /// What one task of this rule is to find. A single task can have too many instances to hold.
    pub fn wanted(&self, number: usize, rule: &FlatRule) -> Wanted {
        let most = match (self.refinding[number], self.storage) {
            _ if self.instances[number].is_none() => return Wanted::Heads,
            (Refinding::Never, _) => usize::MAX,
            (Refinding::ByScan, _) => FIRST_FEW_UNKEYED,
            (Refinding::ByKey, Storage::Few { .. }) => 2 * FIRST_FEW,
            (Refinding::ByKey, Storage::AtMost(most)) => most,
        };
        Wanted::Instances(most.saturating_mul(stride(rule)))
    }

    /// Stores more instances of a rule whose head has `atoms` by now, or else drops them all.
    pub fn add(&mut self, number: usize, rule: &FlatRule, records: &[u32], atoms: u32) {
        let Some(stored) = &mut self.instances[number] else { return };
        let (first, in_all) = match (self.refinding[number], self.storage) {
            (Refinding::Never, _) => return stored.extend_from_slice(records),
            (Refinding::ByScan, _) => (FIRST_FEW_UNKEYED, None),
            (Refinding::ByKey, Storage::Few { first, in_all }) => (first, Some(in_all)),
            (Refinding::ByKey, Storage::AtMost(most)) => (most, Some(most)),
        };
        let (own, added) = (stored.len() / stride(rule), records.len() / stride(rule));
        if own + added > first.saturating_add(FEW_FOR_EACH_ATOM * atoms as usize) {
            self.give_up(number, rule);
        } else if in_all.is_some_and(|most| self.count + added > most) {
            self.is_full = true;
            self.give_up(number, rule);
        } else {
            stored.extend_from_slice(records);
            self.count += in_all.map_or(0, |_| added);
            self.words += records.len();
        }
    }

    pub fn give_up(&mut self, number: usize, rule: &FlatRule) {
        let words = self.instances[number].take().map_or(0, |records| records.len());
        self.words -= words;
        if self.refinding[number] == Refinding::ByKey {
            self.count -= words / stride(rule);
        }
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
            match self.refinding[number] {
                Refinding::ByKey => self.give_up(number, rule),
                Refinding::ByScan if is_short => self.give_up(number, rule),
                Refinding::ByScan | Refinding::Never => {}
            }
        }
    }
}
