//! Files that are none of our formats. Read as a table or as rules, they would give an answer.

use super::decode::{SAVE_AS_CSV, refusal};
use super::source::Source;
use crate::error::Diagnostic;

/// Fails on what a failed download leaves in place of a file.
pub(crate) fn refuse_stand_in(source: &Source) -> Result<(), Diagnostic> {
    let mut text = source.text.trim_start();
    for (open, close) in [("<?xml", "?>"), ("<!--", "-->")] {
        let split = text.strip_prefix(open).and_then(|it| it.split_once(close));
        text = split.map_or(text, |(_, after)| after.trim_start());
    }
    let starts =
        |start: &str| text.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    // A table about markup may have a tag in its first cell, but it does not go on to close it.
    let closes = || ["</html>", "</head>", "</HTML>", "</HEAD>"].iter().any(|it| text.contains(it));
    let is_page = starts("<!doctype html") || (starts("<html") || starts("<head>")) && closes();
    let download = "a download may have saved an error page; get the raw file";
    let (what, hint) = if is_page {
        ("an HTML page", download)
    } else if is_status_line(text.trim_end()) {
        ("a server's error message", download)
    } else if starts("version https://git-lfs.") {
        ("a Git LFS pointer", "run `git lfs pull` to get the file itself")
    } else {
        return Ok(());
    };
    Err(refusal(&source.name, what, hint).at_line(&source.name, 1))
}

/// Whether all the text is one line such as `404: Not Found`, or a JSON object with a message.
fn is_status_line(text: &str) -> bool {
    const REASONS: [&str; 7] = [
        "Not Found",
        "Forbidden",
        "Unauthorized",
        "Bad Request",
        "Too Many Requests",
        "Bad Gateway",
        "Internal Server Error",
    ];
    let reason =
        text.strip_prefix(['4', '5']).map(|it| it.trim_start_matches(|c: char| c.is_ascii_digit()));
    let is_message = text.starts_with('{') && text.len() < 1000 && {
        let object = serde_json::from_str::<serde_json::Map<_, _>>(text).unwrap_or_default();
        object.contains_key("message") || object.contains_key("error")
    };
    is_message || reason.is_some_and(|it| REASONS.contains(&it.trim_start_matches([':', ' '])))
}

/// Fails on XML, where only a table can be meant.
pub(crate) fn refuse_xml(source: &Source) -> Result<(), Diagnostic> {
    match source.text.trim_start().starts_with("<?xml ") {
        true => Err(Diagnostic::new(format!("{} is XML, and not a table", source.name))
            .at_line(&source.name, 1)
            .with_hint("a download may have saved an error page; an ontology is given as a FILE")),
        false => Ok(()),
    }
}

/// As `refuse_stand_in`, and also fails on the kinds of text that no reader is meant for.
pub(crate) fn refuse_text(source: &Source) -> Result<(), Diagnostic> {
    refuse_stand_in(source)?;
    let has = |part: &str| source.text.contains(part);
    let convert = "convert it to OWL in another syntax, as with `robot convert`";
    let (what, hint) = match is_json(source) {
        true if has("\"@context\"") || has("\"@id\"") || has("\"@graph\"") => ("JSON-LD", convert),
        true if has("\"graphs\"") && has("\"nodes\"") => ("OBO Graphs JSON", convert),
        true => ("JSON", "write its records as a CSV table"),
        false if source.text.starts_with('<') && is_xml_workbook(&source.text) => {
            ("a workbook", SAVE_AS_CSV)
        }
        false => return Ok(()),
    };
    Err(refusal(&source.name, what, hint).at_line(&source.name, 1))
}

fn is_xml_workbook(text: &str) -> bool {
    let head = &text.as_bytes()[..text.len().min(1000)];
    let has = |root: &[u8]| memchr::memmem::find(head, root).is_some();
    has(b"<Workbook ") || has(b"<office:document ")
}

/// Goes by the start alone, so that JSON Lines and a file that was cut short count too.
fn is_json(source: &Source) -> bool {
    let (text, extension) = (source.text.trim_start(), source.stem_and_extension().1);
    if !text.starts_with(['[', '{']) {
        return false;
    }
    let is_named = ["json", "jsonl", "ndjson", "jsonld"].contains(&extension.as_str());
    let key = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).strip_prefix('{');
    let after_key = key.and_then(|it| it.trim_start().strip_prefix('"')?.split_once('"'));
    // A block of rules also starts with a brace, and a label or a record with a bracket.
    let is_array = || {
        text.starts_with('[')
            && text[1..].trim_start().starts_with(['[', '"'])
            && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
    };
    let is_colon = |rest: &str| rest.starts_with(':') && !rest.starts_with(":-");
    is_named || after_key.is_some_and(|(_, rest)| is_colon(rest.trim_start())) || is_array()
}
