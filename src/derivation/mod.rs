//! A support graph as people read it: in the user's own terms, without the calculus in between.

mod chains;
mod conditions;
mod model;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use conditions::{absent_atoms, aggregate_value, instance};
pub(crate) use model::lines_of_supports;

use crate::budget::{Budget, Meter};
use crate::error::Error;
use crate::justification::{Justification, Label, Line, Proof, Role};
use crate::kb::{KnowledgeBase, StatementId, StatementKind};
use crate::owl::El;
use crate::owl::display::{Manchester, Shown};
use crate::proofs::SupportGraph;
use crate::reasoner::Reasoner;
use crate::sentences::Verbalizer;
use crate::verify::Claim;

/// Whether the statement is part of the calculus, which the user never wrote.
pub(crate) fn is_calculus_rule(kb: &KnowledgeBase, statement: StatementId) -> bool {
    let statement = kb.statement(statement);
    kb.has_ontology() && statement.is_background() && statement.file() == crate::owl::FILE
}

/// Whether any rule of the user's has a condition, or computes in its head.
pub(crate) fn has_conditions(kb: &KnowledgeBase) -> bool {
    kb.asp.is_some()
        || kb.rules.iter().any(|it| !it.is_pure() && !is_calculus_rule(kb, it.statement))
}

impl Reasoner {
    /// Replays a support graph, and gives it in the user's own terms. For an ontology, the steps of
    /// the calculus become axioms again.
    ///
    /// # Errors
    /// [`Error::Internal`] if a step does not follow.
    pub fn proof(&self, graph: &SupportGraph) -> Result<Proof, Error> {
        let words = Verbalizer::without_sentences(self.knowledge_base());
        let lines = self.derivation(graph, &words, &Budget::default())?;
        let root = lines.len() - 1;
        Ok(Proof { justification: Justification::new(&self.kb, lines, root), why_not: None })
    }

    /// The lines of a support graph, premises first. The last is the goal, and all others lead to it.
    ///
    /// Each step is replayed before it is worded, so no view can print a step that does not follow.
    /// This takes a budget because a long proof takes longer to word than to find.
    pub(crate) fn derivation(
        &self,
        graph: &SupportGraph,
        words: &Verbalizer,
        budget: &Budget,
    ) -> Result<Vec<Line>, Error> {
        let (kb, mut meter) = (self.knowledge_base(), Meter::new(budget));
        let mut lines: Vec<Line> = Vec::new();
        let mut axioms = FxHashMap::default();
        // For each step, the lines that stand for it.
        let mut standing: Vec<Vec<usize>> = Vec::new();
        let (mut told, mut composed) = (Vec::new(), Vec::new());
        for (number, step) in graph.steps().enumerate() {
            meter.spend(200)?;
            let atoms: Vec<_> = graph.premises(number).map(|it| graph.step(it).atom).collect();
            let claim = Claim { atom: step.atom, statement: step.statement, premises: &atoms };
            self.replay_step(claim)?;
            let mut seen = FxHashSet::default();
            let premises = graph.premises(number).flat_map(|premise| &standing[premise]).copied();
            let mut premises: Vec<_> = premises.filter(|premise| seen.insert(*premise)).collect();
            let (predicate, args) = self.graph.atom(step.atom);
            let (statement, is_calculus) =
                (kb.statement(step.statement), is_calculus_rule(kb, step.statement));
            let wording = Manchester::new(kb).shown(predicate, args);
            if !is_calculus && !matches!(wording, Shown::AsItIs) && premises.is_empty() {
                premises.push(*axioms.entry(step.statement).or_insert_with(|| {
                    lines.push(axiom_line(words, step.statement));
                    lines.len() - 1
                }));
            }
            let text = match wording {
                Shown::AsItIs => Some(self.atom_text(step.atom)),
                // A tautology needs no line, unless it is the goal.
                Shown::As(text) => {
                    Some(text).filter(|_| !premises.is_empty() || number + 1 == graph.steps().len())
                }
                Shown::Hidden => None,
            };
            let repeats = |text: &String| {
                is_calculus && matches!(premises[..], [only] if lines[only].label.text == *text)
            };
            let Some(text) = text.filter(|text| !repeats(text)) else {
                standing.push(premises);
                continue;
            };
            let is_stated = premises.is_empty() && statement.kind() == StatementKind::Fact;
            let role = if is_stated { Role::Stated } else { Role::Derived };
            let mut line = Line::new(Label { text, sentence: words.atom(predicate, args) }, role);
            line.level = words.level(Some(predicate), false, premises.is_empty());
            if !is_calculus {
                let instance = (step.atom, step.statement, atoms.as_slice());
                premises.extend(conditions::add_lines(self, words, instance, &mut lines));
                line.statement = Some(step.statement);
            }
            // The second premise of these rules is the fact that an axiom gave.
            let applied = atoms.get(1).and_then(|&atom| El::of(kb, self.graph.atom(atom).0));
            match applied.filter(|_| is_calculus) {
                Some((El::Told | El::ToldSome | El::ToldProperty, _)) => told.push(lines.len()),
                Some((El::Both, _)) => composed.push(lines.len()),
                _ => {}
            }
            standing.push(vec![lines.len()]);
            lines.push(Line { premises, ..line });
        }
        if lines.is_empty() || standing.last().is_some_and(|last| *last != [lines.len() - 1]) {
            let text =
                graph.steps().last().map(|goal| self.atom_text(goal.atom)).unwrap_or_default();
            let premises = standing.pop().unwrap_or_default();
            lines.push(Line { premises, ..Line::new(Label::plain(text), Role::Derived) });
        }
        if kb.has_ontology() {
            chains::fold(kb, &mut lines, &told, &composed);
        }
        Ok(lines)
    }
}

fn axiom_line(words: &Verbalizer, id: StatementId) -> Line {
    let statement = words.kb.statement(id);
    let label = Label { text: statement.text().into_owned(), sentence: words.statement(statement) };
    let level = words.level(None, false, true);
    Line { statement: Some(id), level, ..Line::new(label, Role::Stated) }
}
