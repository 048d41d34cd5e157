//! Triples to axioms. A triple states an axiom, is a part of one, is an annotation, or is kept
//! as unreadable.

use rustc_hash::FxHashSet;

use super::expressions::{Mapper, is_defining};
use super::graph::{Graph, Node, Triple};
use super::kinds::{is, property_kind, structural_nodes};
use super::word::Word;
use crate::budget::{Budget, Meter};
use crate::error::Diagnostic;
use crate::kb::owl::{Entity, Owl, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::read::owl::document::{Document, key, too_deep};

enum Meaning {
    Axiom(Value),
    /// Nothing logical, or nothing by itself.
    Silent,
    Unreadable,
}

impl From<Option<Value>> for Meaning {
    fn from(axiom: Option<Value>) -> Self {
        axiom.map_or(Self::Unreadable, Self::Axiom)
    }
}

pub(crate) fn to_axioms(
    kb: &mut KnowledgeBase,
    graph: &Graph,
    file: &str,
    document: &mut Document,
    budget: &Budget,
) -> Result<(), Diagnostic> {
    let structural = structural_nodes(kb, graph);
    // An annotated axiom is spelt out again, and counts even if its own triple is missing.
    let reified: Vec<Triple> = graph.triples.iter().filter_map(|t| reified(kb, graph, t)).collect();
    let mut mapper = Mapper::new(kb, graph, document);
    let (mut axioms, mut unreadable) = (FxHashSet::default(), FxHashSet::default());
    let mut meter = Meter::new(budget);
    for triple in graph.triples.iter().chain(&reified) {
        meter.spend(1)?;
        let meaning = match triple.word {
            Word::Entity if structural.contains(&triple.subject) && mapper.may_annotate(triple) => {
                Meaning::Silent
            }
            _ => mapper.meaning(triple),
        };
        match meaning {
            _ if mapper.overflowed => return Err(too_deep().at_line(file, triple.line as usize)),
            Meaning::Axiom(axiom) if axioms.insert(axiom) => {
                mapper.document.push(axiom, triple.line)
            }
            Meaning::Unreadable
                if unreadable.insert((triple.subject, triple.predicate, triple.object)) =>
            {
                let text = graph.describe(mapper.kb, triple);
                mapper.document.push_unreadable(mapper.kb, &text, triple.line);
            }
            _ => {}
        }
    }
    Ok(())
}

fn reified(kb: &KnowledgeBase, graph: &Graph, triple: &Triple) -> Option<Triple> {
    if triple.word != Word::Type || triple.object.word(kb) != Word::Axiom {
        return None;
    }
    let part = |word| graph.get(triple.subject, word);
    let predicate = part(Word::AnnotatedProperty)?;
    Some(Triple {
        subject: part(Word::AnnotatedSource)?,
        predicate: predicate.iri()?,
        word: predicate.word(kb),
        object: part(Word::AnnotatedTarget)?,
        line: triple.line,
    })
}

/// The kind of property and of assertion that can have this object.
fn asserting(object: Node) -> (Entity, Owl) {
    match object {
        Node::Literal(_) => (Entity::DataProperty, Owl::DataPropertyAssertion),
        _ => (Entity::ObjectProperty, Owl::ObjectPropertyAssertion),
    }
}

impl Mapper<'_> {
    fn meaning(&mut self, triple: &Triple) -> Meaning {
        let &Triple { subject, word, object, .. } = triple;
        let pair = [subject, object];
        let is_named = subject.iri().is_some();
        let has = |word| self.graph.has(subject, word);
        let constructor = match word {
            Word::Type => return self.typing(subject, object),
            Word::Entity => return self.assertion(triple),
            Word::SubClassOf => Owl::SubClassOf,
            Word::EquivalentClass if self.is_data(subject) || self.is_data(object) => {
                Owl::DatatypeDefinition
            }
            Word::EquivalentClass => Owl::EquivalentClasses,
            Word::DisjointWith => Owl::DisjointClasses,
            Word::SameAs => Owl::SameIndividual,
            Word::DifferentFrom => Owl::DifferentIndividuals,
            Word::InverseOf if is_named => Owl::InverseObjectProperties,
            // Its uses are annotations, which would be assertions of the property above it.
            Word::SubPropertyOf if self.annotates(subject) && self.is_logical(object) => {
                return Meaning::Unreadable;
            }
            Word::SubPropertyOf if self.annotates(object) => return Meaning::Silent,
            Word::SubPropertyOf | Word::Domain | Word::Range if self.annotates(subject) => {
                return Meaning::Silent;
            }
            Word::SubPropertyOf => {
                self.by_kind(&pair, Owl::SubObjectPropertyOf, Owl::SubDataPropertyOf)
            }
            Word::EquivalentProperty => {
                self.by_kind(&pair, Owl::EquivalentObjectProperties, Owl::EquivalentDataProperties)
            }
            Word::PropertyDisjointWith => {
                self.by_kind(&pair, Owl::DisjointObjectProperties, Owl::DisjointDataProperties)
            }
            Word::Domain => {
                self.by_kind(&[subject], Owl::ObjectPropertyDomain, Owl::DataPropertyDomain)
            }
            Word::Range if self.is_data(object) => Owl::DataPropertyRange,
            Word::Range => {
                self.by_kind(&[subject], Owl::ObjectPropertyRange, Owl::DataPropertyRange)
            }
            Word::DisjointUnionOf | Word::PropertyChainAxiom | Word::HasKey => {
                return self.with_list(triple).into();
            }
            Word::Members | Word::DistinctMembers => return self.members(triple).into(),
            Word::SourceIndividual | Word::TargetIndividual | Word::TargetValue
                if !has(Word::AssertionProperty) && !has(Word::Type) =>
            {
                return Meaning::Unreadable;
            }
            Word::AssertionProperty => return self.negative_assertion(subject).into(),
            _ if is_named && is_defining(word) => return self.definition(triple).into(),
            _ if is_defining(word) || word.is_part() => return Meaning::Silent,
            _ => return Meaning::Unreadable,
        };
        self.apply(constructor, &pair).into()
    }

    fn by_kind(&self, properties: &[Node], on_objects: Owl, on_data: Owl) -> Owl {
        let data = properties.iter().any(|&property| self.is_data_property(property, || false));
        let object = properties.iter().any(|&property| !self.is_data_property(property, || true));
        // No axiom relates the two kinds. `Unreadable` takes no properties, so it will not apply.
        match (object, data) {
            (true, true) => Owl::Unreadable,
            (_, true) => on_data,
            _ => on_objects,
        }
    }

    fn annotates(&self, property: Node) -> bool {
        property_kind(self.kb, property) == Some(Entity::AnnotationProperty)
    }

    fn is_logical(&self, property: Node) -> bool {
        property_kind(self.kb, property).is_some_and(|kind| kind != Entity::AnnotationProperty)
    }

    /// Whether a triple can be read as an annotation: its property is declared as one, or it is
    /// not of the kind that could assert this object.
    fn may_annotate(&self, triple: &Triple) -> bool {
        let property = Node::Iri(triple.predicate);
        is(self.kb, property, Entity::AnnotationProperty)
            || !is(self.kb, property, asserting(triple.object).0)
    }

    fn typing(&mut self, subject: Node, class: Node) -> Meaning {
        let has = |word| self.graph.has(subject, word);
        let constructor = match class.word(self.kb) {
            Word::Entity => return self.apply(Owl::ClassAssertion, &[class, subject]).into(),
            Word::FunctionalProperty => {
                self.by_kind(&[subject], Owl::FunctionalObjectProperty, Owl::FunctionalDataProperty)
            }
            Word::InverseFunctionalProperty => Owl::InverseFunctionalObjectProperty,
            Word::ReflexiveProperty => Owl::ReflexiveObjectProperty,
            Word::IrreflexiveProperty => Owl::IrreflexiveObjectProperty,
            Word::SymmetricProperty => Owl::SymmetricObjectProperty,
            Word::AsymmetricProperty => Owl::AsymmetricObjectProperty,
            Word::TransitiveProperty => Owl::TransitiveObjectProperty,
            Word::Imp => return self.rule(subject).into(),
            Word::AllDisjointClasses | Word::AllDisjointProperties | Word::AllDifferent
                if !has(Word::Members) && !has(Word::DistinctMembers) =>
            {
                return Meaning::Unreadable;
            }
            Word::NegativePropertyAssertion if !has(Word::AssertionProperty) => {
                return Meaning::Unreadable;
            }
            Word::Unknown | Word::Facet => return Meaning::Unreadable,
            _ => return Meaning::Silent,
        };
        // FOAF has inverse-functional data properties, which OWL 2 cannot express.
        if constructor != Owl::FunctionalDataProperty && self.is_data_property(subject, || false) {
            return Meaning::Unreadable;
        }
        self.apply(constructor, &[subject]).into()
    }

    fn assertion(&mut self, &Triple { subject, predicate, object, .. }: &Triple) -> Meaning {
        let property = Node::Iri(predicate);
        let (kind, constructor) = asserting(object);
        let annotates = is(self.kb, property, Entity::AnnotationProperty);
        if is(self.kb, property, kind) {
            self.apply(constructor, &[property, subject, object]).into()
        } else if annotates || property_kind(self.kb, property).is_none() {
            Meaning::Silent
        } else {
            Meaning::Unreadable
        }
    }

    /// OWL 1 defines a named class by putting the triples of an expression on it.
    fn definition(&mut self, triple: &Triple) -> Option<Value> {
        let data = self.is_data(triple.subject);
        let args = [triple.subject.iri()?, self.defined_by(triple, data)?];
        let constructor = if data { Owl::DatatypeDefinition } else { Owl::EquivalentClasses };
        self.kb.values.checked_owl(constructor, &args).ok()
    }

    fn with_list(&mut self, &Triple { subject, word, object, .. }: &Triple) -> Option<Value> {
        let mut list = self.list(object)?;
        match word {
            Word::DisjointUnionOf => {
                list.insert(0, subject);
                self.apply(Owl::DisjointUnion, &list)
            }
            Word::PropertyChainAxiom => {
                let chain = self.apply(Owl::ObjectPropertyChain, &list)?;
                let args = [chain, self.term(subject, Sort::ObjectProperty)?];
                self.kb.values.checked_owl(Owl::SubObjectPropertyOf, &args).ok()
            }
            _ => {
                let (mut object, mut data) = (Vec::new(), Vec::new());
                for property in list {
                    let is_data = self.is_data_property(property, || false);
                    let side = if is_data { &mut data } else { &mut object };
                    side.push(self.term(property, Sort::ObjectProperty)?);
                }
                let class = self.term(subject, Sort::Class)?;
                Some(key(self.kb, class, &object, &data))
            }
        }
    }

    fn members(&mut self, triple: &Triple) -> Option<Value> {
        let members = self.list(triple.object)?;
        let class = self.graph.get(triple.subject, Word::Type).map(|class| class.word(self.kb));
        let constructor = match (triple.word, class) {
            (Word::DistinctMembers, _) | (_, Some(Word::AllDifferent)) => Owl::DifferentIndividuals,
            (_, Some(Word::AllDisjointClasses)) => Owl::DisjointClasses,
            (_, Some(Word::AllDisjointProperties)) => {
                self.by_kind(&members, Owl::DisjointObjectProperties, Owl::DisjointDataProperties)
            }
            _ => return None,
        };
        self.apply(constructor, &members)
    }

    fn negative_assertion(&mut self, node: Node) -> Option<Value> {
        let part = |word| self.graph.get(node, word);
        let (constructor, target) = match part(Word::TargetValue) {
            Some(value) => (Owl::NegativeDataPropertyAssertion, value),
            None => (Owl::NegativeObjectPropertyAssertion, part(Word::TargetIndividual)?),
        };
        let nodes = [part(Word::AssertionProperty)?, part(Word::SourceIndividual)?, target];
        self.apply(constructor, &nodes)
    }
}
