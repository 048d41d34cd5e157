//! What an ontology's axioms ask for before they give a class or a property.

use rustc_hash::FxHashMap;

use crate::kb::owl::Owl;
use crate::kb::owl::iri::NOTHING;
use crate::kb::{Constant, Kind, KnowledgeBase, StatementId, Value};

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
pub(super) enum Premise {
    Class(Value),
    Both(Value, Value),
    Domain(Value),
    Range(Value),
    Property(Value),
    Chain(Value, Value),
}

/// The axioms by what they can conclude.
pub(super) struct Axioms(pub FxHashMap<Value, Vec<(StatementId, Premise)>>);

pub(super) fn conjuncts(kb: &KnowledgeBase, expression: Value) -> Vec<Value> {
    match kb.values.owl(expression) {
        Some((Owl::ObjectIntersectionOf, parts)) => {
            parts.iter().flat_map(|part| conjuncts(kb, *part)).collect()
        }
        _ => vec![expression],
    }
}

impl Axioms {
    pub fn new(kb: &KnowledgeBase) -> Self {
        use Owl::*;
        let nothing = kb.values.find(&Constant::new(Kind::Iri, NOTHING));
        let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for id in kb.statements() {
            let term = kb.statement(id).term();
            let Some((constructor, args)) = term.and_then(|it| kb.values.owl(it)) else { continue };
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
