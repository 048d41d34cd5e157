//! The input as a program, and a goal as a formula.

use std::io::{self, Write};

use super::{
    Explain, Export, Extent, Goal, Item, Kind, List, Loaded, Outcome, Run, Sink, Subject,
    Translate, refuse_asp,
};
use crate::caveats::Caveats;
use crate::convert::{gcnf, native, prose};
use crate::kb::GoalSyntax;
use crate::scasp::write_dual;
use crate::sentences::Verbalizer;
use crate::{Advice, Diagnostic, Error, Result};

/// Passes on what is written to it as the items of a list, in whole lines.
struct Pieces<'a, 's> {
    list: List<'a, 's>,
    buffer: Vec<u8>,
    /// The sink's own error, for which `Write` has no room.
    failure: Option<Error>,
}

impl Write for Pieces<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() > 1 << 14 && bytes.ends_with(b"\n") {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let given = self.list.give(Item::Text(&String::from_utf8_lossy(&self.buffer)));
        self.failure = given.and_then(|()| Ok(self.list.goal.budget.check()?)).err();
        self.buffer.clear();
        if self.failure.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
    }
}

fn write_list(
    sink: &mut Sink,
    goal: &Goal,
    write: impl FnOnce(&mut Pieces) -> Result,
) -> Result<Outcome> {
    let mut pieces = Pieces { list: List::begin(sink, goal)?, buffer: Vec::new(), failure: None };
    match write(&mut pieces).and_then(|()| Ok(pieces.flush()?)) {
        Ok(()) => pieces.list.end(goal.is_entailed()),
        Err(error) => Err(pieces.failure.unwrap_or(error)),
    }
}

impl Run<'_> {
    pub fn translate(&mut self, loaded: &Loaded, request: &Translate) -> Result {
        let templates = self.templates(&request.sentences)?;
        if let Loaded::Scasp(program) = loaded {
            let lexicon = templates.map(|templates| program.lexicon(templates));
            return self.lists(Kind::Text, 1, &|_, budget, sink| {
                let goal = Goal::plain("", Subject::Input, budget);
                write_list(sink, &goal, |out| write_dual(out, program, lexicon.as_ref(), budget))
            });
        }
        let mut kb = loaded.kb()?.overlay();
        refuse_asp(&kb, "translate")?;
        let queries = self.queries(&mut kb, &request.goals)?;
        kb.goal_syntax = GoalSyntax::Native;
        let words = templates.map(|templates| Verbalizer::new(&kb, templates));
        self.lists(Kind::Text, 1, &|_, budget, sink| {
            let goal = Goal::new("", Subject::Input, Caveats::new(&kb, false), budget);
            write_list(sink, &goal, |out| match &words {
                Some(words) => Ok(prose::write(out, words)?),
                None => Ok(native::write(out, &kb, &queries)?),
            })
        })
    }

    pub fn export(&mut self, loaded: &Loaded, request: &Export) -> Result {
        let Export { ref goals, over, unpruned } = *request;
        let prepared = self.prepare(loaded, goals, Extent::of(unpruned))?;
        prepared.require_goals(goals)?;
        let options = Explain::default().over(over).unpruned(unpruned);
        prepared.require_horn(self.budget)?;
        let (reasoner, targets) = (&prepared.reasoner, prepared.groups.concat());
        let [target] = targets[..] else {
            let message = format!("export takes one goal, but there are {}", targets.len());
            return Err(Diagnostic::new(message).with_advice(Advice::NameGroundGoal).into());
        };
        self.lists(Kind::Text, 1, &|_, whole, sink| {
            // The time is for finding the formula. Half of one would be of no use.
            let (goal, budget) = (prepared.goal(target, whole), whole.within(goals.timeout));
            let cone =
                target.atom().map(|atom| options.cone(reasoner, atom, &budget)).transpose()?;
            prepared.replay(target, &budget)?;
            write_list(sink, &goal, |out| {
                Ok(gcnf::write(out, reasoner, &goal.text, goal.caveats, cone.as_ref())?)
            })
        })?;
        self.close(&prepared)
    }
}
