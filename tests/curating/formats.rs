//! SARIF, a comment in Markdown, the page, an ontology of explanations, and what explanations share.

use serde_json::{Value, json};

use crate::common::{Sandbox, generate};
use crate::results::{goals_with, ontology, text};

#[test]
fn sarif_puts_a_finding_on_the_line_to_blame() {
    let axioms = "\nSubClassOf(:Cat :Animal)\nSubClassOf(:Cat :Fern)\nSubClassOf(:Fern :Plant)
        DisjointClasses(:Animal :Plant)\nSubClassOf(:A :B)\nSubClassOf(:B :A)";
    let sandbox = Sandbox::with("my zoo/o.ofn", ontology(axioms));
    let ran =
        sandbox.run(&["check", "./my zoo/o.ofn", "--allow", "equivalent", "--format", "sarif"]);
    let log: Value = serde_json::from_str(&ran.out).unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    let gist = results.iter().map(|result| {
        let place = &result["locations"][0]["physicalLocation"];
        let related = result["relatedLocations"].as_array().unwrap().len();
        let (file, line) = (&place["artifactLocation"]["uri"], &place["region"]["startLine"]);
        json!([result["ruleId"], result["level"], file, line, related])
    });
    let expected = json!([
        ["unsatisfiable", "error", "my%20zoo/o.ofn", 3, 4],
        ["equivalent", "note", "my%20zoo/o.ofn", 7, 2],
    ]);
    assert_eq!(
        (ran.status, &log["version"], Value::from_iter(gist)),
        (1, &json!("2.1.0"), expected)
    );
}

#[test]
fn a_comment_fits_starts_with_the_culprit_and_says_what_it_leaves_out() {
    let broken = |i| format!("SubClassOf(:C{i} :Left) SubClassOf(:C{i} :Middle)\n");
    let old = String::from_iter((0..2000).map(broken)) + "DisjointClasses(:Left :Right)\n";
    let own = String::from_iter((0..2000).map(|i| format!("SubClassOf(:D{i} :Left)\n")));
    let new = format!("SubClassOf(:Alone owl:Nothing)\n{own}{old}SubClassOf(:Middle :Right)");
    let sandbox = Sandbox::with("old.ofn", ontology(&old)).and("new.ofn", ontology(&new));
    let out = sandbox.run(&["check", "new.ofn", "--format", "markdown"]).out;
    let first = out.lines().find(|line| line.starts_with("- ")).unwrap();
    assert!(first.starts_with("- Middle SubClassOf Right"), "{first}");
    assert!(out.len() < 60_000 && out.contains("of 2,001 findings") && !out.contains("Alone"));
    let out = sandbox.run(&["diff", "old.ofn", "new.ofn", "--all", "--format", "markdown"]).out;
    assert!(out.len() < 60_000 && out.contains("Left out, to fit a comment"));
}

#[test]
fn hostile_names_stay_text_in_every_report() {
    let label = "<script>[x](1){0}\u{1b}[31m\n# @all `";
    let old = format!("AnnotationAssertion(rdfs:label :A \"{label}\") SubClassOf(:A :B)");
    let new = ontology(&format!("{old} DisjointClasses(:A :B) SubClassOf(:C :A)"));
    let sandbox = Sandbox::with("old.ofn", ontology(&old)).and("new.ofn", new);
    for command in [&["check", "new.ofn"][..], &["diff", "old.ofn", "new.ofn"]] {
        let out = |format| sandbox.run(&[command, &["--format", format]].concat()).out;
        for format in ["text", "jsonl", "markdown", "html"] {
            let out = out(format);
            assert!(
                out.contains("script") && !out.contains('\u{1b}') && !out.contains("\n# "),
                "{out}"
            );
        }
        assert!(!out("html").contains("<script"));
        assert!(
            ["<script", "[x](1)", " @all"].iter().all(|markup| !out("markdown").contains(markup))
        );
    }
    let log = &sandbox.run(&["check", "new.ofn", "--format", "sarif"]).json()[0];
    assert!(text(&log["runs"][0]["results"][0]["message"]["text"]).contains(r"\[x\](1){{0}}"));
}

#[test]
fn an_ontology_of_explanations_entails_the_goal_in_the_same_ways() {
    let axioms = "AnnotationAssertion(rdfs:label :A \"a \\\"b\\\" \\\\\") SubClassOf(:A :B) SubClassOf(:A :C)
        SubClassOf(:B DataHasValue(:says \"two\nlines \\\\n\")) SubClassOf(:C :B) SubClassOf(:Other :A)";
    let given = "SubClassOf(DataHasValue(:says \"two\nlines \\\\n\") :D) SubClassOf(:D :Unused)";
    let sandbox = Sandbox::with("o.ofn", ontology(axioms)).and("given.ofn", ontology(given));
    let goal = ["-q", "SubClassOf(<e:A> <e:D>)"];
    let flags = ["--background", "given.ofn", "--format", "ofn", "-o", "why.ofn"];
    assert_eq!(sandbox.run(&[&["explain", "o.ofn"], &goal[..], &flags].concat()).status, 0);
    let written = std::fs::read_to_string(sandbox.path("why.ofn")).unwrap();
    assert!(!written.contains("Other") && !written.contains("Unused"), "{written}");
    assert!(
        written.contains("Declaration(DataProperty(<e:says>))") && written.contains("two\nlines")
    );
    let [before, after] = [&["o.ofn", "given.ofn"][..], &["why.ofn"]]
        .map(|files| sandbox.json(&[&["explain"], files, &goal].concat()));
    assert_eq!(
        (&after[0]["count"], goals_with(&after, "goal_text")),
        (&json!(2), goals_with(&before, "goal_text"))
    );
    let rules = Sandbox::with("r.dl", "p.");
    assert_eq!(rules.run(&["explain", "r.dl", "-q", "p", "--format", "ofn"]).status, 2);
}

#[test]
fn only_a_complete_list_says_what_all_explanations_share() {
    let sandbox = Sandbox::with("d.dl", generate::diamonds(2));
    for format in ["text", "markdown"] {
        let out = |limit| {
            sandbox
                .run(&["explain", "d.dl", "-q", "reach(n2)", "--limit", limit, "--format", format])
                .out
        };
        assert!(out("4").contains("All 4 explanations share 1 rule and 1 fact"));
        assert!(out("4").contains("They differ in 8 facts"));
        assert!(out("3").contains("The 3 listed explanations share") && !out("3").contains("All "));
        assert!(!out("1").contains("share"));
    }
}
