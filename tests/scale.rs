//! Snapshots, shards, the memory budget and `bench`.

mod common;

use common::{Sandbox, generate, gzipped};

const PROGRAM: &str = include_str!("snapshots/program.dl");

fn built() -> Sandbox {
    let sandbox = Sandbox::with("program.dl", PROGRAM)
        .and("heart.ofn", include_str!("../datasets/ontologies/heart.ofn"));
    assert_eq!(sandbox.run(&["build", "program.dl", "heart.ofn", "-o", "kb.kbwhy"]).status, 0);
    sandbox
}

fn assert_same_answers(sandbox: &Sandbox, snapshot: &str, flags: &[&str]) {
    for args in [
        &["explain", "--all", "--format", "jsonl"][..],
        &["repair", "--deepest", "3"],
        &["count"],
        &["query", "-q", "far(X, N), N > 1"],
        &["count", "-q", "patient1 Type 'cardiac patient'"],
        &["count", "-q", "'mitral stenosis' SubClassOf located_in some heart"],
        &["translate"],
    ] {
        let run = |files: &[&str]| sandbox.run(&[args, files].concat());
        let (saved, fresh) =
            (run(&[snapshot]), run(&[&["program.dl", "heart.ofn"], flags].concat()));
        assert!(saved.status == 0 && saved.out == fresh.out, "{args:?}: {saved:?}");
    }
}

#[test]
fn a_snapshot_answers_as_its_sources_do() {
    let sandbox = built();
    assert_same_answers(&sandbox, "kb.kbwhy", &[]);
    let result = sandbox.run(&["explain", "kb.kbwhy", "--all", "--format", "jsonl"]).out;
    assert_eq!(sandbox.pipe(&["verify", "kb.kbwhy", "--against", "-"], &result).status, 0);
}

#[test]
fn a_snapshot_of_each_format_version_opens() {
    // That of version 3 was built with `--stored-edges 20`, so it has edges of both kinds.
    let versions: [&[u8]; 3] = [
        include_bytes!("snapshots/version-1.kbwhy"),
        include_bytes!("snapshots/version-2.kbwhy"),
        include_bytes!("snapshots/version-3.kbwhy"),
    ];
    for (snapshot, version) in versions.into_iter().zip(1..) {
        assert_eq!(snapshot[9], version);
        let flags: &[_] = if version == 3 { &["--stored-edges", "20"] } else { &[] };
        assert_same_answers(&built().and("old.kbwhy", snapshot), "old.kbwhy", flags);
    }
}

#[test]
fn a_damaged_cut_or_newer_snapshot_is_refused() {
    let sandbox = built();
    let bytes = std::fs::read(sandbox.path("kb.kbwhy")).unwrap();
    let refusal = |bytes: &[u8]| {
        let ran = Sandbox::with("kb.kbwhy", bytes).run(&["query", "kb.kbwhy", "--all"]);
        assert_eq!((ran.status, ran.out.as_str()), (2, ""));
        ran.err
    };
    for at in (20..bytes.len()).step_by(bytes.len() / 40).chain([bytes.len() - 1]) {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1;
        assert!(
            refusal(&flipped).contains("damaged") && refusal(&bytes[..at]).contains("cut short")
        );
    }
    assert!(refusal(&[&bytes[..9], &[99], &bytes[10..]].concat()).contains("format version 99"));
    assert!(
        sandbox
            .run(&["query", "kb.kbwhy", "program.dl", "--all"])
            .err
            .contains("must be the only input")
    );
}

#[test]
fn only_a_changed_source_gets_a_warning() {
    let warning = |sandbox: &Sandbox| sandbox.run(&["query", "kb.kbwhy"]).err;
    let rewritten = built().and("program.dl", PROGRAM);
    assert_eq!(warning(&rewritten), "");
    assert!(
        warning(&rewritten.and("program.dl", PROGRAM.replace("edge(a", "edge(z")))
            .contains("program.dl has changed")
    );
}

