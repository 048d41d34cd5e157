//! Runs rules that differ only in their constants as one rule over a table.
//!
//! Without this, each round would visit every one of a million ground rules.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::flat::{FlatAtom, FlatRule, Shape};
use crate::kb::{Table, Value};

/// Below this many rules of one shape, the extra join costs more than it saves.
const FEWEST: u32 = 8;

pub(super) fn lift(
    rules: impl Iterator<Item = FlatRule>,
    tables: &mut Vec<Arc<Table>>,
) -> Vec<FlatRule> {
    let mut numbers: FxHashMap<Shape, usize> = FxHashMap::default();
    // For each shape, its number of slots, and the constants and the number of each of its rules.
    let mut families: Vec<(usize, Table, SmallVec<[u32; 2]>)> = Vec::new();
    for FlatRule { shape, slots, numbers: own } in rules {
        let constants: Vec<_> = shape.constants.iter().map(|&slot| slots[slot as usize]).collect();
        let number = *numbers.entry(shape).or_insert_with(|| {
            families.push((slots.len(), Table::new(constants.len()), SmallVec::new()));
            families.len() - 1
        });
        let (_, table, members) = &mut families[number];
        if table.insert(&constants) as usize == members.len() {
            members.extend(own);
        }
    }
    let shapes = numbers.into_iter().sorted_unstable_by_key(|(_, number)| *number);

    let mut lifted = Vec::new();
    for ((mut shape, _), (width, constants, numbers)) in shapes.zip(families) {
        let mut slots = vec![Value::default(); width];
        if constants.len() >= FEWEST {
            let columns = std::mem::take(&mut shape.constants);
            shape.body.push(FlatAtom { table: tables.len(), slots: columns });
            tables.push(Arc::new(constants));
            lifted.push(FlatRule { shape, slots, numbers });
            continue;
        }
        for row in 0..constants.len() {
            for (slot, value) in shape.constants.iter().zip(constants.row(row)) {
                slots[*slot as usize] = *value;
            }
            let numbers = SmallVec::from_elem(numbers[row as usize], 1);
            lifted.push(FlatRule { shape: shape.clone(), slots: slots.clone(), numbers });
        }
    }
    lifted
}
