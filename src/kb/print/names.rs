//! Short names for entities, and the entities that short names stand for.

use std::borrow::Cow;

use crate::kb::owl::Entity;
use crate::kb::owl::iri::{self, NOTHING, OBO, THING};
use crate::kb::owl::keyword::is_reserved;
use crate::kb::spelling::{continues_name, push_between, push_iri, starts_name, written};
use crate::kb::{Constant, Kind, KnowledgeBase, Value};
use crate::text::printable;

/// A way to write an IRI that stands for no other.
#[derive(Clone, Copy)]
pub(super) enum Name<'a> {
    /// A label or a local name.
    Short(&'a str),
    Prefixed(&'a str, &'a str),
    Full(&'a str),
}

impl<'a> Name<'a> {
    /// The name without quotes.
    pub fn bare(self) -> Cow<'a, str> {
        match self {
            Self::Short(name) => printable(name),
            Self::Prefixed(..) | Self::Full(_) => written(|out| self.push(out)).into(),
        }
    }

    /// Writes the name as a goal would.
    pub fn push(self, out: &mut String) {
        match self {
            Self::Short(name) if is_word(name) => out.push_str(name),
            Self::Short(name) => push_between(out, '\'', name),
            Self::Prefixed(prefix, local) => out.extend([prefix, ":", local]),
            Self::Full(iri) => push_iri(out, iri),
        }
    }
}

fn is_word(name: &str) -> bool {
    name.starts_with(|c| starts_name(c) || c == '_')
        && name.chars().all(|c| continues_name(c) || c == '-')
        && !is_reserved(name)
}

impl KnowledgeBase {
    /// The label of an entity or else its short name, lengthened if another entity shares it.
    pub(super) fn name_of(&self, entity: Value) -> Name<'_> {
        let text = self.values.symbols().text(entity.0);
        let free = |name: &&str| {
            !name.is_empty() && self.vocabulary.called(&self.values, name).all(|v| v == entity)
        };
        let exact = |&(prefix, local): &(&str, &str)| {
            !prefix.contains(|c| !continues_name(c) && c != '-' && c != '.')
                && self.expand(prefix, local) == text
        };
        let prefixed = |(prefix, local)| Name::Prefixed(prefix, local);
        let local = || Some(iri::local_name(text)).filter(free).map(Name::Short);
        let short = if text == THING || text == NOTHING {
            local()
        } else if iri::built_in(text).is_some() {
            None
        } else {
            let obo = || iri::obo_id(text).filter(exact).map(prefixed);
            let labels = [self.vocabulary.label(entity), self.vocabulary.former_label(entity)];
            labels.into_iter().flatten().find(free).map(Name::Short).or_else(obo).or_else(local)
        };
        let standard =
            || iri::built_in(text).and(iri::standard_name(text)).filter(exact).map(prefixed);
        let declared = || self.prefixes.shorten(text).filter(exact).map(prefixed);
        short.or_else(standard).or_else(declared).unwrap_or(Name::Full(text))
    }

    /// The IRI that `prefix:local` stands for in a goal. An OBO id needs no declared prefix, and
    /// wins over one that leads to no entity.
    pub(crate) fn expand(&self, prefix: &str, local: &str) -> String {
        let obo = || [OBO, prefix, "_", local].concat();
        let Some(namespace) = self.prefixes.get(prefix).or(iri::standard_namespace(prefix)) else {
            return obo();
        };
        let declared = [namespace, local].concat();
        let prefers_obo = self.entity(&declared).is_none() && self.entity(&obo()).is_some();
        if prefers_obo { obo() } else { declared }
    }

    /// The entity with this IRI, if the ontologies have one.
    pub(crate) fn entity(&self, iri: &str) -> Option<Value> {
        self.values.find(&Constant::new(Kind::Iri, iri)).filter(|&v| self.vocabulary.is_logical(v))
    }

    /// Whether the IRI names an entity of this kind, in the ontologies or in OWL itself.
    pub(crate) fn is_entity(&self, iri: Value, kind: Entity) -> bool {
        self.vocabulary.is(iri, kind) || iri::built_in(&self.values.root(iri).text) == Some(kind)
    }
}
