//! OWL/XML, whose elements are the constructors of functional syntax.

use std::borrow::Cow;
use std::rc::Rc;

use oxiri::Iri;

use quick_xml::events::{BytesStart, Event};

use super::document::{Document, MAX_DEPTH, cardinality, key, literal, named, too_deep};
use super::functional::{declared_kind, is_annotation, is_axiom};
use super::labels::Scheme;
use super::location::{file_iri, has_scheme};
use super::parser::Parsed;
use super::xml::{self, Events, malformed};
use crate::error::Diagnostic;
use crate::kb::owl::iri::standard_name;
use crate::kb::owl::xml::attribute_value;
use crate::kb::owl::{Owl, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::read::shared::Source;

struct Element<'a> {
    tag: BytesStart<'a>,
    /// The local name.
    name: &'a str,
    start: usize,
    /// What the relative IRIs in it start from.
    base: Rc<Iri<String>>,
    text: String,
    children: Vec<Element<'a>>,
}

impl<'a> Element<'a> {
    fn new(tag: BytesStart<'a>, source: &'a Source, start: usize, base: Rc<Iri<String>>) -> Self {
        let end = start + 1 + tag.name().0.len();
        let name = source.text.get(end - tag.local_name().as_ref().len()..end).unwrap_or_default();
        Self { tag, name, start, base, text: String::new(), children: Vec::new() }
    }

    fn operands(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.name != "Annotation")
    }

    /// The OWL API writes a relative IRI as what follows the base, whatever that ends in.
    fn absolute(&self, iri: &str) -> String {
        if has_scheme(iri) {
            iri.to_owned()
        } else if iri.starts_with(['.', '#']) {
            self.base.resolve_unchecked(iri).into_inner()
        } else {
            [self.base.as_str(), iri].concat()
        }
    }

    fn holds_text(&self) -> bool {
        matches!(self.name, "Literal" | "IRI" | "AbbreviatedIRI" | "Import")
    }

    /// Whether an axiom has text or elements where reading it would not look.
    fn has_stray_content(&self) -> bool {
        let is_leaf = self.holds_text()
            || declared_kind(self.name).is_some()
            || matches!(self.name, "AnonymousIndividual" | "Variable");
        is_leaf && self.operands().next().is_some()
            || !self.holds_text() && !self.text.trim_ascii().is_empty()
            || self.operands().any(Self::has_stray_content)
    }

    /// Whether an axiom or an import stands inside this element, and not at the top level.
    fn hides_item(&self) -> bool {
        let is_item = |child: &Self| is_axiom(child.name) || child.name == "Import";
        self.children.iter().any(|child| is_item(child) || child.hides_item())
    }
}

pub(super) fn read(kb: &mut KnowledgeBase, source: &Source, document: &mut Document) -> Parsed<()> {
    let source = &xml::body(kb, source, document)?;
    let file_base = Rc::new(file_iri(source));
    let mut builder = Builder { kb, source, document };
    let mut events = Events::new(source);
    let mut lines = source.lines();
    // One axiom at a time is kept as a tree.
    let mut open: Vec<Element> = Vec::new();
    let mut rooted = false;
    loop {
        let at = events.reader.buffer_position();
        let event = events.next()?;
        let is_in_item = open.len() > 1;
        let end = events.reader.buffer_position() as usize;
        match (event, open.last_mut()) {
            (Event::Start(tag), parent) => {
                let base = parent.map_or(&file_base, |parent| &parent.base).clone();
                let mut element = Element::new(tag, source, at as usize, base);
                // An `xml:base` may itself be relative.
                if let Some(written) = builder.attribute(&element, "base")? {
                    element.base = Rc::new(element.base.resolve_unchecked(&written));
                }
                if open.is_empty() {
                    builder.root(&element)?;
                    rooted = true;
                } else if open.len() > MAX_DEPTH + 2 {
                    return Err(source.point(element.name, too_deep()));
                }
                open.push(element);
            }
            (Event::Text(text), element)
                if text.trim_ascii().is_empty()
                    && !element.as_ref().is_some_and(|e| e.holds_text()) => {}
            (Event::Text(text), Some(element)) if is_in_item => {
                element.text += &text.unescape().map_err(|error| malformed(source, at, error))?;
            }
            (Event::CData(text), Some(element)) if is_in_item => {
                element.text += &String::from_utf8_lossy(&text)
            }
            (Event::Text(_) | Event::CData(_), _) => {
                let text = source.text.get(at as usize..end).unwrap_or_default().trim_ascii();
                let line = lines.line_at(source.span(text).start);
                builder.document.push_unreadable(builder.kb, text, line);
            }
            (Event::End(_), _) => match (open.pop(), &mut open[..]) {
                (Some(item), [_]) => {
                    let text = source.text.get(item.start..end).unwrap_or_default();
                    builder.item(&item, text, lines.line_at(item.start))?;
                }
                (Some(element), [.., parent]) => parent.children.push(element),
                _ => {}
            },
            (Event::Eof, None) if rooted => return Ok(()),
            (Event::Eof, _) => {
                return Err(malformed(source, at, "the text ends before `</Ontology>`"));
            }
            _ => {}
        }
    }
}

