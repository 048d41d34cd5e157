//! Axioms to statements.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::datatype::ANY_VALUE;
use super::names::{El, Fresh};
use super::normalise::Normaliser;
use crate::kb::owl::{Entity, Owl, canonical};
use crate::kb::{Gap, Origin, StatementKind, Value};

fn kind_of(constructor: Option<Owl>) -> StatementKind {
    use Owl::*;
    match constructor {
        Some(
            ClassAssertion
            | ObjectPropertyAssertion
            | NegativeObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeDataPropertyAssertion
            | SameIndividual
            | DifferentIndividuals,
        ) => StatementKind::Fact,
        _ => StatementKind::Rule,
    }
}

/// A subclass and its superclass.
pub(super) type Inclusion = (Value, Value);

/// Each item with the next, and the last with the first.
pub(super) fn cycle(items: &[Value]) -> impl Iterator<Item = (Value, Value)> {
    items.iter().copied().zip(items.iter().copied().cycle().skip(1)).filter(|(a, b)| a != b)
}

/// What is known of the properties before any axiom is translated. It holds for the whole
/// ontology, and so is an upper bound for any part of it.
#[derive(Default)]
struct Properties {
    above: FxHashMap<Value, Vec<Value>>,
    ranges: FxHashMap<Value, Vec<Value>>,
}

impl Properties {
    /// The ranges of a property and of those above it.
    fn ranges_of(&self, property: Value) -> FxHashSet<Value> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![property]);
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(self.above.get(&next).into_iter().flatten());
            }
        }
        seen.iter().filter_map(|property| self.ranges.get(property)).flatten().copied().collect()
    }
}

pub(super) fn translate(normaliser: &mut Normaliser, written: &[(Value, Origin)]) {
    let mut seen = FxHashSet::default();
    let mut axioms = Vec::new();
    for &(term, origin) in written {
        let axiom = canonical(&mut normaliser.kb.values, term);
        if seen.insert((axiom, origin.background)) {
            axioms.push((axiom, term, origin));
        }
    }
    let properties = normaliser.survey(axioms.iter().map(|(axiom, ..)| *axiom));
    let mut definitions = FxHashSet::default();
    let mut defined = FxHashSet::default();
    for &(axiom, ..) in &axioms {
        let Some((class, _)) = normaliser.definition(axiom) else { continue };
        if defined.insert(class) {
            let stated = normaliser.fresh(Fresh::Stated, &[class]);
            normaliser.define(El::Told, &[stated, class]);
            definitions.insert(axiom);
        }
    }
    normaliser.declare_vocabulary();

    for (axiom, term, origin) in axioms {
        let kind = kind_of(normaliser.kb.values.owl(axiom).map(|(constructor, _)| constructor));
        let statement = normaliser.kb.add_axiom(origin, kind, term);
        let facts_before = normaliser.kb.facts.len();
        normaliser.statement = statement;
        match normaliser.definition(axiom).filter(|_| definitions.contains(&axiom)) {
            Some((class, expression)) => normaliser.define_class(class, expression),
            None => normaliser.axiom(axiom, &properties),
        }
        if let Some(construct) = normaliser.gap.take() {
            let is_partly_used =
                normaliser.kb.facts[facts_before..].iter().any(|fact| fact.statement == statement);
            normaliser.kb.gaps.push(Gap { statement, construct: construct.into(), is_partly_used });
        }
    }
    normaliser.statement = normaliser.background;
}

