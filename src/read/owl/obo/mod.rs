//! OBO, by the mapping to OWL in version 1.4 of its specification.

mod clause;
mod ids;

use std::collections::BTreeMap;

use clause::{Clause, Qualifiers, clauses, stanzas, unescape};
use ids::{Ids, ontology_iri};

use super::document::{Document, cardinality};
use super::functional;
use crate::error::Diagnostic;
use crate::kb::owl::iri::OBO;
use crate::kb::owl::{Entity, Owl};
use crate::kb::{KnowledgeBase, Value};
use crate::read::source::{Lines, Source};
use crate::text::counted;

pub(super) fn read(
    kb: &mut KnowledgeBase,
    source: &Source,
    document: &mut Document,
) -> Result<(), Diagnostic> {
    let stanzas = stanzas(&source.text);
    let header = |tag| clauses(stanzas[0]).find(|clause| clause.tag == tag).map(Clause::value);
    // The OWL API's name for an ontology that has none.
    let ontology = header("ontology").unwrap_or("TEMP");
    document.iris.extend(header("ontology").map(ontology_iri));
    document
        .iris
        .extend(header("data-version").map(|v| format!("{OBO}{ontology}/{v}/{ontology}.owl")));
    let ids = Ids::new(ontology, &stanzas);
    let definitions = BTreeMap::new();
    let mut reader = Reader {
        kb,
        source,
        document,
        ids,
        lines: source.lines(),
        definitions,
        macros: Vec::new(),
    };
    reader.header(stanzas[0])?;
    stanzas[1..].iter().try_for_each(|stanza| reader.stanza(stanza))?;
    for ((class, constructor), (line, operands)) in std::mem::take(&mut reader.definitions) {
        let definition = reader.junction(constructor, &operands);
        let axiom = reader.build(Owl::EquivalentClasses, &[class, definition]);
        reader.document.push(axiom, line);
    }
    if let Some(first) = reader.macros.first() {
        let message = format!("skipped {}, starting here", counted(reader.macros.len(), "macro"));
        let warning = reader.fault(
            first,
            &message,
            "expand macros first to use the axioms that they stand for",
        );
        reader.kb.warnings.push(warning);
    }
    Ok(())
}

struct Reader<'a> {
    kb: &'a mut KnowledgeBase,
    source: &'a Source,
    document: &'a mut Document,
    ids: Ids<'a>,
    lines: Lines<'a>,
    /// Each class's `intersection_of` or `union_of` clauses, which together are one axiom, and
    /// the line of the first. Several stanzas may have the same id.
    definitions: BTreeMap<(Value, Owl), (u32, Vec<Value>)>,
    /// The tags of the clauses that stand for axioms, but are not expanded.
    macros: Vec<&'a str>,
}

/// The axiom that a clause of a relation states if its value is `true`.
fn characteristic(tag: &str) -> Option<Owl> {
    Some(match tag {
        "is_transitive" => Owl::TransitiveObjectProperty,
        "is_symmetric" => Owl::SymmetricObjectProperty,
        "is_asymmetric" => Owl::AsymmetricObjectProperty,
        "is_reflexive" => Owl::ReflexiveObjectProperty,
        "is_functional" => Owl::FunctionalObjectProperty,
        "is_inverse_functional" => Owl::InverseFunctionalObjectProperty,
        _ => return None,
    })
}

/// Whether a clause with this tag, in some kind of stanza, is more than an annotation.
fn is_logical(tag: &str) -> bool {
    matches!(tag, "is_a" | "relationship" | "intersection_of" | "union_of" | "instance_of")
        || matches!(tag, "disjoint_from" | "equivalent_to" | "inverse_of" | "domain" | "range")
        || matches!(tag, "transitive_over" | "holds_over_chain" | "equivalent_to_chain")
        || characteristic(tag).is_some()
}

impl<'a> Reader<'a> {
    fn fault(&self, at: &str, message: &str, hint: &str) -> Diagnostic {
        self.source.point(at, Diagnostic::new(message).with_hint(hint))
    }

    fn admit(&mut self, clause: Clause<'a>) -> Result<(), Diagnostic> {
        if clause.tag.is_empty() || clause.tag.contains([' ', '(', '<', '"']) {
            let hint = "every line of an OBO file reads like `is_a: GO:0008150`";
            return Err(self.fault(clause.line, "expected a tag and a colon", hint));
        }
        if clause.tag.starts_with("treat-xrefs-as-")
            || matches!(clause.tag, "expand_expression_to" | "expand_assertion_to")
        {
            self.macros.push(clause.tag);
        }
        Ok(())
    }

    fn line(&mut self, text: &str) -> u32 {
        self.lines.line_at(self.source.span(text).start)
    }

    fn id(&mut self, id: &str) -> Value {
        self.ids.intern(self.kb, self.document, id)
    }

