//! Ground terms, interned to 32-bit ids.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::constructor::Owl;
use super::layers::{Layer, Layers};
use super::symbols::Symbols;
use super::{Constant, Kind};
use crate::csr::Csr;

/// A ground term, such as `ann`, `7` or `child(ann)`, by the number that [`Values`] gave it.
///
/// Two values of one knowledge base are equal exactly if their terms are, so `child(ann)` is stored
/// once, as the values of `child` and `ann`. The order of values is not that of their terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, bytemuck::NoUninit)]
#[repr(transparent)]
pub(crate) struct Value(pub u32);

#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline]
pub(crate) fn hash_of(tuple: &[Value]) -> u64 {
    const SEED: u64 = 0x243f_6a88_85a3_08d3;
    match *tuple {
        [a, b] => mix(SEED, u64::from(a.0) << 32 | u64::from(b.0)),
        _ => tuple.iter().fold(SEED, |hash, value| mix(hash, value.0.into())),
    }
}

const COMPOUND: u32 = 1 << 31;
/// Marks an OWL constructor, which needs no interning.
const CONSTRUCTOR: u32 = 1 << 30;

/// How large a term is. Every field saturates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub depth: u32,
    /// The depth, counting Skolem functions alone.
    pub skolem_depth: u32,
    /// The number of symbols below the root when the term is written out.
    pub size: u32,
}

/// How large a term the chase may build. Without a bound it need not end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TermLimits {
    pub depth: u32,
    pub skolem_depth: u32,
    /// How many atoms the recursive rules that compute their heads may derive.
    pub computed: u64,
}

impl TermLimits {
    /// Shared subterms let a shallow term be exponentially long in print.
    pub const SIZE: u32 = 1_000_000;

    pub fn allow(self, extent: Extent) -> bool {
        extent.depth <= self.depth
            && extent.skolem_depth <= self.skolem_depth
            && extent.size <= Self::SIZE
    }
}

impl Default for TermLimits {
    fn default() -> Self {
        Self { depth: 1000, skolem_depth: 5, computed: 5_000_000 }
    }
}

/// Every ground term met so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    symbols: Symbols,
    compounds: Layers<Compounds>,
}

#[derive(Clone, Debug, Default)]
struct Compounds {
    /// Each function term as its functor, then its arguments.
    parts: Csr<Value>,
    extents: Vec<Extent>,
    ids: HashTable<u32>,
}

impl Layer for Compounds {
    fn count(&self) -> usize {
        self.extents.len()
    }
}

/// For each term of one [`Values`], the same term in another.
#[derive(Default)]
pub(crate) struct Renaming {
    symbols: Vec<Value>,
    compounds: Vec<Value>,
}

impl Renaming {
    pub fn get(&self, Value(id): Value) -> Value {
        match (id & COMPOUND, id & CONSTRUCTOR) {
            (0, 0) => self.symbols[id as usize],
            (0, _) => Value(id),
            _ => self.compounds[(id ^ COMPOUND) as usize],
        }
    }
}

impl Values {
    /// Interns every term of `other`. `respell` may give a constant another spelling.
    pub fn adopt(
        &mut self,
        other: &Self,
        respell: impl Fn(Value) -> Option<Constant<'static>>,
    ) -> Renaming {
        let mut renaming = Renaming::default();
        for id in 0..other.symbols.len() {
            let constant = respell(Value(id)).unwrap_or_else(|| other.symbols.get(id));
            renaming.symbols.push(self.intern(&constant));
        }
        // A term arrives after its parts.
        for parts in other.compounds() {
            let parts: smallvec::SmallVec<[_; 8]> =
                parts.iter().map(|part| renaming.get(*part)).collect();
            renaming.compounds.push(self.intern_compound(&parts));
        }
        renaming
    }

    pub(super) fn share(&mut self) {
        self.symbols.share();
        self.compounds.share();
    }

    pub fn intern(&mut self, constant: &Constant) -> Value {
        Value(self.symbols.intern(constant))
    }

    pub fn find(&self, constant: &Constant) -> Option<Value> {
        self.symbols.find(constant).map(Value)
    }

    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The parts of every function term, in order of arrival.
    pub fn compounds(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.compounds.len() as u32).map(|id| self.parts(Value(id | COMPOUND)))
    }

    /// Whether the id names a term or a functor.
    pub fn has(&self, Value(id): Value) -> bool {
        id < self.symbols.len()
            || ((id ^ COMPOUND) as usize) < self.compounds.len()
            || ((id ^ CONSTRUCTOR) as usize) < Owl::ALL.len()
    }

    /// The functor and the arguments of a function term; nothing for a constant.
    pub fn parts(&self, value: Value) -> &[Value] {
        self.locate(value).map_or(&[], |(layer, id)| &layer.parts[id as u32])
    }

    /// Where a function term is stored; nothing for a constant.
    #[inline]
    fn locate(&self, Value(id): Value) -> Option<(&Compounds, usize)> {
        (id & COMPOUND != 0).then(|| self.compounds.locate((id ^ COMPOUND) as usize))
    }

    /// The constant itself, or the functor of a function term.
    pub fn root(&self, value: Value) -> Constant<'_> {
        let root = self.parts(value).first().unwrap_or(&value).0;
        match root & CONSTRUCTOR {
            0 => self.symbols.get(root),
            _ => Constant::text(Owl::ALL[(root ^ CONSTRUCTOR) as usize].name()),
        }
    }

    pub fn intern_owl(&mut self, constructor: Owl, args: &[Value]) -> Value {
        let mut parts =
            smallvec::SmallVec::<[Value; 8]>::from_elem(Value(CONSTRUCTOR | constructor as u32), 1);
        parts.extend_from_slice(args);
        self.intern_compound(&parts)
    }

    /// The constructor and the arguments of an OWL term; nothing for a named entity.
    pub fn owl(&self, value: Value) -> Option<(Owl, &[Value])> {
        let (functor, args) = self.parts(value).split_first()?;
        Some((*Owl::ALL.get((functor.0 ^ CONSTRUCTOR) as usize)?, args))
    }

    pub fn find_compound(&self, parts: &[Value]) -> Option<Value> {
        let hash = FxBuildHasher.hash_one(parts);
        let find =
            |layer: &Compounds| layer.ids.find(hash, |&id| layer.parts[id] == *parts).copied();
        Some(Value(self.compounds.search(find)? | COMPOUND))
    }

    pub fn intern_compound(&mut self, parts: &[Value]) -> Value {
        self.find_compound(parts).unwrap_or_else(|| {
            let extent = self.extent_of(parts);
            let top = &mut self.compounds.top;
            let id = top.count() as u32;
            top.extents.push(extent);
            top.parts.push(parts.iter().copied());
            let hash = |&id: &u32| FxBuildHasher.hash_one(&top.parts[id]);
            top.ids.insert_unique(hash(&id), id, hash);
            Value((self.compounds.len() as u32 - 1) | COMPOUND)
        })
    }

    /// The extent of the term with this functor and these arguments.
    pub fn extent_of(&self, parts: &[Value]) -> Extent {
        let mut extent = Extent { size: parts.len() as u32 - 1, ..Extent::default() };
        for (layer, id) in parts[1..].iter().filter_map(|argument| self.locate(*argument)) {
            let inner = layer.extents[id];
            extent.depth = extent.depth.max(inner.depth);
            extent.skolem_depth = extent.skolem_depth.max(inner.skolem_depth);
            extent.size = extent.size.saturating_add(inner.size);
        }
        extent.depth += 1;
        extent.skolem_depth += u32::from(self.root(parts[0]).kind == Kind::Skolem);
        extent
    }
}
