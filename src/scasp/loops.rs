//! Finds the loops among predicates, and adds the global constraints that a program implies.

use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::clause::{Call, Clause, Condition};
use super::descent::always_descends;
use super::program::Program;
use super::term::{Role, Term};

pub(super) fn analyse(program: &mut Program) {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &program.predicates {
        graph.add_node(());
    }
    for id in 0..program.predicates.len() {
        for call in calls(program, id) {
            graph.add_edge(NodeIndex::new(id), NodeIndex::new(call.predicate), ());
        }
    }
    let mut parities = vec![None; program.predicates.len()];
    let mut on_odd_loop = Vec::new();
    // A component comes after all that it depends on.
    for (component, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        let members: Vec<_> = members.into_iter().map(NodeIndex::index).collect();
        members.iter().for_each(|&id| program.predicate_mut(id).component = component);
        let is_stratified = members.iter().all(|&id| {
            let settles = |call: Call| match &program.predicates[call.predicate] {
                callee if callee.component == component => !call.negated,
                callee => callee.is_stratified,
            };
            calls(program, id).all(settles)
                && !program.predicates[id].clauses.iter().any(|clause| clause.is_abducible())
        });
        members.iter().for_each(|&id| program.predicate_mut(id).is_stratified = is_stratified);
        if has_odd_loop(program, members[0], &mut parities) && !always_descends(program, &members) {
            on_odd_loop.extend(members);
        }
    }
    on_odd_loop.sort_unstable();
    on_odd_loop.into_iter().for_each(|id| constrain_odd_loop(program, id));
    (0..program.predicates.len()).for_each(|id| constrain_classical_negation(program, id));
}

fn calls(program: &Program, predicate: usize) -> impl Iterator<Item = Call> {
    program.predicates[predicate].clauses.iter().flat_map(|clause| clause.calls())
}

/// A component has no odd loop exactly if all paths from `start` to a member agree on the parity
/// of their negations.
fn has_odd_loop(program: &Program, start: usize, parities: &mut [Option<bool>]) -> bool {
    let component = program.predicates[start].component;
    let mut stack = vec![(start, false)];
    while let Some((id, parity)) = stack.pop() {
        match parities[id].replace(parity) {
            Some(known) if known != parity => return true,
            Some(_) => {}
            None => stack.extend(
                calls(program, id)
                    .filter(|call| program.predicates[call.predicate].component == component)
                    .map(|call| (call.predicate, parity != call.negated)),
            ),
        }
    }
    false
}

/// Every odd loop has a rule that negates a member of its own component. Once a partial model
/// satisfies all such rules, what it leaves open has no odd loop, and so has a stable model.
fn constrain_odd_loop(program: &mut Program, predicate: usize) {
    let Program { predicates, terms, constraints, .. } = program;
    let component = predicates[predicate].component;
    for clause in &predicates[predicate].clauses {
        let closes = |call: Call| call.negated && predicates[call.predicate].component == component;
        let Some(atom) = clause.head.filter(|_| clause.calls().any(closes)) else { continue };
        let unmet = Call { predicate, atom, negated: true };
        let is_new = clause.calls().all(|call| call != unmet);
        let body =
            clause.conditions().chain(is_new.then_some((Condition::Call(unmet), clause.place)));
        let constraint = Clause::new(terms, None, body, 0, clause.place);
        Arc::make_mut(constraints).push(constraint.named(&clause.names));
    }
}

fn constrain_classical_negation(program: &mut Program, negative: usize) {
    let Program { predicates, terms, constraints, ids, .. } = program;
    let (name, arity) = predicates[negative].functor;
    let (text, Role::Classical) = terms.spelling(name) else { return };
    let text = text.to_owned();
    let Some(&positive) = ids.get(&(terms.name(&text, Role::Plain), arity)) else { return };
    let [Some(clause), Some(_)] = [negative, positive].map(|id| predicates[id].clauses.first())
    else {
        return;
    };
    let args: Vec<_> = (0..arity as u32).map(Term::Slot).collect();
    let body = [negative, positive].map(|predicate| {
        let atom = terms.node(predicates[predicate].functor.0, &args);
        (Condition::Call(Call { predicate, atom, negated: false }), clause.place)
    });
    Arc::make_mut(constraints).push(Clause::new(terms, None, body, 0, clause.place));
}
