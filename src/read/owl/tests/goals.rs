//! Goals, and that printed axioms read back as goals.

use super::{fixture, load_file, load_text};
use crate::error::Diagnostic;
use crate::kb::owl::{Owl, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::read::owl::{goal, is_owl_goal};
use crate::read::shared::Source;

fn parse(kb: &mut KnowledgeBase, text: &str) -> Result<Value, Diagnostic> {
    assert!(is_owl_goal(kb, text), "{text}");
    let source = Source::from_text("goal", text);
    goal(kb, &source, &source.text)
}

#[track_caller]
fn assert_reads_back(kb: &mut KnowledgeBase, axiom: Value) {
    for text in [kb.manchester(axiom), kb.functional(axiom)] {
        let read = parse(kb, &text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(kb.functional(read), kb.functional(axiom), "{text}");
    }
}

#[test]
fn every_kind_of_axiom_but_a_rule_reads_back() {
    let mut loaded = load_file(&fixture("constructors.ofn"));
    let rule = loaded.axioms.pop().unwrap();
    loaded.axioms.iter().for_each(|axiom| assert_reads_back(&mut loaded.kb, axiom.term));
    assert!(loaded.kb.warnings.is_empty());
    assert_eq!(
        loaded.kb.manchester(rule.term),
        "Rule: 'house cat'(?x), 'keeper\\'s charge'(?y, ?x), age(?x, ?n), xsd:integer(?n), \
         lessThan(?n, 2), DifferentFrom(?x, tom) -> SameAs(?y, ann)"
    );
}

/// Functional syntax for a random term, over names that collide and that look like syntax.
fn random_term(random: &mut fastrand::Rng, sort: Sort, depth: u32, labels: &mut String) -> String {
    const LOCALS: [&str; 9] = ["a", "some", "Thing", "1", "GO_1", "Type", "x.y", "", "integer"];
    const SPACES: [&str; 3] = ["http://e.org/", "http://f.org#", "http://purl.obolibrary.org/obo/"];
    const TEXTS: [&str; 12] = [
        "a",
        "o",
        "it's",
        "two words",
        "GO:1",
        "a\\\\b",
        "1",
        "-2.5",
        "true",
        "#x",
        "é\n\t",
        "_:b",
    ];
    let text = TEXTS[random.usize(..TEXTS.len())];
    let gives = |c: &&Owl| {
        let is_special = matches!(
            c,
            Owl::DLSafeRule | Owl::HasKey | Owl::DatatypeRestriction | Owl::DatatypeDefinition
        );
        c.sort() == sort && Owl::written(c.name()).is_some() && !is_special
    };
    let choices: Vec<&Owl> = Owl::ALL.iter().filter(gives).collect();
    let compound = sort == Sort::Axiom || depth > 0 && random.bool();
    match (sort, random.choice(choices).filter(|_| compound)) {
        (_, Some(constructor)) => {
            let depth = if *constructor == Owl::ObjectInverseOf { 0 } else { depth - 1 };
            let count =
                if constructor.name().ends_with("Assertion") { 3 } else { random.usize(2..4) };
            let sorts = (0..count).map_while(|i| constructor.argument(i));
            let args: Vec<_> = sorts.map(|sort| random_term(random, sort, depth, labels)).collect();
            format!("{}({})", constructor.name(), args.join(" "))
        }
        (Sort::Number, _) => random.u8(..).to_string(),
        (Sort::DataRange, _) => "xsd:integer".to_owned(),
        (Sort::Class, _) if random.u8(..8) == 0 => "owl:Thing".to_owned(),
        (Sort::Literal, _) => {
            format!(
                "\"{text}\"{}",
                ["", "@en", "^^xsd:integer", "^^xsd:decimal"][random.usize(..4)]
            )
        }
        _ => {
            // Each kind has IRIs of its own, since a pun can make Manchester syntax ambiguous.
            let space = if sort == Sort::Class {
                SPACES[random.usize(..3)].to_owned()
            } else {
                format!("urn:{:?}:", sort.entity().unwrap())
            };
            let iri = format!("<{space}{}>", LOCALS[random.usize(..LOCALS.len())]);
            if random.bool() {
                labels.push_str(&format!("AnnotationAssertion(rdfs:label {iri} \"{text}\")\n"));
            }
            iri
        }
    }
}

#[test]
fn random_axioms_with_awkward_names_read_back() {
    for seed in 0..1500 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut labels = String::new();
        let axioms: String =
            (0..3).map(|_| random_term(random, Sort::Axiom, 4, &mut labels)).collect();
        let mut loaded =
            load_text(&format!("Prefix(:=<http://e.org/>) Ontology({axioms}{labels})")).unwrap();
        loaded.axioms.iter().for_each(|axiom| assert_reads_back(&mut loaded.kb, axiom.term));
    }
}

#[test]
fn one_goal_has_many_spellings() {
    let mut kb = load_file(&fixture("clauses.obo")).kb;
    for spellings in [
        &[
            "cat SubClassOf 'part of' some Z:3",
            "'cat' SubClassOf: (BFO:0000050 some Z_3)",
            "SubClassOf(Z:1 ObjectSomeValuesFrom('part of' <http://purl.obolibrary.org/obo/Z_3>))",
        ][..],
        &["tom Type Thing", "Z:9 Types: owl:Thing", "ClassAssertion(Thing tom)"],
        &["tom eats Z:8", "tom Facts: eats Z:8"],
        &[
            "cat and (eats some fish) SubClassOf Nothing",
            "cat that eats some EX:fish SubClassOf Nothing",
        ],
    ] {
        for text in spellings {
            let axiom = parse(&mut kb, text).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(kb.manchester(axiom), spellings[0]);
        }
    }
}

#[test]
fn datalog_goals_are_left_alone() {
    let kb = load_file(&fixture("clauses.obo")).kb;
    for text in [
        "false",
        "p(a)",
        "p(X), q(X, Type)",
        "not p(a)",
        "SubClassOf(a, b)",
        "p(X), X < 3",
        "Type(a)",
        "p(Range), Range > 1",
        "<http://e/p>(a)",
    ] {
        assert!(!is_owl_goal(&kb, text), "{text}");
    }
}

#[test]
fn a_slip_gets_a_suggestion() {
    let mut kb = load_file(&fixture("constructors.ofn")).kb;
    for (text, hint) in [
        ("'house cta' SubClassOf Animal", "did you mean `'house cat'`?"),
        ("tom Type :Animl", "did you mean `Animal`?"),
        ("Cat subClassOf Animal", "did you mean `SubClassOf`?"),
        ("SubClassOf(Cat ObjectSomeValueFrom(eats Fish))", "did you mean `ObjectSomeValuesFrom`?"),
    ] {
        let diagnostic = parse(&mut kb, text).err().or(kb.warnings.pop()).unwrap();
        assert_eq!(diagnostic.hint(), Some(hint));
    }
    let error = parse(&mut kb, "tom SubClassOf Cat").unwrap_err();
    assert_eq!(error.message(), "`tom` is not a class in the ontology");
    parse(&mut kb, "<http://example.org/zoo#Fsih> SubClassOf Cat").unwrap();
    assert_eq!(kb.warnings[0].hint(), Some("did you mean `<http://example.org/zoo#Fish>`?"));
}

#[test]
fn an_ambiguous_name_lists_its_candidates() {
    let mut kb = load_text(
        "SubClassOf(<http://a/C> <http://b/C>) ClassAssertion(<http://a/D> <http://b/D>)",
    )
    .unwrap()
    .kb;
    let error = parse(&mut kb, "C SubClassOf Thing").unwrap_err();
    assert_eq!(error.hint(), Some("write one of <http://a/C>, <http://b/C>"));
    let axiom = parse(&mut kb, "D Type D").unwrap();
    assert_eq!(kb.functional(axiom), "ClassAssertion(<http://a/D> <http://b/D>)");
}

#[test]
fn names_and_other_text_go_through_their_own_writers() {
    let mut kb = load_file(&fixture("constructors.ofn")).kb;
    let axiom = parse(&mut kb, "Cat SubClassOf eats some Fish").unwrap();
    let text = kb.manchester_with(
        axiom,
        &mut |out, _, name| out.extend(["[", name, "]"]),
        &mut |out, text| out.push_str(&text.to_uppercase()),
    );
    assert_eq!(text, "[house cat] SUBCLASSOF [eats] SOME [Fish]");
}
