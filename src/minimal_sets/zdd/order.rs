//! The order of a diagram's variables, which decides its size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::horn::{Horn, Node, Propagator};

/// The atoms below the goal, in the order in which to eliminate them, and then the groups.
///
/// An atom goes once all that use it have gone, so that it is substituted into the goal alone.
/// The groups go in the reverse of the order in which that meets them: each substitution then adds
/// variables above those that the goal has, and leaves the diagram below them as it is.
pub(super) fn variables(horn: &Horn) -> Vec<Node> {
    let mut order = atoms(horn);
    let mut is_met = vec![false; horn.groups() as usize];
    let premises =
        [horn.goal()].into_iter().chain(order.iter().copied()).flat_map(|atom| horn.premises(atom));
    let groups: Vec<Node> = premises
        .copied()
        .filter(|&node| horn.is_group(node) && !std::mem::replace(&mut is_met[node as usize], true))
        .collect();
    order.extend(groups.into_iter().rev());
    order
}

/// On a cycle, the atom with the fewest users left goes first; of those, the last derived.
fn atoms(horn: &Horn) -> Vec<Node> {
    let mut all = Propagator::default();
    all.run(horn, 0..horn.groups());
    let mut derived_at = vec![0; horn.nodes()];
    for (time, &clause) in all.fired().iter().enumerate().rev() {
        derived_at[horn.head(clause) as usize] = time;
    }
    let distinct_premises = |atom: Node| {
        let mut premises: Vec<_> =
            horn.premises(atom).iter().copied().filter(|&node| node > horn.goal()).collect();
        premises.sort_unstable();
        premises.dedup();
        premises
    };
    let mut users = vec![0u32; horn.nodes()];
    let premises = horn.atoms().skip(1).flat_map(distinct_premises);
    premises.for_each(|premise| users[premise as usize] += 1);
    let entry = |atom: Node, users: &[u32]| {
        (Reverse(users[atom as usize]), derived_at[atom as usize], atom)
    };
    let mut queue: BinaryHeap<_> = horn.atoms().skip(1).map(|atom| entry(atom, &users)).collect();
    let (mut order, mut is_placed) = (Vec::new(), vec![false; horn.nodes()]);
    while let Some((.., atom)) = queue.pop() {
        if !std::mem::replace(&mut is_placed[atom as usize], true) {
            order.push(atom);
            for premise in distinct_premises(atom) {
                users[premise as usize] -= 1;
                queue.push(entry(premise, &users));
            }
        }
    }
    order
}
