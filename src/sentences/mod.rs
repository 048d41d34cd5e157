//! Atoms, conditions and statements in words.

mod citation;
mod lexicon;
mod table;
mod verbalizer;

pub(crate) use lexicon::{Form, Lexicon, Template, link, listed, no_evidence};
pub(crate) use table::read_table;
pub(crate) use verbalizer::Verbalizer;
