//! Writes terms in Manchester syntax, with labels.

use super::names::Name;
use crate::kb::owl::iri::{STRING, XSD, local_name};
use crate::kb::owl::keyword::{CHARACTERISTICS, COMPARISONS, RESTRICTIONS, bare_datatype};
use crate::kb::owl::{Owl, Sort};
use crate::kb::spelling::{push_quoted, written};
use crate::kb::{Kind, KnowledgeBase, Value};
use crate::text::printable;

impl KnowledgeBase {
    /// The term on one line, as a goal would spell it.
    pub(crate) fn manchester(&self, term: Value) -> String {
        let name = &mut |out: &mut String, _, name: Name| name.push(out);
        Printer { kb: self, out: String::new(), name, plain: &mut String::push_str }.finish(term)
    }

    /// Like `manchester`, but `name` writes each entity, given its name without quotes, and
    /// `plain` writes all else.
    pub(crate) fn manchester_with(
        &self,
        term: Value,
        name: &mut dyn FnMut(&mut String, Value, &str),
        plain: &mut dyn FnMut(&mut String, &str),
    ) -> String {
        let name = &mut |out: &mut String, iri, short: Name| name(out, iri, &short.bare());
        Printer { kb: self, out: String::new(), name, plain }.finish(term)
    }
}

type Write<P> = fn(&mut P, Value) -> &mut P;

/// The readers bound the depth of OWL terms, so this may recurse.
struct Printer<'a> {
    kb: &'a KnowledgeBase,
    out: String,
    name: &'a mut dyn FnMut(&mut String, Value, Name),
    plain: &'a mut dyn FnMut(&mut String, &str),
}

impl<'a> Printer<'a> {
    fn finish(mut self, term: Value) -> String {
        self.term(term);
        self.out
    }

    fn put(&mut self, text: &str) -> &mut Self {
        (self.plain)(&mut self.out, text);
        self
    }

