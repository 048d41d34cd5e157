//! Several outlines as one graph, in which what they share is drawn once.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::report::Finding;
use crate::outline::{Entry, Label, Outline, Role};

/// More nodes than this can be neither laid out quickly nor read.
pub(crate) const MOST_NODES: usize = 160;
const MOST_EDGES: usize = 2 * MOST_NODES;

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub said: Label,
    /// `None` for a rule instance, which stands between its head and its premises.
    pub role: Option<Role>,
    pub tooltip: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Picture {
    pub(super) shapes: Vec<Shape>,
    /// From what follows to what it rests on.
    pub(super) edges: BTreeSet<(usize, usize)>,
    numbers: FxHashMap<Vec<String>, usize>,
    /// Whether it has only the top of an outline.
    pub(super) is_cut: bool,
}

impl Picture {
    pub fn is_full(&self) -> bool {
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

    fn atom(&mut self, entry: &Entry) -> usize {
        let tooltip = if entry.role == Role::Stated { entry.source.clone() } else { String::new() };
        let shape = Shape { said: entry.said.clone(), role: Some(entry.role), tooltip };
        self.shape(vec![entry.said.text.clone()], shape)
    }

    /// Adds a line and the lines below it, and gives the shapes that they have.
    pub fn step(&mut self, entry: &Entry, below: &[&Entry]) -> Vec<usize> {
        let head = self.atom(entry);
        self.join(head, entry, below, &[]).into_iter().chain([head]).collect()
    }

    /// `placed` has the shape of each line below that has a shape of its own.
    fn join(
        &mut self,
        head: usize,
        entry: &Entry,
        below: &[&Entry],
        placed: &[Option<usize>],
    ) -> Vec<usize> {
        let mut shapes = Vec::new();
        let mut from = head;
        if entry.role == Role::Derived && !(below.is_empty() && entry.source.is_empty()) {
            let steps = below.iter().filter(|it| matches!(it.role, Role::Derived | Role::Stated));
            let mut key: Vec<_> = steps.map(|it| it.said.text.clone()).collect();
            key.sort_unstable();
            key.dedup();
            key.extend([&entry.said.text, &entry.source, &entry.rule].map(String::clone));
            let said = Label::plain(
                entry
                    .source
                    .rsplit('/')
                    .next()
                    .filter(|_| !entry.source.starts_with('['))
                    .unwrap_or(&entry.source),
            );
            from = self.shape(key, Shape { said, role: None, tooltip: entry.rule.clone() });
            self.edges.insert((head, from));
            shapes.push(from);
        }
        for (position, child) in below.iter().enumerate() {
            let to = placed.get(position).copied().flatten().unwrap_or_else(|| self.atom(child));
            self.edges.extend((from != to).then_some((from, to)));
            shapes.push(to);
        }
        shapes
    }

    /// Adds an outline from the top, until the picture is full. Gives the shapes that it has.
    fn add(&mut self, outline: &Outline) -> Vec<usize> {
        let mut own = FxHashMap::default();
        let mut shapes = vec![self.atom(&outline.entries[outline.root])];
        for number in outline.reached() {
            let entry = &outline.entries[number];
            let room = (MOST_NODES + 1).saturating_sub(self.shapes.len());
            self.is_cut |=
                !entry.children.is_empty() && self.is_full() || entry.children.len() > MOST_NODES;
            if self.is_full() {
                continue;
            }
            let children = &entry.children[..entry.children.len().min(MOST_NODES.max(room))];
            let below: Vec<_> = children.iter().map(|&child| &outline.entries[child]).collect();
            let head = own.get(&number).copied().unwrap_or_else(|| self.atom(entry));
            // The same text under another parent is another instance, or another remark.
            let placed = children.iter().zip(&below).map(|(child, it)| {
                matches!(it.role, Role::Attempt | Role::Remark).then(|| {
                    let shape = Shape {
                        said: it.said.clone(),
                        role: Some(it.role),
                        tooltip: it.source.clone(),
                    };
                    let key = vec![head.to_string(), child.to_string()];
                    *own.entry(*child).or_insert(self.shape(key, shape))
                })
            });
            let placed: Vec<_> = placed.collect();
            shapes.extend(self.join(head, entry, &below, &placed));
        }
        shapes.sort_unstable();
        shapes.dedup();
        shapes
    }
}

/// The picture that has a finding, and the shapes of that finding in it.
pub(super) type Spot = Option<(usize, Vec<usize>)>;

/// Puts the findings into at most `most` pictures, as many into each as fit.
pub(super) fn arrange(
    findings: &[Finding],
    backdrop: Option<Picture>,
    most: usize,
) -> (Vec<Picture>, Vec<Spot>) {
    let mut pictures: Vec<_> = backdrop.into_iter().collect();
    let mut spots = Vec::new();
    for finding in findings {
        spots.push(finding.outline.as_ref().and_then(|outline| {
            if let Some(last) = pictures.last_mut().filter(|last| !last.is_full()) {
                let mut wider = last.clone();
                let shapes = wider.add(outline);
                if !wider.is_full() {
                    *last = wider;
                    return Some((pictures.len() - 1, shapes));
                }
            }
            // A backdrop that the first finding does not fit into is of no use.
            if spots.is_empty() {
                pictures.clear();
            }
            (pictures.len() < most).then(|| {
                let mut picture = Picture::default();
                let shapes = picture.add(outline);
                pictures.push(picture);
                (pictures.len() - 1, shapes)
            })
        }));
    }
    (pictures, spots)
}
