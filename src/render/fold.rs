//! How much of a tree is printed.

use std::io::{self, Write};

use super::style::{Painted, Style};
use crate::api::Limit;
use crate::text::counted;
use crate::{Advice, Justification};

/// A tree of more lines than this is folded on a terminal, to the levels that fit `FOLDED_LINES`.
const LONGEST_UNFOLDED: usize = 1000;
const FOLDED_LINES: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Fold {
    /// The most levels below the root.
    pub depth: usize,
    /// The most children of one node. A folded chain of subsumptions can have thousands.
    pub width: usize,
}

impl Fold {
    pub fn of(tree: &Justification, style: &Style) -> Self {
        let whole = Self { depth: usize::MAX, width: usize::MAX };
        match style.depth {
            Limit::At(depth) => Self { depth, ..whole },
            Limit::Default if style.is_terminal => {
                let totals = lines_down_to_each_level(tree);
                let depth = totals.partition_point(|&lines| lines <= FOLDED_LINES).max(1);
                let is_long = totals.last().is_some_and(|&lines| lines > LONGEST_UNFOLDED);
                if is_long { Self { depth, width: FOLDED_LINES } } else { whole }
            }
            _ => whole,
        }
    }
}

/// For depth 1, 2 and so on, at most how many lines the tree has. A node shows its children once.
pub(super) fn lines_down_to_each_level(tree: &Justification) -> Vec<usize> {
    let mut seen = vec![false; tree.nodes().len()];
    seen[tree.root().index()] = true;
    let (mut level, mut totals, mut lines) = (vec![tree.root()], Vec::new(), 1);
    while !level.is_empty() {
        let children = level.iter().flat_map(|node| node.children()).inspect(|_| lines += 1);
        level = children.filter(|it| !std::mem::replace(&mut seen[it.index()], true)).collect();
        totals.push(lines);
    }
    totals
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
