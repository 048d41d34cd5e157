//! A reasoner's results as the plain data that reports are made of.

use rustc_hash::FxHashMap;

use super::picture::{MOST_NODES, Picture};
use super::report::{Cited, Finding};
use super::text::{cited, tally};
use super::{SetKind, name, place};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::graph::Cone;
use crate::kb::{KnowledgeBase, StatementId, StatementKind, Term};
use crate::outline::{Entry, Label, Level, Outline, Role};
use crate::proofs::{Derivation, Line, SupportGraph, is_calculus_rule};
use crate::reasoner::Reasoner;
use crate::sentences::Verbalizer;
use crate::text::with_commas;
use crate::why_not::{Breadth, Explorer, WhyNot};

/// How many of an aggregate's contributors show below the long level.
const MOST_CONTRIBUTORS: usize = 10;

pub(crate) struct Narrator<'a> {
    pub reasoner: &'a Reasoner,
    pub voice: Verbalizer<'a>,
    pub human: bool,
    pub level: Level,
    /// Whether any rule of the user's has a condition, or computes in its head.
    pub(super) has_conditions: bool,
}

impl<'a> Narrator<'a> {
    pub fn new(reasoner: &'a Reasoner, voice: Verbalizer<'a>, human: bool, level: Level) -> Self {
        let kb = reasoner.knowledge_base();
        let mut judging = kb.rules.iter().filter(|rule| {
            !rule.body.conditions.is_empty() || rule.head.args.iter().any(Term::has_call)
        });
        let has_conditions =
            kb.asp.is_some() || judging.any(|rule| !is_calculus_rule(kb, rule.statement));
        Self { reasoner, voice, human, level, has_conditions }
    }

    fn kb(&self) -> &KnowledgeBase {
        self.voice.kb
    }

    pub fn derivation(&self, graph: &SupportGraph) -> Result<Derivation, Error> {
        Derivation::worded(self.reasoner, graph, &self.voice)
    }

    /// Why the negated atoms of a derivation are absent, if that was asked and it has any.
    pub fn absences(
        &self,
        derivation: &Derivation,
        budget: &Budget,
    ) -> Result<Option<(WhyNot, Option<Stop>)>, Error> {
        let mut patterns = derivation.0.iter().filter_map(|line| line.absent.as_deref()).peekable();
        if patterns.peek().is_none() || !self.voice.shows_negations {
            return Ok(None);
        }
        let mut explorer = Explorer::new(self.reasoner, &self.voice, Breadth::Usual, budget);
        patterns.for_each(|pattern| explorer.ask(pattern.clone()));
        explorer.finish().map(Some)
    }

    /// The outline of a derivation, and why expanding its absent atoms ended early, if it did.
    pub fn proof(
        &self,
        derivation: Derivation,
        budget: &Budget,
    ) -> Result<(Outline, Option<Stop>), Error> {
        let absences = self.absences(&derivation, budget)?;
        let (root, mut lines) = (derivation.0.len() - 1, derivation.0);
        if let Some((why_not, _)) = &absences {
            let absent: Vec<_> = (0..root).filter(|&line| lines[line].absent.is_some()).collect();
            let (expanded, _) = why_not.add_lines(self.kb(), Breadth::Usual, &mut lines);
            let expansions: FxHashMap<_, _> = absent.into_iter().zip(expanded).collect();
            for premise in lines[..=root].iter_mut().flat_map(|line| &mut line.premises) {
                *premise = expansions.get(premise).copied().unwrap_or(*premise);
            }
        }
        Ok((self.outline(lines, root), absences.and_then(|(_, stopped)| stopped)))
    }

