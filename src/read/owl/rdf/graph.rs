//! One file's triples, kept until the declarations of all files are known.

use super::word::Word;
use crate::csr::Csr;
use crate::kb::owl::iri::standard_name;
use crate::kb::print::{push_iri, push_quoted};
use crate::kb::{KnowledgeBase, Strings, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Iri(Value),
    Blank(u32),
    /// Most literals are annotations, so none is interned until an axiom needs it.
    Literal(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Triple {
    pub subject: Node,
    pub predicate: Value,
    pub word: Word,
    pub object: Node,
    pub line: u32,
}

pub(super) struct Literal<'a> {
    pub text: &'a str,
    pub datatype: Value,
    pub language: &'a str,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(super) triples: Vec<Triple>,
    /// Each literal's text, then its language.
    texts: Strings,
    datatypes: Vec<Value>,
    /// The triples of each blank node, then those of each IRI from `first_iri` on.
    by_subject: Csr<u32>,
    blanks: u32,
    first_iri: u32,
}

impl Graph {
    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
    }

    pub(super) fn add_literal(&mut self, literal: Literal) -> Node {
        self.texts.push(literal.text);
        self.texts.push(literal.language);
        self.datatypes.push(literal.datatype);
        Node::Literal(self.datatypes.len() as u32 - 1)
    }

    pub(super) fn literal(&self, node: Node) -> Option<Literal<'_>> {
        let Node::Literal(id) = node else { return None };
        let (text, language) = (self.texts.get(2 * id), self.texts.get(2 * id + 1));
        Some(Literal { text, datatype: self.datatypes[id as usize], language })
    }

    /// Makes the triples ready for `about`.
    pub(super) fn index(&mut self, blanks: u32) {
        let iris = self.triples.iter().filter_map(|triple| Some(triple.subject.iri()?.0));
        self.first_iri = iris.min().unwrap_or(0);
        self.blanks = blanks;
        let pairs =
            || self.triples.iter().zip(0..).filter_map(|(t, i)| Some((self.slot(t.subject)?, i)));
        let slots = pairs().map(|(slot, _)| slot as usize + 1).max().unwrap_or(0);
        self.by_subject = Csr::grouped(slots, pairs);
    }

    fn slot(&self, node: Node) -> Option<u32> {
        match node {
            Node::Blank(id) => Some(id),
            Node::Iri(iri) => Some(self.blanks + iri.0.checked_sub(self.first_iri)?),
            Node::Literal(_) => None,
        }
    }

    pub(super) fn about(&self, subject: Node) -> impl Iterator<Item = &Triple> {
        let slot = self.slot(subject).filter(|&slot| (slot as usize) < self.by_subject.len());
        let indexes = slot.map_or(&[][..], |slot| &self.by_subject[slot]);
        indexes.iter().map(|&index| &self.triples[index as usize])
    }

    /// The one triple about `subject` whose word is wanted. It may be stated more than once.
    pub(super) fn only(&self, subject: Node, wanted: impl Fn(Word) -> bool) -> Option<&Triple> {
        let spelling = |node| self.literal(node).map(|l| (l.text, l.datatype, l.language));
        let same = |a: Node, b: Node| a == b || spelling(a).is_some_and(|a| Some(a) == spelling(b));
        let mut found = self.about(subject).filter(|triple| wanted(triple.word));
        let first = found.next()?;
        let repeats = |other: &Triple| other.word == first.word && same(other.object, first.object);
        found.all(repeats).then_some(first)
    }

    /// The object of the one triple with this subject and this word.
    pub(super) fn get(&self, subject: Node, word: Word) -> Option<Node> {
        self.only(subject, |found| found == word).map(|triple| triple.object)
    }

    pub(super) fn has(&self, subject: Node, word: Word) -> bool {
        self.about(subject).any(|triple| triple.word == word)
    }

    /// The members of a list, unless it is broken or has a cycle.
    pub(super) fn list(&self, kb: &KnowledgeBase, mut cell: Node) -> Option<Vec<Node>> {
        let mut members = Vec::new();
        // Brent's method: a cycle leads back to the cell last marked.
        let mut marked = cell;
        while matches!(cell, Node::Blank(_)) || cell.word(kb) != Word::Nil {
            members.push(self.get(cell, Word::First)?);
            cell = self.get(cell, Word::Rest).filter(|&next| next != marked)?;
            if members.len().is_power_of_two() {
                marked = cell;
            }
        }
        Some(members)
    }

    /// The triple in Turtle, with the start of what is said about its blank nodes.
    pub(super) fn describe(&self, kb: &KnowledgeBase, triple: &Triple) -> String {
        let mut text = String::new();
        for node in [triple.subject, Node::Iri(triple.predicate), triple.object] {
            self.push_node(kb, node, 2, &mut text);
            text.push(' ');
        }
        text + "."
    }

    fn push_node(&self, kb: &KnowledgeBase, node: Node, depth: u32, out: &mut String) {
        const SHOWN: usize = 6;
        match node {
            Node::Iri(iri) => {
                let iri = kb.values.symbols().text(iri.0);
                match standard_name(iri) {
                    Some((prefix, local)) => out.extend([prefix, ":", local]),
                    None => push_iri(out, iri),
                }
            }
            Node::Literal(id) => push_quoted(out, self.texts.get(2 * id)),
            Node::Blank(_) if depth == 0 => out.push_str("[...]"),
            Node::Blank(_) => {
                out.push('[');
                for (i, triple) in self.about(node).take(SHOWN).enumerate() {
                    out.push_str(if i == 0 { "" } else { "; " });
                    self.push_node(kb, Node::Iri(triple.predicate), 0, out);
                    out.push(' ');
                    self.push_node(kb, triple.object, depth - 1, out);
                }
                out.push(']');
            }
        }
    }
}

impl Node {
    pub fn iri(self) -> Option<Value> {
        if let Self::Iri(iri) = self { Some(iri) } else { None }
    }

    pub fn word(self, kb: &KnowledgeBase) -> Word {
        self.iri().map_or(Word::Entity, |iri| Word::of(kb.values.symbols().text(iri.0)))
    }
}
