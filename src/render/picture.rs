//! Several justifications as one graph, in which what they share is drawn once.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::finding::{Finding, rule, source, words};
use crate::{Justification, Label, Node, Role};

/// More nodes than this can be neither laid out quickly nor read.
const MOST_NODES: usize = 160;
const MOST_EDGES: usize = 2 * MOST_NODES;

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub label: Label,
    /// `None` for a rule instance, which stands between its head and its premises.
    pub role: Option<Role>,
    pub tooltip: String,
}

impl Shape {
    fn new(node: Node, tooltip: String) -> Self {
        let label = Label { text: words(node, false).into(), sentence: words(node, true).into() };
        Self { label, role: Some(node.role()), tooltip }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Picture {
    pub shapes: Vec<Shape>,
    /// From what follows to what it rests on.
    pub edges: BTreeSet<(usize, usize)>,
    numbers: FxHashMap<Vec<String>, usize>,
    /// Whether it has only the top of a justification.
    pub is_cut: bool,
}

impl Picture {
    /// The cone of a goal, in which each node that has a statement is a rule instance or a fact.
    pub fn of_cone(cone: &Justification) -> Option<Self> {
        let mut picture = Self::default();
        for node in cone.nodes().filter(|node| node.statement().is_some()) {
            let head = picture.atom(node);
            picture.join(head, node, &Vec::from_iter(node.children()), &[]);
        }
        Some(picture).filter(|picture| !picture.is_full())
    }

    fn is_full(&self) -> bool {
        self.shapes.len() > MOST_NODES || self.edges.len() > MOST_EDGES
    }

    fn shape(&mut self, key: Vec<String>, shape: Shape) -> usize {
        let number = *self.numbers.entry(key).or_insert(self.shapes.len());
        match self.shapes.get_mut(number) {
            None => self.shapes.push(shape),
            // An atom may be met as a premise before it is known to be stated.
            Some(known) if shape.role == Some(Role::Stated) => *known = shape,
            Some(_) => {}
        }
        number
    }

    fn atom(&mut self, node: Node) -> usize {
        let tooltip = if node.role() == Role::Stated { source(node) } else { String::new() };
        self.shape(vec![words(node, false).into()], Shape::new(node, tooltip))
    }

    /// Draws the edges from a node to those below it, and gives the shapes that they reach.
    /// `placed` has the shape of each line below that has a shape of its own.
    fn join(
        &mut self,
        head: usize,
        node: Node,
        below: &[Node],
        placed: &[Option<usize>],
    ) -> Vec<usize> {
        let mut shapes = Vec::new();
        let mut from = head;
        let source = source(node);
        if node.role() == Role::Derived && !(below.is_empty() && source.is_empty()) {
            let steps = below.iter().filter(|it| it.is_step());
            let mut key: Vec<String> = steps.map(|it| words(*it, false).into()).collect();
            key.sort_unstable();
            key.dedup();
            key.extend([words(node, false).into(), source.clone(), rule(node)]);
            // A place is shown without its folders.
            let has_label = node.statement().is_some_and(|statement| statement.label().is_some());
            let name = source.rsplit('/').next().filter(|_| !has_label).unwrap_or(&source);
            from = self
                .shape(key, Shape { label: Label::plain(name), role: None, tooltip: rule(node) });
            self.edges.insert((head, from));
            shapes.push(from);
        }
        for (position, child) in below.iter().enumerate() {
            let to = placed.get(position).copied().flatten().unwrap_or_else(|| self.atom(*child));
            self.edges.extend((from != to).then_some((from, to)));
            shapes.push(to);
        }
        shapes
    }

    /// Adds a justification from the top, until the picture is full. Gives the shapes that it has.
    fn add(&mut self, graph: &Justification) -> Vec<usize> {
        let mut own = FxHashMap::default();
        let mut shapes = vec![self.atom(graph.root())];
        for node in graph.reached() {
            let count = node.children().len();
            self.is_cut |= count > 0 && self.is_full() || count > MOST_NODES;
            if self.is_full() {
                continue;
            }
            let below: Vec<_> = node.children().take(MOST_NODES).collect();
            let head = own.get(&node.index()).copied().unwrap_or_else(|| self.atom(node));
            // The same text under another parent is another instance, or another remark.
            let placed = below.iter().map(|&child| {
                matches!(child.role(), Role::Attempt | Role::Remark).then(|| {
                    let key = vec![head.to_string(), child.index().to_string()];
                    *own.entry(child.index())
                        .or_insert(self.shape(key, Shape::new(child, source(child))))
                })
            });
            let placed: Vec<_> = placed.collect();
            shapes.extend(self.join(head, node, &below, &placed));
        }
        shapes.sort_unstable();
        shapes.dedup();
        shapes
    }
}

/// One picture with the first finding, and as many of those after it as fit. For each finding it
/// also gives the shapes that it has there, if it is drawn.
pub(super) fn arrange(
    findings: &[Finding],
    backdrop: Option<Picture>,
) -> (Picture, Vec<Option<Vec<usize>>>) {
    let (mut picture, mut highlights) = (backdrop.unwrap_or_default(), Vec::new());
    for finding in findings {
        let is_first = highlights.is_empty();
        let graph = finding.justification.as_ref().filter(|_| !picture.is_full());
        highlights.push(graph.and_then(|graph| {
            let mut wider = picture.clone();
            let shapes = wider.add(graph);
            if !wider.is_full() {
                picture = wider;
                return Some(shapes);
            }
            // A backdrop that the first finding does not fit into is of no use.
            is_first.then(|| {
                picture = Picture::default();
                picture.add(graph)
            })
        }));
    }
    (picture, highlights)
}
