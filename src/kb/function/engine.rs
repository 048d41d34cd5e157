//! The functions of Soufflé and Nemo, where they differ from the native ones.
//!
//! Each has a name in the native language, so that a translated or saved program keeps its meaning.

use super::{Function, Undefined, machine, nemo, souffle};
use crate::kb::{Datum, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// Exact on two integers, and otherwise computed with doubles.
    Machine(Arithmetic),
    /// On 64 bits without a sign, wrapping round.
    Unsigned(Arithmetic),
    UnsignedBits(Bits),
    Souffle(souffle::Functor),
    Nemo(nemo::Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bits {
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

impl Arithmetic {
    const ALL: [Self; 6] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Remainder, Self::Power];

    /// The one that takes the place of a native function, if any does.
    pub fn of(function: Function) -> Option<Self> {
        Self::ALL.into_iter().find(|arithmetic| arithmetic.native() == function)
    }

    pub(super) fn native(self) -> Function {
        use Function::*;
        [Add, Subtract, Multiply, Divide, Remainder, Power][self as usize]
    }
}

impl Bits {
    const ALL: [Self; 5] = [Self::And, Self::Or, Self::Xor, Self::ShiftLeft, Self::ShiftRight];

    /// The one that takes the place of a native function, if any does.
    pub fn of(function: Function) -> Option<Self> {
        Self::ALL.into_iter().find(|bits| bits.native() == function)
    }

    fn native(self) -> Function {
        use Function::*;
        [BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight][self as usize]
    }
}

impl Operation {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (Arithmetic::ALL.map(Self::Machine).into_iter())
            .chain(Arithmetic::ALL.map(Self::Unsigned))
            .chain(Bits::ALL.map(Self::UnsignedBits))
            .chain(souffle::Functor::ALL.map(Self::Souffle))
            .chain(nemo::Builtin::ALL.map(Self::Nemo))
    }

    /// Its name in the native language and in snapshots, and its arity.
    pub(super) fn signature(self) -> (&'static str, usize) {
        const MACHINE: [&str; 6] = [
            "machine_add",
            "machine_subtract",
            "machine_multiply",
            "machine_divide",
            "machine_remainder",
            "machine_power",
        ];
        const UNSIGNED: [&str; 6] = [
            "unsigned_add",
            "unsigned_subtract",
            "unsigned_multiply",
            "unsigned_divide",
            "unsigned_remainder",
            "unsigned_power",
        ];
        const BITS: [&str; 5] = [
            "unsigned_and",
            "unsigned_or",
            "unsigned_xor",
            "unsigned_shift_left",
            "unsigned_shift_right",
        ];
        match self {
            Self::Machine(arithmetic) => (MACHINE[arithmetic as usize], 2),
            Self::Unsigned(arithmetic) => (UNSIGNED[arithmetic as usize], 2),
            Self::UnsignedBits(bits) => (BITS[bits as usize], 2),
            Self::Souffle(functor) => functor.signature(),
            Self::Nemo(builtin) => builtin.signature(),
        }
    }

    /// The native function that does the same job, if there is one.
    pub(super) fn native(self) -> Option<Function> {
        match self {
            Self::Machine(arithmetic) | Self::Unsigned(arithmetic) => Some(arithmetic.native()),
            Self::UnsignedBits(bits) => Some(bits.native()),
            Self::Souffle(functor) => functor.native(),
            Self::Nemo(builtin) => builtin.native(),
        }
    }

    pub(super) fn apply(self, args: &[Datum], values: &Values) -> Result<Datum, Undefined> {
        match (self, args) {
            (Self::Machine(arithmetic), [a, b]) => machine::compute(arithmetic, a, b, values),
            (Self::Unsigned(arithmetic), [a, b]) => machine::wrapping(arithmetic, a, b, values),
            (Self::UnsignedBits(bits), [a, b]) => machine::bitwise(bits, a, b, values),
            (Self::Souffle(functor), _) => functor.apply(args, values),
            (Self::Nemo(builtin), _) => builtin.apply(args, values),
            _ => Err(Undefined::wrong_arity()),
        }
    }
}
