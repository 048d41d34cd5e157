//! Horn formulas over numbers: all that an enumerator knows of a goal.

mod detour;
mod propagate;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use detour::Detours;
pub(crate) use propagate::Propagator;

use crate::csr::Csr;

/// A propositional variable: first the selector of each group, then the atoms.
pub(crate) type Node = u32;
pub(crate) type Clause = u32;

/// A Horn formula with a goal: definite clauses over atoms and groups.
///
/// A group is a statement that an explanation may take or leave. A clause belongs to the groups
/// whose selectors are in its body, so a set of groups is unsatisfiable with the negated goal
/// exactly if it derives the goal. The statements `wet :- rain.` and `rain.` become groups 0 and 1,
/// and the goal `wet` and `rain` become atoms 2 and 3:
///
/// ```text
/// 2 ← 3, 0
/// 3 ← 1
/// ```
///
/// The goal is the first atom. Clauses are sorted by head, and no group is a head.
#[derive(Clone, Debug)]
pub(crate) struct Horn {
    groups: u32,
    /// For each atom, its first clause; then the number of clauses.
    first_clause: Vec<Clause>,
    heads: Vec<Node>,
    bodies: Csr<Node>,
    uses: OnceLock<Csr<Clause>>,
}

impl Horn {
    pub fn groups(&self) -> u32 {
        self.groups
    }

    pub fn goal(&self) -> Node {
        self.groups
    }

    pub fn is_group(&self, node: Node) -> bool {
        node < self.groups
    }

    pub fn nodes(&self) -> usize {
        self.groups as usize + self.first_clause.len() - 1
    }

    pub fn atoms(&self) -> Range<Node> {
        self.groups..self.nodes() as Node
    }

    pub fn clauses(&self) -> Range<Clause> {
        0..self.heads.len() as Clause
    }

    /// The number of literals, which is about what one propagation costs.
    pub fn size(&self) -> usize {
        self.heads.len() + self.bodies.items().len()
    }

    pub fn head(&self, clause: Clause) -> Node {
        self.heads[clause as usize]
    }

    pub fn body(&self, clause: Clause) -> &[Node] {
        &self.bodies[clause]
    }

    /// The clauses with this head.
    pub fn derivations(&self, node: Node) -> Range<Clause> {
        match node.checked_sub(self.groups) {
            Some(atom) => self.first_clause[atom as usize]..self.first_clause[atom as usize + 1],
            None => 0..0,
        }
    }

    /// The bodies of the clauses with this head, end to end.
    pub fn premises(&self, node: Node) -> &[Node] {
        self.bodies.span(self.derivations(node))
    }

    /// For each node, the clauses that have it in their body, once for each occurrence.
    pub fn uses(&self) -> &Csr<Clause> {
        self.uses.get_or_init(|| self.bodies.transposed(self.nodes()))
    }
}

/// Builds the part of a larger graph that a goal reaches, numbering its nodes as they are met.
///
/// The atoms must be given their clauses in the order in which `atom` numbered them.
#[derive(Default)]
pub(crate) struct Builder {
    groups: u32,
    atoms: u32,
    first_clause: Vec<Clause>,
    heads: Vec<Node>,
    bodies: Csr<Node>,
}

impl Builder {
    /// Atoms come after all groups, whose count is known only in `finish`. Until then both are
    /// numbered from 0, and this bit tells a group from an atom.
    const GROUP: Node = 1 << 31;

    pub fn group(&mut self) -> Node {
        self.groups += 1;
        (self.groups - 1) | Self::GROUP
    }

    /// The number in the finished formula of a node that `group` returned.
    pub fn group_number(group: Node) -> Node {
        group ^ Self::GROUP
    }

    pub fn atom(&mut self) -> Node {
        self.atoms += 1;
        self.atoms - 1
    }

    /// Makes the next atom the head of the clauses to come.
    pub fn next_head(&mut self) {
        self.first_clause.push(self.heads.len() as Clause);
    }

    pub fn clause(&mut self, body: &[Node]) {
        self.heads.push(self.first_clause.len() as Node - 1);
        self.bodies.push(body.iter().copied());
    }

    pub fn finish(self) -> Horn {
        let Self { groups, atoms, mut first_clause, mut heads, mut bodies } = self;
        first_clause.push(heads.len() as Clause);
        for node in heads.iter_mut().chain(bodies.items_mut()) {
            *node =
                if *node & Self::GROUP == 0 { *node + groups } else { Self::group_number(*node) };
        }
        let horn = Horn { groups, first_clause, heads, bodies, uses: OnceLock::new() };
        debug_assert_eq!(horn.atoms().len(), atoms as usize, "an atom was never made the head");
        debug_assert!(horn.clauses().all(|it| horn.derivations(horn.head(it)).contains(&it)));
        debug_assert!(horn.bodies.items().iter().all(|&node| node < horn.atoms().end));
        horn
    }
}
