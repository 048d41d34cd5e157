//! Lists the models of a ground program, or the optimal ones if it has costs.

mod circuit;
mod completion;
mod conflict;
mod loops;
mod model_file;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::ground::{Ground, Interpretation};
use crate::budget::{Budget, Stop};
use crate::kb::clingo::integer;
use crate::kb::program::Note;
use crate::kb::{Datum, KnowledgeBase, Value};
use crate::minimal_sets::Solver;
use circuit::{Circuit, FALSE, TRUE};
use completion::Completion;
pub(crate) use conflict::Conflicts;

pub(crate) use model_file::given_model;

/// The weights of one priority, each with the instances that incur it.
type Level = Vec<(i64, Vec<usize>)>;

/// What `#minimize` and weak constraints charge for, the highest priority first.
pub(crate) struct Costs<'a> {
    ground: &'a Ground,
    levels: Vec<Level>,
}

impl<'a> Costs<'a> {
    pub fn new(kb: &KnowledgeBase, ground: &'a Ground) -> Self {
        let number = |value: Value| integer(&Datum::Known(value), &kb.values).map_or(0, i64::from);
        let mut levels = BTreeMap::<_, BTreeMap<&[Value], Vec<usize>>>::new();
        for (position, cost) in ground.notes(Note::Cost) {
            let level = levels.entry(Reverse(number(cost.terms[1]))).or_default();
            level.entry(&cost.terms).or_default().push(position);
        }
        let levels = levels.into_values().map(|costs| {
            costs.into_iter().map(|(terms, instances)| (number(terms[0]), instances)).collect()
        });
        Self { ground, levels: levels.collect() }
    }

    /// One for each priority.
    pub fn of(&self, model: &Interpretation) -> Vec<i64> {
        let instances = &self.ground.instances;
        let is_paid =
            |cost: &&(i64, Vec<usize>)| cost.1.iter().any(|&it| model.applies(&instances[it]));
        self.levels.iter().map(|level| level.iter().filter(is_paid).map(|it| it.0).sum()).collect()
    }
}

/// Lists the models; if the program has costs, the optimal ones.
pub(crate) struct Models<'a> {
    completion: Completion<'a>,
    pub costs: Costs<'a>,
    /// The cheapest model so far, until it is known to be optimal.
    pub best: Option<Interpretation>,
    is_optimised: bool,
}

impl<'a> Models<'a> {
    pub fn new(
        kb: &KnowledgeBase,
        ground: &'a Ground,
        solver: Solver,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let completion = Completion::new(kb, ground, false, Circuit::new(solver, budget)?)?;
        let costs = Costs::new(kb, ground);
        Ok(Self { completion, is_optimised: costs.levels.is_empty(), costs, best: None })
    }

    pub fn next(&mut self) -> Result<Option<Interpretation>, Stop> {
        if !std::mem::replace(&mut self.is_optimised, true) {
            self.optimise()?;
        }
        let found = match self.best.take() {
            None => self.completion.model(&[])?,
            best => best,
        };
        let Some(model) = found else { return Ok(None) };
        let Completion { atoms, circuit, .. } = &mut self.completion;
        let open = atoms.iter().zip(&model.atoms).filter(|(atom, _)| ![TRUE, FALSE].contains(atom));
        circuit.clause(open.map(|(atom, is_true)| if *is_true { !*atom } else { *atom }))?;
        Ok(Some(model))
    }

    /// Finds the least cost of each priority by bisection, and rules out any higher.
    fn optimise(&mut self) -> Result<(), Stop> {
        self.best = self.completion.model(&[])?;
        for level in 0..self.costs.levels.len() {
            let Completion { bodies, circuit, .. } = &mut self.completion;
            let mut terms = Vec::new();
            for (weight, instances) in &self.costs.levels[level] {
                terms.push((*weight, circuit.or(instances.iter().map(|&it| bodies[it]))?));
            }
            let mut least: i64 = terms.iter().map(|(weight, _)| (*weight).min(0)).sum();
            while let Some(cost) = self.best.as_ref().map(|best| self.costs.of(best)[level]) {
                let middle = least + (cost - least) / 2;
                let dearer = self.completion.circuit.at_least(&terms, middle + 1)?;
                if least == cost {
                    self.completion.circuit.clause([!dearer])?;
                    break;
                }
                match self.completion.model(&[!dearer])? {
                    None => least = middle + 1,
                    cheaper => self.best = cheaper,
                }
            }
        }
        Ok(())
    }
}
