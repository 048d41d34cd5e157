//! Reads the ground program off the tables of the chase.

use std::sync::Arc;

use itertools::Itertools;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregate::AggregateEvaluator;
use super::overapproximate::{
    Overapproximation, RuleTables, SetTables, recursive, strong_components,
};
use super::stages::Assignment;
use super::{Atoms, Case, Disjunct, Ground, Instance, Literals, Semantics, Test, positive};
use crate::budget::{Budget, Meter, Stop};
use crate::csr::Csr;
use crate::error::{Diagnostic, Error};
use crate::kb::clingo::{integer, is_undefined, special};
use crate::kb::program::{self, Conjunction, Head, Note, Program, Rule, Set, SetKind, Sign};
use crate::kb::{AggregateFunction, Atom, Datum, KnowledgeBase, StatementId, Table, Value};
use crate::read::clingo::with_values;
use crate::slips::text_against_numbers;

/// The cases of a set, by the values of its globals.
type Cases = FxHashMap<Vec<Value>, Arc<[Case]>>;

struct Instantiator<'a> {
    kb: &'a mut KnowledgeBase,
    tables: &'a [Arc<Table>],
    atoms: Atoms,
    instances: Vec<Instance>,
    tests: Vec<Test>,
    /// The statements that lose instances to an undefined value.
    undefined: Vec<StatementId>,
    blank: Value,
    meter: Meter,
}

impl Ground {
    /// Grounds the program of a knowledge base, which gains terms and warnings.
    pub fn new(
        kb: &mut KnowledgeBase,
        semantics: Semantics,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let program = kb.asp.clone().unwrap_or_default();
        let mut approximation = Overapproximation::new(kb.clone(), &program, semantics)?;
        let tables = approximation.chase(&program, budget)?;
        kb.values = approximation.kb.values;
        let raised =
            approximation.undefined_flags.iter().filter(|(flag, _)| tables[flag.index()].len() > 0);
        let atoms = Atoms::new(tables[..kb.tables.len()].to_vec());
        let facts = kb.facts.iter().map(|fact| Instance {
            statement: fact.statement,
            rule: None,
            heads: [plain(atoms.at(fact.predicate, fact.row))].into(),
            body: Literals::new(),
            tests: Vec::new(),
            terms: Vec::new(),
        });
        let mut maker = Instantiator {
            instances: facts.collect(),
            blank: kb.values.intern(&special("_")),
            kb,
            tables: &tables,
            atoms,
            tests: Vec::new(),
            undefined: raised.map(|(_, statement)| *statement).collect(),
            meter: Meter::new(budget),
        };
        for ((rule, layout), number) in program.rules.iter().zip(&approximation.rules).zip(0..) {
            maker.add(rule, layout, number)?;
        }
        let Instantiator { atoms, mut instances, tests, undefined, .. } = maker;
        merge_repeats(&program, &mut instances);
        for statement in undefined.into_iter().sorted_unstable().dedup() {
            let warning = Diagnostic::new(
                "an operation is undefined in some instances of this statement, so they are dropped",
            );
            let hint = "look for a division by zero, or a name or a string where a number belongs";
            kb.warnings.push(kb.point(statement, warning.with_hint(hint)));
        }
        kb.warnings.extend(text_against_numbers(kb, atoms.evaluator(&kb.values)));
        let givers = Csr::grouped(atoms.len(), || {
            instances.iter().zip(0..).flat_map(|(instance, number)| {
                instance.heads.iter().zip(0..).map(move |(head, at)| (head.atom, (number, at)))
            })
        });
        let (definite, marks) = (approximation.definite, approximation.marks);
        let ground = Self { program, semantics, atoms, instances, tests, givers, definite, marks };
        ground.require_no_recursive_sets(kb)?;
        Ok(ground)
    }

