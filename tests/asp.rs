//! Answer set programs: the papers' examples, other tools' pitfalls, and bad input.

mod common;

use std::collections::BTreeSet;

use common::{Ran, Sandbox, named_sets, sets};
use kbwhy::{Budget, Error, Loader, Reasoner};
use serde_json::{Value, json};

const SQUADS: &str = include_str!("../datasets/squads.lp");
const ROTA: &str = include_str!("../datasets/rota.lp");
const DISJUNCTION: &str = include_str!("../datasets/disjunction.lp");

fn run_in(sandbox: &Sandbox, line: &str) -> Ran {
    let mut words: Vec<_> = line.split(' ').collect();
    words.insert(1, "p.lp");
    sandbox.run(&words)
}

fn run(program: &str, line: &str) -> Ran {
    run_in(&Sandbox::with("p.lp", program), line)
}

fn json(program: &str, line: &str) -> Value {
    run(program, &format!("{line} --format jsonl")).json().remove(0)
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let mut parts: Vec<_> = parts.collect();
    parts.sort();
    parts.join(separator)
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn models(program: &str, semantics: &str) -> String {
    let found =
        run(program, &format!("models --semantics {semantics} --limit all --format jsonl")).json();
    joined(found.iter().map(|model| joined(items(&model["atoms"]).map(text), " ")), " | ")
}

/// The result of a command on one model, which it reads from a file.
fn on_model(program: &str, model: &str, line: &str) -> Ran {
    run_in(
        &Sandbox::with("p.lp", program).and("m.txt", model),
        &format!("{line} --model-file m.txt"),
    )
}

/// Each explanation of a justified model, as `line:atom` pairs.
fn labellings(program: &str, model: &str) -> String {
    let result =
        &on_model(program, model, "prove --every --semantics justified --format jsonl").json()[0];
    let pair = |step: &Value| {
        let statement = &result["statements"][step["statement"].as_u64().unwrap() as usize];
        format!("{}:{}", statement["line"], text(&step["atom"]))
    };
    joined(
        items(&result["proofs"]).map(|proof| joined(items(&proof["steps"]).map(pair), " ")),
        " | ",
    )
}

fn graphs(result: &Value) -> BTreeSet<String> {
    let edge = |edge: &Value| ["from", "sign", "to"].map(|part| text(&edge[part])).join(" ");
    items(&result["graphs"]).map(|graph| joined(items(&graph["edges"]).map(edge), ", ")).collect()
}

fn only(graph: &str) -> BTreeSet<String> {
    BTreeSet::from([graph.to_owned()])
}

#[test]
fn the_examples_of_the_support_graph_paper() {
    assert_eq!(models(DISJUNCTION, "stable"), "a d | b");
    assert_eq!(models(DISJUNCTION, "justified"), "a d | b");
    assert_eq!(labellings(DISJUNCTION, "b"), "2:b");
    assert_eq!(labellings(DISJUNCTION, "a d"), "2:a 3:d | 2:a 4:d");

    let horn = "p.\nq :- p.\nr :- p, q.";
    assert_eq!(labellings(horn, "p q r"), "1:p 2:q 3:r");
    assert_eq!(json(horn, "prove -q r")["proofs"][0]["size"], 4);

    let head_cycle = "p ; q.\nq :- p.\np :- q.";
    assert_eq!([models(head_cycle, "stable"), models(head_cycle, "justified")], ["p q"; 2]);
    assert_eq!(labellings(head_cycle, "p q"), "1:p 2:q | 1:q 3:p");

    let two = "a ; b.\na ; c.";
    assert_eq!(models(two, "stable"), "a | b c");
    assert_eq!(models(two, "justified"), "a | a b | a c | b c");
    assert_eq!(labellings(two, "a"), "1:a | 2:a");
    assert_eq!(labellings(two, "a b"), "1:b 2:a");

    let cyclic = "a ; b :- c.\nc :- b.";
    assert_eq!([models(cyclic, "justified"), models(cyclic, "supported")], ["", " | b c"]);
    assert!(on_model(cyclic, "b c", "prove --semantics supported").err.contains("has a cycle"));

    let light = "switch.\nlight :- switch, not ab.\nab :- blown_fuse.\nab :- broken_bulb.\nab :- blackout, not generator.";
    assert_eq!(labellings(light, "switch light"), "1:switch 2:light");
}

#[test]
fn firing_squads_have_two_to_the_n_graphs_and_the_first_comes_at_once() {
    for n in 1..=7 {
        let result = json(SQUADS, &format!("prove --every --limit all -c n={n}"));
        let distinct: BTreeSet<_> = items(&result["proofs"]).map(Value::to_string).collect();
        assert_eq!((distinct.len(), &result["count"]), (1 << n, &json!(1 << n)));
    }
    for goal in ["", " -q signal(n)"] {
        let result = json(SQUADS, &format!("prove --every --limit 2 -c n=100{goal}"));
        assert_eq!((&result["count"], &result["stopped"]), (&json!(2), &json!("limit")));
    }
}

#[test]
fn the_examples_of_the_xasp_paper() {
    let d = "not a(1) - false, not b(4) - false, not d + not a(1), not d + not b(4)";
    for body in ["b(X), a(X)", "a(X), b(X)"] {
        assert_eq!(graphs(&json(&format!("d :- {body}. b(1). a(4)."), "why-not -q d")), only(d));
    }
    let p1 =
        "m :- l(X), not d, not h(X). d :- b(X), a(X). h(X) :- k(X), p. b(1). a(4). l(1). k(6).";
    let figure_1 = ["k(1)", "p"].map(|it| {
        format!("l(1) + true, m + l(1), m - not d, m - not h(1), {d}, not h(1) + not {it}, not {it} - false")
    });
    assert_eq!(graphs(&json(p1, "prove --neg -q m")), figure_1.into());
    assert_eq!(
        graphs(&json("m :- not q. q :- d(X). d(X) :- a(X), l. a(1).", "prove --neg -q m")),
        only("m - not q, not d(X) + not l, not l - false, not q + not d(X)")
    );
}

#[test]
fn the_offline_justifications_of_erdem_and_oztok() {
    let result = json("a :- b, c. a :- d. d. b :- c. c.", "prove --neg -q a");
    assert_eq!(
        graphs(&result),
        ["a + b, a + c, b + c, c + true", "a + d, d + true"].map(String::from).into()
    );
    let even = "c :- a, not d. d :- a, not c. a :- b. b.";
    let result = &on_model(even, "a b c", "prove --neg -q c --format jsonl").json()[0];
    assert_eq!(graphs(result), only("a + b, b + true, c + a, c - not d, not d o assume"));
}

#[test]
fn why_not_names_comparisons_aggregates_and_choices_and_ends_on_endless_chains() {
    let graphs = |program, goal: &str| graphs(&json(program, &format!("why-not -q {goal}")));
    assert_eq!(
        graphs("n(3). big(X) :- n(X), X > 5.", "big(3)"),
        only("not 3 > 5 - false, not big(3) + not 3 > 5")
    );
    let count = "not #count{Y : e(a,Y)} > 1";
    let hub = graphs("e(a,b). n(a). hub(X) :- n(X), #count{Y : e(X,Y)} > 1.", "hub(a)");
    assert_eq!(hub, only(&format!("{count} - false, not hub(a) + {count}")));
    assert_eq!(
        graphs("{c}. :- c. -d(\"e\") :- c.", "-d(X)"),
        only("not -d(\"e\") + not c, not -d(X) + not -d(\"e\"), not c o assume")
    );
    let branching = json("p(X) :- p(f(X)). p(X) :- p(g(X)).", "why-not -q p(1)");
    assert_eq!((&branching["count"], &branching["stopped"]), (&json!(1), &json!("limit")));
    assert_eq!(json("p(X) :- q(X), p(f(X)).", "why-not -q p(1) --limit 1")["complete"], false);
}

#[test]
fn a_rule_whose_head_matches_always_gives_a_reason() {
    for (program, goal, reason) in [
        ("q(3). p(X+1) :- q(X), X < 3.", "p(4)", "3 < 3"),
        ("p(0). p(Y) :- p(X), Y = X+1, X < 3.", "p(4)", "3 < 3"),
        ("q(1). r(2). a :- q(X), r(X), X > 5, X = 1..3, X = Y, Y < 2.", "a", "1 > 5"),
        ("q(1). r(2). a :- q(X), r(X), X > 5.", "a", "2 > 5"),
        ("q(1). p(2*X) :- q(X).", "p(5)", "5 = 2 * X"),
        ("a :- X = 2..1.", "a", "X = 2..1"),
        ("q(1). p(X) :- q(X), Y = 1..100000, Y < X.", "p(1)", "(Y = 1..100000, Y < 1)"),
        ("b :- #false.", "b", "#false"),
    ] {
        let graphs = graphs(&json(program, &format!("why-not -q {goal}")));
        let edge = format!("not {goal} + not {reason}");
        assert!(graphs.iter().all(|graph| graph.contains(&edge)), "{program} {graphs:?}");
    }
    let doubled = json("a :- not not a. :- a.", "why-not -q a --limit all");
    assert_eq!(graphs(&doubled), only("not a o assume"));
}

#[test]
fn a_chain_is_cut_soon_after_it_leaves_the_numbers_of_the_program() {
    let counter = "p(0). p(X+1) :- p(X), X < 3.";
    let result = json(counter, "why-not -q p(-1)");
    assert_eq!(
        graphs(&result),
        only("not p(-1) + not p(-2), not p(-2) + not p(-3), not p(-3) + not p(-4)")
    );
    assert_eq!(
        (&result["graphs"][0]["cut"], &result["complete"]),
        (&json!(["not p(-4)"]), &json!(false))
    );
    let text = run(counter, "why-not -q p(-1)").out;
    assert!(text.contains("not p(-4)  and so on") && text.contains("was cut"), "{text}");
    assert_eq!(json("p(X) :- p(X+1), X < 100.", "why-not -q p(1) --limit all")["complete"], true);
    let steps = "at(pos(10)). at(pos(X)) :- at(pos(X-1)), 0 < X, X < 12.";
    assert_eq!(json(steps, "why-not -q at(pos(6)) --limit all")["complete"], true);
}

#[test]
fn an_instance_that_a_statement_has_twice_gives_one_proof() {
    for program in [
        "g :- X = 1..3.",
        "p(1;1). g :- p(1).",
        "{g;g}. :- not g.",
        "p(X/2) :- X = 2..3. g :- p(1).",
    ] {
        assert_eq!(json(program, "prove --every -q g")["count"], 1, "{program}");
    }
}

#[test]
fn a_label_never_changes_the_models() {
    let labelled = |label, rules| format!("%!trace_rule {{\"is %\",{label}}}.\n{rules}");
    assert_eq!(models(&labelled("10/X", ":- p(X). p(0)."), "stable"), "");
    let program = labelled("f(X+1)", "q(X) :- p(X). p(1). p(a).");
    assert_eq!(models(&program, "stable"), "p(1) p(a) q(1) q(a)");
    assert!(run(&program, "prove").out.contains("|__\"is f(2)\""));
    let trees = run(&labelled("X+1", "q(X) :- p(X). p(a)."), "prove").out;
    assert!(trees.contains("(q(a) has no labelled cause)"), "{trees}");
    for (label, why) in [("1..X", "an interval"), ("(x;y)", "a pool"), ("Y", "no variable `Y`")] {
        let ran = run(&labelled(label, "q :- p(X). p(0)."), "models");
        assert!(ran.status == 2 && ran.err.contains(why), "{ran:?}");
    }
    assert!(run("a. %!show_trace {b}.", "prove").err.contains("no atom that is to be traced"));
}

#[test]
fn hidden_atoms_of_a_given_model_are_as_cheap_as_they_can_be() {
    for weights in ["1,a:a; 5,b:b", "5,a:a; 1,b:b"] {
        let program = format!("{{a;b}}. :- not a, not b. c. #minimize{{{weights}}}. #show c/0.");
        let ran = on_model(&program, "Answer: 1\nc\nOptimization: 1\n", "models");
        assert!(ran.out.contains("Cost: 1") && ran.err.is_empty(), "{ran:?}");
    }
    assert!(on_model("{a}. c. #show c/0.", "c", "prove").err.contains("several models show"));
}

#[test]
fn constants_are_defined_once_and_may_be_overridden() {
    assert_eq!(models("#const n = 1. [default] #const n = 2. [override] p(n).", "stable"), "p(2)");
    let chain: String = (0..5000).map(|i| format!("#const c{i} = c{}+1.", i + 1)).collect();
    assert_eq!(models(&(chain + "#const c5000 = 0. p(c0)."), "stable"), "p(5000)");
    assert!(run("#const n = 1. p(n).", "models -c n=2").out.contains("p(2)"));
    for (flags, why) in [("-c n=3 -c n=4", "defined twice"), ("-c n=3.q", "more than")] {
        let ran = run("p(n).", &format!("models {flags}"));
        assert!(ran.status == 2 && ran.err.contains(why), "{ran:?}");
    }
}

#[test]
fn the_queries_of_a_file_of_facts_reach_the_program() {
    let sandbox = Sandbox::with("p.lp", "who(X) :- name(X).").and("f.dl", "name(al). ?- who(X).");
    let ran = run_in(&sandbox, "query f.dl");
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("who(al)\n", ""));
}

