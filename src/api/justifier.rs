//! Turns what each engine finds into a [`Justification`].

use rustc_hash::FxHashMap;

use super::{Goal, Needs};
use crate::asp::{ExplanationGraph, Forest, Ground, Sink, Vertex};
use crate::justification::Line;
use crate::kb::{Atom, Printer, Term};
use crate::sentences::{Template, Verbalizer};
use crate::why_not::{Breadth, Explorer};
use crate::{
    Budget, Cone, Justification, Label, Level, Proof, Reasoner, Result, Role, StatementId,
    StatementKind, Verdict,
};

/// A cone with more clauses than this is too large to be drawn.
const MAX_BACKDROP_CLAUSES: usize = 160;

pub(super) struct Justifier<'a> {
    pub reasoner: &'a Reasoner,
    pub words: Verbalizer<'a>,
    pub needs: Needs,
}

impl<'a> Justifier<'a> {
    /// Without `templates` there are no sentences. With `negations`, proofs explain absent atoms.
    pub fn new(
        reasoner: &'a Reasoner,
        templates: Option<Vec<Template>>,
        negations: bool,
        needs: Needs,
    ) -> Self {
        let mut words = match templates {
            Some(templates) => Verbalizer::new(&reasoner.kb, templates),
            None => Verbalizer::without_sentences(&reasoner.kb),
        };
        words.shows_negations = negations;
        Self { reasoner, words, needs }
    }

    pub fn of_lines(&self, lines: Vec<Line>, root: usize) -> Justification {
        Justification::new(&self.reasoner.kb, lines, root)
    }

    pub fn of_set(&self, cone: &Cone, set: &[StatementId], goal: &Goal) -> Result<Option<Proof>> {
        // The set is found already, so it gets its derivation even if the budget has run out since.
        let derive = |graph| self.reasoner.derivation(&graph, &self.words, &Budget::default());
        cone.support_graph(set).map(|graph| self.proof(derive(graph)?, goal)).transpose()
    }

    /// The proof of a derivation, with the reasons for its absent atoms if they are wanted.
    pub fn proof(&self, mut lines: Vec<Line>, goal: &Goal) -> Result<Proof> {
        let root = lines.len() - 1;
        let is_wanted = |line: &usize| self.words.shows_negations && lines[*line].absent.is_some();
        let absent: Vec<_> = (0..root).filter(is_wanted).collect();
        if absent.is_empty() {
            return Ok(Proof { justification: self.of_lines(lines, root), why_not: None });
        }
        let mut explorer = Explorer::new(self.reasoner, &self.words, Breadth::Default, goal.budget);
        lines.iter_mut().filter_map(|line| line.absent.take()).for_each(|it| explorer.ask(*it));
        let (why_not, stopped) = explorer.finish()?;
        goal.overrun.set(goal.overrun.get().max(stopped));
        let (expanded, _) = why_not.add_lines(self.words.kb, Breadth::Default, &mut lines);
        let expansions: FxHashMap<_, _> = absent.into_iter().zip(expanded).collect();
        for premise in lines[..=root].iter_mut().flat_map(|line| &mut line.premises) {
            *premise = expansions.get(premise).copied().unwrap_or(*premise);
        }
        let graph = why_not.graph_lines(&Budget::default()).next().and_then(Result::ok);
        let why_not = graph.map(|graph| (self.of_lines(graph, 0), why_not.is_complete()));
        Ok(Proof { justification: self.of_lines(lines, root), why_not })
    }

    /// The cone with a node for each clause, if a picture needs it, it is small, and its atoms are
    /// the user's own.
    pub fn backdrop(&self, cone: &Cone) -> Option<Justification> {
        let is_small = cone.horn.clauses().len() <= MAX_BACKDROP_CLAUSES;
        if !self.needs.backdrop || !is_small || self.words.kb.has_ontology() {
            return None;
        }
        let line = |atom| {
            let (predicate, args) = self.reasoner.graph.atom(atom);
            let (text, sentence) =
                (self.reasoner.atom_text(atom), self.words.atom(predicate, args));
            Line::new(Label { text, sentence }, Role::Derived)
        };
        let mut lines = Vec::new();
        for clause in cone.horn.clauses() {
            let (first, statement) = (lines.len(), cone.statement(clause));
            lines.extend(cone.premises(clause).map(line));
            let role = if self.is_fact(statement) { Role::Stated } else { Role::Derived };
            let (premises, head) =
                ((first..lines.len()).collect(), line(cone.atom(cone.horn.head(clause))));
            lines.push(Line { role, statement: Some(statement), premises, ..head });
        }
        Some(self.of_lines(lines, 0))
    }

    fn is_fact(&self, statement: StatementId) -> bool {
        self.words.kb.statement(statement).kind() == StatementKind::Fact
    }

    /// An explanation graph of an answer set program.
    pub fn of_graph(&self, graph: &ExplanationGraph) -> Justification {
        let line = |vertex: &Vertex| {
            let is_negated = !vertex.is_true;
            let sentence = vertex.atom.as_ref().map(|atom| {
                let args = (0..atom.args.len() as u32).map(Term::Variable).collect();
                let names = &vec!["_".into(); atom.args.len()];
                let printer = Printer { kb: self.words.kb, names, bindings: &atom.args };
                self.words.sentence(&printer, &Atom { predicate: atom.predicate, args }, is_negated)
            });
            let (role, verdict) = match (vertex.sink, &vertex.atom) {
                (Some(Sink::Assume), _) => (Role::Absent, Some(Verdict::Assumed)),
                (Some(Sink::Cut), _) => (Role::Absent, Some(Verdict::Cut)),
                (Some(Sink::False), atom) => (Role::Unmet, atom.as_ref().map(|_| Verdict::NoRule)),
                (_, None) => (Role::Condition, None),
                _ if vertex.statement.is_some_and(|it| self.is_fact(it)) => (Role::Stated, None),
                _ => (if is_negated { Role::Absent } else { Role::Derived }, None),
            };
            let premises = vertex.targets.clone();
            let predicate = vertex.atom.as_ref().map(|atom| atom.predicate);
            let level = self.words.level(predicate, is_negated, premises.is_empty());
            let label = Label { text: vertex.text.clone(), sentence: sentence.unwrap_or_default() };
            let line = Line { level, statement: vertex.statement, ..Line::new(label, role) };
            Line { premises, verdict, is_negated, ..line }
        };
        self.of_lines(graph.0.iter().map(line).collect(), 0)
    }

    /// xclingo's trees under a root `*`, in an order that rests on the texts alone.
    pub fn of_forest(&self, ground: &Ground, forest: Forest) -> Justification {
        let line = |text, premises| Line {
            premises,
            level: Level::Short,
            ..Line::new(Label::plain(text), Role::Derived)
        };
        let atom = |branch| ground.atoms.text(self.words.kb, branch);
        let branches = forest.branches.iter().map(|it| line(atom(it.atom), it.causes.clone()));
        let lines = branches.chain([line("*".to_owned(), forest.goals)]).collect();
        let mut trees = self.of_lines(lines, forest.branches.len());
        trees.sort_children();
        trees.annotations = forest.branches.iter().map(|branch| branch.labels.to_vec()).collect();
        trees
    }
}
