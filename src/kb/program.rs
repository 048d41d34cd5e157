//! An answer set program, with its pools expanded and its constants filled in.
//!
//! Only a [`Computation`] and a label hold calls. Everywhere else a variable stands for their value.

use super::{AggregateFunction, Atom, Predicate, Relation, StatementId, Term, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sign {
    Plain,
    Not,
    NotNot,
}

impl Sign {
    /// The sign of `not` before a literal with this one.
    pub fn negated(self) -> Self {
        if self == Self::Not { Self::NotNot } else { Self::Not }
    }

    pub fn holds(self, is_true: bool) -> bool {
        is_true != (self == Self::Not)
    }

    pub fn prefix(self) -> &'static str {
        ["", "not ", "not not "][self as usize]
    }
}

/// Under `not`, a variable named `_` matches anything.
#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub sign: Sign,
    pub atom: Atom,
}

#[derive(Clone, Debug)]
pub(crate) enum Computation {
    /// A side is a call or has none.
    Compare(Relation, Term, Term),
    /// The variable lies between the bounds, both included.
    Interval(u32, Term, Term),
}

impl Computation {
    /// The two sides, or the two bounds.
    pub fn terms(&self) -> [&Term; 2] {
        let (Self::Compare(_, first, second) | Self::Interval(_, first, second)) = self;
        [first, second]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Conjunction {
    pub literals: Vec<Literal>,
    pub computations: Vec<Computation>,
}

impl Conjunction {
    pub fn atoms(&self, sign: Sign) -> impl Iterator<Item = &Atom> {
        self.literals.iter().filter(move |it| it.sign == sign).map(|it| &it.atom)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    /// The tuple, in an aggregate.
    pub terms: Vec<Term>,
    /// What stands before the colon elsewhere; `#false` if it is absent.
    pub literal: Option<Literal>,
    pub condition: Conjunction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetKind {
    Aggregate {
        sign: Sign,
        fold: AggregateFunction,
        /// Whether it is `#sum+`.
        skips_negative: bool,
    },
    /// A conditional literal in a body: all its instances hold.
    Conditional,
    /// A conditional literal in a head: some instance holds.
    Disjunct,
}

/// A part of a rule that has variables of its own.
#[derive(Clone, Debug)]
pub(crate) struct Set {
    pub kind: SetKind,
    pub elements: Vec<Element>,
    /// How an aggregate's value, on the left, is related to each term.
    pub guards: Vec<(Relation, Term)>,
    /// The variables that the elements share with the rest of the rule.
    pub globals: Vec<u32>,
    pub text: String,
}

/// What a directive says of the models in which its body holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// The one term is shown.
    Show,
    /// A weight, a priority, and what tells the cost from others.
    Cost,
    /// A text and its arguments, which label the first atom of the body.
    Trace,
    /// The first atom of the body is to be explained.
    ShowTrace,
    /// The first atom of the body is left out of trees.
    Mute,
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// With no atom and no [`SetKind::Disjunct`], the rule is a constraint.
    Disjunction(Vec<Atom>),
    /// One element of a choice. The choice's bounds are a constraint of the same statement.
    Choice(Atom),
    Note(Note),
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub statement: StatementId,
    pub head: Head,
    pub body: Conjunction,
    pub sets: Vec<Set>,
    /// The terms of a note, or else the text and the arguments of `%!trace_rule`.
    pub terms: Vec<Term>,
    pub mutes_body: bool,
    /// The name of each variable. One that kbwhy added has an empty name.
    pub variables: Vec<Box<str>>,
}

impl Rule {
    /// The head atoms that have no condition.
    pub fn plain_heads(&self) -> &[Atom] {
        match &self.head {
            Head::Disjunction(atoms) => atoms,
            Head::Choice(atom) => std::slice::from_ref(atom),
            Head::Note(_) => &[],
        }
    }

    pub fn heads(&self) -> impl Iterator<Item = &Atom> {
        let disjuncts = self.sets.iter().filter(|set| set.kind == SetKind::Disjunct);
        let literals = disjuncts.flat_map(|set| &set.elements).flat_map(|it| &it.literal);
        self.plain_heads().iter().chain(literals.map(|literal| &literal.atom))
    }

    /// The literals of the body and of every set, apart from head atoms.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.body.literals.iter().chain(self.sets.iter().flat_map(Set::literals))
    }
}

impl Set {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.elements.iter().flat_map(|element| {
            let own = element.literal.iter().filter(|_| self.kind != SetKind::Disjunct);
            own.chain(&element.condition.literals)
        })
    }
}

/// The rules of a program. Its plain facts are those of the knowledge base.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub rules: Vec<Rule>,
    /// The predicates that `#show` names, if it is used to hide the others.
    pub shown: Option<Vec<Predicate>>,
    /// Whether it has any of xclingo's annotations.
    pub is_annotated: bool,
    /// The values of `#const`, which goals can use too.
    pub constants: Vec<(String, Value)>,
}
