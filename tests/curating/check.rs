//! The findings of `check`.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::common::random::{Instance, Program, naive_chase};
use crate::el::{self, Axiom, CLASSES, Completion, NOTHING, PROPERTIES, class, entails};
use crate::results::{SEEDS, explanation, number, ontology, text};

/// Each finding by its kind and its goal or its line, with the axiom to explain and its heirs.
fn plain_findings(axioms: &[Axiom]) -> BTreeMap<(&'static str, String), (Axiom, usize)> {
    let (known, mut found) = (Completion::of(axioms), BTreeMap::new());
    let (empty, others): (Vec<_>, Vec<_>) = (0..CLASSES).partition(|&a| known.is_below(a, NOTHING));
    let depends = |a, b| known.dependencies(a).contains(&b);
    for &a in empty.iter().filter(|&&a| known.dependencies(a).iter().all(|&b| depends(b, a))) {
        let below = empty.iter().filter(|&&b| depends(b, a) && !depends(a, b)).count();
        let goal = format!("SubClassOf({} {})", class(a), class(NOTHING));
        found.insert(("unsatisfiable", goal), (Axiom::Sub(a, NOTHING), below));
    }
    for r in (0..PROPERTIES).filter(|&r| entails(axioms, el::emptiness(r))) {
        let has_any = format!("ObjectSomeValuesFrom(<e:r{r}> {})", class(CLASSES));
        let goal = format!("SubClassOf({has_any} {})", class(NOTHING));
        found.insert(("empty-property", goal), (el::emptiness(r), 0));
    }
    for (&a, &b) in others.iter().tuple_combinations() {
        if entails(axioms, Axiom::Same(a, b)) && !axioms.contains(&Axiom::Same(a, b)) {
            let goal = format!("EquivalentClasses({} {})", class(a), class(b));
            found.insert(("equivalent", goal), (Axiom::Same(a, b), 0));
        }
    }
    for (line, &axiom) in axioms.iter().enumerate() {
        if entails(&[&axioms[..line], &axioms[line + 1..]].concat(), axiom) {
            found.insert(("redundant", line.to_string()), (axiom, 0));
        }
    }
    found
}

#[test]
fn random_ontologies_have_the_findings_of_plain_completion() {
    let mut kinds = BTreeMap::new();
    for seed in 0..SEEDS {
        let axioms = el::random(&mut Rng::with_seed(seed), 6 + seed as usize % 7);
        let (document, mut expected) =
            (el::document(&axioms, seed % 2 == 0), plain_findings(&axioms));
        let ran = Sandbox::with("o.ofn", &document).run(&[
            "check",
            "o.ofn",
            "--redundant",
            "--format",
            "jsonl",
        ]);
        assert_eq!(ran.status, i32::from(!expected.is_empty()), "{document}\n{}", ran.err);
        for result in ran.json() {
            let kind = text(&result["finding"]);
            let own = (kind == "redundant").then(|| number(&result["blame"]["line"]) - 1);
            let name = own.map_or_else(|| text(&result["goal"]), |line| line.to_string());
            let key = expected.keys().find(|key| key.0 == kind && key.1 == name).cloned();
            let (goal, below) =
                expected.remove(&key.unwrap_or_else(|| panic!("{result}\n{document}"))).unwrap();
            assert_eq!(
                result["below"].as_u64().unwrap_or(0) as usize,
                below,
                "{result}\n{document}"
            );

            let (set, usable) =
                (explanation(&result), (0..axioms.len()).filter(|it| Some(*it) != own));
            let gives =
                |set: Vec<usize>| entails(&set.iter().map(|it| axioms[*it]).collect_vec(), goal);
            assert!(own.is_none_or(|own| !set.contains(&own)), "{result}\n{document}");
            assert!(gives(Vec::from_iter(set.clone())), "{result}\n{document}");
            assert!(!usable.combinations(set.len() - 1).any(gives), "{result}\n{document}");
            *kinds.entry(kind).or_insert(0) += 1;
        }
        assert!(expected.is_empty(), "{expected:?}\n{document}");
    }
    assert!(kinds.len() == 4 && kinds.values().all(|count| *count >= 3), "{kinds:?}");
}

