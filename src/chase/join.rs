//! Runs a plan over some rows of its driver. It only reads, so many joins can run at once.

use smallvec::SmallVec;

use super::flat::{FlatRule, STATEMENT, Slot};
use super::index::{Indexes, key};
use super::plan::{Filter, Match, Plan, Stage};
use crate::budget::Meter;
use crate::eval::{Bindings, Evaluator, Failure, GO_ON};
use crate::kb::{Condition, Datum, List, Rule, Table, Term, Value};

/// In place of the row of a head that was not in its table.
pub(super) const UNKNOWN: u32 = u32::MAX;

/// The rule instances that a join found.
#[derive(Default)]
pub(super) struct Found {
    /// For each instance: its statement, the row of its head, and the row of each premise.
    pub instances: Vec<u32>,
    /// The tuple of each `UNKNOWN` head: as values, or as data if the evaluator computed it.
    pub new_heads: Vec<Value>,
    pub computed_heads: Vec<Datum>,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub rule: &'a FlatRule,
    pub plan: &'a Plan,
    /// For each body atom, the first row that the join must not see.
    pub ends: &'a [u32],
    pub rules: &'a List<Rule>,
    pub indexes: &'a Indexes,
    pub evaluator: Evaluator<'a>,
}

struct Join<'a> {
    context: Context<'a>,
    slots: &'a mut [Value],
    rows: &'a mut [u32],
    /// The driver's rows that the present run stands for.
    batch: &'a [u32],
    bindings: Bindings,
    /// Set when a filter could not compute the value that the join was to look up.
    undefined: bool,
    meter: &'a mut Meter,
    found: &'a mut Found,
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

    fn table(&self, atom: usize) -> &'a Table {
        &self.evaluator.tables[self.rule.shape.body[atom].table]
    }

    pub fn run(self, rows: &[u32], meter: &mut Meter, found: &mut Found) -> Result<(), Failure> {
        let slots = &mut SmallVec::<[Value; 16]>::from_slice(&self.rule.slots);
        let matched = &mut SmallVec::<[u32; 8]>::from_elem(0, self.rule.shape.body.len());
        let mut join = Join {
            context: self,
            slots,
            rows: matched,
            batch: &[],
            bindings: Bindings::new(),
            undefined: false,
            meter,
            found,
        };
        let Some((atom, columns)) = &self.plan.driver else { return join.stage(0) };
        let table = self.table(*atom);
        if self.plan.shared_columns.is_some() {
            for batch in rows.chunk_by(|&a, &b| self.batch_key(a) == self.batch_key(b)) {
                if batch.iter().any(|&row| join.meet(columns, table.row(row))) {
                    join.batch = batch;
                    join.stage(0)?;
                }
            }
        } else {
            for &row in rows {
                if join.meet(columns, table.row(row)) {
                    join.rows[*atom] = row;
                    join.stage(0)?;
                }
            }
        }
        Ok(join.meter.spend(rows.len())?)
    }
}

impl<'a> Join<'a> {
    #[inline(always)]
    fn meet(&mut self, pairs: &Match, values: &[Value]) -> bool {
        let slots = &mut *self.slots;
        for &(position, slot) in &pairs.binds {
            slots[slot as usize] = values[position as usize];
        }
        let agrees =
            |&(position, slot): &(u32, Slot)| slots[slot as usize] == values[position as usize];
        pairs.checks.iter().all(agrees)
    }

    #[inline]
    fn tuple<'s>(&'s self, of: &'s [Slot]) -> impl ExactSizeIterator<Item = Value> + Clone + 's {
        let slots = &*self.slots;
        of.iter().map(move |&slot| slots[slot as usize])
    }

    #[inline(always)]
    fn is_member(&mut self, atom: usize) -> bool {
        let context = &self.context;
        let row = context.table(atom).find(self.tuple(&context.rule.shape.body[atom].slots));
        self.rows[atom] = row.unwrap_or(UNKNOWN);
        self.rows[atom] < self.context.ends[atom]
    }

