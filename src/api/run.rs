//! What the steps of one request share: its budget, its files, and where its events go.

use std::sync::Arc;
use std::time::Instant;

use super::{Answerer, Document, Driver, Goals, Input, Kind, Note, Outcome, Sentences};
use crate::read::{Files, Source, goal_lines, goal_list, refuse_text};
use crate::sentences::{Template, read_table};
use crate::text::{counted, with_commas};
use crate::{Budget, Diagnostic, Result, Stop};

pub(super) struct Run<'a> {
    pub input: &'a Input,
    pub budget: &'a Budget,
    pub files: Files,
    pub driver: &'a mut dyn Driver,
    /// The gravest outcome of its lists so far.
    pub outcome: Outcome,
}

impl<'a> Run<'a> {
    pub fn new(input: &'a Input, budget: &'a Budget, driver: &'a mut dyn Driver) -> Self {
        let mut files = Files::new(budget);
        input.supplied.iter().for_each(|(path, content)| files.supply(path, content.clone()));
        Self { input, budget, files, driver, outcome: Outcome::Answered }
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

    pub fn open(&mut self, document: &Document) -> Result<Source> {
        let mut warnings = Vec::new();
        let source = match document {
            Document::File(path) => Source::open(path, &self.files, &mut warnings)?,
            Document::Text(name, text) => Source::standing_for(name, text, &self.files),
        };
        self.warn(&mut warnings);
        Ok(source)
    }

    /// Calls `add` with each goal that is named, as a slice of its source.
    pub fn each_text(
        &mut self,
        goals: &Goals,
        mut add: impl FnMut(&Arc<Source>, &str) -> Result,
    ) -> Result {
        for text in &goals.texts {
            let source =
                Arc::new(Source::from_text(goals.origin.as_deref().unwrap_or("goal"), text));
            add(&source, &source.text)?;
        }
        for list in &goals.lists {
            let source = Arc::new(goal_list(self.open(list)?)?);
            goal_lines(&source).try_for_each(|line| add(&source, line))?;
        }
        Ok(())
    }

    /// The templates of the look-up tables, if anything is to be put in words.
    pub fn templates(&mut self, sentences: &Sentences) -> Result<Option<Vec<Template>>> {
        let mut templates = Vec::new();
        for table in &sentences.templates {
            let source = self.open(table)?;
            refuse_text(&source)?;
            templates.extend(read_table(&source.name, &source.text)?);
        }
        Ok((sentences.are_wanted() || self.driver.needs().sentences).then_some(templates))
    }

    /// Has `answer` give lists `0..count`.
    pub fn lists(&mut self, kind: Kind, count: usize, answer: &Answerer) -> Result {
        self.report_opened();
        if !matches!(kind, Kind::Text) {
            self.driver.note(Note::Answering(count));
        }
        let (started, outcome) = self.driver.lists(kind, count, self.budget, answer)?;
        self.outcome = self.outcome.max(outcome);
        if started < count {
            // Only an interrupt can have been taken back since the driver saw it.
            let stop = self.budget.expiry().unwrap_or(Stop::Interrupt);
            let (left, all) = (with_commas(count - started), counted(count, "goal"));
            let message = format!("{stop}: {left} of {all} were not started");
            self.warn(&mut vec![Diagnostic::new(message)]);
            self.outcome = self.outcome.max(stop.into());
        }
        Ok(())
    }
}
