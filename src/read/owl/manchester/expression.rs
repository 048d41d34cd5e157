//! Class expressions, data ranges, properties and literals.

use crate::kb::Value;
use crate::kb::owl::iri::{COMMON_DATATYPES, OWL, RDF, RDFS, XSD};
use crate::kb::owl::keyword::{COMPARISONS, RESTRICTIONS, bare_datatype, is_section};
use crate::kb::owl::{Entity, Owl, Sort};
use crate::read::owl::document::{cardinality, is_too_deep, literal, named, too_deep};
use crate::read::owl::lexer::{Lexer, Shape, Token};
use crate::read::owl::lookup;
use crate::read::owl::parser::{Parsed, Parser};

/// The local name of the datatype of a literal without quotes, and its text.
fn bare_literal(token: Token<'_>) -> Option<(&'static str, &str)> {
    let float = token.text.strip_suffix(['f', 'F']).filter(|number| {
        number.ends_with(|c: char| c.is_ascii_digit()) && number.parse::<f32>().is_ok()
    });
    float.map(|number| ("float", number)).or_else(|| Some((bare_datatype(token.text)?, token.text)))
}

pub(super) fn is_literal(token: Token) -> bool {
    token.shape == Shape::String || bare_literal(token).is_some()
}

/// Whether the grammar reserves the word for a datatype of XML Schema.
pub(super) fn is_datatype_keyword(word: &str) -> bool {
    matches!(word, "integer" | "decimal" | "float" | "string")
}

/// Whether the token is a keyword that ends an expression.
pub(super) fn is_boundary(token: Token) -> bool {
    token.shape == Shape::Word
        && (token.text.ends_with(':')
            || is_section(token.text)
            || matches!(token.text, "and" | "or" | "that"))
}

impl<'a> Parser<'a> {
    pub(super) fn build(&mut self, constructor: Owl, args: &[Value]) -> Value {
        self.kb.values.intern_owl(constructor, args)
    }

    /// Whether the name at `place` can stand for an entity of this kind.
    pub(super) fn names_a(&mut self, place: Lexer<'a>, kind: Entity) -> bool {
        if !place.token.is_name() || is_boundary(place.token) {
            return false;
        }
        if self.is_goal {
            let found = lookup::candidates(self.kb, place.token);
            return found.iter().any(|&entity| self.kb.is_entity(entity, kind));
        }
        // An error costs a pass over the file, so none is made for a name that is only tried.
        let prefix = place.token.text.split_once(':').filter(|_| place.token.shape == Shape::Word);
        if prefix.is_some_and(|(it, _)| !it.is_empty() && self.document.namespace(it).is_none()) {
            return false;
        }
        let here = std::mem::replace(&mut self.lexer, place);
        let entity =
            self.entity(if kind == Entity::Datatype { Sort::DataRange } else { Sort::Iri });
        self.lexer = here;
        entity.is_ok_and(|entity| self.kb.is_entity(entity, kind))
    }

    /// Whether the name here is a data property. `otherwise` decides if it is both kinds or none.
    pub(super) fn at_data_property(&mut self, otherwise: impl FnOnce(&mut Self) -> bool) -> bool {
        let data = self.names_a(self.lexer, Entity::DataProperty);
        let object = self.at_inverse() || self.names_a(self.lexer, Entity::ObjectProperty);
        if data == object { otherwise(self) } else { data }
    }

    pub(super) fn at_inverse(&self) -> bool {
        self.lexer.token.text == "inverse"
    }

