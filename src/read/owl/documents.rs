//! The ontologies of one run, which are finished together.

use std::hash::BuildHasher;
use std::path::PathBuf;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::document::{Axiom, Document};
use super::imports::{Finder, Search, can_be, is_among, is_guess};
use super::location::{file_name, has_scheme};
use super::pending::{Pending, is_ontology, read};
use super::syntax::recognise;
use super::{manchester, rdf};
use crate::budget::{Budget, Meter, Stop};
use crate::error::Diagnostic;
use crate::kb::owl::Sort;
use crate::kb::owl::iri::STANDARD_PREFIXES;
use crate::kb::{KnowledgeBase, Value};
use crate::read::shared::{Files, Source, Syntax};

struct File {
    name: String,
    folder: PathBuf,
    /// The canonical path, if it is a file.
    path: Option<PathBuf>,
    /// Of the text, which may differ from what is on disk under its name.
    hash: u64,
    document: Document,
    pending: Pending,
    background: bool,
    /// Whether it has no text at all, which is reported for a file of any syntax.
    is_blank: bool,
}

enum Import {
    Found,
    /// With why a file that looked right was not taken, if there was one.
    Missing(Option<String>),
}

/// The ontologies read so far.
#[derive(Default)]
pub(crate) struct Documents {
    /// The language whose labels come before the English ones.
    pub language: Option<String>,
    files: Vec<File>,
    /// How many of the files were given, and not imported. Those come first.
    given: usize,
    /// The imports that were met, perhaps by a file that gives itself another IRI.
    imported: FxHashSet<String>,
}

impl Documents {
    pub fn add(
        &mut self,
        kb: &mut KnowledgeBase,
        source: Source,
        syntax: Syntax,
        background: bool,
    ) -> Result<(), Diagnostic> {
        let path = source.files.canonical(&source.name);
        let hash = FxBuildHasher.hash_one(&source.text);
        let is_same =
            |file: &File| (&file.path, file.hash, file.background) == (&path, hash, background);
        if path.is_some() && self.files.iter().any(is_same) {
            return Ok(());
        }
        let mut document = Document { file: kb.add_file(&source.name), ..Document::default() };
        let (name, folder) = (source.name.clone(), source.folder.clone());
        let is_blank = source.text.trim().is_empty();
        let budget = source.files.budget.clone();
        let pending = read(kb, source, syntax, &mut document)?;
        declare_used(kb, &document.axioms, &budget)?;
        self.files.push(File { name, folder, path, hash, document, pending, background, is_blank });
        Ok(())
    }

    /// Reads what the files import, and what that imports in turn.
    fn add_imports(&mut self, kb: &mut KnowledgeBase, files: &Files) -> Result<(), Diagnostic> {
        let mut finder = Finder::new(files);
        let mut missing = Vec::new();
        let (mut importer, mut catalogued) = (0, 0);
        while importer < self.files.len() {
            for file in &self.files[std::mem::replace(&mut catalogued, self.files.len())..] {
                finder.catalogs.add_folder(&file.folder, &mut kb.warnings)?;
            }
            for (iri, line) in self.files[importer].document.imports.clone() {
                match self.import(kb, &mut finder, importer, &iri)? {
                    Import::Missing(reason) => missing.push((importer, iri, line, reason)),
                    // A relative IRI stands for another file in each folder.
                    Import::Found if has_scheme(&iri) => drop(self.imported.insert(iri)),
                    Import::Found => {}
                }
            }
            importer += 1;
        }
        for (importer, iri, line, reason) in missing {
            // A later import may have brought in what an earlier one could not find.
            if self.has(&iri) || kb.missing_imports.contains(&iri) {
                continue;
            }
            let advice = "nothing is downloaded: give its file too, put it in the same folder, or list it in catalog-v001.xml";
            let message = format!("the import <{iri}> was not found, so its axioms are left out");
            let hint = reason.map_or(advice.to_owned(), |why| format!("{why}; {advice}"));
            let warning = Diagnostic::new(message).with_hint(hint);
            kb.warnings.push(warning.at_line(&self.files[importer].name, line as usize));
            kb.missing_imports.push(iri);
        }
        Ok(())
    }

    fn has(&self, iri: &str) -> bool {
        self.imported.contains(iri)
            || self.files.iter().any(|file| is_among(iri, &file.document.iris))
    }

