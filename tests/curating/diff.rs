//! The changes of `diff`.

use std::collections::BTreeSet;
use std::io::Read;

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::random::{Instance, Program, naive_chase};
use crate::common::{Sandbox, run_in, shared};
use crate::el::{self, Axiom, Completion, class, entails};
use crate::results::{SEEDS, explanation, goals_with, lines, number, ontology, text};

const CHANGES: [&str; 2] = ["lost", "gained"];

/// The results with `--all` and without, once it is checked that the latter count the former.
fn compared(sandbox: &Sandbox, old: &str, new: &str) -> [Vec<Value>; 2] {
    let ran = sandbox.run(&["diff", old, new, "--all", "--format", "jsonl"]);
    let (all, roots) = (ran.json(), sandbox.json(&["diff", old, new]));
    assert_eq!(ran.status, i32::from(!all.is_empty()));
    assert!(goals_with(&roots, "change").is_subset(&goals_with(&all, "change")));
    let entries = roots.chunk_by(|a, b| a["entry"] == b["entry"]);
    let effects = entries
        .map(|entry| entry.iter().map(|it| 1 + number(&it["following"])).sum::<usize>())
        .collect_vec();
    assert!(effects.is_sorted_by(|a, b| a >= b) && effects.iter().sum::<usize>() == all.len());
    [all, roots]
}

#[test]
fn random_ontologies_change_as_plain_completion_says() {
    let (mut changes, mut hidden) = (0, 0);
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let pool = el::random(rng, 11);
        let mut versions = [pool[..9].to_vec(), pool[rng.usize(..3)..].to_vec()];
        rng.shuffle(&mut versions[1]);
        let documents = [0, 1].map(|it| el::document(&versions[it], it == 1));
        let sandbox = Sandbox::with("old.ofn", &documents[0]).and("new.ofn", &documents[1]);
        let [all, roots] = compared(&sandbox, "old.ofn", "new.ofn");
        for (own, other, change) in [(0, 1, CHANGES[0]), (1, 0, CHANGES[1])] {
            let (own, other) = (&versions[own], &versions[other]);
            let mut pairs = Completion::of(own).listed();
            pairs.retain(|&(a, b)| !entails(other, Axiom::Sub(a, b)));
            let goal = |&(a, b): &(_, _)| format!("SubClassOf({} {})", class(a), class(b));
            let axiom = |result: &Value| {
                let pair = pairs.iter().find(|pair| result["goal"] == goal(pair));
                pair.map(|&(a, b)| Axiom::Sub(a, b))
                    .unwrap_or_else(|| panic!("{result}\n{documents:?}"))
            };
            let results = all.iter().filter(|result| result["change"] == change).collect_vec();
            assert_eq!(results.len(), pairs.len(), "{documents:?}");
            for result in results {
                let mut set = explanation(result);
                assert!(entails(&set.iter().map(|it| own[*it]).collect_vec(), axiom(result)));
                set.retain(|line| !other.contains(&own[*line]));
                assert_eq!(lines(result, &result["causes"]), set, "{result}\n{documents:?}");
            }
            let mut known =
                roots.iter().filter(|it| it["change"] == change).map(axiom).collect_vec();
            (changes, hidden) = (changes + pairs.len(), hidden + pairs.len() - known.len());
            known.extend(other);
            assert!(pairs.iter().all(|&(a, b)| entails(&known, Axiom::Sub(a, b))), "{documents:?}");
        }
    }
    assert!(changes > 1000 && hidden > 300, "{changes} {hidden}");
}

