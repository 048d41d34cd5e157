//! OWL axioms as terms, so that they are interned, stored and joined like any other value.

mod equality;
pub(crate) mod iri;
pub(crate) mod keyword;
mod signature;
mod vocabulary;
pub(crate) mod xml;

pub(crate) use super::constructor::Owl;
pub(crate) use equality::canonical;
pub(crate) use signature::{Entity, Sort};
pub(crate) use vocabulary::Vocabulary;
