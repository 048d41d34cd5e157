//! Numbers the variables of one clause, and orders its conditions so that each has its inputs.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Fault, Read, fault};
use super::limits::{CONDITIONS, VARIABLES};
use super::syntax::{self, Dialect, Literal};
use crate::kb::{
    Aggregate, AggregateFunction, Atom, Body, Condition, Constant, Function, Kind, KnowledgeBase,
    Relation, StatementId, Term, Value, variables_in,
};

pub(crate) fn ground_terms(kb: &mut KnowledgeBase, terms: &[syntax::Term]) -> Option<Vec<Value>> {
    terms.iter().map(|term| ground_term(kb, term)).collect()
}

fn ground_term(kb: &mut KnowledgeBase, term: &syntax::Term) -> Option<Value> {
    match term {
        syntax::Term::Constant(constant) => Some(kb.values.intern(constant)),
        syntax::Term::Compound(functor, args) => {
            let mut parts = ground_terms(kb, args)?;
            parts.insert(0, kb.values.intern(functor));
            Some(kb.values.intern_compound(&parts))
        }
        _ => None,
    }
}

/// A body whose conditions are not all in order yet.
#[derive(Default)]
pub(crate) struct Draft {
    body: Body,
    waiting: Vec<Condition>,
    bound: FxHashSet<u32>,
}

pub(crate) struct Scope<'k, 'a> {
    kb: &'k mut KnowledgeBase,
    source: &'a str,
    dialect: Dialect,
    meanings: FxHashMap<&'a str, Term>,
    /// The first occurrence of each variable; empty for one that stands for a computed term.
    names: Vec<&'a str>,
    /// Variables that are free to match anything in the one negated atom that has them.
    wildcards: FxHashSet<u32>,
}

impl<'k, 'a> Scope<'k, 'a> {
    pub fn new(kb: &'k mut KnowledgeBase, source: &'a str, dialect: Dialect) -> Self {
        let (meanings, wildcards) = Default::default();
        Self { kb, source, dialect, meanings, names: Vec::new(), wildcards }
    }

    fn fresh(&mut self, name: &'a str) -> u32 {
        self.names.push(name);
        self.names.len() as u32 - 1
    }

    fn variable(&mut self, name: &'a str) -> Term {
        self.meanings.get(name).cloned().unwrap_or_else(|| {
            let variable = Term::Variable(self.fresh(name));
            if name != "_" {
                self.meanings.insert(name, variable.clone());
            }
            variable
        })
    }

