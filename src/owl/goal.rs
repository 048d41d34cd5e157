//! An axiom as a goal: background rules that derive an atom for it.

use super::axioms::{Inclusion, cycle};
use super::names::{El, Fresh};
use super::normalise::Normaliser;
use crate::kb::owl::{Entity, Owl};
use crate::kb::{Atom, Body, Constant, Kind, KnowledgeBase, Query, Rule, Value};

/// The query for an axiom, or the construct in it that is outside OWL 2 EL.
pub(crate) fn add_goal(kb: &mut KnowledgeBase, axiom: Value) -> Result<Query, &'static str> {
    if has_unbound_blank(kb, axiom) {
        return Err("an anonymous individual that the ontology does not have");
    }
    let text = kb.functional(axiom);
    let statement = super::add_background(kb);
    let mut normaliser = Normaliser::new(kb, statement);
    let pattern = normaliser.goal(axiom);
    match normaliser.gap {
        Some(construct) => Err(construct),
        None => Ok(Query { text, pattern: Some(pattern), variables: 0, certain: false }),
    }
}

/// In a goal, `_:x` means "something". Taken as the name of one more individual it would make an
/// entailed goal look false, so only the names that kbwhy prints for the ontology's own will do.
fn has_unbound_blank(kb: &mut KnowledgeBase, term: Value) -> bool {
    match kb.values.owl(term) {
        Some((Owl::AnonymousIndividual, _)) => {
            let nominal = Fresh::Just.apply(&mut kb.values, &[term]);
            let table = El::Nominal.find(kb).map(|predicate| &kb.tables[predicate.index()]);
            table.and_then(|table| table.find([nominal].into_iter())).is_none()
        }
        Some((_, args)) => Vec::from(args).into_iter().any(|arg| has_unbound_blank(kb, arg)),
        None => false,
    }
}

