//! The meaning of terms and conditions, spelt out once for both checkers.

use std::hash::Hash;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget::{Meter, Stop};
use crate::kb::{Aggregate, Atom, Condition, Datum, Function, Relation, Term, Value, Values};

/// The value of each variable of a rule, if it has one yet.
pub(super) type Bindings<G> = Vec<Option<G>>;
type BindingsOf<J> = Bindings<<J as Judge>::Ground>;
/// `Break` ends a search early.
pub(super) type Searched = Result<ControlFlow<()>, Stop>;
/// Is called with each solution.
type Visit<'v, J> = &'v mut dyn FnMut(&mut J, &BindingsOf<J>) -> ControlFlow<()>;
const GO_ON: Searched = Ok(ControlFlow::Continue(()));

/// A place where conditions can be evaluated: a way to hold ground terms, and a model to look at.
pub(super) trait Judge: Sized {
    /// A ground term. Two are equal exactly if their terms are.
    type Ground: Clone + Eq + Hash;

    fn values(&self) -> &Values;
    fn known(value: Value) -> Self::Ground;
    fn datum(&self, ground: &Self::Ground) -> Datum;
    /// `None` if the term is past the limits on depth and size.
    fn ground(&mut self, datum: Datum) -> Option<Self::Ground>;
    /// The arguments of a function term, if it has this functor.
    fn args_under(&self, functor: Value, ground: &Self::Ground) -> Option<Vec<Self::Ground>>;
    /// Every extension of the bindings under which the atoms are in the model that negation and
    /// aggregates look at.
    fn nonmonotone_matches(
        &self,
        atoms: Vec<&Atom>,
        bindings: &BindingsOf<Self>,
        meter: &mut Meter,
    ) -> Result<Vec<BindingsOf<Self>>, Stop>;

    /// The value of an aggregate, if it has one. A judge may remember it.
    fn aggregate(
        &mut self,
        aggregate: &Arc<Aggregate>,
        bindings: &BindingsOf<Self>,
        meter: &mut Meter,
    ) -> Result<Option<Self::Ground>, Stop> {
        aggregate_value(self, aggregate, bindings, meter)
    }

    /// Binds the variables of a term without calls, so that it equals the ground term.
    fn unify(&self, term: &Term, ground: &Self::Ground, bindings: &mut BindingsOf<Self>) -> bool {
        match term {
            Term::Variable(variable) => {
                bindings[*variable as usize].get_or_insert_with(|| ground.clone()) == ground
            }
            Term::Value(value) => Self::known(*value) == *ground,
            Term::Compound(functor, terms) => {
                self.args_under(*functor, ground).is_some_and(|args| {
                    args.len() == terms.len()
                        && terms.iter().zip(&args).all(|(it, arg)| self.unify(it, arg, bindings))
                })
            }
            Term::Call(..) => false,
        }
    }

    /// As `unify`, for the arguments of an atom and a row of its table.
    fn unify_row(&self, atom: &Atom, row: &[Value], bindings: &mut BindingsOf<Self>) -> bool {
        let mut pairs = atom.args.iter().zip(row);
        pairs.all(|(term, value)| self.unify(term, &Self::known(*value), bindings))
    }

    /// `None` if a variable has no value, or a computation is undefined.
    fn evaluate(&mut self, term: &Term, bindings: &BindingsOf<Self>) -> Option<Self::Ground> {
        let datum = match term {
            Term::Variable(variable) => return bindings[*variable as usize].clone(),
            Term::Value(value) => return Some(Self::known(*value)),
            Term::Compound(functor, args) => Datum::Compound(*functor, self.data(args, bindings)?),
            Term::Call(function, args) => {
                function.apply(&self.data(args, bindings)?, self.values()).ok()?
            }
        };
        self.ground(datum)
    }

    fn evaluate_all(
        &mut self,
        terms: &[Term],
        bindings: &BindingsOf<Self>,
    ) -> Option<Vec<Self::Ground>> {
        terms.iter().map(|term| self.evaluate(term, bindings)).collect()
    }

    fn data(&mut self, terms: &[Term], bindings: &BindingsOf<Self>) -> Option<Vec<Datum>> {
        Some(self.evaluate_all(terms, bindings)?.iter().map(|it| self.datum(it)).collect())
    }

