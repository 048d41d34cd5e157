//! Constants and ground terms, interned to 32-bit ids.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::owl::Owl;
use crate::csr::Csr;

/// A ground term. Two values of one knowledge base are equal exactly if their terms are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, bytemuck::NoUninit)]
#[repr(transparent)]
pub(crate) struct Value(pub u32);

const COMPOUND: u32 = 1 << 31;
/// Marks an OWL constructor, which needs no interning.
const CONSTRUCTOR: u32 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A name, quoted text or a table cell.
    Text,
    /// Quoted text in a language that tells it from a name.
    Quoted,
    /// An integer or a decimal, spelt the one way in which it prints.
    Number,
    Iri,
    /// An RDF literal with a language or a datatype, spelt as in N-Triples.
    Literal,
    /// The function that stands for an existential variable.
    Skolem,
    /// The name of a predicate that prints as this text, with its arguments in the holes.
    Template,
}

/// Stands on both sides of an argument's position in a template. No printed text holds it.
pub(super) const HOLE: char = '\0';

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constant<'a> {
    pub kind: Kind,
    pub text: Cow<'a, str>,
}

impl<'a> Constant<'a> {
    pub fn new(kind: Kind, text: impl Into<Cow<'a, str>>) -> Self {
        Self { kind, text: text.into() }
    }

    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self::new(Kind::Text, text)
    }

    /// Where a template shows the argument at `index`.
    pub fn hole(index: usize) -> Self {
        Self::new(Kind::Template, format!("{HOLE}{index}{HOLE}"))
    }

    /// The number that `written` spells, as in `+007` or `2.50`.
    pub fn number(written: &'a str) -> Option<Self> {
        let unsigned = written.strip_prefix(['+', '-']).unwrap_or(written);
        let (whole, fraction) = match unsigned.split_once('.') {
            Some((whole, fraction)) => (whole, Some(fraction)),
            None => (unsigned, None),
        };
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !digits(whole) || !fraction.is_none_or(digits) {
            return None;
        }
        let or_zero = |part: &'a str| if part.is_empty() { "0" } else { part };
        let whole = or_zero(whole.trim_start_matches('0'));
        let fraction = fraction.map(|part| or_zero(part.trim_end_matches('0')));
        let negative = written.starts_with('-') && (whole, fraction.unwrap_or("0")) != ("0", "0");
        let sign = if negative { "-" } else { "" };
        let length = sign.len() + whole.len() + fraction.map_or(0, |part| part.len() + 1);
        let text = match fraction {
            // Normalising only removes characters.
            _ if length == written.len() => Cow::Borrowed(written),
            Some(fraction) => format!("{sign}{whole}.{fraction}").into(),
            None => format!("{sign}{whole}").into(),
        };
        Some(Self::new(Kind::Number, text))
    }
}

/// Strings end to end in one buffer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    text: String,
    ends: Vec<u64>,
}

impl Strings {
    pub fn push(&mut self, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u64);
        self.ends.len() as u32 - 1
    }

    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[id as usize] as usize]
    }
}

/// Distinct constants, numbered in order of arrival.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    texts: Strings,
    kinds: Vec<Kind>,
    /// Each id with its hash, so that growing reads no text.
    ids: HashTable<(u32, u32)>,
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
        let same = |&(id, stored): &(u32, u32)| stored == hash && self.get(id) == *constant;
        self.ids.find(widened(hash), same).map(|&(id, _)| id)
    }

    pub fn find(&self, constant: &Constant) -> Option<u32> {
        self.find_hashed(constant, Self::hash(constant))
    }

    pub fn intern(&mut self, constant: &Constant) -> u32 {
        let hash = Self::hash(constant);
        self.find_hashed(constant, hash).unwrap_or_else(|| {
            let id = self.texts.push(&constant.text);
            self.kinds.push(constant.kind);
            self.ids.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
            id
        })
    }

    pub fn get(&self, id: u32) -> Constant<'_> {
        Constant::new(self.kinds[id as usize], self.texts.get(id))
    }

    pub fn text(&self, id: u32) -> &str {
        self.texts.get(id)
    }

    pub fn len(&self) -> u32 {
        self.kinds.len() as u32
    }
}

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
    /// Each function term as its functor, then its arguments.
    compounds: Csr<Value>,
    extents: Vec<Extent>,
    compound_ids: HashTable<u32>,
}

impl Values {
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
        self.compounds.iter()
    }

    /// Whether the id names a term or a functor.
    pub fn has(&self, Value(id): Value) -> bool {
        id < self.symbols.len()
            || ((id ^ COMPOUND) as usize) < self.compounds.len()
            || ((id ^ CONSTRUCTOR) as usize) < Owl::ALL.len()
    }

    /// The functor and the arguments of a function term; nothing for a constant.
    pub fn parts(&self, value: Value) -> &[Value] {
        if value.0 & COMPOUND == 0 { &[] } else { &self.compounds[value.0 ^ COMPOUND] }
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
        let id = self.compound_ids.find(hash, |&id| self.compounds[id] == *parts)?;
        Some(Value(id | COMPOUND))
    }

    pub fn intern_compound(&mut self, parts: &[Value]) -> Value {
        self.find_compound(parts).unwrap_or_else(|| {
            let id = self.compounds.len() as u32;
            self.extents.push(self.extent_of(parts));
            self.compounds.push(parts.iter().copied());
            let hash = |&id: &u32| FxBuildHasher.hash_one(&self.compounds[id]);
            self.compound_ids.insert_unique(hash(&id), id, hash);
            Value(id | COMPOUND)
        })
    }

    /// The extent of the term with this functor and these arguments.
    pub fn extent_of(&self, parts: &[Value]) -> Extent {
        let mut extent = Extent { size: parts.len() as u32 - 1, ..Extent::default() };
        for argument in parts[1..].iter().filter(|value| value.0 & COMPOUND != 0) {
            let inner = self.extents[(argument.0 ^ COMPOUND) as usize];
            extent.depth = extent.depth.max(inner.depth);
            extent.skolem_depth = extent.skolem_depth.max(inner.skolem_depth);
            extent.size = extent.size.saturating_add(inner.size);
        }
        extent.depth += 1;
        extent.skolem_depth += u32::from(self.root(parts[0]).kind == Kind::Skolem);
        extent
    }
}
