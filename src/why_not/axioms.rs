//! The ways in which an ontology's axioms might have given an entailment, in the user's terms.

use std::iter::once;
use std::rc::Rc;

use super::explore::{Explorer, Task, Ways};
use super::graph::{FailedInstance, State};
use super::instances::broke;
use super::needs::{Axioms, Need, Premise, conjuncts};
use crate::budget::Stop;
use crate::eval::GO_ON;
use crate::graph::AtomId;
use crate::justification::Label;
use crate::kb::owl::Owl;
use crate::kb::{Atom, Predicate, StatementId, Term, Value};
use crate::owl::El;
use crate::owl::display::{Manchester, context};
use crate::sentences::no_evidence;

/// Being in some subclass would always do, as would a change to some successor. Both say less
/// than the unmet part of a definition.
const FAR_FETCHED: u64 = 100;

impl<'a> Explorer<'a> {
    /// The ways to an atom that stands for an entailment.
    pub(super) fn by_entailment(
        &mut self,
        predicate: Predicate,
        args: &[Value],
        is_root: bool,
    ) -> Ways {
        let kb = self.words.kb;
        let is = |name: El| name.find(kb) == Some(predicate);
        let axiom = match args {
            &[axiom] if is(El::Entailed) => kb.values.owl(axiom),
            _ => Owl::named(kb.predicates.name_text(predicate)).map(|name| (name, args)),
        };
        let within =
            |term, is_individual, class| Some(Need::In(context(kb, term, is_individual)?, class));
        let needs = match axiom {
            Some((Owl::SubClassOf, &[sub, sup])) => vec![within(sub, false, sup)],
            Some((Owl::ClassAssertion, &[class, individual])) => {
                vec![within(individual, true, class)]
            }
            Some((Owl::EquivalentClasses, all)) => {
                let next = all.iter().cycle().skip(1);
                all.iter().zip(next).map(|(sub, sup)| within(*sub, false, *sup)).collect()
            }
            Some((Owl::ObjectPropertyAssertion, &[property, from, to])) => {
                let ends = context(kb, from, true).zip(context(kb, to, true));
                vec![ends.map(|(from, to)| Need::Link(from, property, to))]
            }
            _ => Vec::new(),
        };
        match needs.into_iter().flatten().collect::<Vec<_>>()[..] {
            [need] => self.by_axioms(need, is_root),
            ref needs => Ok(self.attempt(None, needs)?.into_iter().collect()),
        }
    }

