//! Between IRIs and the paths of local files.

use std::fmt::Write;
use std::path::PathBuf;

use oxiri::Iri;

use crate::budget::Stop;
use crate::read::shared::{Files, Source};

/// The file for an import, if one is found before the budget runs out.
pub(super) type Found = Result<Option<PathBuf>, Stop>;

/// Whether an IRI is absolute.
pub(super) fn has_scheme(iri: &str) -> bool {
    iri.split_once(':').is_some_and(|(scheme, _)| !scheme.contains(['/', '#', '?']))
}

/// The last segment of an IRI or a path, without `.gz`.
pub(super) fn file_name(iri: &str) -> &str {
    let name = iri.trim_end_matches(['#', '/']).rsplit(['/', '\\']).next().unwrap_or_default();
    name.strip_suffix(".gz").unwrap_or(name)
}

/// The IRI that a file's relative IRIs start from, unless it sets a base.
pub(super) fn file_iri(source: &Source) -> Iri<String> {
    let path = std::path::absolute(&source.name).unwrap_or_default();
    let mut iri = "file://".to_owned();
    for byte in path.to_string_lossy().trim_end_matches(".gz").bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            iri.push(char::from(byte));
        } else {
            let _ = write!(iri, "%{byte:02X}");
        }
    }
    Iri::parse_unchecked(iri)
}

/// The text with each `%` escape replaced by what it stands for, if that is UTF-8.
pub(super) fn unescaped(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}

/// The path that a `file:` IRI or a relative one spells.
pub(super) fn local_path(iri: &str) -> Option<PathBuf> {
    let path = match iri.strip_prefix("file:") {
        Some(path) => path.strip_prefix("//localhost").or(path.strip_prefix("//")).unwrap_or(path),
        None if iri.contains("://") => return None,
        None => iri,
    };
    Some(unescaped(path).into())
}

/// The path if it is a file, or else its gzipped twin.
pub(super) fn existing(files: &Files, path: PathBuf) -> Option<PathBuf> {
    let mut zipped = path.clone().into_os_string();
    zipped.push(".gz");
    [path, zipped.into()].into_iter().find(|path| files.is_file(path))
}

pub(super) fn same_ontology(a: &str, b: &str) -> bool {
    a.trim_end_matches(['#', '/']) == b.trim_end_matches(['#', '/'])
}
