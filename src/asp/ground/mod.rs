//! A ground program, and the truth of its parts in an interpretation.

mod aggregate;
mod instantiate;
mod overapproximate;
pub(super) mod schedule;
mod stages;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::eval::{Bindings, Evaluator, Failure, GO_ON, Lookups, Searched};
use crate::kb::clingo::order;
use crate::kb::program::{Head, Note, Program, Rule, SetKind, Sign};
use crate::kb::{
    Atom, Datum, KnowledgeBase, Predicate, Relation, StatementId, Table, Value, Values,
};
pub(super) use aggregate::AggregateEvaluator;
use schedule::Marks;

/// The model classes of Cabalar and Muñiz. Each holds the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Semantics {
    /// Minimal models of their reducts
    #[default]
    Stable,
    /// Models with a support graph that has no cycle
    Justified,
    /// Models with any support graph
    Supported,
}

impl Semantics {
    /// As in "stable model".
    pub fn noun(self) -> &'static str {
        ["stable model", "justified model", "supported model"][self as usize]
    }
}

/// An atom's number with its sign.
pub(crate) type Literal = (Sign, u32);
pub(crate) type Literals = SmallVec<[Literal; 3]>;

/// An instance of an element of an aggregate or of a conditional literal.
///
/// If `cost(a,3)` can be true, `#sum { C,X : cost(X,C) }` has the case with the tuple `(3,a)` and
/// the condition `cost(a,3)`. Only a conditional literal, as in `p(X) : q(X)`, has a `literal`.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub tuple: Value,
    pub literal: Option<Literal>,
    pub condition: Literals,
}

/// An instance of an aggregate, or of a conditional literal in a body.
#[derive(Debug)]
pub(crate) struct Test {
    pub kind: SetKind,
    /// In the order of their tuples.
    pub cases: Arc<[Case]>,
    pub guards: Vec<(Relation, Value)>,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Disjunct {
    pub atom: u32,
    pub condition: Literals,
}

#[derive(Debug)]
pub(crate) struct Instance {
    pub statement: StatementId,
    /// Its position in the program, unless it is a plain fact.
    pub rule: Option<u32>,
    pub heads: SmallVec<[Disjunct; 1]>,
    pub body: Literals,
    pub tests: Vec<u32>,
    /// The values of its rule's `terms`.
    pub terms: Vec<Value>,
}

/// The atoms that can be true come first, table by table; then those that are only negated.
#[derive(Debug)]
pub(crate) struct Atoms {
    pub(super) tables: Vec<Arc<Table>>,
    pub(super) lookups: Lookups,
    first: Vec<u32>,
    impossible: Vec<(Predicate, Vec<Value>)>,
    numbers: FxHashMap<(Predicate, Vec<Value>), u32>,
}

impl Atoms {
    pub(super) fn new(tables: Vec<Arc<Table>>) -> Self {
        let mut first = vec![0];
        tables.iter().for_each(|table| first.push(first[first.len() - 1] + table.len()));
        let (impossible, numbers) = Default::default();
        Self { lookups: Lookups::new(tables.len()), tables, first, impossible, numbers }
    }

    /// How many can be true.
    pub fn possible(&self) -> u32 {
        self.first[self.tables.len()]
    }

    pub fn len(&self) -> usize {
        self.possible() as usize + self.impossible.len()
    }

    pub(super) fn at(&self, predicate: Predicate, row: u32) -> u32 {
        self.first[predicate.index()] + row
    }

    /// The atom's number, if it can be true.
    pub fn find(&self, predicate: Predicate, args: &[Value]) -> Option<u32> {
        Some(self.at(predicate, self.tables.get(predicate.index())?.find(args.iter().copied())?))
    }

    pub(super) fn intern(&mut self, predicate: Predicate, args: Vec<Value>) -> u32 {
        let next = self.len() as u32;
        self.find(predicate, &args).unwrap_or_else(|| {
            *self.numbers.entry((predicate, args)).or_insert_with_key(|key| {
                self.impossible.push(key.clone());
                next
            })
        })
    }

