//! Reads a long table in two stages that run side by side: one splits rows, and one makes facts.

/// Few enough to stay in the cache, and enough to pay for waking a thread.
pub(super) const ROWS_PER_BATCH: usize = 2048;

/// Has `fill` make one batch after another, until it says that no more follow, and `take` use each
/// while the next is being made. `take` says whether it wants more.
///
/// The batches are taken in order, so the values get the numbers that one thread would give them,
/// and the error is the one that comes first in the table.
pub(super) fn read_ahead<Batch: Default + Send + Sync, E: Send>(
    mut fill: impl FnMut(&mut Batch) -> Result<bool, E> + Send,
    mut take: impl FnMut(&Batch) -> Result<bool, E> + Send,
) -> Result<(), E> {
    let (mut ready, mut next) = (Batch::default(), Batch::default());
    if !fill(&mut ready)? {
        return take(&ready).map(drop);
    }
    // On a thread of the pool, no batch waits for this one to fall asleep and to wake again.
    rayon::scope(|_| {
        loop {
            let (wants_more, has_more) = rayon::join(|| take(&ready), || fill(&mut next));
            if !wants_more? {
                return Ok(());
            } else if !has_more? {
                return take(&next).map(drop);
            }
            std::mem::swap(&mut ready, &mut next);
        }
    })
}
