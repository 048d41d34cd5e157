//! What each constructor takes and gives: the grammar that all OWL syntaxes share.

use super::Owl;
use crate::kb::{Kind, Value, Values};

/// What an IRI can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Entity {
    Class,
    ObjectProperty,
    DataProperty,
    AnnotationProperty,
    Individual,
    Datatype,
}

/// What may stand at one place in a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Axiom,
    Class,
    ObjectProperty,
    /// An object property or a chain of them.
    Path,
    DataProperty,
    DataRange,
    Individual,
    Literal,
    Number,
    /// An IRI that names no entity: a facet, a variable or a built-in.
    Iri,
    Text,
    ObjectProperties,
    DataProperties,
    Body,
    Head,
    Atom,
    IndividualOrVariable,
    LiteralOrVariable,
}

impl Sort {
    /// What an IRI at such a place names.
    pub fn entity(self) -> Option<Entity> {
        Some(match self {
            Self::Class => Entity::Class,
            Self::ObjectProperty | Self::Path => Entity::ObjectProperty,
            Self::DataProperty => Entity::DataProperty,
            Self::DataRange => Entity::Datatype,
            Self::Individual | Self::IndividualOrVariable => Entity::Individual,
            _ => return None,
        })
    }

    /// What a `List` at such a place holds.
    pub fn element(self) -> Option<Self> {
        match self {
            Self::ObjectProperties => Some(Self::ObjectProperty),
            Self::DataProperties => Some(Self::DataProperty),
            _ => None,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Axiom => "an axiom",
            Self::Class => "a class",
            Self::ObjectProperty | Self::Path => "an object property",
            Self::DataProperty => "a data property",
            Self::DataRange => "a datatype",
            Self::Individual => "an individual",
            Self::Literal => "a literal",
            Self::Number => "a whole number",
            Self::Iri => "an IRI",
            Self::Text => "text",
            Self::ObjectProperties => "a list of object properties",
            Self::DataProperties => "a list of data properties",
            Self::Body => "the body of a rule",
            Self::Head => "the head of a rule",
            Self::Atom => "an atom of a rule",
            Self::IndividualOrVariable => "an individual or a variable",
            Self::LiteralOrVariable => "a literal or a variable",
        }
    }
}

/// Why some arguments do not suit a constructor.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Misfit {
    TooMany,
    Missing(Sort),
    Wrong(usize, Sort),
}

impl Misfit {
    pub fn message(self, constructor: Owl) -> String {
        let name = constructor.name();
        match self {
            Self::TooMany => format!("`{name}` has too many arguments"),
            Self::Missing(sort) => format!("`{name}` lacks {}", sort.description()),
            Self::Wrong(index, sort) => {
                format!("argument {} of `{name}` must be {}", index + 1, sort.description())
            }
        }
    }
}

/// The arguments that may follow the required ones.
enum Rest {
    Nothing,
    Optional(Sort),
    /// Any number more like the last.
    Repeated,
    Any(Sort),
    /// Facets and literals in turn.
    Facets,
}

