//! Which of a rule's comparisons and intervals rule out the values at hand.

use itertools::Itertools;

use super::claim::{Claim, Ways};
use super::lazy_grounding::{FailedInstances, shown};
use crate::budget::Stop;
use crate::eval::Bindings;
use crate::kb::clingo::{FALSITY, special};
use crate::kb::program::{Computation, Rule};
use crate::kb::{Printer, Relation, Term};

/// The values of a longer interval are refuted together.
const MOST_VALUES: usize = 5;

impl FailedInstances<'_> {
    /// Follows the equations and intervals one at a time, each value until a computation fails.
    /// The computations must have no solution.
    pub(super) fn false_comparisons(
        &mut self,
        rule: &Rule,
        computations: &[Computation],
        start: Bindings,
    ) -> Result<Ways, Stop> {
        let (mut pending, mut ways, names) = (vec![start], Vec::new(), names(rule, computations));
        while let Some(bindings) = pending.pop() {
            self.meter.spend(200 * computations.len())?;
            let known = bindings.iter().flatten().count();
            let step = |computation| {
                let schedule = self.schedule(&bindings, std::slice::from_ref(computation));
                (schedule.bound.iter().filter(|it| **it).count() > known, computation, schedule)
            };
            // Tests come first, and intervals last.
            let steps = computations.iter().map(step).sorted_by_key(|&(assigns, it, _)| {
                (assigns, assigns && matches!(it, Computation::Interval(..)))
            });
            let printer = Printer { kb: self.kb, names: &names, bindings: &bindings };
            for (assigns, computation, schedule) in steps {
                let computed = self.computed(&schedule, &bindings)?;
                match computed.len() {
                    0 => ways.push(vec![Claim::Unmet(text(&printer, computation))]),
                    _ if !assigns => continue,
                    1..=MOST_VALUES => pending.extend(computed.into_iter().rev()),
                    _ => ways.push(vec![Claim::Unmet(open_text(&printer, computations))]),
                }
                break;
            }
        }
        Ok(ways)
    }
}

/// The variable that stands for an interval takes the name of one that is set equal to it.
fn names(rule: &Rule, computations: &[Computation]) -> Vec<Box<str>> {
    let mut names = rule.variables.clone();
    for (a, b) in computations.iter().filter_map(equated) {
        let (named, other) = if names[a].is_empty() { (b, a) } else { (a, b) };
        if names[other].is_empty() {
            names[other] = names[named].clone();
        }
    }
    shown(&names)
}

fn equated(computation: &Computation) -> Option<(usize, usize)> {
    match *computation {
        Computation::Compare(Relation::Equal, Term::Variable(a), Term::Variable(b)) => {
            Some((a as usize, b as usize))
        }
        _ => None,
    }
}

/// The computations that still have a variable without a value, as one condition.
fn open_text(printer: &Printer, computations: &[Computation]) -> String {
    let is_bound = |variable: u32| printer.bindings[variable as usize].is_some();
    let open = computations.iter().filter(|it| {
        let is_ground = it.terms().iter().all(|term| term.has_only(&is_bound))
            && !matches!(it, Computation::Interval(variable, ..) if !is_bound(*variable));
        !is_ground && equated(it).is_none_or(|(a, b)| printer.names[a] != printer.names[b])
    });
    format!("({})", open.map(|it| text(printer, it)).join(", "))
}

fn text(printer: &Printer, computation: &Computation) -> String {
    let [left, right] = computation.terms().map(|term| printer.term(term));
    match computation {
        Computation::Compare(_, Term::Value(value), _)
            if printer.kb.values.root(*value) == special(FALSITY) =>
        {
            left
        }
        Computation::Compare(relation, ..) => format!("{left} {} {right}", relation.symbol()),
        Computation::Interval(variable, ..) => {
            format!("{} = {left}..{right}", printer.term(&Term::Variable(*variable)))
        }
    }
}
