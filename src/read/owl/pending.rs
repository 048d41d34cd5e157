//! The first pass over an ontology in any syntax, and what it leaves for the second.

use super::document::Document;
use super::parser::Parsed;
use super::rdf::Collector;
use super::{functional, manchester, obo, owlxml, rdf};
use crate::kb::KnowledgeBase;
use crate::read::shared::{Source, Syntax};

/// What cannot become axioms until the declarations of every file are known.
pub(super) enum Pending {
    Nothing,
    Frames(Source),
    Triples(rdf::Graph),
}

pub(super) fn read(
    kb: &mut KnowledgeBase,
    source: Source,
    syntax: Syntax,
    document: &mut Document,
) -> Parsed<Pending> {
    debug_assert!(syntax.is_ontology());
    match syntax {
        Syntax::Owlxml => owlxml::read(kb, &source, document).map(|()| Pending::Nothing),
        Syntax::Obo => obo::read(kb, &source, document).map(|()| Pending::Nothing),
        Syntax::Rdfxml => {
            rdf::read_xml(Collector::new(kb, document), &source).map(Pending::Triples)
        }
        Syntax::Turtle | Syntax::Ntriples => {
            rdf::read_turtle(Collector::new(kb, document), &source).map(Pending::Triples)
        }
        Syntax::Manchester => {
            manchester::read_header(kb, &source, document).map(|()| Pending::Frames(source))
        }
        _ => functional::read(kb, &source, document).map(|()| Pending::Nothing),
    }
}

/// Whether anything in a file was understood, even if only the IRI of an empty ontology.
pub(super) fn is_ontology(document: &Document, pending: &Pending) -> bool {
    !document.says_nothing()
        || !document.iris.is_empty()
        || matches!(pending, Pending::Triples(graph) if !graph.is_empty())
}
