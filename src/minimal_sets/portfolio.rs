//! `--algorithm auto`: the three methods take turns on one part until one of them is done.
//!
//! Each is exponentially worse than another on some formula, and nothing cheap tells them apart
//! beforehand. Turns are measured in steps, so the order of the results is the same in every run.

use std::collections::VecDeque;

use super::marco::{Marco, Wanted};
use super::part::{Part, Turn};
use super::resolution::Resolution;
use super::sat::Solver;
use super::zdd;
use crate::budget::{Meter, Stop};
use crate::horn::{Horn, Node};
use crate::kb::mix;

const FIRST_SLICE: u64 = 1 << 13;
/// Results wait for the end of a slice, so slices stop growing at some tens of milliseconds.
const LONGEST_SLICE: u64 = 1 << 23;
/// From this length on, a slice is worth handing to another core.
const PARALLEL_SLICE: u64 = 1 << 17;
/// MARCO rarely finishes first. It is there for formulas on which the others give nothing at all.
const MARCO_SHARE: u64 = 16;
/// Below this many explanations, MARCO gets as many steps as the others spent without a find.
const FIRST_FEW: usize = 100;
/// About 1 GiB. Past it the ZDD gives up.
const MOST_ZDD_NODES: usize = 1 << 24;

pub(super) struct Portfolio {
    marco: Marco,
    /// The steps that MARCO is owed. One turn may overdraw it.
    marco_credit: i64,
    /// The two other engines, started on demand. The ZDD is dropped if it grows too large.
    engines: Option<(Resolution, Option<zdd::Builder>)>,
    slice: u64,
    found: Found,
    pub outcome: Option<Outcome>,
}

pub(super) enum Outcome {
    /// Every explanation has been queued.
    Listed,
    Compiled(zdd::Explanations),
}

/// The explanations that any method has found, each once.
#[derive(Default)]
struct Found {
    queue: VecDeque<Vec<Node>>,
    /// Each set in order, with a hash that does not depend on that order.
    seen: hashbrown::HashTable<(u64, Box<[Node]>)>,
}

fn unordered_hash(set: &[Node]) -> u64 {
    set.iter().fold(0, |sum, &group| sum.wrapping_add(mix(1 << 40, group.into())))
}

impl Found {
    fn has(&self, set: &[Node]) -> bool {
        let same = |(_, other): &(u64, Box<[Node]>)| {
            other.len() == set.len() && set.iter().all(|group| other.binary_search(group).is_ok())
        };
        self.seen.find(unordered_hash(set), same).is_some()
    }

    fn add(&mut self, set: Vec<Node>) {
        if !self.has(&set) {
            let hash = unordered_hash(&set);
            self.seen.insert_unique(hash, (hash, set.as_slice().into()), |(hash, _)| *hash);
            self.queue.push_back(set);
        }
    }

    /// Takes turns until the method is done, which is `Ok`, or the meter stops it.
    fn gather(&mut self, mut turn: impl FnMut() -> Result<Turn, Stop>) -> Result<(), Stop> {
        loop {
            match turn()? {
                Turn::Found(set) => self.add(set),
                Turn::Working => {}
                Turn::Done => return Ok(()),
            }
        }
    }
}

impl Portfolio {
    pub fn new(horn: &Horn, solver: Solver) -> Self {
        let marco = Marco::new(horn, Wanted::Explanations, solver);
        let found = Found::default();
        Self { marco, marco_credit: 0, engines: None, slice: FIRST_SLICE, found, outcome: None }
    }

    /// The number of explanations found one by one.
    pub fn listed(&self) -> usize {
        self.found.seen.len()
    }

    /// Those explanations, in no particular order.
    pub fn listed_sets(&self) -> impl Iterator<Item = &[Node]> {
        self.found.seen.iter().map(|(_, set)| &**set)
    }

