//! Likely slips get a warning with their place, and correct programs get none.

use crate::common::Sandbox;
use crate::run;

fn warnings(files: &[(&str, &str)], line: &str) -> String {
    let sandbox =
        files.iter().fold(Sandbox::new(), |sandbox, (name, text)| sandbox.and(name, text));
    let ran = run(&sandbox, line);
    assert!(ran.status < 2, "{line}: {}", ran.err);
    if ran.err.contains("warning") { ran.err } else { String::new() }
}

fn of_file(name: &str, text: &str) -> String {
    warnings(&[(name, text)], &format!("query {name} --all"))
}

#[track_caller]
fn assert_has(err: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| err.contains(part)), "{parts:?} in: {err}");
}

#[test]
fn a_body_predicate_that_nothing_supplies() {
    for (name, text) in [
        ("p.dl", "parent(a, b).\nup(X) :- parnet(X, _)."),
        ("p.dl", "parent(a, b). n(a).\ntop(X) :- n(X), not parnet(_, X)."),
        ("p.dl", "parent(a, b).\nsize(N) :- N = #count { X : parnet(X, _) }."),
        ("p.dlgp", "parent(a, b).\nup(X) :- parnet(X, Y)."),
        ("p.dlgp", "parent(a, b). up(X) :- parent(X, Y).\nup(X) :- up(Y), parnet(X, Y)."),
        ("p.rls", "parent(a, b) .\nup(?x) :- parnet(?x, _) ."),
        ("p.lp", "parent(a, b).\nup(X) :- parnet(X, _)."),
        ("p.lp", "parent(a, b).\nup :- not parnet(a, b)."),
        (
            "p.dl",
            ".decl parent, parnet, up(a: number, b: number)\nup(a, b) :- parnet(a, b). parent(1, 2).",
        ),
    ] {
        assert_has(
            &of_file(name, text),
            &["`parnet/2`", "did you mean `parent/2`", &format!("{name}:2")],
        );
    }
    assert_has(&of_file("p.dl", "a :- b."), &["no fact or rule gives `b/0`"]);
}

#[test]
fn a_table_that_no_rule_uses() {
    let rules = ("p.dl", "road(X, Y) :- edge(X, Y).");
    for input in ["t/Edge.csv", "t"] {
        let err = warnings(&[rules, ("t/Edge.csv", "a,b\n")], &format!("query p.dl {input} --all"));
        assert_has(
            &err,
            &["gives `edge/2`", "uses the table", "Edge.csv:1", "the rules use `edge/2`"],
        );
    }
    let files = [rules, ("t/edge.csv", "a,b\n"), ("t/spare.csv", "c\n")];
    assert_has(&warnings(&files, "query p.dl t/edge.csv t/spare.csv --all"), &["table `spare/1`"]);
    assert_eq!(warnings(&files, "query p.dl t/edge.csv t/spare.csv -q 'spare(X)'"), "");
    assert_eq!(warnings(&files, "query p.dl t --all"), "");
}

#[test]
fn text_that_is_ordered_against_a_number() {
    let prices = ("price.csv", "tea,2\nbun,\nham,7\n");
    for (name, rule) in [
        ("p.dl", "dear(I) :- price(I, P), P > 100."),
        ("p.dl", "cheap(I) :- price(I, P), P > 0, 5 >= P."),
        ("p.dl", "less(I, J) :- price(I, P), price(J, Q), P < Q."),
        ("p.dl", "dear(N) :- N = #count { I : price(I, P), P > 100 }."),
        ("p.dl", "most(M) :- M = #max { P : price(_, P) }."),
        ("p.lp", "dear(I) :- price(I, P), P > 100."),
    ] {
        let err = warnings(&[(name, rule), prices], &format!("query {name} price.csv --all"));
        assert_has(&err, &["orders text against a number", &format!("{name}:1"), "\"\")"]);
    }
    assert_has(&of_file("p.dl", "n(3). big(X) :- n(X), X > \"10\"."), &["orders text against"]);
}

#[test]
fn a_date_without_quotes() {
    for (name, text, date) in [
        ("p.dl", "a.\nborn(ann, 2020-01-05).", "`2020-01-05`"),
        ("p.dl", "born(ann, 1).\nlate(X) :- born(X, D), D > 31/12/1999.", "`31/12/1999`"),
        ("p.dl", "d(2020).\nin(D) :- d(D), D<2021-01-01,D>0.", "`2021-01-01`"),
        ("p.lp", "a'.\nborn(ann, 2020-11-15).", "`2020-11-15`"),
        ("p.dl", ".decl born(d: number)\nborn(2020-11-15).", "`2020-11-15`"),
    ] {
        assert_has(
            &of_file(name, text),
            &[date, "looks like a date", &format!("{name}:2"), "in quotes"],
        );
    }
    let err =
        warnings(&[("p.dl", "born(ann, \"2020-01-05\").")], "query p.dl -q 'born(X, 2020-01-05)'");
    assert_has(&err, &["looks like a date", "--query:1"]);
}

