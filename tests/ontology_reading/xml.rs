//! RDF/XML and OWL/XML.

use crate::{axioms, count, entails, left_out, refused};

/// RDF/XML, with `body` from line 2 on.
fn rdf(body: &str) -> String {
    format!(
        "<rdf:RDF xmlns='http://e.org/#' xmlns:e='http://e.org/#' xml:base='http://e.org/' \
         xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
         xmlns:rdfs='http://www.w3.org/2000/01/rdf-schema#' \
         xmlns:owl='http://www.w3.org/2002/07/owl#'>\n{body}\n</rdf:RDF>"
    )
}

/// OWL/XML, with `body` from line 2 on.
fn owl(body: &str) -> String {
    format!(
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#' xml:base='http://e.org/'>\n{body}\n</Ontology>"
    )
}

/// The texts of the values that an individual with these attributes and elements has.
fn values(prolog: &str, attributes: &str, elements: &str) -> Vec<String> {
    let body = format!("<rdf:Description rdf:about='#a' {attributes}>{elements}</rdf:Description>");
    let value = |axiom: &String| {
        let literal = axiom.strip_prefix("DataPropertyAssertion(<p> <a> \"").unwrap();
        literal.rsplit_once('"').unwrap().0.to_owned()
    };
    axioms("o.rdf", &format!("{prolog}{}", rdf(&body))).iter().map(value).collect()
}

#[test]
fn a_base_is_relative_to_the_one_around_it_and_ends_with_its_element() {
    let expected =
        ["SubClassOf(<http://e.org/sub/#A> <http://e.org/sub/x/#B>)", "SubClassOf(<B> <C>)"];
    let triples = "<owl:Class rdf:about='#A' xml:base='sub/'><rdfs:subClassOf xml:base='x/' rdf:resource='#B'/></owl:Class>
        <owl:Class rdf:ID='B'><rdfs:subClassOf rdf:resource='#C'/></owl:Class>";
    assert_eq!(axioms("o.rdf", &rdf(triples)), expected);
    let elements = "<SubClassOf xml:base='sub/'><Class IRI='#A'/><Class xml:base='x/' IRI='#B'/></SubClassOf>
        <Prefix name='p' IRI='#'/><SubClassOf><Class IRI='#B'/><Class abbreviatedIRI='p:C'/></SubClassOf>";
    assert_eq!(axioms("o.owx", &owl(elements)), expected);
}

#[test]
fn text_is_all_its_pieces() {
    assert_eq!(values("", "", "<p>Use <![CDATA[<b>]]> <!-- c -->here</p>"), ["Use <b> here"]);
    assert_eq!(values("", "", "<p> <![CDATA[a]]></p><p/>"), [" a", ""]);
}

#[test]
fn a_line_end_in_an_attribute_is_a_space() {
    assert_eq!(values("", "e:p='a\nb\tc&#10;d'", ""), ["a b c\\nd"]);
    let dtd = "<!DOCTYPE r [<!ENTITY two 'a\nb'> <!ENTITY less '&#38;#60;'>]>";
    assert_eq!(values(dtd, "e:p='&two;'", "<p>&two;&less;</p>"), ["a b", "a\\nb<"]);
}

#[test]
fn an_xml_literal_is_canonical_and_declares_only_what_it_uses() {
    let literal = |xml| format!("<p rdf:parseType='Literal'>{xml}</p>");
    let both =
        literal("<owl:b y='2' x='1'/>") + &literal("<owl:b xmlns:z='z:' x='1' y='2'></owl:b>");
    assert_eq!(
        values("", "", &both),
        [r#"<owl:b xmlns:owl=\"http://www.w3.org/2002/07/owl#\" x=\"1\" y=\"2\"></owl:b>"#]
    );
    assert_eq!(
        values("", "", "<p rdf:parseType='Other'>a</p><p rdf:parseType='Literal'/>"),
        ["a", ""]
    );
}

#[test]
fn ids_need_not_be_xml_names_nor_have_a_prefix() {
    let body = "<owl:Class rdf:ID='2.5'><rdfs:subClassOf rdf:nodeID='1'/></owl:Class>
        <owl:Restriction rdf:nodeID='1'><owl:onProperty resource='#r'/><owl:someValuesFrom resource='#B'/></owl:Restriction>";
    assert_eq!(axioms("o.rdf", &rdf(body)), ["SubClassOf(<2.5> ObjectSomeValuesFrom(<r> <B>))"]);
}

#[test]
fn a_node_may_be_given_in_every_way() {
    let body = "<A rdf:about='#a' xml:lang='EN'><r rdf:type='#B'/><s rdf:parseType='Resource'><p xml:lang=''>x</p></s><p>y</p></A>";
    for goal in ["a Type A and r some B", "a Type s some (p value \"x\")", "a p \"y\"@en"] {
        assert!(entails("o.rdf", &rdf(body), goal), "{goal}");
    }
}

#[test]
fn markup_that_is_not_used_is_counted_or_refused() {
    let class = |inside| rdf(&format!("<owl:Class rdf:about='#A'>{inside}</owl:Class>"));
    for inside in [
        "<rdfs:subClassOf><owl:Class rdf:about='#B'/><owl:Class rdf:about='#C'/></rdfs:subClassOf>",
        "<r rdf:about='#b'/>",
        "<r><B rdf:resource='#b'/></r>",
    ] {
        left_out("o.rdf", &class(inside), 2);
    }
    for inside in ["<r rdf:resource='#b'><B/></r>", "<r>text<B/></r>", "text"] {
        refused("o.rdf", &class(inside), 2, "not valid RDF/XML");
    }
    let default = "<!DOCTYPE r [<!ATTLIST owl:Class xml:base CDATA 'http://f.org/'>]>";
    left_out("o.rdf", &format!("{default}{}", class("")), 1);
    let inclusion = "<SubClassOf><Class IRI='#A'/><Class IRI='#B'/></SubClassOf>";
    for body in [
        &format!("<Annotation>{inclusion}</Annotation>"),
        "<EquivalentClasses>Class IRI='#A'/><Class IRI='#B'/><Class IRI='#C'/></EquivalentClasses>",
        "<DisjointClasses><Class IRI='#A'><Class IRI='#B'/></Class><Class IRI='#C'/></DisjointClasses>",
        "SubClassOf(:A :B)",
    ] {
        left_out("o.owx", &owl(body), 2);
    }
}

#[test]
fn white_space_around_an_iri_gets_a_warning() {
    let ran = count("o.rdf", &rdf("<owl:Class rdf:about='#A '/>"), "false");
    assert!(ran.err.contains("white space") && ran.err.contains("o.rdf:2"), "{ran:?}");
}
