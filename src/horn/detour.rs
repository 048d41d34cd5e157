//! Looks for a proof that avoids some groups, near a proof that is known.

use super::{Clause, Horn, Node, Propagator};
use crate::budget::{Meter, Stop};

const NONE: u32 = u32::MAX;

/// One propagation from all groups gives each atom a reason. Taking some groups away spoils only
/// the atoms whose reasons lead to them, so the search goes down from the goal through those alone,
/// and stops at the first way round. On a large formula that is far less than a propagation.
pub(crate) struct Detours {
    whole: Propagator,
    holds: Vec<bool>,
    /// For each spoilt atom that holds again, its new reason.
    reasons: Vec<Clause>,
    is_sought: Vec<bool>,
    /// For each atom, the latest entry of `waiting` for it.
    last_waiting: Vec<u32>,
    /// A clause that waits on an atom, and the entry before it for the same atom.
    waiting: Vec<(Clause, u32)>,
}

impl Detours {
    pub fn new(horn: &Horn) -> Self {
        let mut whole = Propagator::default();
        whole.run(horn, 0..horn.groups());
        let (holds, reasons, is_sought, last_waiting, waiting) = Default::default();
        Self { whole, holds, reasons, is_sought, last_waiting, waiting }
    }

    /// The groups of a proof of the goal that has none of the `banned` ones, if there is such a proof.
    pub fn core(
        &mut self,
        horn: &Horn,
        banned: &[bool],
        meter: &mut Meter,
    ) -> Result<Option<Vec<Node>>, Stop> {
        meter.spend(4 * horn.nodes())?;
        self.spoil(horn, banned);
        let (mut sought, mut next) = (vec![horn.goal()], 0);
        self.is_sought[horn.goal() as usize] = true;
        let mut ready = Vec::new();
        while !self.holds[horn.goal() as usize] {
            let Some(&atom) = sought.get(next) else { return Ok(None) };
            next += 1;
            ready.extend(horn.derivations(atom).rev());
            while let Some(clause) = ready.pop() {
                meter.spend(4)?;
                self.try_clause(horn, clause, &mut sought, &mut ready);
            }
        }
        Ok(Some(self.groups_of_proof(horn)))
    }

    fn spoil(&mut self, horn: &Horn, banned: &[bool]) {
        fn reset<T: Clone>(items: &mut Vec<T>, len: usize, value: T) {
            items.clear();
            items.resize(len, value);
        }
        reset(&mut self.holds, horn.nodes(), false);
        reset(&mut self.reasons, horn.nodes(), NONE);
        reset(&mut self.is_sought, horn.nodes(), false);
        reset(&mut self.last_waiting, horn.nodes(), NONE);
        self.waiting.clear();
        for &node in self.whole.trail() {
            self.holds[node as usize] = match horn.is_group(node) {
                true => !banned[node as usize],
                false => {
                    horn.body(self.whole.reason(node)).iter().all(|&it| self.holds[it as usize])
                }
            };
        }
    }

    /// Fires the clause, or has it wait on one premise. Clauses on a cycle just go on waiting.
    #[inline]
    fn try_clause(
        &mut self,
        horn: &Horn,
        clause: Clause,
        sought: &mut Vec<Node>,
        ready: &mut Vec<Clause>,
    ) {
        let head = horn.head(clause) as usize;
        if self.holds[head] {
            return;
        }
        let mut awaited = None;
        for &node in horn.body(clause).iter().filter(|&&node| !self.holds[node as usize]) {
            if horn.is_group(node) || !self.whole.holds(node) {
                return;
            }
            // Waiting on an atom that is sought already opens up no more of the formula.
            if awaited.is_none() || self.is_sought[node as usize] {
                awaited = Some(node as usize);
            }
        }
        if let Some(atom) = awaited {
            self.waiting.push((clause, self.last_waiting[atom]));
            self.last_waiting[atom] = self.waiting.len() as u32 - 1;
            if !std::mem::replace(&mut self.is_sought[atom], true) {
                sought.push(atom as Node);
            }
            return;
        }
        (self.holds[head], self.reasons[head]) = (true, clause);
        let mut entry = self.last_waiting[head];
        while let Some(&(clause, before)) = self.waiting.get(entry as usize) {
            ready.push(clause);
            entry = before;
        }
    }

    fn groups_of_proof(&mut self, horn: &Horn) -> Vec<Node> {
        let (mut groups, mut open) = (Vec::new(), vec![horn.goal()]);
        while let Some(node) = open.pop() {
            // The search is over, so `holds` is free to mark what has not been visited.
            if !std::mem::take(&mut self.holds[node as usize]) {
                continue;
            }
            match self.reasons[node as usize] {
                _ if horn.is_group(node) => groups.push(node),
                NONE => open.extend(horn.body(self.whole.reason(node))),
                clause => open.extend(horn.body(clause)),
            }
        }
        groups
    }
}
