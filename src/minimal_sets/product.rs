//! An explanation is the necessary statements and one explanation of each part.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::marco::Wanted;
use super::reduce::Reduced;
use super::stream::Stream;
use super::{Algorithm, Search};
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::horn::Node;
use crate::kb::StatementId;

/// One factor of the product: a part's explanations so far, and the number of the one in use.
struct Factor {
    stream: Stream,
    /// The explanations that the stream has given, without the first `forgotten`.
    seen: Csr<Node>,
    forgotten: u64,
    at: u64,
}

impl Factor {
    /// Whether the part has an explanation with this number, which is at most one past the last.
    fn has(&mut self, number: u64, meter: &mut Meter) -> Result<bool, Stop> {
        if number == self.forgotten + self.seen.len() as u64 {
            let Some(set) = self.stream.next(meter)? else { return Ok(false) };
            if self.seen.items().len() + set.len() > u32::MAX as usize {
                return Err(Stop::Memory);
            }
            self.seen.push(set);
        }
        Ok(true)
    }

    fn statements(&self, number: u64) -> impl Iterator<Item = StatementId> {
        self.stream.part.statements(&self.seen[(number - self.forgotten) as u32])
    }
}

/// A combination: its parent's, with a factor that is 0 there raised to `number`.
#[derive(Clone, Copy)]
struct Raise {
    parent: usize,
    factor: usize,
    number: u64,
}

/// Walks the combinations by size. Raising factors in order reaches each one in just one way.
#[derive(Default)]
struct BySize {
    /// The first one is the combination of every part's smallest explanation.
    raises: Vec<Raise>,
    /// How many more statements each waiting combination has than the first, and its position.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    current: (usize, usize),
}

pub(super) struct Product {
    necessary: Vec<StatementId>,
    factors: Vec<Factor>,
    by_size: Option<BySize>,
    started: bool,
}

impl Product {
    pub fn new(reduced: Reduced, search: &Search) -> Self {
        let factor = |part| {
            let stream = Stream::new(part, Wanted::Explanations, search);
            Factor { stream, seen: Csr::default(), forgotten: 0, at: 0 }
        };
        let factors: Vec<_> = reduced.parts.into_iter().map(factor).collect();
        let ordered = search.algorithm == Algorithm::Resolution;
        let first = Raise { parent: 0, factor: 0, number: 0 };
        let by_size = (ordered && factors.len() > 1)
            .then(|| BySize { raises: vec![first], ..BySize::default() });
        Self { necessary: reduced.necessary, factors, by_size, started: false }
    }

    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Vec<StatementId>>, Stop> {
        if !std::mem::replace(&mut self.started, true) {
            for factor in &mut self.factors {
                if !factor.has(0, meter)? {
                    return Ok(None);
                }
            }
        } else if !match &mut self.by_size {
            Some(by_size) => by_size.advance(&mut self.factors, meter)?,
            None => advance_odometer(&mut self.factors, meter)?,
        } {
            return Ok(None);
        }
        let mut set = Vec::with_capacity(self.necessary.len() + 32);
        set.extend_from_slice(&self.necessary);
        self.factors.iter().for_each(|factor| set.extend(factor.statements(factor.at)));
        Ok(Some(set))
    }
}

fn advance_odometer(factors: &mut [Factor], meter: &mut Meter) -> Result<bool, Stop> {
    let count = factors.len();
    for (position, factor) in factors.iter_mut().enumerate() {
        // The last factor never starts over, so its earlier explanations can be dropped.
        if position + 1 == count {
            factor.forgotten = factor.at + 1;
            factor.seen.clear();
        }
        if factor.has(factor.at + 1, meter)? {
            factor.at += 1;
            return Ok(true);
        }
        factor.at = 0;
    }
    Ok(false)
}

impl BySize {
    fn advance(&mut self, factors: &mut [Factor], meter: &mut Meter) -> Result<bool, Stop> {
        let (excess, current) = self.current;
        let last = self.raises[current];
        for (position, factor) in factors.iter_mut().enumerate().skip(last.factor) {
            meter.spend(20)?;
            if factor.has(factor.at + 1, meter)? {
                let growth =
                    factor.statements(factor.at + 1).count() - factor.statements(factor.at).count();
                let parent = if position == last.factor { last.parent } else { current };
                self.waiting.push(Reverse((excess + growth, self.raises.len())));
                self.raises.push(Raise { parent, factor: position, number: factor.at + 1 });
            }
        }
        let Some(Reverse(next)) = self.waiting.pop() else { return Ok(false) };
        self.current = next;
        factors.iter_mut().for_each(|factor| factor.at = 0);
        let mut raise = next.1;
        while raise != 0 {
            let Raise { parent, factor, number } = self.raises[raise];
            factors[factor].at = number;
            raise = parent;
        }
        Ok(true)
    }
}
