//! Writes constants and atoms so that they read back: natively, or as goals of the user's program.

use super::clingo::{TUPLE, is_identifier};
use super::constant::HOLE;
use super::{Constant, GoalSyntax, Kind, KnowledgeBase, Predicate, Value, push_list};
use crate::text::push_printable;

/// The datatype by which the native language tells a string from the name with the same letters.
pub(crate) const STRING: &str = "kbwhy:string";
/// The datatype of Nemo's `xsd:decimal`, which is no number there, though it is a native one.
pub(crate) const DECIMAL: &str = "kbwhy:decimal";
/// Soufflé has no IRIs, so these cannot clash with its symbols: the functor of its records,
/// `nil`, and what comes before the name of a branch of an algebraic type.
pub(crate) const RECORD: &str = "souffle:record";
pub(crate) const NIL: &str = "souffle:nil";
pub(crate) const BRANCH: &str = "souffle:$";

pub(crate) fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c)
}

pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

fn is_word(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// Whether the text can follow `prefix:` as it is.
fn is_local_name(text: &str) -> bool {
    text.starts_with(continues_name)
        && !text.ends_with('.')
        && text.chars().all(|c| continues_name(c) || c == '-' || c == '.')
}

pub(crate) fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        if c == '"' || c == '\\' {
            out.push('\\');
        }
        push_printable(out, c);
    }
    out.push('"');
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

impl KnowledgeBase {
    pub(crate) fn value_text(&self, value: Value) -> String {
        let mut text = String::new();
        self.push_value(&mut text, value);
        text
    }

    /// Writes a constant or a functor as a goal would have it.
    pub(crate) fn push_constant(&self, out: &mut String, constant: &Constant, applied: bool) {
        let text = &*constant.text;
        match (self.goal_syntax, constant.kind) {
            (GoalSyntax::Souffle, Kind::Text) if !applied => push_quoted(out, text),
            (GoalSyntax::Souffle, Kind::Iri) if text == NIL => out.push_str("nil"),
            (GoalSyntax::Souffle, Kind::Iri) if text == RECORD => out.push_str("[]"),
            (GoalSyntax::Souffle, Kind::Iri) if text.starts_with(BRANCH) => {
                out.extend(["$", &text[BRANCH.len()..]]);
            }
            (GoalSyntax::Nemo, Kind::Text) if is_word(text) => out.push_str(text),
            (GoalSyntax::Nemo, Kind::Text) => push_iri(out, text),
            (GoalSyntax::Nemo, Kind::Quoted) => push_quoted(out, text),
            (GoalSyntax::Nemo, Kind::Literal) if text.ends_with(&format!("<{DECIMAL}>")) => {
                out.extend([
                    &text[..text.len() - DECIMAL.len() - 1],
                    super::owl::iri::XSD,
                    "decimal>",
                ]);
            }
            (GoalSyntax::Clingo, Kind::Text) if is_identifier(text) => out.push_str(text),
            (GoalSyntax::Clingo, Kind::Text | Kind::Quoted) => push_quoted(out, text),
            _ => self.prefixes.push_constant(out, constant, applied),
        }
    }

    pub(super) fn push_predicate(&self, out: &mut String, name: &Constant, applied: bool) {
        let is_part = |part: &str| {
            !part.starts_with(|c: char| c.is_ascii_digit())
                && !part.is_empty()
                && part.chars().all(|c| continues_name(c) || c == '?')
        };
        let is_bare = match self.goal_syntax {
            GoalSyntax::Souffle => name.text.split('.').all(is_part),
            GoalSyntax::Clingo => name.text.strip_prefix('-').is_some_and(is_identifier),
            _ => false,
        };
        if is_bare {
            out.push_str(&name.text);
        } else {
            self.push_constant(out, name, applied);
        }
    }

    /// Derived terms can be deep, so this does not recurse.
    pub(super) fn push_value(&self, out: &mut String, mut value: Value) {
        let mut open: Vec<(&[Value], &str)> = Vec::new();
        loop {
            let args = self.values.parts(value).get(1..).unwrap_or_default();
            let root = self.values.root(value);
            if let Some((first, rest)) = args.split_first() {
                if self.goal_syntax == GoalSyntax::Souffle
                    && root == Constant::new(Kind::Iri, RECORD)
                {
                    out.push('[');
                    open.push((rest, "]"));
                } else {
                    self.push_constant(out, &root, true);
                    out.push('(');
                    let is_single = rest.is_empty()
                        && root.kind == Kind::Template
                        && root.text.trim_start_matches('-') == TUPLE;
                    open.push((rest, if is_single { ",)" } else { ")" }));
                }
                value = *first;
                continue;
            }
            self.push_constant(out, &root, false);
            loop {
                let Some((rest, close)) = open.pop() else { return };
                if let Some((next, rest)) = rest.split_first() {
                    out.push(',');
                    open.push((rest, close));
                    value = *next;
                    break;
                }
                out.push_str(close);
            }
        }
    }

    pub(crate) fn atom_text(&self, predicate: Predicate, args: &[Value]) -> String {
        let mut text = String::new();
        let name = self.predicates.name(predicate);
        if name.kind == Kind::Template {
            for (i, piece) in name.text.split(HOLE).enumerate() {
                let index = piece.parse::<usize>().ok().filter(|_| i % 2 == 1);
                match index.and_then(|index| args.get(index)) {
                    Some(arg) => self.push_value(&mut text, *arg),
                    None => text.push_str(piece),
                }
            }
            return text;
        }
        self.push_predicate(&mut text, &name, !args.is_empty());
        push_list(&mut text, args, |out, arg| self.push_value(out, *arg));
        if args.is_empty() && self.goal_syntax == GoalSyntax::Souffle {
            text.push_str("()");
        }
        text
    }

    /// `name/arity`.
    pub(crate) fn predicate_text(&self, predicate: Predicate) -> String {
        let mut text = String::new();
        self.push_predicate(&mut text, &self.predicates.name(predicate), true);
        format!("{text}/{}", self.predicates.arity(predicate))
    }
}
