//! Why-not graphs, against the xASP paper and on random programs.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::random::{Program, naive_chase};
use common::{Sandbox, generate, reasoner, sets};
use itertools::Itertools;
use kbwhy::Budget;
use serde_json::{Value, json};

fn why_not(program: &str, goal: &str) -> Value {
    Sandbox::with("p.dl", program).json(&["why-not", "p.dl", "-q", goal]).remove(0)
}

fn edges(graph: &Value) -> BTreeSet<String> {
    let edge = |edge: &Value| {
        format!("{} > {}", edge["from"].as_str().unwrap(), edge["to"].as_str().unwrap())
    };
    graph["edges"].as_array().unwrap().iter().map(edge).collect()
}

fn graphs(result: &Value) -> BTreeSet<BTreeSet<String>> {
    result["graphs"].as_array().unwrap().iter().map(edges).collect()
}

const P1: &str = include_str!("cases/why-not.dl");

#[test]
fn program_p1_gives_the_papers_graphs() {
    let d =
        sets(&[&["not d > not a(1)", "not d > not b(4)", "not a(1) > false", "not b(4) > false"]]);
    assert_eq!(graphs(&why_not(P1, "d")), d);
    assert_eq!(graphs(&why_not(&P1.replace("b(X), a(X)", "a(X), b(X)"), "d")), d);
    assert_eq!(
        graphs(&why_not(P1, "h(1)")),
        sets(&[
            &["not h(1) > not k(1)", "not k(1) > false"],
            &["not h(1) > not p", "not p > false"]
        ])
    );
    let sandbox = Sandbox::with("p.dl", P1);
    let status = |goal| sandbox.run(&["why-not", "p.dl", "-q", goal]).status;
    assert_eq!((status("d"), status("m")), (0, 1));
    let proof = &sandbox.json(&["prove", "p.dl", "-q", "m", "--neg"])[0]["proofs"][0];
    assert_eq!(proof["steps"][1]["absent"], json!(["d", "h(1)"]));
    assert!(edges(&proof["why_not"]).is_superset(d.first().unwrap()));
}

#[test]
fn variables_stay_unbound_where_nothing_matches() {
    let result = why_not("m :- not q. q :- d(X). d(X) :- a(X), l. a(1).", "q");
    assert_eq!(
        graphs(&result),
        sets(&[&["not q > not d(X)", "not d(X) > not l", "not l > false"]])
    );
}

#[test]
fn what_blocks_a_rule_is_proved() {
    let result = why_not("g :- not p. p :- f, not e. f.", "g");
    assert_eq!(
        graphs(&result),
        sets(&[&["not g > p", "p > f", "p > not e", "f > true", "not e > false"]])
    );
}

#[test]
fn conditions_fail_with_their_values() {
    let miss = |program, goal| why_not(program, goal)["nearest_miss"].clone();
    assert_eq!(miss("ok(X) :- age(X, N), N >= 18. age(a, 17).", "ok(a)"), json!(["not 17 >= 18"]));
    assert_eq!(miss("s(X + 1) :- n(X). n(1).", "s(5)"), json!(["not 5 = 1 + 1"]));
    assert_eq!(miss("g :- #count { X : n(X) } > 1. n(1).", "g"), json!(["not 1 > 1"]));
    assert_eq!(miss("p(X) :- q(X). q(a).", "p(stranger)"), json!(["not q(stranger)"]));
    assert_eq!(miss("p(1). q(2).", "p(1), q(1)"), json!(["not q(1)"]));
}

#[test]
fn loops_and_endless_descents_end() {
    let result = why_not("a :- b. b :- a.", "a");
    assert_eq!(graphs(&result), sets(&[&["not a > not b", "not b > not a"]]));
    assert_eq!((&result["complete"], &result["nearest_miss"]), (&json!(true), &json!([])));
    assert_eq!(why_not("a :- a, b.", "a")["nearest_miss"], json!([]));
    for program in ["p(X) :- p(f(X)).", "p(X) :- p(f(X, X))."] {
        assert_eq!(why_not(program, "p(1)")["stopped"], "limit");
    }
}

