//! Gives each number and operator the meaning that its type has in Soufflé: `1` may be `1.0`, and
//! `-` may wrap round.

use super::token::{as_cast, souffle};
use super::types::{Type, Types, asked_of_target};
use crate::kb::declarations::{Declarations, Shape};
use crate::kb::function::{Arithmetic, Bits, Functor, Operation};
use crate::kb::{AggregateFunction, Constant, Function, Kind};
use crate::read::shared::syntax::{Clause, Literal, Term};
use crate::read::shared::{Read, fault, unsupported};

/// Also checks each atom against its declaration.
pub(super) fn in_clause<'a>(declarations: &Declarations, clause: &mut Clause<'a>) -> Read<'a, ()> {
    let literals: Vec<_> = clause.heads.iter().chain(&clause.body).collect();
    let types = Types::infer(declarations, &literals, clause.source)?;
    let chooser = Chooser { types, source: clause.source, checks_atoms: true };
    clause.heads.iter_mut().chain(&mut clause.body).try_for_each(|it| chooser.literal(it))
}

/// A goal may name a relation of another file, which has no declaration.
pub(crate) fn in_goal<'a>(
    declarations: &Declarations,
    goal: &mut [Literal<'a>],
    source: &'a str,
) -> Read<'a, ()> {
    let types = Types::infer(declarations, &Vec::from_iter(&*goal), source)?;
    let chooser = Chooser { types, source, checks_atoms: false };
    goal.iter_mut().try_for_each(|literal| chooser.literal(literal))
}

struct Chooser<'d, 'a> {
    types: Types<'d>,
    source: &'a str,
    checks_atoms: bool,
}

