//! Bytes to text: refuses binary formats, finds the encoding, and unifies the line endings.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::files::SNAPSHOT_MARK;
use crate::error::Diagnostic;

pub(super) const SAVE_AS_CSV: &str = "save each sheet as CSV";
const UNPACK: &str = "unpack it; of the compressed formats, only gzip is read";

/// How each binary format starts, what it is, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 8] = [
    (b"\xd0\xcf\x11\xe0", "an Excel workbook or another Office file", SAVE_AS_CSV),
    (b"SQLite format 3\0", "an SQLite database", "export each table as CSV"),
    (b"PAR1\x15", "a Parquet file", "export it as CSV"),
    (b"%PDF-", "a PDF document", "give the data or the rules themselves"),
    (b"\x89PNG", "a picture", "give the data or the rules themselves"),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
];

pub(super) fn refusal(name: &str, what: &str, hint: &str) -> Diagnostic {
    Diagnostic::new(format!("{name} is {what}, which kbwhy does not read")).with_hint(hint)
}

/// Fails on a binary format that can be told by its first bytes.
fn refuse_binary(name: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
    if bytes.starts_with(b"PK\x03\x04") {
        let has = |part: &[u8]| memchr::memmem::find(bytes, part).is_some();
        let (what, hint) = match has(b"xl/workbook") || has(b"opendocument.spreadsheet") {
            true => ("a workbook", SAVE_AS_CSV),
            false => ("a ZIP archive or a workbook", "unpack it, or save each sheet as CSV"),
        };
        return Err(refusal(name, what, hint));
    }
    // The fourth byte is the level of compression.
    if bytes.starts_with(b"BZh") && bytes.get(4..7) == Some(b"1AY") {
        return Err(refusal(name, "compressed with bzip2", UNPACK));
    }
    let found = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start));
    found.map_or(Ok(()), |(_, what, hint)| Err(refusal(name, what, hint)))
}

/// The text of the file called `name`.
pub(super) fn text_of(
    name: &str,
    bytes: Vec<u8>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    if bytes.starts_with(SNAPSHOT_MARK) {
        let message = format!("{name} is a snapshot, which must be the only input");
        return Err(Diagnostic::new(message).with_hint("build a new one from all the files"));
    }
    refuse_binary(name, &bytes)?;
    let text = tidy(decode(name, bytes, warnings)?);
    let Some(at) = memchr::memchr(0, text.as_bytes()) else { return Ok(text) };
    Err(Diagnostic::new("this is not a text file: it holds a NUL byte")
        .at_line(name, text[..at].matches('\n').count() + 1)
        .with_hint("save a spreadsheet as CSV, and unpack any archive other than gzip"))
}

fn decode(
    name: &str,
    bytes: Vec<u8>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked_utf16(&bytes));
    if let Some(encoding) = encoding.filter(|encoding| *encoding != encoding_rs::UTF_8) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let invalid = || Diagnostic::new(format!("{name} is not valid {}", encoding.name()));
        return text.map(String::from).ok_or_else(|| invalid().with_hint("save it again as UTF-8"));
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(error) => error.into_bytes(),
    };
    let decoded = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
    };
    if let Some(text) = declared_encoding(&bytes).and_then(decoded) {
        return Ok(text);
    }
    let valid = Encoding::utf8_valid_up_to(&bytes);
    let at_fault = |message: &str| {
        let line = memchr::memchr_iter(b'\n', &bytes[..valid]).count() + 1;
        Diagnostic::new(message).at_line(name, line).with_hint("save the file as UTF-8")
    };
    if marked.is_some() || is_mostly_utf8(&bytes) {
        return Err(at_fault("this line is not UTF-8, though the rest of the file is"));
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(&bytes[..bytes.len().min(valid + (1 << 20))], bytes.len() <= valid + (1 << 20));
    let guess = detector.guess(None, false);
    let text = decoded(guess)
        .ok_or_else(|| at_fault("this line is not UTF-8, and no code page fits the file"))?;
    let page = guess.name();
    let message =
        format!("this line is not UTF-8, so the file was read as {page}, which is a guess");
    warnings.push(at_fault(&message));
    Ok(text)
}

/// The encoding that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let named = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label(named.split(|byte| b"\"'".contains(byte)).nth(1)?)
        .filter(|encoding| encoding.is_ascii_compatible())
}

/// Text in a code page holds a valid sequence of UTF-8 only now and then, by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

/// Punctuation and line ends leave zeros in every other byte of UTF-16, and none in UTF-8.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match even.max(odd) * 8 > sample.len() && even.min(odd) * 8 < even.max(odd) {
        true if odd > even => Some(UTF_16LE),
        true => Some(UTF_16BE),
        false => None,
    }
}

/// Drops a byte-order mark and a Markdown fence, and makes `\n` the only line ending.
pub(super) fn tidy(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    // DOS ended a text file with this character.
    text.truncate(text.trim_end_matches('\x1a').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Text that was copied from Markdown keeps its fence. The lines keep their numbers.
    let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    let Some((_, inside)) = fenced.and_then(|it| it.split_once('\n')) else { return text };
    format!("\n{inside}")
}
