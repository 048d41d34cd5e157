//! Finds the local file that an imported IRI stands for.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::catalog::Catalogs;
use super::location::{Found, existing, file_name, local_path, same_ontology};
use super::probe::{Identity, glance, head, probe};
use crate::error::Diagnostic;
use crate::read::shared::{Files, stem_and_extension};

const EXTENSIONS: [&str; 9] = ["owl", "ofn", "owx", "rdf", "ttl", "omn", "obo", "nt", "xml"];

pub(super) fn is_among(iri: &str, own: &[String]) -> bool {
    own.iter().any(|own| same_ontology(own, iri))
}

/// Whether the head of a file says that it is the ontology with this IRI.
fn starts_as(files: &Files, path: &Path, iri: &str) -> bool {
    glance(files, path).is_some_and(|own| is_among(iri, &own))
}

/// An IRI without what differs between the addresses of one ontology: `http` or `https`, and the
/// extension of a syntax.
fn address(iri: &str) -> &str {
    let iri = iri.trim_end_matches(['#', '/']);
    let iri = iri.strip_prefix("http:").or(iri.strip_prefix("https:")).unwrap_or(iri);
    let iri = iri.strip_suffix(".gz").unwrap_or(iri);
    let split = iri.rsplit_once('.').filter(|(_, extension)| EXTENSIONS.contains(extension));
    split.map_or(iri, |(stem, _)| stem)
}

/// Whether nothing but its name speaks for a file that stands in for the import of a path: it has
/// an IRI of its own, and that ends otherwise.
pub(super) fn is_guess(files: &Files, path: &Path, iri: &str) -> bool {
    let is_unlike = |own: &String| address(file_name(own)) != address(file_name(iri));
    is_path(iri)
        && glance(files, path).is_some_and(|own| !own.is_empty() && own.iter().all(is_unlike))
}

fn is_path(iri: &str) -> bool {
    !iri.starts_with("urn:") && local_path(iri).is_some()
}

/// Whether a file that is named like an import, and gives itself the IRIs `own`, can be that
/// import. Two ontologies may well share a file name, so its own IRI must not say otherwise. An
/// import of a path names no ontology, and so agrees with any.
pub(super) fn can_be(own: &[String], iri: &str) -> bool {
    is_path(iri)
        || own.iter().all(|own| is_path(own))
        || own.iter().any(|own| address(own) == address(iri))
}

/// One import that is being looked for.
pub(super) struct Search<'a> {
    pub files: &'a Files,
    pub iri: &'a str,
    /// The folder of the importing file.
    pub folder: &'a Path,
    /// The canonical path of that file, which is not its own import.
    pub importer: Option<&'a Path>,
    /// Why the first file that looked right was not taken.
    pub passed_over: Option<String>,
}

impl Search<'_> {
    fn is_importer(&self, path: &Path) -> bool {
        self.importer.is_some() && self.files.canonical(path).as_deref() == self.importer
    }

    /// The first of the files that is an ontology whose own IRIs `fit`. `is_enough` is as for
    /// `probe`.
    fn first(
        &mut self,
        paths: impl IntoIterator<Item = PathBuf>,
        is_enough: impl Fn(&[String]) -> bool,
        fit: impl Fn(&[String]) -> bool,
    ) -> Found {
        for path in paths {
            if self.is_importer(&path) {
                continue;
            }
            let what = match probe(self.files, &path, &is_enough)? {
                Identity::Ontology(own) if fit(&own) => return Ok(Some(path)),
                Identity::Ontology(own) if own.is_empty() => continue,
                Identity::Ontology(own) => format!(
                    "is another ontology, <{}>, so only a catalog can make it this import",
                    own[0]
                ),
                Identity::Other => "holds no ontology, and may be an error page".to_owned(),
                Identity::Unreadable(why) => format!("cannot be read: {why}"),
            };
            self.passed_over.get_or_insert(format!("{} {what}", path.display()));
        }
        Ok(None)
    }

    /// The file that the IRI is the path of.
    fn located(&self) -> Option<PathBuf> {
        let path = local_path(self.iri)?;
        // Results name a file in or below the folder as they name the importer.
        let within = std::path::absolute(self.folder.join(".")).ok()?;
        existing(self.files, self.folder.join(path.strip_prefix(within).unwrap_or(&path)))
    }

    /// The files in the folder that are named like the IRI, the likeliest first.
    fn namesakes(&self) -> Vec<PathBuf> {
        let name = file_name(self.iri);
        let (stem, extension) = stem_and_extension(name);
        let stem = if EXTENSIONS.contains(&extension.as_str()) { stem } else { name };
        let others = EXTENSIONS.map(|other| format!("{stem}.{other}"));
        let names =
            [name].into_iter().chain(others.iter().map(String::as_str).filter(|o| *o != name));
        names.filter_map(|name| existing(self.files, self.folder.join(local_path(name)?))).collect()
    }

    /// A file that is named like the IRI, and does not say that it is another ontology.
    pub fn by_name(&mut self) -> Found {
        let iri = self.iri;
        // A head without an IRI does not show that the file has none.
        let is_enough = |own: &[String]| !own.is_empty() && can_be(own, iri);
        self.first(self.namesakes(), is_enough, |own| can_be(own, iri))
    }
}

