//! What each syntax gives, and on which lines.

use super::{FIXTURES, assert_same, fixture, load, load_file, load_text, open};
use crate::kb::owl::{Entity, Owl, Vocabulary};
use crate::read::Syntax;
use crate::read::owl::recognise;
use crate::read::shared::Source;

const TURTLE: &str = "@prefix : <http://e.org/#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

fn turtle(body: &str) -> Vec<String> {
    load_text(&format!("{TURTLE}{body}")).unwrap().listing()
}

#[test]
fn the_fixture_has_every_constructor_and_prints_back() {
    let loaded = load_file(&fixture("constructors.ofn"));
    let all = loaded.canonical().into_iter().collect::<String>();
    for constructor in
        Owl::ALL.iter().filter(|c| !matches!(c, Owl::Unreadable | Owl::AnonymousIndividual))
    {
        assert!(all.contains(&format!("{}(", constructor.name())), "{constructor:?}");
    }
    let printed: Vec<_> = loaded.axioms.iter().map(|a| loaded.kb.functional(a.term)).collect();
    let again = load_text(&printed.join("\n")).unwrap();
    assert_same(&again.canonical(), &loaded.canonical(), "printed");
}

#[test]
fn all_syntaxes_give_the_same_axioms_kinds_and_labels() {
    let vocabulary = |loaded: &super::Loaded| {
        let kb = &loaded.kb;
        let entries =
            kb.vocabulary.entries().filter(|(iri, ..)| kb.functional(*iri).contains("zoo#"));
        entries
            .map(|(iri, kinds, label)| format!("{} {kinds} {label:?}", kb.functional(iri)))
            .collect()
    };
    let expected = load_file(&fixture(FIXTURES[0]));
    for name in &FIXTURES[1..5] {
        let found = load_file(&fixture(name));
        assert_same(&found.canonical(), &expected.canonical(), name);
        assert_same(&vocabulary(&found), &vocabulary(&expected), name);
    }
    let name = |local| {
        expected
            .kb
            .manchester(expected.kb.entity(&format!("http://example.org/zoo#{local}")).unwrap())
    };
    assert_eq!(["Cat", "Dog", "Unused"].map(name), ["'house cat'", "Dog", "Unused"]);
}

#[test]
fn a_restored_vocabulary_equals_the_original() {
    let original = load_file(&fixture(FIXTURES[0])).kb.vocabulary;
    let mut restored = Vocabulary::default();
    original.entries().for_each(|(iri, kinds, label)| restored.restore(iri, kinds, label));
    assert!(restored.entries().eq(original.entries()));
    assert_eq!(restored.all(Entity::Individual).count(), 4);
}

#[test]
fn content_decides_the_syntax() {
    use Syntax::*;
    for (name, syntax) in FIXTURES.iter().zip([Functional, Owlxml, Rdfxml, Turtle, Manchester, Obo])
    {
        let misnamed = Source::from_text("x.owl", &open(&fixture(name)).text);
        assert_eq!(recognise(&misnamed), Some(syntax), "{name}");
    }
    let of = |name, text| recognise(&Source::from_text(name, text));
    assert_eq!(of("x.nt", "_:a <http://p> <http://b> ."), Some(Ntriples));
    assert_eq!(of("x", "PREFIX e: <http://e/>\n[] a e:C ."), Some(Turtle));
    assert_eq!(of("x", "[Term]\nid: A:1"), Some(Obo));
    for rules in [
        "@prefix e: <http://e/> .\ne:p(e:a).",
        "@prefix e: <http://e/>\n@facts\n<http://e/p>(a).",
        "@prefix e: <http://e/> .\n[a rule] e:p(X) :- q(X).",
        "@prefix e: <http://e/> .\ne:wet :- e:rain.",
        "[r1] a :- b.",
        "[Term]\na :- b.",
        "SubClassOf(a, b).",
        "Ontology(go).",
        "#input edge from \"edges.csv\".",
        "GO:1\tGO:2\nGO:2\tGO:3",
        "GO:1,RO:2,GO:3",
        "",
    ] {
        assert_eq!(of("x", rules), None, "{rules}");
    }
}

#[test]
fn obo_follows_the_mapping() {
    let animal = r"'5\'-{odd} animal'";
    let listing = load_file(&fixture("clauses.obo")).listing().join("\n").replace(animal, "animal");
    let expected = "\
4 not cat SubClassOf animal
10 cat SubClassOf animal
11 cat SubClassOf 'part of' some Z:3
12 cat and ('part of' some Z:3) SubClassOf eats some fish
13 cat SubClassOf (eats min 1 animal) and (eats max 2 animal)
14 cat SubClassOf eats only (not Z:3)
15 cat SubClassOf eats only fish
17 cat DisjointWith Z:3
18 Z:1 relationship: eats
23 animal EquivalentTo Z:3 and ('part of' some Z:4)
24 animal EquivalentTo Z:4
25 animal EquivalentTo cat or Z:4
37 Transitive: 'part of'
39 'part of' InverseOf has_part
43 eats Domain animal
44 eats Range animal
45 eats SubPropertyOf meets
46 eats o has_part SubPropertyOf eats
47 has_part o eats SubPropertyOf eats
57 tom Type cat
58 tom 'part of' Z:8
59 tom eats Z:8";
    assert_eq!(listing, expected);
    let kb = load_file(&fixture("clauses.obo")).kb;
    for local in ["BFO_0000050", "zoo#eats"] {
        assert!(kb.entity(&format!("http://purl.obolibrary.org/obo/{local}")).is_some());
    }
}

