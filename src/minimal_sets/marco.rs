//! MARCO (Liffiton, Previti, Malik and Marques-Silva, 2016), with Horn propagation as its check.
//!
//! Explanations and repairs are each other's minimal hitting sets. The map holds the sets that
//! hit every wanted set found so far and contain no set of the other kind. A minimal one is either
//! a new set of the other kind, or its complement holds a new wanted set.

use super::part::Turn;
use super::removal::Removals;
use super::sat::{Sat, Solver};
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::horn::{Horn, Node, Propagator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    Explanations,
    Repairs,
}

pub(super) struct Marco {
    wanted: Wanted,
    sets: MinimalSets,
    check: Check,
}

impl Marco {
    pub fn new(horn: &Horn, wanted: Wanted, solver: Solver) -> Self {
        Self { wanted, sets: MinimalSets::new(horn.groups(), solver), check: Check::default() }
    }

    pub fn turn(&mut self, horn: &Horn, meter: &mut Meter) -> Result<Turn, Stop> {
        self.sets.turn(meter, |hitting, meter| {
            meter.spend(2 * horn.size())?;
            let kept = |&group: &Node| hitting[group as usize] == (self.wanted == Wanted::Repairs);
            self.check.propagator.run(horn, (0..horn.groups()).filter(kept));
            match (self.wanted, self.check.propagator.holds(horn.goal())) {
                (Wanted::Explanations, true) => self.check.shrink(horn, meter).map(Some),
                (Wanted::Repairs, false) => self.check.grow(horn, meter).map(Some),
                _ => Ok(None),
            }
        })
    }
}

/// A sorted set, if there is one.
type MaybeSet = Result<Option<Vec<Node>>, Stop>;

/// A monotone predicate: if it holds on a set, it holds on every superset. Given a sorted set on
/// which it holds, it returns a sorted core on which it still holds.
type Property<'p> = &'p mut dyn FnMut(&[Node], &mut Meter) -> MaybeSet;

/// A minimal subset with the property, if the set has it. Earlier members are dropped first.
pub(crate) fn shrunk(set: Vec<Node>, meter: &mut Meter, property: Property) -> MaybeSet {
    let Some(mut set) = property(&set, meter)? else { return Ok(None) };
    // The members before `needed` are necessary. Each success doubles how many to drop at once.
    let (mut needed, mut step) = (0, 1);
    while needed < set.len() {
        let rest = [&set[..needed], &set[set.len().min(needed + step)..]].concat();
        match property(&rest, meter)? {
            Some(smaller) => (set, step) = (smaller, 2 * step),
            None if step == 1 => needed += 1,
            None => step = 1,
        }
    }
    Ok(Some(set))
}

/// Drops members of a hitting set, first to last, as long as every set stays hit. `containing` has
/// for each member the sets that it hits, which are numbered below `count`.
pub(crate) fn minimise_hitting_set(hitting: &mut [bool], containing: &[Vec<u32>], count: usize) {
    let mut hits = vec![0u32; count];
    for (_, sets) in hitting.iter().zip(containing).filter(|(chosen, _)| **chosen) {
        sets.iter().for_each(|&set| hits[set as usize] += 1);
    }
    for (chosen, sets) in hitting.iter_mut().zip(containing) {
        if *chosen && sets.iter().all(|&set| hits[set as usize] > 1) {
            *chosen = false;
            sets.iter().for_each(|&set| hits[set as usize] -= 1);
        }
    }
}

/// MARCO's loop, for any check.
pub(crate) struct MinimalSets {
    solver: Solver,
    /// Started only when a second set is asked for.
    map: Option<Sat>,
    map_size: usize,
    found: Csr<Node>,
    /// For each group, the sets in `found` that have it.
    containing: Vec<Vec<u32>>,
}

impl MinimalSets {
    pub fn new(groups: u32, solver: Solver) -> Self {
        let containing = vec![Vec::new(); groups as usize];
        Self { solver, map: None, map_size: 0, found: Csr::default(), containing }
    }

    /// The next minimal set with the property.
    pub fn next(&mut self, meter: &mut Meter, property: Property) -> MaybeSet {
        loop {
            let turn = self.turn(meter, |hitting, meter| {
                let rest = (0..).zip(hitting).filter(|(_, is_hit)| !**is_hit);
                shrunk(rest.map(|(group, _)| group).collect(), meter, property)
            });
            match turn? {
                Turn::Found(set) => return Ok(Some(set)),
                Turn::Working if self.found.len() > 0 => {}
                _ => return Ok(None),
            }
        }
    }

