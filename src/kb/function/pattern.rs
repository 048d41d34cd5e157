//! Regular expressions, in the dialect of each language.

use std::cell::RefCell;
use std::thread::LocalKey;

use rustc_hash::FxHashMap;

use super::ecmascript;
use crate::kb::Undefined;

type Cache<R> = RefCell<FxHashMap<String, R>>;

/// Whether the pattern matches some part of the text. Classes such as `\w` hold ASCII alone.
pub(super) fn native(text: &str, pattern: &str) -> Result<bool, Undefined> {
    thread_local!(static COMPILED: Cache<regex_lite::Regex> = Cache::default());
    let compile = || regex_lite::Regex::new(pattern).map_err(|error| error.to_string());
    run(&COMPILED, pattern, compile, |regex| regex.is_match(text))
}

/// Whether the pattern matches some part of the text. Classes and case follow Unicode.
pub(super) fn nemo(text: &str, pattern: &str) -> Result<bool, Undefined> {
    thread_local!(static COMPILED: Cache<regex::Regex> = Cache::default());
    let compile = || regex::Regex::new(pattern).map_err(cause);
    run(&COMPILED, pattern, compile, |regex| regex.is_match(text))
}

/// Whether the pattern matches the whole text, byte by byte, as `std::regex_match` would say.
pub(super) fn souffle(text: &str, pattern: &str) -> Result<bool, Undefined> {
    thread_local!(static COMPILED: Cache<regex::bytes::Regex> = Cache::default());
    let compile = || regex::bytes::Regex::new(&ecmascript::translate(pattern)?).map_err(cause);
    run(&COMPILED, pattern, compile, |regex| regex.is_match(text.as_bytes()))
}

/// The last line of the error. Those above it draw the pattern.
fn cause(error: regex::Error) -> String {
    error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned()
}

fn run<R>(
    cache: &'static LocalKey<Cache<R>>,
    pattern: &str,
    compile: impl FnOnce() -> Result<R, String>,
    matches: impl FnOnce(&R) -> bool,
) -> Result<bool, Undefined> {
    const KEPT: usize = 256;
    cache.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(pattern) {
            return Ok(matches(regex));
        }
        let regex = compile().map_err(|why| {
            Undefined(format!("the regular expression `{pattern}` cannot be used: {why}"))
        })?;
        if compiled.len() == KEPT {
            compiled.clear();
        }
        Ok(matches(compiled.entry(pattern.to_owned()).or_insert(regex)))
    })
}
