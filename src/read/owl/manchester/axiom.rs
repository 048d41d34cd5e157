//! Single axioms: an entry of a frame, or a goal.

use super::expression::is_literal;
use crate::kb::Value;
use crate::kb::owl::keyword::{CHARACTERISTICS, is_section};
use crate::kb::owl::{Entity, Owl, Sort};
use crate::read::owl::document::key;
use crate::read::owl::parser::{Parsed, Parser};
use crate::text::nearest;

/// The keywords that the middle word of an assertion may be a slip for.
const VERBS: &str = "SubClassOf EquivalentTo DisjointWith Type SubPropertyOf SameAs DifferentFrom";

/// The constructors of a list of operands under this heading: the usual one, and that for data.
fn listed(heading: &str) -> Option<(Owl, Option<Owl>)> {
    Some(match heading {
        "EquivalentClasses:" => (Owl::EquivalentClasses, None),
        "DisjointClasses:" => (Owl::DisjointClasses, None),
        "SameIndividual:" => (Owl::SameIndividual, None),
        "DifferentIndividuals:" => (Owl::DifferentIndividuals, None),
        "EquivalentProperties:" => {
            (Owl::EquivalentObjectProperties, Some(Owl::EquivalentDataProperties))
        }
        "DisjointProperties:" => (Owl::DisjointObjectProperties, Some(Owl::DisjointDataProperties)),
        "Functional:" => (Owl::FunctionalObjectProperty, Some(Owl::FunctionalDataProperty)),
        _ => (characteristic(heading.strip_suffix(':')?)?, None),
    })
}

fn characteristic(word: &str) -> Option<Owl> {
    CHARACTERISTICS.iter().find(|(name, _)| *name == word).map(|(_, axiom)| *axiom)
}

/// Whether the word starts an axiom that has no subject.
pub(crate) fn is_heading(word: &str) -> bool {
    listed(word).is_some()
}

/// The axiom that relates a subject of this sort to one operand.
fn binary(subject: Sort, section: &str) -> Option<Owl> {
    Some(match (subject, section) {
        (Sort::Class, "SubClassOf") => Owl::SubClassOf,
        (Sort::Class, "EquivalentTo") => Owl::EquivalentClasses,
        (Sort::Class, "DisjointWith") => Owl::DisjointClasses,
        (Sort::ObjectProperty | Sort::Path, "SubPropertyOf") => Owl::SubObjectPropertyOf,
        (Sort::ObjectProperty, "EquivalentTo") => Owl::EquivalentObjectProperties,
        (Sort::ObjectProperty, "DisjointWith") => Owl::DisjointObjectProperties,
        (Sort::ObjectProperty, "InverseOf") => Owl::InverseObjectProperties,
        (Sort::ObjectProperty, "Domain") => Owl::ObjectPropertyDomain,
        (Sort::ObjectProperty, "Range") => Owl::ObjectPropertyRange,
        (Sort::DataProperty, "SubPropertyOf") => Owl::SubDataPropertyOf,
        (Sort::DataProperty, "EquivalentTo") => Owl::EquivalentDataProperties,
        (Sort::DataProperty, "DisjointWith") => Owl::DisjointDataProperties,
        (Sort::DataProperty, "Domain") => Owl::DataPropertyDomain,
        (Sort::DataProperty, "Range") => Owl::DataPropertyRange,
        (Sort::DataRange, "EquivalentTo") => Owl::DatatypeDefinition,
        (Sort::Individual, "SameAs") => Owl::SameIndividual,
        (Sort::Individual, "DifferentFrom") => Owl::DifferentIndividuals,
        _ => return None,
    })
}

