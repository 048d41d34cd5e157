//! What explains the atoms of one model: support graphs, xclingo's trees and xASP's graphs.

mod assumptions;
mod chains;
mod choices;
mod claim;
mod comparisons;
mod justify;
mod lazy_grounding;
mod model;
mod support;
mod trees;

pub(crate) use assumptions::{ExplanationGraph, Sink, Vertex};
pub(crate) use justify::Reasons;
pub(crate) use model::{Model, Support};
pub use trees::AutoTracing;
pub(crate) use trees::{Forest, label};
