//! Fits a report in Markdown into a comment on a pull request.

use std::io::{self, Write};

use crate::text::{counted, with_commas};

/// GitHub refuses a comment of more than 65,536 characters. A byte is at most one.
const LONGEST: usize = 59_000;
/// An entry of changes ends once it is this long, so that it fits, and leaves room for others.
pub(super) const LONGEST_SECTION: usize = LONGEST / 5;
const CUT_SHORT: &str = "- … and more, left out to fit a comment\n\n";

/// A finding, or an entry of changes: in full, and without its derivations.
#[derive(Default)]
pub(super) struct Section {
    pub full: Vec<u8>,
    pub brief: Vec<u8>,
    /// How many findings or changes it stands for.
    pub count: usize,
    /// How many of those it has no room for.
    pub cut: usize,
}

/// Writes the summary and as many sections as fit, and says what did not. `noun` is what they count.
pub(super) fn write(
    out: &mut dyn Write,
    summary: &[u8],
    sections: &[Section],
    noun: &str,
    advice: &str,
) -> io::Result<()> {
    out.write_all(summary)?;
    let mut room = LONGEST.saturating_sub(summary.len());
    let mut fits = |size: usize| room.checked_sub(size).map(|left| room = left).is_some();
    // Every section has its place before any gets its derivation. Only one of great length is
    // passed over for those after it.
    let mut is_full = false;
    let is_kept = Vec::from_iter(sections.iter().map(|section| {
        let is_kept = !is_full && fits(section.brief.len());
        is_full |= !is_kept && section.brief.len() < LONGEST / 4;
        is_kept
    }));
    let (mut omitted, mut abridged) = (0, 0);
    for (Section { full, brief, count, cut }, is_kept) in sections.iter().zip(is_kept) {
        if !is_kept {
            omitted += count;
            continue;
        } else if fits(full.len() - brief.len()) {
            out.write_all(full)?;
        } else {
            abridged += 1;
            out.write_all(brief)?;
        }
        omitted += cut;
        out.write_all(if *cut > 0 { CUT_SHORT.as_bytes() } else { b"" })?;
    }
    let all = counted(sections.iter().map(|section| section.count).sum(), noun);
    let omitted = (omitted > 0).then(|| format!("{} of {all}", with_commas(omitted)));
    let abridged =
        (abridged > 0).then(|| format!("the derivations of {}", counted(abridged, noun)));
    match Vec::from_iter(omitted.into_iter().chain(abridged)).join(", and ") {
        none if none.is_empty() => Ok(()),
        what => writeln!(out, "**Left out, to fit a comment: {what}.** {advice}."),
    }
}