    pub fn draft(&mut self, literals: &[Literal<'a>]) -> Read<'a, Draft> {
        let first = self.names.len() as u32;
        // What stands outside every aggregate is global, wherever it stands.
        let outside = syntax::variables(literals.iter().flat_map(Literal::terms));
        for name in outside.iter().filter(|name| **name != "_") {
            self.variable(name);
        }
        VARIABLES.check(self.names.len(), self.source)?;
        let (occurrences, mut draft) = (tally(&outside), Draft::default());
        for literal in literals {
            match literal {
                Literal::Atom(atom) => {
                    let atom = self.pattern(atom, &mut draft)?;
                    for arg in &atom.args {
                        arg.each_variable(&mut |variable| _ = draft.bound.insert(variable));
                    }
                    draft.body.atoms.push(atom);
                }
                Literal::Not(written) => {
                    let atom = self.pattern(written, &mut draft)?;
                    let here = tally(&syntax::variables(&written.args));
                    let is_wild = |name: &str| {
                        let may_be = name.starts_with('_')
                            || self.dialect == Dialect::Nemo && !name.is_empty();
                        name == "_" || may_be && here.get(name) == occurrences.get(name)
                    };
                    let own = variables_in(&atom.args).into_iter().filter(|&it| it >= first);
                    self.wildcards.extend(own.filter(|&it| is_wild(self.names[it as usize])));
                    draft.waiting.push(Condition::Negated(atom));
                }
                Literal::Comparison(relation, left, right) => {
                    let (left, right) =
                        (self.term(left, &mut draft)?, self.term(right, &mut draft)?);
                    draft.waiting.push(Condition::Compare(*relation, left, right));
                }
            }
        }
        Ok(draft)
    }

    /// Those of `names` to which the body gives values.
    pub fn bound_by(
        &mut self,
        draft: &mut Draft,
        names: &[&'a str],
    ) -> Read<'a, FxHashSet<&'a str>> {
        self.order(draft)?;
        let is_bound = |name: &&str| matches!(self.meanings.get(name), Some(Term::Variable(v)) if draft.bound.contains(v));
        Ok(names.iter().copied().filter(is_bound).collect())
    }

    pub fn head(&mut self, atom: &syntax::Atom<'a>, draft: &mut Draft) -> Read<'a, Atom> {
        let args = self.terms(&atom.args, draft)?;
        Ok(Atom { predicate: self.kb.predicate(&atom.predicate, args.len()), args })
    }

    /// The body in order, and the name of each variable.
    pub fn finish(self, mut draft: Draft) -> Read<'a, (Body, Vec<Box<str>>)> {
        self.order(&mut draft)?;
        VARIABLES.check(self.names.len(), self.source)?;
        let name = |(name, variable): (&&str, u32)| match self.dialect {
            Dialect::Nemo if self.wildcards.contains(&variable) && *name != "_" => {
                format!("_{variable}").into()
            }
            // Soufflé allows `?` in a name, and the native language does not.
            Dialect::Souffle if name.contains('?') => format!("?{name}").into(),
            _ => Box::from(*name),
        };
        Ok((draft.body, self.names.iter().zip(0..).map(name).collect()))
    }

    /// Makes each existential variable a function of the variables that head and body share.
    pub fn skolemise(
        &mut self,
        statement: StatementId,
        existential: &[&'a str],
        frontier: &[&'a str],
    ) {
        let mut seen = FxHashSet::default();
        let distinct = frontier.iter().filter(|name| seen.insert(**name));
        let args: Vec<_> = distinct.map(|name| self.meanings[name].clone()).collect();
        for name in existential {
            let word = name.trim_start_matches(|c: char| !c.is_alphanumeric());
            let skolem = Constant::new(Kind::Skolem, format!("{word}_{}", statement.0 + 1));
            let function = self.kb.values.intern(&skolem);
            let term = match args[..] {
                [] => Term::Value(function),
                _ => Term::Compound(function, args.clone()),
            };
            self.meanings.insert(name, term);
        }
    }

    /// An atom to be matched: a variable and an equality take the place of each computed argument.
    fn pattern(&mut self, atom: &syntax::Atom<'a>, draft: &mut Draft) -> Read<'a, Atom> {
        let mut atom = self.head(atom, draft)?;
        atom.args.iter_mut().for_each(|arg| self.hoist_calls(arg, draft));
        Ok(atom)
    }

    fn hoist_calls(&mut self, term: &mut Term, draft: &mut Draft) {
        match term {
            Term::Compound(_, args) => args.iter_mut().for_each(|arg| self.hoist_calls(arg, draft)),
            Term::Call(..) => {
                let variable = Term::Variable(self.fresh(""));
                let call = std::mem::replace(term, variable.clone());
                draft.waiting.push(Condition::Compare(Relation::Equal, variable, call));
            }
            Term::Variable(_) | Term::Value(_) => {}
        }
    }

    fn terms(&mut self, terms: &[syntax::Term<'a>], draft: &mut Draft) -> Read<'a, Vec<Term>> {
        terms.iter().map(|term| self.term(term, draft)).collect()
    }

    fn term(&mut self, term: &syntax::Term<'a>, draft: &mut Draft) -> Read<'a, Term> {
        Ok(match term {
            syntax::Term::Variable(name) => self.variable(name),
            syntax::Term::Instance => Term::Value(self.kb.values.intern(&Constant::text("each"))),
            syntax::Term::Constant(constant) => Term::Value(self.kb.values.intern(constant)),
            syntax::Term::Compound(functor, args) => match ground_term(self.kb, term) {
                Some(value) => Term::Value(value),
                None => Term::Compound(self.kb.values.intern(functor), self.terms(args, draft)?),
            },
            syntax::Term::Call(Function::Range, args) => {
                let (args, variable) = (self.terms(args, draft)?, self.fresh(""));
                draft.waiting.push(Condition::Range(variable, args));
                Term::Variable(variable)
            }
            syntax::Term::Call(function, args) => Term::Call(*function, self.terms(args, draft)?),
            syntax::Term::Aggregate(fold, written) => {
                let (mut globals, mut elements) = (Vec::new(), Vec::new());
                for (tuple, literals) in written {
                    elements.push(self.element(tuple, literals, &mut globals)?);
                }
                let aggregate =
                    Aggregate { fold: *fold, result: self.fresh(""), globals, elements };
                let result = Term::Variable(aggregate.result);
                draft.waiting.push(Condition::Aggregate(Arc::new(aggregate)));
                if self.dialect != Dialect::Souffle
                    || matches!(fold, AggregateFunction::Count | AggregateFunction::Sum)
                {
                    return Ok(result);
                }
                // Over nothing, the rule must fail even where the result is only compared.
                let finite = Term::Variable(self.fresh(""));
                draft.waiting.push(Condition::Compare(Relation::Equal, finite.clone(), result));
                finite
            }
        })
    }

    /// One element of an aggregate. The variables that it is the first to use are its own.
    fn element(
        &mut self,
        tuple: &[syntax::Term<'a>],
        literals: &[Literal<'a>],
        globals: &mut Vec<u32>,
    ) -> Read<'a, (Vec<Term>, Body)> {
        let (outer, first_local) = (self.meanings.clone(), self.names.len() as u32);
        if self.dialect == Dialect::Souffle {
            // What is aggregated hides a variable of the same name outside.
            let inside = syntax::variables(literals.iter().flat_map(Literal::terms));
            for name in syntax::variables(tuple) {
                let is_outer =
                    outer.get(name).is_some_and(|it| self.meanings.get(name) == Some(it));
                if is_outer && inside.contains(&name) {
                    let own = Term::Variable(self.fresh(""));
                    self.meanings.insert(name, own);
                }
            }
        }
        let mut draft = self.draft(literals)?;
        let counts_instances = matches!(tuple.last(), Some(syntax::Term::Instance));
        let mut tuple = self.terms(tuple, &mut draft)?;
        let in_atoms = draft.body.atoms.iter().flat_map(|atom| &atom.args);
        let mut used = variables_in(tuple.iter().chain(in_atoms));
        used.extend(draft.waiting.iter().flat_map(Condition::inputs));
        for variable in used.into_iter().filter(|&variable| variable < first_local) {
            draft.bound.insert(variable);
            globals.extend((!globals.contains(&variable)).then_some(variable));
        }
        self.order(&mut draft)?;
        if counts_instances {
            let mut own: Vec<_> =
                draft.bound.iter().copied().filter(|&v| v >= first_local).collect();
            own.sort_unstable();
            tuple.truncate(tuple.len() - usize::from(!own.is_empty()));
            for variable in own {
                if self.names[variable as usize] == "_" {
                    self.names[variable as usize] = "";
                }
                tuple.push(Term::Variable(variable));
            }
        }
        let unbound = variables_in(&tuple).into_iter().find(|v| !draft.bound.contains(v));
        self.meanings = outer;
        unbound.map_or(Ok((tuple, draft.body)), |variable| Err(self.unsafe_variable(variable)))
    }

    /// Moves the waiting conditions to the body, tests as early as they can go.
    fn order(&self, draft: &mut Draft) -> Read<'a, ()> {
        CONDITIONS.check(draft.waiting.len() + draft.body.conditions.len(), self.source)?;
        while !draft.waiting.is_empty() {
            let is_bound = |variable: u32| draft.bound.contains(&variable);
            let lacking = |condition: &Condition| {
                let is_negation = matches!(condition, Condition::Negated(_));
                let mut open = condition.inputs();
                open.retain(|v| !(is_bound(*v) || is_negation && self.wildcards.contains(v)));
                open
            };
            let has_inputs = |condition: &Condition| lacking(condition).is_empty();
            let is_test = |condition: &Condition| {
                matches!(condition, Condition::Compare(..) | Condition::Negated(_))
            };
            let assigns = |to: &Term, from: &Term| {
                from.has_only(&is_bound) && (to.has_only(&is_bound) || !to.has_call())
            };
            let is_ready = |condition: &Condition| match condition {
                Condition::Compare(Relation::Equal, left, right) => {
                    assigns(left, right) || assigns(right, left)
                }
                _ => has_inputs(condition),
            };
            let test = draft.waiting.iter().position(|it| is_test(it) && has_inputs(it));
            let Some(next) = test.or_else(|| draft.waiting.iter().position(is_ready)) else {
                let open: Vec<_> = draft.waiting.iter().flat_map(lacking).collect();
                let named =
                    open.iter().find(|&&variable| !self.names[variable as usize].is_empty());
                return Err(self.unsafe_variable(*named.or(open.first()).unwrap_or(&0)));
            };
            let mut condition = draft.waiting.remove(next);
            match &mut condition {
                Condition::Compare(_, left, right) => {
                    if !right.has_only(&is_bound) {
                        std::mem::swap(left, right);
                    }
                    left.each_variable(&mut |variable| _ = draft.bound.insert(variable));
                }
                Condition::Range(variable, _) => _ = draft.bound.insert(*variable),
                Condition::Aggregate(aggregate) => _ = draft.bound.insert(aggregate.result),
                Condition::Negated(_) => {}
            }
            draft.body.conditions.push(condition);
        }
        Ok(())
    }

    fn unsafe_variable(&self, variable: u32) -> Fault<'a> {
        let name = self.names.get(variable as usize).copied().filter(|name| !name.is_empty());
        let hint = "use it in an atom that is not negated, or give it a value with `=`; in a negated atom, write `_` for anything";
        let message = format!("unsafe rule: no body atom gives `{}` a value", name.unwrap_or("_"));
        fault(name.unwrap_or(self.source), message, hint)
    }
}

fn tally<'a>(names: &[&'a str]) -> FxHashMap<&'a str, usize> {
    let mut counts = FxHashMap::default();
    names.iter().for_each(|name| *counts.entry(*name).or_insert(0) += 1);
    counts
}
