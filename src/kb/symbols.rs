//! Strings and constants, stored end to end and known by number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::layers::{Layer, Layers};
use super::{Constant, Kind};

/// Strings end to end in one buffer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    text: String,
    ends: Vec<u64>,
}

impl Layer for Strings {
    fn count(&self) -> usize {
        self.ends.len()
    }
}

impl Strings {
    pub fn push(&mut self, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u64);
        self.ends.len() as u32 - 1
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[id as usize] as usize]
    }
}

impl Layers<Strings> {
    pub fn push(&mut self, text: &str) -> u32 {
        self.top.push(text);
        self.len() as u32 - 1
    }

    pub fn get(&self, id: u32) -> &str {
        let (layer, id) = self.locate(id as usize);
        layer.get(id as u32)
    }
}

/// Distinct constants, numbered in order of arrival.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols(Layers<Constants>);

#[derive(Clone, Debug, Default)]
struct Constants {
    texts: Strings,
    kinds: Vec<Kind>,
    /// Each id with its hash, so that growing reads no text.
    ids: HashTable<(u32, u32)>,
}

impl Layer for Constants {
    fn count(&self) -> usize {
        self.kinds.len()
    }
}

impl Constants {
    fn get(&self, id: u32) -> Constant<'_> {
        Constant::new(self.kinds[id as usize], self.texts.get(id))
    }
}

/// Spreads a 32-bit hash over the bits that the hash table looks at.
fn widened(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Symbols {
    fn hash(constant: &Constant) -> u32 {
        FxBuildHasher.hash_one(constant.text.as_bytes()) as u32
    }

    fn find_hashed(&self, constant: &Constant, hash: u32) -> Option<u32> {
        self.0.search(|layer| {
            let same = |&(id, stored): &(u32, u32)| stored == hash && layer.get(id) == *constant;
            layer.ids.find(widened(hash), same).map(|&(id, _)| id)
        })
    }

    pub fn find(&self, constant: &Constant) -> Option<u32> {
        self.find_hashed(constant, Self::hash(constant))
    }

    pub fn intern(&mut self, constant: &Constant) -> u32 {
        let hash = Self::hash(constant);
        self.find_hashed(constant, hash).unwrap_or_else(|| {
            let top = &mut self.0.top;
            let id = top.texts.push(&constant.text);
            top.kinds.push(constant.kind);
            top.ids.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
            self.len() - 1
        })
    }

    pub fn get(&self, id: u32) -> Constant<'_> {
        let (layer, id) = self.0.locate(id as usize);
        layer.get(id as u32)
    }

    pub fn text(&self, id: u32) -> &str {
        let (layer, id) = self.0.locate(id as usize);
        layer.texts.get(id as u32)
    }

    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    pub(super) fn share(&mut self) {
        self.0.share();
    }
}
