//! `check`, `diff` and `impact` against plain methods, and the forms in which they report.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod diff;
mod el;
mod formats;
mod impact;
mod results;
