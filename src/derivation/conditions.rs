//! The conditions of a rule instance. The graph does not keep them, so they are judged again.

use std::sync::Arc;

use itertools::Itertools;

use super::model::{add_conditions, contributor};
use crate::budget::{Budget, Meter};
use crate::eval::{Bindings, DONE, Evaluator, GO_ON};
use crate::graph::AtomId;
use crate::justification::{Label, Level, Line, Pattern, Role};
use crate::kb::{
    Aggregate, Atom, Body, Condition, Datum, Printer, Relation, Rule, StatementId, Term,
};
use crate::reasoner::Reasoner;
use crate::sentences::{Verbalizer, listed};

/// One step of a proof: its atom, its statement, and its premises in the order of the rule.
type Step<'a> = (AtomId, StatementId, &'a [AtomId]);

/// The chase has done the same work once, so this needs no budget.
fn unmetered() -> Meter {
    Meter::new(&Budget::default())
}

/// The rule of a step with the values of its variables, if it judges or computes anything.
pub(crate) fn instance<'a>(reasoner: &'a Reasoner, step: Step) -> Option<(&'a Rule, Bindings)> {
    let (kb, (atom, statement, premises)) = (reasoner.knowledge_base(), step);
    let rules = kb.rules_of(statement);
    let is_plain =
        |rule: &Rule| rule.body.conditions.is_empty() && !rule.head.args.iter().any(Term::has_call);
    if rules.iter().all(is_plain) {
        return None;
    }
    let (evaluator, (predicate, args)) = (reasoner.graph.evaluator(kb), reasoner.graph.atom(atom));
    let fits =
        |rule: &&Rule| rule.head.predicate == predicate && rule.body.atoms.len() == premises.len();
    rules.iter().filter(fits).find_map(|rule| {
        let mut bindings = vec![None; rule.variables.len()];
        let mut bind = |term: &Term, value| {
            evaluator.unify(term, &Datum::Known(value), &mut bindings, &mut Vec::new())
        };
        for (written, premise) in rule.body.atoms.iter().zip(premises) {
            let (predicate, args) = reasoner.graph.atom(*premise);
            let mut pairs = written.args.iter().zip(args);
            (predicate == written.predicate && pairs.all(|(term, value)| bind(term, *value)))
                .then_some(())?;
        }
        let mut found = None;
        let mut keep = |bindings: &mut Bindings, _: &mut Meter| {
            let head = evaluator.terms(&rule.head.args, bindings)?;
            if !head.iter().map(Datum::known).eq(args.iter().copied().map(Some)) {
                return GO_ON;
            }
            found = Some((rule, bindings.clone()));
            DONE
        };
        let conditions = &rule.body.conditions;
        let searched = evaluator.conditions(conditions, &mut bindings, &mut unmetered(), &mut keep);
        searched.ok().and(found)
    })
}

/// The negated atoms of a step, as text.
pub(crate) fn absent_atoms(reasoner: &Reasoner, step: Step) -> Vec<String> {
    let Some((rule, bindings)) = instance(reasoner, step) else { return Vec::new() };
    let printer =
        Printer { kb: reasoner.knowledge_base(), names: &rule.variables, bindings: &bindings };
    let absent = rule.body.conditions.iter().filter(|it| matches!(it, Condition::Negated(_)));
    absent.map(|condition| printer.condition(condition)).collect()
}

/// Adds a line for each condition of a step and each value that its head computes.
pub(super) fn add_lines(
    reasoner: &Reasoner,
    words: &Verbalizer,
    step: Step,
    lines: &mut Vec<Line>,
) -> Vec<usize> {
    if let Some(model) = reasoner.model() {
        let support = model.support_of(&reasoner.graph, step);
        return support.map_or(Vec::new(), |it| add_conditions(model, words, it, lines));
    }
    let Some((rule, bindings)) = instance(reasoner, step) else { return Vec::new() };
    let printer = Printer { kb: words.kb, names: &rule.variables, bindings: &bindings };
    let computed = rule.head.args.iter().zip(reasoner.graph.atom(step.0).1);
    let computed: Vec<_> = computed
        .filter(|(term, _)| term.has_call())
        .map(|(term, value)| Condition::Compare(Relation::Equal, Term::Value(*value), term.clone()))
        .collect();
    let mut added = Vec::new();
    for condition in rule.body.conditions.iter().chain(&computed) {
        let line = match condition {
            // It only hands on a value.
            Condition::Compare(Relation::Equal, left, right)
                if !left.has_call() && !right.has_call() =>
            {
                continue;
            }
            Condition::Negated(atom) => Line {
                level: words.level(Some(atom.predicate), true, true),
                absent: Some(Box::new(Pattern {
                    atom: atom.clone(),
                    names: rule.variables.clone(),
                    bindings: bindings.clone(),
                })),
                ..Line::new(words.condition(&printer, condition), Role::Absent)
            },
            Condition::Aggregate(aggregate) => {
                let first = lines.len();
                let evaluator = reasoner.graph.evaluator(words.kb);
                lines.extend(contributors(evaluator, words, &printer, aggregate));
                let label = aggregate_value(words, &printer, aggregate);
                let premises = (first..lines.len()).collect();
                Line { premises, ..Line::new(label, Role::Condition) }
            }
            _ => Line::new(words.condition(&printer, condition), Role::Condition),
        };
        added.push(lines.len());
        lines.push(line);
    }
    added
}

/// `#count { Y : edge(a,Y) } = 3`.
pub(crate) fn aggregate_value(
    words: &Verbalizer,
    printer: &Printer,
    aggregate: &Arc<Aggregate>,
) -> Label {
    let value = printer.term(&Term::Variable(aggregate.result));
    Label {
        text: format!("{} = {value}", printer.aggregate(aggregate)),
        ..words.condition(printer, &Condition::Aggregate(aggregate.clone()))
    }
}

fn contributors(
    evaluator: Evaluator,
    words: &Verbalizer,
    printer: &Printer,
    aggregate: &Aggregate,
) -> Vec<Line> {
    let witness = |body: &Body, bindings: &Bindings| {
        let printer = Printer { bindings, ..*printer };
        let sentence = words.say(|| listed(&words.body(&printer, body)));
        let level = |atom: &Atom| words.level(Some(atom.predicate), false, true);
        (Label { text: printer.body(body), sentence }, body.atoms.first().map_or(Level::Mid, level))
    };
    let mut bindings = printer.bindings.to_vec();
    let found = evaluator.contributions(aggregate, &mut bindings, &mut unmetered(), witness);
    let found = found.into_iter().flatten().map(|(_, witness)| witness).sorted_unstable();
    found.map(|(label, level)| Line { level, ..contributor(label) }).collect()
}
