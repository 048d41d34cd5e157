//! A program as it is solved: predicates with their clauses, and global constraints.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::clause::{Clause, Place};
use super::term::{Functor, Term, Terms};
use crate::error::Diagnostic;
use crate::read::Source;

/// What a first argument must agree on with a clause's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Number(u32),
    Functor(Functor),
}

fn key(terms: &Terms, atom: Term) -> Option<Key> {
    match *terms.args(atom).first()? {
        Term::Number(number) => Some(Key::Number(number)),
        first => terms.functor(first).map(Key::Functor),
    }
}

pub(super) struct Predicate {
    pub functor: Functor,
    pub clauses: Vec<Rc<Clause>>,
    /// The positions of the clauses, by their first argument. A variable there has no key.
    positions: FxHashMap<Option<Key>, Vec<usize>>,
    /// Predicates that depend on each other share this number.
    pub component: usize,
    /// Whether it depends on no abducible and no loop through negation, so that all stable models
    /// agree on it.
    pub is_stratified: bool,
    /// Whether `#show` names it, and whether it names its default negation.
    pub shown: [bool; 2],
    /// Whether it has a `#pred`, and whether its default negation has.
    pub worded: [bool; 2],
    /// Whether any clause has a literal in its body.
    pub has_rules: bool,
    /// The first directive that names it, which shows that having no rules is no slip.
    pub declared: Option<Place>,
}

impl Predicate {
    pub fn add(&mut self, terms: &Terms, clause: Clause) {
        let key = clause.head.and_then(|head| key(terms, head));
        self.positions.entry(key).or_default().push(self.clauses.len());
        self.has_rules |= !clause.body.is_empty() && !clause.is_abducible();
        self.clauses.push(Rc::new(clause));
    }

    /// The first clause from position `from` on whose head does not clash with `atom`.
    pub fn candidate(&self, terms: &Terms, atom: Term, mut from: usize) -> Option<usize> {
        let key = key(terms, atom);
        loop {
            if key.is_some() {
                let next = |key| {
                    let positions = self.positions.get(&key)?;
                    positions.get(positions.partition_point(|&at| at < from)).copied()
                };
                from = next(key).into_iter().chain(next(None)).min()?;
            }
            let head = self.clauses.get(from)?.head?;
            if !terms.pairs(head, atom).any(|(a, b)| terms.clash(a, b)) {
                return Some(from);
            }
            from += 1;
        }
    }
}

/// A `#pred` directive.
pub(super) struct Template {
    pub negated: bool,
    pub atom: Term,
    pub names: Vec<String>,
    pub text: String,
}

#[derive(Default)]
pub(crate) struct Program {
    pub(super) terms: Terms,
    pub(super) predicates: Vec<Predicate>,
    pub(super) ids: FxHashMap<Functor, usize>,
    /// Those written, then those for odd loops, then those for classical negation.
    pub(super) constraints: Vec<Rc<Clause>>,
    pub(super) queries: Vec<Query>,
    pub(super) templates: Vec<Template>,
    pub(super) has_show: bool,
    pub(super) sources: Vec<Rc<Source>>,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone)]
pub(crate) struct Query {
    pub(super) clause: Rc<Clause>,
    /// As it was written, but on one line and without comments.
    pub text: String,
}

impl Program {
    pub(super) fn predicate(&mut self, functor: Functor) -> usize {
        *self.ids.entry(functor).or_insert_with(|| {
            self.predicates.push(Predicate {
                functor,
                clauses: Vec::new(),
                positions: FxHashMap::default(),
                // One that a query brings in after the analysis has no clauses.
                component: usize::MAX,
                is_stratified: true,
                shown: [false; 2],
                worded: [false; 2],
                has_rules: false,
                declared: None,
            });
            self.predicates.len() - 1
        })
    }

    pub(super) fn point(&self, place: Place, diagnostic: Diagnostic) -> Diagnostic {
        let source = &self.sources[place.source];
        diagnostic.at_span(&source.name, &source.text, place.start..place.end)
    }

    pub(super) fn has_constraints(&self) -> bool {
        !self.constraints.is_empty()
    }

    /// The queries written in the files.
    pub(crate) fn queries(&self) -> &[Query] {
        &self.queries
    }

    /// Global constraints included.
    pub(super) fn clauses(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.predicates.iter().flat_map(|predicate| &predicate.clauses).chain(&self.constraints)
    }

    pub(crate) fn clause_count(&self) -> usize {
        self.clauses().count()
    }
}
