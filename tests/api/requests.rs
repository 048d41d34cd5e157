//! Each kind of request, through the library and through the binary.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::Path;

use kbwhy::api::*;
use kbwhy::render::{Format, Writer};
use kbwhy::{Algorithm, Budget, Error, Justification, Over, Stop};
use serde_json::{Value, json};

use crate::common::run_in;
use crate::{open, written};

const ACCESS: &str = "datasets/access.dl";
const HEART: &str = "datasets/ontologies/heart.ofn";
const ROTA: &str = "datasets/rota.lp";

fn goal(text: &str) -> Goals {
    Goals::from(text).origin("--query".to_owned())
}

/// A command line, and the request that means the same. Its input is the words that name files.
fn cases(result: &str) -> Vec<(String, Request)> {
    let (payroll, wiki) = (goal("can_read(dana,payroll)"), goal("can_read(omar,wiki)"));
    let (both, all) = (goal("member(P,G),subgroup(G,H)"), Goals::default().all(true));
    let holiday = "datasets/rota-holiday.lp";
    let second = ModelChoice::default().number(NonZeroUsize::new(2));
    let cases: Vec<(String, Request)> = vec![
        (format!("explain {ACCESS}"), Explain::default().into()),
        (format!("explain {ACCESS} --limit 1"), Explain::default().limit(1).into()),
        (
            format!("explain {ACCESS} -q member(P,G),subgroup(G,H)"),
            Explain::default().goals(both).into(),
        ),
        (
            format!("explain {ACCESS} --human --smallest-first"),
            Explain::default().sentences(true).algorithm(Algorithm::Resolution).into(),
        ),
        (format!("explain {HEART} --all"), Explain::default().goals(all.clone()).into()),
        (
            format!("explain {ROTA} -q on(bob,2)"),
            Explain::default().goals(goal("on(bob,2)")).into(),
        ),
        (
            format!("explain {ROTA} {holiday} -q false"),
            Explain::default().goals(goal("false")).into(),
        ),
        (
            format!("repair {ACCESS} -q false --over facts"),
            Repair::default().goals(goal("false")).over(Over::Facts).into(),
        ),
        (
            format!("count {HEART} --all --shard 2/3"),
            Count::default().goals(all.clone().shard((2, 3))).into(),
        ),
        (
            format!("count {ACCESS} -q can_read(omar,wiki)"),
            Count::default().goals(wiki.clone()).into(),
        ),
        (format!("relevant {ACCESS} --exact"), Relevant::default().exact(true).into()),
        (
            format!("prove {HEART} --deepest 1"),
            Prove::default().goals(Goals::default().deepest(1)).into(),
        ),
        (format!("prove {ACCESS} --every"), Prove::default().proofs(Proofs::Every).into()),
        (
            format!("prove {ACCESS} --different 1"),
            Prove::default().proofs(Proofs::Different(1)).into(),
        ),
        (format!("prove {ROTA}"), Prove::default().into()),
        (
            format!("prove {ROTA} -q on(bob,2) --neg"),
            Prove::default().goals(goal("on(bob,2)")).negations(true).into(),
        ),
        (format!("why-not {ACCESS} -q can_read(omar,wiki)"), WhyNot::default().goals(wiki).into()),
        (format!("why-not {ROTA} -q busy(bob)"), WhyNot::default().goals(goal("busy(bob)")).into()),
        (
            format!("query {ACCESS} -q in_group(P,G) --limit 2"),
            Query::default().goals(goal("in_group(P,G)")).limit(2).into(),
        ),
        (format!("query {HEART} --all"), Query::default().goals(all).into()),
        ("models datasets/disjunction.lp".into(), Models::default().into()),
        (
            "models datasets/disjunction.lp --model 2".into(),
            Models::default().choice(second).into(),
        ),
        ("solve datasets/opera.pl".into(), Solve::default().into()),
        ("solve datasets/queens.pl --limit 1".into(), Solve::default().limit(1).into()),
        (
            format!("verify {ACCESS} --against {result}"),
            Verify::default().against(Document::from(result)).into(),
        ),
        (format!("translate {HEART}"), Translate::default().into()),
        ("translate datasets/opera.pl --dual".into(), Translate::default().into()),
        (
            format!("export {ACCESS} -q can_read(dana,payroll)"),
            Export::default().goals(payroll).into(),
        ),
    ];
    assert_eq!(BTreeSet::from_iter(cases.iter().map(|(_, request)| request.name())).len(), 12);
    cases
}

