//! Results check themselves. The faults are planted in snapshots: a constant of a rule is changed
//! after the chase, so the saved graph has steps that the saved rules do not give.

use crate::common::Sandbox;
use crate::run;

/// A sandbox with the snapshot `kb`, in which the constant `old` has become `new`.
fn tampered(program: &str, [old, new]: [&str; 2]) -> Sandbox {
    let sandbox = Sandbox::with("p.dl", program);
    assert_eq!(run(&sandbox, "build p.dl -o sound").status, 0);
    let mut bytes = std::fs::read(sandbox.path("sound")).unwrap();
    // The constants come after the paths of the sources, and before the text of the rules.
    let start = memchr::memmem::find(&bytes, b"p.dl").unwrap();
    let at = start + memchr::memmem::find(&bytes[start..], old.as_bytes()).unwrap();
    bytes[at..at + new.len()].copy_from_slice(new.as_bytes());
    let end = bytes.len() - 8;
    let checksum = xxhash_rust::xxh3::xxh3_64(&bytes[..end]);
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());
    sandbox.and("kb", bytes)
}

fn assert_withheld(sandbox: &Sandbox, line: &str) {
    assert!(run(sandbox, &line.replace(" kb ", " sound ")).status < 2, "{line}");
    let ran = run(sandbox, line);
    assert_eq!(ran.status, 70, "{line}: {}{}", ran.out, ran.err);
    assert!(ran.err.contains("internal error") && ran.err.contains("p.dl:"), "{}", ran.err);
    assert!(!ran.out.contains("is entailed") && !ran.out.contains("goal("), "{line}: {}", ran.out);
}

#[test]
fn a_false_step_is_withheld_by_every_command_in_every_format() {
    let program =
        "n(3000).\nsmall(X) :- n(X), X < 5555.\ngoal(X) :- small(X).\nother :- n(X), not small(X).";
    let sandbox = tampered(program, ["5555", "1111"]);
    for (command, formats) in [
        ("explain", "text jsonl markdown dot svg html csv"),
        ("prove", "text jsonl markdown dot svg html"),
        ("prove --every", "text"),
        ("prove --different 2", "jsonl"),
        ("repair", "text jsonl markdown csv"),
        ("count", "text jsonl csv"),
        ("relevant", "text jsonl"),
        ("relevant --exact", "csv"),
        ("query", "text jsonl csv"),
        ("why-not", "text jsonl"),
        ("export", "text"),
    ] {
        for format in formats.split(' ') {
            assert_withheld(&sandbox, &format!("{command} kb -q 'goal(X)' --format {format}"));
        }
    }
    assert_withheld(&sandbox, "why-not kb -q other");
    assert_eq!(run(&sandbox, "explain kb -q 'goal(X)' -o out").status, 70);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn each_kind_of_condition_is_replayed() {
    for rule in [
        "goal(X) :- n(X), X + 1 < 5555.",
        "goal(Y) :- n(X), Y = X + 5555.",
        "goal(X + 5555) :- n(X).",
        "goal(f(Y)) :- n(X), Y = g(X * 5555).",
        "goal(X) :- n(X), Y = X - 5555, not m(Y, _).",
        "goal(X) :- n(X), #count { Y : n(Y), Y < 5555 } = 1.",
        "goal(S) :- S = #sum { Y * 5555 : n(Y) }.",
        "goal(X) :- X = #range(5550, 5555, 1).",
    ] {
        let sandbox = tampered(&format!("n(3000). m(1889, a).\n{rule}"), ["5555", "1111"]);
        assert_withheld(&sandbox, "count kb -q 'goal(X)'");
    }
}

#[test]
fn every_printed_derivation_is_replayed_and_not_only_the_first() {
    let program = "n(3000). m.\ngoal :- m.\nsmall :- n(X), X < 5555.\ngoal :- small.";
    let sandbox = tampered(program, ["5555", "1111"]);
    for line in ["explain kb -q goal --smallest-first", "prove kb -q goal --every"] {
        let ran = run(&sandbox, line);
        assert!(ran.status == 70 && !ran.out.contains("small"), "{line}: {}", ran.out);
    }
}

#[test]
fn the_goals_before_a_false_step_are_still_answered() {
    let sandbox = tampered("n(3000).\ngoal(X) :- n(X), X < 5555.", ["5555", "1111"]);
    let ran = run(&sandbox, "count kb -q 'n(X)' -q 'goal(X)' -q 'n(3000)'");
    assert_eq!((ran.status, ran.out.as_str()), (70, "n(3000) has 1 explanation.\n"));
}

#[test]
fn the_library_replays_on_request() {
    use kbwhy::{Budget, Error, Over, Reasoner};
    let sandbox = tampered("n(3000).\ngoal :- n(X), X < 5555.", ["5555", "1111"]);
    let replayed = |name| {
        let (reasoner, budget) = (Reasoner::open(sandbox.path(name))?, Budget::default());
        let cone = reasoner.cone(reasoner.instances("goal")?[0], Over::Both, &budget)?;
        reasoner.replay(&cone.shortest_proof(&budget)?)
    };
    assert!(replayed("sound").is_ok() && matches!(replayed("kb"), Err(Error::Internal(_))));
}

#[test]
fn a_snapshot_from_the_chase_that_skipped_comparisons_is_chased_again() {
    let snapshot = include_bytes!("../snapshots/version-1-skipped-comparison.kbwhy");
    let ran = run(&Sandbox::with("kb", snapshot), "query kb -q 'guess(w,bronze,clash)'");
    assert_eq!((ran.status, ran.out.as_str()), (1, ""), "{}", ran.err);
}

#[test]
fn an_aggregate_has_one_value_in_any_order() {
    let sum = "#sum { X, K : k(K), q(K, X) }";
    for (facts, aggregate, value) in [
        (
            "k(c). q(b,13). k(a). k(d). q(a,13). k(b). q(c,9).",
            "#sum { 100.0/X, K : q(K, X), k(K) }",
            "26.4957",
        ),
        ("k(b). k(c). q(b,1). k(a). q(a,2.0). q(c,2).", "#max { X, K : q(K, X), k(K) }", "2.0)"),
        ("k(a). k(b). q(a,f(2.0)). q(b,f(2)).", "#min { X, K : q(K, X), k(K) }", "f(2))"),
        (
            "q(a,1). k(a). k(b). q(c,-5). q(b,9223372036854775807). k(c).",
            sum,
            "9223372036854775803)",
        ),
    ] {
        let orders = [facts.to_owned(), facts.rsplit(' ').collect::<Vec<_>>().join(" ")];
        let [first, second] = orders.map(|facts| {
            run(
                &Sandbox::with("p.dl", format!("{facts} p(N) :- N = {aggregate}.")),
                "query p.dl --all",
            )
        });
        assert!(first.out.starts_with(&format!("p({value}")), "{first:?}");
        assert_eq!(first.out, second.out, "{second:?}");
    }
}

#[test]
fn a_rule_of_a_large_block_is_found_and_checked() {
    let rules: String =
        (0..50).map(|it| format!("p({it}) :- n(_). q(X, {it}) :- n(X). ")).collect();
    let sandbox =
        tampered(&format!("n(3000). {{ {rules} goal(X) :- n(X), X < 5555. }}"), ["5555", "1111"]);
    assert_eq!(run(&sandbox, "query sound --all").out.lines().count(), 101);
    assert_withheld(&sandbox, "count kb -q 'goal(X)'");
}