#[test]
fn random_programs_change_as_a_naive_chase_says() {
    let (mut changes, mut hidden) = (0, 0);
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let program = Program::new(rng, 24, 3, 2);
        let (source, instances) = (program.text(), program.ground());
        let is_background = |line: usize| program.statements[line].background;
        let has =
            [0, 1].map(|_| Vec::from_iter((0..24).map(|it| is_background(it) || rng.u8(..5) > 0)));
        let [old, new] = has.each_ref().map(|has| {
            source.lines().zip(has).map(|(line, has)| if *has { line } else { "" }).join("\n")
        });
        let [all, roots] =
            compared(&Sandbox::with("old.dl", old).and("new.dl", new), "old.dl", "new.dl");
        for (own, other, change) in [(&has[0], &has[1], CHANGES[0]), (&has[1], &has[0], CHANGES[1])]
        {
            let [here, there] = [own, other].map(|has| naive_chase(&instances, |it| has[it]));
            let derived = instances.iter().filter(|(line, head, premises)| {
                let applies =
                    own[*line] && premises.iter().all(|it| here.contains_key(it.as_str()));
                applies
                    && !program.statements[*line].is_fact()
                    && !there.contains_key(head.as_str())
            });
            let expected: BTreeSet<_> = derived.map(|(_, head, _)| head.clone()).collect();
            let results = || all.iter().filter(|result| result["change"] == change);
            assert_eq!(
                BTreeSet::from_iter(results().map(|it| text(&it["goal"]))),
                expected,
                "{seed}"
            );
            for result in results() {
                let (set, causes) = (explanation(result), lines(result, &result["causes"]));
                let gives = |has: &dyn Fn(usize) -> bool| {
                    naive_chase(&instances, has).contains_key(text(&result["goal"]).as_str())
                };
                assert!(gives(&|it| is_background(it) || set.contains(&it)), "{seed} {result}");
                assert!(causes.iter().all(|it| set.contains(it) && !other[*it]), "{seed} {result}");
                assert!(gives(&|it| other[it] || causes.contains(&it)), "{seed} {result}");
            }
            let listed = roots.iter().filter(|result| result["change"] == change);
            let listed = listed.map(|it| (usize::MAX, text(&it["goal"]), Vec::new())).collect_vec();
            (changes, hidden) = (changes + expected.len(), hidden + expected.len() - listed.len());
            let with_roots: Vec<Instance> = [listed, instances.clone()].concat();
            let reached = naive_chase(&with_roots, |it| it == usize::MAX || other[it]);
            assert!(expected.iter().all(|atom| reached.contains_key(atom.as_str())), "{seed}");
        }
    }
    assert!(changes > 500 && hidden > 50, "{changes} {hidden}");
}

#[test]
fn one_axiom_with_500_consequences_is_one_entry() {
    let below = |i| format!("SubClassOf(:C{i} :A)\n");
    let defined = |i| {
        let some = |filler| format!("ObjectSomeValuesFrom(:r :{filler})");
        format!("SubClassOf(:P{i} {}) EquivalentClasses(:Q {})\n", some("A"), some("B"))
    };
    let old = String::from_iter((0..250).map(below).chain((0..250).map(defined)));
    let sandbox = Sandbox::with("old.ofn", ontology(&old))
        .and("new.ofn", ontology(&(old + "SubClassOf(:A :B)")));
    sandbox.run(&["build", "old.ofn", "-o", "old.kbwhy"]);
    for old in ["old.ofn", "old.kbwhy"] {
        let [all, roots] = compared(&sandbox, old, "new.ofn");
        assert_eq!(
            (all.len(), roots.len(), &roots[0]["goal"]),
            (501, 1, &json!("SubClassOf(<e:A> <e:B>)"))
        );
        assert!(sandbox.run(&["diff", old, "new.ofn"]).out.lines().count() < 10);
    }
}

#[test]
fn a_rule_with_500_consequences_is_one_entry_that_says_what_it_cuts() {
    let rows = String::from_iter((0..500).map(|i| format!("c{i}\n")));
    let sandbox = Sandbox::with("p.csv", rows)
        .and("old.dl", "r(X) :- p(X).")
        .and("new.dl", "q(X) :- p(X). r(X) :- p(X).");
    let out = sandbox.run(&["diff", "old.dl", "new.dl", "--with", "p.csv"]).out;
    assert!(
        out.starts_with("500 entailments gained by 1 edit") && out.contains("and 495 more"),
        "{out}"
    );
    let each = sandbox.run(&["diff", "old.dl", "new.dl", "--all", "--with", "p.csv"]).out;
    assert_eq!(each.matches("+ q(").count(), 500);
}

#[test]
fn an_edit_is_found_through_negations_and_aggregates() {
    let rules = "item(a). item(b). bad(X) :- broken(X). ok(X) :- item(X), not bad(X).
        alarm(X) :- item(X), not ok(X). faults(N) :- N = #count { X : broken(X) }. broken(b).";
    let sandbox = Sandbox::with("old.dl", rules).and("new.dl", format!("{rules} broken(a)."));
    let [all, _] = compared(&sandbox, "old.dl", "new.dl");
    assert!(all.len() == 5 && all.iter().all(|result| result["entry"] == 0), "{all:?}");
    assert_eq!(
        json!([all[0]["edits"][0]["edit"], all[0]["edits"][0]["text"]]),
        json!(["added", "broken(a)"])
    );
}

#[test]
fn moving_an_existential_rule_changes_nothing() {
    let (fact, rule) = ("person(tom). knows(tom, Y).\n", "parent(X, Y) :- person(X).\n");
    let rule = format!("{rule}known(Y) :- knows(X, Y).\n");
    let sandbox =
        Sandbox::with("old.dlgp", format!("{fact}{rule}")).and("new.dlgp", format!("{rule}{fact}"));
    assert_eq!(sandbox.run(&["diff", "old.dlgp", "new.dlgp"]).status, 0);
}

