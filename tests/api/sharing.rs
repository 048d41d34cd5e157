//! One explainer under many requests and threads.

use kbwhy::Budget;
use kbwhy::api::{Explain, Explainer, Goals, Input, Query, Request, Solve, Translate, WhyNot};
use kbwhy::render::Format;

use crate::{PETS, open, written};

/// Asks the requests again and again from several threads, and after each the same of `probe`.
fn assert_unchanged(explainer: &Explainer, requests: &[Request], probe: &Request) {
    let ask = |request| written(explainer, request, Format::Text);
    let before = ask(probe);
    let alone: Vec<_> = requests.iter().map(ask).collect();
    std::thread::scope(|scope| {
        for (request, expected) in requests.iter().zip(&alone).cycle().take(3 * requests.len()) {
            let before = &before;
            scope.spawn(move || assert_eq!((&ask(request), &ask(probe)), (expected, before)));
        }
    });
}

#[test]
fn goals_with_rules_and_names_of_their_own_leave_no_trace() {
    let explain = |goal: &str| Request::from(Explain::default().goals(goal));
    let rules = open("p.dl", "p(X) :- q(X), not r(X). q(a). q(b). r(b).");
    let requests =
        [explain("p(X), q(X)"), explain("q(X), X != a"), WhyNot::default().goals("p(new)").into()];
    assert_unchanged(&rules, &requests, &Translate::default().into());
    assert_eq!(rules.knowledge_base().unwrap().statements().len(), 4);

    let pets = open("pets.ofn", PETS);
    let requests = [
        "Cat SubClassOf Owned",
        "Cat and Person SubClassOf keeper some owl:Thing",
        "Owned SubClassOf Cat",
    ];
    assert_unchanged(
        &pets,
        &requests.map(explain),
        &Query::default().goals(Goals::default().all(true)).into(),
    );
    assert!(
        written(&pets, &explain(requests[1]), Format::Text)
            .1
            .contains("1 explanation; the list is complete")
    );

    let program = open("p.lp", "a :- not b. c(1..2) :- a.");
    let requests = [explain("c(X)"), WhyNot::default().goals("c(7)").into(), explain("new(x)")];
    assert_unchanged(&program, &requests, &explain("a"));
}

#[test]
fn threads_share_an_scasp_program() {
    let input = Input::default().file("datasets/opera.pl").is_scasp(true);
    let explainer = Explainer::open(&input, &Budget::default(), |_| ()).unwrap();
    let requests =
        ["opera(sunday)", "not new(X)", "home(D)"].map(|it| Solve::default().goals(it).into());
    assert_unchanged(&explainer, &requests, &Translate::default().into());
}

#[test]
fn a_writer_works_from_inside_a_pool_of_one_thread() {
    let (explainer, pool) =
        (open("p.dl", "p(1). p(2)."), rayon::ThreadPoolBuilder::new().num_threads(1));
    let request = Explain::default().goals("p(X)").into();
    let (_, out) = pool.build().unwrap().install(|| written(&explainer, &request, Format::Jsonl));
    assert_eq!(out.lines().count(), 2);
}

#[test]
fn included_files_can_be_supplied() {
    let main = "#include \"part.lp\". #include \"more.lp\". a :- b, c.";
    let input = Input::default().text("rules/main.lp", main);
    let input = input.supply("rules/part.lp", "b.").supply("rules/more.lp", "c.");
    let explainer = Explainer::open(&input, &Budget::default(), |_| ()).unwrap();
    assert_eq!(written(&explainer, &Query::default().goals("a").into(), Format::Text).1, "a\n");
}

#[test]
fn an_empty_list_of_models_is_negative_only_if_there_is_none() {
    let request = kbwhy::api::Models::default().limit(0).into();
    let outcome = |program| written(&open("p.lp", program), &request, Format::Text).0;
    assert_eq!(outcome("{a}."), kbwhy::api::Outcome::Answered);
    assert_eq!(outcome("a :- not a."), kbwhy::api::Outcome::Negative);
}

#[test]
fn the_value_of_an_aggregate_does_not_outlive_the_request_that_named_it() {
    let rules = "w(a,3). w(b,4). k(x). big(K) :- k(K), #sum { N,P : w(P,N) } > 5.
        ok(K,Y) :- w(_,Y), k(K), not big(K).";
    let explainer = open("p.dl", rules);
    for absent in ["ok(x,7)", "ok(x,1)"] {
        let goals = kbwhy::api::Goals::default().texts([absent.to_owned(), "big(x)".to_owned()]);
        written(&explainer, &kbwhy::api::WhyNot::default().goals(goals).into(), Format::Text);
        let (_, out) =
            written(&explainer, &Explain::default().goals("big(x)").into(), Format::Text);
        assert!(out.contains("Explanation 1: 1 rule and 1 fact"), "{out}");
    }
}
