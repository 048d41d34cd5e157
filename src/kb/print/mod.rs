//! Writes constants and atoms so that they read back: natively, or as goals of the user's program.

mod functional;
mod manchester;
mod names;
mod rules;

pub(crate) use super::spelling::{
    STRING, continues_name, push_between, push_iri, push_quoted, starts_name,
};
pub(crate) use rules::{Printer, push_call};

use super::clingo::{TUPLE, is_identifier};
use super::constant::HOLE;
use super::owl::iri::XSD;
use super::spelling::{is_word, push_list, written};
use super::{Constant, GoalSyntax, Kind, KnowledgeBase, Predicate, Value};

/// The datatype of Nemo's `xsd:decimal`, which is no number there, though it is a native one.
pub(crate) const DECIMAL: &str = "kbwhy:decimal";
/// Soufflé has no IRIs, so these cannot clash with its symbols: the functor of its records,
/// `nil`, and what comes before the name of a branch of an algebraic type.
pub(crate) const RECORD: &str = "souffle:record";
pub(crate) const NIL: &str = "souffle:nil";
pub(crate) const BRANCH: &str = "souffle:$";

impl KnowledgeBase {
    pub(crate) fn value_text(&self, value: Value) -> String {
        written(|out| self.push_value(out, value))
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
                out.extend([&text[..text.len() - DECIMAL.len() - 1], XSD, "decimal>"]);
            }
            (GoalSyntax::Clingo, Kind::Text) if is_identifier(text) => out.push_str(text),
            (GoalSyntax::Clingo, Kind::Text | Kind::Quoted) => push_quoted(out, text),
            _ => self.prefixes.push_constant(out, constant, applied),
        }
    }

    fn push_predicate(&self, out: &mut String, name: &Constant, applied: bool) {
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
        if is_bare { out.push_str(&name.text) } else { self.push_constant(out, name, applied) }
    }

    /// Derived terms can be deep, so this does not recurse.
    fn push_value(&self, out: &mut String, mut value: Value) {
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
        let text = written(|out| self.push_predicate(out, &self.predicates.name(predicate), true));
        format!("{text}/{}", self.predicates.arity(predicate))
    }
}
