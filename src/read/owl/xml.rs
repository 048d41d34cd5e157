//! What the two XML syntaxes share: the prolog, entities, events and errors.

use std::fmt::Display;

use quick_xml::events::Event;
use rustc_hash::FxHashMap;

use super::document::Document;
use crate::error::Diagnostic;
use crate::kb::KnowledgeBase;
use crate::read::shared::Source;

/// How deep entities may refer to each other.
const MAX_ENTITY_DEPTH: usize = 16;
/// Entities may add this many times a file's size to it, and this many bytes besides.
const MAX_GROWTH: (usize, usize) = (20, 1 << 20);

/// An error at a byte of the source.
pub(super) fn fault(source: &Source, at: usize, message: impl Display, hint: &str) -> Diagnostic {
    let at = at.min(source.text.trim_end().len());
    let error = Diagnostic::new(message.to_string()).with_hint(hint);
    error.at_span(&source.name, &source.text, at..at + 1)
}

pub(super) fn malformed(source: &Source, at: u64, error: impl Display) -> Diagnostic {
    let hint = "check the tags before this point; the file may be cut short";
    fault(source, at as usize, format_args!("this is not well-formed XML: {error}"), hint)
}

/// The tags and texts of a source. An empty element gives a start and an end, like any other.
pub(super) struct Events<'a> {
    source: &'a Source,
    pub reader: quick_xml::Reader<&'a [u8]>,
}

impl<'a> Events<'a> {
    pub fn new(source: &'a Source) -> Self {
        let mut reader = quick_xml::Reader::from_str(&source.text);
        reader.config_mut().expand_empty_elements = true;
        Self { source, reader }
    }

    #[inline]
    pub fn next(&mut self) -> Result<Event<'a>, Diagnostic> {
        let Self { source, reader } = self;
        source.check_budget_at(reader.buffer_position() as usize)?;
        reader.read_event().map_err(|error| malformed(source, reader.error_position(), error))
    }
}

/// As `without_prolog`. A DTD can also give attributes a default value. Those are not applied, so
/// each such declaration is kept as unreadable.
pub(super) fn body(
    kb: &mut KnowledgeBase,
    source: &Source,
    document: &mut Document,
) -> Result<Source, Diagnostic> {
    let mut lines = source.lines();
    for declaration in prolog(source)?.defaults {
        document.push_unreadable(kb, declaration, lines.line_at(source.span(declaration).start));
    }
    without_prolog(source)
}

/// The source without its XML declaration and its DTD, and with their entities written out.
/// Every line keeps its number. An external entity is never fetched, and so stays undefined.
pub(crate) fn without_prolog(source: &Source) -> Result<Source, Diagnostic> {
    let Prolog { entities, body, .. } = prolog(source)?;
    let lines = source.text[..source.span(body).start].matches('\n').count();
    let mut text = "\n".repeat(lines);
    let allowance = source.text.len().saturating_mul(MAX_GROWTH.0).saturating_add(MAX_GROWTH.1);
    let mut expander = Expander { source, entities, allowance, seen: (0, Place::Content) };
    if expander.entities.is_empty() {
        text.push_str(body);
    } else if let Err(reference) = expander.expand(body, 0, &mut text) {
        source.check_budget(reference)?;
        let message = format!("the entity `{reference}` expands too far");
        let hint = "an entity may not refer to itself, or make the file many times larger";
        return Err(source.fault(reference, message, hint));
    }
    Ok(source.with_text(text))
}

struct Prolog<'a> {
    entities: FxHashMap<&'a str, &'a str>,
    /// The declarations that give an attribute a default value.
    defaults: Vec<&'a str>,
    /// The text from the root element on.
    body: &'a str,
}

fn prolog(source: &Source) -> Result<Prolog<'_>, Diagnostic> {
    let (mut entities, mut defaults) = (FxHashMap::default(), Vec::new());
    let mut rest = source.text.as_str();
    loop {
        // The brackets are those that end the DTD, whose declarations are read one by one.
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ']' || c == '>');
        let after = if rest.starts_with("<!--") {
            rest.split_once("-->").map(|(_, after)| after)
        } else if rest.starts_with("<?") {
            rest.split_once("?>").map(|(_, after)| after)
        } else if rest.starts_with('%') {
            rest.split_once(';').map(|(_, after)| after)
        } else if rest.starts_with("<!") {
            if let Some((name, value)) = entity(rest) {
                entities.entry(name).or_insert(value);
            }
            let after = after_declaration(rest);
            let declaration = &rest[..rest.len() - after.map_or(0, str::len)];
            if declaration.starts_with("<!ATTLIST") && declaration.contains(['"', '\'']) {
                defaults.push(declaration);
            }
            after
        } else {
            return Ok(Prolog { entities, defaults, body: rest });
        };
        let unclosed = || malformed(source, source.span(rest).start as u64, "this is never closed");
        rest = after.ok_or_else(unclosed)?;
    }
}