    /// Below the goal, only the axioms that are met in part are followed.
    pub(super) fn by_axioms(&mut self, need: Need, is_root: bool) -> Ways {
        let kb = self.words.kb;
        let axioms = self.axioms.get_or_insert_with(|| Rc::new(Axioms::new(kb))).clone();
        let (subject, wanted, target) = match need {
            Need::In(subject, class) => (subject, class, None),
            Need::Link(subject, property, target) => (subject, property, Some(target)),
            Need::Successor(..) => return Ok(Vec::new()),
        };
        let within = |context, class| -> Vec<_> {
            conjuncts(kb, class).into_iter().map(|part| Need::In(context, part)).collect()
        };
        let mut candidates = Vec::new();
        match kb.values.owl(wanted) {
            Some((Owl::ObjectIntersectionOf, _)) => {
                candidates.push((None, within(subject, wanted)))
            }
            Some((Owl::ObjectSomeValuesFrom, &[property, filler])) => {
                for next in self.successors(subject, property)? {
                    let step = vec![Need::Link(subject, property, next)];
                    candidates.push((None, [step, within(next, filler)].concat()));
                }
            }
            _ => {}
        }
        let mut ways = Vec::new();
        for &(statement, premise) in axioms.0.get(&wanted).into_iter().flatten() {
            let mut add = |needs| candidates.push((Some(statement), needs));
            match (premise, target) {
                (Premise::Class(class), None) => add(within(subject, class)),
                (Premise::Both(a, b), None) => {
                    add([within(subject, a), within(subject, b)].concat())
                }
                (Premise::Domain(property), None) => add(vec![Need::Successor(subject, property)]),
                (Premise::Range(property), None) if is_root => {
                    let class = format!("inverse {} some owl:Thing", kb.manchester(property));
                    let label = self.worded(|it| it.membership(subject, class.clone()));
                    let Some(label) = label else { continue };
                    let failing = vec![self.leaf(self.negation(label), true, State::Missing)];
                    let way = FailedInstance::of(Some(statement));
                    ways.push(FailedInstance { failing, penalty: FAR_FETCHED, ..way });
                }
                (Premise::Property(sub), Some(target)) => {
                    add(vec![Need::Link(subject, sub, target)])
                }
                (Premise::Chain(first, second), Some(target)) => {
                    for via in self.successors(subject, first)? {
                        add(vec![Need::Link(subject, first, via), Need::Link(via, second, target)]);
                    }
                }
                _ => {}
            }
        }
        for (statement, needs) in candidates {
            let mut is_begun = false;
            for need in &needs {
                is_begun |= self.is_met(*need)?;
            }
            if is_begun || is_root {
                let is_successor = statement.is_none() && matches!(needs[..], [Need::Link(..), ..]);
                let is_near = !is_successor && (is_begun || needs.len() > 1);
                let penalty = if is_near { 0 } else { FAR_FETCHED };
                let way = self.attempt(statement, &needs)?;
                ways.extend(way.map(|way| FailedInstance { penalty, ..way }));
            }
        }
        // The unmet part of a definition says more than a guess at the hierarchy.
        let is_hopeless = is_root && target.is_none() && ways.iter().all(|way| way.penalty > 0);
        if is_hopeless && let Some(needs) = self.across_gap(&axioms, subject, wanted)? {
            ways.extend(self.attempt(None, &needs)?);
        }
        Ok(ways)
    }

    /// `None` if nothing is unmet, or something has no name in the user's terms.
    fn attempt(
        &mut self,
        statement: Option<StatementId>,
        needs: &[Need],
    ) -> Result<Option<FailedInstance>, Stop> {
        let kb = self.words.kb;
        let label = |need: &Need| {
            self.worded(|it| match *need {
                Need::In(subject, class) => it.membership(subject, kb.manchester(class)),
                Need::Successor(subject, property) => {
                    it.membership(subject, format!("{} some owl:Thing", kb.manchester(property)))
                }
                Need::Link(from, property, to) => it.link(from, property, to),
            })
        };
        let Some(labels) = needs.iter().map(label).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let mut way = FailedInstance::of(statement);
        for (need, label) in needs.iter().zip(labels) {
            if matches!(*need, Need::In(it, class) if context(kb, class, false) == Some(it)) {
                // That a class is below itself goes without saying.
            } else if self.is_met(*need)? {
                way.met.push(label);
                way.support += u64::from(self.goal.is_some());
            } else {
                let level = self.words.level(None, true, true);
                way.failing.push(self.node(self.negation(label), level, Task::Unmet(*need)));
            }
        }
        Ok(Some(way).filter(|way| !way.failing.is_empty()))
    }

    /// What `write` gives in Manchester syntax and in plain words.
    fn worded(&self, write: impl Fn(Manchester) -> Option<String>) -> Option<Label> {
        let sentence =
            self.words.say(|| write(Manchester::spoken(self.words.kb)).unwrap_or_default());
        Some(Label { text: write(Manchester::new(self.words.kb))?, sentence })
    }

    fn negation(&self, Label { text, sentence }: Label) -> Label {
        Label { text: format!("not {text}"), sentence: self.words.say(|| no_evidence(&sentence)) }
    }

    fn has(&self, name: El, args: [Value; 2]) -> bool {
        let tables = self.reasoner.graph.evaluator(self.words.kb).tables;
        name.find(self.words.kb)
            .is_some_and(|it| tables[it.index()].find(args.into_iter()).is_some())
    }

