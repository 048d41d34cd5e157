//! RDF in three syntaxes, and the mapping from its triples to axioms.

mod axioms;
mod collector;
mod expressions;
mod graph;
mod kinds;
mod turtle;
mod word;
mod xml;

pub(super) use axioms::to_axioms;
pub(super) use collector::Collector;
pub(super) use graph::Graph;
pub(super) use kinds::infer_property_kinds;
pub(super) use turtle::read_turtle;
pub(super) use xml::read_xml;
