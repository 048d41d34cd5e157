//! The spellings of strings and of binary data, and what all spellings share.

/// A value's one spelling, the datatype of that spelling, and how many datatypes of its family
/// hold the value.
pub(super) type Known = (String, &'static str, usize);

/// The white space of XML, which is less than that of Unicode.
pub(super) const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `NameStartChar` in the fifth edition of XML 1.0.
fn starts_name(c: char) -> bool {
    matches!(c, ':' | 'A'..='Z' | '_' | 'a'..='z')
        || matches!(c, '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}')
        || matches!(c, '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}')
        || matches!(c, '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}')
        || matches!(c, '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}')
        || matches!(c, '\u{10000}'..='\u{EFFFF}')
}

/// `NameChar` in the same.
fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}')
        || matches!(c, '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

pub(super) fn string(text: &str) -> Known {
    // What each datatype below `xsd:string` demands beyond the one above it.
    let narrowings = [
        !text.contains(['\t', '\n', '\r']),
        text.trim_matches(' ') == text && !text.contains("  "),
        !text.is_empty() && text.chars().all(continues_name),
        text.starts_with(starts_name),
        !text.contains(':'),
    ];
    (text.to_owned(), "xsd:string", 2 + narrowings.iter().take_while(|holds| **holds).count())
}

/// Whether the text is an `xsd:language`, such as `en` or `de-CH-1996`.
pub(super) fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, part)| {
        let fits = |byte: u8| byte.is_ascii_alphabetic() || position > 0 && byte.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(fits)
    })
}

pub(super) fn hex_binary(text: &str) -> Option<String> {
    let is_valid = text.len().is_multiple_of(2) && text.bytes().all(|b| b.is_ascii_hexdigit());
    is_valid.then(|| text.to_ascii_uppercase())
}

pub(super) fn base64_binary(text: &str) -> Option<String> {
    let text = text.replace(SPACES, "");
    let digits = text.trim_end_matches('=');
    // The bits that the padding leaves over must be zero, so each value has one spelling.
    let ends_well = match text.len() - digits.len() {
        0 => true,
        1 => digits.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        2 => digits.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    (ends_well && text.len().is_multiple_of(4) && digits.bytes().all(is_digit)).then_some(text)
}

/// The text with each run of white space as one space, and none at either end.
pub(super) fn collapsed(text: &str) -> String {
    text.split(SPACES).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
