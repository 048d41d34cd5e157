//! The text view of the lists that are not made of findings.

use std::io::{self, Write};
use std::sync::Mutex;

use super::batch::Slot;
use super::closing::{closing, completeness, reasons};
use super::finding::{citations, cited, tally};
use super::style::{Painted, Style};
use crate::api::{Check, End, Event, Fault, Goal, Item, Kind, Model, Note, Subject};
use crate::budget::Meter;
use crate::sync::lock;
use crate::text::{counted, printable, with_commas};
use crate::{Justification, Result, Statement};

/// The view of one list.
pub(super) fn view(
    kind: Kind,
    style: &Style,
    tally: &Mutex<Tally>,
) -> impl FnMut(&mut Slot, Event) -> Result {
    // What the closing line needs of the items. `listed` counts the matching facts, the trees so
    // far, or the sets that are left unchecked.
    let (mut number, mut listed, palette) = (String::new(), 0, style.palette);
    move |slot, event| {
        let out = &mut slot.buffer;
        match (event, kind) {
            (Event::Begin(goal), Kind::Count | Kind::Relevant { .. })
                if !goal.is_entailed() || !matches!(kind, Kind::Count) =>
            {
                writeln!(out, "{}", Painted(palette.strong, printable(&goal.to_string())))?
            }
            (Event::Item(_, Item::Count(count)), _) => number = with_commas(count),
            (Event::Item(_, Item::Relevant(all)), Kind::Relevant { exact, .. }) => {
                let part =
                    |mark| Vec::from_iter(all.iter().filter(|it| it.1 == mark).map(|it| it.0));
                section(out, "In every explanation", &part(true), style)?;
                let title =
                    if exact { "In some explanations" } else { "Kept by relevance propagation" };
                section(out, title, &part(false), style)?;
            }
            (Event::Item(_, Item::Fact(fact)), _) => {
                listed = fact.total;
                writeln!(out, "{}", printable(fact.sentence.as_ref().unwrap_or(&fact.atom.text)))?
            }
            (Event::Item(_, Item::Model(model)), _) => write_model(out, &model)?,
            (Event::Item(goal, Item::Trees(trees)), Kind::Trees { model, .. }) => {
                listed += 1;
                writeln!(out, "##Explanation: {model}.{listed}")?;
                write_trees(slot, &trees, goal)?;
            }
            (Event::Item(goal, Item::Check(check)), _) => {
                listed = check.unchecked;
                write_faults(out, goal, &check.faults)?;
                lock(tally).add(goal, &check);
            }
            (Event::Item(_, Item::Text(text)), _) => out.extend(text.bytes()),
            (Event::End(goal, ending), Kind::Checks) => {
                let problem = match (&ending.end, listed) {
                    (End::Stopped(stop), 0) => format!("its denial was not checked: {stop}"),
                    (End::Stopped(stop), left) => {
                        format!("{} not checked: {stop}", counted(left, "set"))
                    }
                    (End::NothingToCheck, _) => "the result has no set to check".to_owned(),
                    _ => return Ok(()),
                };
                lock(tally).finished -= 1;
                writeln!(out, "{}: {problem}", printable(&goal.text))?
            }
            // Standard output stays a plain list of facts. A sweep has a closing line of its own.
            (Event::End(goal, ending), Kind::Facts { .. }) => {
                let (all, end) = (counted(listed, "fact"), &ending.end);
                if end.stop().is_some() && ending.count < listed {
                    let found = format!("{} of {all}", ending.count);
                    writeln!(out, "% {}", completeness(&found, end, goal.caveats, style))?;
                } else if goal.subject == Subject::NotEntailed {
                    slot.note(Note::Remark(&goal.to_string()))?;
                } else if goal.subject == Subject::Entailed && !goal.caveats.is_empty() {
                    slot.note(Note::Remark(&completeness(&all, end, goal.caveats, style)))?;
                }
            }
            (Event::End(goal, _), _) if !goal.is_entailed() => {}
            (Event::End(goal, ending), Kind::Count) => {
                let noun = if number == "1" { "explanation" } else { "explanations" };
                let (name, scope) =
                    (Painted(palette.strong, printable(&goal.label)), goal.caveats.scope());
                match reasons(&ending.end, goal.caveats).join(", and ") {
                    none if none.is_empty() => writeln!(out, "{name} has {number} {noun}{scope}.")?,
                    why => writeln!(
                        out,
                        "{name} has at least {number} {noun}{scope}: {}.",
                        Painted(palette.bad, why)
                    )?,
                }
            }
            (Event::End(goal, ending), Kind::Relevant { exact, .. }) => {
                let found = match exact {
                    true => counted(ending.count, "relevant statement"),
                    false => format!("{} may bear on the goal", counted(ending.count, "statement")),
                };
                let colour = if ending.end.is_complete() { palette.good } else { palette.bad };
                writeln!(
                    out,
                    "\n{}",
                    Painted(colour, completeness(&found, &ending.end, goal.caveats, style))
                )?
            }
            (Event::End(goal, ending), Kind::Models { is_picked: false } | Kind::Trees { .. }) => {
                let is_spaced = matches!(kind, Kind::Models { .. }) && ending.count > 0;
                writeln!(
                    out,
                    "{}{}",
                    if is_spaced { "\n" } else { "" },
                    closing(kind, goal, ending, style)
                )?
            }
            _ => {}
        }
        Ok(())
    }
}

