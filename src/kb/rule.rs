//! Terms, atoms and rules, with their names interned.

use std::sync::Arc;

use super::{AggregateFunction, Function, Predicate, Relation, StatementId, Value, Values};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    /// Numbered from 0 within its rule or goal.
    Variable(u32),
    Value(Value),
    Compound(Value, Vec<Term>),
    /// Never in a body atom, a negated atom or a goal: a condition gives it a variable there.
    Call(Function, Vec<Term>),
}

impl Term {
    /// Calls `visit` with each occurrence of a variable.
    pub fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Variable(variable) => visit(*variable),
            Self::Value(_) => {}
            Self::Compound(_, args) | Self::Call(_, args) => {
                args.iter().for_each(|arg| arg.each_variable(visit))
            }
        }
    }

    pub fn has_only(&self, bound: &impl Fn(u32) -> bool) -> bool {
        let mut all = true;
        self.each_variable(&mut |variable| all &= bound(variable));
        all
    }

    pub fn has_call(&self) -> bool {
        match self {
            Self::Compound(_, args) => args.iter().any(Self::has_call),
            _ => matches!(self, Self::Call(..)),
        }
    }

    /// The interned value of a term without variables, if there is one yet.
    pub fn ground(&self, values: &Values) -> Option<Value> {
        match self {
            Self::Variable(_) | Self::Call(..) => None,
            Self::Value(value) => Some(*value),
            Self::Compound(functor, args) => {
                let args = args.iter().map(|arg| arg.ground(values));
                let parts: Option<Vec<_>> = [Some(*functor)].into_iter().chain(args).collect();
                values.find_compound(&parts?)
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Atom {
    pub predicate: Predicate,
    pub args: Vec<Term>,
}

impl Atom {
    pub fn ground(predicate: Predicate, args: &[Value]) -> Self {
        Self { predicate, args: args.iter().copied().map(Term::Value).collect() }
    }

    pub fn has_only(&self, bound: &impl Fn(u32) -> bool) -> bool {
        self.args.iter().all(|arg| arg.has_only(bound))
    }
}

/// A literal that is evaluated in the model of the whole knowledge base, and is no premise.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// An equality may give values to the variables of its left side.
    Compare(Relation, Term, Term),
    /// No atom matches. A variable that has no value yet matches anything.
    Negated(Atom),
    /// The variable takes each value of `Function::Range` on these terms.
    Range(u32, Vec<Term>),
    Aggregate(Arc<Aggregate>),
}

#[derive(Debug)]
pub(crate) struct Aggregate {
    pub fold: AggregateFunction,
    /// A variable of its own, which takes the aggregate's value.
    pub result: u32,
    /// The variables that it shares with the rest of the rule.
    pub globals: Vec<u32>,
    pub elements: Vec<(Vec<Term>, Body)>,
}

/// Each condition uses only variables that the atoms and the conditions before it bind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub atoms: Vec<Atom>,
    pub conditions: Vec<Condition>,
}

impl Body {
    /// The predicates that the conditions look at. They must be finished before the body is used.
    pub fn nonmonotone_predicates(&self) -> Vec<Predicate> {
        let mut predicates = Vec::new();
        for condition in &self.conditions {
            match condition {
                Condition::Negated(atom) => predicates.push(atom.predicate),
                Condition::Aggregate(aggregate) => {
                    for (_, body) in &aggregate.elements {
                        predicates.extend(body.atoms.iter().map(|atom| atom.predicate));
                        predicates.extend(body.nonmonotone_predicates());
                    }
                }
                Condition::Compare(..) | Condition::Range(..) => {}
            }
        }
        predicates
    }
}

/// A safe rule: its body binds every variable of its head.
///
/// A constraint has the head `false`. Several heads make several rules of one statement.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub statement: StatementId,
    pub head: Atom,
    pub body: Body,
    /// The name of each variable. One that kbwhy added has an empty name.
    pub variables: Vec<Box<str>>,
}

/// `#pred atom :: "text"`: how to word the atoms that match.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub negated: bool,
    pub atom: Atom,
    pub variables: Vec<Box<str>>,
    pub text: String,
    pub origin: super::Origin,
}

/// A goal that may have variables. It stands for its entailed instances.
#[derive(Clone, Debug)]
pub(crate) struct Query {
    /// How to name the goal if it has no instance.
    pub text: String,
    /// Absent if the goal uses a name that the knowledge base lacks.
    pub pattern: Option<Atom>,
    pub variables: u32,
    /// Whether its answers are constants alone, as in DLGP, and never Skolem terms.
    pub certain: bool,
}

/// Every occurrence of a variable, in order.
pub(crate) fn variables_in<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<u32> {
    let mut found = Vec::new();
    terms.into_iter().for_each(|term| term.each_variable(&mut |variable| found.push(variable)));
    found
}

impl Condition {
    /// The variables that it mentions, apart from one that it alone gives a value to.
    pub fn inputs(&self) -> Vec<u32> {
        match self {
            Self::Compare(_, left, right) => variables_in([left, right]),
            Self::Negated(Atom { args, .. }) | Self::Range(_, args) => variables_in(args),
            Self::Aggregate(aggregate) => aggregate.globals.clone(),
        }
    }
}

impl Rule {
    /// Whether it has no condition and computes nothing in its head. It then means the same
    /// whatever else is true, and whatever its variables stand for.
    pub(crate) fn is_pure(&self) -> bool {
        self.body.conditions.is_empty() && !self.head.args.iter().any(Term::has_call)
    }
}
