//! A program as it is solved: predicates with their clauses, and global constraints.

use std::sync::Arc;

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

#[derive(Clone, Default)]
pub(super) struct Predicate {
    pub functor: Functor,
    pub clauses: Vec<Clause>,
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
    /// The first directive that names it. A declared predicate may lack rules without a warning.
    pub declared: Option<Place>,
}

impl Predicate {
    pub fn add(&mut self, terms: &Terms, clause: Clause) {
        let key = clause.head.and_then(|head| key(terms, head));
        self.positions.entry(key).or_default().push(self.clauses.len());
        self.has_rules |= !clause.body.is_empty() && !clause.is_abducible();
        self.clauses.push(clause);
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
#[derive(Clone)]
pub(super) struct Template {
    pub negated: bool,
    pub atom: Term,
    pub names: Vec<String>,
    pub text: String,
}

/// Reading a query adds terms, predicates and warnings. To leave a program as it is, read the
/// query into an `overlay`.
#[derive(Clone, Default)]
pub(crate) struct Program {
    pub(super) terms: Terms,
    pub(super) predicates: Vec<Arc<Predicate>>,
    pub(super) ids: FxHashMap<Functor, usize>,
    /// Those written, then those for odd loops, then those for classical negation.
    pub(super) constraints: Arc<Vec<Clause>>,
    pub(super) queries: Arc<Vec<Query>>,
    pub(super) templates: Arc<Vec<Template>>,
    pub(super) has_show: bool,
    pub(super) sources: Vec<Arc<Source>>,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone)]
pub(crate) struct Query {
    pub(super) clause: Arc<Clause>,
    /// As it was written, but on one line and without comments.
    pub text: String,
}

impl Program {
    /// A program to read queries into. It shares the clauses, indexes, templates and sources of
    /// this one, and starts without warnings.
    pub(crate) fn overlay(&self) -> Self {
        Self { warnings: Vec::new(), ..self.clone() }
    }

    pub(super) fn predicate(&mut self, functor: Functor) -> usize {
        *self.ids.entry(functor).or_insert_with(|| {
            // One that a query brings in after the analysis has no clauses.
            let (component, is_stratified) = (usize::MAX, true);
            let new = Predicate { functor, component, is_stratified, ..Predicate::default() };
            self.predicates.push(Arc::new(new));
            self.predicates.len() - 1
        })
    }

    /// Only the reading of files calls this, when no overlay exists yet, so nothing is copied.
    pub(super) fn predicate_mut(&mut self, id: usize) -> &mut Predicate {
        Arc::make_mut(&mut self.predicates[id])
    }

    pub(super) fn point(&self, place: Place, diagnostic: Diagnostic) -> Diagnostic {
        let source = &self.sources[place.source];
        diagnostic.at_span(&source.name, &source.text, place.start..place.end)
    }

    /// The queries written in the files.
    pub(crate) fn queries(&self) -> &[Query] {
        &self.queries
    }

    /// Global constraints included.
    pub(super) fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.predicates.iter().flat_map(|predicate| &predicate.clauses).chain(&*self.constraints)
    }

    pub(crate) fn clause_count(&self) -> usize {
        self.clauses().count()
    }
}
