//! OWL axioms as terms, so that they are interned, stored and joined like any other value.

mod constructor;
mod equality;
mod functional;
pub(crate) mod iri;
pub(crate) mod keyword;
mod manchester;
mod names;
mod signature;
mod vocabulary;
pub(crate) mod xml;

pub(crate) use constructor::Owl;
pub(crate) use equality::canonical;
pub(crate) use signature::Sort;
pub(crate) use vocabulary::{Entity, Vocabulary};
