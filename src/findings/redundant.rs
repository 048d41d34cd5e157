//! The statements that the others entail.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::faults::Questions;
use super::found::{FindingKind, Found};
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{EdgeBuffer, Storage, Which};
use crate::error::Error;
use crate::graph::AtomId;
use crate::kb::{
    Atom, Body, Constant, Fact, Kind, KnowledgeBase, Origin, Query, Rule, StatementId,
    StatementKind, Table, Term, Value,
};
use crate::reasoner::{Reasoner, Sought};
use crate::text::printable;

enum Test {
    Needed,
    Redundant(Box<Found>),
    /// No method here applies to the statement.
    Undecided,
}

#[derive(Default)]
pub(crate) struct Redundant {
    pub found: Vec<Found>,
    pub tested: usize,
    /// How many statements could not be tested, or not within the budget.
    pub undecided: usize,
    pub stopped: Option<Stop>,
}

/// Tests each statement that is not background, within the budget that `budget_for_one` gives.
pub(crate) fn redundant(
    reasoner: &Reasoner,
    questions: &Questions,
    budget_for_one: impl Fn() -> Budget + Sync,
) -> Result<Redundant, Error> {
    let (kb, facts) = (&reasoner.kb, reasoner.kb.facts_by_statement());
    let test = |&id: &StatementId| -> Result<Test, Error> {
        let (budget, facts) = (&budget_for_one(), &facts[id.0]);
        budget.expiry().map_or(Ok(()), Err)?;
        let goal = match (kb.statement(id).term(), facts, kb.rules_of(id)) {
            (Some(axiom), ..) if questions.axioms.contains(&id) => reasoner.probed(axiom),
            (Some(_), ..) => None,
            (None, [fact], []) => reasoner.graph.find(fact.predicate, kb.args(*fact)),
            (None, facts, rules) => return test_frozen(reasoner, id, facts, rules, budget),
        };
        let Some(goal) = goal else { return Ok(Test::Undecided) };
        Ok(test_in_graph(reasoner, id, facts, goal, &mut Meter::new(budget))?)
    };
    let ids = kb.statements().filter(|&id| !kb.statement(id).is_background()).collect_vec();
    let mut redundant = Redundant::default();
    for result in ids.par_iter().map(test).collect::<Vec<_>>() {
        match result {
            Ok(Test::Needed) => {}
            Ok(Test::Redundant(found)) => redundant.found.push(*found),
            Ok(Test::Undecided) => redundant.undecided += 1,
            Err(error) => {
                redundant.stopped = redundant.stopped.max(Some(error.into_stop()?));
                redundant.undecided += 1;
            }
        }
    }
    Ok(Redundant { tested: ids.len() - redundant.undecided, ..redundant })
}

fn found(id: StatementId, sought: Sought) -> Found {
    Found { statement: Some(id), ..Found::new(FindingKind::Redundant, sought) }
}

/// Whether `goal`, which says the same as the statement, has a derivation without it.
fn test_in_graph(
    reasoner: &Reasoner,
    id: StatementId,
    facts: &[Fact],
    goal: AtomId,
    meter: &mut Meter,
) -> Result<Test, Stop> {
    let (Reasoner { kb, graph, .. }, buffer) = (reasoner, &mut EdgeBuffer::default());
    // Passing over the edges that need these atoms keeps the cone of most statements tiny.
    let mut gone = Vec::new();
    for atom in facts.iter().filter_map(|fact| graph.find(fact.predicate, kb.args(*fact))) {
        if graph.edges(kb, (atom, Which::Lean), buffer, meter)?.all(|edge| edge.statement == id) {
            gone.push(atom.0);
        }
    }
    let sought = Sought::Without(goal, id, gone);
    Ok(match reasoner.sought_cone(&sought, meter)? {
        Some(_) => Test::Redundant(found(id, sought).into()),
        None => Test::Needed,
    })
}

/// Whether a term stands for something that only its own statement can name.
fn is_existential(kb: &KnowledgeBase, term: &Term) -> bool {
    matches!(term, Term::Value(it) | Term::Compound(it, _) if kb.values.root(*it).kind == Kind::Skolem)
}

