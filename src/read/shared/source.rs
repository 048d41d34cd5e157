//! Bytes to text: the one place that opens, unzips and decodes input.

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::files::Files;
use super::limits::{MAX_LINE, MAX_RATIO, MAX_UNZIPPED};
use crate::error::Diagnostic;
use crate::text::nearest;

/// How a snapshot starts. No text does.
pub(crate) const SNAPSHOT_MARK: &[u8] = b"\x89kbwhy\r\n\0";
const GZIP_MARK: &[u8] = &[0x1f, 0x8b];

/// A file's text, with `\n` as its only line ending and no byte-order mark.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// Where the paths that it mentions start from.
    pub folder: PathBuf,
    /// The way to those files, and the budget for reading this one.
    pub files: Files,
}

impl Source {
    pub fn from_text(name: &str, text: &str) -> Self {
        let (folder, files) = Default::default();
        Self { name: name.to_owned(), text: tidy(text.to_owned()), folder, files }
    }

    /// Reads a file, or standard input for `-`.
    pub fn open(
        path: &Path,
        files: &Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        Self::decode(path, read_bytes(path, files)?, files, warnings)
    }

    /// Reads a file that this one names at `mention`, a slice of its text.
    pub fn open_named(
        &self,
        path: &Path,
        mention: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let bytes = read_bytes(path, &self.files).map_err(|error| self.point(mention, error))?;
        Self::decode(path, bytes, &self.files, warnings)
    }

    pub fn decode(
        path: &Path,
        bytes: Vec<u8>,
        files: &Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let name = name_of(path);
        if bytes.starts_with(SNAPSHOT_MARK) {
            return Err(Diagnostic::new(format!(
                "{name} is a snapshot, which must be the only input"
            ))
            .with_hint("build a new one from all the files"));
        }
        super::foreign::refuse_binary(&name, &bytes)?;
        let text = tidy(decode(&name, bytes, warnings)?);
        if let Some(at) = memchr::memchr(0, text.as_bytes()) {
            let line = text[..at].matches('\n').count() + 1;
            return Err(Diagnostic::new("this is not a text file: it holds a NUL byte")
                .at_line(&name, line)
                .with_hint("save a spreadsheet as CSV, and unpack any archive other than gzip"));
        }
        Ok(Self {
            name,
            text,
            folder: path.parent().unwrap_or(path).to_owned(),
            files: files.clone(),
        })
    }

    /// The bytes that `part`, a slice of the text, covers.
    pub fn span(&self, part: &str) -> Range<usize> {
        let start = (part.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize);
        start..start + part.len()
    }

    /// A message that points at `part`, a slice of the text.
    pub fn point(&self, part: &str, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.at_span(&self.name, &self.text, self.span(part))
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines { text: self.text.as_bytes(), offset: 0, line: 1 }
    }

    /// The stem and the lower-case extension of the name, looking past `.gz`.
    pub fn stem_and_extension(&self) -> (&str, String) {
        stem_and_extension(&self.name)
    }
}

pub(crate) fn stem_and_extension(path: &str) -> (&str, String) {
    let name = Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path);
    let unzipped = name.strip_suffix(".gz").or(name.strip_suffix(".GZ")).unwrap_or(name);
    let (stem, extension) = unzipped.rsplit_once('.').unwrap_or((unzipped, ""));
    (stem, extension.to_lowercase())
}

/// Finds line numbers in time linear in the text, if asked in the order of the text.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: u32,
}

impl Lines<'_> {
    pub fn line_at(&mut self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let between = &self.text[offset.min(self.offset)..offset.max(self.offset)];
        let count = memchr::memchr_iter(b'\n', between).count() as u32;
        self.line = if offset < self.offset { self.line - count } else { self.line + count };
        self.offset = offset;
        self.line
    }
}

