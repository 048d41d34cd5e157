//! Which statements are most likely at fault. Logic cannot tell, so this only orders them.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::found::{FindingKind, Found};
use crate::kb::owl::Owl;
use crate::kb::{KnowledgeBase, StatementId, StatementKind};
use crate::minimal_sets::Smallest;

/// What speaks against one statement. Of two, the greater is the likelier culprit.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Blame {
    /// The findings whose explanation has it, and the classes that inherit those.
    reach: usize,
    /// The findings that are known to go if it goes.
    pub mends: usize,
    /// The findings for which it describes the faulty entity, or is a fact that breaks a constraint.
    /// General axioms and rules have usually been there for longer, and served well.
    specific: usize,
    pub findings: usize,
}

#[derive(Default)]
pub(crate) struct Suspects(FxHashMap<StatementId, Blame>);

impl Found {
    fn blame(&self, kb: &KnowledgeBase, smallest: &Smallest, id: StatementId) -> Blame {
        let statement = kb.statement(id);
        let is_specific = match statement.term().and_then(|term| kb.values.owl(term)) {
            _ if self.entities.is_empty() => statement.kind() == StatementKind::Fact,
            Some((Owl::EquivalentClasses, all)) => all.iter().any(|it| self.entities.contains(it)),
            Some((Owl::DisjointClasses, _)) | None => false,
            Some((_, args)) => args.first().is_some_and(|first| self.entities.contains(first)),
        };
        let mends = smallest.necessary.binary_search(&id).is_ok().into();
        Blame { reach: 1 + self.below, mends, specific: is_specific.into(), findings: 1 }
    }

    /// The statement to look at first. Of equals it is the last, which is often the newest.
    pub fn blamed(&self, kb: &KnowledgeBase, smallest: Option<&Smallest>) -> Option<StatementId> {
        let smallest = smallest.filter(|_| self.kind != FindingKind::Redundant);
        let worst = |it: &Smallest| it.set.iter().copied().max_by_key(|id| self.blame(kb, it, *id));
        smallest.and_then(worst).or(self.statement)
    }
}

impl Suspects {
    pub fn add(&mut self, kb: &KnowledgeBase, found: &Found, smallest: &Smallest) {
        for &id in &smallest.set {
            let (all, one) = (self.0.entry(id).or_default(), found.blame(kb, smallest, id));
            all.reach += one.reach;
            all.mends += one.mends;
            all.specific += one.specific;
            all.findings += one.findings;
        }
    }

    /// The likeliest culprit first.
    pub fn ranked(&self) -> impl Iterator<Item = (StatementId, Blame)> {
        let all = self.0.iter().map(|(id, blame)| (*id, *blame));
        all.sorted_unstable_by_key(|&(id, blame)| Reverse((blame, id)))
    }
}
