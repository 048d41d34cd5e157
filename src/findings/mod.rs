//! What is wrong with a knowledge base: the atoms whose explanations say why.

mod blame;
mod faults;
mod found;
mod redundant;

pub(crate) use blame::Suspects;
pub(crate) use faults::{Questions, constraints};
pub use found::FindingKind;
pub(crate) use found::Found;
pub(crate) use redundant::redundant;
