//! A plain evaluator. It shares the knowledge base with the fast path, and no code.

use std::collections::HashMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Judge;
use crate::budget::{Meter, Stop};
use crate::kb::{
    Atom, Condition, Constant, Datum, Fact, Kind, Predicate, Query, Relation, Rule, Term,
    TermLimits, Value, Values,
};

pub(super) type Ground = (Predicate, Vec<Value>);
type Bindings = super::conditions::Bindings<Value>;
/// The atoms of a predicate, or those of them with a given value in a given column.
type Shelf = (Predicate, Option<(usize, Value)>);

/// The least model of some rules and facts, which can be extended and taken back.
#[derive(Clone, Default)]
pub(super) struct Model<'a> {
    pub values: Values,
    pub limits: TermLimits,
    /// The model in which conditions are evaluated, if it is not this one.
    pub whole: Option<std::sync::Arc<Model<'a>>>,
    /// Whether a term was not built because it is past the limits.
    pub is_truncated: bool,
    atoms: Vec<Ground>,
    known: FxHashSet<Ground>,
    shelves: FxHashMap<Shelf, Vec<usize>>,
    rules: Vec<&'a Rule>,
    /// For each predicate, the rules that have it in their bodies.
    readers: HashMap<Predicate, Vec<&'a Rule>>,
    /// The predicates that are kept transitively closed, once for each rule that says so. Applying
    /// such a rule like any other would find each path once for every place to split it.
    transitive: Vec<Predicate>,
}

fn shelves_of((predicate, args): &Ground) -> impl Iterator<Item = Shelf> {
    args.iter().copied().enumerate().map(Some).chain([None]).map(|place| (*predicate, place))
}

fn predicates_in_body(rule: &Rule) -> FxHashSet<Predicate> {
    rule.body.atoms.iter().map(|atom| atom.predicate).collect()
}

/// Whether it is `p(X, Z) :- p(X, Y), p(Y, Z)`, with its body in either order.
fn is_transitivity(Rule { head, body, .. }: &Rule) -> bool {
    let pair = |atom: &Atom| match atom.args[..] {
        [Term::Variable(a), Term::Variable(b)] if atom.predicate == head.predicate && a != b => {
            Some((a, b))
        }
        _ => None,
    };
    let (Some(ends), [first, second], []) = (pair(head), &body.atoms[..], &body.conditions[..])
    else {
        return false;
    };
    let is_path = |(x, y), (via, z)| y == via && (x, z) == ends;
    pair(first).zip(pair(second)).is_some_and(|(a, b)| is_path(a, b) || is_path(b, a))
}

impl<'a> Model<'a> {
    pub fn new(values: Values, limits: TermLimits) -> Self {
        Self { values, limits, ..Self::default() }
    }

    /// An instance of the goal that is in the model, if there is one.
    pub fn instance_of(&self, goal: &Query) -> Option<&Ground> {
        let (pattern, unbound) = (goal.pattern.as_ref()?, vec![None; goal.variables as usize]);
        let is_named = |value: &Value| self.values.root(*value).kind != Kind::Skolem;
        let mut atoms = self.candidates(pattern, &unbound).iter().map(|&atom| &self.atoms[atom]);
        atoms.find(|(_, args)| {
            self.unify_row(pattern, args, &mut unbound.clone())
                && (!goal.certain || args.iter().all(is_named))
        })
    }

    /// Adds facts and rules, and everything that follows.
    pub fn extend(
        &mut self,
        facts: impl Iterator<Item = Ground>,
        rules: impl Iterator<Item = &'a Rule>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let start = self.atoms.len();
        facts.for_each(|fact| self.insert(fact));
        self.saturate(start, meter)?;
        // A rule that comes after those it rests on is thus applied just once.
        for rule in rules {
            let start = self.atoms.len();
            if is_transitivity(rule) {
                self.transitive.push(rule.head.predicate);
                self.close(rule.head.predicate, meter)?;
            } else {
                self.rules.push(rule);
                predicates_in_body(rule)
                    .into_iter()
                    .for_each(|predicate| self.readers.entry(predicate).or_default().push(rule));
                self.apply(rule, None, meter)?;
            }
            self.saturate(start, meter)?;
        }
        Ok(())
    }

