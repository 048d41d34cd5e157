//! Shortest, different and all proofs, against the papers and against brute force.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use common::random::{Instance, Program, naive_chase};
use common::{Sandbox, cone, generate, reasoner, run_in, shared};
use kbwhy::{Budget, Reasoner, Stop, SupportGraph};
use num_bigint::BigUint;
use serde_json::{Value, json};

/// For each atom, its statement and its premises.
type Support = (usize, BTreeSet<String>);
type Labelling = BTreeMap<String, Support>;

fn prove(program: &str, flags: &[&str]) -> Value {
    Sandbox::with("p.dl", program).json(&[&["prove", "p.dl"], flags].concat()).remove(0)
}

fn sizes(result: &Value) -> Vec<u64> {
    result["proofs"].as_array().unwrap().iter().map(|it| it["size"].as_u64().unwrap()).collect()
}

#[test]
fn erdem_and_oztok_example_1() {
    let program = include_str!("cases/shortest.dl");
    let shortest = prove(program, &[]);
    assert_eq!(
        shortest["proofs"],
        json!([{"size": 2, "steps": [
            {"atom": "d", "statement": 0, "premises": [], "absent": []},
            {"atom": "a", "statement": 1, "premises": ["d"], "absent": []}]}])
    );
    assert_eq!(shortest["statements"][1]["text"], "a :- d.");
    assert_eq!(sizes(&prove(program, &["--every"])), [2, 4]);
    // Corollary 1: the first of the different proofs is a longest one.
    let first = prove(program, &["--different", "1"]);
    assert_eq!((sizes(&first), &first["stopped"]), (vec![4], &json!("limit")));
    let all = prove(program, &["--different", "5"]);
    assert_eq!(
        (sizes(&all), &all["complete"], &all["greedy"]),
        (vec![4, 2], &json!(true), &json!(false))
    );
}

#[test]
fn erdem_and_oztok_example_4() {
    let result = prove(
        "a :- b, c, not e. a :- d, not b. a :- d, N = #count { 1 : b; 2 : c }, 1 <= N, N <= 2.
         d. b :- c. c. ?- a.",
        &["--every"],
    );
    assert_eq!(sizes(&result), [2, 4]);
    let (counted, negated) = (&result["proofs"][0]["steps"][1], &result["proofs"][1]["steps"][2]);
    assert_eq!(counted["conditions"][0]["contributors"], json!(["b", "c"]));
    assert_eq!(negated["absent"], json!(["e"]));
}

#[test]
fn cabalar_and_muniz_examples_2_and_3() {
    let result = prove("p. q :- p. r :- p, q. ?- r.", &["--every"]);
    assert_eq!(
        (sizes(&result), result["proofs"][0]["steps"].as_array().unwrap().len()),
        (vec![4], 3)
    );
    let result =
        prove(&generate::firing_squads(6), &["-q", "signal(6)", "--every", "--limit", "all"]);
    assert_eq!((&result["count"], &result["complete"]), (&json!(64), &json!(true)));
}

#[test]
fn the_first_of_two_to_the_hundred_come_at_once() {
    let program = generate::firing_squads(100);
    let every = prove(&program, &["-q", "signal(100)", "--every", "--timeout", "20"]);
    assert_eq!((sizes(&every), &every["stopped"]), (vec![201; 10], &json!("limit")));
    let different = prove(&program, &["-q", "signal(100)", "--different", "2", "--timeout", "60"]);
    assert_eq!((&different["count"], &different["greedy"]), (&json!(2), &json!(true)));
    let atoms = |proof: usize| -> BTreeSet<_> {
        let steps = different["proofs"][proof]["steps"].as_array().unwrap();
        steps.iter().map(|step| step["atom"].to_string()).collect()
    };
    assert!(atoms(0).intersection(&atoms(1)).count() < 201);
}

#[test]
fn a_timeout_ends_the_list() {
    let reasoner = reasoner(&generate::firing_squads(100));
    let (cone, started) = (cone(&reasoner, "signal(100)"), Instant::now());
    let last = cone.proofs(&Budget::default().with_timeout(Duration::from_millis(100))).last();
    assert_eq!(last.unwrap().err(), Some(Stop::Timeout));
    assert!(started.elapsed() < Duration::from_secs(5));
}

