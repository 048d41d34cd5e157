//! What the steps of one request share: its budget, its files, and where its events go.

use std::time::{Duration, Instant};

use super::end::Outcome;
use super::event::Note;
use super::input::{Document, Input};
use super::list::{Driver, Kind, Sink};
use super::request::{Goals, Sentences};
use crate::budget::Budget;
use crate::error::{Diagnostic, Error};
use crate::read::{Files, Source, goal_list, refuse_text};
use crate::sentences::{Template, read_table};
use crate::text::{counted, with_commas};

pub(super) struct Run<'a> {
    pub input: &'a Input,
    pub budget: &'a Budget,
    pub files: Files,
    pub driver: &'a mut dyn Driver,
}

impl<'a> Run<'a> {
    pub fn new(input: &'a Input, budget: &'a Budget, driver: &'a mut dyn Driver) -> Self {
        let mut files = Files::new(budget);
        input.supplied.iter().for_each(|(path, content)| files.supply(path, content.clone()));
        Self { input, budget, files, driver }
    }

    /// Reports the warnings, and leaves none.
    pub fn warn(&mut self, warnings: &mut Vec<Diagnostic>) {
        if !warnings.is_empty() {
            self.driver.note(Note::Warnings(&std::mem::take(warnings)));
        }
    }

    pub fn start(&mut self, step: &'static str) -> Instant {
        self.driver.note(Note::Started(step));
        Instant::now()
    }

    /// Each size is a number and what it counts.
    pub fn measured(&mut self, step: &'static str, started: Instant, sizes: &[(usize, &str)]) {
        let sizes: Vec<_> = sizes.iter().map(|(count, noun)| counted(*count, noun)).collect();
        self.driver.note(Note::Measured(step, started.elapsed(), &sizes.join(", ")));
    }

    /// Must come after any reading and before any result, so that a host can guard its inputs.
    pub fn report_opened(&mut self) {
        self.files.take_opened().iter().for_each(|path| self.driver.note(Note::Opened(path)));
    }

    pub fn open(&mut self, document: &Document) -> Result<Source, Diagnostic> {
        let mut warnings = Vec::new();
        let source = match document {
            Document::File(path) => Source::open(path, &self.files, &mut warnings)?,
            Document::Text(name, text) => {
                Source { files: self.files.clone(), ..Source::from_text(name, text) }
            }
        };
        self.warn(&mut warnings);
        Ok(source)
    }

    /// The sources of the named goals, each with whether it has a goal a line.
    pub fn goal_sources(&mut self, goals: &Goals) -> Result<Vec<(Source, bool)>, Diagnostic> {
        let origin = goals.origin.as_deref().unwrap_or("goal");
        let texts = goals.texts.iter().map(|text| Ok((Source::from_text(origin, text), false)));
        texts
            .chain(goals.lists.iter().map(|list| Ok((goal_list(self.open(list)?)?, true))))
            .collect()
    }

    /// The templates of the look-up tables, if anything is to be put in words.
    pub fn templates(
        &mut self,
        sentences: &Sentences,
    ) -> Result<Option<Vec<Template>>, Diagnostic> {
        let mut templates = Vec::new();
        for table in &sentences.templates {
            let source = self.open(table)?;
            refuse_text(&source)?;
            templates.extend(read_table(&source.name, &source.text)?);
        }
        Ok((sentences.are_wanted() || self.driver.needs().sentences).then_some(templates))
    }

    /// Has `answer` give lists `0..count`, each within `timeout`.
    pub fn lists(
        &mut self,
        kind: Kind,
        count: usize,
        timeout: Option<Duration>,
        answer: impl Fn(usize, &Budget, &mut Sink) -> Result<Outcome, Error> + Sync,
    ) -> Result<Outcome, Error> {
        self.report_opened();
        if !matches!(kind, Kind::Text) {
            self.driver.note(Note::Answering(count));
        }
        let (started, outcome) =
            self.driver.lists(kind, count, self.budget, &|number, budget, sink| {
                answer(number, &budget.within(timeout), sink)
            })?;
        if started == count {
            return Ok(outcome);
        }
        // Only an interrupt can have been taken back since the driver saw it.
        let stop = self.budget.expiry().unwrap_or(crate::budget::Stop::Interrupt);
        let (left, all) = (with_commas(count - started), counted(count, "goal"));
        self.warn(&mut vec![Diagnostic::new(format!("{stop}: {left} of {all} were not started"))]);
        Ok(outcome.max(stop.into()))
    }
}
