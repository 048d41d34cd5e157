//! The static step, done once, and the way from it to each goal.

mod replay;
mod unsatisfiable;

use std::sync::Arc;

pub(crate) use replay::replay_model;

use crate::advice::Advice;
use crate::asp::{Ground, Model, Models, Semantics};
use crate::budget::{Budget, Meter, Stop};
use crate::chase::{Chased, chase};
use crate::error::{Diagnostic, Error};
use crate::graph::{AtomId, Cone, Edge, Graph};
use crate::kb::{KnowledgeBase, Over, Predicate, Query, StatementKind, Value};
use crate::minimal_sets::Solver;
use crate::owl::display::{self, Shown};
use crate::read::atomic_goal;
use crate::verify::Findings;

/// A knowledge base with its entailment graph. Any number of threads can ask it about goals.
#[derive(Debug)]
pub struct Reasoner {
    kb: KnowledgeBase,
    pub(crate) graph: Graph,
    /// For an answer set program, what solving it came to.
    pub(crate) solved: Option<Solved>,
    pub(crate) findings: Findings,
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
                let facts =
                    Chased { tables, instances: Vec::new(), truncated, cut_statements: Vec::new() };
                Graph::new(kb, facts, &mut Meter::new(budget))
            }
        }
    }
}

impl Reasoner {
    /// Chases the knowledge base, recording every rule instance.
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
            return Self::for_goals(kb, None, budget);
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
        budget: &Budget,
    ) -> Result<Self, Error> {
        let chased = chase(&mut kb, goals, budget)?;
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

    pub(crate) fn from_parts(kb: KnowledgeBase, graph: Graph) -> Self {
        Self { kb, graph, solved: None, findings: Findings::default() }
    }

    pub(crate) fn into_parts(self) -> (KnowledgeBase, Graph) {
        (self.kb, self.graph)
    }

    /// The statements, which explanations refer to.
    pub fn knowledge_base(&self) -> &KnowledgeBase {
        &self.kb
    }

    /// The entailed instances of a goal such as `manager(X)`, in the order of their text.
    ///
    /// # Errors
    /// If the goal is not one well-formed atom.
    pub fn instances(&self, goal: &str) -> Result<Vec<AtomId>, Error> {
        Ok(self.instances_of(&atomic_goal(&self.kb, goal)?))
    }

    /// The entailed instances of each query in the files, and then of each goal given to the loader.
    pub fn goals(&self) -> Vec<Vec<AtomId>> {
        self.kb.queries.iter().map(|query| self.instances_of(query)).collect()
    }

    pub(crate) fn instances_of(&self, query: &Query) -> Vec<AtomId> {
        let mut atoms = self.graph.instances(&self.kb, query);
        if atoms.len() > 1 {
            atoms.sort_by_cached_key(|atom| self.atom_text(*atom));
        }
        atoms
    }

    /// Every atom that some rule derives, stated or not. For an ontology, these are its atomic
    /// subsumptions and assertions.
    pub fn derived(&self) -> Vec<AtomId> {
        let is_by_rule = |edge: Edge| {
            !edge.premises.is_empty()
                || self.kb.statement(edge.statement).kind() == StatementKind::Rule
                    && (self.solved.is_some() || !self.kb.rules_of(edge.statement).is_empty())
        };
        let visible = self
            .kb
            .predicates
            .iter()
            .filter(|&predicate| !self.kb.predicates.is_auxiliary(predicate));
        let atoms = visible.flat_map(|predicate| self.graph.atoms_of(predicate)).map(AtomId);
        let mut atoms = atoms.filter(|&atom| self.graph.edges(atom).any(is_by_rule)).collect();
        self.retain_informative(&mut atoms);
        atoms
    }

    /// The `count` atoms that a breadth-first chase derives last, ties broken by their text.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn deepest(&self, count: usize, budget: &Budget) -> Result<Vec<AtomId>, Stop> {
        let depths = self.graph.depths(&mut Meter::new(budget))?;
        let height = |atom: &AtomId| std::cmp::Reverse(depths[atom.0 as usize]);
        let mut atoms = self.derived();
        atoms.retain(|atom| depths[atom.0 as usize] > 0);
        atoms.sort_unstable_by_key(height);
        if let Some(last) = atoms.get(count).map(height) {
            atoms.truncate(atoms.partition_point(|atom| height(atom) <= last));
        }
        atoms.sort_by_cached_key(|atom| (height(atom), self.atom_text(*atom)));
        atoms.truncate(count);
        Ok(atoms)
    }

    /// An atom as the native language writes it; an ontology's entailment in functional syntax.
    pub fn atom_text(&self, atom: AtomId) -> String {
        let (predicate, args) = self.graph.atom(atom);
        display::functional(&self.kb, predicate, args)
            .unwrap_or_else(|| self.kb.atom_text(predicate, args))
    }

    /// An atom as people read it: an ontology's entailment is in Manchester syntax, with labels.
    pub(crate) fn atom_label(&self, atom: AtomId) -> String {
        let (predicate, args) = self.graph.atom(atom);
        self.label(predicate, args)
    }

    pub(crate) fn label(&self, predicate: Predicate, args: &[Value]) -> String {
        match display::shown(&self.kb, predicate, args) {
            Shown::As(text) => text,
            Shown::AsItIs | Shown::Hidden => self.kb.atom_text(predicate, args),
        }
    }

    /// Propagates relevance from the goal.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn cone(&self, goal: AtomId, over: Over, budget: &Budget) -> Result<Cone, Stop> {
        self.cone_with(goal, std::iter::empty(), over, budget)
    }

    /// The whole graph in place of the goal's cone. It has the same explanations.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn unpruned_cone(&self, goal: AtomId, over: Over, budget: &Budget) -> Result<Cone, Stop> {
        self.cone_with(goal, self.graph.atoms(), over, budget)
    }

    fn cone_with(
        &self,
        goal: AtomId,
        others: impl Iterator<Item = AtomId>,
        over: Over,
        budget: &Budget,
    ) -> Result<Cone, Stop> {
        let (roots, meter) = ([goal].into_iter().chain(others), &mut Meter::new(budget));
        let mut cone = Cone::new(&self.kb, &self.graph, roots, over, meter)?;
        if let Some(model) = self.model()
            && let Some(atom) = model.atom(&self.graph, goal)
            && model.contested(atom, meter)?.is_some()
        {
            cone.disjunctions = model.disjunctions(&self.graph, &cone);
        }
        Ok(cone)
    }
}
