//! Chases the over-approximation, stage by stage.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::aggregate::AggregateEvaluator;
use super::overapproximate::{Overapproximation, Rows, SetTables, keeps_negations};
use crate::advice::Advice;
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{Storage, chase};
use crate::error::{Diagnostic, Error};
use crate::kb::clingo::{TUPLE, special};
use crate::kb::program::{Program, Rule, Set, SetKind};
use crate::kb::{Predicate, Table, Term, Value, Values};

/// The value of each variable of a rule. One that has none holds the constant `_`.
pub(super) struct Assignment(pub Vec<Value>);

impl Assignment {
    pub fn new(rule: &Rule, values: &mut Values) -> Self {
        Self(vec![values.intern(&special("_")); rule.variables.len()])
    }

    pub fn load(&mut self, rows: &Rows, row: &[Value]) {
        for (&variable, &value) in rows.variables.iter().zip(row) {
            self.0[variable as usize] = value;
        }
    }

    pub fn term(&self, term: &Term, values: &mut Values) -> Value {
        match term {
            Term::Variable(variable) => self.0[*variable as usize],
            Term::Value(value) => *value,
            Term::Compound(functor, args) => self.compound(*functor, args, values),
            Term::Call(..) => unreachable!("only computations hold calls"),
        }
    }

    pub fn terms(&self, terms: &[Term], values: &mut Values) -> Vec<Value> {
        terms.iter().map(|term| self.term(term, values)).collect()
    }

    fn compound(&self, functor: Value, args: &[Term], values: &mut Values) -> Value {
        let parts = [vec![functor], self.terms(args, values)].concat();
        values.intern_compound(&parts)
    }

    pub fn tuple(&self, terms: &[Term], values: &mut Values) -> Value {
        self.compound(values.intern(&special(TUPLE)), terms, values)
    }
}

impl Overapproximation {
    /// The atoms that can be true, and the tables of instances.
    pub fn chase(&mut self, program: &Program, budget: &Budget) -> Result<Vec<Arc<Table>>, Error> {
        let mut sets = Vec::new();
        for (rule, layout) in program.rules.iter().zip(&self.rules) {
            let pairs = rule.sets.iter().zip(&layout.sets);
            sets.extend(pairs.map(|(set, tables)| (rule, set, tables.clone())));
        }
        let (last, mut stage) = (self.datalog.iter().map(|it| it.0).max().unwrap_or(0), 0);
        let mut meter = Meter::new(budget);
        loop {
            let rules = self.datalog.iter().filter(|(first, _)| *first <= stage);
            self.kb.rules = rules.map(|(_, rule)| rule.clone()).collect::<Vec<_>>().into();
            let chased = chase(&mut self.kb, None, Storage::NONE, None, budget)?;
            if let Some(statement) = chased.cut_statements.first() {
                let message = "grounding does not end: this rule reached the depth limit for terms";
                let error = Diagnostic::new(message).with_advice(Advice::RaiseGroundingDepth);
                return Err(self.kb.point(*statement, error).into());
            }
            let mut has_grown = false;
            for (rule, set, layout) in &sets {
                if let Some((_, values)) = layout.stage.filter(|(first, _)| *first <= stage) {
                    has_grown |=
                        self.add_values((rule, set), layout, values, &chased.tables, &mut meter)?;
                }
            }
            match (has_grown, stage == last) {
                (false, true) => return Ok(chased.tables),
                (false, false) => stage += 1,
                (true, _) => meter.check()?,
            }
        }
    }

    /// Adds the values that the aggregate can have to its table, and says whether any was new.
    fn add_values(
        &mut self,
        (rule, set): (&Rule, &Set),
        layout: &SetTables,
        predicate: Predicate,
        tables: &[Arc<Table>],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let SetKind::Aggregate { fold, skips_negative, .. } = set.kind else { return Ok(false) };
        let (needed, values) = (&tables[layout.needed.predicate.index()], &mut self.kb.values);
        // For each row of `needed`, its tuples, each with whether it is certain.
        let mut groups = vec![FxHashMap::<Value, bool>::default(); needed.len() as usize];
        let mut assignment = Assignment::new(rule, values);
        for (element, rows) in set.elements.iter().zip(&layout.elements) {
            let mut predicates = element.condition.literals.iter().map(|it| it.atom.predicate);
            let is_certain = keeps_negations(&element.condition)
                && predicates.all(|it| self.definite[it.index()]);
            let table = &tables[rows.predicate.index()];
            for row in (0..table.len()).map(|row| table.row(row)) {
                meter.spend(40)?;
                assignment.load(rows, row);
                if let Some(group) = needed.find(row[..needed.arity()].iter().copied()) {
                    let tuple = assignment.tuple(&element.terms, values);
                    *groups[group as usize].entry(tuple).or_default() |= is_certain;
                }
            }
        }
        let table = Arc::make_mut(&mut self.kb.tables[predicate.index()]);
        let before = table.len();
        for (group, row) in groups.into_iter().zip(0..) {
            let [certain, others] = [true, false].map(|wanted| {
                Vec::from_iter(group.iter().filter(|it| *it.1 == wanted).map(|it| *it.0))
            });
            let evaluator = AggregateEvaluator { fold, skips_negative, values };
            for value in evaluator.possible_values(&certain, &others, meter)? {
                if let Some(value) = value.intern(values, self.kb.limits) {
                    table.insert(&[needed.row(row), &[value]].concat());
                }
            }
        }
        Ok(table.len() > before)
    }
}