impl Owl {
    /// The sort of the term, its required arguments and the rest. As in the OWL API, one operand
    /// is enough where the standard asks for two.
    fn signature(self) -> (Sort, &'static [Sort], Rest) {
        use Rest::{Any, Facets, Nothing, Optional, Repeated};
        use Sort::{Atom, Axiom, Class, DataProperty, DataRange, Individual, Iri, Literal};
        use Sort::{IndividualOrVariable as Node, LiteralOrVariable as Datum};
        use Sort::{Number, ObjectProperty as Property, Text};
        match self {
            Self::Literal => (Literal, &[Text, DataRange], Nothing),
            Self::TaggedLiteral => (Literal, &[Text, Text], Nothing),
            Self::AnonymousIndividual => (Individual, &[Text], Nothing),
            Self::List => (Sort::ObjectProperties, &[], Any(Property)),
            Self::ObjectInverseOf => (Property, &[Property], Nothing),
            Self::ObjectPropertyChain => (Sort::Path, &[Property], Repeated),
            Self::DataIntersectionOf | Self::DataUnionOf => (DataRange, &[DataRange], Repeated),
            Self::DataComplementOf => (DataRange, &[DataRange], Nothing),
            Self::DataOneOf => (DataRange, &[Literal], Repeated),
            Self::DatatypeRestriction => (DataRange, &[DataRange, Iri, Literal], Facets),
            Self::ObjectIntersectionOf | Self::ObjectUnionOf => (Class, &[Class], Repeated),
            Self::ObjectComplementOf => (Class, &[Class], Nothing),
            Self::ObjectOneOf => (Class, &[Individual], Repeated),
            Self::ObjectSomeValuesFrom | Self::ObjectAllValuesFrom => {
                (Class, &[Property, Class], Nothing)
            }
            Self::ObjectHasValue => (Class, &[Property, Individual], Nothing),
            Self::ObjectHasSelf => (Class, &[Property], Nothing),
            Self::ObjectMinCardinality
            | Self::ObjectMaxCardinality
            | Self::ObjectExactCardinality => (Class, &[Number, Property], Optional(Class)),
            Self::DataSomeValuesFrom | Self::DataAllValuesFrom => {
                (Class, &[DataProperty, DataRange], Nothing)
            }
            Self::DataHasValue => (Class, &[DataProperty, Literal], Nothing),
            Self::DataMinCardinality | Self::DataMaxCardinality | Self::DataExactCardinality => {
                (Class, &[Number, DataProperty], Optional(DataRange))
            }
            Self::SubClassOf => (Axiom, &[Class, Class], Nothing),
            Self::EquivalentClasses | Self::DisjointClasses => (Axiom, &[Class], Repeated),
            Self::DisjointUnion => (Axiom, &[Class, Class], Repeated),
            Self::SubObjectPropertyOf => (Axiom, &[Sort::Path, Property], Nothing),
            Self::EquivalentObjectProperties | Self::DisjointObjectProperties => {
                (Axiom, &[Property], Repeated)
            }
            Self::InverseObjectProperties => (Axiom, &[Property, Property], Nothing),
            Self::ObjectPropertyDomain | Self::ObjectPropertyRange => {
                (Axiom, &[Property, Class], Nothing)
            }
            Self::FunctionalObjectProperty
            | Self::InverseFunctionalObjectProperty
            | Self::ReflexiveObjectProperty
            | Self::IrreflexiveObjectProperty
            | Self::SymmetricObjectProperty
            | Self::AsymmetricObjectProperty
            | Self::TransitiveObjectProperty => (Axiom, &[Property], Nothing),
            Self::SubDataPropertyOf => (Axiom, &[DataProperty, DataProperty], Nothing),
            Self::EquivalentDataProperties | Self::DisjointDataProperties => {
                (Axiom, &[DataProperty], Repeated)
            }
            Self::DataPropertyDomain => (Axiom, &[DataProperty, Class], Nothing),
            Self::DataPropertyRange => (Axiom, &[DataProperty, DataRange], Nothing),
            Self::FunctionalDataProperty => (Axiom, &[DataProperty], Nothing),
            Self::DatatypeDefinition => (Axiom, &[DataRange, DataRange], Nothing),
            Self::HasKey => {
                (Axiom, &[Class, Sort::ObjectProperties, Sort::DataProperties], Nothing)
            }
            Self::SameIndividual | Self::DifferentIndividuals => (Axiom, &[Individual], Repeated),
            Self::ClassAssertion => (Axiom, &[Class, Individual], Nothing),
            Self::ObjectPropertyAssertion | Self::NegativeObjectPropertyAssertion => {
                (Axiom, &[Property, Individual, Individual], Nothing)
            }
            Self::DataPropertyAssertion | Self::NegativeDataPropertyAssertion => {
                (Axiom, &[DataProperty, Individual, Literal], Nothing)
            }
            Self::DLSafeRule => (Axiom, &[Sort::Body, Sort::Head], Nothing),
            Self::Body => (Sort::Body, &[], Any(Atom)),
            Self::Head => (Sort::Head, &[], Any(Atom)),
            Self::Variable => (Node, &[Iri], Nothing),
            Self::ClassAtom => (Atom, &[Class, Node], Nothing),
            Self::DataRangeAtom => (Atom, &[DataRange, Datum], Nothing),
            Self::ObjectPropertyAtom => (Atom, &[Property, Node, Node], Nothing),
            Self::DataPropertyAtom => (Atom, &[DataProperty, Node, Datum], Nothing),
            Self::BuiltInAtom => (Atom, &[Iri], Any(Datum)),
            Self::SameIndividualAtom | Self::DifferentIndividualsAtom => {
                (Atom, &[Node, Node], Nothing)
            }
            Self::Unreadable => (Axiom, &[Text], Nothing),
        }
    }

