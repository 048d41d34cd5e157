//! Reading through the library: under a budget, and from files that the host supplies.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use kbwhy::{Budget, Error, Loader, Stop};

/// A file in each syntax, each of one statement.
const ONE_STATEMENT: [(&str, &str); 13] = [
    ("a.dl", "p(a).\n"),
    ("a.dlgp", "@facts\np(a).\n"),
    ("souffle.dl", ".decl p(x: number)\np(1).\n"),
    ("a.rls", "p(a) .\n"),
    ("a.lp", "p(a).\n"),
    ("a.csv", "a,b\n"),
    ("a.facts", "a\tb\n"),
    ("a.ofn", "Ontology(SubClassOf(<urn:A> <urn:B>))"),
    ("a.omn", "Class: <urn:A> SubClassOf: <urn:B>"),
    ("a.obo", "format-version: 1.4\n[Term]\nid: X:1\nis_a: X:2\n"),
    ("a.ttl", "<urn:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:B> .\n"),
    (
        "a.owx",
        r#"<Ontology><SubClassOf><Class IRI="urn:A"/><Class IRI="urn:B"/></SubClassOf></Ontology>"#,
    ),
    (
        "a.rdf",
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="http://www.w3.org/2000/01/rdf-schema#">
        <rdf:Description rdf:about="urn:A"><s:subClassOf rdf:resource="urn:B"/></rdf:Description></rdf:RDF>"#,
    ),
];

const PETS: &str = r#"Prefix(:=<urn:pets#>) Ontology(
    AnnotationAssertion(rdfs:label :Cat "house cat")
    AnnotationAssertion(rdfs:label :Pet "animal kept at home")
    SubClassOf(:Cat :Pet))"#;

fn interrupted() -> Budget {
    Budget::default().with_interrupt(Arc::new(AtomicBool::new(true)))
}

#[track_caller]
fn stop_of<T>(outcome: Result<T, Error>) -> Option<Stop> {
    match outcome {
        Ok(_) => None,
        Err(Error::Stopped(stop)) => Some(stop),
        Err(other) => panic!("{other}"),
    }
}

/// A loader with these files, none of which is on disk.
fn supplied(files: &[(&str, &str)]) -> Loader {
    let mut loader = Loader::new();
    for (path, content) in files {
        loader.supply(path, content);
    }
    loader
}

/// Reads the first file, and tells whether a statement came from the last.
#[track_caller]
fn reaches_last(files: &[(&str, &str)]) -> bool {
    let kb = supplied(files).file(files[0].0).unwrap().finish().unwrap();
    let last = files[files.len() - 1].0.rsplit('/').next().unwrap();
    kb.statements().any(|id| kb.statement(id).file().ends_with(last))
}

#[test]
fn every_reader_stops_for_its_budget() {
    let budgets = [
        (interrupted(), Stop::Interrupt),
        (Budget::default().with_timeout(Duration::ZERO), Stop::Timeout),
    ];
    for (name, text) in ONE_STATEMENT {
        assert!(reaches_last(&[(name, text)]), "{name}");
        for (budget, stop) in &budgets {
            let mut loader = supplied(&[(name, text)]);
            loader.budget(budget);
            assert_eq!(stop_of(loader.file(name)), Some(*stop), "{name}");
            // An answer set program is parsed only when all its files are known.
            let outcome = match loader.text(name, text) {
                Ok(loader) if name == "a.lp" => stop_of(loader.finish()),
                outcome => stop_of(outcome),
            };
            assert_eq!(outcome, Some(*stop), "{name}");
        }
    }
}

#[test]
fn a_memory_limit_stops_reading() {
    let budget = Budget::default().with_memory_limit(1);
    assert_eq!(stop_of(Loader::new().budget(&budget).text("a.dl", "p(a).")), Some(Stop::Memory));
}

