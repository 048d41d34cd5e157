//! The public graph, and its abridgement to a level.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::label::{Label, Level, Role, Verdict};
use super::line::Line;
use crate::kb::{KnowledgeBase, Statement, StatementId};

/// How many of an aggregate's contributors show below the long level.
const MOST_CONTRIBUTORS: usize = 10;

/// Why something holds or fails: a graph in which each node rests on its children.
///
/// A proof, a nearest miss, an explanation graph of an answer set program, a set of xclingo's trees
/// and the tree of an s(CASP) answer are all given in this form. With `[r] b :- a, not c.` and
/// `a.`, the justification of `b` has three nodes:
///
/// ```text
/// b  by [r]        Role::Derived, with the rule as its statement
/// ├─ a  fact       Role::Stated
/// └─ not c         Role::Absent
/// ```
///
/// A node may have several parents, and the reasons for a false atom may form a loop, so a walk
/// should remember the [`index`](Node::index) of each node that it has met. `Display` draws the tree.
#[derive(Clone, Default)]
pub struct Justification {
    /// Absent for an s(CASP) program, whose nodes cite no statements.
    pub(super) kb: Option<Arc<KnowledgeBase>>,
    /// The labels of all nodes, end to end. Nearly every step of a top-down search becomes a node,
    /// so a node must not need an allocation of its own.
    pub(super) words: Label,
    pub(super) records: Vec<Record>,
    pub(super) children: Vec<usize>,
    pub(super) root: usize,
    /// For xclingo's trees, the annotations of each node. Else it is empty.
    pub(crate) annotations: Vec<Vec<String>>,
}

/// Where the text and the sentence of a node are in `Justification::words`.
#[derive(Clone, Default)]
pub(crate) struct Span {
    pub(super) text: Range<usize>,
    pub(super) sentence: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Record {
    pub span: Span,
    pub role: Role,
    pub level: Level,
    pub verdict: Option<Verdict>,
    pub is_negated: bool,
    pub statement: Option<StatementId>,
    /// A range of `Justification::children`.
    pub children: Range<usize>,
}

/// One node of a [`Justification`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    graph: &'a Justification,
    record: &'a Record,
    index: usize,
}

impl Justification {
    pub(crate) fn new(kb: &Arc<KnowledgeBase>, lines: Vec<Line>, root: usize) -> Self {
        let mut graph = Self { kb: Some(kb.clone()), root, ..Self::default() };
        lines.into_iter().for_each(|line| graph.push(line));
        debug_assert!(graph.children.iter().chain([&root]).all(|&it| it < graph.records.len()));
        graph
    }

    fn push(&mut self, line: Line) {
        let Line { label, role, level, verdict, is_negated, statement, premises, .. } = line;
        debug_assert!(!is_negated || label.text.starts_with("not "));
        let append = |all: &mut String, part: &str| {
            all.push_str(part);
            all.len() - part.len()..all.len()
        };
        let text = append(&mut self.words.text, &label.text);
        let span = Span { text, sentence: append(&mut self.words.sentence, &label.sentence) };
        let children = self.add_children(premises);
        self.records.push(Record { span, role, level, verdict, is_negated, statement, children });
    }

    fn add_children(&mut self, children: Vec<usize>) -> Range<usize> {
        let start = self.children.len();
        self.children.extend(children);
        start..self.children.len()
    }

