//! Reads an answer off a finished proof: its bindings, its constraints and its model.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use xxhash_rust::xxh3::xxh3_128;

use super::clause::{Call, Clause, Test};
use super::machine::Machine;
use super::project::{describe, project};
use super::store::{Outcome, Sort};
use super::term::Term;
use super::verbalizer::Verbalizer;
use crate::justification::{Justification, Label};

/// An answer to a query of an s(CASP) program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The variables of the query that have a value, with that value.
    pub bindings: Vec<(String, String)>,
    /// What is known of the others, as in `X #> 3`.
    pub constraints: Vec<Label>,
    /// The literals that `#show` names, or all, in the order in which they were called.
    pub model: Vec<String>,
    /// Why it holds, unless the request left that out.
    pub tree: Option<Justification>,
    /// The variables of the model and the tree that come from a `forall`.
    pub universals: Vec<String>,
}

pub(super) struct Reading<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub verbalizer: &'a mut Verbalizer<'p>,
    /// The variables whose constraints the verbalizer has.
    described: FxHashSet<u32>,
    /// The resolved atom of each literal of the table, as far as `answer` has come.
    atoms: Vec<Term>,
    /// The names of the universal variables, as they are given.
    pub universals: Vec<String>,
}

impl<'a, 'p> Reading<'a, 'p> {
    pub fn new(
        machine: &'a mut Machine<'p>,
        verbalizer: &'a mut Verbalizer<'p>,
        query: &Clause,
    ) -> Self {
        verbalizer.start(Term::Var, &query.names);
        let atoms = Vec::with_capacity(machine.table.entries.len());
        Self { machine, verbalizer, described: FxHashSet::default(), atoms, universals: Vec::new() }
    }

    /// Resolves a term and names its variables. Returns the term and the variables.
    fn name_variables(&mut self, term: Term) -> Outcome<(Term, SmallVec<[u32; 4]>)> {
        let store = &mut self.machine.store;
        let (term, variables) = match store.walk(term) {
            Term::Var(variable) => (Term::Var(variable), smallvec![variable]),
            term => {
                let term = store.resolve(term)?;
                (term, store.variables_in(term)?)
            }
        };
        for &at in &variables {
            let name =
                self.verbalizer.name(Term::Var(at)).filter(|_| store.variable(at).is_universal);
            self.universals.extend(name.map(str::to_owned));
        }
        Ok((term, variables))
    }

    /// Resolves a term, and names its variables.
    pub fn named(&mut self, term: Term) -> Outcome<Term> {
        if self.machine.store.terms.is_ground(term) {
            return Ok(term);
        }
        Ok(self.name_variables(term)?.0)
    }

    pub fn named_test(&mut self, test: Test) -> Outcome<Test> {
        Ok(Test { left: self.named(test.left)?, right: self.named(test.right)?, ..test })
    }

    /// As `named`, and tells the verbalizer the constraints on the variables.
    pub fn described(&mut self, term: Term) -> Outcome<Term> {
        if self.machine.store.terms.is_ground(term) {
            return Ok(term);
        }
        let (term, variables) = self.name_variables(term)?;
        for variable in variables {
            if !self.described.insert(variable) {
                continue;
            }
            for test in describe(&mut self.machine.store, variable)? {
                let test = self.named_test(test)?;
                self.verbalizer.constrain(&self.machine.store.terms, Term::Var(variable), test)?;
            }
        }
        Ok(term)
    }

    /// A literal of the table, ready for the verbalizer.
    pub fn call(&mut self, entry: usize) -> Outcome<Call> {
        let atom = self.described(self.atoms[entry])?;
        Ok(Call { atom, ..self.machine.table.entries[entry].call })
    }

    fn text(&mut self, entry: usize) -> Outcome<String> {
        let (call, mut text) = (self.call(entry)?, String::with_capacity(48));
        self.verbalizer.literal_text(&mut text, &self.machine.store.terms, call)?;
        Ok(text)
    }

    /// The variables of the query that the user can ask about, with their values.
    fn values(&mut self, query: &'a Clause) -> Outcome<Vec<(Term, &'a str, Term)>> {
        let asked =
            (0..).map(Term::Var).zip(&query.names).filter(|(_, name)| !name.starts_with('_'));
        asked.map(|(variable, name)| Ok((variable, name.as_str(), self.named(variable)?))).collect()
    }

    /// Whether the answer needs a variable of the query not to be a number.
    pub fn dodges_a_comparison(&mut self, query: &'a Clause) -> Outcome<bool> {
        for (.., value) in self.values(query)? {
            let store = &mut self.machine.store;
            let variables = store.variables_in(value)?;
            if variables.iter().any(|&at| store.variable(at).sort == Sort::NotNumber) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The answer without its tree, and a hash that tells it from any that has other bindings,
    /// constraints or literals.
    pub fn answer(&mut self, query: &'a Clause) -> Outcome<(Answer, u128)> {
        let (mut bindings, mut shown) = (Vec::new(), Vec::new());
        for (variable, name, value) in self.values(query)? {
            shown.extend(self.machine.store.variables_in(value)?);
            if value != variable {
                let text = self.verbalizer.text(&self.machine.store.terms, value)?;
                bindings.push((name.to_owned(), text));
            }
        }
        let mut constraints = Vec::new();
        for test in project(&mut self.machine.store, &shown)? {
            let test = self.named_test(test)?;
            let terms = &self.machine.store.terms;
            constraints.push(Label::written(|out| self.verbalizer.test(out, terms, test))?);
        }

        let (model, literals) = self.model()?;
        let texts: Vec<_> = constraints.iter().map(|label| &label.text).collect();
        let identity = digest((&bindings, texts, literals));
        Ok((Answer { bindings, constraints, model, tree: None, universals: Vec::new() }, identity))
    }

    /// The literals to show, and a hash of all literals that does not depend on their order.
    /// Of one with a universal variable only the predicate and the sign count, since there is no
    /// end to the ways of cutting its values into cases.
    fn model(&mut self) -> Outcome<(Vec<String>, u128)> {
        let program = self.machine.program;
        let (mut model, mut listed, mut hashes) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for entry in 0..self.machine.table.entries.len() {
            let store = &mut self.machine.store;
            store.meter.spend(20)?;
            let call = self.machine.table.entries[entry].call;
            let atom = store.resolve(call.atom)?;
            self.atoms.push(atom);
            let predicate = &program.predicates[call.predicate];
            // That an atom without rules is false goes without saying.
            if predicate.clauses.is_empty() {
                continue;
            }
            let variables = store.variables_in(atom)?;
            hashes.insert(if variables.is_empty() {
                digest((atom, call.negated))
            } else if variables.iter().any(|&at| store.variable(at).is_universal) {
                digest((call.predicate, call.negated))
            } else {
                // Variables of different ages can be the same in two answers, under one name.
                digest(self.text(entry)?)
            });
            let is_shown = !program.has_show || predicate.shown[usize::from(call.negated)];
            if is_shown && listed.insert((atom, call.negated)) {
                model.push(self.text(entry)?);
            }
        }
        Ok((model, hashes.into_iter().fold(0, u128::wrapping_add)))
    }
}

pub(super) fn digest(value: impl Hash) -> u128 {
    struct Bytes(SmallVec<[u8; 128]>);
    impl Hasher for Bytes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }

        fn finish(&self) -> u64 {
            xxh3_128(&self.0) as u64
        }
    }
    let mut bytes = Bytes(Default::default());
    value.hash(&mut bytes);
    xxh3_128(&bytes.0)
}
