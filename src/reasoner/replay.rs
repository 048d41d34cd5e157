//! Results check themselves: before one is given out, its derivation is replayed step by step.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::budget::{Budget, Meter};
use crate::chase::{EdgeBuffer, Which};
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
        self.replayed_derivation(cone, set).map(drop)
    }

    /// That derivation, once it is checked.
    pub(super) fn replayed_derivation(
        &self,
        cone: &Cone,
        set: &[StatementId],
    ) -> Result<SupportGraph, Error> {
        let members: FxHashSet<_> = set.iter().collect();
        let is_allowed = |id: StatementId| cone.group(id).is_none() || members.contains(&id);
        let derivation = cone.support_graph(set);
        match derivation.filter(|it| it.steps().all(|step| is_allowed(step.statement))) {
            Some(derivation) => self.replay(&derivation).map(|()| derivation),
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

    /// Some statements that entail the goal: those of a derivation, which is replayed.
    pub(super) fn statements_for(
        &self,
        goal: AtomId,
        budget: &Budget,
    ) -> Result<FxHashSet<StatementId>, Error> {
        let mut search = ProofSearch::new(self, budget);
        search.prove(goal).map(|()| search.proved.into_values().collect())
    }
}

/// Searches from a goal down to the facts, and stops at the first derivation that it finds, so it
/// seldom sees more than a small part of the goal's cone.
///
/// An edge waits on one premise at a time. Edges on a cycle just go on waiting.
struct ProofSearch<'a> {
    reasoner: &'a Reasoner,
    meter: Meter,
    buffer: EdgeBuffer,
    /// Each with the statement that gave it.
    proved: FxHashMap<u32, StatementId>,
    /// The atoms that are sought and not yet proved, each with the edges that wait on it.
    sought: FxHashMap<u32, Vec<Step>>,
    /// The edges to look at next.
    pending: Vec<Step>,
}

/// An edge with its head.
struct Step {
    head: u32,
    statement: StatementId,
    premises: SmallVec<[u32; 4]>,
}

impl<'a> ProofSearch<'a> {
    fn new(reasoner: &'a Reasoner, budget: &Budget) -> Self {
        let (buffer, proved, sought, pending) = Default::default();
        Self { reasoner, meter: Meter::new(budget), buffer, proved, sought, pending }
    }

    fn prove(&mut self, goal: AtomId) -> Result<(), Error> {
        if !self.proved.contains_key(&goal.0) && !self.sought.contains_key(&goal.0) {
            self.seek(goal.0)?;
        }
        while !self.proved.contains_key(&goal.0) {
            let Some(step) = self.pending.pop() else {
                let what = format!("{} has no derivation", self.reasoner.atom_text(goal));
                return Err(Error::Internal(Error::failed_replay(&what)));
            };
            self.meter.spend(20 + step.premises.len())?;
            if self.proved.contains_key(&step.head) {
                continue;
            }
            match step.premises.iter().find(|premise| !self.proved.contains_key(premise)) {
                None => self.conclude(step)?,
                Some(&premise) => match self.sought.get_mut(&premise) {
                    Some(waiting) => waiting.push(step),
                    None => {
                        // The edge comes up again once the premise's own edges have had their turn.
                        self.pending.push(step);
                        self.seek(premise)?;
                    }
                },
            }
        }
        Ok(())
    }

    fn seek(&mut self, head: u32) -> Result<(), Error> {
        let (Reasoner { kb, graph, .. }, start) = (self.reasoner, self.pending.len());
        let asked = (AtomId(head), Which::Earlier);
        let edges = graph.edges(kb, asked, &mut self.buffer, &mut self.meter)?;
        let mut steps = edges.map(|Edge { statement, premises }| Step {
            head,
            statement,
            premises: premises.into(),
        });
        while let Some(step) = steps.next() {
            self.meter.spend(20)?;
            if step.premises.iter().all(|premise| self.proved.contains_key(premise)) {
                drop(steps);
                self.pending.truncate(start);
                return self.conclude(step);
            }
            self.pending.push(step);
        }
        // The chase found the first edges first, so they are the likeliest to lead down.
        self.pending[start..].reverse();
        self.sought.insert(head, Vec::new());
        Ok(())
    }

    fn conclude(&mut self, Step { head, statement, ref premises }: Step) -> Result<(), Error> {
        self.reasoner.replay_edge(AtomId(head), Edge { statement, premises })?;
        self.proved.insert(head, statement);
        self.pending.extend(self.sought.remove(&head).unwrap_or_default());
        Ok(())
    }
}