    pub(crate) fn node(&self, index: usize) -> Node<'_> {
        Node { graph: self, record: &self.records[index], index }
    }

    /// What is justified.
    pub fn root(&self) -> Node<'_> {
        self.node(self.root)
    }

    /// Every node, by its index. The root need not reach them all.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        (0..self.records.len()).map(|index| self.node(index))
    }

    /// The nodes that the root reaches, each once, breadth first.
    pub fn reached(&self) -> Vec<Node<'_>> {
        let mut seen = vec![false; self.records.len()];
        seen[self.root] = true;
        let (mut order, mut next) = (vec![self.root()], 0);
        while let Some(&node) = order.get(next) {
            next += 1;
            order
                .extend(node.children().filter(|it| !std::mem::replace(&mut seen[it.index], true)));
        }
        order
    }

    /// Puts the children of each node in the order of their texts.
    pub(crate) fn sort_children(&mut self) {
        let text = |child: &usize| &self.words.text[self.records[*child].span.text.clone()];
        self.records.iter().for_each(|it| self.children[it.children.clone()].sort_by_key(text));
    }

    /// Replaces all but the first contributors of each aggregate by one remark on their number.
    pub(crate) fn cut_contributors(&mut self, remark: impl Fn(usize) -> String) {
        for parent in 0..self.records.len() {
            let Record { role, ref children, .. } = self.records[parent];
            let (first, more) = (children.start, children.len().saturating_sub(MOST_CONTRIBUTORS));
            if role == Role::Condition && more > 1 {
                self.children[first + MOST_CONTRIBUTORS] = self.records.len();
                self.records[parent].children.end = first + MOST_CONTRIBUTORS + 1;
                let level = self.records[self.children[first]].level;
                self.push(Line { level, ..Line::new(Label::plain(remark(more)), Role::Remark) });
            }
        }
    }

    /// Hides the nodes of higher levels, apart from the root. Their children take their place.
    #[must_use]
    pub fn at(mut self, level: Level) -> Self {
        if self.records.iter().all(|record| record.level <= level) {
            return self;
        }
        let mut met_under = vec![usize::MAX; self.records.len()];
        let mut is_reached = vec![false; self.records.len()];
        is_reached[self.root] = true;
        let mut parents = vec![self.root];
        while let Some(parent) = parents.pop() {
            let mut pending: Vec<_> = self.node(parent).children().rev().collect();
            let mut shown = Vec::new();
            while let Some(child) = pending.pop() {
                if std::mem::replace(&mut met_under[child.index], parent) == parent {
                    continue;
                } else if child.level() > level && child.index != self.root {
                    pending.extend(child.children().rev());
                } else {
                    shown.push(child.index);
                }
            }
            parents
                .extend(shown.iter().filter(|&&it| !std::mem::replace(&mut is_reached[it], true)));
            self.records[parent].children = self.add_children(shown);
        }
        self
    }
}

impl<'a> Node<'a> {
    /// Its position among [`Justification::nodes`].
    pub fn index(self) -> usize {
        self.index
    }

    /// As the input's language writes it. For an ontology, that is Manchester syntax with labels.
    pub fn text(self) -> &'a str {
        &self.graph.words.text[self.record.span.text.clone()]
    }

    /// In words, if the request asked for sentences.
    pub fn sentence(self) -> Option<&'a str> {
        Some(&self.graph.words.sentence[self.record.span.sentence.clone()])
            .filter(|it| !it.is_empty())
    }

    /// If the node says `not a`, this is `a`. The tree of an s(CASP) answer does not tell.
    pub fn negated(self) -> Option<&'a str> {
        self.text().get("not ".len()..).filter(|_| self.record.is_negated)
    }

    /// What it claims.
    pub fn role(self) -> Role {
        self.record.role
    }

    /// What it means for its parent.
    pub fn verdict(self) -> Option<Verdict> {
        self.record.verdict
    }

    /// The lowest level that shows it.
    pub fn level(self) -> Level {
        self.record.level
    }

    /// The statement that states or derives it, or of which it is an attempt. An inference that
    /// rests on the meaning of OWL alone has none.
    pub fn statement(self) -> Option<Statement<'a>> {
        Some(self.graph.kb.as_ref()?.statement(self.record.statement?))
    }

    /// The labels that xclingo's annotations give it, each in its quotes.
    pub fn annotations(self) -> &'a [String] {
        self.graph.annotations.get(self.index).map_or(&[], Vec::as_slice)
    }

    /// What it rests on.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        let graph = self.graph;
        graph.children[self.record.children.clone()].iter().map(|&child| graph.node(child))
    }

    /// Whether it is an atom of a proof, and not a condition beside one.
    pub(crate) fn is_step(self) -> bool {
        matches!(self.role(), Role::Derived | Role::Stated)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let children: Vec<_> = self.children().map(Node::index).collect();
        write!(f, "{}: {:?} {} {children:?}", self.index, self.role(), self.text())
    }
}

impl fmt::Debug for Justification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.reached()).finish()
    }
}
