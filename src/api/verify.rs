//! Rechecks the sets and the denials of a list of explanations.

use std::sync::{Mutex, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::claims::{self, Claim};
use super::{Check, End, Fault, Goal, Item, Kind, List, Loaded, Run, Subject, Verify};
use crate::budget::Meter;
use crate::caveats::Caveats;
use crate::chase::require_stratified;
use crate::reasoner::Solved;
use crate::sync::lock;
use crate::verify::{Verdict, Verifier, WholeModel};
use crate::{Diagnostic, KnowledgeBase, Over, Result, Stop};

impl Run<'_> {
    pub fn verify(&mut self, loaded: &Loaded, request: &Verify) -> Result {
        let against =
            request.against.as_ref().ok_or(Diagnostic::new("there is nothing to verify"))?;
        let mut kb = loaded.kb()?.overlay();
        if kb.asp.is_some() {
            let Solved::Model(model) = self.solved(loaded, &mut kb)? else {
                let message = "the program has no model, and verify does not check conflicts";
                let hint = "it checks the explanations of a model's atoms";
                return Err(Diagnostic::new(message).with_hint(hint).into());
            };
            kb.rules = model.rules().into();
        }
        require_stratified(&kb)?;
        let claims = claims::read(&mut kb, &self.open(against)?, request.over);
        self.warn(&mut kb.warnings);
        let (claims, kb) = (claims?, &kb);

        // Building the background's model is the costly part, so each thread's is kept for the next
        // goal, and counts against no goal's time.
        let idle: Mutex<Vec<(Over, Verifier)>> = Mutex::default();
        // The first denial pays for the whole model, out of its own time.
        let whole = OnceLock::new();
        self.lists(Kind::Checks, claims.len(), &|number, budget, sink| {
            let (claim @ Claim { line, over, .. }, mut check) = (&claims[number], Check::default());
            let meter = || Meter::new(&budget.within(request.timeout));
            let mut check_with_idle = || {
                let mut ready = lock(&idle);
                let kept =
                    ready.iter().position(|it| it.0 == *over).map(|at| ready.swap_remove(at).1);
                drop(ready);
                let mut verifier =
                    kept.map_or_else(|| Verifier::new(kb, *over, &mut Meter::new(budget)), Ok)?;
                let result = check_sets(&mut check, kb, claim, &mut verifier, &mut meter());
                lock(&idle).push((*over, verifier));
                result
            };
            let mut stopped =
                if line.explanations.is_empty() { None } else { check_with_idle().err() };
            let (mut problem, mut is_truncated) = (None, false);
            if line.entailed == Some(false) && !line.sweep {
                match whole.get_or_init(|| WholeModel::new(kb, &mut meter())) {
                    Ok(model) => {
                        (check.is_denial_checked, is_truncated) = (true, model.is_truncated());
                        let is_wrong = model.entails(&claim.query);
                        problem = is_wrong.then_some("is entailed, though the result denies it");
                    }
                    Err(stop) => stopped = stopped.or(Some(*stop)),
                }
            } else if line.entailed == Some(true) && line.complete && line.explanations.is_empty() {
                problem = Some("is said to be entailed, yet its complete list has no set");
            }
            check.faults.extend(problem.map(|it| Fault { explanation: None, problem: it.into() }));
            check.unchecked = line.explanations.len() - check.checked;

            let subject =
                if line.entailed == Some(true) { Subject::Entailed } else { Subject::NotEntailed };
            let goal = Goal::new(&line.goal, subject, Caveats::new(kb, is_truncated), budget);
            let (mut list, is_right) = (List::begin(sink, &goal)?, check.faults.is_empty());
            let is_idle = is_right && check.checked == 0 && !check.is_denial_checked;
            list.cut(if is_idle { End::NothingToCheck } else { End::Complete });
            list.cut(stopped);
            list.give(Item::Check(check))?;
            list.end(is_right)
        })
    }
}

fn check_sets(
    check: &mut Check,
    kb: &KnowledgeBase,
    claim: &Claim,
    verifier: &mut Verifier,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut seen = FxHashSet::default();
    for (position, indexes) in claim.line.explanations.iter().enumerate() {
        let set: Result<Vec<_>, _> =
            indexes.iter().map(|&index| claim.ids[index].ok_or(index)).collect();
        let problem = match set.map_err(|index| &claim.line.statements[index].text) {
            Err(text) => Some(format!("has `{text}`, which the input does not state")),
            Ok(_) if !seen.insert(indexes.iter().sorted().collect_vec()) => {
                Some("repeats an earlier set".to_owned())
            }
            Ok(set) => match verifier.check(&claim.query, &set, meter)? {
                Verdict::Explains => None,
                Verdict::DoesNotEntail => Some("does not entail the goal".to_owned()),
                Verdict::NotMinimal(spare) => {
                    let spare = kb.statement(spare).text();
                    Some(format!("is not minimal: the goal follows without `{spare}`"))
                }
            },
        };
        check.checked += 1;
        check.faults.extend(problem.map(|problem| Fault { explanation: Some(position), problem }));
    }
    Ok(())
}