#[test]
fn the_shell_lists_models_and_verify_refuses_conflicts() {
    let sandbox = Sandbox::with("p.lp", "a :- a.");
    let ran = sandbox.pipe(&["shell", "p.lp", "--semantics", "supported"], "models\n");
    assert!(ran.out.contains("2 supported models"), "{ran:?}");
    let sandbox = Sandbox::with("p.lp", "{c}. :- c. :- not c.");
    let conflicts = run_in(&sandbox, "explain -q false --format jsonl").out;
    assert_eq!(sandbox.pipe(&["verify", "p.lp", "--against", "-"], &conflicts).status, 2);
}

#[test]
fn every_command_works_on_the_chosen_model() {
    let sandbox = Sandbox::with("p.lp", DISJUNCTION).and("m.txt", "a d");
    let ask = |line: &str| run_in(&sandbox, &format!("{line} --model-file m.txt"));
    let explained = ask("explain -q d --format jsonl");
    let expected = sets(&[&["a ; b.", "d :- a, not c."], &["d :- not b."]]);
    assert_eq!(named_sets(&explained.json()[0], "explanations"), expected);
    assert_eq!(ask("count -q d").out, "d has 2 explanations.\n");
    assert_eq!(ask("repair -q d --format jsonl").json()[0]["count"], 2);
    assert_eq!(
        items(&ask("relevant --exact -q d --format jsonl").json()[0]["statements"]).count(),
        3
    );
    assert_eq!(ask("prove -q d --different 2 --format jsonl").json()[0]["count"], 2);
    assert_eq!(ask("query --all").out, "a\nd\n");
    assert!(ask("export -q d").out.contains("p gcnf"));
    assert_eq!(
        ["explain -q b", "why-not -q b", "why-not -q a"].map(|it| ask(it).status),
        [1, 0, 1]
    );
    for format in ["markdown", "dot", "svg", "html"] {
        for line in ["prove", "why-not -q b", "prove --auto-tracing all"] {
            assert_eq!(ask(&format!("{line} --format {format}")).status, 0, "{line} {format}");
        }
    }
    let verify = ["verify", "p.lp", "--against", "-", "--model-file", "m.txt"];
    assert_eq!(sandbox.pipe(&verify, &explained.out).status, 0);
    let shell =
        sandbox.pipe(&["shell", "p.lp", "--model-file", "m.txt"], "count d\nwhy-not z(1)\n");
    assert!(shell.out.contains("d has 2") && shell.out.contains("not z(1)"), "{shell:?}");
    let sandbox = sandbox.and("m.txt", "b");
    assert_eq!(sandbox.pipe(&verify, &explained.out).status, 1);
    for line in ["translate", "build -o p.kbwhy", "prove --model 3"] {
        assert_eq!(run(DISJUNCTION, line).status, 2, "{line}");
    }
}