    pub fn turn(&mut self, part: &Part, meter: &mut Meter) -> Result<Turn, Stop> {
        if let Some(set) = self.found.queue.pop_front() {
            return Ok(Turn::Found(set));
        }
        match &mut self.outcome {
            Some(Outcome::Listed) => Ok(Turn::Done),
            Some(Outcome::Compiled(all)) => Ok(match all.next() {
                Some(set) if self.found.has(&set) => Turn::Working,
                Some(set) => Turn::Found(set),
                None => Turn::Done,
            }),
            // What the last slice found is given out before the stop, which the meter repeats.
            None => match self.work(part, meter) {
                Err(stop) if self.found.queue.is_empty() => Err(stop),
                _ => Ok(Turn::Working),
            },
        }
    }

    /// Works without giving out any explanation, until there is an outcome.
    pub fn settle(&mut self, part: &Part, meter: &mut Meter) -> Result<(), Stop> {
        while self.outcome.is_none() {
            self.found.queue.clear();
            self.work(part, meter)?;
        }
        Ok(())
    }

    fn work(&mut self, part: &Part, meter: &mut Meter) -> Result<(), Stop> {
        meter.check()?;
        let horn = &part.horn;
        while self.marco_credit >= 0 && self.outcome.is_none() {
            let before = meter.spent();
            match self.marco.turn(horn, meter)? {
                Turn::Found(set) => self.found.add(set),
                Turn::Working => {}
                Turn::Done => self.outcome = Some(Outcome::Listed),
            }
            self.marco_credit -= (1 + meter.spent() - before) as i64;
            if !self.found.queue.is_empty() {
                return Ok(());
            }
        }
        if self.outcome.is_none() { self.race(part, meter) } else { Ok(()) }
    }

    /// One slice each of resolution and the ZDD.
    fn race(&mut self, part: &Part, meter: &mut Meter) -> Result<(), Stop> {
        let horn = &part.horn;
        let (resolution, builder) = self
            .engines
            .get_or_insert_with(|| (Resolution::new(part, false), Some(zdd::Builder::new(horn))));
        let (mut resolving, mut compiling) = (meter.slice(self.slice), meter.slice(self.slice));
        let listed = self.found.seen.len();
        let applied = builder.as_ref().map(|builder| builder.applied);
        let mut resolve = || self.found.gather(|| resolution.turn(horn, &mut resolving));
        let mut compile = || {
            builder.as_mut().map_or(Err(Stop::Limit), |builder| builder.run(horn, &mut compiling))
        };
        let (resolved, compiled) = if self.slice >= PARALLEL_SLICE {
            rayon::join(resolve, compile)
        } else {
            let resolved = resolve();
            (resolved, if resolved.is_ok() { Err(Stop::Limit) } else { compile() })
        };
        meter.charge((resolving.spent() + compiling.spent()) as usize);
        let is_barren =
            self.slice >= PARALLEL_SLICE && self.found.seen.len() == listed && listed < FIRST_FEW;
        self.marco_credit +=
            (if is_barren { 2 * self.slice } else { self.slice / MARCO_SHARE }) as i64;

        // An operation that outlasts a slice starts again, and needs a longer one.
        let is_stuck = builder.as_ref().is_some_and(|builder| Some(builder.applied) == applied);
        self.slice = if is_stuck { 2 * self.slice } else { LONGEST_SLICE.min(2 * self.slice) };
        match (resolved, compiled) {
            (Ok(()), _) => self.outcome = Some(Outcome::Listed),
            (_, Ok(())) => {
                self.outcome = builder.take().map(|builder| Outcome::Compiled(builder.finish(horn)))
            }
            (Err(Stop::Limit), Err(Stop::Limit)) => {
                drop(builder.take_if(|builder| builder.nodes() > MOST_ZDD_NODES))
            }
            (Err(first), Err(second)) => return Err(first.max(second)),
        }
        if self.outcome.is_some() {
            self.engines = None;
        }
        Ok(())
    }
}
