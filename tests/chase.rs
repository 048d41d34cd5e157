//! The semi-naive chase against a naive one, and proofs too deep for a stack.

mod common;
#[path = "chase/plain.rs"]
mod plain;
#[path = "chase/programs.rs"]
mod programs;
#[path = "chase/syntax.rs"]
mod syntax;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use common::random::{Instance, Program, naive_chase};
use common::{Sandbox, generate, reasoner};
use fastrand::Rng;
use kbwhy::Budget;
use syntax::{Atom, Rule};

/// The edges of an exported formula: the line of each one's statement, its head and its premises.
/// The background has line 0.
fn exported_instances(gcnf: &str) -> Vec<Instance> {
    let described = |kind| -> BTreeMap<_, _> {
        gcnf.lines().filter_map(|line| line.strip_prefix(kind)?.split_once(": ")).collect()
    };
    let (groups, names) = (described("c group "), described("c variable "));
    let line_of = |group: &str| {
        let (_, line) = groups.get(group.trim_matches(['{', '}']))?.rsplit_once(':')?;
        line.trim_end_matches(')').parse().ok()
    };
    let clauses = gcnf.lines().filter(|line| line.starts_with('{')).filter_map(|line| {
        let literals: Vec<_> = line.split(' ').collect();
        let (head, premises) = literals[1..literals.len() - 1].split_last()?;
        Some((
            line_of(literals[0]).unwrap_or(0),
            names.get(head)?.to_string(),
            premises.iter().map(|premise| names[&premise[1..]].to_owned()).collect(),
        ))
    });
    sorted(clauses)
}

/// The edges of an exported formula: each head with its premises.
fn exported_edges(gcnf: &str) -> Vec<(String, Vec<String>)> {
    sorted(exported_instances(gcnf).into_iter().map(|(_, head, premises)| (head, premises)))
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}

/// The instances from which `goal` can be reached.
fn cone_of<'a>(goal: &'a str, instances: &[&'a Instance]) -> Vec<&'a Instance> {
    let (mut atoms, mut cone, mut next) = (vec![goal], Vec::new(), 0);
    while let Some(&atom) = atoms.get(next) {
        next += 1;
        for instance in instances.iter().filter(|instance| instance.1 == atom) {
            cone.push(*instance);
            for premise in &instance.2 {
                if !atoms.contains(&premise.as_str()) {
                    atoms.push(premise);
                }
            }
        }
    }
    cone
}

#[test]
fn every_true_instance_is_recorded_once() {
    let mut most = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        // The longest programs have rules that differ only in their constants.
        let (statements, constants, longest_body) =
            [(14, 3, 3), (30, 4, 4), (25, 3, 9), (150, 5, 1)][seed as usize % 4];
        let program = Program::new(rng, statements, constants, longest_body);
        let (text, instances) = (program.text(), program.ground());
        let model = naive_chase(&instances, |_| true);
        let fired = instances.iter().filter(|(.., premises)| {
            premises.iter().all(|premise| model.contains_key(premise.as_str()))
        });
        let fired: Vec<_> = fired.collect();
        let edges = |instances: &[&Instance]| {
            sorted(instances.iter().map(|(_, head, premises)| (head.clone(), premises.clone())))
        };
        most = most.max(fired.len());

        let mut by_depth = sorted(
            model
                .iter()
                .filter(|(_, round)| **round > 0)
                .map(|(atom, round)| (Reverse(*round), *atom)),
        );
        by_depth.truncate(4);
        let reasoner = reasoner(&text);
        let deepest = reasoner.deepest(4, &Budget::default()).unwrap();
        let deepest: Vec<_> = deepest.into_iter().map(|atom| reasoner.atom_text(atom)).collect();
        assert_eq!(deepest, by_depth.iter().map(|(_, atom)| *atom).collect::<Vec<_>>(), "{text}");

        let sandbox = Sandbox::with("p.dl", &text);
        for goal in deepest.iter().take(2) {
            let whole = sandbox.run(&["export", "p.dl", "-q", goal, "--no-prune"]);
            assert_eq!(exported_edges(&whole.out), edges(&fired), "{text}");
            let for_goal = sandbox.run(&["export", "p.dl", "-q", goal]);
            assert_eq!(
                exported_edges(&for_goal.out),
                edges(&cone_of(goal, &fired)),
                "{goal} in\n{text}"
            );
        }
    }
    assert!(most > 1000, "the programs are too easy: {most}");
}

