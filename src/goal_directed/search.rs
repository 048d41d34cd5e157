//! The answers to a query, one at a time.

use rustc_hash::FxHashSet;

use super::answer::{Answer, Reading};
use super::machine::{Halt, Machine};
use super::program::{Program, Query};
use super::store::Outcome;
use super::tree::{self, Detail};
use super::voice::Voice;
use crate::budget::{Budget, Stop};
use crate::error::Diagnostic;
use crate::text::with_commas;
use crate::wording::Lexicon;

#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// How deep calls may nest.
    pub max_depth: usize,
    /// `None` leaves the trees out.
    pub detail: Option<Detail>,
    /// `None` leaves the sentences out.
    pub lexicon: Option<&'a Lexicon>,
    /// Whether a line of a tree that has a sentence needs its text too.
    pub needs_texts: bool,
}

/// Why the answers end before all have been given.
#[derive(Debug)]
pub(crate) enum Cut {
    Stopped(Stop),
    TooDeep(Diagnostic),
    /// The program needs something that the search cannot do soundly.
    Unsupported(Diagnostic),
    /// The search is over, but it passed by branches that may have held answers.
    Doubt(Diagnostic),
}

pub(crate) struct Answers<'a> {
    machine: Machine<'a>,
    voice: Voice<'a>,
    query: &'a Query,
    options: Options<'a>,
    given: FxHashSet<u128>,
    /// An answer that only avoids a comparison, by not being a number. It is given if it is the
    /// only kind there is.
    last_resort: Option<Answer>,
    is_over: bool,
}

impl Program {
    pub(crate) fn solve<'a>(
        &'a self,
        query: &'a Query,
        options: Options<'a>,
        budget: &Budget,
    ) -> Answers<'a> {
        Answers {
            machine: Machine::new(self, &query.0, budget, options.max_depth),
            voice: Voice::new(options.lexicon, options.needs_texts, budget),
            query,
            options,
            given: FxHashSet::default(),
            last_resort: None,
            is_over: false,
        }
    }
}

impl Answers<'_> {
    /// Whether it is known, without further search, that no answer is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_over || !self.given.is_empty() && self.machine.is_exhausted()
    }

    fn search(&mut self) -> Result<Option<Answer>, Halt> {
        while self.machine.advance()? {
            if let Some(answer) = self.read().map_err(|reason| self.machine.halt(reason))? {
                return Ok(Some(answer));
            }
        }
        if let Some(answer) = self.last_resort.take().filter(|_| self.given.is_empty()) {
            self.given.insert(0);
            return Ok(Some(answer));
        }
        self.machine.doubt.map_or(Ok(None), |place| Err(Halt::Doubt(place)))
    }

    /// The answer of the present proof, unless it is not to be given now.
    fn read(&mut self) -> Outcome<Option<Answer>> {
        let (program, query) = (self.machine.program, &self.query.0);
        let mut reading = Reading::new(&mut self.machine, &mut self.voice, query);
        let dodges = reading.dodges_a_comparison(query)?;
        if dodges && (self.last_resort.is_some() || !self.given.is_empty()) {
            return Ok(None);
        }
        let (mut answer, identity) = reading.answer(query)?;
        if !dodges && !self.given.insert(identity) {
            return Ok(None);
        }
        if let Some(detail) = self.options.detail {
            let root = format!("?- {}", program.query_text(self.query));
            answer.tree = Some(tree::build(&mut reading, &root, detail)?);
        }
        if dodges {
            self.last_resort = Some(answer);
            return Ok(None);
        }
        Ok(Some(answer))
    }

    fn cut(&self, halt: Halt) -> Cut {
        let program = self.machine.program;
        match halt {
            Halt::Stop(stop) => Cut::Stopped(stop),
            Halt::TooDeep { calls, limit, place } => {
                let message = format!("{calls} nest more than {} deep", with_commas(limit));
                let hint = "put the recursive literal after those that bind its variables, or \
                            raise --max-depth";
                Cut::TooDeep(program.point(place, Diagnostic::new(message).with_hint(hint)))
            }
            Halt::Doubt(place) => {
                let message = "answers may be missing: a choice here is made alike for infinitely \
                               many values, and another literal needs some of them to differ";
                let hint = "give the variables a finite domain, by a literal earlier in the rule";
                Cut::Doubt(program.point(place, Diagnostic::new(message).with_hint(hint)))
            }
            Halt::Unsupported { message, hint, place } => {
                Cut::Unsupported(program.point(place, Diagnostic::new(message).with_hint(hint)))
            }
        }
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Cut>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_over {
            return None;
        }
        let found = self.search().map_err(|halt| self.cut(halt)).transpose();
        self.is_over = !matches!(found, Some(Ok(_)));
        found
    }
}