#[test]
fn one_disjunction_never_explains_two_atoms() {
    let program = "p ; q. q :- r. r :- p. p :- s. s :- q. g :- p, q.";
    assert!(run(program, "explain -q g").err.contains("can support only one"));
    assert_eq!(json(program, "prove -q g --every")["count"], 2);
    assert_eq!(json(program, "prove -q g")["proofs"][0]["size"], 5);
    assert_eq!(json(program, "count -q p")["count"], 1);
}

#[test]
fn models_come_from_clingos_output_and_wrong_ones_are_refused() {
    let text =
        "clingo version 5\nSolving...\nAnswer: 1\nb\nAnswer: 2 (Time: 0.001s)\nd a\nSATISFIABLE\n";
    let json = r#"{"Call":[{"Witnesses":[{"Value":["b"]},{"Value":["d","a"]}]}]}"#;
    for file in [
        text,
        json,
        "Answer: 1\nb\nAnswer: 2\nd\na\nSATISFIABLE\n",
        "% mine\nb\na d\nSATISFIABLE\n",
        "{\"atoms\":[\"b\"]}\n{\"atoms\":[\"a\",\"d\"]}",
    ] {
        assert_eq!(on_model(DISJUNCTION, file, "query --all").out, "b\n");
        assert_eq!(on_model(DISJUNCTION, file, "query --all --model 2").out, "a\nd\n");
    }
    let shown = "on(ann,1) on(bob,2) on(ann,3) busy(ann)";
    assert_eq!(on_model(ROTA, shown, "query -q free(bob,2)").status, 0);
    for (program, model, reason) in [
        (DISJUNCTION, "a", "violates `d :- a, not c.`"),
        (DISJUNCTION, "b d", "not minimal"),
        (DISJUNCTION, "a b d", "not minimal"),
        (DISJUNCTION, "b z", "no rule can derive `z`"),
        (DISJUNCTION, "Error: no file", "no rule can derive `Error:`"),
        (DISJUNCTION, "b. d. % a\nOptimization: 1", "not minimal"),
        (DISJUNCTION, "UNSATISFIABLE", "holds 0 models"),
        (DISJUNCTION, "{\"Call\": [", "no list of models"),
        ("{a}. b :- a. #show b/0. :- a.", "b", "none shows just these atoms"),
    ] {
        let ran = on_model(program, model, "prove");
        assert!(ran.status == 2 && ran.err.contains(reason), "{model}: {}", ran.err);
    }
}

