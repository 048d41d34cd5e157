//! RDF/XML to triples, each with the line of its start tag.
//!
//! Elements for things (node elements) and for their properties alternate. A property's triple is
//! added when its element closes, as only then is its value known.

mod tag;

use std::fmt::Display;
use std::rc::Rc;

use oxiri::Iri;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use tag::Tag;

use super::collector::Collector;
use super::graph::{Graph, Node};
use crate::error::Diagnostic;
use crate::kb::owl::iri::{OWL, RDF, RDFS, STRING};
use crate::kb::owl::xml::{Namespaces, canonical_content};
use crate::read::owl::location::{file_iri, has_scheme};
use crate::read::owl::parser::Parsed;
use crate::read::owl::xml::{self, Events, fault, malformed};
use crate::read::shared::{Lines, Source};

/// Lists may be written as nested elements, so this is far above the bound on expressions.
const MAX_XML_DEPTH: usize = 10_000;

const TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const FIRST: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#first";
const REST: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#rest";
const NIL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#nil";
const XML_LITERAL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral";

pub(in crate::read::owl) fn read_xml(collector: Collector, source: &Source) -> Parsed<Graph> {
    let source = &xml::body(collector.kb, source, collector.document)?;
    let mut reader = Reader {
        collector,
        source,
        events: Events::new(source),
        lines: source.lines(),
        at: 0,
        namespaces: Namespaces::default(),
        open: Vec::new(),
        blanks: FxHashMap::default(),
        has_warned_of_padding: false,
    };
    let outcome = reader.read();
    reader.collector.finish(outcome)
}

/// What an element passes on to those inside it.
#[derive(Clone)]
struct Scope {
    base: Rc<Iri<String>>,
    /// Empty if there is none.
    language: Rc<str>,
}

/// An element that is open.
struct Element {
    scope: Scope,
    /// Where its start tag is.
    at: usize,
    line: u32,
    /// The namespaces that were declared before it.
    outer_namespaces: usize,
    /// The subject and the predicate, if it is a property element.
    property: Option<(Node, String)>,
    content: Content,
}

/// What an element is known to hold so far.
enum Content {
    /// Any number of things, as `rdf:RDF` does.
    Things,
    /// The properties of a node, of which so many were `rdf:li`.
    Properties(Node, u32),
    /// A property's text and datatype. An element may still take the place of blank text.
    Text(String, Option<String>),
    /// A property's value, which is an element inside it.
    Inner(Node),
    /// Nothing, since the attributes gave the property's value.
    Empty(Node),
    /// The members of a list.
    Members(Vec<Node>),
}

struct Reader<'a> {
    collector: Collector<'a>,
    source: &'a Source,
    events: Events<'a>,
    lines: Lines<'a>,
    /// Where the current event starts.
    at: usize,
    namespaces: Namespaces,
    open: Vec<Element>,
    /// The blank node of each `rdf:nodeID`.
    blanks: FxHashMap<String, Node>,
    has_warned_of_padding: bool,
}

