//! One goal's results as plain data, and their way to each form that people read.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::picture::Picture;
use super::style::{Painted, Palette};
use super::{dot, html, svg, tree};
use crate::outline::{Lines, Outline};
use crate::text::printable;

/// A longer statement does not push the places of the others to the right.
const WIDEST_ALIGNED: usize = 90;

/// A statement in a list, or a condition beside one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cited {
    /// With its brackets; empty if there is none.
    pub label: String,
    pub text: String,
    pub place: String,
}

/// One explanation, proof or answer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Finding {
    /// As in `Proof 1`.
    pub title: String,
    pub summary: String,
    pub cited: Vec<Cited>,
    pub outline: Option<Outline>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Medium {
    Text(Palette),
    /// The text view as a code block.
    Markdown,
    Dot,
    /// A whole document, so there can be only one report.
    Svg,
    /// A part of a page, between `html::begin` and `html::end`.
    Html,
}

/// Takes a goal's findings as they arrive. Each call appends to `out`.
pub(crate) struct Report {
    medium: Medium,
    human: bool,
    heading: String,
    count: usize,
    /// A picture needs all the findings before it can be laid out.
    kept: Vec<Finding>,
    /// The graph that the findings are parts of, if it is small enough to draw.
    pub backdrop: Option<Picture>,
}

impl Report {
    pub fn new(medium: Medium, human: bool, heading: String) -> Self {
        Self { medium, human, heading, count: 0, kept: Vec::new(), backdrop: None }
    }

    pub fn is_drawn(&self) -> bool {
        matches!(self.medium, Medium::Svg | Medium::Html)
    }

    pub fn begin(&self, out: &mut Vec<u8>) -> io::Result<()> {
        match self.medium {
            Medium::Dot => dot::begin(out),
            _ => self.as_text(out, |out, palette| {
                writeln!(out, "{}", Painted(palette.strong, printable(&self.heading)))
            }),
        }
    }

    pub fn add(&mut self, out: &mut Vec<u8>, mut finding: Finding) -> io::Result<()> {
        let outline = finding.outline.take();
        self.add_with(out, finding, outline)
    }

    /// `tree` takes the place of the finding's outline.
    pub fn add_with(
        &mut self,
        out: &mut Vec<u8>,
        finding: Finding,
        tree: Option<impl Lines>,
    ) -> io::Result<()> {
        self.count += 1;
        if let Medium::Text(_) | Medium::Markdown = self.medium {
            return self.as_text(out, |out, palette| {
                let title = Painted(palette.strong, &finding.title);
                writeln!(out, "\n{title}: {}", printable(&finding.summary))?;
                citations(out, &finding.cited, palette)?;
                let Some(tree) = &tree else { return Ok(()) };
                writeln!(out)?;
                tree::write(out, tree, self.human, "  ", palette)
            });
        }
        let finding = Finding { outline: tree.map(Lines::into_outline), ..finding };
        if !self.is_drawn() {
            return dot::cluster(out, self.count, &finding, self.human);
        }
        self.kept.push(finding);
        Ok(())
    }

    /// `closing` says how many findings there are, and whether that is all. It may be empty.
    pub fn end(&mut self, out: &mut Vec<u8>, closing: &str, is_complete: bool) -> io::Result<()> {
        let (backdrop, findings) = (self.backdrop.take(), &self.kept);
        match self.medium {
            Medium::Dot => dot::end(out, format!("{} {closing}", self.heading).trim_end()),
            Medium::Svg => {
                svg::document(out, [&self.heading, closing], findings, backdrop, self.human)
            }
            Medium::Html => html::section(out, [&self.heading, closing], findings, backdrop),
            _ if closing.is_empty() => Ok(()),
            _ => self.as_text(out, |out, palette| {
                writeln!(
                    out,
                    "\n{}",
                    Painted(if is_complete { palette.good } else { palette.bad }, closing)
                )
            }),
        }
    }

    fn as_text(
        &self,
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Vec<u8>, &Palette) -> io::Result<()>,
    ) -> io::Result<()> {
        match &self.medium {
            Medium::Text(palette) => write(out, palette),
            Medium::Markdown => {
                // Nothing in an indented block is markup, and no text can end the block.
                let mut text = Vec::new();
                write(&mut text, &Palette::default())?;
                for line in text.split_inclusive(|&byte| byte == b'\n') {
                    out.extend(if line == b"\n" { "" } else { "    " }.bytes());
                    out.extend(line);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// One a line, with their places in a column.
pub(super) fn citations(out: &mut Vec<u8>, cited: &[Cited], palette: &Palette) -> io::Result<()> {
    let rows = cited.iter().map(|Cited { label, text, place }| {
        let label = if label.is_empty() { String::new() } else { format!("{} ", printable(label)) };
        (label.width() + printable(text).width(), label, printable(text), printable(place))
    });
    let rows: Vec<_> = rows.collect();
    let column = rows.iter().map(|row| row.0).filter(|&width| width <= WIDEST_ALIGNED).max();
    for (width, label, text, place) in rows {
        let (label, place) = (Painted(palette.label, label), Painted(palette.faint, place));
        let gap = column.unwrap_or(0).saturating_sub(width);
        writeln!(out, "  {label}{text}{:gap$}  {place}", "")?;
    }
    Ok(())
}
