//! Checks that the tests of Soufflé and Nemo programs share.

use std::path::Path;

use crate::common::{Sandbox, run_in, shared};

/// What `query` prints for the outputs of the program `name`. Also checks that each fact reads
/// back as a goal, that its explanations verify, and that a snapshot and a translation agree.
pub fn outputs(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let facts = sandbox.facts(&[name]);
    let again = sandbox.pipe(&["query", name, "--queries", "-"], &facts.join("\n"));
    assert_eq!(again.out.lines().collect::<Vec<_>>(), facts, "{}", again.err);

    let explained = sandbox.run(&["explain", name, "--format", "jsonl"]);
    let verified = sandbox.pipe(&["verify", name, "--against", "-"], &explained.out);
    assert_eq!(verified.status, 0, "{}{}", verified.out, verified.err);

    sandbox.run(&["build", name, "-o", "saved.kbwhy"]);
    assert_eq!(sandbox.facts(&["saved.kbwhy"]), facts);

    sandbox.run(&["translate", name, "-o", "native.dl"]);
    let counts = |file| {
        let results = sandbox.json(&["count", file]);
        let mut counts: Vec<_> = results.iter().map(|result| result["count"].as_u64()).collect();
        counts.sort();
        counts
    };
    assert_eq!(counts("native.dl"), counts(name), "{}", sandbox.run(&["translate", name]).out);
    facts
}

/// Checks that the program is refused at its last line, in a message that has `words`.
pub fn assert_refused(name: &str, program: &str, words: &str) {
    let ran = Sandbox::with(name, program).run(&["query", name, "--all"]);
    let place = format!("{name}:{}", program.lines().count());
    let message = ran.err.lines().find(|line| line.starts_with("error")).unwrap_or_default();
    assert!(
        ran.status == 2
            && message.contains(words)
            && ran.err.contains(&place)
            && ran.err.contains("hint"),
        "{program}\n{}",
        ran.err
    );
}

/// Explains the goals of the key to the GALEN tables, compares the counts, and verifies the sets.
pub fn check_galen_key(program: &Path) {
    let folder = shared();
    let (key, input) =
        ("keys/galen-tables.tsv", [program.to_str().unwrap(), "-F", "data/galen-tables"]);
    let explain = ["explain", "--queries", key, "--limit", "all", "--format", "jsonl"];
    let ran = run_in(&folder, &[&explain[..], &input].concat(), "");
    let key = std::fs::read_to_string(folder.join(key)).unwrap();
    let expected: Vec<_> = key.lines().filter_map(|line| line.split('\t').nth(1)).collect();
    let found: Vec<_> = ran.json().iter().map(|result| result["count"].to_string()).collect();
    assert_eq!((ran.status, found.len(), ran.err.as_str()), (0, 300, ""));
    assert_eq!(found, expected);
    let verified = run_in(&folder, &[&["verify", "--against", "-"], &input[..]].concat(), &ran.out);
    assert_eq!(verified.status, 0, "{}", verified.out);
}
