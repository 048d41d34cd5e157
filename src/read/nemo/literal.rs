//! The constants that Nemo makes of typed literals and of cells.

use std::borrow::Cow;

use crate::kb::owl::iri::XSD;
use crate::kb::print::DECIMAL;
use crate::kb::{Constant, Kind};
use crate::read::shared::typed;

/// The least and the greatest value of each of XSD's types of integers.
fn bounds(datatype: &str) -> Option<(i128, i128)> {
    let of_bits = |bits: u32| (-(1 << (bits - 1)), (1 << (bits - 1)) - 1);
    Some(match datatype {
        "integer" => (i128::MIN, i128::MAX),
        "positiveInteger" => (1, i128::MAX),
        "nonNegativeInteger" => (0, i128::MAX),
        "negativeInteger" => (i128::MIN, -1),
        "nonPositiveInteger" => (i128::MIN, 0),
        "long" => of_bits(64),
        "int" => of_bits(32),
        "short" => of_bits(16),
        "byte" => of_bits(8),
        "unsignedLong" => (0, u64::MAX.into()),
        "unsignedInt" => (0, u32::MAX.into()),
        "unsignedShort" => (0, u16::MAX.into()),
        "unsignedByte" => (0, u8::MAX.into()),
        _ => return None,
    })
}

pub(super) fn double(text: &str) -> Option<Constant<'static>> {
    Constant::double(text.parse().ok()?)
}

/// A decimal without a fraction is an integer. Any other is a literal like a date: Nemo neither
/// orders it nor computes with it.
fn decimal(text: &str) -> Option<Constant<'static>> {
    let Some((whole, fraction)) = text.split_once('.') else {
        return Some(Constant::new(Kind::Number, Constant::number(text)?.text.into_owned()));
    };
    let zero = if matches!(whole, "" | "+" | "-") && !fraction.is_empty() { "0" } else { "" };
    let padded = format!("{whole}{zero}.{fraction}0");
    let number = Constant::number(&padded)?.text.into_owned();
    Some(match number.strip_suffix(".0") {
        Some(integer) => Constant::new(Kind::Number, integer.to_owned()),
        None => typed(number.into(), DECIMAL),
    })
}

/// A literal with a datatype, unless its text is no value of that type.
pub(super) fn typed_literal<'a>(text: Cow<'a, str>, datatype: &str) -> Option<Constant<'a>> {
    let local = datatype.strip_prefix(XSD).unwrap_or_default();
    match (local, &*text) {
        ("string", _) => Some(Constant::new(Kind::Quoted, text)),
        ("double", _) => double(&text),
        ("decimal", _) => decimal(&text),
        ("boolean", "true" | "1") => Some(Constant::text("true")),
        ("boolean", "false" | "0") => Some(Constant::text("false")),
        ("boolean", _) => None,
        _ => match bounds(local) {
            Some((least, greatest)) => {
                let far = if text.starts_with('-') { i128::MIN } else { i128::MAX };
                let fits = (least..=greatest).contains(&text.parse().unwrap_or(far));
                decimal(&text).filter(|_| fits && !text.contains('.'))
            }
            None => Some(typed(text, datatype)),
        },
    }
}

/// A cell as the term that it spells; else as a name if it could be an IRI; else as a string.
pub(super) fn any(cell: &str) -> Constant<'_> {
    let spelt = match cell.as_bytes() {
        [b'<', .., b'>'] => Some(Constant::nemo_iri(&cell[1..cell.len() - 1])),
        [b'0'..=b'9' | b'+' | b'-', ..] if cell.contains('.') => decimal(cell),
        [b'0'..=b'9' | b'+' | b'-', ..] => Constant::number(cell),
        [b'"', ..] => cell[1..].rsplit_once('"').and_then(|(text, suffix)| quoted(text, suffix)),
        _ => None,
    };
    spelt.unwrap_or_else(|| match cell.is_empty() || cell.contains(['>', ' ', '\n']) {
        true => Constant::new(Kind::Quoted, cell),
        false => Constant::nemo_iri(cell),
    })
}

/// `suffix` is what follows the last quote of the cell.
fn quoted<'a>(text: &'a str, suffix: &str) -> Option<Constant<'a>> {
    if let Some(language) = suffix.strip_prefix('@') {
        return Some(Constant::tagged(text, language));
    }
    match suffix {
        "" => Some(Constant::new(Kind::Quoted, text)),
        _ => typed_literal(text.into(), suffix.strip_prefix("^^<")?.strip_suffix('>')?),
    }
}
