//! Reads s(CASP) programs and queries.

mod directive;
mod expression;
mod lexer;
mod statement;
mod undefined;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::clause::Place;
use super::loops;
use super::program::{Program, Query};
use crate::error::Diagnostic;
use crate::read::{Files, Source};
use statement::Reader;

impl Program {
    /// Reads the files and all that they include, each once.
    pub(crate) fn open(paths: &[PathBuf], files: &Files) -> Result<Self, Diagnostic> {
        let mut program = Self::default();
        program.read_files(paths.iter().map(|path| (path.clone(), None)).collect(), files)?;
        program.finish()
    }

    #[cfg(test)]
    pub(super) fn from_source(source: Source) -> Result<Self, Diagnostic> {
        let mut program = Self::default();
        let included = program.read(source)?;
        program.read_files(included, &Files::default())?;
        program.finish()
    }

    fn read_files(
        &mut self,
        mut pending: VecDeque<(PathBuf, Option<Place>)>,
        files: &Files,
    ) -> Result<(), Diagnostic> {
        let mut seen = FxHashSet::default();
        while let Some((path, place)) = pending.pop_front() {
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                continue;
            }
            let source =
                Source::open(&path, files, &mut self.warnings).map_err(|error| match place {
                    Some(place) if error.place().is_none() => self.point(place, error),
                    _ => error,
                })?;
            self.read(source)?.into_iter().rev().for_each(|file| pending.push_front(file));
        }
        Ok(())
    }

    /// Returns the files that the source includes.
    fn read(&mut self, source: Source) -> Result<VecDeque<(PathBuf, Option<Place>)>, Diagnostic> {
        let source = Rc::new(source);
        let included = Reader::new(self, &source, &source.text)?.statements()?;
        let locate = |(name, place): (String, Place)| {
            // Alone, `-` would be standard input.
            let path = source.folder.join(if name == "-" { "./-" } else { &name });
            let is_bare = Path::new(&name).extension().is_none() && !path.is_file();
            (if is_bare { path.with_extension("pl") } else { path }, Some(place))
        };
        Ok(included.into_iter().map(locate).collect())
    }

    fn finish(mut self) -> Result<Self, Diagnostic> {
        self.check_rules()?;
        loops::analyse(&mut self);
        Ok(self)
    }

    /// Reads the query `text`, a slice of the source.
    pub(crate) fn query(&mut self, source: &Rc<Source>, text: &str) -> Result<Query, Diagnostic> {
        Reader::new(self, source, text)?.lone_query()
    }
}
