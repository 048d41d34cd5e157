//! What the nodes of xASP's and-or graph stand for.

use crate::kb::{Datum, Predicate};

/// An atom with the values of those arguments that have one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PartialAtom {
    pub predicate: Predicate,
    pub args: Vec<Option<Datum>>,
    pub text: String,
}

/// That something has the truth value which the model gives it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    Atom(u32),
    /// No atom of this form is true in any model.
    Impossible(PartialAtom),
    /// A goal with variables, and its instances that can be true, though none is.
    NoneOf(PartialAtom, Vec<u32>),
    /// `not not` before an atom.
    Doubled(u32),
    Test(u32),
    /// A comparison or an aggregate that is false in every model.
    Unmet(String),
    /// `Either(failing_literals, parent)`: any one of the literals refutes an instance for the atom
    /// `parent`. Having the parent here keeps the choice apart for each atom.
    Either(Vec<u32>, usize),
}

/// For each rule instance that could give a false atom, the claims that each refute it.
pub(super) type Ways = Vec<Vec<Claim>>;