/// Compares the whole chase and the goal-directed one with the plain evaluator on one program.
/// Gives the number of premises of each instance.
fn compare_with_plain_evaluator(seed: u64) -> Vec<usize> {
    let mut program = programs::Program::new(seed);
    // `export` takes one goal. `z` follows from each answer, so its cone is the union of theirs.
    let top = |body| Rule::new(Atom('z', Vec::new()), body, usize::MAX);
    program.rules.push(top(Vec::new()));
    program.rules.extend(program.goals.iter().map(|goal| top(vec![goal.clone()])));
    let (text, by_rule) = (program.text(), plain::instances(&program.rules));
    let instances = sorted(by_rule.iter().zip(1..).flat_map(|(instances, line)| {
        instances.iter().map(move |(head, premises)| {
            (line, head.to_string(), premises.iter().map(Atom::to_string).collect())
        })
    }));

    let sandbox = Sandbox::with("p.dl", &text);
    let stored: [&[&str]; 4] =
        [&[], &["--stored-edges", "0"], &["--stored-edges", "30"], &["--stored-edges", "0"]];
    let stored = stored[seed as usize % 4];
    let require_edges = |flags: &[&str], expected: &[Instance]| {
        let ran = sandbox.run(&[&["export", "p.dl", "-q", "z"], flags, stored].concat());
        assert_eq!(ran.status, 0, "seed {seed}: {}\n{text}", ran.err);
        let found = exported_instances(&ran.out);
        let difference = (0..=found.len()).find(|&at| found.get(at) != expected.get(at));
        let pair = difference.map(|at| (found.get(at), expected.get(at)));
        assert_eq!(pair, None, "seed {seed}: found and expected with {flags:?} in\n{text}");
    };
    require_edges(&["--no-prune"], &instances);
    let cone = cone_of("z", &instances.iter().collect::<Vec<_>>());
    require_edges(&[], &sorted(cone.into_iter().cloned()));

    // Here the demand starts from the goal itself, and not from the body of a rule.
    let goal = &program.goals[0];
    let heads = by_rule.iter().flatten().map(|(head, _)| head);
    let answers: BTreeSet<_> =
        heads.filter(|head| plain::is_instance(goal, head)).map(Atom::to_string).collect();
    let found = sandbox.facts(&["p.dl", "-q", &goal.to_string()]);
    assert_eq!(found, Vec::from_iter(answers), "seed {seed}: {goal} in\n{text}");
    instances.iter().map(|(.., premises)| premises.len()).collect()
}

#[test]
fn every_kind_of_plan_finds_each_true_instance_once() {
    let lengths: Vec<_> = (0..1000).flat_map(compare_with_plain_evaluator).collect();
    for length in 1..=8 {
        let count = lengths.iter().filter(|&&it| it == length).count();
        assert!(count > 500, "only {count} instances have {length} premises");
    }
}

#[test]
fn a_comparison_is_tested_in_every_join_order() {
    let sandbox = Sandbox::with("p.dl", include_str!("chase/comparison-dropped.dl"));
    assert_eq!(sandbox.facts(&["p.dl", "--all"]), ["kind(bronze,metal)"]);
    assert_eq!(sandbox.run(&["query", "p.dl", "-q", "guess(w,bronze,clash)"]).status, 1);
}

#[test]
fn a_remembered_aggregate_equals_the_same_term_in_a_later_round() {
    // The maximum is computed before any table has `101`, and compared with a row afterwards.
    let program = "n(1). p(a). p(M) :- p(X), M = #max { f(A + 100) : n(A) }, X != M.
                   p(same) :- p(X), X = #max { f(A + 100) : n(A) }.";
    let ran = Sandbox::with("p.dl", program).run(&["export", "p.dl", "-q", "p(same)"]);
    let edge = |head: &str, premises: &[&str]| {
        (head.to_owned(), premises.iter().map(|it| it.to_string()).collect::<Vec<_>>())
    };
    let expected = [
        edge("p(a)", &[]),
        edge("p(f(101))", &["p(a)"]),
        edge("p(f(101))", &["p(same)"]),
        edge("p(same)", &["p(f(101))"]),
    ];
    assert_eq!(exported_edges(&ran.out), expected);
}

#[test]
fn a_guard_of_several_conditions_rules_out_an_undefined_value_in_any_order() {
    let run = |body: &str| {
        let program = format!("n(0). n(2). fine(2, a). bad(1, a). p(Y) :- n(X), {body}.");
        Sandbox::with("p.dl", program).run(&["query", "p.dl", "--all"])
    };
    for guard in [
        "Z = X + 1, Z != 1",
        "#count { A : fine(X, A) } > 0",
        "not bad(X + 1, _)",
        "Z = #range(0, X, 1), Z >= 0",
        "Y > 0, Z = X + 1, Z != 1",
    ] {
        for body in [format!("Y = 4 / X, {guard}"), format!("{guard}, Y = 4 / X")] {
            let ran = run(&body);
            assert_eq!((ran.status, ran.out.as_str()), (0, "p(2)\n"), "{body}: {}", ran.err);
        }
    }
    // Each of these either lets 0 through, or needs the value that is undefined.
    for guard in ["Z = X + 1, Z != 3", "Y < 0", "not n(Y)", "Z = Y + 1, not n(Z)"] {
        let ran = run(&format!("Y = 4 / X, {guard}"));
        assert!(ran.status == 2 && ran.err.contains("division by zero"), "{guard}: {ran:?}");
    }
}

