//! Default negation, by running each clause as its dual.
//!
//! `not p` needs every clause of `p` to fail. A clause fails if its head differs from the call, or
//! its first literal is false, or that is true and the second is false, and so on. These cases
//! exclude each other, so no answer comes twice.

use std::rc::Rc;

use super::call::HeadMatch;
use super::goal::Case;
use super::{ClauseRef, Env, Goal, Machine, Rest, StepKind};
use crate::scasp::clause::{Clause, Condition, Test};
use crate::scasp::store::{Break, Likeness, Outcome};
use crate::scasp::term::{Args, Term};

/// Whether a head fits an atom for all values of the variables, or for none.
pub(super) enum Fit {
    Fits(Env),
    Clashes,
    /// A constraint keeps them apart.
    Excluded(Test),
}

impl<'a> Machine<'a> {
    pub(super) fn deny(&mut self, entry: usize, from: usize) -> Outcome {
        let (call, site) = (self.table.entries[entry].call, self.table.entries[entry].site);
        let predicate = &self.program.predicates[call.predicate];
        let position = predicate.candidate(&self.store.terms, call.atom, from);
        self.store.meter.charge(position.unwrap_or(predicate.clauses.len()) - from);
        let Some(position) = position else { return Ok(()) };
        let clause = &predicate.clauses[position];
        self.place = clause.place;
        let fit = self.fit(clause, call.atom)?;
        self.push(Goal::Deny(entry, position + 1));
        match fit {
            Fit::Clashes => {}
            Fit::Excluded(test) => {
                let site = self.record(site, StepKind::Denied(position));
                self.record(site, StepKind::Test(test));
            }
            Fit::Fits(_) if clause.is_abducible() => drop(self.record(site, StepKind::Abduced)),
            Fit::Fits(env) => {
                let site = self.record(site, StepKind::Denied(position));
                self.push(Goal::Refute(Rest::whole(ClauseRef::Written(clause), env, site)));
            }
        }
        Ok(())
    }

    pub(super) fn fit(&mut self, clause: &Clause, atom: Term) -> Outcome<Fit> {
        let Some(HeadMatch { values, pairs }) = self.match_head(clause, atom)? else {
            return Ok(Fit::Clashes);
        };
        let slots = (0..).map(Term::Slot);
        let values: Args = values.iter().zip(slots).map(|(to, slot)| to.unwrap_or(slot)).collect();
        let mut question = None;
        for (part, pattern) in pairs {
            let mut is_filled = true;
            let pattern = self.store.terms.substitute(pattern, |term| {
                is_filled &= !matches!(term.filled(&values), Term::Slot(_));
                term.filled(&values)
            });
            let test = match part {
                // The slots inside get their values once the variable has a shape.
                Term::Var(variable) if !is_filled => {
                    let test = self.store.shape(variable, pattern);
                    if self.store.excludes_shape(variable, pattern) {
                        return Ok(Fit::Excluded(test.negation()));
                    }
                    test
                }
                _ => match self.store.likeness(part, pattern)? {
                    Likeness::Same => continue,
                    Likeness::Different => return Ok(Fit::Excluded(Test::differ(part, pattern))),
                    Likeness::Open(test, _) => test,
                },
            };
            question = question.or(Some(test));
        }
        question
            .map_or_else(|| Ok(Fit::Fits(self.keep(values))), |test| Err(Break::Undecided(test)))
    }

    pub(super) fn refute(&mut self, rest: Rest<'a>) -> Outcome {
        let is_check = rest.site.parent.is_none();
        let Some(literal) = rest.clause.body.get(rest.next).copied() else {
            if is_check {
                self.note_conflict(&rest)?;
            }
            return Err(Break::Fail);
        };
        self.place = literal.place;
        // A variable is quantified as late as it can be, so that splitting it redoes little.
        if literal.slots > rest.env.len {
            let count = literal.slots - rest.env.len;
            let site = self.record(rest.site, StepKind::Forall { env: rest.env, count });
            self.push(Goal::Case(Rest { site, ..rest }, Rc::new(Case::whole(count))));
            return Ok(());
        }
        let condition = self.instantiate(literal.condition, rest.env)?;
        let height = self.choices.len();
        if is_check || rest.next + 1 < rest.clause.body.len() {
            let later = Goal::Refute(Rest { next: rest.next + 1, ..rest.clone() });
            self.offer([Goal::Establish(condition, rest.site), later]);
            if self.is_settled(condition)? {
                self.push(Goal::Commit(height));
            }
        }
        self.establish(condition.negation(), rest.site);
        Ok(())
    }

    /// Whether no choice of the search bears on the truth of the condition.
    fn is_settled(&mut self, condition: Condition) -> Outcome<bool> {
        let terms = match condition {
            Condition::Call(call) if self.program.predicates[call.predicate].is_stratified => {
                &[call.atom][..]
            }
            Condition::Test(test) => &[test.left, test.right],
            _ => return Ok(false),
        };
        for &term in terms {
            let variables = self.store.variables_in(term)?;
            if !self.are_rigid(&variables) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
