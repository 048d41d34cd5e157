//! What a formula still derives without one node, for 64 nodes at once.

use crate::budget::{Meter, Stop};
use crate::horn::{Clause, Horn, Node};

/// Runs 64 propagations side by side, one in each bit. Run `i` may not use the `i`th node given.
#[derive(Default)]
pub(super) struct Removals {
    holds: Vec<u64>,
    allowed: Vec<u64>,
}

impl Removals {
    pub const WIDTH: usize = 64;

    /// Propagates over `clauses` from every group. It needs the fewest passes if they are in an
    /// order in which they can fire.
    pub fn run(
        &mut self,
        horn: &Horn,
        clauses: &[Clause],
        removed: &[Node],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.allowed.clear();
        self.allowed.resize(horn.nodes(), u64::MAX);
        for (bit, &node) in removed.iter().enumerate() {
            self.allowed[node as usize] &= !(1 << bit);
        }
        self.holds.clear();
        self.holds.extend(&self.allowed[..horn.groups() as usize]);
        self.holds.resize(horn.nodes(), 0);
        loop {
            meter.spend(horn.nodes() / 4 + 3 * clauses.len())?;
            let mut gained = 0;
            for &clause in clauses {
                let head = horn.head(clause) as usize;
                let derived = self.fires(horn, clause) & self.allowed[head];
                gained |= derived & !self.holds[head];
                self.holds[head] |= derived;
            }
            if gained == 0 {
                return Ok(());
            }
        }
    }

    /// The runs in which the body of the clause holds.
    #[inline]
    pub fn fires(&self, horn: &Horn, clause: Clause) -> u64 {
        horn.body(clause).iter().fold(u64::MAX, |runs, &node| runs & self.holds[node as usize])
    }

    /// Whether the goal fails without the node that run `bit` left out.
    pub fn goal_needs(&self, horn: &Horn, bit: usize) -> bool {
        self.holds[horn.goal() as usize] >> bit & 1 == 0
    }
}
