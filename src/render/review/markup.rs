//! The few blocks that a report is made of, in text, Markdown and HTML. All of them escape.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::render::escape::xml_text;
use crate::render::finding::remarked;
use crate::render::format::Format;
use crate::render::style::{Painted, Palette, Style};
use crate::render::{markdown, tree};
use crate::text::{counted, printable};
use crate::{Justification, Statement};

/// Markdown has little room, which no one list or line may take up.
const MOST_ROWS: usize = 40;
const LONGEST_TEXT: usize = 600;

/// A statement, with a word before it and a remark after it. Either may be empty.
pub(super) struct Row<'a> {
    pub tag: &'static str,
    pub statement: Statement<'a>,
    pub remark: String,
}

impl<'a> Row<'a> {
    pub fn new(tag: &'static str, statement: Statement<'a>) -> Self {
        Self { tag, statement, remark: String::new() }
    }
}

pub(super) struct Markup<'a> {
    pub style: &'a Style,
    pub bytes: Vec<u8>,
    /// The same without its derivations, for Markdown that would be too long with them.
    pub brief: Vec<u8>,
}

fn clipped(text: &str) -> Cow<'_, str> {
    let end = text.char_indices().nth(LONGEST_TEXT);
    end.map_or(text.into(), |(end, _)| format!("{}… (cut short)", &text[..end]).into())
}

impl<'a> Markup<'a> {
    pub fn new(style: &'a Style) -> Self {
        Self { style, bytes: Vec::new(), brief: Vec::new() }
    }

    fn escaped(&self, text: &str) -> String {
        match self.style.format {
            Format::Markdown => markdown::escaped(&clipped(text)),
            Format::Html => xml_text(text),
            _ => printable(text).into_owned(),
        }
    }

    fn line(&mut self, line: &str) {
        self.bytes.extend(line.bytes().chain([b'\n']));
        if self.style.format == Format::Markdown {
            self.brief.extend(line.bytes().chain([b'\n']));
        }
    }

    /// An empty line, which a page has no use for.
    pub fn gap(&mut self) {
        if self.style.format != Format::Html {
            self.line("");
        }
    }

    /// `tag` is a word or two of kbwhy's own.
    pub fn heading(&mut self, tag: &str, text: &str) {
        let (text, Palette { strong, bad, .. }) = (self.escaped(text), self.style.palette);
        self.line(&match (self.style.format, tag) {
            (Format::Html, "") => format!("<h2>{text}</h2>"),
            (Format::Html, _) => format!("<h2><b class=\"{tag}\">{tag}</b> {text}</h2>"),
            (Format::Markdown, "") => format!("### {text}\n"),
            (Format::Markdown, _) => format!("### `{tag}` {text}\n"),
            (_, "") => Painted(strong, text).to_string(),
            _ => format!("{}: {}", Painted(bad, tag), Painted(strong, text)),
        });
    }

    pub fn paragraph(&mut self, text: &str) {
        let text = self.escaped(text);
        self.line(&if self.style.format == Format::Html { format!("<p>{text}</p>") } else { text });
    }

    /// The line that sums the report up.
    pub fn verdict(&mut self, text: &str, is_good: bool) {
        let text = self.escaped(text);
        self.line(&match self.style.format {
            Format::Html => {
                format!("<h1 class=\"{}\">{text}</h1>", if is_good { "good" } else { "bad" })
            }
            Format::Markdown => format!("**{text}**\n"),
            _ => self.style.closing(text, is_good).to_string(),
        });
    }

    /// An entailment that is gained or lost.
    pub fn change(&mut self, is_gained: bool, text: &str) {
        let (text, palette) = (self.escaped(text), self.style.palette);
        let (word, sign, paint) =
            if is_gained { ("gained", '+', palette.good) } else { ("lost", '-', palette.bad) };
        self.line(&match self.style.format {
            Format::Html => {
                format!("<p class=\"change\"><b class=\"{word}\">{word}</b> {text}</p>")
            }
            Format::Markdown => format!("- {word}: *{text}*"),
            _ => format!("  {}", Painted(paint, format!("{sign} {text}"))),
        });
    }

