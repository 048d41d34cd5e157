//! Plans the join of one rule, starting from one of its body atoms.
//!
//! Sizes alone choose badly on skewed data, where one key has a thousand times the rows of the
//! next. So a plan for a short body keeps the best few next atoms at each stage, and the join
//! takes whichever has the fewest rows for the values at hand.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::flat::{FlatAtom, FlatRule, Shape, Slot, Slots, Test};
use super::index::{EXACT_COLUMNS, Indexes, listed_columns};
use crate::kb::Table;

/// The number of stages can double with each body atom, so longer bodies get one fixed order.
const LONGEST_BRANCHING_BODY: usize = 7;
const MOST_CHOICES: usize = 3;
pub(super) const MOST_LIVE: usize = 6;

/// How a sequence of values meets the slots: `(position, slot)` pairs, bound before checked.
#[derive(Clone, Debug, Default)]
pub(super) struct Match {
    pub binds: SmallVec<[(u32, Slot); 2]>,
    pub checks: SmallVec<[(u32, Slot); 2]>,
}

/// A step that has at most one outcome.
#[derive(Clone, Debug)]
pub(super) enum Filter {
    /// The body atom, all of whose slots are bound, must be in its table.
    Member(usize),
    Unpack {
        whole: Slot,
        width: usize,
        parts: Match,
    },
    /// The term with these parts must exist already.
    Pack {
        whole: Slot,
        parts: Slots,
    },
    Copy {
        from: Slot,
        to: Slot,
    },
    Compare {
        left: Slot,
        right: Slot,
        equal: bool,
    },
    /// Stops if the condition is false, given these slots.
    Early {
        condition: usize,
        inputs: Slots,
    },
    /// Binds `output` to the value of the other side of an equality, which must exist already.
    Compute {
        condition: usize,
        inputs: Slots,
        output: Slot,
    },
}

/// A loop over the rows of one body atom that agree with the bound slots.
#[derive(Clone, Debug)]
pub(super) struct Scan {
    pub atom: usize,
    pub index: usize,
    pub key: Slots,
    /// How the values that the index lists meet the slots.
    pub columns: Match,
    pub next: usize,
    /// Whether each row completes an instance, with nothing left to test.
    pub is_last: bool,
}

/// The filters, then one of the scans. A stage without scans has found a rule instance.
#[derive(Clone, Debug, Default)]
pub(super) struct Stage {
    pub filters: Vec<Filter>,
    pub scans: SmallVec<[Scan; 1]>,
    /// Whether the scans can only confirm a head that is settled already. One witness then does,
    /// if the instances are not wanted.
    pub knows_head: bool,
    /// The bound slots that the scans and the head still need, if they do not need all. Two visits
    /// that agree on them give the same heads.
    pub live: Option<Slots>,
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// The body atom whose rows start the join, and how they meet the slots.
    pub driver: Option<(usize, Match)>,
    /// The driver's columns that the rest of the body looks at, if there are others too.
    /// Rows that agree on them share one run of the rest.
    pub shared_columns: Option<Slots>,
    pub stages: Vec<Stage>,
}

/// What a join has done on reaching a stage: to each body atom, each test and each slot.
///
/// Two join orders may share a stage only if all three agree. Joining the same atoms in another
/// order can bind the same slots and yet leave a test still to be run.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    joined: Vec<bool>,
    tested: Vec<bool>,
    bound: Vec<bool>,
}

impl Progress {
    fn is_bound(&self, slot: Slot) -> bool {
        self.bound[slot as usize]
    }

    fn are_bound(&self, slots: &[Slot]) -> bool {
        slots.iter().all(|&slot| self.is_bound(slot))
    }

    /// Binds the slots.
    fn meet(&mut self, slots: impl IntoIterator<Item = Slot>) -> Match {
        let mut pairs = Match::default();
        for (position, slot) in (0..).zip(slots) {
            let was_bound = std::mem::replace(&mut self.bound[slot as usize], true);
            if was_bound { &mut pairs.checks } else { &mut pairs.binds }.push((position, slot));
        }
        pairs
    }

