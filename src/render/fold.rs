//! How much of a tree is printed.

use std::io::{self, Write};

use super::style::{Painted, Style};
use crate::api::Limit;
use crate::text::counted;
use crate::{Advice, Justification, Node};

/// A tree of more lines than this is folded on a terminal, to the levels that fit `FOLDED_LINES`.
const LONGEST_UNFOLDED: usize = 1000;
const FOLDED_LINES: usize = 100;

pub(super) struct Fold {
    /// The most levels below the root.
    pub depth: usize,
    /// The most children of one node. A folded chain of subsumptions can have thousands.
    pub width: usize,
    /// For each node, the highest level at which it stands. Empty if nothing is to be folded.
    levels: Vec<usize>,
    /// How many lines the whole tree has, if anything is to be folded.
    pub lines: usize,
}

impl Fold {
    pub fn of(tree: &Justification, style: &Style) -> Self {
        let whole = Self { depth: usize::MAX, width: usize::MAX, levels: Vec::new(), lines: 0 };
        if style.depth == Limit::All || style.depth == Limit::Default && !style.is_terminal {
            return whole;
        }
        // For depth 1, 2 and so on, how many lines the tree has. A node shows its children once.
        let (mut totals, mut lines) = (Vec::new(), 1);
        let (mut levels, mut level) = (vec![usize::MAX; tree.nodes().len()], vec![tree.root()]);
        levels[tree.root().index()] = 0;
        while !level.is_empty() {
            for child in std::mem::take(&mut level).into_iter().flat_map(|node| node.children()) {
                lines += 1;
                if levels[child.index()] == usize::MAX {
                    levels[child.index()] = totals.len() + 1;
                    level.push(child);
                }
            }
            totals.push(lines);
        }
        match style.depth {
            Limit::At(depth) => Self { depth, levels, lines, ..whole },
            _ if lines <= LONGEST_UNFOLDED => whole,
            _ => {
                let depth = totals.partition_point(|&lines| lines <= FOLDED_LINES).max(1);
                Self { depth, width: FOLDED_LINES, levels, lines }
            }
        }
    }

    /// Whether a node at this depth also stands higher, where more of what it rests on fits.
    pub fn opens_higher(&self, node: Node, depth: usize) -> bool {
        self.levels.get(node.index()).is_some_and(|&level| level < depth)
    }
}

/// The line under a tree, unless it is whole.
pub(super) fn say_folded(
    out: &mut Vec<u8>,
    lines: usize,
    indent: &str,
    style: &Style,
) -> io::Result<()> {
    if lines == 0 {
        return Ok(());
    }
    let line = format!("({} folded; {})", counted(lines, "line"), style.advise(Advice::Unfold));
    writeln!(out, "{indent}{}", Painted(style.palette.bad, line))
}
