//! MARCO on a large cone as it is, with each seed shrunk inside its core.
//!
//! Reducing such a cone costs as much as hundreds of explanations found this way, and most requests
//! want only a few.

use super::marco::{Check, MinimalSets};
use super::part::{Rewriter, Turn};
use super::reduce::Reduced;
use super::sat::Solver;
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::graph::Cone;
use crate::horn::{Clause, Detours, Horn, Node};
use crate::kb::StatementId;

pub(super) struct Cores {
    pub cone: Cone,
    sets: MinimalSets,
    detours: Detours,
    members: Csr<StatementId>,
    /// The clauses that have no atom in their bodies.
    leaves: Vec<Clause>,
}

impl Cores {
    pub fn new(
        cone: &Cone,
        known: &[Vec<StatementId>],
        solver: Solver,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let horn = &cone.horn;
        meter.charge(4 * horn.size());
        let mut sets = MinimalSets::new(horn.groups(), solver);
        for set in known {
            sets.add(&Vec::from_iter(set.iter().filter_map(|id| cone.group(*id))))?;
        }
        let is_leaf = |&clause: &Clause| horn.body(clause).iter().all(|&node| horn.is_group(node));
        let (leaves, members) = (horn.clauses().filter(is_leaf).collect(), Reduced::members(cone));
        Ok(Self { cone: cone.clone(), sets, detours: Detours::new(horn), members, leaves })
    }

    pub fn turn(&mut self, meter: &mut Meter) -> Result<Turn, Stop> {
        let Self { cone, sets, detours, members, leaves } = self;
        sets.turn(meter, |hitting, meter| {
            let Some(core) = detours.core(&cone.horn, hitting, meter)? else { return Ok(None) };
            let holds = consequences(&cone.horn, &core, leaves, meter)?;
            let part =
                Rewriter::new(&cone.horn, members).extract(&[cone.horn.goal()], |clause, body| {
                    meter.charge(2);
                    body.extend(cone.horn.body(clause));
                    body.iter().all(|&node| holds[node as usize])
                });
            let mut check = Check::default();
            check.propagator.run(&part.horn, 0..part.horn.groups());
            let set = check.shrink(&part.horn, meter)?;
            Ok(Some(part.statements(&set).filter_map(|id| cone.group(id)).collect()))
        })
    }
}

/// For each node, whether these groups derive it. Unlike a `Propagator`, this never looks at all the
/// clauses of a rule, which may be most of the formula.
fn consequences(
    horn: &Horn,
    groups: &[Node],
    leaves: &[Clause],
    meter: &mut Meter,
) -> Result<Vec<bool>, Stop> {
    let mut holds = vec![false; horn.nodes()];
    groups.iter().for_each(|&group| holds[group as usize] = true);
    let mut open = vec![leaves];
    while let Some(clauses) = open.pop() {
        meter.spend(4 * clauses.len())?;
        for &clause in clauses {
            let head = horn.head(clause);
            if !holds[head as usize] && horn.body(clause).iter().all(|&node| holds[node as usize]) {
                holds[head as usize] = true;
                open.push(&horn.uses()[head]);
            }
        }
    }
    Ok(holds)
}
