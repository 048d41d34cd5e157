//! What an evaluator remembers: indexes on single columns, and the values of aggregates.

use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::kb::{Aggregate, Datum, Table, Value};
use crate::sync::lock;

/// The rows of a table in the order of one column.
type Sorted = OnceLock<Vec<u32>>;

/// Filled on demand, from any thread. A table must not grow after it has been looked at.
#[derive(Debug)]
pub(crate) struct Lookups {
    columns: Arc<[OnceLock<Box<[Sorted]>>]>,
    /// By the address of the aggregate, which its knowledge base keeps alive, and its globals.
    aggregates: Mutex<FxHashMap<(usize, Vec<Datum>), Datum>>,
}

impl Lookups {
    pub fn new(tables: usize) -> Self {
        Self { columns: vec![OnceLock::new(); tables].into(), aggregates: Mutex::default() }
    }

    /// For the same tables, and any number of empty ones after them, in another knowledge base.
    /// That may use the address of an aggregate or the id of a value for a different one.
    pub fn indexes_alone(&self) -> Self {
        Self { columns: self.columns.clone(), aggregates: Mutex::default() }
    }

    pub(super) fn rows_with(
        &self,
        number: usize,
        table: &Table,
        column: usize,
        value: Value,
    ) -> &[u32] {
        let columns =
            self.columns[number].get_or_init(|| vec![Sorted::new(); table.arity()].into());
        let sorted = columns[column].get_or_init(|| {
            let rows = (0..table.len()).map(|row| (table.row(row)[column], row));
            rows.sorted_unstable().map(|(_, row)| row).collect()
        });
        let from = &sorted[sorted.partition_point(|&row| table.row(row)[column] < value)..];
        &from[..from.partition_point(|&row| table.row(row)[column] == value)]
    }

    pub(super) fn aggregate<E>(
        &self,
        aggregate: &Arc<Aggregate>,
        globals: Vec<Datum>,
        compute: impl FnOnce() -> Result<Datum, E>,
    ) -> Result<Datum, E> {
        let known = || lock(&self.aggregates);
        let key = (Arc::as_ptr(aggregate) as usize, globals);
        if let Some(value) = known().get(&key) {
            return Ok(value.clone());
        }
        let value = compute()?;
        known().insert(key, value.clone());
        Ok(value)
    }
}
