//! The flags that choose how a justification reads, and what they come to.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::args::{Format, Run};
use super::console::Console;
use super::opened::FILES;
use super::output::Output;
use crate::error::{Diagnostic, Error};
use crate::outline::Level;
use crate::read::Source;
use crate::read::refuse_text;
use crate::reasoner::Reasoner;
use crate::render::{Medium, Narrator, Palette, html};
use crate::sentences::Verbalizer;
use crate::sentences::{Template, read_table};

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Wording")]
pub(super) struct Sentences {
    /// Sentences in place of atoms, by the #pred templates
    #[arg(long)]
    human: bool,
    /// A table of two columns, an atom and its sentence; implies --human
    #[arg(long, value_name = "FILE")]
    templates: Vec<PathBuf>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Wording")]
pub(super) struct Wording {
    #[command(flatten)]
    pub sentences: Sentences,
    /// Show only what #show names; without #show, only the facts
    #[arg(long, group = "level")]
    short: bool,
    /// Show every atom and condition [default]
    #[arg(long, group = "level")]
    mid: bool,
    /// Also show each rule's text, each fact's place and all contributors of an aggregate
    #[arg(long, group = "level")]
    long: bool,
    /// Also show why each negated atom is absent
    #[arg(long)]
    pub neg: bool,
}

impl Sentences {
    pub fn are_wanted(&self) -> bool {
        self.human || !self.templates.is_empty()
    }

    /// The templates of the look-up tables.
    pub fn table(&self, console: &Console) -> Result<Vec<Template>, Diagnostic> {
        let mut templates = Vec::new();
        for path in &self.templates {
            let mut warnings = Vec::new();
            let source = Source::open(path, &FILES, &mut warnings)?;
            console.warn(&warnings);
            refuse_text(&source)?;
            templates.extend(read_table(&source.name, &source.text)?);
        }
        Ok(templates)
    }
}

impl Wording {
    pub fn level(&self) -> Level {
        let flags = [(self.short, Level::Short), (self.mid, Level::Mid), (self.long, Level::Long)];
        flags.into_iter().find_map(|(is_set, level)| is_set.then_some(level)).unwrap_or_default()
    }

    pub fn is_default(&self) -> bool {
        !self.sentences.are_wanted() && !self.neg && self.level() == Level::Mid
    }

    /// `table` is that of `sentences`, which is best read before the static step.
    pub fn narrator<'a>(
        &self,
        reasoner: &'a Reasoner,
        table: Vec<Template>,
        format: Format,
    ) -> Narrator<'a> {
        let (kb, human) = (reasoner.knowledge_base(), self.sentences.are_wanted());
        // A page can switch to sentences.
        let mut voice = if human || format == Format::Html {
            Verbalizer::new(kb, table)
        } else {
            Verbalizer::without_sentences(kb)
        };
        voice.shows_negations = self.neg;
        Narrator::new(reasoner, voice, human, self.level())
    }
}

impl Run {
    /// Where reports go, if the format is one that people read.
    pub fn medium(&self, out: &Output) -> Option<Medium> {
        match self.format {
            Format::Text => Some(Medium::Text(Palette::new(out.wants_colour()))),
            Format::Markdown => Some(Medium::Markdown),
            Format::Dot => Some(Medium::Dot),
            Format::Svg => Some(Medium::Svg),
            Format::Html => Some(Medium::Html),
            Format::Jsonl | Format::Csv => None,
        }
    }

    /// Puts what the format needs around the reports of `goals` goals, which `answer` writes.
    pub fn framed(
        &self,
        out: &mut Output,
        (goals, human): (usize, bool),
        answer: impl FnOnce(&mut Output) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self.format {
            Format::Svg if goals != 1 => {
                let error =
                    Diagnostic::new(format!("a picture shows one goal, but there are {goals}"));
                Err(error.with_hint("name one goal with -q, or use --format html").into())
            }
            Format::Html => {
                html::begin(out, human)?;
                answer(out)?;
                Ok(html::end(out).and_then(|()| out.flush())?)
            }
            _ => answer(out),
        }
    }
}