    fn build(&mut self, constructor: Owl, args: &[Value]) -> Value {
        self.kb.values.intern_owl(constructor, args)
    }

    fn junction(&mut self, constructor: Owl, operands: &[Value]) -> Value {
        if let [only] = operands { *only } else { self.build(constructor, operands) }
    }

    fn emit(&mut self, clause: Clause, constructor: Owl, args: &[Value]) {
        let (axiom, line) = (self.build(constructor, args), self.line(clause.line));
        self.document.push(axiom, line);
    }

    fn header(&mut self, header: &'a str) -> Result<(), Diagnostic> {
        for clause in clauses(header) {
            self.admit(clause)?;
            match (clause.tag, &clause.words()[..]) {
                ("idspace", [prefix, namespace, ..]) => {
                    self.document.prefixes.set(prefix, namespace)
                }
                ("import", [name]) => {
                    let iri = if name.contains('.') {
                        unescape(name).into_owned()
                    } else {
                        ontology_iri(name)
                    };
                    let line = self.line(clause.line);
                    self.document.imports.push((iri, line));
                }
                ("owl-axioms", _) => self.embedded(clause)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads the axioms that OBO cannot express, which one clause holds in functional syntax.
    fn embedded(&mut self, clause: Clause) -> Result<(), Diagnostic> {
        let source = Source::from_text(&self.source.name, &unescape(clause.rest));
        let mut inner = Document { file: self.document.file, ..Document::default() };
        functional::read(self.kb, &source, &mut inner).map_err(|error| {
            self.fault(
                clause.tag,
                error.message(),
                "this clause holds an ontology in functional syntax",
            )
        })?;
        let line = self.line(clause.line);
        inner.axioms.iter().for_each(|axiom| self.document.push(axiom.term, line));
        self.document.foreign_labels.append(&mut inner.foreign_labels);
        Ok(())
    }

    fn stanza(&mut self, stanza: &'a str) -> Result<(), Diagnostic> {
        let (heading, body) = stanza.split_once('\n').unwrap_or((stanza, ""));
        let id = clauses(body).find(|clause| clause.tag == "id").map(Clause::value);
        let id = id.filter(|id| !id.is_empty()).ok_or_else(|| {
            self.fault(
                heading,
                "this stanza has no id",
                "start it with a line such as `id: GO:0008150`",
            )
        })?;
        let kind = match heading.split_inclusive(']').next().unwrap_or_default() {
            "[Term]" => Some(Entity::Class),
            "[Typedef]" if self.is_annotation(id) => Some(Entity::AnnotationProperty),
            "[Typedef]" => Some(Entity::ObjectProperty),
            "[Instance]" => Some(Entity::Individual),
            _ => None,
        };
        let subject = self.id(id);
        kind.into_iter().for_each(|kind| self.kb.vocabulary.declare(subject, kind));
        for clause in clauses(body) {
            self.admit(clause)?;
            let understood = match (kind, clause.tag) {
                (_, "name") => {
                    self.kb.vocabulary.offer_label(subject, &unescape(clause.value()));
                    continue;
                }
                (Some(Entity::Individual), "property_value") => {
                    let relation = clause.words().first().and_then(|id| self.ids.relation(id));
                    if relation.is_some() && clause.words().len() == 2 {
                        self.instance_clause(subject, clause);
                    }
                    continue;
                }
                (_, tag) if !is_logical(tag) => continue,
                (Some(Entity::AnnotationProperty), _) => continue,
                (Some(Entity::Class), _) => self.term_clause(subject, clause),
                (Some(Entity::ObjectProperty), _) => self.relation_clause(subject, clause),
                (Some(_), _) => self.instance_clause(subject, clause),
                (None, _) => None,
            };
            if understood.is_none() {
                // A definition that lacks one of its parts would say something else.
                if matches!(
                    (kind, clause.tag),
                    (Some(Entity::Class), "intersection_of" | "union_of")
                ) {
                    let hint = "write a class, or a relation and a class";
                    return Err(self.fault(clause.line, "this is no part of a definition", hint));
                }
                let line = self.line(clause.line);
                self.document.push_unreadable(self.kb, &format!("{id} {}", clause.line), line);
            }
        }
        Ok(())
    }

    fn is_annotation(&self, relation: &str) -> bool {
        self.ids.relation(relation).is_some_and(|relation| relation.is_annotation)
    }

    fn term_clause(&mut self, class: Value, clause: Clause) -> Option<()> {
        let qualifiers = clause.qualifiers();
        let operand = match (clause.tag, &clause.words()[..]) {
            ("relationship", [relation, ..]) if self.is_annotation(relation) => return Some(()),
            ("relationship" | "intersection_of" | "union_of", [relation, filler]) => {
                self.restriction(relation, filler, qualifiers)?
            }
            (tag, [other]) if tag != "relationship" => self.id(other),
            _ => return None,
        };
        let constructor = match clause.tag {
            "is_a" | "relationship" => Owl::SubClassOf,
            "disjoint_from" => Owl::DisjointClasses,
            "equivalent_to" => Owl::EquivalentClasses,
            "intersection_of" | "union_of" => {
                let union = clause.tag == "union_of";
                let key =
                    (class, if union { Owl::ObjectUnionOf } else { Owl::ObjectIntersectionOf });
                let line = self.line(clause.line);
                self.definitions.entry(key).or_insert((line, Vec::new())).1.push(operand);
                return Some(());
            }
            _ => return None,
        };
        let subject = match (qualifiers.get("gci_relation"), qualifiers.get("gci_filler")) {
            (None, None) => class,
            (relation, filler) => {
                let context = [self.id(relation?), self.id(filler?)];
                let context = self.build(Owl::ObjectSomeValuesFrom, &context);
                self.build(Owl::ObjectIntersectionOf, &[class, context])
            }
        };
        self.emit(clause, constructor, &[subject, operand]);
        Some(())
    }

    fn restriction(
        &mut self,
        relation: &str,
        filler: &str,
        qualifiers: Qualifiers,
    ) -> Option<Value> {
        let is_class_level = self.ids.relation(relation).is_some_and(|found| found.is_class_level);
        let (property, filler) = (self.id(relation), self.id(filler));
        let bounds = [
            ("cardinality", Owl::ObjectExactCardinality),
            ("minCardinality", Owl::ObjectMinCardinality),
            ("maxCardinality", Owl::ObjectMaxCardinality),
        ];
        let mut parts = Vec::new();
        for (name, constructor) in bounds {
            let Some(count) = qualifiers.get(name) else { continue };
            if count == "0" && constructor != Owl::ObjectMinCardinality {
                let other = self.build(Owl::ObjectComplementOf, &[filler]);
                return Some(self.build(Owl::ObjectAllValuesFrom, &[property, other]));
            }
            let count = cardinality(self.kb, count)?;
            parts.push(self.build(constructor, &[count, property, filler]));
        }
        if parts.is_empty() {
            let holds = |name| qualifiers.get(name) == Some("true");
            let constructors: &[Owl] = match (holds("all_some"), holds("all_only")) {
                (true, true) => &[Owl::ObjectSomeValuesFrom, Owl::ObjectAllValuesFrom],
                (false, true) => &[Owl::ObjectAllValuesFrom],
                _ if is_class_level => &[Owl::ObjectHasValue],
                _ => &[Owl::ObjectSomeValuesFrom],
            };
            parts.extend(constructors.iter().map(|&c| self.build(c, &[property, filler])));
        }
        Some(self.junction(Owl::ObjectIntersectionOf, &parts))
    }

    fn relation_clause(&mut self, property: Value, clause: Clause) -> Option<()> {
        if let Some(constructor) = characteristic(clause.tag) {
            if clause.value().parse().ok()? {
                self.emit(clause, constructor, &[property]);
            }
            return Some(());
        }
        let ids: Vec<Value> = clause.words().iter().map(|id| self.id(id)).collect();
        let mut chain = |steps: &[Value]| [self.build(Owl::ObjectPropertyChain, steps), property];
        let (constructor, args) = match (clause.tag, &ids[..]) {
            // Between relations, this is an annotation.
            ("relationship", _) => return Some(()),
            ("is_a", &[other]) => (Owl::SubObjectPropertyOf, [property, other]),
            ("inverse_of", &[other]) => (Owl::InverseObjectProperties, [property, other]),
            ("equivalent_to", &[other]) => (Owl::EquivalentObjectProperties, [property, other]),
            ("disjoint_from", &[other]) => (Owl::DisjointObjectProperties, [property, other]),
            ("domain", &[class]) => (Owl::ObjectPropertyDomain, [property, class]),
            ("range", &[class]) => (Owl::ObjectPropertyRange, [property, class]),
            ("transitive_over", &[other]) => (Owl::SubObjectPropertyOf, chain(&[property, other])),
            ("holds_over_chain" | "equivalent_to_chain", [_, _, ..]) => {
                (Owl::SubObjectPropertyOf, chain(&ids))
            }
            _ => return None,
        };
        self.emit(clause, constructor, &args);
        Some(())
    }

    fn instance_clause(&mut self, individual: Value, clause: Clause) -> Option<()> {
        match (clause.tag, &clause.words()[..]) {
            ("instance_of", [class]) => {
                let class = self.id(class);
                self.emit(clause, Owl::ClassAssertion, &[class, individual]);
            }
            ("relationship" | "property_value", [relation, ..]) if self.is_annotation(relation) => {
            }
            ("relationship" | "property_value", [relation, other]) => {
                let args = [self.id(relation), individual, self.id(other)];
                self.emit(clause, Owl::ObjectPropertyAssertion, &args);
            }
            _ => return None,
        }
        Some(())
    }
}
