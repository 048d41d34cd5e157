//! Grounding as needed, after xASP: the instances for a false atom that the chase never reached.
//!
//! A rule's variables take their values from the head, and from any body atom that can be true.
//! The order of the body plays no part.

use rustc_hash::FxHashSet;

use super::claim::{Claim, PartialAtom, Ways};
use super::model::Model;
use crate::asp::ground::schedule::Schedule;
use crate::asp::ground::stopped;
use crate::budget::{Meter, Stop};
use crate::eval::{Bindings, Evaluator, GO_ON};
use crate::kb::program::{Computation, Conjunction, Rule, SetKind, Sign};
use crate::kb::{Atom, Datum, KnowledgeBase, Printer, written};
use crate::read::clingo::with_values;

pub(super) struct FailedInstances<'a> {
    pub kb: &'a KnowledgeBase,
    pub model: &'a Model,
    pub meter: &'a mut Meter,
}

/// A rule, with the one head atom that is asked about.
struct Attempt<'a> {
    rule: &'a Rule,
    /// The body, with the condition of that head.
    body: Conjunction,
    /// The atom's number, if it can be true.
    atom: Option<u32>,
}

impl<'a> FailedInstances<'a> {
    fn evaluator(&self) -> Evaluator<'a> {
        self.model.ground.atoms.evaluator(&self.kb.values)
    }

    /// The instances of the atom that can be true.
    pub fn matches(&mut self, atom: &Atom, bindings: &Bindings) -> Result<Vec<u32>, Stop> {
        self.model.ground.atoms.matches(&self.kb.values, atom, bindings.clone(), self.meter)
    }

    pub fn pattern(&self, atom: &Atom, names: &[Box<str>], bindings: &Bindings) -> PartialAtom {
        let value =
            |arg| self.evaluator().term(arg, bindings).ok().map(|it| it.settled(&self.kb.values));
        let text = Printer { kb: self.kb, names: &shown(names), bindings }.atom(atom);
        PartialAtom { predicate: atom.predicate, args: atom.args.iter().map(value).collect(), text }
    }

    /// The instances of the rule for the atom that the ground program lacks. `atom` is the atom's
    /// number, if it can be true.
    pub fn ways(
        &mut self,
        rule: &Rule,
        pattern: &PartialAtom,
        atom: Option<u32>,
    ) -> Result<Ways, Stop> {
        let plain = rule.plain_heads().iter().map(|head| (head, None));
        let disjuncts = rule.sets.iter().filter(|set| set.kind == SetKind::Disjunct);
        let conditional = disjuncts
            .flat_map(|set| &set.elements)
            .filter_map(|it| Some((&it.literal.as_ref()?.atom, Some(&it.condition))));
        let mut ways = Vec::new();
        for (head, condition) in plain.chain(conditional) {
            let mut bindings = vec![None; rule.variables.len()];
            let fits = |(term, value): (_, &Option<Datum>)| {
                let unify = |it| self.evaluator().unify(term, it, &mut bindings, &mut Vec::new());
                value.as_ref().is_none_or(unify)
            };
            let is_match = head.predicate == pattern.predicate
                && head.args.iter().zip(&pattern.args).all(fits);
            self.meter.spend(20)?;
            if is_match {
                let mut body = rule.body.clone();
                body.literals.extend(condition.iter().flat_map(|it| it.literals.clone()));
                body.computations.extend(condition.iter().flat_map(|it| it.computations.clone()));
                self.search(&Attempt { rule, body, atom }, bindings, &mut ways)?;
            }
        }
        Ok(ways)
    }

    fn search(&mut self, attempt: &Attempt, start: Bindings, ways: &mut Ways) -> Result<(), Stop> {
        let (evaluator, Attempt { rule, body, .. }) = (self.evaluator(), attempt);
        let (mut seen, mut pending, mut next) = (FxHashSet::default(), vec![start], 0);
        let (before, mut has_instance, mut ruled_out) = (ways.len(), false, Vec::new());
        while let Some(bindings) = pending.get_mut(next).map(std::mem::take) {
            next += 1;
            self.meter.spend(200)?;
            let schedule = self.schedule(&bindings, &body.computations);
            let computed = self.computed(&schedule, &bindings)?;
            // Values that a comparison rules out make no instance, unless nothing else is wrong.
            if computed.is_empty() {
                if next == 1 || self.failing(attempt, &bindings)?.0.is_empty() {
                    ways.extend(self.false_comparisons(rule, &body.computations, bindings)?);
                } else {
                    ruled_out.push(bindings);
                }
            }
            for mut bindings in computed {
                let mut is_last = true;
                let is_open = |atom: &&Atom| !atom.args.iter().all(|arg| schedule.knows(arg));
                for atom in body.atoms(Sign::Plain).filter(is_open) {
                    let mut queue = |_, bindings: &mut Bindings, _: &mut Meter| {
                        is_last = false;
                        pending.extend(seen.insert(bindings.clone()).then(|| bindings.clone()));
                        GO_ON
                    };
                    stopped(evaluator.rows(atom, &mut bindings, self.meter, &mut queue))?;
                }
                if is_last {
                    has_instance = true;
                    ways.extend(self.way(attempt, &bindings)?);
                }
            }
        }
        // A rule whose head matches must give some reason.
        if !has_instance && ways.len() == before {
            for bindings in ruled_out {
                ways.extend(self.false_comparisons(rule, &body.computations, bindings)?);
            }
        }
        Ok(())
    }

    pub fn schedule(&self, bindings: &Bindings, computations: &[Computation]) -> Schedule {
        let mut schedule =
            self.model.ground.marks.schedule(bindings.iter().map(Option::is_some).collect());
        schedule.add(computations.iter().cloned());
        schedule
    }

    /// Each way to extend the bindings so that the scheduled conditions hold.
    pub fn computed(
        &mut self,
        schedule: &Schedule,
        bindings: &Bindings,
    ) -> Result<Vec<Bindings>, Stop> {
        let (mut computed, mut bindings) = (Vec::new(), bindings.clone());
        let mut keep = |bindings: &mut Bindings, _: &mut Meter| {
            computed.push(bindings.clone());
            GO_ON
        };
        let conditions = &schedule.conditions;
        stopped(self.evaluator().conditions(conditions, &mut bindings, self.meter, &mut keep))?;
        Ok(computed)
    }

    /// The claims against the instance, and whether one of them holds in every model.
    fn failing(
        &mut self,
        attempt: &Attempt,
        bindings: &Bindings,
    ) -> Result<(Vec<Claim>, bool), Stop> {
        let (Model { ground, truth, .. }, names) = (self.model, &attempt.rule.variables);
        let (mut claims, mut is_settled) = (Vec::new(), false);
        for literal in &attempt.body.literals {
            let is_fixed = |it: u32| {
                bindings[it as usize].is_some()
                    || literal.sign == Sign::Not && &*names[it as usize] == "_"
            };
            let is_ground = literal.atom.has_only(&is_fixed);
            if !is_ground && literal.sign != Sign::Plain {
                continue;
            }
            let matches = self.matches(&literal.atom, bindings)?;
            if matches.is_empty() && literal.sign != Sign::Not {
                claims.push(Claim::Impossible(self.pattern(&literal.atom, names, bindings)));
                is_settled = true;
            }
            let fails = |&atom: &u32| is_ground && !truth.holds((literal.sign, atom));
            for atom in matches.into_iter().filter(fails) {
                claims.push(Claim::Atom(atom));
                is_settled |= ground.is_certain(atom);
            }
        }
        Ok((claims, is_settled))
    }

    /// The claims against the instance, unless the ground program has it.
    fn way(&mut self, attempt: &Attempt, bindings: &Bindings) -> Result<Option<Vec<Claim>>, Stop> {
        let ((mut claims, is_settled), ground) =
            (self.failing(attempt, bindings)?, &self.model.ground);
        let aggregates =
            attempt.rule.sets.iter().filter(|set| matches!(set.kind, SetKind::Aggregate { .. }));
        if is_settled || aggregates.clone().next().is_none() {
            return Ok(is_settled.then_some(claims));
        }
        let mut premises = Vec::new();
        for atom in attempt.rule.body.atoms(Sign::Plain) {
            premises.extend(self.matches(atom, bindings)?);
        }
        for &(instance, _) in attempt.atom.iter().flat_map(|&atom| &ground.givers[atom]) {
            self.meter.spend(10)?;
            let instance = &ground.instances[instance as usize];
            if instance.statement == attempt.rule.statement
                && premises.iter().all(|&it| instance.body.contains(&(Sign::Plain, it)))
            {
                return Ok(None);
            }
        }
        // The chase dropped it for the value of an aggregate.
        let printer = Printer { kb: self.kb, names: &attempt.rule.variables, bindings };
        let value = |name: &str| {
            let mut known = attempt.rule.variables.iter().zip(bindings);
            let datum = known.find(|(known, _)| ***known == *name)?.1.as_ref()?;
            Some(written(|out| printer.push_datum(out, datum)))
        };
        let texts: Vec<_> = aggregates.map(|set| with_values(&set.text, value)).collect();
        let text = texts.join(", ");
        claims.push(Claim::Unmet(if texts.len() == 1 { text } else { format!("({text})") }));
        Ok(Some(claims))
    }
}

/// A variable that kbwhy added has no name.
pub(super) fn shown(names: &[Box<str>]) -> Vec<Box<str>> {
    names.iter().map(|it| if it.is_empty() { "_".into() } else { it.clone() }).collect()
}