#[test]
fn turtle_without_declarations_keeps_its_content() {
    let found = turtle(
        ":A rdfs:subClassOf [ a owl:Restriction ;
           owl:onProperty :r ; owl:someValuesFrom :B
         ] ; :remark \"\"\"on a
         class\"\"\" .
         :years rdfs:subPropertyOf :age .
         :x :age 3 ; :r [ a :B ] ; <http://purl.org/dc/terms/creator> :me .
         :C owl:unionOf (:A :B) .
         [ a owl:Axiom ; owl:annotatedSource :B ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :C ; :why 1 ] .",
    );
    let expected = [
        "2 A SubClassOf r some B",
        "6 years SubPropertyOf age",
        "7 x age 3",
        "7 _:f1-b1 Type B",
        "7 x r _:f1-b1",
        "8 C EquivalentTo A or B",
        "9 B SubClassOf C",
    ];
    assert_eq!(found, expected);
}

#[test]
fn triples_that_are_no_axiom_are_kept_as_unreadable() {
    for (body, expected) in [
        (":A rdfs:subclassOf :B .", "rdfs:subclassOf"),
        (":A rdfs:subClassOf [ owl:onProperty :r ] .", "[owl:onProperty <http://e.org/#r>]"),
        (":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .", "owl:complementOf"),
        (
            ":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:m . _:m rdf:first :C ; rdf:rest _:m .",
            "owl:unionOf",
        ),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B, :C ] .", "owl:some"),
        (":mbox a owl:DatatypeProperty, owl:InverseFunctionalProperty .", "owl:InverseFunctional"),
        (":r a owl:ObjectProperty . :x :r \"text\" .", "\"text\""),
    ] {
        let loaded = load_text(&format!("{TURTLE}{body}")).unwrap();
        let [axiom] = loaded.axioms[..] else { panic!("{body}: {:?}", loaded.listing()) };
        assert_eq!(loaded.kb.values.owl(axiom.term).unwrap().0, Owl::Unreadable, "{body}");
        assert!(loaded.listing()[0].contains(expected), "{:?}", loaded.listing());
    }
}

#[test]
fn an_unknown_kind_of_axiom_is_kept_as_unreadable() {
    let functional = load_text("Ontology(\nGraphRule(<a>\n (<b>)))").unwrap();
    assert_eq!(functional.listing(), ["2 GraphRule(<a> (<b>))"]);
    let xml = load_text("<Ontology>\n<GraphRule><A/></GraphRule></Ontology>").unwrap();
    assert_eq!(xml.listing(), ["2 <GraphRule><A/></GraphRule>"]);
}

#[test]
fn rdf_xml_may_have_entities_and_any_encoding() {
    let text = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE rdf:RDF [ <!-- it's a comment -->
  <!ENTITY e '&site;#'> <!ENTITY site "http://e.org/"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="&e;"
    xmlns:s="http://www.w3.org/2000/01/rdf-schema#" xmlns:o="http://www.w3.org/2002/07/owl#">
  <s:Class rdf:about="&e;A">
    <s:label><![CDATA[&e;]]></s:label>
    <s:subClassOf>
      <o:Restriction><o:onProperty rdf:resource="&e;r"/><o:hasValue>x</o:hasValue>
      </o:Restriction>
    </s:subClassOf>
    <s:subClassOf rdf:resource="&e;B"/>
  </s:Class>
</rdf:RDF>"#;
    let loaded = load_text(text).unwrap();
    assert_eq!(loaded.listing(), ["8 '&e;' SubClassOf r value \"x\"", "12 '&e;' SubClassOf B"]);
    assert_eq!(loaded.kb.prefixes.get("e"), Some("http://e.org/#"));
}

#[test]
fn a_later_file_declares_for_an_earlier_one() {
    let files = [
        format!("{TURTLE}:x :note 1 ; :size 2 ."),
        "Prefix: : <http://e.org/#>\nClass: A SubClassOf:\n B,\n size min 1".to_owned(),
        "Prefix(:=<http://e.org/#>) Declaration(AnnotationProperty(:note)) Declaration(DataProperty(:size))".to_owned(),
    ];
    let loaded = load(files.iter().map(|text| Source::from_text("text", text))).unwrap();
    assert_eq!(loaded.listing(), ["2 x size 2", "3 A SubClassOf B", "4 A SubClassOf size min 1"]);
    assert!(loaded.kb.functional(loaded.axioms[2].term).contains("DataMinCardinality"));
}

#[test]
fn anonymous_individuals_belong_to_their_file() {
    let loaded =
        load(["a", "b"].map(|name| Source::from_text(name, "ClassAssertion(<c> _:x)"))).unwrap();
    assert_ne!(loaded.axioms[0].term, loaded.axioms[1].term);
}
