//! Turtle, Manchester and functional syntax, and the mapping from triples.

use crate::common::Sandbox;
use crate::{axioms, count, entails, functional, left_out, refused};

/// Turtle, with `body` from line 2 on.
fn turtle(body: &str) -> String {
    format!(
        "@prefix : <http://e.org/#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
         @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n{body}\n"
    )
}

/// Manchester syntax, with `body` from line 2 on.
fn manchester(body: &str) -> String {
    format!("Prefix: : <http://e.org/#>\n{body}\n")
}

#[test]
fn an_unclosed_iri_does_not_swallow_what_follows() {
    for between in ["\n", " "] {
        let body =
            [":D rdfs:subClassOf <http://e.org/#A .", ":B rdfs:subClassOf <http://e.org/#C> ."];
        refused("o.ttl", &turtle(&body.join(between)), 2, "never closed");
    }
    for body in ["EquivalentClasses(<A <B> :C)", "Annotation(:p <A) SubClassOf(:B <C>)"] {
        left_out("o.ofn", &functional(body), 3);
    }
    refused("o.omn", &manchester("Class: A SubClassOf: <B Class: <C>"), 2, "never closed");
}

#[test]
fn marks_in_strings_comments_and_names_start_nothing() {
    let body = r#":A rdfs:comment "1 < 2 \" #", '''it's <
        '' \''' ''', "" ; # it's < "
        rdfs:subClassOf :it\'s, <http://e.org/#a|b> ."#;
    assert_eq!(axioms("o.ttl", &turtle(body)), ["SubClassOf(<A> <it's>)", "SubClassOf(<A> <a|b>)"]);
}

#[test]
fn what_an_unclosed_string_comment_or_annotation_hides_is_reported() {
    let body = ":A rdfs:comment \"a .\n:A rdfs:subClassOf :B .\n:B rdfs:comment b\" .";
    left_out("o.ttl", &turtle(body), 2);
    refused("o.omn", &manchester("Class: A /* to do\nSubClassOf: B"), 2, "never closed");
    let body = "AnnotationAssertion(rdfs:comment :A \"x\"\nSubClassOf(:A :B))";
    refused("o.ofn", &functional(body), 4, "expected `)`");
}

#[test]
fn the_ontology_can_be_an_individual() {
    let body = ":o a owl:Ontology ; :r :b ; :note :c . :r a owl:ObjectProperty ; rdfs:range :C .";
    assert!(entails("o.ttl", &turtle(body), "b Type C"));
    assert_eq!(axioms("o.ttl", &turtle(body)).len(), 2);
    let body = ":o a owl:Ontology ; :p 1 . :p a owl:DatatypeProperty ; rdfs:domain :C .";
    assert!(entails("o.ttl", &turtle(body), "o Type C"));
}

#[test]
fn triples_that_map_to_no_axiom_are_counted() {
    for body in [
        ":A rdfs:subClassOf [ owl:onProperty :r ; owl:maxQualifiedCardinality 0 ] .",
        ":a owl:Class :B .",
        "[ owl:sourceIndividual :a ; owl:targetIndividual :b ] .",
        ":p a owl:AnnotationProperty ; rdfs:subPropertyOf :r . :r a owl:ObjectProperty .",
    ] {
        left_out("o.ttl", &turtle(body), 2);
    }
}

#[test]
fn a_manchester_comment_may_follow_a_word_at_once() {
    for entry in ["SubClassOf: B#remark", "SubClassOf: B*remark", "SubClassOf:#remark\nB * remark"]
    {
        assert_eq!(
            axioms("o.omn", &manchester(&format!("Class: A {entry}"))),
            ["SubClassOf(<A> <B>)"]
        );
    }
    let goal = "http://e.org/#A SubClassOf http://e.org/#B";
    assert!(entails("o.omn", &manchester("Class: A SubClassOf: B"), goal));
}

#[test]
fn a_label_in_a_file_is_not_taken_for_a_new_entity() {
    let labelled =
        "Class: X1 Annotations: rdfs:label \"heart valve\"\nClass: A SubClassOf: 'heart valve'";
    refused("o.omn", &manchester(labelled), 3, "no frame declares 'heart valve'");
    refused("o.ofn", &functional("SubClassOf(:A 'heart valve')"), 3, "no names in quotes");
    let declared = "Class: A SubClassOf: 'heart valve'\nClass: 'heart valve' SubClassOf: C";
    assert!(entails("o.omn", &manchester(declared), "A SubClassOf C"));
}

#[test]
fn a_bare_datatype_is_that_of_xml_schema_unless_the_file_has_its_own() {
    let range = |frames: &str| {
        axioms("o.omn", &manchester(&format!("DataProperty: p Range: double\n{frames}"))).remove(0)
    };
    assert_eq!(range(""), "DataPropertyRange(<p> <http://www.w3.org/2001/XMLSchema#double>)");
    assert_eq!(range("Datatype: double EquivalentTo: decimal"), "DataPropertyRange(<p> <double>)");
}

#[test]
fn a_prefix_holds_until_it_is_declared_again() {
    let body = "Class: A SubClassOf: B\nPrefix: : <f:>\nClass: C SubClassOf: D";
    assert_eq!(
        axioms("o.omn", &manchester(body)),
        ["SubClassOf(<A> <B>)", "SubClassOf(<f:C> <f:D>)"]
    );
}

#[test]
fn a_comma_in_functional_syntax_gets_a_warning() {
    let ran = count("o.ofn", &functional("SubClassOf(:A, :B) SubClassOf(:B :C)"), "false");
    assert!(ran.err.contains("this comma") && ran.err.contains("o.ofn:3"), "{ran:?}");
}

#[test]
fn axioms_that_are_structurally_equal_are_one() {
    let facets = |a, b| format!("DatatypeDefinition(:t DatatypeRestriction(xsd:string {a} {b}))");
    let (least, most) = ("xsd:minLength \"1\"", "xsd:maxLength \"2\"");
    for pair in [
        "DisjointUnion(:A :B :C) DisjointUnion(:A :C :B)",
        "DisjointObjectProperties(:r :s) DisjointObjectProperties(:s :r)",
        "DisjointDataProperties(:p :q) DisjointDataProperties(:q :p)",
        "SubClassOf(:A ObjectMinCardinality(1 :r)) SubClassOf(:A ObjectMinCardinality(1 :r owl:Thing))",
        &(facets(least, most) + &facets(most, least)),
    ] {
        assert_eq!(axioms("o.ofn", &functional(pair)).len(), 1, "{pair}");
    }
    let different = functional("DisjointUnion(:A :B :C) DisjointUnion(:B :A :C)");
    assert_eq!(axioms("o.ofn", &different).len(), 2);
}

#[test]
fn a_goal_may_have_only_the_ontologys_own_anonymous_individuals() {
    let text = functional("ClassAssertion(ObjectSomeValuesFrom(:r :B) :a) ClassAssertion(:B _:y)");
    let folder = Sandbox::with("o.ofn", &text);
    for goal in ["ObjectPropertyAssertion(:r :a _:x)", "_:y Type B", "a Type r value _:x"] {
        let ran = folder.run(&["count", "o.ofn", "-q", goal]);
        assert!(ran.status == 2 && ran.err.contains("anonymous individual"), "{ran:?}");
    }
    assert!(entails("o.ofn", &text, "_:f1-y Type B"));
}