#[test]
fn the_language_has_clingos_meaning() {
    for (program, expected) in [
        (
            "p(a;\"a\";(1,);-f(1);()). q(X) :- p(-X).",
            "p(\"a\") p(()) p((1,)) p(-f(1)) p(a) q(-()) q(-(1,)) q(-a) q(f(1))",
        ),
        ("d(0..2). h(4/X) :- d(X). e(X) :- d(2*X). #show h/1. #show e/1.", "e(0) e(1) h(2) h(4)"),
        ("{a;b}. s(N) :- N = #sum{2:a; -3:b}. #show s/1.", "s(-1) | s(-3) | s(0) | s(2)"),
        ("p(|1;-2|). q(-2147483648).", "p(1) p(2) q(-2147483648)"),
        ("m(N) :- N = #min{X : p(X)}.", "m(#sup)"),
        ("n(0). n(X+1) :- n(X), not stop(X). stop(1).", "n(0) n(1) stop(1)"),
        ("e(1,2). e(2,3). e(3,2). ok(X) :- ok(Y) : e(Y,X); X = 1..3. #show ok/1.", "ok(1)"),
        ("1{a;b;c}. #minimize{2@1:a; 1@1,b:b; 1@1,c:c}. :~ b. [1]", "c"),
        ("a :- not not a. -a :- not b. b :- not -a.", "-a | a b | b"),
        ("#const m = n+1. #const n = 1. p(m). #show. #show t(X) : p(X).", "t(2)"),
    ] {
        assert_eq!(models(program, "stable"), expected, "{program}");
    }
    assert!(run("d(0). h(4/X) :- d(X).", "models").err.contains("undefined"));
    assert_eq!(run("d(0;k). n(0). h(4/X) :- d(X), n(X), X != 0.", "models").err, "");
    let sandbox = Sandbox::with("p.lp", "#include \"sub/q.lp\".")
        .and("sub/q.lp", "#include \"../p.lp\". ok :- e(a,\"B c\").")
        .and("e.csv", "a,B c\n");
    assert_eq!(run_in(&sandbox, "query e.csv -q ok").out, "ok\n");
}