    /// Without a positive cycle through them, aggregates and conditions can be judged in the model.
    fn require_no_recursive_sets(&self, kb: &KnowledgeBase) -> Result<(), Diagnostic> {
        let rules = &self.program.rules;
        if rules.iter().all(|rule| rule.sets.is_empty() || rule.heads().next().is_none()) {
            return Ok(());
        }
        // Atoms, then tests, then instances.
        let first_test = self.atoms.len() as u32;
        let first_instance = first_test + self.tests.len() as u32;
        let (mut edges, mut watched) = (Vec::new(), Vec::new());
        for (test, node) in self.tests.iter().zip(first_test..) {
            let cases = test.cases.iter().filter(|_| test.sign() == Sign::Plain);
            edges.extend(cases.flat_map(|it| positive(&it.condition)).map(|atom| (node, atom)));
        }
        let instances = self.instances.iter().zip(first_instance..);
        for (instance, node) in instances.filter(|it| !it.0.heads.is_empty()) {
            edges.extend(instance.heads.iter().map(|head| (head.atom, node)));
            let conditionals = self.tests_of(instance).filter(|it| it.kind == SetKind::Conditional);
            let literals = conditionals.flat_map(|it| it.cases.iter()).flat_map(|it| &it.literal);
            edges.extend(positive(instance.body.iter().chain(literals)).map(|atom| (node, atom)));
            let conditions = instance.heads.iter().flat_map(|head| positive(&head.condition));
            watched.extend(conditions.map(|atom| (node, atom, None)));
            let tests = instance.tests.iter().zip(0..);
            watched.extend(tests.map(|(test, nth)| (node, first_test + test, Some(nth))));
        }
        edges.extend(watched.iter().map(|(from, to, _)| (*from, *to)));
        let (_, component) = strong_components(&DiGraph::from_edges(edges));
        let cyclic =
            watched.iter().filter(|(a, b, _)| component[*a as usize] == component[*b as usize]);
        let mut sets = cyclic.filter_map(|(node, _, nth)| {
            let rule = self.rule(&self.instances[(node - first_instance) as usize])?;
            let mut sets =
                rule.sets.iter().filter(|set| (set.kind == SetKind::Disjunct) == nth.is_none());
            Some(recursive(kb, rule.statement, sets.nth(nth.unwrap_or(0))?))
        });
        sets.next().map_or(Ok(()), Err)
    }
}

/// A head without a condition.
fn plain(atom: u32) -> Disjunct {
    Disjunct { atom, condition: Literals::new() }
}

/// Pools and computed variables can make one instance of a statement several times, and each would
/// give the same proofs. Disjunctions stay apart, since each can support an atom of its own.
fn merge_repeats(program: &Program, instances: &mut Vec<Instance>) {
    let statements = program.rules.chunk_by(|a, b| a.statement == b.statement);
    let suspects: FxHashSet<_> = statements
        .filter(|rules| rules.len() > 1 || !rules[0].body.computations.is_empty())
        .map(|rules| rules[0].statement)
        .collect();
    let mut seen = FxHashSet::default();
    instances.retain(|Instance { statement, heads, body, tests, terms, .. }| match &heads[..] {
        [head] if suspects.contains(statement) => {
            seen.insert((*statement, head.clone(), body.clone(), tests.clone(), terms.clone()))
        }
        _ => true,
    });
}

