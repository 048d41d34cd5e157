//! What every reader fills in, and the terms that they all build.

use super::labels::{Candidate, Scheme, is_english};
use crate::error::Diagnostic;
use crate::kb::owl::iri::{self, STRING};
use crate::kb::owl::{Entity, Owl};
use crate::kb::{Constant, Kind, KnowledgeBase, Prefixes, Value};

/// How deep an expression may nest. Whatever walks a term may therefore recurse.
pub(super) const MAX_DEPTH: usize = 256;

pub(super) fn too_deep() -> Diagnostic {
    Diagnostic::new(format!("this expression nests more than {MAX_DEPTH} deep"))
        .with_hint("give an inner part a name, and define that in an axiom of its own")
}

/// A logical axiom, and where it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axiom {
    pub term: Value,
    pub file: u32,
    /// Counted from 1.
    pub line: u32,
}

/// What one file says. Declarations and English labels go straight to the vocabulary.
#[derive(Default)]
pub(super) struct Document {
    pub file: u32,
    /// The ontology IRI and the version IRI.
    pub iris: Vec<String>,
    /// Each imported IRI with its line.
    pub imports: Vec<(String, u32)>,
    pub prefixes: Prefixes,
    pub axioms: Vec<Axiom>,
    /// Whether it declares any entity.
    pub has_declarations: bool,
    /// The labels among which `labels::choose` picks.
    pub labels: Vec<Candidate>,
}

impl Document {
    pub fn push(&mut self, term: Value, line: u32) {
        self.axioms.push(Axiom { term, file: self.file, line });
    }

    pub fn declare(&mut self, kb: &mut KnowledgeBase, entity: Value, kind: Entity) {
        self.has_declarations = true;
        kb.vocabulary.declare(entity, kind);
    }

    /// Whether it has no axiom, declaration or import so far.
    pub fn says_nothing(&self) -> bool {
        self.axioms.is_empty() && self.imports.is_empty() && !self.has_declarations
    }

    /// Keeps logical content that is no axiom, so that it can be reported.
    pub fn push_unreadable(&mut self, kb: &mut KnowledgeBase, text: &str, line: u32) {
        const MAX_SHOWN_CHARS: usize = 400;
        let start: String = text.chars().take(MAX_SHOWN_CHARS).collect();
        let mut shown = start.split_whitespace().collect::<Vec<_>>().join(" ");
        if start.len() < text.len() {
            shown.push_str(" ...");
        }
        let text = kb.values.intern(&Constant::text(shown));
        self.push(kb.values.intern_owl(Owl::Unreadable, &[text]), line);
    }

    pub fn label(
        &mut self,
        kb: &mut KnowledgeBase,
        entity: Value,
        scheme: Scheme,
        text: &str,
        language: &str,
    ) {
        let is_offered = scheme == Scheme::Rdfs && is_english(language);
        if is_offered {
            kb.vocabulary.offer_label(entity, text);
        }
        // A reader may ask for a region's English, such as `en-GB`.
        if !is_offered || language.contains('-') {
            let (text, language) = (text.to_owned(), language.to_owned());
            self.labels.push(Candidate { entity, text, language, scheme });
        }
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        self.prefixes.get(prefix).or_else(|| iri::standard_namespace(prefix))
    }

    /// The individual that `_:name` stands for in this file and in no other.
    pub fn anonymous(&self, kb: &mut KnowledgeBase, name: &str) -> Value {
        anonymous(kb, &format!("f{}-{name}", self.file + 1))
    }
}

pub(super) fn anonymous(kb: &mut KnowledgeBase, name: &str) -> Value {
    let name = kb.values.intern(&Constant::text(name));
    kb.values.intern_owl(Owl::AnonymousIndividual, &[name])
}

pub(super) fn named(kb: &mut KnowledgeBase, iri: &str) -> Value {
    kb.values.intern(&Constant::new(Kind::Iri, iri))
}

pub(super) fn cardinality(kb: &mut KnowledgeBase, digits: &str) -> Option<Value> {
    let number = Constant::number(digits).filter(|number| !number.text.contains(['-', '.']))?;
    Some(kb.values.intern(&number))
}

/// A literal in the one form that all its spellings share. An empty `language` is none.
pub(super) fn literal(
    kb: &mut KnowledgeBase,
    text: &str,
    datatype: Option<&str>,
    language: &str,
) -> Value {
    let plain = datatype.and_then(iri::standard_name) == Some(("rdf", "PlainLiteral"));
    let (text, language) = match text.rsplit_once('@') {
        Some(parts) if plain && language.is_empty() => parts,
        _ => (text, language),
    };
    let text = kb.values.intern(&Constant::text(text));
    if language.is_empty() {
        let datatype = named(kb, datatype.filter(|_| !plain).unwrap_or(STRING));
        return kb.values.intern_owl(Owl::Literal, &[text, datatype]);
    }
    let language = kb.values.intern(&Constant::text(language.to_ascii_lowercase()));
    kb.values.intern_owl(Owl::TaggedLiteral, &[text, language])
}

/// `HasKey` from its class and its two kinds of property.
pub(super) fn key(kb: &mut KnowledgeBase, class: Value, object: &[Value], data: &[Value]) -> Value {
    let lists = [object, data].map(|properties| kb.values.intern_owl(Owl::List, properties));
    kb.values.intern_owl(Owl::HasKey, &[class, lists[0], lists[1]])
}

pub(super) fn is_too_deep(kb: &KnowledgeBase, term: Value) -> bool {
    let parts = kb.values.parts(term);
    !parts.is_empty() && kb.values.extent_of(parts).depth as usize > MAX_DEPTH
}