struct Builder<'a> {
    kb: &'a mut KnowledgeBase,
    source: &'a Source,
    document: &'a mut Document,
}

impl Builder<'_> {
    fn fault(&self, element: &Element, message: impl Into<String>) -> Diagnostic {
        let hint = "an element of OWL/XML takes the arguments of its namesake in functional syntax";
        self.source.fault(element.name, message, hint)
    }

    fn attribute<'e>(&self, element: &'e Element, name: &str) -> Parsed<Option<Cow<'e, str>>> {
        let at = element.start as u64;
        for attribute in element.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(self.source, at, error))?;
            if attribute.key.local_name().as_ref() == name.as_bytes() {
                let value = attribute_value(&attribute);
                return value.map(Some).map_err(|error| malformed(self.source, at, error));
            }
        }
        Ok(None)
    }

    fn required<'e>(&self, element: &'e Element, name: &str) -> Parsed<Cow<'e, str>> {
        let missing =
            || self.fault(element, format!("`{}` lacks the attribute `{name}`", element.name));
        self.attribute(element, name)?.ok_or_else(missing)
    }

    fn root(&mut self, element: &Element) -> Parsed<()> {
        if element.name != "Ontology" {
            let hint = "a file that starts with `rdf:RDF` is RDF/XML";
            return Err(self.fault(element, "expected the element `Ontology`").with_hint(hint));
        }
        for name in ["ontologyIRI", "versionIRI"] {
            self.document.iris.extend(self.attribute(element, name)?.map(Cow::into_owned));
        }
        Ok(())
    }

    fn iri(&self, element: &Element) -> Parsed<String> {
        let abbreviated = match element.name {
            "IRI" => return Ok(element.absolute(element.text.trim())),
            "AbbreviatedIRI" => element.text.trim().into(),
            _ => match self.attribute(element, "abbreviatedIRI")? {
                Some(abbreviated) => abbreviated,
                None => return Ok(element.absolute(&self.required(element, "IRI")?)),
            },
        };
        let (prefix, local) = abbreviated.split_once(':').unwrap_or(("", &abbreviated));
        let namespace = self.document.namespace(prefix).ok_or_else(|| {
            let fault = self.fault(element, format!("the prefix `{prefix}:` is not declared"));
            fault.with_hint("declare it in a `Prefix` element at the top of the file")
        })?;
        Ok([namespace, local].concat())
    }

    fn entity(&mut self, element: &Element) -> Parsed {
        let iri = self.iri(element)?;
        Ok(named(self.kb, &iri))
    }

    fn item(&mut self, element: &Element, text: &str, line: u32) -> Parsed<()> {
        if element.hides_item() || is_axiom(element.name) && element.has_stray_content() {
            self.document.push_unreadable(self.kb, text, line);
            return Ok(());
        }
        match element.name {
            "Prefix" => {
                let (name, iri) = (self.required(element, "name")?, self.required(element, "IRI")?);
                self.document.prefixes.set(name.trim_end_matches(':'), &element.absolute(&iri));
            }
            "Import" => self.document.imports.push((element.text.trim().to_owned(), line)),
            "Declaration" => {
                for child in element.operands() {
                    let kind = declared_kind(child.name);
                    let kind =
                        kind.ok_or_else(|| self.fault(child, "expected a kind of entity"))?;
                    let entity = self.entity(child)?;
                    self.document.declare(self.kb, entity, kind);
                }
            }
            "AnnotationAssertion" => {
                if let [property, subject, value] = element.operands().collect::<Vec<_>>()[..]
                    && value.name == "Literal"
                    && subject.name != "AnonymousIndividual"
                    && let Some(scheme) = Scheme::of(&self.iri(property)?)
                {
                    let subject = self.entity(subject)?;
                    let language = self.attribute(value, "lang")?.unwrap_or_default();
                    self.document.label(self.kb, subject, scheme, &value.text, &language);
                }
            }
            name if is_annotation(name) => {}
            name if is_axiom(name) => {
                let axiom = self.term(element)?;
                self.document.push(axiom, line);
            }
            _ => self.document.push_unreadable(self.kb, text, line),
        }
        Ok(())
    }

    fn term(&mut self, element: &Element) -> Parsed {
        match element.name {
            name if declared_kind(name).is_some() => self.entity(element),
            "AnonymousIndividual" => {
                let name = self.required(element, "nodeID")?;
                Ok(self.document.anonymous(self.kb, name.trim_start_matches("_:")))
            }
            "Literal" => {
                let datatype =
                    self.attribute(element, "datatypeIRI")?.map(|iri| element.absolute(&iri));
                // Here the text of a plain literal does not end in its language.
                let datatype = datatype.filter(|iri| !iri.ends_with("#PlainLiteral"));
                let is_text = |iri: &str| {
                    matches!(standard_name(iri), Some(("xsd", "string") | ("rdf", "langString")))
                };
                let language = self.attribute(element, "lang")?;
                let language = language.filter(|_| datatype.as_deref().is_none_or(is_text));
                let language = language.unwrap_or_default();
                Ok(literal(self.kb, &element.text, datatype.as_deref(), &language))
            }
            "HasKey" => self.key(element),
            name => {
                let unknown =
                    || self.fault(element, format!("`{name}` is no constructor of OWL 2"));
                let constructor = Owl::written(name).ok_or_else(unknown)?;
                let args = self.arguments(constructor, element)?;
                let term = self.kb.values.checked_owl(constructor, &args);
                term.map_err(|misfit| self.fault(element, misfit.message(constructor)))
            }
        }
    }

    fn arguments(&mut self, constructor: Owl, element: &Element) -> Parsed<Vec<Value>> {
        let mut args = Vec::new();
        match constructor.argument(0) {
            Some(Sort::Iri) => args.push(self.entity(element)?),
            Some(Sort::Number) => {
                let count = self.required(element, "cardinality")?;
                let count = cardinality(self.kb, count.trim());
                let error = || self.fault(element, "a cardinality is a whole number");
                args.push(count.ok_or_else(error)?);
            }
            _ => {}
        }
        for child in element.operands() {
            if child.name == "FacetRestriction" {
                let facet = self.required(child, "facet")?;
                args.push(named(self.kb, &child.absolute(&facet)));
                for value in child.operands() {
                    args.push(self.term(value)?);
                }
                continue;
            }
            if let Some(sort) = constructor.argument(args.len())
                && let (Some(found), Some(kind)) = (declared_kind(child.name), sort.entity())
                && found != kind
            {
                return Err(self.fault(child, format!("expected {} here", sort.description())));
            }
            args.push(self.term(child)?);
        }
        Ok(args)
    }

    fn key(&mut self, element: &Element) -> Parsed {
        let (mut class, mut object, mut data) = (None, Vec::new(), Vec::new());
        for child in element.operands() {
            let term = self.term(child)?;
            match child.name {
                "DataProperty" => data.push(term),
                "ObjectProperty" | "ObjectInverseOf" => object.push(term),
                _ if class.is_none() && self.kb.values.is_of_sort(term, Sort::Class) => {
                    class = Some(term)
                }
                _ => return Err(self.fault(child, "expected a property here")),
            }
        }
        let class = class.ok_or_else(|| self.fault(element, "`HasKey` lacks a class"))?;
        Ok(key(self.kb, class, &object, &data))
    }
}
