//! One goal's explanations or repairs. An entailed goal gets an explanation even if its cone is too
//! large for its budget.

use std::time::Duration;

use super::{End, Explain, Item, Justifier, List, Set, SetKind};
use crate::budget::Meter;
use crate::{Algorithm, AtomId, Budget, Cone, Result, Sets, StatementId, Stop};

/// How long a goal that has run out of time without an explanation may go on for one.
const GRACE: Duration = Duration::from_secs(1);
/// Among how many explanations the best is chosen, if the smallest was not found in time.
const MOST_CANDIDATES: usize = 1000;

pub(super) struct Listing<'a> {
    pub options: &'a Explain,
    pub justifier: &'a Justifier<'a>,
    pub kind: SetKind,
    pub goal: AtomId,
    /// The budget of the whole request.
    pub whole: &'a Budget,
}

impl Listing<'_> {
    fn give(&self, list: &mut List, cone: &Cone, ids: &[StatementId]) -> Result {
        let (&Self { justifier, kind, .. }, goal) = (self, list.goal);
        match (list.ending.count, kind) {
            (1, SetKind::Explanation) => justifier.reasoner.replay_explanation(cone, ids)?,
            (1, SetKind::Repair) => justifier.reasoner.replay_repair(cone, ids)?,
            _ => {}
        }
        let origin = (kind == SetKind::Explanation).then_some((justifier, cone, goal));
        list.give(Item::Set(Set { kind, ids, instances: &[], kb: &justifier.reasoner.kb, origin }))
    }

    /// Lists the sets of a cone, but for the explanations that the list has already.
    pub fn of_cone(&self, list: &mut List, cone: &Cone, known: Vec<Vec<StatementId>>) -> Result {
        let (limit, first) = (self.options.limit.or_ten(), known.len());
        // The search has the limit too, so that it spends little on learning whether more exist.
        let search = self.options.search(limit, list.goal.budget);
        let sets = match self.kind {
            SetKind::Repair => cone.repairs(&search),
            _ => cone.explanations_after(known, &search),
        };
        let sets = sets.zip(first..).map(|(set, position)| match set {
            Err(Stop::Limit) if Some(position) == limit => Err(End::ResultLimit),
            set => set.map_err(End::from),
        });
        list.take(limit, sets, |list, ids| self.give(list, cone, &ids))
    }

    /// An explanation within the statements of one proof, with the cone of those.
    fn first(&self, budget: &Budget) -> Result<Option<(Cone, Vec<StatementId>)>> {
        let cone = self.justifier.reasoner.core_cone(self.goal, self.options.over, budget)?;
        self.first_in(cone, budget)
    }

    /// As `first`. An answer set program has no cone of one proof, and falls back on its whole cone.
    fn any(
        &self,
        cone: Option<&Cone>,
        budget: &Budget,
    ) -> Result<Option<(Cone, Vec<StatementId>)>> {
        let Self { justifier: Justifier { reasoner, .. }, options, goal, .. } = *self;
        if reasoner.solved.is_none() {
            return self.first(budget);
        }
        let build = || reasoner.lean_cone(goal, options.over, &mut Meter::new(budget));
        self.first_in(Some(cone.cloned().map_or_else(build, Ok)?), budget)
    }

    fn first_in(
        &self,
        cone: Option<Cone>,
        budget: &Budget,
    ) -> Result<Option<(Cone, Vec<StatementId>)>> {
        let search = self.options.search(None, budget).with_algorithm(Algorithm::Marco);
        let set = cone.as_ref().and_then(|cone| cone.explanations(&search).next()).transpose()?;
        Ok(cone.zip(set))
    }

    /// Gives a first explanation before it builds the cone, and gives that back.
    pub fn of_large_cone(&self, list: &mut List) -> Result<Option<Cone>> {
        let (limit, budget, mut known) =
            (self.options.limit.or_ten(), list.goal.budget, Vec::new());
        list.take(limit, self.first(budget).transpose(), |list, (cone, set)| {
            known.push(set);
            self.give(list, &cone, &known[0])
        })?;
        if !list.is_open() {
            return Ok(None);
        }
        let mut meter = Meter::new(budget);
        if limit == Some(known.len()) {
            meter.allow_only(Sets::LOOKAHEAD);
        }
        let cone = self.justifier.reasoner.lean_cone(self.goal, self.options.over, &mut meter);
        match &cone {
            Ok(cone) => self.of_cone(list, cone, known)?,
            Err(Stop::Limit) => list.cut(End::ResultLimit),
            Err(stop) => list.cut(*stop),
        }
        Ok(cone.ok())
    }

    /// If the goal's budget ran out before any explanation, gives the best that comes quickly.
    pub fn make_up(&self, list: &mut List, cone: Option<&Cone>) -> Result {
        let ran_out = matches!(list.ending.end, End::Stopped(Stop::Timeout | Stop::Memory));
        let has_room = list.ending.count == 0 && self.options.limit.or_ten() != Some(0);
        if !ran_out
            || !has_room
            || self.kind != SetKind::Explanation
            || self.whole.expiry().is_some()
        {
            return Ok(());
        }
        let first = self
            .any(cone, &self.whole.within(Some(GRACE)))
            .or_else(|it| it.into_stop().map(|_| None))?;
        let mut best = first.as_ref().map(|(cone, set)| (cone, set.clone()));
        let wants_smallest = self.options.algorithm == Algorithm::Resolution;
        if let Some(cone) = cone.filter(|_| wants_smallest) {
            let time = self.options.goals.timeout.map_or(GRACE, |time| GRACE.min(time / 4));
            let search = self.options.search(Some(MOST_CANDIDATES), &self.whole.within(Some(time)));
            let others = cone.explanations(&search.with_algorithm(Algorithm::Auto)).flatten();
            best =
                best.into_iter().chain(others.map(|set| (cone, set))).min_by_key(|it| it.1.len());
        }
        let Some((cone, set)) = best else { return Ok(()) };
        (list.ending.count, list.ending.is_not_proved_smallest) = (1, wants_smallest);
        self.give(list, cone, &set)
    }
}
