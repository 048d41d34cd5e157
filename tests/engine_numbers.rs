//! Numbers, conversions and regular expressions, as Soufflé and Nemo themselves have them.
//!
//! Nemo's values are those of nemo-python 0.10.1, and the matches those of GCC's `std::regex_match`.
//! Soufflé's other values follow from its source, for a build with 64-bit words.

mod common;
#[allow(dead_code, reason = "the key to the GALEN tables is checked elsewhere")]
mod engines;

use common::Sandbox;
use engines::{assert_refused, outputs};

/// Checks the values of each expression in a column of this type, all in one program.
fn check_souffle(kind: &str, cases: &[(&str, &[&str])]) {
    let mut program = format!(".decl o(case: number, x: {kind})\n.output o\n");
    let mut expected = Vec::new();
    for (case, (expression, values)) in cases.iter().enumerate() {
        program += &format!("o({case}, x) :- x = {expression}.\n");
        expected.extend(values.iter().map(|value| format!("o({case},{value})")));
    }
    expected.sort();
    assert_eq!(outputs(&Sandbox::with("p.dl", program), "p.dl"), expected);
}

#[test]
fn unsigned_integers_wrap_round() {
    let largest = &["18446744073709551615"][..];
    check_souffle(
        "unsigned",
        &[
            ("bnot 0u", largest),
            ("0 - 1", largest),
            ("0xFFFFFFFFFFFFFFFF", largest),
            ("to_unsigned(-1)", largest),
            ("as(strlen(\"\") - 1, unsigned)", largest),
            ("1 - 2 + 3", &["2"]),
            ("(0 - 1) / 2", &["9223372036854775807"]),
            ("(0 - 1) * (0 - 1)", &["1"]),
            ("(0 - 1) bshr 62", &["3"]),
            ("7 band bnot 2", &["5"]),
            ("min(0 - 1, 4)", &["4"]),
            ("range(2, 0)", &["2", "1"]),
        ],
    );
    let program = ".decl mask(m: unsigned) mask(bnot 0u).
        .decl big, wraps() .output big, wraps
        big() :- mask(m), m > 100u.
        wraps() :- 0u - 1u > 0u.";
    assert_eq!(outputs(&Sandbox::with("p.dl", program), "p.dl"), ["big()", "wraps()"]);
}

