//! One result as the forms that people read have it, and the words for a node of its justification.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::style::{Painted, Palette, Style};
use crate::api::{Answer, Item, Kind, NearestMiss, SetKind};
use crate::text::{counted, printable, with_commas};
use crate::{
    Advice, Justification, Level, Node, Result, Role, Statement, StatementId, StatementKind,
    Verdict,
};

/// A longer statement does not push the places of the others to the right.
const WIDEST_ALIGNED: usize = 90;

/// A statement in a list, or a condition beside one.
pub(super) struct Cited {
    /// With its brackets; empty if there is none.
    pub label: String,
    pub text: String,
    pub place: String,
    /// `None` for a condition, or anything else that only stands beside the statements.
    pub statement: Option<StatementId>,
}

/// One explanation, proof or answer.
pub(super) struct Finding {
    /// As in `Proof 1`.
    pub title: String,
    pub summary: String,
    pub cited: Vec<Cited>,
    /// Abridged to the level of the view.
    pub justification: Option<Justification>,
}

pub(super) fn title(kind: SetKind, number: usize) -> String {
    format!("{} {number}", if kind == SetKind::Repair { "Repair" } else { "Explanation" })
}

fn row(text: impl Into<String>, place: impl Into<String>) -> Cited {
    Cited { label: String::new(), text: text.into(), place: place.into(), statement: None }
}

impl Finding {
    /// The finding for the item with this number, unless the item is of a kind that has none.
    pub fn of(item: Item, number: usize, kind: Kind, style: &Style) -> Result<Option<Self>> {
        let mut cited = Vec::new();
        let (title, summary, mut justification) = match item {
            Item::Set(set) => {
                let (statements, proof) = (set.statements().collect_vec(), set.proof()?);
                let conditions = proof.iter().flat_map(|proof| proof.conditions());
                cited = self::cited(&statements);
                cited.extend(conditions.map(|text| row(text, "condition")));
                cited.extend(set.instances.iter().map(|text| row(text, "instance")));
                let summary = summary(set.kind, &statements, matches!(kind, Kind::Conflicts(_)));
                (title(set.kind, number), summary, proof.map(|proof| proof.justification))
            }
            Item::Proof(proof) => {
                let size = format!("size {}", with_commas(proof.size()));
                (format!("Proof {number}"), size, Some(proof.justification))
            }
            Item::NearestMiss(NearestMiss { summary, justification, .. }) => {
                ("Nearest miss".into(), summary.get(style.human).into(), Some(justification))
            }
            Item::Graph(mut graph) => {
                graph.sort_children();
                let summary = match with_verdict(&graph, Verdict::Assumed) {
                    none if none.is_empty() => "no assumptions".to_owned(),
                    few if few.len() <= 5 => format!("assumes {}", few.join(", ")),
                    many => counted(many.len(), "assumption"),
                };
                (format!("Graph {number}"), summary, Some(graph))
            }
            Item::Trees(trees) => {
                let goals = counted(trees.root().children().len(), "goal");
                (title(SetKind::Explanation, number), goals, Some(trees))
            }
            // The search has built only as much of its tree as the level shows.
            Item::Answer(answer) => return Ok(Some(Self::of_answer(answer, number, style.human))),
            _ => return Ok(None),
        };
        if let (Some(graph), true) = (&mut justification, style.level < Level::Long) {
            let advice = style.advise(Advice::ShowLong);
            graph.cut_contributors(|more| format!("({} more; {advice})", with_commas(more)));
        }
        let justification = justification.map(|graph| graph.at(style.level));
        Ok(Some(Self { title, summary, cited, justification }))
    }

    fn of_answer(answer: Answer, number: usize, human: bool) -> Self {
        let link = if human { "is" } else { "=" };
        let bindings = answer.bindings.iter().map(|(name, value)| format!("{name} {link} {value}"));
        let constraints = answer.constraints.iter().map(|label| label.get(human).to_owned());
        let summary = bindings.chain(constraints).join(", ");
        let size = counted(answer.model.len(), "literal");
        let mut cited =
            vec![row(format!("{{{}}}", answer.model.join(", ")), format!("(model, {size})"))];
        if !answer.universals.is_empty() {
            cited.push(row(format!("for all {}", answer.universals.join(", ")), "(at once)"));
        }
        let summary = if summary.is_empty() { "yes".to_owned() } else { summary };
        Self { title: format!("Answer {number}"), summary, cited, justification: answer.tree }
    }
}

fn summary(kind: SetKind, set: &[Statement], is_conflict: bool) -> String {
    let size = if is_conflict { counted(set.len(), "constraint") } else { tally(set) };
    match (kind, set.is_empty(), is_conflict) {
        (SetKind::Repair, ..) => format!("remove {size}"),
        (_, true, true) => "there is none even without the constraints; look for a cycle through an odd number of negations".to_owned(),
        (_, true, false) => "the background alone".to_owned(),
        (_, false, _) => size,
    }
}

