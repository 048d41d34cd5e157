//! An all-clear says what it rests on, and a cut list says that it was cut.

use serde_json::json;

use crate::common::Sandbox;
use crate::run;

const IMPORT: &str = "Import(<http://example.org/upper>)";
const OUTSIDE_EL: &str = "SubClassOf(:A ObjectAllValuesFrom(:r :B))";

fn ontology(head: &str) -> Sandbox {
    let prefix = "Prefix(:=<http://example.org/>)";
    Sandbox::with("o.ofn", format!("{prefix}\nOntology(\n{head}\nSubClassOf(:A :B)\n)\n"))
}

/// The last thing that a person reads: on standard error for `query`, whose output is only facts.
fn closing(sandbox: &Sandbox, line: &str) -> String {
    let ran = run(sandbox, line);
    let text = if line.starts_with("query") || ran.out.is_empty() { ran.err } else { ran.out };
    text.trim_end().lines().last().unwrap().to_owned()
}

const COMMANDS: [&str; 8] = [
    "explain",
    "repair",
    "count",
    "relevant",
    "relevant --exact",
    "prove",
    "prove --every",
    "query",
];

#[test]
fn every_closing_line_and_object_has_the_caveat() {
    for (head, words, field, value, is_complete) in [
        (OUTSIDE_EL, "EL part", "left_out", json!(1), true),
        (
            IMPORT,
            "1 import is missing",
            "missing_imports",
            json!(["http://example.org/upper"]),
            false,
        ),
    ] {
        let sandbox = ontology(head);
        assert_eq!(run(&sandbox, "build o.ofn -o kb").status, 0);
        let goals = ["-q 'A SubClassOf B'", "-q 'B SubClassOf A'", "--unsatisfiable all"];
        let lines =
            COMMANDS.iter().flat_map(|command| goals.map(|it| format!("{command} o.ofn {it}")));
        let others = ["why-not o.ofn -q 'B SubClassOf A'", "count kb -q 'A SubClassOf B'"];
        for line in lines.chain(others.map(str::to_owned)) {
            assert!(
                closing(&sandbox, &line).contains(words),
                "{line}: {}",
                closing(&sandbox, &line)
            );
            let objects = run(&sandbox, &format!("{line} --format jsonl")).json();
            assert_eq!((&objects[0][field], objects.len()), (&value, 1), "{line}");
            assert_eq!(objects[0]["complete"], is_complete, "{line}");
        }
        for format in ["markdown", "dot", "svg", "html"] {
            let ran =
                run(&sandbox, &format!("explain o.ofn -q 'A SubClassOf B' --format {format}"));
            assert!(ran.out.contains(words), "{format}: {}", ran.out);
        }
        for line in ["export o.ofn -q 'A SubClassOf B'", "translate o.ofn"] {
            assert!(run(&sandbox, line).out.contains(words), "{line}");
        }
        run(&sandbox, "explain o.ofn -q 'A SubClassOf B' --format jsonl -o r");
        assert!(closing(&sandbox, "verify o.ofn --against r").contains(words));
        assert_eq!(
            run(&sandbox, "verify o.ofn --against r --format jsonl").json()[0][field],
            value
        );
        let csv = run(&sandbox, "count o.ofn -q 'A SubClassOf B' --format csv").out;
        assert!(csv.ends_with(&format!(",{is_complete}\n")), "{csv}");
        for input in ["o.ofn", "kb"] {
            assert_eq!(run(&sandbox, &format!("count {input} -q false --strict")).status, 2);
        }
    }
}

#[test]
fn an_all_clear_that_rests_on_nothing_is_plain() {
    let ran = run(&ontology(""), "explain o.ofn --unsatisfiable all --format jsonl --strict");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (0, "", "No class is unsatisfiable.\n"));
    let rules = closing(&Sandbox::with("p.dl", "a."), "explain p.dl --unsatisfiable all");
    assert_eq!(rules, "No class was checked: the input has no ontology.");
}

#[test]
fn the_depth_limit_reaches_every_closing_line() {
    let sandbox = Sandbox::with("p.dl", "t(z). t(s(X)) :- t(X). on :- t(_). off :- t(X), X = y.");
    assert_eq!(run(&sandbox, "build p.dl --max-depth 2 -o kb").status, 0);
    for input in ["p.dl --max-depth 2", "kb"] {
        let lines = COMMANDS
            .iter()
            .flat_map(|it| ["on", "off"].map(|goal| format!("{it} {input} -q {goal}")));
        for line in lines.chain([format!("why-not {input} -q off"), format!("query {input} --all")])
        {
            assert!(closing(&sandbox, &line).contains("depth limit"), "{line}");
            let last = run(&sandbox, &format!("{line} --format jsonl")).json().remove(0);
            assert_eq!(
                (&last["complete"], &last["stopped"]),
                (&json!(false), &json!("limit")),
                "{line}"
            );
        }
    }
}

#[test]
fn no_kind_of_warning_is_crowded_out() {
    let imports: String =
        (0..30).map(|it| format!("Import(<http://example.org/{it}>)\n")).collect();
    let err = run(&ontology(&(imports + OUTSIDE_EL)), "explain o.ofn --unsatisfiable all").err;
    assert_eq!(err.matches("was not found").count(), 20, "{err}");
    assert!(
        err.contains("10 more of this kind") && err.contains("1 axiom outside OWL 2 EL"),
        "{err}"
    );
    assert!(err.ends_with("but 30 imports are missing.\n"), "{err}");
}

#[test]
fn the_last_object_of_models_and_solve_says_how_the_list_ended() {
    let sandbox = Sandbox::with("p.lp", "{a; b}.").and("p.pl", "c(red). c(tan). c(jet).");
    for (line, all) in [("models p.lp", 4), ("solve p.pl -q 'c(X)'", 3)] {
        for (limit, count, stopped) in [("2", 2, json!("limit")), ("all", all, json!(null))] {
            let mut objects =
                run(&sandbox, &format!("{line} --limit {limit} --format jsonl")).json();
            let last = objects.pop().unwrap();
            assert_eq!((objects.len() + 1, &last["complete"]), (count, &json!(stopped.is_null())));
            assert_eq!(last.get("stopped"), Some(&stopped));
            assert!(objects.iter().all(|object| object.get("complete").is_none()));
        }
    }
}

#[test]
fn json_escapes_what_a_terminal_would_act_on() {
    let text = "a\u{202e}b\u{9b}c\u{7f}";
    let sandbox = Sandbox::with("p.dl", format!("[{text}] g(\"{text}\") :- p. p."))
        .and("p.lp", format!("g(\"{text}\").\n%!trace {{g(X), \"{text}\"}} :- g(X)."))
        .and("p.pl", format!("g('{text}'). ?- g(X)."));
    for line in [
        "explain p.dl --all --proofs",
        "prove p.dl --all",
        "models p.lp",
        "prove p.lp",
        "solve p.pl",
    ] {
        let ran = run(&sandbox, &format!("{line} --format jsonl"));
        assert!(
            ran.out.is_ascii() && !ran.out.contains('\u{7f}') && !ran.json().is_empty(),
            "{}",
            ran.out
        );
    }
    let label =
        &run(&sandbox, "explain p.dl --all --format jsonl").json()[0]["statements"][0]["label"];
    assert_eq!(label, text);
}

#[test]
fn json_has_the_computation_in_a_head() {
    let ran = run(
        &Sandbox::with("p.dl", "q(1). p(X+1) :- q(X)."),
        "explain p.dl -q 'p(2)' --format jsonl",
    );
    assert_eq!(ran.json()[0]["conditions"], json!([["2 = 1 + 1"]]));
}
