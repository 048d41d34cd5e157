//! Explanations and repairs on their way into a report.

use std::io;

use super::report::Report;
use super::{Ending, Heading, Narrator, SetKind, SetView};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::graph::Cone;
use crate::kb::StatementId;
use crate::text::counted;

pub(crate) struct Sets<'a> {
    pub narrator: &'a Narrator<'a>,
    pub report: Report,
    pub heading: Heading<'a>,
    pub kind: SetKind,
    pub budget: &'a Budget,
    pub count: usize,
    /// Why some absent atom was not expanded in full.
    pub stopped: Option<Stop>,
}

impl SetView for Sets<'_> {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        self.report.begin(out)
    }

    fn set(&mut self, out: &mut Vec<u8>, cone: &Cone, set: &[StatementId]) -> Result<(), Error> {
        self.count += 1;
        if self.count == 1 && self.report.is_drawn() {
            self.report.backdrop = self.narrator.backdrop(cone);
        }
        let (finding, stopped) =
            self.narrator.set((self.kind, self.count), cone, set, self.budget)?;
        self.stopped = self.stopped.max(stopped);
        Ok(self.report.add(out, finding)?)
    }

    fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    fn end(&mut self, out: &mut Vec<u8>, ending: Ending) -> io::Result<()> {
        if !self.heading.entailed {
            return self.report.end(out, "", true);
        }
        let mut found = counted(ending.count, self.kind.noun());
        if self.kind == SetKind::Repair && ending.count == 0 && ending.stopped.is_none() {
            found += ", as the goal rests only on the background and on conditions, which are held fixed";
        }
        let caveats = self.heading.caveats;
        self.report.end(out, &caveats.closing(&found, ending), caveats.is_complete(ending.stopped))
    }
}
