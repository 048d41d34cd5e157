//! Which file an import stands for.

use crate::common::Sandbox;

const CORE: &str = "http://e.org/v2/core.owl";

fn ontology(iri: &str, body: &str) -> String {
    format!("Prefix(:=<http://e.org/#>)\nOntology({iri}\n{body})")
}

/// A folder whose `main.ofn` entails `A SubClassOf C` only with the right import.
fn importing(iri: &str) -> Sandbox {
    let body = format!("Import(<{iri}>) Declaration(Class(:C)) SubClassOf(:A :B)");
    Sandbox::with("main.ofn", ontology("<http://e.org/main>", &body))
}

fn right(iri: &str) -> String {
    ontology(iri, "SubClassOf(:B :C)")
}

fn wrong() -> String {
    ontology("<http://other.org/core>", "SubClassOf(:X :Y)")
}

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

#[track_caller]
fn found(folder: &Sandbox) {
    let ran = folder.run(&["count", "main.ofn", "-q", "A SubClassOf C"]);
    assert!(ran.status == 0 && ran.err.is_empty(), "{ran:?}");
}

#[track_caller]
fn missing(folder: &Sandbox, main: &str, reason: &str) {
    let ran = folder.run(&["count", main, "-q", "false"]);
    let is_reported = ran.err.contains(&format!("the import <{CORE}> was not found"));
    assert!(ran.status == 1 && is_reported && ran.err.contains(reason), "{ran:?}");
}

#[test]
fn a_files_own_iri_counts_above_its_name() {
    let namesake = || importing(CORE).and("core.ofn", wrong());
    found(&namesake().and("upper.ofn", right(&format!("<{CORE}>"))));
    found(&namesake().and("upper.ofn", right(&format!("<http://e.org/core> <{CORE}>"))));
    let turtle =
        "@prefix v: <http://e.org/v2/> . v:core.owl a <http://www.w3.org/2002/07/owl#Ontology> .
        <http://e.org/#B> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <http://e.org/#C> .";
    found(&namesake().and("upper.ttl", turtle));
    missing(&namesake(), "main.ofn", "core.ofn is another ontology");
}

#[test]
fn a_path_is_followed_and_a_stand_in_for_it_is_named() {
    let elsewhere = Sandbox::with("core.owl", right("<http://e.org/any>"));
    let iri = format!("file://{}", elsewhere.path("core.owl").display());
    found(&importing(&iri).and("core.owl", wrong()));
    let moved =
        importing("file:///elsewhere/core.owl").and("core.owl", right("<http://e.org/any>"));
    let ran = moved.run(&["count", "main.ofn", "-q", "A SubClassOf C"]);
    assert!(ran.status == 0 && ran.err.contains("core.owl was imported"), "{ran:?}");
}

#[test]
fn a_namesake_that_is_no_text_is_passed_over() {
    found(
        &importing(CORE)
            .and("core.owl", b"PK\x03\x04\0")
            .and("upper.ofn", right(&format!("<{CORE}>"))),
    );
}

#[test]
fn a_namesake_serves_unless_it_says_otherwise() {
    found(&importing(CORE).and("core.ofn", right("")));
    found(&importing(CORE).and("core.ofn", right("<https://e.org/v2/core>")));
    let nameless = importing(CORE).and("core.ofn", ontology("", "SubClassOf(:X :Y)"));
    found(&nameless.and("upper.ofn", right(&format!("<{CORE}>"))));
}

#[test]
fn a_relative_import_is_relative_to_its_own_file() {
    let folder = importing("a/part.ofn>) Import(<b/part.ofn")
        .and("a/part.ofn", ontology("", "Import(<core.ofn>)"))
        .and("b/part.ofn", ontology("", "Import(<core.ofn>)"))
        .and("a/core.ofn", wrong())
        .and("b/core.ofn", right(""));
    found(&folder);
}

