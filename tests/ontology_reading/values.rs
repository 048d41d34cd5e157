//! The value spaces of datatypes.

use crate::{count, entails, functional, left_out};

fn has(literal: &str) -> String {
    format!("DataPropertyAssertion(:p :a {literal})")
}

#[track_caller]
fn is_in(literal: &str, datatype: &str) -> bool {
    let body = format!("DataPropertyRange(:p {datatype}) {}", has(literal));
    !entails("o.ofn", &functional(&body), "false")
}

#[track_caller]
fn are_same(a: &str, b: &str) -> bool {
    let body = format!("FunctionalDataProperty(:p) {} {}", has(a), has(b));
    !entails("o.ofn", &functional(&body), "false")
}

#[test]
fn names_have_the_characters_that_xml_gives_them() {
    for name in ["हिन्दी", "e\u{301}", "a·b", "a‿b"] {
        assert!(is_in(&format!("\"{name}\""), "xsd:NCName"), "{name}");
    }
    for other in ["a²", "µ", "\u{301}e", "a:b"] {
        assert!(!is_in(&format!("\"{other}\""), "xsd:NCName"), "{other}");
    }
}

#[test]
fn a_fraction_is_a_decimal_if_its_expansion_ends() {
    assert!(is_in("\"1/268435456\"^^owl:rational", "xsd:decimal"));
    assert!(!is_in("\"1/3\"^^owl:rational", "xsd:decimal"));
    for (fraction, decimal) in [
        ("1/1073741824", "0.000000000931322574615478515625"),
        ("-7/2", "-3.50"),
        ("-0/5", "0"),
        ("+200000000000000000000/2", "100000000000000000000."),
        ("1/2", ".5"),
    ] {
        let pair = (format!("\"{fraction}\"^^owl:rational"), format!("\"{decimal}\"^^xsd:decimal"));
        assert!(are_same(&pair.0, &pair.1), "{fraction}");
    }
    assert!(are_same("\"2/6\"^^owl:rational", "\"1/3\"^^owl:rational"));
}

#[test]
fn spellings_of_one_value_are_the_same() {
    for (a, b, datatype) in [
        ("<b y='2' x='1'/>", "<b x='1' y='2'></b>", "rdf:XMLLiteral"),
        ("<![CDATA[<]]>", "&#60;", "rdf:XMLLiteral"),
        ("2020-02-29T10:00:00.0+00:00", "2020-02-29T10:00:00Z", "xsd:dateTime"),
        ("+INF", "1e999", "xsd:double"),
        ("0aff", "0AFF", "xsd:hexBinary"),
        ("YQ==", "Y Q = =", "xsd:base64Binary"),
    ] {
        assert!(are_same(&format!("\"{a}\"^^{datatype}"), &format!("\"{b}\"^^{datatype}")), "{a}");
    }
    assert!(!are_same("\"<a/>\"^^rdf:XMLLiteral", "\"<b/>\"^^rdf:XMLLiteral"));
    assert!(!are_same("\"0\"^^xsd:float", "\"-0\"^^xsd:float"));
}

#[test]
fn text_that_its_datatype_does_not_allow_has_no_value() {
    for (text, datatype) in [
        ("300", "xsd:byte"),
        ("0", "xsd:positiveInteger"),
        ("1.0", "xsd:integer"),
        ("1/2", "xsd:decimal"),
        ("1/0", "owl:rational"),
        ("1", "owl:real"),
        ("infinity", "xsd:double"),
        ("2021-02-29T00:00:00", "xsd:dateTime"),
        ("2020-1-1T00:00:00", "xsd:dateTime"),
        ("2020-01-01T00:00:00+15:00", "xsd:dateTime"),
        ("2020-01-01T00:00:00", "xsd:dateTimeStamp"),
        ("abc", "xsd:hexBinary"),
        ("YR==", "xsd:base64Binary"),
        ("en_GB", "xsd:language"),
        ("<b>", "rdf:XMLLiteral"),
    ] {
        left_out("o.ofn", &functional(&has(&format!("\"{text}\"^^{datatype}"))), 3);
    }
}

#[test]
fn a_datatype_that_is_not_reasoned_with_in_full_is_counted() {
    for datatype in ["xsd:boolean", "rdf:langString"] {
        left_out(
            "o.ofn",
            &functional(&format!("SubClassOf(:A DataSomeValuesFrom(:p {datatype}))")),
            3,
        );
        left_out("o.ofn", &functional(&format!("DataPropertyRange(:p {datatype})")), 3);
    }
    // What does not need the two cases of a boolean still follows.
    let truth = functional(&has("\"1\"^^xsd:boolean"));
    assert!(entails("o.ofn", &truth, "a Type p some xsd:boolean"));
    let clash = functional(&format!("DataPropertyRange(:p xsd:boolean) {}", has("\"x\"")));
    assert_eq!(count("o.ofn", &clash, "false").status, 0);
}
