//! The text view of how many explanations each statement is in.

use std::io::{self, Write};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::batch::Slot;
use super::finding::remarked;
use super::style::Style;
use super::text::write_count;
use crate::Result;
use crate::api::{Event, Item};
use crate::text::with_commas;

/// A share as a percentage, which is 0 or 100 only if that is exact.
fn percentage(count: &BigUint, all: &BigUint) -> String {
    match ((count * 200u8 + all) / (all * 2u8)).to_u8().unwrap_or(100) {
        _ if count == all => "100%".to_owned(),
        0 => "<1%".to_owned(),
        100.. => ">99%".to_owned(),
        rounded => format!("{rounded}%"),
    }
}

/// The view of one list.
pub(super) fn view(style: &Style) -> impl FnMut(&mut Slot, Event) -> Result {
    let (mut all, mut counts, mut lines) = (BigUint::ZERO, Vec::new(), Vec::new());
    move |Slot { buffer: out, .. }, event| {
        match event {
            Event::Item(_, Item::Count(count)) => all = count,
            Event::Item(_, Item::Impact(uses)) => {
                remarked(
                    &mut lines,
                    uses.iter().map(|(statement, _)| (*statement, "")),
                    &style.palette,
                )?;
                counts = uses.into_iter().map(|(_, count)| count).collect();
            }
            Event::End(goal, ending) => {
                write_count(out, goal, ending, &with_commas(&all), style)?;
                table(out, &counts, &lines, ending.end.stop().is_none().then_some(&all))?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// Without `all`, the counts are lower bounds, of which no share can be taken.
fn table(
    out: &mut Vec<u8>,
    counts: &[BigUint],
    lines: &[u8],
    all: Option<&BigUint>,
) -> io::Result<()> {
    let width = counts.first().map_or(0, |most| with_commas(most).len());
    out.extend((width > 0).then_some(b'\n'));
    for (count, line) in counts.iter().zip(lines.split_inclusive(|&byte| byte == b'\n')) {
        match all {
            Some(all) => {
                write!(out, "  {:>width$}  {:>4}", with_commas(count), percentage(count, all))?
            }
            None => write!(out, "  at least {:>width$}", with_commas(count))?,
        }
        out.extend(line);
    }
    Ok(())
}
