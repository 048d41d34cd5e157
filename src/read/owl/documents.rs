//! The ontologies of one run, which are finished together.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::document::{Axiom, Document};
use super::imports::{Finder, file_name, same_ontology};
use super::syntax::{OwlSyntax, recognise};
use super::{functional, manchester, obo, owlxml, rdf};
use crate::error::Diagnostic;
use crate::kb::owl::Sort;
use crate::kb::owl::iri::STANDARD_PREFIXES;
use crate::kb::{KnowledgeBase, Value};
use crate::read::source::Source;

/// What cannot become axioms until the declarations of every file are known.
enum Pending {
    Nothing,
    Frames(Source),
    Triples(rdf::Graph),
}

struct File {
    name: String,
    folder: PathBuf,
    /// The canonical path, if it is a file on disk.
    path: Option<PathBuf>,
    /// Of the text, which may differ from what is on disk under its name.
    hash: u64,
    document: Document,
    pending: Pending,
    background: bool,
}

/// The ontologies read so far.
#[derive(Default)]
pub(crate) struct Documents {
    files: Vec<File>,
    /// The imports that were met, perhaps by a file that gives itself another IRI.
    imported: FxHashSet<String>,
}

impl Documents {
    pub fn add(
        &mut self,
        kb: &mut KnowledgeBase,
        source: Source,
        syntax: OwlSyntax,
        background: bool,
    ) -> Result<(), Diagnostic> {
        let path = std::fs::canonicalize(&source.name).ok();
        let hash = FxBuildHasher.hash_one(&source.text);
        let is_same =
            |file: &File| (&file.path, file.hash, file.background) == (&path, hash, background);
        if path.is_some() && self.files.iter().any(is_same) {
            return Ok(());
        }
        let mut document = Document { file: kb.add_file(&source.name), ..Document::default() };
        let (name, folder) = (source.name.clone(), source.folder.clone());
        let pending = read(kb, source, syntax, &mut document)?;
        declare_used(kb, &document.axioms);
        self.files.push(File { name, folder, path, hash, document, pending, background });
        Ok(())
    }

    /// Reads what the files import, and what that imports in turn.
    fn add_imports(&mut self, kb: &mut KnowledgeBase) -> Result<(), Diagnostic> {
        let mut finder = Finder::default();
        let mut missing = Vec::new();
        let mut importer = 0;
        while let Some(file) = self.files.get_mut(importer) {
            finder.add_catalog(&file.folder, &mut kb.warnings);
            for (iri, line) in std::mem::take(&mut file.document.imports) {
                if self.import(kb, &mut finder, importer, &iri)? {
                    self.imported.insert(iri);
                } else {
                    missing.push((importer, iri, line));
                }
            }
            importer += 1;
        }
        // A later import may have brought in what an earlier one could not find.
        for (importer, iri, line) in missing.iter().filter(|(_, iri, _)| !self.has(iri)) {
            if kb.missing_imports.contains(iri) {
                continue;
            }
            kb.missing_imports.push(iri.clone());
            kb.warnings.push(
                Diagnostic::new(format!("the import <{iri}> was not found, so its axioms are left out"))
                    .at_line(&self.files[*importer].name, *line as usize)
                    .with_hint("nothing is downloaded: give its file too, put it in the same folder, or list it in catalog-v001.xml"),
            );
        }
        Ok(())
    }

    fn has(&self, iri: &str) -> bool {
        let mut own = self.files.iter().flat_map(|file| &file.document.iris);
        self.imported.contains(iri) || own.any(|own| same_ontology(own, iri))
    }

    /// Returns whether the import is now among the files.
    fn import(
        &mut self,
        kb: &mut KnowledgeBase,
        finder: &mut Finder,
        importer: usize,
        iri: &str,
    ) -> Result<bool, Diagnostic> {
        if self.has(iri) {
            return Ok(true);
        }
        let (folder, listed) = (self.files[importer].folder.clone(), finder.listed(iri));
        // Two ontologies that say who they are may well share a file name.
        let is_namesake = |(index, file): (usize, &File)| {
            index != importer
                && file_name(&file.name) == file_name(iri)
                && (file.document.iris.is_empty() || !iri.starts_with("http"))
        };
        if listed.is_none() && self.files.iter().enumerate().any(is_namesake) {
            return Ok(true);
        }
        for path in listed.into_iter().chain(Finder::named_like(&folder, iri)) {
            if self.import_file(kb, importer, &path)? {
                return Ok(true);
            }
        }
        let found = finder.mentioning(&folder, iri).into_iter();
        match found.filter(|path| self.position(path).is_none()).find(|path| declares(path, iri)) {
            Some(path) => self.import_file(kb, importer, &path),
            None => Ok(false),
        }
    }

