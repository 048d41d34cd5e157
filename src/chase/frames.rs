//! The join for plain rules whose instances are not wanted: a few hundred partial matches at a time.
//!
//! Each step of the plan is one tight loop over all of them. Reading the plan is thus paid for once
//! per loop and not once per row, and the processor can wait for several cache misses at once.

use super::context::{Context, Wanted};
use super::flat::Slot;
use super::found::Found;
use super::index::{Entries, key};
use super::plan::{Filter, Match, Scan, Stage};
use crate::budget::{Meter, Stop};
use crate::kb::Value;

/// A power of two, so that a slot needs no bounds check.
const WIDTH: usize = 8;
const FRAMES_AT_ONCE: usize = 256;
/// A scan with no more rows than this is taken without a look at the others.
const FEW_ENOUGH: usize = 3;
/// Fewer rows of a driver do not pay for the buffers.
const FEWEST_ROWS: usize = 8;

/// A partial match: the value of each slot.
type Frame = [Value; WIDTH];

#[inline(always)]
fn at(slot: Slot) -> usize {
    slot as usize % WIDTH
}

/// The frame with the values bound, if they pass the checks.
#[inline(always)]
fn met(
    mut frame: Frame,
    binds: &[(u32, Slot)],
    checks: &[(u32, Slot)],
    values: &[Value],
) -> Option<Frame> {
    binds.iter().for_each(|&(position, slot)| frame[at(slot)] = values[position as usize]);
    checks
        .iter()
        .all(|&(position, slot)| frame[at(slot)] == values[position as usize])
        .then_some(frame)
}

/// Adds these slots of each frame to `tuples`.
fn gather(frames: &[Frame], slots: &[Slot], tuples: &mut Vec<Value>) {
    match *slots {
        [a] => tuples.extend(frames.iter().map(|it| it[at(a)])),
        [a, b] => tuples.extend(frames.iter().flat_map(|it| [it[at(a)], it[at(b)]])),
        [a, b, c] => tuples.extend(frames.iter().flat_map(|it| [it[at(a)], it[at(b)], it[at(c)]])),
        _ => tuples.extend(frames.iter().flat_map(|it| slots.iter().map(|&slot| it[at(slot)]))),
    }
}

pub(super) struct FrameJoin<'a> {
    context: Context<'a>,
    meter: &'a mut Meter,
    found: &'a mut Found,
}

impl<'a> FrameJoin<'a> {
    /// Whether this join can run the plan, and loses none of the shortcuts that the general one has.
    pub fn suits(Context { rule, plan, wanted, .. }: &Context, rows: &[u32]) -> bool {
        let is_plain = |filter: &Filter| match *filter {
            Filter::Member(atom) => !rule.shape.body[atom].slots.is_empty(),
            _ => matches!(filter, Filter::Compare { .. }),
        };
        let has_shortcut =
            |it: &Stage| !it.scans.is_empty() && (it.knows_head || it.live.is_some());
        *wanted == Wanted::Heads
            && rows.len() >= FEWEST_ROWS
            && rule.slots.len() <= WIDTH
            && rule.shape.evaluated.is_none()
            && !rule.shape.head.slots.is_empty()
            && plan.shared_columns.is_none()
            && plan.stages.iter().all(|it| !has_shortcut(it) && it.filters.iter().all(is_plain))
    }

    pub fn run(
        context: Context<'a>,
        rows: &[u32],
        meter: &'a mut Meter,
        found: &'a mut Found,
    ) -> Result<(), Stop> {
        let Some((atom, Match { binds, checks })) = &context.plan.driver else { return Ok(()) };
        let (table, mut start) = (context.table(*atom), Frame::default());
        start[..context.rule.slots.len()].copy_from_slice(&context.rule.slots);
        let (mut join, mut frames) =
            (Self { context, meter, found }, Vec::with_capacity(FRAMES_AT_ONCE));
        for rows in rows.chunks(FRAMES_AT_ONCE) {
            if let (&[(_, a), (_, b)], []) = (&binds[..], &checks[..]) {
                let pairs = table.values().as_chunks().0;
                frames.resize(rows.len(), start);
                for (frame, &row) in frames.iter_mut().zip(rows) {
                    [frame[at(a)], frame[at(b)]] = pairs[row as usize];
                }
            } else {
                frames
                    .extend(rows.iter().filter_map(|&it| met(start, binds, checks, table.row(it))));
            }
            join.stage(0, &mut frames)?;
        }
        Ok(())
    }

