//! A file that is none of our formats, or that yields no statement, is named as such.

use crate::common::Sandbox;
use crate::run;

#[test]
fn other_formats_are_refused_by_name() {
    let page = "<!DOCTYPE html>\n<html><head><title>404, not found</title></head>\n<body>a, b</body></html>\n";
    let cases: [(&str, &[u8], &str); 16] = [
        ("e.csv", b"404: Not Found", "is a server's error message"),
        ("e.tsv", b"{\"message\":\"Not Found\"}", "is a server's error message"),
        ("e.csv", b"BZh11AY&SY\xff\0", "is compressed with bzip2"),
        ("e.json", b"[\n  {\n    \"from\": \"a\",\n    \"to\": \"b\"\n  }\n]\n", "is JSON,"),
        ("e.json", b"[1, 2]", "is JSON,"),
        ("e.csv", b"[{\"from\":\"a\",\"to\":\"b\"}]", "is JSON,"),
        ("e.txt", b"{\"from\":\"a\"}\n{\"from\":\"b\"}\n", "is JSON,"),
        ("e.dat", b"[\n[\"a\", \"b\"],\n[\"c\", \"d\"]\n]", "is JSON,"),
        ("e.owl", b"{ \"@context\": {}, \"@id\": \"urn:a\" }", "is JSON-LD"),
        ("e.json", b"{\n \"graphs\" : [ {\n \"nodes\" : [ ]", "is OBO Graphs JSON"),
        ("e.csv", page.as_bytes(), "is an HTML page"),
        ("e.obo", page.as_bytes(), "is an HTML page"),
        ("e.tsv", b"version https://git-lfs.example/spec/v1\nsize 5\n", "is a Git LFS pointer"),
        ("e.xlsx", b"PK\x03\x04\x14\0\xff\xfexl/workbook.xml", "is a workbook"),
        ("e.csv", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "is an Excel workbook"),
        ("e.db", b"SQLite format 3\0\x10\0", "is an SQLite database"),
    ];
    for (name, content, words) in cases {
        let reads = format!("#input e from \"{name}\".\nr(X) :- e(X).");
        let sandbox = Sandbox::with(name, content).and("p.dl", "a.").and("reads.dl", reads);
        for line in [
            format!("p.dl {name} --all"),
            "reads.dl --all".into(),
            format!("p.dl --queries {name}"),
        ] {
            let ran = run(&sandbox, &format!("query {line}"));
            assert!(
                ran.status == 2 && ran.err.contains(&format!("{name} {words}")),
                "{line}: {ran:?}"
            );
        }
    }
}

#[test]
fn xml_that_is_no_ontology_is_refused() {
    let page = "<?xml version='1.0'?>\n<error xmlns='urn:e' xmlns:owl='http://www.w3.org/2002/07/owl#'><message>no, key</message></error>";
    let sandbox = Sandbox::with("e.csv", page).and("p.dl", "#input e from \"e.csv\".");
    for (file, words) in [("e.csv", "is no ontology"), ("p.dl", "is XML")] {
        let ran = run(&sandbox, &format!("query {file} --all"));
        assert!(ran.status == 2 && ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn rules_and_tables_that_start_like_json_are_read() {
    for (name, text, goal) in [
        ("p.dl", "{ a. b. }", "a"),
        ("p.dl", "[1] a.", "a"),
        ("p.dl", "{\"odd name\" :- a. a.}", "a"),
        ("p.lp", "{a}. :- not a.", "a"),
        ("t.facts", "[1, 2]\n[3, 4]\n", "t(X)"),
    ] {
        assert_eq!(
            run(&Sandbox::with(name, text), &format!("query {name} -q '{goal}'")).status,
            0,
            "{text}"
        );
    }
}

#[test]
fn a_file_without_statements_gets_a_warning() {
    for (name, text, flags) in [
        ("p.dl", "% a.\n// b.\n", ""),
        ("p.lp", "%* a.\n b. *%\n", ""),
        ("p.rls", "/* a(b) .\n */", ""),
        ("t.csv", "from,to\n", "--header"),
    ] {
        let err = run(&Sandbox::with(name, text), &format!("query {name} --all {flags}")).err;
        assert!(err.contains(&format!("warning: {name} has")), "{err}");
    }
}
