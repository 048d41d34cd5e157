//! Reads s(CASP) programs and queries.

mod directive;
mod expression;
mod lexer;
mod statement;
mod undefined;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::clause::Place;
use super::loops;
use super::program::{Program, Query};
use super::term::Role;
use crate::error::Diagnostic;
use crate::read::Source;
use statement::Reader;

impl Program {
    /// Reads the sources and all that they include, each file once.
    pub(crate) fn open(sources: Vec<Source>) -> Result<Self, Diagnostic> {
        let mut program = Self::default();
        let mut seen = FxHashSet::default();
        let mut is_new = |path: &Path| seen.insert(path.canonicalize().unwrap_or(path.into()));
        for source in sources {
            // Texts that come from no file may share a name.
            let is_read = |other: &Arc<Source>| other.text == source.text;
            if !is_new(Path::new(&source.name)) && program.sources.iter().any(is_read) {
                continue;
            }
            let files = source.files.clone();
            let mut pending = program.read(source)?;
            while let Some((path, place)) = pending.pop() {
                if is_new(&path) {
                    let opened = Source::open(&path, &files, &mut program.warnings);
                    let included = opened.map_err(|error| match error.place() {
                        None => program.point(place, error),
                        Some(_) => error,
                    })?;
                    pending.extend(program.read(included)?);
                }
            }
        }
        program.check_rules()?;
        loops::analyse(&mut program);
        // The search may need these names. With them here, it never has to copy the names.
        program.terms.name("_", Role::Mark);
        ["+", "-", "*"].into_iter().for_each(|it| _ = program.terms.name(it, Role::Operation));
        Ok(program)
    }

    /// Returns the files that the source includes, the last first.
    fn read(&mut self, source: Source) -> Result<Vec<(PathBuf, Place)>, Diagnostic> {
        let source = Arc::new(source);
        let included = Reader::new(self, &source, &source.text)?.statements()?;
        let locate = |(name, place): (String, Place)| {
            // Alone, `-` would be standard input.
            let path = source.folder.join(if name == "-" { "./-" } else { &name });
            let is_bare = Path::new(&name).extension().is_none() && !source.files.is_file(&path);
            (if is_bare { path.with_extension("pl") } else { path }, place)
        };
        Ok(included.into_iter().rev().map(locate).collect())
    }

    /// Reads the query `text`, a slice of the source.
    pub(crate) fn query(&mut self, source: &Arc<Source>, text: &str) -> Result<Query, Diagnostic> {
        Reader::new(self, source, text)?.lone_query()
    }
}