impl Normaliser<'_> {
    pub fn atom(&self, predicate: El, args: &[Value]) -> Atom {
        Atom::ground(self.predicate(predicate), args)
    }

    fn rule(&mut self, head: &Atom, atoms: Vec<Atom>) {
        let body = Body { atoms, conditions: Vec::new() };
        let rule = Rule { statement: self.background, head: head.clone(), body, variables: vec![] };
        self.kb.rules.push(rule);
    }

    fn goal(&mut self, axiom: Value) -> Atom {
        let (constructor, args) = self.owl(axiom).unwrap_or((Owl::Unreadable, Vec::new()));
        // The calculus lists the entailments between the ontology's own entities by itself.
        let is_named = |term: &Value| self.kb.vocabulary.is(*term, Entity::Individual);
        let is_class = |class: &Value| {
            *class == self.nothing
                || (self.kb.vocabulary.is(*class, Entity::Class) && *class != self.thing)
        };
        let (goal, is_listed) = match (constructor, args.as_slice()) {
            (Owl::SubClassOf, [sub, sup]) => (
                self.atom(El::SubClassOf, &args),
                is_class(sub) && is_class(sup) && sub != sup && *sub != self.nothing,
            ),
            (Owl::ClassAssertion, [class, individual]) => {
                (self.atom(El::ClassAssertion, &args), is_class(class) && is_named(individual))
            }
            (Owl::ObjectPropertyAssertion, [_, _, _]) => (
                self.atom(El::ObjectAssertion, &args),
                args[1..].iter().all(is_named)
                    && self.kb.values.owl(args[0]).is_none()
                    && args[0] != self.universal,
            ),
            _ => (self.atom(El::Entailed, &[axiom]), false),
        };
        // An inconsistent ontology entails everything, and an empty class is below every other.
        self.rule(&goal, vec![self.atom(El::False, &[])]);
        let inclusions = self.goal_inclusions(constructor, &args);
        match *inclusions.as_slice() {
            [(sub, sup)] if is_listed => {
                if constructor == Owl::SubClassOf && sup != self.nothing {
                    let context = self.context(sub);
                    self.rule(&goal, vec![self.atom(El::Is, &[context, self.nothing])]);
                }
            }
            _ => self.derive_inclusions(&goal, &inclusions),
        }
        goal
    }

    /// Adds rules that derive the goal if all the inclusions are entailed.
    pub fn derive_inclusions(&mut self, goal: &Atom, inclusions: &[Inclusion]) {
        if let [(sub, sup)] = *inclusions {
            return self.derive_inclusion(goal, sub, sup);
        }
        let mut parts = Vec::new();
        for &(sub, sup) in inclusions {
            let part = self.make(Owl::SubClassOf, &[sub, sup]);
            parts.push(self.atom(El::Entailed, &[part]));
            self.derive_inclusion(&parts[parts.len() - 1], sub, sup);
        }
        self.rule(goal, parts);
    }

    fn derive_inclusion(&mut self, goal: &Atom, sub: Value, sup: Value) {
        let (context, name) = (self.context(sub), self.left(sup));
        self.define(El::Asked, &[context]);
        for conclusion in [name, self.nothing] {
            self.rule(goal, vec![self.atom(El::Is, &[context, conclusion])]);
        }
    }

    /// Inclusions that are all entailed exactly if the axiom is.
    pub fn goal_inclusions(&mut self, constructor: Owl, args: &[Value]) -> Vec<Inclusion> {
        use Owl::*;
        let pairs = || (0..args.len()).flat_map(|i| (0..i).map(move |j| [args[j], args[i]]));
        // A class that no axiom mentions stands for any set at all.
        let any = self.kb.values.intern(&Constant::new(Kind::Skolem, "anything"));
        let is_data =
            matches!(constructor, SubDataPropertyOf | EquivalentDataProperties | DataPropertyRange);
        let some = if is_data { DataSomeValuesFrom } else { ObjectSomeValuesFrom };
        let below = |this: &mut Self, links: &[Value], sup| {
            let chain = links.iter().rfold(any, |filler, link| this.make(some, &[*link, filler]));
            (chain, this.make(some, &[sup, any]))
        };
        let inclusions = match (constructor, args) {
            (DisjointClasses, _) => {
                pairs().map(|pair| (self.make(ObjectIntersectionOf, &pair), self.nothing)).collect()
            }
            (DifferentIndividuals, _) => {
                let ones: Vec<_> = args.iter().map(|one| self.make(ObjectOneOf, &[*one])).collect();
                self.goal_inclusions(DisjointClasses, &ones)
            }
            (SubObjectPropertyOf | SubDataPropertyOf, &[sub, sup]) => {
                let chain =
                    self.owl(sub).filter(|(constructor, _)| *constructor == ObjectPropertyChain);
                vec![below(self, &chain.map_or(vec![sub], |(_, links)| links), sup)]
            }
            (EquivalentObjectProperties | EquivalentDataProperties, _) => {
                cycle(args).map(|(sub, sup)| below(self, &[sub], sup)).collect()
            }
            (TransitiveObjectProperty, &[property]) => {
                vec![below(self, &[property, property], property)]
            }
            (ObjectPropertyRange | DataPropertyRange, &[property, range]) => {
                let both = if is_data { DataIntersectionOf } else { ObjectIntersectionOf };
                let within = self.make(both, &[any, range]);
                vec![(self.make(some, &[property, any]), self.make(some, &[property, within]))]
            }
            _ => self.as_inclusions(constructor, args).unwrap_or_else(|| {
                self.note_gap(constructor.name());
                Vec::new()
            }),
        };
        inclusions.into_iter().flat_map(|(sub, sup)| self.split(sub, sup)).collect()
    }

    /// Takes apart a union on the left and a complement on the right, which a goal may have.
    fn split(&mut self, sub: Value, sup: Value) -> Vec<Inclusion> {
        match (self.owl(sub), self.owl(sup)) {
            (Some((Owl::ObjectUnionOf, all)), _) => {
                all.into_iter().flat_map(|one| self.split(one, sup)).collect()
            }
            (_, Some((Owl::ObjectComplementOf, other))) => {
                let both = self.make(Owl::ObjectIntersectionOf, &[&[sub], &other[..]].concat());
                vec![(both, self.nothing)]
            }
            _ => vec![(sub, sup)],
        }
    }
}
