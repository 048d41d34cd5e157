//! The text view of the lists that are not made of findings.

use std::io::{self, Write};

use itertools::Itertools;

use super::batch::Slot;
use super::closing::{closing, completeness, reasons};
use super::finding::{citations, cited, tally};
use super::fold::Fold;
use super::style::{Painted, Style};
use crate::api::{Ending, Event, Goal, Item, Kind, Model, Note, Subject};
use crate::budget::Meter;
use crate::text::{counted, printable, with_commas};
use crate::{Advice, Justification, Result, Statement};

/// The view of one list.
pub(super) fn view(kind: Kind, style: &Style) -> impl FnMut(&mut Slot, Event) -> Result {
    // What the closing line needs of the items: a count, and the number of facts that match.
    let (mut count, mut total, mut forests) = (String::new(), 0, 0);
    move |slot, event| {
        let out = &mut slot.buffer;
        match (event, kind) {
            (Event::Item(_, Item::Count(number)), _) => count = with_commas(number),
            (Event::Item(goal, Item::Relevant(all)), Kind::Relevant { exact, .. }) => {
                writeln!(out, "{}", style.strong(&goal.to_string()))?;
                let part = |mark| all.iter().filter(|it| it.1 == mark).map(|it| it.0).collect_vec();
                section(out, "In every explanation", &part(true), style)?;
                let kept = "Kept by relevance propagation";
                section(
                    out,
                    if exact { "In some explanations" } else { kept },
                    &part(false),
                    style,
                )?;
            }
            (Event::Item(_, Item::Fact(fact)), _) => {
                total = fact.total;
                let text = if style.labels { &fact.atom.label } else { &fact.atom.text };
                writeln!(out, "{}", printable(fact.sentence.as_ref().unwrap_or(text)))?
            }
            (Event::Item(_, Item::Model(model)), _) => write_model(out, &model)?,
            (Event::Item(goal, Item::Trees(trees)), Kind::Trees { model, .. }) => {
                forests += 1;
                writeln!(out, "##Explanation: {model}.{forests}")?;
                write_trees(slot, &trees, goal, style)?;
            }
            (Event::Item(_, Item::Text(text)), _) => out.extend(text.bytes()),
            (Event::End(goal, ending), Kind::Facts { .. }) => {
                end_facts(slot, goal, ending, total, style)?
            }
            (Event::End(goal, ending), Kind::Count) => {
                write_count(out, goal, ending, &count, style)?
            }
            (Event::End(goal, ending), Kind::Relevant { .. }) if goal.is_entailed() => {
                let closing = closing(kind, goal, ending, style);
                writeln!(out, "\n{}", style.closing(closing, ending.end.is_complete()))?
            }
            (Event::End(goal, ending), Kind::Models { is_picked: false } | Kind::Trees { .. }) => {
                out.extend((ending.count > 0 && forests == 0).then_some(b'\n'));
                writeln!(out, "{}", closing(kind, goal, ending, style))?
            }
            _ => {}
        }
        Ok(())
    }
}

/// Standard output stays a plain list of facts. A sweep has a closing line of its own.
fn end_facts(slot: &mut Slot, goal: &Goal, ending: &Ending, total: usize, style: &Style) -> Result {
    let all = counted(total, "fact");
    let closing = |found: &str| completeness(found, &ending.end, goal.caveats, style);
    if ending.count < total {
        writeln!(slot.buffer, "% {}", closing(&format!("{} of {all}", ending.count)))?;
    } else if goal.subject == Subject::NotEntailed {
        slot.note(Note::Remark(&goal.to_string()))?;
    } else if goal.subject == Subject::Entailed && !goal.caveats.is_empty() {
        slot.note(Note::Remark(&closing(&all)))?;
    }
    Ok(())
}

pub(super) fn write_count(
    out: &mut Vec<u8>,
    goal: &Goal,
    ending: &Ending,
    count: &str,
    style: &Style,
) -> Result {
    let noun = if count == "1" { "explanation" } else { "explanations" };
    let (name, found) =
        (style.strong(&goal.label), format!("{count} {noun}{}", goal.caveats.scope()));
    Ok(match reasons(&ending.end, goal.caveats).join(", and ") {
        _ if !goal.is_entailed() => writeln!(out, "{}", style.strong(&goal.to_string())),
        none if none.is_empty() => writeln!(out, "{name} has {found}."),
        why => writeln!(out, "{name} has at least {found}: {}.", Painted(style.palette.bad, why)),
    }?)
}

fn section(out: &mut Vec<u8>, title: &str, set: &[Statement], style: &Style) -> io::Result<()> {
    if !set.is_empty() {
        writeln!(out, "\n{}: {}", style.strong(title), tally(set))?;
    }
    citations(out, &cited(set), &style.palette)
}

/// Writes as clingo does, so that the text can be read back as a model file.
fn write_model(out: &mut Vec<u8>, model: &Model) -> io::Result<()> {
    writeln!(out, "Answer: {}\n{}", model.number, printable(&model.atoms.join(" ")))?;
    if model.costs.is_empty() {
        return Ok(());
    }
    let doubt = if model.is_optimal { "" } else { " (not known to be optimal)" };
    writeln!(out, "Cost: {}{doubt}", model.costs.iter().format(" "))
}

/// Writes the trees as xclingo does, with shared parts in full. They can be exponentially long, so
/// this counts against the budget of the goal.
fn write_trees(
    slot: &mut Slot,
    trees: &Justification,
    goal: &Goal,
    style: &Style,
) -> io::Result<()> {
    let (mut meter, fold) = (Meter::new(goal.budget), Fold::of(trees, style));
    for top in trees.root().children() {
        let mut stack = match top.annotations() {
            [] => top.children().rev().map(|cause| (cause, 0)).collect(),
            _ => vec![(top, 0)],
        };
        match stack[..] {
            [] => writeln!(slot.buffer, "  ({} has no labelled cause)", printable(top.text()))?,
            _ => writeln!(slot.buffer, "  *")?,
        }
        while let Some((node, depth)) = stack.pop() {
            if let Err(stop) = meter.spend(100 + depth) {
                goal.overrun.set(Some(stop));
                return Ok(());
            }
            let labels = node.annotations().join(";");
            let is_folded = depth >= fold.depth && node.children().len() > 0;
            let mark = is_folded.then(|| format!("  (folded; {})", style.advise(Advice::Unfold)));
            let (guides, mark) = ("|  ".repeat(depth), mark.unwrap_or_default());
            writeln!(slot.buffer, "  {guides}|__{}{mark}", printable(&labels))?;
            slot.send()?;
            stack.extend(node.children().rev().filter(|_| !is_folded).map(|it| (it, depth + 1)));
        }
        writeln!(slot.buffer)?;
    }
    Ok(())
}
