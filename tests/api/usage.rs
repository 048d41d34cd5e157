//! The command's hints, and the flags that a command does not use.

use crate::PETS;
use crate::common::{Ran, Sandbox};

fn run(line: &str) -> (Ran, Sandbox) {
    let sandbox =
        Sandbox::with("lamp.dl", "lit :- switch.\nswitch.\n?- lit.").and("pets.ofn", PETS);
    let sandbox = sandbox.and("free.pl", "free(D) :- not busy(D).\nbusy(monday).\n?- free(D).");
    let words = shlex::split(line).unwrap();
    (sandbox.run(&Vec::from_iter(words.iter().map(String::as_str))), sandbox)
}

#[test]
fn a_slip_gets_the_hint_that_mends_it() {
    for (line, hint) in [
        ("explain lamp.dl 'reads(ann,wiki)'", "put -q before it"),
        ("explain pets.ofn 'Cat SubClassOf Owned'", "put -q before it"),
        ("explain lamp.dl lamps.dl", "did you mean lamp.dl?"),
        ("explain lamp.dl pets", "check the path"),
        ("explain pets.ofn", "-q 'A SubClassOf B', or use --unsatisfiable"),
        ("explain free.pl", "`kbwhy solve`"),
    ] {
        let (ran, _) = run(line);
        assert!(ran.status == 2 && ran.err.contains(hint), "{line}: {}", ran.err);
    }
}

#[test]
fn an_extension_that_names_another_format_gets_a_warning() {
    let (ran, sandbox) = run("explain lamp.dl -o out.html");
    assert!(ran.status == 0 && ran.err.contains("add --format html"), "{}", ran.err);
    assert!(
        std::fs::read_to_string(sandbox.path("out.html")).unwrap().starts_with("lit is entailed")
    );
    for quiet in [
        "explain lamp.dl -o out.html --format text",
        "explain lamp.dl -o out.txt",
        "count lamp.dl -o out.md",
    ] {
        assert_eq!(run(quiet).0.err, "", "{quiet}");
    }
}

#[test]
fn an_ignored_flag_is_accepted_with_a_warning_and_is_not_in_the_help() {
    for (line, flags) in [
        ("bench lamp.dl -q 'nosuch(a)'", &["--query"][..]),
        ("build lamp.dl -q lit -o kb --limit 2", &["--query", "--limit"]),
        ("translate lamp.dl --all --shard 1/2", &["--all", "--shard"]),
        ("solve free.pl --strict", &["--strict"]),
        ("count lamp.dl --limit 2", &["--limit"]),
        ("shell lamp.dl --all", &["--all"]),
    ] {
        let (ran, command) = (run(line).0, line.split(' ').next().unwrap());
        assert_eq!(
            (ran.status, ran.err.matches("warning").count()),
            (0, flags.len()),
            "{line}: {}",
            ran.err
        );
        let (help, all) = (run(&format!("{command} --help")).0.out, run("explain --help").0.out);
        let lists = |help: &str, flag: &str| {
            help.lines().any(|it| {
                it.trim_start().trim_start_matches("-q, ").split(' ').next() == Some(flag)
            })
        };
        for flag in flags {
            assert!(ran.err.contains(&format!("{flag} has no effect")), "{line}: {}", ran.err);
            assert!(!lists(&help, flag) && lists(&all, flag), "{command} {flag}");
        }
    }
    assert!(run("verify --help").0.out.contains("The form of the results: text, jsonl\n"));
}

#[test]
fn an_ignored_flag_changes_nothing_and_is_not_completed() {
    assert_eq!(run("translate lamp.dl --all").0.out, run("translate lamp.dl").0.out);
    assert!(run("explain lamp.dl --proofs").0.err.contains("--proofs has no effect"));
    let script = run("completions fish").0.out;
    let offers_limit = |command: &str| {
        script.lines().any(|line| line.contains(&format!("subcommand {command}\" -l limit")))
    };
    assert!(offers_limit("explain") && !offers_limit("count"));
}

#[test]
fn settings_for_reading_get_a_warning_beside_a_snapshot() {
    let (_, sandbox) = run("build lamp.dl -o kb");
    assert!(sandbox.run(&["count", "kb", "--max-depth", "2"]).err.contains("are ignored"));
    assert_eq!(sandbox.run(&["count", "kb"]).err, "");
}