/// The other statements entail a rule exactly if they derive its head from its body, with a new
/// constant in place of each variable. That takes a chase of its own.
fn test_frozen(
    reasoner: &Reasoner,
    id: StatementId,
    facts: &[Fact],
    rules: &[Rule],
    budget: &Budget,
) -> Result<Test, Error> {
    let whole = &*reasoner.kb;
    let stated = facts.iter().map(|fact| Atom::ground(fact.predicate, whole.args(*fact)));
    let heads = stated.chain(rules.iter().map(|rule| rule.head.clone())).collect_vec();
    let falsity = reasoner.falsity().map(|atom| reasoner.graph.atom(atom).0);
    // The bodies of two rules would help each other, and once `false` holds it needs no body.
    let is_testable = rules.iter().all(Rule::is_pure)
        && rules.iter().map(|rule| &rule.body.atoms).all_equal()
        && facts.is_empty() != rules.is_empty()
        && heads.iter().all(|head| Some(head.predicate) != falsity)
        && !heads.iter().flat_map(|head| &head.args).any(|arg| is_existential(whole, arg));
    if !is_testable {
        return Ok(Test::Undecided);
    }

    let mut kb = others(whole, id, facts);
    let origin = Origin { background: true, ..whole.statement(id).origin() };
    let text = printable(&whole.statement(id).text()).into_owned();
    let supposed = kb.add_statement(origin, StatementKind::Fact, Some("supposed"), &text);
    let names = rules.first().map_or(&[][..], |rule| &rule.variables);
    let constants = constants_for(&mut kb, names);
    for atom in rules.iter().take(1).flat_map(|rule| &rule.body.atoms) {
        let args = atom.args.iter().map(|arg| frozen(&mut kb, arg, &constants)).collect_vec();
        kb.add_fact(supposed, atom.predicate, &args);
    }
    let freeze = |head: &Atom| {
        let args = head.args.iter().map(|arg| frozen(&mut kb, arg, &constants));
        Atom::ground(head.predicate, &args.collect_vec())
    };
    let body = Body { atoms: heads.iter().map(freeze).collect(), conditions: Vec::new() };
    // The goal prints as the statement itself.
    let goal = kb.predicate(&Constant::new(Kind::Template, text.as_str()), 0);
    let statement = kb.add_statement(origin, StatementKind::Rule, Some("its head"), &text);
    let head = Atom::ground(goal, &[]);
    kb.rules.push(Rule { statement, head: head.clone(), body, variables: Vec::new() });

    let query = Query { text, pattern: Some(head), variables: 0, certain: false };
    let own = Reasoner::for_goals(kb, Some(&[query]), Storage::AMPLE, budget)?;
    Ok(match own.graph.find(goal, &[]) {
        Some(atom) => {
            let found = found(id, Sought::Atom(atom));
            Test::Redundant(Found { reasoner: Some(own.into()), ..found }.into())
        }
        None if own.graph.is_truncated(goal) => Test::Undecided,
        None => Test::Needed,
    })
}

/// The knowledge base without a statement, which has these facts, and without the rules that are
/// not pure. A condition such as `X != Y` would hold of two new constants, but not of all others.
fn others(whole: &KnowledgeBase, id: StatementId, facts: &[Fact]) -> KnowledgeBase {
    let mut kb = whole.overlay();
    let rules = whole.rules.iter().filter(|rule| rule.statement != id && rule.is_pure());
    kb.rules = Vec::from_iter(rules.cloned()).into();
    if !facts.is_empty() {
        kb.tables = whole.tables.iter().map(|table| Arc::new(Table::new(table.arity()))).collect();
        kb.facts = Vec::new().into();
        for fact in whole.facts.iter().filter(|fact| fact.statement != id) {
            kb.add_fact(fact.statement, fact.predicate, whole.args(*fact));
        }
    }
    kb
}

/// A new constant for each variable, which prints as its name.
fn constants_for(kb: &mut KnowledgeBase, names: &[Box<str>]) -> Vec<Value> {
    let constant = |name: &str| {
        let mut constant = Constant::new(Kind::Template, name.to_owned());
        for number in 2.. {
            if kb.values.find(&constant).is_none() {
                break;
            }
            constant.text = format!("{name}{number}").into();
        }
        kb.values.intern(&constant)
    };
    names.iter().map(|name| if name.is_empty() { "_" } else { name }).map(constant).collect()
}

fn frozen(kb: &mut KnowledgeBase, term: &Term, constants: &[Value]) -> Value {
    match term {
        Term::Variable(variable) => constants[*variable as usize],
        Term::Value(value) => *value,
        Term::Compound(functor, args) => {
            let args = args.iter().map(|arg| frozen(kb, arg, constants));
            let parts = [*functor].into_iter().chain(args).collect_vec();
            kb.values.intern_compound(&parts)
        }
        // A pure rule has no call in its head, and no rule has one in a body atom.
        Term::Call(..) => Value::default(),
    }
}
