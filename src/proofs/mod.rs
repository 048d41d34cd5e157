//! Proofs over a cone.

mod and_or;
mod conditions;
mod derivation;
mod different;
mod every;
mod model;
mod shortest;
mod support;

pub(crate) use conditions::{Pattern, absent_atoms, aggregate_value};
pub(crate) use derivation::{Derivation, Line, is_calculus_rule};
pub use different::DifferentProofs;
pub use support::{Step, SupportGraph};
