//! Less than a goal's whole cone, for the goals whose cones are large.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::static_step::Reasoner;
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{EdgeBuffer, Storage, Which, chase};
use crate::error::Error;
use crate::graph::{AtomId, Cone, Graph};
use crate::kb::{Atom, Fact, KnowledgeBase, Over, Query, StatementId, Table};

impl Reasoner {
    /// The goal's cone, unless it has more than some tens of thousands of edges. In a sparse graph
    /// any cone counts as small, since it costs about what a proof does.
    pub(crate) fn small_cone(
        &self,
        goal: AtomId,
        over: Over,
        budget: &Budget,
    ) -> Result<Option<Cone>, Stop> {
        const MOST_STEPS: u64 = 1 << 21;
        let is_sparse = self.graph.on_demand.rules.is_empty()
            && self.graph.stored.edge_count <= 2 * self.graph.atom_count();
        let meter = &mut Meter::new(budget).slice(if is_sparse { u64::MAX } else { MOST_STEPS });
        match self.cone_with(goal, std::iter::empty(), (over, Which::All), meter) {
            Err(Stop::Limit) => Ok(None),
            cone => cone.map(Some),
        }
    }

    /// A cone that has all the goal's explanations and repairs, but maybe not all its proofs.
    pub(crate) fn lean_cone(
        &self,
        goal: AtomId,
        over: Over,
        meter: &mut Meter,
    ) -> Result<Cone, Stop> {
        self.cone_with(goal, std::iter::empty(), (over, Which::Lean), meter)
    }

    /// A cone that has a shortest proof of the goal, but if it is large maybe not all its proofs.
    pub(crate) fn cone_for_shortest(&self, goal: AtomId, budget: &Budget) -> Result<Cone, Stop> {
        let small = self.small_cone(goal, Over::Rules, budget)?;
        small.map_or_else(|| self.lean_cone_for_shortest(goal, &mut Meter::new(budget)), Ok)
    }

    /// Every way to split a transitive path gives a tree of the same size, so one way is enough.
    ///
    /// With symmetry that is not so: a run of backward steps is best joined first and turned round
    /// once. Some shortest proof of `p(a, z)` adds one run after another to a path from `a`. So
    /// only the paths from such an `a` need all their splits, where `p(a, z)` is the goal or a
    /// premise of another rule.
    pub(super) fn lean_cone_for_shortest(
        &self,
        goal: AtomId,
        meter: &mut Meter,
    ) -> Result<Cone, Stop> {
        let Self { kb, graph, .. } = self;
        let turned =
            self.cone_with(goal, std::iter::empty(), (Over::Rules, Which::Turned), meter)?;
        let closed = FxHashSet::from_iter(graph.on_demand.steps.iter().map(|it| it.0));
        let pair = |atom| match graph.atom(atom) {
            (predicate, &[from, to]) if closed.contains(&predicate) => Some((predicate, from, to)),
            _ => None,
        };
        let (mut symmetric, mut used) = (FxHashSet::default(), Vec::from_iter(pair(goal)));
        for clause in turned.horn.clauses().filter(|_| !closed.is_empty()) {
            meter.spend(20)?;
            let premises = SmallVec::<[_; 4]>::from_iter(turned.premises(clause).map(pair));
            match (pair(turned.atom(turned.horn.head(clause))), &premises[..]) {
                (Some((p, a, z)), &[Some(back)]) if back == (p, z, a) => _ = symmetric.insert(p),
                (Some((p, a, z)), &[Some(x), Some(y)])
                    if [(x, y), (y, x)]
                        .iter()
                        .any(|(x, y)| (x.0, x.1) == (p, a) && *y == (p, x.2, z)) => {}
                _ => used.extend(premises.into_iter().flatten()),
            }
        }
        if symmetric.is_empty() {
            return Ok(turned);
        }
        drop(turned);
        let starts = used.into_iter().filter(|it| symmetric.contains(&it.0));
        let starts = FxHashSet::from_iter(starts.map(|(predicate, from, _)| (predicate, from)));
        let buffer = &mut EdgeBuffer::default();
        Cone::of_edges(kb, graph, [goal].into_iter(), Over::Rules, |head, draft| {
            let is_split =
                pair(head).is_some_and(|(predicate, from, _)| starts.contains(&(predicate, from)));
            let which = if is_split { Which::All } else { Which::Turned };
            draft.add_all(graph.edges(kb, (head, which), buffer, meter)?, meter)
        })
    }

    /// The goal's cone within the statements of one proof. Each of its explanations is one of the
    /// goal's. An answer set program has no rules to chase again, and so has no such cone.
    pub(crate) fn core_cone(
        &self,
        goal: AtomId,
        over: Over,
        budget: &Budget,
    ) -> Result<Option<Cone>, Error> {
        if self.solved.is_some() {
            return Ok(None);
        }
        let core = self.statements_for(goal, budget)?;
        let mut kb =
            only(&self.kb, |id| !self.kb.statement(id).is_group(over) || core.contains(&id));
        let (predicate, args) = self.graph.atom(goal);
        let pattern = Some(Atom::ground(predicate, args));
        let query = Query { text: String::new(), pattern, variables: 0, certain: false };
        let chased =
            chase(&mut kb, Some(&[query]), Storage::AMPLE, Some(self.graph.model()), budget)?;
        let meter = &mut Meter::new(budget);
        let graph = Graph::new(&kb, chased, meter)?.judged_in(&self.graph);
        let lost = || {
            Error::Internal(Error::failed_replay("the statements of a proof do not give it again"))
        };
        let root = graph.find(predicate, args).ok_or_else(lost)?;
        let cone = Cone::new(&kb, &graph, [root].into_iter(), (over, Which::Lean), meter)?;
        let in_whole = |atom| {
            let (predicate, args) = graph.atom(atom);
            self.graph.find(predicate, args)
        };
        Ok(Some(cone.renamed(in_whole).ok_or_else(lost)?))
    }
}

/// The knowledge base with the facts and rules of some statements alone, which keep their ids.
fn only(whole: &KnowledgeBase, is_kept: impl Fn(StatementId) -> bool) -> KnowledgeBase {
    let mut tables = Vec::from_iter(whole.tables.iter().map(|table| Table::new(table.arity())));
    let facts = whole.facts.iter().filter(|fact| is_kept(fact.statement));
    let facts = facts
        .map(|&fact| Fact { row: tables[fact.predicate.index()].insert(whole.args(fact)), ..fact });
    let mut kb = whole.overlay();
    kb.facts = Vec::from_iter(facts).into();
    kb.rules =
        Vec::from_iter(whole.rules.iter().filter(|rule| is_kept(rule.statement)).cloned()).into();
    kb.tables = tables.into_iter().map(Arc::new).collect();
    kb
}
