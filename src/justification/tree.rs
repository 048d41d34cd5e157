//! Builds a justification that is a tree from its root down, without an allocation for each node.

use std::ops::Range;

use super::graph::{Justification, Record, Span};
use super::label::{Label, Level, Role};

/// What goes before and after a text, and before and after its sentence.
pub(crate) struct Wrapping {
    pub text: [&'static str; 2],
    pub sentence: [&'static str; 2],
}

/// The first node is the root. Until the tree is finished, only the length of each node's range of
/// children counts.
pub(crate) struct Tree {
    graph: Justification,
    parents: Vec<usize>,
}

impl Tree {
    pub fn with_capacity(nodes: usize, has_sentences: bool) -> Self {
        let text = String::with_capacity(32 * nodes);
        let sentence = String::with_capacity(if has_sentences { 64 * nodes } else { 0 });
        let (words, records) = (Label { text, sentence }, Vec::with_capacity(nodes));
        let graph = Justification { words, records, ..Justification::default() };
        Self { graph, parents: Vec::with_capacity(nodes) }
    }

    /// Keeps what `write` adds.
    pub fn write<E>(&mut self, write: impl FnOnce(&mut Label) -> Result<(), E>) -> Result<Span, E> {
        let words = &mut self.graph.words;
        let (text, sentence) = (words.text.len(), words.sentence.len());
        write(words)?;
        Ok(Span { text: text..words.text.len(), sentence: sentence..words.sentence.len() })
    }

    pub fn wrap(&mut self, span: Span, wrapping: &Wrapping) -> Span {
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
            text: wrap(&mut self.graph.words.text, span.text, wrapping.text),
            sentence: wrap(&mut self.graph.words.sentence, span.sentence, wrapping.sentence),
        }
    }

    /// Adds a node below the others of its parent. The root is its own parent.
    pub fn add(&mut self, parent: usize, span: Span, role: Role) -> usize {
        if let Some(parent) = self.graph.records.get_mut(parent) {
            parent.children.end += 1;
        }
        self.graph.records.push(Record { span, role, level: Level::Short, ..Record::default() });
        self.parents.push(parent);
        self.parents.len() - 1
    }

    pub fn finished(mut self) -> Justification {
        let Justification { records, children, .. } = &mut self.graph;
        *children = vec![0; records.len()];
        let mut start = 0;
        for (node, parent) in self.parents.into_iter().enumerate() {
            start += std::mem::replace(&mut records[node].children, start..start).len();
            if node > 0 {
                let siblings = &mut records[parent].children;
                children[siblings.end] = node;
                siblings.end += 1;
            }
        }
        self.graph
    }
}
