//! Answer set programs: their models, and what explains the atoms of one.
//!
//! ```text
//! program → relaxation → chase → ground program → SAT → model → reduct as a graph
//! ```
//!
//! The chase finds every instance whose body can hold in some model. None is simplified, so each
//! still has the literals that the user wrote.

mod assumptions;
mod chains;
mod choices;
mod circuit;
mod comparisons;
mod completion;
mod conflict;
mod fold;
mod given;
mod ground;
mod instantiate;
mod justify;
mod loops;
mod misses;
mod model;
mod possible;
mod relax;
mod schedule;
mod solve;
mod support;
mod trees;

pub(crate) use assumptions::{Justification, Sink, Vertex};
pub(crate) use conflict::Conflicts;
pub(crate) use given::given_model;
pub(crate) use ground::{Ground, Instance, Interpretation, Literal};
pub(crate) use justify::Reasons;
pub(crate) use model::{Model, Support};
pub(crate) use solve::{Costs, Models};
pub(crate) use trees::{Forest, label};
pub use {solve::Semantics, trees::AutoTracing};
