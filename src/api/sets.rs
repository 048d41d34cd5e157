//! Explanations, repairs, counts, impact and relevance: the requests that search each goal's cone.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::listing::Listing;
use super::{Explain, Extent, Item, Justifier, Kind, List, Loaded, Note, Run, SetKind};
use crate::budget::Meter;
use crate::derivation::has_conditions;
use crate::reasoner::Solved;
use crate::sync::lock;
use crate::text::counted;
use crate::{
    Advice, Algorithm, AtomId, Budget, Cone, Diagnostic, KnowledgeBase, Reasoner, Relevance,
    Result, Search, Stop,
};

/// What is asked of a cone. The other options of each such request are among those of `Explain`.
#[derive(Clone, Copy)]
pub(super) enum Question {
    Sets(SetKind),
    Count,
    Impact,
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
            Question::Impact => Kind::Impact(over),
            Question::Relevant { exact } => Kind::Relevant { over, exact },
        };
        let justifier = Justifier::new(reasoner, templates, negations, self.driver.needs());
        let (totals, whole) = (Mutex::<Totals>::default(), self.budget);
        self.each_goal(&prepared, kind, |target, mut goal, sink| {
            let started = Instant::now();
            let gives_first = matches!(question, Question::Sets(SetKind::Explanation))
                && options.algorithm != Algorithm::Resolution;
            let cone = target.atom().map_or(Ok(None), |atom| {
                options.cone_unless_large(reasoner, atom, gives_first, goal.budget)
            });
            let cone_time = started.elapsed();
            let (stopped, mut found) = (cone.as_ref().err().copied(), cone.ok().flatten());
            goal.backdrop = found.as_ref().and_then(|cone| justifier.backdrop(cone));
            if !matches!(question, Question::Sets(_)) {
                prepared.replay(target, goal.budget)?;
            }
            let mut list = List::begin(sink, &goal)?;
            list.cut(stopped);
            match (question, target.atom()) {
                (Question::Sets(kind), Some(goal)) => {
                    let listing = Listing { options, justifier: &justifier, kind, goal, whole };
                    match &found {
                        Some(cone) => listing.of_cone(&mut list, cone, Vec::new())?,
                        None if stopped.is_none() => found = listing.of_large_cone(&mut list)?,
                        None => {}
                    }
                    listing.make_up(&mut list, found.as_ref())?
                }
                (Question::Sets(_), None) => {}
                (Question::Count, _) => options.count(&mut list, found.as_ref())?,
                (Question::Impact, _) => options.impact(&mut list, &reasoner.kb, found.as_ref())?,
                (Question::Relevant { exact }, _) => {
                    options.relevant(&mut list, &reasoner.kb, found.as_ref(), exact)?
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

    /// A cone for sets of statements. A large one is left for later if `can_wait`.
    fn cone_unless_large(
        &self,
        reasoner: &Reasoner,
        goal: AtomId,
        can_wait: bool,
        budget: &Budget,
    ) -> Result<Option<Cone>, Stop> {
        if self.unpruned {
            return self.cone(reasoner, goal, budget).map(Some);
        }
        match reasoner.small_cone(goal, self.over, budget)? {
            None if !can_wait => {
                reasoner.lean_cone(goal, self.over, &mut Meter::new(budget)).map(Some)
            }
            cone => Ok(cone),
        }
    }

    fn count(&self, list: &mut List, cone: Option<&Cone>) -> Result {
        let count = cone.map(|cone| cone.count(&self.search(None, list.goal.budget)));
        list.cut(count.as_ref().and_then(|count| count.stopped));
        // An entailed goal whose cone did not fit the budget still has an explanation.
        list.give(Item::Count(count.map_or(list.goal.is_entailed().into(), |it| it.explanations)))
    }

    fn impact(&self, list: &mut List, kb: &KnowledgeBase, cone: Option<&Cone>) -> Result {
        let Some(cone) = cone else {
            self.count(list, None)?;
            return list.give(Item::Impact(Vec::new()));
        };
        let (count, uses) = cone.impact(&self.search(None, list.goal.budget));
        list.cut(count.stopped);
        list.ending.count = uses.len();
        list.give(Item::Count(count.explanations))?;
        list.give(Item::Impact(uses.into_iter().map(|(id, it)| (kb.statement(id), it)).collect()))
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
