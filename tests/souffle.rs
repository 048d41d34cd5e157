//! Soufflé programs.

mod common;
mod engines;

use common::{Sandbox, gzipped, named_sets, sets};
use engines::{assert_refused, check_galen_key, outputs};

fn derived(program: &str) -> Vec<String> {
    outputs(&Sandbox::with("p.dl", program), "p.dl")
}

#[test]
fn a_rule_is_one_statement_in_the_words_of_its_author() {
    let program = r#"
        .decl a, b, c, d(x: symbol) btree inline
        a("x  y"). b("x  y").
        c(v), d(v) :-   // either will do
            (a(v) ; /* or */ b(v)), v != "two  // spaces".
        .plan 0:(1)
        .printsize c"#;
    let result = &Sandbox::with("p.dl", program).json(&["explain", "p.dl", "-q", "d(what)"])[0];
    let rule = r#"c(v), d(v) :- (a(v) ; b(v)), v != "two  // spaces"."#;
    assert_eq!(
        named_sets(result, "explanations"),
        sets(&[&[rule, r#"a("x  y")"#], &[rule, r#"b("x  y")"#]])
    );
}

#[test]
fn negation_reaches_into_groups() {
    let program = "
        .decl n, even, o(x: number)
        .decl Done()
        .output o, Done
        n(range(0, 8)). n(range(12, 10)).
        even(?x) :- n(?x), ?x % 2 = 0.
        o(x) :- n(x), !(even(x), x > 2 ; x = 1), !!true, (x + 1) * 2 != 8 ; n(x), false.
        Done() :- !o(1).";
    assert_eq!(derived(program), ["o(0)", "o(11)", "o(2)", "o(5)", "o(7)", "Done()"]);
}

#[test]
fn functors_have_their_values() {
    for (kind, expression, value) in [
        ("number", "1 + 2 * 3 - 7 / 2", "4"),
        ("number", "-2 ^ 2 + 2 ^ 3 ^ 2", "508"),
        ("number", "-7 % 3", "-1"),
        ("number", "0xF0 bor 0b11 band 6 bxor 1 bshl 2", "246"),
        ("number", "bnot 5 bshr 1", "-3"),
        ("number", "(2 land 3) + (0 lor 0) + (4 lxor 0) + lnot 0", "3"),
        ("number", "max(1, 5, 3) - min(4, as(2, number))", "3"),
        ("number", r#"strlen("né") + to_number("-12") + to_number(2.9)"#, "-7"),
        ("unsigned", "7u / 2u", "3"),
        ("float", "7 / 2", "3.5"),
        ("float", "to_float(7 / 2)", "3.0"),
        (
            "symbol",
            r#"cat("a", to_string(12), substr("hello", 1, 3), substr("a", 5, 1))"#,
            r#""a12ell""#,
        ),
        ("symbol", "to_string(2.5)", r#""2.500000""#),
    ] {
        let program = format!(".decl o(x: {kind})\n.output o\no(x) :- x = {expression}.");
        assert_eq!(derived(&program), [format!("o({value})")], "{expression}");
    }
}

#[test]
fn match_takes_the_whole_symbol() {
    let program = r#"
        .decl s, o(x: symbol) .output o
        s("abc"). s("cabc"). s("ax"). s("a\"q").
        o(x) :- s(x), match("a.*|z", x), !contains("x", x)."#;
    assert_eq!(derived(program), [r#"o("a\"q")"#, r#"o("abc")"#]);
}

#[test]
fn aggregates_count_instances_and_fail_over_nothing() {
    let program = r#"
        .decl cost(who: symbol, what: symbol, n: number)
        .decl who(x: symbol)
        .decl o(what: symbol, who: symbol, n: number)
        .decl average(x: float)
        .output o, average
        who("a"). who("z").
        cost("a", "x", 2). cost("a", "y", 2). cost("a", "w", 5).
        o("count", p, count : cost(p, _, _)) :- who(p).
        o("sum", p, s) :- who(p), s = sum n + 1 : { cost(p, _, n), n < 5 }.
        o("min", p, m) :- who(p), m = min n : cost(p, _, n).
        o("below", p, 0) :- who(p), 0 < min n : cost(p, _, n).
        o("top", w, N) :- cost(p, w, N), N = max N : cost(p, _, N).
        average(m) :- who(p), m = mean n : cost(p, _, n)."#;
    let expected = [
        r#"o("below","a",0)"#,
        r#"o("count","a",3)"#,
        r#"o("count","z",0)"#,
        r#"o("min","a",2)"#,
        r#"o("sum","a",6)"#,
        r#"o("sum","z",0)"#,
        r#"o("top","w",5)"#,
        "average(3.0)",
    ];
    assert_eq!(derived(program), expected);
}

#[test]
fn records_and_branches_are_function_terms() {
    let program = r#"
        .type List = [head: float, tail: List]
        .type Shape = Dot {} | Box {name: symbol, sides: List}
        .decl shape(s: Shape) .input shape
        .decl list(l: List) .output list, shape
        shape($Box("nil", [3, nil])).
        list(l) :- shape($Box(_, l)).
        list(tail) :- list([_, tail])."#;
    let sandbox =
        Sandbox::with("p.dl", program).and("shape.facts", "$Dot\n$Box(a b, [1, [2.5, nil]])\n");
    let expected = [
        "list([1.0,[2.5,nil]])",
        "list([2.5,nil])",
        "list([3.0,nil])",
        "list(nil)",
        r#"shape($Box("a b",[1.0,[2.5,nil]]))"#,
        r#"shape($Box("nil",[3.0,nil]))"#,
        "shape($Dot)",
    ];
    assert_eq!(outputs(&sandbox, "p.dl"), expected);
}

#[test]
fn input_follows_its_options_and_the_types() {
    let program = r#"
        #include "lib/declarations.dl"
        .include "lib/declarations.dl"
        .input plain
        .input picked(IO=file, filename="t.csv.gz", columns="2:0", rfc4180=true, headers=true)
        .output plain, picked(IO=stdout)"#;
    let declarations = "#pragma once\n.type Id = Code | symbol\n.type Code <: symbol\n.decl plain, picked(id: Id, n: number)";
    let sandbox = Sandbox::with("p.dl", program)
        .and("lib/declarations.dl", declarations)
        .and("in/plain.facts", "7\t007\n\"q\" \t-1\n")
        .and("in/t.csv.gz", gzipped("n,x,id\n1,y,\"a,b\"\n"));
    assert_eq!(
        sandbox.facts(&["p.dl", "-F", "in"]),
        [r#"plain("7",7)"#, r#"plain("\"q\" ",-1)"#, r#"picked("a,b",1)"#]
    );
    let missing = sandbox.run(&["query", "p.dl"]).err;
    assert!(
        missing.contains("plain.facts") && missing.contains("p.dl:4") && missing.contains("-F"),
        "{missing}"
    );
    let wrong =
        sandbox.and("in/plain.facts", "a\t1\nb\tone\n").run(&["query", "p.dl", "-F", "in"]).err;
    assert!(
        wrong.contains("cell 2 is not an integer") && wrong.contains("plain.facts:2"),
        "{wrong}"
    );
}

#[test]
fn eqrel_closes_a_relation() {
    let program = ".decl a.same(x: number, y: number) eqrel output\na.same(1, 2).";
    assert_eq!(derived(program), ["a.same(1,1)", "a.same(1,2)", "a.same(2,1)", "a.same(2,2)"]);
}

#[test]
fn goals_are_typed_in_either_syntax() {
    let sandbox = Sandbox::with("p.dl", ".decl e(a: symbol, n: number)\ne(\"a\", 1). e(\"b\", 2).");
    assert_eq!(
        sandbox.facts(&["p.dl", "-q", "e(x, 2).", "-q", "?- e(a, N)"]),
        [r#"e("b",2)"#, r#"e("a",1)"#]
    );
    let instance = [r#"e("b", 2), !e("b", 2 % 2)"#];
    assert_eq!(sandbox.facts(&["p.dl", "-q", "e(x, n),  !e(x, n % 2)"]), instance);
    assert_eq!(sandbox.facts(&["p.dl", "-q", instance[0]]), instance);
}

#[test]
fn what_would_change_the_meaning_is_refused_by_name() {
    for (line, words) in [
        (".comp Graph { }", "`.comp`"),
        (".init g = Graph", "`.init`"),
        (".functor f(x: number): number", "`.functor`"),
        (".limitsize p(n=3)", "`.limitsize`"),
        (".decl q(x: number) choice-domain x", "`choice-domain`"),
        ("#define N 3", "`#define`"),
        ("p(x) <= p(y) :- x < y.", "subsumption"),
        ("p(@f(x)) :- p(x).", "functor `@f`"),
        ("p(ord(\"a\")).", "`ord`"),
        ("p($) :- p(_).", "counter"),
        ("p(1 bshru 2).", "`bshru`"),
        (".input p(IO=sqlite)", "`IO=sqlite`"),
        ("p(x) :- n = min y : { p(x), p(y) }.", "witness"),
        ("p(x) :- pp(x).", "`pp` is not declared"),
        ("p(1, 2).", "declared with 1 attribute"),
        ("p(x) :- !p(x).", "unsafe"),
        ("p(1). /* open", "never closed"),
    ] {
        assert_refused("p.dl", &format!(".decl p(x: number)\n{line}"), words);
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn galen_tables_match_their_key() {
    check_galen_key(
        concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/souffle/subsumption.dl").as_ref(),
    );
}
