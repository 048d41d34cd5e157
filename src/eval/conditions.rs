//! Comparisons, negated atoms, ranges and aggregates.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Bindings, DONE, Evaluator, Failure, GO_ON, Searched, Visit};
use crate::budget::Meter;
use crate::kb::{Aggregate, Body, Condition, Datum, Function, Number, Relation, Term};

impl Evaluator<'_> {
    /// Visits each way in which the conditions hold.
    ///
    /// An undefined value is a failure only if no other condition rules the instance out, so a
    /// guard such as `X != 0` works wherever it stands.
    pub fn conditions(
        &self,
        conditions: &[Condition],
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: Visit,
    ) -> Searched {
        let Some((first, rest)) = conditions.split_first() else { return visit(bindings, meter) };
        let mut held = false;
        let result = self.condition(first, bindings, meter, &mut |bindings, meter| {
            held = true;
            self.conditions(rest, bindings, meter, visit)
        });
        match result {
            Err(Failure::Undefined(_))
                if !held && self.rules_out(rest, conditions, bindings, meter)? =>
            {
                GO_ON
            }
            result => result,
        }
    }

    /// Whether `rest`, the end of `all`, has no solution even if we pass over each condition that
    /// is undefined or needs a value from one that is.
    ///
    /// They are run in order, as a guard can take several: `Z = X + 1, Z != 1`.
    fn rules_out(
        &self,
        rest: &[Condition],
        all: &[Condition],
        bindings: &mut Bindings,
        meter: &mut Meter,
    ) -> Result<bool, Failure> {
        let Some((first, rest)) = rest.split_first() else { return Ok(false) };
        // A negated atom would take a variable whose value is missing for a wildcard.
        let is_missing = |variable: u32| {
            bindings[variable as usize].is_none() && all.iter().any(|it| may_bind(it, variable))
        };
        if !(matches!(first, Condition::Negated(_)) && first.inputs().into_iter().any(is_missing)) {
            let searched = self.condition(first, bindings, meter, &mut |bindings, meter| {
                let is_ruled_out = self.rules_out(rest, all, bindings, meter)?;
                if is_ruled_out { GO_ON } else { DONE }
            });
            if !matches!(searched, Err(Failure::Undefined(_) | Failure::Unbound)) {
                return Ok(searched?.is_continue());
            }
        }
        self.rules_out(rest, all, bindings, meter)
    }

    /// Whether the condition is false, as opposed to true, undefined or short of values.
    pub fn refutes(
        &self,
        condition: &Condition,
        bindings: &mut Bindings,
        meter: &mut Meter,
    ) -> bool {
        let is_bound = |variable: u32| bindings[variable as usize].is_some();
        if matches!(condition, Condition::Negated(atom) if !atom.has_only(&is_bound)) {
            return false;
        }
        let found = self.condition(condition, bindings, meter, &mut |_, _| DONE);
        matches!(found, Ok(ControlFlow::Continue(())))
    }

    /// Visits each way in which one condition holds.
    pub fn condition(
        &self,
        condition: &Condition,
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: Visit,
    ) -> Searched {
        meter.spend(20)?;
        let holds = match condition {
            Condition::Compare(Relation::Equal, left, right)
                if !left.has_only(&|v| bindings[v as usize].is_some()) =>
            {
                let value = self.term(right, bindings)?.settled(self.values);
                if left.has_call() {
                    return Err(Failure::Unbound);
                }
                return self.binding(left, &value, bindings, meter, visit);
            }
            Condition::Compare(relation, left, right) => {
                let (left, right) = (self.term(left, bindings)?, self.term(right, bindings)?);
                relation.holds(&left, &right, self.values)?
            }
            Condition::Negated(atom) => {
                self.rows(atom, bindings, meter, &mut |_, _, _| DONE)?.is_continue()
            }
            Condition::Range(variable, args) => {
                return self.range(*variable, args, bindings, meter, visit);
            }
            Condition::Aggregate(aggregate) => {
                let value = self.aggregate(aggregate, bindings, meter)?;
                let result = aggregate.result as usize;
                if bindings[result].is_none() {
                    bindings[result] = Some(value);
                    let flow = visit(bindings, meter);
                    bindings[result] = None;
                    return flow;
                }
                bindings[result] == Some(value)
            }
        };
        if holds { visit(bindings, meter) } else { GO_ON }
    }

    fn binding(
        &self,
        term: &Term,
        value: &Datum,
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: Visit,
    ) -> Searched {
        let mut trail = Vec::new();
        let matches = self.unify(term, value, bindings, &mut trail);
        let flow = if matches { visit(bindings, meter) } else { GO_ON };
        trail.into_iter().for_each(|variable| bindings[variable as usize] = None);
        flow
    }

    fn range(
        &self,
        variable: u32,
        args: &[Term],
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: Visit,
    ) -> Searched {
        let number = |term| Ok(self.term(term, bindings)?.number(self.values)?);
        let numbers: Vec<Number> = args.iter().map(number).collect::<Result<_, Failure>>()?;
        let &[mut next, end, step] = numbers.as_slice() else { return GO_ON };
        let direction = rust_decimal::Decimal::ZERO.cmp(&step.decimal());
        while direction.is_ne() && next.decimal().cmp(&end.decimal()) == direction {
            meter.spend(50)?;
            let value = Datum::Number(next).settled(self.values);
            if self.binding(&Term::Variable(variable), &value, bindings, meter, visit)?.is_break() {
                return DONE;
            }
            let Ok(after) = Function::Add.arithmetic(next, step) else { break };
            next = after;
        }
        GO_ON
    }

    /// The settled value of an aggregate. It is computed once for each value of its globals.
    pub fn aggregate(
        &self,
        aggregate: &Arc<Aggregate>,
        bindings: &mut Bindings,
        meter: &mut Meter,
    ) -> Result<Datum, Failure> {
        let globals = aggregate.globals.iter().map(|&variable| bindings[variable as usize].clone());
        let globals = globals.collect::<Option<_>>().ok_or(Failure::Unbound)?;
        let value = self.lookups.aggregate::<Failure>(aggregate, globals, || {
            let tuples = self.contributions(aggregate, bindings, meter, |_, _| ())?;
            let tuples = tuples.iter().map(|(tuple, ())| tuple.as_slice());
            Ok(aggregate.fold.apply(tuples, self.values)?)
        });
        Ok(self.settled_again(value?))
    }

    /// Settles a remembered datum from its leaves up, as the chase may have interned any part of
    /// it since. Left as it was, it would differ from the same term in a table.
    fn settled_again(&self, datum: Datum) -> Datum {
        let datum = match datum {
            Datum::Compound(functor, args) => {
                let args = args.into_iter().map(|arg| self.settled_again(arg));
                Datum::Compound(functor, args.collect())
            }
            leaf => leaf,
        };
        datum.settled(self.values)
    }

    /// The distinct tuples of an aggregate, each with what `witness` makes of its first instance.
    pub fn contributions<T>(
        &self,
        aggregate: &Aggregate,
        bindings: &mut Bindings,
        meter: &mut Meter,
        mut witness: impl FnMut(&Body, &Bindings) -> T,
    ) -> Result<Vec<(Vec<Datum>, T)>, Failure> {
        let (mut seen, mut tuples) = (FxHashSet::default(), Vec::new());
        for (terms, body) in &aggregate.elements {
            let _ = self.body(body, bindings, meter, &mut |bindings, _| {
                let tuple = self.terms(terms, bindings)?;
                if seen.insert(tuple.clone()) {
                    tuples.push((tuple, witness(body, bindings)));
                }
                GO_ON
            })?;
        }
        Ok(tuples)
    }
}

fn may_bind(condition: &Condition, variable: u32) -> bool {
    match condition {
        Condition::Compare(Relation::Equal, left, _) => !left.has_only(&|it| it != variable),
        Condition::Range(output, _) => *output == variable,
        Condition::Aggregate(aggregate) => aggregate.result == variable,
        Condition::Compare(..) | Condition::Negated(_) => false,
    }
}
