//! An RDF file as a table: each triple, or each quad with its graph first, is a fact.

use std::cell::Cell;
use std::io;

use oxrdf::{GraphName, Quad, Term, Triple};
use rustc_hash::FxHashMap;

use super::literal::typed_literal;
use crate::error::Diagnostic;
use crate::kb::{Constant, Kind, KnowledgeBase};
use crate::read::owl::without_prolog;
use crate::read::shared::Source;
use crate::read::table::Import;
use crate::text::counted;

/// Nemo's name for the graph of a quad that names none.
const DEFAULT_GRAPH: &str = "tag:nemo:defaultgraph";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RdfFormat {
    /// N-Triples too.
    Turtle,
    RdfXml,
    NQuads,
    TriG,
}

impl RdfFormat {
    /// By Nemo's name for it, or by an extension.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "turtle" | "ntriples" | "ttl" | "nt" => Self::Turtle,
            "rdfxml" | "rdf" | "owl" | "xml" => Self::RdfXml,
            "nquads" | "nq" => Self::NQuads,
            "trig" => Self::TriG,
            _ => return None,
        })
    }
}

/// Hands out a line at a time, since the parsers do not say where a triple stands.
struct Feed<'a> {
    text: &'a [u8],
    offset: &'a Cell<usize>,
}

impl io::Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.text[self.offset.get()..];
        let rest = &rest[..rest.len().min(buffer.len())];
        let length = memchr::memchr(b'\n', rest).map_or(rest.len(), |at| at + 1);
        buffer[..length].copy_from_slice(&rest[..length]);
        self.offset.set(self.offset.get() + length);
        Ok(length)
    }
}

type Statements<'a> = Box<dyn Iterator<Item = Result<Vec<Term>, String>> + 'a>;

fn triple(read: Result<Triple, impl ToString>) -> Result<Vec<Term>, String> {
    read.map(|it| vec![it.subject.into(), it.predicate.into(), it.object])
        .map_err(|error| error.to_string())
}

fn quad(read: Result<Quad, impl ToString>) -> Result<Vec<Term>, String> {
    let Quad { subject, predicate, object, graph_name } =
        read.map_err(|error| error.to_string())?;
    let graph = match graph_name {
        GraphName::NamedNode(name) => name.into(),
        GraphName::BlankNode(blank) => blank.into(),
        GraphName::DefaultGraph => oxrdf::NamedNode::new_unchecked(DEFAULT_GRAPH).into(),
    };
    Ok(vec![graph, subject.into(), predicate.into(), object])
}

fn parse<'a>(
    format: RdfFormat,
    base: Option<&str>,
    feed: Feed<'a>,
) -> Result<Statements<'a>, oxrdf::IriParseError> {
    /// The parsers have the same methods, but share no trait.
    macro_rules! based {
        ($parser:ty) => {
            match base {
                Some(base) => <$parser>::new().lenient().with_base_iri(base)?,
                None => <$parser>::new().lenient(),
            }
        };
    }
    Ok(match format {
        RdfFormat::Turtle => Box::new(based!(oxttl::TurtleParser).for_reader(feed).map(triple)),
        RdfFormat::RdfXml => Box::new(based!(oxrdfxml::RdfXmlParser).for_reader(feed).map(triple)),
        RdfFormat::TriG => Box::new(based!(oxttl::TriGParser).for_reader(feed).map(quad)),
        RdfFormat::NQuads => {
            Box::new(oxttl::NQuadsParser::new().lenient().for_reader(feed).map(quad))
        }
    })
}

pub(super) fn read(
    kb: &mut KnowledgeBase,
    source: &Source,
    format: RdfFormat,
    base: Option<&str>,
    table: &Import,
    name: &Constant,
    background: bool,
) -> Result<(), Diagnostic> {
    let expanded = (format == RdfFormat::RdfXml).then(|| without_prolog(source)).transpose()?;
    let source = expanded.as_ref().unwrap_or(source);
    let error = |message: String, line: u32, hint| {
        Diagnostic::new(message).at_line(&source.name, line as usize).with_hint(hint)
    };
    // The RDF parser would expand the entities of a later DTD without a bound.
    if expanded.is_some() && source.text.contains("<!ENTITY") {
        return Err(error("a DTD must come first".to_owned(), 1, "move it above the root element"));
    }
    let width = if matches!(format, RdfFormat::Turtle | RdfFormat::RdfXml) { 3 } else { 4 };
    if table.width.is_some_and(|wanted| wanted != width) {
        let message = format!("each statement of this file has {width} parts");
        return Err(error(message, 1, "give `format` one column for each"));
    }
    let picked = table.picked.clone().unwrap_or_else(|| (0..width).collect());
    let predicate = kb.predicate(name, picked.len());
    let mut origins = source.origins(kb, background);
    let offset = Cell::new(0);
    let statements = parse(format, base, Feed { text: source.text.as_bytes(), offset: &offset })
        .map_err(|why| {
            error(format!("the base is no IRI: {why}"), 1, "correct `base` in the `@import`")
        })?;
    // The parsers name blank nodes at random, so they are numbered here in order of arrival.
    let mut blanks = FxHashMap::default();
    let mut ill_typed = None;
    for terms in statements.take(table.limit) {
        let origin = origins.at(offset.get().saturating_sub(1))?;
        let (file, line) = (origin.file, origin.line);
        let terms = terms.map_err(|why| {
            let hint = "check the file against the format that `@import` names";
            error(format!("this is not valid RDF: {why}"), line, hint)
        })?;
        let mut constant = |term: &Term| match term {
            Term::NamedNode(iri) => Some(Constant::nemo_iri(iri.as_str().to_owned())),
            Term::BlankNode(blank) => {
                let next = blanks.len();
                let number = blanks.entry(blank.clone()).or_insert(next);
                Some(Constant::new(Kind::Skolem, format!("b{file}_{number}")))
            }
            Term::Literal(literal) => match literal.language() {
                Some(language) => Some(Constant::tagged(literal.value(), language)),
                None => {
                    typed_literal(literal.value().to_owned().into(), literal.datatype().as_str())
                }
            },
        };
        let args = picked.iter().map(|&i| Some(kb.values.intern(&constant(&terms[i])?)));
        match args.collect::<Option<Vec<_>>>() {
            Some(args) => kb.add_plain_fact(origin, predicate, &args),
            None => ill_typed.get_or_insert((line, 0)).1 += 1,
        }
    }
    kb.warnings.extend(ill_typed.map(|(line, count)| {
        let hint = format!("left out {} like this, as Nemo does", counted(count, "statement"));
        let warning = Diagnostic::new("this literal is no value of its datatype");
        warning.at_line(&source.name, line as usize).with_hint(hint)
    }));
    Ok(())
}
