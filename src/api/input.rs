//! What to read, and how.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::asp::Semantics;
use crate::options::options;
use crate::{Solver, Syntax};

/// A file, or text that stands for one. Any path converts to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Document {
    /// A file, gzipped or not. `-` is standard input.
    File(PathBuf),
    /// A name, by which results cite it and whose extension hints at its syntax; and its text.
    Text(String, Arc<str>),
}

impl<P: AsRef<Path>> From<P> for Document {
    fn from(path: P) -> Self {
        Self::File(path.as_ref().to_owned())
    }
}

options! {
    /// The files of a knowledge base, and how to read them.
    ///
    /// A setter replaces its field. [`file`](Self::file), [`text`](Self::text) and
    /// [`supply`](Self::supply) add.
    struct Input {
        /// Rule files, ontologies, tables and directories of tables; or one snapshot.
        documents: Vec<Document>,
        /// Statements that always hold and appear in no explanation.
        background: Vec<Document>,
        /// Contents to take in place of the files that others include, import or read as tables.
        supplied: Vec<(PathBuf, Arc<[u8]>)>,
        /// The syntax of every document. By default, its extension and its content decide.
        syntax: Option<Syntax>,
        /// Whether the documents are one s(CASP) program, for [`Solve`](super::Solve).
        is_scasp: bool,
        /// Whether rules in a file of no known extension are an answer set program.
        expects_asp: bool,
        /// Whether the first row of each table is a header.
        header: bool,
        /// The language whose labels come before the English ones, as a tag such as `de` or `pt-BR`.
        language: Option<String>,
        /// Where Soufflé and Nemo programs find their input files.
        fact_directory: Option<PathBuf>,
        /// How deep the terms that rules build may nest. The default is 5 for Skolem terms, else 1,000.
        /// In an s(CASP) program it is how deep calls may nest, by default 10,000.
        max_depth: Option<u32>,
        /// How many atoms recursive rules may derive by arithmetic. The default is 5,000,000.
        max_computed: Option<u64>,
        /// How many rule instances the static step stores at most, in place of its own choice. It
        /// finds the others again when they are needed, so this changes only time and memory.
        stored_edges: Option<usize>,
        /// Whether to refuse an ontology that has axioms outside OWL 2 EL, or a missing import.
        strict: bool,
        /// Whether to give a [`Note::LeftOut`](super::Note) for each axiom outside OWL 2 EL.
        lists_left_out: bool,
        /// Definitions such as `n=3`, each in place of a `#const` of an answer set program.
        constants: Vec<String>,
        /// What messages call the place of those definitions.
        constants_origin: Option<String>,
        /// The model of an answer set program that requests are about. [`Models`](super::Models)
        /// takes only its semantics.
        model: ModelChoice,
    }

    /// A model of an answer set program. The default is the first stable model.
    struct ModelChoice {
        /// Which models count.
        semantics: Option<Semantics>,
        /// Its position in the list of models, or in `file`.
        number: Option<NonZeroUsize>,
        /// clingo's output, as text or JSON, to take the model from.
        file: Option<Document>,
        /// The SAT solver. Each lists the models in an order of its own.
        solver: Solver,
        /// How long grounding and solving may take.
        timeout: Option<Duration>,
    }
}

impl Input {
    /// Adds a file or a directory of tables.
    #[must_use]
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.documents.push(path.into());
        self
    }

    /// Adds `text`, as if it were the content of a file called `name`.
    #[must_use]
    pub fn text(mut self, name: &str, text: &str) -> Self {
        self.documents.push(Document::Text(name.to_owned(), text.into()));
        self
    }

    /// Adds the content of a file that others name, as [`Loader::supply`](crate::Loader::supply) does.
    #[must_use]
    pub fn supply(mut self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Self {
        self.supplied.push((path.as_ref().to_owned(), content.as_ref().into()));
        self
    }

    pub(super) fn has_settings_for_sources(&self) -> bool {
        let has_limits =
            self.max_depth.is_some() || self.max_computed.is_some() || self.stored_edges.is_some();
        has_limits
            || self.header
            || self.language.is_some()
            || self.syntax.is_some()
            || self.fact_directory.is_some()
    }
}

impl ModelChoice {
    pub(super) fn picks_one(&self) -> bool {
        self.number.is_some() || self.file.is_some()
    }

    pub(super) fn is_given(&self) -> bool {
        self.picks_one() || self.semantics.is_some()
    }

    pub(super) fn position(&self) -> usize {
        self.number.map_or(1, NonZeroUsize::get)
    }
}
