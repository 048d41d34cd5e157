//! Nodes to expressions. Each function gives nothing if the triples are not what it expects.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, Triple};
use super::kinds::{is, is_data};
use super::word::Word;
use crate::kb::owl::{Entity, Owl, Sort};
use crate::kb::{KnowledgeBase, TermLimits, Value};
use crate::read::owl::document::{Document, MAX_DEPTH, cardinality, literal};

const QUALIFIED: [Word; 3] =
    [Word::MinQualifiedCardinality, Word::MaxQualifiedCardinality, Word::QualifiedCardinality];

pub(super) struct Mapper<'a> {
    pub kb: &'a mut KnowledgeBase,
    pub graph: &'a Graph,
    pub document: &'a mut Document,
    /// Set once an expression is found to be too deep or too large to go on with.
    pub overflowed: bool,
    /// The expression of each blank node, as a data range or not. While one is being built it is
    /// nothing, which ends a cycle.
    built: FxHashMap<(Node, bool), Option<Value>>,
    depth: usize,
}

/// Whether a triple with this word says which expression its subject is.
pub(super) fn is_defining(word: Word) -> bool {
    restriction(word).is_some()
        || matches!(word, Word::IntersectionOf | Word::UnionOf | Word::ComplementOf | Word::OneOf)
        || matches!(word, Word::DatatypeComplementOf | Word::OnDatatype | Word::HasSelf)
}

/// The constructors for an object property and for a data property.
fn restriction(word: Word) -> Option<(Owl, Owl)> {
    Some(match word {
        Word::SomeValuesFrom => (Owl::ObjectSomeValuesFrom, Owl::DataSomeValuesFrom),
        Word::AllValuesFrom => (Owl::ObjectAllValuesFrom, Owl::DataAllValuesFrom),
        Word::HasValue => (Owl::ObjectHasValue, Owl::DataHasValue),
        Word::MinCardinality | Word::MinQualifiedCardinality => {
            (Owl::ObjectMinCardinality, Owl::DataMinCardinality)
        }
        Word::MaxCardinality | Word::MaxQualifiedCardinality => {
            (Owl::ObjectMaxCardinality, Owl::DataMaxCardinality)
        }
        Word::Cardinality | Word::QualifiedCardinality => {
            (Owl::ObjectExactCardinality, Owl::DataExactCardinality)
        }
        _ => return None,
    })
}

/// The constructor of a rule's atom of this type, and the words that lead to its arguments.
fn atom_parts(class: Word) -> Option<(Owl, &'static [Word])> {
    use Word::{Argument1, Argument2, PropertyPredicate};
    const PROPERTY: &[Word] = &[PropertyPredicate, Argument1, Argument2];
    Some(match class {
        Word::ClassAtom => (Owl::ClassAtom, &[Word::ClassPredicate, Argument1]),
        Word::DataRangeAtom => (Owl::DataRangeAtom, &[Word::RangePredicate, Argument1]),
        Word::IndividualPropertyAtom => (Owl::ObjectPropertyAtom, PROPERTY),
        Word::DatavaluedPropertyAtom => (Owl::DataPropertyAtom, PROPERTY),
        Word::SameIndividualAtom => (Owl::SameIndividualAtom, &[Argument1, Argument2]),
        Word::DifferentIndividualsAtom => (Owl::DifferentIndividualsAtom, &[Argument1, Argument2]),
        Word::BuiltinAtom => (Owl::BuiltInAtom, &[Word::Builtin]),
        _ => return None,
    })
}

impl<'a> Mapper<'a> {
    pub fn new(kb: &'a mut KnowledgeBase, graph: &'a Graph, document: &'a mut Document) -> Self {
        Self { kb, graph, document, overflowed: false, built: FxHashMap::default(), depth: 0 }
    }

    /// The constructor applied to nodes, each read as the sort that its place asks for.
    pub fn apply(&mut self, constructor: Owl, nodes: &[Node]) -> Option<Value> {
        let args =
            nodes.iter().enumerate().map(|(i, &node)| self.term(node, constructor.argument(i)?));
        let args: Vec<Value> = args.collect::<Option<_>>()?;
        self.kb.values.checked_owl(constructor, &args).ok()
    }

    pub fn list(&self, head: Node) -> Option<Vec<Node>> {
        self.graph.list(self.kb, head)
    }

    pub fn is_data(&self, node: Node) -> bool {
        is_data(self.kb, self.graph, node)
    }

    /// Whether a property is one for data. `otherwise` decides if it is of both kinds or none.
    pub fn is_data_property(&self, property: Node, otherwise: impl FnOnce() -> bool) -> bool {
        let data = is(self.kb, property, Entity::DataProperty);
        let object = property.iri().is_none() || is(self.kb, property, Entity::ObjectProperty);
        if data == object { otherwise() } else { data }
    }

    pub fn term(&mut self, node: Node, sort: Sort) -> Option<Value> {
        let graph = self.graph;
        match (node, sort) {
            (Node::Literal(_), Sort::Number) => {
                cardinality(self.kb, graph.literal(node)?.text.trim())
            }
            (Node::Literal(_), Sort::Literal | Sort::LiteralOrVariable) => {
                let found = graph.literal(node)?;
                let datatype = self.kb.values.root(found.datatype).text.into_owned();
                Some(literal(self.kb, found.text, Some(&datatype), found.language))
            }
            (Node::Iri(iri), Sort::IndividualOrVariable | Sort::LiteralOrVariable)
                if self.types(node).any(|class| class == Word::Variable) =>
            {
                Some(self.kb.values.intern_owl(Owl::Variable, &[iri]))
            }
            (Node::Iri(iri), _) => Some(iri),
            (Node::Blank(id), Sort::Individual | Sort::IndividualOrVariable) => {
                Some(self.document.anonymous(self.kb, &format!("b{id}")))
            }
            (Node::Blank(_), Sort::ObjectProperty | Sort::Path) => {
                let property = graph.get(node, Word::InverseOf)?.iri()?;
                Some(self.kb.values.intern_owl(Owl::ObjectInverseOf, &[property]))
            }
            (Node::Blank(_), Sort::Class | Sort::DataRange) => {
                self.expression(node, sort == Sort::DataRange)
            }
            _ => None,
        }
    }

