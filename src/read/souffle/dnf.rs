//! Bodies with `;`, unfolded into disjunctive normal form.

use crate::read::shared::Read;
use crate::read::shared::limits::{LITERALS, UNFOLDING};
use crate::read::shared::syntax::Literal;

/// A disjunction of conjunctions: `a, (b ; c)` is `[[a, b], [a, c]]`.
pub(super) type Alternatives<'a> = Vec<Vec<Literal<'a>>>;

pub(super) fn size(formula: &Alternatives) -> usize {
    formula.iter().map(|alternative| alternative.len().max(1)).sum()
}

/// The conjunction of `parts` if `all` must hold, and else their disjunction.
pub(super) fn combine<'a>(
    parts: Vec<Alternatives<'a>>,
    all: bool,
    at: &'a str,
) -> Read<'a, Alternatives<'a>> {
    if !all {
        return Ok(parts.into_iter().flatten().collect());
    }
    let mut product = vec![Vec::new()];
    for part in parts {
        UNFOLDING.check(size(&product) * part.len() + size(&part) * product.len(), at)?;
        if let [only] = part.as_slice() {
            product.iter_mut().for_each(|left| left.extend_from_slice(only));
        } else {
            let pairs = product.iter().flat_map(|left| part.iter().map(move |right| (left, right)));
            product = pairs.map(|(left, right)| [&left[..], right].concat()).collect();
        }
    }
    LITERALS.check(product.iter().map(Vec::len).max().unwrap_or(0), at).map(|()| product)
}
