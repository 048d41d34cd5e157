//! The ways in which an ontology's axioms might have given an entailment, in the user's terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::explore::{Explorer, Task};
use super::instances::broke;
use super::{State, Way};
use crate::budget::Stop;
use crate::eval::GO_ON;
use crate::graph::AtomId;
use crate::kb::owl::Owl;
use crate::kb::owl::iri::NOTHING;
use crate::kb::{Atom, Constant, Kind, KnowledgeBase, Predicate, StatementId, Term, Value};
use crate::outline::Label;
use crate::owl::El;
use crate::owl::display::{context, inclusion, link, spoken};
use crate::sentences::no_evidence;

/// Being in some subclass would always do, as would a change to some successor. Both say less
/// than the unmet part of a definition.
const FAR_FETCHED: u64 = 100;

/// Something that is asked of a context: an individual, or a typical member of a class.
#[derive(Clone, Copy)]
pub(super) enum Need {
    /// To be in a class expression.
    In(Value, Value),
    /// To have any successor by a property.
    Successor(Value, Value),
    /// To have, by a property, this other context as its successor.
    Link(Value, Value, Value),
}

/// What an axiom asks for, before it gives a class or a property.
#[derive(Clone, Copy)]
enum Premise {
    Class(Value),
    Both(Value, Value),
    Domain(Value),
    Range(Value),
    Property(Value),
    Chain(Value, Value),
}

/// The axioms by what they can conclude.
pub(super) struct Axioms(FxHashMap<Value, Vec<(StatementId, Premise)>>);

fn conjuncts(kb: &KnowledgeBase, expression: Value) -> Vec<Value> {
    match kb.values.owl(expression) {
        Some((Owl::ObjectIntersectionOf, parts)) => {
            parts.iter().flat_map(|part| conjuncts(kb, *part)).collect()
        }
        _ => vec![expression],
    }
}

impl Axioms {
    fn new(kb: &KnowledgeBase) -> Self {
        use Owl::*;
        let nothing = kb.values.find(&Constant::new(Kind::Iri, NOTHING));
        let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for id in kb.statements() {
            let Some((constructor, args)) =
                kb.statement(id).term().and_then(|term| kb.values.owl(term))
            else {
                continue;
            };
            let mut add = |conclusion, premise| {
                for part in conjuncts(kb, conclusion) {
                    index.entry(part).or_default().push((id, premise));
                }
            };
            let pairs = || args.iter().flat_map(|a| args.iter().map(move |b| (*a, *b)));
            let others = pairs().filter(|(a, b)| a != b);
            match (constructor, args) {
                (SubClassOf, &[sub, sup]) => add(sup, Premise::Class(sub)),
                (EquivalentClasses, _) => others.for_each(|(a, b)| add(a, Premise::Class(b))),
                (DisjointClasses, _) if args.len() <= 100 => {
                    for (a, b) in others.filter(|(a, b)| a < b) {
                        nothing.into_iter().for_each(|nothing| add(nothing, Premise::Both(a, b)));
                    }
                }
                (ObjectPropertyDomain | DataPropertyDomain, &[property, class]) => {
                    add(class, Premise::Domain(property));
                }
                (ObjectPropertyRange, &[property, class]) => add(class, Premise::Range(property)),
                (SubObjectPropertyOf, &[sub, sup]) => match kb.values.owl(sub) {
                    Some((ObjectPropertyChain, &[a, b])) => add(sup, Premise::Chain(a, b)),
                    _ => add(sup, Premise::Property(sub)),
                },
                (EquivalentObjectProperties, _) => {
                    others.for_each(|(a, b)| add(a, Premise::Property(b)))
                }
                (TransitiveObjectProperty, &[it]) => add(it, Premise::Chain(it, it)),
                _ => {}
            }
        }
        Self(index)
    }
}

impl Explorer<'_> {
    /// The ways to an atom that stands for an entailment.
    pub(super) fn by_entailment(
        &mut self,
        predicate: Predicate,
        args: &[Value],
        is_root: bool,
    ) -> Result<Vec<Way>, Stop> {
        let kb = self.voice.kb;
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
    pub(super) fn by_axioms(&mut self, need: Need, is_root: bool) -> Result<Vec<Way>, Stop> {
        let kb = self.voice.kb;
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
                    let Some(text) = inclusion(kb, subject, class) else { continue };
                    let failing = vec![self.leaf(self.negation(&text), State::Missing)];
                    let (statement, penalty) = (Some(statement), FAR_FETCHED);
                    ways.push(Way { statement, failing, penalty, ..Way::default() });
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
                ways.extend(self.attempt(statement, &needs)?.map(|way| Way { penalty, ..way }));
            }
        }
        Ok(ways)
    }

    /// `None` if nothing is unmet, or something has no name in the user's terms.
    fn attempt(
        &mut self,
        statement: Option<StatementId>,
        needs: &[Need],
    ) -> Result<Option<Way>, Stop> {
        let kb = self.voice.kb;
        let text = |need: &Need| match *need {
            Need::In(subject, class) => inclusion(kb, subject, kb.manchester(class)),
            Need::Successor(subject, property) => {
                inclusion(kb, subject, format!("{} some owl:Thing", kb.manchester(property)))
            }
            Need::Link(from, property, to) => link(kb, from, property, to),
        };
        let Some(texts) = needs.iter().map(text).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let mut way = Way { statement, ..Way::default() };
        for (need, text) in needs.iter().zip(texts) {
            if matches!(*need, Need::In(it, class) if context(kb, class, false) == Some(it)) {
                // That a class is below itself goes without saying.
            } else if self.is_met(*need)? {
                way.met.push(Label { sentence: self.voice.say(|| spoken(&text)), text });
            } else {
                let level = self.voice.level(None, true, true);
                way.failing.push(self.node(self.negation(&text), level, Task::Unmet(*need)));
            }
        }
        Ok(Some(way).filter(|way| !way.failing.is_empty()))
    }

    fn negation(&self, text: &str) -> Label {
        Label {
            text: format!("not {text}"),
            sentence: self.voice.say(|| no_evidence(&spoken(text))),
        }
    }

    fn has(&self, name: El, args: [Value; 2]) -> bool {
        let tables = self.reasoner.graph.evaluator(self.voice.kb).tables;
        name.find(self.voice.kb)
            .is_some_and(|it| tables[it.index()].find(args.into_iter()).is_some())
    }

    fn successors(&mut self, context: Value, property: Value) -> Result<Vec<Value>, Stop> {
        let (kb, graph) = (self.voice.kb, &self.reasoner.graph);
        let Some(predicate) = El::Link.find(kb) else { return Ok(Vec::new()) };
        let args = vec![Term::Value(context), Term::Variable(0), Term::Variable(1)];
        let (atom, mut links) = (Atom { predicate, args }, Vec::new());
        broke(graph.evaluator(kb).rows(
            &atom,
            &mut vec![None; 2],
            &mut self.meter,
            &mut |row, _, _| {
                links.push(graph.atom(graph.atom_at(predicate, row)).1);
                GO_ON
            },
        ))?;
        links.retain(|link| link[1] == property || self.has(El::Subproperty, [link[1], property]));
        Ok(links.into_iter().map(|link| link[2]).collect())
    }

    /// The calculus names only the expressions that axioms ask for, so others are judged by parts.
    fn is_met(&mut self, need: Need) -> Result<bool, Stop> {
        self.meter.spend(100)?;
        let kb = self.voice.kb;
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
