//! Bounds on input, far above real use. `docs/limits.md` lists them.

use super::token::{Failure, fault};
use crate::text::with_commas;

/// Parsing and matching recurse over written terms.
pub(crate) const MAX_NESTING: usize = 256;
pub(crate) const MAX_ARITY: usize = 1000;
/// A join plans one order for each body atom.
const MAX_LENGTH: usize = 10_000;
/// A join recurses once for each variable, and once for each condition.
const MAX_VARIABLES: usize = 1000;
const MAX_CONDITIONS: usize = 1000;
/// Each head and each alternative gets its own copy of the literals that it needs.
const MAX_UNFOLDED: usize = 100_000;

/// In bytes. An ontology may well be one line.
pub(crate) const MAX_LINE: usize = 256 << 20;
pub(crate) const MAX_ROW: usize = 4 << 20;
pub(crate) const MAX_UNZIPPED: usize = u32::MAX as usize;
/// By what factor a file may grow once it has unzipped to `MAX_LINE` bytes.
pub(crate) const MAX_RATIO: usize = 200;

type Checked<'a> = Result<(), Failure<'a>>;

/// `message` has `{}` where the limit goes.
fn check<'a>(count: usize, limit: usize, at: &'a str, message: &str, hint: &str) -> Checked<'a> {
    if count <= limit {
        return Ok(());
    }
    Err(fault(&at.trim_start()[..0], message.replace("{}", &with_commas(limit)), hint))
}

pub(crate) fn check_nesting(depth: usize, at: &str) -> Checked<'_> {
    let hint = "name the inner terms with facts or variables of their own";
    check(depth, MAX_NESTING, at, "terms nest more than {} deep", hint)
}

pub(crate) fn check_arity(count: usize, at: &str) -> Checked<'_> {
    check(
        count,
        MAX_ARITY,
        at,
        "this list has more than {} arguments",
        "split it over several atoms",
    )
}

pub(crate) fn check_length(count: usize, at: &str) -> Checked<'_> {
    check(
        count,
        MAX_LENGTH,
        at,
        "this conjunction has more than {} literals",
        "split the statement in two",
    )
}

pub(crate) fn check_variables(count: usize, at: &str) -> Checked<'_> {
    check(count, MAX_VARIABLES, at, "this rule has more than {} variables", "split the rule in two")
}

pub(crate) fn check_conditions(count: usize, at: &str) -> Checked<'_> {
    check(
        count,
        MAX_CONDITIONS,
        at,
        "this rule has more than {} conditions",
        "split the rule in two",
    )
}

pub(crate) fn check_unfolding(count: usize, at: &str) -> Checked<'_> {
    let hint = "give a part of the body a predicate and a rule of its own";
    check(
        count,
        MAX_UNFOLDED,
        at,
        "this rule's heads and alternatives unfold to more than {} literals",
        hint,
    )
}
