//! The one loop that takes results up to a limit and says why it ended, and what runs the lists.

use std::time::Instant;

use super::end::{End, Ending, Outcome};
use super::event::{Event, Item, Note, SetKind};
use super::goal::Goal;
use super::request::{Limit, Proofs};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::kb::Over;
use crate::text::counted;

pub(crate) type Sink<'a> = dyn FnMut(Event) -> Result<(), Error> + 'a;

/// Gives the list with this number to a sink, within the budget of one goal.
pub(crate) type Answerer<'a> =
    dyn Fn(usize, &Budget, &mut Sink) -> Result<Outcome, Error> + Sync + 'a;

/// What the lists of one request hold. A format has to know that before the first of them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Sets {
        kind: SetKind,
        over: Over,
        has_conditions: bool,
    },
    /// The sets of a program without a model. With `None`, they are only counted.
    Conflicts(Option<SetKind>),
    Count,
    Relevant {
        over: Over,
        exact: bool,
    },
    Proofs(Proofs),
    WhyNot(Limit),
    Graphs,
    /// `model` is the number of the model that they explain.
    Trees {
        every: bool,
        model: usize,
    },
    Facts {
        has_sentences: bool,
    },
    /// Whether one model was picked, in place of a list.
    Models {
        is_picked: bool,
    },
    Answers,
    Checks,
    Text,
}

/// What a format needs beyond what the request asks for, or can do without.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// A page can switch to sentences, whatever it starts with.
    pub sentences: bool,
    /// A picture draws the results over the goal's cone.
    pub backdrop: bool,
    /// A node that has a sentence needs no text.
    pub only_sentences: bool,
    /// A nearest miss needs no explanation graphs after it.
    pub only_nearest_miss: bool,
}

/// Takes the events of a request: either one list after another, or several side by side.
pub(crate) trait Driver {
    fn needs(&self) -> Needs;

    fn note(&mut self, note: Note);

    /// Takes an event that belongs to no list.
    fn event(&mut self, event: Event) -> Result<(), Error>;

    /// Calls `answer` for lists `0..count` until the budget expires. Gives how many it started, and
    /// the last of their outcomes in order of gravity.
    fn lists(
        &mut self,
        kind: Kind,
        count: usize,
        budget: &Budget,
        answer: &Answerer,
    ) -> Result<(usize, Outcome), Error>;
}

/// What an engine gives in place of a result: the end of its list, or of the whole request.
pub(super) enum Break {
    List(End),
    Request(Error),
}

impl From<End> for Break {
    fn from(end: End) -> Self {
        Self::List(end)
    }
}

impl From<Stop> for Break {
    fn from(stop: Stop) -> Self {
        Self::List(stop.into())
    }
}

impl From<Error> for Break {
    fn from(error: Error) -> Self {
        error.into_stop().map_or_else(Self::Request, Self::from)
    }
}

/// For a search that sets itself a limit on the work between one new result and the next.
pub(super) fn repeats_at_limit(stop: Stop) -> End {
    if stop == Stop::Limit { End::Repeats } else { End::Stopped(stop) }
}

/// One goal's list, as it grows.
pub(super) struct List<'a, 's> {
    sink: &'a mut Sink<'s>,
    pub goal: &'a Goal<'a>,
    pub ending: Ending,
}

impl<'a, 's> List<'a, 's> {
    pub fn begin(sink: &'a mut Sink<'s>, goal: &'a Goal<'a>) -> Result<Self, Error> {
        sink(Event::Begin(goal))?;
        Ok(Self { sink, goal, ending: Ending::default() })
    }

    /// Passes on an item without counting it.
    pub fn give(&mut self, item: Item) -> Result<(), Error> {
        (self.sink)(Event::Item(self.goal, item))
    }

    /// Counts each result and calls `give` with it, until the results run out, one of them ends the
    /// list, or there is one more than `limit`. So a list that is as long as its limit can still be
    /// known to be complete.
    pub fn take<T>(
        &mut self,
        limit: Option<usize>,
        results: impl IntoIterator<Item = Result<T, impl Into<Break>>>,
        mut give: impl FnMut(&mut Self, T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut results = results.into_iter();
        while self.is_open()
            && let Some(result) = results.next()
        {
            match result.map_err(Into::into) {
                Ok(_) if limit == Some(self.ending.count) => self.cut(End::ResultLimit),
                Ok(result) => {
                    self.ending.count += 1;
                    give(self, result)?;
                    self.cut(self.goal.overrun.get().map_or(End::Complete, End::from));
                }
                Err(Break::List(end)) => self.cut(end),
                Err(Break::Request(error)) => return Err(error),
            }
        }
        Ok(())
    }

    /// Reports the time that the list took, with the number of its results.
    pub fn measured(
        &mut self,
        step: &'static str,
        started: Instant,
        noun: &str,
    ) -> Result<(), Error> {
        let size = counted(self.ending.count, noun);
        (self.sink)(Event::Note(Note::Measured(step, started.elapsed(), &size)))
    }

    pub fn is_open(&self) -> bool {
        self.ending.end.is_complete()
    }

    /// Gives the list its reason to end. The first reason stands, unless a later one is graver.
    pub fn cut(&mut self, end: impl Into<End>) {
        let end = end.into();
        if self.is_open() || end.stop() > self.ending.end.stop() {
            self.ending.end = end;
        }
    }

    /// `is_as_asked` is whether the goal's answer is the one that the question expects.
    pub fn end(mut self, is_as_asked: bool) -> Result<Outcome, Error> {
        self.cut(End::of(self.goal.caveats));
        (self.sink)(Event::End(self.goal, &self.ending))?;
        Ok(self.ending.outcome(is_as_asked))
    }
}
