//! Checks single steps of a derivation against the statements that they cite.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::{Bindings, Judge, aggregate_value};
use crate::budget::{Budget, Meter, Stop};
use crate::csr::Csr;
use crate::graph::{AtomId, Graph};
use crate::kb::{
    Aggregate, Atom, Condition, Datum, KnowledgeBase, Predicate, Rule, StatementId, Value, Values,
};
use crate::sync::lock;

/// The claim that a statement gives an atom from these premises, in the order of the rule's body.
///
/// With `[r] manager(X) :- boss(X, _).`, one step has the atom `manager(ann)`, the statement `r`
/// and the premise `boss(ann,bob)`. A stated fact is a step without premises.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub atom: AtomId,
    pub statement: StatementId,
    pub premises: &'a [AtomId],
}

/// The atoms of one predicate, by their value in one column.
type Column = FxHashMap<Value, Vec<AtomId>>;
/// The address of an aggregate or a rule, which its knowledge base keeps alive.
type Address = usize;
/// The positions of a statement's rules, by their head's predicate and its first argument, if that
/// is ground.
type Block = FxHashMap<(Predicate, Option<Value>), Vec<usize>>;
const MOST_SCANNED_RULES: usize = 32;
type Memo<K, V> = Mutex<FxHashMap<K, V>>;

/// What checking one step finds out that later steps would otherwise work out again.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    stating: Arc<OnceLock<Stating>>,
    blocks: Memo<StatementId, Arc<Block>>,
    columns: Arc<Memo<(Predicate, usize), Arc<Column>>>,
    /// By the values of the variables that an aggregate shares with its rule.
    aggregates: Memo<(Address, Bindings<Datum>), Option<Datum>>,
    /// All that a rule with a range gives from some premises.
    ranges: Memo<(Address, Vec<AtomId>), Arc<FxHashSet<AtomId>>>,
}

impl Findings {
    /// What still holds in an overlay of the knowledge base. The rest has ids of values and
    /// addresses of rules, which the next overlay may give to others.
    pub fn indexes_alone(&self) -> Self {
        Self { stating: self.stating.clone(), columns: self.columns.clone(), ..Self::default() }
    }
}

/// The statements that state each row of the knowledge base's tables.
#[derive(Debug)]
struct Stating {
    /// For each predicate, the number in `statements` of its first row.
    first_row: Vec<u32>,
    statements: Csr<StatementId>,
}

impl Stating {
    fn new(kb: &KnowledgeBase) -> Self {
        let (mut first_row, mut rows) = (Vec::new(), 0);
        for table in &kb.tables {
            first_row.push(rows);
            rows += table.len();
        }
        let statements = Csr::grouped(rows as usize, || {
            kb.facts.iter().map(|it| (first_row[it.predicate.index()] + it.row, it.statement))
        });
        Self { first_row, statements }
    }
}

/// Reads the rules as they were written, and nothing of the chase's plans or indexes.
///
/// It takes one thing on trust: which atoms the graph has, where a negation or an aggregate asks.
#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub kb: &'a KnowledgeBase,
    pub graph: &'a Graph,
    pub findings: &'a Findings,
}

