//! What kind of entity each IRI is. Triples do not show it, and many files do not declare it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::graph::{Graph, Node, Triple};
use super::word::Word;
use crate::budget::{Budget, Meter, Stop};
use crate::kb::owl::Entity;
use crate::kb::{KnowledgeBase, Value};

/// Namespaces whose properties are annotations unless a file declares otherwise.
const ANNOTATION_NAMESPACES: [&str; 7] = [
    "http://purl.org/dc/",
    "http://www.geneontology.org/formats/oboInOwl#",
    "http://www.w3.org/2004/02/skos/core#",
    "http://purl.obolibrary.org/obo/IAO_",
    "http://purl.org/pav/",
    "http://creativecommons.org/ns#",
    "http://swrl.stanford.edu/",
];

const PROPERTY_KINDS: [Entity; 3] =
    [Entity::ObjectProperty, Entity::DataProperty, Entity::AnnotationProperty];

/// The kind that an entity is declared as by being of the type `class`.
pub(super) fn declared_kind(class: Word) -> Option<Entity> {
    Some(match class {
        Word::Class | Word::RdfsClass | Word::DeprecatedClass => Entity::Class,
        Word::ObjectProperty => Entity::ObjectProperty,
        Word::DatatypeProperty => Entity::DataProperty,
        Word::AnnotationProperty | Word::OntologyProperty => Entity::AnnotationProperty,
        Word::NamedIndividual => Entity::Individual,
        Word::Datatype => Entity::Datatype,
        _ => return None,
    })
}

pub(super) fn is(kb: &KnowledgeBase, node: Node, kind: Entity) -> bool {
    node.iri().is_some_and(|iri| kb.is_entity(iri, kind))
}

/// The kind of a property. Of several, the first in `PROPERTY_KINDS` counts.
pub(super) fn property_kind(kb: &KnowledgeBase, node: Node) -> Option<Entity> {
    match node {
        Node::Blank(_) => Some(Entity::ObjectProperty),
        _ => PROPERTY_KINDS.into_iter().find(|&kind| is(kb, node, kind)),
    }
}

/// Whether the node is a literal, a datatype or an expression over those.
pub(super) fn is_data(kb: &KnowledgeBase, graph: &Graph, mut node: Node) -> bool {
    // Only first operands are followed, and a cycle among them must not hang.
    for _ in 0..8 {
        match node {
            Node::Literal(_) => return true,
            Node::Iri(_) => return is(kb, node, Entity::Datatype),
            Node::Blank(_) => {}
        }
        let mut operands = None;
        for triple in graph.about(node) {
            match (triple.word, triple.object.word(kb)) {
                (Word::Type, Word::Datatype | Word::DataRange)
                | (Word::OnDatatype | Word::DatatypeComplementOf, _) => return true,
                (Word::OneOf | Word::UnionOf | Word::IntersectionOf, _) => {
                    operands = Some(triple.object)
                }
                _ => {}
            }
        }
        let Some(first) = operands.and_then(|list| graph.get(list, Word::First)) else { break };
        node = first;
    }
    false
}

/// Whether what is said about the node with an undeclared property is a remark on the ontology.
fn is_schema(kb: &KnowledgeBase, node: Node) -> bool {
    let kinds = [Entity::Class, Entity::Datatype].into_iter().chain(PROPERTY_KINDS);
    !is(kb, node, Entity::Individual) && kinds.into_iter().any(|kind| is(kb, node, kind))
}

/// The nodes that stand for the ontology, an axiom or an expression. What is said of them is an
/// annotation, unless its property is known to be a logical one.
pub(super) fn structural_nodes(kb: &KnowledgeBase, graph: &Graph) -> FxHashSet<Node> {
    let is_structural = |triple: &&Triple| match triple.word {
        Word::AnnotatedSource | Word::OnProperty => true,
        Word::Type => match triple.object.word(kb) {
            Word::Ontology | Word::Imp | Word::Axiom | Word::Annotation => true,
            Word::Entity | Word::NamedIndividual => false,
            _ => matches!(triple.subject, Node::Blank(_)),
        },
        _ => false,
    };
    graph.triples.iter().filter(is_structural).map(|triple| triple.subject).collect()
}

struct Inference<'a> {
    kb: &'a mut KnowledgeBase,
    /// The properties that an axiom relates to each property, and that so share its kind.
    related: FxHashMap<Value, Vec<Value>>,
}

