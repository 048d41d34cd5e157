//! `impact` against counting the listed sets.

use std::collections::BTreeMap;

use fastrand::Rng;
use kbwhy::Budget;
use kbwhy::api::{Event, Explain, Explainer, Goals, Impact, Input, Item, Limit, Request};
use num_bigint::BigUint;

use crate::common::random::Program;
use crate::common::{Sandbox, generate, shared};
use crate::results::SEEDS;

/// For each goal, the number of its explanations, and of those that have each statement.
fn tallies(
    explainer: &Explainer,
    request: Request,
) -> Vec<BTreeMap<Option<kbwhy::StatementId>, BigUint>> {
    let mut all = Vec::<BTreeMap<_, BigUint>>::new();
    let count = |event: Event| {
        all.extend(matches!(event, Event::Begin(_)).then(BTreeMap::new));
        match (event, all.last_mut()) {
            (Event::Item(_, Item::Set(set)), Some(tally)) => {
                let keys = set.ids.iter().copied().map(Some).chain([None]);
                keys.for_each(|key| *tally.entry(key).or_default() += 1u8);
            }
            (Event::Item(_, Item::Count(count)), Some(tally)) => _ = tally.insert(None, count),
            (Event::Item(_, Item::Impact(uses)), Some(tally)) => {
                assert!(uses.is_sorted_by(|a, b| a.1 >= b.1));
                tally.extend(
                    uses.into_iter().map(|(statement, count)| (Some(statement.id()), count)),
                );
            }
            (Event::End(_, ending), _) => assert!(ending.end.is_complete()),
            _ => {}
        }
        Ok(())
    };
    explainer.ask(&request, &Budget::default(), count).unwrap();
    all
}

/// Gives the number of goals.
fn compare(input: &Input, goals: &Goals, prunings: &[bool]) -> usize {
    let explainer = Explainer::open(input, &Budget::default(), |_| ()).unwrap();
    let listed =
        tallies(&explainer, Explain::default().goals(goals.clone()).limit(Limit::All).into());
    for &unpruned in prunings {
        let counted =
            tallies(&explainer, Impact::default().goals(goals.clone()).unpruned(unpruned).into());
        assert!(counted == listed, "{input:?}");
    }
    listed.len()
}

#[test]
fn it_equals_counting_the_listed_sets() {
    let programs = (0..SEEDS).map(|seed| Program::new(&mut Rng::with_seed(seed), 30, 3, 3).text());
    // These have too many explanations for any method but the ZDD.
    let dense = [generate::clique(8), generate::diamonds(10)];
    let all = programs.chain(dense).map(|program| Input::default().text("p.dl", &program));
    let goals: usize =
        all.map(|it| compare(&it, &Goals::default().all(true), &[false, true])).sum();
    assert!(goals > 1000);
}

#[test]
fn it_is_exact_for_2_to_the_100_explanations() {
    let sandbox = Sandbox::with("d.dl", generate::diamonds(100));
    let out = sandbox.run(&["impact", "d.dl", "-q", "reach(n100)", "--format", "jsonl"]).out;
    let count = |power: u32| out.matches(&format!("\"count\":{}", 1u128 << power)).count();
    // The goal, the rule and the start; and each edge.
    assert_eq!((count(100), count(99)), (3, 400));
    assert!(out.ends_with("\"complete\":true,\"stopped\":null}\n"));
}

#[test]
fn a_stopped_count_gives_lower_bounds_and_no_shares() {
    let sandbox = Sandbox::with("k.dl", generate::clique(40));
    let ran = sandbox.run(&["impact", "k.dl", "-q", "reach(n1)", "--timeout", "0.2"]);
    assert!(
        ran.status == 3 && ran.out.contains("has at least") && !ran.out.contains('%'),
        "{ran:?}"
    );
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn it_equals_counting_the_listed_sets_of_go() {
    let key = std::fs::read_to_string(shared().join("keys/go.tsv")).unwrap();
    let rows = key.lines().filter(|line| line.ends_with("\tcomplete"));
    let goals = Vec::from_iter(rows.filter_map(|row| Some(row.split_once('\t')?.0.to_owned())));
    let input = Input::default().file(shared().join("data/ontologies/large/go.ofn.gz"));
    assert_eq!(compare(&input, &Goals::default().texts(goals.clone()), &[false]), goals.len());
}
