//! Tests of the readers, the printers and goals, and what they share.

mod damage;
mod goals;
mod imports;
mod published;
mod syntaxes;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::document::Axiom;
use super::{Documents, recognise};
use crate::error::Diagnostic;
use crate::kb::KnowledgeBase;
use crate::kb::Value;
use crate::kb::owl::Owl;
use crate::kb::owl::iri::THING;
use crate::read::shared::Source;

const FIXTURES: [&str; 6] = [
    "constructors.ofn",
    "constructors.owx",
    "constructors.rdf",
    "constructors.ttl",
    "constructors.omn",
    "clauses.obo",
];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ontologies").join(name)
}

fn open(path: &Path) -> Source {
    Source::open(path, &Default::default(), &mut Vec::new()).unwrap()
}

struct Loaded {
    kb: KnowledgeBase,
    axioms: Vec<Axiom>,
}

fn load(sources: impl IntoIterator<Item = Source>) -> Result<Loaded, Diagnostic> {
    let (mut kb, mut documents) = (KnowledgeBase::default(), Documents::default());
    for source in sources {
        let syntax =
            recognise(&source).unwrap_or_else(|| panic!("{} is not recognised", source.name));
        documents.add(&mut kb, source, syntax, false)?;
    }
    let axioms = documents
        .finish(&mut kb, &Default::default())?
        .into_iter()
        .map(|(axiom, _)| axiom)
        .collect();
    Ok(Loaded { kb, axioms })
}

fn load_file(path: &Path) -> Loaded {
    load([open(path)]).unwrap_or_else(|error| panic!("{error}"))
}

fn load_text(text: &str) -> Result<Loaded, Diagnostic> {
    load([Source::from_text("text", text)])
}

impl Loaded {
    /// Each axiom in Manchester syntax, after its line.
    fn listing(&self) -> Vec<String> {
        self.axioms.iter().map(|a| format!("{} {}", a.line, self.kb.manchester(a.term))).collect()
    }

    /// The axioms in a form that the syntax they came from leaves no trace in.
    fn canonical(&self) -> BTreeSet<String> {
        self.axioms.iter().map(|axiom| canonical(&self.kb, axiom.term)).collect()
    }
}

fn canonical(kb: &KnowledgeBase, term: Value) -> String {
    use Owl::*;
    let Some((constructor, args)) = kb.values.owl(term) else { return kb.functional(term) };
    let mut args: Vec<String> = args.iter().map(|&arg| canonical(kb, arg)).collect();
    let name = constructor.name();
    let is_set = name.starts_with("Equivalent")
        || name.starts_with("Disjoint")
        || name.ends_with("Of") && !name.starts_with("Sub")
        || matches!(constructor, SameIndividual | DifferentIndividuals | InverseObjectProperties)
        || matches!(constructor, Body | Head | List);
    if is_set {
        args[usize::from(constructor == DisjointUnion)..].sort();
        args.dedup();
    }
    match constructor {
        AnonymousIndividual => args.clear(),
        ObjectIntersectionOf | ObjectUnionOf if args.len() == 1 => return args.remove(0),
        _ if name.ends_with("Cardinality") => {
            args.retain(|arg| {
                !arg.contains(THING) && !arg.ends_with("#Literal>") || arg.contains('(')
            });
        }
        _ => {}
    }
    format!("{name}({})", args.join(" "))
}

#[track_caller]
fn assert_same(found: &BTreeSet<String>, expected: &BTreeSet<String>, what: &str) {
    let extra: Vec<_> = found.difference(expected).take(5).collect();
    let missing: Vec<_> = expected.difference(found).take(5).collect();
    assert!(
        extra.is_empty() && missing.is_empty(),
        "{what}: extra {extra:#?}, missing {missing:#?}"
    );
}
