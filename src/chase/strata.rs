//! The predicate graph, and the order in which its components can be finished.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, IntoNeighbors, NodeCount, Reversed, Visitable};

use super::flat::FlatRule;
use crate::csr::Csr;

/// Has an arc from the table of each rule's head to each table that its body looks at.
pub(super) struct Dependencies(DiGraph<(), ()>);

/// The components of the graph, each after those that it depends on.
pub(super) struct Strata {
    pub of_table: Vec<u32>,
    pub tables: Csr<u32>,
    /// The rules whose heads are in each component.
    pub rules: Csr<u32>,
}

impl Strata {
    /// One component for all the predicates, after one for the tables that only the chase has.
    pub fn all_at_once(predicates: usize, tables: usize, rules: &[FlatRule]) -> Self {
        let of_table = Vec::from_iter((0..tables).map(|table| u32::from(table < predicates)));
        let tables = Csr::grouped(2, || of_table.iter().copied().zip(0..));
        let rules = Csr::grouped(2, || (0..rules.len() as u32).map(|rule| (1, rule)));
        Self { of_table, tables, rules }
    }
}

impl Dependencies {
    pub fn new(tables: usize, rules: &[FlatRule]) -> Self {
        let mut graph = DiGraph::with_capacity(tables, rules.len());
        for _ in 0..tables {
            graph.add_node(());
        }
        for FlatRule { shape, .. } in rules {
            let positive = shape.body.iter().map(|atom| atom.table);
            for table in positive.chain(shape.nonmonotone.iter().copied()) {
                graph.add_edge(NodeIndex::new(shape.head.table), NodeIndex::new(table), ());
            }
        }
        Self(graph)
    }

    /// For each table, whether one of `goals` is it or depends on it.
    pub fn needed_by(&self, goals: impl Iterator<Item = usize>) -> Vec<bool> {
        Self::reach(&self.0, goals)
    }

    /// For each table, whether it is one of `sources` or depends on one.
    pub fn affected_by(&self, sources: impl Iterator<Item = usize>) -> Vec<bool> {
        Self::reach(Reversed(&self.0), sources)
    }

    fn reach<G>(graph: G, starts: impl Iterator<Item = usize>) -> Vec<bool>
    where
        G: IntoNeighbors<NodeId = NodeIndex> + Visitable + NodeCount,
    {
        let mut reached = vec![false; graph.node_count()];
        let mut search = Dfs::empty(graph);
        search.stack.extend(starts.map(NodeIndex::new));
        while let Some(node) = search.next(graph) {
            reached[node.index()] = true;
        }
        reached
    }

    pub fn strata(&self, rules: &[FlatRule]) -> Strata {
        // Unlike petgraph's Tarjan, this does not recurse.
        let components = kosaraju_scc(&self.0);
        let mut of_table = vec![0; self.0.node_count()];
        let mut tables = Csr::default();
        for (stratum, nodes) in (0..).zip(&components) {
            nodes.iter().for_each(|node| of_table[node.index()] = stratum);
            tables.push(nodes.iter().map(|node| node.index() as u32));
        }
        let placed = || rules.iter().map(|rule| of_table[rule.shape.head.table]).zip(0..);
        let rules = Csr::grouped(components.len(), placed);
        Strata { of_table, tables, rules }
    }
}
