//! The chase or the model that a reasoner rests on, and the cones that it gives.

use std::sync::Arc;

use crate::advice::Advice;
use crate::asp::{Ground, Interpretation, Model, Models, Semantics};
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{Chased, Storage, Which, chase};
use crate::error::{Diagnostic, Error};
use crate::graph::{AtomId, Cone, Graph};
use crate::kb::{KnowledgeBase, Over, Query};
use crate::minimal_sets::Solver;
use crate::verify::{Findings, Flaw, flaw};

/// A knowledge base with its entailment graph. Any number of threads can ask it about goals.
#[derive(Debug)]
pub struct Reasoner {
    pub(crate) kb: Arc<KnowledgeBase>,
    pub(crate) graph: Graph,
    /// For an answer set program, what solving it came to.
    pub(crate) solved: Option<Solved>,
    pub(crate) findings: Box<Findings>,
}

#[derive(Clone, Debug)]
pub(crate) enum Solved {
    /// The graph is that of this model's reduct.
    Model(Arc<Model>),
    /// The graph has only the facts, and nothing may be asked of it.
    NoModel(Arc<Ground>),
}

impl Solved {
    pub fn graph(&self, kb: &KnowledgeBase, budget: &Budget) -> Result<Graph, Stop> {
        match self {
            Self::Model(model) => model.graph(kb, &mut Meter::new(budget)),
            Self::NoModel(_) => {
                let (tables, truncated) = (kb.tables.clone(), vec![false; kb.tables.len()]);
                Graph::new(
                    kb,
                    Chased { tables, truncated, ..Chased::default() },
                    &mut Meter::new(budget),
                )
            }
        }
    }
}

impl Reasoner {
    /// Chases the knowledge base. It stores a rule's instances while they are few for each atom, and
    /// otherwise finds them again when a cone needs them.
    ///
    /// If a rule would build a term past the depth limit, the knowledge base gets a warning, and
    /// every list that may be affected ends with [`Stop::Limit`].
    ///
    /// Of an answer set program, it takes the reduct by the first stable model.
    ///
    /// # Errors
    /// If the rules are not stratified, a computation is undefined, a program has no model, or the
    /// budget runs out.
    pub fn new(mut kb: KnowledgeBase, budget: &Budget) -> Result<Self, Error> {
        if kb.asp.is_none() {
            return Self::for_goals(kb, None, Storage::AMPLE, budget);
        }
        let ground = Ground::new(&mut kb, Semantics::Stable, budget)?;
        let truth = Models::new(&kb, &ground, Solver::default(), budget)?.next()?;
        let truth = truth.ok_or(Error::NoModel)?;
        replay_model(&kb, &ground, &truth)?;
        let solved = Solved::Model(Model::new(ground, truth).into());
        Ok(Self::from_solved(kb, solved, budget)?)
    }

    pub(crate) fn from_solved(
        kb: KnowledgeBase,
        solved: Solved,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let graph = solved.graph(&kb, budget)?;
        Ok(Self { solved: Some(solved), ..Self::from_parts(kb, graph) })
    }

    pub(crate) fn model(&self) -> Option<&Model> {
        if let Some(Solved::Model(model)) = &self.solved { Some(model) } else { None }
    }

    /// Chases only what `goals` can depend on. The result must not be asked about other goals.
    pub(crate) fn for_goals(
        mut kb: KnowledgeBase,
        goals: Option<&[Query]>,
        storage: Storage,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let storage = kb.stored_edges.map_or(storage, Storage::AtMost);
        let chased = chase(&mut kb, goals, storage, None, budget)?;
        if let Some(first) = chased.cut_statements.first() {
            let others = match chased.cut_statements.len() - 1 {
                0 => String::new(),
                more => format!(" (and {more} more)"),
            };
            let message = format!(
                "this rule{others} reached the depth limit for terms, so results may be incomplete"
            );
            let warning = kb.point(*first, Diagnostic::new(message));
            kb.warnings.push(warning.with_advice(Advice::RaiseTermDepth));
        }
        let graph = Graph::new(&kb, chased, &mut Meter::new(budget))?;
        kb.warnings.extend(crate::slips::text_against_numbers(&kb, graph.evaluator(&kb)));
        Ok(Self::from_parts(kb, graph))
    }

    pub(crate) fn from_parts(mut kb: KnowledgeBase, graph: Graph) -> Self {
        kb.share();
        Self { kb: kb.into(), graph, solved: None, findings: Box::default() }
    }

    /// The static step of `kb`, an overlay of this knowledge base that has gained some goals.
    /// Unless those derive something new, it shares this graph. Else it gives `kb` back.
    #[allow(clippy::result_large_err, reason = "the caller goes on with it")]
    pub(crate) fn kept_for(
        &self,
        kb: KnowledgeBase,
        budget: &Budget,
    ) -> Result<Self, KnowledgeBase> {
        let (new_rules, meter) = (&kb.rules[self.kb.rules.len()..], &mut Meter::new(budget));
        let graph = (kb.facts.len() == self.kb.facts.len()).then(|| self.graph.clone());
        let Some(graph) = graph.and_then(|graph| graph.kept_after(&kb, new_rules, meter)) else {
            return Err(kb);
        };
        let (solved, findings) = (self.solved.clone(), self.findings.indexes_alone().into());
        Ok(Self { kb: kb.into(), graph, solved, findings })
    }

    pub(crate) fn into_parts(self) -> (KnowledgeBase, Graph) {
        (Arc::unwrap_or_clone(self.kb), self.graph)
    }

    /// The statements, which explanations refer to.
    pub fn knowledge_base(&self) -> &KnowledgeBase {
        &self.kb
    }

    /// Propagates relevance from the goal.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn cone(&self, goal: AtomId, over: Over, budget: &Budget) -> Result<Cone, Stop> {
        self.cone_with(goal, std::iter::empty(), (over, Which::All), &mut Meter::new(budget))
    }

    /// The whole graph in place of the goal's cone. It has the same explanations.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn unpruned_cone(&self, goal: AtomId, over: Over, budget: &Budget) -> Result<Cone, Stop> {
        self.cone_with(goal, self.graph.atoms(), (over, Which::All), &mut Meter::new(budget))
    }

    pub(super) fn cone_with(
        &self,
        goal: AtomId,
        others: impl Iterator<Item = AtomId>,
        kind: (Over, Which),
        meter: &mut Meter,
    ) -> Result<Cone, Stop> {
        let mut cone =
            Cone::new(&self.kb, &self.graph, [goal].into_iter().chain(others), kind, meter)?;
        if let Some(model) = self.model()
            && let Some(atom) = model.atom(&self.graph, goal)
            && model.contested(atom, meter)?.is_some()
        {
            cone.disjunctions = model.disjunctions(&self.graph, &cone);
        }
        Ok(cone)
    }
}

/// Checks that a model satisfies each rule, and that each of its atoms is the head of a true
/// instance of some rule.
pub(crate) fn replay_model(
    kb: &KnowledgeBase,
    ground: &Ground,
    truth: &Interpretation,
) -> Result<(), Error> {
    Err(Error::Internal(match flaw(kb, ground, truth) {
        None => return Ok(()),
        Some(Flaw::Violated(statement, instance)) => {
            kb.point(statement, Error::failed_replay(&format!("the model violates `{instance}`")))
        }
        Some(Flaw::NoInstance(statement, instance)) => kb.point(
            statement,
            Error::failed_replay(&format!("`{instance}` is no instance of this statement")),
        ),
        Some(Flaw::Unsupported(atom)) => {
            Error::failed_replay(&format!("nothing in the model supports {atom}"))
        }
    }))
}
