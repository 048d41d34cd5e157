//! Tells the syntaxes apart by how a file starts.

use super::functional::is_axiom;
use super::lexer::{Lexer, Shape, Token};
use crate::kb::owl::iri::{OWL, RDF};
use crate::read::shared::{Source, Syntax};

/// How many bytes are looked at, after the leading comments.
const SAMPLE_BYTES: usize = 1 << 16;

/// The syntax of an ontology; nothing for rules and tables.
pub(crate) fn recognise(source: &Source) -> Option<Syntax> {
    let mut text = source.text.trim_start();
    while text.starts_with(['#', '!']) && !is_directive(text) {
        text = text.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    let end =
        (0..=text.len().min(SAMPLE_BYTES)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let text = &text[..end];
    let extension = source.stem_and_extension().1;
    let named = match extension.as_str() {
        "ttl" => Some(Syntax::Turtle),
        "nt" => Some(Syntax::Ntriples),
        "obo" => Some(Syntax::Obo),
        "omn" => Some(Syntax::Manchester),
        "ofn" | "owl" => Some(Syntax::Functional),
        "owx" => Some(Syntax::Owlxml),
        "rdf" => Some(Syntax::Rdfxml),
        _ => None,
    };
    // Rows and labelled rules can start as triples do, so their own extensions settle it.
    let is_ours = Syntax::of_extension(&extension).is_some_and(|it| it != Syntax::Clingo);
    xml(text)
        .or_else(|| keywords(text))
        .or_else(|| is_obo(text).then_some(Syntax::Obo))
        .or_else(|| {
            triples(text, named).filter(|_| !is_ours && (named.is_some() || !has_rule(text)))
        })
        .or(named.filter(|_| !has_rule(text)))
}

fn is_directive(text: &str) -> bool {
    ["#input ", "#background {", "#pred "].iter().any(|directive| text.starts_with(directive))
}

fn has_rule(text: &str) -> bool {
    Lexer::functional(text).tokens().any(|token| matches!(token.text, ":-" | "?-"))
}

fn xml(text: &str) -> Option<Syntax> {
    let (tag, _) = text.strip_prefix('<')?.split_once('>')?;
    if !tag.starts_with(['?', '!']) && !tag.contains("xmlns") && !tag.starts_with("Ontology") {
        return None;
    }
    let mut rest = text;
    while let Some((_, markup)) = rest.split_once('<') {
        rest = markup;
        if markup.starts_with("!--") {
            rest = markup.split_once("-->").map_or("", |(_, rest)| rest);
        } else if !markup.starts_with(['?', '!']) {
            let tag = markup.split('>').next().unwrap_or_default();
            let name = tag.split([' ', '\t', '\n', '/']).next().unwrap_or_default();
            let is_owl = name.rsplit(':').next() == Some("Ontology") && !tag.contains("rdf:about");
            return Some(if is_owl { Syntax::Owlxml } else { Syntax::Rdfxml });
        }
    }
    Some(Syntax::Rdfxml)
}

fn keywords(text: &str) -> Option<Syntax> {
    let first = Lexer::manchester_file(text).token.text;
    if matches!(first, "Prefix:" | "Ontology:" | "Class:" | "ObjectProperty:" | "Individual:") {
        return Some(Syntax::Manchester);
    }
    let lexer = Lexer::manchester(text);
    let word = lexer.token.text;
    let opens = matches!(word, "Prefix" | "Ontology" | "Declaration") || is_axiom(word);
    // A predicate may have such a name too, but its statement has a comma or a full stop.
    let mut tokens = lexer.tokens().take(200);
    let is_clause = |token: Token| matches!(token.text, "," | "." | ":-");
    (opens && lexer.ahead().token.text == "(" && !tokens.any(is_clause))
        .then_some(Syntax::Functional)
}

fn is_obo(text: &str) -> bool {
    let is_stanza = |line: &str| matches!(line.trim(), "[Term]" | "[Typedef]" | "[Instance]");
    let is_clause = |line: &str| {
        let tag = line.split_once(": ").map_or("", |(tag, _)| tag);
        !tag.is_empty() && tag.bytes().all(|b| b.is_ascii_lowercase() || b == b'-' || b == b'_')
    };
    let mut lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('!'));
    text.starts_with("format-version:")
        || lines.find(|line| !is_clause(line)).is_some_and(is_stanza)
            && lines.next().is_some_and(is_clause)
}

/// Turtle shares its directives with the rule languages, so its first statement decides.
fn triples(text: &str, named: Option<Syntax>) -> Option<Syntax> {
    let mut lexer = Lexer::manchester(text);
    let mut directives = false;
    let keywords = ["@prefix", "@base", "prefix", "base"];
    while keywords.iter().any(|d| d.eq_ignore_ascii_case(lexer.token.text)) {
        lexer.advance();
        if lexer.token.shape == Shape::Word {
            lexer.advance();
        }
        if lexer.advance().shape != Shape::Iri {
            return None;
        }
        lexer.take(".");
        directives = true;
    }
    let is_node = |at: Lexer| {
        let word = at.token.text;
        let is_prefixed = word.contains(':') && !word.contains(":-") && !word.starts_with('%');
        at.token.shape == Shape::Iri || at.token.shape == Shape::Word && is_prefixed
    };
    let is_verb = |at: Lexer| (is_node(at) || at.token.text == "a") && at.ahead().token.text != "]";
    let second = lexer.ahead();
    let is_triple = match lexer.token.text {
        "" => directives && (named.is_some() || text.contains(OWL) && text.contains(RDF)),
        "[" if second.token.text == "]" => {
            is_verb(second.ahead()) && second.ahead().ahead().token.text != "("
        }
        "[" => is_verb(second) && (is_node(second) || is_node(second.ahead())),
        _ => is_node(lexer) && is_verb(second),
    };
    // A table may hold IRIs and CURIEs too, but it has no directives and no punctuation.
    let ends = |token: Token| token.text == "[" || token.text.ends_with(['.', ';']);
    let is_triple = is_triple && (directives || text.contains('<') && lexer.tokens().any(ends));
    let plain = !directives && named == Some(Syntax::Ntriples);
    is_triple.then_some(if plain { Syntax::Ntriples } else { Syntax::Turtle })
}
