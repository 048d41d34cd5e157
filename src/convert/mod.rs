//! The input, or one goal's formula, in another language.

pub(crate) mod gcnf;
pub(crate) mod native;
pub(crate) mod prose;
