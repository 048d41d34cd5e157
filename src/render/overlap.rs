//! What the explanations of one list share, and where they differ.

use std::cmp::Reverse;
use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::batch::Slot;
use super::finding::{remarked, tally};
use super::markdown;
use super::report::as_text;
use super::style::Style;
use crate::api::{Event, Item, Set};
use crate::text::{counted, with_commas};
use crate::{KnowledgeBase, Result, Statement, StatementId};

/// A statement in more explanations than this has their count in place of their numbers.
const MOST_NUMBERS: usize = 10;

#[derive(Default)]
pub(super) struct Overlap {
    pub sets: usize,
    uses: FxHashMap<StatementId, Uses>,
}

#[derive(Default)]
pub(super) struct Uses {
    count: usize,
    first: Vec<usize>,
}

impl Uses {
    /// As in "explanations 1, 3" or "512 explanations".
    pub fn words(&self) -> String {
        match self.count {
            1 => format!("explanation {}", self.first[0]),
            2..=MOST_NUMBERS => format!("explanations {}", self.first.iter().format(", ")),
            count => counted(count, "explanation"),
        }
    }
}

impl Overlap {
    pub fn add(&mut self, set: &Set) {
        self.sets += 1;
        for id in set.ids {
            let uses = self.uses.entry(*id).or_default();
            uses.count += 1;
            uses.first.extend((uses.count <= MOST_NUMBERS).then_some(self.sets));
        }
    }

    /// The most used first.
    pub fn uses(&self) -> impl Iterator<Item = (StatementId, &Uses)> {
        let uses = self.uses.iter().map(|(id, uses)| (*id, uses));
        uses.sorted_unstable_by_key(|&(id, uses)| (Reverse(uses.count), &uses.first, id))
    }

    /// Of a list that is not complete it speaks only of those that are listed.
    fn write(
        &self,
        out: &mut Vec<u8>,
        kb: &KnowledgeBase,
        is_complete: bool,
        form: Form,
    ) -> io::Result<()> {
        let (shared, others): (Vec<_>, Vec<_>) =
            self.uses().partition(|it| it.1.count == self.sets);
        let all = match (is_complete, self.sets) {
            (true, sets) if shared.is_empty() => format!("The {} explanations", with_commas(sets)),
            (true, 2) => "Both explanations".to_owned(),
            (true, sets) => format!("All {} explanations", with_commas(sets)),
            (false, sets) => format!("The {} listed explanations", with_commas(sets)),
        };
        let shared = shared.iter().map(|(id, _)| (kb.statement(*id), String::new())).collect_vec();
        let others =
            others.iter().map(|(id, it)| (kb.statement(*id), format!("in {}", it.words())));
        let others = others.collect_vec();
        let size = |rows: &[(Statement, _)]| tally(&rows.iter().map(|row| row.0).collect_vec());
        if shared.is_empty() {
            let title =
                format!("{all} have no statement in common, and differ in {}", size(&others));
            return form.section(out, &title, &others);
        }
        form.section(out, &format!("{all} share {}", size(&shared)), &shared)?;
        form.section(out, &format!("They differ in {}", size(&others)), &others)
    }
}

#[derive(Clone, Copy)]
struct Form<'a> {
    style: &'a Style,
    /// Whether it is Markdown with links.
    is_linked: bool,
}

impl Form<'_> {
    fn section(
        self,
        out: &mut Vec<u8>,
        title: &str,
        rows: &[(Statement, String)],
    ) -> io::Result<()> {
        if self.is_linked {
            writeln!(out, "{title}:\n")?;
            for (statement, remark) in rows {
                let separator = if remark.is_empty() { "" } else { ", " };
                writeln!(out, "- {}{separator}{remark}", markdown::cited(*statement))?;
            }
            return writeln!(out);
        }
        let rows = rows.iter().map(|(statement, remark)| (*statement, remark.as_str()));
        as_text(out, self.style.format, |out| {
            writeln!(out, "\n{}:", self.style.strong(title))?;
            remarked(out, rows, &self.style.palette)
        })
    }
}

/// Adds the comparison to the view of a list of explanations, before its closing line. That lets
/// each explanation be written as soon as it is found.
pub(super) fn view<'a>(
    style: &'a Style,
    is_linked: bool,
    mut inner: impl FnMut(&mut Slot, Event) -> Result + 'a,
) -> impl FnMut(&mut Slot, Event) -> Result + 'a {
    let mut overlap = Overlap::default();
    move |slot, event| {
        match &event {
            Event::Item(_, Item::Set(set)) => overlap.add(set),
            Event::End(goal, ending) if overlap.sets > 1 => {
                let (form, is_complete) = (Form { style, is_linked }, ending.end.is_complete());
                let write = |kb| overlap.write(&mut slot.buffer, kb, is_complete, form);
                goal.kb.map(write).transpose()?;
            }
            _ => {}
        }
        inner(slot, event)
    }
}
