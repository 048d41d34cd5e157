//! Why a program has no model: the minimal sets of constraints that cannot hold together.

use rustc_hash::FxHashSet;
use rustsat::types::Lit;

use super::circuit::Circuit;
use super::completion::Completion;
use crate::asp::ground::Ground;
use crate::budget::{Budget, Meter, Stop};
use crate::kb::{KnowledgeBase, StatementId};
use crate::minimal_sets::{MinimalSets, Solver, shrunk};

pub(crate) struct Conflicts<'a> {
    program: Completion<'a>,
    /// Each statement with a constraint, and the literal that switches all its instances on.
    statements: Vec<(StatementId, Lit)>,
    sets: MinimalSets,
    meter: Meter,
}

/// If no model exists with the switches at the positions `on`, an unsatisfiable core of those.
fn clash(program: &mut Completion, switches: &[Lit], on: &[u32]) -> Result<Option<Vec<u32>>, Stop> {
    let assumptions: Vec<_> = on.iter().map(|&it| switches[it as usize]).collect();
    if program.model(&assumptions)?.is_some() {
        return Ok(None);
    }
    let core: FxHashSet<_> = program.circuit.sat.core()?.iter().map(|it| it.var()).collect();
    Ok(Some(on.iter().copied().filter(|&it| core.contains(&switches[it as usize].var())).collect()))
}

impl<'a> Conflicts<'a> {
    pub fn new(
        kb: &KnowledgeBase,
        ground: &'a Ground,
        solver: Solver,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut program = Completion::new(kb, ground, true, Circuit::new(solver, budget)?)?;
        let statement = |instance: u32| ground.instances[instance as usize].statement;
        let mut statements = Vec::new();
        for same in program.switches.chunk_by(|a, b| statement(a.0) == statement(b.0)) {
            let all = program.circuit.fresh();
            same.iter().try_for_each(|(_, switch)| program.circuit.clause([!all, *switch]))?;
            statements.push((statement(same[0].0), all));
        }
        let sets = MinimalSets::new(statements.len() as u32, solver);
        Ok(Self { program, statements, sets, meter: Meter::new(budget) })
    }

    /// The next minimal set of constraints that leaves no model; or, for `repairs`, whose removal
    /// leaves one. The two must not be mixed.
    pub fn next(&mut self, repairs: bool) -> Result<Option<Vec<StatementId>>, Stop> {
        let switches: Vec<_> = self.statements.iter().map(|it| it.1).collect();
        let set = self.sets.next(&mut self.meter, &mut |set, _| {
            if !repairs {
                return clash(&mut self.program, &switches, set);
            }
            let kept: Vec<_> =
                (0..switches.len() as u32).filter(|it| set.binary_search(it).is_err()).collect();
            Ok(clash(&mut self.program, &switches, &kept)?.is_none().then(|| set.to_vec()))
        })?;
        Ok(set.map(|set| set.iter().map(|&it| self.statements[it as usize].0).collect()))
    }

    /// A minimal set of the instances of a conflict that leaves no model.
    pub fn instances(&mut self, conflict: &[StatementId]) -> Result<Vec<u32>, Stop> {
        let ground = self.program.ground;
        let is_in = |(instance, _): &(u32, Lit)| {
            conflict.contains(&ground.instances[*instance as usize].statement)
        };
        let (instances, switches): (Vec<_>, Vec<_>) =
            self.program.switches.iter().copied().filter(is_in).unzip();
        let all = (0..switches.len() as u32).collect();
        let set =
            shrunk(all, &mut self.meter, &mut |set, _| clash(&mut self.program, &switches, set))?;
        Ok(set.into_iter().flatten().map(|it| instances[it as usize]).collect())
    }
}