    fn types(&self, node: Node) -> impl Iterator<Item = Word> {
        let types = self.graph.about(node).filter(|triple| triple.word == Word::Type);
        types.map(|triple| triple.object.word(self.kb))
    }

    fn expression(&mut self, node: Node, data: bool) -> Option<Value> {
        if let Some(&built) = self.built.get(&(node, data)) {
            return built;
        }
        self.built.insert((node, data), None);
        self.overflowed |= self.depth == MAX_DEPTH;
        let defining = self.graph.only(node, is_defining).filter(|_| !self.overflowed)?;
        self.depth += 1;
        let term = self.defined_by(defining, data);
        self.depth -= 1;
        // Blank nodes can be shared, so a term can be deeper and larger than what was walked.
        let parts = self.kb.values.parts(term?);
        if !parts.is_empty() {
            let extent = self.kb.values.extent_of(parts);
            self.overflowed |= extent.depth as usize > MAX_DEPTH || extent.size > TermLimits::SIZE;
        }
        self.built.insert((node, data), term);
        term
    }

    /// The expression that a triple with a defining word makes of its subject.
    pub fn defined_by(&mut self, triple: &Triple, data: bool) -> Option<Value> {
        let &Triple { subject, word, object, .. } = triple;
        let pick = |for_classes, for_data| if data { for_data } else { for_classes };
        let constructor = match word {
            Word::IntersectionOf => pick(Owl::ObjectIntersectionOf, Owl::DataIntersectionOf),
            Word::UnionOf => pick(Owl::ObjectUnionOf, Owl::DataUnionOf),
            Word::OneOf => pick(Owl::ObjectOneOf, Owl::DataOneOf),
            Word::ComplementOf | Word::DatatypeComplementOf => {
                return self.apply(pick(Owl::ObjectComplementOf, Owl::DataComplementOf), &[object]);
            }
            Word::OnDatatype if data => return self.facets(object, subject),
            _ if data => return None,
            _ => return self.restriction(triple),
        };
        match self.list(object)?[..] {
            [only] if word != Word::OneOf => self.term(only, constructor.sort()),
            ref operands => self.apply(constructor, operands),
        }
    }

    fn facets(&mut self, datatype: Node, subject: Node) -> Option<Value> {
        let mut nodes = vec![datatype];
        for holder in self.list(self.graph.get(subject, Word::WithRestrictions)?)? {
            let facets = self.graph.about(holder).filter(|triple| triple.word == Word::Facet);
            nodes.extend(facets.flat_map(|triple| [Node::Iri(triple.predicate), triple.object]));
        }
        self.apply(Owl::DatatypeRestriction, &nodes)
    }

    fn restriction(&mut self, &Triple { subject, word, object, .. }: &Triple) -> Option<Value> {
        let property = self.graph.get(subject, Word::OnProperty)?;
        if word == Word::HasSelf {
            let holds = matches!(self.graph.literal(object)?.text, "true" | "1");
            return self.apply(Owl::ObjectHasSelf, &[property]).filter(|_| holds);
        }
        let (on_object, on_data) = restriction(word)?;
        let is_qualifier = |word| matches!(word, Word::OnClass | Word::OnDataRange);
        let (nodes, filler) = if on_object.argument(0) != Some(Sort::Number) {
            (vec![property, object], Some(object))
        } else if self.graph.about(subject).any(|triple| is_qualifier(triple.word)) {
            let filler = self.graph.only(subject, is_qualifier)?.object;
            (vec![object, property, filler], Some(filler))
        } else if QUALIFIED.contains(&word) {
            // Without its class, a maximum would say more than was meant.
            return None;
        } else {
            (vec![object, property], None)
        };
        // A filler that is plainly of one kind outweighs the declaration of the property.
        let data = match filler {
            Some(filler) if self.is_data(filler) => true,
            Some(filler) if word == Word::HasValue || is(self.kb, filler, Entity::Class) => false,
            _ => self.is_data_property(property, || false),
        };
        self.apply(if data { on_data } else { on_object }, &nodes)
    }

    pub fn rule(&mut self, node: Node) -> Option<Value> {
        let mut sides = Vec::new();
        for (word, side) in [(Word::Body, Owl::Body), (Word::Head, Owl::Head)] {
            let atoms = match self.graph.has(node, word) {
                true => self.list(self.graph.get(node, word)?)?,
                false => Vec::new(),
            };
            let atoms: Vec<Value> =
                atoms.into_iter().map(|atom| self.atom(atom)).collect::<Option<_>>()?;
            sides.push(self.kb.values.intern_owl(side, &atoms));
        }
        Some(self.kb.values.intern_owl(Owl::DLSafeRule, &sides))
    }

    fn atom(&mut self, node: Node) -> Option<Value> {
        let (constructor, words) = self.types(node).find_map(atom_parts)?;
        let mut nodes: Vec<Node> =
            words.iter().map(|&word| self.graph.get(node, word)).collect::<Option<_>>()?;
        if constructor == Owl::BuiltInAtom {
            nodes.extend(self.list(self.graph.get(node, Word::Arguments)?)?);
        }
        self.apply(constructor, &nodes)
    }
}
