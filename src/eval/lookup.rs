//! What an evaluator remembers: indexes on single columns, and the values of aggregates.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use rayon::iter::Either;
use rustc_hash::FxHashMap;

use super::{Bindings, Evaluator, Failure};
use crate::kb::{Aggregate, Atom, Datum, Table, Value};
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

    fn rows_with(&self, number: usize, table: &Table, column: usize, value: Value) -> &[u32] {
        let columns =
            self.columns[number].get_or_init(|| vec![Sorted::new(); table.arity()].into());
        let sorted = columns[column].get_or_init(|| {
            let mut rows: Vec<_> =
                (0..table.len()).map(|row| (table.row(row)[column], row)).collect();
            rows.sort_unstable();
            rows.into_iter().map(|(_, row)| row).collect()
        });
        let from = &sorted[sorted.partition_point(|&row| table.row(row)[column] < value)..];
        &from[..from.partition_point(|&row| table.row(row)[column] == value)]
    }

    pub(super) fn aggregate(
        &self,
        aggregate: &Arc<Aggregate>,
        globals: Vec<Datum>,
        compute: impl FnOnce() -> Result<Datum, Failure>,
    ) -> Result<Datum, Failure> {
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

type Rows<'a> = Either<Range<u32>, std::iter::Copied<std::slice::Iter<'a, u32>>>;

impl<'a> Evaluator<'a> {
    /// Some rows, in order, among which are all that match the atom. If every argument has a
    /// value, they are just those.
    pub fn candidates(&self, atom: &Atom, bindings: &Bindings) -> Rows<'a> {
        let table = &self.tables[atom.predicate.index()];
        let mut known = smallvec::SmallVec::<[(usize, Value); 4]>::new();
        for (column, arg) in atom.args.iter().enumerate() {
            match self.term(arg, bindings).map(|datum| datum.settled(self.values)) {
                Ok(Datum::Known(value)) => known.push((column, value)),
                Ok(_) => return Either::Left(0..0),
                Err(_) => {}
            }
        }
        if known.len() == atom.args.len() || table.len() == 0 {
            let row = table.find(known.iter().map(|(_, value)| *value));
            return Either::Left(row.map_or(0..0, |row| row..row + 1));
        }
        let lists = known.iter().map(|&(column, value)| {
            self.lookups.rows_with(atom.predicate.index(), table, column, value)
        });
        lists
            .min_by_key(|rows| rows.len())
            .map_or(Either::Left(0..table.len()), |rows| Either::Right(rows.iter().copied()))
    }
}
