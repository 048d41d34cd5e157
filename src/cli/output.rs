//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use kbwhy::{Diagnostic, Error};

use super::console::Console;
use super::destination::{Destination, duplicate, folder_of};
use super::inputs;
use super::pipe::Watched;

const BUFFER: usize = 1 << 16;

enum Target {
    Stdout,
    Stderr,
    /// A device, a pipe or an open descriptor, which must not be replaced.
    Stream(File),
    /// Has no name until it is whole, so that a kill leaves nothing behind.
    Replacing {
        draft: File,
        path: PathBuf,
    },
}

pub(super) struct Output {
    target: Target,
    /// The flag and the path as the user gave them, unless results go to standard output.
    named: Option<(&'static str, PathBuf)>,
    is_started: bool,
    buffer: Vec<u8>,
    console: Console,
}

/// The one guard of the user's files. It is asked again at the first write and at the end, since
/// the output is opened before the input is read, and only reading shows what the input names.
fn require_no_input(flag: &str, path: &Path) -> Result<(), Diagnostic> {
    let Some(input) = inputs::name_as_input(path) else { return Ok(()) };
    let alias = if input == path { String::new() } else { format!(" as {}", input.display()) };
    Err(Diagnostic::new(format!(
        "{flag} would replace {}, which is an input{alias}",
        path.display()
    ))
    .with_hint("write to another file"))
}

impl Output {
    pub fn open(
        flag: &'static str,
        path: Option<&Path>,
        console: &Console,
    ) -> Result<Self, Diagnostic> {
        let path = path.filter(|path| *path != Path::new("-"));
        let target = match path {
            None => Target::Stdout,
            Some(path) => {
                require_no_input(flag, path)?;
                Self::target(path).map_err(|error| {
                    Diagnostic::new(format!("cannot write {}: {}", path.display(), error.kind()))
                        .with_hint(format!(
                            "{flag} takes the path of a file in a folder that exists"
                        ))
                })?
            }
        };
        let named = path.map(|path| (flag, path.to_owned()));
        Ok(Self { target, named, is_started: false, buffer: Vec::new(), console: console.clone() })
    }

    fn target(path: &Path) -> io::Result<Target> {
        Ok(match Destination::of(path)? {
            Destination::Descriptor(1) => Target::Stdout,
            Destination::Descriptor(2) => Target::Stderr,
            Destination::Descriptor(number) => Target::Stream(match duplicate(number) {
                Some(file) => file,
                None => File::options().append(true).open(path)?,
            }),
            Destination::Device => Target::Stream(File::options().write(true).open(path)?),
            Destination::File(path) => {
                // Renaming would succeed over a file that is protected against writing.
                if path.exists() {
                    File::options().write(true).open(&path)?;
                }
                Target::Replacing { draft: tempfile::tempfile_in(folder_of(&path))?, path }
            }
        })
    }

    /// Whether both would put their results in the place of one file.
    pub fn collides_with(&self, other: &Self) -> bool {
        matches!(
            (&self.target, &other.target),
            (Target::Replacing { path: a, .. }, Target::Replacing { path: b, .. }) if a == b
        )
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.target, Target::Stdout) && io::stdout().is_terminal()
    }

    pub fn wants_colour(&self) -> bool {
        matches!(self.target, Target::Stdout)
            && self.named.is_none()
            && AutoStream::choice(&io::stdout()) != ColorChoice::Never
    }

    /// The stream, if it is one whose reader can leave.
    pub fn watched(&self) -> Option<Watched> {
        match &self.target {
            Target::Stdout => Watched::new(&io::stdout()),
            Target::Stream(file) => Watched::new(file),
            Target::Stderr | Target::Replacing { .. } => None,
        }
    }

    /// Fails if writing would change a file that has been read.
    pub fn spare_inputs(&self) -> Result<(), Diagnostic> {
        self.named.as_ref().map_or(Ok(()), |(flag, path)| require_no_input(flag, path))
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.is_started {
            // `finish` asks the guard again, and gives its reason.
            self.spare_inputs().map_err(|_| io::ErrorKind::PermissionDenied)?;
            self.is_started = true;
        }
        match &mut self.target {
            Target::Stdout => self.console.clear_for(|| {
                let mut stdout = io::stdout().lock();
                stdout.write_all(bytes).and_then(|()| stdout.flush())
            }),
            Target::Stderr => self.console.clear_for(|| io::stderr().write_all(bytes)),
            Target::Stream(file) | Target::Replacing { draft: file, .. } => file.write_all(bytes),
        }
    }

    /// Puts the results in their place, if the work that wrote them has succeeded.
    pub fn finish<T>(&mut self, work: Result<T, Error>) -> Result<T, Error> {
        if let Ok(_) | Err(Error::Output(_)) = work {
            self.spare_inputs()?;
        }
        work.and_then(|done| Ok(self.persist().map(|()| done)?))
    }

    fn persist(&mut self) -> io::Result<()> {
        self.flush()?;
        let Target::Replacing { draft, path } = &mut self.target else { return Ok(()) };
        draft.rewind()?;
        if Destination::has_other_names(path) {
            // Renaming would leave the file's other names with the old content.
            return io::copy(draft, &mut File::create(path)?).map(drop);
        }
        let create = |name: &Path| File::create_new(name);
        let mut named =
            tempfile::Builder::new().prefix(".kbwhy").make_in(folder_of(path), create)?;
        io::copy(draft, named.as_file_mut())?;
        if let Ok(replaced) = path.metadata() {
            named.as_file().set_permissions(replaced.permissions())?;
        }
        named.as_file().sync_data()?;
        named.persist(path).map(drop).map_err(|error| error.error)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() + bytes.len() > BUFFER {
            self.flush()?;
        }
        if bytes.len() > BUFFER {
            self.send(bytes)?;
        } else {
            self.buffer.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let buffer = std::mem::take(&mut self.buffer);
        let result = self.send(&buffer);
        self.buffer = buffer;
        self.buffer.clear();
        result
    }
}
