//! The instances of a rule that are worth showing, as xASP chooses them.
//!
//! An instance is made by matching body atoms with atoms of the model until none of the others has
//! a match. Every atom gets its turn to go first, so the order of the body does not matter.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::budget::{Meter, Stop};
use crate::eval::{Bindings, DONE, Evaluator, Failure, GO_ON, Searched};
use crate::justification::Pattern;
use crate::kb::{Atom, Condition, Datum, Relation, Rule, Term, variables_in};

/// Whether a search was ended early. An undefined or unbound value ends none.
pub(super) fn broke(searched: Searched) -> Result<bool, Stop> {
    match searched {
        Err(Failure::Stopped(stop)) => Err(stop),
        other => Ok(matches!(other, Ok(ControlFlow::Break(())))),
    }
}

/// A literal of an instance, by its position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Literal {
    Atom(usize),
    Condition(usize),
}

/// A rule whose head has been matched with an absent atom.
pub(super) struct Attempt<'a> {
    evaluator: Evaluator<'a>,
    pub rule: &'a Rule,
    /// Those of the rule, then an equality for each computed argument of the head.
    pub conditions: Vec<Condition>,
    /// The rule's variables, then one for the wanted value of each such argument.
    pub start: Bindings,
    /// For each variable, the number of literals that have it.
    mentions: Vec<u32>,
    in_atoms: Vec<bool>,
}

#[derive(Default)]
pub(super) struct Found {
    /// By the literals that fail in them.
    pub instances: BTreeMap<Vec<Literal>, Vec<Bindings>>,
    seen: FxHashSet<Bindings>,
    allowance: usize,
    pub is_cut: bool,
}

impl Found {
    pub fn work(&self) -> usize {
        self.seen.len()
    }
}

impl<'a> Attempt<'a> {
    /// `None` if the head cannot give the atom.
    pub fn new(evaluator: Evaluator<'a>, rule: &'a Rule, wanted: &Pattern) -> Option<Self> {
        let (conditions, start) = (rule.body.conditions.clone(), vec![None; rule.variables.len()]);
        let mut attempt =
            Self { evaluator, rule, conditions, start, mentions: Vec::new(), in_atoms: Vec::new() };
        let mut pairs = rule.head.args.iter().zip(&wanted.atom.args);
        pairs.all(|(head, term)| attempt.match_term(head, term, &wanted.bindings)).then_some(())?;
        let mut mentions = vec![0; attempt.start.len()];
        let distinct = |variables: Vec<u32>| variables.into_iter().sorted_unstable().dedup();
        let atoms = rule.body.atoms.iter().flat_map(|atom| distinct(variables_in(&atom.args)));
        atoms.for_each(|variable| mentions[variable as usize] += 1);
        attempt.in_atoms = mentions.iter().map(|&count| count > 0).collect();
        let judged = attempt.conditions.iter().flat_map(|condition| distinct(condition.inputs()));
        judged.for_each(|variable| mentions[variable as usize] += 1);
        Some(Self { mentions, ..attempt })
    }

    fn match_term(&mut self, head: &Term, wanted: &Term, given: &Bindings) -> bool {
        let values = self.evaluator.values;
        match (self.evaluator.term(wanted, given), head, wanted) {
            (Ok(value), ..) if head.has_call() => {
                let variable = Term::Variable(self.start.len() as u32);
                self.start.push(Some(value));
                self.conditions.push(Condition::Compare(Relation::Equal, variable, head.clone()));
                true
            }
            (Ok(value), ..) => self.evaluator.unify(head, &value, &mut self.start, &mut Vec::new()),
            (_, Term::Compound(functor, heads), Term::Compound(other, args)) => {
                functor == other
                    && heads.len() == args.len()
                    && heads.iter().zip(args).all(|(head, arg)| self.match_term(head, arg, given))
            }
            (_, Term::Value(value), _) => {
                let value = Datum::Known(*value).settled(values);
                self.evaluator.unify(wanted, &value, &mut given.clone(), &mut Vec::new())
            }
            _ => true,
        }
    }

    /// Looks at no more than `allowance` partial instances.
    pub fn search(&self, allowance: usize, meter: &mut Meter) -> Result<Found, Stop> {
        let mut found = Found { allowance, ..Found::default() };
        found.is_cut = broke(self.extend(self.start.clone(), &mut found, meter))?;
        Ok(found)
    }