    pub fn get(&self, atom: u32) -> (Predicate, &[Value]) {
        if let Some(index) = atom.checked_sub(self.possible()) {
            let (predicate, args) = &self.impossible[index as usize];
            return (*predicate, args);
        }
        let table = self.first.partition_point(|&first| first <= atom) - 1;
        (Predicate(table as u32), self.tables[table].row(atom - self.first[table]))
    }

    pub fn text(&self, kb: &KnowledgeBase, atom: u32) -> String {
        let (predicate, args) = self.get(atom);
        kb.atom_text(predicate, args)
    }

    /// The instances of the atom that can be true.
    pub(super) fn matches(
        &self,
        values: &Values,
        atom: &Atom,
        mut bindings: Bindings,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Stop> {
        let mut found = Vec::new();
        if atom.predicate.index() < self.tables.len() {
            stopped(self.evaluator(values).rows(atom, &mut bindings, meter, &mut |row, _, _| {
                found.push(self.at(atom.predicate, row));
                GO_ON
            }))?;
        }
        Ok(found)
    }

    /// Matches patterns with the atoms that can be true.
    pub(super) fn evaluator<'a>(&'a self, values: &'a Values) -> Evaluator<'a> {
        Evaluator { values, tables: &self.tables, lookups: &self.lookups }
    }
}

/// A ground program: each instance of a rule whose body can hold in some model.
///
/// `q(1). { r(1) }. p(X) :- q(X), not r(X).` has three instances: the fact, the choice, and
/// `p(1) :- q(1), not r(1).` None is simplified, so `q(1)` stays in that body though it is a fact.
#[derive(Debug)]
pub(crate) struct Ground {
    pub program: Arc<Program>,
    pub semantics: Semantics,
    pub atoms: Atoms,
    pub instances: Vec<Instance>,
    pub tests: Vec<Test>,
    /// For each atom, the instances with it in their heads, each with its position there.
    pub(super) givers: Csr<(u32, u32)>,
    /// For each predicate, whether all its possible atoms are true in every model.
    pub(super) definite: Vec<bool>,
    pub(super) marks: Marks,
}

impl Ground {
    pub fn rule(&self, instance: &Instance) -> Option<&Rule> {
        instance.rule.map(|rule| &self.program.rules[rule as usize])
    }

    pub(super) fn tests_of<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = &'a Test> {
        instance.tests.iter().map(|&test| &self.tests[test as usize])
    }

    pub fn is_choice(&self, instance: &Instance) -> bool {
        self.rule(instance).is_some_and(|rule| matches!(rule.head, Head::Choice(_)))
    }

    pub(super) fn note(&self, instance: &Instance) -> Option<Note> {
        if let Head::Note(note) = self.rule(instance)?.head { Some(note) } else { None }
    }

    pub(super) fn notes(&self, note: Note) -> impl Iterator<Item = (usize, &Instance)> {
        self.instances.iter().enumerate().filter(move |(_, it)| self.note(it) == Some(note))
    }

    pub(super) fn is_certain(&self, atom: u32) -> bool {
        atom < self.atoms.possible() && self.definite[self.atoms.get(atom).0.index()]
    }

    pub(super) fn is_shown(&self, atom: u32) -> bool {
        self.program.shown.as_ref().is_none_or(|shown| shown.contains(&self.atoms.get(atom).0))
    }

    pub fn literal_text(&self, kb: &KnowledgeBase, (sign, atom): Literal) -> String {
        format!("{}{}", sign.prefix(), self.atoms.text(kb, atom))
    }

    /// The instance as a rule.
    pub fn text(&self, kb: &KnowledgeBase, instance: &Instance) -> String {
        let mut heads = instance.heads.iter().map(|head| self.atoms.text(kb, head.atom));
        let body = instance.body.iter().map(|literal| self.literal_text(kb, *literal));
        let tests = self.tests_of(instance).map(|test| test.text.clone());
        match (heads.join("; "), body.chain(tests).join(", ")) {
            (head, body) if head.is_empty() => format!(":- {body}."),
            (head, body) if body.is_empty() => format!("{head}."),
            (head, body) => format!("{head} :- {body}."),
        }
    }

