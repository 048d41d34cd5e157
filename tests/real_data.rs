//! Real knowledge bases against their answer keys. These need `KBWHY_DATA`.

mod common;

use common::{run_in, shared};

/// Explains every goal of the key, compares the counts, and verifies the sets.
fn check_key(program: &str, key: &str) {
    let folder = shared();
    let ran = run_in(
        &folder,
        &["explain", program, "--queries", key, "--limit", "all", "--format", "jsonl"],
        "",
    );
    let key = std::fs::read_to_string(folder.join(key)).unwrap();
    let expected: Vec<_> = key.lines().filter(|line| !line.starts_with('#')).collect();
    let found: Vec<_> = ran
        .json()
        .iter()
        .map(|result| format!("{}\t{}", result["goal"].as_str().unwrap(), result["count"]))
        .collect();
    assert_eq!((ran.status, found), (0, expected.iter().map(|line| line.to_string()).collect()));
    let verified = run_in(&folder, &["verify", program, "--against", "-"], &ran.out);
    assert_eq!(verified.status, 0, "{}", verified.out);
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn galen_tables_match_their_key() {
    check_key("data/galen-tables/subsumption.dl", "keys/galen-tables.tsv");
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn drugs_match_their_key() {
    check_key("data/bio/drugs.dl", "keys/bio.tsv");
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn galen_tables_have_the_published_number_of_facts() {
    let folder = shared();
    let out = run_in(&folder, &["query", "data/galen-tables/subsumption.dl", "--all"], "").out;
    let count = |name| out.lines().filter(|line| line.starts_with(name)).count();
    assert_eq!(["below(", "link(", "subclass("].map(count), [1_068_008, 309_713, 455_126]);
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn dlgp_files_load_and_their_facts_are_explained() {
    let folder = shared().join("data/dlgp");
    let lubm = ["lubm-ex-20.dlp", "University0_0.dlp.gz", "lubm-ex-queries.dlp"];
    for (files, goals) in [
        (&lubm[..], &["-q", "Q1(X)", "--deepest", "3"][..]),
        (&["animals.dlp", "A.dlp"], &["--all"]),
    ] {
        let ran = run_in(&folder, &[&["explain", "--format", "jsonl"], files, goals].concat(), "");
        assert!(ran.status == 0 && ran.json().len() > 3, "{}", ran.err);
        let verified = run_in(&folder, &[&["verify", "--against", "-"], files].concat(), &ran.out);
        assert_eq!(verified.status, 0, "{}", verified.out);
    }
}
