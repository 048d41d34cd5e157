//! The value spaces of datatypes.
//!
//! Those of OWL 2 EL fall into disjoint families, and each family is a chain of subsets.

mod number;
mod text;
mod time;

use std::borrow::Cow;

use crate::kb::owl::iri::{standard_name, standard_namespace};
use crate::kb::owl::xml::{Namespaces, canonical_content};
use text::Known;

pub(super) const ANY_VALUE: &str = "rdfs:Literal";

/// Each from its widest datatype to its narrowest.
pub(super) const FAMILIES: [&[&str]; 10] = [
    &["owl:real", "owl:rational", "xsd:decimal", "xsd:integer", "xsd:nonNegativeInteger"],
    &[
        "rdf:PlainLiteral",
        "xsd:string",
        "xsd:normalizedString",
        "xsd:token",
        "xsd:NMTOKEN",
        "xsd:Name",
        "xsd:NCName",
    ],
    &["xsd:dateTime", "xsd:dateTimeStamp"],
    &["xsd:boolean"],
    &["xsd:double"],
    &["xsd:float"],
    &["xsd:hexBinary"],
    &["xsd:base64Binary"],
    &["xsd:anyURI"],
    &["rdf:XMLLiteral"],
];

pub(super) fn expand(name: &str) -> String {
    let full = name
        .split_once(':')
        .and_then(|(prefix, local)| Some([standard_namespace(prefix)?, local].concat()));
    full.unwrap_or_else(|| name.to_owned())
}

fn shorten(iri: &str) -> Cow<'_, str> {
    standard_name(iri).map_or(iri.into(), |(prefix, local)| format!("{prefix}:{local}").into())
}

/// For a datatype that the families lack, the narrowest one in them that holds all its values.
fn enclosing(name: &str) -> Option<&'static str> {
    match name {
        _ if number::bounds(name).is_some() => Some("xsd:integer"),
        "xsd:language" => Some("xsd:NCName"),
        "rdf:langString" => Some("rdf:PlainLiteral"),
        "rdf:HTML" => Some(ANY_VALUE),
        _ if FAMILIES.iter().any(|family| family.contains(&name)) => None,
        _ => name.starts_with("xsd:").then_some(ANY_VALUE),
    }
}

/// Whether the calculus can miss that a value is in this datatype.
pub(super) fn is_unplaced(iri: &str) -> bool {
    enclosing(&shorten(iri)).is_some()
}

/// If the calculus can miss what follows from a value being in this datatype, one that holds all
/// its values and has no such fault.
pub(super) fn widened(iri: &str) -> Option<&'static str> {
    match &*shorten(iri) {
        // A boolean is either true or false, and the calculus does not reason by cases.
        "xsd:boolean" => Some(ANY_VALUE),
        name => enclosing(name),
    }
}

/// Whether the values of a family are numbers, which rules can compute with.
pub(super) fn is_numeric(family: &[&str]) -> bool {
    matches!(family[0], "owl:real" | "xsd:double" | "xsd:float")
}

/// A literal, spelt the same way as every other with its value.
pub(super) struct Canonical {
    pub text: String,
    pub datatype: String,
    /// The family, and how many of its datatypes hold the value. Absent if that is not known.
    pub place: Option<(&'static [&'static str], usize)>,
}

pub(super) fn canonical(text: &str, datatype: &str) -> Canonical {
    let name = shorten(datatype);
    let wide = enclosing(&name).unwrap_or(&name);
    let placed = || {
        let family = *FAMILIES.iter().find(|family| family.contains(&wide))?;
        let (text, name, depth) = value(text, &name, family[0])?;
        family[..depth].contains(&wide).then(|| (text, expand(name), Some((family, depth))))
    };
    let (text, datatype, place) = placed().unwrap_or_else(|| (text.into(), datatype.into(), None));
    Canonical { text, datatype, place }
}

/// The value of a literal whose datatype is in the family that starts with `widest`.
fn value(written: &str, datatype: &str, widest: &'static str) -> Option<Known> {
    let trimmed = written.trim_matches(text::SPACES);
    let spelling = match (widest, datatype) {
        ("owl:real", _) => return number::real(trimmed, datatype),
        ("xsd:dateTime", _) => return time::date_time(trimmed),
        (_, "rdf:PlainLiteral") => return written.strip_suffix('@').map(text::string),
        (_, "rdf:langString") => return None,
        (_, "xsd:language") if !text::is_language(written) => return None,
        ("rdf:PlainLiteral", _) => return Some(text::string(written)),
        ("xsd:boolean", _) if matches!(trimmed, "true" | "1") => "true".to_owned(),
        ("xsd:boolean", _) if matches!(trimmed, "false" | "0") => "false".to_owned(),
        ("xsd:double", _) => number::floating::<f64>(trimmed)?,
        ("xsd:float", _) => number::floating::<f32>(trimmed)?,
        ("xsd:hexBinary", _) => text::hex_binary(trimmed)?,
        ("xsd:base64Binary", _) => text::base64_binary(trimmed)?,
        ("xsd:anyURI", _) => text::collapsed(trimmed),
        ("rdf:XMLLiteral", _) => canonical_content(written, &Namespaces::default())?,
        _ => return None,
    };
    Some((spelling, widest, 1))
}
