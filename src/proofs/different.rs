//! Proofs that are far from each other, by the distance of Erdem and Oztok's Algorithm 5.
//!
//! A node of an unfolded tree is known by the rule instances on the path to it. The distance of a
//! proof from some others is the number of its nodes that none of them has.

use std::collections::BTreeMap;
use std::num::Saturating;

use rustc_hash::{FxHashMap, FxHashSet};

use super::SupportGraph;
use super::and_or::{AndOr, GOAL, Instance, Proof};
use super::every::Every;
use super::shortest::Lightest;
use crate::budget::{Budget, Meter, Stop};
use crate::graph::Cone;

/// How many steps the candidates may have in all, and how much work listing them may take.
const MOST_STEPS: usize = 200_000;
const MOST_WORK: u64 = 20_000_000;
/// What the greedy search pays for each earlier proof that has an instance; a new one costs 1.
const REUSE: u64 = 1 << 20;

/// Distinct proofs of a goal, each as far as can be found from those before it. The first is
/// therefore a longest one. If the list may be incomplete, its last item says why.
pub struct DifferentProofs<'a> {
    cone: &'a Cone,
    meter: Meter,
    state: Option<Result<Selection, Stop>>,
    is_greedy: bool,
}

struct Selection {
    every: Every,
    candidates: Vec<Proof>,
    /// Whether the candidates and the proofs given are all the proofs.
    has_all: bool,
    given: FxHashSet<Proof>,
    /// For each instance, the numbers of the proofs given that have it, in order.
    users: FxHashMap<Instance, Vec<u32>>,
    has_overflowed: bool,
}

impl Selection {
    fn new(cone: &Cone, meter: &mut Meter) -> Result<Self, Stop> {
        let mut every = Every::new(AndOr::new(cone, meter)?);
        let (mut candidates, mut steps, mut has_all) = (Vec::new(), 0, false);
        let enough = meter.spent() + MOST_WORK;
        while !has_all && (candidates.len() < 2 || steps < MOST_STEPS && meter.spent() < enough) {
            let proof = every.next(cone, meter)?;
            has_all = proof.is_none();
            steps += proof.as_ref().map_or(0, Vec::len);
            candidates.extend(proof);
        }
        let (given, users) = Default::default();
        Ok(Self { every, candidates, has_all, given, users, has_overflowed: false })
    }

    /// Counts the paths to each atom, apart for each set of earlier proofs that have the path too.
    fn distance(&self, proof: &Proof, meter: &mut Meter) -> Result<u128, Stop> {
        let graph = &self.every.graph;
        let all: Vec<u32> = (0..self.given.len() as u32).collect();
        let mut paths = FxHashMap::default();
        paths.insert(GOAL, BTreeMap::from([(all, Saturating(1u128))]));
        let mut distance = Saturating(0);
        for &instance in proof.iter().rev() {
            let users = self.users.get(&instance).map_or(&[][..], Vec::as_slice);
            let arriving = paths.remove(&graph.heads[instance as usize]).unwrap_or_default();
            for (mut sharing, count) in arriving {
                meter.spend((20 + sharing.len()) * (1 + graph.bodies[instance].len()))?;
                sharing.retain(|earlier| users.binary_search(earlier).is_ok());
                if sharing.is_empty() {
                    distance += count;
                }
                for &premise in &graph.bodies[instance] {
                    *paths.entry(premise).or_default().entry(sharing.clone()).or_default() += count;
                }
            }
        }
        Ok(distance.0)
    }

    /// Adds the proof that reuses least, and makes sure of one candidate while any proof is left.
    fn replenish(&mut self, cone: &Cone, meter: &mut Meter) -> Result<(), Stop> {
        let uses = |instance| self.users.get(&instance).map_or(0, Vec::len) as u64;
        let weight = |instance| Some(Saturating(1 + REUSE * uses(instance)));
        if let Some(found) = Lightest::new(&self.every.graph, weight, meter)? {
            let proof = self.every.graph.proof(|atom| found.support(atom));
            self.candidates.extend(Some(proof).filter(|it| self.every.graph.is_allowed(cone, it)));
        }
        self.candidates.retain(|proof| !self.given.contains(proof));
        while self.candidates.is_empty()
            && let Some(proof) = self.every.next(cone, meter)?
        {
            self.candidates.extend(Some(proof).filter(|proof| !self.given.contains(proof)));
        }
        Ok(())
    }

    fn next(&mut self, cone: &Cone, meter: &mut Meter) -> Result<Option<Proof>, Stop> {
        if !self.has_all {
            self.replenish(cone, meter)?;
        }
        let mut farthest = None;
        for (position, proof) in self.candidates.iter().enumerate() {
            let distance = self.distance(proof, meter)?;
            farthest = farthest.max(Some((distance, std::cmp::Reverse(position))));
        }
        let Some((distance, position)) = farthest else { return Ok(None) };
        self.has_overflowed |= distance == u128::MAX;
        let proof = self.candidates.remove(position.0);
        for &instance in &proof {
            self.users.entry(instance).or_default().push(self.given.len() as u32);
        }
        self.given.insert(proof.clone());
        Ok(Some(proof))
    }
}

impl DifferentProofs<'_> {
    /// Whether there were too many proofs to compare, so that one given may not be the farthest.
    pub fn is_greedy(&self) -> bool {
        self.is_greedy
    }
}

impl Iterator for DifferentProofs<'_> {
    type Item = Result<SupportGraph, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.state.take()?.and_then(|mut selection| {
            let proof = self.cone.or_truncated(selection.next(self.cone, &mut self.meter)?)?;
            let graph = proof.map(|proof| selection.every.graph.support_graph(self.cone, &proof));
            self.is_greedy = !selection.has_all || selection.has_overflowed;
            self.state = Some(Ok(selection));
            Ok(graph)
        });
        found.transpose()
    }
}

impl Cone {
    /// The goal's support graphs, in an order in which each is far from those before.
    pub fn different_proofs(&self, budget: &Budget) -> DifferentProofs<'_> {
        let mut meter = Meter::new(budget);
        let state = Some(Selection::new(self, &mut meter));
        DifferentProofs { cone: self, meter, state, is_greedy: false }
    }
}
