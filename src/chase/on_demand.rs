//! Finds the instances that derive one atom, for the rules whose instances were not stored.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::closure::step_of;
use super::context::{Context, Wanted};
use super::flat::{FlatAtom, FlatRule};
use super::found::{Found, UNKNOWN};
use super::index::Indexes;
use super::lift::lift;
use super::plan::Plan;
use super::rounds::Rounds;
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::eval::{Evaluator, Failure};
use crate::kb::{KnowledgeBase, Predicate, Table};

/// Which of the instances that derive an atom are asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Which {
    All,
    /// Without those that split a transitive path anywhere but before its last step. Any set of
    /// statements derives the same atoms by these, so they give the same explanations and repairs.
    /// They do not give every proof.
    Lean,
    /// Lean, but a symmetric predicate may turn a whole path round, and not only a step.
    Turned,
    /// One whose premises came before the atom, if there is one.
    Earlier,
}

/// What a chase left.
pub(crate) struct Model<'a> {
    pub kb: &'a KnowledgeBase,
    pub tables: &'a [Arc<Table>],
    /// For each table, the id of the atom in its first row.
    pub first_atom: &'a [u32],
    pub evaluator: Evaluator<'a>,
}

/// Room for the edges that are found on demand. One serves for atom after atom.
#[derive(Default)]
pub(crate) struct EdgeBuffer {
    found: Found,
    /// For each edge: its statement, the number of its premises, and their atoms.
    pub words: Vec<u32>,
}

/// All that is needed to find the instances of some rules again, by a join with the head bound.
#[derive(Debug, Default)]
pub(crate) struct OnDemand {
    /// Their positions in the knowledge base, in order.
    pub rules: Vec<u32>,
    pub rounds: Rounds,
    /// Each predicate that a transitive rule closes, with its table of steps.
    pub steps: Vec<(Predicate, Arc<Table>)>,
    joins: OnceLock<Joins>,
}

#[derive(Debug)]
struct Joins {
    /// Those of the predicates, and then some that the joins add.
    tables: Vec<Arc<Table>>,
    indexes: Indexes,
    /// Each rule's join, and its lean one if that differs.
    plans: Vec<(Backward, Option<Backward>)>,
    by_head: Csr<u32>,
}

type Backward = (FlatRule, Plan);

impl OnDemand {
    pub fn new(rules: Vec<u32>, rounds: Rounds, steps: Vec<(Predicate, Arc<Table>)>) -> Self {
        Self { rules, rounds, steps, joins: OnceLock::new() }
    }

    fn joins(&self, kb: &KnowledgeBase, tables: &[Arc<Table>]) -> Joins {
        let (mut tables, mut indexes, predicates) =
            (tables.to_vec(), Indexes::default(), tables.len());
        let backward =
            |&number: &u32| FlatRule::backward(number as usize, &kb.rules[number as usize]);
        let rules = lift(self.rules.iter().map(backward), &mut tables);
        let first_steps = tables.len();
        tables.extend(self.steps.iter().map(|(_, steps)| steps.clone()));
        let by_head = Csr::grouped(predicates, || {
            rules.iter().map(|rule| rule.shape.head.table as u32).zip(0..)
        });
        let mut planned = |rule: FlatRule| {
            let plan =
                Plan::new(&rule, Some(rule.shape.premises), &tables, &|_| false, &mut indexes);
            (rule, Plan { shared_columns: None, ..plan })
        };
        let plans = rules.into_iter().map(|rule| {
            let lean = step_of(&rule.shape).and_then(|slots| {
                let closed =
                    self.steps.iter().position(|it| it.0.index() == rule.shape.head.table)?;
                let mut lean = rule.clone();
                lean.shape
                    .body
                    .push(FlatAtom { table: first_steps + closed, slots: slots[..].into() });
                Some(planned(lean))
            });
            (planned(rule), lean)
        });
        let plans = plans.collect();
        Joins { tables, indexes, plans, by_head }
    }

    /// Adds the instances that derive a row to the buffer's `words`.
    pub fn add_edges(
        &self,
        Model { kb, tables: chased, first_atom, evaluator }: Model,
        (predicate, row): (Predicate, u32),
        which: Which,
        EdgeBuffer { found, words }: &mut EdgeBuffer,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Joins { tables, indexes, plans, by_head } =
            self.joins.get_or_init(|| self.joins(kb, chased));
        if predicate.index() >= by_head.len() {
            return Ok(());
        }
        let round = (which == Which::Earlier).then(|| self.rounds.of(predicate.index(), row));
        let plans = by_head[predicate.0].iter().map(|&it| &plans[it as usize]);
        let is_symmetry =
            |(whole, lean): &(Backward, Option<_>)| lean.is_some() && whole.0.shape.premises == 1;
        for both @ (whole, lean) in plans {
            let is_lean = match which {
                Which::All => false,
                Which::Turned => !is_symmetry(both),
                Which::Lean | Which::Earlier => true,
            };
            let (rule, plan) = lean.as_ref().filter(|_| is_lean).unwrap_or(whole);
            let premises = &rule.shape.body[..rule.shape.premises];
            let mut ends = SmallVec::<[u32; 8]>::from_elem(UNKNOWN, rule.shape.body.len());
            for (end, atom) in ends.iter_mut().zip(premises) {
                *end = match round {
                    // A step and its reverse are copied into their closure in one round.
                    Some(_) if is_symmetry(both) => row,
                    Some(round) => self.rounds.end_before(atom.table, round),
                    None => UNKNOWN,
                };
            }
            let wanted = if round.is_some() { Wanted::OneEdge } else { Wanted::Edges };
            let (ends, rules) = (&ends[..], &kb.rules);
            let context = Context {
                rule,
                plan,
                wanted,
                tables,
                ends,
                rules,
                indexes,
                evaluator,
                is_second_pass: true,
            };
            found.clear();
            if let Err(Failure::Stopped(stop)) = context.run(&[row], meter, found) {
                return Err(stop);
            }
            for record in found.instances.chunks_exact(2 + premises.len()) {
                words.extend([record[0], premises.len() as u32]);
                let rows = premises.iter().zip(&record[2..]);
                words.extend(rows.map(|(atom, row)| first_atom[atom.table] + row));
                if round.is_some() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
