//! What the readers share.

pub(crate) mod cursor;
pub(crate) mod engine;
pub(crate) mod files;
pub(crate) mod foreign;
pub(crate) mod limits;
pub(crate) mod lower;
pub(crate) mod scope;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod token;
pub(crate) mod words;
