//! Declares a family of functions, each once and beside its notation.

use crate::kb::Notation;

/// Makes the enum, the list `ALL` and `notation`. The variants after `or` each hold a function of
/// another family, and are not in `ALL`.
macro_rules! functions {
    (
        $(#[$doc:meta])*
        enum $family:ident { $($(#[$own_doc:meta])* $own:ident = $notation:expr,)* }
        $(or { $($(#[$other_doc:meta])* $other:ident($inner:ty),)* })?
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $family {
            $($(#[$own_doc])* $own,)*
            $($($(#[$other_doc])* $other($inner),)*)?
        }

        impl $family {
            pub const ALL: &[Self] = &[$(Self::$own),*];

            pub fn notation(self) -> Notation {
                match self {
                    $(Self::$own => $notation,)*
                    $($(Self::$other(inner) => inner.notation(),)*)?
                }
            }
        }
    };
}
pub(super) use functions;

pub(super) fn infix(symbol: &'static str, precedence: u8) -> Notation {
    Notation::Infix { symbol, precedence }
}

pub(super) fn call(name: &'static str, arity: usize) -> Notation {
    Notation::Named { name, arity }
}
