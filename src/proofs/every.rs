//! Every support graph of a goal, one at a time.
//!
//! The atoms of the current graph are on a stack, each above one whose support needs it. The next
//! graph keeps the supports below some atom, and gives that atom one that it has not had with
//! them. One propagation tells whether such a graph exists, so the delay is polynomial.

use std::num::Saturating;

use super::SupportGraph;
use super::and_or::{AndOr, GOAL, Instance, Proof};
use super::shortest::Lightest;
use crate::budget::{Budget, Meter, Stop, until_stopped};
use crate::graph::Cone;

pub(super) struct Every {
    pub graph: AndOr,
    stack: Vec<u32>,
    /// For each atom on the stack, its support.
    chosen: Vec<Option<Instance>>,
    /// The supports that an atom on the stack has had, with those below it as they are now.
    tried: Vec<bool>,
}

impl Every {
    pub fn new(graph: AndOr) -> Self {
        let (chosen, tried) = (vec![None; graph.atoms()], vec![false; graph.heads.len()]);
        Self { graph, stack: vec![GOAL], chosen, tried }
    }

    /// The one place that says which supports go with those chosen so far.
    fn admits(&self, instance: Instance) -> bool {
        match self.chosen[self.graph.heads[instance as usize] as usize] {
            Some(chosen) => chosen == instance,
            None => !self.tried[instance as usize],
        }
    }

    /// Must not be called again after an error.
    pub fn next(&mut self, cone: &Cone, meter: &mut Meter) -> Result<Option<Proof>, Stop> {
        loop {
            match self.next_of_formula(meter)? {
                Some(proof) if !self.graph.is_allowed(cone, &proof) => {}
                found => return Ok(found),
            }
        }
    }

    fn next_of_formula(&mut self, meter: &mut Meter) -> Result<Option<Proof>, Stop> {
        while let Some(&top) = self.stack.last() {
            if let Some(last) = self.chosen[top as usize].take() {
                self.tried[last as usize] = true;
            }
            meter.spend(self.graph.instances(top).len())?;
            let weight = |instance| self.admits(instance).then_some(Saturating(1));
            if self.graph.instances(top).any(|instance| self.admits(instance))
                && let Some(found) = Lightest::new(&self.graph, weight, meter)?
            {
                self.complete(top, |atom| found.support(atom));
                return Ok(Some(self.graph.proof(|atom| found.support(atom))));
            }
            self.graph.instances(top).for_each(|instance| self.tried[instance as usize] = false);
            self.stack.pop();
        }
        Ok(None)
    }

    fn complete(&mut self, top: u32, support: impl Fn(u32) -> Instance) {
        self.chosen[top as usize] = Some(support(top));
        let mut next = 0;
        while let Some(&atom) = self.stack.get(next) {
            next += 1;
            for &premise in &self.graph.bodies[support(atom)] {
                if self.chosen[premise as usize].replace(support(premise)).is_none() {
                    self.stack.push(premise);
                }
            }
        }
    }
}

impl Cone {
    /// A proof whose unfolded tree has the fewest nodes. It takes near-linear time in the cone,
    /// unless the goal may need two atoms of one disjunction: then it compares all proofs.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn shortest_proof(&self, budget: &Budget) -> Result<SupportGraph, Stop> {
        if !self.is_contested() {
            return self.shortest_by(|_| (), &mut Meter::new(budget));
        }
        let mut proofs = self.proofs(budget);
        let first = proofs.next().unwrap_or(Err(Stop::Unsupported))?;
        proofs
            .try_fold(first, |best, next| Ok(std::cmp::min_by_key(best, next?, SupportGraph::size)))
    }

    /// Every support graph of the goal, lazily. If the list may be incomplete, its last item is an
    /// error that says why.
    pub fn proofs(&self, budget: &Budget) -> impl Iterator<Item = Result<SupportGraph, Stop>> + '_ {
        let mut meter = Meter::new(budget);
        until_stopped(AndOr::new(self, &mut meter).map(Every::new), move |every| {
            self.or_truncated(every.next(self, &mut meter)?)
                .map(|found| found.map(|proof| every.graph.support_graph(self, &proof)))
        })
    }

    /// A list that has run out is not known to be complete if the chase reached the depth limit.
    pub(super) fn or_truncated(&self, next: Option<Proof>) -> Result<Option<Proof>, Stop> {
        if next.is_none() && self.truncated { Err(Stop::Limit) } else { Ok(next) }
    }
}
