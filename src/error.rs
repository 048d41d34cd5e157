//! Errors and warnings, each with its place in the input.

use std::fmt;
use std::ops::Range;
use std::panic::Location;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::advice::{Advice, Phrasebook};
use crate::budget::Stop;
use crate::text::printable;

/// What can go wrong in kbwhy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a goal cannot be read.
    #[error("{0}")]
    Input(Diagnostic),
    /// The budget ran out.
    #[error("{0}")]
    Stopped(#[from] Stop),
    /// An answer set program has no model to explain.
    #[error("the program has no model")]
    NoModel,
    /// Results cannot be written.
    #[error("cannot write the results: {0}")]
    Output(#[from] std::io::Error),
    /// A result failed its own replay. That is a fault in kbwhy, and not in the input.
    #[error("{0}")]
    Internal(Diagnostic),
}

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

impl Error {
    /// The message of an [`Error::Internal`].
    pub(crate) fn failed_replay(what: &str) -> Diagnostic {
        Diagnostic::new(format!("internal error: a result failed its own check: {what}"))
            .with_hint("this is a fault in kbwhy, so the result is withheld; please report it")
    }

    /// Tells a budget that ran out, which only ends a list, from the errors that end the run.
    pub(crate) fn into_stop(self) -> Result<Stop, Self> {
        if let Self::Stopped(stop) = self { Ok(stop) } else { Err(self) }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        diagnostic.0.stop.map_or(Self::Input(diagnostic), Self::Stopped)
    }
}

/// Lets a reader, whose errors are diagnostics, stop with `?` when its budget runs out. The
/// diagnostic becomes [`Error::Stopped`] again before a caller sees it.
impl From<Stop> for Diagnostic {
    fn from(stop: Stop) -> Self {
        let mut diagnostic = Self::new(stop.to_string());
        diagnostic.0.stop = Some(stop);
        diagnostic
    }
}

/// A message about the input. It prints with the offending line and a hint, where it has them.
///
/// `Display` prints it as an error. For a warning, use [`render`](Self::render).
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    /// The code that made it. Messages from one place are of one kind, whatever names they hold.
    kind: &'static Location<'static>,
    message: String,
    hint: Option<String>,
    /// The advice that ends the hint, and the byte at which its words start.
    advice: Option<(Advice, usize)>,
    stop: Option<Stop>,
    place: Option<(String, usize)>,
    /// The line's text, and the part of it to underline.
    snippet: Option<(String, Range<usize>)>,
}

/// Whether a [`Diagnostic`] ended the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It did.
    Error,
    /// It did not.
    Warning,
}

impl Diagnostic {
    /// A message without a place or a hint.
    #[track_caller]
    pub fn new(message: impl Into<String>) -> Self {
        let (kind, message) = (Location::caller(), message.into());
        let (hint, advice, stop, place, snippet) = Default::default();
        Self(Box::new(Details { kind, message, hint, advice, stop, place, snippet }))
    }

    /// Is the same for messages that differ only in the names and places that they give.
    pub fn kind(&self) -> impl Eq + std::hash::Hash + use<> {
        self.0.kind
    }

    /// Sets what to do about it.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        (self.0.hint, self.0.advice) = (Some(hint.into()), None);
        self
    }

    /// Makes the advice the whole hint.
    pub(crate) fn with_advice(mut self, advice: Advice) -> Self {
        self.0.hint = None;
        self.and_advice(advice)
    }

    /// Adds the advice to the end of the hint.
    pub(crate) fn and_advice(mut self, advice: Advice) -> Self {
        let lead = self.0.hint.take().map_or(String::new(), |hint| hint + "; ");
        self.0.advice = Some((advice, lead.len()));
        self.0.hint = Some(lead + advice.text());
        self
    }

    /// The advice in the hint, if it has one that a front end may want to word itself.
    pub fn advice(&self) -> Option<Advice> {
        self.0.advice.map(|(advice, _)| advice)
    }

    /// The same message, with its advice in a front end's words.
    #[must_use]
    pub fn reworded(mut self, phrasebook: Phrasebook) -> Self {
        if let (Some(hint), Some((advice, start))) = (&mut self.0.hint, self.0.advice) {
            hint.replace_range(start.., phrasebook(advice));
        }
        self
    }

    pub(crate) fn at_line(mut self, file: &str, line: usize) -> Self {
        self.0.place = Some((file.to_owned(), line));
        self
    }

    /// Points at the bytes `span` of `text`, or at as many of them as stand on the first line.
    pub(crate) fn at_span(mut self, file: &str, text: &str, span: Range<usize>) -> Self {
        const CONTEXT: usize = 200;
        let floor = |at: usize| (0..=at.min(text.len())).rfind(|&i| text.is_char_boundary(i));
        let floor = |at| floor(at).unwrap_or(0);
        let start = floor(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let from = floor(line_start.max(start.saturating_sub(CONTEXT)));
        let to = floor(line_end.min(start + CONTEXT));
        let end = floor(span.end.clamp(start, to));
        let shown = |range: Range<usize>| printable(&text[range].replace('\t', " ")).into_owned();
        let (before, marked) = (shown(from..start), shown(start..end));
        let underline = before.len()..before.len() + marked.len();
        self.0.snippet = Some((before + &marked + &shown(end..to), underline));
        self.at_line(file, memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count() + 1)
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The file's name and the line's number, counted from 1.
    pub fn place(&self) -> Option<(&str, usize)> {
        self.0.place.as_ref().map(|(file, line)| (file.as_str(), *line))
    }

    /// The message with its line and its hint, as a compiler prints one.
    pub fn render(&self, severity: Severity, colour: bool) -> String {
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(printable(self.message())));
        match (self.place(), &self.0.snippet) {
            (Some((file, line)), Some((text, underline))) => {
                let snippet = Snippet::source(text).path(printable(file)).line_start(line);
                let mark = AnnotationKind::Primary.span(underline.clone());
                group = group.element(snippet.annotation(mark));
            }
            (Some((file, line)), None) => {
                group = group.element(Origin::path(printable(file)).line(line));
            }
            (None, _) => {}
        }
        if let Some(hint) = self.hint() {
            group = group.element(Level::HELP.with_name("hint").message(printable(hint)));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Severity::Error, false))
    }
}
