//! Finds the type of each variable and term of a clause, from the relations that it stands in.

use rustc_hash::FxHashMap;

use super::token::as_cast;
use crate::kb::declarations::{Columns, Declarations, Shape};
use crate::kb::function::{Arithmetic, Bits, Functor, Operation};
use crate::kb::print::BRANCH;
use crate::kb::{AggregateFunction, Function, Kind};
use crate::read::shared::limits::VARIABLES;
use crate::read::shared::syntax::{Atom, Literal, Term, variables};
use crate::read::shared::{Read, fault};
use crate::text::{counted, nearest};

impl Declarations {
    pub(super) fn relation<'a>(&self, name: &str, at: &'a str) -> Read<'a, &Columns> {
        self.relations.get(name).ok_or_else(|| {
            let hint =
                match nearest(name, self.relations.keys().map(|known| (known.as_str(), known))) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("add `.decl {name}(...)`"),
                };
            fault(at, format!("the relation `{name}` is not declared"), &hint)
        })
    }

    pub(super) fn check_atom<'a>(&self, atom: &Atom<'a>) -> Read<'a, ()> {
        let columns = self.relation(&atom.predicate.text, atom.source)?;
        if columns.types.len() == atom.args.len() {
            return Ok(());
        }
        let attributes = counted(columns.types.len(), "attribute");
        let message = format!("`{}` is declared with {attributes}", atom.predicate.text);
        Err(fault(atom.source, message, &format!("they are ({})", columns.names.join(", "))))
    }
}

/// The type of a term, or that which its place asks for, if it is known.
pub(super) type Type<'d> = Option<&'d Shape>;

pub(super) struct Types<'d> {
    pub declarations: &'d Declarations,
    /// For the address of each occurrence of a variable, that of its first. Two aggregates may
    /// use one name for variables of different types.
    first: FxHashMap<*const u8, *const u8>,
    /// By the address of a variable's first occurrence.
    known: FxHashMap<*const u8, &'d Shape>,
}

/// Whether the arguments have the type of the result.
pub(super) fn keeps_type(function: Function) -> bool {
    use Function::*;
    Arithmetic::of(function).is_some()
        || Bits::of(function).is_some()
        || matches!(function, Negate | Lesser | Greater | Range | And | Or | Not)
}

/// The type that an aggregate of the type `shape` asks of what it aggregates.
pub(super) fn asked_of_target(fold: AggregateFunction, shape: Type) -> Type {
    shape.filter(|_| !matches!(fold, AggregateFunction::Mean | AggregateFunction::Count))
}

