//! Answers as text, JSON Lines, tables, pictures and pages.
//!
//! ```
//! use kbwhy::Budget;
//! use kbwhy::api::{Count, Explainer, Input};
//! use kbwhy::render::{Format, Writer};
//!
//! let input = Input::default().text("pets.dl", "pet(X) :- cat(X). cat(tom). pet(tom).");
//! let (budget, mut out) = (Budget::default(), Vec::new());
//! let explainer = Explainer::read(&input, &budget, |_| ())?;
//!
//! let request = Count::default().goals("pet(tom)").into();
//! Writer::default().format(Format::Csv).write(&explainer, &request, &budget, &mut out, |_| ())?;
//! assert_eq!(out, b"goal,entailed,count,complete\npet(tom),true,2,true\n");
//! # Ok::<(), kbwhy::Error>(())
//! ```

mod batch;
mod bench;
mod checks;
mod closing;
mod csv;
mod dot;
mod escape;
mod finding;
mod fold;
mod format;
mod html;
mod impact;
mod json;
mod layout;
mod markdown;
mod ofn;
mod overlap;
mod picture;
mod report;
mod review;
mod style;
mod svg;
mod text;
mod tree;
mod writer;

pub use format::Format;
pub use writer::Writer;

pub use crate::text::{printable, with_commas};
