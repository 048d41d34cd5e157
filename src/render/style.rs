//! The settings that all views of one request share, and the few colours of the text view.

use std::borrow::Cow;
use std::fmt;

use anstyle::{AnsiColor, Style as Paint};

use super::format::Format;
use crate::api::Limit;
use crate::text::printable;
use crate::{Advice, Level, Phrasebook};

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub format: Format,
    pub palette: Palette,
    /// Whether sentences stand in place of atoms.
    pub human: bool,
    pub level: Level,
    /// How many levels of a tree are printed.
    pub depth: Limit,
    pub is_terminal: bool,
    /// Whether an ontology's facts are in Manchester syntax.
    pub labels: bool,
    pub phrasebook: Option<Phrasebook>,
}

impl Style {
    pub fn strong<'a>(&self, text: &'a str) -> Painted<Cow<'a, str>> {
        Painted(self.palette.strong, printable(text))
    }

    /// A closing line, in the colour that says whether it leaves a doubt.
    pub fn closing(&self, line: String, is_complete: bool) -> Painted<String> {
        Painted(if is_complete { self.palette.good } else { self.palette.bad }, line)
    }

    pub fn advise(&self, advice: Advice) -> &'static str {
        self.phrasebook.unwrap_or(Advice::text)(advice)
    }
}

/// The default paints nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Palette {
    pub strong: Paint,
    pub faint: Paint,
    pub label: Paint,
    pub good: Paint,
    pub bad: Paint,
}

impl Palette {
    pub fn new(colour: bool) -> Self {
        if !colour {
            return Self::default();
        }
        Self {
            strong: Paint::new().bold(),
            faint: Paint::new().dimmed(),
            label: AnsiColor::Cyan.on_default(),
            good: AnsiColor::Green.on_default(),
            bad: AnsiColor::Yellow.on_default(),
        }
    }
}

pub(super) struct Painted<T>(pub Paint, pub T);

impl<T: fmt::Display> fmt::Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_plain() { self.1.fmt(f) } else { write!(f, "{0}{1}{0:#}", self.0, self.1) }
    }
}
