//! Rules in a snapshot. Functions and comparisons go by name, so their enums are free to change.

use std::sync::Arc;

use super::wire::{Damaged, Decoded, Decoder, Encoder, require};
use crate::kb::{
    Aggregate, AggregateFunction, Atom, Body, Condition, Function, KnowledgeBase, Notation,
    Predicate, Relation, Term, Value,
};

/// How deep terms and aggregates may nest in a stored rule: above what the readers allow, and below
/// what the stack does.
const MAX_NESTING: usize = 1024;

pub(super) fn write_names(out: &mut Encoder, names: &[Box<str>]) {
    out.list(names, |out, name| out.text(name));
}

pub(super) fn read_names(input: &mut Decoder) -> Decoded<Vec<Box<str>>> {
    input.list(|input| Ok(input.text()?.into()))
}

fn write_terms(out: &mut Encoder, terms: &[Term]) {
    out.list(terms, |out, term| match term {
        Term::Variable(variable) => out.record([0, *variable]),
        Term::Value(value) => out.record([1, value.0]),
        Term::Compound(functor, args) => {
            out.record([2, functor.0]);
            write_terms(out, args);
        }
        Term::Call(function, args) => {
            out.word(3u32);
            out.text(&function_name(*function));
            write_terms(out, args);
        }
    });
}

fn function_name(function: Function) -> String {
    match function.notation() {
        Notation::Infix { symbol: name, .. } | Notation::Named { name, .. } => name.to_owned(),
        Notation::Minus => "minus".to_owned(),
    }
}

pub(super) fn write_atom(out: &mut Encoder, atom: &Atom) {
    out.word(atom.predicate.0);
    write_terms(out, &atom.args);
}

pub(super) fn write_body(out: &mut Encoder, body: &Body) {
    out.list(&body.atoms, write_atom);
    out.list(&body.conditions, |out, condition| match condition {
        Condition::Compare(relation, left, right) => {
            out.text(relation.symbol());
            write_terms(out, &[left.clone(), right.clone()]);
        }
        Condition::Negated(atom) => {
            out.text("not");
            write_atom(out, atom);
        }
        Condition::Range(variable, args) => {
            out.text("range");
            out.word(*variable);
            write_terms(out, args);
        }
        Condition::Aggregate(aggregate) => {
            out.text(aggregate.fold.symbol());
            out.word(aggregate.result);
            out.words(&aggregate.globals);
            out.list(&aggregate.elements, |out, (tuple, body)| {
                write_terms(out, tuple);
                write_body(out, body);
            });
        }
    });
}

/// Reads the parts of one rule, checking that every number in them names something.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    kb: &'a KnowledgeBase,
    variables: usize,
    depth: usize,
}

impl<'a> Scope<'a> {
    pub fn new(kb: &'a KnowledgeBase, variables: usize) -> Self {
        Self { kb, variables, depth: 0 }
    }

    fn deeper(self) -> Decoded<Self> {
        require(self.depth < MAX_NESTING).map(|()| Self { depth: self.depth + 1, ..self })
    }

    fn value(self, input: &mut Decoder) -> Decoded<Value> {
        Some(Value(input.word()?)).filter(|value| self.kb.values.has(*value)).ok_or(Damaged)
    }

    fn terms(self, input: &mut Decoder) -> Decoded<Vec<Term>> {
        let inner = self.deeper()?;
        input.list(|input| match input.word()? {
            0 => Ok(Term::Variable(input.word_below(self.variables)?)),
            1 => Ok(Term::Value(self.value(input)?)),
            2 => {
                let functor = self.value(input)?;
                require(self.kb.values.parts(functor).is_empty())?;
                Ok(Term::Compound(functor, inner.terms(input)?))
            }
            3 => {
                let name = input.text()?;
                let function =
                    Function::ALL.iter().find(|function| function_name(**function) == name);
                let function = function.copied().or_else(|| Function::named(&name));
                let (function, args) = (function.ok_or(Damaged)?, inner.terms(input)?);
                require(args.len() == function.arity()).map(|()| Term::Call(function, args))
            }
            _ => Err(Damaged),
        })
    }

    pub fn atom(self, input: &mut Decoder) -> Decoded<Atom> {
        let predicate = Predicate(input.word_below(self.kb.predicates.len())?);
        let args = self.terms(input)?;
        require(args.len() == self.kb.predicates.arity(predicate))
            .map(|()| Atom { predicate, args })
    }

    pub fn body(self, input: &mut Decoder) -> Decoded<Body> {
        let atoms = input.list(|input| self.atom(input))?;
        Ok(Body { atoms, conditions: input.list(|input| self.condition(input))? })
    }

    fn condition(self, input: &mut Decoder) -> Decoded<Condition> {
        let name = input.text()?;
        if let Some(relation) = Relation::ALL.into_iter().find(|relation| relation.symbol() == name)
        {
            let [left, right] = self.terms(input)?.try_into().map_err(|_| Damaged)?;
            return Ok(Condition::Compare(relation, left, right));
        }
        Ok(match name.as_str() {
            "not" => Condition::Negated(self.atom(input)?),
            "range" => Condition::Range(input.word_below(self.variables)?, self.terms(input)?),
            _ => {
                let fold = AggregateFunction::ALL.into_iter().find(|it| it.symbol() == name);
                let fold = fold.ok_or(Damaged)?;
                let (result, globals, inner) =
                    (input.word_below(self.variables)?, input.words()?, self.deeper()?);
                require(globals.iter().all(|&variable| (variable as usize) < self.variables))?;
                let elements = input.list(|input| Ok((inner.terms(input)?, inner.body(input)?)))?;
                Condition::Aggregate(Arc::new(Aggregate { fold, result, globals, elements }))
            }
        })
    }
}