    pub fn sort(self) -> Sort {
        self.signature().0
    }

    /// The sort of the argument at `index`, if there can be one.
    pub fn argument(self, index: usize) -> Option<Sort> {
        let (_, required, rest) = self.signature();
        required.get(index).copied().or(match rest {
            Rest::Nothing => None,
            Rest::Optional(sort) => (index == required.len()).then_some(sort),
            Rest::Repeated => required.last().copied(),
            Rest::Any(sort) => Some(sort),
            Rest::Facets => Some(if index % 2 == 1 { Sort::Iri } else { Sort::Literal }),
        })
    }

    /// The constructor that documents write with this name.
    pub fn written(name: &str) -> Option<Self> {
        use Owl::{AnonymousIndividual, List, Literal, TaggedLiteral, Unreadable};
        Self::named(name).filter(|c| {
            !matches!(c, Literal | TaggedLiteral | AnonymousIndividual | List | Unreadable)
        })
    }
}

impl Values {
    /// Whether the term may stand where `sort` is expected. Its own arguments are taken on trust.
    pub fn is_of_sort(&self, term: Value, sort: Sort) -> bool {
        match self.owl(term) {
            Some((Owl::List, items)) => {
                sort.element().is_some_and(|sort| items.iter().all(|&v| self.is_of_sort(v, sort)))
            }
            Some((Owl::Variable, _)) => {
                matches!(sort, Sort::IndividualOrVariable | Sort::LiteralOrVariable)
            }
            Some((constructor, _)) => match (constructor.sort(), sort) {
                (Sort::ObjectProperty, Sort::Path)
                | (Sort::Individual, Sort::IndividualOrVariable)
                | (Sort::Literal, Sort::LiteralOrVariable) => true,
                (found, _) => found == sort,
            },
            None => match self.root(term).kind {
                Kind::Iri => sort == Sort::Iri || sort.entity().is_some(),
                Kind::Number => sort == Sort::Number,
                _ => sort == Sort::Text,
            },
        }
    }

    /// Interns the term if its arguments suit its constructor.
    pub fn checked_owl(&mut self, constructor: Owl, args: &[Value]) -> Result<Value, Misfit> {
        for (index, &arg) in args.iter().enumerate() {
            let sort = constructor.argument(index).ok_or(Misfit::TooMany)?;
            if !self.is_of_sort(arg, sort) {
                return Err(Misfit::Wrong(index, sort));
            }
        }
        let (_, required, rest) = constructor.signature();
        match required.get(args.len()) {
            Some(&sort) => Err(Misfit::Missing(sort)),
            None if matches!(rest, Rest::Facets) && args.len().is_multiple_of(2) => {
                Err(Misfit::Missing(Sort::Literal))
            }
            None => Ok(self.intern_owl(constructor, args)),
        }
    }
}