#[test]
fn random_programs_have_the_violations_and_redundant_facts_of_a_naive_chase() {
    let (mut violations, mut rules) = (0, 0);
    for seed in 0..SEEDS {
        let program = Program::new(&mut Rng::with_seed(seed), 14, 2, 2);
        let (source, instances) = (program.text() + ":- p(X), q(Y).\n", program.ground());
        let ran = Sandbox::with("p.dl", &source).run(&[
            "check",
            "p.dl",
            "--redundant",
            "--format",
            "jsonl",
        ]);
        let (results, model) = (ran.json(), naive_chase(&instances, |_| true));
        let of_kind = |kind: &'static str| results.iter().filter(move |it| it["finding"] == kind);
        let is_given =
            |set: &BTreeSet<_>, it: usize| set.contains(&it) || program.statements[it].background;

        let atoms = |name| model.keys().filter(move |atom| atom.starts_with(name));
        let expected =
            atoms("p(").cartesian_product(atoms("q(").collect_vec()).map(|it| json!([it.0, it.1]));
        let found = of_kind("violated").map(|result| result["instance"].clone());
        assert_eq!(found.collect_vec(), expected.collect_vec(), "{source}");
        for result in of_kind("violated") {
            let (mut set, premises) = (explanation(result), result["instance"].as_array().unwrap());
            let gives = |set: &BTreeSet<_>| {
                let model = naive_chase(&instances, |it| is_given(set, it));
                premises.iter().all(|atom| model.contains_key(atom.as_str().unwrap()))
            };
            assert!(set.remove(&14) && gives(&set), "{result}\n{source}");
            assert!(
                set.iter().all(|it| !gives(&(&set - &BTreeSet::from([*it])))),
                "{result}\n{source}"
            );
            violations += 1;
        }

        // A statement is entailed only if each instance is: its head follows from its premises.
        let follows = |line: usize, is_present: &dyn Fn(usize) -> bool| {
            instances.iter().filter(|it| it.0 == line).all(|(_, head, premises)| {
                let supposed = premises.iter().map(|atom| (usize::MAX, atom.clone(), Vec::new()));
                let all: Vec<Instance> = instances.iter().cloned().chain(supposed).collect();
                naive_chase(&all, |it| it == usize::MAX || it != line && is_present(it))
                    .contains_key(head.as_str())
            })
        };
        let line = |result: &Value| number(&result["blame"]["line"]) - 1;
        let redundant: BTreeSet<_> = of_kind("redundant").map(line).collect();
        for result in of_kind("redundant").filter(|result| line(result) < 14) {
            assert!(
                follows(line(result), &|it| is_given(&explanation(result), it)),
                "{result}\n{source}"
            );
            rules += usize::from(!program.statements[line(result)].is_fact());
        }
        let facts =
            program.statements.iter().enumerate().filter(|(_, it)| it.is_fact() && !it.background);
        for (line, _) in facts {
            assert_eq!(redundant.contains(&line), follows(line, &|_| true), "{line}\n{source}");
        }
    }
    assert!(violations > 100 && rules > 100, "{violations} {rules}");
}

fn findings(sandbox: &Sandbox, args: &[&str]) -> Vec<String> {
    sandbox.json(&[&["check"], args].concat()).iter().map(|it| text(&it["finding"])).collect()
}

#[test]
fn an_allowed_finding_is_reported_and_does_not_fail() {
    let axioms = "SubClassOf(:A :B) SubClassOf(:B :A) SubClassOf(:C owl:Nothing)";
    let sandbox = Sandbox::with("o.ofn", ontology(axioms));
    let status = |flags: &[&str]| sandbox.run(&[&["check", "o.ofn"], flags].concat()).status;
    let both = ["--allow", "equivalent", "--allow", "unsatisfiable"];
    assert_eq!([status(&[]), status(&both[..2]), status(&both)], [1, 1, 0]);
    assert_eq!(
        findings(&sandbox, &[&["o.ofn"], &both[..]].concat()),
        ["unsatisfiable", "equivalent"]
    );
    assert_eq!(
        [status(&["--allow", "anything"]), status(&["--all"]), status(&["-q", "p"])],
        [2; 3]
    );
}

#[test]
fn a_snapshot_has_the_findings_of_its_sources_and_they_verify() {
    let axioms = "ObjectPropertyRange(:r :A) ObjectPropertyRange(:r :B) DisjointClasses(:A :B)
        SubClassOf(:C ObjectSomeValuesFrom(:r :D)) SubClassOf(:D :E) SubClassOf(:E :D)";
    let sandbox = Sandbox::with("o.ofn", ontology(axioms));
    sandbox.run(&["build", "o.ofn", "-o", "o.kbwhy"]);
    assert_eq!(findings(&sandbox, &["o.kbwhy"]), ["unsatisfiable", "empty-property", "equivalent"]);
    let results = sandbox.run(&["check", "o.ofn", "--format", "jsonl"]).out;
    assert_eq!(sandbox.run(&["check", "o.kbwhy", "--format", "jsonl"]).out, results);
    assert_eq!(sandbox.pipe(&["verify", "o.ofn", "--against", "-"], &results).status, 0);
}

