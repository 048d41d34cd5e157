//! OWL 2 EL: each construct, goals of each kind, and what is left out.

mod common;

use std::collections::BTreeSet;

use common::{Sandbox, named_sets, sets};
use fastrand::Rng;
use kbwhy::{Budget, Loader, Over, Reasoner, Search};

fn ontology(axioms: &str) -> String {
    format!(
        "Prefix(:=<http://x/>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>) Prefix(owl:=<http://www.w3.org/2002/07/owl#>)\nOntology(\n{axioms}\n)"
    )
}

fn sandbox(axioms: &str) -> Sandbox {
    Sandbox::with("o.ofn", ontology(axioms))
}

/// Checks that the axioms, one a line, are the goal's only explanation.
#[track_caller]
fn all_needed(axioms: &str, goal: &str) {
    let sandbox = sandbox(axioms);
    let ran = sandbox.run(&["explain", "o.ofn", "-q", goal, "--strict", "--format", "jsonl"]);
    let expected: Vec<_> = (0..axioms.trim().lines().count()).collect();
    assert_eq!(ran.json()[0]["explanations"], serde_json::json!([expected]), "{goal}");
    assert_eq!(sandbox.pipe(&["verify", "o.ofn", "--against", "-"], &ran.out).status, 0);
    let text = sandbox.run(&["explain", "o.ofn", "-q", goal]).out;
    assert!(!text.contains("el_") && !text.contains("anything"), "{text}");
}

#[track_caller]
fn not_entailed(axioms: &str, goal: &str) {
    assert_eq!(
        sandbox(axioms).run(&["explain", "o.ofn", "-q", goal, "--strict"]).status,
        1,
        "{goal}"
    );
}

#[test]
fn properties_compose() {
    let path =
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B))\nSubClassOf(:B ObjectSomeValuesFrom(:s :C))\n";
    all_needed(
        &format!("{path}SubObjectPropertyOf(:r :s)\nTransitiveObjectProperty(:s)"),
        "A SubClassOf s some C",
    );
    all_needed(
        &format!(
            "{path}SubObjectPropertyOf(ObjectPropertyChain(:r :s :q) :t)\nReflexiveObjectProperty(:q)"
        ),
        "A SubClassOf t some C",
    );
    all_needed(
        "TransitiveObjectProperty(:r)\nObjectPropertyAssertion(:r :a :b)\nObjectPropertyAssertion(:r :b :c)",
        "a r c",
    );
    all_needed(
        "SubObjectPropertyOf(:r :s)\nEquivalentObjectProperties(:t :s)",
        "r SubPropertyOf t",
    );
    all_needed(
        "SubObjectPropertyOf(:r :s)\nObjectPropertyRange(:s :A)\nSubClassOf(:A :B)",
        "ObjectPropertyRange(:r :B)",
    );
}

#[test]
fn a_range_holds_of_successors_alone() {
    let axioms = "SubClassOf(:A ObjectSomeValuesFrom(:r :B))\nObjectPropertyRange(:r :R)";
    all_needed(axioms, "A SubClassOf r some (B and R)");
    not_entailed(
        &format!("{axioms} SubClassOf(:C ObjectSomeValuesFrom(:s :B))"),
        "C SubClassOf s some R",
    );
    not_entailed(axioms, "B SubClassOf R");
    all_needed("ObjectPropertyAssertion(:r :a :b)\nObjectPropertyRange(:r :R)", "b Type R");
}

#[test]
fn a_loop_is_more_than_a_successor_of_the_same_class() {
    all_needed("SubClassOf(:A ObjectHasSelf(:r))\nObjectPropertyRange(:r :R)", "A SubClassOf R");
    all_needed("ObjectPropertyAssertion(:r :a :b)\nSameIndividual(:a :b)", "a Type r Self");
    not_entailed("SubClassOf(:A ObjectSomeValuesFrom(:r :A))", "A SubClassOf r Self");
}

