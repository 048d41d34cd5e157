//! Functional syntax.

use smallvec::SmallVec;

use super::document::{Document, cardinality, named};
use super::labels::Scheme;
use super::lexer::{Lexer, Shape, Token};
use super::parser::{Parsed, Parser};
use crate::error::Diagnostic;
use crate::kb::owl::{Entity, Owl, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::read::shared::Source;
use crate::text::nearest;

pub(super) fn read(kb: &mut KnowledgeBase, source: &Source, document: &mut Document) -> Parsed<()> {
    let mut parser = Parser::new(kb, source, Lexer::functional(&source.text), document);
    while parser.lexer.token.shape != Shape::End {
        parser.item(true)?;
    }
    Ok(())
}

/// The kind of entity that a declaration introduces with this word.
pub(super) fn declared_kind(word: &str) -> Option<Entity> {
    Some(match word {
        "Class" => Entity::Class,
        "ObjectProperty" => Entity::ObjectProperty,
        "DataProperty" => Entity::DataProperty,
        "AnnotationProperty" => Entity::AnnotationProperty,
        "NamedIndividual" => Entity::Individual,
        "Datatype" => Entity::Datatype,
        _ => return None,
    })
}

pub(super) fn is_axiom(word: &str) -> bool {
    Owl::written(word).is_some_and(|constructor| constructor.sort() == Sort::Axiom)
}

/// Whether the word starts something that says nothing logical and gives no label.
pub(super) fn is_annotation(word: &str) -> bool {
    matches!(word, "Annotation" | "SubAnnotationPropertyOf")
        || matches!(word, "AnnotationPropertyDomain" | "AnnotationPropertyRange")
}

impl<'a> Parser<'a> {
    /// Reads one item of a file. Axioms may also stand outside `Ontology(...)`.
    fn item(&mut self, outermost: bool) -> Parsed<()> {
        let start = self.lexer.token;
        self.source.check_budget(start.text)?;
        if Owl::written(start.text).is_some() {
            let axiom = self.term(Sort::Axiom)?;
            self.emit(start, axiom);
            return Ok(());
        }
        if start.shape != Shape::Word || self.lexer.ahead().token.text != "(" {
            return Err(self.expected("an axiom"));
        }
        self.lexer = self.lexer.ahead().ahead();
        match start.text {
            "Prefix" => self.prefix(Some("="))?,
            "Import" => self.import()?,
            "Ontology" if outermost => self.ontology()?,
            "Declaration" => self.declaration()?,
            "AnnotationAssertion" => self.annotation_assertion()?,
            word if is_annotation(word) => self.skip_annotation_arguments()?,
            _ => {
                self.skip_until_closed(|_| false)?;
                let span =
                    self.source.span(start.text).start..self.source.span(self.lexer.token.text).end;
                let line = self.line_of(start);
                self.document.push_unreadable(self.kb, &self.source.text[span], line);
            }
        }
        self.require(")")
    }

    fn ontology(&mut self) -> Parsed<()> {
        while self.lexer.token.is_name() && self.lexer.ahead().token.text != "(" {
            self.ontology_iri()?;
        }
        while self.lexer.token.text != ")" {
            self.item(false)?;
        }
        Ok(())
    }

    fn declaration(&mut self) -> Parsed<()> {
        self.skip_annotations()?;
        let kind = declared_kind(self.lexer.token.text);
        let kind = self.accept(kind, "a kind of entity, such as `Class`")?;
        self.require("(")?;
        let entity = self.name(Sort::Iri)?;
        self.document.declare(self.kb, entity, kind);
        self.require(")")
    }

    fn annotation_assertion(&mut self) -> Parsed<()> {
        self.skip_annotations()?;
        let property = self.iri()?;
        if Scheme::of(&property).is_none() || self.lexer.token.text.starts_with("_:") {
            return self.skip_annotation_arguments();
        }
        let subject = self.iri()?;
        let subject = named(self.kb, &subject);
        self.annotation_value(&property, Some(subject))
    }

    fn skip_annotations(&mut self) -> Parsed<()> {
        while self.lexer.token.text == "Annotation" && self.lexer.ahead().token.text == "(" {
            self.lexer = self.lexer.ahead().ahead();
            self.skip_annotation_arguments()?;
            self.lexer.advance();
        }
        Ok(())
    }

    /// An annotation holds no axiom. One that seems to has lost its bracket, and would hide it.
    fn skip_annotation_arguments(&mut self) -> Parsed<()> {
        self.skip_until_closed(|word| word != "Annotation")
    }

    /// Moves to the bracket that closes the one last opened. `is_misplaced` judges each word that
    /// opens another on the way.
    fn skip_until_closed(&mut self, is_misplaced: impl Fn(&str) -> bool) -> Parsed<()> {
        let (mut open, mut before) = (0_usize, self.lexer);
        loop {
            self.check_closed(self.lexer.token)?;
            match (self.lexer.token.shape, self.lexer.token.text) {
                (Shape::End | Shape::Unclosed, _) => return Err(self.expected("`)`")),
                (Shape::Sign, ")") if open == 0 => return Ok(()),
                (Shape::Sign, ")") => open -= 1,
                (Shape::Sign, "(") if is_misplaced(before.token.text) => {
                    self.lexer = before;
                    return Err(self.expected("`)`"));
                }
                (Shape::Sign, "(") => open += 1,
                _ => {}
            }
            before = self.lexer;
            self.lexer.advance();
        }
    }

    pub fn term(&mut self, sort: Sort) -> Parsed {
        let start = self.lexer.token;
        if let Some(element) = sort.element() {
            self.require("(")?;
            let items = self.arguments(|_| Some(element))?;
            return Ok(self.kb.values.intern_owl(Owl::List, &items));
        }
        let constructor = (start.shape == Shape::Word).then(|| Owl::written(start.text)).flatten();
        let term = match constructor.filter(|_| self.lexer.ahead().token.text == "(") {
            Some(constructor) => self.nested(|parser| parser.application(constructor))?,
            None if start.shape == Shape::String => self.quoted_literal()?,
            None if sort == Sort::Number => {
                let number = cardinality(self.kb, start.text);
                self.accept(number, sort.description())?
            }
            None if self.is_unknown_constructor(start) => return Err(self.unknown_constructor()),
            None if sort.entity().is_some() || sort == Sort::Iri => return self.operand_name(sort),
            None => return Err(self.expected(sort.description())),
        };
        if self.kb.values.is_of_sort(term, sort) {
            return Ok(term);
        }
        let message = format!("expected {} here", sort.description());
        Err(self.fault(start, message, "check the order of the arguments"))
    }

    /// Reads a name, and catches two habits from other syntaxes that would make it another name.
    fn operand_name(&mut self, sort: Sort) -> Parsed {
        let token = self.lexer.token;
        if !self.is_goal && token.shape == Shape::Label {
            let hint = "a file names an entity by its IRI; only a goal may use its label";
            return Err(self.fault(token, "functional syntax has no names in quotes", hint));
        }
        if !self.is_goal && token.shape == Shape::Word && token.text.ends_with(',') {
            // Finding a place costs a pass over the file, so only the first is reported.
            const MESSAGE: &str = "this comma is read as a part of the name";
            if self.kb.warnings.last().is_none_or(|last| last.message() != MESSAGE) {
                let warning = self.fault(token, MESSAGE, "separate arguments by spaces alone");
                self.kb.warnings.push(warning);
            }
        }
        self.name(sort)
    }

    /// In `HasKey`, a name is followed by a bracket too, but not at once.
    fn is_unknown_constructor(&self, word: Token) -> bool {
        word.shape == Shape::Word
            && !word.text.contains(':')
            && self.source.text.as_bytes().get(self.source.span(word.text).end) == Some(&b'(')
    }

    fn unknown_constructor(&self) -> Diagnostic {
        let word = self.lexer.token;
        let hint = match nearest(word.text, Owl::ALL.iter().map(|c| (c.name(), c.name()))) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "write one such as `ObjectSomeValuesFrom`".to_owned(),
        };
        self.fault(word, format!("`{}` is no constructor of OWL 2", word.text), &hint)
    }

    fn application(&mut self, constructor: Owl) -> Parsed {
        let start = self.lexer.advance();
        self.lexer.advance();
        self.skip_annotations()?;
        let args = if constructor == Owl::Variable {
            let iri = self.iri()?;
            self.require(")")?;
            SmallVec::from_elem(named(self.kb, &iri), 1)
        } else {
            self.arguments(|index| constructor.argument(index))?
        };
        self.kb.values.checked_owl(constructor, &args).map_err(|misfit| {
            self.fault(start, misfit.message(constructor), "add it before the closing bracket")
        })
    }

    /// Reads terms up to and including the closing bracket.
    fn arguments(&mut self, sort: impl Fn(usize) -> Option<Sort>) -> Parsed<SmallVec<[Value; 4]>> {
        let mut args = SmallVec::new();
        while !self.lexer.take(")") {
            let sort = sort(args.len()).ok_or_else(|| self.expected("`)`"))?;
            args.push(self.term(sort)?);
        }
        Ok(args)
    }
}