#[test]
fn a_variable_in_a_goal_that_is_also_a_name() {
    let ontology = "Prefix(:=<urn:x#>) Ontology(SubClassOf(:Cat :Pet) SubClassOf(:Dog :Pet))";
    for (file, goal, name) in [
        (("p.dl", "reads(ann, wiki). reads(bob, pay)."), "reads(Bob, wiki)", "`bob`"),
        (("t.csv", "Ann,wiki\nBob,wiki\n"), "t(Bob, wiki)", "`\"Bob\"`"),
        (("p.lp", "reads(ann). reads(bob)."), "reads(Bob)", "`bob`"),
        (("p.dl", ".decl r(x: symbol)\nr(\"ayr\")."), "r(ayr)", "`\"ayr\"`"),
        (("o.ofn", ontology), "SubClassOf(Cat, X)", "Cat`"),
    ] {
        let err = warnings(&[file], &format!("query {} -q '{goal}'", file.0));
        assert_has(&err, &["is a variable here", name, "--query:1"]);
    }
    assert_has(
        &warnings(&[("p.dl", "r(bob).\n?- r(Bob).")], "query p.dl"),
        &["is a variable", "p.dl:2"],
    );
}

#[test]
fn a_spelling_that_is_a_number_here_and_text_there() {
    let files = [
        ("p.dl", "runs(P, H) :- needs(P, V), have(H, V)."),
        ("needs.csv", "pkg,python\nnumpy,3.10\nscipy,3.11\n"),
        ("have.csv", "host,version\nh1,3.10\nh2,3.11\n"),
    ];
    let err = warnings(&files, "query p.dl needs.csv have.csv --header --all");
    assert_has(&err, &["`3.10` is a number here and text elsewhere", "needs.csv:2"]);
}

#[test]
fn prices_stay_numbers_beside_missing_ones() {
    let sandbox =
        Sandbox::with("t.csv", "tea,2.50\njam,3.10\nbun,n/a\negg,n/a\nham,.99\nrye,120.25\n");
    assert_eq!(run(&sandbox, "query t.csv -q 't(X, 2.5)'").out, "t(tea,2.5)\n");
}

#[test]
fn an_ontology_that_says_less_than_it_seems_to() {
    let turtle =
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema> .\n<urn:a> rdfs:subClassOf <urn:b> .";
    assert_has(&of_file("o.ttl", turtle), &["1 left out"]);
    assert_has(
        &of_file("o.ttl", &turtle.replace("schema>", "schema#>").replace("http:", "https:")),
        &["1 left out"],
    );
    let frames = "Prefix: : <urn:x#>\nOntology:\nClass: HLA-A*02\n";
    assert_has(&of_file("o.omn", frames), &["the name ends at `HLA-A`", "o.omn:3"]);
}

#[test]
fn correct_programs_stay_quiet() {
    for (name, text) in [
        ("p.dl", "has(a, age, 30). has(a, name, ann). adult(X) :- has(X, age, V), V >= 18."),
        ("p.dl", "v(1). v(n). big(X) :- v(X), #is_number(X) = true, X > 0."),
        ("p.dl", "v(1). v(\"\"). big(X) :- v(X), X > 0, X != \"\"."),
        ("p.dl", "has(a, 1). has(b, x). most(K, M) :- has(K, _), M = #max { V : has(K, V) }."),
        ("p.dl", "w(a). w(b). before(X, Y) :- w(X), w(Y), X < Y."),
        (
            "p.dl",
            "% since 2020-01-05\n[2020-01-05] d(\"2020-01-05\", <urn:2020-01-05>, 2020 - 1 - 5, 100-2-3).",
        ),
        ("p.dl", "r(x, y). ?- r(X, Y)."),
        ("p.dlgp", "cat(tom). pet(X) :- cat(X). pet(X) :- dog(X)."),
        ("p.dl", "able(t). flies(X) :- able(X), not unable(X)."),
        ("p.dl", "size(1024/8/8). size(1000/10/10)."),
        ("p.lp", "v(1). v(x). txt(x). big(X) :- v(X), not txt(X), X > 0."),
        ("t.csv", "alice,manager\nbob,clerk\ncy,cook\n"),
        ("t.csv", "NASA\nBoeing\nAirbus\n"),
        ("t.csv", "<html>,root\n<body>,<html>\n"),
        ("p.lp", "bird. flies :- bird, not abnormal."),
        ("p.lp", "#defined given/1. a(X) :- given(X)."),
    ] {
        assert_eq!(of_file(name, text), "", "{text}");
    }
    let empty_input = [("p.dl", ".decl e, r(x: symbol)\n.input e\nr(x) :- e(x)."), ("e.facts", "")];
    assert_eq!(warnings(&empty_input, "query p.dl --all"), "");
    let empty_table = [("p.dl", "r(X) :- e(X)."), ("e.facts", "")];
    assert_eq!(warnings(&empty_table, "query p.dl e.facts --all"), "");
}
