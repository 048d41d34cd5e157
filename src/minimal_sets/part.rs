//! A formula whose groups stand for statements, and the one way to rewrite it.

use crate::csr::Csr;
use crate::horn::{Builder, Clause, Horn, Node, Propagator};
use crate::kb::StatementId;

/// A part of a goal's formula that shares no statement with the rest, and is searched by itself.
///
/// With `g :- a, b.` and two ways each to derive `a` and `b`, that rule is necessary, and the ways
/// to `a` and to `b` are two parts. Each of the four explanations takes one way from each part.
///
/// Once reduced, a part's atoms are all derivable and all reach its goal, which needs some group.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub horn: Horn,
    /// The statements of each group. A group holds when all of them do.
    pub members: Csr<StatementId>,
    /// Whether it comes from a `Rewriter`, which drops clauses that others subsume.
    pub is_rewritten: bool,
}

impl Part {
    /// Whether the bodies of the clauses are the explanations: they are made of groups alone, and
    /// are few enough for the rewriter to have dropped any that holds another.
    pub fn is_solved(&self) -> bool {
        let horn = &self.horn;
        let is_minimal =
            |clause| horn.body(clause).len() == 1 || horn.clauses().len() <= MOST_PAIRWISE;
        self.is_rewritten && horn.atoms().len() == 1 && horn.clauses().all(is_minimal)
    }

    /// The invariant of a reduced part, in linear time. Only a damaged snapshot gives a goal
    /// without clauses, which is let through.
    pub fn is_reduced(&self) -> bool {
        let (horn, mut none, mut all) = (&self.horn, Propagator::default(), Propagator::default());
        none.run(horn, []);
        all.run(horn, 0..horn.groups());
        let is_used = |node: Node| node == horn.goal() || !horn.uses()[node].is_empty();
        self.members.len() == horn.groups() as usize
            && !none.holds(horn.goal())
            && (all.held() == horn.nodes() || horn.clauses().is_empty())
            && (0..horn.nodes() as Node).all(is_used)
    }

    pub fn statements<'a>(&'a self, groups: &'a [Node]) -> impl Iterator<Item = StatementId> + 'a {
        groups.iter().flat_map(|&group| &self.members[group]).copied()
    }
}

/// What one turn of an enumerator on a part came to.
pub(super) enum Turn {
    Found(Vec<Node>),
    Working,
    Done,
}

/// Copies pieces of a formula with new bodies. The pieces must not overlap.
pub(super) struct Rewriter<'a> {
    horn: &'a Horn,
    members: &'a Csr<StatementId>,
    renamed: Vec<Node>,
}

const UNSEEN: Node = Node::MAX;
const MOST_PAIRWISE: usize = 48;

impl<'a> Rewriter<'a> {
    pub fn new(horn: &'a Horn, members: &'a Csr<StatementId>) -> Self {
        Self { horn, members, renamed: vec![UNSEEN; horn.nodes()] }
    }

    /// The part that derives all of `roots`, which are atoms. `rewrite` writes the new body of a
    /// clause, or says that the clause goes. Clauses that another makes needless go too.
    pub fn extract(
        &mut self,
        roots: &[Node],
        mut rewrite: impl FnMut(Clause, &mut Vec<Node>) -> bool,
    ) -> Part {
        let mut draft = Draft::default();
        if let [root] = roots {
            self.rename(*root, &mut draft);
        } else {
            draft.builder.atom();
            draft.builder.next_head();
            self.add_clause(roots, &mut draft);
        }
        let (mut next, mut body, mut bodies) = (0, Vec::new(), Csr::default());
        while let Some(&head) = draft.atoms.get(next) {
            next += 1;
            bodies.clear();
            for clause in self.horn.derivations(head) {
                body.clear();
                if rewrite(clause, &mut body) && !body.contains(&head) {
                    body.sort_unstable();
                    body.dedup();
                    bodies.push(body.iter().copied());
                }
            }
            draft.builder.next_head();
            for_each_minimal(&bodies, |body| self.add_clause(body, &mut draft));
        }
        Part { horn: draft.builder.finish(), members: draft.members, is_rewritten: true }
    }

    fn add_clause(&mut self, body: &[Node], draft: &mut Draft) {
        draft.body.clear();
        for &node in body {
            let renamed = self.rename(node, draft);
            draft.body.push(renamed);
        }
        draft.builder.clause(&draft.body);
    }

    fn rename(&mut self, node: Node, draft: &mut Draft) -> Node {
        if self.renamed[node as usize] == UNSEEN {
            self.renamed[node as usize] = if self.horn.is_group(node) {
                draft.members.push(self.members[node].iter().copied());
                draft.builder.group()
            } else {
                draft.atoms.push(node);
                draft.builder.atom()
            };
        }
        self.renamed[node as usize]
    }
}

#[derive(Default)]
struct Draft {
    builder: Builder,
    members: Csr<StatementId>,
    /// The old name of each atom met so far.
    atoms: Vec<Node>,
    body: Vec<Node>,
}

/// Visits the sorted lists that hold no other. Past a few dozen it only leaves out repeats.
///
/// The repeats go before the lists are counted: `Part::is_solved` takes a short result to be minimal.
fn for_each_minimal(lists: &Csr<Node>, mut visit: impl FnMut(&[Node])) {
    let mut lists: smallvec::SmallVec<[&[Node]; 8]> = lists.iter().collect();
    if lists.len() > MOST_PAIRWISE {
        let mut seen = rustc_hash::FxHashSet::default();
        lists.retain(|list| seen.insert(*list));
    }
    if lists.len() > MOST_PAIRWISE {
        return lists.into_iter().for_each(visit);
    }
    for (i, list) in lists.iter().enumerate() {
        let covers = |(j, other): (usize, &&[Node])| {
            (other.len(), j) < (list.len(), i)
                && other.iter().all(|node| list.binary_search(node).is_ok())
        };
        if !lists.iter().enumerate().any(covers) {
            visit(list);
        }
    }
}
