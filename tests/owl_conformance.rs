//! Soundness beyond OWL 2 EL, against HermiT and the W3C's test cases. These need `KBWHY_DATA`.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use common::{Sandbox, run_in, shared};
use serde_json::Value;

const NOTHING: &str = "<http://www.w3.org/2002/07/owl#Nothing>";

fn unzipped(path: &Path) -> String {
    let mut text = String::new();
    let file = std::fs::File::open(path).unwrap();
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    text
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn nothing_is_claimed_that_hermit_denies() {
    let folder = shared().join("data/ontologies/beyond-el");
    let mut checked = 0;
    for entry in std::fs::read_dir(&folder).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let stem = file.split('.').next().unwrap();
        let key = unzipped(&shared().join(format!("keys/beyond-el/{stem}.entailed.gz")));
        let key: BTreeSet<_> = key.lines().collect();
        // The key lists an unsatisfiable class under `owl:Nothing` alone, but it is below all.
        let is_of_empty_class = |claim: &str| {
            let sub = claim.strip_prefix("SubClassOf(").and_then(|rest| rest.split(' ').next());
            sub.is_some_and(|sub| key.contains(&*format!("SubClassOf({sub} {NOTHING})")))
        };
        let ran = run_in(&folder, &["query", &file, "--all"], "");
        assert_eq!(ran.status, 0, "{file}: {}", ran.err);
        let claims: Vec<_> =
            ran.out.lines().filter(|line| !line.contains("PropertyAssertion(")).collect();
        let denied: Vec<_> = claims
            .iter()
            .filter(|claim| !key.contains(*claim) && !is_of_empty_class(claim))
            .collect();
        assert!(denied.is_empty(), "{file}: {denied:#?}");
        assert!(claims.iter().any(|claim| key.contains(claim)), "{file}: nothing was compared");
        eprintln!("{file}: {} claims; the key has {}", claims.len(), key.len());
        checked += 1;
    }
    assert_eq!(checked, 4);
}

/// One line of `w3c-conformance.jsonl.gz`.
#[derive(serde::Deserialize)]
struct Check {
    name: String,
    profiles: Vec<String>,
    input: String,
    files: BTreeMap<String, String>,
    goals: Vec<String>,
    /// Whether all the goals hold.
    entailed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Right,
    Refused,
    /// An entailment was missed, and the result says that some may be.
    Incomplete,
    Wrong,
}

fn admits_gaps(result: &Value) -> bool {
    let has_some = |field: &str| match &result[field] {
        Value::Array(items) => !items.is_empty(),
        count => count.as_u64().is_some_and(|count| count > 0),
    };
    has_some("left_out") || has_some("missing_imports") || result["complete"] == false
}

fn outcome(check: &Check) -> Outcome {
    let folder =
        check.files.iter().fold(Sandbox::new(), |folder, (name, text)| folder.and(name, text));
    let mut args = vec!["count", &check.input, "--format", "jsonl"];
    args.extend(check.goals.iter().flat_map(|goal| ["-q", goal]));
    let ran = folder.run(&args);
    if ran.status == 2 {
        return Outcome::Refused;
    }
    let results = ran.json();
    assert_eq!(results.len(), check.goals.len(), "{}: {ran:?}", check.name);
    let missed: Vec<_> = results.iter().filter(|result| result["entailed"] != true).collect();
    if missed.is_empty() == check.entailed {
        Outcome::Right
    } else if check.entailed && missed.into_iter().all(admits_gaps) {
        Outcome::Incomplete
    } else {
        Outcome::Wrong
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn the_w3cs_checks_are_right_or_say_that_they_may_not_be() {
    let (mut tally, mut failed) = (BTreeMap::new(), Vec::new());
    for line in unzipped(&shared().join("data/ontologies/w3c-conformance.jsonl.gz")).lines() {
        let check: Check = serde_json::from_str(line).unwrap();
        let (is_el, outcome) = (check.profiles.iter().any(|name| name == "EL"), outcome(&check));
        *tally.entry((is_el, outcome)).or_insert(0) += 1;
        if outcome == Outcome::Wrong || is_el && outcome != Outcome::Right {
            failed.push((check.name, outcome));
        }
    }
    eprintln!("by whether they are in EL: {tally:?}");
    assert!(failed.is_empty(), "{failed:#?}");
    assert_eq!((tally[&(true, Outcome::Right)], tally.values().sum()), (147, 481));
}