    /// Returns false if the file is the importer itself, or no ontology.
    fn import_file(
        &mut self,
        kb: &mut KnowledgeBase,
        importer: usize,
        path: &Path,
    ) -> Result<bool, Diagnostic> {
        if let Some(index) = self.position(path) {
            return Ok(index != importer);
        }
        let source = Source::open(path, &mut kb.warnings)?;
        let Some(syntax) = recognise(&source) else { return Ok(false) };
        self.add(kb, source, syntax, self.files[importer].background).map(|()| true)
    }

    fn position(&self, path: &Path) -> Option<usize> {
        let path = std::fs::canonicalize(path).ok()?;
        self.files.iter().position(|file| file.path.as_ref() == Some(&path))
    }

    /// The axioms of all files and their imports, by file and line, each with whether it is
    /// background.
    pub fn finish(mut self, kb: &mut KnowledgeBase) -> Result<Vec<(Axiom, bool)>, Diagnostic> {
        if self.files.is_empty() {
            return Ok(Vec::new());
        }
        self.add_imports(kb)?;
        let mut graphs = Vec::new();
        for File { document, pending, .. } in &mut self.files {
            match pending {
                Pending::Nothing => {}
                Pending::Frames(source) => {
                    manchester::read_frames(kb, source, document)?;
                    declare_used(kb, &document.axioms);
                }
                Pending::Triples(graph) => graphs.push(&*graph),
            }
        }
        rdf::infer_property_kinds(kb, &graphs);
        for File { name, document, pending, .. } in &mut self.files {
            if let Pending::Triples(graph) = pending {
                rdf::to_axioms(kb, graph, name, document)?;
                declare_used(kb, &document.axioms);
            }
        }
        let mut axioms = Vec::new();
        for File { mut document, background, .. } in self.files {
            document.prefixes.iter().for_each(|(name, iri)| kb.prefixes.offer(name, iri));
            for (entity, label) in &document.foreign_labels {
                kb.vocabulary.offer_label(*entity, label);
            }
            document.axioms.sort_by_key(|axiom| axiom.line);
            axioms.extend(document.axioms.into_iter().map(|axiom| (axiom, background)));
        }
        STANDARD_PREFIXES.iter().for_each(|(name, iri)| kb.prefixes.offer(name, iri));
        Ok(axioms)
    }
}

fn read(
    kb: &mut KnowledgeBase,
    source: Source,
    syntax: OwlSyntax,
    document: &mut Document,
) -> Result<Pending, Diagnostic> {
    match syntax {
        OwlSyntax::Functional => functional::read(kb, &source, document).map(|()| Pending::Nothing),
        OwlSyntax::OwlXml => owlxml::read(kb, &source, document).map(|()| Pending::Nothing),
        OwlSyntax::Obo => obo::read(kb, &source, document).map(|()| Pending::Nothing),
        OwlSyntax::RdfXml => rdf::read_xml(kb, &source, document).map(Pending::Triples),
        OwlSyntax::Turtle | OwlSyntax::NTriples => {
            rdf::read_turtle(kb, &source, document).map(Pending::Triples)
        }
        OwlSyntax::Manchester => {
            manchester::read_header(kb, &source, document).map(|()| Pending::Frames(source))
        }
    }
}

/// Whether the file is the ontology with this IRI. It is read aside, to leave no trace if not.
fn declares(path: &Path, iri: &str) -> bool {
    let (mut kb, mut document) = (KnowledgeBase::default(), Document::default());
    let Ok(source) = Source::open(path, &mut kb.warnings) else { return false };
    // An error is reported when the file is read in earnest.
    let _ = recognise(&source).map(|syntax| read(&mut kb, source, syntax, &mut document));
    document.iris.iter().any(|own| same_ontology(own, iri))
}

/// Declares each entity as what the axioms use it as.
fn declare_used(kb: &mut KnowledgeBase, axioms: &[Axiom]) {
    // RDF can share a subterm so often that a plain walk would not end.
    let mut seen = FxHashSet::default();
    let mut open: Vec<(Value, Sort)> = Vec::new();
    for axiom in axioms {
        open.push((axiom.term, Sort::Axiom));
        while let Some((term, sort)) = open.pop() {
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
}
