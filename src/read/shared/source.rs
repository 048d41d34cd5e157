//! The text of one input, and places in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::decode::{text_of, tidy};
use super::fault::Fault;
use super::files::{Files, name_of, read_bytes};
use crate::budget::Stop;
use crate::error::Diagnostic;
use crate::kb::{KnowledgeBase, Origin};

/// Reading this much takes a few milliseconds.
const BYTES_BETWEEN_CHECKS: usize = 1 << 16;

/// A file's text, with `\n` as its only line ending and no byte-order mark.
///
/// A place in it is a slice of `text`. In `p(X).`, a parser keeps the slice `X`, and `point` finds
/// its line and column only if a message needs them.
#[derive(Default)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// Where the paths that it mentions start from.
    pub folder: PathBuf,
    /// The way to those files, and the budget for reading this one.
    pub files: Files,
    /// The offset at which the budget was last consulted, plus `BYTES_BETWEEN_CHECKS`. It starts at
    /// 0, which is therefore far from every place.
    pub checked_at: AtomicUsize,
    /// Why the budget ran out, if it has. Memory can be freed again, so this is remembered.
    pub stop: OnceLock<Stop>,
}

impl Source {
    pub fn from_text(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: tidy(text.to_owned()), ..Self::default() }
    }

    /// Text in place of the file `name`, so the paths that it mentions start from that file's folder.
    pub fn standing_for(name: &str, text: &str, files: &Files) -> Self {
        let folder = Path::new(name).with_file_name("");
        Self { folder, files: files.clone(), ..Self::from_text(name, text) }
    }

    /// Reads a file, or standard input for `-`.
    pub fn open(
        path: &Path,
        files: &Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        Self::decode(path, read_bytes(path, files)?, files, warnings)
    }

    /// Reads a file that this one names at `mention`, a slice of its text.
    pub fn open_named(
        &self,
        path: &Path,
        mention: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let bytes = read_bytes(path, &self.files).map_err(|error| self.point(mention, error))?;
        Self::decode(path, bytes, &self.files, warnings)
    }

    pub fn decode(
        path: &Path,
        bytes: Vec<u8>,
        files: &Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let name = name_of(path);
        let text = text_of(&name, bytes, warnings)?;
        let folder = path.parent().unwrap_or(path).to_owned();
        Ok(Self { name, text, folder, files: files.clone(), ..Self::default() })
    }

    /// The path of a file that this one names: beside it, or else in the working directory.
    pub fn find(&self, name: &str) -> PathBuf {
        let beside = self.folder.join(name);
        let is_here = !self.files.exists(&beside) && self.files.exists(Path::new(name));
        if is_here { name.into() } else { beside }
    }

    /// The same file, with a text that was made from its own.
    pub fn with_text(&self, text: String) -> Self {
        let (name, folder) = (self.name.clone(), self.folder.clone());
        Self { name, text, folder, files: self.files.clone(), ..Self::default() }
    }

    /// Says that a reader has got to `part`, a slice of the text, and fails if it must stop. The
    /// budget is consulted only if `part` is far from the last place where it was.
    ///
    /// After one failure every call fails. So a pass that cannot return an error may just end
    /// early, and leave it to the next pass to report.
    #[inline]
    pub fn check_budget(&self, part: &str) -> Result<(), Stop> {
        self.check_budget_at(self.span(part).start)
    }

    /// As `check_budget`, at a byte of the text.
    #[inline]
    pub fn check_budget_at(&self, offset: usize) -> Result<(), Stop> {
        let mark = offset + BYTES_BETWEEN_CHECKS;
        if mark.abs_diff(self.checked_at.load(Relaxed)) >= BYTES_BETWEEN_CHECKS {
            self.checked_at.store(mark, Relaxed);
            self.files.budget.check().map_err(|stop| *self.stop.get_or_init(|| stop))?;
        }
        self.stop.get().map_or(Ok(()), |stop| Err(*stop))
    }

    /// The lines of the text, as far as the budget lasts.
    pub fn lines_within_budget(&self) -> impl Iterator<Item = &str> {
        self.text.lines().take_while(|line| self.check_budget(line).is_ok())
    }

    /// Adds this file to the knowledge base, to have statements read from it.
    pub fn origins(&self, kb: &mut KnowledgeBase, background: bool) -> Origins<'_> {
        Origins { source: self, lines: self.lines(), file: kb.add_file(&self.name), background }
    }

    /// The message of a fault in this text, with its place.
    pub fn locate(&self, fault: Fault) -> Diagnostic {
        let Some(part) = fault.at else { return fault.diagnostic };
        self.point(part, fault.diagnostic)
    }

    /// A message with a hint, which points at `part`.
    #[track_caller]
    pub fn fault(&self, part: &str, message: impl Into<String>, hint: &str) -> Diagnostic {
        self.point(part, Diagnostic::new(message).with_hint(hint))
    }

    /// The bytes that `part`, a slice of the text, covers.
    pub fn span(&self, part: &str) -> Range<usize> {
        let start = (part.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize);
        start..start + part.len()
    }

    /// A message that points at `part`, a slice of the text.
    pub fn point(&self, part: &str, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.at_span(&self.name, &self.text, self.span(part))
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines { text: self.text.as_bytes(), offset: 0, line: 1 }
    }

    /// The stem and the lower-case extension of the name, looking past `.gz`.
    pub fn stem_and_extension(&self) -> (&str, String) {
        stem_and_extension(&self.name)
    }
}

pub(crate) fn stem_and_extension(path: &str) -> (&str, String) {
    let name = Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path);
    let unzipped = name.strip_suffix(".gz").or(name.strip_suffix(".GZ")).unwrap_or(name);
    let (stem, extension) = unzipped.rsplit_once('.').unwrap_or((unzipped, ""));
    (stem, extension.to_lowercase())
}

/// Finds line numbers in time linear in the text, if asked in the order of the text.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: u32,
}

impl Lines<'_> {
    pub fn line_at(&mut self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let between = &self.text[offset.min(self.offset)..offset.max(self.offset)];
        let count = memchr::memchr_iter(b'\n', between).count() as u32;
        self.line = if offset < self.offset { self.line - count } else { self.line + count };
        self.offset = offset;
        self.line
    }
}

/// Gives each statement of a file its origin, and consults the budget on the way.
pub(crate) struct Origins<'a> {
    source: &'a Source,
    lines: Lines<'a>,
    pub file: u32,
    pub background: bool,
}

impl Origins<'_> {
    /// The origin of a statement that starts where `part`, a slice of the text, does.
    #[inline]
    pub fn of(&mut self, part: &str) -> Result<Origin, Stop> {
        self.at(self.source.span(part).start)
    }

    /// The origin of a statement at this byte of the text.
    #[inline]
    pub fn at(&mut self, offset: usize) -> Result<Origin, Stop> {
        self.source.check_budget_at(offset)?;
        let line = self.lines.line_at(offset);
        Ok(Origin { file: self.file, line, background: self.background })
    }
}
