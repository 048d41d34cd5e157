//! A support graph as people read it: in the user's own terms, without the calculus in between.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::support::unfolded_size;
use super::{Pattern, SupportGraph, conditions};
use crate::budget::{Budget, Meter};
use crate::error::Error;
use crate::kb::{KnowledgeBase, StatementId, StatementKind};
use crate::outline::{Label, Level, Role};
use crate::owl::display::{Shown, shown, spoken};
use crate::reasoner::Reasoner;
use crate::sentences::Verbalizer;
use crate::verify::Claim;

#[derive(Default)]
pub(crate) struct Line {
    pub text: String,
    pub sentence: String,
    pub role: Role,
    pub level: Level,
    /// The statement that states it or derives it. An inference of OWL's own has none.
    pub statement: Option<StatementId>,
    /// Positions of the lines that it rests on: atoms, each once, and then conditions.
    pub premises: Vec<usize>,
    /// The step of the support graph that it shows, if it is one of the user's own atoms.
    pub step: Option<usize>,
    /// What the line says is absent.
    pub absent: Option<Box<Pattern>>,
    /// What it means for the line above it, as in `missing`.
    pub verdict: &'static str,
}

impl Line {
    pub fn new(Label { text, sentence }: Label, role: Role) -> Self {
        Self { text, sentence, role, ..Self::default() }
    }

    /// Whether it is a node of the proof, and not a condition beside one.
    pub fn is_step(&self) -> bool {
        matches!(self.role, Role::Derived | Role::Stated)
    }
}

/// Whether the statement is part of the calculus, which the user never wrote.
pub(crate) fn is_calculus_rule(kb: &KnowledgeBase, statement: StatementId) -> bool {
    let statement = kb.statement(statement);
    kb.has_ontology() && statement.is_background() && statement.file() == crate::owl::FILE
}

/// Lines with premises first. The last one is the goal, and every other leads to it.
pub(crate) struct Derivation(pub Vec<Line>);

impl Derivation {
    pub fn new(reasoner: &Reasoner, graph: &SupportGraph) -> Result<Self, Error> {
        Self::worded(reasoner, graph, &Verbalizer::without_sentences(reasoner.knowledge_base()))
    }

    pub fn worded(
        reasoner: &Reasoner,
        graph: &SupportGraph,
        voice: &Verbalizer,
    ) -> Result<Self, Error> {
        Self::metered(reasoner, graph, voice, &mut Meter::new(&Budget::default()))
    }

    /// Replays each step before it words it, so no view can print a step that does not follow.
    /// It takes a meter because a long proof takes longer to word than to find.
    pub fn metered(
        reasoner: &Reasoner,
        graph: &SupportGraph,
        voice: &Verbalizer,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let kb = reasoner.knowledge_base();
        let mut lines: Vec<Line> = Vec::new();
        let mut axioms = FxHashMap::default();
        // For each step, the lines that stand for it.
        let mut standing: Vec<Vec<usize>> = Vec::new();
        for (number, step) in graph.steps().enumerate() {
            meter.spend(200)?;
            let atoms: Vec<_> = graph.premises(number).map(|it| graph.step(it).atom).collect();
            let claim = Claim { atom: step.atom, statement: step.statement, premises: &atoms };
            reasoner.replay_step(claim)?;
            let mut seen = FxHashSet::default();
            let premises = graph.premises(number).flat_map(|premise| &standing[premise]).copied();
            let mut premises: Vec<_> = premises.filter(|premise| seen.insert(*premise)).collect();
            let (predicate, args) = reasoner.graph.atom(step.atom);
            let (statement, is_calculus_rule) =
                (kb.statement(step.statement), is_calculus_rule(kb, step.statement));
            let wording = shown(kb, predicate, args);
            if !is_calculus_rule && !matches!(wording, Shown::AsItIs) && premises.is_empty() {
                premises.push(*axioms.entry(step.statement).or_insert_with(|| {
                    lines.push(axiom_line(voice, step.statement));
                    lines.len() - 1
                }));
            }
            let text = match wording {
                Shown::AsItIs => Some(reasoner.atom_text(step.atom)),
                // A tautology needs no line, unless it is the goal.
                Shown::As(text) => {
                    Some(text).filter(|_| !premises.is_empty() || number + 1 == graph.steps().len())
                }
                Shown::Hidden => None,
            };
            let repeats = |text: &String| {
                is_calculus_rule && matches!(premises[..], [only] if lines[only].text == *text)
            };
            let Some(text) = text.filter(|text| !repeats(text)) else {
                standing.push(premises);
                continue;
            };
            let is_stated = premises.is_empty() && statement.kind() == StatementKind::Fact;
            let role = if is_stated { Role::Stated } else { Role::Derived };
            let mut line = Line::new(Label { text, sentence: voice.atom(predicate, args) }, role);
            line.level = voice.level(Some(predicate), false, premises.is_empty());
            if !is_calculus_rule {
                let instance = (step.atom, step.statement, atoms.as_slice());
                premises.extend(conditions::add_lines(reasoner, voice, instance, &mut lines));
                (line.statement, line.step) = (Some(step.statement), Some(number));
            }
            standing.push(vec![lines.len()]);
            lines.push(Line { premises, ..line });
        }
        if lines.is_empty() || standing.last().is_some_and(|last| *last != [lines.len() - 1]) {
            let text =
                graph.steps().last().map(|goal| reasoner.atom_text(goal.atom)).unwrap_or_default();
            lines.push(Line {
                text,
                premises: standing.pop().unwrap_or_default(),
                ..Line::default()
            });
        }
        Ok(Self(lines))
    }

    /// The nodes of the unfolded tree.
    pub fn size(&self) -> BigUint {
        let is_step = |line: &usize| self.0[*line].is_step();
        unfolded_size(self.0.len(), |line| {
            self.0[line].premises.iter().copied().filter(is_step).collect()
        })
    }

    /// The absent atoms, comparisons and aggregates, each once.
    pub fn conditions(&self) -> impl Iterator<Item = &Line> {
        let mut seen = FxHashSet::default();
        self.0.iter().filter(move |line| {
            matches!(line.role, Role::Absent | Role::Condition) && seen.insert(&line.text)
        })
    }
}

fn axiom_line(voice: &Verbalizer, statement: StatementId) -> Line {
    let text = voice.kb.statement(statement).text().into_owned();
    Line {
        statement: Some(statement),
        level: voice.level(None, false, true),
        ..Line::new(Label { sentence: voice.say(|| spoken(&text)), text }, Role::Stated)
    }
}
