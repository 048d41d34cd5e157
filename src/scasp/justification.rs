//! A justification tree whose lines are stretches of one text.
//!
//! Nearly every step of a search can become a line, so a line must cost far less than a step. It
//! allocates nothing.

use std::ops::Range;

use crate::outline::{Entry, Label, Line, Lines, Outline, Role};

/// Where the text and the sentence of a line are.
#[derive(Clone, Default)]
pub(super) struct Span {
    text: Range<usize>,
    sentence: Range<usize>,
}

/// What goes before and after a text, and before and after its sentence.
pub(super) struct Wrapping {
    pub text: [&'static str; 2],
    pub sentence: [&'static str; 2],
}

struct Node {
    span: Span,
    role: Role,
    parent: usize,
    /// A range of `Justification::children`. Until the tree is finished only its length counts.
    children: Range<usize>,
}

/// The first line is the root.
pub(crate) struct Justification {
    said: Label,
    nodes: Vec<Node>,
    children: Vec<usize>,
}

impl Justification {
    pub(super) fn with_capacity(lines: usize, has_sentences: bool) -> Self {
        let text = String::with_capacity(32 * lines);
        let sentence = String::with_capacity(if has_sentences { 64 * lines } else { 0 });
        Self {
            said: Label { text, sentence },
            nodes: Vec::with_capacity(lines),
            children: Vec::new(),
        }
    }

    /// Keeps what `write` adds.
    pub(super) fn write<E>(
        &mut self,
        write: impl FnOnce(&mut Label) -> Result<(), E>,
    ) -> Result<Span, E> {
        let (text, sentence) = (self.said.text.len(), self.said.sentence.len());
        write(&mut self.said)?;
        Ok(Span { text: text..self.said.text.len(), sentence: sentence..self.said.sentence.len() })
    }

    pub(super) fn wrap(&mut self, span: Span, wrapping: &Wrapping) -> Span {
        let wrap = |all: &mut String, part: Range<usize>, [before, after]: [&str; 2]| {
            let start = all.len();
            if !part.is_empty() {
                all.push_str(before);
                all.extend_from_within(part);
                all.push_str(after);
            }
            start..all.len()
        };
        Span {
            text: wrap(&mut self.said.text, span.text, wrapping.text),
            sentence: wrap(&mut self.said.sentence, span.sentence, wrapping.sentence),
        }
    }

    /// Adds a line below the others of its parent. The root is its own parent.
    pub(super) fn add(&mut self, parent: usize, span: Span, role: Role) -> usize {
        if let Some(parent) = self.nodes.get_mut(parent) {
            parent.children.end += 1;
        }
        self.nodes.push(Node { span, role, parent, children: 0..0 });
        self.nodes.len() - 1
    }

    pub(super) fn finished(mut self) -> Self {
        self.children = vec![0; self.nodes.len()];
        let mut start = 0;
        for line in 0..self.nodes.len() {
            let Node { parent, children, .. } = &mut self.nodes[line];
            let parent = *parent;
            start += std::mem::replace(children, start..start).len();
            if line > 0 {
                let siblings = &mut self.nodes[parent].children;
                self.children[siblings.end] = line;
                siblings.end += 1;
            }
        }
        self
    }

    /// The text of a line, and its sentence, which is empty if nobody asked for sentences.
    pub fn spellings(&self, line: usize) -> [&str; 2] {
        let Span { text, sentence } = self.nodes[line].span.clone();
        [&self.said.text[text], &self.said.sentence[sentence]]
    }

    pub fn children(&self, line: usize) -> &[usize] {
        &self.children[self.nodes[line].children.clone()]
    }
}

impl Lines for Justification {
    fn count(&self) -> usize {
        self.nodes.len()
    }

    fn root(&self) -> usize {
        0
    }

    fn line(&self, line: usize, human: bool) -> Line<'_> {
        let Node { span, role, .. } = &self.nodes[line];
        let words = match human && !span.sentence.is_empty() {
            true => &self.said.sentence[span.sentence.clone()],
            false => &self.said.text[span.text.clone()],
        };
        Line { words, note: "", role: *role, children: self.children(line) }
    }

    fn into_outline(self) -> Outline {
        let entries = self.nodes.iter().enumerate().map(|(line, node)| {
            let [text, sentence] = self.spellings(line).map(str::to_owned);
            let (said, children) = (Label { text, sentence }, self.children(line).to_vec());
            Entry { said, role: node.role, children, ..Entry::default() }
        });
        Outline { entries: entries.collect(), root: 0 }
    }
}
