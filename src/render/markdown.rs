//! Markdown to paste into a ticket, in the shape that ROBOT's users know.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::batch::Slot;
use super::closing::closing;
use super::finding::title;
use super::style::Style;
use crate::api::{Event, Item, Kind};
use crate::sync::lock;
use crate::text::{counted, printable};
use crate::{Justification, Result, Role, Statement, StatementId, StatementKind};

/// Markdown viewers give up on lists that nest much deeper.
const MAX_LIST_DEPTH: usize = 8;

/// How many sets each statement is in, over all goals.
#[derive(Default)]
pub(super) struct Impact(Mutex<FxHashMap<StatementId, Uses>>);

struct Uses {
    count: usize,
    item: String,
    file: String,
    is_of_ontology: bool,
}

fn escape(out: &mut String, text: &str) {
    let text = printable(text);
    let mut characters = text.chars().peekable();
    let mut before = None;
    while let Some(c) = characters.next() {
        let in_word = before.is_some_and(char::is_alphanumeric)
            && characters.peek().is_some_and(|c| c.is_alphanumeric());
        let starts_list = out.chars().all(|c| c.is_ascii_digit()) && "-+.)".contains(c);
        match c {
            '<' => out.push_str("&lt;"),
            '&' => out.push_str("&amp;"),
            '_' if in_word => out.push(c),
            _ if starts_list || "\\`*_[]>#|~$@".contains(c) => out.extend(['\\', c]),
            _ => out.push(c),
        }
        before = Some(c);
    }
}

pub(super) fn escaped(text: &str) -> String {
    let mut out = String::new();
    escape(&mut out, text);
    out
}

/// A statement, with links on the names of an axiom, and its place.
pub(super) fn cited(statement: Statement) -> String {
    let kb = statement.kb;
    let mut link = |out: &mut String, iri, name: &str| {
        let target = kb.values.root(iri).text;
        // Any other scheme could run code when it is followed.
        if !target.starts_with("http://") && !target.starts_with("https://") {
            return escape(out, name);
        }
        out.push('[');
        escape(out, name);
        out.push_str("](");
        for byte in target.bytes() {
            match byte {
                b'!'..=b'~' if !b"()<>\\\"`".contains(&byte) => out.push(byte.into()),
                _ => out.push_str(&format!("%{byte:02X}")),
            }
        }
        out.push(')');
    };
    let text = match (statement.term(), statement.label()) {
        (Some(term), _) => kb.manchester_with(term, &mut link, &mut escape),
        (None, Some(label)) => escaped(&format!("[{label}] {}", statement.text())),
        (None, None) => escaped(&statement.text()),
    };
    format!("{text} [{}:{}]", escaped(statement.file()), statement.line())
}

/// Conclusions are in italics, above what they follow from.
pub(super) fn derivation(out: &mut Vec<u8>, graph: &Justification) -> io::Result<()> {
    let mut shown = vec![false; graph.nodes().len()];
    let mut stack = vec![(graph.root(), 0)];
    while let Some((node, depth)) = stack.pop() {
        let is_repeated =
            std::mem::replace(&mut shown[node.index()], true) && node.children().len() > 0;
        let text = match node.statement() {
            _ if is_repeated => format!("*{}* (see above)", escaped(node.text())),
            Some(it) if node.role() == Role::Stated || it.kind() == StatementKind::Fact => {
                cited(it)
            }
            Some(rule) => format!("*{}* by {}", escaped(node.text()), cited(rule)),
            None => format!("*{}*", escaped(node.text())),
        };
        writeln!(out, "{:indent$}- {text}", "", indent = 2 * depth.min(MAX_LIST_DEPTH))?;
        stack
            .extend(node.children().rev().filter(|_| !is_repeated).map(|child| (child, depth + 1)));
    }
    Ok(())
}

/// The view of one list of sets.
pub(super) fn view(
    kind: Kind,
    style: &Style,
    impact: &Impact,
) -> impl FnMut(&mut Slot, Event) -> Result {
    let mut count = 0;
    move |Slot { buffer: out, .. }, event| {
        match event {
            Event::Begin(goal) => writeln!(out, "## {} ##\n", escaped(&goal.label))?,
            Event::Item(_, Item::Set(set)) => {
                set.statements().for_each(|statement| impact.add(statement));
                count += 1;
                writeln!(out, "{}:\n", title(set.kind, count))?;
                match set.proof()? {
                    Some(proof) => derivation(out, &proof.justification.at(style.level))?,
                    None => set.statements().try_for_each(|it| writeln!(out, "- {}", cited(it)))?,
                }
                writeln!(out)?;
            }
            Event::End(goal, _) if !goal.is_entailed() => {
                writeln!(out, "This is not entailed{}.\n", goal.caveats.proviso("by"))?
            }
            Event::End(goal, ending) => writeln!(out, "{}\n", closing(kind, goal, ending, style))?,
            _ => {}
        }
        Ok(())
    }
}

impl Impact {
    fn add(&self, statement: Statement) {
        let first = || {
            let (file, is_of_ontology) = (escaped(statement.file()), statement.kb.has_ontology());
            Uses { count: 0, item: cited(statement), file, is_of_ontology }
        };
        lock(&self.0).entry(statement.id()).or_insert_with(first).count += 1;
    }

    /// Ranks the statements, the most used first.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut all: Vec<_> = lock(&self.0).drain().collect();
        all.sort_unstable_by_key(|(id, uses)| (std::cmp::Reverse(uses.count), *id));
        let Some((_, first)) = all.first() else { return Ok(()) };
        let (noun, files) =
            if first.is_of_ontology { ("Axiom", "Ontologies") } else { ("Statement", "Files") };
        writeln!(out, "# {noun} Impact")?;
        for group in all.chunk_by(|a, b| a.1.count == b.1.count) {
            writeln!(out, "\n## {noun}s used {}\n", counted(group[0].1.count, "time"))?;
            group.iter().try_for_each(|(_, uses)| writeln!(out, "- {}", uses.item))?;
        }
        writeln!(out, "\n# {files} used:\n")?;
        let files: BTreeSet<_> = all.iter().map(|(_, uses)| &uses.file).collect();
        files.into_iter().try_for_each(|file| writeln!(out, "- {file}"))
    }
}