    /// `check` gives a wanted set that avoids the hitting set, if there is one.
    pub(super) fn turn(
        &mut self,
        meter: &mut Meter,
        check: impl FnOnce(&[bool], &mut Meter) -> MaybeSet,
    ) -> Result<Turn, Stop> {
        let Some(hitting) = self.seed(meter)? else { return Ok(Turn::Done) };
        let Some(set) = check(&hitting, meter)? else {
            let other: Vec<_> =
                (0..hitting.len() as Node).filter(|&group| hitting[group as usize]).collect();
            self.block(&other, false)?;
            return Ok(Turn::Working);
        };
        self.add(&set)?;
        Ok(Turn::Found(set))
    }

    /// Notes a wanted set, so that it is not found again.
    pub(super) fn add(&mut self, set: &[Node]) -> Result<(), Stop> {
        set.iter().for_each(|&group| self.containing[group as usize].push(self.found.len() as u32));
        self.found.push(set.iter().copied());
        self.block(set, true)
    }

    fn block(&mut self, set: &[Node], must_hit: bool) -> Result<(), Stop> {
        self.map_size += set.len();
        self.map.as_mut().map_or(Ok(()), |map| map.add(set.iter().map(|&group| (group, must_hit))))
    }

    /// An unexplored minimal hitting set of the sets found, as a flag for each group.
    fn seed(&mut self, meter: &mut Meter) -> Result<Option<Vec<bool>>, Stop> {
        let groups = self.containing.len() as u32;
        if self.found.len() == 0 {
            return Ok(Some(vec![false; groups as usize]));
        }
        let map = match &mut self.map {
            Some(map) => map,
            None => {
                let map = self.map.insert(Sat::new(self.solver, groups, meter.budget())?);
                for set in self.found.iter() {
                    map.add(set.iter().map(|&group| (group, true)))?;
                }
                map
            }
        };
        meter.spend(500 + 40 * groups as usize + 2 * self.map_size)?;
        if !map.solve_assuming(&[])? {
            return Ok(None);
        }
        let mut hitting: Vec<bool> = (0..groups).map(|group| map.value(group)).collect();
        minimise_hitting_set(&mut hitting, &self.containing, self.found.len());
        Ok(Some(hitting))
    }
}

/// Turns the groups of the last propagation into a minimal set.
#[derive(Default)]
pub(super) struct Check {
    pub propagator: Propagator,
    removals: Removals,
}

impl Check {
    /// Shrinks groups that derive the goal to an explanation.
    pub fn shrink(&mut self, horn: &Horn, meter: &mut Meter) -> Result<Vec<Node>, Stop> {
        // A group that one set needs, each of its subsets needs too.
        let mut needed = vec![false; horn.groups() as usize];
        'smaller: loop {
            let mut set = self.propagator.proof(horn);
            set.retain(|&node| horn.is_group(node));
            meter.spend(2 * horn.size())?;
            self.propagator.run(horn, set.iter().copied());
            // With one clause for each atom there is one proof, and it uses every group.
            if self.propagator.fired().len() + set.len() > self.propagator.held() {
                let open: Vec<_> =
                    set.iter().copied().filter(|&group| !needed[group as usize]).collect();
                for removed in open.chunks(Removals::WIDTH) {
                    self.removals.run(horn, self.propagator.fired(), removed, meter)?;
                    for (bit, &group) in removed.iter().enumerate() {
                        needed[group as usize] = self.removals.goal_needs(horn, bit);
                    }
                    if let Some(&group) = removed.iter().find(|&&group| !needed[group as usize]) {
                        self.propagator
                            .run(horn, set.iter().copied().filter(|&other| other != group));
                        continue 'smaller;
                    }
                }
            }
            set.sort_unstable();
            return Ok(set);
        }
    }

    /// Grows groups that do not derive the goal to a maximal such set, and returns its complement.
    fn grow(&mut self, horn: &Horn, meter: &mut Meter) -> Result<Vec<Node>, Stop> {
        let mut repair = Vec::new();
        for group in 0..horn.groups() {
            if !self.propagator.add_short_of_goal(horn, group) {
                meter.spend(horn.size())?;
                repair.push(group);
            }
        }
        Ok(repair)
    }
}