impl Instantiator<'_> {
    fn add(&mut self, rule: &Rule, layout: &RuleTables, number: u32) -> Result<(), Stop> {
        let mut assignment = Assignment::new(rule, &mut self.kb.values);
        let mut sets = Vec::new();
        for (set, tables) in rule.sets.iter().zip(&layout.sets) {
            sets.push((set, self.cases(rule, set, tables)?, FxHashMap::default()));
        }
        let table = &self.tables[layout.instances.predicate.index()];
        for row in 0..table.len() {
            assignment.load(&layout.instances, table.row(row));
            let terms = match rule.head {
                Head::Note(_) => assignment.terms(&rule.terms, &mut self.kb.values),
                _ => self.label(rule, &assignment).unwrap_or_default(),
            };
            let is_integer =
                |term: &Value| integer(&Datum::Known(*term), &self.kb.values).is_some();
            if matches!(rule.head, Head::Note(Note::Cost)) && !terms[..2].iter().all(is_integer) {
                self.undefined.push(rule.statement);
                continue;
            }
            let heads = rule.plain_heads().iter().map(|head| plain(self.atom(head, &assignment)));
            let mut instance = Instance {
                statement: rule.statement,
                rule: Some(number),
                heads: heads.collect(),
                body: self.literals(&rule.body, &assignment)?,
                tests: Vec::new(),
                terms,
            };
            for (set, cases, known) in &mut sets {
                let globals: Vec<_> =
                    set.globals.iter().map(|&it| assignment.0[it as usize]).collect();
                let cases = cases.get(&globals).cloned().unwrap_or_default();
                self.meter.spend(cases.len())?;
                if set.kind == SetKind::Disjunct {
                    let disjunct = |case: &Case| {
                        Some(Disjunct { atom: case.literal?.1, condition: case.condition.clone() })
                    };
                    instance.heads.extend(cases.iter().filter_map(disjunct));
                    continue;
                }
                let guards = set.guards.iter().map(|(relation, term)| {
                    (*relation, assignment.term(term, &mut self.kb.values))
                });
                let key = (globals, guards.collect::<Vec<_>>());
                instance.tests.push(*known.entry(key).or_insert_with_key(|(_, guards)| {
                    let text = self.text(rule, set, &assignment);
                    self.tests.push(Test { kind: set.kind, cases, guards: guards.clone(), text });
                    self.tests.len() as u32 - 1
                }));
            }
            instance.heads.sort();
            instance.heads.dedup();
            self.instances.push(instance);
        }
        Ok(())
    }

    /// As in xclingo, an instance has no label if one of the arguments is undefined.
    fn label(&mut self, rule: &Rule, assignment: &Assignment) -> Option<Vec<Value>> {
        if rule.terms.is_empty() {
            return None;
        }
        let bindings = assignment.0.iter().map(|&value| Some(Datum::Known(value))).collect();
        let KnowledgeBase { values, limits, .. } = &mut *self.kb;
        let data = self.atoms.evaluator(values).terms(&rule.terms, &bindings).ok()?;
        let value = |datum: &Datum| match is_undefined(datum, values) {
            true => None,
            false => datum.intern(values, *limits),
        };
        data.iter().map(value).collect()
    }

    /// The set as it was written, with values for the rule's global variables.
    fn text(&self, rule: &Rule, set: &Set, assignment: &Assignment) -> String {
        let mut shared = set.globals.clone();
        set.guards.iter().for_each(|(_, term)| term.each_variable(&mut |it| shared.push(it)));
        with_values(&set.text, |name| {
            let variable = shared.iter().find(|&&it| *rule.variables[it as usize] == *name)?;
            Some(self.kb.value_text(assignment.0[*variable as usize]))
        })
    }

    fn cases(&mut self, rule: &Rule, set: &Set, layout: &SetTables) -> Result<Cases, Stop> {
        let mut groups = FxHashMap::<Vec<Value>, Vec<Case>>::default();
        let mut assignment = Assignment::new(rule, &mut self.kb.values);
        for (element, rows) in set.elements.iter().zip(&layout.elements) {
            let table = &self.tables[rows.predicate.index()];
            for row in (0..table.len()).map(|row| table.row(row)) {
                assignment.load(rows, row);
                let literal = element.literal.as_ref();
                let case = Case {
                    tuple: assignment.tuple(&element.terms, &mut self.kb.values),
                    literal: literal.map(|it| (it.sign, self.atom(&it.atom, &assignment))),
                    condition: self.literals(&element.condition, &assignment)?,
                };
                let evaluator = AggregateEvaluator::of(set.kind, &self.kb.values);
                let sum = evaluator.filter(|it| it.fold == AggregateFunction::Sum);
                if sum.is_some_and(|it| it.weight(case.tuple).is_none()) {
                    self.undefined.push(rule.statement);
                }
                groups.entry(row[..set.globals.len()].to_vec()).or_default().push(case);
            }
        }
        groups.values_mut().for_each(|cases| cases.sort_by_key(|case| case.tuple));
        Ok(groups.into_iter().map(|(globals, cases)| (globals, cases.into())).collect())
    }

    fn atom(&mut self, atom: &Atom, assignment: &Assignment) -> u32 {
        self.atoms.intern(atom.predicate, assignment.terms(&atom.args, &mut self.kb.values))
    }

    fn literals(&mut self, body: &Conjunction, assignment: &Assignment) -> Result<Literals, Stop> {
        self.meter.spend(40 * (1 + body.literals.len()))?;
        let mut literals = Literals::new();
        for program::Literal { sign, atom } in &body.literals {
            let has_value = |variable: u32| assignment.0[variable as usize] != self.blank;
            let mut matches = Vec::new();
            // An atom with `_` in it stands under `not`, and denies each of its possible instances.
            if !atom.has_only(&has_value) {
                let known = |&it: &Value| (it != self.blank).then_some(Datum::Known(it));
                let bindings = assignment.0.iter().map(known).collect();
                matches = self.atoms.matches(&self.kb.values, atom, bindings, &mut self.meter)?;
            }
            if matches.is_empty() {
                literals.push((*sign, self.atom(atom, assignment)));
            }
            literals.extend(matches.into_iter().map(|atom| (Sign::Not, atom)));
        }
        Ok(literals)
    }
}
