//! The built-in functions and comparisons.

mod ecmascript;
mod engine;
mod fold;
mod machine;
mod named;
mod nemo;
mod pattern;
mod relation;
mod souffle;
mod strings;

use rust_decimal::Decimal;

pub(crate) use engine::{Arithmetic, Bits, Operation};
pub(crate) use fold::AggregateFunction;
pub(crate) use nemo::Builtin;
pub(crate) use relation::Relation;
pub(crate) use souffle::{Functor, without_leading_space};

use super::{Datum, Number, Values};

/// Why a computation has no value, as a phrase for a message.
#[derive(Clone, Debug)]
pub(crate) struct Undefined(pub String);

impl Undefined {
    fn wrong_arity() -> Self {
        Self("a function has the wrong number of arguments".to_owned())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero if both sides are integers.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
    Power,
    Negate,
    Abs,
    /// From, up to but without, and step. It has many values, so it is always a whole condition.
    Range,
    Lesser,
    Greater,
    Floor,
    Ceiling,
    /// Rounds a half upwards.
    Round,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    /// Takes and gives `true` and `false`, or else numbers, of which only 0 is false.
    And,
    Or,
    Not,
    /// Rounds towards zero, and reads text.
    ToInteger,
    ToDecimal,
    /// Writes a decimal with six places, as Soufflé does.
    ToText,
    /// Gives a string, which is not the name with the same letters.
    ToString,
    ToName,
    IsNumber,
    IsInteger,
    IsDecimal,
    /// Whether `ToDecimal` has a value.
    IsNumeral,
    IsName,
    IsString,
    /// Whether it is a string, with or without a language.
    IsWording,
    IsBoolean,
    Concat,
    Length,
    ByteLength,
    /// Counts characters from 1, and takes a length.
    Substring,
    /// Counts bytes from 0, and takes a length.
    ByteSlice,
    Upper,
    Lower,
    Reverse,
    Before,
    After,
    Language,
    /// Gives -1, 0 or 1.
    Collate,
    Contains,
    StartsWith,
    EndsWith,
    /// Whether a regular expression, the second argument, matches some part of the first.
    Search,
    /// Whether it matches the whole.
    Match,
    /// Only the grounding of answer set programs uses these, so the native language has no such names.
    Clingo(super::clingo::Operator),
    /// As Soufflé or Nemo computes it.
    Engine(Operation),
}

/// How the native language writes a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// Between its two arguments. A higher precedence binds more tightly.
    Infix { symbol: &'static str, precedence: u8 },
    /// `-` before its argument.
    Minus,
    /// `#name(...)`.
    Named { name: &'static str, arity: usize },
}

impl Function {
    /// The native ones. A longer symbol comes before any that it starts with.
    pub const ALL: &[Self] = &[
        Self::Power,
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Remainder,
        Self::Negate,
        Self::Abs,
        Self::Range,
        Self::Lesser,
        Self::Greater,
        Self::Floor,
        Self::Ceiling,
        Self::Round,
        Self::BitAnd,
        Self::BitOr,
        Self::BitXor,
        Self::ShiftLeft,
        Self::ShiftRight,
        Self::And,
        Self::Or,
        Self::Not,
        Self::ToInteger,
        Self::ToDecimal,
        Self::ToText,
        Self::ToString,
        Self::ToName,
        Self::IsNumber,
        Self::IsInteger,
        Self::IsDecimal,
        Self::IsNumeral,
        Self::IsName,
        Self::IsString,
        Self::IsWording,
        Self::IsBoolean,
        Self::Concat,
        Self::Length,
        Self::ByteLength,
        Self::Substring,
        Self::ByteSlice,
        Self::Upper,
        Self::Lower,
        Self::Reverse,
        Self::Before,
        Self::After,
        Self::Language,
        Self::Collate,
        Self::Contains,
        Self::StartsWith,
        Self::EndsWith,
        Self::Search,
        Self::Match,
    ];

    /// The function that the native language writes as `#name`.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied().chain(Operation::all().map(Self::Engine));
        all.find(|it| matches!(it.notation(), Notation::Named { name: own, .. } if own == name))
    }

    /// The native function that does the job of an engine's own, or else the function itself.
    pub fn native(self) -> Self {
        if let Self::Engine(operation) = self { operation.native().unwrap_or(self) } else { self }
    }

    pub fn notation(self) -> Notation {
        let infix = |symbol, precedence| Notation::Infix { symbol, precedence };
        let named = |name, arity| Notation::Named { name, arity };
        match self {
            Self::Add => infix("+", 1),
            Self::Subtract => infix("-", 1),
            Self::Multiply => infix("*", 2),
            Self::Divide => infix("/", 2),
            Self::Remainder => infix("\\", 2),
            Self::Power => infix("**", 3),
            Self::Negate => Notation::Minus,
            Self::Abs => named("abs", 1),
            Self::Range => named("range", 3),
            Self::Lesser => named("lesser", 2),
            Self::Greater => named("greater", 2),
            Self::Floor => named("floor", 1),
            Self::Ceiling => named("ceiling", 1),
            Self::Round => named("round", 1),
            Self::BitAnd => named("bit_and", 2),
            Self::BitOr => named("bit_or", 2),
            Self::BitXor => named("bit_xor", 2),
            Self::ShiftLeft => named("shift_left", 2),
            Self::ShiftRight => named("shift_right", 2),
            Self::And => named("and", 2),
            Self::Or => named("or", 2),
            Self::Not => named("not", 1),
            Self::ToInteger => named("to_integer", 1),
            Self::ToDecimal => named("to_decimal", 1),
            Self::ToText => named("to_text", 1),
            Self::ToString => named("to_string", 1),
            Self::ToName => named("to_name", 1),
            Self::IsNumber => named("is_number", 1),
            Self::IsInteger => named("is_integer", 1),
            Self::IsDecimal => named("is_decimal", 1),
            Self::IsNumeral => named("is_numeral", 1),
            Self::IsName => named("is_name", 1),
            Self::IsString => named("is_string", 1),
            Self::IsWording => named("is_wording", 1),
            Self::IsBoolean => named("is_boolean", 1),
            Self::Concat => named("concat", 2),
            Self::Length => named("length", 1),
            Self::ByteLength => named("byte_length", 1),
            Self::Substring => named("substring", 3),
            Self::ByteSlice => named("byte_slice", 3),
            Self::Upper => named("upper", 1),
            Self::Lower => named("lower", 1),
            Self::Reverse => named("reverse", 1),
            Self::Before => named("before", 2),
            Self::After => named("after", 2),
            Self::Language => named("language", 1),
            Self::Collate => named("collate", 2),
            Self::Contains => named("contains", 2),
            Self::StartsWith => named("starts_with", 2),
            Self::EndsWith => named("ends_with", 2),
            Self::Search => named("search", 2),
            Self::Match => named("match", 2),
            Self::Clingo(operator) => operator.notation(),
            Self::Engine(operation) => {
                let (name, arity) = operation.signature();
                named(name, arity)
            }
        }
    }

    pub fn arity(self) -> usize {
        match self.notation() {
            Notation::Infix { .. } => 2,
            Notation::Minus => 1,
            Notation::Named { arity, .. } => arity,
        }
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

    pub fn apply(self, args: &[Datum], values: &Values) -> Result<Datum, Undefined> {
        let zero = Number::Integer(0);
        let result = match (self, args) {
            (Self::Clingo(operator), _) => return Ok(operator.apply(args, values)),
            (Self::Engine(operation), _) => return operation.apply(args, values),
            (Self::Negate, [a]) => Self::Subtract.arithmetic(zero, a.number(values)?),
            (Self::Abs, [a]) => match a.number(values)? {
                a if a.decimal().is_sign_negative() => Self::Subtract.arithmetic(zero, a),
                a => Ok(a),
            },
            (
                Self::Add
                | Self::Subtract
                | Self::Multiply
                | Self::Divide
                | Self::Remainder
                | Self::Power,
                [a, b],
            ) => self.arithmetic(a.number(values)?, b.number(values)?),
            _ => return named::apply(self, args, values),
        };
        result.map(Datum::Number)
    }

    pub fn arithmetic(self, a: Number, b: Number) -> Result<Number, Undefined> {
        let undefined = |why: &str| {
            let symbol =
                if let Notation::Infix { symbol, .. } = self.notation() { symbol } else { "," };
            Undefined(format!("{why} in {a} {symbol} {b}"))
        };
        match (self, b) {
            (Self::Divide | Self::Remainder, _) if b.decimal().is_zero() => {
                return Err(undefined("division by zero"));
            }
            (Self::Add, _) => a.combine(b, i64::checked_add, Decimal::checked_add),
            (Self::Subtract, _) => a.combine(b, i64::checked_sub, Decimal::checked_sub),
            (Self::Multiply, _) => a.times(b),
            (Self::Divide, _) => a.combine(b, i64::checked_div, Decimal::checked_div),
            (Self::Remainder, _) => a.combine(b, i64::checked_rem, Decimal::checked_rem),
            (Self::Power, Number::Integer(exponent @ 0..)) => a.power(exponent.unsigned_abs()),
            _ => return Err(undefined("an exponent that is not a whole number from 0 up")),
        }
        .ok_or_else(|| undefined("overflow"))
    }
}
