//! Turtle and N-Triples to triples, each with its line.

use oxrdf::{BlankNode, NamedOrBlankNode, Term};
use oxttl::TurtleParser;
use rustc_hash::FxHashMap;

use super::collector::Collector;
use super::graph::{Graph, Node};
use crate::read::owl::location::file_iri;
use crate::read::owl::parser::Parsed;
use crate::read::owl::xml::fault;
use crate::read::shared::Source;

/// A rough figure, which only paces the looks at the budget.
const BYTES_PER_TRIPLE: usize = 64;

/// Reads Turtle, of which N-Triples is a part.
pub(in crate::read::owl) fn read_turtle(collector: Collector, source: &Source) -> Parsed<Graph> {
    let mut reader = Reader { collector, source, blanks: FxHashMap::default() };
    let outcome = reader.read();
    reader.collector.finish(outcome)
}

struct Reader<'a> {
    collector: Collector<'a>,
    source: &'a Source,
    /// The parser names blank nodes at random, so they are numbered in order of arrival. Each has
    /// the line where it is first met.
    blanks: FxHashMap<BlankNode, (Node, u32)>,
}

impl Reader<'_> {
    fn read(&mut self) -> Parsed<()> {
        let source = self.source;
        // Published files have IRIs and language tags that the strict parser refuses and the OWL
        // API reads. What the lenient one would misread is caught by `next_piece`.
        let lenient = || TurtleParser::new().lenient();
        let based = lenient().with_base_iri(file_iri(source).into_inner());
        let mut parser = based.unwrap_or_else(|_| lenient()).low_level();
        let mut lines = source.lines();
        let text = source.text.as_bytes();
        let (mut at, mut has_warned) = (0, false);
        // The parser gives no positions, so it is fed a line at a time.
        while !parser.is_end() {
            source.check_budget_at(at)?;
            let line = lines.line_at(at.min(text.len().saturating_sub(1)));
            let piece = next_piece(&text[at..]).map_err(|start| {
                let message = "this is not valid Turtle: this IRI is never closed, or has a space";
                fault(source, at + start, message, "end it with `>`, and write a space as `%20`")
            })?;
            if let Some(string) = piece.broken_string {
                let string = &source.text[at + string.start..at + string.end];
                self.report_broken_string(string, line, !std::mem::replace(&mut has_warned, true));
            }
            match piece.length {
                0 => parser.end(),
                length => parser.extend_from_slice(&text[at..at + length]),
            }
            let mut estimate = at;
            at += piece.length;
            while let Some(triple) = parser.parse_next() {
                // One line may hold the whole ontology, so the place within it is estimated.
                estimate += BYTES_PER_TRIPLE;
                source.check_budget_at(estimate)?;
                let triple = triple.map_err(|error| {
                    let message = format!("this is not valid Turtle: {}", error.message());
                    let hint = "check the prefixes, and the `.`, `;` and `,` before this point";
                    fault(source, error.location().start.offset as usize, message, hint)
                })?;
                self.add(triple, line);
            }
        }
        parser.prefixes().for_each(|(name, iri)| self.collector.document.prefixes.set(name, iri));
        Ok(())
    }

    /// The OWL API lets any string span lines. If its quote was forgotten it hides statements, so
    /// it counts as unreadable.
    fn report_broken_string(&mut self, string: &str, line: u32, is_first: bool) {
        let Collector { kb, document, .. } = &mut self.collector;
        document.push_unreadable(kb, string, line);
        if is_first {
            let message = "this string runs on past the end of its line";
            let hint = "close it, or put it in three quotes if it has several lines";
            kb.warnings.push(self.source.fault(string, message, hint));
        }
    }

    fn blank(&mut self, node: BlankNode, line: u32) -> (Node, u32) {
        *self.blanks.entry(node).or_insert_with(|| (self.collector.new_blank(), line))
    }

    fn add(&mut self, triple: oxrdf::Triple, line: u32) {
        let subject = match triple.subject {
            NamedOrBlankNode::NamedNode(iri) => self.collector.iri(iri.as_str()),
            NamedOrBlankNode::BlankNode(node) => self.blank(node, line).0,
        };
        let predicate = triple.predicate.as_str();
        let (object, line) = match triple.object {
            Term::NamedNode(iri) => (self.collector.iri(iri.as_str()), line),
            Term::BlankNode(node) => {
                // A node without a label is written in place, and its triple comes when it closes.
                let in_place =
                    node.as_ref().unique_id().is_some_and(|id| id > u128::from(u64::MAX));
                let (node, first_line) = self.blank(node, line);
                (node, if in_place { first_line } else { line })
            }
            Term::Literal(literal) => {
                let language = literal.language().unwrap_or_default();
                let parts = (literal.value(), literal.datatype().as_str(), language);
                return self.collector.add_literal(subject, predicate, parts, line);
            }
        };
        self.collector.add(subject, predicate, object, line);
    }
}

/// A line, or all the lines that a string on it spans: the parser would scan that string again for
/// each part of it.
struct Piece {
    length: usize,
    /// The first string in single quotation marks that has a line end in it.
    broken_string: Option<std::ops::Range<usize>>,
}

/// The piece that the text starts with. Fails with the start of an IRI that is not closed before a
/// space or another `<`: the parser would take all up to the next `>` for that IRI.
fn next_piece(text: &[u8]) -> Result<Piece, usize> {
    let (mut at, mut broken_string) = (0, None);
    while let Some(&byte) = text.get(at) {
        let rest = &text[at + 1..];
        at += 1 + match byte {
            b'\n' => return Ok(Piece { length: at + 1, broken_string }),
            b'\\' => usize::from(rest.first().is_some_and(|next| *next != b'\n')),
            b'#' => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            b'<' => {
                let end = memchr::memchr3(b'>', b'<', b' ', rest).filter(|&end| rest[end] == b'>');
                let is_unbroken =
                    |end: &usize| memchr::memchr2(b'\n', b'\t', &rest[..*end]).is_none();
                end.filter(is_unbroken).ok_or(at)? + 1
            }
            b'"' | b'\'' if rest.starts_with(&[byte; 2]) => {
                after_closing(&rest[2..], &[byte; 3]).map_or(rest.len(), |length| length + 2)
            }
            b'"' | b'\'' => {
                let length = after_closing(rest, &[byte]).unwrap_or(rest.len());
                if memchr::memchr(b'\n', &rest[..length]).is_some() {
                    broken_string.get_or_insert(at..at + 1 + length);
                }
                length
            }
            _ => 0,
        };
    }
    Ok(Piece { length: text.len(), broken_string })
}

/// How far it is to the end of the quotation marks that close a string.
fn after_closing(text: &[u8], closing: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr2(closing[0], b'\\', text.get(at..)?)?;
        if text[at..].starts_with(closing) {
            return Some(at + closing.len());
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
}
