//! OBO. Where the OWL API 5.1.9 reads a case, the expected axioms are those that it gives.

use crate::{axioms, count, left_out, refused};

/// A file whose term `X:1` has `clauses`, from line 5 on.
fn term(clauses: &str) -> String {
    format!("ontology: t\n\n[Term]\nid: X:1\n{clauses}\n")
}

#[track_caller]
fn reads(clauses: &str, expected: &[&str]) {
    assert_eq!(axioms("o.obo", &term(clauses)), expected, "{clauses}");
}

#[test]
fn a_comment_or_a_qualifier_needs_no_space_before_it() {
    reads("is_a: X:2!parent", &["SubClassOf(<X_1> <X_2>)"]);
    reads("[Term]\nid: X:3!c\nis_a: X:2{a=\"x!y}\"}!c", &["SubClassOf(<X_3> <X_2>)"]);
    reads("[Typedef]\nid: R:1\nis_transitive: true!c", &["TransitiveObjectProperty(<R_1>)"]);
}

#[test]
fn qualifiers_are_read_however_they_are_spelt() {
    for qualifiers in [
        r#"{all_only="True"}"#,
        "{all_only=true}",
        r#"{a+b="x", all_only = "TRUE"}"#,
        r#"{source="a"} {all_only="true"}"#,
        r#"{source="a" all_only="true"}"#,
    ] {
        let only = "SubClassOf(<X_1> ObjectAllValuesFrom(<R_1> <X_2>))";
        reads(&format!("relationship: R:1 X:2 {qualifiers}"), &[only]);
    }
    reads(
        r#"is_a: X:2 {source="a"} {gci_relation="R:1", gci_filler="X:3"}"#,
        &["SubClassOf(ObjectIntersectionOf(<X_1> ObjectSomeValuesFrom(<R_1> <X_3>)) <X_2>)"],
    );
    reads(
        r#"relationship: R:1 X:2 {cardinality="00"}"#,
        &["SubClassOf(<X_1> ObjectAllValuesFrom(<R_1> ObjectComplementOf(<X_2>)))"],
    );
}

#[test]
fn a_metadata_tag_is_one_under_each_of_its_ids() {
    for id in ["never_in", "R:1", "http://purl.obolibrary.org/obo/R_1"] {
        let typedef = "[Typedef]\nid: never_in\nxref: R:1\nis_metadata_tag: true";
        reads(&format!("relationship: {id} X:2\n{typedef}"), &[]);
    }
    let text = term("relationship: R:1 X:2\n[Typedef]\nid: R:1\nis_metadata_tag: true");
    let ran = count("o.obo", &text, "X:1 SubClassOf R:1 some X:2");
    assert!(ran.status == 1 && ran.err.contains("is an annotation property"), "{ran:?}");
}

#[test]
fn a_relation_takes_the_iri_of_the_xref_that_the_owl_api_picks() {
    for (first, second, picked) in [
        ("BFO:1", "RO:2", "RO_2"),
        ("RO:1", "BFO:2", "RO_1"),
        ("RO:1", "RO:2", "RO_1"),
        ("BFO:1", "BFO:2", "BFO_2"),
        ("B:1", "A:2", "B_1"),
    ] {
        let typedef = format!("[Typedef]\nid: r\nxref: {first}\nxref: {second}\ndomain: X:9");
        reads(&typedef, &[&format!("ObjectPropertyDomain(<{picked}> <X_9>)")]);
    }
}

#[test]
fn a_view_relation_wraps_every_definition() {
    let body = term("intersection_of: X:2\nintersection_of: X:3\nequivalent_to: X:4");
    assert_eq!(
        axioms("o.obo", &format!("logical-definition-view-relation: R:1\n{body}")),
        [
            "EquivalentClasses(<X_1> ObjectSomeValuesFrom(<R_1> ObjectIntersectionOf(<X_2> <X_3>)))",
            "EquivalentClasses(<X_1> <X_4>)"
        ]
    );
}

#[test]
fn clauses_do_not_stray_into_another_stanza() {
    refused("o.obo", &term("is_a: X:2\n\nid: X:3\nis_a: X:4"), 7, "has an id already");
    refused("o.obo", &term("[Term] is_a: X:2\nid: X:3"), 5, "the end of the line");
    reads("  [Term] ! indented\nid: X:3\nis_a: X:4", &["SubClassOf(<X_3> <X_4>)"]);
    left_out("o.obo", "ontology: t\nid: X:1\nis_a: X:2\n\n[Term]\nid: X:3", 3);
}

#[test]
fn a_clause_that_is_not_used_is_counted() {
    for clause in [
        "isa: X:2",
        "IS_A: X:2",
        "relationshp: r X:2",
        "r: X:2\n[Typedef]\nid: r",
        "is_a: X:2 {gci_relation=\"r\", gci_filler=\"X:3\"",
        "is_a: X:2 {a=\"b\"} X:3",
        "is_a: \"X:2\"",
        "import: http://e.org/other.obo",
    ] {
        left_out("o.obo", &term(clause), 5);
    }
    left_out("o.obo", &format!("treat-xrefs-as-is_a: CL\n{}", term("xref: CL:1")), 1);
    refused("o.obo", &term("intersection_of: r \"X:2\""), 5, "no part of a definition");
    reads("exact_synonym: \"a\" []\nis_anonymous: false\nmy_own_tag: 1", &[]);
}
