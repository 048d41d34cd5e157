//! Models, by turns of the SAT solver and a check for unfounded sets.

mod circuit;
mod completion;
mod conflict;
mod loops;
mod model_file;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustsat::types::Lit;

use super::ground::{Ground, Interpretation, Semantics};
use crate::budget::{Budget, Stop};
use crate::kb::clingo::integer;
use crate::kb::program::Note;
use crate::kb::{Datum, KnowledgeBase, Value};
use crate::minimal_sets::Solver;
use circuit::{FALSE, TRUE};
use completion::Completion;
pub(crate) use conflict::Conflicts;
use loops::Reduct;
pub(crate) use model_file::given_model;

struct Search<'a> {
    pub completion: Completion<'a>,
    solver: Solver,
    /// The instances that can give an atom which is not certain.
    open: Vec<u32>,
}

impl<'a> Search<'a> {
    pub fn new(
        kb: &KnowledgeBase,
        ground: &'a Ground,
        is_switched: bool,
        means: (Solver, &Budget),
    ) -> Result<Self, Stop> {
        let completion = Completion::new(kb, ground, is_switched, means)?;
        let open = (0..)
            .zip(&ground.instances)
            .filter(|(_, it)| it.heads.iter().any(|head| !ground.is_certain(head.atom)));
        Ok(Self { completion, solver: means.0, open: open.map(|it| it.0).collect() })
    }

    /// A model in which the assumptions hold.
    pub fn model(&mut self, assumptions: &[Lit]) -> Result<Option<Interpretation>, Stop> {
        let (ground, completion) = (self.completion.ground, &mut self.completion);
        while completion.circuit.solve(assumptions)? {
            let model = completion.interpretation();
            let labels: Vec<_> = match ground.semantics {
                Semantics::Supported => return Ok(Some(model)),
                Semantics::Justified => completion
                    .supports
                    .items()
                    .iter()
                    .map(|it| completion.circuit.value(*it))
                    .collect(),
                Semantics::Stable => Vec::new(),
            };
            let is_used = |instance, head| {
                labels.is_empty() || labels[completion.supports.range(instance).start + head]
            };
            let reduct = Reduct::new(ground, &model, &self.open, is_used);
            let sets =
                reduct.unfounded(ground, &model, self.solver, &mut completion.circuit.meter)?;
            if sets.is_empty() {
                return Ok(Some(model));
            }
            sets.iter().try_for_each(|set| completion.forbid(set, &model, &labels))?;
        }
        Ok(None)
    }
}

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
            levels
                .entry(Reverse(number(cost.terms[1])))
                .or_default()
                .entry(&cost.terms)
                .or_default()
                .push(position);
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
    search: Search<'a>,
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
        let (search, costs) =
            (Search::new(kb, ground, false, (solver, budget))?, Costs::new(kb, ground));
        Ok(Self { search, is_optimised: costs.levels.is_empty(), costs, best: None })
    }

    pub fn next(&mut self) -> Result<Option<Interpretation>, Stop> {
        if !std::mem::replace(&mut self.is_optimised, true) {
            self.optimise()?;
        }
        let found = match self.best.take() {
            None => self.search.model(&[])?,
            best => best,
        };
        let Some(model) = found else { return Ok(None) };
        let Completion { atoms, circuit, .. } = &mut self.search.completion;
        let open = atoms.iter().zip(&model.atoms).filter(|(atom, _)| ![TRUE, FALSE].contains(atom));
        circuit.clause(open.map(|(atom, is_true)| if *is_true { !*atom } else { *atom }))?;
        Ok(Some(model))
    }

    /// Finds the least cost of each priority by bisection, and rules out any higher.
    fn optimise(&mut self) -> Result<(), Stop> {
        self.best = self.search.model(&[])?;
        for level in 0..self.costs.levels.len() {
            let Completion { bodies, circuit, .. } = &mut self.search.completion;
            let mut terms = Vec::new();
            for (weight, instances) in &self.costs.levels[level] {
                terms.push((*weight, circuit.or(instances.iter().map(|&it| bodies[it]))?));
            }
            let mut least: i64 = terms.iter().map(|(weight, _)| (*weight).min(0)).sum();
            while let Some(cost) = self.best.as_ref().map(|best| self.costs.of(best)[level]) {
                let middle = least + (cost - least) / 2;
                let dearer = self.search.completion.circuit.at_least(&terms, middle + 1)?;
                if least == cost {
                    self.search.completion.circuit.clause([!dearer])?;
                    break;
                }
                match self.search.model(&[!dearer])? {
                    None => least = middle + 1,
                    cheaper => self.best = cheaper,
                }
            }
        }
        Ok(())
    }
}
