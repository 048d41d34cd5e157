//! What two versions of a knowledge base do not both entail, and the edits behind it.

mod causes;
mod roots;
mod side;
mod statements;

pub(crate) use causes::{Dependence, Edit, edits_behind};
pub(crate) use roots::Roots;
pub(crate) use side::Side;
