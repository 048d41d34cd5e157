//! The constructors of OWL 2's structural specification.

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident)*) => {
        /// The functor of an OWL term. Its name and its arguments are those of functional syntax,
        /// without annotations; a named entity is its IRI, and a cardinality is a number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum Owl { $($(#[$doc])* $name),* }

        impl Owl {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name)),* }
            }

            pub fn named(name: &str) -> Option<Self> {
                match name { $(stringify!($name) => Some(Self::$name),)* _ => None }
            }
        }
    };
}

constructors! {
    /// Its text and the IRI of its datatype; a plain string has `xsd:string`.
    Literal
    /// Its text and its language tag, in lower case.
    TaggedLiteral
    /// Its name, as text that no other document uses.
    AnonymousIndividual
    /// A bracketed list, as in `HasKey`.
    List

    ObjectInverseOf ObjectPropertyChain

    DataIntersectionOf DataUnionOf DataComplementOf DataOneOf
    /// The datatype, then each facet and its literal.
    DatatypeRestriction

    ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf
    ObjectSomeValuesFrom ObjectAllValuesFrom ObjectHasValue ObjectHasSelf
    ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality
    DataSomeValuesFrom DataAllValuesFrom DataHasValue
    DataMinCardinality DataMaxCardinality DataExactCardinality

    SubClassOf EquivalentClasses DisjointClasses DisjointUnion
    SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties
    ObjectPropertyDomain ObjectPropertyRange
    FunctionalObjectProperty InverseFunctionalObjectProperty
    ReflexiveObjectProperty IrreflexiveObjectProperty
    SymmetricObjectProperty AsymmetricObjectProperty TransitiveObjectProperty
    SubDataPropertyOf EquivalentDataProperties DisjointDataProperties
    DataPropertyDomain DataPropertyRange FunctionalDataProperty
    DatatypeDefinition
    /// The class, a `List` of object properties and a `List` of data properties.
    HasKey
    SameIndividual DifferentIndividuals ClassAssertion
    ObjectPropertyAssertion NegativeObjectPropertyAssertion
    DataPropertyAssertion NegativeDataPropertyAssertion

    DLSafeRule Body Head Variable
    ClassAtom DataRangeAtom ObjectPropertyAtom DataPropertyAtom BuiltInAtom
    SameIndividualAtom DifferentIndividualsAtom

    /// Logical content that is no OWL 2 axiom, such as stray triples. Its one argument is its text.
    Unreadable
}
