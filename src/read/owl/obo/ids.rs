//! OBO ids to IRIs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{clauses, unescape};
use crate::kb::owl::iri::OBO;
use crate::kb::{KnowledgeBase, Value};
use crate::read::owl::document::{Document, named};

/// What a file says about a relation that bears on how its uses are read.
#[derive(Clone, Copy, Default)]
pub(super) struct Relation<'a> {
    /// The prefixed id that a short one such as `part_of` stands for.
    xref: Option<&'a str>,
    pub is_annotation: bool,
    pub is_class_level: bool,
}

pub(super) struct Ids<'a> {
    /// What an id without a prefix is appended to.
    local_namespace: String,
    relations: FxHashMap<&'a str, Relation<'a>>,
    /// The IRIs of the relations that are metadata tags.
    annotations: FxHashSet<String>,
    buffer: String,
}

fn is_iri(id: &str) -> bool {
    matches!(id.split_once(':'), Some(("http" | "https" | "ftp" | "urn" | "file", _)))
}

/// The IRI of the ontology that a header calls `name`.
pub(super) fn ontology_iri(name: &str) -> String {
    if is_iri(name) { name.to_owned() } else { format!("{OBO}{name}.owl") }
}

/// Which of a relation's xrefs gives it its IRI. The OWL API takes the first in RO; failing that,
/// the last that starts with `BFO` or `RO`; and failing that, the first of all.
fn replaces(later: &str, earlier: &str) -> bool {
    !earlier.starts_with("RO:") && (later.starts_with("BFO") || later.starts_with("RO"))
}

impl<'a> Ids<'a> {
    pub fn new(ontology: &str, stanzas: &[&'a str]) -> Self {
        let mut relations = FxHashMap::<_, Relation>::default();
        for stanza in stanzas.iter().filter_map(|stanza| stanza.strip_prefix("[Typedef]")) {
            let Some(id) = clauses(stanza).find(|clause| clause.tag == "id") else { continue };
            let relation = relations.entry(id.value()).or_default();
            for clause in clauses(stanza) {
                let is_better = |xref| relation.xref.is_none_or(|old| replaces(xref, old));
                match (clause.tag, clause.words().first()) {
                    ("xref", Some(&xref)) if xref.contains(':') && is_better(xref) => {
                        relation.xref = Some(xref)
                    }
                    ("is_metadata_tag", _) => relation.is_annotation = clause.truth() == Some(true),
                    ("is_class_level", _) => relation.is_class_level = clause.truth() == Some(true),
                    _ => {}
                }
            }
        }
        let local_namespace = format!("{}{ontology}#", if is_iri(ontology) { "" } else { OBO });
        let annotations = FxHashSet::default();
        Self { local_namespace, relations, annotations, buffer: String::new() }
    }

    /// To be called once the header has declared its id spaces.
    pub fn resolve_annotations(&mut self, document: &Document) {
        let tags = self.relations.iter().filter(|(_, relation)| relation.is_annotation);
        for id in tags.map(|(id, _)| *id).collect::<Vec<_>>() {
            self.expand(document, id);
            self.annotations.insert(self.buffer.clone());
        }
    }

    /// Whether the id is that of a metadata tag, in any of its spellings.
    pub fn is_annotation(&mut self, document: &Document, id: &str) -> bool {
        self.expand(document, id);
        self.annotations.contains(&self.buffer)
    }

    pub fn relation(&self, id: &str) -> Option<Relation<'a>> {
        self.relations.get(id).copied()
    }

    pub fn intern(&mut self, kb: &mut KnowledgeBase, document: &Document, id: &str) -> Value {
        self.expand(document, id);
        named(kb, &self.buffer)
    }

    /// Puts the IRI in the buffer.
    fn expand(&mut self, document: &Document, id: &str) {
        let shorthand = || self.relation(id).and_then(|relation| relation.xref);
        let id = unescape(if id.contains(':') { id } else { shorthand().unwrap_or(id) });
        self.buffer.clear();
        match id.split_once(':') {
            _ if is_iri(&id) => self.buffer.push_str(&id),
            None => self.buffer.extend([&self.local_namespace, &*id]),
            Some((prefix, local)) => match document.namespace(prefix) {
                Some(namespace) => self.buffer.extend([namespace, local]),
                // With a plain `_`, the IRI would not show where the prefix ends.
                None if local.contains('_') => self.buffer.extend([OBO, prefix, "#_", local]),
                None => self.buffer.extend([OBO, prefix, "_", local]),
            },
        }
    }
}
