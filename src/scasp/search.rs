//! The answers to a query, one at a time.

use rustc_hash::FxHashSet;

use super::answer::{Answer, Reading, digest};
use super::clause::Place;
use super::machine::Machine;
use super::program::{Program, Query};
use super::replay::flaw;
use super::store::{Break, Outcome};
use super::tree::{self, Detail};
use super::verbalizer::Verbalizer;
use crate::advice::Advice;
use crate::budget::{Budget, Stop};
use crate::error::{Diagnostic, Error};
use crate::sentences::Lexicon;
use crate::text::with_commas;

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
pub(crate) enum Incomplete {
    Stopped(Stop),
    TooDeep(Diagnostic),
    /// The program needs something that the search cannot do soundly.
    Unsupported(Diagnostic),
    /// The search is over, but it passed by branches that may have held answers.
    MayMissAnswers(Diagnostic),
    /// A proof failed its own replay.
    Internal(Diagnostic),
}

pub(crate) struct Answers<'a> {
    machine: Machine<'a>,
    verbalizer: Verbalizer<'a>,
    query: &'a Query,
    options: Options<'a>,
    /// A hash of each answer so far.
    seen: FxHashSet<u128>,
    /// A hash of the bindings of each.
    bindings: FxHashSet<u128>,
    /// Whether an answer was passed over that has the bindings of an earlier one, and avoids a
    /// comparison by not being a number.
    pub omits_non_numbers: bool,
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
            machine: Machine::new(self, &query.clause, budget, options.max_depth),
            verbalizer: Verbalizer::new(options.lexicon, options.needs_texts, budget),
            query,
            options,
            seen: FxHashSet::default(),
            bindings: FxHashSet::default(),
            omits_non_numbers: false,
            is_over: false,
        }
    }
}

impl Answers<'_> {
    /// Whether it is known, without further search, that no answer is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_over || !self.seen.is_empty() && self.machine.is_exhausted()
    }

    fn search(&mut self) -> Result<Option<Answer>, Incomplete> {
        while self.machine.advance().map_err(|reason| self.incomplete(reason))? {
            let Some(answer) = self.read().map_err(|reason| self.incomplete(reason))? else {
                continue;
            };
            let flaw = flaw(&mut self.machine, &self.query.clause);
            let Some((what, place)) = flaw.map_err(|reason| self.incomplete(reason))? else {
                return Ok(Some(answer));
            };
            let error = self.machine.program.point(place, Error::failed_replay(what));
            return Err(Incomplete::Internal(error));
        }
        self.machine.missed_at.map_or(Ok(None), |place| Err(self.may_miss_answers(place)))
    }

    /// The answer of the present proof, unless it is not to be given now.
    fn read(&mut self) -> Outcome<Option<Answer>> {
        let query = &self.query.clause;
        let mut reading = Reading::new(&mut self.machine, &mut self.verbalizer, query);
        let (mut answer, identity) = reading.answer(query)?;
        if !self.seen.insert(identity) {
            return Ok(None);
        }
        if !self.bindings.insert(digest(&answer.bindings)) && reading.dodges_a_comparison(query)? {
            self.omits_non_numbers = true;
            return Ok(None);
        }
        if let Some(detail) = self.options.detail {
            answer.tree = Some(tree::build(&mut reading, &self.query.text, detail)?);
        }
        answer.universals = reading.universals;
        Ok(Some(answer))
    }

    fn incomplete(&self, reason: Break) -> Incomplete {
        let point = |error| self.machine.program.point(self.machine.place, error);
        match reason {
            Break::Stop(stop) => Incomplete::Stopped(stop),
            Break::TooDeep(calls, limit) => {
                let message = format!("{calls} nest more than {} deep", with_commas(limit));
                let error = Diagnostic::new(message).with_advice(Advice::RaiseCallDepth);
                Incomplete::TooDeep(point(error))
            }
            Break::Unsupported(message, hint) => {
                Incomplete::Unsupported(point(Diagnostic::new(message).with_hint(hint)))
            }
            // The search handles these itself, and reading a finished proof posts nothing.
            Break::Fail | Break::Undecided(_) => self.may_miss_answers(self.machine.place),
        }
    }

    fn may_miss_answers(&self, place: Place) -> Incomplete {
        let message = "answers may be missing: a choice here is made alike for infinitely many \
                       values, and another literal needs some of them to differ";
        let hint = "give the variables a finite domain, by a literal earlier in the rule";
        let error = Diagnostic::new(message).with_hint(hint);
        Incomplete::MayMissAnswers(self.machine.program.point(place, error))
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Incomplete>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_over {
            return None;
        }
        let found = self.search().transpose();
        self.is_over = !matches!(found, Some(Ok(_)));
        found
    }
}
