//! Picks the label by which each entity is shown.

use rustc_hash::FxHashMap;

use crate::kb::owl::iri::{LABEL, PREFERRED_LABEL};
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
    // A label that is another entity's name would make the goals with that name ambiguous.
    let is_free = |it: &&Candidate| {
        kb.vocabulary.called(&kb.values, &it.text).all(|entity| entity == it.entity)
    };
    let mut chosen = Vec::from_iter(best.into_values().filter(is_free));
    chosen.sort_unstable_by_key(|it| it.entity);
    chosen.into_iter().for_each(|it| kb.vocabulary.relabel(it.entity, &it.text));
    is_default || candidates.iter().any(|it| it.fit(wanted) < Fit::English)
}
