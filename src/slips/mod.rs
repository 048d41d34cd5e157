//! Warnings for what is legal, but more likely a slip than meant. A correct program gets none.
//!
//! These need the whole knowledge base. Those that need only the text are in `read::words`.

mod order;
mod predicates;
mod spellings;

pub(crate) use order::text_against_numbers;
pub(crate) use predicates::{unsupplied_predicates, unused_tables};
pub(crate) use spellings::numbers_also_text;
