//! One good explanation of an atom, of one of its instances, or of what a statement says.

use std::iter::once;

use rustc_hash::FxHashMap;

use super::static_step::Reasoner;
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{EdgeBuffer, Which};
use crate::error::Error;
use crate::graph::{AtomId, Cone, Edge};
use crate::horn::Propagator;
use crate::kb::{Over, StatementId};
use crate::minimal_sets::{Search, Smallest};
use crate::proofs::SupportGraph;

/// A cone that takes more steps than this to build is searched only within one proof.
const LARGE_CONE: u64 = 1 << 22;

/// What is to be explained.
pub(crate) enum Sought {
    Atom(AtomId),
    /// The atom, by the instance of this statement that has these premises.
    Instance(AtomId, StatementId, Vec<u32>),
    /// The atom, without this statement, and so without these atoms, which only it gives.
    Without(AtomId, StatementId, Vec<u32>),
}

impl Sought {
    pub fn atom(&self) -> AtomId {
        let (Self::Atom(atom) | Self::Instance(atom, ..) | Self::Without(atom, ..)) = self;
        *atom
    }
}

/// An explanation, with a derivation from it that has been replayed.
pub(crate) struct Explained {
    pub smallest: Smallest,
    pub derivation: SupportGraph,
}

impl Reasoner {
    /// A cone with all the explanations of what is sought, unless there is none.
    pub(crate) fn sought_cone(
        &self,
        sought: &Sought,
        meter: &mut Meter,
    ) -> Result<Option<Cone>, Stop> {
        let (Self { kb, graph, .. }, buffer) = (self, &mut EdgeBuffer::default());
        let is_kept = |edge: &Edge| match sought {
            Sought::Without(_, statement, gone) => {
                edge.statement != *statement && !edge.premises.iter().any(|it| gone.contains(it))
            }
            _ => true,
        };
        let cone = Cone::of_edges(kb, graph, once(sought.atom()), Over::Both, |head, draft| {
            match sought {
                Sought::Instance(goal, statement, premises) if head == *goal => {
                    draft.add(Edge { statement: *statement, premises })
                }
                _ => {
                    for edge in graph.edges(kb, (head, Which::Lean), buffer, meter)? {
                        meter.spend(8 * (1 + edge.premises.len()))?;
                        is_kept(&edge).then(|| draft.add(edge));
                    }
                }
            }
            Ok(())
        })?;
        if matches!(sought, Sought::Atom(_)) { Ok(Some(cone)) } else { self.derivable(&cone) }
    }

    /// The enumerators take every atom of a cone to be derivable. Once edges are left out that may
    /// be false, so this keeps only the edges that still apply.
    fn derivable(&self, cone: &Cone) -> Result<Option<Cone>, Stop> {
        let (horn, mut all) = (&cone.horn, Propagator::default());
        all.run(horn, 0..horn.groups());
        if !all.holds(horn.goal()) {
            return Ok(None);
        }
        let nodes: FxHashMap<_, _> = horn.atoms().map(|node| (cone.atom(node), node)).collect();
        let goal = once(cone.atom(horn.goal()));
        let kept = Cone::of_edges(&self.kb, &self.graph, goal, Over::Both, |head, draft| {
            for clause in horn.derivations(nodes[&head]).filter(|&clause| all.has_fired(clause)) {
                let premises = &Vec::from_iter(cone.premises(clause).map(|atom| atom.0));
                draft.add(Edge { statement: cone.statement(clause), premises });
            }
            Ok(())
        });
        kept.map(Some)
    }

    /// The cone that has only the steps of one derivation of the goal.
    pub(crate) fn derivation_cone(&self, goal: AtomId, steps: &SupportGraph) -> Result<Cone, Stop> {
        let numbers: FxHashMap<_, _> = steps.steps().map(|step| step.atom).zip(0..).collect();
        Cone::of_edges(&self.kb, &self.graph, once(goal), Over::Both, |head, draft| {
            let number = numbers[&head];
            let premises = &Vec::from_iter(steps.premises(number).map(|it| steps.step(it).atom.0));
            draft.add(Edge { statement: steps.step(number).statement, premises });
            Ok(())
        })
    }

    /// The smallest explanation that bounded work finds within `own`, the budget of the goal.
    /// If that runs out, an atom still gets one within `whole`, the budget of the request.
    ///
    /// There is none only for an instance that needs its own head.
    pub(crate) fn smallest(
        &self,
        sought: &Sought,
        search: &Search,
        [own, whole]: [&Budget; 2],
    ) -> Result<Option<Explained>, Error> {
        let mut meter = Meter::new(own);
        if matches!(sought, Sought::Atom(_)) {
            meter.allow_only(LARGE_CONE);
        }
        let search_in = |cone: Option<Cone>, budget: &Budget| {
            let search = search.clone().with_budget(budget.clone());
            cone.map(|cone| Ok((cone.smallest(&search)?, cone))).transpose()
        };
        let found = self.sought_cone(sought, &mut meter).and_then(|cone| search_in(cone, own));
        let found = match (found, sought) {
            (Err(Stop::Limit | Stop::Timeout | Stop::Memory), Sought::Atom(atom)) => {
                let found = search_in(self.core_cone(*atom, Over::Both, whole)?, whole)?;
                let (is_proved, is_only, necessary) = Default::default();
                found.map(|(it, cone)| (Smallest { is_proved, is_only, necessary, ..it }, cone))
            }
            (found, _) => found?,
        };
        let Some((smallest, cone)) = found else { return Ok(None) };
        let derivation = self.replayed_derivation(&cone, &smallest.set)?;
        Ok(Some(Explained { smallest, derivation }))
    }
}