fn section(out: &mut Vec<u8>, title: &str, set: &[Statement], style: &Style) -> io::Result<()> {
    if !set.is_empty() {
        writeln!(out, "\n{}: {}", Painted(style.palette.strong, title), tally(set))?;
    }
    citations(out, &cited(set), &style.palette)
}

/// Writes as clingo does, so that the text can be read back as a model file.
fn write_model(out: &mut Vec<u8>, model: &Model) -> io::Result<()> {
    writeln!(out, "Answer: {}\n{}", model.number, printable(&model.atoms.join(" ")))?;
    if model.costs.is_empty() {
        return Ok(());
    }
    let costs: Vec<_> = model.costs.iter().map(i64::to_string).collect();
    writeln!(
        out,
        "Cost: {}{}",
        costs.join(" "),
        if model.is_optimal { "" } else { " (not known to be optimal)" }
    )
}

/// Writes the trees as xclingo does, with shared parts in full. They can be exponentially long, so
/// this counts against the budget of the goal.
fn write_trees(slot: &mut Slot, trees: &Justification, goal: &Goal) -> io::Result<()> {
    let mut meter = Meter::new(goal.budget);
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
            writeln!(
                slot.buffer,
                "  {}|__{}",
                "|  ".repeat(depth),
                printable(&node.annotations().join(";"))
            )?;
            slot.send()?;
            stack.extend(node.children().rev().map(|cause| (cause, depth + 1)));
        }
        writeln!(slot.buffer)?;
    }
    Ok(())
}

fn write_faults(out: &mut Vec<u8>, goal: &Goal, faults: &[Fault]) -> io::Result<()> {
    let goal = printable(&goal.text);
    faults.iter().try_for_each(|Fault { explanation, problem }| match explanation {
        Some(at) => writeln!(out, "{goal}: explanation {} {}", at + 1, printable(problem)),
        None => writeln!(out, "{goal} {problem}"),
    })
}

/// What was checked, over all goals.
#[derive(Default)]
pub(super) struct Tally {
    /// The goals of which nothing is left unchecked.
    finished: usize,
    sets: usize,
    denials: usize,
    wrong: usize,
    proviso: String,
}

impl Tally {
    fn add(&mut self, goal: &Goal, check: &Check) {
        self.finished += 1;
        self.sets += check.checked;
        self.denials += usize::from(check.is_denial_checked);
        self.wrong += check.faults.len();
        // The goals differ only in whether the depth limit bears on them.
        if self.proviso.is_empty() || goal.caveats.truncated {
            self.proviso = goal.caveats.proviso("in");
        }
    }

    /// The last line. It claims success only for what was checked.
    pub fn closing(&self, goals: usize) -> String {
        let (sets, denials) = (counted(self.sets, "set"), counted(self.denials, "denial"));
        let (what, success) = match (self.sets, self.denials) {
            (0, 0) if self.wrong == 0 => {
                return format!("Checked no set and no denial of {}.", counted(goals, "goal"));
            }
            (_, 0) => (sets, "each entails its goal and is minimal"),
            (0, _) => (denials, "no denied goal is entailed"),
            _ => (
                format!("{sets} and {denials}"),
                "each set entails its goal and is minimal, and no denied goal is entailed",
            ),
        };
        let verdict = match (self.wrong, goals - self.finished) {
            (0, 0) => format!("{success}{}", self.proviso),
            (wrong, 0) => format!("{wrong} wrong"),
            (wrong, left) => {
                format!("{wrong} wrong so far, and {} not checked in full", counted(left, "goal"))
            }
        };
        format!("Checked {what} of {}: {verdict}.", counted(goals, "goal"))
    }
}