    pub fn set(
        &self,
        (kind, number): (SetKind, usize),
        cone: &Cone,
        set: &[StatementId],
        budget: &Budget,
    ) -> Result<(Finding, Option<Stop>), Error> {
        let (title, summary) = match kind {
            SetKind::Explanation if set.is_empty() => {
                ("Explanation", "the background alone".into())
            }
            SetKind::Explanation => ("Explanation", tally(self.kb(), set)),
            SetKind::Repair => ("Repair", format!("remove {}", tally(self.kb(), set))),
        };
        let (title, mut cited) = (format!("{title} {number}"), cited(self.kb(), set));
        let graph = (kind == SetKind::Explanation).then(|| cone.support_graph(set)).flatten();
        let Some(derivation) = graph.map(|graph| self.derivation(&graph)).transpose()? else {
            return Ok((Finding { title, summary, cited, outline: None }, None));
        };
        cited.extend(derivation.conditions().map(|line| Cited {
            label: String::new(),
            text: line.text.clone(),
            place: "condition".to_owned(),
        }));
        let (outline, stopped) = self.proof(derivation, budget)?;
        Ok((Finding { title, summary, cited, outline: Some(outline) }, stopped))
    }

    pub fn outline(&self, lines: Vec<Line>, root: usize) -> Outline {
        let mut entries: Vec<_> = lines.into_iter().map(|line| self.entry(line)).collect();
        for parent in (0..entries.len()).filter(|_| self.level < Level::Long) {
            let children = &mut entries[parent].children;
            let more = children.len().saturating_sub(MOST_CONTRIBUTORS);
            if more > 1 && entries[parent].role == Role::Condition {
                let said = Label::plain(format!("({} more; --long lists them)", with_commas(more)));
                let (remark, level) = (entries.len(), entries[entries[parent].children[0]].level);
                entries[parent].children.splice(MOST_CONTRIBUTORS.., [remark]);
                entries.push(Entry { said, level, role: Role::Remark, ..Entry::default() });
            }
        }
        Outline { entries, root }.at(self.level)
    }

    fn entry(&self, line: Line) -> Entry {
        let Line { text, sentence, role, level, premises: children, .. } = line;
        let said = Label { text, sentence };
        let mut entry = Entry { said, role, level, children, ..Entry::default() };
        let Some(statement) = line.statement.map(|id| self.kb().statement(id)) else {
            // A sentence says "although" instead.
            entry.note = if self.human && role == Role::Met { "" } else { line.verdict }.to_owned();
            return entry;
        };
        entry.source = name(&statement);
        if role != Role::Stated {
            entry.rule = statement.text().into_owned();
        }
        let (source, is_long) = (&entry.source, self.level == Level::Long);
        let background = if statement.is_background() { "background " } else { "" };
        entry.note = match (statement.kind(), statement.label()) {
            _ if role == Role::Attempt => source.clone(),
            _ if statement.term().is_some() => format!("{background}axiom"),
            (StatementKind::Fact, None) => format!("{background}fact"),
            (StatementKind::Fact, Some(_)) => format!("{background}fact {source}"),
            (StatementKind::Rule, _) => format!("by {background}{source}"),
        };
        match role {
            Role::Derived if is_long => entry.note += &format!(" {}", entry.rule),
            Role::Stated if is_long => entry.note += &format!(" {}", place(&statement)),
            _ => {}
        }
        if !line.verdict.is_empty() {
            entry.note += &format!("; {}", line.verdict);
        }
        entry
    }

    /// The cone as a picture, if it is small, and if findings show its atoms as they are.
    pub fn backdrop(&self, cone: &Cone) -> Option<Picture> {
        let horn = &cone.horn;
        if horn.clauses().len() > MOST_NODES
            || self.kb().has_ontology()
            || self.level == Level::Short
        {
            return None;
        }
        let atom = |node| {
            let (predicate, args) = self.reasoner.graph.atom(cone.atom(node));
            let text = self.reasoner.atom_text(cone.atom(node));
            Line::new(Label { text, sentence: self.voice.atom(predicate, args) }, Role::Derived)
        };
        let mut picture = Picture::default();
        for clause in horn.clauses() {
            let premises = horn.body(clause).iter().filter(|&&node| !horn.is_group(node));
            let below: Vec<_> = premises.map(|&node| self.entry(atom(node))).collect();
            let statement = cone.statement(clause);
            let is_fact = self.kb().statement(statement).kind() == StatementKind::Fact;
            let role = if is_fact { Role::Stated } else { Role::Derived };
            let head =
                self.entry(Line { role, statement: Some(statement), ..atom(horn.head(clause)) });
            picture.step(&head, &below.iter().collect::<Vec<_>>());
        }
        Some(picture).filter(|picture| !picture.is_full())
    }
}
