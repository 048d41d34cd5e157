//! The semi-naive loop.
//!
//! Rows only ever join the end of a table, so what is new in a round is a range of rows. An
//! instance is found from the first of its premises that is new: the atoms before the driver see
//! only older rows, and those after it see the new ones too. So each is found exactly once.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::flat::{FlatAtom, FlatRule, STATEMENT, Slots};
use super::index::{Indexes, key};
use super::join::{Context, Found, UNKNOWN};
use super::plan::{Plan, estimate};
use super::strata::Strata;
use crate::advice::Advice;
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::error::{Diagnostic, Error};
use crate::eval::{Evaluator, Failure, Lookups};
use crate::kb::{KnowledgeBase, StatementId, Table, Value};
use crate::text::with_commas;

/// The rows of a driver that one task takes. It is fixed, so that the order of the results does
/// not depend on the number of threads.
const ROWS_PER_TASK: usize = 128;
const TASKS_PER_WAVE: usize = 1024;
/// An index may hold four entries for each row, and counts them in 32 bits.
const MOST_ROWS: u32 = 1 << 30;

pub(super) struct Fixpoint<'a> {
    pub tables: Vec<Arc<Table>>,
    /// For each rule, its instances as `Found` lays them out.
    pub instances: Vec<Vec<u32>>,
    /// The tables that lack an atom whose term was past the limits, with the rule's statement.
    pub cut: BTreeSet<(usize, StatementId)>,
    rules: &'a [FlatRule],
    strata: &'a Strata,
    kb: &'a mut KnowledgeBase,
    meter: Meter,
    indexes: Indexes,
    lookups: Lookups,
    /// How many atoms the recursive rules that compute have derived.
    computed: u64,
    /// For each table, the rows that are new in this round.
    fresh: Vec<(u32, u32)>,
    /// Reused by the many small rounds of a long chain.
    spare: Found,
}

type Rows = SmallVec<[u32; 4]>;

/// One rule with one driver, over the rows that the driver has to offer.
struct Job<'p> {
    rule: usize,
    plan: &'p Plan,
    ends: SmallVec<[u32; 8]>,
    rows: Rows,
}

impl<'a> Fixpoint<'a> {
    pub fn new(
        rules: &'a [FlatRule],
        strata: &'a Strata,
        tables: Vec<Arc<Table>>,
        kb: &'a mut KnowledgeBase,
        meter: Meter,
    ) -> Self {
        let fresh = tables.iter().map(|table| (table.len(), table.len())).collect();
        let (instances, cut) = (vec![Vec::new(); rules.len()], BTreeSet::new());
        let (indexes, spare) = Default::default();
        let lookups = Lookups::new(tables.len());
        Self {
            tables,
            instances,
            cut,
            rules,
            strata,
            kb,
            meter,
            indexes,
            lookups,
            computed: 0,
            fresh,
            spare,
        }
    }

    pub fn run(&mut self) -> Result<(), Error> {
        // Each body atom that is in the component of its rule's head, as (rule, position).
        let mut recursive = Vec::new();
        for (number, FlatRule { shape, .. }) in self.rules.iter().enumerate() {
            let stratum = |atom: &FlatAtom| self.strata.of_table[atom.table];
            let inside = shape.body.iter().positions(|atom| stratum(atom) == stratum(&shape.head));
            recursive.extend(inside.map(|position| (number, position)));
        }
        let table_of =
            |&(rule, position): &(usize, usize)| self.rules[rule].shape.body[position].table as u32;
        let woken_by = Csr::grouped(self.tables.len(), || recursive.iter().map(table_of).zip(0..));
        let mut plans = vec![None; recursive.len()];

        for stratum in 0..self.strata.tables.len() as u32 {
            self.run_base_rules(stratum)?;
            let mut changed: Vec<_> =
                self.strata.tables[stratum].iter().map(|&table| table as usize).collect();
            changed.iter().for_each(|&table| self.fresh[table] = (0, self.tables[table].len()));
            let mut woken: Vec<u32> = Vec::new();
            while !changed.is_empty() {
                woken.clear();
                let grown =
                    changed.iter().filter(|&&table| self.fresh[table].0 < self.fresh[table].1);
                woken.extend(grown.flat_map(|&table| &woken_by[table as u32]));
                for &at in &woken {
                    let (rule, driver) = recursive[at as usize];
                    plans[at as usize].get_or_insert_with(|| self.plan(rule, Some(driver)));
                }
                let jobs = woken.iter().filter_map(|&at| {
                    let (rule, driver) = recursive[at as usize];
                    self.round_job(rule, driver, plans[at as usize].as_ref()?)
                });
                let mut jobs: SmallVec<[Job; 4]> = jobs.collect();
                self.execute(&mut jobs)?;
                self.next_round(&mut changed, &jobs);
            }
        }
        Ok(())
    }