#[test]
fn the_maximum_of_nothing_is_in_no_atom_and_is_no_cut() {
    let program = "n(1). p(f(#max { A : n(A), A > 3 })) :- n(1). p(f(#max { A : n(A) })) :- n(1).";
    let results = Sandbox::with("p.dl", program).json(&["query", "p.dl", "-q", "p(X)"]);
    let found: Vec<_> = results.iter().map(|it| (&it["goal"], &it["complete"])).collect();
    assert_eq!(found, [(&"p(f(1))".into(), &true.into())]);
}

#[test]
fn many_instances_with_the_same_premises_give_only_minimal_explanations() {
    // The second rule has 64 instances over 14 sets of facts, of which 4 are minimal.
    let program = "a(1). a(2). b(1). b(2). b(3). b(4). c :- a(X). c :- b(X), b(Y), b(Z).";
    let sandbox = Sandbox::with("p.dl", program);
    let explained = &sandbox.json(&["explain", "p.dl", "-q", "c", "--limit", "all"])[0];
    let sets = explained["explanations"].as_array().unwrap();
    assert_eq!(sets.iter().map(|set| set.as_array().unwrap().len()).collect::<Vec<_>>(), [2; 6]);
    assert_eq!(sandbox.json(&["count", "p.dl", "-q", "c"])[0]["count"], 6);
}

#[test]
fn rounds_that_span_many_tasks_record_each_instance_once() {
    let n = 60;
    let program =
        generate::chain(n) + "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), path(Y, Z).";
    let sandbox = Sandbox::with("p.dl", program);
    let run =
        |threads| sandbox.run(&["export", "p.dl", "-q", "path(n0,n60)", "--threads", threads]).out;
    let triples = (n + 1) * n * (n - 1) / 6;
    assert_eq!(exported_edges(&run("1")).len(), 2 * n + triples);
    assert_eq!(run("1"), run("4"));
}

#[test]
fn function_terms_are_built_and_matched() {
    let program = "
        owns(ann, pet(cat, 3)). owns(bob, pet(dog)). owns(cy, cat). kind(cat). age(3).
        species(P, S) :- owns(P, pet(S, _)).
        wrapped(box(P, tag(S))) :- species(P, S).
        packed(P) :- kind(K), age(A), owns(P, pet(K, A)).
        twin(X, Y) :- owns(X, _), owns(Y, _), X != Y, Y = bob.
        alias(Y) :- kind(X), Y = X.";
    let facts = Sandbox::with("p.dl", program).facts(&["p.dl", "--all"]);
    let expected = [
        "alias(cat)",
        "packed(ann)",
        "species(ann,cat)",
        "twin(ann,bob)",
        "twin(cy,bob)",
        "wrapped(box(ann,tag(cat)))",
    ];
    assert_eq!(sorted(facts.into_iter()), expected);
}

#[test]
fn a_chase_that_cannot_end_is_cut_and_says_so() {
    let sandbox =
        Sandbox::with("p.dl", "nat(z).\nnat(s(X)) :- nat(X).\nother(a).\nfine(X) :- other(X).");
    let ran =
        sandbox.run(&["explain", "p.dl", "-q", "nat(s(z))", "-q", "fine(a)", "--format", "jsonl"]);
    assert!(ran.err.contains("depth limit") && ran.err.contains("p.dl:2"), "{}", ran.err);
    let complete: Vec<_> = ran.json().iter().map(|result| result["complete"] == true).collect();
    assert_eq!(complete, [false, true]);
    assert_eq!(
        sandbox.facts(&["p.dl", "-q", "nat(X)", "--max-depth", "2"]),
        ["nat(s(s(z)))", "nat(s(z))", "nat(z)"]
    );
}

#[test]
fn a_proof_of_a_million_steps_is_printed() {
    let sandbox = Sandbox::with("p.dl", generate::chain(1_000_000));
    let ran = sandbox.run(&["explain", "p.dl", "-q", "reach(n1000000)", "-o", "out.txt"]);
    assert_eq!(ran.status, 0, "{}", ran.err);
    let text = std::fs::read_to_string(sandbox.path("out.txt")).unwrap();
    assert!(text.contains("Explanation 1: 1 rule and 1,000,001 facts"));
    assert!(text.ends_with("1 explanation; the list is complete.\n"));
}

#[test]
fn long_chains_of_other_kinds_are_explained() {
    let n = 100_000;
    let rules = |rule: fn(usize) -> String| (0..n).map(rule).collect::<String>();
    let both_ways = generate::chain(n) + "reach(X) :- reach(Y), edge(X, Y).";
    for (program, goal, size) in [
        ("p0.\n".to_owned() + &rules(|i| format!("p{} :- p{i}.\n", i + 1)), "p100000", n + 1),
        (
            "p(0).\n".to_owned() + &rules(|i| format!("p({}) :- p({i}).\n", i + 1)),
            "p(100000)",
            n + 1,
        ),
        (both_ways, "reach(n100000)", n + 2),
    ] {
        let result =
            &Sandbox::with("p.dl", program).json(&["explain", "p.dl", "-q", goal, "--proofs"])[0];
        assert_eq!((&result["count"], &result["complete"]), (&1.into(), &true.into()));
        assert_eq!(result["explanations"][0].as_array().unwrap().len(), size);
    }
}
