//! Output that stays readable at real size: folded chains, bounded trees, and labels.

mod common;

use common::Sandbox;
use kbwhy::Budget;
use kbwhy::api::{Explainer, Input, Limit, Prove};
use kbwhy::render::Writer;

fn ontology(axioms: &str) -> Sandbox {
    Sandbox::with("o.ofn", format!("Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)"))
}

/// The lines of the first tree in the output.
fn tree(out: &str) -> Vec<&str> {
    out.split("\n\n").nth(2).unwrap_or_default().lines().map(|line| &line[2..]).collect()
}

#[test]
fn a_chain_of_subsumptions_is_one_step_unless_the_long_form_is_asked_for() {
    let sandbox =
        ontology("SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :D) SubClassOf(:D :E)");
    let prove = |more: &[&str]| {
        sandbox.run(&[&["prove", "o.ofn", "-q", "A SubClassOf E"], more].concat()).out
    };
    let folded = [
        "A SubClassOf E",
        "├─ A SubClassOf B  axiom",
        "├─ B SubClassOf C  axiom",
        "├─ C SubClassOf D  axiom",
        "└─ D SubClassOf E  axiom",
    ];
    assert_eq!(tree(&prove(&[])), folded);
    let markdown =
        sandbox.run(&["explain", "o.ofn", "-q", "A SubClassOf E", "--format", "markdown"]);
    assert!(markdown.status == 0 && !markdown.out.contains("A SubClassOf C"), "{markdown:?}");
    for whole in [prove(&["--long"]), prove(&["--format", "jsonl"])] {
        assert!(whole.contains("A SubClassOf C") && whole.contains("A SubClassOf D"), "{whole}");
    }
}

#[test]
fn a_link_that_two_steps_rest_on_is_not_folded() {
    let sandbox = ontology(
        "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :D) SubClassOf(:C :E)
         SubClassOf(ObjectIntersectionOf(:D :E) :F)",
    );
    let out = sandbox.run(&["prove", "o.ofn", "-q", "A SubClassOf F"]).out;
    assert_eq!(out.matches("A SubClassOf C").count(), 2, "{out}");
    assert_eq!(out.matches("B SubClassOf C").count(), 1, "{out}");
}

#[test]
fn an_intersection_stands_above_all_its_operands() {
    let sandbox = ontology(
        "SubClassOf(:A :P) SubClassOf(:A :Q) SubClassOf(:A :R) SubClassOf(:A :S)
         SubClassOf(ObjectIntersectionOf(:P :Q :R :S) :B)",
    );
    let out = sandbox.run(&["prove", "o.ofn", "-q", "A SubClassOf B"]).out;
    assert_eq!(
        tree(&out).iter().filter(|line| line.starts_with("│  ") && line.ends_with("axiom")).count(),
        4,
        "{out}"
    );
    assert_eq!(tree(&out).len(), 7, "{out}");
}

fn chain(length: usize) -> String {
    let edges: String = (0..length).map(|from| format!("e({from},{}). ", from + 1)).collect();
    format!("p(0). [step] p(Y) :- p(X), e(X, Y). {edges}")
}

#[test]
fn a_depth_bounds_the_tree_and_says_what_it_hides() {
    let sandbox = Sandbox::with("c.dl", chain(40));
    let prove = |depth| sandbox.run(&["prove", "c.dl", "-q", "p(40)", "--depth", depth]).out;
    let two = [
        "p(40)  by [step]",
        "├─ p(39)  by [step]",
        "│  ├─ p(38)  by [step] (folded)",
        "│  └─ e(38,39)  fact",
        "└─ e(39,40)  fact",
        "(76 lines folded; --depth all shows the rest)",
    ];
    assert_eq!(tree(&prove("2")), two);
    // The depth goes on counting where a deep branch continues as a tree of its own.
    let twenty = prove("20");
    assert!(twenty.contains("p(20)  by [step] (folded)") && twenty.contains("(40 lines folded;"));
    assert_eq!(prove("40"), prove("all"));
    assert!(!prove("all").contains("folded"));
}