impl Reader<'_> {
    fn read(&mut self) -> Parsed<()> {
        let source = self.source;
        let outermost = Scope { base: Rc::new(file_iri(source)), language: "".into() };
        let mut has_root = false;
        loop {
            let at = self.events.reader.buffer_position();
            self.at = at as usize;
            match self.events.next()? {
                Event::Start(start) => {
                    self.start(&start, &outermost)?;
                    has_root = true;
                }
                Event::End(_) => self.end(),
                Event::Text(text) => {
                    self.text(&text.unescape().map_err(|error| malformed(source, at, error))?)?
                }
                Event::CData(text) => self.text(&String::from_utf8_lossy(&text))?,
                Event::DocType(_) => return Err(malformed(source, at, "a DTD must come first")),
                Event::Eof if has_root && self.open.is_empty() => return Ok(()),
                Event::Eof => {
                    return Err(malformed(source, at, "the text ends before `</rdf:RDF>`"));
                }
                _ => {}
            }
        }
    }

    fn invalid(&self, what: impl Display) -> Diagnostic {
        let hint = "in RDF/XML, elements for things and for properties alternate";
        fault(self.source, self.at, format_args!("this is not valid RDF/XML: {what}"), hint)
    }

    /// Keeps the tag at `at` as unreadable, since a part of what it says is not used.
    fn leave_out(&mut self, at: usize) {
        let tag = self.source.text[at..].split_inclusive('>').next().unwrap_or_default();
        let Collector { kb, document, .. } = &mut self.collector;
        document.push_unreadable(kb, tag, self.lines.line_at(at));
    }

    fn start(&mut self, start: &BytesStart, outermost: &Scope) -> Parsed<()> {
        if self.open.len() == MAX_XML_DEPTH {
            let message = format!("elements nest more than {MAX_XML_DEPTH} deep");
            let hint = "refer to an inner one by `rdf:nodeID`";
            return Err(fault(self.source, self.at, message, hint));
        }
        let outer_namespaces = self.namespaces.mark();
        let tag = Tag::read(start, &mut self.namespaces);
        if self.open.is_empty() {
            self.root(start, tag.as_ref().err())?;
        }
        let tag = tag.map_err(|what| self.invalid(what))?;
        let mut scope = self.open.last().map_or(outermost, |parent| &parent.scope).clone();
        if let Some(base) = &tag.base {
            scope.base = Rc::new(scope.base.resolve_unchecked(base));
        }
        if let Some(language) = &tag.language {
            scope.language = language.to_ascii_lowercase().into();
        }
        let (at, line) = (self.at, self.lines.line_at(self.at));
        let mut element =
            Element { scope, at, line, outer_namespaces, property: None, content: Content::Things };
        let mut is_literal = false;
        match self.open.last_mut().map(|parent| &mut parent.content) {
            None if tag.is("RDF") => {}
            _ if tag.is_syntax() => return Err(self.invalid("this element cannot stand here")),
            Some(Content::Properties(subject, items)) => {
                *items += u32::from(tag.is("li"));
                let (subject, items) = (*subject, *items);
                element.content = self.property_content(&tag, &element)?;
                // RDF/XML reads every parse type that it does not know as `Literal`.
                is_literal =
                    !matches!(tag.parse_type.as_deref(), None | Some("Resource" | "Collection"));
                if is_literal {
                    element.content = self.xml_literal(start)?;
                }
                let predicate = if tag.is("li") { format!("{RDF}_{items}") } else { tag.iri };
                element.property = Some((subject, predicate));
            }
            _ => element.content = Content::Properties(self.thing(&tag, &element)?, 0),
        }
        self.open.push(element);
        // A literal was read with its end tag.
        if is_literal {
            self.end();
        }
        Ok(())
    }

    /// RDF/XML may go without `rdf:RDF`, so almost any XML would pass for it: an error page too.
    fn root(&mut self, start: &BytesStart, fault_in_tag: Option<&String>) -> Parsed<()> {
        // Declaring a namespace is not enough: some name must be in it.
        let text = &self.source.text;
        let is_used = |prefix: &str| {
            prefix.is_empty()
                || ['<', ' ', '\n', '\t'].iter().any(|it| text.contains(&format!("{it}{prefix}:")))
        };
        let mut namespaces = self.namespaces.iter();
        let is_ours =
            namespaces.any(|(prefix, iri)| [RDF, RDFS, OWL].contains(&iri) && is_used(prefix));
        let name = String::from_utf8_lossy(start.local_name().into_inner());
        if !is_ours && (fault_in_tag.is_none() || name != "RDF") {
            let message = format!("this XML is no ontology: its root element is `{name}`");
            let hint = "if the file was downloaded, it may be an error page";
            return Err(fault(self.source, self.at, message, hint));
        }
        for (prefix, iri) in self.namespaces.iter() {
            self.collector.document.prefixes.set(prefix, iri);
        }
        Ok(())
    }

    fn resolve(&mut self, written: &str, scope: &Scope) -> String {
        if written.trim_ascii() != written
            && !std::mem::replace(&mut self.has_warned_of_padding, true)
        {
            let message = "this IRI starts or ends with white space, which is a part of it";
            let warning = fault(self.source, self.at, message, "remove the space or the line end");
            self.collector.kb.warnings.push(warning);
        }
        match has_scheme(written) {
            true => written.to_owned(),
            false => scope.base.resolve_unchecked(written).into_inner(),
        }
    }

    fn named(&mut self, written: &str, scope: &Scope) -> Node {
        let iri = self.resolve(written, scope);
        self.collector.iri(&iri)
    }

    fn labelled_blank(&mut self, label: &str) -> Node {
        *self.blanks.entry(label.to_owned()).or_insert_with(|| self.collector.new_blank())
    }

    /// Reads the start of a node element, and hands its node to the element around it.
    fn thing(&mut self, tag: &Tag, element: &Element) -> Parsed<Node> {
        // An id should be an XML name, but published files have others, which do no harm.
        let node = match (&tag.about, &tag.id, &tag.node_id) {
            _ if tag.is("li") => return Err(self.invalid("`rdf:li` is a property")),
            (Some(about), None, None) => self.named(about, &element.scope),
            (None, Some(id), None) => self.named(&format!("#{id}"), &element.scope),
            (None, None, Some(label)) => self.labelled_blank(label),
            (None, None, None) => self.collector.new_blank(),
            _ => return Err(self.invalid("only one of `about`, `ID` and `nodeID` may be given")),
        };
        if tag.resource.is_some() || tag.parse_type.is_some() {
            self.leave_out(element.at);
        }
        self.attribute_triples(node, tag, element);
        if !tag.is("Description") {
            let class = self.collector.iri(&tag.iri);
            self.collector.add(node, TYPE, class, element.line);
        }
        let Some(parent) = self.open.last_mut() else { return Ok(node) };
        match &mut parent.content {
            Content::Things => {}
            Content::Members(members) => members.push(node),
            Content::Text(text, _) if text.trim_ascii().is_empty() => {
                parent.content = Content::Inner(node)
            }
            // A property has one value. Of several, the OWL API keeps the last.
            Content::Inner(value) => {
                *value = node;
                let at = parent.at;
                self.leave_out(at);
            }
            _ => return Err(self.invalid("the property around this element has a value already")),
        }
        Ok(node)
    }

    fn attribute_triples(&mut self, subject: Node, tag: &Tag, element: &Element) {
        for (predicate, value) in &tag.properties {
            if predicate == TYPE {
                let class = self.named(value, &element.scope);
                self.collector.add(subject, TYPE, class, element.line);
            } else {
                let literal = (&**value, STRING, &*element.scope.language);
                self.collector.add_literal(subject, predicate, literal, element.line);
            }
        }
    }

    /// What the attributes of a property element say that it holds. Its `rdf:ID` only gives the
    /// triple a name, which OWL has no use for.
    fn property_content(&mut self, tag: &Tag, element: &Element) -> Parsed<Content> {
        if tag.is("Description") {
            return Err(self.invalid("`rdf:Description` is no property"));
        }
        let has_value =
            tag.resource.is_some() || tag.node_id.is_some() || !tag.properties.is_empty();
        if tag.about.is_some() || has_value && tag.parse_type.is_some() {
            self.leave_out(element.at);
        }
        let value = match (tag.parse_type.as_deref(), &tag.resource, &tag.node_id) {
            (Some("Resource"), ..) => {
                return Ok(Content::Properties(self.collector.new_blank(), 0));
            }
            (Some("Collection"), ..) => return Ok(Content::Members(Vec::new())),
            (None, Some(_), Some(_)) => {
                return Err(self.invalid("only one of `resource` and `nodeID` may be given"));
            }
            (None, Some(iri), None) => self.named(iri, &element.scope),
            (None, None, Some(label)) => self.labelled_blank(label),
            (None, None, None) if has_value => self.collector.new_blank(),
            _ => {
                let datatype = tag.datatype.as_ref().map(|iri| self.resolve(iri, &element.scope));
                return Ok(Content::Text(String::new(), datatype));
            }
        };
        self.attribute_triples(value, tag, element);
        Ok(Content::Empty(value))
    }

    /// Reads up to and including the end tag, and takes all between as the text of a literal.
    fn xml_literal(&mut self, start: &BytesStart) -> Parsed<Content> {
        let span = self.events.reader.read_to_end(start.name());
        let span = span.map_err(|error| malformed(self.source, self.at as u64, error))?;
        let content = self.source.text.get(span.start as usize..span.end as usize);
        let text = canonical_content(content.unwrap_or_default(), &self.namespaces)
            .ok_or_else(|| self.invalid("the XML in this literal is not well-formed"))?;
        Ok(Content::Text(text, Some(XML_LITERAL.to_owned())))
    }

    /// Text comes in pieces, between which there may be comments and CDATA sections.
    fn text(&mut self, piece: &str) -> Parsed<()> {
        match self.open.last_mut().map(|element| &mut element.content) {
            Some(Content::Text(text, _)) => text.push_str(piece),
            _ if piece.trim_ascii().is_empty() => {}
            _ => {
                let rest = &self.source.text[self.at..];
                self.at += rest.len() - rest.trim_ascii_start().len();
                return Err(self.invalid("text cannot stand here"));
            }
        }
        Ok(())
    }

    fn end(&mut self) {
        let Some(element) = self.open.pop() else { return };
        let Element { scope, line, outer_namespaces, property, content, .. } = element;
        self.namespaces.restore(outer_namespaces);
        let Some((subject, predicate)) = property else { return };
        let object = match content {
            Content::Things => return,
            Content::Properties(node, _) | Content::Inner(node) | Content::Empty(node) => node,
            Content::Members(members) => self.list(&members, line),
            Content::Text(text, datatype) => {
                let literal = match &datatype {
                    Some(datatype) => (&*text, &**datatype, ""),
                    None => (&*text, STRING, &*scope.language),
                };
                return self.collector.add_literal(subject, &predicate, literal, line);
            }
        };
        self.collector.add(subject, &predicate, object, line);
    }

    fn list(&mut self, members: &[Node], line: u32) -> Node {
        let nil = self.collector.iri(NIL);
        members.iter().rfold(nil, |rest, &member| {
            let cell = self.collector.new_blank();
            self.collector.add(cell, FIRST, member, line);
            self.collector.add(cell, REST, rest, line);
            cell
        })
    }
}
