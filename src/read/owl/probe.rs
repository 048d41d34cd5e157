//! Looks into a file to learn which ontology it is, without making it an input.

use std::io::Read;
use std::path::Path;

use super::document::Document;
use super::manchester;
use super::pending::{Pending, is_ontology, read};
use super::syntax::recognise;
use crate::budget::Stop;
use crate::kb::KnowledgeBase;
use crate::read::shared::{Files, Source, pass_on_stop};

/// How much of a file is its head. The ontology IRI is nearly always in there.
const HEAD_BYTES: u64 = 1 << 14;

pub(super) enum Identity {
    /// Its ontology IRI and its version IRI, if it has them.
    Ontology(Vec<String>),
    /// Nothing in it reads as an ontology, as in an error page that a download left behind.
    Other,
    /// It cannot be opened or decoded, for this reason.
    Unreadable(String),
}

/// The whole lines among the first bytes of a file, gzipped or not.
pub(super) fn head(files: &Files, path: &Path) -> Option<String> {
    let (file, _) = files.stream(path).ok()?;
    let mut bytes = Vec::new();
    match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        true => flate2::read::MultiGzDecoder::new(file).take(HEAD_BYTES).read_to_end(&mut bytes),
        false => file.take(HEAD_BYTES).read_to_end(&mut bytes),
    }
    .ok()?;
    if bytes.len() as u64 == HEAD_BYTES {
        bytes.truncate(memchr::memrchr2(b'\n', b'\r', &bytes).unwrap_or(bytes.len()));
    }
    // Without its zeros and its mark, UTF-16 reads well enough to find an IRI in it.
    bytes.retain(|byte| !matches!(byte, 0 | 0xfe | 0xff));
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// The IRIs that the head of a file gives, if it is that of an ontology. A head is too short to
/// need a budget.
pub(super) fn glance(files: &Files, path: &Path) -> Option<Vec<String>> {
    match identify(Source::from_text(&path.to_string_lossy(), &head(files, path)?)) {
        Ok(Identity::Ontology(iris)) => Some(iris),
        _ => None,
    }
}

/// What a file is. All of it is read only if what its head says does not satisfy `is_enough`.
pub(super) fn probe(
    files: &Files,
    path: &Path,
    is_enough: impl Fn(&[String]) -> bool,
) -> Result<Identity, Stop> {
    files.budget.check()?;
    if let Some(iris) = glance(files, path).filter(|iris| is_enough(iris)) {
        return Ok(Identity::Ontology(iris));
    }
    match Source::open(path, files, &mut Vec::new()) {
        Ok(source) => identify(source),
        Err(error) => pass_on_stop(&error).map(|()| Identity::Unreadable(error.message().into())),
    }
}

/// A fault is ignored here. If the file turns out to be wanted, reading it in earnest reports it.
fn identify(source: Source) -> Result<Identity, Stop> {
    let Some(syntax) = recognise(&source) else { return Ok(Identity::Other) };
    let (mut kb, mut document) = (KnowledgeBase::default(), Document::default());
    let pending = read(&mut kb, source, syntax, &mut document)
        .or_else(|error| pass_on_stop(&error).map(|()| Pending::Nothing))?;
    if let Pending::Frames(source) = &pending
        && document.says_nothing()
    {
        manchester::read_frames(&mut kb, source, &mut document).or_else(|it| pass_on_stop(&it))?;
    }
    let is_ontology = is_ontology(&document, &pending);
    Ok(if is_ontology { Identity::Ontology(document.iris) } else { Identity::Other })
}
