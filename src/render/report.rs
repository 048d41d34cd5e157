//! A list of findings in each form that people read: text, a block of Markdown, a graph or a page.

use std::io::{self, Write};

use super::batch::Slot;
use super::closing::closing;
use super::finding::{Finding, citations};
use super::format::Format;
use super::picture::Picture;
use super::style::Style;
use super::{dot, html, svg, tree};
use crate::Result;
use crate::api::{Event, Kind};
use crate::text::printable;

/// The view of one list. SVG is a whole document, so there can be only one such list. HTML is a
/// part of a page, between `html::begin` and `html::end`.
pub(super) fn view(kind: Kind, style: &Style) -> impl FnMut(&mut Slot, Event) -> Result {
    // A picture needs all the findings before it can be laid out.
    let (mut count, mut kept, format) = (0, Vec::new(), style.format);
    let mut section = html::Section::default();
    move |Slot { buffer: out, .. }, event| {
        match event {
            Event::Begin(_) if format == Format::Dot => dot::begin(out)?,
            Event::Begin(goal) => {
                as_text(out, format, |out| writeln!(out, "{}", style.strong(&goal.to_string())))?
            }
            Event::Item(_, item) => {
                count += 1;
                let Some(finding) = Finding::of(item, count, kind, style)? else { return Ok(()) };
                match format {
                    Format::Dot => dot::cluster(out, count, &finding, style.human)?,
                    Format::Svg => kept.push(finding),
                    Format::Html => section.add(finding, style),
                    _ => as_text(out, format, |out| write_finding(out, &finding, style))?,
                }
            }
            Event::End(goal, ending) => {
                let (heading, closing) = (goal.to_string(), closing(kind, goal, ending, style));
                let (lines, backdrop) =
                    ([&*heading, &closing], goal.backdrop.as_ref().and_then(Picture::of_cone));
                // A nearest miss has a closing line only to give a doubt.
                let is_doubt = matches!(kind, Kind::WhyNot(_)) && !goal.is_entailed();
                let painted = style.closing(closing.clone(), ending.end.is_complete() && !is_doubt);
                match format {
                    Format::Dot => dot::end(out, lines.join(" ").trim_end())?,
                    Format::Svg => svg::document(out, lines, &kept, backdrop, style.human)?,
                    Format::Html => section.write(
                        out,
                        lines,
                        ending.end.is_complete() && goal.caveats.is_empty(),
                    )?,
                    _ if closing.is_empty() => {}
                    _ => as_text(out, format, |out| writeln!(out, "\n{painted}"))?,
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn write_finding(out: &mut Vec<u8>, finding: &Finding, style: &Style) -> io::Result<()> {
    writeln!(out, "\n{}: {}", style.strong(&finding.title), printable(&finding.summary))?;
    citations(out, &finding.cited, &style.palette)?;
    let Some(justification) = &finding.justification else { return Ok(()) };
    writeln!(out)?;
    tree::write(out, justification, "  ", style)
}

/// Markdown has the text view as an indented block, in which nothing is markup and which no text
/// can end.
pub(super) fn as_text(
    out: &mut Vec<u8>,
    format: Format,
    write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    let mut text = Vec::new();
    match format {
        Format::Text => write(out)?,
        Format::Markdown => write(&mut text)?,
        _ => {}
    }
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        out.extend(if line == b"\n" { "" } else { "    " }.bytes());
        out.extend(line);
    }
    Ok(())
}