impl<'d> Types<'d> {
    pub fn infer<'a>(
        declarations: &'d Declarations,
        literals: &[&Literal<'a>],
        source: &'a str,
    ) -> Read<'a, Self> {
        let mut types =
            Self { declarations, first: FxHashMap::default(), known: FxHashMap::default() };
        let terms: Vec<_> = literals.iter().flat_map(|literal| literal.terms()).collect();
        types.resolve(&terms, FxHashMap::default(), source)?;
        // What the atoms say of a variable counts above what a comparison suggests.
        let is_atom = |literal: &&&Literal| !matches!(literal, Literal::Comparison(..));
        literals.iter().filter(is_atom).for_each(|atom| types.learn_from(atom));
        while !types.first.is_empty() {
            let before = types.known.len();
            VARIABLES.check(before, source)?;
            literals.iter().for_each(|literal| types.learn_from(literal));
            if types.known.len() == before {
                break;
            }
        }
        Ok(types)
    }

    /// Notes which variable each name in these terms means. `scope` has those from further out.
    fn resolve<'a>(
        &mut self,
        terms: &[&Term<'a>],
        mut scope: FxHashMap<&'a str, *const u8>,
        source: &'a str,
    ) -> Read<'a, ()> {
        for name in variables(terms.iter().copied()).into_iter().filter(|name| *name != "_") {
            self.first.insert(name.as_ptr(), *scope.entry(name).or_insert(name.as_ptr()));
        }
        VARIABLES.check(scope.len(), source)?;
        let mut pending = terms.to_vec();
        while let Some(term) = pending.pop() {
            match term {
                Term::Compound(_, args) | Term::Call(_, args) => pending.extend(args),
                Term::Aggregate(_, elements) => {
                    for (tuple, body) in elements {
                        let inside = || body.iter().flat_map(Literal::terms);
                        // What is aggregated hides a variable of the same name outside.
                        let (mut inner, in_body) = (scope.clone(), variables(inside()));
                        for name in variables(tuple).iter().filter(|name| in_body.contains(name)) {
                            inner.remove(name);
                        }
                        self.resolve(&Vec::from_iter(inside().chain(tuple)), inner, source)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn learn_from(&mut self, literal: &Literal) {
        for (term, wanted) in literal.terms().zip(self.asked_by(literal)) {
            self.learn(term, wanted);
        }
    }

    fn learn(&mut self, term: &Term, wanted: Type<'d>) {
        let shape = self.settle(term, wanted);
        match term {
            Term::Variable(name) => {
                if let (Some(first), Some(shape)) = (self.first.get(&name.as_ptr()), shape) {
                    self.known.entry(*first).or_insert(shape);
                }
            }
            Term::Compound(_, args) | Term::Call(_, args) => {
                for (arg, wanted) in args.iter().zip(self.asked_within(term, shape)) {
                    self.learn(arg, wanted);
                }
            }
            Term::Aggregate(fold, elements) => {
                for (tuple, body) in elements {
                    body.iter().for_each(|literal| self.learn_from(literal));
                    let wanted = asked_of_target(*fold, shape);
                    tuple.iter().take(1).for_each(|target| self.learn(target, wanted));
                }
            }
            Term::Constant(_) | Term::Instance => {}
        }
    }

    /// The type that each term of a literal should have.
    pub fn asked_by(&self, literal: &Literal) -> Vec<Type<'d>> {
        match literal {
            Literal::Atom(atom) | Literal::Not(atom) => {
                self.attributes(self.declarations.relations.get(&*atom.predicate.text), &atom.args)
            }
            Literal::Comparison(_, left, right) => vec![self.settle(right, self.own(left)); 2],
        }
    }

    /// The type that each argument of a term should have, if the term has the type `shape`.
    pub fn asked_within(&self, term: &Term, shape: Type<'d>) -> Vec<Type<'d>> {
        match (term, shape) {
            // A cast says what a constant is, and nothing about any other term.
            (Term::Compound(_, args), _) if as_cast(term).is_some() => {
                vec![self.own(term).filter(|_| self.own(&args[0]).is_none()), None]
            }
            (Term::Compound(functor, args), _) if functor.text.starts_with(BRANCH) => {
                self.attributes(self.declarations.branches.get(&functor.text[BRANCH.len()..]), args)
            }
            (Term::Compound(_, args), Some(Shape::Record(columns))) => {
                self.attributes(Some(columns), args)
            }
            (Term::Call(function, args), _) if keeps_type(*function) => vec![shape; args.len()],
            (Term::Compound(_, args) | Term::Call(_, args), _) => vec![None; args.len()],
            _ => Vec::new(),
        }
    }

    fn attributes(&self, columns: Option<&Columns>, args: &[Term]) -> Vec<Type<'d>> {
        (0..args.len()).map(|i| self.declarations.shape(columns?.types.get(i)?)).collect()
    }

    /// The type of a term in a place that asks for `wanted`. Rules are not type-checked, so the
    /// two may clash; a float then stays one.
    pub fn settle(&self, term: &Term, wanted: Type<'d>) -> Type<'d> {
        match self.own(term) {
            float @ Some(Shape::Float) => float,
            own => wanted.or(own),
        }
    }

    /// The type that a term has wherever it stands. An integer has none: it fits any numeric place.
    pub fn own(&self, term: &Term) -> Type<'d> {
        match term {
            Term::Variable(name) => self.known.get(self.first.get(&name.as_ptr())?).copied(),
            Term::Constant(constant) => match constant.kind {
                Kind::Number if constant.text.contains('.') => Some(&Shape::Float),
                Kind::Text => Some(&Shape::Symbol),
                _ => None,
            },
            Term::Compound(..) => self.declarations.shape(as_cast(term)?),
            Term::Call(function, args) if keeps_type(*function) => {
                args.iter().fold(None, |so_far, arg| self.settle(arg, so_far))
            }
            Term::Call(function, _) => Some(match function {
                Function::Engine(Operation::Souffle(Functor::ToFloat)) => &Shape::Float,
                Function::Engine(Operation::Souffle(Functor::ToUnsigned)) => &Shape::Unsigned,
                Function::Engine(Operation::Souffle(Functor::ToNumber)) | Function::ByteLength => {
                    &Shape::Number
                }
                _ if function.makes_text() => &Shape::Symbol,
                _ => return None,
            }),
            Term::Aggregate(AggregateFunction::Mean, _) => Some(&Shape::Float),
            Term::Aggregate(AggregateFunction::Count, _) | Term::Instance => None,
            Term::Aggregate(_, elements) => self.own(elements.first()?.0.first()?),
        }
    }
}
