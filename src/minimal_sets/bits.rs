//! Sets of small numbers as slices of words.

#[inline]
pub(super) fn is_subset(small: &[u64], large: &[u64]) -> bool {
    small.iter().zip(large).all(|(small, large)| small & !large == 0)
}

#[inline]
pub(super) fn has(set: &[u64], bit: u32) -> bool {
    set[bit as usize / 64] >> (bit % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], bit: u32) {
    set[bit as usize / 64] |= 1 << (bit % 64);
}

pub(super) fn iter(set: &[u64]) -> impl Iterator<Item = u32> {
    (0..).zip(set).flat_map(|(word, &bits): (u32, _)| {
        let rest = |bits: u64| Some(bits).filter(|&bits| bits != 0);
        let suffixes = std::iter::successors(rest(bits), move |bits| rest(bits & (bits - 1)));
        suffixes.map(move |bits| 64 * word + bits.trailing_zeros())
    })
}
