//! The one type in which every engine says why, and which every format shows.

mod graph;
mod label;
mod line;
mod proof;
mod tree;

pub(crate) use graph::Span;
pub use graph::{Justification, Node};
pub use label::{Label, Level, Role, Verdict};
pub(crate) use line::{Line, Pattern};
pub use proof::Proof;
pub(crate) use proof::unfolded_size;
pub(crate) use tree::{Tree, Wrapping};