#[test]
fn what_is_not_supported_is_refused_by_name_and_line() {
    for (statement, name) in [
        ("#script (python)\nimport it\n#end.", "scripts"),
        ("p(@f(1)).", "script"),
        ("&sum{x} > 1.", "theory atoms"),
        ("b :- #count{1:b; 2:a} > 0.", "recursive aggregates"),
        ("p(N) :- N = #count{X : p(X)}.", "recursive aggregates"),
        ("#external b.", "#external"),
        ("#program step(t).", "program parts"),
        ("p(X) :- not q(X).", "nothing gives `X` a value"),
        ("p(\"x).", "never ends"),
        ("#const n = n.", "no single value"),
        ("%!trace_rule {\"x\"}", "no rule follows"),
        ("#include \"gone.lp\".", "no such file"),
        (&format!("p({}1).", "1+".repeat(100_000)), "levels deep"),
        (&format!("p({}", "(".repeat(100_000)), "levels deep"),
    ] {
        let ran = run(&format!("{{a}}.\n{statement}"), "models");
        let is_placed = ran.err.contains("p.lp:2") && ran.err.contains("hint");
        assert!(ran.status == 2 && ran.err.contains(name) && is_placed, "{name}: {}", ran.err);
    }
}

#[test]
fn both_dialects_of_annotations_give_the_same_trees() {
    let rules = "out(X) :- pet(X). pet(tom). rain :- cloud. cloud. #show.";
    let older = format!(
        "%!trace_rule {{\"% is wet\",X}}\nwet(X) :- out(X), rain.\n{rules}\n%!trace {{\"it rains\"}} rain.\n\
         %!trace {{\"% is a pet\",X}} pet(X) : out(X).\n%!show_trace wet(X).\n%!mute out(X) : pet(X)."
    );
    let newer = format!(
        "%!trace_rule {{\"% is wet\",X}}.\nwet(X) :- out(X), rain.\n{rules}\n%!trace {{rain,\"it rains\"}}.\n\
         %!trace {{pet(X),\"% is a pet\",X}} :- out(X).\n%!show_trace {{wet(X)}}.\n%!mute {{out(X)}} :- pet(X)."
    );
    let tree = "  *\n  |__\"tom is wet\"\n  |  |__\"it rains\"\n\n";
    assert!(run(&older, "prove").out.contains(tree) && run(&newer, "prove").out.contains(tree));
    assert!(run(&newer, "prove --auto-tracing all").out.contains("|__cloud"));
    let cut = newer.replace("rain :-", "\n%!mute_body.\nrain :-");
    assert!(!run(&cut, "prove --auto-tracing all").out.contains("cloud"));
}