pub(crate) fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "stdin".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, unzipped if they are gzip.
pub(crate) fn read_bytes(path: &Path, files: &Files) -> Result<Vec<u8>, Diagnostic> {
    let name = name_of(path);
    files.record(path);
    let bytes = if path == Path::new("-") {
        read_within_limits(&name, io::stdin().lock(), 0, usize::MAX)
    } else {
        std::fs::File::open(path).and_then(|file| {
            let length = file.metadata()?.len();
            read_within_limits(&name, file, length as usize, usize::MAX)
        })
    }
    .map_err(|error| unreadable(path, &error))??;
    if !bytes.starts_with(GZIP_MARK) {
        return Ok(bytes);
    }
    let most = bytes.len().saturating_mul(MAX_RATIO).clamp(MAX_LINE, MAX_UNZIPPED);
    let decoder = flate2::bufread::MultiGzDecoder::new(bytes.as_slice());
    read_within_limits(&name, decoder, 0, most).map_err(|error| match error.kind() {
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
) -> io::Result<Result<Vec<u8>, Diagnostic>> {
    const PIECE: u64 = 1 << 20;
    let (mut bytes, mut line_start) = (Vec::new(), 0);
    bytes.try_reserve_exact(expected.min(MAX_LINE))?;
    loop {
        let before = bytes.len();
        if input.by_ref().take(PIECE).read_to_end(&mut bytes)? == 0 {
            return Ok(Ok(bytes));
        }
        let end =
            memchr::memchr2(b'\n', b'\r', &bytes[before..]).map_or(bytes.len(), |at| before + at);
        if end - line_start > MAX_LINE
            && !bytes.starts_with(SNAPSHOT_MARK)
            && !bytes.starts_with(GZIP_MARK)
        {
            let line = memchr::memchr_iter(b'\n', &bytes[..line_start]).count() + 1;
            let error = Diagnostic::new(format!("this line is longer than {} MiB", MAX_LINE >> 20));
            return Ok(Err(error
                .at_line(name, line)
                .with_hint("break it into lines, if the file is text")));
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
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten();
    let mut names: Vec<String> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    let typed = path.file_name().unwrap_or_default().to_string_lossy();
    let spellings = names.iter().map(|name| (name.trim_end_matches(".gz"), name));
    let hint = match nearest(typed.trim_end_matches(".gz"), spellings) {
        Some(near) => format!("did you mean {}?", path.with_file_name(near).display()),
        None => "check the path; one in a file is relative to that file".to_owned(),
    };
    Diagnostic::new(format!("cannot read {name}: there is no such file")).with_hint(hint)
}

fn decode(
    name: &str,
    bytes: Vec<u8>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked_utf16(&bytes));
    if let Some(encoding) = encoding.filter(|encoding| *encoding != encoding_rs::UTF_8) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        return text.map(String::from).ok_or_else(|| {
            Diagnostic::new(format!("{name} is not valid {}", encoding.name()))
                .with_hint("save it again as UTF-8")
        });
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(error) => error.into_bytes(),
    };
    let decoded = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
    };
    if let Some(text) = declared_encoding(&bytes).and_then(decoded) {
        return Ok(text);
    }
    let valid = Encoding::utf8_valid_up_to(&bytes);
    let at_fault = |message: &str| {
        let line = memchr::memchr_iter(b'\n', &bytes[..valid]).count() + 1;
        Diagnostic::new(message).at_line(name, line).with_hint("save the file as UTF-8")
    };
    if marked.is_some() || is_mostly_utf8(&bytes) {
        return Err(at_fault("this line is not UTF-8, though the rest of the file is"));
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(&bytes[..bytes.len().min(valid + (1 << 20))], bytes.len() <= valid + (1 << 20));
    let guess = detector.guess(None, false);
    let text = decoded(guess)
        .ok_or_else(|| at_fault("this line is not UTF-8, and no code page fits the file"))?;
    warnings.push(at_fault(&format!(
        "this line is not UTF-8, so the file was read as {}, which is a guess",
        guess.name()
    )));
    Ok(text)
}

/// The encoding that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let named = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label(named.split(|byte| b"\"'".contains(byte)).nth(1)?)
        .filter(|encoding| encoding.is_ascii_compatible())
}

/// Text in a code page holds a valid sequence of UTF-8 only now and then, by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

/// Punctuation and line ends leave zeros in every other byte of UTF-16, and none in UTF-8.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match even.max(odd) * 8 > sample.len() && even.min(odd) * 8 < even.max(odd) {
        true if odd > even => Some(UTF_16LE),
        true => Some(UTF_16BE),
        false => None,
    }
}

fn tidy(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    // DOS ended a text file with this character.
    text.truncate(text.trim_end_matches('\x1a').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Text that was copied from Markdown keeps its fence. The lines keep their numbers.
    if let Some((_, inside)) = text
        .strip_prefix("```")
        .and_then(|rest| rest.trim_end().strip_suffix("```")?.split_once('\n'))
    {
        text = format!("\n{inside}");
    }
    text
}
