//! SARIF 2.1.0, by which a code host shows each finding on the line to blame.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::findings::{doubt, scope};
use crate::Statement;
use crate::api::{Audited, Event, FindingKind, Goal, Item};
use crate::render::json;
use crate::render::style::Style;
use crate::text::printable;

/// Nobody reads more statements than this in a note on a line.
const MOST_RELATED: usize = 100;

fn description(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::Inconsistent => "The ontology has no model",
        FindingKind::Unsatisfiable => "A class can have no members",
        FindingKind::EmptyProperty => "Nothing can have an object property",
        FindingKind::Equivalent => "Two classes are equivalent, but no axiom says so",
        FindingKind::Violated => "A constraint is violated",
        FindingKind::Redundant => "The other statements entail a statement",
    }
}

/// In a message, brackets make a link and braces a placeholder.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        match c {
            '\\' | '[' | ']' => out.extend(['\\', c]),
            '{' | '}' => out.extend([c, c]),
            _ => out.push(c),
        }
    }
    out
}

/// A relative path stays relative, since a host takes it from the root of the repository.
fn uri(file: &str) -> String {
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = if path.starts_with('/') { "file://".to_owned() } else { String::new() };
    for byte in path.trim_start_matches("./").bytes() {
        match byte {
            _ if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) => uri.push(byte.into()),
            _ => uri += &format!("%{byte:02X}"),
        }
    }
    uri
}

fn location(file: &str, line: usize) -> Value {
    let (artifact, region) = (json!({"uri": uri(file)}), json!({"startLine": line.max(1)}));
    json!({"physicalLocation": {"artifactLocation": artifact, "region": region}})
}

fn related(number: usize, statement: Statement) -> Value {
    let mut related = location(statement.file(), statement.line());
    related["id"] = number.into();
    related["message"] = json!({"text": escaped(&statement.text())});
    related
}

fn say(result: &mut Value, more: &str) {
    let text = result["message"]["text"].as_str().unwrap_or_default();
    result["message"]["text"] = (text.to_owned() + more).into();
}

/// Adds what an event says to the result of its finding. Only the first explanation is shown.
pub(super) fn add(result: &mut Value, event: Event, style: &Style) {
    match event {
        Event::Begin(Goal { finding: Some(finding), text, .. }) => {
            say(result, &escaped(&finding.to_string()));
            result["ruleId"] = finding.kind.name().into();
            result["level"] = if finding.is_allowed { "note" } else { "error" }.into();
            result["properties"] = json!({"goal": text});
            if let Some(blamed) = finding.blamed {
                result["locations"] = json!([location(blamed.file(), blamed.line())]);
            }
        }
        Event::Item(_, Item::Set(set)) if result["relatedLocations"].is_null() => {
            let shown = || (1..).zip(set.statements().take(MOST_RELATED));
            let links = shown().map(|(id, it)| format!("\n[{}]({id})", escaped(&it.text())));
            match String::from_iter(links).as_str() {
                "" => say(result, "\nThe background alone gives this."),
                links => say(result, &format!("\nIt follows from:{links}")),
            }
            if set.ids.len() > MOST_RELATED {
                say(result, &format!("\nand {} more.", set.ids.len() - MOST_RELATED));
            }
            result["relatedLocations"] = shown().map(|(id, it)| related(id, it)).collect();
        }
        Event::End(_, ending) => {
            doubt(ending, style).iter().for_each(|it| say(result, &format!("\n{it}")))
        }
        _ => {}
    }
}

pub(super) fn write(
    out: &mut dyn Write,
    audited: &Audited,
    mut results: Vec<Value>,
) -> io::Result<()> {
    for result in results.iter_mut().filter(|result| result["locations"].is_null()) {
        result["locations"] = json!([location(audited.file, 1)]);
    }
    let rules = audited.counts.iter().map(
        |(kind, ..)| json!({"id": kind.name(), "shortDescription": {"text": description(*kind)}}),
    );
    let notice =
        |level: &str, text: &str| json!({"level": level, "message": {"text": escaped(text)}});
    let mut notices =
        Vec::from_iter(scope(audited, results.len()).iter().map(|it| notice("note", it)));
    let caveats = (!audited.caveats.is_empty()).then(|| audited.caveats.afterword());
    notices.extend(caveats.map(|text| notice("warning", text.trim_start())));
    let found: usize = audited.counts.iter().map(|(_, count, _)| count).sum();
    let is_whole = audited.stopped.is_none() && results.len() == found;
    let driver = json!({"name": "kbwhy", "version": env!("CARGO_PKG_VERSION"), "rules": Value::from_iter(rules)});
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": driver},
            "invocations": [{"executionSuccessful": is_whole, "toolExecutionNotifications": notices}],
            "results": results,
        }],
    });
    let mut bytes = Vec::new();
    json::write(&mut bytes, &log)?;
    out.write_all(&bytes).and_then(|()| writeln!(out))
}
