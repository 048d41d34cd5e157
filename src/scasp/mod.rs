//! Top-down answers with constraints, as in s(CASP) (Arias, Carro, Chen and Gupta, 2020).
//!
//! `read` makes a `Program`. `machine` searches it for proofs, over the variables of `store`.
//! `replay` checks a proof. `answer` and `tree` read it, in the words of `verbalizer`.

mod answer;
mod clause;
mod descent;
mod dual_text;
mod linear;
mod loops;
mod machine;
mod number;
mod print;
mod program;
mod project;
mod read;
mod replay;
mod search;
mod store;
mod term;
#[cfg(test)]
mod tests;
mod tree;
mod verbalizer;

pub use answer::Answer;
pub(crate) use dual_text::write_dual;
pub(crate) use program::{Program, Query};
pub(crate) use search::{Incomplete, Options};
pub(crate) use tree::Detail;