#[test]
fn an_inconsistent_version_gains_only_false() {
    let old = "ClassAssertion(:A :a) SubClassOf(:A :B)";
    let sandbox = Sandbox::with("old.ofn", ontology(old))
        .and("new.ofn", ontology(&format!("{old} DisjointClasses(:A :B)")));
    for (files, change) in [(["old.ofn", "new.ofn"], "gained"), (["new.ofn", "old.ofn"], "lost")] {
        let [all, _] = compared(&sandbox, files[0], files[1]);
        assert_eq!(goals_with(&all, "change"), [("false".to_owned(), change.to_owned())].into());
    }
}

#[test]
fn it_takes_two_versions_and_reads_no_pipe_twice() {
    let sandbox = Sandbox::with("a.dl", "p. q :- p.").and("a.lp", "{p}.");
    assert_eq!(sandbox.pipe(&["diff", "-", "a.dl"], "q :- p. p.").status, 0);
    for args in [
        "a.dl",
        "a.dl a.dl a.dl",
        "- -",
        "a.dl a.dl --with -",
        "a.dl a.dl -q p",
        "a.lp a.dl",
        "absent.dl a.dl",
    ] {
        let ran = sandbox.run(&["diff"].into_iter().chain(args.split(' ')).collect_vec());
        assert_eq!((ran.status, ran.out.as_str()), (2, ""), "{args}");
    }
    let sandbox = sandbox.and("b.dl", "p.");
    assert_eq!(sandbox.run(&["diff", "b.dl", "a.dl", "-o", "b.dl"]).status, 2);
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn releases_differ_as_their_keys_say() {
    let releases = [
        ("hp", ["hp-2024-04-26.obo.gz", "hp-2025-01-16.obo.gz"]),
        ("cl-edit", ["cl-edit-2026-03-26.ofn.gz", "cl-edit-2026-06-08.ofn.gz"]),
    ];
    for (name, [old, new]) in releases {
        let file =
            std::fs::File::open(shared().join(format!("keys/releases/{name}.tsv.gz"))).unwrap();
        let mut key = String::new();
        flate2::read::GzDecoder::new(file).read_to_string(&mut key).unwrap();
        let key = key.lines().filter_map(|line| line.split_once('\t'));
        let folder = shared().join("data/ontologies/releases");
        let all = run_in(&folder, &["diff", old, new, "--all", "--format", "jsonl"], "").json();
        assert_eq!(goals_with(&all, "change"), key.map(|it| (it.0.into(), it.1.into())).collect());
        assert!(all.iter().all(|result| result["causes"] != json!([])));
    }
}

fn report(old: &str, new: &str, more: &[&str]) -> String {
    let sandbox = Sandbox::with("old.dl", old).and("new.dl", new);
    sandbox.run(&[&["diff", "old.dl", "new.dl"], more].concat()).out
}

#[test]
fn a_rule_that_is_only_respelt_is_no_edit() {
    let out = report("n(1). b(1). q(X) :- n(X), not b(X).", "n(1). q(Y):-n(Y),not b(Y).", &[]);
    assert!(
        out.contains("removed  b(1)") && out.contains("adds 0 statements and removes 1"),
        "{out}"
    );
}

#[test]
fn an_edit_behind_a_negation_is_named_beside_an_edited_rule() {
    let out = report(
        "n(1). b(1). m(2). q(X) :- m(X).",
        "n(1). m(2). q(X) :- m(X). q(X) :- n(X), not b(X).",
        &[],
    );
    assert!(out.contains("gained by 2 edits") && out.contains("removed  b(1)"), "{out}");
}

#[test]
fn a_report_of_no_change_says_what_was_compared() {
    let out = report("p(a). :- p(X).", "p(a). p(b). :- p(X).", &[]);
    assert!(
        out.starts_with("No derived fact was") && out.contains("Both versions violate"),
        "{out}"
    );
}

#[test]
fn a_long_entry_is_cut_and_says_so() {
    let facts = |name: &str| String::from_iter((0..3000).map(|it| format!("{name}({it}). ")));
    let old = facts("n") + "big(X) :- n(X), #count { Y : m(Y) } > 0.";
    let text = report(&old, &format!("{old} {}", facts("m")), &[]);
    assert!(text.contains("3,000 entailments gained by 3,000 edits"), "{text}");
    assert!(text.contains("and 2,980 other edits") && text.lines().count() < 60, "{text}");

    let comment =
        report(&old, &format!("{old} wide(X) :- n(X)."), &["--all", "--format", "markdown"]);
    let shown = comment.matches("- gained: ").count();
    assert!(shown > 50 && comment.len() < 60_000 && comment.contains("added wide(X)"), "{comment}");
    assert!(
        comment.contains(&format!("{} of 3,000 changes", kbwhy::render::with_commas(3000 - shown)))
    );
}
