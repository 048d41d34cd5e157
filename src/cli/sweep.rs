//! The last word on `--all`, `--deepest` and `--unsatisfiable`, which sweep the whole knowledge
//! base for goals. That a sweep found nothing is an answer too, and says what it rests on.

use std::io::{self, Write};

use super::args::{Command, Format, Goals, Unsatisfiable};
use super::console::Console;
use super::output::Output;
use crate::reasoner::Reasoner;
use crate::render::{Caveats, Heading, json};
use crate::text::with_commas;

/// What the sweeps of one command have found. It outlives their knowledge base.
pub(super) struct Sweeps {
    /// Each flag as it is typed, with the number of its goals in all shards.
    totals: Vec<(String, usize)>,
    has_ontology: bool,
    left_out: usize,
    missing_imports: Vec<String>,
    truncated: bool,
}

const NO_SWEEP: &str = "--deepest 0";
const UNSATISFIABLE: &str = "--unsatisfiable";

/// Whether the goal of a JSON object stands for a sweep that found nothing.
pub(super) fn is_sweep(goal: &str) -> bool {
    ["--all", "--deepest ", UNSATISFIABLE].iter().any(|flag| goal.starts_with(flag))
}

impl Sweeps {
    /// `totals` has a number for each of the three flags that is given, in their order.
    pub fn new(reasoner: &Reasoner, goals: &Goals, totals: impl Iterator<Item = usize>) -> Self {
        let flags = [
            goals.all.then(|| "--all".to_owned()),
            goals.deepest.map(|count| format!("--deepest {count}")),
            goals.unsatisfiable.map(|which| match which {
                Unsatisfiable::All => format!("{UNSATISFIABLE} all"),
                Unsatisfiable::Root => format!("{UNSATISFIABLE} root"),
            }),
        ];
        let kb = reasoner.knowledge_base();
        Self {
            totals: flags.into_iter().flatten().zip(totals).collect(),
            has_ontology: kb.has_ontology(),
            left_out: kb.gaps.len(),
            missing_imports: kb.missing_imports.clone(),
            truncated: reasoner.graph.is_any_truncated(),
        }
    }

    pub fn close(&self, command: &Command, out: &mut Output, console: &Console) -> io::Result<()> {
        let Self { left_out, truncated, ref missing_imports, .. } = *self;
        let (caveats, common) =
            (Caveats { left_out, missing_imports, truncated }, command.common());
        let is_first_shard = common.goals.shard.is_none_or(|(first, _)| first == 1);
        for (flag, total) in &self.totals {
            // Without an object, a program that reads JSON would take the silence for an all-clear.
            if *total == 0
                && flag != NO_SWEEP
                && !caveats.is_empty()
                && common.run.format == Format::Jsonl
                && is_first_shard
            {
                out.write_all(&empty_object(command, flag, caveats)?)?;
            }
            out.flush()?;
            if let Some(line) = self.closing(flag, *total, caveats) {
                console.say(&line);
            }
        }
        // A table has no closing line of its own.
        if common.run.format == Format::Csv && self.totals.is_empty() && !caveats.is_empty() {
            out.flush()?;
            console.say(&format!("These are the results{}.", caveats.proviso("in")));
        }
        Ok(())
    }

    fn closing(&self, flag: &str, total: usize, caveats: Caveats) -> Option<String> {
        let (is_of_classes, proviso) = (flag.starts_with(UNSATISFIABLE), caveats.proviso("in"));
        Some(match total {
            0 if flag == NO_SWEEP => "There is no goal to answer.".to_owned(),
            0 if is_of_classes && !self.has_ontology && caveats.is_empty() => {
                "No class was checked: the input has no ontology.".to_owned()
            }
            0 if is_of_classes => format!("No class is unsatisfiable{proviso}."),
            0 => format!("No fact is derived{proviso}."),
            _ if caveats.is_empty() => return None,
            _ => format!("{flag} found {}{proviso}; there may be more.", with_commas(total)),
        })
    }
}

/// An object with the fields that the command gives a goal that is not entailed.
fn empty_object(command: &Command, flag: &str, caveats: Caveats) -> io::Result<Vec<u8>> {
    let (lists, has_count): (&[&str], _) = match command {
        Command::Explain { .. } => (&["explanations", "statements"], true),
        Command::Repair { .. } => (&["repairs", "statements"], true),
        Command::Prove { .. } => (&["proofs", "statements"], true),
        Command::WhyNot { .. } => (&["graphs", "nearest_miss"], true),
        Command::Relevant { .. } => (&["statements"], false),
        command => (&[], matches!(command, Command::Count { .. })),
    };
    let mut object = Vec::new();
    json::begin(&mut object, Heading { goal: flag, label: flag, entailed: false, caveats })?;
    lists.iter().try_for_each(|name| json::field(&mut object, name, &[(); 0]))?;
    if has_count {
        json::field(&mut object, "count", &0)?;
    }
    json::end(&mut object, caveats, None).map(|()| object)
}