#[test]
fn sizes_past_any_machine_word_are_exact() {
    let reasoner = reasoner(
        "a(0). b(N) :- a(N). a(N + 1) :- a(N), b(N), N < 200.
         c :- a(200). g :- c. g :- a(200).",
    );
    // a(n) has 3 * 2^n - 2 nodes.
    let size = cone(&reasoner, "g").shortest_proof(&Budget::default()).unwrap().size();
    assert_eq!(size, (BigUint::from(3u8) << 200) - 1u8);
}

#[test]
fn a_proof_can_be_a_million_steps_deep() {
    let program = "n(0). n(X + 1) :- n(X), X < 1000000. #show n/2.";
    let ran = Sandbox::with("p.dl", program).run(&[
        "prove",
        "p.dl",
        "-q",
        "n(1000000)",
        "--every",
        "--short",
    ]);
    assert!(ran.out.contains("size 1,000,001") && ran.out.contains("is complete"), "{}", ran.err);
}

/// Every labelling of the atoms that the goal needs, with or without cycles.
fn labellings(supports: &BTreeMap<&str, BTreeSet<Support>>, goal: &str) -> Option<Vec<Labelling>> {
    let (mut done, mut partial) = (Vec::new(), vec![Labelling::new()]);
    while let Some(so_far) = partial.pop() {
        let needed = so_far.values().flat_map(|(_, premises)| premises).map(String::as_str);
        let Some(next) = needed.chain([goal]).find(|atom| !so_far.contains_key(*atom)) else {
            done.push(so_far);
            continue;
        };
        for support in &supports[next] {
            partial
                .push(so_far.clone().into_iter().chain([(next.into(), support.clone())]).collect());
        }
        (done.len() < 600).then_some(())?;
    }
    Some(done)
}

/// The path to each node of the unfolded tree; `None` if there is a cycle.
fn unfolded<'a>(
    labelling: &'a Labelling,
    goal: &'a str,
) -> Option<BTreeSet<Vec<(&'a str, &'a Support)>>> {
    let (mut nodes, mut pending) = (BTreeSet::new(), vec![vec![(goal, &labelling[goal])]]);
    while let Some(path) = pending.pop() {
        for premise in &path[path.len() - 1].1.1 {
            path.iter().all(|(above, _)| above != premise).then_some(())?;
            pending.push([&path[..], &[(premise.as_str(), &labelling[premise])]].concat());
        }
        nodes.insert(path);
    }
    Some(nodes)
}

fn labelling(reasoner: &Reasoner, graph: &SupportGraph) -> Labelling {
    let text = |step| reasoner.atom_text(graph.step(step).atom);
    let support = |step| {
        let label = reasoner.knowledge_base().statement(graph.step(step).statement).label();
        (label.unwrap().parse().unwrap(), graph.premises(step).map(text).collect())
    };
    (0..graph.steps().len()).map(|step| (text(step), support(step))).collect()
}

fn supports(instances: &[Instance]) -> BTreeMap<&str, BTreeSet<Support>> {
    let (model, mut supports) =
        (naive_chase(instances, |_| true), BTreeMap::<_, BTreeSet<_>>::new());
    for (statement, head, premises) in instances {
        if premises.iter().all(|premise| model.contains_key(premise.as_str())) {
            let support = (*statement, premises.iter().cloned().collect());
            supports.entry(head.as_str()).or_default().insert(support);
        }
    }
    supports
}

