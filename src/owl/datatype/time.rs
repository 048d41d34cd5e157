//! The spellings of `xsd:dateTime`.

use super::text::{Known, is_digits};

/// OWL tells the same instant in two time zones apart, so only the spelling is made uniform.
/// The hour 24 is a spelling of the next day, and is left unknown.
pub(super) fn date_time(text: &str) -> Option<Known> {
    let (date, time) = text.split_once('T')?;
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (clock, fraction) = time.split_once('.').unwrap_or((time, "0"));
    let is_valid = is_date(date)
        && matches!(pairs(clock, ':')?[..], [..24, ..60, ..60])
        && is_digits(fraction)
        && (matches!(zone, "" | "Z") || is_offset(zone));
    if !is_valid {
        return None;
    }
    let date = date.strip_prefix('-').filter(|date| date.starts_with("0000")).unwrap_or(date);
    let fraction = fraction.trim_end_matches('0');
    let point = if fraction.is_empty() { "" } else { "." };
    let zone = if matches!(zone, "+00:00" | "-00:00") { "Z" } else { zone };
    let depth = if zone.is_empty() { 1 } else { 2 };
    Some((format!("{date}T{clock}{point}{fraction}{zone}"), "xsd:dateTime", depth))
}

/// Numbers of two digits each, with `separator` between them.
fn pairs(text: &str, separator: char) -> Option<Vec<u8>> {
    let pair = |part: &str| part.parse().ok().filter(|_| part.len() == 2 && is_digits(part));
    text.split(separator).map(pair).collect()
}

fn is_offset(zone: &str) -> bool {
    let parts = zone.strip_prefix(['+', '-']).and_then(|offset| pairs(offset, ':'));
    matches!(parts.as_deref(), Some([..14, ..60] | [14, 0]))
}

fn is_date(date: &str) -> bool {
    let Some((year, rest)) = date.strip_prefix('-').unwrap_or(date).split_once('-') else {
        return false;
    };
    if !is_digits(year) || year.len() < 4 || year.len() > 4 && year.starts_with('0') {
        return false;
    }
    // Leap years repeat every 400 years, so the last four digits decide.
    let year: u32 = year[year.len() - 4..].parse().unwrap_or(0);
    let is_leap = year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400);
    match pairs(rest, '-').as_deref() {
        Some(&[2, day]) => (1..=28 + u8::from(is_leap)).contains(&day),
        Some(&[4 | 6 | 9 | 11, day]) => (1..=30).contains(&day),
        Some(&[1..=12, day]) => (1..=31).contains(&day),
        _ => false,
    }
}
