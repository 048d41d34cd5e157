//! The primitives of the snapshot format: little-endian words, strings and arrays, with a checksum.

use std::io::{self, Read, Write};

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::budget::{Budget, Meter, Stop};

/// What is wrong with a snapshot that cannot be read.
#[derive(Debug)]
pub(super) struct Damaged;

pub(super) type Decoded<T> = Result<T, Damaged>;

pub(super) fn require(condition: bool) -> Decoded<()> {
    if condition { Ok(()) } else { Err(Damaged) }
}

/// Keeps the first error, so that the many small writes need no checks.
pub(super) struct Encoder<'a> {
    out: &'a mut dyn Write,
    hash: Xxh3,
    result: io::Result<()>,
}

impl<'a> Encoder<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, hash: Xxh3::new(), result: Ok(()) }
    }

    pub fn raw(&mut self, bytes: &[u8]) {
        self.hash.update(bytes);
        if self.result.is_ok() {
            self.result = self.out.write_all(bytes);
        }
    }

    pub fn word(&mut self, word: impl Into<u32>) {
        self.raw(&word.into().to_le_bytes());
    }

    /// A fixed number of words, with no length before them.
    pub fn record<const N: usize>(&mut self, words: [u32; N]) {
        words.into_iter().for_each(|word| self.word(word));
    }

    pub fn long(&mut self, long: u64) {
        self.raw(&long.to_le_bytes());
    }

    pub fn text(&mut self, text: &str) {
        self.long(text.len() as u64);
        self.raw(text.as_bytes());
    }

    pub fn words(&mut self, words: &[u32]) {
        self.long(words.len() as u64);
        for chunk in words.chunks(1 << 14) {
            self.raw(&chunk.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>());
        }
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut each: impl FnMut(&mut Self, T),
    ) {
        let items = items.into_iter();
        self.long(items.len() as u64);
        items.for_each(|item| each(self, item));
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.long(self.hash.digest());
        self.result
    }
}

/// Never allocates for more than the bytes that are left, whatever a length claims.
pub(super) struct Decoder<'a> {
    input: &'a mut dyn Read,
    remaining: u64,
    hash: Xxh3,
    meter: Meter,
    /// Set if a read failed because the budget ran out, and not for any damage.
    pub stop: Option<Stop>,
}

impl<'a> Decoder<'a> {
    pub fn new(input: &'a mut dyn Read, length: u64, budget: &Budget) -> Self {
        Self { input, remaining: length, hash: Xxh3::new(), meter: Meter::new(budget), stop: None }
    }

    pub fn raw(&mut self, bytes: &mut [u8]) -> Decoded<()> {
        self.remaining = self.remaining.checked_sub(bytes.len() as u64).ok_or(Damaged)?;
        // In pieces, each of which is hashed while it is in the cache.
        for piece in bytes.chunks_mut(1 << 18) {
            self.stop = self.meter.spend(piece.len() / 8).err();
            require(self.stop.is_none())?;
            self.input.read_exact(piece).map_err(|_| Damaged)?;
            self.hash.update(piece);
        }
        Ok(())
    }

    fn array<const N: usize>(&mut self) -> Decoded<[u8; N]> {
        let mut bytes = [0; N];
        self.raw(&mut bytes).map(|()| bytes)
    }

    pub fn word(&mut self) -> Decoded<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn word_below(&mut self, bound: usize) -> Decoded<u32> {
        self.word().and_then(|word| require((word as usize) < bound).map(|()| word))
    }

    pub fn flag(&mut self) -> Decoded<bool> {
        Ok(self.word_below(2)? == 1)
    }

    pub fn long(&mut self) -> Decoded<u64> {
        self.array().map(u64::from_le_bytes)
    }

    fn length(&mut self, bytes_each: u64) -> Decoded<usize> {
        let length = self.long()?;
        require(length <= self.remaining / bytes_each)?;
        length.try_into().map_err(|_| Damaged)
    }

    pub fn text(&mut self) -> Decoded<String> {
        let mut bytes = vec![0; self.length(1)?];
        self.raw(&mut bytes)?;
        String::from_utf8(bytes).map_err(|_| Damaged)
    }

    pub fn words(&mut self) -> Decoded<Vec<u32>> {
        let mut words = vec![0u32; self.length(4)?];
        // Faulting fresh pages in costs more than filling them, and that much can be done in parallel.
        words.par_chunks_mut(1024).with_min_len(256).for_each(|page| page[0] = 1);
        self.raw(bytemuck::cast_slice_mut(&mut words))?;
        words.iter_mut().for_each(|word| *word = u32::from_le(*word));
        Ok(words)
    }

    pub fn list<T>(&mut self, mut each: impl FnMut(&mut Self) -> Decoded<T>) -> Decoded<Vec<T>> {
        (0..self.length(4)?).map(|_| each(self)).collect()
    }

    pub fn finish(&mut self) -> Decoded<()> {
        let expected = self.hash.digest();
        require(self.long()? == expected && self.remaining == 0)
    }
}
