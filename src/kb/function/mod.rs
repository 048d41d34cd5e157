//! The built-in functions and the aggregate functions.

mod aggregate;
mod apply;
mod catalogue;
mod counterpart;
mod ecmascript;
mod engine;
mod machine;
mod named;
mod nemo;
mod operand;
mod pattern;
mod souffle;
mod strings;

pub(crate) use aggregate::AggregateFunction;
pub(crate) use engine::{Arithmetic, Bits, Builtin, Functor, Operation};
pub(crate) use souffle::without_leading_space;

use super::{Datum, Notation, Undefined};
use catalogue::{call, functions, infix};

/// A function's value, or why it has none.
type Computed<T = Datum> = Result<T, Undefined>;

functions! {
    /// `ALL` has the native ones, with a longer symbol before any that it starts with.
    enum Function {
        Power = infix("**", 3),
        Add = infix("+", 1),
        Subtract = infix("-", 1),
        Multiply = infix("*", 2),
        /// Rounds towards zero if both sides are integers.
        Divide = infix("/", 2),
        /// Has the sign of the dividend.
        Remainder = infix("\\", 2),
        Negate = Notation::Minus,
        Abs = call("abs", 1),
        /// From, up to but without, and step. It has many values, so it is always a whole condition.
        Range = call("range", 3),
        Lesser = call("lesser", 2),
        Greater = call("greater", 2),
        Floor = call("floor", 1),
        Ceiling = call("ceiling", 1),
        /// Rounds a half upwards.
        Round = call("round", 1),
        BitAnd = call("bit_and", 2),
        BitOr = call("bit_or", 2),
        BitXor = call("bit_xor", 2),
        ShiftLeft = call("shift_left", 2),
        ShiftRight = call("shift_right", 2),
        /// Takes and gives `true` and `false`, or else numbers, of which only 0 is false.
        And = call("and", 2),
        Or = call("or", 2),
        Not = call("not", 1),
        /// Rounds towards zero, and reads text.
        ToInteger = call("to_integer", 1),
        ToDecimal = call("to_decimal", 1),
        /// Writes a decimal with six places, as Soufflé does.
        ToText = call("to_text", 1),
        /// Gives a string, which is not the name with the same letters.
        ToString = call("to_string", 1),
        ToName = call("to_name", 1),
        IsNumber = call("is_number", 1),
        IsInteger = call("is_integer", 1),
        IsDecimal = call("is_decimal", 1),
        /// Whether `ToDecimal` has a value.
        IsNumeral = call("is_numeral", 1),
        IsName = call("is_name", 1),
        IsString = call("is_string", 1),
        /// Whether it is a string, with or without a language.
        IsWording = call("is_wording", 1),
        IsBoolean = call("is_boolean", 1),
        Concat = call("concat", 2),
        Length = call("length", 1),
        ByteLength = call("byte_length", 1),
        /// Counts characters from 1, and takes a length.
        Substring = call("substring", 3),
        /// Counts bytes from 0, and takes a length.
        ByteSlice = call("byte_slice", 3),
        Upper = call("upper", 1),
        Lower = call("lower", 1),
        Reverse = call("reverse", 1),
        Before = call("before", 2),
        After = call("after", 2),
        Language = call("language", 1),
        /// Gives -1, 0 or 1.
        Collate = call("collate", 2),
        Contains = call("contains", 2),
        StartsWith = call("starts_with", 2),
        EndsWith = call("ends_with", 2),
        /// Whether a regular expression, the second argument, matches some part of the first.
        Search = call("search", 2),
        /// Whether it matches the whole.
        Match = call("match", 2),
    } or {
        /// Only the grounding of answer set programs uses these, so the native language has no such names.
        Clingo(super::clingo::Operator),
        /// As Soufflé or Nemo computes it.
        Engine(Operation),
    }
}

impl Function {
    /// The function that the native language writes as `#name`.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied().chain(Operation::all().map(Self::Engine));
        all.find(|it| matches!(it.notation(), Notation::Named { name: own, .. } if own == name))
    }

    pub fn arity(self) -> usize {
        self.notation().arity()
    }

    /// Whether its value is a name or a string that the input need not hold.
    pub fn makes_text(self) -> bool {
        use Function::*;
        matches!(
            self.native(),
            ToText
                | ToString
                | ToName
                | Concat
                | Substring
                | ByteSlice
                | Upper
                | Lower
                | Reverse
                | Before
                | After
                | Language
        )
    }
}
