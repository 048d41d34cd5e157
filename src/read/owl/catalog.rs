//! OASIS XML Catalogs, which say in which local file an IRI is kept.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use quick_xml::events::{BytesStart, Event};

use super::location::{Found, existing, local_path, same_ontology, unescaped};
use super::xml::{Events, without_prolog};
use crate::budget::Stop;
use crate::error::Diagnostic;
use crate::kb::owl::xml::attribute_value;
use crate::read::shared::{Files, Source, pass_on_stop};

/// The name that Protégé and ROBOT give a folder's catalog.
const CATALOG: &str = "catalog-v001.xml";

/// The kinds of entry that resolve a URI, in the order in which the standard tries them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Whole,
    Rewrite,
    Suffix,
    Delegate,
    Next,
}

struct Entry {
    kind: Kind,
    /// The IRI, or its start or its end, without escapes.
    pattern: String,
    /// A file, the start of one, or another catalog.
    target: String,
    /// Where a relative target starts from; nothing if that is on the web.
    folder: Option<PathBuf>,
}

impl Entry {
    fn read(tag: &BytesStart, folder: &Option<PathBuf>) -> Option<Self> {
        let get = |name| attribute(tag, name);
        let (kind, pattern, target) = match tag.local_name().as_ref() {
            b"uri" => (Kind::Whole, get("name")?, get("uri")?),
            b"rewriteURI" => (Kind::Rewrite, get("uriStartString")?, get("rewritePrefix")?),
            b"uriSuffix" => (Kind::Suffix, get("uriSuffix")?, get("uri")?),
            b"delegateURI" => (Kind::Delegate, get("uriStartString")?, get("catalog")?),
            b"nextCatalog" => (Kind::Next, String::new(), get("catalog")?),
            _ => return None,
        };
        Some(Self { kind, pattern: unescaped(&pattern), target, folder: folder.clone() })
    }

    fn matches(&self, iri: &str) -> bool {
        match self.kind {
            Kind::Whole => same_ontology(&self.pattern, iri),
            Kind::Suffix => iri.ends_with(&self.pattern),
            Kind::Rewrite | Kind::Delegate | Kind::Next => iri.starts_with(&self.pattern),
        }
    }

    /// The file that the entry gives for an IRI that it matches, if there is such a file.
    fn file(&self, files: &Files, iri: &str) -> Option<PathBuf> {
        let rest = if self.kind == Kind::Rewrite { &iri[self.pattern.len()..] } else { "" };
        existing(files, resolve(&self.folder, &[&self.target, rest].concat())?)
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(attribute_value(&tag.try_get_attribute(name).ok()??).ok()?.into_owned())
}

fn resolve(folder: &Option<PathBuf>, reference: &str) -> Option<PathBuf> {
    let path = local_path(reference)?;
    if reference.starts_with("file:") && path.is_absolute() {
        return Some(path);
    }
    Some(folder.as_ref()?.join(path))
}

/// A base is an IRI like any other, so what follows its last `/` is a file and is dropped.
fn folder_of_base(base: &str) -> &str {
    let name = base.rsplit('/').next().unwrap_or_default();
    if matches!(name, "." | "..") { base } else { &base[..base.len() - name.len()] }
}

/// Adds the entries up to the first fault.
fn read(source: &Source, entries: &mut Vec<Entry>) -> Result<(), Diagnostic> {
    let source = &without_prolog(source)?;
    let mut events = Events::new(source);
    let mut folders = vec![Some(source.folder.clone())];
    loop {
        match events.next()? {
            Event::Start(tag) => {
                let mut folder = folders.last().cloned().flatten();
                if let Some(base) = attribute(&tag, "xml:base") {
                    folder = resolve(&folder, folder_of_base(&base));
                }
                entries.extend(Entry::read(&tag, &folder));
                folders.push(folder);
            }
            Event::End(_) => drop(folders.pop()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub(super) struct Catalogs<'f> {
    files: &'f Files,
    /// The catalogs beside the ontologies, in the order of those.
    roots: Vec<PathBuf>,
    folders: BTreeSet<PathBuf>,
    /// The entries of each catalog that was read, by its canonical path.
    entries: BTreeMap<PathBuf, Vec<Entry>>,
}

impl<'f> Catalogs<'f> {
    pub fn new(files: &'f Files) -> Self {
        Self { files, roots: Vec::new(), folders: BTreeSet::new(), entries: BTreeMap::new() }
    }

    /// Takes in the folder's catalog, if it has one.
    pub fn add_folder(
        &mut self,
        folder: &Path,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Stop> {
        let path = folder.join(CATALOG);
        if self.folders.insert(folder.to_owned()) && self.files.is_file(&path) {
            self.load(&path, warnings)?;
            self.roots.push(path);
        }
        Ok(())
    }

    /// Reads a catalog once, and gives its key. A broken catalog is only a warning.
    fn load(&mut self, path: &Path, warnings: &mut Vec<Diagnostic>) -> Result<PathBuf, Stop> {
        let key = self.files.canonical(path).unwrap_or_else(|| path.to_owned());
        if !self.entries.contains_key(&key) {
            let entries = self.entries.entry(key.clone()).or_default();
            let source = Source::open(path, self.files, warnings);
            if let Err(error) = source.and_then(|source| read(&source, entries)) {
                pass_on_stop(&error)?;
                warnings.push(error);
            }
        }
        Ok(key)
    }

    /// The file that the first catalog to have one gives for the IRI.
    pub fn listed(&mut self, iri: &str, warnings: &mut Vec<Diagnostic>) -> Found {
        let (iri, mut roots) = (unescaped(iri), self.roots.clone().into_iter());
        roots.find_map(|root| self.follow(root, &iri, warnings).transpose()).transpose()
    }

    /// Resolves the IRI as the standard does, starting from one catalog.
    fn follow(&mut self, root: PathBuf, iri: &str, warnings: &mut Vec<Diagnostic>) -> Found {
        let (mut pending, mut seen) = (vec![root], BTreeSet::new());
        while let Some(catalog) = pending.pop() {
            let key = self.load(&catalog, warnings)?;
            if !seen.insert(key.clone()) {
                continue;
            }
            let mut found: Vec<_> = self.entries[&key].iter().filter(|e| e.matches(iri)).collect();
            // Only the first kind that matches counts, and within it the closest match is first.
            let Some(kind) = found.iter().map(|entry| entry.kind).min() else { continue };
            found.retain(|entry| entry.kind == kind);
            found.sort_by_key(|entry| (entry.pattern != iri, Reverse(entry.pattern.len())));
            match kind {
                Kind::Whole | Kind::Rewrite | Kind::Suffix => {
                    let mut best =
                        found.iter().take_while(|entry| entry.pattern == found[0].pattern);
                    return Ok(best.find_map(|entry| entry.file(self.files, iri)));
                }
                // A delegation is final: the catalogs that were still to come are not asked.
                Kind::Delegate => pending.clear(),
                Kind::Next => {}
            }
            pending.extend(found.iter().rev().filter_map(|entry| entry.file(self.files, iri)));
        }
        Ok(None)
    }
}
