//! Where Nemo's restricted chase and the Skolem chase can disagree.
//!
//! Their results map into each other, so they agree on every fact without nulls, as long as no rule
//! negates, compares, computes with or aggregates a null. Such rules are refused.

use rustc_hash::FxHashSet;

use crate::error::Diagnostic;
use crate::kb::{
    Atom, Body, Condition, Kind, KnowledgeBase, Predicate, StatementId, Term, variables_in,
};

/// The argument positions that a null can reach.
type Affected = FxHashSet<(Predicate, usize)>;

/// The variables that can be nulls: those that the atoms have in affected positions alone.
fn harmful(atoms: &[Atom], affected: &Affected) -> FxHashSet<u32> {
    let (mut reached, mut safe) = (FxHashSet::default(), FxHashSet::default());
    for atom in atoms {
        for (position, arg) in atom.args.iter().enumerate() {
            let is_affected = affected.contains(&(atom.predicate, position));
            let set = if is_affected { &mut reached } else { &mut safe };
            set.extend(variables_in([arg]));
        }
    }
    &reached - &safe
}

/// Whether a condition of the body, or one of `terms`, may meet a null.
fn inspects_null<'t>(
    body: &'t Body,
    terms: impl Iterator<Item = &'t Term>,
    globals: &[u32],
    affected: &Affected,
) -> bool {
    let mut inspected = variables_in(terms);
    for condition in &body.conditions {
        if let Condition::Aggregate(aggregate) = condition
            && aggregate.elements.iter().any(|(tuple, body)| {
                inspects_null(body, tuple.iter(), &aggregate.globals, affected)
            })
        {
            return true;
        }
        inspected.extend(condition.inputs());
    }
    let harmful = harmful(&body.atoms, affected);
    inspected.iter().any(|variable| harmful.contains(variable) && !globals.contains(variable))
}

/// `existential` lists, in order, the statements that have existential variables.
pub(crate) fn check_nulls(
    kb: &mut KnowledgeBase,
    existential: &[StatementId],
) -> Result<(), Diagnostic> {
    let Some(&first) = existential.first() else { return Ok(()) };
    let mut affected = Affected::default();
    loop {
        let known = affected.len();
        for rule in &kb.rules {
            let harmful = harmful(&rule.body.atoms, &affected);
            for (position, arg) in rule.head.args.iter().enumerate() {
                let is_null = match arg {
                    Term::Variable(variable) => harmful.contains(variable),
                    Term::Value(value) | Term::Compound(value, _) => {
                        kb.values.root(*value).kind == Kind::Skolem
                            && existential.binary_search(&rule.statement).is_ok()
                    }
                    Term::Call(..) => false,
                };
                affected.extend(is_null.then_some((rule.head.predicate, position)));
            }
        }
        if affected.len() == known {
            break;
        }
    }
    let inspects = |rule: &&crate::kb::Rule| {
        let calls = rule.head.args.iter().filter(|arg| arg.has_call());
        inspects_null(&rule.body, calls, &[], &affected)
    };
    if let Some(rule) = kb.rules.iter().find(inspects) {
        let error = Diagnostic::new("negating, comparing or aggregating the value of an existential variable is not supported")
            .with_hint("the result would depend on which nulls Nemo's chase happens to make; project them away first");
        return Err(kb.point(rule.statement, error));
    }
    let warning = Diagnostic::new("an existential variable always gets a new value here, and in Nemo only where none fits yet")
        .with_hint("the facts without such values are the same");
    kb.warnings.push(kb.point(first, warning));
    Ok(())
}
