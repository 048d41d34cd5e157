//! The join for plain rules whose instances are not wanted: a few hundred partial matches at a time.
//!
//! Each step of the plan is one tight loop over all of them. Reading the plan is thus paid for once
//! per loop and not once per row, and the processor can wait for several cache misses at once.

use rustc_hash::FxHashSet;

use super::context::{Context, Wanted};
use super::flat::Slot;
use super::found::Found;
use super::index::{Bucket, key};
use super::plan::{Filter, Match, Scan, Stage};
use crate::budget::{Meter, Stop};
use crate::kb::Value;

/// A power of two, so that a slot needs no bounds check.
const WIDTH: usize = 8;
const FRAMES_AT_ONCE: usize = 256;
/// A scan with no more rows than this is taken without a look at the others.
const FEW_ENOUGH: u32 = 3;
const WORTH_PROJECTING: u32 = 7;
/// Fewer rows of a driver do not pay for the buffers.
const FEWEST_ROWS: usize = 8;

/// A partial match: the value of each slot.
type Frame = [Value; WIDTH];

#[inline(always)]
fn at(slot: Slot) -> usize {
    slot as usize % WIDTH
}

/// Binds the values, and says whether they pass the checks.
#[inline(always)]
fn meet(
    frame: &mut Frame,
    binds: &[(u32, Slot)],
    checks: &[(u32, Slot)],
    values: &[Value],
) -> bool {
    if let (&[(position, slot)], []) = (binds, checks) {
        frame[at(slot)] = values[position as usize];
        return true;
    }
    binds.iter().for_each(|&(position, slot)| frame[at(slot)] = values[position as usize]);
    checks.iter().all(|&(position, slot)| frame[at(slot)] == values[position as usize])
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
    /// The stages that frames have been through, each with the live slots of the frame.
    visited: FxHashSet<(usize, Frame)>,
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
        let needs_one = |stage: &Stage| stage.knows_head && !stage.scans.is_empty();
        *wanted == Wanted::Heads
            && rows.len() >= FEWEST_ROWS
            && rule.slots.len() <= WIDTH
            && rule.shape.evaluated.is_none()
            && !rule.shape.head.slots.is_empty()
            && plan.shared_columns.is_none()
            && plan.stages.iter().all(|it| !needs_one(it) && it.filters.iter().all(is_plain))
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
        let (mut join, mut frames) = (
            Self { context, visited: FxHashSet::default(), meter, found },
            Vec::with_capacity(FRAMES_AT_ONCE),
        );
        for rows in rows.chunks(FRAMES_AT_ONCE) {
            if let (&[(_, a), (_, b)], []) = (&binds[..], &checks[..]) {
                let pairs = table.values().as_chunks().0;
                frames.resize(rows.len(), start);
                for (frame, &row) in frames.iter_mut().zip(rows) {
                    [frame[at(a)], frame[at(b)]] = pairs[row as usize];
                }
            } else {
                for &row in rows {
                    let mut frame = start;
                    let is_met = meet(&mut frame, binds, checks, table.row(row));
                    frames.extend(is_met.then_some(frame));
                }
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
            self.scan(number, frames)?;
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

    /// The frames that have rows ahead, each with the scan that has the fewest for it.
    fn choose(&mut self, number: usize, frames: &[Frame]) -> Vec<Choice> {
        let Context { plan, indexes, tables, .. } = self.context;
        let Stage { scans, live, .. } = &plan.stages[number];
        let key_of = |frame: &Frame, slots: &[Slot]| key(slots.iter().map(|&slot| frame[at(slot)]));
        let index = indexes.get(scans[0].index, tables);
        let mut choices = match scans[0].key[..] {
            [slot] => first_choices(frames, |frame| index.bucket(frame[at(slot)].0.into())),
            ref slots => first_choices(frames, |frame| index.bucket(key_of(frame, slots))),
        };
        for (Scan { index, key, .. }, scan) in scans.iter().zip(0..).skip(1) {
            for best in choices.iter_mut().filter(|it| it.bucket.len > FEW_ENOUGH) {
                let bucket =
                    indexes.get(*index, tables).bucket(key_of(&frames[best.frame as usize], key));
                if bucket.len < best.bucket.len {
                    *best = Choice { scan, bucket, ..*best };
                }
            }
        }
        if let Some(live) = live {
            // Early projection, for the frames that have enough rows ahead to pay for it.
            choices.retain(|choice| {
                choice.bucket.len <= WORTH_PROJECTING || {
                    let (frame, mut key) = (&frames[choice.frame as usize], Frame::default());
                    live.iter().for_each(|&slot| key[at(slot)] = frame[at(slot)]);
                    self.visited.insert((number, key))
                }
            });
        }
        choices
    }

    fn scan(&mut self, number: usize, frames: &[Frame]) -> Result<(), Stop> {
        let Context { plan, indexes, tables, ends, .. } = self.context;
        let choices = self.choose(number, frames);
        let mut next = Vec::with_capacity(FRAMES_AT_ONCE);
        for (scan, position) in plan.stages[number].scans.iter().zip(0..) {
            let mut choices = choices.iter().filter(|it| it.scan == position).peekable();
            let Some(index) = choices.peek().map(|_| indexes.get(scan.index, tables)) else {
                continue;
            };
            let (binds, checks, end) =
                (&scan.columns.binds[..], &scan.columns.checks[..], ends[scan.atom]);
            for choice in choices {
                let (frame, rows) =
                    (&frames[choice.frame as usize], index.entries_in(choice.bucket).rows());
                for (_, values) in rows.take_while(|(row, _)| *row < end) {
                    next.push(*frame);
                    if !next.last_mut().is_some_and(|frame| meet(frame, binds, checks, values)) {
                        next.pop();
                    } else if next.len() == FRAMES_AT_ONCE {
                        self.stage(scan.next, &mut next)?;
                    }
                }
                self.meter.charge(choice.bucket.len as usize);
            }
            self.stage(scan.next, &mut next)?;
        }
        Ok(())
    }
}

/// A frame, the scan that it takes, and the rows that this has for it.
#[derive(Clone, Copy, Default)]
struct Choice {
    frame: u16,
    scan: u16,
    bucket: Bucket,
}

/// Often most frames have no row at all. They are dropped without a branch to mispredict.
#[inline(always)]
fn first_choices(frames: &[Frame], bucket_of: impl Fn(&Frame) -> Bucket) -> Vec<Choice> {
    let (mut choices, mut count) = (vec![Choice::default(); frames.len()], 0);
    for (frame, bucket) in frames.iter().map(bucket_of).enumerate() {
        choices[count] = Choice { frame: frame as u16, scan: 0, bucket };
        count += usize::from(bucket.len > 0);
    }
    choices.truncate(count);
    choices
}