    fn text(&self, constant: Value) -> &'a str {
        self.kb.values.symbols().text(constant.0)
    }

    fn quoted(&mut self, constant: Value) -> &mut Self {
        self.put(&written(|out| push_quoted(out, self.text(constant))))
    }

    fn list(&mut self, terms: &[Value], separator: &str) -> &mut Self {
        self.joined(terms, separator, Self::term)
    }

    fn joined(&mut self, terms: &[Value], separator: &str, write: Write<Self>) -> &mut Self {
        for (i, &term) in terms.iter().enumerate() {
            if i > 0 {
                self.put(separator);
            }
            write(self, term);
        }
        self
    }

    /// A part of a larger expression, in brackets unless it is plainly one piece.
    fn operand(&mut self, term: Value) -> &mut Self {
        match self.kb.values.owl(term) {
            Some((Owl::ObjectOneOf | Owl::DataOneOf | Owl::DatatypeRestriction, _)) => {
                self.term(term)
            }
            Some((inner, _)) if matches!(inner.sort(), Sort::Class | Sort::DataRange) => {
                self.put("(").term(term).put(")")
            }
            _ => self.term(term),
        }
    }

    fn term(&mut self, term: Value) -> &mut Self {
        let kb = self.kb;
        match kb.values.owl(term) {
            Some((constructor, args)) if constructor.sort() == Sort::Axiom => {
                self.axiom(constructor, args)
            }
            Some((constructor, args)) => self.expression(constructor, args),
            None if kb.values.parts(term).is_empty() && kb.values.root(term).kind == Kind::Iri => {
                (self.name)(&mut self.out, term, kb.name_of(term));
                self
            }
            None => self.put(&kb.value_text(term)),
        }
    }

    fn expression(&mut self, constructor: Owl, args: &[Value]) -> &mut Self {
        let restriction = RESTRICTIONS.iter().find(|r| r.1 == constructor || r.2 == constructor);
        if let Some((word, ..)) = restriction {
            let counted = constructor.argument(0) == Some(Sort::Number);
            let (count, rest) = args.split_at(usize::from(counted));
            self.term(rest[0]).put(" ").put(word);
            for &part in count.iter().chain(&rest[1..]) {
                self.put(" ").operand(part);
            }
            return self;
        }
        match (constructor, args) {
            (Owl::Literal, &[lexical, datatype]) => self.literal(lexical, datatype),
            (Owl::TaggedLiteral, &[lexical, language]) => {
                let language = printable(self.text(language));
                self.quoted(lexical).put("@").put(&language)
            }
            (Owl::AnonymousIndividual, &[name]) => self.put(&format!("_:{}", self.text(name))),
            (Owl::Variable, &[iri]) => {
                self.put(&format!("?{}", printable(local_name(self.text(iri)))))
            }
            (Owl::ObjectInverseOf, &[property]) => self.put("inverse (").term(property).put(")"),
            (Owl::ObjectPropertyChain, _) => self.list(args, " o "),
            (Owl::ObjectIntersectionOf | Owl::DataIntersectionOf, _) => {
                self.joined(args, " and ", Self::operand)
            }
            (Owl::ObjectUnionOf | Owl::DataUnionOf, _) => self.joined(args, " or ", Self::operand),
            (Owl::ObjectComplementOf | Owl::DataComplementOf, &[inner]) => {
                self.put("not ").operand(inner)
            }
            (Owl::ObjectOneOf | Owl::DataOneOf, _) => self.put("{").list(args, ", ").put("}"),
            (Owl::ObjectHasSelf, &[property]) => self.term(property).put(" Self"),
            (Owl::DatatypeRestriction, [datatype, facets @ ..]) => self.facets(*datatype, facets),
            (Owl::SameIndividualAtom, _) => self.put("SameAs(").list(args, ", ").put(")"),
            (Owl::DifferentIndividualsAtom, _) => {
                self.put("DifferentFrom(").list(args, ", ").put(")")
            }
            (_, [predicate, rest @ ..]) if constructor.sort() == Sort::Atom => {
                self.operand(*predicate).put("(").list(rest, ", ").put(")")
            }
            _ => self.list(args, ", "),
        }
    }

    fn literal(&mut self, lexical: Value, datatype: Value) -> &mut Self {
        let (text, iri) = (self.text(lexical), self.text(datatype));
        match bare_datatype(text) {
            Some(bare) if iri.strip_prefix(XSD) == Some(bare) => self.put(text),
            _ if iri == STRING => self.quoted(lexical),
            _ => self.quoted(lexical).put("^^").term(datatype),
        }
    }

    fn facets(&mut self, datatype: Value, facets: &[Value]) -> &mut Self {
        self.term(datatype).put("[");
        for (i, pair) in facets.chunks_exact(2).enumerate() {
            let name = local_name(self.text(pair[0]));
            let sign = COMPARISONS.iter().find(|(_, facet)| *facet == name);
            self.put(if i == 0 { "" } else { ", " });
            self.put(&printable(sign.map_or(name, |(sign, _)| sign))).put(" ").term(pair[1]);
        }
        self.put("]")
    }

    /// Two operands stand around `word`, and any other number after `heading`.
    fn nary(&mut self, args: &[Value], word: &str, heading: &str) -> &mut Self {
        if args.len() == 2 { self.list(args, word) } else { self.put(heading).list(args, ", ") }
    }

    fn axiom(&mut self, constructor: Owl, args: &[Value]) -> &mut Self {
        match (constructor, args) {
            (Owl::SubClassOf, _) => self.list(args, " SubClassOf "),
            (Owl::SubObjectPropertyOf | Owl::SubDataPropertyOf, _) => {
                self.list(args, " SubPropertyOf ")
            }
            (Owl::InverseObjectProperties, _) => self.list(args, " InverseOf "),
            (Owl::ObjectPropertyDomain | Owl::DataPropertyDomain, _) => self.list(args, " Domain "),
            (Owl::ObjectPropertyRange | Owl::DataPropertyRange, _) => self.list(args, " Range "),
            (Owl::EquivalentClasses | Owl::DatatypeDefinition, _) => {
                self.nary(args, " EquivalentTo ", "EquivalentClasses: ")
            }
            (Owl::DisjointClasses, _) => self.nary(args, " DisjointWith ", "DisjointClasses: "),
            (Owl::EquivalentObjectProperties | Owl::EquivalentDataProperties, _) => {
                self.nary(args, " EquivalentTo ", "EquivalentProperties: ")
            }
            (Owl::DisjointObjectProperties | Owl::DisjointDataProperties, _) => {
                self.nary(args, " DisjointWith ", "DisjointProperties: ")
            }
            (Owl::SameIndividual, _) => self.nary(args, " SameAs ", "SameIndividual: "),
            (Owl::DifferentIndividuals, _) => {
                self.nary(args, " DifferentFrom ", "DifferentIndividuals: ")
            }
            (Owl::DisjointUnion, [class, parts @ ..]) => {
                self.term(*class).put(" DisjointUnionOf ").list(parts, ", ")
            }
            (Owl::HasKey, [class, lists @ ..]) => {
                let keys = lists.iter().filter_map(|&list| self.kb.values.owl(list));
                let keys: Vec<Value> = keys.flat_map(|(_, keys)| keys).copied().collect();
                self.term(*class).put(" HasKey ").list(&keys, ", ")
            }
            (Owl::ClassAssertion, &[class, individual]) => {
                self.list(&[individual, class], " Type ")
            }
            (Owl::ObjectPropertyAssertion | Owl::DataPropertyAssertion, &[property, from, to]) => {
                self.list(&[from, property, to], " ")
            }
            (
                Owl::NegativeObjectPropertyAssertion | Owl::NegativeDataPropertyAssertion,
                &[property, from, to],
            ) => self.put("not (").list(&[from, property, to], " ").put(")"),
            (Owl::DLSafeRule, _) => self.put("Rule: ").list(args, " -> "),
            (Owl::Unreadable, &[text]) => self.put(&printable(self.text(text))),
            (Owl::FunctionalDataProperty, _) => self.put("Functional: ").list(args, ", "),
            _ => {
                let word = CHARACTERISTICS.iter().find(|(_, axiom)| *axiom == constructor);
                let word = word.map_or(constructor.name(), |(word, _)| word);
                self.put(word).put(": ").list(args, ", ")
            }
        }
    }
}