    /// The atoms of a predicate of the calculus that start with this context.
    pub(super) fn atoms_about(
        &mut self,
        name: El,
        context: Value,
    ) -> Result<Vec<&'a [Value]>, Stop> {
        let (kb, graph) = (self.words.kb, &self.reasoner.graph);
        let Some(predicate) = name.find(kb) else { return Ok(Vec::new()) };
        let open = kb.predicates.arity(predicate) - 1;
        let args = once(Term::Value(context)).chain((0..open as u32).map(Term::Variable)).collect();
        let (atom, mut found) = (Atom { predicate, args }, Vec::new());
        let unbound = &mut vec![None; open];
        broke(graph.evaluator(kb).rows(&atom, unbound, &mut self.meter, &mut |row, _, _| {
            found.push(graph.atom(graph.atom_at(predicate, row)).1);
            GO_ON
        }))?;
        Ok(found)
    }

    fn successors(&mut self, context: Value, property: Value) -> Result<Vec<Value>, Stop> {
        let mut links = self.atoms_about(El::Link, context)?;
        links.retain(|link| link[1] == property || self.has(El::Subproperty, [link[1], property]));
        Ok(links.into_iter().map(|link| link[2]).collect())
    }

    /// The calculus names only the expressions that axioms ask for, so others are judged by parts.
    fn is_met(&mut self, need: Need) -> Result<bool, Stop> {
        self.meter.spend(100)?;
        let kb = self.words.kb;
        let (subject, class) = match need {
            Need::In(subject, class) if self.has(El::Is, [subject, class]) => return Ok(true),
            Need::In(subject, class) => (subject, class),
            Need::Successor(from, property) => {
                return Ok(!self.successors(from, property)?.is_empty());
            }
            Need::Link(from, property, to) => {
                return Ok(self.successors(from, property)?.contains(&to));
            }
        };
        let (parts, needs_all): (Vec<_>, _) = match kb.values.owl(class) {
            Some((kind @ (Owl::ObjectIntersectionOf | Owl::ObjectUnionOf), parts)) => {
                let parts = parts.iter().map(|part| Need::In(subject, *part));
                (parts.collect(), kind == Owl::ObjectIntersectionOf)
            }
            Some((Owl::ObjectSomeValuesFrom | Owl::DataSomeValuesFrom, &[property, filler])) => {
                let next = self.successors(subject, property)?.into_iter();
                (next.map(|next| Need::In(next, filler)).collect(), false)
            }
            Some((Owl::ObjectHasValue, &[property, individual])) => {
                let to = context(kb, individual, true).into_iter();
                (to.map(|to| Need::Link(subject, property, to)).collect(), false)
            }
            Some((Owl::DataHasValue, &[property, literal])) => {
                // The calculus knows it as `property some {literal}`, whatever the literal's spelling.
                let is_same = |name: &Value| match kb.values.owl(*name) {
                    Some((Owl::DataSomeValuesFrom, &[other, filler])) => {
                        other == property
                            && kb.values.owl(filler) == Some((Owl::DataOneOf, &[literal]))
                    }
                    _ => false,
                };
                let graph = &self.reasoner.graph;
                let rows = El::Some.find(kb).into_iter().flat_map(|table| graph.atoms_of(table));
                let names = rows.map(|atom| graph.atom(AtomId(atom)).1[0]).filter(is_same);
                (names.map(|name| Need::In(subject, name)).collect(), false)
            }
            Some((Owl::ObjectOneOf, &[individual])) => (
                context(kb, individual, true).map(|it| Need::In(subject, it)).into_iter().collect(),
                false,
            ),
            _ => return Ok(false),
        };
        for part in parts {
            if self.is_met(part)? != needs_all {
                return Ok(!needs_all);
            }
        }
        Ok(needs_all)
    }
}
