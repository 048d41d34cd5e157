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

/// For `el_is(context, class)`, the predicate and the arguments of the entailment that says the
/// same. That is an atom only if both are named.
pub(crate) fn as_entailment(kb: &KnowledgeBase, context: Value, class: Value) -> (El, [Value; 2]) {
    match Fresh::of(&kb.values, context) {
        Some((Fresh::Just, &[individual])) => (El::ClassAssertion, [class, individual]),
        Some((Fresh::Stated, &[sub])) => (El::SubClassOf, [sub, class]),
        _ => (El::SubClassOf, [context, class]),
    }
}

/// Whether the predicate is one of the calculus or stands for an entailment.
pub(crate) fn is_calculus_predicate(kb: &KnowledgeBase, predicate: Predicate) -> bool {
    let is_hidden = kb.predicates.name_text(predicate).starts_with("el_");
    kb.has_ontology() && El::of(kb, predicate).map_or(is_hidden, |(name, _)| name != El::False)
}

/// Writes atoms of the calculus in Manchester syntax, or with plain words for its axiom keywords.
#[derive(Clone, Copy)]
pub(crate) struct Manchester<'a> {
    kb: &'a KnowledgeBase,
    is_spoken: bool,
}

impl<'a> Manchester<'a> {
    pub fn new(kb: &'a KnowledgeBase) -> Self {
        Self { kb, is_spoken: false }
    }

    pub fn spoken(kb: &'a KnowledgeBase) -> Self {
        Self { kb, is_spoken: true }
    }

    fn keyword(self, keyword: &str) -> &str {
        match keyword {
            _ if !self.is_spoken => keyword,
            " SubClassOf " => " is a kind of ",
            " EquivalentTo " => " is the same as ",
            " DisjointWith " => " has nothing in common with ",
            " SubPropertyOf " => " implies ",
            " Type " => " is an instance of ",
            _ => keyword,
        }
    }

    fn joined(self, left: String, keyword: &str, right: String) -> Option<String> {
        Some(left + self.keyword(keyword) + &right)
    }

    pub fn axiom(self, axiom: Value) -> String {
        let name = &mut |out: &mut String, entity, _: &str| *out += &self.kb.manchester(entity);
        self.kb.manchester_with(axiom, name, &mut |out, piece| *out += self.keyword(piece))
    }

    pub fn shown(self, predicate: Predicate, args: &[Value]) -> Shown {
        if !self.kb.has_ontology() {
            return Shown::AsItIs;
        }
        let text = match El::of(self.kb, predicate) {
            None if self.kb.predicates.name_text(predicate).starts_with("el_") => None,
            None | Some((El::False, _)) => return Shown::AsItIs,
            Some((name, false)) => self.atom(name, args),
            Some((name, true)) => {
                let parts = self.atom(name, &args[1..]).zip(self.operand(args[0]));
                parts.map(|(atom, class)| format!("{atom}, if {class} has a member"))
            }
        };
        text.map_or(Shown::Hidden, Shown::As)
    }

    /// That a context is in a class, which is given as text. A successor goes by its class.
    pub fn membership(self, context: Value, class: String) -> Option<String> {
        match Fresh::of(&self.kb.values, context) {
            Some((Fresh::Successor, &[_, filler])) => self.inclusion(filler, class),
            _ => self.inclusion(context, class),
        }
    }

    fn atom(self, name: El, args: &[Value]) -> Option<String> {
        let text = |term| self.kb.manchester(term);
        match (name, args) {
            (El::Is, &[context, class]) => self.inclusion(context, self.class(class)?),
            (El::Link, &[context, property, successor]) => self.link(context, property, successor),
            (El::Loop, &[context, property]) => {
                self.inclusion(context, format!("{} Self", self.property(property)?))
            }
            (El::Subproperty, &[sub, sup]) => {
                self.joined(self.property(sub)?, " SubPropertyOf ", self.property(sup)?)
            }
            (El::SubClassOf, &[sub, sup]) => self.joined(text(sub), " SubClassOf ", text(sup)),
            (El::ClassAssertion, &[class, individual]) => {
                self.joined(text(individual), " Type ", text(class))
            }
            (El::ObjectAssertion | El::DataAssertion, &[property, subject, object]) => {
                Some(format!("{} {} {}", text(subject), text(property), text(object)))
            }
            (El::Entailed, &[axiom]) => Some(self.axiom(axiom)),
            _ => None,
        }
    }

    fn inclusion(self, context: Value, class: String) -> Option<String> {
        match (self.individual(context), Fresh::of(&self.kb.values, context)) {
            (Some(individual), _) => self.joined(individual, " Type ", class),
            // What holds of a successor only because of its property is said of the link to it.
            (_, Some((Fresh::Successor, _))) => None,
            _ => self.joined(self.class(context)?, " SubClassOf ", class),
        }
    }

    /// That a context has a successor by a property.
    pub fn link(self, context: Value, property: Value, successor: Value) -> Option<String> {
        let property = self.property(property)?;
        let filler = match Fresh::of(&self.kb.values, successor) {
            Some((Fresh::Successor, &[_, filler])) => filler,
            _ => successor,
        };
        let value = match self.kb.values.owl(filler) {
            Some((Owl::DataOneOf, &[literal])) => Some(self.kb.manchester(literal)),
            _ => self.individual(filler),
        };
        match (self.individual(context), value) {
            (Some(subject), Some(value)) => Some(format!("{subject} {property} {value}")),
            (_, Some(value)) => self.inclusion(context, format!("{property} value {value}")),
            _ => self.inclusion(context, format!("{property} some {}", self.operand(filler)?)),
        }
    }

    fn individual(self, context: Value) -> Option<String> {
        let (Fresh::Just, &[individual]) = Fresh::of(&self.kb.values, context)? else {
            return None;
        };
        Some(self.kb.manchester(individual))
    }

    fn class(self, name: Value) -> Option<String> {
        match Fresh::of(&self.kb.values, name) {
            None if self.mentions_fresh(name) => None,
            None => Some(self.kb.manchester(name)),
            Some((Fresh::Stated | Fresh::Member, &[expression])) => self.class(expression),
            Some((Fresh::Just, _)) => Some(format!("{{{}}}", self.individual(name)?)),
            Some(_) => None,
        }
    }

    /// Goals about properties are asked of a class that stands for any set.
    fn mentions_fresh(self, term: Value) -> bool {
        match self.kb.values.owl(term) {
            Some((_, args)) => args.iter().any(|arg| self.mentions_fresh(*arg)),
            None => self.kb.values.root(term).kind == crate::kb::Kind::Skolem,
        }
    }

    fn operand(self, name: Value) -> Option<String> {
        let is_complex = matches!(Fresh::of(&self.kb.values, name), Some((Fresh::Member, _)))
            || self.kb.values.owl(name).is_some();
        self.class(name).map(|text| if is_complex { format!("({text})") } else { text })
    }

    fn property(self, property: Value) -> Option<String> {
        match Fresh::of(&self.kb.values, property) {
            None => Some(self.kb.manchester(property)),
            Some((Fresh::Path, &[step])) => self.property(step),
            Some(_) => None,
        }
    }
}
