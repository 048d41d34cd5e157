//! Ontologies to axioms, and goals over them.

mod catalog;
mod document;
mod documents;
mod functional;
mod goal;
mod imports;
mod labels;
mod lexer;
mod location;
mod lookup;
mod manchester;
mod obo;
mod owlxml;
mod parser;
mod pending;
mod probe;
mod rdf;
mod syntax;
#[cfg(test)]
mod tests;
mod xml;

pub(crate) use documents::Documents;
pub(crate) use goal::{goal, is_owl_goal, pattern};
pub(crate) use syntax::recognise;
pub(crate) use xml::without_prolog;
