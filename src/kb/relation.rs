//! The comparisons.

use std::cmp::Ordering;

use super::{Datum, Undefined, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    /// The same term: `2` and `2.0` differ, though neither is less.
    Equal,
    Differ,
    LessOrEqual,
    GreaterOrEqual,
    Less,
    Greater,
}

impl Relation {
    /// A longer symbol comes before any that it starts with.
    pub const ALL: [Self; 6] = [
        Self::Equal,
        Self::Differ,
        Self::LessOrEqual,
        Self::GreaterOrEqual,
        Self::Less,
        Self::Greater,
    ];

    pub fn symbol(self) -> &'static str {
        ["=", "!=", "<=", ">=", "<", ">"][self as usize]
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        [
            Self::Differ,
            Self::Equal,
            Self::Greater,
            Self::Less,
            Self::GreaterOrEqual,
            Self::LessOrEqual,
        ][self as usize]
    }

    pub fn holds(self, left: &Datum, right: &Datum, values: &Values) -> Result<bool, Undefined> {
        if matches!(self, Self::Equal | Self::Differ) {
            let same =
                left == right || left.clone().settled(values) == right.clone().settled(values);
            return Ok(same == (self == Self::Equal));
        }
        left.order(right, values).map(|order| self.admits(order))
    }

    /// Whether two terms in this order are so related.
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Differ => order.is_ne(),
            Self::LessOrEqual => order.is_le(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Less => order.is_lt(),
            Self::Greater => order.is_gt(),
        }
    }
}