    fn extend(&self, mut bindings: Bindings, found: &mut Found, meter: &mut Meter) -> Searched {
        meter.spend(100 + 10 * (bindings.len() + self.rule.body.atoms.len()))?;
        self.assign(&mut bindings, meter)?;
        if !found.seen.insert(bindings.clone()) {
            return GO_ON;
        }
        let mut open = Vec::new();
        for atom in &self.rule.body.atoms {
            // Values that no other literal looks at would only multiply the instances.
            let is_idle = |variable: u32| {
                bindings[variable as usize].is_some() || self.mentions[variable as usize] == 1
            };
            if !atom.has_only(&is_idle) && self.has_match(atom, &mut bindings, meter)? {
                open.push(atom);
            }
        }
        if open.is_empty() {
            let (failing, _) = self.judge(&mut bindings, meter)?;
            if !failing.is_empty() {
                found.instances.entry(failing).or_default().push(bindings);
            }
            return GO_ON;
        }
        // If the search is cut, it has had the most selective atom, and so the nearest misses.
        open.sort_by_key(|atom| self.evaluator.candidates(atom, &bindings).len());
        for atom in open {
            let flow =
                self.evaluator.rows(atom, &mut bindings, meter, &mut |_, bindings, meter| {
                    if found.seen.len() >= found.allowance && !found.instances.is_empty() {
                        return DONE;
                    }
                    self.extend(bindings.clone(), found, meter)
                });
            if flow?.is_break() {
                return DONE;
            }
        }
        GO_ON
    }

    fn has_match(
        &self,
        atom: &Atom,
        bindings: &mut Bindings,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        broke(self.evaluator.rows(atom, bindings, meter, &mut |_, _, _| DONE))
    }

    /// Gives values by the equalities and aggregates whose inputs have theirs.
    pub fn assign(&self, bindings: &mut Bindings, meter: &mut Meter) -> Result<(), Stop> {
        let assigning = self.conditions.iter().filter(|condition| {
            matches!(condition, Condition::Compare(Relation::Equal, ..) | Condition::Aggregate(_))
        });
        for condition in assigning {
            let mut extended = None;
            broke(self.evaluator.condition(condition, bindings, meter, &mut |bindings, _| {
                extended = Some(bindings.clone());
                DONE
            }))?;
            if let Some(extended) = extended {
                *bindings = extended;
            }
        }
        Ok(())
    }

    /// The literals that fail, and those that hold. A condition that is short of values is neither,
    /// unless nothing else fails and no values would do.
    pub fn judge(
        &self,
        bindings: &mut Bindings,
        meter: &mut Meter,
    ) -> Result<(Vec<Literal>, Vec<Literal>), Stop> {
        let (mut failing, mut met, mut unsettled) = (Vec::new(), Vec::new(), Vec::new());
        for (position, atom) in self.rule.body.atoms.iter().enumerate() {
            let list = if self.has_match(atom, bindings, meter)? { &mut met } else { &mut failing };
            list.push(Literal::Atom(position));
        }
        for (position, condition) in self.conditions.iter().enumerate() {
            let is_ready = |variable: u32| {
                let name = self.rule.variables.get(variable as usize);
                let is_wild =
                    !self.in_atoms[variable as usize] && name.is_some_and(|it| it.starts_with('_'));
                is_wild || bindings[variable as usize].is_some()
            };
            let verdict = match condition {
                Condition::Negated(atom) if !atom.has_only(&is_ready) => Err(Failure::Unbound),
                _ => self.evaluator.condition(condition, bindings, meter, &mut |_, _| DONE),
            };
            let list = match verdict {
                Ok(ControlFlow::Break(())) => &mut met,
                Ok(ControlFlow::Continue(())) | Err(Failure::Undefined(_)) => &mut failing,
                Err(Failure::Unbound) => &mut unsettled,
                Err(Failure::Stopped(stop)) => return Err(stop),
            };
            list.push(Literal::Condition(position));
        }
        if failing.is_empty() {
            let searched =
                self.evaluator.conditions(&self.conditions, bindings, meter, &mut |_, _| DONE);
            if !broke(searched)? {
                failing = unsettled;
            }
        }
        Ok((failing, met))
    }

    /// Keeps the first instances, by the values of the variables in the order of their names,
    /// which no reordering of the rule changes.
    pub fn keep_first(&self, instances: &mut Vec<Bindings>, count: usize) {
        if instances.len() <= count {
            return;
        }
        let mut by_name: Vec<_> = (0..self.rule.variables.len()).collect();
        by_name.sort_by_key(|&variable| &self.rule.variables[variable]);
        let order = |a: &Option<Datum>, b: &Option<Datum>| match (a, b) {
            (Some(a), Some(b)) => a.order(b, self.evaluator.values).unwrap_or_else(|_| {
                a.root(self.evaluator.values).text.cmp(&b.root(self.evaluator.values).text)
            }),
            _ => b.is_some().cmp(&a.is_some()),
        };
        instances.select_nth_unstable_by(count, |a, b| {
            let mut orders = by_name.iter().map(|&variable| order(&a[variable], &b[variable]));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        instances.truncate(count);
    }
}
