//! Explanations, repairs, counts and relevance: the requests that search each goal's cone.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::end::{End, Outcome};
use super::event::{Item, Note, Set, SetKind};
use super::justifier::Justifier;
use super::list::{Kind, List, Sink};
use super::loaded::Loaded;
use super::prepare::Extent;
use super::request::Explain;
use super::run::Run;
use crate::advice::Advice;
use crate::budget::{Budget, Stop};
use crate::derivation::is_calculus_rule;
use crate::error::{Diagnostic, Error};
use crate::graph::{AtomId, Cone};
use crate::kb::{KnowledgeBase, Over, Term};
use crate::minimal_sets::{Relevance, Search};
use crate::reasoner::{Reasoner, Solved};
use crate::sync::lock;
use crate::text::counted;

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

pub(super) fn cone(
    reasoner: &Reasoner,
    atom: AtomId,
    over: Over,
    unpruned: bool,
    budget: &Budget,
) -> Result<Cone, Stop> {
    if unpruned {
        reasoner.unpruned_cone(atom, over, budget)
    } else {
        reasoner.cone(atom, over, budget)
    }
}

impl Explain {
    pub(super) fn search(&self, limit: Option<usize>, budget: &Budget) -> Search {
        let search = Search::default().with_budget(budget.clone()).with_solver(self.solver);
        let search = search.with_algorithm(self.algorithm).with_limit(limit.unwrap_or(usize::MAX));
        if self.unpruned { search.without_reductions() } else { search }
    }
}

/// Whether any rule of the user's has a condition, or computes in its head.
fn has_conditions(kb: &KnowledgeBase) -> bool {
    let mut rules = kb.rules.iter().filter(|rule| {
        !rule.body.conditions.is_empty() || rule.head.args.iter().any(Term::has_call)
    });
    kb.asp.is_some() || rules.any(|rule| !is_calculus_rule(kb, rule.statement))
}

impl Run<'_> {
    pub fn sets(
        &mut self,
        loaded: &Loaded,
        question: Question,
        options: &Explain,
    ) -> Result<Outcome, Error> {
        let Explain { ref goals, over, unpruned, negations, .. } = *options;
        let templates = self.templates(&options.sentences)?;
        let prepared = self.prepare(loaded, goals, Extent::of(unpruned || negations))?;
        if let Some(Solved::NoModel(ground)) = &prepared.reasoner.solved {
            let listed = match question {
                Question::Sets(kind) => Some(kind),
                Question::Count => None,
                Question::Relevant { .. } => return Err(Error::NoModel),
            };
            return self.conflicts(&prepared, ground, listed, options);
        }
        let prepared = prepared.require_goals(goals)?;
        let (reasoner, targets) = (&prepared.reasoner, prepared.groups.concat());
        if negations && reasoner.solved.is_some() {
            let message = "the explanations of an answer set program do not expand negated atoms";
            return Err(Diagnostic::new(message).with_advice(Advice::ProveFalseAtoms).into());
        }
        if !matches!(question, Question::Relevant { exact: false }) {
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
        let (justifier, needs) =
            (Justifier::new(reasoner, templates, negations), self.driver.needs());
        let (totals, started) = (Mutex::<Totals>::default(), Instant::now());
        let answer = |number: usize, budget: &Budget, sink: &mut Sink| {
            let (mut goal, started) = (prepared.goal(targets[number], budget), Instant::now());
            let cone =
                targets[number].atom().map(|atom| cone(reasoner, atom, over, unpruned, budget));
            let (stopped, cone) = (
                cone.as_ref().and_then(|it| it.as_ref().err().copied()),
                cone.and_then(Result::ok),
            );
            let cone_time = started.elapsed();
            goal.backdrop =
                cone.as_ref().filter(|_| needs.backdrop).and_then(|it| justifier.backdrop(it));
            if !matches!(question, Question::Sets(_)) {
                prepared.replay(targets[number], budget)?;
            }
            let mut list = List::begin(sink, &goal)?;
            list.cut(stopped.map_or(End::Complete, End::from));
            match question {
                Question::Sets(kind) => cone
                    .iter()
                    .try_for_each(|cone| sets(&mut list, &justifier, cone, kind, options))?,
                Question::Count => count(&mut list, cone.as_ref(), options)?,
                Question::Relevant { exact } => {
                    relevant(&mut list, &reasoner.kb, cone.as_ref(), exact, options)?
                }
            }
            let mut totals = lock(&totals);
            totals.cone_time += cone_time;
            totals.search_time += started.elapsed() - cone_time;
            totals.edges += cone.as_ref().map_or(0, |cone| cone.horn.clauses().len());
            totals.results += list.ending.count;
            drop(totals);
            list.end(goal.is_entailed())
        };
        let outcome = self.lists(kind, targets.len(), goals.timeout, answer)?;
        let Totals { cone_time, search_time, edges, results } = *lock(&totals);
        let edges = format!("{} in all cones; summed over goals", counted(edges, "edge"));
        self.driver.note(Note::Measured("relevance", cone_time, &edges));
        let results = format!("{}; summed over goals", counted(results, "result"));
        self.driver.note(Note::Measured("enumeration", search_time, &results));
        self.measured("dynamic", started, &[(targets.len(), "goal")]);
        self.close(&prepared).map(|()| outcome)
    }
}

fn sets(
    list: &mut List,
    justifier: &Justifier,
    cone: &Cone,
    kind: SetKind,
    options: &Explain,
) -> Result<(), Error> {
    let (reasoner, goal, limit) = (justifier.reasoner, list.goal, options.limit.or_ten());
    let search = options.search(limit, goal.budget);
    let sets =
        if kind == SetKind::Repair { cone.repairs(&search) } else { cone.explanations(&search) };
    // The search has the limit too, so that it spends only a little on learning whether more exist.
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

fn count(list: &mut List, cone: Option<&Cone>, options: &Explain) -> Result<(), Error> {
    // An entailed goal whose cone did not fit the budget still has an explanation.
    let Some(cone) = cone else { return list.give(Item::Count(list.goal.is_entailed().into())) };
    let count = cone.count(&options.search(None, list.goal.budget));
    list.cut(count.stopped.map_or(End::Complete, End::from));
    list.give(Item::Count(count.explanations))
}

fn relevant(
    list: &mut List,
    kb: &KnowledgeBase,
    cone: Option<&Cone>,
    exact: bool,
    options: &Explain,
) -> Result<(), Error> {
    let Relevance { necessary, optional, stopped } = match cone {
        Some(cone) if exact => cone.relevance(&options.search(None, list.goal.budget)),
        _ => Relevance {
            optional: cone.map_or(Vec::new(), Cone::statements),
            ..Relevance::default()
        },
    };
    list.cut(stopped.map_or(End::Complete, End::from));
    list.ending.count = necessary.len() + optional.len();
    let mut all = Vec::from_iter(necessary.iter().chain(&optional));
    all.sort_unstable();
    let marked = all.into_iter().map(|id| (kb.statement(*id), necessary.binary_search(id).is_ok()));
    list.give(Item::Relevant(marked.collect()))
}