    /// What `#show` lets through of a model, in the order of the text.
    pub fn shown(&self, kb: &KnowledgeBase, model: &Interpretation) -> Vec<String> {
        let atoms = model.atoms().filter(|&atom| self.is_shown(atom));
        let terms = self.notes(Note::Show).filter(|(_, instance)| model.applies(instance));
        let terms = terms.map(|(_, instance)| kb.value_text(instance.terms[0]));
        let atoms = atoms.map(|atom| self.atoms.text(kb, atom));
        atoms.chain(terms).sorted_unstable().dedup().collect()
    }
}

impl Test {
    pub(super) fn sign(&self) -> Sign {
        if let SetKind::Aggregate { sign, .. } = self.kind { sign } else { Sign::Plain }
    }
}

/// The truth of each atom, and with it that of each test.
#[derive(Clone, Debug)]
pub(crate) struct Interpretation {
    pub(super) atoms: Vec<bool>,
    pub(super) tests: Vec<bool>,
}

impl Interpretation {
    /// Judges the tests by their definitions.
    pub(super) fn new(ground: &Ground, values: &Values, atoms: Vec<bool>) -> Self {
        let mut model = Self { atoms, tests: Vec::new() };
        let judge = |test: &Test| {
            let mut cases = model.cases(test);
            let Some(evaluator) = AggregateEvaluator::of(test.kind, values) else {
                return cases.all(|case| case.literal.is_some_and(|literal| model.holds(literal)));
            };
            let value = evaluator.value(&cases.map(|case| case.tuple).dedup().collect_vec());
            let meets = |&(relation, bound): &(Relation, Value)| {
                relation.admits(order(&value, &Datum::Known(bound), values))
            };
            test.sign().holds(test.guards.iter().all(meets))
        };
        model.tests = ground.tests.iter().map(judge).collect();
        model
    }

    pub fn atoms(&self) -> impl Iterator<Item = u32> {
        (0..self.atoms.len() as u32).filter(|&atom| self.has(atom))
    }

    pub fn has(&self, atom: u32) -> bool {
        self.atoms[atom as usize]
    }

    pub fn holds(&self, (sign, atom): Literal) -> bool {
        sign.holds(self.has(atom))
    }

    pub fn all_hold(&self, literals: &[Literal]) -> bool {
        literals.iter().all(|literal| self.holds(*literal))
    }

    /// The cases whose conditions hold.
    pub fn cases<'a>(&'a self, test: &'a Test) -> impl Iterator<Item = &'a Case> {
        test.cases.iter().filter(|case| self.all_hold(&case.condition))
    }

    /// Whether the body holds.
    pub fn applies(&self, instance: &Instance) -> bool {
        self.all_hold(&instance.body)
            && instance.tests.iter().all(|&test| self.tests[test as usize])
    }

    /// Whether the atom is true, and its condition too.
    pub fn gives(&self, head: &Disjunct) -> bool {
        self.has(head.atom) && self.all_hold(&head.condition)
    }

    /// The positive body of an instance in the reduct, with the condition of one of its heads.
    pub fn premises<'a>(
        &'a self,
        ground: &'a Ground,
        instance: &'a Instance,
        condition: &'a [Literal],
    ) -> impl Iterator<Item = u32> {
        let tests = ground.tests_of(instance).filter(|test| test.kind == SetKind::Conditional);
        let conditionals = tests.flat_map(|test| self.cases(test)).flat_map(|it| &it.literal);
        positive(instance.body.iter().chain(condition).chain(conditionals))
    }
}

pub(crate) fn positive<'a>(
    literals: impl IntoIterator<Item = &'a Literal>,
) -> impl Iterator<Item = u32> {
    literals.into_iter().filter(|(sign, _)| *sign == Sign::Plain).map(|(_, atom)| *atom)
}

/// clingo's operations are total and rules are safe, so only the budget can end a search.
pub(super) fn stopped(searched: Searched) -> Result<(), Stop> {
    if let Err(Failure::Stopped(stop)) = searched { Err(stop) } else { Ok(()) }
}