    fn passes(&mut self, filter: &Filter) -> bool {
        let context = self.context;
        match *filter {
            Filter::Member(atom) => self.is_member(atom),
            Filter::Unpack { whole, width, ref parts } => {
                let values = context.evaluator.values.parts(self.slots[whole as usize]);
                values.len() == width && self.meet(parts, values)
            }
            Filter::Pack { whole, ref parts } => {
                let parts: SmallVec<[Value; 8]> = self.tuple(parts).collect();
                let term = context.evaluator.values.find_compound(&parts);
                term.inspect(|term| self.slots[whole as usize] = *term).is_some()
            }
            Filter::Copy { from, to } => {
                self.slots[to as usize] = self.slots[from as usize];
                true
            }
            Filter::Compare { left, right, equal } => {
                (self.slots[left as usize] == self.slots[right as usize]) == equal
            }
            Filter::Early { condition, ref inputs } => self.bind(inputs).is_none_or(|rule| {
                let condition = &rule.body.conditions[condition];
                !context.evaluator.refutes(condition, &mut self.bindings, self.meter)
            }),
            Filter::Compute { condition, ref inputs, output } => {
                self.compute(condition, inputs, output)
            }
        }
    }

    /// Makes `bindings` hold these slots and no others, and gives the rule that they belong to.
    fn bind(&mut self, slots: &[Slot]) -> Option<&'a Rule> {
        let rule = &self.context.rules[self.context.rule.shape.evaluated?];
        self.bindings.clear();
        self.bindings.resize(rule.variables.len(), None);
        for &slot in slots {
            self.bindings[slot as usize - 1] = Some(Datum::Known(self.slots[slot as usize]));
        }
        Some(rule)
    }

    fn compute(&mut self, condition: usize, inputs: &[Slot], output: Slot) -> bool {
        let Some(rule) = self.bind(inputs) else { return false };
        let Condition::Compare(_, left, right) = &rule.body.conditions[condition] else {
            return false;
        };
        let evaluator = self.context.evaluator;
        let other = if *left == Term::Variable(output - 1) { right } else { left };
        let Ok(datum) = evaluator.term(other, &self.bindings) else {
            self.undefined = true;
            return false;
        };
        let value = datum.settled(evaluator.values).known();
        value.inspect(|value| self.slots[output as usize] = *value).is_some()
    }

    #[inline(always)]
    fn stage(&mut self, stage: usize) -> Result<(), Failure> {
        let context = self.context;
        let stage = &context.plan.stages[stage];
        for filter in &stage.filters {
            // The commonest filter is spared the call.
            let passes = match *filter {
                Filter::Member(atom) => self.is_member(atom),
                _ => self.passes(filter),
            };
            if !passes {
                let is_undefined = std::mem::take(&mut self.undefined);
                return if is_undefined { self.confirm_undefined() } else { Ok(()) };
            }
        }
        if stage.scans.is_empty() { self.report_batch() } else { self.scan(stage) }
    }

    fn scan(&mut self, stage: &'a Stage) -> Result<(), Failure> {
        let context = self.context;
        let (mut best, mut fewest) = (None, usize::MAX);
        for scan in &stage.scans {
            let index = context.indexes.get(scan.index);
            let (entries, count) = index.entries(key(self.tuple(&scan.key)));
            if count < fewest {
                (best, fewest) = (Some((scan, index.rows(entries))), count);
            }
            if count <= 1 {
                break;
            }
        }
        let Some((scan, rows)) = best.filter(|_| fewest > 0) else { return Ok(()) };
        self.meter.spend(fewest)?;
        let end = context.ends[scan.atom];
        for (row, values) in rows.take_while(|(row, _)| *row < end) {
            if self.meet(&scan.columns, values) {
                self.rows[scan.atom] = row;
                self.stage(scan.next)?;
            }
        }
        Ok(())
    }

    fn report_batch(&mut self) -> Result<(), Failure> {
        let context = self.context;
        let Some((atom, columns)) = context.plan.driver.as_ref().filter(|_| !self.batch.is_empty())
        else {
            return self.report();
        };
        for &row in self.batch {
            if self.meet(columns, context.table(*atom).row(row)) {
                self.rows[*atom] = row;
                self.report()?;
            }
        }
        Ok(self.meter.spend(self.batch.len())?)
    }

    /// Fails if the rest of the body lets the undefined value through, as it would without the
    /// shortcut. `bindings` holds the inputs of the computation.
    #[cold]
    fn confirm_undefined(&mut self) -> Result<(), Failure> {
        let Context { rule, rules, evaluator, .. } = self.context;
        let Some(number) = rule.shape.evaluated else { return Ok(()) };
        // Some of the tables are still growing, so nothing learnt of them may be kept.
        let lookups = crate::eval::Lookups::new(evaluator.tables.len());
        let evaluator = Evaluator { lookups: &lookups, ..evaluator };
        evaluator
            .body(&rules[number].body, &mut self.bindings, self.meter, &mut |_, _| GO_ON)
            .map(drop)
    }

    #[inline]
    fn report(&mut self) -> Result<(), Failure> {
        let Context { rule: FlatRule { shape, .. }, evaluator, .. } = self.context;
        let table = &evaluator.tables[shape.head.table];
        let statement = self.slots[STATEMENT as usize].0;
        let Some(rule) = self.bind(&shape.joined) else {
            let tuple = shape.head.slots.iter().map(|&slot| self.slots[slot as usize]);
            self.found.new_heads.extend(tuple);
            self.found.add(statement, None, &self.rows[..shape.premises]);
            return Ok(());
        };
        let mut record = |bindings: &mut Bindings, _: &mut Meter| {
            let tuple = evaluator.terms(&rule.head.args, bindings)?;
            if tuple.iter().all(can_be_argument) {
                let is_known = tuple.iter().all(|datum| datum.known().is_some());
                let known = tuple.iter().filter_map(Datum::known);
                let row = if is_known { table.find(known) } else { None };
                if row.is_none() {
                    self.found.computed_heads.extend(tuple);
                }
                self.found.add(statement, row, &self.rows[..shape.premises]);
            }
            GO_ON
        };
        let conditions = &rule.body.conditions;
        evaluator.conditions(conditions, &mut self.bindings, self.meter, &mut record).map(drop)
    }
}

