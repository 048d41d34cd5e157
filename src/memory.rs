//! How much memory the process uses, and how much it can have.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// The resident bytes of the process, as of a millisecond ago at most.
pub(crate) fn resident() -> u64 {
    static START: OnceLock<Instant> = OnceLock::new();
    static MEASURED_AT: AtomicU64 = AtomicU64::new(u64::MAX);
    static BYTES: AtomicU64 = AtomicU64::new(0);
    let now = START.get_or_init(Instant::now).elapsed().as_millis() as u64;
    if MEASURED_AT.swap(now, Ordering::Relaxed) != now {
        BYTES.store(
            memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64),
            Ordering::Relaxed,
        );
    }
    BYTES.load(Ordering::Relaxed)
}

/// A budget under which Linux neither kills the process nor refuses it memory. Other systems page.
pub(crate) fn safe_budget() -> Option<u64> {
    let number = |path: &str, key: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    };
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let groups = groups
        .lines()
        .filter_map(|line| line.rsplit(':').next())
        .flat_map(|own| std::path::Path::new(own).ancestors());
    let limits = groups.flat_map(|group| {
        [
            format!("/sys/fs/cgroup{}/memory.max", group.display()),
            format!("/sys/fs/cgroup/memory{}/memory.limit_in_bytes", group.display()),
        ]
    });
    let available = number("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes * 1024);
    let physical =
        limits.filter_map(|path| number(&path, "")).chain(available).map(|bytes| bytes / 5 * 4);
    // An address-space limit also counts stacks, and the unused halves of growing arrays.
    let addressable = number("/proc/self/limits", "Max address space").map(|bytes| bytes / 4);
    let data = number("/proc/self/limits", "Max data size").map(|bytes| bytes / 5 * 4);
    physical.chain(addressable).chain(data).min()
}
