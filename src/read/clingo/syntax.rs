//! A program as it was written.

use crate::kb::clingo::Operator;
use crate::kb::program::{Note, Sign};
use crate::kb::{AggregateFunction, Constant, Relation};
use crate::read::shared::{Read, fault};

#[derive(Clone, Debug)]
pub(super) enum Term<'a> {
    Variable(&'a str),
    Constant(Constant<'static>),
    /// A name with its arguments, if it has any. A tuple has the empty name.
    Symbol(&'a str, Vec<Term<'a>>),
    Operation(Operator, Vec<Term<'a>>),
    /// Its two bounds.
    Interval(Vec<Term<'a>>),
    Pool(Vec<Term<'a>>),
}

impl<'a> Term<'a> {
    /// Calls `visit` with the term and each term in it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        if let Self::Symbol(_, inner)
        | Self::Operation(_, inner)
        | Self::Interval(inner)
        | Self::Pool(inner) = self
        {
            inner.iter().for_each(|term| term.walk(visit));
        }
    }

    pub fn is_atom(&self) -> bool {
        match self {
            Self::Symbol(name, _) => !name.is_empty(),
            Self::Operation(Operator::Negate, inner) | Self::Pool(inner) => {
                inner.iter().all(Self::is_atom)
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Literal<'a> {
    Atom(Sign, Term<'a>),
    /// A term, and how it and each next one are related to the one that follows.
    Chain(Term<'a>, Vec<(Relation, Term<'a>)>),
    Truth(bool),
}

impl<'a> Literal<'a> {
    pub fn terms(&self) -> Vec<&Term<'a>> {
        match self {
            Self::Atom(_, term) => vec![term],
            Self::Chain(first, rest) => {
                [first].into_iter().chain(rest.iter().map(|it| &it.1)).collect()
            }
            Self::Truth(_) => Vec::new(),
        }
    }

    /// `not` before the literal, which was written as `source`.
    pub fn negated(self, source: &'a str) -> Read<'a, Self> {
        Ok(match self {
            Self::Atom(sign, atom) => Self::Atom(sign.negated(), atom),
            Self::Truth(truth) => Self::Truth(!truth),
            Self::Chain(first, mut rest) if rest.len() == 1 => {
                rest[0].0 = rest[0].0.negated();
                Self::Chain(first, rest)
            }
            Self::Chain(..) => {
                let hint = "write one comparison at a time";
                return Err(fault(source, "a chain of comparisons is not supported here", hint));
            }
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Element<'a> {
    pub terms: Vec<Term<'a>>,
    pub literal: Option<Literal<'a>>,
    pub condition: Vec<Literal<'a>>,
    pub source: &'a str,
}

#[derive(Clone, Debug)]
pub(super) struct Aggregate<'a> {
    pub sign: Sign,
    /// Bare braces have none, and count their literals.
    pub fold: Option<AggregateFunction>,
    pub skips_negative: bool,
    pub elements: Vec<Element<'a>>,
    /// With the aggregate on the left of each.
    pub guards: Vec<(Relation, Term<'a>)>,
    pub source: &'a str,
}

#[derive(Clone, Debug)]
pub(super) enum Part<'a> {
    Literal(Literal<'a>),
    Conditional(Element<'a>),
    Aggregate(Aggregate<'a>),
}

#[derive(Debug)]
pub(super) enum Head<'a> {
    Disjunction(Vec<Part<'a>>),
    Choice(Aggregate<'a>),
    Note(Note, Vec<Term<'a>>),
}

#[derive(Debug)]
pub(super) enum Item<'a> {
    Rule(Head<'a>, Vec<Part<'a>>),
    /// The elements of `#minimize`, each with the terms of a [`Note::Cost`].
    Costs(Vec<Element<'a>>),
    Constant {
        name: &'a str,
        term: Term<'a>,
        overrides: bool,
    },
    /// `#show.` names no predicate.
    Show(Option<(String, usize)>),
    /// The text and the arguments that label the next rule.
    TraceRule(Vec<Term<'a>>),
    MuteBody,

    /// `#defined p/1.`: it is no slip if nothing gives this predicate.
    Defined((String, usize)),
    /// A directive that is dealt with elsewhere, or that changes no model.
    Nothing,
}