impl Inference<'_> {
    /// Gives a property that has no kind this one, and likewise those related to it.
    fn suggest(&mut self, property: Node, kind: Entity) {
        let mut open = SmallVec::<[Value; 4]>::from_iter(property.iri());
        while let Some(property) = open.pop() {
            if property_kind(self.kb, Node::Iri(property)).is_none() {
                self.kb.vocabulary.declare(property, kind);
                open.extend(self.related.get(&property).into_iter().flatten().copied());
            }
        }
    }

    fn suggest_by_value(&mut self, graph: &Graph, property: Node, value: Node) {
        let data = is_data(self.kb, graph, value);
        self.suggest(property, if data { Entity::DataProperty } else { Entity::ObjectProperty });
    }

    /// Draws what follows from the place of a property or a class in an axiom.
    fn by_axiom(&mut self, graph: &Graph, &Triple { subject, word, object, .. }: &Triple) {
        match word {
            Word::SubClassOf | Word::DisjointWith => {
                for class in [subject, object].into_iter().filter_map(Node::iri) {
                    self.kb.vocabulary.declare(class, Entity::Class);
                }
            }
            Word::InverseOf => self.suggest_on_objects([subject, object]),
            Word::PropertyChainAxiom => {
                self.suggest_on_objects(graph.list(self.kb, object).unwrap_or_default());
                self.suggest_on_objects([subject]);
            }
            Word::SomeValuesFrom
            | Word::AllValuesFrom
            | Word::HasValue
            | Word::OnClass
            | Word::OnDataRange => {
                if let Some(property) = graph.get(subject, Word::OnProperty) {
                    self.suggest_by_value(graph, property, object);
                }
            }
            Word::Type if is_for_objects(object.word(self.kb)) => {
                self.suggest_on_objects([subject])
            }
            _ => {}
        }
    }

    fn suggest_on_objects(&mut self, properties: impl IntoIterator<Item = Node>) {
        properties.into_iter().for_each(|it| self.suggest(it, Entity::ObjectProperty));
    }
}

/// Whether only an object property can be of this type.
fn is_for_objects(class: Word) -> bool {
    matches!(class, Word::TransitiveProperty | Word::SymmetricProperty | Word::AsymmetricProperty)
        || matches!(class, Word::ReflexiveProperty | Word::IrreflexiveProperty)
}

/// Declares every property that the graphs use without a declaration, from the best evidence to
/// the weakest. What has none is left to be an object property.
pub(crate) fn infer_property_kinds(
    kb: &mut KnowledgeBase,
    graphs: &[&Graph],
    budget: &Budget,
) -> Result<(), Stop> {
    let mut meter = Meter::new(budget);
    let triples = || graphs.iter().flat_map(|&graph| graph.triples.iter().map(move |t| (graph, t)));
    let relates = |word| {
        matches!(word, Word::SubPropertyOf | Word::EquivalentProperty | Word::PropertyDisjointWith)
    };
    let pairs: Vec<(Value, Value)> = triples()
        .filter(|(_, triple)| relates(triple.word))
        .filter_map(|(_, triple)| triple.subject.iri().zip(triple.object.iri()))
        .flat_map(|(a, b)| [(a, b), (b, a)])
        .collect();
    let mut inference = Inference { kb, related: FxHashMap::default() };
    pairs.iter().for_each(|&(a, b)| inference.related.entry(a).or_default().push(b));
    for (graph, triple) in triples() {
        meter.spend(1)?;
        inference.by_axiom(graph, triple);
    }
    for &(known, other) in &pairs {
        if let Some(kind) = property_kind(inference.kb, Node::Iri(known)) {
            inference.suggest(Node::Iri(other), kind);
        }
    }
    for (graph, triple) in triples().filter(|(_, triple)| triple.word == Word::Range) {
        inference.suggest_by_value(graph, triple.subject, triple.object);
    }
    for graph in graphs {
        let structural = structural_nodes(inference.kb, graph);
        for triple in graph.triples.iter().filter(|triple| triple.word == Word::Entity) {
            meter.spend(1)?;
            let property = Node::Iri(triple.predicate);
            if property_kind(inference.kb, property).is_some() {
                continue;
            }
            let name = inference.kb.values.symbols().text(triple.predicate.0);
            if ANNOTATION_NAMESPACES.iter().any(|namespace| name.starts_with(namespace)) {
                inference.suggest(property, Entity::AnnotationProperty);
            } else if !structural.contains(&triple.subject)
                && !is_schema(inference.kb, triple.subject)
            {
                inference.suggest_by_value(graph, property, triple.object);
            }
        }
    }
    Ok(())
}
