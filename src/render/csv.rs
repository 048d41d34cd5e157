//! CSV: one header for all goals, and in each row whether its goal's list is complete.

use std::io::{self, Write};

use itertools::chain;
use num_bigint::BigUint;

use super::batch::Slot;
use super::escape::spreadsheet_text;
use crate::api::{End, Event, Goal, Item, Kind, StatementRecord};
use crate::{Over, Result, Statement};

const STATEMENT: [&str; 5] = ["kind", "label", "text", "file", "line"];

/// The columns between `goal`, `entailed` and `complete`.
fn columns(kind: Kind) -> Vec<&'static str> {
    match kind {
        Kind::Sets { kind, .. } => [&[kind.noun()], &STATEMENT[..]].concat(),
        Kind::Relevant { exact, .. } => {
            STATEMENT.into_iter().chain(exact.then_some("necessary")).collect()
        }
        Kind::Impact(_) => [&STATEMENT[..], &["count", "of"]].concat(),
        Kind::Facts { has_sentences, .. } => Vec::from_iter(has_sentences.then_some("sentence")),
        _ => vec!["count"],
    }
}

pub(super) fn header(out: &mut dyn Write, kind: Kind) -> io::Result<()> {
    row(out, [&["goal", "entailed"], &columns(kind)[..], &["complete"]].concat())
}

fn row<'a>(out: &mut dyn Write, cells: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
    // Going through a buffer keeps the writer's flush from reaching `out`.
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells.into_iter().map(spreadsheet_text))?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

fn goal_row(out: &mut Vec<u8>, goal: &Goal, cells: &[String], end: &End) -> io::Result<()> {
    let word = |truth| if truth { "true" } else { "false" };
    let (first, last) = ([&goal.text, word(goal.is_entailed())], [word(end.is_complete())]);
    row(out, chain!(first, cells.iter().map(String::as_str), last))
}

fn cells(statement: Statement) -> Vec<String> {
    let StatementRecord { kind, label, text, file, line, .. } =
        StatementRecord::new(statement, Over::Both);
    vec![kind, label.unwrap_or_default(), text, file, line.to_string()]
}

/// The view of one list. Its rows wait until it is known whether the list is complete.
pub(super) fn view(kind: Kind) -> impl FnMut(&mut Slot, Event) -> Result {
    let (mut rows, mut count) = (Vec::new(), 0);
    move |Slot { buffer: out, .. }, event| {
        match (event, kind) {
            (Event::Item(_, Item::Set(set)), _) => {
                let (mut own, proof) = (Vec::from_iter(set.statements().map(cells)), set.proof()?);
                let conditions = proof.iter().flat_map(|proof| proof.conditions());
                let condition = |text| ["condition", "", text, "", ""].map(String::from).into();
                own.extend(conditions.map(condition));
                own.extend(own.is_empty().then(|| vec![String::new(); STATEMENT.len()]));
                count += 1;
                rows.extend(own.into_iter().map(|cells| [vec![count.to_string()], cells].concat()));
            }
            (Event::Item(_, Item::Count(count)), _) => rows.push(vec![count.to_string()]),
            (Event::Item(_, Item::Impact(uses)), _) => {
                // The count of all explanations came first.
                let all = rows.pop().unwrap_or_default();
                let row = |(it, count): (_, BigUint)| {
                    [cells(it), vec![count.to_string()], all.clone()].concat()
                };
                rows.extend(uses.into_iter().map(row));
                rows.extend(
                    rows.is_empty()
                        .then(|| [vec![String::new(); STATEMENT.len() + 1], all].concat()),
                );
            }
            (Event::Item(_, Item::Relevant(all)), Kind::Relevant { exact, .. }) => {
                let row = |(it, is_necessary): (_, bool)| {
                    cells(it).into_iter().chain(exact.then(|| is_necessary.to_string()))
                };
                rows.extend(all.into_iter().map(|it| row(it).collect()));
            }
            (Event::Item(_, Item::Fact(it)), _) => {
                goal_row(out, it.atom, it.sentence.as_slice(), &it.end)?
            }
            (Event::End(goal, _), Kind::Facts { .. }) if goal.is_entailed() => {}
            (Event::End(goal, ending), _) => {
                rows.extend(rows.is_empty().then(|| vec![String::new(); columns(kind).len()]));
                rows.iter().try_for_each(|cells| goal_row(out, goal, cells, &ending.end))?;
            }
            _ => {}
        }
        Ok(())
    }
}