    /// Adds all that follows with the atoms from `next` on.
    fn saturate(&mut self, mut next: usize, meter: &mut Meter) -> Result<(), Stop> {
        while let Some(&(predicate, _)) = self.atoms.get(next) {
            meter.spend(50)?;
            for rule in self.readers.get(&predicate).cloned().unwrap_or_default() {
                for position in rule.body.atoms.iter().positions(|it| it.predicate == predicate) {
                    self.apply(rule, Some((position, next)), meter)?;
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Runs `look` on the model with these facts and rules added, then takes them back.
    pub fn supposing<T>(
        &mut self,
        facts: impl Iterator<Item = Ground>,
        rules: impl Iterator<Item = &'a Rule>,
        meter: &mut Meter,
        look: impl FnOnce(&mut Self, &mut Meter) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (atom_count, rule_count) = (self.atoms.len(), self.rules.len());
        let transitive_count = self.transitive.len();
        let result = self.extend(facts, rules, meter).and_then(|()| look(self, meter));
        self.transitive.truncate(transitive_count);
        for atom in self.atoms.split_off(atom_count) {
            for shelf in shelves_of(&atom) {
                self.shelves.entry(shelf).or_default().pop();
            }
            self.known.remove(&atom);
        }
        for rule in self.rules.split_off(rule_count) {
            for predicate in predicates_in_body(rule) {
                self.readers.entry(predicate).or_default().pop();
            }
        }
        result
    }

    /// The other ends of the pairs that have `value` in this column.
    fn neighbours(&self, predicate: Predicate, column: usize, value: Value) -> Vec<Value> {
        let shelf = self.shelves.get(&(predicate, Some((column, value)))).into_iter().flatten();
        shelf.map(|&atom| self.atoms[atom].1[1 - column]).collect()
    }

    /// Adds a pair for each path, by a search from the start of each pair that there is.
    fn close(&mut self, predicate: Predicate, meter: &mut Meter) -> Result<(), Stop> {
        let shelf = self.shelves.get(&(predicate, None)).into_iter().flatten();
        let successors =
            shelf.map(|&it| (self.atoms[it].1[0], self.atoms[it].1[1])).into_group_map();
        for (&start, first) in successors.iter().sorted() {
            let (mut open, mut seen) = (first.clone(), FxHashSet::default());
            while let Some(end) = open.pop() {
                meter.spend(20)?;
                if seen.insert(end) {
                    self.insert_alone((predicate, vec![start, end]));
                    open.extend(successors.get(&end).into_iter().flatten());
                }
            }
        }
        Ok(())
    }

    fn insert(&mut self, atom: Ground) {
        let (predicate, &[from, to]) = (atom.0, &atom.1[..]) else {
            return self.insert_alone(atom);
        };
        if !self.transitive.contains(&predicate) || self.known.contains(&atom) {
            return self.insert_alone(atom);
        }
        // Whatever reaches `from` now reaches all that `to` does. That is no news for a start that
        // reached `to` already, nor for an end that `from` reached.
        let mut starts = [vec![from], self.neighbours(predicate, 1, from)].concat();
        starts.retain(|&start| !self.known.contains(&(predicate, vec![start, to])));
        let mut ends = [vec![to], self.neighbours(predicate, 0, to)].concat();
        ends.retain(|&end| !self.known.contains(&(predicate, vec![from, end])));
        for (&start, &end) in starts.iter().cartesian_product(&ends) {
            self.insert_alone((predicate, vec![start, end]));
        }
    }

    fn insert_alone(&mut self, atom: Ground) {
        if self.known.insert(atom.clone()) {
            shelves_of(&atom)
                .for_each(|shelf| self.shelves.entry(shelf).or_default().push(self.atoms.len()));
            self.atoms.push(atom);
        }
    }

    /// Adds the heads of a rule's instances: all, or those with a given atom at a given position.
    fn apply(
        &mut self,
        rule: &Rule,
        given: Option<(usize, usize)>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut bindings = vec![None; rule.variables.len()];
        let mut open: Vec<&Atom> = rule.body.atoms.iter().collect();
        if given.is_some_and(|(position, atom)| {
            !self.unify_row(open.remove(position), &self.atoms[atom].1, &mut bindings)
        }) {
            return meter.spend(10);
        }
        for matched in self.matches(open, &rule.body.conditions, bindings, meter)? {
            let _ =
                self.satisfy(&rule.body.conditions, matched, meter, &mut |model, bindings| {
                    if let Some(args) = model.evaluate_all(&rule.head.args, bindings)
                        && args.iter().all(|arg| model.datum(arg).is_finite())
                    {
                        model.insert((rule.head.predicate, args));
                    }
                    ControlFlow::Continue(())
                })?;
        }
        Ok(())
    }

    /// The value of a term, if it is defined and its variables have theirs.
    fn computed(&self, term: &Term, bindings: &Bindings) -> Option<Datum> {
        let Term::Call(function, args) = term else {
            return Some(self.datum(&value_of(term, bindings)?));
        };
        let args: Option<Vec<_>> = args.iter().map(|arg| self.computed(arg, bindings)).collect();
        Some(function.apply(&args?, &self.values).ok()?.settled(&self.values))
    }

    /// Gives a variable of an open atom the value that an equality will require of it anyway. That
    /// turns `n(A), n(B), B = A + 1` from a scan into a look-up.
    fn anticipate(&self, conditions: &[Condition], open: &[&Atom], bindings: &mut Bindings) {
        for condition in conditions {
            if let Condition::Compare(Relation::Equal, left @ Term::Variable(variable), right) =
                condition
                && bindings[*variable as usize].is_none()
                && open.iter().any(|atom| atom.args.contains(left))
            {
                bindings[*variable as usize] =
                    self.computed(right, bindings).and_then(|it| it.known());
            }
        }
    }

    /// The extensions of the bindings under which the atoms are in the model. Some that the
    /// conditions rule out may be missing.
    fn matches(
        &self,
        atoms: Vec<&Atom>,
        conditions: &[Condition],
        bindings: Bindings,
        meter: &mut Meter,
    ) -> Result<Vec<Bindings>, Stop> {
        let mut stack = vec![(atoms, bindings)];
        let mut found = Vec::new();
        while let Some((mut open, mut bindings)) = stack.pop() {
            meter.spend(50)?;
            self.anticipate(conditions, &open, &mut bindings);
            let fewest = open.iter().position_min_by_key(|it| self.candidates(it, &bindings).len());
            let Some(best) = fewest else {
                found.push(bindings);
                continue;
            };
            let atom = open.swap_remove(best);
            for &candidate in self.candidates(atom, &bindings) {
                let mut extended = bindings.clone();
                if self.unify_row(atom, &self.atoms[candidate].1, &mut extended) {
                    stack.push((open.clone(), extended));
                }
            }
        }
        Ok(found)
    }

    /// The shortest shelf that has every atom that can match.
    fn candidates(&self, atom: &Atom, bindings: &Bindings) -> &[usize] {
        let known = atom.args.iter().map(|term| value_of(term, bindings));
        let places = known.enumerate().filter_map(|(column, value)| Some((column, value?)));
        let shelf =
            |place| self.shelves.get(&(atom.predicate, place)).map_or(&[][..], Vec::as_slice);
        places.map(Some).chain([None]).map(shelf).min_by_key(|it| it.len()).unwrap_or_default()
    }
}

/// Stands in for the minimum or the maximum of nothing, which no table can hold.
fn infinity(datum: &Datum) -> Constant<'static> {
    Constant::new(Kind::Template, if *datum == Datum::Least { "#inf" } else { "#sup" })
}

/// It interns every value that it computes.
impl Judge for Model<'_> {
    type Ground = Value;

    fn values(&self) -> &Values {
        &self.values
    }

    fn known(value: Value) -> Value {
        value
    }

    fn datum(&self, value: &Value) -> Datum {
        let is_it = |datum: &Datum| self.values.root(*value) == infinity(datum);
        [Datum::Least, Datum::Greatest].into_iter().find(is_it).unwrap_or(Datum::Known(*value))
    }

    fn ground(&mut self, datum: Datum) -> Option<Value> {
        if !datum.is_finite() {
            return Some(self.values.intern(&infinity(&datum)));
        }
        // The limits are on new terms. One that the input has may be of any depth.
        let value = datum.settled(&self.values).intern(&mut self.values, self.limits);
        self.is_truncated |= value.is_none();
        value
    }

    fn args_under(&self, functor: Value, value: &Value) -> Option<Vec<Value>> {
        self.values.parts(*value).strip_prefix(&[functor]).map(<[_]>::to_vec)
    }

    fn nonmonotone_matches(
        &self,
        atoms: Vec<&Atom>,
        bindings: &Bindings,
        meter: &mut Meter,
    ) -> Result<Vec<Bindings>, Stop> {
        self.whole.as_deref().unwrap_or(self).matches(atoms, &[], bindings.clone(), meter)
    }
}

fn value_of(term: &Term, bindings: &Bindings) -> Option<Value> {
    match term {
        Term::Variable(variable) => bindings.get(*variable as usize).copied().flatten(),
        Term::Value(value) => Some(*value),
        Term::Compound(..) | Term::Call(..) => None,
    }
}

pub(super) fn ground(kb: &crate::kb::KnowledgeBase, fact: Fact) -> Ground {
    (fact.predicate, kb.args(fact).to_vec())
}
