//! Clauses as they were written, before their names are interned.

use crate::kb::{
    AggregateFunction, Constant, Function, Number, Prefixes, Relation, push_call, push_list,
};

/// The language of a clause, where that changes its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// A variable that only the head has is an error.
    Native,
    /// Such a variable is existential, and a head may be an equality.
    Dlgp,
    /// As native, but for the scope of aggregates and their value over nothing.
    Souffle,
    /// `!x` is existential, and a variable that one negated atom alone has matches anything.
    Nemo,
}

#[derive(Clone, Debug)]
pub(crate) enum Term<'a> {
    /// A slice of the source, so that a message can point at it.
    Variable(&'a str),
    Constant(Constant<'a>),
    Compound(Constant<'a>, Vec<Term<'a>>),
    Call(Function, Vec<Term<'a>>),
    /// Each element is a tuple and the body that gives its instances.
    Aggregate(AggregateFunction, Vec<(Vec<Term<'a>>, Vec<Literal<'a>>)>),
    /// In an aggregate's tuple, all the variables of its own, so that every instance counts.
    Instance,
}

#[derive(Clone, Debug)]
pub(crate) struct Atom<'a> {
    pub predicate: Constant<'a>,
    pub args: Vec<Term<'a>>,
    pub source: &'a str,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal<'a> {
    Atom(Atom<'a>),
    /// A variable that starts with `_` and stands nowhere else matches anything.
    Not(Atom<'a>),
    Comparison(Relation, Term<'a>, Term<'a>),
}

/// A fact has no body, and a constraint no head.
#[derive(Clone, Debug)]
pub(crate) struct Clause<'a> {
    pub heads: Vec<Literal<'a>>,
    pub body: Vec<Literal<'a>>,
    pub source: &'a str,
}

/// A goal as it was written, such as `edge(a, X), not red(X)`.
pub(crate) struct Goal<'a> {
    /// The name and the answer terms of a DLGP query.
    pub head: Option<(String, Vec<Term<'a>>)>,
    pub body: Vec<Literal<'a>>,
    pub source: &'a str,
}

impl<'a> Term<'a> {
    /// A call of a function, and its depth.
    pub fn measured_call(function: Function, args: [Self; 2]) -> (Self, usize) {
        let call = Self::Call(function, args.into());
        let depth = call.depth();
        (call, depth)
    }

    /// A functor without arguments is a constant.
    pub fn applied(functor: Constant<'a>, args: Vec<Self>) -> Self {
        if args.is_empty() { Self::Constant(functor) } else { Self::Compound(functor, args) }
    }

    pub fn integer(integer: i64) -> Self {
        Self::Constant(Number::Integer(integer).constant())
    }

    /// How many functions stand above its deepest part.
    pub fn depth(&self) -> usize {
        let below = match self {
            Self::Compound(_, args) | Self::Call(_, args) => args.iter().map(Self::depth).max(),
            Self::Aggregate(_, elements) => elements
                .iter()
                .flat_map(|(tuple, body)| tuple.iter().chain(body.iter().flat_map(Literal::terms)))
                .map(Self::depth)
                .max(),
            _ => None,
        };
        below.map_or(0, |depth| depth + 1)
    }

    pub fn has_aggregate(&self) -> bool {
        match self {
            Self::Compound(_, args) | Self::Call(_, args) => args.iter().any(Self::has_aggregate),
            _ => matches!(self, Self::Aggregate(..)),
        }
    }

    /// Adds each occurrence of a variable, apart from those inside aggregates.
    pub fn collect_variables(&self, into: &mut Vec<&'a str>) {
        match self {
            Self::Variable(name) => into.push(name),
            Self::Constant(_) | Self::Aggregate(..) | Self::Instance => {}
            Self::Compound(_, args) | Self::Call(_, args) => {
                args.iter().for_each(|arg| arg.collect_variables(into))
            }
        }
    }

    pub fn replace_variables(&mut self, with: &mut impl FnMut(&'a str) -> Self) {
        match self {
            Self::Variable(name) => *self = with(name),
            Self::Constant(_) | Self::Instance => {}
            Self::Compound(_, args) | Self::Call(_, args) => {
                args.iter_mut().for_each(|arg| arg.replace_variables(with))
            }
            Self::Aggregate(_, elements) => {
                for (tuple, body) in elements {
                    let inner =
                        tuple.iter_mut().chain(body.iter_mut().flat_map(Literal::terms_mut));
                    inner.for_each(|term| term.replace_variables(with));
                }
            }
        }
    }

    /// Whether it has to be computed, as opposed to matched.
    pub fn is_computed(&self) -> bool {
        match self {
            Self::Compound(_, args) => args.iter().any(Self::is_computed),
            _ => matches!(self, Self::Call(..) | Self::Aggregate(..)),
        }
    }

    fn push(&self, out: &mut String, prefixes: &Prefixes) {
        match self {
            Self::Variable(name) => out.push_str(name),
            Self::Instance => out.push('*'),
            Self::Constant(constant) => prefixes.push_constant(out, constant, false),
            Self::Compound(functor, args) => push_applied(out, functor, args, prefixes),
            Self::Call(function, args) => {
                let inner =
                    |arg: &Self| if let Self::Call(inner, _) = arg { Some(*inner) } else { None };
                push_call(out, *function, args, inner, |out, arg| arg.push(out, prefixes));
            }
            Self::Aggregate(fold, elements) => {
                out.extend([fold.symbol(), " {"]);
                for (i, (tuple, body)) in elements.iter().enumerate() {
                    out.push_str(if i == 0 { " " } else { "; " });
                    for (i, term) in tuple.iter().enumerate() {
                        out.push_str(if i == 0 { "" } else { "," });
                        term.push(out, prefixes);
                    }
                    out.extend([" : ", &conjunction_text(body, prefixes)]);
                }
                out.push_str(" }");
            }
        }
    }
}

fn push_applied(out: &mut String, name: &Constant, args: &[Term], prefixes: &Prefixes) {
    prefixes.push_constant(out, name, !args.is_empty());
    push_list(out, args, |out, arg| arg.push(out, prefixes));
}

impl<'a> Literal<'a> {
    /// That a test, such as `#contains`, has this outcome.
    pub fn test(test: Term<'a>, outcome: bool) -> Self {
        let outcome = Constant::text(if outcome { "true" } else { "false" });
        Self::Comparison(Relation::Equal, test, Term::Constant(outcome))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term<'a>> {
        let (args, sides) = match self {
            Self::Atom(atom) | Self::Not(atom) => (atom.args.as_slice(), None),
            Self::Comparison(_, left, right) => (&[][..], Some([left, right])),
        };
        args.iter().chain(sides.into_iter().flatten())
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term<'a>> {
        match self {
            Self::Atom(atom) | Self::Not(atom) => atom.args.iter_mut().collect(),
            Self::Comparison(_, left, right) => vec![left, right],
        }
    }
}

/// Every occurrence of a variable, in order.
pub(crate) fn variables<'a: 'b, 'b>(terms: impl IntoIterator<Item = &'b Term<'a>>) -> Vec<&'a str> {
    let mut names = Vec::new();
    terms.into_iter().for_each(|term| term.collect_variables(&mut names));
    names
}

pub(crate) fn conjunction_text(literals: &[Literal], prefixes: &Prefixes) -> String {
    let mut out = String::new();
    for (i, literal) in literals.iter().enumerate() {
        out.push_str(if i == 0 { "" } else { ", " });
        match literal {
            Literal::Atom(atom) => push_applied(&mut out, &atom.predicate, &atom.args, prefixes),
            Literal::Not(atom) => {
                out.push_str("not ");
                push_applied(&mut out, &atom.predicate, &atom.args, prefixes);
            }
            Literal::Comparison(relation, left, right) => {
                left.push(&mut out, prefixes);
                out.extend([" ", relation.symbol(), " "]);
                right.push(&mut out, prefixes);
            }
        }
    }
    out
}

impl Clause<'_> {
    /// The clause on one line. A fact prints like the atom that it states, without a full stop.
    pub fn text(&self, prefixes: &Prefixes) -> String {
        let heads = conjunction_text(&self.heads, prefixes);
        if self.body.is_empty() {
            return heads;
        }
        let space = if heads.is_empty() { "" } else { " " };
        format!("{heads}{space}:- {}.", conjunction_text(&self.body, prefixes))
    }
}
