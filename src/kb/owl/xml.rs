//! What XML says a piece of markup means, for the readers and for the values of `rdf:XMLLiteral`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// An attribute's value. A tab or a line end counts as a space, unless it is written as a
/// character reference.
pub(crate) fn attribute_value<'a>(attribute: &Attribute<'a>) -> quick_xml::Result<Cow<'a, str>> {
    if memchr::memchr3(b'\t', b'\n', b'\r', &attribute.value).is_none() {
        return attribute.unescape_value();
    }
    let spaced = String::from_utf8_lossy(&attribute.value).replace(['\t', '\n', '\r'], " ");
    Ok(quick_xml::escape::unescape(&spaced)?.into_owned().into())
}

/// A name's prefix, which is empty if it has none, and its local part.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// The prefix that an attribute of this name declares, if it is a declaration.
pub(crate) fn declared_prefix(attribute: &str) -> Option<&str> {
    if attribute == "xmlns" { Some("") } else { attribute.strip_prefix("xmlns:") }
}

/// The namespace declarations of the open elements, the innermost last.
#[derive(Clone, Default)]
pub(crate) struct Namespaces(Vec<(String, String)>);

impl Namespaces {
    pub fn declare(&mut self, prefix: &str, namespace: &str) {
        self.0.push((prefix.to_owned(), namespace.to_owned()));
    }

    /// The empty prefix always has a namespace, which is empty if none is declared.
    pub fn get(&self, prefix: &str) -> Option<&str> {
        match (self.0.iter().rfind(|(declared, _)| declared == prefix), prefix) {
            (Some((_, namespace)), _) => Some(namespace),
            (None, "") => Some(""),
            (None, "xml") => Some(XML_NAMESPACE),
            (None, _) => None,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()))
    }

    /// What to give `restore` when the element that is about to open closes.
    pub fn mark(&self) -> usize {
        self.0.len()
    }

    pub fn restore(&mut self, mark: usize) {
        self.0.truncate(mark);
    }
}

/// Content in the form of Exclusive XML Canonicalization, which all its spellings share; nothing
/// if it is not well-formed. `outer` are the declarations around it.
pub(crate) fn canonical_content(content: &str, outer: &Namespaces) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let mut writer = Canonicaliser { declared: outer.clone(), ..Canonicaliser::default() };
    let mut marks = Vec::new();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) => {
                marks.push((writer.declared.mark(), writer.written.mark()));
                writer.start_tag(&tag)?;
            }
            Event::End(tag) => {
                let (declared, written) = marks.pop()?;
                writer.declared.restore(declared);
                writer.written.restore(written);
                writer.out.extend(["</", &text(tag.name().0), ">"]);
            }
            Event::Text(escaped) => writer.text(&escaped.unescape().ok()?),
            Event::CData(verbatim) => writer.text(&text(&verbatim)),
            Event::Comment(comment) => writer.out.extend(["<!--", &text(&comment), "-->"]),
            Event::PI(instruction) => writer.out.extend(["<?", &text(&instruction), "?>"]),
            Event::Eof if marks.is_empty() => return Some(writer.out),
            _ => return None,
        }
    }
}

#[derive(Default)]
struct Canonicaliser {
    /// The declarations in force in the input.
    declared: Namespaces,
    /// Those in force in the output, which declares a prefix only where it is used.
    written: Namespaces,
    out: String,
}

impl Canonicaliser {
    fn start_tag(&mut self, tag: &BytesStart) -> Option<()> {
        let name = std::str::from_utf8(tag.name().0).ok()?;
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.ok()?;
            let key = std::str::from_utf8(attribute.key.0).ok()?;
            let value = attribute_value(&attribute).ok()?;
            match declared_prefix(key) {
                Some(prefix) => self.declared.declare(prefix, &value),
                None => attributes.push((key, value)),
            }
        }
        let prefix = split_name(name).0;
        let mut used = BTreeMap::from([(prefix, self.declared.get(prefix)?.to_owned())]);
        let mut in_order = BTreeMap::new();
        for (key, value) in attributes {
            let (prefix, local) = split_name(key);
            // The default namespace does not apply to attributes.
            let mut namespace = String::new();
            if !prefix.is_empty() {
                namespace.push_str(self.declared.get(prefix)?);
                used.insert(prefix, namespace.clone());
            }
            in_order.insert((namespace, local), (key, value));
        }
        self.out.extend(["<", name]);
        for (prefix, namespace) in used {
            if self.written.get(prefix) != Some(&namespace) {
                self.written.declare(prefix, &namespace);
                let colon = if prefix.is_empty() { "" } else { ":" };
                self.attribute(&["xmlns", colon, prefix].concat(), &namespace);
            }
        }
        in_order.values().for_each(|(key, value)| self.attribute(key, value));
        self.out.push('>');
        Some(())
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.out.extend([" ", name, "=\""]);
        self.escaped(value, &['&', '<', '"', '\t', '\n', '\r']);
        self.out.push('"');
    }

    fn text(&mut self, text: &str) {
        self.escaped(text, &['&', '<', '>', '\r']);
    }

    fn escaped(&mut self, text: &str, special: &[char]) {
        for c in text.chars() {
            match c {
                _ if !special.contains(&c) => self.out.push(c),
                '&' => self.out.push_str("&amp;"),
                '<' => self.out.push_str("&lt;"),
                '>' => self.out.push_str("&gt;"),
                '"' => self.out.push_str("&quot;"),
                _ => self.out.push_str(&format!("&#x{:X};", u32::from(c))),
            }
        }
    }
}
