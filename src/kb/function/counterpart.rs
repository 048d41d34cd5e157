//! Which native function does the job of an engine's own.

use super::{Arithmetic, Bits, Builtin, Function, Functor, Operation};

impl Function {
    /// The native function that does the job of an engine's own, or else the function itself.
    pub fn native(self) -> Self {
        if let Self::Engine(operation) = self { operation.native().unwrap_or(self) } else { self }
    }
}

impl Operation {
    /// The native function that does the same job, if there is one.
    fn native(self) -> Option<Function> {
        match self {
            Self::Machine(arithmetic) | Self::Unsigned(arithmetic) => Some(arithmetic.native()),
            Self::UnsignedBits(bits) => Some(bits.native()),
            Self::Souffle(functor) => functor.native(),
            Self::Nemo(builtin) => builtin.native(),
        }
    }
}

impl Arithmetic {
    /// The one that takes the place of a native function, if any does.
    pub fn of(function: Function) -> Option<Self> {
        Self::ALL.iter().copied().find(|arithmetic| arithmetic.native() == function)
    }

    pub(super) fn native(self) -> Function {
        use Function::*;
        [Add, Subtract, Multiply, Divide, Remainder, Power][self as usize]
    }
}

impl Bits {
    /// The one that takes the place of a native function, if any does.
    pub fn of(function: Function) -> Option<Self> {
        Self::ALL.iter().copied().find(|bits| bits.native() == function)
    }

    fn native(self) -> Function {
        use Function::*;
        [BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight][self as usize]
    }
}

impl Functor {
    fn native(self) -> Option<Function> {
        Some(match self {
            Self::Power => Function::Power,
            Self::ShiftLeft => Function::ShiftLeft,
            Self::ShiftRight => Function::ShiftRight,
            Self::ToNumber => Function::ToInteger,
            Self::ToFloat => Function::ToDecimal,
            Self::ToSymbol => Function::ToText,
            Self::Match => Function::Match,
            _ => return None,
        })
    }
}

impl Builtin {
    /// The one that takes the place of a native function, if any does.
    pub fn of(function: Function) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.native() == Some(function))
    }

    fn native(self) -> Option<Function> {
        Some(match self {
            Self::Length => Function::Length,
            Self::Substring => Function::Substring,
            Self::Reverse => Function::Reverse,
            Self::Before => Function::Before,
            Self::After => Function::After,
            Self::Contains => Function::Contains,
            Self::StartsWith => Function::StartsWith,
            Self::EndsWith => Function::EndsWith,
            Self::Regex => Function::Search,
            Self::Iri => Function::ToName,
            Self::Int => Function::ToInteger,
            Self::Double => Function::ToDecimal,
            _ => return None,
        })
    }
}
