//! Documents. The syntax does not show a property's kind where it is used, so the frames are
//! read only once the declarations of all files are known.

use super::axiom::is_heading;
use super::expression::{is_datatype_keyword, is_literal};
use crate::error::Diagnostic;
use crate::kb::owl::iri::local_name;
use crate::kb::owl::keyword::is_section;
use crate::kb::owl::{Entity, Owl, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::read::owl::document::{Document, named};
use crate::read::owl::lexer::{Lexer, Shape};
use crate::read::owl::parser::{Parsed, Parser};
use crate::read::shared::Source;

const BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";

fn frame(word: &str) -> Option<(Entity, Sort)> {
    Some(match word {
        "Class:" => (Entity::Class, Sort::Class),
        "ObjectProperty:" => (Entity::ObjectProperty, Sort::ObjectProperty),
        "DataProperty:" => (Entity::DataProperty, Sort::DataProperty),
        "AnnotationProperty:" => (Entity::AnnotationProperty, Sort::Iri),
        "Individual:" => (Entity::Individual, Sort::Individual),
        "Datatype:" => (Entity::Datatype, Sort::DataRange),
        _ => return None,
    })
}

/// Reads the prefixes, the ontology's IRIs, the imports, and what the frames declare.
pub fn read_header(kb: &mut KnowledgeBase, source: &Source, document: &mut Document) -> Parsed<()> {
    // The OWL API writes this prefix in rules without declaring it.
    document.prefixes.set("swrlb", BUILT_INS);
    let mut parser = Parser::new(kb, source, Lexer::manchester_file(&source.text), document);
    while parser.lexer.token.shape != Shape::End {
        source.check_budget(parser.lexer.token.text)?;
        if parser.lexer.token.shape == Shape::Unclosed {
            return Err(parser.expected("a frame"));
        }
        match parser.lexer.advance().text {
            "Prefix:" => parser.prefix(None)?,
            "Import:" => parser.import()?,
            "Ontology:" => {
                while parser.at_plain_name() {
                    parser.ontology_iri()?;
                }
            }
            word => parser.declare_subject(word)?,
        }
    }
    Ok(())
}

pub fn read_frames(kb: &mut KnowledgeBase, source: &Source, document: &mut Document) -> Parsed<()> {
    kb.warnings.extend(comment_inside_name(source));
    let mut parser = Parser::new(kb, source, Lexer::manchester_file(&source.text), document);
    while parser.lexer.token.shape != Shape::End {
        let start = parser.lexer.token;
        source.check_budget(start.text)?;
        match start.text {
            // A prefix that is declared again keeps its first meaning up to that point.
            "Prefix:" => {
                parser.lexer.advance();
                parser.prefix(None)?;
            }
            "Ontology:" | "Import:" => {
                parser.lexer.advance();
                while parser.at_plain_name() {
                    parser.lexer.advance();
                }
            }
            "Annotations:" => parser.annotations(None)?,
            "Rule:" => {
                let rule = parser.rule()?;
                parser.emit(start, rule);
            }
            word if is_heading(word) => {
                let axiom = parser.listing()?;
                parser.emit(start, axiom);
            }
            _ => parser.frame()?,
        }
    }
    Ok(())
}

/// `HLA-A*02` is the name `HLA-A` and a comment, as in the OWL API. Its author hardly meant that.
fn comment_inside_name(source: &Source) -> Option<Diagnostic> {
    let is_mark = |it: &[u8]| matches!(it, [b'*' | b'#', next, ..] if next.is_ascii_alphanumeric());
    let tokens = Lexer::manchester_file(&source.text).tokens();
    let tokens = tokens.take_while(|token| source.check_budget(token.text).is_ok());
    let mut words = tokens.filter(|token| token.shape == Shape::Word);
    let word = words.find(|it| is_mark(&source.text.as_bytes()[source.span(it.text).end..]))?;
    let message =
        format!("the name ends at `{}`, and the rest of the line is a comment", word.text);
    let hint = "write a name with `*` or `#` as a full <iri>, or put a space before the comment";
    Some(source.fault(word.text, message, hint))
}

impl Parser<'_> {
    pub(super) fn at_plain_name(&self) -> bool {
        self.lexer.token.is_name() && !self.lexer.token.text.ends_with(':')
    }

    /// Declares the name here, if `word` opened a frame that is about it alone.
    fn declare_subject(&mut self, word: &str) -> Parsed<()> {
        let next = self.lexer.ahead().token;
        if let Some((kind, _)) = frame(word)
            && self.at_plain_name()
            && !self.lexer.token.text.starts_with("_:")
            && (next.shape == Shape::End || next.text.ends_with(':'))
        {
            let entity = if kind == Entity::Datatype && is_datatype_keyword(self.lexer.token.text) {
                self.entity(Sort::DataRange)?
            } else {
                self.name(Sort::Iri)?
            };
            self.document.declare(self.kb, entity, kind);
        }
        Ok(())
    }

    fn frame(&mut self) -> Parsed<()> {
        let found = frame(self.lexer.token.text);
        let (kind, sort) = self.accept(found, "a keyword such as `Class:` or `SubClassOf:`")?;
        self.annotations(None)?;
        let subject = self.operand(sort)?;
        let entity = self.kb.values.parts(subject).is_empty().then_some(subject);
        if let Some(entity) = entity {
            self.document.declare(self.kb, entity, kind);
        }
        loop {
            let section = self.lexer.token.keyword();
            if self.lexer.token.text == "Annotations:" {
                self.annotations(entity)?;
            } else if is_section(section) || section == "SuperClassOf" {
                self.lexer.advance();
                self.separated(&[","], |parser| parser.section_entry(subject, sort, section))?;
            } else {
                return Ok(());
            }
        }
    }

    fn section_entry(&mut self, subject: Value, sort: Sort, section: &str) -> Parsed<()> {
        self.annotations(None)?;
        let start = self.lexer.token;
        self.source.check_budget(start.text)?;
        if sort == Sort::Iri {
            // Nothing that is said of an annotation property is logical.
            return self.iri().map(drop);
        }
        self.entry(subject, sort, section).map(|axiom| self.emit(start, axiom))
    }

    fn rule(&mut self) -> Parsed {
        self.lexer.advance();
        self.annotations(None)?;
        let body = self.atoms(Owl::Body)?;
        self.require("->")?;
        let head = self.atoms(Owl::Head)?;
        Ok(self.build(Owl::DLSafeRule, &[body, head]))
    }

    fn atoms(&mut self, side: Owl) -> Parsed {
        let any = self.at_plain_name() || self.lexer.token.text == "(";
        let atoms = if any { self.separated(&[",", "^"], Self::atom)? } else { Vec::new() };
        Ok(self.build(side, &atoms))
    }

    fn atom(&mut self) -> Parsed {
        let start = self.lexer.token;
        let mut inside = self.lexer;
        while inside.take("(") {}
        let data_range = self.names_a(inside, Entity::Datatype);
        let data = self.names_a(self.lexer, Entity::DataProperty);
        let equality = match start.text {
            "SameAs" | "sameAs" => Some(Owl::SameIndividualAtom),
            "DifferentFrom" | "differentFrom" => Some(Owl::DifferentIndividualsAtom),
            _ => None,
        };
        let mut args = Vec::new();
        match equality {
            Some(_) => drop(self.lexer.advance()),
            None if self.at_inverse() => args.push(self.operand(Sort::ObjectProperty)?),
            None => {
                args.push(self.primary(if data_range { Sort::DataRange } else { Sort::Class })?)
            }
        }
        self.require("(")?;
        args.extend(self.separated(&[","], Self::rule_argument)?);
        self.require(")")?;
        let constructor = equality.unwrap_or(match args[..] {
            _ if self.kb.values.root(args[0]).text.starts_with(BUILT_INS) => Owl::BuiltInAtom,
            [_, _] if data_range => Owl::DataRangeAtom,
            [_, _] => Owl::ClassAtom,
            [_, _, to] if data || self.kb.values.is_of_sort(to, Sort::Literal) => {
                Owl::DataPropertyAtom
            }
            [_, _, _] => Owl::ObjectPropertyAtom,
            _ => Owl::BuiltInAtom,
        });
        self.kb.values.checked_owl(constructor, &args).map_err(|misfit| {
            self.fault(start, misfit.message(constructor), "an atom reads like `hasParent(?x, ?y)`")
        })
    }

    fn rule_argument(&mut self) -> Parsed {
        let token = self.lexer.token;
        let Some(name) = token.text.strip_prefix('?') else {
            return self.operand(if is_literal(token) { Sort::Literal } else { Sort::Individual });
        };
        self.lexer.advance();
        let iri = match name {
            "" => self.iri()?,
            _ => format!("urn:swrl:var#{}", local_name(name)).into(),
        };
        let variable = named(self.kb, &iri);
        Ok(self.build(Owl::Variable, &[variable]))
    }
}
