//! The named entities of the ontologies that were read.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Entity;
use super::iri::local_name;
use crate::csr::Csr;
use crate::kb::{Strings, Value, Values};

impl Entity {
    fn bit(self) -> u8 {
        1 << self as u8
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// One bit for each `Entity`: OWL lets one IRI name several kinds.
    kinds: u8,
    /// The label's number plus one, or zero.
    label: u32,
}

/// What each IRI is declared or used as, and what people call it.
///
/// Clones share everything until one of them changes, which no goal makes it do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary(Arc<Known>);

#[derive(Clone, Debug, Default)]
struct Known {
    /// Indexed by the value of the IRI.
    entries: Vec<Entry>,
    labels: Strings,
    /// The number of each label that gave way to a better one. Goals may still use it.
    former_labels: FxHashMap<Value, u32>,
    /// Entities in buckets, by the hashes of their labels and local names. Any change drops it.
    by_name: OnceLock<Csr<Value>>,
}

fn bucket(name: &str, buckets: usize) -> u32 {
    FxBuildHasher.hash_one(name.as_bytes()) as u32 & (buckets as u32 - 1)
}

impl Vocabulary {
    fn entry(&self, iri: Value) -> Entry {
        self.0.entries.get(iri.0 as usize).copied().unwrap_or_default()
    }

    pub fn declare(&mut self, iri: Value, kind: Entity) {
        if !self.is(iri, kind) {
            self.restore(iri, kind.bit(), None);
        }
    }

    pub fn is(&self, iri: Value, kind: Entity) -> bool {
        self.entry(iri).kinds & kind.bit() != 0
    }

    /// Whether the IRI names something that logical axioms can mention.
    pub fn is_logical(&self, iri: Value) -> bool {
        self.entry(iri).kinds & !Entity::AnnotationProperty.bit() != 0
    }

    fn iris(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.0.entries.len() as u32).map(Value)
    }

    pub fn all(&self, kind: Entity) -> impl Iterator<Item = Value> {
        self.iris().filter(move |&iri| self.is(iri, kind))
    }

    /// Everything that logical axioms can mention.
    pub fn logical(&self) -> impl Iterator<Item = Value> {
        self.iris().filter(|&iri| self.is_logical(iri))
    }

    /// An entity keeps the first label that it is given.
    pub fn offer_label(&mut self, iri: Value, label: &str) {
        if !label.trim().is_empty() && self.label(iri).is_none() {
            self.restore(iri, 0, Some(label));
        }
    }

    /// Shows the entity by this label. Goals may use it, and the one that it replaces.
    pub fn relabel(&mut self, iri: Value, label: &str) {
        if self.label(iri) != Some(label) {
            self.restore(iri, 0, Some(label));
        }
    }

    pub fn former_label(&self, iri: Value) -> Option<&str> {
        Some(self.0.labels.get(*self.0.former_labels.get(&iri)?))
    }

    pub fn label(&self, iri: Value) -> Option<&str> {
        Some(self.0.labels.get(self.entry(iri).label.checked_sub(1)?))
    }

    pub fn is_empty(&self) -> bool {
        self.0.entries.is_empty()
    }

    /// Each IRI with its kinds, as bits, and its label: what `restore` takes. One with a former
    /// label comes twice, with that label first.
    pub fn entries(&self) -> impl Iterator<Item = (Value, u8, Option<&str>)> {
        let entry = |iri, label| (iri, self.entry(iri).kinds, label);
        let former =
            self.iris().filter_map(move |iri| Some(entry(iri, Some(self.former_label(iri)?))));
        former
            .chain(self.iris().map(move |iri| entry(iri, self.label(iri))))
            .filter(|(_, kinds, label)| *kinds != 0 || label.is_some())
    }

    /// Adds to what is known of `iri`, which must be a constant.
    pub fn restore(&mut self, iri: Value, kinds: u8, label: Option<&str>) {
        let known = Arc::make_mut(&mut self.0);
        known.by_name.take();
        let index = iri.0 as usize;
        if index >= known.entries.len() {
            known.entries.resize(index + 1, Entry::default());
        }
        let entry = &mut known.entries[index];
        entry.kinds |= kinds;
        if let Some(label) = label {
            known.former_labels.extend(entry.label.checked_sub(1).map(|former| (iri, former)));
            entry.label = known.labels.push(label) + 1;
        }
    }

    /// The logical entities that have `name` as a label or as their local name, each once.
    pub fn called(&self, values: &Values, name: &str) -> impl Iterator<Item = Value> {
        let local = move |iri: Value| local_name(values.symbols().text(iri.0));
        let index = self.0.by_name.get_or_init(|| {
            let buckets = self.logical().count().next_power_of_two();
            let mut pairs = Vec::with_capacity(2 * buckets);
            for iri in self.logical() {
                let first = bucket(local(iri), buckets);
                let second = self.label(iri).map(|label| bucket(label, buckets));
                pairs.push((first, iri));
                pairs.extend(second.filter(|&second| second != first).map(|second| (second, iri)));
                let third = self.former_label(iri).map(|label| bucket(label, buckets));
                pairs.extend(
                    third.filter(|&it| it != first && Some(it) != second).map(|it| (it, iri)),
                );
            }
            Csr::grouped(buckets, || pairs.iter().copied())
        });
        let candidates = index[bucket(name, index.len())].iter().copied();
        candidates.filter(move |&iri| {
            [Some(local(iri)), self.label(iri), self.former_label(iri)].contains(&Some(name))
        })
    }
}
