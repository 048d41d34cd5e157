//! What the readers share: the way to files, tokens, written clauses, and their lowering to rules.

mod cursor;
mod decode;
pub(super) mod engine;
mod fault;
mod files;
pub(super) mod foreign;
mod format;
pub(super) mod limits;
pub(super) mod lower;
mod names;
mod operators;
mod scope;
mod source;
pub(super) mod syntax;
pub(super) mod token;
pub(crate) mod words;

pub(super) use cursor::{Cursor, folded, token_length};
pub(super) use fault::{Fault, Read, fault, pass_on_stop, unsupported, wrong_arity};
pub(crate) use files::{Files, SNAPSHOT_MARK, name_of, read_bytes, unreadable};
pub use format::Syntax;
pub(super) use names::{Names, typed, undeclared_prefix};
pub(super) use operators::{Infix, OperatorParser};
pub(crate) use source::{Lines, Origins, Source, stem_and_extension};
