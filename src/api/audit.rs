//! What is wrong with a knowledge base, each finding with its explanation.

use std::sync::Mutex;
use std::time::Instant;

use itertools::Itertools;

use super::smallest::SmallestFirst;
use super::{
    Audit, Audited, Event, Finding, Goal, Kind, List, Loaded, Outcome, Run, SetKind, Suspect,
    refuse_asp,
};
use crate::budget::Meter;
use crate::caveats::Caveats;
use crate::chase::Storage;
use crate::derivation::has_conditions;
use crate::findings::{FindingKind, Found, Questions, Suspects, constraints, redundant};
use crate::minimal_sets::Smallest;
use crate::owl::El;
use crate::reasoner::Sought;
use crate::sync::lock;
use crate::{AtomId, Over, Reasoner, Result};

impl Run<'_> {
    pub fn audit(&mut self, loaded: &Loaded, request: &Audit) -> Result {
        refuse_asp(loaded.kb()?, "check")?;
        let mut kb = loaded.kb()?.overlay();
        let questions = Questions::add_to(&mut kb, request.redundant);
        let storage = if request.redundant { Storage::AMPLE } else { Storage::SPARING };
        let reasoner = &self.chase(loaded, kb, None, storage)?;
        let (kb, Audit { limit, solver, timeout, .. }) = (&*reasoner.kb, request.clone());
        let lister = SmallestFirst { limit, solver, timeout, whole: self.budget };

        let started = self.start("checking");
        let mut all = questions.faults(reasoner, &mut Meter::new(self.budget))?;
        let is_tested = request.redundant && reasoner.inconsistency().is_none();
        let tests = is_tested.then(|| redundant(reasoner, &questions, || lister.budget()));
        let mut tests = tests.transpose()?.unwrap_or_default();
        all.append(&mut tests.found);
        self.measured("check", started, &[(all.len(), "finding")]);
        self.outcome = tests.stopped.map_or(self.outcome, Outcome::from);

        let (suspects, started) = (Mutex::<Suspects>::default(), Instant::now());
        let is_allowed = |kind| request.allowed.contains(&kind);
        let has_conditions = has_conditions(kb);
        let kind = Kind::Sets { kind: SetKind::Explanation, over: Over::Both, has_conditions };
        self.lists(kind, all.len(), &|number, budget, sink| {
            let (found, budget) = (&all[number], &budget.within(timeout));
            let own = found.reasoner.as_deref().unwrap_or(reasoner);
            let (explained, stopped) = match lister.find(own, &found.sought) {
                Ok(explained) => (explained, None),
                Err(error) => (None, Some(error.into_stop()?)),
            };
            let smallest = explained.as_ref().map(|it| &it.smallest);
            let finding = describe(reasoner, found, smallest, is_allowed(found.kind));
            if let Some(smallest) = smallest.filter(|_| finding.is_fault()) {
                lock(&suspects).add(kb, found, smallest);
            }
            let goal = Goal::of_atom(own, found.sought.atom(), budget);
            let goal = Goal { finding: Some(&finding), ..goal };
            let mut list = List::begin(sink, &goal)?;
            list.cut(stopped);
            explained.iter().try_for_each(|it| lister.list(&mut list, own, &found.sought, it))?;
            list.end(finding.is_allowed)
        })?;
        self.measured("dynamic", started, &[(all.len(), "finding")]);

        let is_monotone = kb.rules.iter().all(|it| it.body.nonmonotone_predicates().is_empty());
        let counts = all.iter().map(|found| found.kind).dedup_with_count();
        let suspects = lock(&suspects).ranked().collect_vec().into_iter().map(|(id, blame)| {
            let mends = if is_monotone { blame.mends } else { 0 };
            Suspect { statement: kb.statement(id), findings: blame.findings, mends }
        });
        self.driver.event(Event::Audited(&Audited {
            counts: counts.map(|(count, kind)| (kind, count, is_allowed(kind))).collect(),
            suspects: suspects.collect(),
            classes: reasoner.rows(El::Class).count(),
            properties: questions.properties.len(),
            constraints: constraints(kb),
            tested: tests.tested,
            untested: tests.undecided,
            stopped: tests.stopped,
            caveats: Caveats::new(kb, reasoner.graph.is_any_truncated()),
            file: kb.files().next().unwrap_or_default(),
        }))
    }
}

fn describe<'a>(
    reasoner: &'a Reasoner,
    found: &Found,
    smallest: Option<&Smallest>,
    is_allowed: bool,
) -> Finding<'a> {
    let (kb, &Found { kind, below, among, .. }) = (&reasoner.kb, found);
    let names = match &found.sought {
        Sought::Instance(.., atoms) if kind == FindingKind::Violated => {
            atoms.iter().map(|it| reasoner.atom_label(AtomId(*it))).collect()
        }
        _ => found.entities.iter().map(|entity| kb.manchester(*entity)).collect(),
    };
    let [statement, blamed] =
        [found.statement, found.blamed(kb, smallest)].map(|it| it.map(|id| kb.statement(id)));
    Finding { kind, is_allowed, names, below, among, statement, blamed }
}
