//! All that a join reads, and what it is to report.

use std::sync::Arc;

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

    pub fn table(&self, atom: usize) -> &'a Table {
        &self.tables[self.rule.shape.body[atom].table]
    }

    pub fn head_table(&self) -> &'a Table {
        &self.tables[self.rule.shape.head.table]
    }
}