    /// Reads a name. A few of the built-in ones need no prefix, even in a document.
    pub(super) fn entity(&mut self, sort: Sort) -> Parsed {
        let word = self.lexer.token.text;
        let namespace = match (sort, word) {
            _ if is_boundary(self.lexer.token) => return Err(self.expected(sort.description())),
            _ if self.is_goal => return self.name(sort),
            (Sort::DataRange, _) if is_datatype_keyword(word) => XSD,
            (Sort::DataRange, _) if COMMON_DATATYPES.contains(&word) => {
                return self.own_or_built_in(sort, XSD);
            }
            (Sort::DataRange, "Literal") => return self.own_or_built_in(sort, RDFS),
            (Sort::Class, "Thing" | "Nothing") => return self.own_or_built_in(sort, OWL),
            _ if self.lexer.token.shape == Shape::Label => return self.quoted_name(sort),
            _ => return self.name(sort),
        };
        self.lexer.advance();
        Ok(named(self.kb, &[namespace, word].concat()))
    }

    /// Reads a bare word: the file's own entity if it declares one, or else that of `namespace`.
    fn own_or_built_in(&mut self, sort: Sort, namespace: &str) -> Parsed {
        let built_in = [namespace, self.lexer.token.text].concat();
        let own = self.name(sort)?;
        Ok(if self.kb.vocabulary.is_logical(own) { own } else { named(self.kb, &built_in) })
    }

    /// In a file, quotes only let a name have spaces. One that no frame declares is most likely a
    /// label, and reading it as a new entity would cut the axiom off from the one that is meant.
    fn quoted_name(&mut self, sort: Sort) -> Parsed {
        let token = self.lexer.token;
        let entity = self.name(sort)?;
        let vocabulary = &self.kb.vocabulary;
        if vocabulary.is_logical(entity) || vocabulary.is(entity, Entity::AnnotationProperty) {
            return Ok(entity);
        }
        let hint = "a file names an entity by its IRI; only a goal may use its label";
        Err(self.fault(token, format!("no frame declares {}", token.text), hint))
    }

    /// Reads whatever may stand at a place of this sort.
    pub(super) fn operand(&mut self, sort: Sort) -> Parsed {
        match sort {
            Sort::Class | Sort::DataRange => self.union(sort),
            Sort::ObjectProperty if self.lexer.take("inverse") => {
                let bracketed = self.lexer.take("(");
                let property = self.entity(sort)?;
                if bracketed {
                    self.require(")")?;
                }
                Ok(self.build(Owl::ObjectInverseOf, &[property]))
            }
            Sort::Literal => match bare_literal(self.lexer.token) {
                Some((datatype, text)) => {
                    self.lexer.advance();
                    Ok(literal(self.kb, text, Some(&[XSD, datatype].concat()), ""))
                }
                None => self.quoted_literal(),
            },
            _ => self.entity(sort),
        }
    }

