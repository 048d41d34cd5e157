//! What the path of an output stands for, once its links are followed.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows before it gives up.
const MOST_LINKS: usize = 40;

pub(super) enum Destination {
    /// A descriptor that is open already, as in `/dev/fd/3` or `/dev/stdout`.
    Descriptor(u32),
    /// A device or a pipe.
    Device,
    /// A regular file, which need not exist yet. The path is absolute and has no links.
    File(PathBuf),
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The descriptor itself, with its position and its mode. On Linux, opening `/dev/fd/3` gives a
/// position of its own instead, so what the shell writes next could land on the results.
#[cfg(target_os = "linux")]
pub(super) fn duplicate(number: u32) -> Option<File> {
    use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
    let process = pidfd_open(getpid(), PidfdFlags::empty()).ok()?;
    pidfd_getfd(process, number.try_into().ok()?, PidfdGetfdFlags::empty()).ok().map(File::from)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn duplicate(_: u32) -> Option<File> {
    None
}

impl Destination {
    /// Follows one link at a time. `canonicalize` would fail on a link to a file that does not
    /// exist yet, and would run on through a descriptor to the file behind it.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let is_folder = path.is_dir() || path.to_string_lossy().ends_with('/');
            let Some(name) = path.file_name().filter(|_| !is_folder) else {
                return Err(io::ErrorKind::IsADirectory.into());
            };
            let folder = folder_of(&path).canonicalize()?;
            let lists_descriptors =
                Path::new("/dev/fd").canonicalize().is_ok_and(|it| it == folder);
            if lists_descriptors && let Ok(number) = name.to_string_lossy().parse() {
                return path.symlink_metadata().map(|_| Self::Descriptor(number));
            }
            // This is how another process's descriptors, and one thread's, are named.
            if folder.starts_with("/proc") && folder.ends_with("fd") {
                return Ok(Self::Descriptor(u32::MAX));
            }
            match path.read_link() {
                Ok(target) => path = folder.join(target),
                Err(_) if path.metadata().is_ok_and(|it| !it.is_file()) => return Ok(Self::Device),
                Err(_) => return Ok(Self::File(folder.join(name))),
            }
        }
        Err(io::Error::new(io::ErrorKind::TooManyLinks, "the links form a loop"))
    }

    /// Whether the file has hard links.
    pub fn has_other_names(path: &Path) -> bool {
        #[cfg(unix)]
        return path.metadata().is_ok_and(|it| std::os::unix::fs::MetadataExt::nlink(&it) > 1);
        #[cfg(not(unix))]
        false
    }
}
