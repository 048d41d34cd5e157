//! Other ways to write the same thing in answer set programs and in s(CASP), none of which may
//! change the meaning unseen.

mod common;

use common::{Ran, Sandbox};

fn solve(program: &str) -> Ran {
    Sandbox::with("p.pl", program).run(&["solve", "p.pl"])
}

#[test]
fn an_operator_may_stand_before_its_operands() {
    for body in [
        "is(S, 2 + 3)",
        "'is'(S, +(2, 3))",
        "=(S, 5)",
        "'#='(S, -(7, 2))",
        "#=(S, *(5, 1)), <(S, 6), \\=(S, 4), not >(S, 5), not(=:=(S, 1))",
    ] {
        let ran = solve(&format!("total(S) :- {body}.\n?- total(S)."));
        assert!(ran.status == 0 && ran.out.contains("S = 5") && ran.err.is_empty(), "{ran:?}");
    }
    let defined = solve("is(tom, cat).\n?- true.");
    assert!(defined.status == 2 && defined.err.contains("is/2 is built in"), "{}", defined.err);
}

#[test]
fn a_directive_may_have_brackets() {
    let rules = "slippery :- wet, cold, not dry.\n?- slippery.";
    let plain = solve(&format!(
        "#abducible wet, cold. #dynamic dry/0, hot/0. #show wet/0. #pred wet :: 'it is wet'.\n{rules}"
    ));
    assert_eq!((plain.status, plain.err.as_str()), (0, ""));
    for directives in [
        ":- abducible(wet). :- abducible(cold). :- dynamic(dry/0). :- show(wet/0).",
        ":- abducible((wet, cold)). :- dynamic([dry/0, hot/0]). #show(wet/0).",
        ":- abducible [wet, cold]. :- dynamic((dry/0, hot/0)). #show wet/0. :- pred(wet :: 'a').",
    ] {
        let ran = solve(&format!("{directives}\n{rules}"));
        assert_eq!((&ran.out, ran.err.as_str()), (&plain.out, ""), "{directives}");
    }
    assert!(solve(":- table(p/1).\np(1). ?- p(1).").err.contains("unknown directive"));
    for constraint in [":- table(X).", ":- show(a/1), table(t1)."] {
        let ran = solve(&format!("table(t1). show(a/1). {constraint} ?- table(t1)."));
        assert_eq!((ran.status, ran.err.as_str()), (1, ""), "{constraint}");
    }
}

fn models(program: &str) -> Ran {
    Sandbox::with("p.lp", program).run(&["models", "p.lp"])
}

#[test]
fn no_statement_starts_on_the_line_of_an_annotation() {
    let expected = models("rain.").out;
    for line in [
        r#"%!trace_rule {"it rains"} stray."#,
        r#"%!trace_rule {"it rains"}. stray."#,
        r#"%!trace {rain,"it rains"}. :- rain."#,
        r#"%!show_trace rain. #include "absent.lp"."#,
        "%!mute_body don't",
    ] {
        let ran = models(&format!("{line}\nrain."));
        assert_eq!(ran.out, expected, "{line}: {}", ran.err);
        assert!(ran.err.contains("it is a comment") && ran.err.contains("p.lp:1"), "{}", ran.err);
    }
    assert_eq!(models("%!show_trace rain. %!mute_body. % why\nrain.").err, "");
    assert!(models("%!show_trace\nrain.").err.contains("goes on below its line"));
}

#[test]
fn an_answer_set_program_nests_as_deeply_as_a_native_one() {
    let nested = |depth| format!("p({}a{}).", "f(".repeat(depth), ")".repeat(depth));
    let deepest = models(&nested(256));
    assert_eq!((deepest.status, deepest.out.matches("f(").count()), (0, 256), "{}", deepest.err);
    let deeper = models(&nested(257));
    assert!(deeper.status == 2 && deeper.err.contains("more than 256"), "{}", deeper.err);
}
