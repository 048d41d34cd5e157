//! What people read of a why-not graph: the nearest misses, and a count of the rest.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::explore::Breadth;
use super::graph::{FailedInstance, Node, State, WhyNot};
use crate::justification::{Label, Level, Line, Role, Verdict};
use crate::kb::KnowledgeBase;
use crate::sentences::listed;
use crate::text::with_commas;

/// What the usual breadth shows: instances of one rule, instances of the goal and of an atom below
/// it, and the lines after which only the nearest way is followed.
const OF_ONE_RULE: usize = 3;
const OF_THE_GOAL: usize = 8;
const OF_AN_ATOM: usize = 3;
const ENOUGH_LINES: usize = 30;
/// Of a long way down to the nearest miss, the usual breadth shows this many steps at each end.
const END_STEPS: usize = 2;

impl Node {
    /// Without its children.
    pub(super) fn line(&self) -> Line {
        let role = match self.state {
            State::Missing | State::False => Role::Unmet,
            _ if self.is_negated => Role::Absent,
            State::Present if self.support.is_empty() && self.statement.is_some() => Role::Stated,
            _ => Role::Derived,
        };
        let Self { is_negated, level, statement, .. } = *self;
        let verdict =
            (self.state == State::Missing || self.is_to_be_stated).then_some(Verdict::Missing);
        Line { verdict, is_negated, level, statement, ..Line::new(self.label.clone(), role) }
    }
}

impl WhyNot {
    /// The nearest miss in a line.
    pub(crate) fn summary(&self) -> Label {
        const MOST: usize = 5;
        let ends = self.nearest();
        let describe = |node: &&Node| {
            let subject = &node.label.text[if node.is_negated { "not ".len() } else { 0 }..];
            match node.state {
                State::Missing => format!("{subject} is missing"),
                _ if node.is_to_be_stated => format!("{subject} is missing"),
                State::False => format!("{subject} is false"),
                _ if node.is_negated => format!("{subject} is not entailed"),
                _ => format!("{subject} holds"),
            }
        };
        let join = |mut parts: Vec<String>| {
            let more = ends.len().saturating_sub(MOST);
            parts.extend((more > 0).then(|| format!("{} more", with_commas(more))));
            if ends.is_empty() { "every way to it is a loop".to_owned() } else { listed(&parts) }
        };
        let shown = || ends.iter().take(MOST);
        let sentences = shown().map(|node| node.label.get(true).to_owned());
        Label { text: join(shown().map(describe).collect()), sentence: join(sentences.collect()) }
    }

    /// If the nearest way is long: the first node of its middle, the node after that middle, and the
    /// number of steps between them.
    fn middle(&self, root: usize) -> Option<(usize, usize, usize)> {
        let below = |&number: &usize| match self.nodes[number].nearest_way()?.failing[..] {
            [only] => Some(only),
            _ => None,
        };
        let way: Vec<_> = successors(Some(root), below).take(self.nodes.len() + 1).collect();
        let steps = way.len().checked_sub(1 + 2 * END_STEPS)?;
        let is_loop = way.len() > self.nodes.len();
        (steps > END_STEPS && !is_loop).then(|| (way[END_STEPS], way[END_STEPS + steps], steps))
    }

    /// Adds the lines, and gives that of each atom that was asked about, and whether any was left out.
    pub(crate) fn add_lines(
        &self,
        kb: &KnowledgeBase,
        breadth: Breadth,
        lines: &mut Vec<Line>,
    ) -> (Vec<usize>, bool) {
        let mut writer =
            Writer { graph: self, kb, lines, placed: FxHashMap::default(), is_cut: false };
        let roots: Vec<_> = self.roots.iter().map(|&root| writer.place(root)).collect();
        let mut expanded = vec![false; self.nodes.len()];
        for &root in &self.roots {
            let first = writer.lines.len();
            let middle = self.middle(root).filter(|_| breadth == Breadth::Default);
            // Each node comes with whether it lies on the nearest way.
            let mut pending = vec![(root, true)];
            while let Some((number, is_nearest)) = pending.pop() {
                if std::mem::replace(&mut expanded[number], true) {
                    continue;
                }
                if let Some((_, after, steps)) = middle.filter(|middle| middle.0 == number) {
                    writer.skip(number, after, steps);
                    pending.push((after, true));
                    continue;
                }
                // Beside a long way, the other instances of each step would hide it.
                let has_room = writer.lines.len() - first < ENOUGH_LINES && middle.is_none();
                let (of_rule, of_atom) = match breadth {
                    Breadth::All => (usize::MAX, usize::MAX),
                    Breadth::Instances(count) => (count, usize::MAX),
                    Breadth::Default if number == root => (OF_ONE_RULE, OF_THE_GOAL),
                    Breadth::Default if has_room => (OF_ONE_RULE, OF_AN_ATOM),
                    Breadth::Default => (1, usize::from(is_nearest)),
                };
                let below = writer.expand(number, of_rule, of_atom).into_iter().rev();
                pending.extend(below.map(|(node, first)| (node, first && is_nearest)));
            }
        }
        (roots, writer.is_cut)
    }
}