    /// Makes the rows that `jobs` added the new ones.
    fn next_round(&mut self, changed: &mut Vec<usize>, jobs: &[Job]) {
        for table in changed.drain(..) {
            self.fresh[table].0 = self.fresh[table].1;
        }
        for table in jobs.iter().map(|job| self.rules[job.rule].shape.head.table) {
            if self.fresh[table].1 < self.tables[table].len() {
                self.fresh[table].1 = self.tables[table].len();
                changed.push(table);
            }
        }
    }

    fn plan(&mut self, rule: usize, driver: Option<usize>) -> Plan {
        let (rule, of_table) = (&self.rules[rule], &self.strata.of_table);
        let growing = |table: usize| of_table[table] == of_table[rule.shape.head.table];
        Plan::new(rule, driver, &self.tables, &growing, &mut self.indexes)
    }

    /// The job that finds the instances whose first new premise is `driver`, if there can be any.
    fn round_job<'p>(&self, rule: usize, driver: usize, plan: &'p Plan) -> Option<Job<'p>> {
        let body = &self.rules[rule].shape.body;
        let ends = body.iter().enumerate().map(|(position, atom)| {
            let (old, all) = self.fresh[atom.table];
            Some(if position < driver { old } else { all }).filter(|&end| end > 0)
        });
        let (from, to) = self.fresh[body[driver].table];
        Some(Job { rule, plan, ends: ends.collect::<Option<_>>()?, rows: (from..to).collect() })
    }

    /// Runs, once each, the rules of the component whose bodies are finished already.
    fn run_base_rules(&mut self, stratum: u32) -> Result<(), Error> {
        let (rules, strata) = (self.rules, self.strata);
        for number in strata.rules[stratum].iter().map(|&number| number as usize) {
            let rule = &rules[number];
            let body = &rule.shape.body;
            let ends: SmallVec<[u32; 8]> =
                body.iter().map(|atom| self.tables[atom.table].len()).collect();
            if ends.contains(&0) || body.iter().any(|atom| strata.of_table[atom.table] == stratum) {
                continue;
            }
            let bound = rule.bound_at_start();
            let driver = (0..body.len())
                .min_by_key(|&atom| estimate(&body[atom], ends[atom], &bound).to_bits());
            let rows = driver.map(|atom| self.rows_with_constants(rule, atom, &bound));
            let rows = rows.unwrap_or_else(|| Rows::from_elem(0, 1));
            let plan = self.plan(number, driver);
            self.execute(&mut [Job { rule: number, plan: &plan, ends, rows }])?;
        }
        Ok(())
    }

    fn rows_with_constants(&mut self, rule: &FlatRule, atom: usize, bound: &[bool]) -> Rows {
        let atom = &rule.shape.body[atom];
        let columns = atom.slots.iter().positions(|&slot| bound[slot as usize]);
        let columns: Slots = columns.map(|column| column as u32).collect();
        if columns.is_empty() {
            return (0..self.tables[atom.table].len()).collect();
        }
        let key =
            key(columns.iter().map(|&column| rule.slots[atom.slots[column as usize] as usize]));
        let index = self.indexes.request(atom.table, columns);
        self.indexes.catch_up([index].into_iter(), &self.tables);
        let index = self.indexes.get(index);
        index.rows(index.entries(key).0).map(|(row, _)| row).collect()
    }

    fn context<'c>(&'c self, job: &'c Job) -> Context<'c> {
        let (rule, plan, ends) = (&self.rules[job.rule], job.plan, job.ends.as_slice());
        let evaluator =
            Evaluator { values: &self.kb.values, tables: &self.tables, lookups: &self.lookups };
        Context { rule, plan, ends, rules: &self.kb.rules, indexes: &self.indexes, evaluator }
    }

    fn join(
        &self,
        job: &Job,
        rows: &[u32],
        meter: &mut Meter,
        found: &mut Found,
    ) -> Result<(), Error> {
        self.context(job).run(rows, meter, found).map_err(|failure| {
            let why = match failure {
                Failure::Stopped(stop) => return stop.into(),
                Failure::Undefined(why) => why.0,
                Failure::Unbound => "a variable has no value".to_owned(),
            };
            let error = Diagnostic::new(format!("this rule cannot be computed: {why}"))
                .with_hint("add a comparison to the body that rules this case out");
            self.about(job.rule, error)
        })
    }

    fn about(&self, rule: usize, diagnostic: Diagnostic) -> Error {
        self.kb.point(StatementId(self.rules[rule].slots[STATEMENT as usize].0), diagnostic).into()
    }

    fn execute(&mut self, jobs: &mut [Job]) -> Result<(), Error> {
        self.indexes.catch_up(jobs.iter().flat_map(|job| job.plan.indexes()), &self.tables);
        for job in jobs.iter_mut().filter(|job| job.plan.shared_columns.is_some()) {
            let context = self.context(job);
            let mut keyed: Vec<_> =
                job.rows.iter().map(|&row| (context.batch_key(row), row)).collect();
            keyed.par_sort_unstable();
            job.rows = keyed.into_iter().map(|(_, row)| row).collect();
        }
        if jobs.iter().map(|job| job.rows.len()).sum::<usize>() <= ROWS_PER_TASK {
            return jobs.iter().try_for_each(|job| self.execute_here(job));
        }
        let tasks =
            jobs.iter().flat_map(|job| job.rows.chunks(ROWS_PER_TASK).map(move |rows| (job, rows)));
        for wave in tasks.collect::<Vec<_>>().chunks(TASKS_PER_WAVE) {
            let results = wave.par_iter().with_max_len(1).map(|(job, rows)| {
                let mut found = Found::default();
                self.meter.budget().check()?;
                self.join(job, rows, &mut Meter::new(self.meter.budget()), &mut found)?;
                let shape = &self.rules[job.rule].shape;
                if shape.evaluated.is_none() {
                    found.find_heads(&self.tables[shape.head.table], shape.premises);
                }
                Ok(found)
            });
            // Collected in order, so that the error reported is the same in every run.
            let results: Vec<Result<Found, Error>> = results.collect();
            for ((job, _), found) in wave.iter().zip(results) {
                self.merge(job.rule, &mut found?)?;
            }
        }
        Ok(())
    }

    fn execute_here(&mut self, job: &Job) -> Result<(), Error> {
        let mut found = std::mem::take(&mut self.spare);
        let mut meter = Meter::new(self.meter.budget());
        self.join(job, &job.rows, &mut meter, &mut found)?;
        self.meter.spend(meter.spent() as usize)?;
        self.merge(job.rule, &mut found)?;
        self.spare = found;
        Ok(())
    }

    /// Adds the new heads to their table, and moves the instances out of `found`.
    fn merge(&mut self, rule: usize, found: &mut Found) -> Result<(), Error> {
        let shape = &self.rules[rule].shape;
        let stride = 2 + shape.premises;
        let table = Arc::make_mut(&mut self.tables[shape.head.table]);
        let (arity, rows_before) = (table.arity(), table.len());
        let (mut next, mut any_cut) = (0, false);
        for instance in
            found.instances.chunks_exact_mut(stride).filter(|instance| instance[1] == UNKNOWN)
        {
            self.meter.spend(stride)?;
            let tuple = next..next + arity;
            next = tuple.end;
            if shape.evaluated.is_none() {
                instance[1] = table.insert(&found.new_heads[tuple]);
                continue;
            }
            let values = found.computed_heads[tuple]
                .iter()
                .map(|datum| datum.intern(&mut self.kb.values, self.kb.limits));
            if let Some(values) = values.collect::<Option<SmallVec<[Value; 8]>>>() {
                instance[1] = table.insert(&values);
            } else {
                self.cut.insert((shape.head.table, StatementId(instance[0])));
                any_cut = true;
            }
        }
        if shape.head.table >= self.kb.tables.len() {
            // Demand is no part of the graph.
        } else if any_cut {
            let kept =
                found.instances.chunks_exact(stride).filter(|instance| instance[1] != UNKNOWN);
            self.instances[rule].extend(kept.flatten());
        } else {
            self.instances[rule].extend_from_slice(&found.instances);
        }
        found.instances.clear();
        found.new_heads.clear();
        found.computed_heads.clear();
        let (rows, added) = (table.len(), table.len() - rows_before);
        if rows > MOST_ROWS { Err(Stop::Memory.into()) } else { self.count_computed(rule, added) }
    }

    /// Whether a chase with arithmetic ends is undecidable, so a count has to stand in.
    fn count_computed(&mut self, rule: usize, atoms: u32) -> Result<(), Error> {
        let shape = &self.rules[rule].shape;
        let stratum = |atom: &FlatAtom| self.strata.of_table[atom.table];
        if !shape.invents || !shape.body.iter().any(|atom| stratum(atom) == stratum(&shape.head)) {
            return Ok(());
        }
        self.computed += u64::from(atoms);
        if self.computed <= self.kb.limits.computed {
            return Ok(());
        }
        let limit = with_commas(self.kb.limits.computed);
        let error = Diagnostic::new(format!(
            "the chase does not seem to end: recursion through this rule has computed over {limit} atoms"
        ));
        Err(self.about(rule, error.with_advice(Advice::RaiseComputed)))
    }
}
