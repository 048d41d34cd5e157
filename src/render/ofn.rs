//! Explanations as one ontology in functional syntax, which an editor such as Protégé opens.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::sync::Mutex;

use super::batch::Slot;
use super::closing::closing;
use super::overlap::Overlap;
use super::style::Style;
use crate::api::{Event, Item, Kind, Note};
use crate::kb::owl::iri::{RDFS, built_in, local_name};
use crate::kb::owl::{Entity, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::sync::lock;
use crate::text::{counted, printable};
use crate::{Diagnostic, Over, Result, StatementId};

/// What the lists of all goals put into the ontology. The numbers are those of the lists.
#[derive(Default)]
pub(super) struct Ontology(Mutex<Parts>);

#[derive(Default)]
struct Parts {
    comments: BTreeSet<(usize, String)>,
    /// Declarations and labels.
    entities: BTreeSet<String>,
    axioms: BTreeMap<StatementId, (String, BTreeSet<(usize, String)>)>,
}

/// Functional syntax has escapes only for these two characters.
fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text).replace('\\', "\\\\").replace('"', "\\\""))
}

/// An axiom as goals spell it, with each escape that only kbwhy knows turned back into its character.
fn standard(axiom: &str) -> String {
    let (mut out, mut rest) = (String::new(), axiom);
    while let Some((before, after)) = rest.split_once('\\') {
        let code = after.get(1..5).and_then(|hex| u32::from_str_radix(hex, 16).ok());
        let (meant, length) = match (after.chars().next(), code.and_then(char::from_u32)) {
            (Some('n'), _) => ("\n".to_owned(), 1),
            (Some('r'), _) => ("\r".to_owned(), 1),
            (Some('t'), _) => ("\t".to_owned(), 1),
            // No IRI may hold these.
            (Some('u'), Some(c @ ('>' | '\\'))) => (format!("%{:02X}", c as u32), 5),
            (Some('u'), Some(c)) => (c.into(), 5),
            (Some(c), _) => (format!("\\{c}"), c.len_utf8()),
            (None, _) => (String::new(), 0),
        };
        out.extend([before, &meant]);
        rest = &after[length..];
    }
    out + rest
}

impl Parts {
    /// The readers bound the depth of OWL terms, so this may recurse.
    fn declare(&mut self, kb: &KnowledgeBase, term: Value, sort: Option<Sort>) {
        if let Some((constructor, args)) = kb.values.owl(term) {
            for (index, &arg) in args.iter().enumerate() {
                self.declare(kb, arg, sort.and_then(Sort::element).or(constructor.argument(index)));
            }
            return;
        }
        let kind = match sort.and_then(Sort::entity) {
            Some(_) if built_in(&kb.values.root(term).text).is_some() => return,
            Some(Entity::Individual) => "NamedIndividual".to_owned(),
            Some(entity) => format!("{entity:?}"),
            None => return,
        };
        let iri = standard(&kb.functional(term));
        self.entities.insert(format!("Declaration({kind}({iri}))"));
        // An entity may be shown by its local name, which needs no label.
        let is_own = |label: &&str| *label != local_name(&kb.values.root(term).text);
        let label = kb.vocabulary.label(term).filter(is_own).map(quoted);
        self.entities.extend(label.map(|it| format!("AnnotationAssertion(rdfs:label {iri} {it})")));
    }

    /// Says whether the statement is an axiom. Any other can only be a comment.
    fn add(&mut self, kb: &KnowledgeBase, id: StatementId, list: usize, role: String) -> bool {
        let statement = kb.statement(id);
        let comment = format!("{role} ({})", statement.place());
        let Some(term) = statement.term() else {
            self.comments.insert((list, format!("No axiom: {} {comment}", statement.text())));
            return false;
        };
        if !self.axioms.contains_key(&id) {
            self.declare(kb, term, None);
        }
        let new = || (standard(&kb.functional(term)), BTreeSet::new());
        self.axioms.entry(id).or_insert_with(new).1.insert((list, comment));
        true
    }
}

impl Ontology {
    /// The view of the list with this number.
    pub fn view(
        &self,
        kind: Kind,
        style: &Style,
        list: usize,
    ) -> impl FnMut(&mut Slot, Event) -> Result {
        let (mut overlap, mut given) = (Overlap::default(), BTreeSet::new());
        let over = if let Kind::Sets { over, .. } = kind { over } else { Over::Both };
        move |slot, event| {
            match event {
                Event::Item(_, Item::Set(set)) => {
                    overlap.add(&set);
                    // Without what was taken for granted, the ontology would not entail the goal.
                    let proof = set.proof()?;
                    let used = proof.iter().flat_map(|it| it.justification.nodes());
                    let used = used.filter_map(|node| node.statement());
                    given.extend(used.filter(|it| !it.is_group(over)).map(|it| it.id()));
                }
                Event::End(goal, ending) => {
                    let (mut parts, label, mut others) = (lock(&self.0), &goal.label, 0);
                    let words = format!("{goal} {}", closing(kind, goal, ending, style));
                    parts.comments.insert((list, words.trim_end().to_owned()));
                    let roles = overlap
                        .uses()
                        .map(|(id, it)| (id, format!("In {} of {label}", it.words())));
                    let given =
                        given.iter().map(|id| (*id, format!("Taken for granted by {label}")));
                    for (id, role) in roles.chain(given) {
                        others +=
                            usize::from(goal.kb.is_some_and(|kb| !parts.add(kb, id, list, role)));
                    }
                    drop(parts);
                    if others > 0 {
                        let others = counted(others, "statement");
                        let message =
                            format!("{label} also rests on {others} that OWL has no axiom for");
                        let warning =
                            Diagnostic::new(message).with_hint("the ontology's comments list them");
                        slot.note(Note::Warnings(&[warning]))?;
                    }
                }
                _ => {}
            }
            Ok(())
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Parts { comments, entities, axioms } = &*lock(&self.0);
        let annotation =
            |(_, text): &(usize, String)| format!("Annotation(rdfs:comment {})", quoted(text));
        writeln!(out, "Prefix(rdfs:=<{RDFS}>)\nOntology(")?;
        comments.iter().try_for_each(|comment| writeln!(out, "{}", annotation(comment)))?;
        let (declarations, labels): (Vec<_>, Vec<_>) =
            entities.iter().partition(|it| it.starts_with("Decl"));
        declarations.iter().chain(&labels).try_for_each(|line| writeln!(out, "{line}"))?;
        for (axiom, comments) in axioms.values() {
            let (constructor, args) = axiom.split_once('(').unwrap_or_default();
            let comments = String::from_iter(comments.iter().map(|it| annotation(it) + " "));
            writeln!(out, "{constructor}({comments}{args}")?;
        }
        writeln!(out, ")")
    }
}