#[test]
fn a_bounded_tree_opens_a_shared_node_where_it_stands_highest() {
    let sandbox = Sandbox::with("d.dl", "top :- a, s. a :- b. b :- s. s :- t. t :- u. u :- v. v.");
    let prove = |depth| sandbox.run(&["prove", "d.dl", "-q", "top", "--depth", depth]).out;
    assert!(prove("4").contains("└─ s  (see below)") && prove("4").contains("└─ v  fact"));
    assert!(!prove("4").contains("folded"));
    assert!(prove("3").contains("└─ u  by") && prove("3").contains("(1 line folded;"));
}

#[test]
fn only_a_long_tree_is_folded_by_default_and_only_on_a_terminal() {
    let written = |program: &str, goal: &str, writer: Writer| {
        let (input, budget) = (Input::default().text("p.dl", program), Budget::default());
        let (explainer, mut out) = (Explainer::read(&input, &budget, |_| ()).unwrap(), Vec::new());
        writer
            .write(&explainer, &Prove::default().goals(goal).into(), &budget, &mut out, |_| ())
            .unwrap();
        String::from_utf8(out).unwrap()
    };
    let terminal = || Writer::default().is_terminal(true);
    let body = Vec::from_iter((0..400).map(|at| format!("f({at})"))).join(", ");
    let wide =
        format!("top :- {body}. f(X) :- g(X), h(X). g(X) :- e(X, _). h(X) :- g(X). {}", chain(400));
    for (program, goal) in [(chain(2000), "p(2000)"), (wide, "top")] {
        let folded = written(&program, goal, terminal());
        assert!(folded.lines().count() < 130 && folded.contains("lines folded"), "{folded}");
        let whole = written(&program, goal, Writer::default());
        assert!(whole.lines().count() > 1000 && !whole.contains("folded"));
        assert_eq!(written(&program, goal, terminal().depth(Limit::All)), whole);
    }
    assert!(!written(&chain(300), "p(300)", terminal()).contains("folded"));
}

const TOOLS: &str = r#"
@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:C1 a owl:Class ; rdfs:label "Martelo"@pt ; skos:prefLabel "hammer"@en ; rdfs:subClassOf :C2 .
:C2 a owl:Class ; rdfs:label "Werkzeug"@de , "tool" , "Utensílio"@pt-PT , "Ferramenta"@pt-BR , "implement"@en-GB .
"#;

#[test]
fn labels_are_english_unless_another_language_is_asked_for() {
    let sandbox = Sandbox::with("t.ttl", TOOLS);
    let query =
        |more: &[&str]| sandbox.run(&[&["query", "t.ttl", "--all", "--labels"], more].concat());
    assert_eq!(query(&[]).out, "hammer SubClassOf tool\n");
    for (language, line) in [
        ("en", "hammer SubClassOf tool\n"),
        ("en-GB", "hammer SubClassOf implement\n"),
        ("DE", "hammer SubClassOf Werkzeug\n"),
        ("pt", "Martelo SubClassOf Utensílio\n"),
        ("pt-br", "Martelo SubClassOf Ferramenta\n"),
    ] {
        let ran = query(&["--language", language]);
        assert_eq!((&*ran.out, &*ran.err), (line, ""), "{language}");
    }
    assert!(query(&["--language", "german"]).err.contains("no label is in the language `german`"));
}

#[test]
fn every_syntax_reads_preferred_labels() {
    let skos = "http://www.w3.org/2004/02/skos/core#prefLabel";
    let functional = format!(
        r#"Ontology(SubClassOf(<x:a1> <x:b>) AnnotationAssertion(<{skos}> <x:a1> "Eins"@de))"#
    );
    let manchester = format!(
        "Class: <x:b>\nClass: <x:a1>\n  Annotations: <{skos}> \"Eins\"@de\n  SubClassOf: <x:b>\n"
    );
    let xml = format!(
        r#"<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf><Class IRI="x:a1"/><Class IRI="x:b"/></SubClassOf>
        <AnnotationAssertion><AnnotationProperty IRI="{skos}"/><IRI>x:a1</IRI><Literal xml:lang="de">Eins</Literal></AnnotationAssertion></Ontology>"#
    );
    for (name, text) in [("o.ofn", functional), ("o.omn", manchester), ("o.owx", xml)] {
        let ran = Sandbox::with(name, text).run(&["query", name, "--all", "--labels"]);
        assert!(ran.out.starts_with("Eins SubClassOf "), "{name}: {}{}", ran.out, ran.err);
    }
}

