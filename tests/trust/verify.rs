//! `verify` checks denials, and claims nothing that it has not checked.

use crate::common::{Ran, Sandbox};
use crate::run;

fn verify(program: &str, claim: &str, flags: &str) -> Ran {
    let claim = format!("{{{claim},\"explanations\":[],\"statements\":[]}}");
    run(
        &Sandbox::with("p.dl", program).and("r", claim),
        &format!("verify p.dl --against r {flags}"),
    )
}

const LAMP: &str = "lit(L) :- switch(L), not broken(L). switch(a). switch(b). broken(b).";

#[test]
fn a_false_denial_is_a_fault() {
    for goal in ["lit(a)", "lit(L)", "lit(L), switch(L)"] {
        let claim = format!("\"goal\":\"{goal}\",\"entailed\":false");
        let ran = verify(LAMP, &claim, "");
        assert_eq!(ran.status, 1);
        assert_eq!(
            ran.out,
            format!(
                "{goal} is entailed, though the result denies it\nChecked 1 denial of 1 goal: 1 wrong.\n"
            )
        );
        assert!(
            verify(LAMP, &claim, "--format jsonl").json()[0]["faults"][0]["explanation"].is_null()
        );
    }
    assert_eq!(verify(LAMP, r#""goal":"lit(a)","entailed":true,"complete":true"#, "").status, 1);
}

#[test]
fn a_true_denial_passes() {
    let ran = verify(LAMP, r#""goal":"lit(b)","entailed":false"#, "");
    assert_eq!(
        (ran.status, &*ran.out),
        (0, "Checked 1 denial of 1 goal: no denied goal is entailed.\n")
    );
    // The only owner is a Skolem term, which is no answer to a DLGP query.
    let sandbox =
        Sandbox::with("p.dlgp", "cat(tom).\nowns(P,C) :- cat(C).\n[who] ?(P) :- owns(P,C).");
    assert_eq!(run(&sandbox, "explain p.dlgp --format jsonl -o r").status, 1);
    assert_eq!(run(&sandbox, "verify p.dlgp --against r").status, 0);
}

#[test]
fn no_success_is_claimed_for_what_was_not_checked() {
    let claim = r#""goal":"lit(a)","entailed":true,"complete":false"#;
    assert!(verify(LAMP, claim, "").out.ends_with("\nChecked no set and no denial of 1 goal.\n"));
    assert_eq!(verify(LAMP, claim, "--format jsonl").json()[0]["complete"], false);
    let endless =
        verify("n(0). n(X+1) :- n(X).", r#""goal":"n(-1)","entailed":false"#, "--timeout 0.1");
    assert_eq!(endless.status, 3);
    assert!(
        endless.out.ends_with("the time ran out\nChecked no set and no denial of 1 goal.\n"),
        "{}",
        endless.out
    );
}

#[test]
fn a_denial_within_the_depth_limit_says_so() {
    let (program, claim) =
        ("n(z). n(s(X)) :- n(X). g :- n(s(s(s(_)))).", r#""goal":"g","entailed":false"#);
    assert!(
        verify(program, claim, "--max-depth 2")
            .out
            .ends_with("within the depth limit for terms.\n")
    );
    assert_eq!(verify(program, claim, "--max-depth 2 --format jsonl").json()[0]["complete"], false);
    // The limit is on new terms, and this one is stated.
    let sandbox =
        Sandbox::with("p.dl", "n(z). n(s(X)) :- n(X). big(s(s(s(z)))). g :- n(X), big(X).");
    run(&sandbox, "explain p.dl -q g --max-depth 2 --format jsonl -o r");
    assert_eq!(run(&sandbox, "verify p.dl --max-depth 2 --against r").status, 0);
}