/// The minimum or the maximum of nothing is in no atom, not even inside a function term.
fn can_be_argument(datum: &Datum) -> bool {
    match datum {
        Datum::Compound(_, args) => args.iter().all(can_be_argument),
        leaf => leaf.is_finite(),
    }
}

impl Found {
    /// Looks the heads up together. A tight loop keeps several cache misses in flight, where a join
    /// would wait for each in turn.
    pub fn find_heads(&mut self, table: &Table, premises: usize) {
        let (arity, mut kept) = (table.arity(), 0);
        for (number, instance) in self.instances.chunks_exact_mut(2 + premises).enumerate() {
            let tuple = number * arity..(number + 1) * arity;
            instance[1] =
                table.find(self.new_heads[tuple.clone()].iter().copied()).unwrap_or(UNKNOWN);
        }
        for (number, instance) in self.instances.chunks_exact(2 + premises).enumerate() {
            for column in 0..arity {
                self.new_heads[kept + column] = self.new_heads[number * arity + column];
            }
            kept += if instance[1] == UNKNOWN { arity } else { 0 };
        }
        self.new_heads.truncate(kept);
    }

    #[inline]
    fn add(&mut self, statement: u32, head: Option<u32>, premises: &[u32]) {
        self.instances.extend([statement, head.unwrap_or(UNKNOWN)]);
        self.instances.extend_from_slice(premises);
    }
}
