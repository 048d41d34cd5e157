//! Collections that only grow, and whose older items many owners can share.

use std::ops::{Index, RangeFrom};
use std::sync::Arc;

/// Items numbered from 0 in order of arrival.
pub(crate) trait Layer: Default {
    fn count(&self) -> usize;
}

/// A layer that takes new items, on top of shared layers that no longer change. A clone copies only
/// the top.
///
/// With `[a, b]` shared and `[c]` on top, `c` is item 2 of the whole and item 0 of its layer. Only
/// [`share`](Self::share) adds a layer, so there are seldom more than three.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layers<L> {
    below: Option<Arc<Self>>,
    /// The number of items below.
    start: usize,
    pub(super) top: L,
}

impl<L: Layer> Layers<L> {
    pub fn len(&self) -> usize {
        self.start + self.top.count()
    }

    /// Makes the top a shared layer, without copying it.
    pub(super) fn share(&mut self) {
        if self.top.count() > 0 {
            let start = self.len();
            *self = Self { below: Some(Arc::new(std::mem::take(self))), start, top: L::default() };
        }
    }

    /// The layer that holds an item, and the item's number there.
    #[inline]
    pub(super) fn locate(&self, index: usize) -> (&L, usize) {
        let mut layers = self;
        while index < layers.start
            && let Some(below) = &layers.below
        {
            layers = below;
        }
        (&layers.top, index - layers.start)
    }

    /// The number in the whole of an item that `find` finds in some layer.
    #[inline]
    pub(super) fn search(&self, find: impl Fn(&L) -> Option<u32>) -> Option<u32> {
        std::iter::successors(Some(self), |layers| layers.below.as_deref())
            .find_map(|layers| Some(layers.start as u32 + find(&layers.top)?))
    }
}

pub(crate) type List<T> = Layers<Vec<T>>;

impl<T> Layer for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }
}

impl<T> List<T> {
    pub fn push(&mut self, item: T) {
        self.top.push(item);
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        self.top.extend(items);
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn first(&self) -> Option<&T> {
        self.iter().next()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &T> + Clone {
        (0..self.len()).map(|index| &self[index])
    }

    /// In a list that is sorted by `key`, the items with this key. One layer must hold them all.
    pub(super) fn run_of<K: Ord>(&self, wanted: K, key: impl Fn(&T) -> K) -> &[T] {
        let from = self.top.partition_point(|item| key(item) < wanted);
        let run = &self.top[from..self.top.partition_point(|item| key(item) <= wanted)];
        match &self.below {
            Some(below) if run.is_empty() => below.run_of(wanted, key),
            _ => run,
        }
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(top: Vec<T>) -> Self {
        Self { below: None, start: 0, top }
    }
}

impl<T> Index<usize> for List<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        let (layer, index) = self.locate(index);
        &layer[index]
    }
}

/// The latest items. Panics unless they were all added to one layer.
impl<T> Index<RangeFrom<usize>> for List<T> {
    type Output = [T];

    fn index(&self, RangeFrom { start }: RangeFrom<usize>) -> &[T] {
        let (layer, index) = self.locate(start);
        &layer[index..][..self.len() - start]
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = Box<dyn ExactSizeIterator<Item = &'a T> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}
