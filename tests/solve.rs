//! `solve` and `translate --dual`, through the real binary.

mod common;

use std::collections::BTreeSet;
use std::path::Path;

use common::{Ran, Sandbox, run_in};
use serde_json::{Value, json};

const EXAMPLE_1: &str =
    "opera(D) :- not home(D). home(D) :- not opera(D). home(monday). ?- opera(A).";

fn run(program: &str, flags: &[&str]) -> Ran {
    Sandbox::with("p.pl", program).run(&[&["solve", "p.pl"], flags].concat())
}

fn answers(program: &str, flags: &[&str]) -> Vec<Value> {
    run(program, &[flags, &["--format", "jsonl"]].concat()).json()
}

fn file(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

/// The bindings and constraints of all answers, an answer a string.
fn solutions(program: &str, query: &str) -> Vec<String> {
    let summary = |answer: &Value| {
        let bindings = answer["bindings"].as_object().unwrap().iter();
        let bindings =
            bindings.map(|(name, value)| format!("{name} = {}", value.as_str().unwrap()));
        let constraints = strings(&answer["constraints"]).into_iter().map(str::to_owned);
        bindings.chain(constraints).collect::<Vec<_>>().join(", ")
    };
    answers(program, &[&format!("--query={query}"), "--limit", "all"]).iter().map(summary).collect()
}

/// The lines under the root, indented by one space a level.
fn lines(tree: &Value, field: &str) -> Vec<String> {
    let below = tree["children"].as_array().unwrap().iter().flat_map(|child| {
        let deeper = lines(child, field).into_iter().map(|line| format!(" {line}"));
        std::iter::once(child[field].as_str().unwrap().to_owned()).chain(deeper)
    });
    below.collect()
}

fn only(mut answers: Vec<Value>) -> Value {
    assert_eq!(answers.len(), 1, "{answers:?}");
    answers.remove(0)
}

#[test]
fn example_1_gives_figure_1() {
    let answer = only(answers(EXAMPLE_1, &["--long"]));
    assert_eq!(
        (&answer["bindings"], &answer["constraints"]),
        (&json!({}), &json!([r"A \= monday"]))
    );
    assert_eq!(
        strings(&answer["model"]),
        [r"opera(A|{A \= monday})", r"not home(A|{A \= monday})"]
    );
    let tree = [
        r"opera(A|{A \= monday})",
        r" not home(A|{A \= monday})",
        r"  not o_home_1(A|{A \= monday})",
        r"   chs(opera(A|{A \= monday}))",
        r"  not o_home_2(A|{A \= monday})",
        r"   A \= monday",
        r"global_constraint",
    ];
    assert_eq!(lines(&answer["tree"], "literal"), tree);
}

#[test]
fn example_3_gives_figure_2() {
    let answer = only(answers(&file("tests/solve/peter.pl"), &["--long"]));
    let model = "intraocularLens, correctiveLens, shortSighted, not laserSurgery, tightOnMoney, \
                 student, not glasses, caresPracticality, likesSports, not contactLens, \
                 afraidToTouchEyes";
    assert_eq!(strings(&answer["model"]).join(", "), model);
    let tree = [
        "intraocularLens",
        " correctiveLens",
        "  shortSighted",
        "  not laserSurgery",
        "   not o_laserSurgery_1",
        "    proved(shortSighted)",
        "    tightOnMoney",
        "     student",
        "     not richParents",
        " not glasses",
        "  not o_glasses_1",
        "   proved(correctiveLens)",
        "   caresPracticality",
        "    likesSports",
        " not contactLens",
        "  not o_contactLens_1",
        "   proved(correctiveLens)",
        "   afraidToTouchEyes",
        "global_constraint",
    ];
    assert_eq!(lines(&answer["tree"], "literal"), tree);
}

#[test]
fn example_4_gives_figure_3() {
    let answer = only(answers(&file("datasets/opera.pl"), &["--long"]));
    assert_eq!(strings(&answer["constraints"]), [r"A \= monday", r"A \= tuesday"]);
    let with_a = |text: &str| text.replace('@', r"A|{A \= monday,A \= tuesday}");
    let model = r"opera(@); not home(@); not baby(B|{B \= tuesday}); baby(tuesday); not opera(tuesday); home(tuesday)";
    assert_eq!(strings(&answer["model"]).join("; "), with_a(model));
    let tree = [
        r"opera(@)",
        r" not home(@)",
        r"  not o_home_1(@)",
        r"   chs(opera(@))",
        r"  not o_home_2(@)",
        r"   A \= monday",
        r"global_constraint",
        r" not o_chk",
        r"  not o_chk_1",
        r"   forall(C,not o_chk_1(C))",
        r"    not o_chk_1(B|{B \= tuesday})",
        r"     not baby(B|{B \= tuesday})",
        r"      not o_baby_1(B|{B \= tuesday})",
        r"       B \= tuesday",
        r"    not o_chk_1(tuesday)",
        r"     baby(tuesday)",
        r"     not opera(tuesday)",
        r"      not o_opera_1(tuesday)",
        r"       home(tuesday)",
        r"        chs(not opera(tuesday))",
    ];
    assert_eq!(lines(&answer["tree"], "literal"), tree.map(with_a));
}

#[test]
fn free_constrained_and_ground_variables_read_as_in_table_1() {
    let program = "p(_). q(_). #pred p(D) :: '@(D)'. #pred q(D) :: '@(D:day)'.";
    for (query, wanted) in [
        ("p(D), q(D)", ["D", "D, a day"]),
        (r"p(D), q(D), D \= monday", ["D not equal monday", "a day D not equal monday"]),
        ("p(monday), q(monday)", ["monday", "the day monday"]),
    ] {
        let answer = only(answers(program, &["-q", query, "--human"]));
        assert_eq!(lines(&answer["tree"], "sentence")[..2], wanted);
    }
}

#[test]
fn the_levels_choose_the_literals_of_the_tree() {
    let program = "a :- b, not c. b :- d. c :- not d. c :- e. d. #show d/0, e/0. ?- a.";
    let tree = |flags| lines(&only(answers(program, flags))["tree"], "literal").join(";");
    assert_eq!(tree(&["--short"]), "a; d");
    assert_eq!(tree(&["--short", "--neg"]), "a; d; not e");
    assert_eq!(tree(&[]), "a; b;  d; proved(d)");
    assert_eq!(tree(&["--neg"]), "a; b;  d; not c;  proved(d);  not e");
    assert!(only(answers(program, &["--no-tree"])).get("tree").is_none());
}

#[test]
fn hiding_a_literal_never_makes_a_conclusion_look_like_a_fact() {
    let tree = |program, flags| lines(&only(answers(program, flags))["tree"], "literal").join(";");
    let program = "#abducible pregnant. safe :- not pregnant. ?- safe.";
    assert_eq!(tree(program, &[]), "safe; abduced(not pregnant)");
    let program = "#show a/0, b/0, f/0. a :- h. b :- h. h :- g, f. g :- f. f. ?- a, b.";
    assert_eq!(tree(program, &["--short"]), "a; f;b; proved(f)");
    let program = "a :- not h. b :- not h. h :- not f. f. ?- a, b.";
    assert_eq!(tree(program, &[]), "a; f;b; proved(f)");
    assert_eq!(tree("p :- not q. q :- not p. r :- not q. ?- p, r.", &[]), "p;r; proved(p)");
    let program = "f. e :- f. b :- e. #show f/0. ?- b, e.";
    assert_eq!(tree(program, &["--short"]), "b; f;e; proved(f)");
}

#[test]
fn sentences_keep_constraints_and_tell_numbers_from_names() {
    let program = "ok(_). #pred ok(1) :: 'one'. #pred ok(X) :: '@(X:hour) is fine'.";
    for (query, wanted) in [
        (r"ok([X]), X \= a", "the hour [X] (with X not equal a) is fine"),
        ("ok('1')", "the hour '1' is fine"),
        ("ok(1)", "one"),
        ("ok(X)", "X, an hour, is fine"),
    ] {
        let answer = only(answers(program, &["-q", query, "--human"]));
        assert_eq!(lines(&answer["tree"], "sentence")[0], wanted);
    }
    let dual = Sandbox::with("p.pl", "likes(_).").run(&["translate", "--dual", "p.pl", "--human"]);
    assert!(dual.out.contains("% Rules\nlikes holds for A.\n"), "{dual:?}");
}

#[test]
fn pictures_name_each_answer() {
    for format in ["dot", "svg"] {
        let picture = run("p(1). p(2). ?- p(X).", &["--format", format]).out;
        assert!(picture.contains("X = 1") && picture.contains("X = 2"), "{picture}");
        assert_eq!(run("p. ?- p.", &["--format", format, "--no-tree"]).status, 2);
    }
}

#[test]
fn abducibles_and_the_three_negations_read_plainly() {
    let program = "#abducible rain, wind. -dry :- rain, not wind. ?- -dry, not -rain, not dry.";
    let answer = only(answers(program, &["--human", "--neg"]));
    let tree = [
        "it is not the case that dry holds",
        " it is assumed that rain holds",
        " it is assumed that there is no evidence that wind holds",
        "there is no evidence that it is not the case that rain holds",
        "there is no evidence that dry holds",
    ];
    assert_eq!(lines(&answer["tree"], "sentence"), tree);
}

#[test]
fn unrelated_free_choices_leave_the_advice_as_it_is() {
    let adviser = file("datasets/adviser.pl");
    let choices: String =
        (0..10).map(|i| format!("on{i} :- not off{i}. off{i} :- not on{i}.\n")).collect();
    let [alone, with_choices] = [adviser.clone(), adviser.clone() + &choices]
        .map(|program| only(answers(&program, &["--long", "--limit", "all"])));
    assert_eq!(alone, with_choices);
    let model =
        ["chosen(velotrin)", "chosen(aquanil)", "set_aside(norvexa)", "set_aside(kalispar)"];
    assert_eq!(strings(&alone["model"]), model);
    assert!(solutions(&adviser, "chosen(pulsadol)").is_empty());
    assert!(solutions(&adviser, "chosen(velotrin), chosen(norvexa)").is_empty());
    assert!(answers(&adviser.replace("4.2", "5.51"), &[]).is_empty());
}

#[test]
fn the_classic_programs_have_their_known_answers() {
    let cycles = answers(&file("datasets/hamiltonian.pl"), &["--limit", "all"]);
    let roads = |answer| BTreeSet::from_iter(strings(answer)).into_iter().collect::<String>();
    assert_eq!(
        cycles.iter().map(|it| roads(&it["model"]).replace("taken", "")).collect::<Vec<_>>(),
        ["(a,b)(b,c)(c,d)(d,a)", "(a,c)(b,d)(c,b)(d,a)"]
    );

    let queens = file("datasets/queens.pl");
    let counts = (1..=7).map(|n| solutions(&queens, &format!("queens({n}, Q)")).len());
    assert_eq!(counts.collect::<Vec<_>>(), [1, 0, 0, 2, 10, 4, 40]);

    let hanoi = file("datasets/hanoi.pl");
    let moves = ["move(1,left,middle)", "move(2,left,right)", "move(3,middle,right)"];
    assert_eq!(strings(&only(answers(&hanoi, &["-q", "hanoi(2, M)"]))["model"]), moves);
    assert_eq!(solutions(&hanoi, "hanoi(10, M)"), ["M = 1023"]);

    let birds = file("datasets/birds.pl");
    assert_eq!(solutions(&birds, "flies(X)"), ["X = robin"]);
    assert_eq!(solutions(&birds, "-flies(X)"), ["X = pingo", r"X \= pingo, X \= robin, X \= wren"]);
    assert_eq!(solutions(&birds, "bird(X), not flies(X), not -flies(X)"), ["X = wren"]);
    assert!(solutions(&(birds + "flies(pingo)."), "bird(robin)").is_empty());

    let tank = file("datasets/tank.pl");
    assert_eq!(solutions(&tank, "holds(spilling, T)"), ["T #> 9.5, T #=< 12.5"]);
    assert_eq!(solutions(&tank, "holds(level(L), 3)"), ["L = 4/3"]);
    assert_eq!(solutions(&tank, "holds(level(5), T)"), ["T = 5.75"]);
    assert_eq!(
        solutions(&tank, "T #< 11, not holds(filling, T)"),
        ["T #=< 2", "T #> 9.5, T #< 11"]
    );
}

#[test]
fn constraints_are_exact_and_projected() {
    let member = "in(X, [X | _]). in(X, [_ | T]) :- in(X, T).";
    let table: &[(&str, &str, &[&str])] = &[
        ("", "X is 0.1 + 0.2, X #= 0.3", &["X = 0.3"]),
        ("", "X + Y #= 1, X - Y #= 1r3", &["X = 2/3, Y = 1/3"]),
        ("", "X is -7 // 2 + -7 mod 3 * 10 + 2 ** -1", &["X = 17.5"]),
        ("", "X #>= 3, X #=< 3", &["X = 3"]),
        ("", "X #<> 3, X #>= 3, X #=< Y, Y = 3", &[]),
        ("", r"X \= Y, X #>= Y, X #=< Y", &[]),
        ("", "X #< Y, Y #< Z, Z #< X", &[]),
        ("", "X #> 1, X = a", &[]),
        ("", "X = f(X)", &[]),
        ("", r"f(X, Y) \= f(a, b)", &[r"X \= a", r"X = a, Y \= b"]),
        ("", r"X \= f(Y), X = f(Z), Y = Z", &[]),
        ("p(f(A, C)) :- A #< B, B #< C - 1.", "p(f(X, Y))", &["Y #> X+1"]),
        ("p(L) :- H #> 2, L = [V], V #> H.", "p(L)", &["L = [A], A #> 2"]),
        ("p(X) :- X #> 3.", "not p(X)", &["X #=< 3"]),
        ("p(X) :- X #> 3.", "not p(X), X = a", &["X = a"]),
        ("p(X) :- X #> 3. p(X) :- X #=< 3.", "not p(X)", &["not number(X)"]),
        ("p(f(_)).", "not p(X)", &[r"X \= f(_)"]),
        ("p(X) :- q(Y), X = f(Y). q(a).", "not p(X)", &[r"X \= f(a)"]),
        ("p(f(Y, _)) :- Y = a.", "not p(X)", &[r"X \= f(_,_)", r"X = f(A,B), A \= a"]),
        (member, "not in(X, [1, g(2)])", &[r"X \= 1, X \= g(2)"]),
        ("top(X) :- not below(X). below(X) :- Y #> X, Y #=< 5.", "top(X)", &["X #>= 5"]),
    ];
    for (program, query, wanted) in table {
        assert_eq!(solutions(program, query), *wanted, "{program} ?- {query}");
    }
}

#[test]
fn a_negation_gives_each_value_once() {
    let parents = "parent(a, b). parent(b, c). has_child(P) :- parent(P, _).";
    assert_eq!(solutions(parents, "not has_child(P)"), [r"P \= a, P \= b"]);
    let ages: String = (0..300).map(|i| format!("age(p{i}, {i}). ")).collect();
    let program = ages + "adult(P) :- age(P, A), A #>= 18.";
    let minors: Vec<_> = (0..18).map(|i| format!("P = p{i}")).collect();
    assert_eq!(solutions(&program, "not adult(P), age(P, _)"), minors);
    // The values that the inner proof needs come first, since the others have no end.
    let program = "nat(0). nat(s(X)) :- nat(X). d(1). q(X) :- d(_), not nat(X).";
    let found = answers(program, &["-q", "not q(X)", "--limit", "2"]);
    assert_eq!([0, 1].map(|at| found[at]["bindings"]["X"].clone()), ["0", "s(0)"]);
    let program =
        "in(X, [X | _]). in(X, [_ | T]) :- in(X, T). need(a). miss(L) :- not in(X, L), need(X).";
    let found = only(answers(program, &["-q", "not miss(L)", "--limit", "1", "--timeout", "60"]));
    assert_eq!(found["bindings"]["L"], "[a|A]");
}

#[test]
fn proofs_that_differ_only_in_the_cases_of_a_forall_are_one_answer() {
    let program = "p(X) :- not -p(X). -p(X) :- not p(X). #show p/1, -p/1. ?- p(a).";
    let models: Vec<_> =
        answers(program, &[]).iter().map(|it| strings(&it["model"]).join(", ")).collect();
    assert_eq!(models, ["p(a), p(A)", r"p(a), -p(A|{A \= a})"]);
}

#[test]
fn universal_variables_are_told_from_existential_ones() {
    let program = "#abducible p(X). q :- p(X). r :- not p(X).";
    let [some, all] = ["q", "not r"].map(|query| only(answers(program, &["-q", query])));
    assert_eq!([&some["model"][1], &all["model"][1]], ["p(A)"; 2]);
    assert_eq!([&some["forall"], &all["forall"]], [&json!([]), &json!(["A"])]);
    assert!(run(program, &["-q", "not r"]).out.contains("for all A"));
}

#[test]
fn an_answer_that_only_avoids_a_comparison_is_left_out_with_a_word() {
    let program = "ok(a, X) :- X #> 3. ok(b, X) :- not num(X). num(X) :- X #= X.";
    assert_eq!(solutions(program, "ok(P, X)"), ["P = a, X #> 3", "P = b, not number(X)"]);
    let remark = "complete, but for values that are not numbers";
    assert!(run(program, &["-q", "not ok(a, X)"]).out.contains(remark));
    assert!(run(program, &["-q", "not ok(a, X)", "--format", "jsonl"]).err.contains(remark));
}

#[test]
fn a_forall_that_narrows_its_variable_for_ever_is_given_up() {
    let ran = run("p(N) :- N > 0, M is N - 1, p(M). q :- p(_). ?- not q.", &[]);
    assert!(ran.status == 3 && ran.err.contains("forall nest more than 20 deep"), "{ran:?}");
    let limits: Vec<_> = (1..=60).map(|limit| limit.to_string()).collect();
    let program = format!(
        "below(X, [L | _]) :- X #< L, X #> L. below(X, [_ | T]) :- below(X, T).
         q :- below(_, [{}]).",
        limits.join(", ")
    );
    assert_eq!(solutions(&program, "not q"), [""]);
    let bounded = "p(N) :- N > 0, M is N - 1, p(M). q :- N #=< 25, p(N).";
    assert_eq!(solutions(bounded, "not q"), [""]);
}

#[test]
fn loops_and_choices_over_infinite_sets_keep_to_the_stable_models() {
    let exclusive = "#abducible p(X), q(X). :- p(X), q(X).";
    for (program, query, holds) in [
        ("p :- not q. q :- not p. r :- not r.", "p", false),
        ("p :- q. q :- p.", "p", false),
        ("p :- q. q :- p.", "not p", true),
        // The assumption of p must not come to support p.
        ("p :- not q, r. q :- not r. r :- p.", "p", false),
        ("even(0). even(s(X)) :- not even(X).", "even(s(s(0)))", true),
        ("even(0). even(N) :- N > 0, M is N - 1, not even(M).", "even(7)", false),
        ("even(0). even(N) :- N > 0, M is N - 1, not even(M).", "even(8)", true),
        ("win(X) :- move(X, Y), not win(Y). move(a, a). move(b, c).", "win(b)", false),
        (&format!("{exclusive} :- not p(b). :- not q(c)."), "true", true),
        (&format!("{exclusive} :- not p(b). :- not q(b)."), "true", false),
        (&format!("{exclusive} :- X #> 3, not p(X). :- X #< 1, not q(X)."), "true", true),
        (&format!("{exclusive} :- X #> 3, not p(X). :- X #< 4, not q(X)."), "true", false),
        ("#abducible p(X). some :- p(X).", "not some, p(a)", false),
    ] {
        let ran = run(program, &["-q", query, "--limit", "1"]);
        assert_eq!(ran.status, i32::from(!holds), "{program} ?- {query}\n{}{}", ran.out, ran.err);
    }
    // Each value alone could have p for itself and not p for its successor, but not all at once.
    let program = "#abducible p(X). :- X #> 0, not p(X). :- X #> 0, Y is X + 1, p(Y).";
    assert!(!run(program, &["-q", "true"]).out.contains("Answer"));
    let program = "#abducible p(X). ok(X) :- p(X), Y is X + 1, not p(Y). :- X #> 0, not ok(X).";
    let ran = run(program, &["-q", "true"]);
    assert!(ran.status == 2 && ran.err.contains("answers may be missing"), "{ran:?}");
}

#[test]
fn answers_come_lazily_and_limits_are_reported() {
    let naturals = "nat(0). nat(s(X)) :- nat(X). ?- nat(X).";
    let ran = run(naturals, &["--limit", "3"]);
    assert!(ran.status == 0 && ran.out.contains("3 answers; the list was cut"), "{ran:?}");
    let ran = run(naturals, &["--limit", "3", "--format", "jsonl"]);
    assert!(ran.json().len() == 3 && ran.err.contains("the list was cut"), "{ran:?}");
    let ran = run(naturals, &["--limit", "all", "--max-depth", "5"]);
    assert!(ran.status == 3 && ran.out.contains("5 answers; the list may be incomplete"));
    assert!(ran.err.contains("calls nest more than 5 deep") && ran.err.contains("p.pl:1"));
    let ran = run("p(X) :- not p(s(X)). q. ?- q.", &[]);
    assert!(ran.status == 3 && ran.err.contains("inside a choice, nest more than 500 deep"));

    let endless = "p(0). p(1) :- w(80), 1 = 2. w(0). w(N) :- N > 0, M is N - 1, b(N, _), w(M).
                   b(_, 0). b(_, 1). ?- p(X).";
    let ran = run(endless, &["--timeout", "0.5"]);
    assert!(ran.status == 3 && ran.out.contains("1 answer; the list may be incomplete: the time"));
    let ran =
        run("p(X) :- p(s(X)). ?- p(0).", &["--max-depth", "4000000000", "--max-memory", "80M"]);
    assert!(ran.status == 3 && ran.out.contains("the memory budget ran out"), "{ran:?}");
}

#[test]
fn deep_terms_and_deep_proofs_need_no_stack() {
    let depth = 100_000;
    let term = format!("{}0{}", "s(".repeat(depth), ")".repeat(depth));
    let sum = format!("{}0{}", "(1+".repeat(depth), ")".repeat(depth));
    let program = format!("p({term}). ?- p(X), p(Y), X = Y, N is {sum}.");
    let answer = only(answers(&program, &["--human", "--long"]));
    assert_eq!(answer["bindings"], json!({"X": term, "Y": term, "N": "100000"}));

    let program = "c(0). c(N) :- N > 0, M is N - 1, c(M). ?- c(30000). ?- not c(30000.5).";
    for format in ["text", "jsonl"] {
        let ran = run(program, &["--max-depth", "40000", "--neg", "--format", format]);
        assert!(ran.status == 0 && ran.out.contains("not c(-0.5)"), "{}", ran.err);
    }
}

#[test]
fn includes_are_read_once_and_from_beside_the_file() {
    let sandbox = Sandbox::with("rules/a.pl", "#include('more/b.pl'). p(1). ?- p(X).")
        .and("rules/more/b.pl", "#include '../a'. p(2).");
    assert_eq!(sandbox.json(&["solve", "rules/a.pl"]).len(), 2);
}

#[test]
fn printed_terms_read_back() {
    let term =
        r#"f('It''s', "a b", -3, 1/3, 12/5/2020, 1-(2-3), -(a+b), 2^ -1, [a|b], [], '[]', '\n')"#;
    let printed = only(answers("", &["-q", &format!("X = {term}")]))["bindings"]["X"].clone();
    assert_eq!(solutions("", &format!("{} = {term}", printed.as_str().unwrap())), [""]);
}

#[test]
fn bad_input_is_located() {
    for (program, message, hint) in [
        ("p :- q\nr.", "expected `.`", "commas"),
        ("p :- q ; r.", "found `;`", "a rule for each alternative"),
        ("p(X) :- X <= 3.", "found `<=`", "`=<`"),
        ("p(X) :- X > a.", "a/0 is not arithmetic", "compare terms"),
        ("p('a).", "never closed", "same line"),
        ("not p.", "a head cannot have `not`", "-p"),
        ("p :- X.", "not an atom", "p(X)"),
        ("#table p/1.", "unknown directive", "#pred"),
        ("#include 'none.pl'.", "no such file", "check the path"),
        ("#pred p(X) :: '@(Y) is'.", "not a variable of the atom", "@(X:noun)"),
        ("p :- findall(X, q(X), _).", "not built in", "rules of your own"),
        ("p(X) :- not dif(X, a).", "not built in", r"X \= Y"),
        ("p(X) :- X @< b.", "expected a comparison", "#=<"),
        ("?- X * Y #= 3.", "not linear", "gives them values"),
        ("?- X is 1 / (2 - 2).", "divides by zero", "divisor"),
        ("p(N) :- N > 0. ?- p(a - 1).", "stands for an expression", "M is N - 1"),
        ("p(X) :- Y is X * X, p(Y). ?- p(2).", "65,536 bits", "no end"),
        ("p(X) :- p(f(X, X)). ?- p(Y).", "parts", "no end"),
    ] {
        let Ran { status, err, .. } = run(program, &[]);
        let is_whole = [message, hint, "p.pl:1:", "^"].iter().all(|part| err.contains(part));
        assert!(status == 2 && is_whole, "{program}\n{err}");
    }
    let ran = run("flies(a).", &["-q", "flys(X)"]);
    assert!(ran.status == 1 && ran.err.contains("did you mean flies/1?"), "{ran:?}");
}

#[test]
fn a_predicate_without_rules_is_pointed_out_unless_it_is_declared() {
    for (slip, hint) in [
        ("safe(P) :- not pregnat(P).", "did you mean pregnant/1?"),
        ("safe(P) :- not pregnant(P, _).", "did you mean pregnant/1?"),
        ("safe(P) :- not ill(P).", "#dynamic ill/1."),
        ("#show pregnat/1.", "did you mean pregnant/1?"),
        ("#pred pregnat(X) :: '@(X) expects'.", "did you mean pregnant/1?"),
    ] {
        let ran = run(&format!("pregnant(ann).\n{slip}"), &["-q", "true"]);
        assert!(
            ran.status == 0 && ran.err.contains(hint) && ran.err.contains("p.pl:2:"),
            "{ran:?}"
        );
    }
    let ran = run("#dynamic ill/1. safe(P) :- not ill(P). ?- safe(ann).", &[]);
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
}

#[test]
fn programs_for_swi_prolog_are_read() {
    let program = ":- use_module(library(scasp)). :- dynamic(q/1). :- discontiguous p/1.
        :- pred p(X) :: \"@(X) is large\". :- show p/1. :- abducible r.
        p(X) :- X .>. 3, not q(X), r. :- show, pred.
        ?- p(X), X #< % at most
            5.";
    let ran = run(program, &["--human"]);
    assert!(ran.err.contains("is for Prolog, and is skipped"), "{ran:?}");
    assert!(ran.out.starts_with("?- p(X), X #< 5.\n") && ran.out.contains("is large"), "{ran:?}");
    assert!(ran.out.contains("number 1 holds") && !ran.out.contains("number 2"), "{ran:?}");
}

#[test]
fn a_page_keeps_the_users_text_as_text() {
    let program = "p('</script><b>'). #pred p(X) :: '<i>@(X)'. ?- p(X).";
    let page = run(program, &["--format", "html"]).out;
    assert!(page.contains(r"\u003ci>\u003c/script>") && !page.contains("<b>"));
}

#[test]
fn the_dual_of_example_3_has_the_clauses_of_the_paper() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let dual = run_in(root, &["translate", "--dual", "tests/solve/peter.pl"], "").out;
    let wanted = "not laserSurgery :- not o_laserSurgery_1.
not o_laserSurgery_1 :- not shortSighted.
not o_laserSurgery_1 :- shortSighted, tightOnMoney.
not o_laserSurgery_1 :- shortSighted, not tightOnMoney, correctiveLens.
";
    assert!(dual.contains(wanted) && dual.contains("\nnot richParents.\n"), "{dual}");
}