#[test]
fn large_data_gives_a_short_answer_with_the_nearest_miss() {
    let facts: String = (0..20_000).map(|i| format!("a({i}). c(x{i}). ")).collect();
    let sandbox = Sandbox::with("p.dl", facts + "b(12345). b(z). g :- a(X), b(X), c(X).");
    let out = sandbox.run(&["why-not", "p.dl", "-q", "g"]).out;
    assert!(
        out.contains("Nearest miss: c(12345) is missing") && out.contains("not shown"),
        "{out}"
    );
    assert!(out.lines().count() < 30, "{out}");
    let broken = generate::chain(3000).replace("edge(n1500, n1501).", "");
    let out = Sandbox::with("p.dl", broken).run(&["why-not", "p.dl", "-q", "reach(n1501)"]).out;
    assert!(out.contains("is missing") && out.lines().count() < 40, "{out}");
}

/// The same program with its statements and every body in reverse.
fn reversed(text: &str) -> String {
    let clause = |clause: &str| match clause.split_once(" :- ") {
        Some((head, body)) => {
            format!("{head} :- {}", body.rsplit(", ").collect::<Vec<_>>().join(", "))
        }
        None => clause.to_owned(),
    };
    let lines =
        text.lines().rev().map(|line| line.split(". ").map(clause).collect::<Vec<_>>().join(". "));
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn random_graphs_are_true_and_ignore_order() {
    let (budget, mut with_rules) = (Budget::default(), 0);
    for seed in 0..200 {
        let program = Program::new(&mut fastrand::Rng::with_seed(seed), 9, 3, 3);
        let (text, instances) = (program.text(), program.ground());
        let (one, other) = (reasoner(&text), reasoner(&reversed(&text)));
        let model = naive_chase(&instances, |_| true);
        let heads: BTreeSet<_> = instances.iter().map(|(_, head, _)| head.as_str()).collect();
        for goal in heads.into_iter().take(8) {
            // A constant may be in no statement.
            let Ok(found) = one.why_not(goal, &budget) else { continue };
            assert_eq!(found.is_none(), model.contains_key(goal));
            let Some(found) = found else { continue };
            let twin = other.why_not(goal, &budget).unwrap().unwrap();
            let graphs: Vec<_> = found.graphs(&budget).take(3).collect();
            assert_eq!(
                graphs,
                twin.graphs(&budget).take(3).collect::<Vec<_>>(),
                "seed {seed}, {goal}"
            );
            assert_eq!(found.nearest_miss(), twin.nearest_miss(), "seed {seed}, {goal}");
            let first = graphs[0].as_ref().unwrap();
            for (from, _) in first {
                assert!(one.instances(from.strip_prefix("not ").unwrap()).unwrap().is_empty());
            }
            with_rules += usize::from(first.len() > 2);
        }
    }
    assert!(with_rules > 200, "{with_rules}");
}

/// A line from 0 to `length`, without the edge that leaves `gap`.
fn broken_line(predicate: &str, length: usize, gap: usize) -> String {
    (0..length).filter(|&it| it != gap).map(|it| format!("{predicate}({it},{}). ", it + 1)).join("")
}

#[test]
fn a_path_with_one_edge_left_out_names_that_edge() {
    for recursion in ["path(X,Y), edge(Y,Z)", "edge(X,Y), path(Y,Z)", "path(X,Y), path(Y,Z)"] {
        for (length, gap) in [(20, 9), (20, 0), (20, 19), (300, 200)] {
            let rules = format!("path(X,Y) :- edge(X,Y). path(X,Z) :- {recursion}.");
            let result =
                why_not(&(broken_line("edge", length, gap) + &rules), &format!("path(0,{length})"));
            let edge = format!("not edge({gap},{})", gap + 1);
            assert_eq!(result["nearest_miss"], json!([edge]), "{recursion}");
        }
    }
}

#[test]
fn a_gap_beyond_the_walk_is_found_and_shown_in_a_few_lines() {
    for (steps, fact) in [("", "edge"), ("edge(X,Y) :- road(X,Y), X != Y.", "road")] {
        let rules = format!("reach(0). reach(Y) :- reach(X), edge(X,Y). {steps}");
        let sandbox = Sandbox::with("p.dl", broken_line(fact, 10_000, 4000) + &rules);
        let out = sandbox.run(&["why-not", "p.dl", "-q", "reach(10000)"]).out;
        assert!(out.contains(&format!("Nearest miss: {fact}(4000,4001) is missing")), "{out}");
        assert!(out.contains("steps are not shown") && out.lines().count() < 40, "{out}");
    }
}

#[test]
fn a_points_to_goal_gets_the_broken_link() {
    let rules = "pt(V,O) :- address(V,O). pt(To,O) :- copy(From,To), pt(From,O).
        holds(A,O) :- store(V,P), pt(P,A), pt(V,O). pt(V,O) :- load(V,P), pt(P,A), holds(A,O).";
    let facts = "address(a,o) copy(a,b) store(b,p) address(p,cell) copy(p,q) load(c,q) copy(c,d)";
    let miss = |left_out: &str| {
        let kept = facts.split(' ').filter(|it| *it != left_out).map(|it| format!("{it}. "));
        why_not(&(kept.collect::<String>() + rules), "pt(d,o)")["nearest_miss"].clone()
    };
    for fact in ["address(a,o)", "copy(a,b)", "copy(p,q)", "load(c,q)", "copy(c,d)"] {
        assert_eq!(miss(fact), json!([format!("not {fact}")]));
    }
    // A store through q does as well as one through p, and uses the copy too.
    assert_eq!(miss("store(b,p)"), json!(["not store(b,q)"]));
}

#[test]
fn among_equal_misses_of_any_kind_the_most_supported_is_first() {
    let miss = |rules: &str| {
        why_not(&format!("{rules} far :- a, b, c. a. b. c. off."), "g")["nearest_miss"].clone()
    };
    assert_eq!(miss("g :- a, x. g :- far, not off."), json!(["off"]));
    assert_eq!(miss("g :- a, not off. g :- far, x."), json!(["not x"]));
    assert_eq!(miss("g :- a, w, x. g :- h. h :- far, y, z."), json!(["not y", "not z"]));
    assert_eq!(miss("g :- x. g :- far, y, z."), json!(["not x"]));
}

/// A head and its premises.
type GroundRule = (String, Vec<String>);

/// Rules that compose the relations `e`, `f`, `p` and `q`, either way round, and a few facts of the
/// first two. Gives the text, and every instance over the constants.
fn composing_program(rng: &mut fastrand::Rng, constants: usize) -> (String, Vec<GroundRule>) {
    let (mut text, mut instances) = (String::new(), Vec::new());
    for _ in 0..rng.usize(3..8) {
        let (from, to) = (rng.usize(..constants), rng.usize(..constants));
        let fact = format!("{}({from},{to})", ["e", "f"][rng.usize(..2)]);
        text += &format!("{fact}. \n");
        instances.push((fact, Vec::new()));
    }
    for number in 0..rng.usize(3..7) {
        // The first two rules give each derived relation a start.
        let (head, length, among) =
            if number < 2 { (number, 1, 2) } else { (rng.usize(..2), rng.usize(1..=3), 4) };
        let body = (0..length).map(|at| {
            let ends = if rng.u8(..5) == 0 { [at + 1, at] } else { [at, at + 1] };
            (["e", "f", "p", "q"][rng.usize(..among)], ends)
        });
        let body = body.collect_vec();
        let rule = |names: &[String]| {
            let atom =
                |(name, [a, b]): (&str, [usize; 2])| format!("{name}({},{})", names[a], names[b]);
            (atom((["p", "q"][head], [0, length])), body.iter().copied().map(atom).collect_vec())
        };
        let (head, body) = rule(&["W", "X", "Y", "Z"].map(String::from));
        text += &format!("{head} :- {}. \n", body.join(", "));
        let values = (0..=length).map(|_| (0..constants).map(|it| it.to_string()));
        instances.extend(values.multi_cartesian_product().map(|values| rule(&values)));
    }
    (text, instances)
}

/// Lowers the sizes of heads to what `size` says of their premises, until nothing changes.
fn least_sizes<'a>(
    instances: &'a [GroundRule],
    mut sizes: BTreeMap<&'a str, usize>,
    size: impl Fn(&[String], &BTreeMap<&str, usize>) -> Option<usize>,
) -> BTreeMap<&'a str, usize> {
    loop {
        let before = sizes.clone();
        for (head, premises) in instances {
            if let Some(size) = size(premises, &sizes) {
                sizes.entry(head).and_modify(|least| *least = size.min(*least)).or_insert(size);
            }
        }
        if sizes == before {
            return sizes;
        }
    }
}

