//! The error of every parser of rules. It is cheap to make, and gets its line only when reported.

use crate::budget::Stop;
use crate::error::{Diagnostic, Error};

/// Why reading a source failed. `Source::locate` makes a diagnostic of it.
#[derive(Debug)]
pub(crate) struct Fault<'a> {
    /// The slice of the source to point at. An error in another file has its own place already,
    /// and a budget that ran out has none.
    pub at: Option<&'a str>,
    pub diagnostic: Diagnostic,
}

pub(crate) type Read<'a, T> = Result<T, Fault<'a>>;

impl<E: Into<Diagnostic>> From<E> for Fault<'_> {
    fn from(error: E) -> Self {
        Self { at: None, diagnostic: error.into() }
    }
}

/// An error about `at`, a slice of the source.
pub(crate) fn fault<'a>(at: &'a str, message: impl Into<String>, hint: &str) -> Fault<'a> {
    Fault { at: Some(at), diagnostic: Diagnostic::new(message).with_hint(hint) }
}

pub(crate) fn wrong_arity(at: &str) -> Fault<'_> {
    fault(at, "wrong number of arguments", "check the call against the function's definition")
}

pub(crate) fn unsupported<'a>(at: &'a str, construct: &str, hint: &str) -> Fault<'a> {
    fault(at, format!("{construct} is not supported"), hint)
}

/// Fails if the error is a budget that ran out. Code that tolerates errors must call this first.
pub(crate) fn pass_on_stop(error: &Diagnostic) -> Result<(), Stop> {
    if let Error::Stopped(stop) = error.clone().into() { Err(stop) } else { Ok(()) }
}
