//! Published ontologies, from the folder that `KBWHY_DATA` names.

use std::path::{Path, PathBuf};

use super::{assert_same, load, load_file, open};
use crate::kb::owl::Owl;
use crate::read::shared::stem_and_extension;

fn ontologies() -> PathBuf {
    let folder = std::env::var_os("KBWHY_DATA").expect("KBWHY_DATA must name the folder of data");
    Path::new(&folder).join("data/ontologies")
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn every_file_loads_with_a_line_for_each_axiom() {
    let folder = ontologies();
    let mut paths = files(&folder);
    // The W3C's checks are kept as JSON, and have a test of their own.
    paths.retain(|path| stem_and_extension(&path.to_string_lossy()).1 != "jsonl");
    assert!(paths.len() > 300);
    for path in paths {
        let loaded = load_file(&path);
        assert!(loaded.axioms.iter().all(|axiom| axiom.line > 0), "{}", path.display());
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn galen_and_go_equal_their_functional_twins() {
    let folder = ontologies();
    for (name, twin, count) in
        [("galen.nt.gz", "galen.ofn.gz", 36_547), ("go.obo.gz", "go.ofn.gz", 85_971)]
    {
        let found = load_file(&folder.join("as-published").join(name)).canonical();
        assert_same(&found, &load_file(&folder.join("large").join(twin)).canonical(), name);
        assert_eq!(found.len(), count);
    }
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn the_corpus_holds_the_axioms_of_its_el_twins() {
    let folder = ontologies();
    let mut compared = 0;
    for path in files(&folder.join("corpus")) {
        let name = path.to_string_lossy();
        let twin = folder.join(format!("corpus-el/{}.ofn.gz", stem_and_extension(&name).0));
        if twin.exists() {
            let expected = load_file(&twin).canonical();
            assert_same(&(&load_file(&path).canonical() & &expected), &expected, &name);
            compared += 1;
        }
    }
    assert_eq!(compared, 19);
}

#[test]
#[ignore = "needs KBWHY_DATA"]
fn lubm_data_finds_its_schema_once() {
    let folder = ontologies();
    let [data, schema] =
        ["university0-0", "univ-bench"].map(|n| folder.join(format!("lubm/{n}.owl.gz")));
    let (alone, both) = (load_file(&data), load([open(&data), open(&schema)]).unwrap());
    assert_eq!(alone.listing(), both.listing());
    assert!(alone.kb.warnings.is_empty());
    let kinds = || alone.axioms.iter().map(|axiom| alone.kb.values.owl(axiom.term).unwrap().0);
    assert!(kinds().filter(|&kind| kind == Owl::ObjectPropertyAssertion).count() > 4000);
    assert!(kinds().all(|kind| kind != Owl::Unreadable));
}
