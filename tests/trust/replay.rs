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
