//! Runs goals in parallel, and writes their results in goal order.
//!
//! The first unfinished goal writes straight through. Later ones wait in memory and then on disk,
//! so a hard goal neither stalls the rest nor makes them pile up in memory.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::api::{Done, Note, Outcome};
use crate::sync::lock;
use crate::{Budget, Error, Result};

const MOST_IN_MEMORY: usize = 16 << 20;
/// How long a result may wait in the buffer while the next is sought.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// What a goal has written while an earlier one was unfinished: first on disk, then in memory.
#[derive(Default)]
struct Held {
    spilled: Vec<Range<u64>>,
    bytes: Vec<u8>,
    finished: bool,
}

/// Where results and notes go.
pub(super) struct Outlet<'a> {
    pub out: &'a mut (dyn Write + Send),
    pub observe: &'a mut (dyn FnMut(Note) + Send),
}

struct Queue<'a> {
    out: &'a mut (dyn Write + Send),
    observe: &'a mut (dyn FnMut(Note) + Send),
    outcome: Outcome,
    /// The first unfinished goal, whose entry is at the front of `held` and has no bytes.
    first: usize,
    held: VecDeque<Held>,
    in_memory: usize,
    /// The goals with bytes in memory; some may have been released since.
    unspilled: Vec<usize>,
    spill: Option<File>,
    /// The earliest goal that has failed, and why.
    failure: Option<(usize, Error)>,
}

impl Queue<'_> {
    fn entry(&mut self, goal: usize) -> &mut Held {
        let position = goal - self.first;
        if position >= self.held.len() {
            self.held.resize_with(position + 1, Held::default);
        }
        &mut self.held[position]
    }

    fn write(&mut self, goal: usize, bytes: &[u8]) -> io::Result<()> {
        if goal == self.first {
            return self.out.write_all(bytes);
        }
        if self.entry(goal).bytes.is_empty() {
            self.unspilled.push(goal);
        }
        self.entry(goal).bytes.extend_from_slice(bytes);
        self.in_memory += bytes.len();
        if self.in_memory > MOST_IN_MEMORY { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.spill {
            Some(file) => file,
            None => self.spill.insert(tempfile::tempfile()?),
        };
        let mut end = file.seek(SeekFrom::End(0))?;
        let mut writer = io::BufWriter::new(file);
        for goal in self.unspilled.drain(..).filter(|&goal| goal > self.first) {
            let held = &mut self.held[goal - self.first];
            let bytes = std::mem::take(&mut held.bytes);
            writer.write_all(&bytes)?;
            held.spilled.push(end..end + bytes.len() as u64);
            end += bytes.len() as u64;
        }
        self.in_memory = 0;
        writer.flush()
    }

    fn finish(&mut self, goal: usize, outcome: Outcome) -> io::Result<()> {
        (self.observe)(Note::Answered);
        self.outcome = self.outcome.max(outcome);
        self.entry(goal).finished = true;
        while self.held.front().is_some_and(|held| held.finished) {
            self.held.pop_front();
            self.first += 1;
            let Some(next) = self.held.front_mut() else { break };
            for range in next.spilled.drain(..) {
                let Some(file) = &mut self.spill else { break };
                file.seek(SeekFrom::Start(range.start))?;
                io::copy(&mut Read::take(file, range.end - range.start), self.out)?;
            }
            self.in_memory -= next.bytes.len();
            self.out.write_all(&std::mem::take(&mut next.bytes))?;
        }
        if self.in_memory == 0 {
            self.unspilled.clear();
        }
        Ok(())
    }
}

/// One goal's way to the output.
pub(super) struct Slot<'q, 'a> {
    queue: &'q Mutex<Queue<'a>>,
    goal: usize,
    pub buffer: Vec<u8>,
}

impl Slot<'_, '_> {
    /// Passes on what is in the buffer.
    pub fn send(&mut self) -> io::Result<()> {
        let result = lock(self.queue).write(self.goal, &self.buffer);
        self.buffer.clear();
        result
    }

    /// Passes on a note after all that is written so far. That order holds only for goals that run
    /// one at a time.
    pub fn note(&mut self, note: Note) -> io::Result<()> {
        self.send()?;
        let mut queue = lock(self.queue);
        queue.out.flush().map(|()| (queue.observe)(note))
    }
}

/// Calls `answer` for goals `0..count` until the budget expires. Gives the number that it started,
/// and the gravest outcome.
///
/// If a goal fails, nothing more of it is written, and no further goal is started. The goals before
/// it still finish, unless it was a write that failed.
pub(super) fn run(
    Outlet { out, observe }: &mut Outlet,
    count: usize,
    is_parallel: bool,
    budget: &Budget,
    answer: impl Fn(usize, &Budget, &mut Slot) -> Result<Outcome> + Sync,
) -> Done {
    let (outcome, first, held, in_memory, unspilled, spill, failure) = Default::default();
    let queue = Mutex::new(Queue {
        out,
        observe,
        outcome,
        first,
        held,
        in_memory,
        unspilled,
        spill,
        failure,
    });
    let (next, halt) = (AtomicUsize::new(0), Arc::<AtomicBool>::default());
    let budget = &budget.called_off_by(halt.clone());
    let fail = |goal: usize, error: Error| {
        next.fetch_max(count, Ordering::Relaxed);
        halt.fetch_or(matches!(error, Error::Output(_)), Ordering::Relaxed);
        let failure = &mut lock(&queue).failure;
        if failure.as_ref().is_none_or(|(earlier, _)| goal < *earlier) {
            *failure = Some((goal, error));
        }
    };
    let work = || {
        let mut slot = Slot { queue: &queue, goal: 0, buffer: Vec::new() };
        while budget.expiry().is_none() {
            slot.goal = next.fetch_add(1, Ordering::Relaxed);
            if slot.goal >= count {
                break;
            }
            let answered = answer(slot.goal, budget, &mut slot).and_then(|outcome| {
                slot.send()?;
                Ok(lock(&queue).finish(slot.goal, outcome)?)
            });
            answered.unwrap_or_else(|error| fail(slot.goal, error));
        }
    };
    let tick = || {
        let mut queue = lock(&queue);
        // What later goals are still working on will never be written.
        let is_stuck = queue.failure.as_ref().is_some_and(|(goal, _)| *goal == queue.first);
        halt.fetch_or(is_stuck, Ordering::Relaxed);
        let flushed = queue.out.flush();
        drop(queue);
        flushed.unwrap_or_else(|error| fail(usize::MAX, error.into()));
    };
    std::thread::scope(|threads| {
        let (_running, finished) = channel::<()>();
        // Without this thread, results only wait longer in the buffer.
        let _ = std::thread::Builder::new().spawn_scoped(threads, move || {
            while finished.recv_timeout(FLUSH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        });
        if !is_parallel {
            return work();
        }
        rayon::scope(|workers| {
            (1..rayon::current_num_threads().min(count)).for_each(|_| workers.spawn(|_| work()));
            work();
        });
    });
    let mut queue = lock(&queue);
    match queue.failure.take() {
        Some((_, error)) => {
            // The failure is what must be reported, even if this write fails too.
            let _ = queue.out.flush();
            Err(error)
        }
        None => Ok((next.into_inner().min(count), queue.outcome)),
    }
}
