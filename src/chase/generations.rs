//! A breadth-first chase, which tells how deep each atom lies without storing an edge.

use std::sync::Arc;

use super::fixpoint::Fixpoint;
use super::flat::flattened;
use super::lift::lift;
use super::rounds::Rounds;
use super::store::{Storage, Store};
use super::strata::Strata;
use crate::budget::Budget;
use crate::error::Error;
use crate::eval::Lookups;
use crate::kb::{KnowledgeBase, Table};

/// Calls `visit` with the table, the row in `model` and the generation of each atom. Stated atoms
/// are generation 0, and those that follow from the first n generations make the next.
///
/// `model` has the tables of the whole chase. Negations are judged there, so this needs no strata.
pub(crate) fn each_generation(
    kb: &KnowledgeBase,
    (model, lookups): (&[Arc<Table>], Lookups),
    budget: &Budget,
    mut visit: impl FnMut(usize, u32, u32),
) -> Result<(), Error> {
    let (mut kb, mut tables) = (kb.overlay(), kb.tables.clone());
    // The chase is known to end, and without strata every rule would count as recursive.
    kb.limits.computed = u64::MAX;
    let rules = lift(flattened(&kb), &mut tables);
    let strata = Strata::all_at_once(kb.tables.len(), tables.len(), &rules);
    let store = Store::new(Storage::NONE, &rules, &vec![false; rules.len()]);
    let mut fixpoint =
        Fixpoint::new((&rules, &strata), tables, store, &mut kb, Some((model, lookups)), budget);
    fixpoint.run()?;
    let (rounds, passes) = (Rounds::new(fixpoint.rounds), fixpoint.passes);
    for (number, (table, whole)) in fixpoint.tables.iter().zip(model).enumerate() {
        for row in 0..table.len() {
            let round = rounds.of(number, row);
            let generation = passes.partition_point(|&earlier| earlier < round);
            whole
                .row_of(table.row(row))
                .into_iter()
                .for_each(|it| visit(number, it, generation as u32));
        }
    }
    Ok(())
}