/// The plain method goes forwards: it adds each possible fact in turn, and counts the other facts in
/// the smallest proof of each goal that uses the new one once.
#[test]
fn the_gap_is_what_trying_every_fact_finds() {
    const CONSTANTS: usize = 4;
    let (budget, mut deep) = (Budget::default(), 0);
    let atoms = |names: [&str; 2]| {
        let all = itertools::iproduct!(names, 0..CONSTANTS, 0..CONSTANTS);
        all.map(|(name, from, to)| format!("{name}({from},{to})")).collect_vec()
    };
    let (facts, goals) = (atoms(["e", "f"]), atoms(["p", "q"]));
    for seed in 0..100 {
        let (text, instances) = composing_program(&mut fastrand::Rng::with_seed(seed), CONSTANTS);
        let model = least_sizes(&instances, BTreeMap::new(), |premises, sizes| {
            let sum: Option<usize> = premises.iter().unique().map(|it| sizes.get(&**it)).sum();
            Some(sum?.max(1))
        });
        let with_fact = |fact| {
            least_sizes(&instances, [(fact, 0)].into(), |premises, sizes| {
                let absent = premises.iter().filter(|it| !model.contains_key(it.as_str()));
                let below = sizes.get(absent.exactly_one().ok()?.as_str())?;
                Some(
                    below
                        + premises.iter().unique().filter_map(|it| model.get(&**it)).sum::<usize>(),
                )
            })
        };
        let missing = facts.iter().map(String::as_str).filter(|it| !model.contains_key(it));
        let gains: BTreeMap<_, _> = missing.map(|fact| (fact, with_fact(fact))).collect();
        let (one, other) = (reasoner(&text), reasoner(&reversed(&text)));
        for goal in goals.iter().map(String::as_str).filter(|it| !model.contains_key(it)) {
            // A constant may be in no statement.
            let Ok(Some(found)) = one.why_not(goal, &budget) else { continue };
            let most = gains.values().filter_map(|gained| gained.get(goal)).max();
            let [miss] = &found.nearest_miss()[..] else { panic!("seed {seed}, {goal}") };
            assert_eq!(gains[&miss["not ".len()..]].get(goal), most, "seed {seed}, {goal}: {miss}");
            let twin = other.why_not(goal, &budget).unwrap().unwrap();
            assert_eq!(twin.nearest_miss(), [miss.as_str()], "seed {seed}, {goal}");
            deep += usize::from(most > Some(&2));
        }
    }
    assert!(deep > 150, "{deep}");
}

