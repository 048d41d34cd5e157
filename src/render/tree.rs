//! Draws an outline as an indented tree, with repeated parts shown once.

use std::collections::VecDeque;
use std::io;

use anstyle::Style;

use super::style::Palette;
use crate::outline::{Line, Lines, Role};
use crate::text::printable;

/// A deeper branch continues as a tree of its own, so that no line grows with the proof.
const DEEPEST: usize = 16;

/// An entry above the current line.
struct Parent<'a> {
    entry: usize,
    children: &'a [usize],
    /// How many of them have their lines.
    written: usize,
    /// The length of the guides to the left of their branches.
    margin: usize,
}

pub(crate) fn write(
    out: &mut Vec<u8>,
    tree: &impl Lines,
    human: bool,
    indent: &str,
    palette: &Palette,
) -> io::Result<()> {
    let mut shown = vec![false; tree.count()];
    let mut roots = VecDeque::from([tree.root()]);
    let (mut path, mut guides) = (Vec::<Parent>::with_capacity(DEEPEST), String::new());
    let mut is_started = false;
    loop {
        while path.last().is_some_and(|parent| parent.written == parent.children.len()) {
            path.pop();
        }
        guides.truncate(path.last().map_or(0, |parent| parent.margin));
        let (entry, is_first, [branch, guide]) = if let Some(parent) = path.last_mut() {
            parent.written += 1;
            let is_last = parent.written == parent.children.len();
            let strokes = if is_last { ["└─ ", "   "] } else { ["├─ ", "│  "] };
            (parent.children[parent.written - 1], parent.written == 1, strokes)
        } else {
            let Some(root) = roots.pop_front() else { return Ok(()) };
            if std::mem::replace(&mut is_started, true) {
                out.push(b'\n');
            }
            (root, true, ["", ""])
        };
        out.extend_from_slice(indent.as_bytes());
        paint(out, palette.faint, [&guides, branch])?;

        let Line { words, note, role, children } = tree.line(entry, human);
        let is_repeated = std::mem::replace(&mut shown[entry], true) && !path.is_empty();
        let (ending, note) = if children.is_empty() {
            ("", note)
        } else if is_repeated && path.iter().any(|parent| parent.entry == entry) {
            ("", "(a loop)")
        } else if is_repeated {
            (", justified above", if human { "" } else { "(see above)" })
        } else if path.len() == DEEPEST {
            roots.push_back(entry);
            ("", "(continued below)")
        } else {
            guides.push_str(guide);
            path.push(Parent { entry, children, written: 0, margin: guides.len() });
            (", because", note)
        };
        let style = match role {
            Role::Unmet => palette.bad,
            Role::Remark => palette.faint,
            _ => Style::new(),
        };
        if human && role == Role::Met {
            out.extend_from_slice(b"although ");
        } else if human && !is_first && role != Role::Remark {
            out.extend_from_slice(b"and ");
        }
        paint(out, style, [&printable(words)])?;
        if human {
            out.extend_from_slice(ending.as_bytes());
        }
        if !note.is_empty() {
            paint(out, palette.faint, ["  ", &printable(note)])?;
        }
        out.push(b'\n');
    }
}

/// Lines are many, and going through `write!` would be most of their cost.
#[inline]
fn paint<const N: usize>(out: &mut Vec<u8>, style: Style, pieces: [&str; N]) -> io::Result<()> {
    let is_plain = style.is_plain();
    if !is_plain {
        style.write_to(out)?;
    }
    for piece in pieces {
        out.extend_from_slice(piece.as_bytes());
    }
    if is_plain { Ok(()) } else { style.write_reset_to(out) }
}
