//! The files that this process has read, so that it never writes over one of them.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

fn opened() -> MutexGuard<'static, Vec<PathBuf>> {
    static OPENED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    OPENED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `-` is standard input, which may well be a file.
pub(super) fn record(path: &Path) {
    opened().push(if path == Path::new("-") { "/dev/stdin".into() } else { path.to_owned() });
}

/// The name under which this file was read, if it was. A link to a file is that file.
pub(super) fn name_as_input(path: &Path) -> Option<PathBuf> {
    let file = identity(path)?;
    opened().iter().find(|input| identity(input).as_ref() == Some(&file)).cloned()
}

/// What is the same for all names of one regular file. A terminal or a pipe has nothing to lose.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().filter(|path| path.is_file())
}
