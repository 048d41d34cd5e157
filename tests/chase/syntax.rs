//! Rules as the tests build them, and their text in the native language.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// `_` matches anything.
    Variable(char),
    Number(i64),
    /// A name, if it has no arguments.
    Function(char, Vec<Term>),
    Call(Operator, Box<[Term; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Remainder,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom(pub char, pub Vec<Term>);

#[derive(Clone, Copy)]
pub enum Relation {
    Equal,
    Differ,
    Less,
    AtLeast,
}

#[derive(Clone, Copy)]
pub enum Fold {
    Count,
    Sum,
    Min,
    Max,
}

#[derive(Clone)]
pub enum Condition {
    Compare(Relation, [Term; 2]),
    Assign(char, Term),
    Absent(Atom),
    /// Gives the variable the fold of the distinct values of `A` for which the atom holds.
    Aggregate(char, Fold, Atom),
}

/// A fact if it has no body. Each condition uses only variables that are bound before it.
#[derive(Clone)]
pub struct Rule {
    pub head: Atom,
    pub atoms: Vec<Atom>,
    pub conditions: Vec<Condition>,
    pub stratum: usize,
}

impl Rule {
    pub fn new(head: Atom, atoms: Vec<Atom>, stratum: usize) -> Self {
        Self { head, atoms, conditions: Vec::new(), stratum }
    }
}

fn applied(f: &mut Formatter, name: char, args: &[Term]) -> fmt::Result {
    let args: Vec<_> = args.iter().map(Term::to_string).collect();
    if args.is_empty() { write!(f, "{name}") } else { write!(f, "{name}({})", args.join(",")) }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Variable(name) => write!(f, "{name}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Function(name, args) => applied(f, *name, args),
            Self::Call(operator, args) => {
                let symbol = ["+", "-", "*", "\\"][*operator as usize];
                write!(f, "({} {symbol} {})", args[0], args[1])
            }
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        applied(f, self.0, &self.1)
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Compare(relation, [left, right]) => {
                write!(f, "{left} {} {right}", ["=", "!=", "<", ">="][*relation as usize])
            }
            Self::Assign(name, value) => write!(f, "{name} = {value}"),
            Self::Absent(atom) => write!(f, "not {atom}"),
            Self::Aggregate(name, fold, atom) => {
                let fold = ["count", "sum", "min", "max"][*fold as usize];
                write!(f, "{name} = #{fold} {{ A : {atom} }}")
            }
        }
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let atoms = self.atoms.iter().map(Atom::to_string);
        let body: Vec<_> = atoms.chain(self.conditions.iter().map(Condition::to_string)).collect();
        let neck = if body.is_empty() { "" } else { " :- " };
        write!(f, "{}{neck}{}.", self.head, body.join(", "))
    }
}
