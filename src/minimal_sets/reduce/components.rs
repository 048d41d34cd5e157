//! The strongly connected components of a formula's dependency graph.

use crate::csr::Csr;
use crate::horn::Node;

const UNSEEN: u32 = u32::MAX;
const PLACED: u32 = u32::MAX - 1;

/// The components that `start` reaches.
///
/// This is the path-based algorithm. It runs for every goal, where building a petgraph graph first
/// would cost more than the search.
pub(super) fn strong_components(successors: &Csr<Node>, start: Node) -> Csr<Node> {
    let mut components = Csr::default();
    let mut positions = vec![UNSEEN; successors.len()];
    let (mut open, mut boundaries) = (Vec::new(), Vec::new());
    let mut path = vec![(start, 0)];
    while let Some((node, next)) = path.pop() {
        if next == 0 {
            positions[node as usize] = open.len() as u32;
            boundaries.push(open.len() as u32);
            open.push(node);
        }
        if let Some(&successor) = successors[node].get(next) {
            path.push((node, next + 1));
            match positions[successor as usize] {
                UNSEEN => path.push((successor, 0)),
                position => while boundaries.pop_if(|boundary| *boundary > position).is_some() {},
            }
        } else if let Some(first) = boundaries.pop_if(|first| *first == positions[node as usize]) {
            let members = open.drain(first as usize..);
            components.push(members.inspect(|&member| positions[member as usize] = PLACED));
        }
    }
    components
}