impl Checker<'_> {
    /// Whether the statement does give the atom from the premises.
    pub fn accepts(mut self, claim: Claim) -> bool {
        claim.premises.is_empty() && self.is_stated(claim) || self.is_derived(claim)
    }

    fn is_derived(&mut self, claim: Claim) -> bool {
        let rules = self.kb.rules_of(claim.statement);
        if rules.len() <= MOST_SCANNED_RULES {
            return rules.iter().any(|rule| self.gives(rule, claim));
        }
        let index = || {
            let mut block = Block::default();
            for (position, Rule { head, .. }) in rules.iter().enumerate() {
                let first = head.args.first().and_then(|arg| arg.ground(&self.kb.values));
                block.entry((head.predicate, first)).or_default().push(position);
            }
            block.into()
        };
        let block =
            lock(&self.findings.blocks).entry(claim.statement).or_insert_with(index).clone();
        let (predicate, args) = self.graph.atom(claim.atom);
        let fitting = [args.first().copied(), None].map(|first| block.get(&(predicate, first)));
        fitting.into_iter().flatten().flatten().any(|&position| self.gives(&rules[position], claim))
    }

    fn is_stated(&self, Claim { atom, statement, .. }: Claim) -> bool {
        let (predicate, args) = self.graph.atom(atom);
        if let Some(fact) = self.kb.statement(statement).plain_fact() {
            return (fact.predicate, self.kb.args(fact)) == (predicate, args);
        }
        // A stated row has the same number in the graph as in the knowledge base.
        let row = atom.0 - self.graph.atoms_of(predicate).start;
        let table = &self.kb.tables[predicate.index()];
        let Stating { first_row, statements } =
            self.findings.stating.get_or_init(|| Stating::new(self.kb));
        row < table.len()
            && table.row(row) == args
            && statements[first_row[predicate.index()] + row].contains(&statement)
    }

    fn gives(&mut self, rule: &Rule, claim: Claim) -> bool {
        let has_head = self.graph.atoms_of(rule.head.predicate).contains(&claim.atom.0);
        if rule.body.atoms.len() != claim.premises.len() || !has_head {
            return false;
        }
        let mut bindings = vec![None; rule.variables.len()];
        let mut pairs = rule.body.atoms.iter().zip(claim.premises);
        let has_premises = pairs.all(|(written, premise)| {
            let (predicate, row) = self.graph.atom(*premise);
            predicate == written.predicate && self.unify_row(written, row, &mut bindings)
        });
        if !has_premises {
            return false;
        }
        if rule.body.conditions.iter().any(|it| matches!(it, Condition::Range(..))) {
            return self.heads(rule, claim.premises, bindings).contains(&claim.atom);
        }
        let (row, mut is_given) = (self.graph.atom(claim.atom).1, false);
        self.each_instance(rule, bindings, |checker, bindings| {
            let mut pairs = rule.head.args.iter().zip(row);
            is_given = pairs.all(|(term, value)| {
                checker.evaluate(term, bindings) == Some(Datum::Known(*value))
            });
        });
        is_given
    }

    /// A range can give a million atoms from the same premises, so it is run through only once.
    fn heads(
        &mut self,
        rule: &Rule,
        premises: &[AtomId],
        bindings: Bindings<Datum>,
    ) -> Arc<FxHashSet<AtomId>> {
        let key = (std::ptr::from_ref(rule) as Address, premises.to_vec());
        if let Some(heads) = lock(&self.findings.ranges).get(&key) {
            return heads.clone();
        }
        let mut heads = FxHashSet::default();
        self.each_instance(rule, bindings, |checker, bindings| {
            heads.extend(checker.find(&rule.head, bindings));
        });
        lock(&self.findings.ranges).entry(key).or_insert(heads.into()).clone()
    }

    fn each_instance(
        &mut self,
        rule: &Rule,
        bindings: Bindings<Datum>,
        mut visit: impl FnMut(&mut Self, &Bindings<Datum>),
    ) {
        if rule.body.conditions.is_empty() {
            return visit(self, &bindings);
        }
        // The chase has done the same work once, so this needs no budget and cannot be stopped.
        let meter = &mut Meter::new(&Budget::default());
        let _ = self.satisfy(&rule.body.conditions, bindings, meter, &mut |checker, bindings| {
            visit(checker, bindings);
            ControlFlow::Continue(())
        });
    }

    /// The atom of the graph that a written atom stands for, if all its variables have values.
    fn find(&mut self, atom: &Atom, bindings: &Bindings<Datum>) -> Option<AtomId> {
        let args = atom.args.iter().map(|arg| self.evaluate(arg, bindings)?.known());
        let args: Vec<_> = args.collect::<Option<_>>()?;
        self.graph.find(atom.predicate, &args)
    }

    /// Some atoms of the graph, among which are all that match.
    fn candidates(mut self, atom: &Atom, bindings: &Bindings<Datum>) -> Vec<AtomId> {
        let args: Vec<_> = atom.args.iter().map(|arg| self.evaluate(arg, bindings)).collect();
        if args.iter().all(Option::is_some) {
            return Vec::from_iter(self.find(atom, bindings));
        }
        let bound = args.iter().enumerate().filter_map(|(at, arg)| Some((at, arg.as_ref()?)));
        let columns: Vec<_> = bound.map(|(at, arg)| (self.column(atom, at), arg.known())).collect();
        let shelves = columns.iter().map(|(column, value)| {
            value.and_then(|value| column.get(&value)).map_or(&[][..], Vec::as_slice)
        });
        match shelves.min_by_key(|shelf| shelf.len()) {
            Some(shelf) => shelf.to_vec(),
            None => self.graph.atoms_of(atom.predicate).map(AtomId).collect(),
        }
    }

    fn column(&self, Atom { predicate, .. }: &Atom, position: usize) -> Arc<Column> {
        let build = || {
            let mut column = Column::default();
            for atom in self.graph.atoms_of(*predicate).map(AtomId) {
                column.entry(self.graph.atom(atom).1[position]).or_default().push(atom);
            }
            column.into()
        };
        lock(&self.findings.columns).entry((*predicate, position)).or_insert_with(build).clone()
    }
}

