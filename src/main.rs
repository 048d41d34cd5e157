//! The `kbwhy` command.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    map_large_arrays();
    kbwhy::cli::main()
}

/// By default glibc moves ever larger arrays into its heap, where each one that grows leaves a hole
/// that stays resident. With a fixed threshold, the peak memory of a chase is about a sixth lower.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the allocator has no other way to take a setting")]
fn map_large_arrays() {
    // SAFETY: `mallopt` takes two integers and only sets a parameter. No other thread runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 19);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 23);
    }
}

/// The system's allocator, except that a refusal ends the run with a message and status 3.
///
/// Rust would abort. The memory budget cannot prevent that: it is checked between steps of work,
/// and under `ulimit -v` or `ulimit -d` one array that doubles is enough to pass the limit.
struct ExitWhenFull;

#[global_allocator]
static ALLOCATOR: ExitWhenFull = ExitWhenFull;

// SAFETY: Each method hands its arguments to `System` unchanged, under the same contract, and
// returns the pointer that it gets. `granted` neither allocates nor unwinds.
#[allow(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
unsafe impl GlobalAlloc for ExitWhenFull {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

#[cold]
fn out_of_memory() -> ! {
    const MESSAGE: &[u8] = b"error: the memory budget ran out: the system refused more, so the \
        results end here\n  = hint: raise the limit (see `ulimit -a`), or name fewer goals\n";
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // Several threads are often refused at once. One reports, and the others wait for the end.
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    // The lock on standard error may be held by one of those that wait, so this goes around it.
    #[cfg(unix)]
    let _ = rustix::io::write(std::io::stderr(), MESSAGE);
    #[cfg(not(unix))]
    let _ = std::io::Write::write_all(&mut std::io::stderr(), MESSAGE);
    std::process::exit(3)
}
