//! The and-or graph of a goal: atoms, and the rule instances that can support each.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::SupportGraph;
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::graph::Cone;
use crate::horn::Clause;

/// A position in an `AndOr`: one rule instance with one head.
pub(super) type Instance = u32;

/// The instances of a support graph, premises first. The last one supports the goal.
pub(super) type Proof = Vec<Instance>;

pub(super) const GOAL: u32 = 0;

/// Instances are sorted by head. A body is a set, and never has its own head.
pub(super) struct AndOr {
    /// For each atom, its first instance; then the number of instances.
    first: Vec<Instance>,
    pub heads: Vec<u32>,
    pub bodies: Csr<u32>,
    /// For each atom, the instances that have it in their body.
    pub uses: Csr<Instance>,
    /// Where each instance came from.
    pub clauses: Vec<Clause>,
}

impl AndOr {
    /// Instances of one statement with one head and one set of premises count as one.
    pub fn new(cone: &Cone, meter: &mut Meter) -> Result<Self, Stop> {
        let horn = &cone.horn;
        let (mut first, mut heads, mut clauses) = (Vec::new(), Vec::new(), Vec::new());
        let mut bodies = Csr::default();
        for (node, head) in horn.atoms().zip(0..) {
            first.push(heads.len() as Instance);
            let mut seen = FxHashSet::default();
            for clause in horn.derivations(node) {
                meter.spend(8 * (1 + horn.body(clause).len()))?;
                let atoms = horn.body(clause).iter().filter_map(|n| n.checked_sub(horn.groups()));
                let mut body: smallvec::SmallVec<[u32; 4]> = atoms.collect();
                body.sort_unstable();
                body.dedup();
                let disjunction = cone.disjunctions.get(&clause);
                let is_alone = horn.derivations(node).len() == 1;
                if !body.contains(&head)
                    && (is_alone
                        || seen.insert((cone.statement(clause), body.clone(), disjunction)))
                {
                    heads.push(head);
                    bodies.push(body);
                    clauses.push(clause);
                }
            }
        }
        let uses = Csr::grouped(first.len(), || {
            let numbered = bodies.iter().zip(0..);
            numbered.flat_map(|(body, instance)| body.iter().map(move |&atom| (atom, instance)))
        });
        first.push(heads.len() as Instance);
        Ok(Self { first, heads, bodies, uses, clauses })
    }

    pub fn atoms(&self) -> usize {
        self.first.len() - 1
    }

    pub fn instances(&self, atom: u32) -> Range<Instance> {
        self.first[atom as usize]..self.first[atom as usize + 1]
    }

    /// What the goal needs under a choice without cycles, which is asked once for each atom.
    pub fn proof(&self, mut choice: impl FnMut(u32) -> Instance) -> Proof {
        let mut seen = vec![false; self.atoms()];
        let (mut proof, mut stack) = (Vec::new(), vec![(choice(GOAL), 0)]);
        while let Some((instance, next)) = stack.pop() {
            let Some(&premise) = self.bodies[instance].get(next) else {
                proof.push(instance);
                continue;
            };
            stack.push((instance, next + 1));
            if !std::mem::replace(&mut seen[premise as usize], true) {
                stack.push((choice(premise), 0));
            }
        }
        proof
    }

    pub fn is_allowed(&self, cone: &Cone, proof: &Proof) -> bool {
        cone.allows(proof.iter().map(|&step| self.clauses[step as usize]))
    }

    pub fn support_graph(&self, cone: &Cone, proof: &Proof) -> SupportGraph {
        SupportGraph::of_clauses(cone, proof.iter().map(|&step| self.clauses[step as usize]))
    }
}
