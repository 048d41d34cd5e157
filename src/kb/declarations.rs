//! The types that a Soufflé program declares. Goals need them too: `3` may stand for `3.0`.

use std::collections::BTreeMap;

/// The attributes of a relation, a record or a branch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub names: Vec<String>,
    pub types: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Symbol,
    Number,
    Unsigned,
    Float,
    Record(Columns),
    Branches,
    /// A subtype or a union.
    Like(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub relations: BTreeMap<String, Columns>,
    pub types: BTreeMap<String, Shape>,
    pub branches: BTreeMap<String, Columns>,
}

impl Declarations {
    /// `None` for a type that is not declared, or only in a circle.
    pub fn shape<'d>(&'d self, name: &str) -> Option<&'d Shape> {
        let mut name = name;
        for _ in 0..=self.types.len() {
            match (name, self.types.get(name)) {
                ("symbol", _) => return Some(&Shape::Symbol),
                ("number", _) => return Some(&Shape::Number),
                ("unsigned", _) => return Some(&Shape::Unsigned),
                ("float", _) => return Some(&Shape::Float),
                (_, Some(Shape::Like(other))) => name = other,
                (_, shape) => return shape,
            }
        }
        None
    }
}