    /// Makes sure that an import is among the files. The evidence goes from strong to weak: a
    /// catalog or a path, a file's own IRI, and last a file's name.
    fn import(
        &mut self,
        kb: &mut KnowledgeBase,
        finder: &mut Finder,
        importer: usize,
        iri: &str,
    ) -> Result<Import, Diagnostic> {
        if self.has(iri) {
            return Ok(Import::Found);
        }
        let File { folder, path, background, .. } = &self.files[importer];
        let files = finder.files;
        let mut search =
            Search { files, iri, folder, importer: path.as_deref(), passed_over: None };
        let mut found = finder.by_location(&mut search, &mut kb.warnings)?;
        if found.is_none() {
            found = finder.by_iri(&mut search, &mut kb.warnings)?;
        }
        if found.is_none() {
            if self.has_namesake(importer, iri) {
                return Ok(Import::Found);
            }
            found = search.by_name()?;
            if let Some(path) = found.as_ref().filter(|path| is_guess(files, path, iri)) {
                let message = format!("there is no <{iri}>, so {} was imported", path.display());
                let hint = "mend the import, or list it in catalog-v001.xml";
                kb.warnings.push(Diagnostic::new(message).with_hint(hint));
            }
        }
        let Some(path) = found else { return Ok(Import::Missing(search.passed_over)) };
        let canonical = files.canonical(&path);
        if canonical.is_none() || self.files.iter().all(|file| file.path != canonical) {
            let source = Source::open(&path, files, &mut kb.warnings)?;
            let Some(syntax) = recognise(&source) else { return Ok(Import::Missing(None)) };
            self.add(kb, source, syntax, *background)?;
        }
        Ok(Import::Found)
    }

    /// Whether one of the files that were given is named like the import, and can be it.
    fn has_namesake(&self, importer: usize, iri: &str) -> bool {
        self.files[..self.given].iter().enumerate().any(|(index, file)| {
            index != importer
                && is_ontology(&file.document, &file.pending)
                && file_name(&file.name) == file_name(iri)
                && can_be(&file.document.iris, iri)
        })
    }

    /// The axioms of all files and their imports, by file and line, each with whether it is
    /// background.
    pub fn finish(
        mut self,
        kb: &mut KnowledgeBase,
        files: &Files,
    ) -> Result<Vec<(Axiom, bool)>, Diagnostic> {
        if self.files.is_empty() {
            return Ok(Vec::new());
        }
        self.given = self.files.len();
        self.add_imports(kb, files)?;
        let mut graphs = Vec::new();
        for File { document, pending, .. } in &mut self.files {
            match pending {
                Pending::Nothing => {}
                Pending::Frames(source) => {
                    source.files = files.clone();
                    manchester::read_frames(kb, source, document)?;
                    declare_used(kb, &document.axioms, &files.budget)?;
                }
                Pending::Triples(graph) => graphs.push(&*graph),
            }
        }
        rdf::infer_property_kinds(kb, &graphs, &files.budget)?;
        for File { name, document, pending, .. } in &mut self.files {
            if let Pending::Triples(graph) = pending {
                rdf::to_axioms(kb, graph, name, document, &files.budget)?;
                declare_used(kb, &document.axioms, &files.budget)?;
            }
        }
        let (mut axioms, mut candidates) = (Vec::new(), Vec::new());
        for File { name, mut document, background, is_blank, .. } in self.files {
            if document.says_nothing() && !is_blank {
                let warning =
                    Diagnostic::new(format!("{name} has no axioms, declarations or imports"));
                kb.warnings.push(warning.with_hint("check that it is the ontology that was meant"));
            }
            document.prefixes.iter().for_each(|(name, iri)| kb.prefixes.offer(name, iri));
            candidates.append(&mut document.labels);
            document.axioms.sort_by_key(|axiom| axiom.line);
            axioms.extend(document.axioms.into_iter().map(|axiom| (axiom, background)));
        }
        if !super::labels::choose(kb, &candidates, self.language.as_deref()) {
            let message =
                format!("no label is in the language `{}`", self.language.unwrap_or_default());
            kb.warnings.push(
                Diagnostic::new(message).with_hint("a language is a tag such as `de` or `pt-BR`"),
            );
        }
        STANDARD_PREFIXES.iter().for_each(|(name, iri)| kb.prefixes.offer(name, iri));
        Ok(axioms)
    }
}

/// Declares each entity as what the axioms use it as.
fn declare_used(kb: &mut KnowledgeBase, axioms: &[Axiom], budget: &Budget) -> Result<(), Stop> {
    let mut meter = Meter::new(budget);
    // RDF can share a subterm so often that a plain walk would not end.
    let mut seen = FxHashSet::default();
    let mut open: Vec<(Value, Sort)> = Vec::new();
    for axiom in axioms {
        open.push((axiom.term, Sort::Axiom));
        while let Some((term, sort)) = open.pop() {
            meter.spend(1)?;
            match (kb.values.owl(term), sort.entity()) {
                (None, Some(kind)) => kb.vocabulary.declare(term, kind),
                (Some((constructor, args)), _)
                    if sort != Sort::Class && sort != Sort::DataRange || seen.insert(term) =>
                {
                    let sorts = (0..).map_while(|i| sort.element().or(constructor.argument(i)));
                    open.extend(args.iter().copied().zip(sorts));
                }
                _ => {}
            }
        }
    }
    Ok(())
}
