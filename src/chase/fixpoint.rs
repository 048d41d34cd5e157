//! The semi-naive loop.
//!
//! Rows only ever join the end of a table, so what is new in a round is a range of rows. An
//! instance is found from the first of its premises that is new: the atoms before the driver see
//! only older rows, and those after it see the new ones too. So each is found exactly once.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::closure;
use super::context::{Context, Wanted};
use super::flat::{FlatAtom, FlatRule, STATEMENT, Slots};
use super::found::{Found, UNKNOWN};
use super::index::{Indexes, key};
use super::plan::{Plan, first_atom};
use super::store::Store;
use super::strata::Strata;
use crate::advice::Advice;
use crate::budget::{Budget, Meter, Stop};
use crate::csr::Csr;
use crate::error::{Diagnostic, Error};
use crate::eval::{Evaluator, Failure, Lookups};
use crate::kb::{KnowledgeBase, StatementId, Table, Value};
use crate::text::with_commas;

/// A job is cut into about this many tasks, within the bounds below. None of it depends on the
/// number of threads, so neither does the order of the results.
const TASKS_PER_JOB: usize = 16;
const FEWEST_ROWS_PER_TASK: usize = 64;
const MOST_ROWS_PER_TASK: usize = 1024;
/// What the tasks of one wave find is held until all of them are done.
const TASKS_PER_WAVE: usize = 32;
/// An index may hold four entries for each row, and counts them in 32 bits.
const MOST_ROWS: u32 = 1 << 30;