#[test]
fn what_a_class_says_of_an_individual_holds_only_if_it_has_members() {
    let axioms = "SubClassOf(:A ObjectHasValue(:r :a))\nObjectPropertyRange(:r :R)";
    all_needed(axioms, "A SubClassOf r some R");
    not_entailed(axioms, "a Type R");
    all_needed(&format!("{axioms}\nClassAssertion(ObjectSomeValuesFrom(:s :A) :b)"), "a Type R");
    let twice = "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B ObjectOneOf(:o))))
        SubClassOf(:A ObjectSomeValuesFrom(:s ObjectIntersectionOf(:C ObjectOneOf(:o))))";
    all_needed(twice, "A SubClassOf r some (B and C)");
    not_entailed(twice, "o Type B");
}

#[test]
fn clashes_make_an_ontology_inconsistent() {
    all_needed(
        "DifferentIndividuals(:a :b :c)\nSameIndividual(:c :d)\nSameIndividual(:d :a)",
        "false",
    );
    all_needed(
        "NegativeObjectPropertyAssertion(:s :a :b)\nSubObjectPropertyOf(:r :s)\nObjectPropertyAssertion(:r :a :b)",
        "false",
    );
    all_needed("ClassAssertion(:A :a)\nClassAssertion(ObjectComplementOf(:A) :a)", "false");
    all_needed("DifferentIndividuals(:a :b)", "b DifferentFrom a");
    let two_clashes = sandbox(
        "DisjointClasses(:A :B) ClassAssertion(:A :a) ClassAssertion(:B :a) ClassAssertion(owl:Nothing :b) Declaration(Class(:C))",
    );
    assert_eq!(two_clashes.facts(&["o.ofn", "--all"]), ["false"]);
    assert_eq!(two_clashes.json(&["count", "o.ofn", "-q", "A SubClassOf C"])[0]["count"], 2);
    assert!(
        two_clashes
            .run(&["explain", "o.ofn", "-q", "false", "--limit", "1"])
            .out
            .contains("the list was cut")
    );
}

#[test]
fn data_values_are_compared_by_value() {
    let has = |value| format!("DataPropertyAssertion(:p :a {value})\n");
    all_needed(&has("\"01\"^^xsd:int"), "ClassAssertion(DataHasValue(:p \"1.0\"^^xsd:decimal) :a)");
    all_needed(
        &has("\"3\"^^xsd:integer"),
        "ClassAssertion(DataSomeValuesFrom(:p xsd:nonNegativeInteger) :a)",
    );
    not_entailed(
        &has("\"-3\"^^xsd:integer"),
        "ClassAssertion(DataSomeValuesFrom(:p xsd:nonNegativeInteger) :a)",
    );
    all_needed(&(has("\"x\"") + "SubDataPropertyOf(:p :q)\nDataPropertyDomain(:q :D)"), "a Type D");
    all_needed(&(has("\"x\"") + "DataPropertyRange(:p xsd:integer)"), "false");
    all_needed(&(has("\"2.5\"^^xsd:decimal") + "DataPropertyRange(:p xsd:integer)"), "false");
    all_needed(&(has("\"x\"") + &has("\"y\"") + "FunctionalDataProperty(:p)"), "false");
    not_entailed(
        &(has("\"1\"^^xsd:int") + &has("\"2/2\"^^owl:rational") + "FunctionalDataProperty(:p)"),
        "false",
    );
    not_entailed(
        &(has("\"x\"")
            + "SubClassOf(owl:Thing ObjectOneOf(:a)) DataPropertyAssertion(:p :a \"y\")"),
        "false",
    );
}

