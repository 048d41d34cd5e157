//! Shortest proofs, by Knuth's generalisation of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::Saturating;
use std::ops::AddAssign;

use num_bigint::BigUint;

use super::SupportGraph;
use super::and_or::{AndOr, GOAL, Instance, Proof};
use crate::budget::{Meter, Stop};
use crate::graph::Cone;
use crate::horn::Clause;

pub(super) type Small = Saturating<u64>;

pub(super) trait Weight: Ord + Clone + for<'a> AddAssign<&'a Self> {
    /// About what one addition costs.
    fn words(&self) -> usize;
}

impl Weight for Small {
    fn words(&self) -> usize {
        1
    }
}

impl Weight for BigUint {
    fn words(&self) -> usize {
        1 + self.bits() as usize / 64
    }
}

/// For each atom that is no heavier than the goal, its least weight and an instance that gives it.
pub(super) struct Lightest<W>(Vec<Option<(W, Instance)>>);

impl<W: Weight> Lightest<W> {
    /// A tree weighs the sum of its nodes. An instance without a weight may not be used.
    pub fn new(
        graph: &AndOr,
        weight: impl Fn(Instance) -> Option<W>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stop> {
        meter.spend(graph.heads.len())?;
        let mut settled: Vec<Option<(W, Instance)>> = vec![None; graph.atoms()];
        let mut waiting: Vec<_> = graph.bodies.iter().map(|body| body.len() as u32).collect();
        let facts = (0..).zip(&waiting).filter(|(_, missing)| **missing == 0);
        let mut queue: BinaryHeap<_> =
            facts.filter_map(|(fact, _)| Some(Reverse((weight(fact)?, fact)))).collect();
        while let Some(Reverse((total, instance))) = queue.pop() {
            let atom = graph.heads[instance as usize];
            meter.spend(20)?;
            if settled[atom as usize].is_some() {
                continue;
            }
            meter.spend(graph.uses[atom].len() * (4 + total.words()))?;
            settled[atom as usize] = Some((total, instance));
            if atom == GOAL {
                return Ok(Some(Self(settled)));
            }
            for &user in &graph.uses[atom] {
                waiting[user as usize] -= 1;
                let is_open = settled[graph.heads[user as usize] as usize].is_none();
                if waiting[user as usize] == 0 && is_open {
                    let total = weight(user).and_then(|own| sum(&settled, graph, user, own));
                    queue.extend(total.map(|total| Reverse((total, user))));
                }
            }
        }
        Ok(None)
    }

    /// The support of the goal, or of an atom that the support of another one needs.
    pub fn support(&self, atom: u32) -> Instance {
        self.0[atom as usize].as_ref().map_or(0, |(_, instance)| *instance)
    }

    /// Of the supports that are equally light, takes the one with the least key.
    fn proof<K: Ord>(&self, graph: &AndOr, one: &W, key: impl Fn(Clause) -> K) -> Proof {
        graph.proof(|atom| {
            let least = self.0[atom as usize].as_ref().map(|(total, _)| total);
            let is_least =
                |instance: &Instance| sum(&self.0, graph, *instance, one.clone()).as_ref() == least;
            let tied = graph.instances(atom).filter(is_least);
            tied.min_by_key(|&instance| key(graph.clauses[instance as usize]))
                .unwrap_or(self.support(atom))
        })
    }
}

fn sum<W: Weight>(
    settled: &[Option<(W, Instance)>],
    graph: &AndOr,
    instance: Instance,
    mut total: W,
) -> Option<W> {
    for &premise in &graph.bodies[instance] {
        total += &settled[premise as usize].as_ref()?.0;
    }
    Some(total)
}

impl Cone {
    /// A shortest proof, with ties between the clauses of an atom broken by their keys.
    pub(crate) fn shortest_by<K: Ord>(
        &self,
        key: impl Fn(Clause) -> K,
        meter: &mut Meter,
    ) -> Result<SupportGraph, Stop> {
        let graph = AndOr::new(self, meter)?;
        let fits = |found: &Lightest<Small>| {
            found.0[GOAL as usize].is_some_and(|(size, _)| size.0 < u64::MAX)
        };
        let proof = match Lightest::new(&graph, |_| Some(Saturating(1)), meter)?.filter(fits) {
            Some(found) => found.proof(&graph, &Saturating(1), key),
            None => {
                let one = BigUint::from(1u8);
                // Only a damaged snapshot can hold an atom that has no proof.
                let found = Lightest::new(&graph, |_| Some(one.clone()), meter)?;
                found.ok_or(Stop::Limit)?.proof(&graph, &one, key)
            }
        };
        Ok(graph.support_graph(self, &proof))
    }
}
