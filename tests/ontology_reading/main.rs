//! The ontology readers against their specifications and the practice of the OWL API.

#[path = "../common/mod.rs"]
mod common;
mod imports;
mod obo;
mod text;
mod values;
mod xml;

use common::{Ran, Sandbox};
use kbwhy::Loader;

/// The axioms of a file in functional syntax, in the order of their lines and without the
/// namespaces that most tests use.
#[track_caller]
fn axioms(name: &str, text: &str) -> Vec<String> {
    let kb = Loader::new().text(name, text).and_then(Loader::finish);
    let kb = kb.unwrap_or_else(|error| panic!("{error}"));
    let short = |axiom: String| {
        axiom.replace("http://e.org/#", "").replace("http://purl.obolibrary.org/obo/", "")
    };
    kb.statements().filter_map(|id| kb.statement(id).axiom()).map(short).collect()
}

fn count(name: &str, text: &str, goal: &str) -> Ran {
    Sandbox::with(name, text).run(&["count", name, "-q", goal])
}

/// The answer to a goal, which must come without any warning.
#[track_caller]
fn entails(name: &str, text: &str, goal: &str) -> bool {
    let ran = count(name, text, goal);
    assert!(ran.status < 2 && ran.err.is_empty(), "{text}\n{ran:?}");
    ran.status == 0
}

/// Checks that the file is refused, with a message that has `words` and points at `line`.
#[track_caller]
fn refused(name: &str, text: &str, line: usize, words: &str) {
    let ran = count(name, text, "false");
    let is_located = ran.err.contains(&format!("{name}:{line}:"));
    assert!(ran.status == 2 && is_located && ran.err.contains(words), "{text}\n{ran:?}");
}

/// Checks that the file is consistent as far as it is used, and that `line` is listed as not
/// used in full.
#[track_caller]
fn left_out(name: &str, text: &str, line: usize) {
    let ran = Sandbox::with(name, text).run(&["count", name, "-q", "false", "--left-out"]);
    let is_listed = |how| ran.err.contains(&format!("{name}:{line}: {how}"));
    assert!(
        ran.status == 1 && (is_listed("left out") || is_listed("used in part")),
        "{text}\n{ran:?}"
    );
}

/// Functional syntax, with `body` from line 3 on.
fn functional(body: &str) -> String {
    format!("Prefix(:=<http://e.org/#>)\nOntology(<http://e.org/o>\n{body}\n)")
}

#[test]
fn a_file_that_says_nothing_is_named() {
    for (name, text) in [
        ("o.ofn", "Ontology(<http://e.org/o>)"),
        ("o.ofn", "# to do"),
        ("o.omn", "Ontology: <http://e.org/o>"),
        ("o.owx", "<Ontology xmlns='http://www.w3.org/2002/07/owl#'/>"),
        ("o.rdf", "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>"),
        ("o.ttl", "<a> <http://www.w3.org/2000/01/rdf-schema#comment> \"b\" ."),
        ("o.obo", "format-version: 1.4"),
    ] {
        let ran = count(name, text, "false");
        let warning = format!("{name} has no axioms, declarations or imports");
        assert!(ran.status == 1 && ran.err.contains(&warning), "{ran:?}");
    }
    assert!(!entails("o.ofn", &functional("Declaration(Class(:A))"), "false"));
}

#[test]
fn an_error_page_is_an_error() {
    let page = "<?xml version='1.0'?>\n<Error xmlns='http://e.org/'><Code>NoSuchKey</Code></Error>";
    refused("o.owl", page, 2, "its root element is `Error`");
    refused("o.obo", "503: try again later", 1, "not an OBO file");
    for name in ["o.owl", "o.obo", "o.omn", "o.ttl", "o.rdf", "o.owx"] {
        assert_eq!(count(name, "404: Not Found", "false").status, 2, "{name}");
    }
}
