//! All that a join reads, and what it is to report.

use std::sync::Arc;

use rayon::prelude::*;

use super::flat::FlatRule;
use super::index::{Indexes, key};
use super::plan::Plan;
use crate::eval::Evaluator;
use crate::kb::{List, Rule, Table};

/// What a join is to report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// Every instance. Past this many words of them, the join fails with `Stop::Limit`.
    Instances(usize),
    /// Only the heads that are new, so it may skip any instance whose head it has.
    Heads,
    /// The instances of a backward rule that derive the row of its driver.
    Edges,
    /// The first of those.
    OneEdge,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub rule: &'a FlatRule,
    pub plan: &'a Plan,
    pub wanted: Wanted,
    pub tables: &'a [Arc<Table>],
    /// For each body atom, the first row that the join must not see.
    pub ends: &'a [u32],
    pub rules: &'a List<Rule>,
    pub indexes: &'a Indexes,
    /// Judges conditions. Its tables need not be those that are joined.
    pub evaluator: Evaluator<'a>,
    /// Whether the chase has been over these instances. It would have failed on an undefined value
    /// that mattered, so one that turns up now does not.
    pub is_second_pass: bool,
}

impl<'a> Context<'a> {
    /// The key on which rows of the driver share a run, for a plan with shared columns.
    pub fn batch_key(&self, row: u32) -> u64 {
        let (Some((atom, _)), Some(columns)) = (&self.plan.driver, &self.plan.shared_columns)
        else {
            return row.into();
        };
        let values = self.table(*atom).row(row);
        key(columns.iter().map(|&column| values[column as usize]))
    }

    /// The rows of the driver, with those of one key together.
    pub fn in_batches(&self, rows: &[u32]) -> impl Iterator<Item = u32> + use<> {
        const WORTH_THREADS: usize = 1 << 14;
        // One word sorts fastest, so the key is folded into half of one. That keeps neighbouring
        // values together, and they tend to lead to the same parts of the tables.
        let folded = |key: u64| (key >> 32).wrapping_mul(0x9e37_79b1).wrapping_add(key);
        let keyed = |&row: &u32| folded(self.batch_key(row)) << 32 | u64::from(row);
        let mut keyed: Vec<_> = rows.iter().map(keyed).collect();
        match keyed.len() {
            ..WORTH_THREADS => keyed.sort_unstable(),
            _ => keyed.par_sort_unstable(),
        }
        keyed.into_iter().map(|keyed| keyed as u32)
    }

    pub fn table(&self, atom: usize) -> &'a Table {
        &self.tables[self.rule.shape.body[atom].table]
    }

    pub fn head_table(&self) -> &'a Table {
        &self.tables[self.rule.shape.head.table]
    }
}
