//! Linear expressions over the rationals, and the signs that one may take.

use std::ops::{BitAnd, Not};

use num_traits::{One, Signed, Zero};

use super::number::Rational;
use super::term::{Role, Term, Terms};

/// A set of signs. As a relation between `a` and `b`, it holds if it has the sign of `a - b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const AT_MOST: Self = Self(3);
    pub const GREATER: Self = Self(4);
    pub const UNEQUAL: Self = Self(5);
    pub const AT_LEAST: Self = Self(6);
    pub const ANY: Self = Self(7);

    pub fn of(number: &Rational) -> Self {
        match number {
            _ if number.is_zero() => Self::EQUAL,
            _ if number.is_negative() => Self::LESS,
            _ => Self::GREATER,
        }
    }

    pub fn within(self, other: Self) -> bool {
        self & other == self
    }

    /// The relation with its sides swapped.
    pub fn mirrored(self) -> Self {
        Self(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    /// The signs that `x + offset` may have, if `x` has these.
    pub fn shifted(self, offset: &Rational) -> Self {
        match Self::of(offset) {
            Self::EQUAL => self,
            Self::GREATER if self.within(Self::AT_LEAST) => Self::GREATER,
            Self::LESS if self.within(Self::AT_MOST) => Self::LESS,
            _ => Self::ANY,
        }
    }

    /// Whether one is a lower bound and the other an upper bound.
    pub fn opposes(self, other: Self) -> bool {
        let (side, other) = (self & Self::UNEQUAL, other & Self::UNEQUAL);
        side != other && side.mirrored() == other
    }

    /// How a lower bound relates to an upper bound, if there is a value between them.
    pub fn between(self, other: Self) -> Self {
        if Self::EQUAL.within(self & other) { Self::AT_MOST } else { Self::LESS }
    }
}

impl BitAnd for Signs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Signs {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 7)
    }
}

/// The variables are in order of age, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Linear {
    pub terms: Vec<(u32, Rational)>,
    pub constant: Rational,
}

impl Linear {
    pub fn constant(constant: Rational) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn variable(variable: u32) -> Self {
        Self { terms: vec![(variable, Rational::one())], constant: Rational::zero() }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn youngest(&self) -> Option<u32> {
        self.terms.last().map(|&(variable, _)| variable)
    }

    pub fn coefficient(&self, variable: u32) -> Option<&Rational> {
        let at = self.terms.binary_search_by_key(&variable, |&(variable, _)| variable).ok()?;
        Some(&self.terms[at].1)
    }

    pub fn add_term(&mut self, variable: u32, coefficient: Rational) {
        match self.terms.binary_search_by_key(&variable, |&(variable, _)| variable) {
            Ok(at) => {
                self.terms[at].1 += coefficient;
                if self.terms[at].1.is_zero() {
                    self.terms.remove(at);
                }
            }
            Err(_) if coefficient.is_zero() => {}
            Err(at) => self.terms.insert(at, (variable, coefficient)),
        }
    }

    pub fn plus_times(mut self, other: &Self, factor: &Rational) -> Self {
        for (variable, coefficient) in &other.terms {
            self.add_term(*variable, coefficient * factor);
        }
        if !other.constant.is_zero() {
            self.constant += &other.constant * factor;
        }
        self
    }

    pub fn minus(mut self, other: &Self) -> Self {
        for (variable, coefficient) in &other.terms {
            self.add_term(*variable, -coefficient);
        }
        self.constant -= &other.constant;
        self
    }

    pub fn times(&self, factor: &Rational) -> Self {
        Self::default().plus_times(self, factor)
    }

    /// Restates "this has one of `signs`" as a relation of `variable` to the other variables.
    pub fn isolate(&self, variable: u32, signs: Signs) -> Option<(Signs, Self)> {
        let coefficient = self.coefficient(variable)?;
        let mut rest = self.times(&-coefficient.recip());
        rest.add_term(variable, Rational::one());
        Some((if coefficient.is_negative() { signs.mirrored() } else { signs }, rest))
    }

    pub fn isolate_youngest(&self, signs: Signs) -> Option<(u32, Signs, Self)> {
        let variable = self.youngest()?;
        self.isolate(variable, signs).map(|(signs, limit)| (variable, signs, limit))
    }

    pub fn to_term(&self, terms: &mut Terms) -> Term {
        let variables = self.terms.iter().map(|(variable, factor)| (Some(*variable), factor));
        let constant = (!self.constant.is_zero()).then_some((None, &self.constant));
        let mut parts: Vec<_> = variables.chain(constant).collect();
        // `10-X` reads better than `-X+10`.
        parts.sort_by_key(|(_, factor)| factor.is_negative());
        let mut sum = None;
        for (variable, factor) in parts {
            let shown = if sum.is_some() { factor.abs() } else { factor.clone() };
            let part = match variable.map(Term::Var) {
                None => terms.number(shown),
                Some(variable) if shown.is_one() => variable,
                Some(variable) if (-&shown).is_one() => {
                    terms.apply("-", Role::Operation, &[variable])
                }
                Some(variable) => {
                    let shown = terms.number(shown);
                    terms.apply("*", Role::Operation, &[shown, variable])
                }
            };
            let sign = if factor.is_negative() { "-" } else { "+" };
            sum = Some(sum.map_or(part, |sum| terms.apply(sign, Role::Operation, &[sum, part])));
        }
        sum.unwrap_or_else(|| terms.number(Rational::zero()))
    }
}