/// The texts of the nodes that have this verdict, in order.
pub(super) fn with_verdict(graph: &Justification, verdict: Verdict) -> Vec<&str> {
    graph.nodes().filter(|it| it.verdict() == Some(verdict)).map(Node::text).sorted().collect()
}

/// "2 rules and 1 fact".
pub(super) fn tally(set: &[Statement]) -> String {
    let facts = set.iter().filter(|it| it.kind() == StatementKind::Fact).count();
    match (set.len() - facts, facts) {
        _ if set.iter().all(|it| it.term().is_some()) => counted(set.len(), "axiom"),
        (0, _) => counted(facts, "fact"),
        (rules, 0) => counted(rules, "rule"),
        (rules, _) => format!("{} and {}", counted(rules, "rule"), counted(facts, "fact")),
    }
}

/// Rules come before facts.
pub(super) fn cited(set: &[Statement]) -> Vec<Cited> {
    let statements = set.iter().sorted_by_key(|statement| statement.kind() == StatementKind::Fact);
    let cited = statements.map(|statement| Cited {
        label: statement.label().map_or(String::new(), |_| statement.name()),
        statement: Some(statement.id()),
        ..row(statement.text(), statement.place())
    });
    cited.collect()
}

/// What stands for a node: its annotations, else its sentence if that is wanted, else its text.
pub(super) fn words(node: Node<'_>, human: bool) -> Cow<'_, str> {
    match node.annotations() {
        [] => node.sentence().filter(|_| human).unwrap_or_else(|| node.text()).into(),
        annotations => annotations.join(";").into(),
    }
}

/// The label or the place of the node's statement, if it has one.
pub(super) fn source(node: Node) -> String {
    node.statement().map_or(String::new(), |statement| statement.name())
}

/// The text of the node's rule, if it has one.
pub(super) fn rule(node: Node) -> String {
    let rule = node.statement().filter(|_| node.role() != Role::Stated);
    rule.map_or(String::new(), |rule| rule.text().into())
}

/// What stands after the words of a node, as in `by [r1]`.
pub(super) fn note(node: Node, style: &Style) -> Cow<'static, str> {
    let verdict = node.verdict().map_or("", |verdict| match verdict {
        Verdict::Contributes => "contributes",
        Verdict::Missing => "missing",
        Verdict::InTheWay => "is in the way",
        // A sentence says "although" instead.
        Verdict::Holds if style.human => "",
        Verdict::Holds => "holds",
        Verdict::Assumed => "assumed",
        Verdict::Cut => "and so on",
        Verdict::NoRule => "no rule gives it",
    });
    let Some(statement) = node.statement() else { return verdict.into() };
    let background = if statement.is_background() { "background " } else { "" };
    let mut note = match (statement.kind(), statement.label()) {
        _ if node.role() == Role::Attempt => statement.name(),
        _ if statement.term().is_some() => format!("{background}axiom"),
        (StatementKind::Fact, None) => format!("{background}fact"),
        (StatementKind::Fact, Some(_)) => format!("{background}fact {}", statement.name()),
        (StatementKind::Rule, _) => format!("by {background}{}", statement.name()),
    };
    match (node.role(), style.level) {
        (Role::Derived, Level::Long) => note += &format!(" {}", statement.text()),
        (Role::Stated, Level::Long) => note += &format!(" {}", statement.place()),
        _ => {}
    }
    if verdict.is_empty() { note } else { note + "; " + verdict }.into()
}

/// One a line, with their places in a column.
pub(super) fn citations(out: &mut Vec<u8>, cited: &[Cited], palette: &Palette) -> io::Result<()> {
    let rows = cited.iter().map(|Cited { label, text, place, .. }| {
        let label = if label.is_empty() { String::new() } else { format!("{} ", printable(label)) };
        (label.width() + printable(text).width(), label, printable(text), printable(place))
    });
    let rows: Vec<_> = rows.collect();
    let column = rows.iter().map(|row| row.0).filter(|&width| width <= WIDEST_ALIGNED).max();
    for (width, label, text, place) in rows {
        let (label, place) = (Painted(palette.label, label), Painted(palette.faint, place));
        let gap = column.unwrap_or(0).saturating_sub(width);
        writeln!(out, "  {label}{text}{:gap$}  {place}", "")?;
    }
    Ok(())
}

/// The citations of some statements, in this order, with a column of remarks after their places.
pub(super) fn remarked<'a>(
    out: &mut Vec<u8>,
    rows: impl Iterator<Item = (Statement<'a>, &'a str)>,
    palette: &Palette,
) -> io::Result<()> {
    let (statements, remarks): (Vec<_>, Vec<_>) = rows.unzip();
    let mut cells = statements.into_iter().flat_map(|statement| cited(&[statement])).collect_vec();
    let column = cells.iter().map(|cell| cell.place.width()).max().unwrap_or(0);
    for (cell, remark) in cells.iter_mut().zip(remarks).filter(|(_, remark)| !remark.is_empty()) {
        cell.place += &format!("{:1$}  {remark}", "", column - cell.place.width());
    }
    citations(out, &cells, palette)
}
