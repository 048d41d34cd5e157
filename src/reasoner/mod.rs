//! The static step, done once, and the way from it to each goal.

mod goals;
mod large_cones;
mod replay;
mod smallest;
mod static_step;
#[cfg(test)]
mod tests;
mod texts;
mod unsatisfiable;

pub(crate) use smallest::{Explained, Sought};
pub use static_step::Reasoner;
pub(crate) use static_step::{Solved, replay_model};
