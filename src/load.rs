//! Puts the readers and the translation of ontologies together.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use crate::budget::Budget;
use crate::error::{Diagnostic, Error};
use crate::kb::{KnowledgeBase, Origin, Query, TermLimits};
use crate::owl;
use crate::read::{self, Reader, Source, Syntax};
use crate::slips;
use crate::text::{counted, with_commas};

/// Reads files and text into one [`KnowledgeBase`].
///
/// A setting applies to what is read after it is made. After an error, the loader keeps the
/// statements that came before the fault.
#[derive(Default)]
pub struct Loader {
    pub(crate) reader: Reader,
    goals: Vec<String>,
}

impl Loader {
    /// A loader that has read nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the syntax. With `None`, the default, the content and the extension decide.
    pub fn syntax(&mut self, syntax: Option<Syntax>) -> &mut Self {
        self.reader.syntax = syntax;
        self
    }

    /// Sets whether the first row of a table is a header, to be skipped.
    pub fn header(&mut self, header: bool) -> &mut Self {
        self.reader.header = header;
        self
    }

    /// Sets the language by whose labels all entities are shown, as a tag such as `de` or `pt-BR`.
    /// An entity with no such label has its English one.
    pub fn language(&mut self, tag: &str) -> &mut Self {
        self.reader.language = Some(tag.to_owned());
        self
    }

    /// Sets where Soufflé and Nemo programs find the files that they read.
    pub fn fact_directory(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.reader.engines.fact_directory = Some(folder.as_ref().to_owned());
        self
    }

    /// Sets whether statements are background: they always hold, and appear in no explanation.
    pub fn background(&mut self, background: bool) -> &mut Self {
        self.reader.background = background;
        self
    }

    /// Sets how deep the terms that rules build may nest, in the whole knowledge base.
    ///
    /// The default is 5 for the Skolem terms of existential variables and 1,000 for others.
    pub fn max_depth(&mut self, depth: u32) -> &mut Self {
        self.reader.kb.limits = TermLimits { depth, skolem_depth: depth, ..self.reader.kb.limits };
        self
    }

    /// Sets how many atoms recursive rules may derive by arithmetic before the chase is taken to
    /// be endless. The default is 5,000,000.
    pub fn max_computed(&mut self, atoms: u64) -> &mut Self {
        self.reader.kb.limits.computed = atoms;
        self
    }

    /// Sets how many rule instances the static step stores at most, in place of its own choice. It
    /// finds the others again when they are needed, so this changes only time and memory.
    pub fn stored_edges(&mut self, most: usize) -> &mut Self {
        self.reader.kb.stored_edges = Some(most);
        self
    }

    /// Sets what reading may use. When it runs out, [`file`](Self::file), [`text`](Self::text) and
    /// [`finish`](Self::finish) fail with [`Error::Stopped`].
    pub fn budget(&mut self, budget: &Budget) -> &mut Self {
        self.reader.files.budget = budget.clone();
        self
    }