/// It must not change the knowledge base, so it holds terms that need no interning.
impl Judge for Checker<'_> {
    type Ground = Datum;

    fn values(&self) -> &Values {
        &self.kb.values
    }

    fn known(value: Value) -> Datum {
        Datum::Known(value)
    }

    fn datum(&self, ground: &Datum) -> Datum {
        ground.clone()
    }

    fn ground(&mut self, datum: Datum) -> Option<Datum> {
        Some(datum.settled(&self.kb.values))
    }

    fn args_under(&self, functor: Value, ground: &Datum) -> Option<Vec<Datum>> {
        let values = &self.kb.values;
        (ground.root(values) == values.root(functor)).then(|| ground.args(values))
    }

    fn nonmonotone_matches(
        &self,
        atoms: Vec<&Atom>,
        bindings: &Bindings<Datum>,
        meter: &mut Meter,
    ) -> Result<Vec<Bindings<Datum>>, Stop> {
        let (mut stack, mut found) = (vec![(atoms, bindings.clone())], Vec::new());
        while let Some((mut open, bindings)) = stack.pop() {
            meter.spend(50)?;
            // Counting the arguments without a value is a cheap guess at which atom has few matches.
            let is_bound = |variable: u32| bindings[variable as usize].is_some();
            let unknown = |atom: &&&Atom| {
                let count = atom.args.iter().filter(|arg| !arg.has_only(&is_bound)).count();
                (count > 0 && count == atom.args.len(), count)
            };
            let Some(next) = open.iter().position_min_by_key(unknown) else {
                found.push(bindings);
                continue;
            };
            let atom = open.remove(next);
            for candidate in self.candidates(atom, &bindings).into_iter().rev() {
                let mut extended = bindings.clone();
                if self.unify_row(atom, self.graph.atom(candidate).1, &mut extended) {
                    stack.push((open.clone(), extended));
                }
            }
        }
        Ok(found)
    }

    fn aggregate(
        &mut self,
        aggregate: &Arc<Aggregate>,
        bindings: &Bindings<Datum>,
        meter: &mut Meter,
    ) -> Result<Option<Datum>, Stop> {
        let globals = aggregate.globals.iter().map(|&it| bindings[it as usize].clone());
        let key = (Arc::as_ptr(aggregate) as Address, globals.collect());
        if let Some(value) = lock(&self.findings.aggregates).get(&key) {
            return Ok(value.clone());
        }
        let value = aggregate_value(self, aggregate, bindings, meter)?;
        lock(&self.findings.aggregates).insert(key, value.clone());
        Ok(value)
    }
}