#[test]
fn a_literal_of_unknown_value_is_reported_and_not_guessed() {
    for literal in [
        "\"True\"^^xsd:boolean",
        "\"-1\"^^xsd:nonNegativeInteger",
        "\"2020-01-01\"^^xsd:date",
        "\"2020-01-01T24:00:00Z\"^^xsd:dateTime",
    ] {
        let same_day = if literal.contains("T24") {
            "DataPropertyAssertion(:p :a \"2020-01-02T00:00:00Z\"^^xsd:dateTime)"
        } else {
            ""
        };
        let axioms = format!("DataPropertyAssertion(:p :a {literal}) SubClassOf(DataHasValue(:p \"false\"^^xsd:boolean) owl:Nothing)
            FunctionalDataProperty(:p) {same_day}");
        let ran = sandbox(&axioms).run(&["count", "o.ofn", "-q", "false"]);
        assert!(
            ran.status == 1 && ran.err.contains("1 an ill-typed or unknown literal"),
            "{literal}: {ran:?}"
        );
    }
}

#[test]
fn a_translation_keeps_its_data_values() {
    let sandbox = sandbox("DataPropertyAssertion(:p :a \"1\"^^xsd:integer)");
    sandbox.run(&["translate", "o.ofn", "-o", "o.dl"]);
    let goal = "DataPropertyAssertion(<http://x/p> <http://x/a> \"01\"^^xsd:integer)";
    assert_eq!(sandbox.json(&["count", "o.dl", "-q", goal])[0]["count"], 1);
}

#[test]
fn a_class_stated_to_be_empty_hides_no_other_root() {
    let sandbox = sandbox(
        "EquivalentClasses(:Bad owl:Nothing) DisjointClasses(:X :Y) SubClassOf(:R :X) SubClassOf(:R :Y) SubClassOf(:S :R)",
    );
    let roots = sandbox.json(&["count", "o.ofn", "--unsatisfiable", "root"]);
    assert_eq!(
        roots.iter().map(|root| &root["goal_text"]).collect::<Vec<_>>(),
        ["Bad SubClassOf Nothing", "R SubClassOf Nothing"]
    );
}

#[test]
fn keys_identify_named_individuals() {
    let axioms = "HasKey(:A (:r) (:p))\nClassAssertion(:A :a)\nClassAssertion(:A :b)
        ObjectPropertyAssertion(:r :a :c)\nObjectPropertyAssertion(:r :b :c)\nDataPropertyAssertion(:p :a \"k\")\n";
    all_needed(&format!("{axioms}DataPropertyAssertion(:p :b \"k\")"), "a SameAs b");
    not_entailed(&format!("{axioms}DataPropertyAssertion(:p :b \"l\")"), "a SameAs b");
}

#[test]
fn an_empty_class_is_below_every_other() {
    all_needed("SubClassOf(:A :B)\nDisjointClasses(:A :B :C)", "A SubClassOf C");
    all_needed(
        "ObjectPropertyDomain(:r :A)\nObjectPropertyDomain(:r :B)\nDisjointClasses(:A :B)",
        "r SubPropertyOf owl:bottomObjectProperty",
    );
    all_needed("SubClassOf(:A :B)\nSubClassOf(:B ObjectIntersectionOf(:A :C))", "A EquivalentTo B");
}

#[test]
fn what_holds_of_everything_holds_of_a_name_that_the_ontology_lacks() {
    all_needed("SubClassOf(owl:Thing :A)", "SubClassOf(<http://y/New> :A)");
    all_needed("SubClassOf(owl:Thing :A)", "ClassAssertion(:A <http://y/new>)");
    all_needed(
        "ReflexiveObjectProperty(:r)",
        "ObjectPropertyAssertion(:r <http://y/new> <http://y/new>)",
    );
}

#[test]
fn the_entailments_that_an_edit_adds_are_explained_together() {
    let before = "SubClassOf(ObjectSomeValuesFrom(:r :Whole) :D) SubClassOf(:Part ObjectSomeValuesFrom(:s :Whole))
        SubClassOf(:A ObjectSomeValuesFrom(:r :Part)) SubClassOf(:B :A) SubClassOf(:C :B)";
    let sandbox = sandbox(before).and(
        "new.ofn",
        ontology(&format!("{before}\nSubObjectPropertyOf(ObjectPropertyChain(:r :s) :r)")),
    );
    let [old, mut new] = ["o.ofn", "new.ofn"].map(|file| sandbox.facts(&[file, "--all"]));
    new.retain(|entailment| !old.contains(entailment));
    let results = sandbox
        .pipe(&["explain", "new.ofn", "--queries", "-", "--format", "jsonl"], &new.join("\n"))
        .json();
    let has_chain = |result| {
        named_sets(result, "explanations").iter().all(|set| set.contains("r o s SubPropertyOf r"))
    };
    assert!(results.len() == 3 && results.iter().all(has_chain));
}

#[test]
fn a_goal_names_entities_in_any_way() {
    let sandbox = sandbox(
        "ClassAssertion(:Cat :tom) AnnotationAssertion(<http://www.w3.org/2000/01/rdf-schema#label> :Cat \"house cat\")",
    );
    for goal in [
        "tom Type 'house cat'",
        "tom Types: :Cat",
        "<http://x/tom> Type Cat",
        "ClassAssertion(:Cat :tom)",
    ] {
        assert_eq!(
            sandbox.facts(&["o.ofn", "-q", goal]),
            ["ClassAssertion(<http://x/Cat> <http://x/tom>)"]
        );
    }
    assert!(
        sandbox
            .run(&["explain", "o.ofn", "-q", "tom Type 'house cta'"])
            .err
            .contains("did you mean")
    );
}

#[test]
fn the_search_for_different_proofs_ends_though_they_read_the_same() {
    let args = ["prove", "o.ofn", "-q", "a DifferentFrom b", "--different", "5"];
    assert_eq!(sandbox("DifferentIndividuals(:a :b)").run(&args).status, 0);
}

#[test]
fn an_unknown_class_costs_a_batch_only_its_own_goal() {
    let ran = sandbox("SubClassOf(:A :B)").run(&[
        "query",
        "o.ofn",
        "-q",
        "A SubClassOf Typo",
        "-q",
        "A SubClassOf B",
    ]);
    assert_eq!((ran.status, ran.out.as_str()), (1, "SubClassOf(<http://x/A> <http://x/B>)\n"));
}

#[test]
fn axioms_outside_the_profile_are_used_in_part_and_reported() {
    let sandbox = sandbox(
        "EquivalentClasses(:U ObjectUnionOf(:A :B))\nSubClassOf(:A :C) SubClassOf(:B :C)
        SubClassOf(:D ObjectIntersectionOf(:A ObjectAllValuesFrom(:r :B)))
        DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))",
    );
    assert_eq!(sandbox.run(&["explain", "o.ofn", "-q", "D SubClassOf U"]).status, 0);
    let ran = sandbox.run(&["explain", "o.ofn", "-q", "U SubClassOf C", "--left-out"]);
    assert!(
        ran.status == 1
            && ran.out.contains("not entailed by the EL part of the ontology (3 axioms left out"),
        "{ran:?}"
    );
    assert!(
        ran.err.contains("o.ofn:3: used in part (ObjectUnionOf)")
            && ran.err.contains("o.ofn:6: left out (DLSafeRule)"),
        "{}",
        ran.err
    );
    assert_eq!(sandbox.run(&["explain", "o.ofn", "--all", "--strict"]).status, 2);
    assert_eq!(sandbox.run(&["explain", "o.ofn", "-q", "D SubClassOf r only B"]).status, 2);
}