#[test]
fn random_programs_agree_with_brute_force() {
    let (budget, mut ambiguous) = (Budget::default(), 0);
    for seed in 0..400 {
        let program = Program::new(&mut fastrand::Rng::with_seed(seed), 11, 2, 3);
        let (reasoner, instances) = (reasoner(&program.text()), program.ground());
        let supports = supports(&instances);
        for goal in supports.keys() {
            let Some(mut expected) = labellings(&supports, goal) else { continue };
            expected.retain(|labelling| unfolded(labelling, goal).is_some());
            expected.sort();
            ambiguous += usize::from(expected.len() > 3);
            let (cone, context) = (cone(&reasoner, goal), format!("seed {seed}, {goal}"));
            let read = |graph: Result<_, _>| labelling(&reasoner, &graph.unwrap());
            let mut every: Vec<_> = cone.proofs(&budget).map(read).collect();
            every.sort();
            assert_eq!(every, expected, "{context}");

            let trees: Vec<_> = expected.iter().map(|it| unfolded(it, goal).unwrap()).collect();
            let shortest = cone.shortest_proof(&budget).unwrap();
            assert!(expected.contains(&labelling(&reasoner, &shortest)), "{context}");
            assert_eq!(shortest.size(), trees.iter().map(BTreeSet::len).min().unwrap().into());

            let (mut seen, mut left) = (BTreeSet::new(), BTreeSet::from_iter(0..expected.len()));
            for proof in cone.different_proofs(&budget).take(12).map(read) {
                let distance = |other: &usize| trees[*other].difference(&seen).count();
                let position = expected.binary_search(&proof).unwrap();
                assert_eq!(Some(distance(&position)), left.iter().map(distance).max(), "{context}");
                assert!(left.remove(&position), "{context}");
                seen.extend(trees[position].iter().cloned());
            }
            assert_eq!(left.len(), expected.len().saturating_sub(12), "{context}");
        }
    }
    assert!(ambiguous > 200, "{ambiguous}");
}

#[test]
fn every_printed_step_is_an_instance_of_its_rule() {
    let mut checked = 0;
    for seed in 0..40 {
        let program = Program::new(&mut fastrand::Rng::with_seed(seed), 16, 3, 3);
        let (sandbox, instances) = (Sandbox::with("p.dl", program.text()), program.ground());
        let supports = supports(&instances);
        for result in sandbox.json(&["prove", "p.dl", "--all", "--every"]) {
            for proof in result["proofs"].as_array().unwrap() {
                let mut sizes = BTreeMap::new();
                for step in proof["steps"].as_array().unwrap() {
                    let statement =
                        &result["statements"][step["statement"].as_u64().unwrap() as usize];
                    let premises: BTreeSet<String> =
                        serde_json::from_value(step["premises"].clone()).unwrap();
                    let size = 1 + premises.iter().map(|it| sizes[it.as_str()]).sum::<u64>();
                    let support = (statement["label"].as_str().unwrap().parse().unwrap(), premises);
                    let atom = step["atom"].as_str().unwrap();
                    assert!(supports[atom].contains(&support), "seed {seed}: {step}");
                    assert_eq!(sizes.insert(atom, size), None);
                    checked += 1;
                }
                assert_eq!(proof["size"], sizes[result["goal"].as_str().unwrap()]);
            }
        }
    }
    assert!(checked > 1000, "{checked}");
}

#[test]
fn the_drug_questions_are_answered_in_sentences() {
    let sandbox = Sandbox::with("drugs.dl", include_str!("../datasets/drugs.dl"));
    let answers = sandbox.facts(&["drugs.dl"]).join(" ").replace('"', "");
    assert_eq!(
        answers,
        "q1(Aerolin) q2(hiccups) q3(ADRB1) q4(GENE1) q5(Aerolin) q5(Bronchex) q5(Calmora) q8(DLG4) \
         q8(GENE1) q8(GENE2) q8(GENE3) q8(GENE5) q10(GENE3) q11(Calmora) q12(sneezing)"
    );
    let out = sandbox.run(&["prove", "drugs.dl", "--human"]).out;
    let tree: Vec<_> = out.lines().filter(|line| line.starts_with("  ")).collect();
    assert!(
        tree.len() > 60
            && tree.iter().all(|line| !line.contains('(') && !line.contains("holds for"))
    );
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn cask_is_two_real_interactions_from_adrb1() {
    let folder = shared();
    let args =
        ["prove", "data/bio/drugs.dl", "-q", "within2(\"CASK\")", "--every", "--format", "jsonl"];
    let result = run_in(&folder, &args, "").json().remove(0);
    assert_eq!(sizes(&result)[0], 7);
    let proofs = result["proofs"].to_string().replace(['"', '\\'], "");
    assert!(proofs.contains("interacts(ADRB1,DLG1)") && proofs.contains("interacts(DLG1,CASK)"));
}