/// Atoms that share an open variable are followed each by itself, so nothing is promised of those.
#[test]
fn a_miss_without_open_variables_makes_the_goal_hold() {
    let (budget, mut mended) = (Budget::default(), 0);
    for seed in 0..500 {
        let program = Program::new(&mut fastrand::Rng::with_seed(seed), 9, 3, 3);
        let (instances, reasoner) = (program.ground(), reasoner(&program.text()));
        for goal in instances.iter().map(|(_, head, _)| head).unique().take(8) {
            let Ok(Some(found)) = reasoner.why_not(goal, &budget) else { continue };
            let miss = found.nearest_miss();
            let mut edges = found.graphs(&budget).take(50).flatten().flatten();
            let is_ground = edges.all(|(_, to)| !to.contains(char::is_uppercase));
            if !miss.is_empty() && is_ground {
                let facts = miss.iter().map(|it| (0, it["not ".len()..].to_owned(), Vec::new()));
                let all = instances.iter().cloned().chain(facts).collect_vec();
                assert!(
                    naive_chase(&all, |_| true).contains_key(&**goal),
                    "{goal}: {miss:?} in {}",
                    program.text()
                );
                mended += 1;
            }
        }
    }
    assert!(mended > 200, "{mended}");
}

#[test]
fn an_ontology_names_the_unmet_conjunct() {
    let sandbox = Sandbox::with(
        "zoo.ofn",
        "Prefix(:=<http://example.org/>) Ontology(
         EquivalentClasses(:Hunter ObjectIntersectionOf(:Animal :Fast ObjectSomeValuesFrom(:eats :Animal)))
         SubClassOf(:Wolf :Hunter) SubClassOf(:Sprinter :Fast)
         SubClassOf(:Cat ObjectIntersectionOf(:Animal :Fast ObjectSomeValuesFrom(:eats :Mouse)))
         SubClassOf(:Python ObjectIntersectionOf(:Animal ObjectSomeValuesFrom(:eats :Cat)))
         ClassAssertion(:Python :kaa) ClassAssertion(:Place :town)
         TransitiveObjectProperty(:in) ObjectPropertyAssertion(:in :kaa :cage))",
    )
    .and("rules.dl", "@prefix z: <http://example.org/> . feared(X) :- z:Hunter(X).");
    for (goal, miss) in [
        ("Python SubClassOf Hunter", "Python SubClassOf Fast"),
        ("kaa Type Hunter", "kaa Type Fast"),
        ("feared(z:kaa)", "kaa Type Fast"),
        ("Cat SubClassOf Hunter", "Cat SubClassOf eats some Animal"),
        ("Python SubClassOf Fast", "Python SubClassOf Fast"),
        ("Cat SubClassOf Animal and Place", "Cat SubClassOf Place"),
        ("ObjectPropertyAssertion(:in :kaa :town)", "cage in town"),
        ("false", "false"),
    ] {
        let args = ["why-not", "zoo.ofn", "rules.dl", "-q", goal];
        assert_eq!(
            sandbox.json(&args)[0]["nearest_miss"],
            json!([format!("not {miss}")]),
            "{goal}"
        );
        for format in ["text", "jsonl", "dot"] {
            let out = sandbox.run(&[&args[..], &["--human", "--format", format]].concat()).out;
            assert!(!out.contains("el_"), "{out}");
        }
    }
}