#[test]
fn a_violated_constraint_is_no_inconsistency() {
    let sandbox = Sandbox::with("rules.dl", "p. :- p.")
        .and("fine.ofn", ontology("SubClassOf(:A ObjectSomeValuesFrom(:r :B))"))
        .and(
            "clash.ofn",
            ontology("ClassAssertion(:A :a) SubClassOf(:A :B) DisjointClasses(:A :B)"),
        );
    assert_eq!(findings(&sandbox, &["fine.ofn", "rules.dl", "--redundant"]), ["violated"]);
    let results = sandbox.json(&["check", "clash.ofn", "rules.dl", "--redundant"]);
    assert_eq!((results.len(), &results[0]["finding"]), (1, &json!("inconsistent")));
    assert_eq!(results[0]["statements"].as_array().unwrap().len(), 3);
}

#[test]
fn a_rule_with_a_condition_neither_makes_another_redundant_nor_is_tested() {
    let sandbox = Sandbox::with("r.dl", "e(a,b). p(X,Y) :- e(X,Y). p(X,Y) :- e(X,Y), X != Y.");
    let ran = sandbox.run(&["check", "r.dl", "--redundant"]);
    assert!(ran.status == 0 && ran.out.contains("no test applies: 1 statement"), "{ran:?}");
}

#[test]
fn an_axiom_that_always_holds_is_redundant_by_itself() {
    let axioms = "SubObjectPropertyOf(:r owl:topObjectProperty) SubClassOf(:A owl:Thing)";
    let results = Sandbox::with("o.ofn", ontology(axioms)).json(&["check", "o.ofn", "--redundant"]);
    assert!(results.len() == 2 && results.iter().all(|it| it["explanations"] == json!([[]])));
}

#[test]
fn a_long_cycle_has_a_finding_for_each_class_and_not_for_each_pair() {
    let cycle = (0..30).map(|i| format!("SubClassOf(:C{i} :C{})\n", (i + 1) % 30));
    let results =
        Sandbox::with("o.ofn", ontology(&String::from_iter(cycle))).json(&["check", "o.ofn"]);
    assert!(results.len() == 29 && results.iter().all(|result| result["among"] == 30));
}

#[test]
fn a_clean_result_says_what_it_rests_on_in_every_format() {
    let axioms = "Import(<http://example.org/absent>) SubClassOf(:A ObjectUnionOf(:B :C))";
    let sandbox = Sandbox::with("o.ofn", ontology(axioms));
    for command in [&["check", "o.ofn"][..], &["diff", "o.ofn", "o.ofn"]] {
        let formats = ["text", "markdown", "html", "sarif"];
        for format in &formats[..if command[0] == "check" { 4 } else { 3 }] {
            let ran = sandbox.run(&[command, &["--format", format]].concat());
            let says = ["1 axiom left out", "1 import is missing"].map(|it| ran.out.contains(it));
            assert_eq!((ran.status, says), (0, [true; 2]), "{ran:?}");
        }
        let object = &sandbox.json(command)[0];
        assert_eq!(
            json!([object["sweep"], object["left_out"], object["complete"]]),
            json!([true, 1, false])
        );
    }
}

#[test]
fn no_removal_is_said_to_mend_what_a_negation_may_bring_back() {
    let comment = |program| {
        Sandbox::with("p.dl", program).run(&["check", "p.dl", "--format", "markdown"]).out
    };
    assert!(comment("a. bad :- a. :- bad.").contains("mends"));
    assert!(!comment("a. bad :- a. bad :- not a. :- bad.").contains("mends"));
}

#[test]
fn an_empty_ontology_has_nothing_to_check() {
    let out = Sandbox::with("o.ofn", "Ontology()").run(&["check", "o.ofn"]).out;
    assert!(out.contains("There is no class, object property or constraint to check."), "{out}");
}

#[test]
fn a_sweep_for_unsatisfiable_classes_warns_of_an_empty_property() {
    let axioms = "DisjointClasses(:A :B) ObjectPropertyDomain(:r :A) ObjectPropertyDomain(:r :B) ObjectPropertyDomain(:s :A)";
    let sandbox =
        Sandbox::with("o.ofn", format!("Prefix(:=<http://example.org/>) Ontology({axioms})"));
    let ran =
        sandbox.run(&["explain", "o.ofn", "--unsatisfiable", "all", "--all", "--format", "jsonl"]);
    assert_eq!((ran.status, &*ran.out, ran.err.matches("nothing can have").count()), (0, "", 1));
    assert!(ran.err.contains("nothing can have the property r"), "{}", ran.err);
}
