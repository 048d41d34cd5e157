//! Minimal sets over a cone: explanations, repairs, counts, impact and exact relevance.

mod bits;
mod cores;
mod count;
mod impact;
mod marco;
mod part;
mod portfolio;
mod product;
mod reduce;
mod relevance;
mod removal;
mod repairs;
mod resolution;
mod sat;
mod search;
mod sets;
mod smallest;
mod stream;
mod zdd;

pub use count::Count;
pub(crate) use marco::{MinimalSets, minimise_hitting_set, shrunk};
pub use relevance::Relevance;
pub(crate) use sat::Sat;
pub use sat::Solver;
pub use search::{Algorithm, Search};
pub use sets::Sets;
pub(crate) use smallest::Smallest;