#[test]
fn an_axiom_stated_twice_is_one_statement() {
    let sandbox = sandbox(
        "EquivalentClasses(:A ObjectIntersectionOf(:B :C)) EquivalentClasses(ObjectIntersectionOf(:C :B) :A)",
    );
    let result = &sandbox.json(&["explain", "o.ofn", "-q", "A SubClassOf B"])[0];
    assert_eq!(result["count"], 1);
    assert_eq!(
        result["statements"][0]["axiom"],
        "EquivalentClasses(<http://x/A> ObjectIntersectionOf(<http://x/B> <http://x/C>))"
    );
}

#[test]
fn ontologies_rules_and_tables_mix() {
    let rules = "@prefix x: <http://x/>. [feeds] x:eats(P, F) :- meal(P, F). [fish] x:Fish(cod). [warn] watch(P) :- x:Predator(P).";
    let sandbox = sandbox("SubClassOf(ObjectSomeValuesFrom(:eats :Fish) :Predator)")
        .and("r.dl", rules)
        .and("meal.csv", "seal,cod\n");
    let result = &sandbox.json(&["explain", "o.ofn", "r.dl", "meal.csv", "-q", "watch(X)"])[0];
    assert_eq!(
        named_sets(result, "explanations"),
        sets(&[&["feeds", "fish", "warn", "meal(seal,cod)", "eats some Fish SubClassOf Predator"]])
    );
}

