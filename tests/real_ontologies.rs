//! Published ontologies against their answer keys. These need `KBWHY_DATA`.

mod common;

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use common::{Sandbox, run_in, shared};
use kbwhy::Loader;
use serde_json::Value;

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn run(command: &str, file: &Path, rest: &[&str], input: &str) -> common::Ran {
    run_in(Path::new("."), &[&[command, file.to_str().unwrap()], rest].concat(), input)
}

fn classification(file: &Path) -> BTreeSet<String> {
    let ran = run("query", file, &["--all"], "");
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran.out.lines().filter(|line| !line.contains("PropertyAssertion(")).map(str::to_owned).collect()
}

/// The axioms of a file, in functional syntax.
fn axioms(file: &Path) -> BTreeSet<String> {
    let kb = Loader::new().file(file).and_then(Loader::finish).unwrap();
    kb.statements().filter_map(|id| kb.statement(id).axiom()).collect()
}

/// Compares the number and the summed sizes of the explanations of the key's finished goals.
fn check_key(ontology: &Path, key: &Path) {
    let key = std::fs::read_to_string(key).unwrap();
    let rows: Vec<_> =
        key.lines().filter(|line| !line.starts_with('#') && !line.ends_with("timeout")).collect();
    let ran = run(
        "explain",
        ontology,
        &["--queries", "-", "--limit", "all", "--format", "jsonl"],
        &rows.join("\n"),
    );
    assert_eq!((ran.status, ran.out.lines().count()), (0, rows.len()), "{}", ran.err);
    #[derive(serde::Deserialize)]
    struct Listed {
        goal: String,
        explanations: Vec<Vec<u32>>,
    }
    for (row, line) in rows.iter().zip(ran.out.lines()) {
        let Listed { goal, explanations } = serde_json::from_str(line).unwrap();
        let found = format!(
            "{goal}\t{}\t{}",
            explanations.len(),
            explanations.iter().map(Vec::len).sum::<usize>()
        );
        assert_eq!(row.trim_end_matches("\tcomplete"), found);
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn the_corpus_has_hermits_entailments_and_justifications() {
    let folder = shared();
    let originals = entries(&folder.join("data/ontologies/corpus"));
    for file in entries(&folder.join("data/ontologies/corpus-el")) {
        let stem = name(&file).trim_end_matches(".ofn.gz");
        let mut entailed = String::new();
        let key =
            std::fs::File::open(folder.join(format!("keys/corpus/{stem}.entailed.gz"))).unwrap();
        flate2::read::GzDecoder::new(key).read_to_string(&mut entailed).unwrap();
        let expected: BTreeSet<_> =
            entailed.lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect();
        assert!(classification(&file) == expected, "{stem}");
        check_key(&file, &folder.join(format!("keys/corpus/{stem}.tsv")));
        let original =
            originals.iter().find(|path| name(path).starts_with(&format!("{stem}."))).unwrap();
        assert_eq!(run("query", original, &["--queries", "-"], &entailed).status, 0, "{stem}");
    }
    assert_eq!(
        classification(&folder.join("data/ontologies/corpus/ore-publications-inconsistent.owx.gz")),
        ["false".to_owned()].into()
    );
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn galen_and_go_match_their_keys() {
    let folder = shared();
    for name in ["galen", "go"] {
        check_key(
            &folder.join(format!("data/ontologies/large/{name}.ofn.gz")),
            &folder.join(format!("keys/{name}.tsv")),
        );
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn every_published_file_is_reasoned_with() {
    let folder = shared().join("data/ontologies");
    for file in
        ["as-published", "corpus", "lubm"].iter().flat_map(|part| entries(&folder.join(part)))
    {
        let ran = run("explain", &file, &["-q", "false", "--limit", "1"], "");
        assert_eq!(
            ran.status == 0,
            name(&file).contains("inconsistent"),
            "{}: {ran:?}",
            file.display()
        );
        assert!(ran.status < 2, "{}", ran.err);
    }
    let goal = "<http://www.Department0.University0.edu/FullProfessor0> Type Employee";
    let lubm = run_in(
        &folder.join("lubm"),
        &["explain", "university0-0.owl.gz", "univ-bench.owl.gz", "-q", goal],
        "",
    );
    assert_eq!(lubm.status, 0, "{lubm:?}");
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn elks_cases_give_their_hierarchies() {
    let folder = shared().join("data/ontologies/elk-tests");
    let mut cases = 0;
    for expected in
        ["classification", "realization"].iter().flat_map(|part| entries(&folder.join(part)))
    {
        let is_compared = |line: &String| {
            name(&expected).ends_with(".instancetaxonomy") || !line.starts_with("ClassAssertion")
        };
        let closure =
            |file: &Path| classification(file).into_iter().filter(is_compared).collect::<Vec<_>>();
        // An expected hierarchy is an ontology too, whose entailments are its closure.
        if name(&expected).ends_with("taxonomy") {
            assert_eq!(
                closure(&expected.with_extension("owl")),
                closure(&expected),
                "{}",
                name(&expected)
            );
            cases += 1;
        }
    }
    assert!(cases > 50);
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn elks_property_hierarchies_are_entailed() {
    let folder = shared().join("data/ontologies/elk-tests/classification/object_property");
    let mut taxonomies = entries(&folder);
    taxonomies.retain(|path| name(path).ends_with("taxonomy"));
    assert!(!taxonomies.is_empty());
    for expected in taxonomies {
        let goals = Vec::from_iter(axioms(&expected)).join("\n");
        let ran = run("query", &expected.with_extension("owl"), &["--queries", "-"], &goals);
        assert_eq!(ran.status, 0, "{}: {}", name(&expected), ran.err);
    }
}

/// Compares the sets under `field` of a result with the files in a folder.
fn check_published(
    result: &Value,
    field: &str,
    published: impl Iterator<Item = BTreeSet<String>>,
) -> usize {
    let axiom = |index: &Value| {
        result["statements"][index.as_u64().unwrap() as usize]["axiom"].as_str().unwrap().to_owned()
    };
    let found = result[field]
        .as_array()
        .unwrap()
        .iter()
        .map(|set| set.as_array().unwrap().iter().map(axiom).collect());
    // Two files may order the operands of one axiom differently.
    let unordered = |set: BTreeSet<String>| {
        let words = |axiom: &String| {
            let mut words: Vec<_> = axiom
                .split(['(', ')', ' '])
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect();
            words.sort();
            words
        };
        BTreeSet::from_iter(set.iter().map(words))
    };
    let found = BTreeSet::from_iter(found.map(unordered));
    assert_eq!(found, published.map(unordered).collect(), "{}", result["goal"]);
    found.len()
}

fn goal_of(case: &Path) -> String {
    let file = entries(case).into_iter().find(|path| name(path).ends_with(".entailment")).unwrap();
    axioms(&file).pop_first().unwrap()
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn published_justifications_and_repairs_are_found() {
    let folder = shared().join("data/ontologies");
    let files = |case: &Path, kind| entries(&case.join(kind)).into_iter().map(|file| axioms(&file));
    let small: Vec<_> = entries(&folder.join("elk-justifications/simple"))
        .into_iter()
        .filter(|path| path.is_dir())
        .collect();
    for case in &small {
        let ontology = case.with_extension("").with_extension("owl");
        let result = |command| {
            run(
                command,
                &ontology,
                &["-q", &goal_of(case), "--limit", "all", "--format", "jsonl"],
                "",
            )
            .json()
            .remove(0)
        };
        check_published(&result("explain"), "explanations", files(case, "justifications"));

        check_published(&result("repair"), "repairs", files(case, "repairs"));
    }
    let cases = entries(&folder.join("elk-justifications/galen"));
    let sandbox =
        Sandbox::with("goals", cases.iter().map(|case| goal_of(case) + "\n").collect::<String>());
    let results = sandbox.json(&[
        "explain",
        folder.join("as-published/galen.nt.gz").to_str().unwrap(),
        "--queries",
        "goals",
        "--limit",
        "all",
    ]);
    let counts = cases.iter().zip(&results).map(|(case, result)| {
        check_published(result, "explanations", files(case, "justifications"))
    });
    assert_eq!((small.len(), results.len(), counts.sum::<usize>()), (6, 50, 84));
}