    /// Takes the frames through a stage and all that follow it, and leaves none.
    fn stage(&mut self, number: usize, frames: &mut Vec<Frame>) -> Result<(), Stop> {
        let Context { rule, plan, .. } = self.context;
        let Stage { filters, scans, .. } = &plan.stages[number];
        self.meter.spend(2 * frames.len())?;
        for filter in filters {
            match *filter {
                Filter::Member(atom) => self.retain_members(atom, frames),
                Filter::Compare { left, right, equal } => {
                    frames.retain(|it| (it[at(left)] == it[at(right)]) == equal)
                }
                _ => {}
            }
        }
        if scans.is_empty() {
            gather(frames, &rule.shape.head.slots, &mut self.found.pending);
            self.found.keep_new_heads(self.context.head_table());
        } else if !frames.is_empty() {
            self.scan(scans, frames)?;
        }
        frames.clear();
        Ok(())
    }

    fn retain_members(&mut self, atom: usize, frames: &mut Vec<Frame>) {
        let (tuples, end) = (&mut self.found.pending, self.context.ends[atom]);
        gather(frames, &self.context.rule.shape.body[atom].slots, tuples);
        let (mut next, mut kept) = (0, 0);
        self.context.table(atom).find_each(
            tuples,
            #[inline(always)]
            |_, row| {
                frames[kept] = frames[next];
                (next, kept) = (next + 1, kept + usize::from(row.unwrap_or(u32::MAX) < end));
            },
        );
        frames.truncate(kept);
        tuples.clear();
    }

    /// Each frame takes whichever scan has the fewest rows for it.
    fn scan(&mut self, scans: &'a [Scan], frames: &[Frame]) -> Result<(), Stop> {
        let Context { indexes, tables, ends, .. } = self.context;
        let look_up = |scan: &'a Scan| {
            let (index, slots) = (indexes.get(scan.index, tables), &scan.key[..]);
            #[inline(always)]
            move |frame: &Frame| match *slots {
                [slot] => index.entries(frame[at(slot)].0.into()),
                _ => index.entries(key(slots.iter().map(|&slot| frame[at(slot)]))),
            }
        };
        // Most frames often have no row at all. They are dropped without a branch.
        let (first, mut count) = (look_up(&scans[0]), 0);
        let mut chosen = vec![(0, 0, Entries::default()); frames.len()];
        for (number, frame) in (0u32..).zip(frames) {
            chosen[count] = (number, 0, first(frame));
            count += usize::from(chosen[count].2.len > 0);
        }
        chosen.truncate(count);
        for (scan, choice) in scans.iter().zip(0u32..).skip(1) {
            let mut other = None;
            for best in chosen.iter_mut().filter(|it| it.2.len > FEW_ENOUGH) {
                let entries = other.get_or_insert_with(|| look_up(scan))(&frames[best.0 as usize]);
                if entries.len < best.2.len {
                    *best = (best.0, choice, entries);
                }
            }
        }
        let mut next = Vec::with_capacity(FRAMES_AT_ONCE);
        for (scan, choice) in scans.iter().zip(0..) {
            let (binds, checks, end) =
                (&scan.columns.binds[..], &scan.columns.checks[..], ends[scan.atom]);
            for (frame, _, entries) in chosen.iter().filter(|it| it.1 == choice) {
                let frame = frames[*frame as usize];
                for (_, values) in entries.rows().take_while(|(row, _)| *row < end) {
                    match (binds, checks) {
                        (&[(position, slot)], []) => {
                            next.push(frame);
                            next.last_mut()
                                .into_iter()
                                .for_each(|it| it[at(slot)] = values[position as usize]);
                        }
                        _ => next.extend(met(frame, binds, checks, values)),
                    }
                    if next.len() == FRAMES_AT_ONCE {
                        self.stage(scan.next, &mut next)?;
                    }
                }
                self.meter.charge(entries.len);
            }
            self.stage(scan.next, &mut next)?;
        }
        Ok(())
    }
}
