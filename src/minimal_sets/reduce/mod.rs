//! Reduces a cone before any search. Most goals are answered here, with no solver started.

mod components;
mod contract;
mod needs;
mod split;

use super::part::Part;
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::graph::Cone;
use crate::kb::StatementId;
use needs::Needs;

/// Reductions only save work, so they may stop early. These bounds keep them near linear.
const MOST_ROUNDS: u32 = 8;
const PROBE_ALLOWANCE: usize = 1 << 23;

/// A set of statements entails the goal exactly if it holds all of `necessary` and derives the
/// goal of every part. No statement is in two places.
#[derive(Clone, Debug, Default)]
pub(super) struct Reduced {
    pub necessary: Vec<StatementId>,
    pub parts: Vec<Part>,
}

impl Reduced {
    pub fn members(cone: &Cone) -> Csr<StatementId> {
        Csr::from_parts((0..=cone.horn.groups()).collect(), cone.groups.clone())
    }

    /// The cone as one part, for measuring and checking the reductions.
    pub fn unreduced(cone: &Cone) -> Self {
        let mut background = crate::horn::Propagator::default();
        background.run(&cone.horn, []);
        let part = (!background.holds(cone.horn.goal())).then(|| Part {
            horn: (*cone.horn).clone(),
            members: Self::members(cone),
            is_rewritten: false,
        });
        Self { necessary: Vec::new(), parts: part.into_iter().collect() }
    }

    pub fn new(cone: &Cone, meter: &mut Meter) -> Result<Self, Stop> {
        let mut reduced = Self::default();
        meter.spend(8 * cone.horn.size())?;
        let whole = contract::inline(&cone.horn, &Self::members(cone));
        let mut pending = Vec::from_iter(whole.map(|part| (part, 0)));
        while let Some((part, round)) = pending.pop() {
            let horn = &part.horn;
            meter.spend(16 * horn.size())?;
            let mut needs = Needs::walk(horn);
            let is_flat = horn.atoms().len() == 1;
            let fixes_any = needs.necessary[..horn.groups() as usize].contains(&true);
            if round == MOST_ROUNDS || (is_flat && !fixes_any) {
                reduced.parts.push(contract::merge(part));
                continue;
            }
            // The linear walk gets the first turn on a large formula: it may well split it.
            let probed = round > 0 || horn.size() * horn.nodes() < PROBE_ALLOWANCE;
            if probed && !is_flat {
                needs.probe(horn, PROBE_ALLOWANCE, meter)?;
            }
            let fixed = (0..horn.groups()).filter(|&group| needs.necessary[group as usize]);
            reduced.necessary.extend(fixed.flat_map(|group| &part.members[group]));
            let pieces = split::split(&part, &needs);
            let is_whole = pieces.len() == 1;
            for piece in pieces.iter().rev() {
                let Some(piece) = contract::inline(&piece.horn, &piece.members) else { continue };
                if probed && is_whole && piece.horn.size() >= horn.size() {
                    reduced.parts.push(contract::merge(piece));
                } else {
                    pending.push((piece, round + 1));
                }
            }
        }
        debug_assert!(reduced.parts.iter().all(Part::is_reduced));
        Ok(reduced)
    }
}
