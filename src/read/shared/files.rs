//! Paths to bytes: the one place that opens and unzips input, on disk or supplied by the host.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::limits::{MAX_LINE_BYTES, MAX_UNZIP_RATIO, MAX_UNZIPPED_BYTES};
use crate::budget::Budget;
use crate::error::Diagnostic;
use crate::sync::lock;
use crate::text::nearest;

/// How a snapshot starts. No text does.
pub(crate) const SNAPSHOT_MARK: &[u8] = b"\x89kbwhy\r\n\0";
const GZIP_MARK: &[u8] = &[0x1f, 0x8b];
/// How much is read between two looks at the limits and the budget.
const CHUNK_BYTES: u64 = 1 << 20;

/// The file system as the readers see it, with their budget. Clones share one record of what was
/// opened.
///
/// Supplied contents hide the disk: after `supply("a.csv", …)`, `./a.csv` is a file with that
/// content. So readers ask this type about a path, and never `Path::exists` or the like.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    pub budget: Budget,
    /// Contents that are taken in place of the files at these paths, whether or not those exist.
    supplied: Arc<BTreeMap<PathBuf, Arc<[u8]>>>,
    opened: Arc<Mutex<Vec<PathBuf>>>,
}

impl Files {
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..Self::default() }
    }

    pub fn supply(&mut self, path: &Path, content: Arc<[u8]>) {
        Arc::make_mut(&mut self.supplied).insert(normalised(path), content);
    }

    fn supplied(&self, path: &Path) -> Option<&[u8]> {
        self.supplied.get(&normalised(path)).map(|content| &**content)
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.supplied(path).is_some() || path.exists()
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.supplied(path).is_some() || path.is_file()
    }

    /// One path for all the spellings of a file's path, if there is such a file.
    pub fn canonical(&self, path: impl AsRef<Path>) -> Option<PathBuf> {
        let path = path.as_ref();
        self.supplied(path).map(|_| normalised(path)).or_else(|| path.canonicalize().ok())
    }

    /// What a folder holds, in order. It need not be on disk if a file in it was supplied.
    pub fn list(&self, folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
        let parent = normalised(&folder.join("."));
        let supplied = self.supplied.keys().filter(|path| path.parent() == Some(&parent));
        let mut paths: BTreeSet<_> =
            supplied.filter_map(|path| Some(folder.join(path.file_name()?))).collect();
        match std::fs::read_dir(folder.join(".")) {
            Ok(entries) => {
                for entry in entries {
                    paths.insert(folder.join(entry?.file_name()));
                }
            }
            Err(error) if paths.is_empty() => return Err(error),
            Err(_) => {}
        }
        Ok(paths)
    }

    /// The bytes at a path as they are, and their number if that is known, or else 0.
    pub fn stream(&self, path: &Path) -> io::Result<(Box<dyn Read + '_>, usize)> {
        if let Some(content) = self.supplied(path) {
            return Ok((Box::new(content), content.len()));
        }
        if path == Path::new("-") {
            return Ok((Box::new(io::stdin().lock()), 0));
        }
        let file = std::fs::File::open(path)?;
        let length = file.metadata()?.len() as usize;
        Ok((Box::new(file), length))
    }

    /// A file can be reached in many ways: by its name, in a folder, by an import, an `#include` or
    /// an `#input`. All of them end in `read_bytes`, which reports here, so a new reader is covered
    /// without knowing of it.
    pub fn record(&self, path: &Path) {
        lock(&self.opened).push(path.to_owned());
    }

    /// The files that were read since the last call. `-` is standard input.
    pub fn take_opened(&self) -> Vec<PathBuf> {
        std::mem::take(&mut lock(&self.opened))
    }
}

/// The absolute path without `.` and `..`, found without a look at the disk.
fn normalised(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}

pub(crate) fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "stdin".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, unzipped if they are gzip.
pub(crate) fn read_bytes(path: &Path, files: &Files) -> Result<Vec<u8>, Diagnostic> {
    let name = name_of(path);
    if files.supplied(path).is_none() {
        files.record(path);
    }
    let bytes = files
        .stream(path)
        .and_then(|(input, length)| read_within_limits(&name, input, length, usize::MAX, files))
        .map_err(|error| unreadable(path, &error))??;
    if !bytes.starts_with(GZIP_MARK) {
        return Ok(bytes);
    }
    let most =
        bytes.len().saturating_mul(MAX_UNZIP_RATIO).clamp(MAX_LINE_BYTES, MAX_UNZIPPED_BYTES);
    let decoder = flate2::bufread::MultiGzDecoder::new(bytes.as_slice());
    read_within_limits(&name, decoder, 0, most, files).map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => unreadable(path, &error),
        _ => Diagnostic::new(format!("cannot unzip {name}: {error}"))
            .with_hint("the file is damaged or cut short; get it again"),
    })?
}

/// Checks as it reads, so that endless input is refused before it fills the memory.
fn read_within_limits(
    name: &str,
    mut input: impl Read,
    expected: usize,
    most: usize,
    files: &Files,
) -> io::Result<Result<Vec<u8>, Diagnostic>> {
    let (mut bytes, mut line_start) = (Vec::new(), 0);
    bytes.try_reserve_exact(expected.min(MAX_LINE_BYTES))?;
    loop {
        if let Err(stop) = files.budget.check() {
            return Ok(Err(stop.into()));
        }
        let before = bytes.len();
        if input.by_ref().take(CHUNK_BYTES).read_to_end(&mut bytes)? == 0 {
            return Ok(Ok(bytes));
        }
        let end =
            memchr::memchr2(b'\n', b'\r', &bytes[before..]).map_or(bytes.len(), |at| before + at);
        if end - line_start > MAX_LINE_BYTES
            && !bytes.starts_with(SNAPSHOT_MARK)
            && !bytes.starts_with(GZIP_MARK)
        {
            let line = memchr::memchr_iter(b'\n', &bytes[..line_start]).count() + 1;
            let message = format!("this line is longer than {} MiB", MAX_LINE_BYTES >> 20);
            let hint = "break it into lines, if the file is text";
            return Ok(Err(Diagnostic::new(message).at_line(name, line).with_hint(hint)));
        }
        if bytes.len() > most {
            let error = Diagnostic::new(format!("{name} unzips to more than {} MiB", most >> 20));
            return Ok(Err(error.with_hint("unzip it first, if it is meant to be that large")));
        }
        line_start = memchr::memrchr2(b'\n', b'\r', &bytes[before..])
            .map_or(line_start, |at| before + at + 1);
    }
}

pub(crate) fn unreadable(path: &Path, error: &std::io::Error) -> Diagnostic {
    let name = name_of(path);
    if error.kind() != std::io::ErrorKind::NotFound {
        return Diagnostic::new(format!("cannot read {name}: {error}"));
    }
    let hint = match similar_file(path) {
        Some(near) => format!("did you mean {}?", near.display()),
        None => "check the path; one in a file is relative to that file".to_owned(),
    };
    Diagnostic::new(format!("cannot read {name}: there is no such file")).with_hint(hint)
}

/// The file on disk that a missing one is most likely a slip for.
pub(super) fn similar_file(path: &Path) -> Option<PathBuf> {
    let paths = Files::default().list(path.parent()?).ok()?;
    let names = paths.iter().filter_map(|path| path.file_name()?.to_str());
    let spellings = names.map(|name| (name.trim_end_matches(".gz"), name));
    let typed = path.file_name()?.to_string_lossy();
    Some(path.with_file_name(nearest(typed.trim_end_matches(".gz"), spellings)?))
}
