//! The functions of Soufflé and Nemo, where they differ from the native ones.
//!
//! Each has a name in the native language, so that a translated or saved program keeps its meaning.

use super::catalogue::{call, functions};
use crate::kb::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// Exact on two integers, and otherwise computed with doubles.
    Machine(Arithmetic),
    /// On 64 bits without a sign, wrapping round.
    Unsigned(Arithmetic),
    UnsignedBits(Bits),
    Souffle(Functor),
    Nemo(Builtin),
}

functions! {
    /// The notations are those of [`Operation::Machine`].
    enum Arithmetic {
        Add = call("machine_add", 2),
        Subtract = call("machine_subtract", 2),
        Multiply = call("machine_multiply", 2),
        Divide = call("machine_divide", 2),
        Remainder = call("machine_remainder", 2),
        Power = call("machine_power", 2),
    }
}

functions! {
    enum Bits {
        And = call("unsigned_and", 2),
        Or = call("unsigned_or", 2),
        Xor = call("unsigned_xor", 2),
        ShiftLeft = call("unsigned_shift_left", 2),
        ShiftRight = call("unsigned_shift_right", 2),
    }
}

functions! {
    /// Soufflé's functors.
    enum Functor {
        Power = call("souffle_power", 2),
        ShiftLeft = call("souffle_shift_left", 2),
        ShiftRight = call("souffle_shift_right", 2),
        ToNumber = call("souffle_to_number", 1),
        ToUnsigned = call("souffle_to_unsigned", 1),
        ToFloat = call("souffle_to_float", 1),
        ToSymbol = call("souffle_to_string", 1),
        Match = call("souffle_match", 2),
        /// The step of a range that states none: 1 or -1, whichever leads towards the end.
        Direction = call("souffle_direction", 2),
        /// The step that a range takes. A step of 0 gives the start alone, so it becomes the whole way.
        Step = call("souffle_step", 3),
        /// How many values a range of floats has.
        RangeLength = call("souffle_range_length", 3),
        /// From, step, and a position: the value that a range of floats has there.
        RangeItem = call("souffle_range_item", 3),
    }
}

functions! {
    /// Nemo's functions.
    enum Builtin {
        Length = call("nemo_length", 1),
        Substring = call("nemo_substring", 3),
        Reverse = call("nemo_reverse", 1),
        Before = call("nemo_before", 2),
        After = call("nemo_after", 2),
        Contains = call("nemo_contains", 2),
        StartsWith = call("nemo_starts_with", 2),
        EndsWith = call("nemo_ends_with", 2),
        Regex = call("nemo_regex", 2),
        Iri = call("nemo_iri", 1),
        Int = call("nemo_int", 1),
        Double = call("nemo_double", 1),
        /// Whether `Int` has a value.
        HasInt = call("nemo_has_int", 1),
        /// Whether `Double` has a value.
        HasDouble = call("nemo_has_double", 1),
        /// Whether `Substring` has a value for this start and this length.
        HasSubstring = call("nemo_has_substring", 2),
        /// Whether the second string has no language, or that of the first.
        LanguagesAgree = call("nemo_languages_agree", 2),
    }
}

impl Operation {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (Arithmetic::ALL.iter().copied().map(Self::Machine))
            .chain(Arithmetic::ALL.iter().copied().map(Self::Unsigned))
            .chain(Bits::ALL.iter().copied().map(Self::UnsignedBits))
            .chain(Functor::ALL.iter().copied().map(Self::Souffle))
            .chain(Builtin::ALL.iter().copied().map(Self::Nemo))
    }

    /// Snapshots hold these names too.
    pub(super) fn notation(self) -> Notation {
        const UNSIGNED: [&str; 6] = [
            "unsigned_add",
            "unsigned_subtract",
            "unsigned_multiply",
            "unsigned_divide",
            "unsigned_remainder",
            "unsigned_power",
        ];
        match self {
            Self::Machine(arithmetic) => arithmetic.notation(),
            Self::Unsigned(arithmetic) => call(UNSIGNED[arithmetic as usize], 2),
            Self::UnsignedBits(bits) => bits.notation(),
            Self::Souffle(functor) => functor.notation(),
            Self::Nemo(builtin) => builtin.notation(),
        }
    }
}
