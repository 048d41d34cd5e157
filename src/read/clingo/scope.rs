//! Written terms and literals to interned ones, for one choice from each pool.

use rustc_hash::FxHashMap;

use super::syntax::{self};
use crate::kb::clingo::{EMPTY_TUPLE, FALSITY, Operator, TUPLE, is_undefined, negated, special};
use crate::kb::program::{Computation, Conjunction, Literal};
use crate::kb::{Atom, Constant, Datum, Function, KnowledgeBase, Relation, Term, Value};
use crate::read::shared::{Read, fault};

/// Joins recurse on variables and comparisons, so their number in one rule has a bound.
const MAX_VARIABLES: usize = 500;
const MAX_EXPANSIONS: usize = 1_000_000;

/// Counts through the ways to take one term from each pool that a walk meets.
#[derive(Default)]
pub(super) struct Pools {
    /// Each pick with the size of its pool.
    picks: Vec<(usize, usize)>,
    met: usize,
}

impl Pools {
    fn pick(&mut self, size: usize) -> usize {
        if self.met == self.picks.len() {
            self.picks.push((0, size));
        }
        self.met += 1;
        self.picks[self.met - 1].0
    }

    fn advance(&mut self) -> bool {
        let Some(last) = self.picks.iter().rposition(|(pick, size)| pick + 1 < *size) else {
            return false;
        };
        self.picks.truncate(last + 1);
        (self.picks[last].0, self.met) = (self.picks[last].0 + 1, 0);
        true
    }
}

pub(super) struct Scope<'k, 'a> {
    pub kb: &'k mut KnowledgeBase,
    constants: &'k FxHashMap<&'a str, Value>,
    pub source: &'a str,
    pub variables: Vec<Box<str>>,
    /// The variables that can be named here.
    pub visible: Vec<(&'a str, u32)>,
    /// How many variables one join can meet here, named or not.
    in_reach: usize,
    pools: Pools,
    expansions: usize,
}

impl<'k, 'a> Scope<'k, 'a> {
    pub fn new(
        kb: &'k mut KnowledgeBase,
        constants: &'k FxHashMap<&'a str, Value>,
        source: &'a str,
    ) -> Self {
        let (variables, visible) = (Vec::new(), Vec::new());
        let pools = Pools::default();
        Self { kb, constants, source, variables, visible, in_reach: 0, pools, expansions: 0 }
    }

    /// Calls `lower` once for each choice from the pools that it meets. Its new names are its own.
    pub fn expand<T>(
        &mut self,
        mut lower: impl FnMut(&mut Self) -> Read<'a, T>,
    ) -> Read<'a, Vec<T>> {
        let (outer, visible) = (std::mem::take(&mut self.pools), self.visible.len());
        let (in_reach, mut lowered) = (self.in_reach, Vec::new());
        loop {
            lowered.push(lower(self)?);
            self.visible.truncate(visible);
            self.in_reach = in_reach;
            self.expansions += 1;
            if self.expansions > MAX_EXPANSIONS {
                let message = "the pools of this statement expand to over a million cases";
                return Err(fault(self.source, message, "give each pool a predicate of its own"));
            }
            if !self.pools.advance() {
                break;
            }
        }
        self.pools = outer;
        Ok(lowered)
    }