struct Writer<'a> {
    graph: &'a WhyNot,
    kb: &'a KnowledgeBase,
    lines: &'a mut Vec<Line>,
    placed: FxHashMap<usize, usize>,
    is_cut: bool,
}

impl Writer<'_> {
    fn push(&mut self, line: Line) -> usize {
        self.lines.push(line);
        self.lines.len() - 1
    }

    fn place(&mut self, number: usize) -> usize {
        if let Some(line) = self.placed.get(&number) {
            return *line;
        }
        let line = self.push(self.graph.nodes[number].line());
        self.placed.insert(number, line);
        line
    }

    /// Puts a node below another, in place of the steps between them.
    fn skip(&mut self, number: usize, below: usize, steps: usize) {
        let text = format!("({} steps are not shown, down to)", with_commas(steps));
        let line = Line::new(Label::plain(text), Role::Remark);
        let premises = vec![self.place(below)];
        let (remark, line) =
            (self.push(Line { level: Level::Short, premises, ..line }), self.place(number));
        (self.lines[line].premises, self.is_cut) = (vec![remark], true);
    }

    /// Gives the nodes that it has placed below this one, and whether each is in the first way.
    fn expand(&mut self, number: usize, of_rule: usize, of_atom: usize) -> Vec<(usize, bool)> {
        let node = &self.graph.nodes[number];
        let (mut children, mut below) = (Vec::new(), Vec::new());
        let mut shown = FxHashMap::default();
        for way in &node.ways {
            let count = shown.entry(way.statement).or_insert(0);
            if *count < of_rule && children.len() < of_atom {
                *count += 1;
                below.extend(way.failing.iter().map(|&failing| (failing, children.is_empty())));
                children.push(self.attempt(way));
            }
        }
        let more = node.ways.len() - children.len() + node.dropped;
        let shows_support = of_atom > 1 || node.support.is_empty();
        for &support in node.support.iter().filter(|_| shows_support) {
            children.push(self.place(support));
            below.push((support, false));
        }
        let remark = match more {
            _ if node.state == State::Unexplored => Some("not looked into".to_owned()),
            _ if !shows_support => Some("its proof is not shown".to_owned()),
            0 => node.is_cut.then(|| "there may be more instances".to_owned()),
            _ => Some(format!(
                "{}{} {}{} not shown",
                if node.is_cut { "at least " } else { "" },
                with_commas(more),
                if children.is_empty() { "" } else { "more " },
                if more == 1 { "instance is" } else { "instances are" },
            )),
        };
        if let Some(remark) = remark {
            self.is_cut = true;
            let line = Line::new(Label::plain(format!("({remark})")), Role::Remark);
            children.push(self.push(Line { level: Level::Short, ..line }));
        }
        let line = self.place(number);
        self.lines[line].premises = children;
        below
    }

    fn attempt(&mut self, way: &FailedInstance) -> usize {
        let mut premises: Vec<_> = way.failing.iter().map(|&node| self.place(node)).collect();
        for (&node, &line) in way.failing.iter().zip(&premises) {
            if self.graph.nodes[node].state == State::Present {
                self.lines[line].verdict = Some(Verdict::InTheWay);
            }
        }
        let met = |met: &Label| Line {
            verdict: Some(Verdict::Holds),
            ..Line::new(met.clone(), Role::Met)
        };
        premises.extend(way.met.iter().map(|label| self.push(met(label))));
        let label = match way.statement.map(|id| self.kb.statement(id)) {
            Some(statement) => Label {
                text: statement.text().into_owned(),
                sentence: match statement.term() {
                    Some(_) => format!("the axiom \"{}\" does not apply", statement.text()),
                    None => "a rule for it does not apply".to_owned(),
                },
            },
            None => Label::plain("it would follow from these, which do not all hold"),
        };
        self.push(Line { statement: way.statement, premises, ..Line::new(label, Role::Attempt) })
    }
}