    fn filter_for(&mut self, test: &Test) -> Option<Filter> {
        Some(match *test {
            Test::Equal(a, b) | Test::Differ(a, b) if self.is_bound(a) && self.is_bound(b) => {
                Filter::Compare { left: a, right: b, equal: matches!(test, Test::Equal(..)) }
            }
            Test::Equal(a, b) if self.is_bound(a) || self.is_bound(b) => {
                let (from, to) = if self.is_bound(a) { (a, b) } else { (b, a) };
                self.bound[to as usize] = true;
                Filter::Copy { from, to }
            }
            Test::Compound(ref term) if self.is_bound(term.whole) => Filter::Unpack {
                whole: term.whole,
                width: term.parts.len(),
                parts: self.meet(term.parts.clone()),
            },
            Test::Compound(ref term) if self.are_bound(&term.parts) => {
                self.bound[term.whole as usize] = true;
                Filter::Pack { whole: term.whole, parts: term.parts.clone() }
            }
            Test::Early { condition, ref inputs } if self.are_bound(inputs) => {
                Filter::Early { condition, inputs: inputs.clone() }
            }
            Test::Computed { condition, ref inputs, output } if self.are_bound(inputs) => {
                let mut inputs = inputs.clone();
                if std::mem::replace(&mut self.bound[output as usize], true) {
                    inputs.push(output);
                    Filter::Early { condition, inputs }
                } else {
                    Filter::Compute { condition, inputs, output }
                }
            }
            _ => return None,
        })
    }
}

struct Planner<'a> {
    rule: &'a FlatRule,
    tables: &'a [Arc<Table>],
    /// Whether a table may still grow, which makes its present size a poor guide.
    growing: &'a dyn Fn(usize) -> bool,
    indexes: &'a mut Indexes,
    stages: Vec<Stage>,
    planned: FxHashMap<Progress, usize>,
}

impl Plan {
    pub fn new(
        rule: &FlatRule,
        driver: Option<usize>,
        tables: &[Arc<Table>],
        growing: &dyn Fn(usize) -> bool,
        indexes: &mut Indexes,
    ) -> Self {
        let shape = &rule.shape;
        let mut progress = Progress {
            joined: (0..shape.body.len()).map(|atom| Some(atom) == driver).collect(),
            tested: vec![false; shape.tests.len()],
            bound: rule.bound_at_start(),
        };
        let driver = driver.map(|atom| (atom, progress.meet(shape.body[atom].slots.clone())));
        let planned = FxHashMap::default();
        let mut planner = Planner { rule, tables, growing, indexes, stages: Vec::new(), planned };
        planner.stage(progress);
        let stages = planner.stages;
        let is_long = stages.iter().filter(|stage| !stage.scans.is_empty()).count() > 1;
        let shared_columns = driver
            .as_ref()
            .filter(|_| is_long)
            .and_then(|(atom, columns)| shared_columns(rule, *atom, columns));
        Self { driver, shared_columns, stages }
    }

    pub fn indexes(&self) -> impl Iterator<Item = usize> {
        self.stages.iter().flat_map(|stage| &stage.scans).map(|scan| scan.index)
    }
}

fn shared_columns(rule: &FlatRule, driver: usize, columns: &Match) -> Option<Slots> {
    let others = || rule.shape.body.iter().enumerate().filter(|(atom, _)| *atom != driver);
    let is_shared = |slot: &Slot| others().any(|(_, atom)| atom.slots.contains(slot));
    let shared = columns.binds.iter().filter(|(_, slot)| is_shared(slot));
    let shared: Slots = shared.map(|(column, _)| *column).collect();
    let worthwhile = shared.len() < columns.binds.len() && shared.len() <= EXACT_COLUMNS;
    (worthwhile && rule.shape.tests.is_empty() && rule.shape.evaluated.is_none()).then_some(shared)
}

/// A guess at how many rows of the atom agree with the bound slots, if values spread evenly.
fn estimate(atom: &FlatAtom, rows: u32, bound: &[bool]) -> f64 {
    let free = atom.slots.iter().filter(|&&slot| !bound[slot as usize]).count();
    f64::from(rows).powf(free as f64 / atom.slots.len().max(1) as f64).min(rows.into())
}

/// The atom to start from in a body whose tables are finished, and have these numbers of rows.
///
/// That is the most selective one, unless it is not much smaller than a large one that has all the
/// variables. Going through that in order needs no index, and leaves only look-ups.
pub(super) fn first_atom(body: &[FlatAtom], rows: &[u32], bound: &[bool]) -> Option<usize> {
    const LARGE: u32 = 1 << 16;
    const NOT_MUCH: f64 = 64.0;
    let matches = |atom: usize| estimate(&body[atom], rows[atom], bound);
    let least = (0..body.len()).min_by_key(|&atom| matches(atom).to_bits())?;
    let has_all = |atom: usize| {
        let mut slots = body.iter().flat_map(|other| &other.slots);
        slots.all(|slot| bound[*slot as usize] || body[atom].slots.contains(slot))
    };
    let is_better = |&atom: &usize| {
        rows[atom] >= LARGE && f64::from(rows[atom]) < NOT_MUCH * matches(least) && has_all(atom)
    };
    Some((0..body.len()).find(is_better).filter(|_| !has_all(least)).unwrap_or(least))
}