#[test]
fn signed_integers_are_converted_and_shifted_as_in_cpp() {
    check_souffle(
        "number",
        &[
            (r#"to_number("1e3")"#, &["1"]),
            (r#"to_number(" +12 kg")"#, &["12"]),
            (r#"to_number("-2.9")"#, &["-2"]),
            (r#"to_number("-0xcafe")"#, &["-51966"]),
            (r#"to_number("0b102")"#, &["2"]),
            (r#"to_number("010")"#, &["10"]),
            ("to_number(bnot 0u)", &["-1"]),
            ("1 bshl 65", &["2"]),
            ("1 bshl 63", &["-9223372036854775808"]),
            ("256 bshr 66", &["64"]),
            ("2 ^ (0 - 1)", &["0"]),
            ("range(1, 5, 0)", &["1"]),
            ("range(7, 5, 1 - 1)", &["7"]),
            ("range(5, 5, 0)", &[]),
            ("range(5, 1, 1 - 3)", &["5", "3"]),
        ],
    );
}

#[test]
fn floats_are_doubles() {
    check_souffle(
        "float",
        &[
            ("0.1 + 0.2", &["0.30000000000000004"]),
            ("1 / 3", &["0.3333333333333333"]),
            ("4 ^ 0.5", &["2.0"]),
            ("2.5 ^ 0", &["1.0"]),
            ("-(2 ^ 100)", &["-1267650600228229400000000000000.0"]),
            (r#"to_float("1.5e1x")"#, &["15.0"]),
            ("range(1, 2, 0)", &["1.0"]),
            ("range(2.5, 1)", &["2.5", "1.5"]),
            ("range(0, 0.35, 0.1)", &["0.0", "0.1", "0.2", "0.30000000000000004"]),
        ],
    );
    check_souffle(
        "symbol",
        &[(r#""a" + "b""#, &[r#""ab""#]), ("to_string(0.0000025)", &[r#""0.000003""#])],
    );
}

#[test]
fn each_aggregate_has_its_own_variables_and_types() {
    let program = "
        .type P = [x: float, y: number]
        .decl f(x: float) f(1.5).
        .decl n(x: number) n(7).
        .decl p(p: P) p([1, 2]).
        .decl o(a: float, b: number) .output o
        o(a, b) :- a = sum x / 2 : f(x), b = sum x / 2 : n(x), p(r), r = [1, 2].";
    assert_eq!(outputs(&Sandbox::with("p.dl", program), "p.dl"), ["o(0.75,3)"]);
}

#[test]
fn a_goal_has_the_types_of_its_columns() {
    let program = "
        .type P = [x: float, n: number]
        .decl w, twice(x: float) w(1.5). twice(x * 2) :- w(x).
        .decl at(p: P) at([x, 3]) :- twice(x).
        .decl u(x: unsigned) u(0).";
    let sandbox = Sandbox::with("p.dl", program);
    sandbox.run(&["build", "p.dl", "-o", "p.kbwhy"]);
    for goal in ["twice(3)", "?- twice(3)", "at([3, 3])", "twice(x), x = 3", "u(x), x - 1 > 0"] {
        for input in ["p.dl", "p.kbwhy"] {
            let ran = sandbox.run(&["query", input, "-q", goal]);
            assert_eq!((ran.status, ran.out.lines().count()), (0, 1), "{goal}: {}", ran.err);
        }
    }
    assert!(sandbox.run(&["why-not", "p.dl", "-q", "twice(4)"]).out.contains("4.0 = 1.5 * 2.0"));
}

#[test]
fn what_has_no_sure_value_is_refused() {
    for (line, words) in [
        ("u(-1).", "not an unsigned"),
        ("n(9223372036854775808).", "not a number in range"),
        ("n(9223372036854775807 + 1).", "overflow"),
        ("n(as(1.5, number)).", "`as` between types"),
        ("n(as(\"a\", number)).", "`as` between types"),
        ("n(to_number(\"x1\")).", "not a number"),
        ("u(to_unsigned(\"-1\")).", "not a number"),
        (r#"n(1) :- match("(a)\\1", "aa")."#, "back-references"),
        (r#"n(1) :- match("(?i)a", "A")."#, "`(?`"),
        (r#"n(1) :- match("a)|(b", "a")."#, "closes no group"),
    ] {
        assert_refused("p.dl", &format!(".decl u(x: unsigned) .decl n(x: number)\n{line}"), words);
    }
}

#[test]
fn match_is_that_of_cpp() {
    let cases = [
        (r"\<init\>", "<init>", true),
        (r".*\>", "a", false),
        ("a.c", "aéc", false),
        ("a..c", "aéc", true),
        ("[é]{2}", "é", true),
        (".", "\r", false),
        ("[a&&b]", "&", true),
        ("[a[b]]", "[]", true),
        ("[]a]", "a", false),
        ("[^]", "x", true),
        (r"\Aa\z", "Aaz", true),
        (r"\pL", "pL", true),
        (r"[[:alpha:]\d-]+\b", "a-1", true),
        (r"a}\x41", "a}A", true),
    ];
    let mut program = ".decl o(case: number, matches: symbol) .output o\n".to_owned();
    let mut expected = Vec::new();
    for (case, (pattern, text, matches)) in cases.iter().enumerate() {
        program += &format!("o({case}, \"true\") :- match({pattern:?}, {text:?}).\n");
        program += &format!("o({case}, \"false\") :- !match({pattern:?}, {text:?}).\n");
        expected.push(format!("o({case},\"{matches}\")"));
    }
    expected.sort();
    assert_eq!(outputs(&Sandbox::with("p.dl", program), "p.dl"), expected);
}

#[test]
fn nemo_functions_have_its_values() {
    let cases = [
        (r#"REGEX("é", "^\w$")"#, Some("true")),
        (r#"REGEX("é", "(?i)É")"#, Some("true")),
        (r#"REGEX("é", "^\p{Ll}$")"#, Some("true")),
        ("STRLEN(\"e\u{301}\")", Some("1")),
        ("CONTAINS(\"e\u{301}\", \"e\")", Some("false")),
        ("SUBSTR(\"e\u{301}x\", 2)", Some(r#""x""#)),
        (r#"SUBSTR("abc", -5, 2)"#, None),
        (r#"STRBEFORE("a"@en, "x")"#, Some(r#""""#)),
        (r#"CONTAINS("a", "a"@en)"#, None),
        (r#"COMPARE("a"@fr, "a"@en)"#, None),
        (r#"INT("1e3")"#, None),
        (r#"INT("2.0")"#, None),
        (r#"INT("0x10")"#, Some("16")),
        ("INT(true)", Some("1")),
        ("IRI(a)", Some("a")),
        (r#"IRI("a"@en)"#, None),
        ("0.1 + 0.2", Some("0.30000000000000004")),
        ("POW(2.0, 0)", Some("1.0")),
        ("POW(4, 0.5)", Some("2.0")),
        ("BITAND(-1, -2)", Some("9223372036854775806")),
        (r#""1.0"^^xsd:decimal"#, Some("1")),
        (r#"isNumeric("1.5"^^xsd:decimal)"#, Some("false")),
        (r#"DOUBLE("1.5"^^xsd:decimal)"#, Some("1.5")),
        (r#""1"^^xsd:boolean"#, Some("true")),
    ];
    let mut program =
        "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @output o . p(1) .\n".to_owned();
    let mut expected = Vec::new();
    for (case, (expression, value)) in cases.iter().enumerate() {
        program += &format!("o({case}, {expression}) :- p(1) .\n");
        expected.extend(value.map(|value| format!("o({case},{value})")));
    }
    expected.sort();
    assert_eq!(outputs(&Sandbox::with("p.rls", program), "p.rls"), expected);
}

#[test]
fn a_float_of_32_bits_gets_a_warning() {
    let ran = Sandbox::with("p.rls", "@output o .\no(1.5f) .").run(&["query", "p.rls"]);
    assert_eq!(ran.out, "o(1.5)\n");
    assert!(ran.err.contains("read as a double") && ran.err.contains("p.rls:2"), "{}", ran.err);
}
