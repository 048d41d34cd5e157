//! The value spaces of datatypes.
//!
//! Those of OWL 2 EL fall into disjoint families, and each family is a chain of subsets.

use std::borrow::Cow;

use crate::kb::Constant;
use crate::kb::owl::iri::{standard_name, standard_namespace};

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

/// Datatypes outside the profile whose values are integers.
const BOUNDED_INTEGERS: [&str; 11] = [
    "xsd:int",
    "xsd:long",
    "xsd:short",
    "xsd:byte",
    "xsd:positiveInteger",
    "xsd:negativeInteger",
    "xsd:nonPositiveInteger",
    "xsd:unsignedInt",
    "xsd:unsignedLong",
    "xsd:unsignedShort",
    "xsd:unsignedByte",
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
pub(super) fn widened(iri: &str) -> Option<&'static str> {
    match &*shorten(iri) {
        name if BOUNDED_INTEGERS.contains(&name) => Some("xsd:integer"),
        "xsd:language" => Some("xsd:NCName"),
        name if name.starts_with("xsd:")
            && !FAMILIES.iter().any(|family| family.contains(&name)) =>
        {
            Some(ANY_VALUE)
        }
        _ => None,
    }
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
    let wide = widened(datatype).unwrap_or(&name);
    let family = FAMILIES.iter().position(|family| family.contains(&wide));
    let trimmed = text.trim();
    let known = match family {
        Some(0) => number(trimmed),
        Some(1) if name == "rdf:PlainLiteral" => text.strip_suffix('@').map(string),
        Some(1) => Some(string(text)),
        Some(2) => date_time(trimmed),
        Some(3) => ["false", "0", "true", "1"]
            .iter()
            .position(|form| *form == trimmed)
            .map(|form| ((form > 1).to_string(), "xsd:boolean", 1)),
        Some(4) => {
            trimmed.parse::<f64>().ok().map(|value| (float(format!("{value:?}")), "xsd:double", 1))
        }
        Some(5) => {
            trimmed.parse::<f32>().ok().map(|value| (float(format!("{value:?}")), "xsd:float", 1))
        }
        Some(6) => Some((trimmed.to_uppercase(), "xsd:hexBinary", 1)),
        Some(7) => Some((text.split_whitespace().collect(), "xsd:base64Binary", 1)),
        Some(8) => Some((trimmed.to_owned(), "xsd:anyURI", 1)),
        Some(9) => Some((text.to_owned(), "rdf:XMLLiteral", 1)),
        _ => None,
    };
    let is_well_typed =
        |((.., depth), family): &(Known, usize)| !FAMILIES[*family][*depth..].contains(&wide);
    match known.zip(family).filter(is_well_typed) {
        Some(((text, name, depth), family)) => {
            Canonical { text, datatype: expand(name), place: Some((FAMILIES[family], depth)) }
        }
        None => Canonical { text: text.to_owned(), datatype: datatype.to_owned(), place: None },
    }
}

type Known = (String, &'static str, usize);

fn number(text: &str) -> Option<Known> {
    let decimal = match text.split_once('/') {
        None => {
            let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
            format!("{sign}0{digits}{}", if digits.ends_with('.') { "0" } else { "" })
        }
        Some((above, below)) => {
            let (above, below): (i64, i64) =
                (above.parse().ok()?, below.parse().ok().filter(|below| *below > 0)?);
            let (mut divisor, mut rest) = (below, (above % below).abs());
            while rest > 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            let (above, below) = (above / divisor, below / divisor);
            if 10_i128.pow(27) % i128::from(below) != 0 {
                return Some((format!("{above}/{below}"), "owl:rational", 2));
            }
            rust_decimal::Decimal::from(above).checked_div(below.into())?.to_string()
        }
    };
    let number =
        Constant::number(&decimal).filter(|_| text.contains(|c: char| c.is_ascii_digit()))?.text;
    Some(match number.strip_suffix(".0").unwrap_or(&number) {
        fraction if fraction.contains('.') => (fraction.to_owned(), "xsd:decimal", 3),
        whole => (whole.to_owned(), "xsd:integer", if whole.starts_with('-') { 4 } else { 5 }),
    })
}

fn string(text: &str) -> Known {
    let starts_name = |c: char| c.is_alphabetic() || c == '_' || c == ':';
    let narrowings = [
        !text.contains(['\t', '\n', '\r']),
        text.trim_matches(' ') == text && !text.contains("  "),
        !text.is_empty()
            && text.chars().all(|c| starts_name(c) || c.is_numeric() || "-.·".contains(c)),
        text.starts_with(starts_name),
        !text.contains(':'),
    ];
    (text.to_owned(), "xsd:string", 2 + narrowings.iter().take_while(|holds| **holds).count())
}

/// OWL tells the same instant in two time zones apart, so only the spelling is made uniform.
/// The hour 24 is a spelling of the next day, and is left unknown.
fn date_time(text: &str) -> Option<Known> {
    let time_starts = text.find('T').filter(|_| !text.contains("T24"))?;
    let (local, zone) = text.split_at(
        text[time_starts..].find(['Z', '+', '-']).map_or(text.len(), |at| time_starts + at),
    );
    let local =
        if local.contains('.') { local.trim_end_matches('0').trim_end_matches('.') } else { local };
    let zone = if matches!(zone, "+00:00" | "-00:00") { "Z" } else { zone };
    Some((format!("{local}{zone}"), "xsd:dateTime", if zone.is_empty() { 1 } else { 2 }))
}

fn float(printed: String) -> String {
    printed.replace("inf", "INF")
}