impl Planner<'_> {
    fn stage(&mut self, mut progress: Progress) -> usize {
        let branching = self.rule.shape.body.len() <= LONGEST_BRANCHING_BODY;
        let id = self.stages.len();
        if branching && id > 0 {
            let known = *self.planned.entry(progress.clone()).or_insert(id);
            if known != id {
                return known;
            }
        }
        let mut filters = self.filters(&mut progress);
        if !progress.joined.contains(&false) {
            // The evaluator is about to test every condition anyway.
            filters.retain(|filter| !matches!(filter, Filter::Early { .. }));
        }
        let shape = &self.rule.shape;
        // The evaluator may fail on any instance, and must do so whether or not it is stored.
        let knows_head = shape.evaluated.is_none() && progress.are_bound(&shape.head.slots);
        let live = self.live_slots(&progress);
        self.stages.push(Stage { filters, scans: SmallVec::new(), knows_head, live });
        for atom in self.candidates(&progress, if branching { MOST_CHOICES } else { 1 }) {
            let scan = self.scan(atom, progress.clone());
            self.stages[id].scans.push(scan);
        }
        id
    }

    fn live_slots(&self, progress: &Progress) -> Option<Slots> {
        let Shape { head, body, tests, read, constants, .. } = &self.rule.shape;
        if !progress.joined.contains(&false) {
            return None;
        }
        let open = body.iter().zip(&progress.joined).filter(|(_, is_joined)| !**is_joined);
        let untested = tests.iter().zip(&progress.tested).filter(|(_, is_tested)| !**is_tested);
        let mut needed = vec![false; progress.bound.len()];
        let slots = open.flat_map(|(atom, _)| &atom.slots).chain(&head.slots).copied();
        let slots = slots.chain(untested.flat_map(|(test, _)| test.slots()));
        slots.chain(read.iter().copied()).for_each(|it| needed[it as usize] = true);
        let varying = (0..needed.len() as Slot).filter(|it| !constants.contains(it));
        let (live, dead): (Slots, Slots) =
            varying.filter(|&it| progress.is_bound(it)).partition(|&it| needed[it as usize]);
        (!dead.is_empty() && live.len() <= MOST_LIVE).then_some(live)
    }

    fn filters(&self, progress: &mut Progress) -> Vec<Filter> {
        let shape = &self.rule.shape;
        let mut filters = Vec::new();
        let mut before = usize::MAX;
        while before != filters.len() {
            before = filters.len();
            for (i, test) in shape.tests.iter().enumerate() {
                if !progress.tested[i]
                    && let Some(filter) = progress.filter_for(test)
                {
                    progress.tested[i] = true;
                    filters.push(filter);
                }
            }
        }
        let is_ready =
            |&atom: &usize| !progress.joined[atom] && progress.are_bound(&shape.body[atom].slots);
        let mut members: Vec<_> = (0..shape.body.len()).filter(is_ready).collect();
        // A small table is more likely to be in the cache.
        members.sort_by_key(|&atom| self.size(atom));
        members.iter().for_each(|&atom| progress.joined[atom] = true);
        filters.extend(members.into_iter().map(Filter::Member));
        filters
    }

    fn size(&self, atom: usize) -> u32 {
        const GROWN: u32 = 100_000;
        let table = self.rule.shape.body[atom].table;
        self.tables[table].len().max(if (self.growing)(table) { GROWN } else { 0 })
    }

    /// The most promising atoms to join next. A cross product comes only when nothing else can.
    fn candidates(&self, progress: &Progress, most: usize) -> Vec<usize> {
        let body = &self.rule.shape.body;
        let is_linked = |atom: usize| body[atom].slots.iter().any(|&slot| progress.is_bound(slot));
        let mut open: Vec<_> = (0..body.len()).filter(|&atom| !progress.joined[atom]).collect();
        if open.iter().any(|&atom| is_linked(atom)) {
            open.retain(|&atom| is_linked(atom));
        }
        let rows =
            |&atom: &usize| estimate(&body[atom], self.size(atom), &progress.bound).to_bits();
        open.into_iter().sorted_by_cached_key(rows).take(most).collect()
    }

    fn scan(&mut self, atom: usize, mut progress: Progress) -> Scan {
        let FlatAtom { table, slots } = &self.rule.shape.body[atom];
        let bound = (0..).zip(slots.iter().copied()).filter(|(_, slot)| progress.is_bound(*slot));
        let (keyed, key): (Slots, Slots) = bound.unzip();
        let listed = listed_columns(slots.len(), &keyed);
        let columns = progress.meet(listed.iter().map(|&column| slots[column as usize]));
        progress.joined[atom] = true;
        let (index, next) = (self.indexes.request(*table, keyed), self.stage(progress));
        let Stage { filters, scans, .. } = &self.stages[next];
        let is_last = filters.is_empty() && scans.is_empty() && columns.checks.is_empty();
        Scan { atom, index, key, columns, next, is_last }
    }
}