#[test]
fn one_explanation_comes_from_a_program_full_of_cycles() {
    let program = "size(a,1). size(b,1). size(pair(X,Y),N+M) :- size(X,N), size(Y,M), N+M <= 5.\n\
        has(pair(a,pair(b,b))). has(pair(X,Y)) :- has(X), has(Y), size(pair(X,Y),_).\n\
        has(X;Y) :- has(pair(X,Y)).\n%!show_trace {has(pair(pair(b,a),pair(a,a)))}.";
    let result = json(program, "prove --auto-tracing all");
    assert_eq!((&result["count"], &result["stopped"]), (&json!(1), &Value::Null));
}

#[test]
fn the_constraint_at_fault_is_named_with_or_without_a_label() {
    for (label, instance) in [("", ":- q."), ("%!trace_rule {\"no q\"}.", ":- q. % \"no q\"")] {
        let result = json(&format!("p. q :- p.\n{label}\n:- q."), "explain -q false");
        assert_eq!(named_sets(&result, "explanations"), sets(&[&[":- q."]]));
        assert_eq!(result["instances"], json!([[instance]]));
    }
    assert_eq!(
        json("p(1..9). :- p(X), X = 4.", "explain -q false")["instances"],
        json!([[":- p(4)."]])
    );
    assert_eq!(json("p. -p.", "explain -q false")["instances"], json!([[":- p, -p."]]));
    assert_eq!(json("a :- not a. :- b.", "explain -q false")["explanations"], json!([[]]));
    assert_eq!(["models", "prove", "query -q p"].map(|it| run("p. :- p.", it).status), [1; 3]);
    assert_eq!(run("p.", "explain -q false").status, 1);
}

