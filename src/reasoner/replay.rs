//! Results check themselves: before one is given out, its derivation is replayed step by step.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::budget::{Budget, Meter};
use crate::error::Error;
use crate::graph::{AtomId, Cone, Edge};
use crate::kb::StatementId;
use crate::proofs::SupportGraph;
use crate::reasoner::Reasoner;
use crate::verify::{Checker, Claim};

impl Reasoner {
    /// Checks each step of a derivation against the statement that it cites, with code that the
    /// chase does not use.
    ///
    /// # Errors
    /// [`Error::Internal`] if a step does not follow.
    pub fn replay(&self, derivation: &SupportGraph) -> Result<(), Error> {
        let mut premises = Vec::new();
        for (number, step) in derivation.steps().enumerate() {
            premises.clear();
            premises.extend(derivation.premises(number).map(|it| derivation.step(it).atom));
            self.replay_step(Claim {
                atom: step.atom,
                statement: step.statement,
                premises: &premises,
            })?;
        }
        Ok(())
    }

    pub(crate) fn replay_step(&self, claim: Claim) -> Result<(), Error> {
        let (kb, Claim { atom, statement, premises }) = (self.knowledge_base(), claim);
        let follows = match self.model() {
            // `replay_model` has looked at every instance that can be found here.
            Some(model) => model.support_of(&self.graph, (atom, statement, premises)).is_some(),
            None => Checker { kb, graph: &self.graph, findings: &self.findings }.accepts(claim),
        };
        if follows {
            return Ok(());
        }
        let premises: Vec<_> = premises.iter().map(|&it| self.atom_text(it)).collect();
        let (atom, premises) = (self.atom_text(atom), premises.join(", "));
        let what = format!("this statement does not give {atom} from {{{premises}}}");
        Err(Error::Internal(kb.point(statement, Error::failed_replay(&what))))
    }

    /// Replays one of the edges that the graph has for an atom.
    pub(crate) fn replay_edge(&self, atom: AtomId, edge: Edge) -> Result<(), Error> {
        let premises: SmallVec<[_; 8]> = edge.premises.iter().copied().map(AtomId).collect();
        self.replay_step(Claim { atom, statement: edge.statement, premises: &premises })
    }

    /// Checks that the goal has a derivation from these statements and the background alone.
    pub(crate) fn replay_explanation(&self, cone: &Cone, set: &[StatementId]) -> Result<(), Error> {
        let members: FxHashSet<_> = set.iter().collect();
        let is_allowed = |id: StatementId| cone.group(id).is_none() || members.contains(&id);
        let derivation = cone.support_graph(set);
        match derivation.filter(|it| it.steps().all(|step| is_allowed(step.statement))) {
            Some(derivation) => self.replay(&derivation),
            None => Err(self.failed_for(cone, "does not follow from a set that was to entail it")),
        }
    }

    /// Checks that the goal has no derivation without these statements, and one again as soon as
    /// the first of them is back.
    pub(crate) fn replay_repair(&self, cone: &Cone, repair: &[StatementId]) -> Result<(), Error> {
        let removed: FxHashSet<_> = repair.iter().collect();
        let mut kept = cone.statements();
        kept.retain(|statement| !removed.contains(statement));
        if cone.support_graph(&kept).is_some() {
            return Err(self.failed_for(cone, "still follows after its repair"));
        }
        kept.extend(repair.first());
        self.replay_explanation(cone, &kept)
    }

    fn failed_for(&self, cone: &Cone, what: &str) -> Error {
        Error::Internal(Error::failed_replay(&format!(
            "{} {what}",
            self.atom_text(cone.atom(cone.horn.goal()))
        )))
    }

    /// Finds a derivation of each atom and replays it, for the answers that show none.
    pub(crate) fn replay_atoms(
        &self,
        atoms: impl IntoIterator<Item = AtomId>,
        budget: &Budget,
    ) -> Result<(), Error> {
        // In the order of the chase, most atoms find their premises proved already.
        let mut atoms = Vec::from_iter(atoms);
        atoms.sort_unstable();
        let mut search = ProofSearch::new(self, budget);
        atoms.into_iter().try_for_each(|atom| search.prove(atom))
    }
}

/// Searches from a goal down to the facts, and stops at the first derivation that it finds, so it
/// seldom sees more than a small part of the goal's cone.
///
/// An edge waits on one premise at a time. Edges on a cycle just go on waiting.
struct ProofSearch<'a> {
    reasoner: &'a Reasoner,
    meter: Meter,
    proved: FxHashSet<u32>,
    /// The atoms that are sought and not yet proved, each with the edges that wait on it.
    sought: FxHashMap<u32, Vec<(u32, Edge<'a>)>>,
    /// The edges to look at next, each with its head.
    pending: Vec<(u32, Edge<'a>)>,
}

impl<'a> ProofSearch<'a> {
    fn new(reasoner: &'a Reasoner, budget: &Budget) -> Self {
        let (proved, sought, pending) = Default::default();
        Self { reasoner, meter: Meter::new(budget), proved, sought, pending }
    }

    fn prove(&mut self, goal: AtomId) -> Result<(), Error> {
        if !self.proved.contains(&goal.0) && !self.sought.contains_key(&goal.0) {
            self.seek(goal.0)?;
        }
        while !self.proved.contains(&goal.0) {
            let Some((head, edge)) = self.pending.pop() else {
                let what = format!("{} has no derivation", self.reasoner.atom_text(goal));
                return Err(Error::Internal(Error::failed_replay(&what)));
            };
            self.meter.spend(20 + edge.premises.len())?;
            if self.proved.contains(&head) {
                continue;
            }
            match edge.premises.iter().find(|premise| !self.proved.contains(premise)) {
                None => self.conclude(head, edge)?,
                Some(premise) => match self.sought.get_mut(premise) {
                    Some(waiting) => waiting.push((head, edge)),
                    None => {
                        // The edge comes up again once the premise's own edges have had their turn.
                        self.pending.push((head, edge));
                        self.seek(*premise)?;
                    }
                },
            }
        }
        Ok(())
    }

    fn seek(&mut self, atom: u32) -> Result<(), Error> {
        let start = self.pending.len();
        for edge in self.reasoner.graph.edges(AtomId(atom)) {
            self.meter.spend(20)?;
            if edge.premises.iter().all(|premise| self.proved.contains(premise)) {
                self.pending.truncate(start);
                return self.conclude(atom, edge);
            }
            self.pending.push((atom, edge));
        }
        // The chase found the first edges first, so they are the likeliest to lead down.
        self.pending[start..].reverse();
        self.sought.insert(atom, Vec::new());
        Ok(())
    }

    fn conclude(&mut self, atom: u32, edge: Edge) -> Result<(), Error> {
        self.reasoner.replay_edge(AtomId(atom), edge)?;
        self.proved.insert(atom);
        self.pending.extend(self.sought.remove(&atom).unwrap_or_default());
        Ok(())
    }
}
