//! JSON Lines: one object for each goal, fact, model or answer.

mod records;
mod stream;
mod view;

pub(super) use stream::write;
pub(super) use view::View;
