//! Programs with far more rule instances than atoms, and the budgets on them.

mod common;

use common::Sandbox;
use fastrand::Rng;

const CLOSURE: &str = "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), path(Y, Z).\n";

fn line(length: usize) -> String {
    (0..length).map(|at| format!("edge({at}, {}).\n", at + 1)).collect()
}

/// Random pointer statements under the textbook rules. The cones have about 200,000 edges.
fn points_to() -> String {
    let mut rng = Rng::with_seed(1);
    let mut text = "pt(V, O) :- new(V, O). pt(V, O) :- copy(V, W), pt(W, O).
        heap(A, O) :- store(P, V), pt(P, A), pt(V, O). pt(V, O) :- load(V, P), pt(P, A), heap(A, O).\n"
        .to_owned();
    (0..50).for_each(|at| text += &format!("new(v{}, o{at}).\n", rng.u32(..200)));
    for (name, count) in [("copy", 300), ("store", 80), ("load", 80)] {
        (0..count)
            .for_each(|_| text += &format!("{name}(v{}, v{}).\n", rng.u32(..200), rng.u32(..200)));
    }
    text
}

fn deepest_goal(sandbox: &Sandbox) -> String {
    sandbox.facts(&["p.dl", "--deepest", "1"]).remove(0)
}

fn assert_verified(sandbox: &Sandbox, result: &str, sets: &str) {
    let ran = sandbox.pipe(&["verify", "p.dl", "--against", "-"], result);
    assert!(ran.status == 0 && ran.out.contains(&format!("Checked {sets} ")), "{ran:?}");
}

#[test]
fn a_doubly_recursive_rule_is_explained_without_its_cubic_cone() {
    // With every split of every path, these would have 36 and 64 million edges.
    for (rules, length, size) in [("", 600, 602), ("path(Y, X) :- path(X, Y).", 400, 402)] {
        let sandbox = Sandbox::with("p.dl", line(length) + CLOSURE + rules);
        let goal = format!("path(0,{length})");
        let result = &sandbox.json(&["explain", "p.dl", "-q", &goal, "--max-memory", "400M"])[0];
        assert_eq!((&result["count"], &result["complete"]), (&1.into(), &true.into()));
        assert_eq!(result["explanations"][0].as_array().unwrap().len(), size);
    }
}

#[test]
fn a_shortest_proof_in_a_large_equivalence_class_turns_the_path_once() {
    let sandbox = Sandbox::with("p.dl", line(400) + CLOSURE + "path(Y, X) :- path(X, Y).");
    let ran = sandbox.run(&["prove", "p.dl", "-q", "path(400,0)", "--max-memory", "400M"]);
    // Each edge and its step, the joins between those, and the turn.
    assert!(ran.out.contains("Proof 1: size 1,200"), "{ran:?}");
}

/// Enough steps come in one round for their closure to be worth filling in parallel.
#[test]
fn every_pair_of_many_equivalence_classes_has_a_derivation() {
    let pairs = itertools::iproduct!(0..100, 0..17, 0..17).filter(|(_, a, b)| a > b);
    let edges: String =
        pairs.map(|(class, a, b)| format!("edge(n{class}_{a}, n{class}_{b}).")).collect();
    let sandbox = Sandbox::with("p.dl", edges + CLOSURE + "path(Y, X) :- path(X, Y).");
    let ran = sandbox.run(&["query", "p.dl", "--all"]);
    assert_eq!((ran.status, ran.out.lines().count()), (0, 100 * 17 * 17), "{}", ran.err);
}

#[test]
fn a_test_for_existence_stops_at_its_first_witness() {
    let numbers = "n(X) :- X = #range(0, 40, 1). item(1).";
    for rule in [
        "ok(X) :- item(X), n(_), n(_), n(_), n(_), n(_), n(_), n(_).",
        "ok(X) :- n(_), n(_), n(_), n(_), n(_), n(_), n(X), X > 0, X < 2.",
        "ok(X - 1) :- n(_), n(_), n(_), n(_), n(_), n(_), n(X), X = 2.",
    ] {
        let sandbox = Sandbox::with("p.dl", format!("{numbers} {rule}"));
        assert_eq!(
            sandbox.facts(&["p.dl", "-q", "ok(X)", "--max-memory", "1G"]),
            ["ok(1)"],
            "{rule}"
        );
    }
}

#[test]
fn the_explanations_in_a_dense_cone_are_distinct_and_minimal() {
    let sandbox = Sandbox::with("p.dl", points_to());
    let goal = deepest_goal(&sandbox);
    let ran = sandbox
        .run(&["explain", "p.dl", "-q", &goal, "--limit", "40", "--format", "jsonl", "--stats"]);
    assert_verified(&sandbox, &ran.out, "40 sets");
    let edges = ran.err.lines().find_map(|line| line.strip_prefix("relevance")).unwrap();
    let edges: usize = edges.split_whitespace().nth(2).unwrap().replace(',', "").parse().unwrap();
    assert!(edges > 100_000, "the cone is too small: {edges}");
}

