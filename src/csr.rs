//! Many short lists in two flat arrays.

use std::ops::{Index, Range};

/// Compressed sparse rows: list `i` is `items[starts[i]..starts[i + 1]]`.
///
/// The lists `[a, b]`, `[]` and `[c]` have the items `[a, b, c]` and the starts `[0, 2, 2, 3]`.
/// The starts never decrease, and end with the number of items.
#[derive(Clone, Debug)]
pub(crate) struct Csr<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Csr<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Csr<T> {
    /// Sorts items into `count` lists, keeping their order. `pairs` is called twice.
    pub fn grouped<I: Iterator<Item = (u32, T)>>(count: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0; count + 2];
        pairs().for_each(|(list, _)| starts[list as usize + 2] += 1);
        for i in 2..starts.len() {
            starts[i] += starts[i - 1];
        }
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs().for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self::from_parts(starts, items)
    }
}

impl Csr<u32> {
    /// For each number below `count`, the lists that have it, once for each occurrence.
    pub fn transposed(&self, count: usize) -> Self {
        let mut ends = vec![0; count + 1];
        self.items.iter().for_each(|&item| ends[item as usize] += 1);
        (1..ends.len()).for_each(|i| ends[i] += ends[i - 1]);
        // Each new list is filled from its end, so its end has become its start when it is full.
        let mut items = vec![0; self.items.len()];
        for list in (0..self.len() as u32).rev() {
            for &item in &self[list] {
                ends[item as usize] -= 1;
                items[ends[item as usize] as usize] = list;
            }
        }
        Self::from_parts(ends, items)
    }
}

impl<T> Csr<T> {
    pub fn from_parts(starts: Vec<u32>, items: Vec<T>) -> Self {
        debug_assert!(starts.is_sorted() && starts.last() == Some(&(items.len() as u32)));
        Self { starts, items }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn range(&self, list: u32) -> Range<usize> {
        self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize
    }

    /// Some adjacent lists, end to end.
    pub fn span(&self, lists: Range<u32>) -> &[T] {
        &self.items
            [self.starts[lists.start as usize] as usize..self.starts[lists.end as usize] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|w| &self.items[w[0] as usize..w[1] as usize])
    }
}

impl<T> Index<u32> for Csr<T> {
    type Output = [T];

    fn index(&self, list: u32) -> &[T] {
        &self.items[self.range(list)]
    }
}