#[test]
fn an_imported_error_page_is_a_missing_import() {
    for page in [
        "404: Not Found",
        "",
        "<?xml version='1.0'?><Error xmlns='http://e.org/'><Code>NoSuchKey</Code></Error>",
        "<!DOCTYPE html>\n<html><body><p>Gone.<br></body></html>",
        "<html><head><title>404 Not Found.</title></head></html>",
        "{\"message\": \"Not Found\"}",
    ] {
        for name in ["core.owl", "core.obo", "core.ttl", "core.omn"] {
            missing(&importing(CORE).and(name, page), "main.ofn", "may be an error page");
        }
        let listing = catalog(&format!("<uri name='{CORE}' uri='x/y.owl'/>"));
        let folder = importing(CORE).and("x/y.owl", page).and("catalog-v001.xml", listing);
        missing(&folder, "main.ofn", "may be an error page");
    }
}

#[test]
fn a_fault_in_an_imported_ontology_is_still_an_error() {
    let folder = importing(CORE).and("core.ofn", ontology(&format!("<{CORE}>"), "SubClassOf(:B)"));
    let ran = folder.run(&["count", "main.ofn", "-q", "false"]);
    assert!(ran.status == 2 && ran.err.contains("core.ofn:3"), "{ran:?}");
}

#[test]
fn calling_an_import_an_ontology_does_not_supply_it() {
    let main = format!(
        "@prefix owl: <http://www.w3.org/2002/07/owl#> .
        <{CORE}> a owl:Ontology . <http://e.org/main> a owl:Ontology ; owl:imports <{CORE}> ."
    );
    missing(&Sandbox::with("main.ttl", main), "main.ttl", "nothing is downloaded");
}

#[test]
fn catalog_entries_are_tried_in_the_standards_order() {
    let uri = format!("<uri name='{CORE}' uri='mods/core.owl'/>");
    let rewrite =
        |start, to| format!("<rewriteURI uriStartString='{start}' rewritePrefix='{to}'/>");
    let suffix = |end, to| format!("<uriSuffix uriSuffix='{end}' uri='{to}/core.owl'/>");
    let next = |to| format!("<nextCatalog catalog='{to}/catalog.xml'/>");
    let delegate = "<delegateURI uriStartString='http://e.org/' catalog='mods/catalog.xml'/>";
    for entries in [
        rewrite("http://e.org/v2/", "old/v2/") + &uri,
        rewrite("http://e.org/", "old/") + &rewrite("http://e.org/v2/", "mods/"),
        suffix("core.owl", "old/v2") + &rewrite("http://e.org/v2/", "mods/"),
        suffix("core.owl", "old/v2") + &suffix("v2/core.owl", "mods"),
        next("old") + &uri,
        next("old") + delegate,
        next("absent") + &next("loop") + &next("mods") + &next("old"),
        format!("<group xml:base='mods/any.xml'><uri name='{CORE}' uri='core.owl'/></group>"),
        format!(
            "<group xml:base='old/'><uri xml:base='../mods/' name='{CORE}' uri='core.owl'/></group>"
        ),
    ] {
        let folder = importing(CORE)
            .and("catalog-v001.xml", catalog(&entries))
            .and("mods/core.owl", right("<http://e.org/any>"))
            .and("mods/catalog.xml", catalog(&format!("<uri name='{CORE}' uri='core.owl'/>")))
            .and("old/v2/core.owl", wrong())
            .and("old/catalog.xml", catalog(&format!("<uri name='{CORE}' uri='v2/core.owl'/>")))
            .and("loop/catalog.xml", catalog(&next("../loop")));
        found(&folder);
    }
}

#[test]
fn a_catalog_entry_whose_file_is_gone_does_not_yield_to_a_weaker_one() {
    let entries = format!(
        "<uri name='{CORE}' uri='gone.owl'/><rewriteURI uriStartString='http://e.org/v2/' rewritePrefix='old/'/>"
    );
    let folder = importing(CORE).and("catalog-v001.xml", catalog(&entries));
    missing(&folder.and("old/core.owl", wrong()), "main.ofn", "nothing is downloaded");
}