    /// A remark in a list, or under one of its changes if it `is_nested`.
    pub fn aside(&mut self, is_nested: bool, text: &str) {
        let (text, depth) = (self.escaped(text), usize::from(is_nested));
        self.line(&match self.style.format {
            Format::Html => format!("<p class=\"aside\">{text}</p>"),
            Format::Markdown => format!("{}- {text}", "  ".repeat(depth)),
            _ => format!("  {}{}", "    ".repeat(depth), Painted(self.style.palette.faint, text)),
        });
    }

    pub fn rows(&mut self, is_nested: bool, rows: &[Row]) -> io::Result<()> {
        match self.style.format {
            _ if rows.is_empty() => {}
            Format::Html => self.table(rows),
            Format::Markdown => self.list(is_nested, rows),
            _ => return self.columns(is_nested, rows),
        }
        Ok(())
    }

    fn table(&mut self, rows: &[Row]) {
        self.line("<table>");
        for Row { tag, statement, remark } in rows {
            let label = statement.label().map_or(String::new(), |_| statement.name() + " ");
            let [text, remark, place] =
                [&(label + &statement.text()), remark, &statement.place()].map(|it| xml_text(it));
            let tag = format!("<b class=\"{}\">{tag}</b>", tag.to_lowercase());
            self.line(&format!("<tr><td>{tag}<td><code>{text}</code><td>{remark}<td>{place}"));
        }
        self.line("</table>");
    }

    fn list(&mut self, is_nested: bool, rows: &[Row]) {
        for Row { tag, statement, remark } in rows.iter().take(MOST_ROWS) {
            let mut text = markdown::cited(*statement);
            if text.len() > 4 * LONGEST_TEXT {
                text = self.escaped(&format!("{}: {}", statement.place(), statement.text()));
            }
            let remark = if remark.is_empty() { String::new() } else { format!(": {remark}") };
            let (margin, space) = ("  ".repeat(is_nested.into()), " ".repeat(tag.len().min(1)));
            self.line(&format!("{margin}- {tag}{space}{text}{remark}"));
        }
        if rows.len() > MOST_ROWS {
            self.aside(is_nested, &format!("… and {}", counted(rows.len() - MOST_ROWS, "other")));
        }
    }

    fn columns(&mut self, is_nested: bool, rows: &[Row]) -> io::Result<()> {
        let (mut lines, width) = (Vec::new(), rows.iter().map(|row| row.tag.len()).max());
        let cells = rows.iter().map(|row| (row.statement, row.remark.as_str()));
        remarked(&mut lines, cells, &self.style.palette)?;
        for (row, line) in rows.iter().zip(lines.split_inclusive(|&byte| byte == b'\n')) {
            let margin = match width {
                Some(width @ 1..) => {
                    format!("{:1$}{2:width$}", "", 2 + 4 * usize::from(is_nested), row.tag)
                }
                _ => String::new(),
            };
            write!(self.bytes, "{}", Painted(self.style.palette.strong, margin))?;
            self.bytes.extend(line);
        }
        Ok(())
    }

    /// It is folded, where the format allows that.
    pub fn derivation(&mut self, justification: &Justification) -> io::Result<()> {
        const FOLD: &str = "<details><summary>Derivation</summary>";
        match self.style.format {
            Format::Html => {
                let mut text = Vec::new();
                tree::write(&mut text, justification, "", self.style)?;
                let lines = Vec::from_iter(String::from_utf8_lossy(&text).lines().map(xml_text));
                writeln!(self.bytes, "{FOLD}<pre>{}</pre></details>", lines.join("\n"))
            }
            Format::Markdown => {
                writeln!(self.bytes, "\n{FOLD}\n")?;
                markdown::derivation(&mut self.bytes, justification)?;
                writeln!(self.bytes, "\n</details>")
            }
            _ => {
                self.gap();
                tree::write(&mut self.bytes, justification, "  ", self.style)
            }
        }
    }
}
