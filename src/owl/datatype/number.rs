//! The spellings of numbers. Each function gives nothing for text that its datatype does not allow.

use std::fmt::Debug;
use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::text::{Known, is_digits};
use crate::kb::Constant;

/// Reducing a fraction takes time that grows faster than its length, so a longer one stays unknown.
const LONGEST_FRACTION: usize = 2_000;

/// The datatypes outside the profile whose values are integers, with their least and greatest.
const BOUNDED_INTEGERS: [(&str, i128, i128); 11] = [
    ("xsd:long", i64::MIN as i128, i64::MAX as i128),
    ("xsd:int", i32::MIN as i128, i32::MAX as i128),
    ("xsd:short", i16::MIN as i128, i16::MAX as i128),
    ("xsd:byte", i8::MIN as i128, i8::MAX as i128),
    ("xsd:positiveInteger", 1, i128::MAX),
    ("xsd:negativeInteger", i128::MIN, -1),
    ("xsd:nonPositiveInteger", i128::MIN, 0),
    ("xsd:unsignedLong", 0, u64::MAX as i128),
    ("xsd:unsignedInt", 0, u32::MAX as i128),
    ("xsd:unsignedShort", 0, u16::MAX as i128),
    ("xsd:unsignedByte", 0, u8::MAX as i128),
];

pub(super) fn bounds(datatype: &str) -> Option<(i128, i128)> {
    let found = BOUNDED_INTEGERS.iter().find(|(name, ..)| *name == datatype);
    found.map(|&(_, least, greatest)| (least, greatest))
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// A literal of one of the datatypes whose values are real numbers.
pub(super) fn real(text: &str, datatype: &str) -> Option<Known> {
    match datatype {
        // It has values, but no literals.
        "owl:real" => None,
        "owl:rational" => rational(text),
        "xsd:decimal" => decimal(text),
        _ if !is_digits(unsigned(text)) => None,
        _ => {
            let (least, greatest) = bounds(datatype).unwrap_or((i128::MIN, i128::MAX));
            let far = if text.starts_with('-') { i128::MIN } else { i128::MAX };
            decimal(text).filter(|_| (least..=greatest).contains(&text.parse().unwrap_or(far)))
        }
    }
}

fn decimal(text: &str) -> Option<Known> {
    let digits = unsigned(text);
    let sign = &text[..text.len() - digits.len()];
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let padded = format!("{sign}0{whole}.{fraction}0");
    let number = Constant::number(&padded)?.text;
    Some(match number.strip_suffix(".0") {
        Some(whole) if whole.starts_with('-') => (whole.to_owned(), "xsd:integer", 4),
        Some(whole) => (whole.to_owned(), "xsd:integer", 5),
        None => (number.into_owned(), "xsd:decimal", 3),
    })
}

fn rational(text: &str) -> Option<Known> {
    let (above, below) = text.split_once('/')?;
    if !is_digits(unsigned(above)) || !is_digits(below) || text.len() > LONGEST_FRACTION {
        return None;
    }
    let above: BigInt = above.parse().ok()?;
    let below: BigInt = below.parse().ok().filter(|below: &BigInt| !below.is_zero())?;
    let (mut divisor, mut rest) = (below.clone(), above.abs());
    while !rest.is_zero() {
        (divisor, rest) = (rest.clone(), divisor % rest);
    }
    let (above, below) = (above / &divisor, below / &divisor);
    // It is a decimal if the denominator divides a power of ten. The denominator has no more
    // factors than bits, so that many places are enough.
    let places = if below.is_one() { 0 } else { below.bits() as usize };
    let scale = BigInt::from(10).pow(places as u32);
    if !(&scale % &below).is_zero() {
        return Some((format!("{above}/{below}"), "owl:rational", 2));
    }
    let digits = "0".repeat(places) + &(above.abs() * scale / below).to_string();
    let (whole, fraction) = digits.split_at(digits.len() - places);
    decimal(&format!("{}{whole}.{fraction}", if above.is_negative() { "-" } else { "" }))
}

/// The shortest spelling of an `xsd:float` or an `xsd:double`.
pub(super) fn floating<T: FromStr + Debug>(text: &str) -> Option<String> {
    // Rust also reads words such as `infinity` and `nan`, which XML Schema does not have.
    let is_numeral = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    if !is_numeral && unsigned(text) != "INF" && text != "NaN" {
        return None;
    }
    Some(format!("{:?}", text.parse::<T>().ok()?).replace("inf", "INF"))
}
