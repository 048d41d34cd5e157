//! The clauses that wait for their turn. They are most of the memory that resolution takes.

/// A clause that is not built until its turn comes, as most are dropped then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pending {
    Given(u32),
    /// Two kept clauses, of which one selects its head, and the other that atom as a premise.
    Resolvent {
        newer: u32,
        older: u32,
        newer_provides: bool,
    },
}

/// Kept clauses are numbered below this, so that a word has room for two flags beside one.
pub(super) const MOST_KEPT: u32 = (1 << 30) - 1;
const IS_RUN: u32 = 1 << 31;
const GIVEN_RUN: u32 = u32::MAX;

/// A stack with little more than one word for each clause.
///
/// A clause that is kept makes many resolvents at once, so they come in runs that have the same
/// newer parent. A run is the older parent of each, and then one word for what they share.
#[derive(Default)]
pub(super) struct Stack(Vec<u32>);

impl Stack {
    #[inline]
    pub fn push(&mut self, pending: Pending) {
        let (own, run) = match pending {
            Pending::Given(clause) => (clause, GIVEN_RUN),
            Pending::Resolvent { newer, older, newer_provides } => {
                (older, IS_RUN | newer << 1 | u32::from(newer_provides))
            }
        };
        debug_assert!(own < IS_RUN);
        self.0.pop_if(|last| *last == run);
        self.0.extend([own, run]);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Pending> {
        let (run, own) = (self.0.pop()?, self.0.pop()?);
        self.0.extend(self.0.last().is_some_and(|&word| word < IS_RUN).then_some(run));
        Some(match run {
            GIVEN_RUN => Pending::Given(own),
            _ => Pending::Resolvent {
                newer: (run ^ IS_RUN) >> 1,
                older: own,
                newer_provides: run & 1 == 1,
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stack_gives_back_what_a_plain_one_does() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let (mut stack, mut plain) = (Stack::default(), Vec::new());
        for _ in 0..5000 {
            let [newer, older] = [(); 2].map(|()| [0, 1, MOST_KEPT - 1][rng.usize(..3)]);
            let pending = match rng.u8(..7) {
                0 => Pending::Given(older),
                1..4 => Pending::Resolvent { newer, older, newer_provides: rng.bool() },
                _ => {
                    assert_eq!(stack.pop(), plain.pop());
                    continue;
                }
            };
            stack.push(pending);
            plain.push(pending);
        }
        assert!(std::iter::from_fn(|| stack.pop()).eq(plain.into_iter().rev()));
    }
}