#[test]
fn shards_split_a_batch_without_loss() {
    let sandbox = built();
    let lines =
        |shard: &[&str]| sandbox.run(&[&["count", "kb.kbwhy", "--all"], shard].concat()).out;
    let (whole, shards) =
        (lines(&[]), ["1/3", "2/3", "3/3"].map(|shard| lines(&["--shard", shard])));
    let interleaved = (0..).map_while(|i| shards[i % 3].lines().nth(i / 3));
    assert!(whole.lines().count() > 10 && interleaved.eq(whole.lines()));
    assert_eq!(sandbox.run(&["count", "kb.kbwhy", "--shard", "0/3"]).status, 2);
}

#[test]
fn a_few_goals_chase_only_what_they_depend_on() {
    let closure =
        generate::chain(20_000) + "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z).";
    let sandbox = Sandbox::with("p.dl.gz", gzipped(&closure));
    let ran = sandbox.run(&[
        "count",
        "p.dl.gz",
        "-q",
        "path(n19990, n20000)",
        "--stats",
        "--max-memory",
        "200M",
    ]);
    assert!(ran.status == 0 && ran.err.contains("20,011 atoms"), "{ran:?}");
    let ran = sandbox.run(&["count", "p.dl.gz", "--all", "--max-memory", "200M"]);
    assert!(ran.status == 3 && ran.err.contains("memory budget of 200 MiB"), "{ran:?}");
}

#[test]
fn a_search_past_the_memory_budget_keeps_what_it_found() {
    let ran = Sandbox::with("p.dl", generate::clique(25)).run(&[
        "count",
        "p.dl",
        "-q",
        "reach(n1)",
        "--max-memory",
        "60M",
        "--format",
        "jsonl",
    ]);
    let result = &ran.json()[0];
    assert!(ran.status == 3 && result["stopped"] == "memory" && result["count"] != 0, "{ran:?}");
}

#[test]
fn results_that_wait_on_disk_come_out_in_order() {
    // The first goal outlasts the second, whose results are too many to wait in memory.
    let sandbox = Sandbox::with("p.dl", generate::diamonds(18));
    let run = |threads| {
        sandbox
            .run(&[
                "explain",
                "p.dl",
                "-q",
                "reach(n18)",
                "-q",
                "reach(n18)",
                "-q",
                "reach(n1)",
                "--limit",
                "all",
                "--format",
                "jsonl",
                "--threads",
                threads,
            ])
            .out
    };
    let parallel = run("3");
    assert!(parallel.len() > 50 << 20 && parallel == run("1"));
}

#[test]
fn bench_gives_a_table_csv_and_a_chart() {
    let sandbox =
        Sandbox::with("kbs/=<b>.dl", generate::diamonds(3) + "other(a).").and("kbs/notes.txt", "(");
    let csv = |flags: &[&str]| {
        let ran =
            sandbox.run(&[&["bench", "kbs", "--csv", "t.csv", "--chart", "t.svg"], flags].concat());
        assert!(ran.status == 0 && ran.out.contains("relevance ms"), "{ran:?}");
        let text = std::fs::read_to_string(sandbox.path("t.csv")).unwrap();
        let cells: Vec<_> = text.lines().nth(1).unwrap().split(',').map(str::to_owned).collect();
        [0, 1, 5, 6, 10].map(|column| cells[column].clone())
    };
    // The goals are n3, a2, b2, n2 and a1, whose cones have 14, 11, 11, 10 and 7 statements.
    assert_eq!(csv(&[]), ["'=<b>.dl", "15", "5", "11", "22"]);
    assert_eq!(csv(&["--no-prune"]), ["'=<b>.dl", "15", "5", "15", "22"]);
    assert!(std::fs::read_to_string(sandbox.path("t.svg")).unwrap().contains(">=&lt;b&gt;.dl<"));
}
