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

/// Where a finding is drawn: the index of its picture, and its shapes in that picture.
#[derive(serde::Serialize)]
pub(super) struct Highlight(pub usize, pub Vec<usize>);

/// Puts the findings into at most `most` pictures, as many into each as fit.
pub(super) fn arrange(
    findings: &[Finding],
    backdrop: Option<Picture>,
    most: usize,
) -> (Vec<Picture>, Vec<Option<Highlight>>) {
    let mut pictures: Vec<_> = backdrop.into_iter().collect();
    let mut highlights = Vec::new();
    for finding in findings {
        highlights.push(finding.justification.as_ref().and_then(|graph| {
            if let Some(last) = pictures.last_mut().filter(|last| !last.is_full()) {
                let mut wider = last.clone();
                let shapes = wider.add(graph);
                if !wider.is_full() {
                    *last = wider;
                    return Some(Highlight(pictures.len() - 1, shapes));
                }
            }
            // A backdrop that the first finding does not fit into is of no use.
            if highlights.is_empty() {
                pictures.clear();
            }
            (pictures.len() < most).then(|| {
                let mut picture = Picture::default();
                let shapes = picture.add(graph);
                pictures.push(picture);
                Highlight(pictures.len() - 1, shapes)
            })
        }));
    }
    (pictures, highlights)
}
