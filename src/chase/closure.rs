//! Transitive and symmetric rules, without a cubic number of instances.
//!
//! `p(X, Z) :- p(X, Y), p(Y, Z)` derives a path once for each place to split it. The same atoms
//! follow if a path only ever grows by one *step*: an atom of `p` that some other rule gives, or
//! that is stated. So those rules are sent to a table of steps, and `p` is its closure:
//!
//! ```text
//! p(X, Y) :- step(X, Y).
//! p(X, Z) :- step(Y, Z), p(X, Y).
//! ```
//!
//! If `p` is symmetric too, it is enough to turn each step round.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::flat::{FlatAtom, FlatRule, Shape, Slot};
use crate::kb::Table;

/// For a rule that is transitivity or symmetry, the slots of the pair that may as well be a step.
pub(super) fn step_of(shape: &Shape) -> Option<[Slot; 2]> {
    let pair = |atom: &FlatAtom| match atom.slots[..] {
        [a, b] if atom.table == shape.head.table && a != b => Some([a, b]),
        _ => None,
    };
    let is_plain = shape.evaluated.is_none() && shape.tests.is_empty();
    let [x, z] = pair(&shape.head).filter(|_| is_plain && shape.constants.len() == 1)?;
    let pairs: Vec<_> = shape.body[..shape.premises].iter().map(pair).collect::<Option<_>>()?;
    match pairs[..] {
        [turned] if turned == [z, x] => Some([x, z]),
        [[a, y], last] | [last, [a, y]] if a == x && last == [y, z] => Some(last),
        _ => None,
    }
}

/// Whether it may be the rule that copies steps into their closure. No edge stands for that rule, so
/// its body atom is no premise.
pub(super) fn copies_steps(shape: &Shape) -> bool {
    shape.premises == 0 && shape.body.len() == 1
}

/// The tables that transitive rules close, each with its table of steps.
pub(super) type Closures = FxHashMap<usize, usize>;

/// Rewrites the rules, and marks those whose instances are no longer the user's.
pub(super) fn linearise(
    rules: &mut Vec<FlatRule>,
    tables: &mut Vec<Arc<Table>>,
) -> (Closures, Vec<bool>) {
    // A guard of demand would keep some steps from being taken.
    let step = |shape: &Shape| step_of(shape).filter(|_| shape.body.len() == shape.premises);
    let (mut closures, mut copies) = (Closures::default(), Vec::new());
    for FlatRule { shape, slots, .. } in rules.iter().filter(|rule| rule.shape.premises == 2) {
        if step(shape).is_some() && !closures.contains_key(&shape.head.table) {
            let body = vec![FlatAtom { table: tables.len(), ..shape.head.clone() }];
            closures.insert(shape.head.table, tables.len());
            tables.push(tables[shape.head.table].clone());
            let shape = Shape { body, premises: 0, ..shape.clone() };
            copies.push(FlatRule { shape, slots: slots.clone(), numbers: Default::default() });
        }
    }
    let mut is_rewritten = vec![false; copies.len() + rules.len()];
    for (FlatRule { shape, .. }, mark) in rules.iter_mut().zip(&mut is_rewritten[copies.len()..]) {
        let Some(&steps) = closures.get(&shape.head.table) else { continue };
        match step(shape) {
            Some(last) if shape.premises == 2 => {
                // The step comes first, and so does the rule that copies it. A step is thus in the
                // closure before any path that ends with it.
                shape.body.sort_by_key(|atom| atom.slots[..] != last);
                (shape.body[0].table, *mark) = (steps, true);
            }
            Some(_) => (shape.head.table, shape.body[0].table, *mark) = (steps, steps, true),
            None => shape.head.table = steps,
        }
    }
    rules.splice(..0, copies);
    (closures, is_rewritten)
}
