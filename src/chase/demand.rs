//! Restricts the chase to what some goals can depend on: magic sets on one column of each table.
//!
//! A restricted table has a demand table of single values. For each of them, the chase finds every
//! atom with that value in the column, and every instance that derives such an atom. With one
//! column, demand is never larger than the domain, so it cannot cost much where it saves nothing.

use std::sync::Arc;

use itertools::Itertools;

use super::flat::{FlatAtom, FlatRule, STATEMENT, Shape, Slot, Slots};
use crate::csr::Csr;
use crate::kb::{Table, Value};

/// A table, and its goal's value in each column that has one.
pub(super) type Goal = (usize, Vec<Option<Value>>);

/// Ordering a body takes time quadratic in its length, and a long one gains little.
const LONGEST_BODY: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Nothing,
    Column(usize),
    Whole,
}

/// Where a slot gets its value, in the order in which demand passes through a body.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Unbound,
    Constant,
    Head,
    /// A body atom, and the slot by which that atom was reached, if any.
    Atom(usize, Option<Slot>),
}

struct Analysis {
    needs: Vec<Need>,
    changed: Vec<usize>,
}

/// `whole` marks the tables that must be finished whatever the goals.
pub(super) fn restrict(
    rules: Vec<FlatRule>,
    tables: &mut Vec<Arc<Table>>,
    goals: &[Goal],
    whole: &[bool],
) -> Vec<FlatRule> {
    let by_head = Csr::grouped(tables.len(), || {
        rules.iter().map(|rule| rule.shape.head.table as u32).zip(0..)
    });
    let is_whole = |table: usize| whole[table] || by_head[table as u32].is_empty();
    let needs =
        (0..tables.len()).map(|table| if is_whole(table) { Need::Whole } else { Need::Nothing });
    let mut analysis = Analysis { needs: needs.collect(), changed: Vec::new() };
    for (table, values) in goals {
        analysis.want(*table, values.iter().map(Option::is_some));
    }
    while let Some(table) = analysis.changed.pop() {
        for &rule in &by_head[table as u32] {
            analysis.pass(&rules[rule as usize]);
        }
    }

    let needs = analysis.needs.clone();
    let mut demand_tables = vec![0; needs.len()];
    for table in (0..needs.len()).filter(|&table| matches!(needs[table], Need::Column(_))) {
        demand_tables[table] = tables.len();
        tables.push(Arc::new(Table::new(1)));
    }
    for (table, values) in goals {
        if let Need::Column(column) = needs[*table] {
            Arc::make_mut(&mut tables[demand_tables[*table]]).insert(values[column].as_slice());
        }
    }
    let demand_of = |atom: &FlatAtom| match needs[atom.table] {
        Need::Column(column) => Some(FlatAtom {
            table: demand_tables[atom.table],
            slots: Slots::from_elem(*atom.slots.get(column)?, 1),
        }),
        _ => None,
    };

    let mut restricted = Vec::new();
    for mut rule in rules.into_iter().filter(|rule| needs[rule.shape.head.table] != Need::Nothing) {
        let sources = analysis.pass(&rule);
        let guard = demand_of(&rule.shape.head).filter(|guard| guard.slots[0] != STATEMENT);
        let mut is_guarded = false;
        for demand in rule.shape.body.iter().filter_map(demand_of) {
            is_guarded |= guard.as_ref().is_some_and(|guard| guard.slots == demand.slots);
            let mut body = Vec::new();
            let mut next = Some(demand.slots[0]);
            while let Some(slot) = next.take() {
                match sources[slot as usize] {
                    Source::Head => body.extend(guard.clone()),
                    Source::Atom(position, reached_by) => {
                        let atom = &rule.shape.body[position];
                        body.push(atom.clone());
                        // The atoms of a restricted table exist only where they were demanded.
                        next = reached_by.filter(|_| demand_of(atom).is_none());
                    }
                    Source::Constant | Source::Unbound => {}
                }
            }
            if !body.contains(&demand) {
                let constants = rule.shape.constants.clone();
                let shape = Shape { head: demand, body, constants, ..Shape::default() };
                restricted.push(FlatRule {
                    shape,
                    slots: rule.slots.clone(),
                    numbers: Default::default(),
                });
            }
        }
        rule.shape.body.extend(guard.filter(|_| !is_guarded));
        restricted.push(rule);
    }
    restricted
}

impl Analysis {
    /// Notes that a table is asked for with values in these columns.
    fn want(&mut self, table: usize, mut bound: impl Iterator<Item = bool>) {
        let need = match self.needs[table] {
            Need::Nothing => bound.position(|bound| bound).map_or(Need::Whole, Need::Column),
            Need::Column(column) if bound.nth(column) == Some(true) => return,
            Need::Column(_) => Need::Whole,
            Need::Whole => return,
        };
        self.needs[table] = need;
        self.changed.push(table);
    }

    /// Passes demand from the head through the body, and says where each slot got its value.
    fn pass(&mut self, rule: &FlatRule) -> Vec<Source> {
        let shape = &rule.shape;
        let mut sources = vec![Source::Unbound; rule.slots.len()];
        if let Need::Column(column) = self.needs[shape.head.table] {
            sources[shape.head.slots[column] as usize] = Source::Head;
        }
        shape.constants.iter().for_each(|&slot| sources[slot as usize] = Source::Constant);
        if shape.body.len() > LONGEST_BODY {
            shape.body.iter().for_each(|atom| self.want(atom.table, std::iter::empty()));
            return sources;
        }
        let mut open: Vec<_> = (0..shape.body.len()).collect();
        while let Some(best) =
            open.iter().position_min_by_key(|&&atom| self.rank(&shape.body[atom], &sources))
        {
            let position = open.remove(best);
            let atom = &shape.body[position];
            let reached_by = link(atom, &sources);
            let is_new = self.needs[atom.table] == Need::Nothing;
            let is_offered = |slot: &Slot| match sources[*slot as usize] {
                // A constant makes a poor column, as other rules will have variables there.
                Source::Constant => !is_new || reached_by.is_none(),
                source => source != Source::Unbound,
            };
            self.want(atom.table, atom.slots.iter().map(is_offered));
            for &slot in &atom.slots {
                if sources[slot as usize] == Source::Unbound {
                    sources[slot as usize] = Source::Atom(position, reached_by);
                }
            }
        }
        sources
    }

    /// The atom with the lowest rank goes next. One that would lose its restriction goes last.
    fn rank(&self, atom: &FlatAtom, sources: &[Source]) -> u8 {
        let is_linked = link(atom, sources).is_some();
        match self.needs[atom.table] {
            Need::Column(column) if sources[atom.slots[column] as usize] != Source::Unbound => 0,
            Need::Nothing if is_linked => 0,
            Need::Whole if is_linked => 1,
            Need::Whole => 2,
            Need::Nothing => 3,
            Need::Column(_) => 4,
        }
    }
}

/// A variable of the atom that has a value already.
fn link(atom: &FlatAtom, sources: &[Source]) -> Option<Slot> {
    let is_linked =
        |slot: &Slot| matches!(sources[*slot as usize], Source::Head | Source::Atom(..));
    atom.slots.iter().copied().find(is_linked)
}
