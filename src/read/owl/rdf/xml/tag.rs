//! A start tag of RDF/XML, with its names written out and its attributes sorted by their role.

use std::borrow::Cow;

use quick_xml::events::BytesStart;
use smallvec::SmallVec;

use crate::kb::owl::iri::RDF;
use crate::kb::owl::xml::{Namespaces, attribute_value, declared_prefix, split_name};

type Text<'a> = Option<Cow<'a, str>>;

#[derive(Default)]
pub(super) struct Tag<'a> {
    /// The namespace and the local name together.
    pub iri: String,
    pub base: Text<'a>,
    pub language: Text<'a>,
    pub about: Text<'a>,
    pub id: Text<'a>,
    pub node_id: Text<'a>,
    pub resource: Text<'a>,
    pub datatype: Text<'a>,
    pub parse_type: Text<'a>,
    /// The attributes that stand for triples: each predicate with its value.
    pub properties: Vec<(String, Cow<'a, str>)>,
}

/// Whether `rdf:local` is part of the syntax, and so names no class or property.
fn is_syntax(local: &str) -> bool {
    matches!(local, "RDF" | "ID" | "about" | "parseType" | "resource" | "nodeID" | "datatype")
        || matches!(local, "aboutEach" | "aboutEachPrefix" | "bagID")
}

impl<'a> Tag<'a> {
    /// Adds the tag's declarations to `namespaces`. An error says what is wrong with the tag.
    pub fn read(start: &'a BytesStart, namespaces: &mut Namespaces) -> Result<Self, String> {
        let utf8 = |name| std::str::from_utf8(name).map_err(|error| error.to_string());
        let mut attributes = SmallVec::<[_; 4]>::new();
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let name = utf8(attribute.key.0)?;
            let value = attribute_value(&attribute).map_err(|error| error.to_string())?;
            match declared_prefix(name) {
                Some(prefix) => namespaces.declare(prefix, &value),
                None => attributes.push((name, value)),
            }
        }
        let (namespace, local) = resolve(utf8(start.name().0)?, namespaces)?;
        let mut tag = Self { iri: [namespace, local].concat(), ..Self::default() };
        for (name, value) in attributes {
            tag.add_attribute(name, value, namespaces)?;
        }
        Ok(tag)
    }

    fn add_attribute(
        &mut self,
        name: &str,
        value: Cow<'a, str>,
        namespaces: &Namespaces,
    ) -> Result<(), String> {
        let (namespace, local) = match name {
            "xml:base" | "xml:lang" => ("", name),
            _ if name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml")) => {
                return Ok(());
            }
            // RDF/XML lets these go without a prefix, as its first version did.
            "ID" | "about" | "resource" | "parseType" | "type" => (RDF, name),
            _ if !name.contains(':') => return Err(format!("`{name}` has no namespace")),
            _ => resolve(name, namespaces)?,
        };
        let slot = match (namespace, local) {
            ("", "xml:base") => &mut self.base,
            ("", "xml:lang") => &mut self.language,
            (RDF, "about") => &mut self.about,
            (RDF, "ID") => &mut self.id,
            (RDF, "nodeID") => &mut self.node_id,
            (RDF, "resource") => &mut self.resource,
            (RDF, "datatype") => &mut self.datatype,
            (RDF, "parseType") => &mut self.parse_type,
            (RDF, "bagID") => return Ok(()),
            (RDF, _) if is_syntax(local) || matches!(local, "li" | "Description") => {
                return Err(format!("`{name}` cannot be an attribute"));
            }
            _ => {
                self.properties.push(([namespace, local].concat(), value));
                return Ok(());
            }
        };
        match slot.replace(value) {
            None => Ok(()),
            Some(_) => Err(format!("`{name}` is given twice")),
        }
    }

    /// Whether this is the element `rdf:local`.
    pub fn is(&self, local: &str) -> bool {
        self.iri.strip_prefix(RDF) == Some(local)
    }

    pub fn is_syntax(&self) -> bool {
        self.iri.strip_prefix(RDF).is_some_and(is_syntax)
    }
}

fn resolve<'a>(name: &'a str, namespaces: &'a Namespaces) -> Result<(&'a str, &'a str), String> {
    let (prefix, local) = split_name(name);
    match namespaces.get(prefix) {
        None => Err(format!("the prefix `{prefix}:` is not declared")),
        Some("") => Err(format!("`{name}` has no namespace")),
        Some(namespace) => Ok((namespace, local)),
    }
}
