//! Atoms of the calculus back to axioms, so that no made-up name shows.

use super::names::{El, Fresh};
use crate::kb::owl::Owl;
use crate::kb::{Constant, KnowledgeBase, Predicate, Value};

/// How a derivation shows an atom.
pub(crate) enum Shown {
    /// It is the user's own.
    AsItIs,
    /// In Manchester syntax.
    As(String),
    /// It is a piece of an axiom or of the calculus, so only what it rests on is shown.
    Hidden,
}

/// An entailment in functional syntax, if the atom is one.
pub(crate) fn functional(
    kb: &KnowledgeBase,
    predicate: Predicate,
    args: &[Value],
) -> Option<String> {
    if !kb.has_ontology() {
        return None;
    }
    match El::of(kb, predicate)? {
        (El::Entailed, false) => Some(kb.functional(args[0])),
        (El::SubClassOf | El::ClassAssertion | El::ObjectAssertion | El::DataAssertion, false) => {
            let args: Vec<_> = args.iter().map(|arg| kb.functional(*arg)).collect();
            Some(format!("{}({})", kb.predicates.name_text(predicate), args.join(" ")))
        }
        _ => None,
    }
}

pub(crate) fn shown(kb: &KnowledgeBase, predicate: Predicate, args: &[Value]) -> Shown {
    if !kb.has_ontology() {
        return Shown::AsItIs;
    }
    let text = match El::of(kb, predicate) {
        None if kb.predicates.name_text(predicate).starts_with("el_") => None,
        None | Some((El::False, _)) => return Shown::AsItIs,
        Some((name, false)) => Wording(kb).atom(name, args),
        Some((name, true)) => {
            let parts = Wording(kb).atom(name, &args[1..]).zip(Wording(kb).operand(args[0]));
            parts.map(|(atom, class)| format!("{atom}, if {class} has a member"))
        }
    };
    text.map_or(Shown::Hidden, Shown::As)
}

/// The context of an individual, or of a class expression that has one.
pub(crate) fn context(kb: &KnowledgeBase, term: Value, is_individual: bool) -> Option<Value> {
    let made =
        |functor: &str| kb.values.find_compound(&[kb.values.find(&Constant::text(functor))?, term]);
    match kb.values.owl(term) {
        _ if is_individual => made("el_just"),
        Some((Owl::ObjectOneOf, &[individual])) => context(kb, individual, true),
        Some(_) => made("el_member"),
        None => made("el_stated").or(Some(term)),
    }
}

/// Whether the predicate is one of the calculus or stands for an entailment.
pub(crate) fn is_calculus_predicate(kb: &KnowledgeBase, predicate: Predicate) -> bool {
    let is_hidden = kb.predicates.name_text(predicate).starts_with("el_");
    kb.has_ontology() && El::of(kb, predicate).map_or(is_hidden, |(name, _)| name != El::False)
}

/// That a context is in a class, which is given as text. A successor goes by its class.
pub(crate) fn inclusion(kb: &KnowledgeBase, context: Value, class: String) -> Option<String> {
    match Fresh::of(&kb.values, context) {
        Some((Fresh::Successor, &[_, filler])) => Wording(kb).inclusion(filler, class),
        _ => Wording(kb).inclusion(context, class),
    }
}

/// That a context has a successor by a property.
pub(crate) fn link(kb: &KnowledgeBase, from: Value, property: Value, to: Value) -> Option<String> {
    Wording(kb).link(from, property, to)
}

/// Manchester syntax with its axiom keywords in plain words. What is in quotes stays.
pub(crate) fn spoken(manchester: &str) -> String {
    let (mut quote, mut escaped) = (None, false);
    let words = manchester.split(' ').map(|word| {
        let is_quoted = quote.is_some();
        for c in word.chars() {
            match c {
                _ if std::mem::take(&mut escaped) => {}
                '\\' => escaped = true,
                '\'' | '"' if quote.is_none() => quote = Some(c),
                _ if quote == Some(c) => quote = None,
                _ => {}
            }
        }
        match word {
            _ if is_quoted => word,
            "SubClassOf" => "is a kind of",
            "EquivalentTo" => "is the same as",
            "DisjointWith" => "has nothing in common with",
            "SubPropertyOf" => "implies",
            "Type" => "is an instance of",
            _ => word,
        }
    });
    words.collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Copy)]
