//! The vocabulary in which RDF spells OWL and SWRL.

use crate::kb::owl::iri::{self, OWL, RDF, RDFS, XSD};

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// Whether a name has a reserved namespace but for `https`, or for the `#` at its end. Read as an
/// entity, `rdfs:subClassOf` would turn every subsumption into an assertion that entails nothing.
fn has_misspelt_namespace(iri: &str) -> bool {
    let Some((_, address)) = iri.split_once(':').filter(|it| it.1.starts_with("//www.w3.org/"))
    else {
        return false;
    };
    [RDF, RDFS, OWL].iter().any(|namespace| {
        let local = address.strip_prefix(&namespace["http:".len()..namespace.len() - 1]);
        local.is_some_and(|it| it.trim_start_matches(['#', '/']).starts_with(char::is_alphabetic))
    })
}

macro_rules! words {
    ($($namespace:ident { $($word:ident = $local:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Word {
            $($($word,)*)*
            /// A facet, such as `xsd:minInclusive`.
            Facet,
            /// In a reserved namespace that has no such word: most likely a slip.
            Unknown,
            /// An entity, built in or not.
            Entity,
        }

        impl Word {
            pub fn of(iri: &str) -> Self {
                $(if let Some(local) = iri.strip_prefix($namespace) {
                    return match local {
                        $($local => Self::$word,)*
                        "langRange" => Self::Facet,
                        _ if iri::built_in(iri).is_some() => Self::Entity,
                        _ => Self::Unknown,
                    };
                })*
                match iri {
                    _ if iri.starts_with(XSD) => Self::Facet,
                    _ if has_misspelt_namespace(iri) => Self::Unknown,
                    _ => Self::Entity,
                }
            }
        }
    };
}

words! {
    RDF {
        Type="type" First="first" Rest="rest" Nil="nil" Property="Property" List="List"
    }
    RDFS {
        SubClassOf="subClassOf" SubPropertyOf="subPropertyOf" Domain="domain" Range="range"
        Label="label" RdfsClass="Class" Datatype="Datatype"
    }
    OWL {
        Ontology="Ontology" Imports="imports" VersionIri="versionIRI" Class="Class"
        ObjectProperty="ObjectProperty" DatatypeProperty="DatatypeProperty"
        AnnotationProperty="AnnotationProperty" OntologyProperty="OntologyProperty"
        NamedIndividual="NamedIndividual" Restriction="Restriction" DataRange="DataRange"
        DeprecatedClass="DeprecatedClass" DeprecatedProperty="DeprecatedProperty"
        FunctionalProperty="FunctionalProperty"
        InverseFunctionalProperty="InverseFunctionalProperty"
        ReflexiveProperty="ReflexiveProperty" IrreflexiveProperty="IrreflexiveProperty"
        SymmetricProperty="SymmetricProperty" AsymmetricProperty="AsymmetricProperty"
        TransitiveProperty="TransitiveProperty" AllDisjointClasses="AllDisjointClasses"
        AllDisjointProperties="AllDisjointProperties" AllDifferent="AllDifferent"
        Members="members" DistinctMembers="distinctMembers"
        NegativePropertyAssertion="NegativePropertyAssertion" SourceIndividual="sourceIndividual"
        AssertionProperty="assertionProperty" TargetIndividual="targetIndividual"
        TargetValue="targetValue" Axiom="Axiom" Annotation="Annotation"
        AnnotatedSource="annotatedSource" AnnotatedProperty="annotatedProperty"
        AnnotatedTarget="annotatedTarget" EquivalentClass="equivalentClass"
        DisjointWith="disjointWith" DisjointUnionOf="disjointUnionOf" HasKey="hasKey"
        EquivalentProperty="equivalentProperty" PropertyDisjointWith="propertyDisjointWith"
        InverseOf="inverseOf" PropertyChainAxiom="propertyChainAxiom" SameAs="sameAs"
        DifferentFrom="differentFrom" IntersectionOf="intersectionOf" UnionOf="unionOf"
        ComplementOf="complementOf" OneOf="oneOf" DatatypeComplementOf="datatypeComplementOf"
        OnDatatype="onDatatype" WithRestrictions="withRestrictions" OnProperty="onProperty"
        OnClass="onClass" OnDataRange="onDataRange" SomeValuesFrom="someValuesFrom"
        AllValuesFrom="allValuesFrom" HasValue="hasValue" HasSelf="hasSelf"
        MinCardinality="minCardinality" MaxCardinality="maxCardinality" Cardinality="cardinality"
        MinQualifiedCardinality="minQualifiedCardinality"
        MaxQualifiedCardinality="maxQualifiedCardinality"
        QualifiedCardinality="qualifiedCardinality"
    }
    SWRL {
        Imp="Imp" Variable="Variable" AtomList="AtomList" BuiltinType="Builtin" Body="body"
        Head="head" ClassAtom="ClassAtom" DataRangeAtom="DataRangeAtom"
        IndividualPropertyAtom="IndividualPropertyAtom"
        DatavaluedPropertyAtom="DatavaluedPropertyAtom" BuiltinAtom="BuiltinAtom"
        SameIndividualAtom="SameIndividualAtom"
        DifferentIndividualsAtom="DifferentIndividualsAtom" ClassPredicate="classPredicate"
        PropertyPredicate="propertyPredicate" RangePredicate="dataRange" Builtin="builtin"
        Arguments="arguments" Argument1="argument1" Argument2="argument2"
    }
}

impl Word {
    /// Whether a triple with this predicate says nothing by itself: it is a label, or it is read
    /// with the list, expression, axiom or rule that it is a part of.
    pub fn is_part(self) -> bool {
        use Word::*;
        matches!(self, Label | VersionIri | First | Rest | InverseOf | Facet | WithRestrictions)
            || matches!(self, OnProperty | OnClass | OnDataRange)
            || matches!(self, SourceIndividual | TargetIndividual | TargetValue)
            || matches!(self, AnnotatedSource | AnnotatedProperty | AnnotatedTarget)
            || matches!(self, Body | Head | ClassPredicate | PropertyPredicate | RangePredicate)
            || matches!(self, Builtin | Arguments | Argument1 | Argument2)
    }
}
