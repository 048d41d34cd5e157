//! Explanations, repairs, counts and relevance: the requests that search each goal's cone.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::{End, Explain, Extent, Item, Justifier, Kind, List, Loaded, Note, Run, Set, SetKind};
use crate::derivation::is_calculus_rule;
use crate::kb::Term;
use crate::reasoner::Solved;
use crate::sync::lock;
use crate::text::counted;
use crate::{
    Advice, AtomId, Budget, Cone, Diagnostic, KnowledgeBase, Reasoner, Relevance, Result, Search,
    Stop,
};

/// What is asked of a cone. The other options of each such request are among those of `Explain`.
#[derive(Clone, Copy)]
pub(super) enum Question {
    Sets(SetKind),
    Count,
    Relevant { exact: bool },
}

/// Sums over all goals.
#[derive(Default)]
struct Totals {
    cone_time: Duration,
    search_time: Duration,
    edges: usize,
    results: usize,
}

/// Whether any rule of the user's has a condition, or computes in its head.
fn has_conditions(kb: &KnowledgeBase) -> bool {
    let mut rules = kb.rules.iter().filter(|rule| {
        !rule.body.conditions.is_empty() || rule.head.args.iter().any(Term::has_call)
    });
    kb.asp.is_some() || rules.any(|rule| !is_calculus_rule(kb, rule.statement))
}

impl Run<'_> {
    pub fn sets(&mut self, loaded: &Loaded, question: Question, options: &Explain) -> Result {
        let Explain { ref goals, over, unpruned, negations, .. } = *options;
        let templates = self.templates(&options.sentences)?;
        let prepared = self.prepare(loaded, goals, Extent::of(unpruned || negations))?;
        match (&prepared.reasoner.solved, question) {
            (Some(Solved::NoModel(_)), Question::Sets(kind)) => {
                return self.conflicts(&prepared, Some(kind), options);
            }
            (Some(Solved::NoModel(_)), Question::Count) => {
                return self.conflicts(&prepared, None, options);
            }
            _ => prepared.require_goals(goals)?,
        }
        let reasoner = &prepared.reasoner;
        if negations && reasoner.solved.is_some() {
            let message = "the explanations of an answer set program do not expand negated atoms";
            return Err(Diagnostic::new(message).with_advice(Advice::ProveFalseAtoms).into());
        } else if !matches!(question, Question::Relevant { exact: false }) {
            prepared.require_horn(self.budget)?;
        }
        let kind = match question {
            Question::Sets(kind) => {
                let has_conditions = kind == SetKind::Explanation && has_conditions(&reasoner.kb);
                Kind::Sets { kind, over, has_conditions }
            }
            Question::Count => Kind::Count,
            Question::Relevant { exact } => Kind::Relevant { over, exact },
        };
        let justifier = Justifier::new(reasoner, templates, negations, self.driver.needs());
        let totals = Mutex::<Totals>::default();
        self.each_goal(&prepared, kind, |target, mut goal, sink| {
            let started = Instant::now();
            let cone = target.atom().map(|atom| options.cone(reasoner, atom, goal.budget));
            let cone_time = started.elapsed();
            let found = cone.as_ref().and_then(|cone| cone.as_ref().ok());
            goal.backdrop = found.and_then(|cone| justifier.backdrop(cone));
            if !matches!(question, Question::Sets(_)) {
                prepared.replay(target, goal.budget)?;
            }
            let mut list = List::begin(sink, &goal)?;
            list.cut(cone.as_ref().and_then(|cone| cone.as_ref().err().copied()));
            match (question, found) {
                (Question::Sets(kind), Some(cone)) => {
                    options.list(&mut list, &justifier, cone, kind)?
                }
                (Question::Sets(_), None) => {}
                (Question::Count, _) => options.count(&mut list, found)?,
                (Question::Relevant { exact }, _) => {
                    options.relevant(&mut list, &reasoner.kb, found, exact)?
                }
            }
            let mut totals = lock(&totals);
            totals.cone_time += cone_time;
            totals.search_time += started.elapsed() - cone_time;
            totals.edges += found.map_or(0, |cone| cone.horn.clauses().len());
            totals.results += list.ending.count;
            drop(totals);
            list.end(goal.is_entailed())
        })?;
        let Totals { cone_time, search_time, edges, results } = *lock(&totals);
        let edges = format!("{} in all cones; summed over goals", counted(edges, "edge"));
        self.driver.note(Note::Measured("relevance", cone_time, &edges));
        let results = format!("{}; summed over goals", counted(results, "result"));
        self.driver.note(Note::Measured("enumeration", search_time, &results));
        Ok(())
    }
}

impl Explain {
    pub(super) fn cone(
        &self,
        reasoner: &Reasoner,
        goal: AtomId,
        budget: &Budget,
    ) -> Result<Cone, Stop> {
        let cone = if self.unpruned { Reasoner::unpruned_cone } else { Reasoner::cone };
        cone(reasoner, goal, self.over, budget)
    }

    pub(super) fn search(&self, limit: Option<usize>, budget: &Budget) -> Search {
        let search = Search::default().with_budget(budget.clone()).with_solver(self.solver);
        let search = search.with_algorithm(self.algorithm).with_limit(limit.unwrap_or(usize::MAX));
        if self.unpruned { search.without_reductions() } else { search }
    }

    fn list(&self, list: &mut List, justifier: &Justifier, cone: &Cone, kind: SetKind) -> Result {
        let (reasoner, goal, limit) = (justifier.reasoner, list.goal, self.limit.or_ten());
        let sets = if kind == SetKind::Repair { Cone::repairs } else { Cone::explanations };
        // The search has the limit too, so that it spends little on learning whether more exist.
        let sets = sets(cone, &self.search(limit, goal.budget));
        let sets = sets.enumerate().map(|(position, set)| match set {
            Err(Stop::Limit) if Some(position) == limit => Err(End::ResultLimit),
            set => set.map_err(End::from),
        });
        list.take(limit, sets, |list, ids| {
            match (list.ending.count, kind) {
                (1, SetKind::Explanation) => reasoner.replay_explanation(cone, &ids)?,
                (1, SetKind::Repair) => reasoner.replay_repair(cone, &ids)?,
                _ => {}
            }
            let origin = (kind == SetKind::Explanation).then_some((justifier, cone, goal));
            list.give(Item::Set(Set { kind, ids: &ids, instances: &[], kb: &reasoner.kb, origin }))
        })
    }

    fn count(&self, list: &mut List, cone: Option<&Cone>) -> Result {
        let count = cone.map(|cone| cone.count(&self.search(None, list.goal.budget)));
        list.cut(count.as_ref().and_then(|count| count.stopped));
        // An entailed goal whose cone did not fit the budget still has an explanation.
        list.give(Item::Count(count.map_or(list.goal.is_entailed().into(), |it| it.explanations)))
    }

    fn relevant(
        &self,
        list: &mut List,
        kb: &KnowledgeBase,
        cone: Option<&Cone>,
        exact: bool,
    ) -> Result {
        let Relevance { necessary, optional, stopped } = match cone {
            Some(cone) if exact => cone.relevance(&self.search(None, list.goal.budget)),
            Some(cone) => Relevance { optional: cone.statements(), ..Relevance::default() },
            None => Relevance::default(),
        };
        list.cut(stopped);
        let mut all = [&necessary[..], &optional].concat();
        all.sort_unstable();
        list.ending.count = all.len();
        let marked = |id| (kb.statement(id), necessary.binary_search(&id).is_ok());
        list.give(Item::Relevant(all.into_iter().map(marked).collect()))
    }
}
