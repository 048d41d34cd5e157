//! Bounds on input, far above real use. `docs/limits.md` lists them.

use super::fault::{Read, fault};
use crate::text::with_commas;

/// Parsing and matching recurse over written terms.
pub(crate) const MAX_NESTING: usize = 256;
pub(crate) const MAX_ARITY: usize = 1000;

/// An ontology may well be one line.
pub(crate) const MAX_LINE_BYTES: usize = 256 << 20;
pub(crate) const MAX_ROW_BYTES: usize = 4 << 20;
pub(crate) const MAX_UNZIPPED_BYTES: usize = u32::MAX as usize;
/// By what factor a file may grow once it has unzipped to `MAX_LINE_BYTES`.
pub(crate) const MAX_UNZIP_RATIO: usize = 200;

/// The most that a statement may have of something, a message with `{}` for that number, and a hint.
pub(crate) struct Limit(usize, &'static str, &'static str);

pub(crate) const NESTING: Limit = Limit(
    MAX_NESTING,
    "terms nest more than {} deep",
    "name the inner terms with facts or variables of their own",
);
pub(crate) const ARITY: Limit =
    Limit(MAX_ARITY, "this list has more than {} arguments", "split it over several atoms");
/// A join plans one order for each body atom.
pub(crate) const LITERALS: Limit =
    Limit(10_000, "this conjunction has more than {} literals", "split the statement in two");
/// A join recurses once for each variable.
pub(crate) const VARIABLES: Limit =
    Limit(1000, "this rule has more than {} variables", "split the rule in two");
/// A join recurses once for each condition.
pub(crate) const CONDITIONS: Limit =
    Limit(1000, "this rule has more than {} conditions", "split the rule in two");
/// Each head and each alternative gets its own copy of the literals that it needs.
pub(crate) const UNFOLDING: Limit = Limit(
    100_000,
    "this rule's heads and alternatives unfold to more than {} literals",
    "give a part of the body a predicate and a rule of its own",
);

impl Limit {
    /// Fails at the start of `at`, a slice of the source, if `count` is too many.
    #[inline]
    pub fn check<'a>(&self, count: usize, at: &'a str) -> Read<'a, ()> {
        let Self(most, message, hint) = self;
        if count <= *most {
            return Ok(());
        }
        Err(fault(&at.trim_start()[..0], message.replace("{}", &with_commas(most)), hint))
    }
}
