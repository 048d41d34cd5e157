//! OBO, by the mapping to OWL in version 1.4 of its specification.

mod axioms;
mod clause;
mod ids;
mod tags;

use std::collections::BTreeMap;

use clause::{Clause, clauses, stanzas, unescape};
use ids::{Ids, ontology_iri};

use super::document::Document;
use super::functional;
use super::parser::Parsed;
use crate::kb::owl::iri::OBO;
use crate::kb::owl::{Entity, Owl};
use crate::kb::{KnowledgeBase, Value};
use crate::read::shared::{Lines, Source, pass_on_stop};
use crate::text::counted;

pub(super) fn read(kb: &mut KnowledgeBase, source: &Source, document: &mut Document) -> Parsed<()> {
    let stanzas = stanzas(&source.text);
    if let [only] = stanzas[..]
        && let Some(first) = clauses(only).next()
        && !clauses(only)
            .any(|clause| tags::is_of_header(clause.tag) || tags::is_logical(clause.tag))
    {
        let message = "this is not an OBO file: it has no header and no stanza";
        let hint = "if the file was downloaded, it may be an error page";
        return Err(source.fault(first.line, message, hint));
    }
    let header = |tag| clauses(stanzas[0]).find(|clause| clause.tag == tag).map(Clause::value);
    // The OWL API's name for an ontology that has none.
    let ontology = header("ontology").unwrap_or("TEMP");
    document.iris.extend(header("ontology").map(ontology_iri));
    let version_iri = |version| format!("{OBO}{ontology}/{version}/{ontology}.owl");
    document.iris.extend(header("data-version").map(version_iri));
    let ids = Ids::new(ontology, &stanzas);
    let definitions = BTreeMap::new();
    let lines = source.lines();
    let mut reader = Reader { kb, source, document, ids, lines, definitions, macros: Vec::new() };
    reader.header(stanzas[0])?;
    reader.ids.resolve_annotations(reader.document);
    stanzas[1..].iter().try_for_each(|stanza| reader.stanza(stanza))?;
    reader.finish_definitions(header(tags::VIEW_RELATION));
    if let Some(first) = reader.macros.first() {
        let message = format!("skipped {}, starting here", counted(reader.macros.len(), "macro"));
        let hint = "expand macros first to use the axioms that they stand for";
        reader.kb.warnings.push(source.fault(first, message, hint));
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

impl<'a> Reader<'a> {
    fn admit(&mut self, clause: Clause<'a>) -> Parsed<()> {
        self.source.check_budget(clause.line)?;
        if clause.tag.is_empty() || clause.tag.contains([' ', '(', '<', '"']) {
            let hint = "every line of an OBO file reads like `is_a: GO:0008150`";
            return Err(self.source.fault(clause.line, "expected a tag and a colon", hint));
        }
        if tags::is_macro(clause.tag) {
            self.macros.push(clause.tag);
            self.leave_out("", clause);
        }
        Ok(())
    }

    /// Keeps a clause as unreadable, after the id of its stanza if it has one.
    fn leave_out(&mut self, id: &str, clause: Clause) {
        let line = self.line(clause.line);
        self.document.push_unreadable(self.kb, &format!("{id} {}", clause.line), line);
    }

    fn line(&mut self, text: &str) -> u32 {
        self.lines.line_at(self.source.span(text).start)
    }

    fn id(&mut self, id: &str) -> Value {
        self.ids.intern(self.kb, self.document, id)
    }

    fn header(&mut self, header: &'a str) -> Parsed<()> {
        for clause in clauses(header) {
            self.admit(clause)?;
            match (clause.tag, &clause.words()[..]) {
                ("idspace", [prefix, namespace, ..]) => {
                    self.document.prefixes.set(prefix, namespace)
                }
                ("import", [_, ..]) => {
                    let name = clause.value();
                    let is_path = name.contains('.');
                    let iri = if is_path { unescape(name).into() } else { ontology_iri(name) };
                    let line = self.line(clause.line);
                    self.document.imports.push((iri, line));
                }
                ("owl-axioms", _) => self.embedded(clause)?,
                // A clause of a stanza stands here if the first heading was lost.
                (tag, _) if matches!(tag, "idspace" | "import") || tags::is_logical(tag) => {
                    self.leave_out("", clause)
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads the axioms that OBO cannot express, which one clause holds in functional syntax.
    fn embedded(&mut self, clause: Clause) -> Parsed<()> {
        let text = Source::from_text(&self.source.name, &unescape(clause.rest)).text;
        let source = self.source.with_text(text);
        let mut inner = Document { file: self.document.file, ..Document::default() };
        if let Err(error) = functional::read(self.kb, &source, &mut inner) {
            pass_on_stop(&error)?;
            let hint = "this clause holds an ontology in functional syntax";
            return Err(self.source.fault(clause.tag, error.message(), hint));
        }
        let line = self.line(clause.line);
        inner.axioms.iter().for_each(|axiom| self.document.push(axiom.term, line));
        self.document.imports.extend(inner.imports.into_iter().map(|(iri, _)| (iri, line)));
        self.document.has_declarations |= inner.has_declarations;
        self.document.labels.append(&mut inner.labels);
        Ok(())
    }

    fn stanza(&mut self, stanza: &'a str) -> Parsed<()> {
        let (heading, body) = stanza.split_once('\n').unwrap_or((stanza, ""));
        let id = clauses(body).find(|clause| clause.tag == "id").map(Clause::value);
        let Some(id) = id.filter(|id| !id.is_empty()) else {
            let hint = "start it with a line such as `id: GO:0008150`";
            return Err(self.source.fault(heading, "this stanza has no id", hint));
        };
        let kind = self.kind(heading, id)?;
        let subject = self.id(id);
        kind.into_iter().for_each(|kind| self.document.declare(self.kb, subject, kind));
        for clause in clauses(body) {
            self.admit(clause)?;
            let refuse = |message, hint| Err(self.source.fault(clause.line, message, hint));
            let understood = match (kind, clause.tag) {
                (_, "id") if clause.value() == id => continue,
                // The clauses from here on would be said of the wrong entity.
                (_, "id") => {
                    let hint = "put a heading such as `[Term]` before it";
                    return refuse("this stanza has an id already", hint);
                }
                (_, "name") => {
                    self.kb.vocabulary.offer_label(subject, &unescape(clause.text()));
                    continue;
                }
                (Some(Entity::Individual), "property_value") => match clause.ids().as_deref() {
                    Some([relation, _]) if self.ids.relation(relation).is_some() => {
                        self.instance_clause(subject, clause)
                    }
                    _ => continue,
                },
                (_, tag) if tags::is_common_annotation(tag) => continue,
                (_, tag) if !tags::is_logical(tag) => (!self.seems_logical(tag)).then_some(()),
                (Some(Entity::AnnotationProperty), _) => continue,
                (Some(Entity::Class), _) => self.term_clause(subject, clause),
                (Some(Entity::ObjectProperty), _) => self.relation_clause(subject, clause),
                (Some(_), _) => self.instance_clause(subject, clause),
                (None, _) => None,
            };
            if understood.is_some() {
                continue;
            }
            // A definition that lacks one of its parts would say something else.
            if kind == Some(Entity::Class) && matches!(clause.tag, "intersection_of" | "union_of") {
                let hint = "write a class, or a relation and a class";
                return refuse("this is no part of a definition", hint);
            }
            self.leave_out(id, clause);
        }
        Ok(())
    }

    /// What a stanza declares, if it is of a kind that OBO has.
    fn kind(&self, heading: &str, id: &str) -> Parsed<Option<Entity>> {
        let (name, rest) = heading.split_once(']').unwrap_or((heading, ""));
        if clauses(rest).next().is_some() {
            let hint = "start each clause on a line of its own";
            return Err(self.source.fault(rest.trim(), "expected the end of the line", hint));
        }
        let is_annotation = || self.ids.relation(id).is_some_and(|found| found.is_annotation);
        Ok(match name {
            "[Term" => Some(Entity::Class),
            "[Typedef" if is_annotation() => Some(Entity::AnnotationProperty),
            "[Typedef" => Some(Entity::ObjectProperty),
            "[Instance" => Some(Entity::Individual),
            _ => None,
        })
    }

    /// Whether a tag that states no axiom in a stanza was most likely meant to: it belongs in the
    /// header, is misspelt, or is a relation without `relationship:` before it.
    fn seems_logical(&self, tag: &str) -> bool {
        tags::is_directive(tag)
            || tags::is_misspelt(tag)
            || self.ids.relation(tag).is_some_and(|relation| !relation.is_annotation)
    }
}