fn call<const N: usize>(functor: Functor, args: [Term<'_>; N]) -> Term<'_> {
    Term::Call(souffle(functor), args.into())
}

impl<'d, 'a> Chooser<'d, 'a> {
    fn literal(&self, literal: &mut Literal<'a>) -> Read<'a, ()> {
        if let (Literal::Atom(atom) | Literal::Not(atom), true) = (&*literal, self.checks_atoms) {
            self.types.declarations.check_atom(atom)?;
        }
        let wanted = self.types.asked_by(literal);
        literal.terms_mut().into_iter().zip(wanted).try_for_each(|(it, shape)| self.term(it, shape))
    }

    fn term(&self, term: &mut Term<'a>, wanted: Type<'d>) -> Read<'a, ()> {
        // Types are found on the term as it was written, so this comes before any change to it.
        let shape = self.types.settle(term, wanted);
        let within = self.types.asked_within(term, shape);
        let cast = match &*term {
            Term::Compound(_, args) if as_cast(term).is_some() => {
                Some((self.types.own(&args[0]), self.types.own(term)))
            }
            _ => None,
        };
        if let Term::Compound(_, args) | Term::Call(_, args) = term {
            args.iter_mut().zip(within).try_for_each(|(arg, wanted)| self.term(arg, wanted))?;
        }
        *term = match (std::mem::replace(term, Term::Instance), cast) {
            (Term::Compound(_, mut args), Some((from, to))) => {
                self.cast(args.swap_remove(0), from, to)?
            }
            (Term::Constant(number @ Constant { kind: Kind::Number, .. }), _) => {
                Term::Constant(self.number(number, shape)?)
            }
            (Term::Call(Function::Range, args), _) => self.range(args, shape)?,
            (Term::Call(function, args), _) => operator(function, args, shape),
            (Term::Aggregate(fold, mut elements), _) => {
                for (tuple, body) in &mut elements {
                    let wanted = asked_of_target(fold, shape);
                    tuple.iter_mut().take(1).try_for_each(|target| self.term(target, wanted))?;
                    body.iter_mut().try_for_each(|literal| self.literal(literal))?;
                }
                let aggregate = Term::Aggregate(fold, elements);
                // These are computed exactly, and the sum of nothing is the integer 0.
                let adds = matches!(fold, AggregateFunction::Sum | AggregateFunction::Mean);
                let is_rounded = adds && matches!(shape, Some(Shape::Float));
                if is_rounded { call(Functor::ToFloat, [aggregate]) } else { aggregate }
            }
            (other, _) => other,
        };
        Ok(())
    }

    fn number(&self, number: Constant<'a>, shape: Type) -> Read<'a, Constant<'a>> {
        let text = &*number.text;
        let (fits, name) = match shape {
            Some(Shape::Float) => match text.parse().ok().and_then(Constant::double) {
                Some(float) => return Ok(float),
                None => (false, "a float"),
            },
            Some(Shape::Unsigned) => (text.parse::<u64>().is_ok(), "an unsigned"),
            _ => (text.parse::<i64>().is_ok(), "a number"),
        };
        let hint = "a number has 64 bits with a sign, and an unsigned 64 without";
        let error = || fault(self.source, format!("`{text}` is not {name} in range"), hint);
        if fits { Ok(number) } else { Err(error()) }
    }

    /// A cast keeps the bits of a value. Only between integers do they mean the same in any run.
    fn cast(&self, value: Term<'a>, from: Type, to: Type) -> Read<'a, Term<'a>> {
        match from.zip(to) {
            Some((Shape::Number, Shape::Unsigned)) => Ok(call(Functor::ToUnsigned, [value])),
            Some((Shape::Unsigned, Shape::Number)) => Ok(call(Functor::ToNumber, [value])),
            Some((from, to)) if std::mem::discriminant(from) != std::mem::discriminant(to) => {
                let hint = "convert the value with `to_number`, `to_float` or `to_string`";
                Err(unsupported(self.source, "`as` between types of different kinds", hint))
            }
            _ => Ok(value),
        }
    }

    fn range(&self, args: Vec<Term<'a>>, shape: Type) -> Read<'a, Term<'a>> {
        let is_float = matches!(shape, Some(Shape::Float));
        let has_plain_step = matches!(&args[..], [_, _, Term::Constant(step)] if step.text != "0");
        if has_plain_step && !is_float {
            return Ok(Term::Call(Function::Range, args));
        }
        // The arguments are copied below, and each copy must give the same value.
        let ([from, to, stated @ ..], true) = (&args[..], args.iter().all(has_one_value)) else {
            let hint = "give the bound to a variable first";
            let construct = "an aggregate or a range as a bound of `range`";
            return Err(unsupported(self.source, construct, hint));
        };
        let step = match stated {
            [step] if is_float => step.clone(),
            [step] => call(Functor::Step, [from.clone(), to.clone(), step.clone()]),
            _ => call(Functor::Direction, [from.clone(), to.clone()]),
        };
        if !is_float {
            return Ok(Term::Call(Function::Range, vec![from.clone(), to.clone(), step]));
        }
        let length = call(Functor::RangeLength, [from.clone(), to.clone(), step.clone()]);
        let position =
            Term::Call(Function::Range, vec![Term::integer(0), length, Term::integer(1)]);
        Ok(call(Functor::RangeItem, [from.clone(), step, position]))
    }
}

fn has_one_value(term: &Term) -> bool {
    match term {
        Term::Call(function, args) => {
            *function != Function::Range && args.iter().all(has_one_value)
        }
        _ => !matches!(term, Term::Aggregate(..)),
    }
}

fn operator<'a>(function: Function, mut args: Vec<Term<'a>>, shape: Type) -> Term<'a> {
    let operation = match (shape, function) {
        (Some(Shape::Symbol), Function::Add) => return Term::Call(Function::Concat, args),
        (Some(Shape::Float | Shape::Unsigned), Function::Negate) => {
            args.insert(0, Term::integer(0));
            return operator(Function::Subtract, args, shape);
        }
        (Some(Shape::Float), _) => Arithmetic::of(function).map(Operation::Machine),
        (Some(Shape::Unsigned), _) => (Arithmetic::of(function).map(Operation::Unsigned))
            .or(Bits::of(function).map(Operation::UnsignedBits)),
        (_, Function::Power) => Some(Operation::Souffle(Functor::Power)),
        (_, Function::ShiftLeft) => Some(Operation::Souffle(Functor::ShiftLeft)),
        (_, Function::ShiftRight) => Some(Operation::Souffle(Functor::ShiftRight)),
        _ => None,
    };
    Term::Call(operation.map_or(function, Function::Engine), args)
}