pub(super) struct Finder<'f> {
    pub files: &'f Files,
    pub catalogs: Catalogs<'f>,
    /// How each ontology in a folder starts.
    heads: BTreeMap<PathBuf, Vec<(PathBuf, String)>>,
}

impl<'f> Finder<'f> {
    pub fn new(files: &'f Files) -> Self {
        Self { files, catalogs: Catalogs::new(files), heads: BTreeMap::new() }
    }

    /// The file that a catalog or the import itself points to, whichever ontology it is.
    pub fn by_location(&mut self, search: &mut Search, warnings: &mut Vec<Diagnostic>) -> Found {
        let paths = [self.catalogs.listed(search.iri, warnings)?, search.located()];
        search.first(paths.into_iter().flatten(), |_| true, |_| true)
    }

    /// The file in the folder that says that it is the ontology.
    pub fn by_iri(&mut self, search: &mut Search, warnings: &mut Vec<Diagnostic>) -> Found {
        let iri = search.iri;
        let is_it = |own: &[String]| is_among(iri, own);
        let namesakes = search.namesakes();
        if let Some(path) = search.first(namesakes.clone(), is_it, is_it)? {
            return Ok(Some(path));
        }
        let mut others = self.mentioning(search.folder, iri);
        others.retain(|path| !namesakes.contains(path) && !search.is_importer(path));
        let mut others = others.into_iter();
        // These only mention the IRI, so one that cannot be read is no concern of this run.
        let mut found = None;
        while found.is_none()
            && let Some(path) = others.next()
        {
            let identity = probe(self.files, &path, is_it)?;
            found = matches!(identity, Identity::Ontology(own) if is_it(&own)).then_some(path);
        }
        let rival = others.find(|path| starts_as(self.files, path, iri));
        if let (Some(found), Some(rival)) = (&found, rival) {
            let (found, rival) = (found.display(), rival.display());
            let message = format!("both {found} and {rival} are <{iri}>; the first was imported");
            let hint = "give the one that is meant too, or list it in catalog-v001.xml";
            warnings.push(Diagnostic::new(message).with_hint(hint));
        }
        Ok(found)
    }

    /// The ontologies in the folder whose heads may spell the IRI.
    fn mentioning(&mut self, folder: &Path, iri: &str) -> Vec<PathBuf> {
        let files = self.files;
        let heads = self.heads.entry(folder.to_owned()).or_insert_with(|| {
            let is_candidate = |path: &PathBuf| {
                EXTENSIONS.contains(&stem_and_extension(&path.to_string_lossy()).1.as_str())
                    && files.is_file(path)
            };
            let paths = files.list(folder).unwrap_or_default().into_iter().filter(is_candidate);
            paths.filter_map(|path| head(files, &path).map(|head| (path, head))).collect()
        });
        // A prefix, an entity or a base may stand for the start of the IRI, and an OBO file gives
        // only its last part. A head that has no more than that part is read to make sure.
        let (whole, last) = (iri.trim_end_matches(['#', '/']), address(file_name(iri)));
        let found = heads.iter().filter(|(path, head)| {
            head.contains(whole) || head.contains(last) && starts_as(files, path, iri)
        });
        found.map(|(path, _)| path.clone()).collect()
    }
}
