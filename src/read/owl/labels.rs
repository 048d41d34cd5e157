//! Picks the label by which each entity is shown.

use rustc_hash::FxHashMap;

use crate::kb::owl::iri::{LABEL, PREFERRED_LABEL, built_in_named, local_name};
use crate::kb::{KnowledgeBase, Value};

/// The annotation properties that give labels. Within one language, the first is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scheme {
    Rdfs,
    Skos,
}

impl Scheme {
    pub fn of(property: &str) -> Option<Self> {
        match property {
            LABEL => Some(Self::Rdfs),
            PREFERRED_LABEL => Some(Self::Skos),
            _ => None,
        }
    }
}

/// How well the language of a label suits the reader, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Wanted,
    /// As `pt-BR` is to `pt`, or to `pt-PT`.
    Related,
    /// English, or no language at all.
    English,
    Foreign,
}

fn primary(language: &str) -> &str {
    language.split('-').next().unwrap_or_default()
}

pub(super) fn is_english(language: &str) -> bool {
    language.is_empty() || primary(language).eq_ignore_ascii_case("en")
}

/// A label that has to wait until all files are read, since a better one may come.
pub(super) struct Candidate {
    pub entity: Value,
    pub text: String,
    pub language: String,
    pub scheme: Scheme,
}

impl Candidate {
    fn fit(&self, wanted: Option<&str>) -> Fit {
        match wanted {
            Some(wanted) if wanted.eq_ignore_ascii_case(&self.language) => Fit::Wanted,
            Some(wanted) if primary(wanted).eq_ignore_ascii_case(primary(&self.language)) => {
                Fit::Related
            }
            _ if is_english(&self.language) => Fit::English,
            _ => Fit::Foreign,
        }
    }
}

/// Gives each entity the best of its labels, and of equally good ones the first. The vocabulary has
/// the English `rdfs:label`s already. Says whether any label is in the `wanted` language.
pub(super) fn choose(
    kb: &mut KnowledgeBase,
    candidates: &[Candidate],
    wanted: Option<&str>,
) -> bool {
    // A bare `en` is what the default means, and an untagged label is as good.
    let is_default = wanted.is_none_or(|it| it.eq_ignore_ascii_case("en"));
    let wanted = wanted.filter(|_| !is_default);
    let rank = |it: &Candidate| (it.fit(wanted), it.scheme);
    let mut best = FxHashMap::<Value, &Candidate>::default();
    for candidate in candidates.iter().filter(|it| !it.text.trim().is_empty()) {
        let has_english = kb.vocabulary.label(candidate.entity).is_some();
        if !has_english || candidate.fit(wanted) < Fit::English {
            let held = best.entry(candidate.entity).or_insert(candidate);
            *held = std::cmp::min_by_key(*held, candidate, |it| rank(it));
        }
    }
    // Whatever is shown, a goal may name an entity by its first `rdfs:label`.
    for candidate in candidates.iter().filter(|it| it.scheme == Scheme::Rdfs) {
        kb.vocabulary.offer_label(candidate.entity, &candidate.text);
    }
    let mut chosen = Vec::new();
    for candidate @ &Candidate { entity, .. } in best.into_values() {
        // A local name without digits is no id, and says more than a label in an unknown language.
        let local = local_name(kb.values.symbols().text(entity.0));
        let is_word = !local.is_empty() && !local.contains(|c: char| c.is_ascii_digit());
        let text =
            if candidate.fit(wanted) == Fit::Foreign && is_word { local } else { &candidate.text };
        // Taking another entity's name, or one of OWL's, would change what the goals with it mean.
        let mut owners = kb.vocabulary.called(&kb.values, text);
        if owners.all(|owner| owner == entity) && built_in_named(text).is_none() {
            chosen.push((entity, text.to_owned()));
        }
    }
    chosen.sort_unstable();
    chosen.iter().for_each(|(entity, text)| kb.vocabulary.relabel(*entity, text));
    is_default || candidates.iter().any(|it| it.fit(wanted) < Fit::English)
}
