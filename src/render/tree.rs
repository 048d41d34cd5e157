//! Draws a justification as an indented tree, with repeated parts shown once.

use std::collections::VecDeque;
use std::{fmt, io};

use anstyle::Style as Paint;

use super::finding::{note, words};
use super::fold::{Fold, say_folded};
use super::style::Style;
use crate::text::{printable, with_commas};
use crate::{Justification, Node, Role};

/// A deeper branch continues as a tree of its own, so that no line grows with the proof.
const MAX_TREE_DEPTH: usize = 16;

/// A node above the current line.
struct Parent<I> {
    node: usize,
    /// The children that have no line yet, each with its position.
    children: std::iter::Enumerate<I>,
    /// The length of the guides to the left of their branches.
    margin: usize,
}

impl fmt::Display for Justification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        write(&mut text, self, "", &Style::default()).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

pub(super) fn write(
    out: &mut Vec<u8>,
    tree: &Justification,
    indent: &str,
    style: &Style,
) -> io::Result<()> {
    let Style { human, palette, .. } = *style;
    let mut shown = vec![false; tree.nodes().len()];
    let (fold, mut lines, mut is_folded) = (Fold::of(tree, style), 0, false);
    // Each root has its depth in the whole tree.
    let (mut roots, mut root_depth) = (VecDeque::from([(tree.root(), 0)]), 0);
    let (mut path, mut guides) = (Vec::<Parent<_>>::with_capacity(MAX_TREE_DEPTH), String::new());
    let mut is_started = false;
    loop {
        let (node, is_first, [branch, guide]): (Node, _, _) = if let Some(parent) = path.last_mut()
        {
            let Some((position, child)) = parent.children.next() else {
                path.pop();
                continue;
            };
            if position == fold.width {
                is_folded = true;
                guides.truncate(parent.margin);
                let more =
                    format!("({} more)", with_commas(ExactSizeIterator::len(&parent.children) + 1));
                paint(out, palette.faint, [indent, &guides, "└─ ", &more])?;
                out.push(b'\n');
                path.pop();
                continue;
            }
            lines += 1;
            let is_last = ExactSizeIterator::len(&parent.children) == 0;
            (child, position == 0, if is_last { ["└─ ", "   "] } else { ["├─ ", "│  "] })
        } else {
            let Some((root, depth)) = roots.pop_front() else { break };
            root_depth = depth;
            if std::mem::replace(&mut is_started, true) {
                out.push(b'\n');
            }
            (root, true, ["", ""])
        };
        guides.truncate(path.last().map_or(0, |parent| parent.margin));
        out.extend_from_slice(indent.as_bytes());
        paint(out, palette.faint, [&guides, branch])?;

        let (role, note) = (node.role(), &*note(node, style));
        let is_repeated = shown[node.index()] && !path.is_empty();
        let (depth, folded) = (root_depth + path.len(), &mut String::new());
        let (ending, note) = if node.children().len() == 0 {
            ("", note)
        } else if is_repeated && path.iter().any(|parent| parent.node == node.index()) {
            ("", "(a loop)")
        } else if is_repeated {
            (", justified above", if human { "" } else { "(see above)" })
        } else if depth >= fold.depth {
            (is_folded, *folded) = (true, format!("{note} (folded)"));
            ("", folded.trim_start())
        } else if fold.opens_higher(node, depth) {
            (", justified below", if human { "" } else { "(see below)" })
        } else if path.len() == MAX_TREE_DEPTH {
            shown[node.index()] = true;
            roots.push_back((node, depth));
            ("", "(continued below)")
        } else {
            shown[node.index()] = true;
            guides.push_str(guide);
            let children = node.children().enumerate();
            path.push(Parent { node: node.index(), children, margin: guides.len() });
            (", because", note)
        };
        let colour = match role {
            Role::Unmet => palette.bad,
            Role::Remark => palette.faint,
            _ => Paint::new(),
        };
        if human && role == Role::Met {
            out.extend_from_slice(b"although ");
        } else if human && !is_first && role != Role::Remark {
            out.extend_from_slice(b"and ");
        }
        paint(out, colour, [&printable(&words(node, human))])?;
        if human {
            out.extend_from_slice(ending.as_bytes());
        }
        if !note.is_empty() {
            paint(out, palette.faint, ["  ", &printable(note)])?;
        }
        out.push(b'\n');
    }
    if is_folded {
        say_folded(out, fold.lines.saturating_sub(1 + lines), indent, style)?;
    }
    Ok(())
}

/// Lines are many, and going through `write!` would be most of their cost.
#[inline]
fn paint<const N: usize>(out: &mut Vec<u8>, style: Paint, pieces: [&str; N]) -> io::Result<()> {
    let is_plain = style.is_plain();
    if !is_plain {
        style.write_to(out)?;
    }
    for piece in pieces {
        out.extend_from_slice(piece.as_bytes());
    }
    if is_plain { Ok(()) } else { style.write_reset_to(out) }
}
