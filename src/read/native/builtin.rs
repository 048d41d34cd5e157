//! The meaning of DLGP's `@top`, `@una` and derived equality, as background statements.

use super::file::Deferred;
use crate::kb::{
    Atom, Body, Condition, Constant, FALSE, Kind, KnowledgeBase, Origin, Predicate, Relation, Rule,
    StatementId, StatementKind, Term, Value,
};
use crate::read::shared::lower::EQUALS;

impl Deferred {
    pub fn add_built_in_rules(&self, kb: &mut KnowledgeBase) {
        add_equality(kb, self.unique_names);
        self.tops.iter().for_each(|(&top, &origin)| add_top(kb, top, origin));
    }
}

fn atom(predicate: Predicate, variables: impl IntoIterator<Item = u32>) -> Atom {
    Atom { predicate, args: variables.into_iter().map(Term::Variable).collect() }
}

fn rule(statement: StatementId, head: Atom, atoms: Vec<Atom>, variables: u32) -> Rule {
    let variables = (1..=variables).map(|number| format!("X{number}").into()).collect();
    Rule { statement, head, body: Body { atoms, conditions: Vec::new() }, variables }
}

fn background(kb: &mut KnowledgeBase, origin: Origin, label: &str, text: &str) -> StatementId {
    kb.add_statement(Origin { background: true, ..origin }, StatementKind::Rule, Some(label), text)
}

/// Each argument position of each predicate, with the predicate's arity.
fn positions(kb: &KnowledgeBase) -> Vec<(Predicate, u32, u32)> {
    let arities =
        kb.predicates.iter().map(|predicate| (predicate, kb.predicates.arity(predicate) as u32));
    arities.flat_map(|(predicate, arity)| (0..arity).map(move |i| (predicate, i, arity))).collect()
}

/// The constants that stand as arguments, as opposed to functors.
fn named_constants(kb: &KnowledgeBase) -> Vec<Value> {
    let stated = kb.facts.iter().flat_map(|fact| kb.args(*fact)).copied();
    let atoms = kb.rules.iter().flat_map(|rule| rule.body.atoms.iter().chain([&rule.head]));
    let in_rules = atoms.flat_map(|atom| &atom.args).filter_map(|term| term.ground(&kb.values));
    let mut constants: Vec<_> = stated.chain(in_rules).collect();
    constants.retain(|value| kb.values.root(*value).kind != Kind::Skolem);
    constants.sort_unstable();
    constants.dedup();
    constants
}

/// Makes `top` true of every constant, and of every term that the chase builds.
fn add_top(kb: &mut KnowledgeBase, top: Predicate, origin: Origin) {
    let statement = background(kb, origin, "@top", "holds of everything");
    kb.mark_auxiliary(top);
    for constant in named_constants(kb) {
        kb.add_fact(statement, top, &[constant]);
    }
    for (predicate, position, arity) in positions(kb).into_iter().filter(|place| place.0 != top) {
        let (head, body) = (atom(top, [position]), vec![atom(predicate, 0..arity)]);
        kb.rules.push(rule(statement, head, body, arity));
    }
}

/// If some statement derives an equality, lets equal terms stand in for each other.
fn add_equality(kb: &mut KnowledgeBase, unique_names: Option<Origin>) {
    let Some(equals) = kb.predicates.find(&Constant::text(EQUALS), 2) else { return };
    let by_rule =
        kb.rules.iter().filter(|rule| rule.head.predicate == equals).map(|rule| rule.statement);
    let by_fact =
        kb.facts.iter().filter(|fact| fact.predicate == equals).map(|fact| fact.statement);
    let Some(first) = by_rule.chain(by_fact).min() else { return };
    let origin = kb.statement(first).origin();
    let statement = background(kb, origin, "equality", "equal terms stand in for each other");
    kb.rules.push(rule(statement, atom(equals, [1, 0]), vec![atom(equals, [0, 1])], 2));
    for (predicate, position, arity) in positions(kb) {
        let head = atom(predicate, (0..arity).map(|i| if i == position { arity } else { i }));
        let body = vec![atom(predicate, 0..arity), atom(equals, [position, arity])];
        kb.rules.push(rule(statement, head, body, arity + 1));
    }
    if let Some(origin) = unique_names {
        add_unique_names(kb, equals, origin);
    }
}

fn add_unique_names(kb: &mut KnowledgeBase, equals: Predicate, origin: Origin) {
    let statement = background(kb, origin, "@una", "distinct constants are not equal");
    let named = kb.predicate(&kb.predicates.unused_name("constant"), 1);
    kb.mark_auxiliary(named);
    for constant in named_constants(kb) {
        kb.add_fact(statement, named, &[constant]);
    }
    let head = atom(kb.predicate(&Constant::text(FALSE), 0), []);
    let body = vec![atom(equals, [0, 1]), atom(named, [0]), atom(named, [1])];
    let mut clash = rule(statement, head, body, 2);
    let differ = Condition::Compare(Relation::Differ, Term::Variable(0), Term::Variable(1));
    clash.body.conditions.push(differ);
    kb.rules.push(clash);
}
