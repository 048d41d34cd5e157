//! Small helpers for text that people read.

use std::borrow::Cow;

/// Whether a terminal would act on the character, or reorder its neighbours, instead of showing it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with each unprintable character written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    // Without an early exit, the first test runs on many bytes at once.
    let is_plain_ascii = text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'));
    if is_plain_ascii || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        push_printable(&mut shown, c);
    }
    Cow::Owned(shown)
}

pub(crate) fn push_printable(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        c if is_unprintable(c) => out.push_str(&format!("\\u{:04X}", c as u32)),
        c => out.push(c),
    }
}

/// "1 rule", "1,200 rules".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", with_commas(count), if count == 1 { "" } else { "s" })
}

/// A number with its digits in groups, as in `1,200`.
pub fn with_commas(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// The candidate that `typed` is most likely a slip for, if any is near enough.
pub(crate) fn nearest<'a, T>(
    typed: &str,
    candidates: impl Iterator<Item = (&'a str, T)>,
) -> Option<T> {
    const LONGEST: usize = 500;
    if typed.len() > LONGEST {
        return None;
    }
    let typed = typed.to_lowercase();
    let slips = (typed.chars().count() / 3).clamp(1, 3);
    // Each letter that one name has and the other lacks takes a slip, and is quick to count.
    let letters =
        |name: &str| name.bytes().fold(0u64, |set, it| set | 1 << (it.to_ascii_lowercase() % 64));
    let (own, is_plain) = (letters(&typed), typed.is_ascii());
    let has_letters = |name: &str| (own & !letters(name)).count_ones() as usize <= slips;
    candidates
        .filter(|(name, _)| name.len().abs_diff(typed.len()) <= slips + 1)
        .filter(|(name, _)| !is_plain || has_letters(name) || !name.is_ascii())
        .filter_map(|(name, item)| {
            let name = name.to_lowercase();
            // IRIs share long beginnings, which would dominate the cost of the comparison.
            let shared = typed.chars().zip(name.chars()).take_while(|(a, b)| a == b);
            let shared: usize = shared.map(|(c, _)| c.len_utf8()).sum();
            let distance = strsim::osa_distance(&typed[shared..], &name[shared..]);
            (distance <= slips).then_some((distance, item))
        })
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, item)| item)
}
