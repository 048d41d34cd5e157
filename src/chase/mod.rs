//! The semi-naive fixpoint of a knowledge base, and the rule instances behind each atom.

mod closure;
mod context;
mod demand;
mod fixpoint;
mod flat;
mod found;
mod frames;
mod generations;
mod index;
mod join;
mod lift;
mod on_demand;
mod plan;
mod rounds;
mod store;
mod strata;

use std::sync::Arc;

use itertools::Itertools;

use crate::budget::Budget;
use crate::csr::Csr;
use crate::error::{Diagnostic, Error};
use crate::eval::Lookups;
use crate::kb::{Atom, KnowledgeBase, Predicate, Query, StatementId, Table};
use fixpoint::Fixpoint;
use flat::{FlatRule, flattened};
pub(crate) use generations::each_generation;
pub(crate) use on_demand::{EdgeBuffer, Model, OnDemand, Which};
pub(crate) use rounds::Rounds;
pub(crate) use store::Storage;
use store::Store;
use strata::Dependencies;

/// The instances of the rules that share this head predicate and these premise predicates.
pub(crate) struct Instances {
    pub head: Predicate,
    pub premises: Vec<Predicate>,
    /// For each instance: its statement, the row of its head, and the row of each premise.
    pub records: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Chased {
    /// The true tuples of each predicate. The stated ones keep their row numbers.
    pub tables: Vec<Arc<Table>>,
    pub instances: Vec<Instances>,
    /// The rules whose instances are not among those.
    pub on_demand: OnDemand,
    /// For each predicate, whether the limits on terms may have kept atoms or instances from it.
    pub truncated: Vec<bool>,
    /// The statements that would have built a term past the limits.
    pub cut_statements: Vec<StatementId>,
}

/// Chases the whole knowledge base, or enough of it to explain the instances of `goals`.
///
/// It changes the knowledge base only by interning the terms that it builds.
///
/// `model` is for a knowledge base that is part of a larger one. It has the tables of the larger
/// one's chase, in which negations and aggregates are then judged.
pub(crate) fn chase(
    kb: &mut KnowledgeBase,
    goals: Option<&[Query]>,
    storage: Storage,
    model: Option<(&[Arc<Table>], Lookups)>,
    budget: &Budget,
) -> Result<Chased, Error> {
    require_stratified(kb)?;
    let mut tables = kb.tables.clone();
    let mut rules = lift::lift(flattened(kb), &mut tables);
    retain_productive(&mut rules, &tables);
    if let Some(goals) = goals {
        let values = |atom: &Atom| atom.args.iter().map(|arg| arg.ground(&kb.values)).collect();
        let patterns = goals.iter().filter_map(|goal| goal.pattern.as_ref());
        let goals: Vec<_> = patterns.map(|atom| (atom.predicate.index(), values(atom))).collect();
        let dependencies = Dependencies::new(tables.len(), &rules);
        let needed = dependencies.needed_by(goals.iter().map(|(table, _)| *table));
        rules.retain(|rule| needed[rule.shape.head.table]);
        let nonmonotone = dependencies
            .needed_by(rules.iter().flat_map(|rule| rule.shape.nonmonotone.iter().copied()));
        rules = demand::restrict(rules, &mut tables, &goals, &nonmonotone);
    }
    let (closures, is_rewritten) = match storage {
        Storage::ALL => (Default::default(), vec![false; rules.len()]),
        _ => closure::linearise(&mut rules, &mut tables),
    };
    let dependencies = Dependencies::new(tables.len(), &rules);
    let strata = dependencies.strata(&rules);

    let store = Store::new(storage, &rules, &is_rewritten);
    let mut fixpoint = Fixpoint::new((&rules, &strata), tables, store, kb, model, budget);
    fixpoint.run()?;
    let Fixpoint { mut tables, store, cut, rounds, .. } = fixpoint;

    let (mut instances, mut unstored) = (Vec::new(), Vec::new());
    for (FlatRule { shape, numbers, .. }, records) in rules.iter().zip(store.instances) {
        let Some((mut records, &number)) = records.zip(numbers.first()) else {
            unstored.extend_from_slice(numbers);
            continue;
        };
        let head = kb.rules[number as usize].head.predicate;
        if head.index() != shape.head.table {
            // The rule gave steps, each of which has a row of its own in the closure.
            let (steps, closure) = (&tables[shape.head.table], &tables[head.index()]);
            for row in records.iter_mut().skip(1).step_by(2 + shape.premises) {
                *row = closure.row_of(steps.row(*row)).unwrap_or_default();
            }
        }
        let premises = shape.body[..shape.premises].iter().map(|atom| Predicate(atom.table as u32));
        instances.push(Instances { head, premises: premises.collect(), records });
    }
    unstored.sort_unstable();
    let steps = closures.into_iter().sorted_unstable();
    let steps = steps.map(|(closed, steps)| (Predicate(closed as u32), tables[steps].clone()));
    let on_demand = OnDemand::new(unstored, Rounds::new(rounds), steps.collect());
    tables.truncate(kb.tables.len());
    let cut_statements = cut.iter().map(|(_, statement)| *statement).sorted().dedup().collect();
    let truncated =
        dependencies.affected_by(cut.iter().map(|(table, _)| *table))[..tables.len()].to_vec();
    Ok(Chased { tables, instances, on_demand, truncated, cut_statements })
}

/// Drops the rules that need a table which will stay empty, such as those for the parts of OWL
/// that an ontology does not use.
fn retain_productive(rules: &mut Vec<FlatRule>, tables: &[Arc<Table>]) {
    let mut missing: Vec<_> = rules.iter().map(|rule| rule.shape.body.len()).collect();
    let users = Csr::grouped(tables.len(), || {
        rules.iter().zip(0..).flat_map(|(rule, number)| {
            rule.shape.body.iter().map(move |atom| (atom.table as u32, number))
        })
    });
    let mut filled = tables.iter().positions(|table| table.len() > 0).collect_vec();
    let bodiless = rules.iter().filter(|rule| rule.shape.body.is_empty());
    filled.extend(bodiless.map(|rule| rule.shape.head.table));
    let mut seen = vec![false; tables.len()];
    while let Some(table) = filled.pop() {
        if !std::mem::replace(&mut seen[table], true) {
            for &number in &users[table as u32] {
                let missing: &mut usize = &mut missing[number];
                *missing -= 1;
                filled.extend((*missing == 0).then_some(rules[number].shape.head.table));
            }
        }
    }
    let mut missing = missing.into_iter();
    rules.retain(|_| missing.next() == Some(0));
}

/// Fails if some predicate depends on itself through a negation or an aggregate.
pub(crate) fn require_stratified(kb: &KnowledgeBase) -> Result<(), Diagnostic> {
    if kb.rules.iter().all(|rule| rule.body.nonmonotone_predicates().is_empty()) {
        return Ok(());
    }
    let rules: Vec<_> = flattened(kb).collect();
    let strata = Dependencies::new(kb.tables.len(), &rules).strata(&rules).of_table;
    for rule in &kb.rules {
        let is_circular =
            |used: &Predicate| strata[used.index()] == strata[rule.head.predicate.index()];
        if let Some(used) = rule.body.nonmonotone_predicates().into_iter().find(is_circular) {
            let (head, used) = (kb.predicate_text(rule.head.predicate), kb.predicate_text(used));
            let message = format!(
                "the rules are not stratified: `{head}` negates or aggregates `{used}`, which depends on it"
            );
            let hint = "break the cycle, so that one is known before the other";
            return Err(kb.point(rule.statement, Diagnostic::new(message).with_hint(hint)));
        }
    }
    Ok(())
}
