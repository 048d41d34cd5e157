//! The two promises: what was written against a release keeps working, and what was stored by one
//! keeps opening. Each folder here holds what `scripts/record_release.py` recorded of a release.

mod api;
#[path = "../common/mod.rs"]
mod common;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use common::Sandbox;
use serde::Deserialize;
use serde_json::{Value, json};

const RELEASES: [&str; 1] = ["dcae823"];

#[derive(Deserialize)]
struct Recorded {
    args: Vec<String>,
    stdin: Option<String>,
    status: i32,
    objects: Vec<Value>,
}

fn folder(release: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(release)
}

/// The recorded answers that a later release improves on, each with what it gives instead. The
/// miss needs one fact as well, and uses three facts that hold where the recorded one uses one.
const IMPROVED: [(&str, &str); 1] = [(
    r#""nearest_miss":["not grant(finance,wiki)"]"#,
    r#""nearest_miss":["not stands_in_for(omar,dana)"]"#,
)];

/// Whether `now` has all that `then` had. An object may gain fields.
fn keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| keeps(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| keeps(now, then))
        }
        _ => now == then,
    }
}

#[test]
fn the_comparison_finds_a_lost_or_changed_field() {
    let then = json!([{"goal": "p", "sets": [[0, 1]], "stopped": null}]);
    assert!(keeps(&json!([{"goal": "p", "sets": [[0, 1]], "stopped": null, "new": 1}]), &then));
    assert!(!keeps(&json!([{"goal": "p", "sets": [[0, 1]]}]), &then));
    assert!(!keeps(&json!([{"goal": "p", "sets": [[0]], "stopped": null}]), &then));
    assert!(!keeps(&json!([]), &then));
}

/// The commands that read a snapshot read the one that the release wrote.
#[test]
fn commands_and_snapshots_give_the_released_statuses_and_json() {
    for folder in RELEASES.map(folder) {
        let results = std::fs::read_to_string(folder.join("results.jsonl")).unwrap();
        let results = IMPROVED.iter().fold(results, |all, (then, now)| all.replace(then, now));
        assert!(results.lines().count() > 50);
        for line in results.lines() {
            let Recorded { args, stdin, status, objects } = serde_json::from_str(line).unwrap();
            let mut sandbox = Sandbox::new();
            for name in args.iter().filter(|name| folder.join(name).is_file()) {
                sandbox = sandbox.and(name, std::fs::read(folder.join(name)).unwrap());
            }
            let input = stdin.map(|name| std::fs::read_to_string(folder.join(name)).unwrap());
            let words: Vec<_> = args.iter().map(String::as_str).collect();
            let ran = sandbox.pipe(&words, &input.unwrap_or_default());
            assert_eq!(ran.status, status, "{args:?}: {}", ran.err);
            if words.contains(&"jsonl") {
                assert!(keeps(&ran.json().into(), &objects.into()), "{args:?}: {}", ran.out);
            }
        }
    }
}

#[test]
fn every_released_flag_is_accepted() {
    for folder in RELEASES.map(folder) {
        let flags = std::fs::read_to_string(folder.join("flags.json")).unwrap();
        let flags: BTreeMap<String, Vec<String>> = serde_json::from_str(&flags).unwrap();
        assert!(flags.len() > 15 && flags["explain"].len() > 30);
        let sandbox = Sandbox::new();
        // Without a file, the run ends once the flags are parsed.
        let is_known = |command, flag| {
            let err = sandbox.run(&[command, flag]).err;
            !err.contains("unexpected argument") && !err.contains("unrecognized subcommand")
        };
        assert!(!is_known("explain", "--no-such-flag") && !is_known("no-such-command", "--help"));
        for (command, flags) in &flags {
            flags.iter().for_each(|flag| assert!(is_known(command, flag), "{command} {flag}"));
        }
    }
}