struct Wording<'a>(&'a KnowledgeBase);

impl Wording<'_> {
    fn atom(self, name: El, args: &[Value]) -> Option<String> {
        let text = |term| self.0.manchester(term);
        match (name, args) {
            (El::Is, &[context, class]) => self.inclusion(context, self.class(class)?),
            (El::Link, &[context, property, successor]) => self.link(context, property, successor),
            (El::Loop, &[context, property]) => {
                self.inclusion(context, format!("{} Self", self.property(property)?))
            }
            (El::Subproperty, &[sub, sup]) => {
                Some(format!("{} SubPropertyOf {}", self.property(sub)?, self.property(sup)?))
            }
            (El::SubClassOf, &[sub, sup]) => {
                Some(format!("{} SubClassOf {}", text(sub), text(sup)))
            }
            (El::ClassAssertion, &[class, individual]) => {
                Some(format!("{} Type {}", text(individual), text(class)))
            }
            (El::ObjectAssertion | El::DataAssertion, &[property, subject, object]) => {
                Some(format!("{} {} {}", text(subject), text(property), text(object)))
            }
            (El::Entailed, &[axiom]) => Some(text(axiom)),
            _ => None,
        }
    }

    fn inclusion(self, context: Value, class: String) -> Option<String> {
        match (self.individual(context), Fresh::of(&self.0.values, context)) {
            (Some(individual), _) => Some(format!("{individual} Type {class}")),
            // What holds of a successor only because of its property is said of the link to it.
            (_, Some((Fresh::Successor, _))) => None,
            _ => Some(format!("{} SubClassOf {class}", self.class(context)?)),
        }
    }

    fn link(self, context: Value, property: Value, successor: Value) -> Option<String> {
        let property = self.property(property)?;
        let filler = match Fresh::of(&self.0.values, successor) {
            Some((Fresh::Successor, &[_, filler])) => filler,
            _ => successor,
        };
        let value = match self.0.values.owl(filler) {
            Some((Owl::DataOneOf, &[literal])) => Some(self.0.manchester(literal)),
            _ => self.individual(filler),
        };
        match (self.individual(context), value) {
            (Some(subject), Some(value)) => Some(format!("{subject} {property} {value}")),
            (_, Some(value)) => self.inclusion(context, format!("{property} value {value}")),
            _ => self.inclusion(context, format!("{property} some {}", self.operand(filler)?)),
        }
    }

    fn individual(self, context: Value) -> Option<String> {
        let (Fresh::Just, &[individual]) = Fresh::of(&self.0.values, context)? else { return None };
        Some(self.0.manchester(individual))
    }

    fn class(self, name: Value) -> Option<String> {
        match Fresh::of(&self.0.values, name) {
            None if self.mentions_fresh(name) => None,
            None => Some(self.0.manchester(name)),
            Some((Fresh::Stated | Fresh::Member, &[expression])) => self.class(expression),
            Some((Fresh::Just, _)) => Some(format!("{{{}}}", self.individual(name)?)),
            Some(_) => None,
        }
    }

    /// Goals about properties are asked of a class that stands for any set.
    fn mentions_fresh(self, term: Value) -> bool {
        match self.0.values.owl(term) {
            Some((_, args)) => args.iter().any(|arg| self.mentions_fresh(*arg)),
            None => self.0.values.root(term).kind == crate::kb::Kind::Skolem,
        }
    }

    fn operand(self, name: Value) -> Option<String> {
        let is_complex = matches!(Fresh::of(&self.0.values, name), Some((Fresh::Member, _)))
            || self.0.values.owl(name).is_some();
        self.class(name).map(|text| if is_complex { format!("({text})") } else { text })
    }

    fn property(self, property: Value) -> Option<String> {
        match Fresh::of(&self.0.values, property) {
            None => Some(self.0.manchester(property)),
            Some((Fresh::Path, &[step])) => self.property(step),
            Some(_) => None,
        }
    }
}
