//! The state of reading one file of the native language or of DLGP.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::grammar::Parser;
use crate::kb::{KnowledgeBase, Origin, Predicate};
use crate::read::shared::syntax::Dialect;
use crate::read::shared::{Names, Origins, Source};

/// What the files say that can take effect only when all of them are read.
#[derive(Default)]
pub(crate) struct Deferred {
    pub queries: Vec<PendingQuery>,
    /// The predicates that DLGP's `@top` names.
    pub(super) tops: BTreeMap<Predicate, Origin>,
    /// Where DLGP's `@una`, the unique name assumption, was stated.
    pub(super) unique_names: Option<Origin>,
}

/// A query in a file. It is parsed again at the end, when every name that it may use is known.
pub(crate) struct PendingQuery {
    pub source: Arc<Source>,
    pub(super) offset: usize,
    pub(super) names: Names,
    pub(super) dialect: Dialect,
}

pub(super) struct FileReader<'a> {
    pub kb: &'a mut KnowledgeBase,
    pub deferred: &'a mut Deferred,
    pub source: &'a Arc<Source>,
    pub origins: Origins<'a>,
    pub parser: Parser<'a>,
    /// The text from each `#background {` that is still open.
    pub open_blocks: Vec<&'a str>,
}

impl FileReader<'_> {
    /// Keeps the query that starts at `start` for the end.
    pub fn defer_query(&mut self, start: &str, dialect: Dialect) {
        let (offset, names) = (self.source.span(start).start, self.parser.names.clone());
        let source = self.source.clone();
        self.deferred.queries.push(PendingQuery { source, offset, names, dialect });
    }
}
