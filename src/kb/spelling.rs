//! How the native language spells names, constants and calls, whatever the knowledge base.

use super::{Constant, Kind};
use crate::text::push_printable;

/// The datatype by which the native language tells a string from the name with the same letters.
pub(crate) const STRING: &str = "kbwhy:string";

/// How the native language writes a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// Between its two arguments. A higher precedence binds more tightly.
    Infix { symbol: &'static str, precedence: u8 },
    /// `-` before its argument.
    Minus,
    /// `#name(...)`.
    Named { name: &'static str, arity: usize },
}

impl Notation {
    pub fn arity(self) -> usize {
        match self {
            Self::Infix { .. } => 2,
            Self::Minus => 1,
            Self::Named { arity, .. } => arity,
        }
    }
}

pub(crate) fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c)
}

pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// Whether the text can follow `prefix:` as it is.
fn is_local_name(text: &str) -> bool {
    text.starts_with(continues_name)
        && !text.ends_with('.')
        && text.chars().all(|c| continues_name(c) || c == '-' || c == '.')
}

/// What `push` writes, as a string of its own.
pub(crate) fn written(push: impl FnOnce(&mut String)) -> String {
    let mut out = String::new();
    push(&mut out);
    out
}

pub(crate) fn push_quoted(out: &mut String, text: &str) {
    push_between(out, '"', text);
}

pub(crate) fn push_between(out: &mut String, quote: char, text: &str) {
    out.push(quote);
    for c in text.chars() {
        if c == quote || c == '\\' {
            out.push('\\');
        }
        push_printable(out, c);
    }
    out.push(quote);
}

pub(crate) fn push_iri(out: &mut String, iri: &str) {
    out.push('<');
    for c in iri.chars() {
        match c {
            '\0'..='\x1f' | '>' | '\\' => out.push_str(&format!("\\u{:04X}", c as u32)),
            c => push_printable(out, c),
        }
    }
    out.push('>');
}

/// As in `(a,b)`; nothing if there are no items.
pub(crate) fn push_list<T>(out: &mut String, items: &[T], mut push: impl FnMut(&mut String, &T)) {
    for (i, item) in items.iter().enumerate() {
        out.push(if i == 0 { '(' } else { ',' });
        push(out, item);
    }
    out.extend((!items.is_empty()).then_some(')'));
}

/// Prefix names with the IRIs that they stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Prefixes(std::collections::BTreeMap<String, String>);

impl Prefixes {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn set(&mut self, name: &str, iri: &str) {
        self.0.insert(name.to_owned(), iri.to_owned());
    }

    /// Files may disagree on a name. Output and goals keep to its first meaning.
    pub fn offer(&mut self, name: &str, iri: &str) {
        self.0.entry(name.to_owned()).or_insert_with(|| iri.to_owned());
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, iri)| (name.as_str(), iri.as_str()))
    }

    /// The prefix name and the local name that spell `iri` with the least left over.
    pub fn shorten<'a>(&'a self, iri: &'a str) -> Option<(&'a str, &'a str)> {
        self.iter()
            .filter_map(|(name, namespace)| Some((name, iri.strip_prefix(namespace)?)))
            .filter(|(_, local)| is_local_name(local))
            .min_by_key(|(_, local)| local.len())
    }

    /// Writes a constant. One that is `applied` to arguments may start with a capital.
    pub fn push_constant(&self, out: &mut String, constant: &Constant, applied: bool) {
        let text = &*constant.text;
        match constant.kind {
            Kind::Text if is_word(text) && (applied || !text.starts_with(char::is_uppercase)) => {
                out.push_str(text);
            }
            Kind::Text => push_quoted(out, text),
            Kind::Quoted => {
                push_quoted(out, text);
                out.extend(["^^<", STRING, ">"]);
            }
            Kind::Number | Kind::Literal | Kind::Template => out.push_str(text),
            Kind::Skolem => out.extend(["_:", text]),
            Kind::Iri => match self.shorten(text) {
                Some((name, local)) => out.extend([name, ":", local]),
                None => push_iri(out, text),
            },
        }
    }
}