    fn fresh(&mut self, name: &str) -> Read<'a, u32> {
        self.within_size(self.in_reach)?;
        self.in_reach += 1;
        self.variables.push(name.into());
        Ok(self.variables.len() as u32 - 1)
    }

    fn within_size(&self, count: usize) -> Read<'a, ()> {
        if count < MAX_VARIABLES {
            return Ok(());
        }
        let message = format!("this rule has over {MAX_VARIABLES} variables or computations");
        Err(fault(self.source, message, "split it into several rules"))
    }

    pub fn variable(&mut self, name: &'a str) -> Read<'a, u32> {
        if let Some((_, known)) = self.visible.iter().find(|(known, _)| *known == name) {
            return Ok(*known);
        }
        let variable = self.fresh(name)?;
        self.visible.extend((name != "_").then_some((name, variable)));
        Ok(variable)
    }

    pub fn constant(&mut self, constant: &Constant) -> Term {
        Term::Value(self.kb.values.intern(constant))
    }

    /// A term without calls. What it computes is added to `around`.
    pub fn term(&mut self, term: &syntax::Term<'a>, around: &mut Conjunction) -> Read<'a, Term> {
        let term = self.side(term, around)?;
        self.named(term, around)
    }

    fn named(&mut self, term: Term, around: &mut Conjunction) -> Read<'a, Term> {
        if !matches!(term, Term::Call(..)) {
            return Ok(term);
        }
        let variable = Term::Variable(self.fresh("")?);
        around.computations.push(Computation::Compare(Relation::Equal, variable.clone(), term));
        Ok(variable)
    }

    pub fn terms(
        &mut self,
        terms: &[syntax::Term<'a>],
        around: &mut Conjunction,
    ) -> Read<'a, Vec<Term>> {
        terms.iter().map(|term| self.term(term, around)).collect()
    }

    /// A term that may be a call.
    fn side(&mut self, term: &syntax::Term<'a>, around: &mut Conjunction) -> Read<'a, Term> {
        Ok(match term {
            syntax::Term::Variable(name) => Term::Variable(self.variable(name)?),
            syntax::Term::Constant(constant) => self.constant(constant),
            syntax::Term::Symbol(name, args) if args.is_empty() => match self.constants.get(name) {
                Some(value) => Term::Value(*value),
                None if *name == TUPLE => self.constant(&special(EMPTY_TUPLE)),
                None => self.constant(&Constant::text(*name)),
            },
            syntax::Term::Symbol(name, args) => {
                let name = if *name == TUPLE { special(TUPLE) } else { Constant::text(*name) };
                negated(&name).map(|other| self.constant(&other));
                let (functor, args) = (self.kb.values.intern(&name), self.terms(args, around)?);
                match ground(&args) {
                    Some(args) => Term::Value(
                        self.kb.values.intern_compound(&[&[functor], &args[..]].concat()),
                    ),
                    None => Term::Compound(functor, args),
                }
            }
            syntax::Term::Operation(operator, args) => {
                let args =
                    args.iter().map(|arg| self.side(arg, around)).collect::<Result<_, _>>()?;
                self.call(*operator, args)
            }
            syntax::Term::Interval(bounds) => {
                let (low, high) = (self.term(&bounds[0], around)?, self.term(&bounds[1], around)?);
                let variable = self.fresh("")?;
                around.computations.push(Computation::Interval(variable, low, high));
                Term::Variable(variable)
            }
            syntax::Term::Pool(terms) => {
                let pick = self.pools.pick(terms.len());
                self.side(&terms[pick], around)?
            }
        })
    }

    /// The value, if the arguments are known and it has one.
    fn call(&mut self, operator: Operator, args: Vec<Term>) -> Term {
        let KnowledgeBase { values, limits, .. } = &mut *self.kb;
        let known =
            ground(&args).map(|args| args.into_iter().map(Datum::Known).collect::<Vec<_>>());
        let result = known.map(|args| operator.apply(&args, values));
        let defined = result.filter(|it| !is_undefined(it, values));
        match defined.and_then(|it| it.intern(values, *limits)) {
            Some(value) => Term::Value(value),
            None => Term::Call(Function::Clingo(operator), args),
        }
    }

    /// The classical negation of `p` is the predicate `-p`.
    pub fn atom(
        &mut self,
        mut term: &syntax::Term<'a>,
        around: &mut Conjunction,
    ) -> Read<'a, Atom> {
        let mut is_negated = false;
        loop {
            term = match term {
                syntax::Term::Pool(terms) => &terms[self.pools.pick(terms.len())],
                syntax::Term::Operation(Operator::Negate, inner) => {
                    is_negated = !is_negated;
                    &inner[0]
                }
                syntax::Term::Symbol(name, args) => {
                    let name = match is_negated {
                        true => Constant::text(format!("-{name}")),
                        false => Constant::text(*name),
                    };
                    let predicate = self.kb.predicate(&name, args.len());
                    return Ok(Atom { predicate, args: self.terms(args, around)? });
                }
                _ => {
                    let hint = "an atom is a name with its arguments";
                    return Err(fault(self.source, "expected an atom", hint));
                }
            }
        }
    }

    pub fn add_all(&mut self, all: &[syntax::Literal<'a>], to: &mut Conjunction) -> Read<'a, ()> {
        all.iter().try_for_each(|literal| self.add(literal, to))
    }

    pub fn add(&mut self, literal: &syntax::Literal<'a>, to: &mut Conjunction) -> Read<'a, ()> {
        match literal {
            syntax::Literal::Atom(sign, atom) => {
                let atom = self.atom(atom, to)?;
                to.literals.push(Literal { sign: *sign, atom });
            }
            syntax::Literal::Truth(true) => {}
            syntax::Literal::Truth(false) => {
                let any = self.constant(&special(FALSITY));
                to.computations.push(Computation::Compare(Relation::Differ, any.clone(), any));
            }
            syntax::Literal::Chain(first, rest) => {
                let mut left = self.side(first, to)?;
                for (relation, right) in rest {
                    let right = self.side(right, to)?;
                    if *relation == Relation::Equal && right.has_call() {
                        left = self.named(left, to)?;
                    }
                    to.computations.push(Computation::Compare(*relation, left, right.clone()));
                    left = right;
                }
            }
        }
        self.within_size(to.computations.len())
    }
}

pub(super) fn ground(terms: &[Term]) -> Option<Vec<Value>> {
    let value = |term: &Term| if let Term::Value(value) = term { Some(*value) } else { None };
    terms.iter().map(value).collect()
}
