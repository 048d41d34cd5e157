//! Broken input gives a located error, and never a panic or a hang.

use super::{FIXTURES, fixture, load_file, load_text, open};
use crate::error::Diagnostic;
use crate::kb::KnowledgeBase;
use crate::read::Syntax;
use crate::read::owl::{Documents, goal, is_owl_goal, recognise};
use crate::read::shared::Source;

const SYNTAXES: [Syntax; 6] = {
    use Syntax::*;
    [Functional, Owlxml, Rdfxml, Turtle, Manchester, Obo]
};

/// Reads the text and prints every axiom.
fn read_as(text: &str, syntax: Syntax) -> Result<usize, Diagnostic> {
    let (mut kb, mut documents) = (KnowledgeBase::default(), Documents::default());
    let source = Source::from_text("text", text);
    recognise(&source);
    documents.add(&mut kb, source, syntax, false)?;
    let axioms = documents.finish(&mut kb, &Default::default())?;
    for (axiom, _) in &axioms {
        assert!(axiom.line > 0 && kb.functional(axiom.term).contains('('));
        kb.manchester(axiom.term);
    }
    Ok(axioms.len())
}

fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let marks: Vec<char> = "()<>[]{}\"'\\&;:#!^@%=,._/ \né∃".chars().collect();
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=chars.len());
        let end = chars.len().min(at + random.usize(..40));
        match random.u8(..8) {
            0 => chars.truncate(at),
            1 | 2 => drop(chars.drain(at..end)),
            3 | 4 => {
                let (copy, to) = (chars[at..end].to_vec(), random.usize(..=chars.len()));
                chars.splice(to..to, copy);
            }
            _ => chars.insert(at, marks[random.usize(..marks.len())]),
        }
    }
    chars.into_iter().collect()
}

#[test]
fn mutated_files_load_or_give_a_located_error() {
    let mut random = fastrand::Rng::with_seed(7);
    for (name, syntax) in FIXTURES.iter().zip(SYNTAXES) {
        let text = open(&fixture(name)).text;
        let mut errors = 0;
        for _ in 0..500 {
            if let Err(error) = read_as(&mutate(&text, &mut random), syntax) {
                assert!(error.place().is_some() && error.hint().is_some(), "{error}");
                assert!(error.to_string().contains('^'), "{error}");
                errors += 1;
            }
        }
        assert!(errors > 50, "{name}");
    }
}

#[test]
fn mutated_goals_parse_or_give_a_located_error() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut loaded = load_file(&fixture(FIXTURES[0]));
    for _ in 0..10_000 {
        let term = loaded.axioms[random.usize(..loaded.axioms.len())].term;
        let text =
            if random.bool() { loaded.kb.manchester(term) } else { loaded.kb.functional(term) };
        let source = Source::from_text("goal", &mutate(&text, &mut random));
        is_owl_goal(&loaded.kb, &source.text);
        match goal(&mut loaded.kb, &source, &source.text) {
            Ok(axiom) => assert!(!loaded.kb.manchester(axiom).is_empty()),
            Err(error) => assert!(error.to_string().contains("goal:"), "{error}"),
        }
    }
}

#[test]
fn the_wrong_syntax_is_an_error() {
    for (name, right) in FIXTURES.iter().zip(SYNTAXES) {
        for syntax in SYNTAXES.into_iter().filter(|&syntax| syntax != right) {
            assert!(read_as(&open(&fixture(name)).text, syntax).is_err(), "{name} as {syntax:?}");
        }
    }
}

#[test]
fn a_file_cut_between_two_axioms_is_an_error() {
    for ((name, syntax), end) in
        FIXTURES.iter().zip(SYNTAXES).zip([")", "</Ontology>", "</rdf:RDF>"])
    {
        let text = open(&fixture(name)).text;
        let error = read_as(&text[..text.rfind(end).unwrap()], syntax).unwrap_err();
        assert!(error.message().contains("the text ends"), "{error}");
    }
}

#[test]
fn nesting_is_bounded_in_every_syntax() {
    let not = "<http://www.w3.org/2002/07/owl#complementOf>";
    let turtle =
        format!("<a> <http://www.w3.org/2000/01/rdf-schema#subClassOf> |[ {not} |<b>| ]| .");
    for pattern in [
        "Ontology(SubClassOf(<a> |ObjectComplementOf(|<b>|)|))",
        "Class: <a> SubClassOf: |<r> some (|<b>|)|",
        "Class: <a> SubClassOf: |not |<b>||",
        "<Ontology><SubClassOf><Class IRI='a'/>|<ObjectComplementOf>|<Class IRI='b'/>|</ObjectComplementOf>|</SubClassOf></Ontology>",
        &turtle,
    ] {
        let parts: Vec<&str> = pattern.split('|').collect();
        let nest =
            |n| [parts[0], &parts[1].repeat(n), parts[2], &parts[3].repeat(n), parts[4]].concat();
        assert_eq!(load_text(&nest(256)).unwrap().listing().len(), 1);
        for depth in [257, 50_000] {
            let error = load_text(&nest(depth)).err().expect(pattern);
            assert!(error.message().contains("256 deep"), "{error}");
        }
    }
}

#[test]
fn shared_blank_nodes_cannot_make_a_huge_term() {
    let owl = "http://www.w3.org/2002/07/owl#";
    let levels: String =
        (0..60).map(|i| format!("_:n{i} <{owl}unionOf> (_:n{0} _:n{0}) .\n", i + 1)).collect();
    let text =
        format!("<a> <{owl}equivalentClass> _:n0 .\n{levels}_:n60 <{owl}complementOf> <b> .");
    assert_eq!(load_text(&text).err().unwrap().place(), Some(("text", 1)));
}

#[test]
fn entities_cannot_expand_without_bound() {
    let levels: String = (0..12)
        .map(|i| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i + 1).repeat(10)))
        .collect();
    for dtd in [format!("{levels}<!ENTITY e12 ''>"), "<!ENTITY e0 '&e0;'>".to_owned()] {
        let error =
            load_text(&format!("<!DOCTYPE x [{dtd}]>\n<Ontology>&e0;</Ontology>")).err().unwrap();
        assert_eq!(error.message(), "the entity `&e0;` expands too far");
    }
}
