//! The static step, saved. `docs/snapshots.md` gives the format.

mod declarations;
mod graph;
mod knowledge_base;
mod rules;
mod version_1;
mod wire;

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::time::UNIX_EPOCH;

use xxhash_rust::xxh3::xxh3_64;

use crate::advice::Advice;
use crate::error::{Diagnostic, Error};
use crate::graph::Graph;
use crate::kb::KnowledgeBase;
use crate::read::{Files, SNAPSHOT_MARK, name_of, read_bytes, unreadable};
use crate::reasoner::Reasoner;
use version_1::mended;
use wire::{Decoded, Decoder, Encoder};

/// Raise this with any change of layout or meaning, and keep reading every earlier version.
const VERSION: u32 = 3;

/// A source file as it was when the snapshot was made.
struct Stamp {
    path: String,
    length: u64,
    modified: u64,
    hash: u64,
}

fn length_and_time(path: &Path) -> Option<(u64, u64)> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    let modified = metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?;
    Some((metadata.len(), modified.as_nanos() as u64))
}

impl Stamp {
    fn of(name: &str) -> Option<Self> {
        let path = Path::new(name).canonicalize().ok()?;
        let (length, modified) = length_and_time(&path)?;
        let hash = xxh3_64(&std::fs::read(&path).ok()?);
        Some(Self { path: path.to_str()?.to_owned(), length, modified, hash })
    }

    /// A source that is gone has not changed: snapshots are meant to travel without theirs.
    fn has_changed(&self) -> bool {
        length_and_time(Path::new(&self.path)).is_some_and(|(length, modified)| {
            length != self.length
                || (modified != self.modified
                    && Self::of(&self.path).is_some_and(|now| now.hash != self.hash))
        })
    }
}

impl Reasoner {
    /// Writes a snapshot, which [`open`](Self::open) and every command can read.
    ///
    /// # Errors
    /// If `out` fails, or the input is an answer set program.
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        if self.knowledge_base().asp.is_some() {
            let why = "a snapshot cannot hold an answer set program; keep its model in a file";
            return Err(io::Error::other(why));
        }
        let (kb, mut out) = (self.knowledge_base(), Encoder::new(&mut out));
        out.raw(SNAPSHOT_MARK);
        out.word(VERSION);
        out.list(kb.files().filter_map(Stamp::of).collect::<Vec<_>>(), |out, stamp| {
            out.text(&stamp.path);
            [stamp.length, stamp.modified, stamp.hash].into_iter().for_each(|long| out.long(long));
        });
        kb.encode(&mut out);
        self.graph.encode(kb, &mut out);
        out.finish()
    }

    /// Reads a snapshot. The knowledge base gets a warning for each source that has changed since.
    ///
    /// # Errors
    /// If the file is no snapshot, is damaged, or comes from a later kbwhy.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        match open(path.as_ref(), &Files::default())? {
            Opened::Snapshot(reasoner) => Ok(*reasoner),
            Opened::Other(_) => {
                Err(Diagnostic::new(format!("{} is not a snapshot", name_of(path.as_ref()))).into())
            }
        }
    }
}

pub(crate) enum Opened {
    Snapshot(Box<Reasoner>),
    /// The bytes of a file of any other kind, unzipped. A pipe cannot be read twice.
    Other(Vec<u8>),
}

pub(crate) fn open(path: &Path, files: &Files) -> Result<Opened, Error> {
    files.record(path);
    if let Some((length, _)) = length_and_time(path) {
        let mut file = BufReader::new(File::open(path).map_err(|error| unreadable(path, &error))?);
        if io::BufRead::fill_buf(&mut file).is_ok_and(|start| start.starts_with(SNAPSHOT_MARK)) {
            return decode(&name_of(path), &mut file, length, files);
        }
    }
    let bytes = read_bytes(path, files)?;
    if bytes.starts_with(SNAPSHOT_MARK) {
        decode(&name_of(path), &mut bytes.as_slice(), bytes.len() as u64, files)
    } else {
        Ok(Opened::Other(bytes))
    }
}

fn decode(name: &str, input: &mut dyn Read, length: u64, files: &Files) -> Result<Opened, Error> {
    let damaged = |_| {
        Diagnostic::new(format!("the snapshot {name} is damaged or cut short"))
            .with_advice(Advice::Rebuild)
    };
    let mut input = Decoder::new(input, length, &files.budget);
    let version =
        input.raw(&mut [0; SNAPSHOT_MARK.len()]).and_then(|()| input.word()).map_err(damaged)?;
    if version > VERSION {
        let message = format!(
            "the snapshot {name} has format version {version}, and this kbwhy reads up to {VERSION}"
        );
        return Err(Diagnostic::new(message).with_advice(Advice::Upgrade).into());
    }
    let content = decode_content(&mut input, version);
    input.stop.map_or(Ok(()), Err)?;
    let (stamps, mut kb, graph) = content.map_err(damaged)?;
    for stamp in stamps {
        // A snapshot is no copy of its sources, so they are inputs to be spared too.
        files.record(Path::new(&stamp.path));
        if stamp.has_changed() {
            let message = format!("{} has changed since the snapshot {name} was made", stamp.path);
            kb.warnings.push(Diagnostic::new(message).with_advice(Advice::Rebuild));
        }
    }
    for iri in &kb.missing_imports {
        let message = format!("the import <{iri}> was not found when {name} was made");
        kb.warnings.push(Diagnostic::new(message).with_advice(Advice::Rebuild));
    }
    kb.may_lack_imports = version == 1 && kb.has_ontology();
    let reasoner = Reasoner::from_parts(kb, graph);
    let reasoner = if version == 1 { mended(reasoner, name, &files.budget)? } else { reasoner };
    Ok(Opened::Snapshot(reasoner.into()))
}

fn decode_content(
    input: &mut Decoder,
    version: u32,
) -> Decoded<(Vec<Stamp>, KnowledgeBase, Graph)> {
    let stamps = input.list(|input| {
        let path = input.text()?;
        Ok(Stamp { path, length: input.long()?, modified: input.long()?, hash: input.long()? })
    })?;
    let kb = KnowledgeBase::decode(input, version)?;
    let graph = Graph::decode(&kb, input, version)?;
    input.finish().map(|()| (stamps, kb, graph))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::{Budget, Loader, Stop};

    #[test]
    fn opening_stops_when_the_budget_runs_out() {
        let facts: String = (0..20_000).map(|number| format!("p({number}).")).collect();
        let kb = Loader::new().text("a.dl", &facts).unwrap().finish().unwrap();
        let mut bytes = Vec::new();
        Reasoner::new(kb, &Budget::default()).unwrap().save(&mut bytes).unwrap();
        let files = Files::new(&Budget::default().with_timeout(Duration::ZERO));
        let opened = decode("a", &mut bytes.as_slice(), bytes.len() as u64, &files);
        assert!(matches!(opened, Err(Error::Stopped(Stop::Timeout))));
    }
}
