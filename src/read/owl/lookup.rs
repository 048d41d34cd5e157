//! Finds the entity that a name in a goal stands for.

use smallvec::SmallVec;

use super::document::named;
use super::lexer::{Shape, Token};
use super::parser::{Parsed, Parser};
use crate::error::Diagnostic;
use crate::kb::owl::iri;
use crate::kb::owl::{Entity, Sort};
use crate::kb::{KnowledgeBase, Value};
use crate::text::nearest;

/// A suggestion costs a pass over all names and a place one over the file, so only so many
/// warnings get them.
const DETAILED_WARNINGS: usize = 50;

fn is_full_iri(token: Token) -> bool {
    token.shape == Shape::Iri || token.shape == Shape::Word && token.text.contains("://")
}

/// Whether the name is a variable if no entity has it.
pub(super) fn is_variable(token: Token) -> bool {
    matches!(token.text, "X" | "Y" | "Z")
}

/// Every entity that the name could stand for.
pub(super) fn candidates(kb: &mut KnowledgeBase, token: Token) -> SmallVec<[Value; 2]> {
    let name = token.content(true);
    let known = |kb: &mut KnowledgeBase, iri: &str| {
        kb.entity(iri).or_else(|| iri::built_in(iri).map(|_| named(kb, iri)))
    };
    if is_full_iri(token) {
        return known(kb, &name).into_iter().collect();
    }
    let prefixed = name.split_once(':');
    let expanded = |kb: &mut KnowledgeBase| {
        prefixed.and_then(|(prefix, local)| known(kb, &kb.expand(prefix, local)))
    };
    if token.shape == Shape::Word
        && let Some(entity) = expanded(kb)
    {
        return [entity].into_iter().collect();
    }
    // Each file has an empty prefix of its own, and a goal can have only one of them.
    let short = name.strip_prefix(':').filter(|_| token.shape == Shape::Word).unwrap_or(&name);
    let mut found: SmallVec<_> = kb.vocabulary.called(&kb.values, short).collect();
    if found.is_empty() {
        found.extend(expanded(kb).or_else(|| known(kb, &iri::built_in_named(short)?)));
    }
    found
}

impl Parser<'_> {
    /// The one entity that the name stands for at a place of this sort.
    pub fn resolve(&mut self, token: Token, sort: Sort) -> Parsed {
        let all = candidates(self.kb, token);
        let mut fitting = all.clone();
        fitting.retain(|entity| sort.entity().is_none_or(|kind| self.kb.is_entity(*entity, kind)));
        let (name, wanted) = (token.text, sort.description());
        let is_property =
            matches!(sort.entity(), Some(Entity::ObjectProperty | Entity::DataProperty));
        if is_property
            && all.is_empty()
            && let Some(property) = annotation_property(self.kb, token)
        {
            let what = format!("`{name}` is an annotation property");
            self.warn(token, what, |_| "annotations entail nothing".to_owned());
            return Ok(property);
        }
        let diagnostic = match (&fitting[..], &all[..]) {
            ([entity], _) => return Ok(*entity),
            ([], []) if is_full_iri(token) => {
                if sort.entity().is_some() {
                    let what = format!("the ontology does not mention {name}");
                    self.warn(token, what, |kb| suggestion(kb, token, sort));
                }
                return Ok(named(self.kb, &token.content(true)));
            }
            ([], [entity]) if is_full_iri(token) => {
                let what = format!("the ontology does not use {name} as {wanted}");
                self.warn(token, what, |_| "check the order of the arguments".to_owned());
                return Ok(*entity);
            }
            // One obsolete term must not cost a batch its other goals.
            ([], []) if matches!(sort.entity(), Some(Entity::Class | Entity::Individual)) => {
                let what = format!("the ontology has nothing called `{name}`");
                self.warn(token, what, |kb| suggestion(kb, token, sort));
                return Ok(named(self.kb, &token.content(true)));
            }
            ([], []) => Diagnostic::new(format!("the ontology has nothing called `{name}`"))
                .with_hint(suggestion(self.kb, token, sort)),
            ([], _) => {
                let hint =
                    "`SubClassOf` follows a class, `Type` an individual, and `some` a property";
                Diagnostic::new(format!("`{name}` is not {wanted} in the ontology")).with_hint(hint)
            }
            (several, _) => {
                const SHOWN: usize = 10;
                let shown = several.iter().take(SHOWN);
                let mut names: Vec<_> = shown.map(|&entity| self.kb.functional(entity)).collect();
                names.extend((several.len() > SHOWN).then(|| "...".to_owned()));
                Diagnostic::new(format!("`{name}` names {} entities", several.len()))
                    .with_hint(format!("write one of {}", names.join(", ")))
            }
        };
        Err(self.source.point(name, diagnostic))
    }

    fn warn(&mut self, token: Token, message: String, hint: impl Fn(&KnowledgeBase) -> String) {
        let mut warning = Diagnostic::new(message);
        if self.kb.warnings.len() < DETAILED_WARNINGS {
            warning = self.source.point(token.text, warning.with_hint(hint(self.kb)));
        }
        self.kb.warnings.push(warning);
    }
}

fn annotation_property(kb: &KnowledgeBase, token: Token) -> Option<Value> {
    let name = token.content(true);
    let expanded = name.split_once(':').map(|(prefix, local)| kb.expand(prefix, local));
    kb.vocabulary.all(Entity::AnnotationProperty).find(|&property| {
        let iri = kb.values.symbols().text(property.0);
        expanded.as_deref() == Some(iri)
            || [Some(iri), Some(iri::local_name(iri)), kb.vocabulary.label(property)]
                .contains(&Some(&*name))
    })
}

fn suggestion(kb: &KnowledgeBase, token: Token, sort: Sort) -> String {
    if is_variable(token) || token.text.starts_with('?') {
        return "X is a variable only in `A SubClassOf X`, `X SubClassOf A`, `a Type X` and `X Type A`, where A is a named class other than Thing".to_owned();
    }
    let name = token.content(true);
    let text = |entity: Value| kb.values.symbols().text(entity.0);
    let entities = || {
        let all = kb.vocabulary.logical();
        all.filter(|&entity| sort.entity().is_none_or(|kind| kb.vocabulary.is(entity, kind)))
    };
    let by_iri = |iri: &str| nearest(iri, entities().map(|entity| (text(entity), entity)));
    let by_name = |name: &str| {
        let labels = entities().filter_map(|entity| Some((kb.vocabulary.label(entity)?, entity)));
        let local_names = entities().map(|entity| (iri::local_name(text(entity)), entity));
        nearest(name, labels.chain(local_names))
    };
    let near = if is_full_iri(token) {
        by_iri(&name).or_else(|| by_name(iri::local_name(&name))).map(|near| kb.functional(near))
    } else {
        let prefixed = name.split_once(':');
        let near = prefixed.and_then(|(prefix, local)| {
            by_iri(&kb.expand(prefix, local)).or_else(|| by_name(local))
        });
        near.or_else(|| by_name(&name)).map(|near| kb.manchester(near))
    };
    match near {
        Some(near) => format!("did you mean `{near}`?"),
        None => "write a label in single quotes, a local name, a CURIE or a full <IRI>".to_owned(),
    }
}
