//! Finds what every derivation of the goal needs, and the clauses that need their own head.

use crate::budget::{Meter, Stop};
use crate::horn::{Horn, Node, Propagator};
use crate::minimal_sets::removal::Removals;

/// Sound, but complete only after `probe` has been given every node.
pub(super) struct Needs {
    /// For each node, whether the goal fails without it.
    pub necessary: Vec<bool>,
    /// For each clause, whether its body cannot hold before its head does.
    pub circular: Vec<bool>,
}

impl Needs {
    /// Walks down from the goal in linear time: an atom needs what all of its clauses share.
    pub fn walk(horn: &Horn) -> Self {
        let mut needs = Self {
            necessary: vec![false; horn.nodes()],
            circular: vec![false; horn.clauses().len()],
        };
        // The atoms on the path from the goal. Each needs all that come after it.
        let mut on_path = vec![false; horn.nodes()];
        let mut occurrences = vec![0; horn.nodes()];
        let mut stack = vec![(horn.goal(), false)];
        while let Some((node, leaving)) = stack.pop() {
            if leaving {
                on_path[node as usize] = false;
            }
            if std::mem::replace(&mut needs.necessary[node as usize], true) || horn.is_group(node) {
                continue;
            }
            on_path[node as usize] = true;
            stack.push((node, true));
            let mut live = 0;
            for clause in horn.derivations(node) {
                let body = horn.body(clause);
                if body.iter().any(|&premise| on_path[premise as usize]) {
                    needs.circular[clause as usize] = true;
                } else {
                    live += 1;
                    body.iter().for_each(|&premise| occurrences[premise as usize] += 1);
                }
            }
            for &premise in horn.premises(node) {
                if std::mem::take(&mut occurrences[premise as usize]) == live {
                    stack.push((premise, false));
                }
            }
        }
        needs
    }

    /// Tries the formula without each node that matters, as far as `allowance` steps of work go.
    pub fn probe(&mut self, horn: &Horn, allowance: usize, meter: &mut Meter) -> Result<(), Stop> {
        let most = allowance / horn.size() * Removals::WIDTH;
        let mut propagator = Propagator::default();
        propagator.run(horn, 0..horn.groups());
        // What is necessary is in every proof, so in this one.
        let mut candidates: Vec<Node> = propagator.proof(horn);
        candidates.retain(|&node| !self.necessary[node as usize]);
        if candidates.len() > most {
            return Ok(());
        }
        let with_choice = horn.atoms().filter(|&atom| horn.derivations(atom).len() > 1);
        if candidates.len() + with_choice.clone().count() <= most {
            candidates.extend(with_choice);
            candidates.sort_unstable();
            candidates.dedup();
        }
        let mut removals = Removals::default();
        for removed in candidates.chunks(Removals::WIDTH) {
            removals.run(horn, propagator.fired(), removed, meter)?;
            for (bit, &node) in removed.iter().enumerate() {
                self.necessary[node as usize] |= removals.goal_needs(horn, bit);
                for clause in horn.derivations(node) {
                    self.circular[clause as usize] |= removals.fires(horn, clause) >> bit & 1 == 0;
                }
            }
        }
        Ok(())
    }
}
