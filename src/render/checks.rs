//! The text view of a verification: what is wrong, what was not checked, and a last line on all.

use std::io::Write;
use std::sync::Mutex;

use super::batch::Slot;
use crate::Result;
use crate::api::{Check, End, Event, Fault, Goal, Item};
use crate::sync::lock;
use crate::text::{counted, printable};

/// The view of one list.
pub(super) fn view(tally: &Mutex<Tally>) -> impl FnMut(&mut Slot, Event) -> Result {
    let mut unchecked = 0;
    move |Slot { buffer: out, .. }, event| {
        if let Event::Item(goal, Item::Check(check)) = &event {
            let name = printable(&goal.text);
            for Fault { explanation, problem } in &check.faults {
                let set =
                    explanation.map_or(String::new(), |at| format!(": explanation {}", at + 1));
                writeln!(out, "{name}{set} {}", printable(problem))?;
            }
            unchecked = check.unchecked;
            lock(tally).add(goal, check);
        } else if let Event::End(goal, ending) = event {
            let (name, sets) = (printable(&goal.text), counted(unchecked, "set"));
            match (&ending.end, unchecked) {
                (End::Stopped(stop), 0) => {
                    writeln!(out, "{name}: its denial was not checked: {stop}")?
                }
                (End::Stopped(stop), _) => writeln!(out, "{name}: {sets} not checked: {stop}")?,
                (End::NothingToCheck, _) => {
                    writeln!(out, "{name}: the result has no set to check")?
                }
                _ => lock(tally).finished += 1,
            }
        }
        Ok(())
    }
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
