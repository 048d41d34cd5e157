//! Answer set programs: their models, and what explains the atoms of one.
//!
//! ```text
//! ground:  program → over-approximation in Datalog → chase → ground program
//! solve:   ground program → completion → SAT → model
//! explain: model → reduct as a graph, support graphs, trees, explanation graphs
//! ```
//!
//! The chase finds every instance whose body can hold in some model. None is simplified, so each
//! still has the literals that the user wrote.

mod explain;
mod ground;
mod solve;

pub use explain::AutoTracing;
pub(crate) use explain::{ExplanationGraph, Forest, Model, Reasons, Sink, Support, Vertex, label};
pub use ground::Semantics;
pub(crate) use ground::{Ground, Instance, Interpretation, Literal};
pub(crate) use solve::{Conflicts, Costs, Models, given_model};
