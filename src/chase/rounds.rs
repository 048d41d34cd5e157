//! When the chase derived each atom.

use std::sync::OnceLock;

use crate::csr::Csr;

/// A round here is one turn of one rule. Every derived atom has an instance whose premises came in
/// earlier rounds, so following such instances down gives a proof without a cycle. The one exception
/// is a step of a symmetric closure, whose premise may be an earlier row of the same round.
///
/// Rows only join the end of a table, so a round is a table and the first row that it added. They
/// count from 1, and a stated atom has round 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounds {
    pub starts: Vec<[u32; 2]>,
    /// For each table, the first row and the number of each of its rounds.
    by_table: OnceLock<Csr<[u32; 2]>>,
}

impl Rounds {
    pub fn new(starts: Vec<[u32; 2]>) -> Self {
        Self { starts, by_table: OnceLock::new() }
    }

    fn of_table(&self, table: usize) -> &[[u32; 2]] {
        let by_table = self.by_table.get_or_init(|| {
            let tables = self.starts.iter().map(|[table, _]| *table as usize + 1).max();
            let numbered =
                || self.starts.iter().zip(1..).map(|([table, row], it)| (*table, [*row, it]));
            Csr::grouped(tables.unwrap_or(0), numbered)
        });
        if table < by_table.len() { &by_table[table as u32] } else { &[] }
    }

    pub fn of(&self, table: usize, row: u32) -> u32 {
        let rounds = self.of_table(table);
        rounds[..rounds.partition_point(|[first, _]| *first <= row)].last().map_or(0, |it| it[1])
    }

    /// The first row of the table that did not come before this round.
    pub fn end_before(&self, table: usize, round: u32) -> u32 {
        let rounds = self.of_table(table);
        rounds.get(rounds.partition_point(|[_, it]| *it < round)).map_or(u32::MAX, |it| it[0])
    }
}