#[test]
fn a_chain_of_subsumptions_with_one_axiom_left_out_names_that_axiom() {
    let miss = |axioms: &str, goal: &str| {
        let sandbox = common::Sandbox::with("o.ofn", format!("Prefix(:=<x:>) Ontology({axioms})"));
        sandbox.json(&["why-not", "o.ofn", "-q", goal])[0]["nearest_miss"].to_string()
    };
    for gap in 0..6 {
        let links = (0..6).filter(|&at| at != gap);
        let chain: String = links.map(|at| format!("SubClassOf(:C{at} :C{}) ", at + 1)).collect();
        let axioms = chain + "ClassAssertion(:C0 :a) Declaration(Class(:C6))";
        for goal in ["C0 SubClassOf C6", "a Type C6"] {
            assert_eq!(miss(&axioms, goal), format!(r#"["not C{gap} SubClassOf C{}"]"#, gap + 1));
        }
    }
    let apart = "SubClassOf(:Dog :Animal) SubClassOf(:Oak :Plant) DisjointClasses(:Animal :Plant)";
    assert_eq!(miss(apart, "Dog SubClassOf Plant"), r#"["not Dog SubClassOf Plant"]"#);
    // Nothing is torn here, so no superclass of `Cat` is to blame.
    let tree = "SubClassOf(:Cat :Mammal) SubClassOf(:Mammal :Animal) SubClassOf(:Owl :Bird) SubClassOf(:Bird :Animal)";
    assert_eq!(miss(tree, "Cat SubClassOf Bird"), r#"["not Cat SubClassOf Bird"]"#);
}

const BROKEN_LINE: &str = "edge(0,1). edge(1,2). edge(2,3). edge(4,5). edge(5,6). edge(6,7).";

#[test]
fn a_fact_whose_predicate_has_only_circular_rules_can_be_the_gap() {
    let paths =
        "edge(X,Y) :- edge(Y,X). path(X,Y) :- edge(X,Y). path(X,Z) :- path(X,Y), edge(Y,Z).";
    for (rules, goal, miss) in [
        (paths, "path(0,7)", "not edge(3,4)"),
        ("edge(X,Z) :- edge(X,Y), edge(Y,Z).", "edge(0,7)", "not edge(3,4)"),
        ("edge(X,Y) :- edge(Y,X).", "edge(0,7)", "not edge(0,7)"),
    ] {
        let sandbox = Sandbox::with("p.dl", format!("{BROKEN_LINE} {rules}"));
        assert_eq!(
            sandbox.json(&["why-not", "p.dl", "-q", goal])[0]["nearest_miss"],
            json!([miss]),
            "{rules}"
        );
    }
}

#[test]
fn a_miss_that_would_not_give_the_goal_says_so() {
    let distances = "d(0,0). d(Y,N+1) :- d(X,N), edge(X,Y).";
    let blocked = "r(0). r(Y) :- r(X), edge(X,Y). long :- edge(3,4). ok :- r(7), not long.";
    for (rules, goal, falls_short) in [
        (distances, "d(7,7)", false),
        (distances, "d(7,99)", true),
        (blocked, "r(7)", false),
        (blocked, "ok", true),
    ] {
        let sandbox = Sandbox::with("p.dl", format!("{BROKEN_LINE} {rules}"));
        let result = &sandbox.json(&["why-not", "p.dl", "-q", goal])[0];
        assert_eq!(result["nearest_miss"], json!(["not edge(3,4)"]), "{goal}");
        assert_eq!(result["falls_short"] == true, falls_short, "{goal}");
        let text = sandbox.run(&["why-not", "p.dl", "-q", goal]).out;
        assert_eq!(text.contains("but adding that would not give the goal"), falls_short, "{text}");
    }
}
