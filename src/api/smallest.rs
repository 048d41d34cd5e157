//! The list of a finding or a change: its smallest known explanation, and then any others.

use std::time::Duration;

use super::listing::Listing;
use super::{End, Explain, Item, Justifier, Limit, List, Needs, Set, SetKind};
use crate::budget::Meter;
use crate::reasoner::{Explained, Sought};
use crate::{Budget, Reasoner, Result, Search, Solver, Stop};

pub(super) struct SmallestFirst<'a> {
    pub limit: Limit,
    pub solver: Solver,
    pub timeout: Option<Duration>,
    /// The budget of the whole request.
    pub whole: &'a Budget,
}

impl SmallestFirst<'_> {
    /// The budget of a goal that starts now.
    pub fn budget(&self) -> Budget {
        self.whole.within(self.timeout)
    }

    pub fn find(&self, reasoner: &Reasoner, sought: &Sought) -> Result<Option<Explained>> {
        let search = Search::default().with_solver(self.solver);
        reasoner.smallest(sought, &search, [&self.budget(), self.whole])
    }

    pub fn list(
        &self,
        list: &mut List,
        reasoner: &Reasoner,
        sought: &Sought,
        Explained { smallest, derivation }: &Explained,
    ) -> Result {
        let justifier = &Justifier::new(reasoner, None, false, Needs::default());
        let (limit, kind, goal) = (self.limit.or(Some(1)), SetKind::Explanation, sought.atom());
        list.ending.is_not_proved_smallest = !smallest.is_proved;
        list.take(limit, [reasoner.derivation_cone(goal, derivation)], |list, cone| {
            let (ids, origin) = (&smallest.set, Some((justifier, &cone, list.goal)));
            list.give(Item::Set(Set { kind, ids, instances: &[], kb: &reasoner.kb, origin }))
        })?;
        if smallest.is_only || !list.is_open() {
            return Ok(());
        }
        let rest = match limit {
            Some(1) => Err(Stop::Limit),
            _ => reasoner.sought_cone(sought, &mut Meter::new(list.goal.budget)),
        };
        match rest {
            Ok(Some(cone)) => {
                let options = &Explain::default().limit(self.limit).solver(self.solver);
                let listing = Listing { options, justifier, kind, goal, whole: self.whole };
                listing.of_cone(list, &cone, vec![smallest.set.clone()])?
            }
            Ok(None) => {}
            Err(Stop::Limit) => list.cut(End::ResultLimit),
            Err(stop) => list.cut(stop),
        }
        Ok(())
    }
}
