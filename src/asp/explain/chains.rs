//! Where to stop following one impossible atom to the next. A rule such as `p(X) :- p(X+1)` gives
//! a chain without end.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use crate::kb::clingo::integer;
use crate::kb::{Datum, Value, Values};

/// A chain that has left the terms of the program is unlikely to come back.
const MOST_FOREIGN: usize = 2;
/// A term such as `at(pos(3))` is new for its number alone, but a deeper one has grown.
const MAX_NEW_TERM_DEPTH: usize = 3;
const LONGEST: usize = 1000;
/// Chains can branch, so the atoms beyond their first few steps are counted too.
const FEW_STEPS: usize = 8;
const MOST_BEYOND: usize = 10_000;
/// The terms of a chain can also double in size with each step.
const LONGEST_TEXT: usize = 2000;

/// The impossible atoms in a row on the way to a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    steps: usize,
    /// How many of them have a number outside the program's range, or a term that has grown.
    foreign: usize,
}

pub(super) struct Chains<'a> {
    values: &'a Values,
    /// From the least integer of the program to the greatest.
    integers: OnceCell<RangeInclusive<i32>>,
    beyond: usize,
}

impl<'a> Chains<'a> {
    pub fn new(values: &'a Values) -> Self {
        Self { values, integers: OnceCell::new(), beyond: 0 }
    }

    /// The chain with one more atom, which has these arguments.
    pub fn longer(&self, chain: Chain, args: &[Option<Datum>]) -> Chain {
        let is_foreign = args.iter().flatten().any(|arg| self.is_foreign(arg, 0));
        Chain { steps: chain.steps + 1, foreign: chain.foreign + usize::from(is_foreign) }
    }

    /// `depth` counts the compound terms around it, none of which the program has.
    fn is_foreign(&self, term: &Datum, depth: usize) -> bool {
        let integers = || {
            let all = (0..self.values.symbols().len()).map(|id| Datum::Known(Value(id)));
            let all = all.filter_map(|value| integer(&value, self.values));
            let (least, most) = all.fold((i32::MAX, i32::MIN), |(a, b), it| (a.min(it), b.max(it)));
            least..=most
        };
        match term {
            Datum::Known(_) => false,
            Datum::Compound(_, args) => {
                depth == MAX_NEW_TERM_DEPTH
                    || args.iter().any(|arg| self.is_foreign(arg, depth + 1))
            }
            _ => integer(term, self.values)
                .is_none_or(|it| !self.integers.get_or_init(integers).contains(&it)),
        }
    }

    /// Whether to leave out the reasons of the chain's last atom, which has this text.
    pub fn ends(&mut self, Chain { steps, foreign }: Chain, text: &str) -> bool {
        self.beyond += usize::from(steps > FEW_STEPS);
        foreign > MOST_FOREIGN
            || steps > LONGEST
            || steps > FEW_STEPS && self.beyond > MOST_BEYOND
            || text.len() > LONGEST_TEXT
    }
}
