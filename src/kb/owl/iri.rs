//! The IRIs that OWL and OBO give a meaning to.

use super::Entity;

pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const OBO: &str = "http://purl.obolibrary.org/obo/";

pub(crate) const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
pub(crate) const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";
pub(crate) const LABEL: &str = "http://www.w3.org/2000/01/rdf-schema#label";
pub(crate) const PREFERRED_LABEL: &str = "http://www.w3.org/2004/02/skos/core#prefLabel";
pub(crate) const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";

/// The prefixes that need no declaration.
pub(crate) const STANDARD_PREFIXES: [(&str, &str); 4] =
    [("owl", OWL), ("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD)];

pub(crate) fn standard_namespace(prefix: &str) -> Option<&'static str> {
    STANDARD_PREFIXES.iter().find(|(name, _)| *name == prefix).map(|(_, namespace)| *namespace)
}

/// The standard prefix and the local name that spell `iri`.
pub(crate) fn standard_name(iri: &str) -> Option<(&'static str, &str)> {
    STANDARD_PREFIXES.iter().find_map(|(name, space)| Some((*name, iri.strip_prefix(space)?)))
}

/// The kind of an entity that every ontology has.
pub(crate) fn built_in(iri: &str) -> Option<Entity> {
    Some(match standard_name(iri)? {
        ("owl", "Thing" | "Nothing") => Entity::Class,
        ("owl", "topObjectProperty" | "bottomObjectProperty") => Entity::ObjectProperty,
        ("owl", "topDataProperty" | "bottomDataProperty") => Entity::DataProperty,
        ("owl", "real" | "rational")
        | ("rdf", "PlainLiteral" | "XMLLiteral" | "langString" | "HTML")
        | ("rdfs", "Literal")
        | ("xsd", _) => Entity::Datatype,
        ("rdfs", "label" | "comment" | "seeAlso" | "isDefinedBy")
        | ("owl", "deprecated" | "versionInfo" | "priorVersion")
        | ("owl", "backwardCompatibleWith" | "incompatibleWith") => Entity::AnnotationProperty,
        _ => return None,
    })
}

/// What follows the last `#`, `/` or `:`.
pub(crate) fn local_name(iri: &str) -> &str {
    &iri[memchr::memrchr3(b'#', b'/', b':', iri.as_bytes()).map_or(0, |at| at + 1)..]
}

/// The two halves of an OBO id such as `GO:0008150`, if the IRI stands for one.
pub(crate) fn obo_id(iri: &str) -> Option<(&str, &str)> {
    let (space, local) = iri.strip_prefix(OBO)?.rsplit_once('_')?;
    let plain = |part: &str| part.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    let numbered = local.contains(|c: char| c.is_ascii_digit());
    let is_named = space.starts_with(|c: char| c.is_ascii_alphabetic());
    (is_named && numbered && plain(space) && plain(local)).then_some((space, local))
}

/// The datatypes that Manchester syntax may name without `xsd:`.
pub(crate) const COMMON_DATATYPES: [&str; 9] =
    ["string", "integer", "int", "decimal", "float", "double", "boolean", "dateTime", "anyURI"];

/// The IRI of the built-in entity that a bare name such as `Thing` or `integer` stands for.
pub(crate) fn built_in_named(name: &str) -> Option<String> {
    let namespace = match name {
        "Literal" => RDFS,
        _ if COMMON_DATATYPES.contains(&name) => XSD,
        _ => OWL,
    };
    Some([namespace, name].concat()).filter(|iri| built_in(iri).is_some())
}
