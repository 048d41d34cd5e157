//! Unit propagation: what a set of groups derives, in linear time.

use super::{Clause, Horn, Node};

const UNDERIVED: Clause = Clause::MAX;
const ASSUMED: Clause = Clause::MAX - 1;

/// The consequences of some groups in one formula. Its buffers serve run after run.
///
/// Propagation is breadth-first, so the reasons form a proof of least height. It does not go on
/// from the goal: what needs the goal cannot help to derive it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Propagator {
    /// For each clause, how many nodes of its body do not hold yet.
    missing: Vec<u32>,
    reasons: Vec<Clause>,
    /// The nodes that hold, in the order in which they came to.
    trail: Vec<Node>,
    /// The clauses whose bodies hold, in the order in which they came to.
    fired: Vec<Clause>,
    in_proof: Vec<bool>,
}

impl Propagator {
    /// Starts again from these groups.
    pub fn run(&mut self, horn: &Horn, groups: impl IntoIterator<Item = Node>) {
        self.missing.clear();
        self.missing.extend(horn.clauses().map(|clause| horn.body(clause).len() as u32));
        self.reasons.clear();
        self.reasons.resize(horn.nodes(), UNDERIVED);
        self.trail.clear();
        self.fired.clear();
        groups.into_iter().for_each(|group| self.set(group, ASSUMED));
        for clause in horn.clauses().filter(|&clause| horn.body(clause).is_empty()) {
            self.fire(horn, clause);
        }
        self.spread(horn, 0);
    }

    /// Adds a group unless that would derive the goal, and says whether it did.
    pub fn add_short_of_goal(&mut self, horn: &Horn, group: Node) -> bool {
        let (held, fired) = (self.trail.len(), self.fired.len());
        self.set(group, ASSUMED);
        self.spread(horn, held);
        if !self.holds(horn.goal()) {
            return true;
        }
        self.fired.truncate(fired);
        for node in self.trail.drain(held..) {
            self.reasons[node as usize] = UNDERIVED;
            onward(horn, node).iter().for_each(|&clause| self.missing[clause as usize] += 1);
        }
        false
    }

    #[inline]
    fn set(&mut self, node: Node, reason: Clause) {
        if !self.holds(node) {
            self.reasons[node as usize] = reason;
            self.trail.push(node);
        }
    }

    #[inline]
    fn fire(&mut self, horn: &Horn, clause: Clause) {
        self.fired.push(clause);
        self.set(horn.head(clause), clause);
    }

    fn spread(&mut self, horn: &Horn, mut next: usize) {
        while let Some(&node) = self.trail.get(next) {
            next += 1;
            for &clause in onward(horn, node) {
                self.missing[clause as usize] -= 1;
                if self.missing[clause as usize] == 0 {
                    self.fire(horn, clause);
                }
            }
        }
    }

    #[inline]
    pub fn holds(&self, node: Node) -> bool {
        self.reasons[node as usize] != UNDERIVED
    }

    /// The clause that first derived an atom that holds.
    pub fn reason(&self, atom: Node) -> Clause {
        self.reasons[atom as usize]
    }

    /// The nodes that hold, each after the body of its reason.
    pub fn trail(&self) -> &[Node] {
        &self.trail
    }

    /// The number of nodes that hold.
    pub fn held(&self) -> usize {
        self.trail.len()
    }

    pub fn has_fired(&self, clause: Clause) -> bool {
        self.missing[clause as usize] == 0
    }

    pub fn fired(&self) -> &[Clause] {
        &self.fired
    }

    /// The groups and atoms of one proof of the goal, premises first. Empty if there is none.
    pub fn proof(&mut self, horn: &Horn) -> Vec<Node> {
        self.in_proof.clear();
        self.in_proof.resize(horn.nodes(), false);
        self.in_proof[horn.goal() as usize] = true;
        let mut nodes = Vec::new();
        for &node in self.trail.iter().rev() {
            if self.in_proof[node as usize] {
                nodes.push(node);
                if !horn.is_group(node) {
                    let premises = horn.body(self.reasons[node as usize]);
                    premises.iter().for_each(|&premise| self.in_proof[premise as usize] = true);
                }
            }
        }
        nodes.reverse();
        nodes
    }
}

#[inline]
fn onward(horn: &Horn, node: Node) -> &[Clause] {
    if node == horn.goal() { &[] } else { &horn.uses()[node] }
}