pub(super) struct Fixpoint<'a> {
    pub tables: Vec<Arc<Table>>,
    pub store: Store,
    /// The starts of the rounds, as `Rounds` has them.
    pub rounds: Vec<[u32; 2]>,
    /// For each pass over the new rows of the last component, the number of rounds before it.
    pub passes: Vec<u32>,
    /// Whether the present job has begun a round.
    is_in_round: bool,
    /// The tables that lack an atom whose term was past the limits, with the rule's statement.
    pub cut: BTreeSet<(usize, StatementId)>,
    rules: &'a [FlatRule],
    strata: &'a Strata,
    kb: &'a mut KnowledgeBase,
    meter: Meter,
    indexes: Indexes,
    /// The tables in which conditions are judged, if not the chase's own.
    model: Option<&'a [Arc<Table>]>,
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
        (rules, strata): (&'a [FlatRule], &'a Strata),
        tables: Vec<Arc<Table>>,
        store: Store,
        kb: &'a mut KnowledgeBase,
        model: Option<(&'a [Arc<Table>], Lookups)>,
        budget: &Budget,
    ) -> Self {
        let (model, lookups) = model.unzip();
        Self {
            fresh: tables.iter().map(|table| (table.len(), table.len())).collect(),
            lookups: lookups.unwrap_or_else(|| Lookups::new(tables.len())),
            tables,
            store,
            rounds: Vec::new(),
            passes: Vec::new(),
            is_in_round: false,
            cut: BTreeSet::new(),
            rules,
            strata,
            kb,
            meter: Meter::new(budget),
            indexes: Indexes::default(),
            model,
            computed: 0,
            spare: Found::default(),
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
            self.passes.clear();
            while !changed.is_empty() {
                self.passes.push(self.rounds.len() as u32);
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
            let driver = first_atom(body, &ends, &bound);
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
        let values = columns.iter().map(|&column| rule.slots[atom.slots[column as usize] as usize]);
        if columns.len() == atom.slots.len() {
            return self.tables[atom.table].find(values).into_iter().collect();
        }
        let key = key(values);
        let index = self.indexes.request(atom.table, columns);
        self.indexes.catch_up([index].into_iter(), &self.tables);
        self.indexes.get(index, &self.tables).entries(key).rows().map(|(row, _)| row).collect()
    }

    fn context<'c>(&'c self, job: &'c Job) -> Context<'c> {
        let (rule, tables) = (&self.rules[job.rule], &self.tables[..]);
        let (values, lookups) = (&self.kb.values, &self.lookups);
        Context {
            rule,
            plan: job.plan,
            wanted: self.store.wanted(job.rule, rule),
            tables,
            ends: &job.ends,
            rules: &self.kb.rules,
            indexes: &self.indexes,
            evaluator: Evaluator { values, tables: self.model.unwrap_or(tables), lookups },
            is_second_pass: self.model.is_some(),
        }
    }

    /// Runs one task, and says whether `found` has all its instances.
    fn join(
        &self,
        job: &Job,
        rows: &[u32],
        meter: &mut Meter,
        found: &mut Found,
    ) -> Result<bool, Error> {
        let mut context = self.context(job);
        let mut result = context.run(rows, meter, found);
        if matches!(result, Err(Failure::Stopped(Stop::Limit))) {
            (context.wanted, *found) = (Wanted::Heads, Found::default());
            result = context.run(rows, meter, found);
        }
        result.map(|()| context.wanted != Wanted::Heads).map_err(|failure| {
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
        self.sort_into_batches(jobs);
        if jobs.iter().map(|job| job.rows.len()).sum::<usize>() <= FEWEST_ROWS_PER_TASK {
            return jobs.iter().try_for_each(|job| self.execute_here(job));
        }
        // On a thread of the pool, no wave waits for this one to fall asleep and to wake again.
        rayon::scope(|_| self.execute_in_waves(jobs))
    }

    /// Brings together the rows that can share a run of their job's plan.
    fn sort_into_batches(&self, jobs: &mut [Job]) {
        let mut sorted = FxHashMap::default();
        for at in 0..jobs.len() {
            let Plan { driver: Some((atom, _)), shared_columns: Some(columns), .. } = jobs[at].plan
            else {
                continue;
            };
            // The order of few rows makes no difference to speed.
            if jobs[at].rows.len() <= FEWEST_ROWS_PER_TASK {
                continue;
            }
            // All the jobs of a round that a table drives have the same rows.
            let table = self.rules[jobs[at].rule].shape.body[*atom].table;
            let first = *sorted.entry((table, columns)).or_insert(at);
            jobs[at].rows = match first == at {
                true => self.context(&jobs[at]).in_batches(&jobs[at].rows).collect(),
                false => jobs[first].rows.clone(),
            };
        }
    }

    fn execute_in_waves(&mut self, jobs: &[Job]) -> Result<(), Error> {
        let tasks = jobs.iter().flat_map(|job| {
            let rows =
                (job.rows.len() / TASKS_PER_JOB).clamp(FEWEST_ROWS_PER_TASK, MOST_ROWS_PER_TASK);
            job.rows.chunks(rows).enumerate().map(move |(task, rows)| (job, rows, task == 0))
        });
        for wave in tasks.collect::<Vec<_>>().chunks(TASKS_PER_WAVE) {
            let results = wave.par_iter().with_max_len(1).map(|(job, rows, _)| {
                let (mut found, budget) = (Found::default(), self.meter.budget());
                budget.check()?;
                let has_instances = self.join(job, rows, &mut Meter::new(budget), &mut found)?;
                Ok((has_instances, found.without_scratch()))
            });
            // Collected in order, so that the error reported is the same in every run.
            let results: Vec<Result<_, Error>> = results.collect();
            let mut results = results.into_iter();
            // Only the first task of a job begins a round.
            for tasks in wave.chunk_by(|_, (_, _, is_first)| !is_first) {
                let (job, _, is_first) = tasks[0];
                let found: Result<Vec<_>, _> = results.by_ref().take(tasks.len()).collect();
                self.is_in_round &= !is_first;
                self.merge_tasks(job.rule, found?)?;
            }
            self.store.review(self.meter.budget(), self.rules);
        }
        Ok(())
    }

    fn execute_here(&mut self, job: &Job) -> Result<(), Error> {
        let mut found = std::mem::take(&mut self.spare);
        let mut meter = Meter::new(self.meter.budget());
        let has_instances = self.join(job, &job.rows, &mut meter, &mut found)?;
        self.meter.spend(meter.spent() as usize)?;
        self.is_in_round = false;
        self.merge(job.rule, &mut found, has_instances)?;
        self.store.review(self.meter.budget(), self.rules);
        found.clear();
        self.spare = found;
        Ok(())
    }

    /// Merges what some tasks of one rule found, each with whether it has all its instances.
    fn merge_tasks(&mut self, number: usize, tasks: Vec<(bool, Found)>) -> Result<(), Error> {
        let rule @ FlatRule { shape, .. } = &self.rules[number];
        // An instance needs the row of its head, which only a merge in order can tell it. The steps
        // of a closure must keep their order too: it says which of two reversed ones came first.
        let has_instances = tasks.iter().any(|(has_all, it)| *has_all || !it.instances.is_empty());
        if has_instances || closure::copies_steps(shape) {
            return tasks.into_iter().try_for_each(|(has_instances, mut found)| {
                self.merge(number, &mut found, has_instances)
            });
        }
        let heads = tasks.iter().map(|(_, found)| &found.new_heads[..]);
        let heads = Vec::from_iter(heads.filter(|heads| !heads.is_empty()));
        self.meter.spend(heads.iter().map(|heads| heads.len()).sum())?;
        let table = Arc::make_mut(&mut self.tables[shape.head.table]);
        let rows_before = table.len();
        table.insert_all(&heads);
        self.store.give_up(number, rule);
        self.note_growth(number, rows_before)
    }

    /// Adds the new heads to their table, and the instances to the store.
    fn merge(
        &mut self,
        number: usize,
        found: &mut Found,
        has_instances: bool,
    ) -> Result<(), Error> {
        let rule @ FlatRule { shape, .. } = &self.rules[number];
        let (stride, rows_before) = (2 + shape.premises, self.tables[shape.head.table].len());
        self.meter.spend(found.instances.len() + found.new_heads.len())?;
        let table = Arc::make_mut(&mut self.tables[shape.head.table]);
        let mut unknown = found.instances.chunks_exact_mut(stride).filter(|it| it[1] == UNKNOWN);
        if shape.computes_head {
            let mut is_cut = false;
            for (instance, tuple) in unknown.zip(found.computed_heads.chunks(table.arity())) {
                let values = tuple.iter().map(|it| it.intern(&mut self.kb.values, self.kb.limits));
                match values.collect::<Option<SmallVec<[Value; 8]>>>() {
                    Some(values) => instance[1] = table.insert(&values),
                    None => {
                        self.cut.insert((shape.head.table, StatementId(instance[0])));
                        is_cut = true;
                    }
                }
            }
            if is_cut {
                let kept = found.instances.chunks_exact(stride).filter(|it| it[1] != UNKNOWN);
                found.instances = kept.flatten().copied().collect();
            }
        } else if table.arity() == 0 {
            unknown.for_each(|instance| instance[1] = table.insert(&[]));
        } else {
            table.insert_each(&found.new_heads, |row| _ = unknown.next().map(|it| it[1] = row));
        }
        match has_instances {
            true => self.store.add(number, rule, &found.instances, table.len()),
            false => self.store.give_up(number, rule),
        }
        self.note_growth(number, rows_before)
    }

    /// Begins a round if a rule's table has its first new rows of the job, and checks the limits.
    fn note_growth(&mut self, number: usize, rows_before: u32) -> Result<(), Error> {
        let table = self.rules[number].shape.head.table;
        let rows = self.tables[table].len();
        if rows > rows_before && table < self.kb.tables.len() && !self.is_in_round {
            self.rounds.push([table as u32, rows_before]);
            self.is_in_round = true;
        }
        if rows > MOST_ROWS {
            Err(Stop::Memory.into())
        } else {
            self.count_computed(number, rows - rows_before)
        }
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