#[test]
fn markdown_ranks_the_shared_axiom_first_and_names_files() {
    let classes: String = ["X", "Y", "Z"]
        .map(|name| format!("SubClassOf(:{name} :B) SubClassOf(:{name} :C)\n"))
        .concat();
    let label =
        "AnnotationAssertion(<http://www.w3.org/2000/01/rdf-schema#label> :X \"<script>[x](y)\")";
    let sandbox = sandbox(&(classes + label)).and("upper.ofn", ontology("DisjointClasses(:B :C)"));
    let out = sandbox
        .run(&["explain", "o.ofn", "upper.ofn", "--unsatisfiable", "all", "--format", "markdown"])
        .out;
    assert!(out.contains("# Axiom Impact\n\n## Axioms used 3 times\n\n- [B](http://x/B) DisjointWith [C](http://x/C) [upper.ofn:3]\n"), "{out}");
    assert!(!out.contains("<script>") && !out.contains("[x](y)"), "{out}");
}

#[test]
fn one_clash_is_found_among_many_individuals() {
    let harmless: String =
        (0..100_000).map(|i| format!("ClassAssertion(:{} :i{i})\n", ["A", "B"][i % 2])).collect();
    let result = &sandbox(&(harmless + "DisjointClasses(:A :B) ClassAssertion(:B :i500)"))
        .json(&["explain", "o.ofn", "-q", "false"])[0];
    assert_eq!(
        named_sets(result, "explanations"),
        sets(&[&["i500 Type A", "i500 Type B", "A DisjointWith B"]])
    );
}

fn random_expression(rng: &mut Rng, depth: u8) -> String {
    let (class, property, individual) = (rng.u8(..3), rng.u8(..2), rng.u8(..2));
    match rng.u8(..if depth == 0 { 8 } else { 14 }) {
        0..6 => format!(":C{class}"),
        6 => format!("ObjectOneOf(:i{individual})"),
        7 => format!("ObjectHasSelf(:r{property})"),
        8..12 => {
            format!("ObjectSomeValuesFrom(:r{property} {})", random_expression(rng, depth - 1))
        }
        _ => format!("ObjectIntersectionOf(:C{class} {})", random_expression(rng, depth - 1)),
    }
}

fn random_axiom(rng: &mut Rng) -> String {
    let (a, b, class) = (random_expression(rng, 1), random_expression(rng, 2), rng.u8(..3));
    match rng.u8(..12) {
        0..5 => format!("SubClassOf({a} {b})"),
        5 | 6 => format!("EquivalentClasses(:C{class} {b})"),
        7 => format!("ObjectPropertyRange(:r{} {a})", class % 2),
        8 => format!("ClassAssertion({a} :i0)"),
        9 => format!("DisjointClasses(:C{class} {a})"),
        10 => "SubObjectPropertyOf(:r0 :r1)".to_owned(),
        _ => "TransitiveObjectProperty(:r1)".to_owned(),
    }
}