/// Calls `check` with each case's command line, its input, and its request.
fn for_each_case(check: impl Fn(&[&str], &Input, &Request)) {
    let result = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &result,
        run_in(Path::new("."), &["explain", ACCESS, "--all", "--format=jsonl"], "").out,
    )
    .unwrap();
    for (line, request) in cases(result.path().to_str().unwrap()) {
        let words: Vec<_> = line.split(' ').collect();
        let files = words.iter().filter(|word| word.starts_with("datasets/"));
        let input = files.fold(Input::default(), Input::file).is_scasp(line.contains(".pl"));
        check(&words, &input, &request);
    }
}

fn status(outcome: Outcome) -> i32 {
    match outcome {
        Outcome::Answered => 0,
        Outcome::Negative => 1,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_writer_gives_what_the_command_prints_in_every_format() {
    for_each_case(|words, input, request| {
        let explainer = Explainer::read(input, &Budget::default(), |_| ()).unwrap();
        for &format in Format::of(request) {
            let ran = run_in(Path::new("."), &[words, &["--format", &format.name()]].concat(), "");
            let mut out = Vec::new();
            let writer = Writer::default().format(format);
            let Ok(outcome) =
                writer.write(&explainer, request, &Budget::default(), &mut out, |_| ())
            else {
                // A picture takes one goal, and a list of conflicts has few formats.
                assert_eq!(ran.status, 2, "{words:?} {format:?}");
                continue;
            };
            let out = String::from_utf8(out).unwrap();
            assert_eq!(status(outcome), ran.status, "{words:?} {format:?}");
            // The two differ only in their advice, which the command gives in flags.
            let has_advice =
                |line: &str| ["--limit", "--every", "`kbwhy"].iter().any(|it| line.contains(it));
            assert!(!has_advice(&out), "{out}");
            if format == Format::Svg && has_advice(&ran.out) {
                continue;
            }
            assert_eq!(out.lines().count(), ran.out.lines().count(), "{words:?} {format:?}");
            for (ours, theirs) in out.lines().zip(ran.out.lines()).filter(|it| !has_advice(it.1)) {
                assert_eq!(ours, theirs, "{words:?} {format:?}");
            }
        }
    });
}

fn edges(graph: &Justification) -> usize {
    graph.nodes().map(|node| node.children().len()).sum()
}

/// What a program sees of the typed events: each item in brief, and whether each list is complete.
fn asked(explainer: &Explainer, request: &Request) -> (Outcome, Vec<Value>, Vec<bool>) {
    let (mut items, mut ends) = (Vec::new(), Vec::new());
    let outcome = explainer.ask(request, &Budget::default(), |event| {
        match event {
            Event::Item(_, item) => items.push(match item {
                Item::Set(set) => json!(BTreeSet::from_iter(set.statements().map(|it| it.text()))),
                Item::Count(count) => json!(u64::try_from(count).unwrap()),
                Item::Relevant(all) => {
                    json!(Vec::from_iter(all.iter().map(|it| (it.0.text(), it.1))))
                }
                Item::Proof(proof) => json!(Vec::from_iter(proof.steps().map(|it| it.text()))),
                Item::NearestMiss(miss) => json!(miss.literals),
                Item::Graph(graph) => json!(edges(&graph)),
                Item::Trees(trees) => json!(trees.nodes().len() - 1),
                Item::Fact(fact) => json!(fact.atom.text),
                Item::Model(model) => json!(model.atoms),
                Item::Answer(answer) => {
                    json!([json!(answer.model), json!(answer.tree.unwrap().root().text())])
                }
                Item::Check(check) => json!(check.checked),
                Item::Text(text) => json!(text),
                other => panic!("{other:?}"),
            }),
            Event::End(_, ending) => ends.push(ending.end.is_complete()),
            _ => {}
        }
        Ok(())
    });
    (outcome.unwrap(), items, ends)
}

/// The same items, from an object of the command's JSON.
fn items_of(object: &Value) -> Vec<Value> {
    let all = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let text =
        |index: &Value| object["statements"][index.as_u64().unwrap() as usize]["text"].as_str();
    let is_sink = |edge: &&Value| ["true", "false", "assume"].iter().any(|it| edge["to"] == *it);
    let has = |field: &str| object.get(field).is_some();
    let mut items = Vec::from_iter(object.get("nearest_miss").cloned());
    let sets = all(&object["explanations"]).into_iter().chain(all(&object["repairs"]));
    items.extend(sets.map(|set| json!(BTreeSet::from_iter(all(&set).iter().map(text)))));
    items.extend(
        all(&object["proofs"])
            .iter()
            .map(|it| all(&it["steps"]).iter().map(|step| step["atom"].clone()).collect()),
    );
    items.extend(
        all(&object["graphs"])
            .iter()
            .map(|it| json!(all(&it["edges"]).iter().filter(|it| !is_sink(it)).count())),
    );
    items.extend(all(&object["trees"]).iter().map(|it| json!(all(&it["nodes"]).len())));
    if items.is_empty() {
        items.push(match () {
            _ if has("statements") => all(&object["statements"])
                .iter()
                .map(|it| json!([it["text"], it["necessary"]]))
                .collect(),
            _ if has("tree") => json!([object["model"], object["tree"]["literal"]]),
            _ => ["count", "checked", "atoms", "goal"]
                .iter()
                .find_map(|it| object.get(it))
                .unwrap()
                .clone(),
        });
    }
    items
}

#[test]
fn the_typed_events_are_what_the_command_writes_as_json() {
    for_each_case(|words, input, request| {
        let explainer = Explainer::read(input, &Budget::default(), |_| ()).unwrap();
        let (outcome, items, ends) = asked(&explainer, request);
        assert!(!items.is_empty(), "{words:?}");
        if Format::of(request) == [Format::Text] {
            let text: String = items.iter().map(|piece| piece.as_str().unwrap()).collect();
            return assert_eq!(text, run_in(Path::new("."), words, "").out);
        }
        let ran = run_in(Path::new("."), &[words, &["--format=jsonl"]].concat(), "");
        assert_eq!(status(outcome), ran.status, "{words:?}");
        assert_eq!(items, Vec::from_iter(ran.json().iter().flat_map(items_of)), "{words:?}");
        assert_eq!(json!(ends.last()), ran.json().last().unwrap()["complete"], "{words:?}");
    });
}

#[test]
fn a_whole_static_step_gives_the_same_items_as_one_for_the_goals() {
    for_each_case(|words, input, request| {
        let [read, opened] = [
            Explainer::read(input, &Budget::default(), |_| ()),
            Explainer::open(input, &Budget::default(), |_| ()),
        ]
        .map(|explainer| asked(&explainer.unwrap(), request));
        let sorted = |items: &[Value]| BTreeSet::from_iter(items.iter().map(Value::to_string));
        assert_eq!(
            (read.0, sorted(&read.1), read.2),
            (opened.0, sorted(&opened.1), opened.2),
            "{words:?}"
        );
    });
}

fn ends(explainer: &Explainer, request: impl Into<Request>) -> String {
    let mut ends = Vec::new();
    let sink = |event: Event| {
        if let Event::End(_, Ending { count, end, .. }) = event {
            ends.push(format!("{count} {end:?}").split('(').next().unwrap().to_owned());
        }
        Ok(())
    };
    explainer.ask(&request.into(), &Budget::default(), sink).unwrap();
    ends.join(", ")
}

#[test]
fn each_list_ends_with_its_own_reason() {
    let two = open("p.dl", "g :- a. g :- b. a. b.");
    assert_eq!(ends(&two, Explain::default().goals("g").limit(2)), "2 Complete");
    assert_eq!(ends(&two, Explain::default().goals("g").limit(1)), "1 ResultLimit");
    assert_eq!(ends(&two, Explain::default().goals("g").limit(0)), "0 ResultLimit");
    assert_eq!(
        ends(&two, Prove::default().goals("g").proofs(Proofs::Every).limit(1)),
        "1 ResultLimit"
    );

    let input =
        Input::default().text("p.dl", "t(z). t(s(X)) :- t(X). g :- t(_). h. k :- h.").max_depth(2);
    let deep = Explainer::open(&input, &Budget::default(), |_| ()).unwrap();
    let goals = Goals::default().texts(["g".to_owned(), "k".to_owned()]);
    assert_eq!(ends(&deep, Explain::default().goals(goals.clone())), "1 DepthLimit, 1 Complete");
    assert_eq!(
        ends(&deep, Prove::default().goals(goals).proofs(Proofs::Every)),
        "3 DepthLimit, 1 Complete"
    );

    let importer =
        open("o.ofn", "Prefix(:=<urn:x#>) Ontology(Import(<urn:absent>) SubClassOf(:A :B))");
    assert_eq!(ends(&importer, Explain::default().goals("A SubClassOf B")), "1 MissingImports");

    let input = Input::default().text("p.pl", "p(X) :- p(s(X)).").is_scasp(true).max_depth(9);
    let endless = Explainer::read(&input, &Budget::default(), |_| ()).unwrap();
    assert_eq!(ends(&endless, Solve::default().goals("p(z)")), "0 CallDepth");
}

#[test]
fn a_sink_or_a_budget_ends_a_request() {
    let (explainer, mut items) = (open("p.dl", "g :- a. g :- b. a. b."), 0);
    let request = Explain::default().goals("g").into();
    let stopped = explainer.ask(&request, &Budget::default(), |event| {
        items += usize::from(matches!(event, Event::Item(..)));
        if items > 0 { Err(Stop::Interrupt.into()) } else { Ok(()) }
    });
    assert!(matches!(stopped, Err(Error::Stopped(Stop::Interrupt))) && items == 1);

    let over = Budget::default().with_timeout(std::time::Duration::ZERO);
    let outcome = explainer.ask(&request, &over, |event| match event {
        Event::Begin(goal) => panic!("{goal}"),
        _ => Ok(()),
    });
    assert_eq!(outcome.unwrap(), Outcome::OutOfBudget);
    let read = Explainer::read(&Input::default().file(HEART), &over, |_| ());
    assert!(matches!(read, Err(Error::Stopped(Stop::Timeout))));
}

#[test]
fn an_empty_sweep_with_a_caveat_is_no_denial_to_the_verifier() {
    let explainer =
        open("o.ofn", "Prefix(:=<urn:x#>) Ontology(SubClassOf(:A ObjectAllValuesFrom(:r :B)))");
    let request = Explain::default().goals(Goals::default().unsatisfiable(Unsatisfiable::All));
    let (_, result) = written(&explainer, &request.into(), Format::Jsonl);
    assert!(
        result.starts_with(
            r#"{"goal":"unsatisfiable all","entailed":false,"left_out":1,"sweep":true"#
        )
    );
    let verify = Verify::default().against(Document::Text("result".into(), result.into()));
    assert_eq!(ends(&explainer, verify), "0 NothingToCheck");
}