#[test]
fn a_goal_may_use_a_label_that_gave_way_to_another_also_in_a_snapshot() {
    let sandbox = Sandbox::with("t.ttl", TOOLS);
    assert_eq!(sandbox.run(&["build", "t.ttl", "--language", "de", "-o", "t.kbwhy"]).status, 0);
    for (file, shown) in
        [("t.ttl", "hammer SubClassOf tool\n"), ("t.kbwhy", "hammer SubClassOf Werkzeug\n")]
    {
        assert_eq!(
            sandbox.run(&["query", file, "--labels", "-q", "Martelo SubClassOf tool"]).out,
            shown
        );
    }
}

#[test]
fn a_preferred_label_does_not_take_the_name_of_another_entity() {
    let sandbox =
        Sandbox::with("t.ttl", format!("{TOOLS} :hammer a owl:Class ; rdfs:subClassOf :C1 ."));
    let ran = sandbox.run(&["query", "t.ttl", "--labels", "-q", "hammer SubClassOf C1"]);
    assert_eq!(ran.out, "hammer SubClassOf Martelo\n");
}

#[test]
fn a_variable_in_a_manchester_goal_stands_for_each_name() {
    let sandbox =
        ontology("SubClassOf(:Sofa :Seat) SubClassOf(:Seat :Y) ClassAssertion(:Sofa :mine)");
    let query = |goal| sandbox.run(&["query", "o.ofn", "--labels", "-q", goal]);
    let sorted = |goal| {
        let mut lines = Vec::from_iter(query(goal).out.lines().map(str::to_owned));
        lines.sort();
        lines
    };
    assert_eq!(sorted("Sofa SubClassOf X"), ["Sofa SubClassOf Seat", "Sofa SubClassOf Y"]);
    assert_eq!(sorted("X SubClassOf Seat"), ["Sofa SubClassOf Seat"]);
    assert_eq!(sorted("X Type Seat"), ["mine Type Seat"]);
    assert_eq!(sorted("mine Type X").len(), 3);
    // The ontology has a class `Y`, and `W` is no variable.
    assert_eq!(sorted("Sofa SubClassOf Y"), ["Sofa SubClassOf Y"]);
    let slip = query("Sofa SubClassOf W");
    assert!(slip.status == 1 && slip.err.contains("nothing called `W`"));
    assert!(query("X SubClassOf Seat and Sofa").err.contains("X is a variable only in"));
}

#[test]
fn a_variable_goal_warns_where_its_matches_are_not_all_that_holds() {
    let sandbox =
        ontology("SubClassOf(:A :B) ClassAssertion(owl:Nothing :a) Declaration(Class(:Lone))");
    for goal in ["X SubClassOf Lone", "SubClassOf(X, :Lone)"] {
        let ran = sandbox.run(&["query", "o.ofn", "-q", goal]);
        assert!(ran.err.contains("is inconsistent") && ran.out == "false\n", "{ran:?}");
    }
    let sandbox = ontology("SubClassOf(owl:Thing :A)");
    assert!(
        sandbox
            .run(&["query", "o.ofn", "-q", "Thing SubClassOf X"])
            .err
            .contains("other than Thing")
    );
    assert_eq!(
        sandbox.run(&["query", "o.ofn", "-q", "Ax SubClassOf X"]).err.matches("warning").count(),
        1
    );
}

#[test]
fn a_new_label_never_makes_a_name_worse() {
    let more = r#":D1 a owl:Class ; skos:prefLabel "Thing" .
        :D2 a owl:Class ; rdfs:label "Serra"@pt ; skos:prefLabel "hammer"@en ; rdfs:subClassOf :Saw .
        :Saw a owl:Class ; rdfs:label "Serrote"@pt ."#;
    let sandbox = Sandbox::with("t.ttl", format!("{TOOLS} {more}"));
    let query = |goal| sandbox.run(&["query", "t.ttl", "--labels", "-q", goal]);
    assert_eq!(query("C1 SubClassOf Thing").status, 0);
    assert_eq!(query("D2 SubClassOf Serrote").out, "Serra SubClassOf Saw\n");
}
