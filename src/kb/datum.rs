//! Ground terms that rules compute, which need not be interned.

use std::cmp::Ordering;

use super::number::compare_numerals;
use super::{Constant, Kind, Number, TermLimits, Undefined, Value, Values};

/// A ground term. Two *settled* ones are equal exactly if their terms are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Datum {
    Known(Value),
    Number(Number),
    Constant(Constant<'static>),
    Compound(Value, Vec<Datum>),
    /// The maximum of nothing. It can be compared, but is no argument of any atom.
    Least,
    /// The minimum of nothing.
    Greatest,
}

impl Datum {
    pub fn known(&self) -> Option<Value> {
        if let Self::Known(value) = self { Some(*value) } else { None }
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, Self::Least | Self::Greatest)
    }

    /// The constant itself, or the functor of a function term.
    pub fn root<'a>(&'a self, values: &'a Values) -> Constant<'a> {
        match self {
            Self::Known(value) | Self::Compound(value, _) => values.root(*value),
            Self::Number(number) => number.constant(),
            Self::Constant(constant) => Constant::new(constant.kind, &*constant.text),
            Self::Least => Constant::new(Kind::Template, "#inf"),
            Self::Greatest => Constant::new(Kind::Template, "#sup"),
        }
    }

    /// The arguments of a function term; nothing for a constant.
    pub fn args(&self, values: &Values) -> Vec<Self> {
        match self {
            Self::Known(value) => {
                values.parts(*value).iter().skip(1).copied().map(Self::Known).collect()
            }
            Self::Compound(_, args) => args.clone(),
            _ => Vec::new(),
        }
    }

    pub fn number(&self, values: &Values) -> Result<Number, Undefined> {
        if let Self::Number(number) = self {
            return Ok(*number);
        }
        match self.root(values) {
            Constant { kind: Kind::Number, text } => Number::parse(&text),
            Constant { text, .. } => Err(Undefined(format!("`{text}` is not a number"))),
        }
    }

    /// The same term, as `Known` if it is interned. A compound's arguments must be settled.
    pub fn settled(self, values: &Values) -> Self {
        let found = match &self {
            Self::Known(_) | Self::Least | Self::Greatest => None,
            Self::Number(_) | Self::Constant(_) => values.find(&self.root(values)),
            Self::Compound(functor, args) => {
                let parts: Option<Vec<_>> =
                    [Some(*functor)].into_iter().chain(args.iter().map(Self::known)).collect();
                parts.and_then(|parts| values.find_compound(&parts))
            }
        };
        found.map_or(self, Self::Known)
    }

    /// Interns the term, unless it is past the limits.
    pub fn intern(&self, values: &mut Values, limits: TermLimits) -> Option<Value> {
        match self {
            Self::Known(value) => Some(*value),
            Self::Number(number) => Some(values.intern(&number.constant())),
            Self::Constant(constant) => Some(values.intern(constant)),
            Self::Compound(functor, args) => {
                let args = args.iter().map(|arg| arg.intern(values, limits));
                let parts: Vec<_> =
                    [Some(*functor)].into_iter().chain(args).collect::<Option<_>>()?;
                limits.allow(values.extent_of(&parts)).then(|| values.intern_compound(&parts))
            }
            Self::Least | Self::Greatest => None,
        }
    }

    /// The order of `<`: numbers by value, then names, then other constants, each by its text,
    /// then function terms by arity, functor and arguments.
    pub fn order(&self, other: &Self, values: &Values) -> Result<Ordering, Undefined> {
        let mut pending = Vec::new();
        let mut pair = (self.clone(), other.clone());
        loop {
            let (left, right) = &pair;
            if left != right {
                let (left_args, right_args) = (left.args(values), right.args(values));
                let (left_rank, right_rank) =
                    (left.rank(left_args.len(), values), right.rank(right_args.len(), values));
                let order = match left_rank.cmp(&right_rank) {
                    Ordering::Equal if left_rank == NUMBERS => {
                        match (left.number(values), right.number(values)) {
                            (Ok(Number::Integer(a)), Ok(Number::Integer(b))) => a.cmp(&b),
                            (Ok(a), Ok(b)) => a.decimal().cmp(&b.decimal()),
                            _ => {
                                compare_numerals(&left.root(values).text, &right.root(values).text)
                            }
                        }
                    }
                    Ordering::Equal => left.root(values).text.cmp(&right.root(values).text),
                    unequal => unequal,
                };
                if order.is_ne() {
                    return Ok(order);
                }
                pending.extend(left_args.into_iter().zip(right_args).rev());
            }
            let Some(next) = pending.pop() else { return Ok(Ordering::Equal) };
            pair = next;
        }
    }

    fn rank(&self, arity: usize, values: &Values) -> (usize, u8) {
        match self {
            Self::Least => (0, 0),
            Self::Greatest => (usize::MAX, 0),
            Self::Number(_) => NUMBERS,
            _ => match self.root(values).kind {
                Kind::Number => NUMBERS,
                kind => (arity, 2 + kind as u8),
            },
        }
    }
}

const NUMBERS: (usize, u8) = (0, 1);
