//! What the parsers of functional and Manchester syntax share: names, literals and errors.

use std::borrow::Cow;

use super::document::{self, Document, MAX_DEPTH, anonymous, named, too_deep};
use super::labels::Scheme;
use super::lexer::{Lexer, Shape, Token};
use crate::error::Diagnostic;
use crate::kb::owl::{Entity, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::read::shared::{Lines, Source};

pub(super) type Parsed<T = Value> = Result<T, Diagnostic>;

/// The text, the datatype and the language of a literal in quotes.
type LiteralParts<'a> = (Cow<'a, str>, Option<Cow<'a, str>>, &'a str);

pub(super) struct Parser<'a> {
    pub kb: &'a mut KnowledgeBase,
    pub source: &'a Source,
    pub lexer: Lexer<'a>,
    pub document: &'a mut Document,
    /// A document's names are IRIs. Those of a goal are looked up, and its document stays empty.
    pub is_goal: bool,
    lines: Lines<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        kb: &'a mut KnowledgeBase,
        source: &'a Source,
        lexer: Lexer<'a>,
        document: &'a mut Document,
    ) -> Self {
        Self { kb, source, lexer, document, is_goal: false, lines: source.lines(), depth: 0 }
    }

    pub fn fault(&self, at: Token, message: impl Into<String>, hint: &str) -> Diagnostic {
        self.source.point(at.text, Diagnostic::new(message).with_hint(hint))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let token = self.lexer.token;
        let shown: String = token.text.chars().take(60).collect();
        let hint = match token.shape {
            Shape::End => "the text is cut short, or a bracket is never closed",
            Shape::Unclosed => "add the closing mark",
            _ if !self.is_goal => "check the brackets and the keywords before this point",
            _ => {
                "a goal reads like `'heart valve' SubClassOf part_of some heart` or `tom Type Cat`"
            }
        };
        let message = match token.shape {
            Shape::End => format!("expected {what}, but the text ends"),
            Shape::Unclosed => format!("this `{shown}` is never closed"),
            _ => format!("expected {what}, found `{shown}`"),
        };
        self.fault(token, message, hint)
    }

    pub fn require(&mut self, text: &str) -> Parsed<()> {
        if self.lexer.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Moves past the current token if it has a `meaning`. If it has none, `what` was expected.
    pub fn accept<T>(&mut self, meaning: Option<T>, what: &str) -> Parsed<T> {
        meaning.inspect(|_| _ = self.lexer.advance()).ok_or_else(|| self.expected(what))
    }

    /// An IRI that lacks its `>` hides all up to the next one. The OWL API reads on in functional
    /// syntax, so there it counts as unreadable, and elsewhere it is an error.
    pub fn check_closed(&mut self, token: Token) -> Parsed<()> {
        if !token.is_runaway_iri() || self.is_goal {
            return Ok(());
        }
        if !self.lexer.is_functional() {
            return Err(self.fault(token, "this `<` is never closed", "end the IRI with `>`"));
        }
        let line = self.line_of(token);
        self.document.push_unreadable(self.kb, token.text, line);
        Ok(())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > MAX_DEPTH {
            return Err(self.source.point(self.lexer.token.text, too_deep()));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub fn line_of(&mut self, token: Token) -> u32 {
        self.lines.line_at(self.source.span(token.text).start)
    }

    /// Adds an axiom that starts at `start` to the document.
    pub fn emit(&mut self, start: Token, axiom: Value) {
        let line = self.line_of(start);
        self.document.push(axiom, line);
    }

    /// Reads a name that stands for an IRI.
    pub fn iri(&mut self) -> Parsed<Cow<'a, str>> {
        let token = self.lexer.token;
        if !token.is_name() {
            return Err(self.expected("a name"));
        }
        self.check_closed(token)?;
        if self.is_goal {
            let entity = self.name(Sort::Iri)?;
            return Ok(self.kb.values.root(entity).text.into_owned().into());
        }
        self.lexer.advance();
        if token.shape == Shape::Iri {
            return Ok(token.content(false));
        }
        let name = token.content(false);
        let (prefix, local) = name.split_once(':').unwrap_or(("", &name));
        match self.document.namespace(prefix) {
            Some(namespace) => Ok([namespace, local].concat().into()),
            // The OWL API lets a file use the empty prefix without declaring it.
            None if prefix.is_empty() => {
                let ontology = self.document.iris.first().map_or("", String::as_str);
                Ok([ontology.trim_end_matches('#'), "#", local].concat().into())
            }
            None => {
                let hint =
                    "declare it at the top of the file, or write the full IRI in angle brackets";
                Err(self.fault(token, format!("the prefix `{prefix}:` is not declared"), hint))
            }
        }
    }

    /// Reads the name of an entity, or of an anonymous individual.
    pub fn name(&mut self, sort: Sort) -> Parsed {
        let token = self.lexer.token;
        let blank = token.text.strip_prefix("_:");
        if !token.is_name() || blank.is_some() && sort.entity() != Some(Entity::Individual) {
            return Err(self.expected(sort.description()));
        }
        if let Some(name) = blank {
            self.lexer.advance();
            return Ok(match self.is_goal {
                true => anonymous(self.kb, name),
                false => self.document.anonymous(self.kb, name),
            });
        }
        if !self.is_goal {
            let iri = self.iri()?;
            return Ok(named(self.kb, &iri));
        }
        self.lexer.advance();
        self.resolve(token, sort)
    }

    fn literal_parts(&mut self) -> Parsed<LiteralParts<'a>> {
        if self.lexer.token.shape != Shape::String {
            return Err(self.expected("a literal"));
        }
        let text = self.lexer.advance().content(self.is_goal);
        if self.lexer.take("^^") {
            return Ok((text, Some(self.iri()?), ""));
        }
        let language = self.lexer.token.text.strip_prefix('@');
        if language.is_some() {
            self.lexer.advance();
        }
        Ok((text, None, language.unwrap_or_default()))
    }

    pub fn quoted_literal(&mut self) -> Parsed {
        let (text, datatype, language) = self.literal_parts()?;
        Ok(document::literal(self.kb, &text, datatype.as_deref(), language))
    }

    /// Reads an annotation's value, and keeps it if it is a label of `subject`.
    pub fn annotation_value(&mut self, property: &str, subject: Option<Value>) -> Parsed<()> {
        if self.lexer.token.is_name() {
            self.check_closed(self.lexer.token)?;
            self.lexer.advance();
            return Ok(());
        }
        let (text, _, language) = self.literal_parts()?;
        if let (Some(scheme), Some(subject)) = (Scheme::of(property), subject) {
            self.document.label(self.kb, subject, scheme, &text, language);
        }
        Ok(())
    }

    /// Reads the name and the IRI of a prefix, with `sign` between them if the syntax has one.
    pub fn prefix(&mut self, sign: Option<&str>) -> Parsed<()> {
        let name = self.lexer.token.text.strip_suffix(':');
        let name = self.accept(name, "a prefix that ends in `:`")?;
        sign.map_or(Ok(()), |sign| self.require(sign))?;
        if self.lexer.token.shape != Shape::Iri {
            return Err(self.expected("an IRI in angle brackets"));
        }
        let namespace = self.iri()?;
        self.document.prefixes.set(name, &namespace);
        Ok(())
    }

    pub fn ontology_iri(&mut self) -> Parsed<()> {
        self.iri().map(|iri| self.document.iris.push(iri.into_owned()))
    }

    pub fn import(&mut self) -> Parsed<()> {
        let line = self.line_of(self.lexer.token);
        self.iri().map(|iri| self.document.imports.push((iri.into_owned(), line)))
    }
}