impl Normaliser<'_> {
    fn survey(&mut self, axioms: impl Iterator<Item = Value>) -> Properties {
        let mut properties = Properties::default();
        for axiom in axioms {
            let inclusions = match self.kb.values.owl(axiom) {
                Some((Owl::SubObjectPropertyOf, &[sub, sup])) => vec![(sub, sup)],
                Some((Owl::EquivalentObjectProperties, all)) => cycle(all).collect(),
                _ => Vec::new(),
            };
            for (sub, sup) in inclusions {
                properties.above.entry(sub).or_default().push(sup);
            }
            if let Some((property, range)) = self.as_range(axiom) {
                properties.ranges.entry(property).or_default().push(range);
            }
        }
        let known = properties.above.keys().chain(properties.ranges.keys()).copied();
        self.ranged =
            Some(known.filter(|property| !properties.ranges_of(*property).is_empty()).collect());
        properties
    }

    /// The property and the class of an axiom that states a range, in any of its spellings.
    fn as_range(&self, axiom: Value) -> Option<(Value, Value)> {
        let owl = |term| self.kb.values.owl(term);
        let is_named = |(property, _): &(Value, Value)| owl(*property).is_none();
        match owl(axiom)? {
            (Owl::ObjectPropertyRange, &[property, class]) => {
                Some((property, class)).filter(is_named)
            }
            (Owl::ObjectPropertyDomain, &[inverse, class]) => {
                Some((*owl(inverse)?.1.first()?, class))
            }
            (Owl::SubClassOf, &[sub, sup]) if sub == self.thing => match owl(sup)? {
                (Owl::ObjectAllValuesFrom, &[property, class]) => {
                    Some((property, class)).filter(is_named)
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn declare_vocabulary(&mut self) {
        let all = |kind| self.kb.vocabulary.all(kind).collect::<Vec<_>>();
        let (classes, individuals) = (all(Entity::Class), all(Entity::Individual));
        self.declare_class(self.thing);
        classes.into_iter().for_each(|class| self.declare_class(class));
        for individual in individuals {
            self.nominal(individual);
        }
    }

    /// The class and the expression of an equivalence that defines a named class.
    fn definition(&self, axiom: Value) -> Option<(Value, Value)> {
        let owl = |term| self.kb.values.owl(term);
        let (Owl::EquivalentClasses, &[class, expression]) = owl(axiom)? else { return None };
        let is_plain = owl(class).is_none() && class != self.thing && class != self.nothing;
        let composes =
            matches!(owl(expression)?.0, Owl::ObjectIntersectionOf | Owl::ObjectSomeValuesFrom);
        (is_plain && composes).then_some((class, expression))
    }

    /// A class that was concluded from its definition is not expanded into that definition again.
    fn define_class(&mut self, class: Value, expression: Value) {
        let (stated, name) = (self.right(class), self.left(expression));
        self.include(stated, expression);
        self.add(El::Told, &[name, class]);
    }

    fn inclusion(&mut self, sub: Value, sup: Value) {
        let sub = self.left(sub);
        self.include(sub, sup);
    }

    /// The class inclusions that say the same as an axiom, if there are such.
    pub fn as_inclusions(&mut self, constructor: Owl, args: &[Value]) -> Option<Vec<Inclusion>> {
        use Owl::*;
        let mut one = |individual| self.make(ObjectOneOf, &[individual]);
        Some(match (constructor, args) {
            (SubClassOf, &[sub, sup]) => vec![(sub, sup)],
            (EquivalentClasses, _) => cycle(args).collect(),
            (SameIndividual, _) => cycle(args).map(|(a, b)| (one(a), one(b))).collect(),
            (ClassAssertion, &[class, individual]) => vec![(one(individual), class)],
            (
                ObjectPropertyAssertion
                | NegativeObjectPropertyAssertion
                | DataPropertyAssertion
                | NegativeDataPropertyAssertion,
                &[property, subject, object],
            ) => {
                if let Some((ObjectInverseOf, &[inverted])) = self.kb.values.owl(property) {
                    return self.as_inclusions(constructor, &[inverted, object, subject]);
                }
                let is_data =
                    matches!(constructor, DataPropertyAssertion | NegativeDataPropertyAssertion);
                let has = self
                    .make(if is_data { DataHasValue } else { ObjectHasValue }, &[property, object]);
                let subject = self.make(ObjectOneOf, &[subject]);
                match constructor {
                    ObjectPropertyAssertion | DataPropertyAssertion => vec![(subject, has)],
                    _ => vec![(self.make(ObjectIntersectionOf, &[subject, has]), self.nothing)],
                }
            }
            (ObjectPropertyRange, &[inverse, class]) => {
                let inverted = *self.kb.values.owl(inverse)?.1.first()?;
                return self.as_inclusions(ObjectPropertyDomain, &[inverted, class]);
            }
            (ObjectPropertyDomain, &[property, class]) => {
                vec![(self.make(ObjectSomeValuesFrom, &[property, self.thing]), class)]
            }
            (DataPropertyDomain, &[property, class]) => {
                let any = self.datatype(ANY_VALUE);
                vec![(self.make(DataSomeValuesFrom, &[property, any]), class)]
            }
            (ReflexiveObjectProperty, _) => vec![(self.thing, self.make(ObjectHasSelf, args))],
            (IrreflexiveObjectProperty, _) => vec![(self.make(ObjectHasSelf, args), self.nothing)],
            _ => return None,
        })
    }

    fn axiom(&mut self, axiom: Value, properties: &Properties) {
        use Owl::*;
        let Some((constructor, args)) = self.owl(axiom) else {
            return self.note_gap(Unreadable.name());
        };
        if let Some((property, class)) = self.as_range(axiom) {
            return self.range(property, class);
        }
        if let Some(inclusions) = self.as_inclusions(constructor, &args) {
            return inclusions.into_iter().for_each(|(sub, sup)| self.inclusion(sub, sup));
        }
        match (constructor, args.as_slice()) {
            (DisjointClasses, classes) => self.disjoint(axiom, classes),
            (DisjointUnion, [class, parts @ ..]) => {
                self.disjoint(axiom, parts);
                let union = self.make(ObjectUnionOf, parts);
                self.inclusion(union, *class);
                self.inclusion(*class, union);
            }
            (DifferentIndividuals, individuals) => {
                let nominals = individuals.iter().map(|it| self.nominal(*it)).collect_vec();
                self.apart(axiom, &nominals);
            }
            (SubObjectPropertyOf | SubDataPropertyOf, &[sub, sup]) => {
                self.subproperty(sub, sup, properties)
            }
            (EquivalentObjectProperties | EquivalentDataProperties, all) => {
                cycle(all).for_each(|(sub, sup)| self.subproperty(sub, sup, properties))
            }
            (TransitiveObjectProperty, &[property]) => self.transitive(property),
            (DataPropertyRange, &[property, range]) => self.range(property, range),
            (FunctionalDataProperty, &[property]) => {
                let property = self.property(property);
                self.add(El::Functional, &[property]);
            }
            (DatatypeDefinition, &[datatype, range]) => {
                cycle(&[datatype, range]).for_each(|(sub, sup)| self.inclusion(sub, sup))
            }
            (HasKey, &[class, objects, data]) => self.key(axiom, class, [objects, data]),
            _ => self.note_gap(constructor.name()),
        }
    }

    fn disjoint(&mut self, axiom: Value, classes: &[Value]) {
        let names: Vec<_> = classes.iter().map(|class| self.left(*class)).collect();
        self.apart(axiom, &names);
    }

    fn range(&mut self, property: Value, range: Value) {
        if property == self.universal {
            return self.inclusion(self.thing, range);
        }
        let args = [self.property(property), self.right(range)];
        self.add(El::Range, &args);
    }

    fn transitive(&mut self, property: Value) {
        let path = self.fresh(Fresh::Path, &[property]);
        let args = [self.property(property), self.property(path)];
        self.define(El::ToldProperty, &[path, property]);
        self.add(El::Transitive, &args);
    }

    fn subproperty(&mut self, sub: Value, sup: Value, properties: &Properties) {
        if sup == self.universal || self.kb.values.root(sup).text.ends_with("/owl#topDataProperty")
        {
            return;
        }
        let links = match self.owl(sub) {
            Some((Owl::ObjectPropertyChain, links)) => links,
            _ => vec![sub],
        };
        let links: Vec<_> = links.into_iter().map(|link| self.property(link)).collect();
        let sup = self.property(sup);
        match *links.as_slice() {
            [] => {}
            [sub] => self.add(El::ToldProperty, &[sub, sup]),
            [first, second] if first == sup && second == sup => self.transitive(sup),
            [mut so_far, ref middle @ .., last] => {
                for &next in middle {
                    let longer = self.fresh(Fresh::Prefix, &[so_far, next]);
                    let args = [so_far, next, self.property(longer)];
                    self.define(El::Chain, &args);
                    so_far = longer;
                }
                self.add(El::Chain, &[so_far, last, sup]);
                // The profile demands this. Without it, an unnamed successor may miss a range.
                if !properties.ranges_of(sup).is_subset(&properties.ranges_of(last)) {
                    self.note_gap("a property chain whose last link lacks a range");
                }
            }
        }
    }

    fn key(&mut self, axiom: Value, class: Value, lists: [Value; 2]) {
        let properties: Vec<_> =
            lists.iter().filter_map(|list| self.owl(*list)).flat_map(|(_, list)| list).collect();
        let mut so_far = None;
        for property in properties {
            let property = self.property(property);
            let longer = self.fresh(Fresh::Prefix, &[so_far.unwrap_or(axiom), property]);
            self.define(El::KeyProperty, &[property]);
            match so_far.replace(longer) {
                None => self.define(El::KeyFirst, &[longer, property]),
                Some(shorter) => self.define(El::KeyNext, &[shorter, property, longer]),
            }
        }
        let Some(key) = so_far else { return self.note_gap("a key without properties") };
        let class = self.left(class);
        self.add(El::Key, &[key, class]);
    }
}