    /// Visits each extension of the bindings under which the conditions hold.
    fn satisfy(
        &mut self,
        conditions: &[Condition],
        mut bindings: BindingsOf<Self>,
        meter: &mut Meter,
        visit: Visit<Self>,
    ) -> Searched {
        for (position, condition) in conditions.iter().enumerate() {
            meter.spend(50)?;
            let holds = match condition {
                Condition::Negated(atom) => {
                    self.nonmonotone_matches(vec![atom], &bindings, meter)?.is_empty()
                }
                Condition::Compare(Relation::Equal, left, right) if !left.has_call() => {
                    self.evaluate(right, &bindings).is_some_and(|value| {
                        self.datum(&value).is_finite() && self.unify(left, &value, &mut bindings)
                    })
                }
                Condition::Compare(relation, left, right) => {
                    let sides = self.evaluate(left, &bindings).zip(self.evaluate(right, &bindings));
                    sides.is_some_and(|(left, right)| {
                        let (left, right) = (self.datum(&left), self.datum(&right));
                        relation.holds(&left, &right, self.values()).unwrap_or(false)
                    })
                }
                Condition::Aggregate(aggregate) => {
                    self.aggregate(aggregate, &bindings, meter)?.is_some_and(|value| {
                        self.unify(&Term::Variable(aggregate.result), &value, &mut bindings)
                    })
                }
                // This is the one condition that can hold in several ways.
                Condition::Range(variable, args) => {
                    let args = self.data(args, &bindings).unwrap_or_default();
                    let rest = &conditions[position + 1..];
                    for number in range(&args, self.values()) {
                        meter.spend(50)?;
                        let (mut extended, target) = (bindings.clone(), Term::Variable(*variable));
                        if let Some(value) = self.ground(number)
                            && self.unify(&target, &value, &mut extended)
                            && self.satisfy(rest, extended, meter, visit)?.is_break()
                        {
                            return Ok(ControlFlow::Break(()));
                        }
                    }
                    false
                }
            };
            if !holds {
                return GO_ON;
            }
        }
        Ok(visit(self, &bindings))
    }
}

/// Works out an aggregate from its distinct tuples.
pub(super) fn aggregate_value<J: Judge>(
    judge: &mut J,
    aggregate: &Aggregate,
    bindings: &BindingsOf<J>,
    meter: &mut Meter,
) -> Result<Option<J::Ground>, Stop> {
    let (mut seen, mut tuples) = (FxHashSet::default(), Vec::<Vec<Datum>>::new());
    for (terms, body) in &aggregate.elements {
        for matched in judge.nonmonotone_matches(body.atoms.iter().collect(), bindings, meter)? {
            let _ = judge.satisfy(&body.conditions, matched, meter, &mut |judge, bindings| {
                let tuple = judge.evaluate_all(terms, bindings);
                let tuple = tuple.filter(|tuple| seen.insert(tuple.clone()));
                tuples.extend(tuple.map(|it| it.iter().map(|term| judge.datum(term)).collect()));
                ControlFlow::Continue(())
            })?;
        }
    }
    let value = aggregate.fold.apply(tuples.iter().map(Vec::as_slice), judge.values());
    Ok(value.ok().and_then(|value| judge.ground(value)))
}

/// The numbers from the first argument up to but without the second, in steps of the third.
fn range(args: &[Datum], values: &Values) -> impl Iterator<Item = Datum> + use<> {
    let numbers: Vec<_> = args.iter().flat_map(|arg| arg.number(values)).collect();
    let bounds = <[_; 3]>::try_from(numbers).ok().filter(|[.., step]| !step.decimal().is_zero());
    bounds.into_iter().flat_map(|[from, to, step]| {
        let is_before_end = move |number: rust_decimal::Decimal| match step.decimal() {
            step if step.is_sign_positive() => number < to.decimal(),
            _ => number > to.decimal(),
        };
        std::iter::successors(Some(from), move |it| Function::Add.arithmetic(*it, step).ok())
            .take_while(move |number| is_before_end(number.decimal()))
            .map(Datum::Number)
    })
}
