//! The reports of a check and of a comparison, which are read as a whole and not goal by goal.

mod changes;
mod comment;
mod driver;
mod findings;
mod markup;
mod sarif;

pub(super) use driver::Review;
