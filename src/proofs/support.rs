//! Support graphs: one rule instance for each atom that the goal needs, without cycles.

use itertools::Itertools;
use num_bigint::BigUint;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::graph::{AtomId, Cone};
use crate::horn::{Clause, Node, Propagator};
use crate::justification::unfolded_size;
use crate::kb::StatementId;

/// An atom, and the statement whose instance derives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The atom that the step derives.
    pub atom: AtomId,
    /// The rule that it applies, or the fact that states the atom.
    pub statement: StatementId,
}

/// A derivation of a goal in which each atom is derived once.
///
/// Steps are numbered so that premises come first. The last step derives the goal.
#[derive(Clone, Debug)]
pub struct SupportGraph(DiGraph<Step, ()>);

impl SupportGraph {
    /// The graph of these clauses, which must come premises first and end with the goal's.
    pub(crate) fn of_clauses(cone: &Cone, clauses: impl Iterator<Item = Clause>) -> Self {
        let mut graph = DiGraph::new();
        let mut steps: FxHashMap<Node, NodeIndex> = FxHashMap::default();
        for clause in clauses {
            let head = cone.horn.head(clause);
            let step =
                graph.add_node(Step { atom: cone.atom(head), statement: cone.statement(clause) });
            // petgraph lists the neighbours of a node from the last added to the first.
            for premise in cone.horn.body(clause).iter().rev().filter_map(|node| steps.get(node)) {
                graph.add_edge(step, *premise, ());
            }
            steps.insert(head, step);
        }
        Self(graph)
    }

    /// The steps, in order.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step> + '_ {
        self.0.raw_nodes().iter().map(|node| node.weight)
    }

    /// The step with this number.
    ///
    /// # Panics
    /// If there is no such step.
    pub fn step(&self, number: usize) -> Step {
        self.0[NodeIndex::new(number)]
    }

    /// The numbers of the steps that derive the premises of a step, in the order of its rule.
    pub fn premises(&self, number: usize) -> impl Iterator<Item = usize> + '_ {
        self.0.neighbors(NodeIndex::new(number)).map(NodeIndex::index)
    }

    /// The number of nodes in the tree that it unfolds to, facts included.
    pub fn size(&self) -> BigUint {
        let premises = |step| self.premises(step).sorted_unstable().dedup().collect_vec();
        unfolded_size(self.0.node_count(), premises)
    }
}

impl Cone {
    /// A derivation of least height from these statements, if they entail the goal.
    ///
    /// Where [`explanations`](Self::explanations) gives [`Stop::Unsupported`](crate::Stop), it may
    /// find none.
    pub fn support_graph(&self, statements: &[StatementId]) -> Option<SupportGraph> {
        let mut propagator = Propagator::default();
        propagator
            .run(&self.horn, statements.iter().filter_map(|statement| self.group(*statement)));
        let proof = propagator.proof(&self.horn);
        let atoms = proof.iter().filter(|&&node| !self.horn.is_group(node));
        let clauses = atoms.map(|&atom| propagator.reason(atom));
        (!proof.is_empty() && self.allows(clauses.clone()))
            .then(|| SupportGraph::of_clauses(self, clauses))
    }
}
