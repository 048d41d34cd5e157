//! A map from values, or from pairs of them in one word, to small items.

use hashbrown::HashTable;

use super::mix;

/// Every key has an item, which at first is the default.
///
/// Constants are numbered from 0, so a key of one value is often small. Such keys index an array,
/// which is as long as the number of keys in use can justify. The others are hashed.
#[derive(Clone, Debug, Default)]
pub(crate) struct ValueMap<T> {
    direct: Vec<T>,
    hashed: HashTable<(u64, T)>,
}

/// The array may have this many places for each key that it takes from the hash table.
const SPARSEST: usize = 32;

impl<T: Copy + Default> ValueMap<T> {
    #[inline(always)]
    pub fn get(&self, key: u64) -> T {
        if key < self.direct.len() as u64 {
            self.direct[key as usize]
        } else {
            self.get_hashed(key)
        }
    }

    #[inline]
    fn get_hashed(&self, key: u64) -> T {
        self.hashed.find(mix(0, key), |it| it.0 == key).map_or_else(T::default, |it| it.1)
    }

    #[inline]
    pub fn get_mut(&mut self, key: u64) -> &mut T {
        if key >= self.direct.len() as u64 && self.hashed.len() == self.hashed.capacity() {
            self.grow();
        }
        if key < self.direct.len() as u64 {
            return &mut self.direct[key as usize];
        }
        let entry = self.hashed.entry(mix(0, key), |it| it.0 == key, |it| mix(0, it.0));
        &mut entry.or_insert((key, T::default())).into_mut().1
    }

    /// Makes room in the hash table, by moving its small keys to the array or else by doubling it.
    #[cold]
    fn grow(&mut self) {
        let Self { direct, hashed } = self;
        let bound = (direct.len() + SPARSEST * hashed.len()) as u64;
        let small = || hashed.iter().map(|it| it.0).filter(|&key| key < bound);
        if let Some(last) = small().max().filter(|_| 2 * small().count() > hashed.len()) {
            direct.resize(last as usize + 1, T::default());
            hashed
                .extract_if(|it| it.0 <= last)
                .for_each(|(key, item)| direct[key as usize] = item);
        }
        hashed.reserve(hashed.len().max(16), |it| mix(0, it.0));
    }
}
