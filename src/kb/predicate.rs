//! Predicates, known by name and arity.

use rustc_hash::FxHashMap;

use super::Constant;
use super::symbols::Symbols;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Predicate(pub u32);

impl Predicate {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
struct Signature {
    name: u32,
    arity: u32,
    auxiliary: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Predicates {
    names: Symbols,
    signatures: Vec<Signature>,
    ids: FxHashMap<(u32, u32), Predicate>,
}

impl Predicates {
    pub fn intern(&mut self, name: &Constant, arity: usize) -> Predicate {
        let (name, arity) = (self.names.intern(name), arity as u32);
        *self.ids.entry((name, arity)).or_insert_with(|| {
            self.signatures.push(Signature { name, arity, auxiliary: false });
            Predicate(self.signatures.len() as u32 - 1)
        })
    }

    pub fn find(&self, name: &Constant, arity: usize) -> Option<Predicate> {
        self.ids.get(&(self.names.find(name)?, arity as u32)).copied()
    }

    /// The predicates with this name, of any arity.
    pub fn named(&self, name: &Constant) -> impl Iterator<Item = Predicate> + use<'_> {
        let name = self.names.find(name);
        self.iter().filter(move |predicate| Some(self.signatures[predicate.index()].name) == name)
    }

    /// `wanted`, or a variation of it, as a name that no predicate has yet.
    pub fn unused_name(&self, wanted: &str) -> Constant<'static> {
        let mut name = Constant::text(wanted.to_owned());
        for attempt in self.signatures.len().. {
            if self.names.find(&name).is_none() {
                break;
            }
            name = Constant::text(format!("{wanted}_{attempt}"));
        }
        name
    }

    pub fn name(&self, predicate: Predicate) -> Constant<'_> {
        self.names.get(self.signatures[predicate.index()].name)
    }

    pub fn name_text(&self, predicate: Predicate) -> &str {
        self.names.text(self.signatures[predicate.index()].name)
    }

    pub fn arity(&self, predicate: Predicate) -> usize {
        self.signatures[predicate.index()].arity as usize
    }

    /// Marks a predicate that kbwhy added. Its atoms are goals only when asked for by name.
    pub fn mark_auxiliary(&mut self, predicate: Predicate) {
        self.signatures[predicate.index()].auxiliary = true;
    }

    pub fn is_auxiliary(&self, predicate: Predicate) -> bool {
        self.signatures[predicate.index()].auxiliary
    }

    pub fn len(&self) -> usize {
        self.signatures.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Predicate> + use<> {
        (0..self.len() as u32).map(Predicate)
    }
}
