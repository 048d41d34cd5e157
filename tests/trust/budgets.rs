//! A run ends in order when the system refuses memory, and when no one reads its results.
#![cfg(target_os = "linux")]

use crate::bash;
use crate::common::Sandbox;

#[test]
fn a_memory_limit_of_the_system_gives_status_3() {
    let sandbox =
        Sandbox::with("p.dl", "n(X) :- X = #range(0,9000,1).\np(X,Y) :- n(X), n(Y).\n?- p(X,Y).");
    // With the second budget, nothing stops the run but a refused allocation.
    for budget in ["", "--max-memory 100G"] {
        for limit in ["-v 250000", "-v 400000", "-d 30000", "-d 200000"] {
            let ran = bash(
                &sandbox,
                &format!("ulimit {limit}; kbwhy query p.dl --threads 2 {budget} -o out"),
            );
            assert!(
                ran.status == 3 && ran.err.contains("memory budget"),
                "{limit} {budget}: {ran:?}"
            );
            assert!(!sandbox.path("out").exists());
        }
    }
}

#[test]
fn a_closed_pipe_stops_every_format() {
    // There are 2^60 explanations, so only the closed pipe can end the list with status 0.
    let diamonds: String =
        (0..60).map(|it| format!("[l{it}] e({it},{0}). [r{it}] e({it},{0}).\n", it + 1)).collect();
    let sandbox = Sandbox::with("p.dl", diamonds + "r(0). r(Y) :- r(X), e(X,Y). ?- r(60).")
        .and("p.lp", "{a(1..60)}.");
    let formats = ["text", "jsonl", "markdown", "dot", "svg", "html", "csv"];
    let commands = formats.map(|format| format!("explain p.dl --format {format}"));
    for command in commands
        .iter()
        .map(String::as_str)
        .chain(["prove p.dl --every --format svg", "models p.lp"])
    {
        let line =
            format!("ulimit -t 60; kbwhy {command} --limit all | true; exit ${{PIPESTATUS[0]}}");
        let ran = bash(&sandbox, &line);
        assert_eq!((ran.status, ran.err.as_str()), (0, ""), "{command}");
    }
}
