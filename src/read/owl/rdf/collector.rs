//! Gathers the triples of one file, and what must be known of it before they become axioms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Literal, Node, Triple};
use super::kinds::declared_kind;
use super::word::Word;
use crate::error::Diagnostic;
use crate::kb::KnowledgeBase;
use crate::read::owl::document::{Document, named};
use crate::read::owl::labels::Scheme;

pub(in crate::read::owl) struct Collector<'a> {
    pub kb: &'a mut KnowledgeBase,
    pub document: &'a mut Document,
    graph: Graph,
    blanks: u32,
    /// What is typed `owl:Ontology`.
    ontologies: Vec<Node>,
    /// The subjects and objects of `owl:imports`.
    imports: Vec<(Node, Node)>,
    /// Those of `owl:versionIRI`.
    versions: Vec<(Node, Node)>,
}

impl<'a> Collector<'a> {
    pub fn new(kb: &'a mut KnowledgeBase, document: &'a mut Document) -> Self {
        let (graph, ontologies, imports, versions) = Default::default();
        Self { kb, document, graph, blanks: 0, ontologies, imports, versions }
    }

    pub(super) fn iri(&mut self, iri: &str) -> Node {
        Node::Iri(named(self.kb, iri))
    }

    pub(super) fn new_blank(&mut self) -> Node {
        self.blanks += 1;
        Node::Blank(self.blanks - 1)
    }

    fn text_of(&self, node: Node) -> Option<String> {
        Some(self.kb.values.symbols().text(node.iri()?.0).to_owned())
    }

    pub(super) fn add(&mut self, subject: Node, predicate: &str, object: Node, line: u32) {
        let word = Word::of(predicate);
        match (word, subject, object) {
            (Word::Imports, _, Node::Iri(_)) => {
                self.document.imports.extend(self.text_of(object).map(|iri| (iri, line)));
                return self.imports.push((subject, object));
            }
            (Word::VersionIri, _, Node::Iri(_)) => return self.versions.push((subject, object)),
            (Word::Type, ..) => {
                let class = object.word(self.kb);
                if class == Word::Ontology {
                    self.ontologies.push(subject);
                }
                if let Some((entity, kind)) = subject.iri().zip(declared_kind(class)) {
                    self.document.declare(self.kb, entity, kind);
                }
            }
            _ => {}
        }
        let predicate = named(self.kb, predicate);
        self.graph.triples.push(Triple { subject, predicate, word, object, line });
    }

    /// An empty `language` is none.
    pub(super) fn add_literal(
        &mut self,
        subject: Node,
        predicate: &str,
        (text, datatype, language): (&str, &str, &str),
        line: u32,
    ) {
        if let (Some(scheme), Some(entity)) = (Scheme::of(predicate), subject.iri()) {
            self.document.label(self.kb, entity, scheme, text, language);
        }
        // An ontology may declare any other label as a data property, and then reason with it.
        if Word::of(predicate) != Word::Label {
            let datatype = named(self.kb, datatype);
            let object = self.graph.add_literal(Literal { text, datatype, language });
            self.add(subject, predicate, object, line);
        }
    }

    /// Gives the graph if the parser's `outcome` is no error. Either way the document gets its
    /// IRIs, so that the start of a file can tell which ontology it is.
    pub fn finish(mut self, outcome: Result<(), Diagnostic>) -> Result<Graph, Diagnostic> {
        self.graph.index(self.blanks);
        let own = self.own_ontology();
        let versions = self.versions.iter().filter(|(of, _)| own.is_none_or(|own| own == *of));
        let nodes = own.into_iter().chain(versions.map(|(_, version)| *version));
        self.document.iris = nodes.filter_map(|node| self.text_of(node)).collect();
        outcome.map(|()| self.graph)
    }

    /// The ontology that the file is. A file also gives this type to those that it imports or
    /// cites, and taking one of them for the file would make its import look satisfied.
    fn own_ontology(&self) -> Option<Node> {
        let imported: FxHashSet<Node> =
            self.imports.iter().filter(|(from, to)| from != to).map(|(_, to)| *to).collect();
        let has_header: FxHashSet<Node> =
            self.imports.iter().chain(&self.versions).map(|(subject, _)| *subject).collect();
        let mut said = FxHashMap::default();
        let candidates = self.ontologies.iter().copied();
        let candidates =
            candidates.filter(|node| has_header.contains(node) || !imported.contains(node));
        // Of equals `max_by_key` takes the last, which here is the first in the file.
        candidates.rev().max_by_key(|node| {
            let triples = *said.entry(*node).or_insert_with(|| self.graph.about(*node).count());
            (!imported.contains(node), has_header.contains(node), triples)
        })
    }
}