    /// Reads one item or more, with any of `separators` between them.
    pub(super) fn separated<T>(
        &mut self,
        separators: &[&str],
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while separators.iter().any(|separator| self.lexer.take(separator)) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn union(&mut self, sort: Sort) -> Parsed {
        let (or, and) = match sort {
            Sort::Class => (Owl::ObjectUnionOf, Owl::ObjectIntersectionOf),
            _ => (Owl::DataUnionOf, Owl::DataIntersectionOf),
        };
        let parts = self.separated(&["or"], |parser| {
            let parts = parser.separated(&["and", "that"], |parser| parser.primary(sort))?;
            parser.junction(and, &parts)
        })?;
        self.junction(or, &parts)
    }

    fn junction(&mut self, constructor: Owl, parts: &[Value]) -> Parsed {
        if let [only] = parts { Ok(*only) } else { self.bounded(constructor, parts) }
    }

    /// One bracket can add two levels and a restriction none, so the term itself is measured.
    fn bounded(&mut self, constructor: Owl, args: &[Value]) -> Parsed {
        let term = self.build(constructor, args);
        match is_too_deep(self.kb, term) {
            true => Err(self.source.point(self.lexer.token.text, too_deep())),
            false => Ok(term),
        }
    }

    pub(super) fn primary(&mut self, sort: Sort) -> Parsed {
        let class = sort == Sort::Class;
        if self.lexer.take("(") {
            let inner = self.nested(|parser| parser.union(sort))?;
            return self.require(")").map(|()| inner);
        }
        if self.lexer.take("not") {
            let inner = self.filler(sort)?;
            let not = if class { Owl::ObjectComplementOf } else { Owl::DataComplementOf };
            return self.bounded(not, &[inner]);
        }
        if self.lexer.take("{") {
            let member = if class { Sort::Individual } else { Sort::Literal };
            let members = self.separated(&[","], |parser| parser.operand(member))?;
            self.require("}")?;
            return Ok(self.build(if class { Owl::ObjectOneOf } else { Owl::DataOneOf }, &members));
        }
        let next = self.lexer.ahead().token.text;
        let restricts = next == "Self" || RESTRICTIONS.iter().any(|(word, ..)| *word == next);
        if class && (restricts || self.at_inverse()) {
            return self.restriction();
        }
        let entity = self.entity(sort)?;
        if !class && self.lexer.take("[") { self.facets(entity) } else { Ok(entity) }
    }

    /// What follows `not` or a restriction's word: one level down, with or without brackets.
    fn filler(&mut self, sort: Sort) -> Parsed {
        match self.lexer.token.text {
            "(" => self.primary(sort),
            _ => self.nested(|parser| parser.primary(sort)),
        }
    }

    fn restriction(&mut self) -> Parsed {
        let data = self.at_data_property(Self::has_data_filler);
        let property =
            self.operand(if data { Sort::DataProperty } else { Sort::ObjectProperty })?;
        if !data && self.lexer.token.text == "some" && self.lexer.ahead().token.text == "Self" {
            self.lexer.advance();
        }
        if !data && self.lexer.take("Self") {
            return Ok(self.build(Owl::ObjectHasSelf, &[property]));
        }
        let found = RESTRICTIONS.iter().find(|(word, ..)| self.lexer.take(word));
        let (word, on_object, on_data) =
            *found.ok_or_else(|| self.expected("a word such as `some`"))?;
        let (constructor, value, range) = match data {
            true => (on_data, Sort::Literal, Sort::DataRange),
            false => (on_object, Sort::Individual, Sort::Class),
        };
        let args = match word {
            "value" => vec![property, self.operand(value)?],
            "some" | "only" => vec![property, self.filler(range)?],
            _ => {
                let count = cardinality(self.kb, self.lexer.token.text);
                let mut args = vec![self.accept(count, "a whole number")?, property];
                let next = self.lexer.token;
                if matches!(next.text, "(" | "{") || next.is_name() && !is_boundary(next) {
                    args.push(self.filler(range)?);
                }
                args
            }
        };
        self.bounded(constructor, &args)
    }

    /// Whether the restriction that starts here goes on to a literal or a datatype.
    fn has_data_filler(&mut self) -> bool {
        let word = self.lexer.ahead();
        let mut place = word.ahead();
        if matches!(word.token.text, "min" | "max" | "exactly") {
            place.advance();
        }
        while matches!(place.token.text, "(" | "{" | "not") {
            place.advance();
        }
        is_literal(place.token) || self.names_a(place, Entity::Datatype)
    }

    fn facets(&mut self, datatype: Value) -> Parsed {
        let mut args = vec![datatype];
        loop {
            let word = self.lexer.token.text;
            let name =
                COMPARISONS.iter().find(|(sign, _)| *sign == word).map_or(word, |(_, name)| name);
            let is_facet = !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphabetic());
            let name = self.accept(is_facet.then_some(name), "a facet such as `>=` or `length`")?;
            let namespace = if name == "langRange" { RDF } else { XSD };
            args.push(named(self.kb, &[namespace, name].concat()));
            args.push(self.operand(Sort::Literal)?);
            if !self.lexer.take(",") {
                self.require("]")?;
                return Ok(self.build(Owl::DatatypeRestriction, &args));
            }
        }
    }
}
