//! Runs a plan over some rows of its driver. It only reads, so many joins can run at once.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::context::{Context, Wanted};
use super::flat::{FlatRule, STATEMENT, Slot};
use super::found::{Found, UNKNOWN};
use super::frames::FrameJoin;
use super::index::{Entries, key};
use super::plan::{Filter, MOST_LIVE, Match, Scan, Stage};
use crate::budget::{Meter, Stop};
use crate::eval::{Bindings, Evaluator, Failure, GO_ON};
use crate::kb::{Condition, Datum, Rule, Table, Term, Value};

/// Heads are looked up once this many values of them wait, which the fastest cache holds.
const MOST_PENDING: usize = 2048;
/// A part of a join that took fewer steps is quicker to do again than to remember.
const WORTH_REMEMBERING: u64 = 64;

struct Join<'a> {
    context: Context<'a>,
    slots: &'a mut [Value],
    rows: &'a mut [u32],
    /// The driver's rows that the present run stands for.
    batch: &'a [u32],
    bindings: Bindings,
    /// Set when a filter could not compute the value that the join was to look up.
    undefined: bool,
    /// Whether heads go into `found` by themselves, with no instance.
    is_bare: bool,
    /// Set by each instance that is found.
    has_witness: bool,
    /// The stages that this batch has been through, each with the values of its live slots.
    visited: FxHashSet<(usize, [Value; MOST_LIVE])>,
    meter: &'a mut Meter,
    found: &'a mut Found,
}

