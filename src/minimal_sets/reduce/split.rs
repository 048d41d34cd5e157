//! Fixes the necessary groups, and splits what is left into parts that share nothing.
//!
//! The goal holds only if every necessary atom does. So a clause may take such an atom for granted
//! while another part derives it, provided that the atom does not in turn depend on the clause.

use petgraph::unionfind::UnionFind;

use super::components::strong_components;
use super::needs::Needs;
use crate::csr::Csr;
use crate::horn::{Clause, Node, Propagator};
use crate::minimal_sets::part::{Part, Rewriter};

pub(super) fn split(part: &Part, needs: &Needs) -> Vec<Part> {
    let horn = &part.horn;
    let mut fixed = Propagator::default();
    fixed.run(horn, (0..horn.groups()).filter(|&group| needs.necessary[group as usize]));
    if fixed.holds(horn.goal()) {
        return Vec::new();
    }
    let is_live =
        |clause: &Clause| !needs.circular[*clause as usize] && !fixed.holds(horn.head(*clause));
    let open =
        |clause: Clause| horn.body(clause).iter().copied().filter(|&node| !fixed.holds(node));
    let mut successors = Csr::default();
    for node in 0..horn.nodes() as Node {
        successors.push(horn.derivations(node).filter(is_live).flat_map(open));
    }
    let components = strong_components(&successors, horn.goal());
    let mut cycles = vec![0; horn.nodes()];
    for (label, nodes) in components.iter().enumerate() {
        nodes.iter().for_each(|&node| cycles[node as usize] = label);
    }
    let arcs_of = |&atom: &Node| successors[atom].iter().map(move |&premise| (atom, premise));
    let arcs = || components.items().iter().flat_map(arcs_of);

    let mut linked = UnionFind::<Node>::new(horn.nodes());
    for (atom, premise) in arcs() {
        if !needs.necessary[premise as usize] || cycles[premise as usize] == cycles[atom as usize] {
            linked.union(atom, premise);
        }
    }
    let piece = linked.into_labeling();
    let together = |a: Node, b: Node| piece[a as usize] == piece[b as usize];
    let cut =
        arcs().filter(|&(atom, premise)| !together(atom, premise)).map(|(_, premise)| premise);
    let mut roots: Vec<_> = cut.chain([horn.goal()]).collect();
    roots.sort_unstable_by_key(|&root| (piece[root as usize], root));
    roots.dedup();

    let mut rewriter = Rewriter::new(horn, &part.members);
    let pieces = roots.chunk_by(|&a, &b| together(a, b)).map(|roots| {
        rewriter.extract(roots, |clause, body| {
            body.extend(open(clause).filter(|&node| together(node, horn.head(clause))));
            is_live(&clause)
        })
    });
    pieces.collect()
}
