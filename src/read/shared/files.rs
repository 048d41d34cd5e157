//! What the readers share: a budget, the files that the host supplies, and a record of what was read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::budget::Budget;
use crate::sync::lock;

/// The way to files. Clones share one record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    pub budget: Budget,
    /// Contents that are taken in place of the files at these paths, whether or not those exist.
    supplied: Arc<BTreeMap<PathBuf, Arc<[u8]>>>,
    opened: Arc<Mutex<Vec<PathBuf>>>,
}

impl Files {
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..Self::default() }
    }

    pub fn supply(&mut self, path: &Path, content: Arc<[u8]>) {
        Arc::make_mut(&mut self.supplied).insert(path.to_owned(), content);
    }

    /// A file can be reached in many ways: by its name, in a folder, by an import, an `#include` or
    /// an `#input`. All of them end in `read_bytes`, which reports here, so a new reader is covered
    /// without knowing of it.
    pub fn record(&self, path: &Path) {
        lock(&self.opened).push(path.to_owned());
    }

    /// The files that were read since the last call. `-` is standard input.
    pub fn take_opened(&self) -> Vec<PathBuf> {
        std::mem::take(&mut lock(&self.opened))
    }
}