impl Parser<'_> {
    /// Reads what follows the word `section` in an axiom about `subject`.
    pub(super) fn entry(&mut self, subject: Value, sort: Sort, section: &str) -> Parsed {
        if let Some(constructor) = binary(sort, section) {
            let operand = self.operand(constructor.argument(1).unwrap_or(sort))?;
            return Ok(self.build(constructor, &[subject, operand]));
        }
        let (constructor, args): (_, &[_]) = match (sort, section) {
            (Sort::Class, "SuperClassOf") => (Owl::SubClassOf, &[self.operand(sort)?, subject]),
            (Sort::Class, "DisjointUnionOf") => {
                let classes = self.separated(&[","], |parser| parser.operand(sort))?;
                (Owl::DisjointUnion, &[&[subject], &classes[..]].concat())
            }
            (Sort::Class, "HasKey") => return self.keys(subject),
            (Sort::Individual, "Type" | "Types") => {
                (Owl::ClassAssertion, &[self.operand(Sort::Class)?, subject])
            }
            (Sort::Individual, "Facts") => {
                let negative = self.lexer.take("not");
                return self.fact(subject, negative);
            }
            (Sort::ObjectProperty, "SubPropertyChain") => {
                (Owl::SubObjectPropertyOf, &[self.path()?, subject])
            }
            (Sort::DataProperty, "Characteristics") => {
                self.require("Functional")?;
                (Owl::FunctionalDataProperty, &[subject])
            }
            (Sort::ObjectProperty, "Characteristics") => {
                let constructor = characteristic(self.lexer.token.text);
                (self.accept(constructor, "a word such as `Transitive`")?, &[subject])
            }
            _ => {
                let message = format!("`{section}` cannot be said of {}", sort.description());
                let hint = "check the word before this one";
                return Err(self.fault(self.lexer.token, message, hint));
            }
        };
        Ok(self.build(constructor, args))
    }

    fn path(&mut self) -> Parsed {
        let steps = self.separated(&["o"], |parser| parser.operand(Sort::ObjectProperty))?;
        Ok(if let [only] = steps[..] { only } else { self.build(Owl::ObjectPropertyChain, &steps) })
    }

    fn keys(&mut self, class: Value) -> Parsed {
        let (mut object, mut data) = (Vec::new(), Vec::new());
        while self.at_plain_name() {
            if self.at_data_property(|_| false) {
                data.push(self.operand(Sort::DataProperty)?);
            } else {
                object.push(self.operand(Sort::ObjectProperty)?);
            }
            self.lexer.take(",");
        }
        Ok(key(self.kb, class, &object, &data))
    }

    fn fact(&mut self, subject: Value, negative: bool) -> Parsed {
        let data = self.at_data_property(|parser| is_literal(parser.lexer.ahead().token));
        let constructor = match (data, negative) {
            (true, false) => Owl::DataPropertyAssertion,
            (true, true) => Owl::NegativeDataPropertyAssertion,
            (false, false) => Owl::ObjectPropertyAssertion,
            (false, true) => Owl::NegativeObjectPropertyAssertion,
        };
        let property =
            self.operand(if data { Sort::DataProperty } else { Sort::ObjectProperty })?;
        let value = self.operand(if data { Sort::Literal } else { Sort::Individual })?;
        Ok(self.build(constructor, &[property, subject, value]))
    }

    /// Reads an axiom that starts with a heading, such as `DisjointClasses: A, B, C`.
    pub(super) fn listing(&mut self) -> Parsed {
        let heading = self.lexer.token;
        let (usual, on_data) = self.accept(listed(heading.text), "a frame")?;
        self.annotations(None)?;
        let constructor = on_data.filter(|_| self.at_data_property(|_| false)).unwrap_or(usual);
        let sort = constructor.argument(0).unwrap_or(Sort::Class);
        let operands = self.separated(&[","], |parser| parser.operand(sort))?;
        self.kb.values.checked_owl(constructor, &operands).map_err(|misfit| {
            self.fault(heading, misfit.message(constructor), "write one axiom for each")
        })
    }

    /// Reads the annotations that stand here, if any, and keeps the labels of `subject`.
    pub(super) fn annotations(&mut self, subject: Option<Value>) -> Parsed<()> {
        if !self.lexer.take("Annotations:") {
            return Ok(());
        }
        let annotation = |this: &mut Self| {
            this.nested(|parser| parser.annotations(None))?;
            let property = this.iri()?;
            this.annotation_value(&property, subject)
        };
        self.separated(&[","], annotation).map(drop)
    }

    /// Reads an axiom as Protégé shows it: the subject, a keyword and the rest.
    pub fn sentence(&mut self) -> Parsed {
        if is_heading(self.lexer.token.text) {
            return self.listing();
        }
        let mut words = self.lexer.tokens().map(|token| token.keyword());
        let Some(section) = words.find(|word| is_section(word)) else {
            return self.assertion();
        };
        let sort = self.subject_sort(section);
        let subject = match (sort, section) {
            (Sort::ObjectProperty, "SubPropertyOf") => self.path()?,
            _ => self.operand(sort)?,
        };
        if self.lexer.token.keyword() != section {
            return Err(self.expected(&format!("`{section}`")));
        }
        self.lexer.advance();
        self.lexer.take(":");
        self.entry(subject, sort, section)
    }

    fn subject_sort(&mut self, section: &str) -> Sort {
        match section {
            "Type" | "Types" | "Facts" | "SameAs" | "DifferentFrom" => Sort::Individual,
            "SubClassOf" | "DisjointUnionOf" | "HasKey" => Sort::Class,
            "EquivalentTo" | "DisjointWith" => {
                let inverse = self.at_inverse();
                let mut rest = self.lexer.tokens().skip(1).filter(|t| !matches!(t.text, "(" | ")"));
                if rest.nth(usize::from(inverse)).is_none_or(|token| token.keyword() != section) {
                    return Sort::Class;
                }
                if inverse {
                    return Sort::ObjectProperty;
                }
                let kinds =
                    [Sort::Class, Sort::ObjectProperty, Sort::DataProperty, Sort::DataRange];
                let fits =
                    |sort: &Sort| sort.entity().is_some_and(|it| self.names_a(self.lexer, it));
                kinds.into_iter().find(fits).unwrap_or(Sort::Class)
            }
            _ if self.at_data_property(|_| false) => Sort::DataProperty,
            _ => Sort::ObjectProperty,
        }
    }

    /// Reads `a property b`, or `not (a property b)`.
    fn assertion(&mut self) -> Parsed {
        let negative = self.lexer.take("not");
        let bracketed = negative && self.lexer.take("(");
        let verb = self.lexer.ahead();
        let kinds = [Entity::ObjectProperty, Entity::DataProperty];
        if !kinds.into_iter().any(|kind| self.names_a(verb, kind))
            && let Some(near) = nearest(verb.token.keyword(), VERBS.split(' ').map(|it| (it, it)))
        {
            let message = format!("`{}` is no keyword and no property", verb.token.text);
            return Err(self.fault(verb.token, message, &format!("did you mean `{near}`?")));
        }
        let subject = self.operand(Sort::Individual)?;
        let axiom = self.fact(subject, negative)?;
        if bracketed {
            self.require(")")?;
        }
        Ok(axiom)
    }
}