/// The translation looks at the whole ontology, but must be right for each of its subsets.
#[test]
fn explanations_agree_with_translating_each_subset_on_its_own() {
    const GOALS: [&str; 4] = [
        "SubClassOf(:C0 :C1)",
        "ClassAssertion(:C2 :i0)",
        "SubClassOf(:C1 ObjectSomeValuesFrom(:r1 :C0))",
        "EquivalentClasses(:C1 :C2)",
    ];
    const DECLARATIONS: &str = "Declaration(Class(:C0)) Declaration(Class(:C1)) Declaration(Class(:C2)) Declaration(NamedIndividual(:i0)) Declaration(ObjectProperty(:r1))";
    let mut explained = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let axioms = BTreeSet::from_iter((0..6).map(|_| random_axiom(rng)));
        let reasoner = |subset: u32| {
            let lines = axioms
                .iter()
                .enumerate()
                .map(|(i, axiom)| format!("{}\n", if subset >> i & 1 == 1 { axiom } else { "" }));
            let mut loader = Loader::new();
            loader.text("o.ofn", &ontology(&(lines.collect::<String>() + DECLARATIONS))).unwrap();
            GOALS.iter().for_each(|goal| _ = loader.goal(goal));
            Reasoner::new(loader.finish().unwrap(), &Budget::default()).unwrap()
        };
        let whole = (1 << axioms.len()) - 1;
        let (entailed, reasoner): (Vec<_>, _) =
            ((0..=whole).map(|subset| reasoner(subset).goals()).collect(), reasoner(whole));
        for (number, atoms) in reasoner.goals().iter().enumerate() {
            let entails = |subset: u32| !entailed[subset as usize][number].is_empty();
            let minimal = (0..=whole).filter(|&set| {
                entails(set) && (0..6).all(|bit| set >> bit & 1 == 0 || !entails(set ^ 1 << bit))
            });
            let sets = atoms.iter().flat_map(|atom| {
                reasoner
                    .cone(*atom, Over::Both, &Budget::default())
                    .unwrap()
                    .explanations(&Search::default())
            });
            let found = sets.map(|set| {
                set.unwrap()
                    .iter()
                    .map(|id| 1 << (reasoner.knowledge_base().statement(*id).line() - 3))
                    .sum()
            });
            assert_eq!(
                BTreeSet::<u32>::from_iter(found),
                minimal.collect(),
                "{} in {axioms:#?}",
                GOALS[number]
            );
            explained += atoms.len();
        }
    }
    assert!(explained > 20, "the ontologies entail too little: {explained}");
}

#[test]
fn every_route_to_a_goal_gives_the_same_explanations() {
    let mut compared = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let sandbox = sandbox(&(0..8).map(|_| random_axiom(rng) + "\n").collect::<String>());
        let explain = |input, goals: &[&str]| {
            sandbox.json(&[&["explain", input, "--limit", "all"], goals].concat())
        };
        let sets_of = |results: &[serde_json::Value]| {
            results.iter().map(|result| named_sets(result, "explanations")).collect::<Vec<_>>()
        };
        let whole = explain("o.ofn", &["--all"]);
        let goals: Vec<_> =
            whole.iter().flat_map(|result| ["-q", result["goal"].as_str().unwrap()]).collect();
        sandbox.run(&["translate", "o.ofn", "-o", "o.dl"]);
        sandbox.run(&["build", "o.ofn", "-o", "o.kbwhy"]);
        for input in ["o.ofn", "o.dl", "o.kbwhy"].into_iter().filter(|_| !goals.is_empty()) {
            assert_eq!(sets_of(&explain(input, &goals)), sets_of(&whole), "{input}, seed {seed}");
            assert_eq!(
                sets_of(&explain(input, &goals[..2])),
                sets_of(&whole[..1]),
                "{input}, seed {seed}"
            );
        }
        compared += whole.len();
    }
    assert!(compared > 60, "the ontologies entail too little: {compared}");
}

#[test]
fn obo_macros_are_not_skipped_in_silence() {
    let obo =
        "treat-xrefs-as-is_a: CL\n\n[Typedef]\nid: r\nexpand_expression_to: \"s some ?Y\" []\n";
    let ran = Sandbox::with("m.obo", obo).run(&["query", "m.obo", "--all"]);
    assert!(ran.err.contains("skipped 2 macros") && ran.err.contains("m.obo:1"), "{ran:?}");
}