#[test]
fn a_count_of_zero_is_explained_like_any_other() {
    let program = "time(0..1). up(a,1).\n%!trace_rule {\"% up at %\",N,T}.\n\
        count(T,N) :- time(T), N = #count{X : up(X,T)}.\n%!show_trace {count(T,N)}.";
    let out = run(program, "prove").out;
    assert!(out.contains("\"0 up at 0\"") && out.contains("\"1 up at 1\""), "{out}");
}

#[test]
fn sentences_have_no_generated_names_and_tell_the_negations_apart() {
    let out = run("{c}. :- not c. -p. g :- c, -p, not p, not -q.", "prove -q g --human").out;
    for sentence in [
        "the model chooses it",
        "and it is not the case that p holds",
        "no evidence that p holds",
        "no evidence that it is not the case that q holds",
    ] {
        assert!(out.contains(sentence), "{sentence}: {out}");
    }
    assert!(!out.contains(['#', '_']), "{out}");
    let sandbox = Sandbox::with("p.lp", "owns(ann,car(red)).")
        .and("t.tsv", "owns(P,T)\t@(P) owns @(T)\ncar(C)\ta @(C) car\n");
    assert!(run_in(&sandbox, "prove --templates t.tsv").out.contains("ann owns a red car"));
}

#[test]
fn a_body_may_have_very_many_negations() {
    let body = joined((0..50_000).map(|it| format!("not a({it})")), ", ");
    let program = format!("a(7). g :- {body}. h :- not g. n(N) :- N = #count{{1 : {body}}}.");
    assert_eq!(models(&program, "stable"), "a(7) h n(0)");
}

#[test]
fn a_timeout_keeps_what_was_found() {
    let ran = run("{p(1..200)}. #show.", "models --limit all --timeout 1");
    assert!(
        ran.status == 3 && ran.out.starts_with("Answer: 1") && ran.out.contains("the time ran out")
    );
    assert_eq!(run("p(1..2000000000).", "models --timeout 0.2").status, 3);
}

#[test]
fn damaged_programs_give_errors_and_never_panic() {
    let rich = "#const n=2. d(1..n;k). {p(X):d(X)}=1. a;-b:d(Y) :- not not p(1), 1<|-2|<3.\n\
        s(N) :- N=#sum+{X*2,(f(X),):p(X)}, q(\"s\\n\"):d(Z), not e(_). %* c *% :~ a. [1@2,x]\n\
        #minimize{X:p(X)}. #show s/1. #show t(X):p(X). %!trace {\"%\",X} p(X):d(X). %!mute_body\n:- a.";
    let mut rng = fastrand::Rng::with_seed(7);
    let (mut solved, mut refused) = (0, 0);
    for _ in 0..3000 {
        let mut chars: Vec<_> = [rich, ROTA, SQUADS][rng.usize(..3)].chars().collect();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..chars.len()), chars[rng.usize(..chars.len())]);
            match rng.u8(..4) {
                0 => _ = chars.remove(at),
                1 => chars.insert(at, other),
                2 => chars[at] = other,
                _ => chars
                    .insert(at, rng.choice(Vec::from_iter("é\"\\%*_'#@&\u{1}".chars())).unwrap()),
            }
        }
        let kb = Loader::new()
            .max_computed(1000)
            .text("p.lp", &String::from_iter(chars))
            .and_then(Loader::finish);
        match kb.and_then(|kb| Reasoner::new(kb, &Budget::default())) {
            Err(Error::Input(error)) => refused += usize::from(error.place().is_some()),
            _ => solved += 1,
        }
    }
    assert!(solved > 300 && solved + refused == 3000, "{solved} and {refused}");
}

#[test]
fn the_library_takes_the_first_stable_model() {
    let kb = Loader::new().text("rota.lp", ROTA).and_then(Loader::finish).unwrap();
    let reasoner = Reasoner::new(kb, &Budget::default()).unwrap();
    let found = reasoner.instances("on(ann,D)").unwrap();
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| reasoner.atom_text(*it))),
        ["on(ann,1)", "on(ann,3)"]
    );
}
