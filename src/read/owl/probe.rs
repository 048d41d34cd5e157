//! Looks into a file to learn which ontology it is, without making it an input.

use std::io::Read;
use std::path::Path;

use super::document::Document;
use super::documents::{Pending, is_ontology, read};
use super::manchester;
use super::syntax::recognise;
use crate::error::Diagnostic;
use crate::kb::KnowledgeBase;
use crate::read::shared::source::{Source, read_bytes};

/// How much of a file is its head. The ontology IRI is nearly always in there.
const HEAD: u64 = 1 << 14;

pub(super) enum Identity {
    /// Its ontology IRI and its version IRI, if it has them.
    Ontology(Vec<String>),
    /// Nothing in it reads as an ontology, as in an error page that a download left behind.
    Other,
}

/// The whole lines among the first bytes of a file, gzipped or not.
pub(super) fn head(path: &Path) -> Option<String> {
    let file = std::fs::File::open(path).ok()?;
    let mut bytes = Vec::new();
    match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        true => flate2::read::MultiGzDecoder::new(file).take(HEAD).read_to_end(&mut bytes),
        false => file.take(HEAD).read_to_end(&mut bytes),
    }
    .ok()?;
    if bytes.len() as u64 == HEAD {
        bytes.truncate(memchr::memrchr2(b'\n', b'\r', &bytes).unwrap_or(bytes.len()));
    }
    // Without its zeros and its mark, UTF-16 reads well enough to find an IRI in it.
    bytes.retain(|byte| !matches!(byte, 0 | 0xfe | 0xff));
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// What the head of a file says that it is.
pub(super) fn glance(path: &Path) -> Identity {
    let source = |text: String| Source::from_text(&path.to_string_lossy(), &text);
    head(path).map_or(Identity::Other, |text| identify(source(text)))
}

/// What a file is. All of it is read only if what its head says does not satisfy `is_enough`.
pub(super) fn probe(
    path: &Path,
    is_enough: impl Fn(&[String]) -> bool,
) -> Result<Identity, Diagnostic> {
    match glance(path) {
        Identity::Ontology(iris) if is_enough(&iris) => Ok(Identity::Ontology(iris)),
        _ => Ok(identify(Source::decode(
            path,
            read_bytes(path, &Default::default())?,
            &Default::default(),
            &mut Vec::new(),
        )?)),
    }
}

/// A fault is ignored here. If the file turns out to be wanted, reading it in earnest reports it.
fn identify(source: Source) -> Identity {
    let Some(syntax) = recognise(&source) else { return Identity::Other };
    let (mut kb, mut document) = (KnowledgeBase::default(), Document::default());
    let pending = read(&mut kb, source, syntax, &mut document).unwrap_or(Pending::Nothing);
    if let Pending::Frames(source) = &pending
        && document.says_nothing()
    {
        let _ = manchester::read_frames(&mut kb, source, &mut document);
    }
    match is_ontology(&document, &pending) {
        true => Identity::Ontology(document.iris),
        false => Identity::Other,
    }
}