    /// Gives the content of the file at `path`, gzipped or not, in place of whatever is on disk.
    ///
    /// Nothing is read yet. [`file`](Self::file) finds the content, and so does a file that names
    /// the path in `#input`, `#include`, `.input`, `@import`, `owl:imports` or a catalog. Paths are
    /// compared as absolute ones without `.` and `..`, and links are not followed.
    ///
    /// ```
    /// let mut loader = kbwhy::Loader::new();
    /// loader.supply("edges.csv", "a,b\nb,c\n");
    /// loader.text("rules.dl", "#input edge from \"edges.csv\".")?;
    /// assert_eq!(loader.finish()?.statements().len(), 2);
    /// # Ok::<(), kbwhy::Error>(())
    /// ```
    pub fn supply(&mut self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &mut Self {
        self.reader.files.supply(path.as_ref(), content.as_ref().into());
        self
    }

    /// Reads a file, gzipped or not; the tables in a directory; or standard input for `-`.
    ///
    /// # Errors
    /// If a file is missing or malformed, or has an unsafe rule, or if the budget runs out.
    pub fn file(&mut self, path: impl AsRef<Path>) -> Result<&mut Self, Error> {
        self.reader.read_path(path.as_ref())?;
        Ok(self)
    }

    /// Reads `text` as if it were the content of a file called `name`.
    ///
    /// # Errors
    /// As for [`file`](Self::file).
    pub fn text(&mut self, name: &str, text: &str) -> Result<&mut Self, Error> {
        self.reader.read(Source::from_text(name, text), self.reader.syntax)?;
        Ok(self)
    }

    /// Adds a goal of any kind, such as a conjunction or an OWL axiom, after the files' own.
    /// [`Reasoner::goals`](crate::Reasoner::goals) gives its entailed instances.
    pub fn goal(&mut self, goal: &str) -> &mut Self {
        self.goals.push(goal.to_owned());
        self
    }

    /// Gives the knowledge base, and leaves the loader as if new.
    ///
    /// # Errors
    /// If an imported ontology or a goal cannot be read, or if the budget runs out.
    pub fn finish(&mut self) -> Result<KnowledgeBase, Error> {
        let Self { mut reader, goals } = std::mem::take(self);
        let budget = reader.files.budget.clone();
        match reader.ontologies.take() {
            Some(documents) => translate(&mut reader, documents)?,
            None => owl::recover_vocabulary(&mut reader.kb),
        }
        budget.check()?;
        let mut kb = reader.finish()?;
        budget.check()?;
        kb.warnings.extend(slips::unsupplied_predicates(&kb));
        kb.warnings.extend(slips::numbers_also_text(&kb));
        for goal in goals {
            budget.check()?;
            let source = Source::from_text("goal", &goal);
            let query = add_goal(&mut kb, &source, &source.text)?;
            kb.queries.push(query);
        }
        Ok(kb)
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("statements", &self.reader.kb.statements().len())
            .finish_non_exhaustive()
    }
}

fn translate(reader: &mut Reader, mut documents: read::owl::Documents) -> Result<(), Diagnostic> {
    documents.language = reader.language.take();
    let axioms = documents.finish(&mut reader.kb, &reader.files)?.into_iter();
    let axioms = axioms.map(|(axiom, background)| {
        (axiom.term, Origin { file: axiom.file, line: axiom.line, background })
    });
    reader.background = true;
    let start = reader.kb.rules.len();
    reader.read(Source::from_text(owl::FILE, owl::CALCULUS), Some(Syntax::Native))?;
    let calculus = start..reader.kb.rules.len();
    reader.read(Source::from_text(owl::FILE, owl::ANSWERS), Some(Syntax::Native))?;
    owl::translate(&mut reader.kb, calculus, &axioms.collect::<Vec<_>>());
    Ok(())
}

/// Reads the goal `text`, a slice of `source`, and adds whatever rules it needs.
pub(crate) fn add_goal(
    kb: &mut KnowledgeBase,
    source: &Source,
    text: &str,
) -> Result<Query, Diagnostic> {
    if !kb.has_ontology() || !read::owl::is_owl_goal(kb, text) {
        kb.warnings.extend(read::words::unquoted_date(source, text, kb.goal_syntax));
        kb.warnings.extend(read::words::variables_like_constants(kb, source, text));
        return read::goal::add_goal(kb, source, text);
    }
    if let Some(atom) = read::owl::pattern(kb, source, text)? {
        let (atom, warnings) = (Source::from_text(&source.name, &atom), kb.warnings.len());
        let query = read::goal::add_goal(kb, &atom, &atom.text)?;
        // An unknown name has had its warning, at the text that the user wrote.
        kb.warnings.truncate(warnings);
        return Ok(Query { text: text.trim().to_owned(), ..query });
    }
    let axiom = read::owl::goal(kb, source, text)?;
    owl::add_goal(kb, axiom).map_err(|construct| {
        let hint = "a goal is an inclusion or an assertion, and may use `and`, `some`, `value`, `Self` and `{one}`";
source.fault(text, format!("kbwhy cannot explain a goal with {construct}"), hint)
    })
}

/// How many axioms are outside OWL 2 EL, and for what constructs.
pub(crate) fn summary_of_gaps(kb: &KnowledgeBase) -> Option<Diagnostic> {
    let mut counts = BTreeMap::new();
    kb.gaps.iter().for_each(|gap| *counts.entry(&gap.construct).or_insert(0) += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let counts = counts.iter().map(|(what, count)| format!("{} {what}", with_commas(count)));
    let counts = counts.collect::<Vec<_>>().join(", ");
    let partly = kb.gaps.iter().filter(|gap| gap.is_partly_used).count();
    let (all, unused) = (counted(kb.gaps.len(), "axiom"), with_commas(kb.gaps.len() - partly));
    let partly = with_commas(partly);
    let message =
        format!("{all} outside OWL 2 EL: {unused} left out, {partly} used in part ({counts})");
    (!kb.gaps.is_empty()).then(|| Diagnostic::new(message))
}
