//! The files that this process has read, so that it never writes over one of them.
//!
//! A file can be reached in many ways: as an argument, in a folder, by an import, an `#include` or
//! an `#input`. All of them end in `source::read_bytes`, which reports here, so a new reader is
//! covered without knowing of it. A library's host gets no record, as nothing asks for one.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::sync::lock;

static OPENED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

pub(super) static FILES: std::sync::LazyLock<crate::read::Files> =
    std::sync::LazyLock::new(Default::default);

/// `-` is standard input, which may well be a file.
pub(crate) fn record(path: &Path) {
    if let Some(paths) = lock(&OPENED).as_mut() {
        paths.push(if path == Path::new("-") { "/dev/stdin".into() } else { path.to_owned() });
    }
}

/// The name under which this file was read, if it was. A link to a file is that file.
pub(crate) fn name_as_input(path: &Path) -> Option<PathBuf> {
    FILES.take_opened().iter().for_each(|path| record(path));
    let file = identity(path)?;
    lock(&OPENED).iter().flatten().find(|input| identity(input).as_ref() == Some(&file)).cloned()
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