#[test]
fn a_goal_that_runs_out_of_time_still_gets_an_explanation() {
    let sandbox = Sandbox::with("p.dl", points_to());
    let goal = deepest_goal(&sandbox);
    let explain = ["explain", "p.dl", "-q", &goal, "--timeout", "0.000001"];
    for (flags, is_smallest) in [(&[][..], None), (&["--smallest-first"], Some(false))] {
        let ran = sandbox.run(&[&explain, flags, &["--format", "jsonl"]].concat());
        let result = &ran.json()[0];
        assert_eq!((ran.status, &result["stopped"]), (3, &"timeout".into()));
        assert_eq!(result["proved_smallest"].as_bool(), is_smallest);
        assert_verified(&sandbox, &ran.out, "1 set");
    }
    let text = sandbox.run(&[&explain[..], &["--smallest-first"]].concat()).out;
    assert!(text.contains("1 explanation, the best so far and not proved smallest;"), "{text}");
}

#[cfg(target_os = "linux")]
#[test]
fn stored_edges_go_before_the_memory_runs_out() {
    // Its 20 million instances would take 400 MB.
    let sandbox = Sandbox::with("p.dl", line(500) + CLOSURE);
    let flags = ["p.dl", "-q", "path(0,500)", "--stored-edges", "all", "--max-memory", "150M"];
    assert_eq!(sandbox.facts(&flags), ["path(0,500)"]);
}

#[test]
fn the_total_timeout_bounds_the_static_step_and_the_goals() {
    let endless = "n(X) :- X = #range(1, 3000, 1). g :- n(X), n(Y), n(Z), X + Y + Z < 0. ?- g.";
    let sandbox = Sandbox::with("spin.dl", endless).and("p.dl", points_to());
    for command in
        [&["query", "spin.dl"][..], &["build", "spin.dl", "-o", "kb"], &["shell", "spin.dl"]]
    {
        let ran = sandbox.run(&[command, &["--total-timeout", "0.2"]].concat());
        assert!(ran.status == 3 && ran.err.contains("time"), "{ran:?}");
    }
    assert!(!sandbox.path("kb").exists());
    let ran = sandbox.run(&["count", "p.dl", "--all", "--total-timeout", "2"]);
    assert!(ran.status == 3 && ran.err.contains("time"), "{}", ran.err);
}

#[test]
fn a_rule_whose_head_is_no_key_to_its_body_stays_stored() {
    // Finding these again would scan 140,000 rows for each of 140,000 atoms.
    for rules in ["p(0). p(Y) :- p(X), n(Y), Y = X + 1.", "q(f(X, a)) :- n(X). p(X) :- q(f(X, Y))."]
    {
        let sandbox = Sandbox::with("p.dl", format!("n(X) :- X = #range(0, 140000, 1). {rules}"));
        let stats = |flags: &[&str]| {
            let ran = sandbox.run(&[&["build", "p.dl", "-o", "kb", "--stats"], flags].concat());
            ran.err.split_once("atoms, ").unwrap().1.lines().next().unwrap().to_owned()
        };
        assert_eq!(stats(&[]), stats(&["--stored-edges", "all"]), "{rules}");
    }
}

#[test]
fn a_long_path_has_its_shortest_proof_and_its_depth_in_little_memory() {
    let sandbox = Sandbox::with("p.dl", line(300) + CLOSURE);
    let proved = &sandbox.json(&["prove", "p.dl", "-q", "path(0,300)", "--max-memory", "100M"])[0];
    // Each edge is a fact and a step, and 299 steps join them.
    assert_eq!(proved["proofs"][0]["size"], 899);
    // Paths double in each generation, so those of 257 edges or more come last.
    assert_eq!(sandbox.facts(&["p.dl", "--deepest", "1", "--max-memory", "100M"]), ["path(0,257)"]);
}

#[test]
fn a_goal_with_no_time_at_all_still_gets_an_explanation() {
    use kbwhy::api::{Explain, Explainer, Goals, Input};
    let (program, budget) = (line(60) + CLOSURE, kbwhy::Budget::default());
    for name in ["p.dl", "p.lp"] {
        let input = Input::default().text(name, &program);
        let explainer = Explainer::read(&input, &budget, |_| ()).unwrap();
        let goals = Goals::from("path(0,60)").timeout(std::time::Duration::from_nanos(1));
        let (request, mut out) = (Explain::default().goals(goals).into(), Vec::new());
        kbwhy::render::Writer::default()
            .write(&explainer, &request, &budget, &mut out, |_| ())
            .unwrap();
        let out = String::from_utf8(out).unwrap();
        assert!(out.contains("Explanation 1: 2 rules and 60 facts"), "{name}: {out}");
    }
}