#[test]
fn finishing_stops_for_a_budget_that_was_set_after_reading() {
    for (name, text) in ONE_STATEMENT {
        let mut loader = Loader::new();
        loader.text(name, text).unwrap().budget(&interrupted());
        assert_eq!(stop_of(loader.finish()), Some(Stop::Interrupt), "{name}");
    }
}

#[test]
fn a_stop_in_the_search_for_an_import_is_no_missing_import() {
    for beside in [("host/b.ofn", "Ontology(<urn:b>)"), ("host/catalog-v001.xml", "<catalog/>")] {
        let mut loader = supplied(&[("host/a.ofn", "Ontology(Import(<b.ofn>))"), beside]);
        loader.file("host/a.ofn").unwrap().budget(&interrupted());
        assert_eq!(stop_of(loader.finish()), Some(Stop::Interrupt));
    }
}

#[test]
fn every_way_to_name_a_file_finds_supplied_content() {
    let edges = ("host/e.csv", "a,b\n");
    let ontology = ("host/b.ofn", "Ontology(<http://example.org/o> SubClassOf(<urn:A> <urn:B>))");
    let by_iri = ("host/a.ofn", "Ontology(Import(<http://example.org/o>))");
    let catalog = r#"<catalog><uri name="http://example.org/o" uri="far/b.ofn"/></catalog>"#;
    let cases: [&[_]; 9] = [
        &[("host/a.dl", "#input e from \"./e.csv\"."), edges],
        &[("host/sub/a.dl", "#input e from \"../e.csv\"."), edges],
        &[("host/a.dl", ".decl e(x: symbol)\n.input e"), ("host/e.facts", "a\n")],
        &[("host/a.dl", "#include \"b.dl\"\n.decl p(x: number)"), ("host/b.dl", "p(1).")],
        &[("host/a.rls", "@import e :- csv{resource=\"e.csv\"} ."), edges],
        &[("host/a.lp", "#include \"b.lp\"."), ("host/b.lp", "p.")],
        &[("host/a.ofn", "Ontology(Import(<b.ofn>))"), ontology],
        &[by_iri, ontology],
        &[by_iri, ("host/catalog-v001.xml", catalog), ("host/far/b.ofn", ontology.1)],
    ];
    for files in cases {
        assert!(reaches_last(files), "{files:?}");
    }
}

#[test]
fn supplied_files_that_include_each_other_are_read_once() {
    let clingo = [("a.lp", "#include \"./b.lp\". p :- q."), ("b.lp", "#include \"./a.lp\". q.")];
    let souffle = [
        ("a.dl", "#include \"./b.dl\"\n.decl p(x: number)\np(x) :- p(x)."),
        ("b.dl", "#include \"./a.dl\"\np(1)."),
    ];
    for files in [clingo, souffle] {
        let kb = supplied(&files).file(files[0].0).unwrap().finish().unwrap();
        assert_eq!(kb.statements().len(), 2);
    }
}

#[test]
fn supplied_content_hides_the_disk_and_may_be_gzipped() {
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(b"p(a). p(b).").unwrap();
    let mut loader = Loader::new();
    loader.supply("./Cargo.toml", zipped.finish().unwrap());
    assert_eq!(loader.file("Cargo.toml").unwrap().finish().unwrap().statements().len(), 2);
}

#[test]
fn a_label_without_its_quotes_is_suggested() {
    let hint = |goal| match Loader::new().text("pets.ofn", PETS).unwrap().goal(goal).finish() {
        Err(Error::Input(error)) => error.hint().unwrap().to_owned(),
        other => panic!("{goal}: {:?}", other.err()),
    };
    assert!(hint("house cat SubClassOf Pet").contains("`'house cat'`"));
    assert!(hint("Pet SubClassOf house  cat").contains("`'house cat'`"));
    assert!(hint("'house cat' SubClassOf animal kept at home").contains("`'animal kept at home'`"));
    for no_label in ["house cats SubClassOf Pet", "'house cat' SubClassOf Pet Pet"] {
        assert!(!hint(no_label).contains("house cat"), "{no_label}");
    }
}
