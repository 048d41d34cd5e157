//! Proofs over a cone: a shortest one, different ones, or all.

mod and_or;
mod different;
mod every;
mod shortest;
mod support;

pub use different::DifferentProofs;
pub use support::{Step, SupportGraph};