fn entity(declaration: &str) -> Option<(&str, &str)> {
    let rest = declaration.strip_prefix("<!ENTITY")?.trim_start();
    let (name, rest) = rest.split_at(rest.find(|c: char| c.is_whitespace() || c == '>')?);
    let rest = rest.trim_start();
    let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    Some((name, rest[1..].split_once(quote)?.0))
}

fn after_declaration(mut text: &str) -> Option<&str> {
    loop {
        let at = text.find(['"', '\'', '>', '['])?;
        match text.as_bytes()[at] {
            b'>' | b'[' => return Some(&text[at + 1..]),
            quote => text = text[at + 1..].split_once(char::from(quote))?.1,
        }
    }
}

struct Expander<'a> {
    source: &'a Source,
    entities: FxHashMap<&'a str, &'a str>,
    /// How many more bytes of entity values may be read.
    allowance: usize,
    /// How much of the output `is_in_attribute` has looked at, and where in the markup that ends.
    seen: (usize, Place),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Content,
    Tag,
    /// In the value of an attribute, which this quote will end.
    Value(u8),
}

impl<'a> Expander<'a> {
    /// Whether the output so far ends within the value of an attribute.
    fn is_in_attribute(&mut self, out: &str) -> bool {
        let (from, place) = self.seen;
        let place = out.as_bytes()[from..].iter().fold(place, |place, &byte| match (place, byte) {
            (_, b'<') => Place::Tag,
            // Comments, CDATA and instructions have no attributes.
            (Place::Tag, b'>' | b'!' | b'?') => Place::Content,
            (Place::Tag, b'"' | b'\'') => Place::Value(byte),
            (Place::Value(quote), _) if quote == byte => Place::Tag,
            _ => place,
        });
        self.seen = (out.len(), place);
        matches!(place, Place::Value(_))
    }

    /// Writes a part of an entity's value, without adding a line or ending an attribute.
    fn push_value(&mut self, out: &mut String, part: &str, is_markup: bool) {
        for c in part.chars() {
            match c {
                '\n' if is_markup || self.is_in_attribute(out) => out.push(' '),
                '\n' => out.push_str("&#10;"),
                '"' if !is_markup => out.push_str("&quot;"),
                '\'' if !is_markup => out.push_str("&apos;"),
                c => out.push(c),
            }
        }
    }

    /// Fails with the outermost reference that went too far, or where the budget ran out.
    fn expand(&mut self, mut text: &'a str, depth: usize, out: &mut String) -> Result<(), &'a str> {
        let is_markup = depth == 0 || text.contains('<');
        let push = |this: &mut Self, out: &mut String, part: &str| match depth {
            0 => out.push_str(part),
            _ => this.push_value(out, part, is_markup),
        };
        while let Some(at) = memchr::memchr2(b'&', b'[', text.as_bytes()) {
            if depth == 0 {
                self.source.check_budget(text).map_err(|_| text)?;
            }
            let rest = &text[at + 1..];
            let name = &rest[..rest.find([';', '&', '[', ' ', '<']).unwrap_or(rest.len())];
            let is_reference = text[at..].starts_with('&') && rest[name.len()..].starts_with(';');
            // A character reference in an entity's value is read twice, so `&#38;#60;` is `<`.
            if depth > 0 && is_reference && matches!(name, "#38" | "#x26") {
                push(self, out, &text[..=at]);
                text = &rest[name.len() + 1..];
                continue;
            }
            let is_predefined = matches!(name, "amp" | "lt" | "gt" | "quot" | "apos");
            let value = self.entities.get(name).filter(|_| is_reference && !is_predefined);
            let Some(&value) = value else {
                let verbatim = text[..at].ends_with("<!") && rest.starts_with("CDATA[");
                let end =
                    at + 1 + if verbatim { rest.find("]]>").unwrap_or(rest.len()) } else { 0 };
                push(self, out, &text[..end]);
                text = &text[end..];
                continue;
            };
            let reference = &text[at..at + name.len() + 2];
            self.allowance = self.allowance.checked_sub(value.len()).ok_or(reference)?;
            if depth == MAX_ENTITY_DEPTH {
                return Err(reference);
            }
            push(self, out, &text[..at]);
            self.expand(value, depth + 1, out).map_err(|_| reference)?;
            text = &text[at + reference.len()..];
        }
        push(self, out, text);
        Ok(())
    }
}