impl Context<'_> {
    pub fn run(self, rows: &[u32], meter: &mut Meter, found: &mut Found) -> Result<(), Failure> {
        if FrameJoin::suits(&self, rows) {
            return Ok(FrameJoin::run(self, rows, meter, found)?);
        }
        let slots = &mut SmallVec::<[Value; 16]>::from_slice(&self.rule.slots);
        let matched = &mut SmallVec::<[u32; 8]>::from_elem(0, self.rule.shape.body.len());
        let shape = &self.rule.shape;
        let has_tuples = !shape.computes_head && !shape.head.slots.is_empty();
        let mut join = Join {
            context: self,
            slots,
            rows: matched,
            batch: &[],
            bindings: Bindings::new(),
            undefined: false,
            is_bare: has_tuples && self.wanted == Wanted::Heads,
            has_witness: false,
            visited: FxHashSet::default(),
            meter,
            found,
        };
        match &self.plan.driver {
            None => join.stage(0)?,
            Some((atom, columns)) if self.plan.shared_columns.is_some() => {
                let table = self.table(*atom);
                // A tight loop keeps several cache misses in flight.
                let keys =
                    SmallVec::<[u64; 8]>::from_iter(rows.iter().map(|&it| self.batch_key(it)));
                let mut rest = rows;
                for length in keys.chunk_by(u64::eq).map(<[_]>::len) {
                    let batch = rest.split_off(..length).unwrap_or_default();
                    if batch.iter().any(|&row| join.meet(columns, table.row(row))) {
                        join.batch = batch;
                        if !join.visited.is_empty() {
                            join.visited = FxHashSet::default();
                        }
                        join.stage(0)?;
                        join.flush()?;
                    }
                }
            }
            Some((atom, columns)) => {
                let table = self.table(*atom);
                for &row in rows {
                    if join.meet(columns, table.row(row)) {
                        join.rows[*atom] = row;
                        join.stage(0)?;
                    }
                }
            }
        }
        join.flush()?;
        if has_tuples && matches!(self.wanted, Wanted::Instances(_)) {
            join.found.find_heads(self.head_table(), shape.premises);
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
    fn find(&self, table: &Table, of: &[Slot]) -> Option<u32> {
        let value = |slot: Slot| self.slots[slot as usize];
        match *of {
            [a] => table.row_of(&[value(a)]),
            [a, b] => table.row_of(&[value(a), value(b)]),
            [a, b, c] => table.row_of(&[value(a), value(b), value(c)]),
            _ => table.find(self.tuple(of)),
        }
    }

    #[inline(always)]
    fn is_member(&mut self, atom: usize) -> bool {
        let row = self.find(self.context.table(atom), &self.context.rule.shape.body[atom].slots);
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
    fn stage(&mut self, number: usize) -> Result<(), Failure> {
        let plan = self.context.plan;
        let stage = &plan.stages[number];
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
        match &stage.live {
            _ if stage.scans.is_empty() => self.report_batch(),
            Some(live) if self.context.wanted == Wanted::Heads => self.scan_once(number, live),
            _ => self.scan(stage),
        }
    }

    /// Early projection: skips a stage that has been through with the same values in its live slots.
    #[inline]
    fn scan_once(&mut self, number: usize, live: &[Slot]) -> Result<(), Failure> {
        let key = |join: &Self| {
            let mut values = [Value::default(); MOST_LIVE];
            values.iter_mut().zip(join.tuple(live)).for_each(|(to, value)| *to = value);
            (number, values)
        };
        if !self.visited.is_empty() && self.visited.contains(&key(self)) {
            return Ok(());
        }
        let (before, plan) = (self.meter.spent(), self.context.plan);
        self.scan(&plan.stages[number])?;
        if self.meter.spent() - before > WORTH_REMEMBERING {
            self.visited.insert(key(self));
        }
        Ok(())
    }

    fn scan(&mut self, stage: &'a Stage) -> Result<(), Failure> {
        let Context { indexes, tables, ends, wanted, .. } = self.context;
        let (mut scan, mut best) = (&stage.scans[0], Entries::default());
        for (choice, candidate) in stage.scans.iter().enumerate() {
            let index = indexes.get(candidate.index, tables);
            let entries = index.entries(match candidate.key[..] {
                [slot] => self.slots[slot as usize].0.into(),
                _ => key(self.tuple(&candidate.key)),
            });
            if choice == 0 || entries.len < best.len {
                (scan, best) = (candidate, entries);
            }
            if entries.len <= 1 {
                break;
            }
        }
        if best.len == 0 {
            return Ok(());
        }
        let entries = best.before(ends[scan.atom]);
        self.meter.spend(entries.len + 4)?;
        let needs_one = wanted == Wanted::OneEdge || wanted == Wanted::Heads && stage.knows_head;
        if self.is_bare && scan.is_last && !needs_one && self.context.rule.shape.evaluated.is_none()
        {
            return self.report_all(scan, entries);
        }
        self.has_witness = false;
        for (row, values) in entries.rows() {
            if self.meet(&scan.columns, values) {
                self.rows[scan.atom] = row;
                self.stage(scan.next)?;
                if needs_one && self.has_witness {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The innermost loop of most joins: a bare head for each entry, written column by column.
    #[inline]
    fn report_all(&mut self, scan: &Scan, entries: Entries) -> Result<(), Failure> {
        let (head, pending) = (&self.context.rule.shape.head.slots[..], &mut self.found.pending);
        let start = pending.len();
        pending.resize(start + entries.len * head.len(), Value::default());
        let tuples = &mut pending[start..];
        for (column, &slot) in head.iter().enumerate() {
            let cells = (0..entries.len).map(|entry| (entry, entry * head.len() + column));
            match scan.columns.binds.iter().find(|(_, bound)| *bound == slot) {
                Some(&(at, _)) => cells.for_each(|(it, cell)| tuples[cell] = entries.value(it, at)),
                None => cells.for_each(|(_, cell)| tuples[cell] = self.slots[slot as usize]),
            }
        }
        if pending.len() >= MOST_PENDING { self.flush() } else { Ok(()) }
    }

    /// Looks up the bare heads that wait. They were found for one row of the batch, and hold for
    /// each of the others once they have its values.
    fn flush(&mut self) -> Result<(), Failure> {
        if !self.is_bare || self.found.pending.is_empty() {
            return Ok(());
        }
        let Context { rule, plan, .. } = self.context;
        let (head, table) = (&rule.shape.head.slots[..], self.context.head_table());
        let Some((atom, columns)) = plan.driver.as_ref().filter(|_| self.batch.len() > 1) else {
            self.found.keep_new_heads(table);
            return Ok(());
        };
        self.found.drop_repeats(head.len());
        let (of_rest, mut of_batch) = (std::mem::take(&mut self.found.pending), Vec::new());
        for &row in self.batch {
            if self.meet(columns, self.context.table(*atom).row(row)) {
                of_batch.extend(self.tuple(head));
            }
        }
        let is_drivers = |column: usize| columns.binds.iter().any(|it| it.1 == head[column]);
        // Heads with the same first value come together, since the table is hashed by that.
        let (outer, inner) =
            if is_drivers(0) { (&of_batch, &of_rest) } else { (&of_rest, &of_batch) };
        let of_outer = (0..head.len()).filter(|&column| is_drivers(column) == is_drivers(0));
        let of_outer = SmallVec::<[usize; 4]>::from_iter(of_outer);
        for tuple in outer.chunks_exact(head.len()) {
            self.meter.spend(inner.len())?;
            self.found.add_pending(inner, tuple, &of_outer);
            if self.found.pending.len() >= MOST_PENDING {
                self.found.keep_new_heads(table);
            }
        }
        self.found.keep_new_heads(table);
        Ok(())
    }

    #[inline]
    fn report_batch(&mut self) -> Result<(), Failure> {
        let plan = self.context.plan;
        let is_by_row = !self.batch.is_empty() && !self.is_bare;
        let Some((atom, columns)) = plan.driver.as_ref().filter(|_| is_by_row) else {
            return self.report();
        };
        for &row in self.batch {
            if self.meet(columns, self.context.table(*atom).row(row)) {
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
        let Context { rule, rules, evaluator, is_second_pass, .. } = self.context;
        let Some(number) = rule.shape.evaluated.filter(|_| !is_second_pass) else { return Ok(()) };
        // Some of the tables are still growing, so nothing learnt of them may be kept.
        let lookups = crate::eval::Lookups::new(evaluator.tables.len());
        let evaluator = Evaluator { lookups: &lookups, ..evaluator };
        evaluator
            .body(&rules[number].body, &mut self.bindings, self.meter, &mut |_, _| GO_ON)
            .map(drop)
    }

    /// Reports the instances that the matched rows give: one, unless the evaluator has its say.
    #[inline]
    fn report(&mut self) -> Result<(), Failure> {
        let shape = &self.context.rule.shape;
        if shape.evaluated.is_none() {
            return self.record();
        }
        match self.evaluate() {
            Err(Failure::Undefined(_)) if self.context.is_second_pass => Ok(()),
            result => result,
        }
    }

    fn evaluate(&mut self) -> Result<(), Failure> {
        let Context { rule: FlatRule { shape, .. }, evaluator, .. } = self.context;
        let Some(rule) = self.bind(&shape.joined) else { return Ok(()) };
        let (mut count, mut heads) = (0, SmallVec::<[Vec<Datum>; 1]>::new());
        let mut note = |bindings: &mut Bindings, _: &mut Meter| {
            match shape.computes_head {
                true => heads.push(evaluator.terms(&rule.head.args, bindings)?),
                false => count += 1,
            }
            GO_ON
        };
        let _ = evaluator.conditions(
            &rule.body.conditions,
            &mut self.bindings,
            self.meter,
            &mut note,
        )?;
        (0..count).try_for_each(|_| self.record())?;
        heads.into_iter().try_for_each(|tuple| self.record_computed(tuple))
    }

    /// Records an instance whose head is in the slots.
    #[inline]
    fn record(&mut self) -> Result<(), Failure> {
        let (head, slots) = (&self.context.rule.shape.head.slots, &*self.slots);
        let row = match self.context.wanted {
            Wanted::Edges | Wanted::OneEdge => self.wanted_row(),
            _ if head.is_empty() => self.context.head_table().row_of(&[]).unwrap_or(UNKNOWN),
            _ => {
                self.found.pending.extend(head.iter().map(|&slot| slots[slot as usize]));
                UNKNOWN
            }
        };
        if !self.is_bare {
            return self.add_instance(row);
        }
        self.has_witness = true;
        if self.found.pending.len() >= MOST_PENDING { self.flush() } else { Ok(()) }
    }

    fn record_computed(&mut self, tuple: Vec<Datum>) -> Result<(), Failure> {
        let is_known = tuple.iter().all(|datum| datum.known().is_some());
        let known = tuple.iter().filter_map(Datum::known);
        let row = if is_known { self.context.head_table().find(known) } else { None };
        match self.context.wanted {
            Wanted::Edges | Wanted::OneEdge if row != Some(self.wanted_row()) => return Ok(()),
            _ if !tuple.iter().all(can_be_argument) => return Ok(()),
            _ if row.is_none() => self.found.computed_heads.extend(tuple),
            _ => {}
        }
        self.add_instance(row.unwrap_or(UNKNOWN))
    }

    fn wanted_row(&self) -> u32 {
        self.rows[self.context.rule.shape.premises]
    }

    #[inline]
    fn add_instance(&mut self, head: u32) -> Result<(), Failure> {
        self.has_witness = true;
        match self.context.wanted {
            Wanted::Heads if head != UNKNOWN => return Ok(()),
            Wanted::Instances(most) if self.found.instances.len() > most => {
                return Err(Stop::Limit.into());
            }
            _ => {}
        }
        let premises = &self.rows[..self.context.rule.shape.premises];
        self.found.add(self.slots[STATEMENT as usize].0, head, premises);
        Ok(())
    }
}

/// The minimum or the maximum of nothing is in no atom, not even inside a function term.
fn can_be_argument(datum: &Datum) -> bool {
    match datum {
        Datum::Compound(_, args) => args.iter().all(can_be_argument),
        leaf => leaf.is_finite(),
    }
}
