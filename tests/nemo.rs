//! Nemo programs. `scripts/compare_nemo.py` checks random ones against Nemo itself.

mod common;
mod engines;

use common::{Sandbox, named_sets, sets};
use engines::{assert_refused, check_galen_key, outputs};

fn derived(program: &str) -> Vec<String> {
    outputs(&Sandbox::with("p.rls", format!("{program}\n@output o .")), "p.rls")
}

#[test]
fn a_computed_value_is_traced_to_the_rule_as_written() {
    let program = "p(1, 2) .\ns(?z) :- % the sum\n  p(?x,?y),   ?z = ?x + ?y .\n#[name(\"twice\")] #[display(f\"[{?x}]\")]\ns(3 * ?x) :- p(?x, _) .";
    let result = &Sandbox::with("p.txt", program).json(&["explain", "p.txt", "-q", "s(3)"])[0];
    let rule = "s(?z) :- p(?x,?y), ?z = ?x + ?y .";
    assert_eq!(
        named_sets(result, "explanations"),
        sets(&[&[rule, "p(1,2)"], &["twice", "p(1,2)"]])
    );
}

#[test]
fn names_strings_and_iris_stay_apart() {
    let program = r#"@prefix e: <http://e/%20#> . @parameter $n = 0x10 .
        o(a). o(<a>). o("a"). o(Big). o(<two words>). o(<7>). o($n). o(e:x). o("chat"@FR). o(1e2).
        o("""say "a\n" """). o("5"^^<http://www.w3.org/2001/XMLSchema#int>)."#;
    let expected = [
        r#"o("a")"#,
        r#"o("chat"@fr)"#,
        r#"o("say \"a\\n\" ")"#,
        "o(100.0)",
        "o(16)",
        "o(5)",
        "o(<7>)",
        "o(<two words>)",
        "o(Big)",
        "o(a)",
        "o(e:x)",
    ];
    assert_eq!(derived(program), expected);
}

#[test]
fn an_instance_without_a_value_is_dropped() {
    let facts = r#"p(0). p(4). p(2.5). p(a). p("7"). p("Né"@fr)."#;
    for (rule, expected) in [
        ("o(10 / ?x) :- p(?x).", &["o(2)", "o(4.0)"][..]),
        ("o(?x) :- p(?x), ?x > 1.", &["o(2.5)", "o(4)"]),
        ("o(INT(?x)) :- p(?x).", &["o(0)", "o(4)", "o(7)"]),
        ("o(ROUND(?x - 5)) :- p(?x).", &["o(-1)", "o(-2.0)", "o(-5)"]),
        ("o(UCASE(?x)) :- p(?x).", &[r#"o("7")"#, r#"o("NÉ"@fr)"#]),
        (r#"o(f"{?x}!") :- p(?x), OR(isIri(?x), isString(?x))."#, &[r#"o("7!")"#, r#"o("a!")"#]),
        (r#"o(LANG(?x)) :- p(?x), strlen(?x) = 2, REGEX(?x, "^N")."#, &[r#"o("fr")"#]),
    ] {
        assert_eq!(derived(&format!("{facts} {rule}")), expected, "{rule}");
    }
}

#[test]
fn aggregates_take_distinct_tuples() {
    let facts = "e(a,1,x). e(a,1,y). e(a,2,x). e(b,n,x). e(b,3,x).";
    for (head, expected) in [
        ("?k, #count(?v)", &["o(a,2)", "o(b,2)"][..]),
        ("?k, #sum(?v)", &["o(a,3)", "o(b,3)"]),
        ("?k, #sum(?v, ?w)", &["o(a,4)", "o(b,3)"]),
        ("#max(?v * 2) + 1", &["o(7)"]),
    ] {
        assert_eq!(derived(&format!("{facts} o({head}) :- e(?k, ?v, ?w).")), expected, "{head}");
    }
}

#[test]
fn a_variable_under_negation_alone_matches_anything() {
    assert_eq!(
        derived("p(a). p(b). e(a,1,1). e(b,1,2). o(?x) :- p(?x), ~e(?x, ?y, ?y)."),
        ["o(b)"]
    );
    assert_eq!(derived("p(a). p(b). e(a,1). o(#count(?x)) :- p(?x), ~e(?x, ?y)."), ["o(1)"]);
}

#[test]
fn existential_variables_warn_and_may_not_be_inspected() {
    let rules = "town(a).\nmayor(?t, !m), o(!m) :- town(?t).\nruled(?t) :- mayor(?t, _).\n";
    assert_eq!(derived(&format!("{rules}o(?t) :- town(?t), ~ruled(?t).")), ["o(_:m_2(a))"]);
    let ran = Sandbox::with("p.rls", rules).run(&["query", "p.rls", "--all"]);
    assert!(
        ran.err.contains("in Nemo only where none fits") && ran.err.contains("p.rls:2"),
        "{}",
        ran.err
    );
    for rule in
        ["n(#count(?m)) :- o(?m).", "n(?m) :- o(?m), ~town(?m).", "n(1) :- o(?m), o(?k), ?m != ?k."]
    {
        assert_refused("p.rls", &format!("{rules}{rule}"), "value of an existential variable");
    }
}

#[test]
fn cells_are_read_by_their_format() {
    let program = r#"
        @import any :- csv{} .
        @import typed :- dsv{resource="t.txt", delimiter="|", format=(string, skip, int), limit=3} .
        @export any :- csv{} . @export typed :- tsv{resource="never.tsv"} ."#;
    let sandbox = Sandbox::with("p.rls", program)
        .and("any.csv", "a\n007\n<http://x/y>\nhttp://x/z\ntwo words\n\"\"\"b\"\"@en\"\n")
        .and("t.txt", "id|x|n\n7|x|1\nb|x|2\nc|x|3\n");
    let expected = [
        r#"any("b"@en)"#,
        r#"any("two words")"#,
        "any(7)",
        "any(<http://x/y>)",
        "any(<http://x/z>)",
        "any(a)",
        r#"typed("7",1)"#,
        r#"typed("b",2)"#,
    ];
    assert_eq!(outputs(&sandbox, "p.rls"), expected);
    let warning = sandbox.run(&["query", "p.rls"]).err;
    assert!(warning.contains("t.txt:1") && warning.contains("left out 1 row"), "{warning}");
}

#[test]
fn rdf_is_a_table_with_lines() {
    let xml = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e/'>\n<r:Description r:about='http://e/s'><p>v</p></r:Description>\n</r:RDF>";
    for (name, format, content) in [
        ("g.ttl", "rdf{", "@prefix : <http://e/> .\n:s :p \"v\" ."),
        ("g.nt", "ntriples{", "\n<http://e/s> <http://e/p> \"v\" .\n"),
        (
            "g.nq",
            "nquads{format=(skip,any,any,any),",
            "\n<http://e/s> <http://e/p> \"v\" <http://e/g> .\n",
        ),
        (
            "g.trig",
            "trig{format=(skip,any,any,any),base=\"http://e/\",",
            "<g> {\n<s> <p> \"v\" .\n}",
        ),
        ("g.rdf", "rdfxml{", xml),
    ] {
        let program =
            format!("@prefix e: <http://e/> . @import t :- {format} resource=\"{name}\"}} .");
        let sandbox = Sandbox::with("p.rls", program).and(name, content);
        let fact = &sandbox.json(&["explain", "p.rls", "-q", "t(?s, e:p, ?o)"])[0]["statements"][0];
        assert_eq!(
            (&fact["text"], &fact["line"]),
            (&r#"t(e:s,e:p,"v")"#.into(), &2.into()),
            "{name}"
        );
    }
}

#[test]
fn goals_may_be_native_where_that_is_unambiguous() {
    let sandbox =
        Sandbox::with("p.rls", r#"e(<http://x/a>, Bob). e(A, "A"). e(A, A). f(?x) :- e(?x, _)."#);
    for (goal, expected) in [
        (r#"e("<http://x/a>", "Bob")"#, &["e(<http://x/a>,Bob)"][..]),
        ("e(X, Bob)", &["e(<http://x/a>,Bob)"]),
        (r#"e(A, "A")"#, &[r#"e(A,"A")"#]),
        ("e(?x, Bobby)", &[]),
        ("f(?x), ~e(?x, Bob), ~e(?y, b)", &["f(A), ~e(A, Bob), ~e(?y, b)"]),
    ] {
        assert_eq!(sandbox.facts(&["p.rls", "-q", goal]), expected, "{goal}");
    }
}

#[test]
fn what_would_change_the_meaning_is_refused_by_name() {
    for (line, words) in [
        (r#"@import q :- json{resource="q.json"} ."#, "`json`"),
        (r#"@import q :- sparql{endpoint=<urn:e>} ."#, "`endpoint`"),
        (r#"@import q :- csv{resource="https://example.invalid/q.csv"} ."#, "no local file"),
        ("@declare p(x: int) .", "`@declare`"),
        ("q(SQRT(?x)) :- p(?x) .", "`SQRT`"),
        ("q(?x) :- p(?x), isNull(?x) .", "`isNull`"),
        ("q(?x) :- p(?x), ~isIri(?x) .", "atoms alone"),
        ("q(?x + 1, #count(?y)) :- p(?x), p(?y) .", "grouping by a computed term"),
        ("#[external(?x)] q(?x) :- p(?x) .", "`external`"),
        ("q(?y) :- p(?x) .", "unsafe"),
        ("q($n) .", "`$n` has no value"),
    ] {
        assert_refused("p.rls", &format!("p(1) .\n{line}"), words);
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn galen_tables_match_their_key() {
    check_galen_key("data/galen-tables/subsumption.rls".as_ref());
}
