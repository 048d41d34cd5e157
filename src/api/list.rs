//! The one loop that takes results up to a limit and says why it ended, and what runs the lists.

use std::time::Instant;

use super::{End, Ending, Event, Goal, Item, Kind, Needs, Note, Outcome};
use crate::text::counted;
use crate::{Budget, Error, Result, Stop};

pub(crate) type Sink<'a> = dyn FnMut(Event) -> Result + 'a;

/// Gives the list with this number to a sink, within the budget of one goal.
pub(crate) type Answerer<'a> = dyn Fn(usize, &Budget, &mut Sink) -> Result<Outcome> + Sync + 'a;

/// How many lists were started, and the gravest of their outcomes.
pub(crate) type Done = Result<(usize, Outcome)>;

/// Takes the events of a request: either one list after another, or several side by side.
pub(crate) trait Driver {
    fn needs(&self) -> Needs {
        Needs::default()
    }

    fn note(&mut self, note: Note);

    /// Takes an event that belongs to no list.
    fn event(&mut self, event: Event) -> Result;

    /// Calls `answer` for lists `0..count` until the budget expires.
    fn lists(&mut self, kind: Kind, count: usize, budget: &Budget, answer: &Answerer) -> Done;
}

/// What an engine gives in place of a result: the end of its list, or of the whole request.
pub(super) enum Break {
    List(End),
    Request(Error),
}

impl<E: Into<End>> From<E> for Break {
    fn from(end: E) -> Self {
        Self::List(end.into())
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
    pub fn begin(sink: &'a mut Sink<'s>, goal: &'a Goal<'a>) -> Result<Self> {
        sink(Event::Begin(goal))?;
        Ok(Self { sink, goal, ending: Ending::default() })
    }

    /// Passes on an item without counting it.
    pub fn give(&mut self, item: Item) -> Result {
        (self.sink)(Event::Item(self.goal, item))
    }

    /// Counts each result and calls `give` with it, until the results run out, one of them ends the
    /// list, or there is one more than `limit`. So a list that is as long as its limit can still be
    /// known to be complete.
    pub fn take<T>(
        &mut self,
        limit: Option<usize>,
        results: impl IntoIterator<Item = Result<T, impl Into<Break>>>,
        mut give: impl FnMut(&mut Self, T) -> Result,
    ) -> Result {
        let mut results = results.into_iter();
        while self.is_open()
            && let Some(result) = results.next()
        {
            match result.map_err(Into::into) {
                Ok(_) if limit == Some(self.ending.count) => self.cut(End::ResultLimit),
                Ok(result) => {
                    self.ending.count += 1;
                    give(self, result)?;
                    self.cut(self.goal.overrun.get());
                }
                Err(Break::List(end)) => self.cut(end),
                Err(Break::Request(error)) => return Err(error),
            }
        }
        Ok(())
    }

    /// Reports the time that the list took, with the number of its results.
    pub fn measured(&mut self, step: &'static str, started: Instant, noun: &str) -> Result {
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
    pub fn end(mut self, is_as_asked: bool) -> Result<Outcome> {
        self.cut(End::of(self.goal.caveats));
        (self.sink)(Event::End(self.goal, &self.ending))?;
        Ok(self.ending.outcome(is_as_asked))
    }
}
