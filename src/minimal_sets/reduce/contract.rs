//! Makes a formula smaller without changing which sets of statements derive its goal.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::csr::Csr;
use crate::horn::{Horn, Node, Propagator};
use crate::kb::StatementId;
use crate::minimal_sets::part::{Part, Rewriter};

/// The formula without what holds anyway or needs the goal; nothing if the goal holds anyway.
///
/// An atom with one clause gives way to that clause's body, where this copies nothing.
pub(super) fn inline(horn: &Horn, members: &Csr<StatementId>) -> Option<Part> {
    let mut given = Propagator::default();
    given.run(horn, []);
    if given.holds(horn.goal()) {
        return None;
    }
    let open = |clause| horn.body(clause).iter().copied().filter(|&node| !given.holds(node));
    let mut possible = Propagator::default();
    possible.run(horn, 0..horn.groups());
    let live = |node| horn.derivations(node).filter(|&clause| possible.has_fired(clause));
    let sole_clause = |node: Node| {
        let sole = live(node).exactly_one().ok();
        sole.filter(|_| node != horn.goal() && !given.holds(node))
    };
    let synonym = |node: Node| open(sole_clause(node)?).exactly_one().ok();

    // A live clause has derivable premises, so no chain of sole clauses is a cycle.
    let mut meaning: Vec<Node> =
        (0..horn.nodes() as Node).map(|node| synonym(node).unwrap_or(node)).collect();
    for atom in horn.atoms() {
        let mut last = atom;
        while meaning[last as usize] != last {
            last = meaning[last as usize];
        }
        let mut node = atom;
        while node != last {
            node = std::mem::replace(&mut meaning[node as usize], last);
        }
    }
    let mut uses = vec![0u32; horn.nodes()];
    for atom in horn.atoms().filter(|&atom| meaning[atom as usize] == atom && !given.holds(atom)) {
        live(atom).flat_map(open).for_each(|node| uses[meaning[node as usize] as usize] += 1);
    }

    let mut pending = Vec::new();
    Some(Rewriter::new(horn, members).extract(&[horn.goal()], |clause, body| {
        if !possible.has_fired(clause) {
            return false;
        }
        pending.push(clause);
        while let Some(clause) = pending.pop() {
            for node in open(clause).map(|node| meaning[node as usize]) {
                match sole_clause(node) {
                    Some(inner) if uses[node as usize] == 1 => pending.push(inner),
                    _ => body.push(node),
                }
            }
        }
        true
    }))
}

/// Makes one group of those that only occur together.
pub(super) fn merge(part: Part) -> Part {
    let horn = &part.horn;
    let mut first_with_uses = FxHashMap::default();
    let leader_of = |group| *first_with_uses.entry(&horn.uses()[group]).or_insert(group);
    let leaders: Vec<Node> = (0..horn.groups()).map(leader_of).collect();
    if first_with_uses.len() == leaders.len() {
        drop(first_with_uses);
        return part;
    }
    let led = |group: Node| {
        let leader = leaders[group as usize];
        part.members[group].iter().map(move |&member| (leader, member))
    };
    let members = Csr::grouped(leaders.len(), || (0..horn.groups()).flat_map(led));
    Rewriter::new(horn, &members).extract(&[horn.goal()], |clause, body| {
        let stays = |node: &&Node| !horn.is_group(**node) || leaders[**node as usize] == **node;
        body.extend(horn.body(clause).iter().filter(stays));
        true
    })
}
