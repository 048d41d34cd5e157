//! Where imports are found.

use std::io::Write;
use std::path::Path;

use super::{load, load_file, open};
use crate::kb::KnowledgeBase;
use crate::read::Syntax;
use crate::read::owl::Documents;

/// Writes an ontology whose one axiom has `name` as its subclass.
fn write(folder: &Path, file: &str, name: &str, imports: &[&str]) {
    let imports: String =
        imports.iter().map(|iri| format!("Import(<http://e.org/{iri}>)\n")).collect();
    let text = format!(
        "Ontology(<http://e.org/{name}> <http://e.org/v1/{name}>\n{imports}SubClassOf(<{name}> <top>))"
    );
    let path = folder.join(file);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let mut out = std::fs::File::create(path).unwrap();
    match file.ends_with(".gz") {
        true => flate2::write::GzEncoder::new(out, Default::default()).write_all(text.as_bytes()),
        false => out.write_all(text.as_bytes()),
    }
    .unwrap();
}

#[test]
fn imports_come_from_the_catalog_and_the_folder_once_each() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "main.ofn", "main", &["listed", "zipped.owl", "v1/renamed", "absent"]);
    write(folder, "sub dir/one.ofn", "listed", &["main", "tree/leaf.ofn"]);
    write(folder, "mirror/leaf.ofn", "leaf", &[]);
    write(folder, "zipped.ofn.gz", "zipped", &["zipped.owl", "listed"]);
    write(folder, "other-name.owl", "renamed", &[]);
    write(folder, "bystander.owl", "bystander", &["absent"]);
    let catalog = r#"<catalog><group xml:base="sub%20dir/"><uri name="http://e.org/listed" uri="one.ofn"/></group>
        <rewriteURI uriStartString="http://e.org/tree/" rewritePrefix="mirror/"/></catalog>"#;
    std::fs::write(folder.join("catalog-v001.xml"), catalog).unwrap();

    let loaded = load_file(&folder.join("main.ofn"));
    let names: Vec<_> =
        loaded.listing().iter().map(|line| line.split(' ').nth(1).unwrap().to_owned()).collect();
    assert_eq!(names, ["main", "listed", "zipped", "renamed", "leaf"]);
    assert!(loaded.axioms.iter().map(|axiom| axiom.file).eq(0..5));
    let [warning] = &loaded.kb.warnings[..] else { panic!("{:?}", loaded.kb.warnings) };
    assert!(warning.message().contains("<http://e.org/absent>"));
    assert_eq!(warning.place().unwrap().1, 5);
}

#[test]
fn a_given_file_satisfies_an_import_by_its_version_iri() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "a/main.ofn", "main", &["v1/base"]);
    write(folder.path(), "b/other.ofn", "base", &[]);
    let loaded =
        load(["a/main.ofn", "b/other.ofn"].map(|name| open(&folder.path().join(name)))).unwrap();
    assert_eq!((loaded.axioms.len(), loaded.kb.warnings.len()), (2, 0));
}

#[test]
fn an_import_of_the_background_is_background() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "main.ofn", "main", &[]);
    write(folder.path(), "base.ofn", "base", &["deep"]);
    write(folder.path(), "deep.ofn", "deep", &[]);
    let (mut kb, mut documents) = (KnowledgeBase::default(), Documents::default());
    for (name, background) in [("main.ofn", false), ("base.ofn", true), ("./main.ofn", false)] {
        let source = open(&folder.path().join(name));
        documents.add(&mut kb, source, Syntax::Functional, background).unwrap();
    }
    let flags: Vec<_> = documents
        .finish(&mut kb, &Default::default())
        .unwrap()
        .iter()
        .map(|(_, flag)| *flag)
        .collect();
    assert_eq!(flags, [false, true, true]);
}
