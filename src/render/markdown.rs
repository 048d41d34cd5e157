//! Markdown to paste into a ticket, in the shape that ROBOT's users know.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{Ending, Heading, SetKind, SetView};
use crate::error::Error;
use crate::graph::Cone;
use crate::kb::{KnowledgeBase, StatementId, StatementKind};
use crate::proofs::Derivation;
use crate::reasoner::Reasoner;
use crate::sync::lock;
use crate::text::{counted, printable};

/// Markdown viewers give up on lists that nest much deeper.
const DEEPEST: usize = 8;

/// How many sets each statement is in, over all goals.
#[derive(Default)]
pub(crate) struct Impact(Mutex<FxHashMap<StatementId, usize>>);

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

fn escaped(text: &str) -> String {
    let mut out = String::new();
    escape(&mut out, text);
    out
}

/// A statement, with links on the names of an axiom, and its place.
fn statement(kb: &KnowledgeBase, id: StatementId) -> String {
    let statement = kb.statement(id);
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

pub(crate) struct Markdown<'a> {
    reasoner: &'a Reasoner,
    heading: Heading<'a>,
    kind: SetKind,
    impact: &'a Impact,
    count: usize,
}

impl<'a> Markdown<'a> {
    pub fn new(
        reasoner: &'a Reasoner,
        heading: Heading<'a>,
        kind: SetKind,
        impact: &'a Impact,
    ) -> Self {
        Self { reasoner, heading, kind, impact, count: 0 }
    }

    /// Conclusions are in italics, above what they follow from.
    fn derivation(&self, out: &mut Vec<u8>, Derivation(lines): &Derivation) -> io::Result<()> {
        let kb = self.reasoner.knowledge_base();
        let mut shown = vec![false; lines.len()];
        let mut stack = vec![(lines.len() - 1, 0)];
        while let Some((number, depth)) = stack.pop() {
            let line = &lines[number];
            let repeated = std::mem::replace(&mut shown[number], true) && !line.premises.is_empty();
            let is_stated =
                |id| line.step.is_none() || kb.statement(id).kind() == StatementKind::Fact;
            let text = match line.statement {
                _ if repeated => format!("*{}* (see above)", escaped(&line.text)),
                Some(id) if is_stated(id) => statement(kb, id),
                Some(id) => format!("*{}* by {}", escaped(&line.text), statement(kb, id)),
                None => format!("*{}*", escaped(&line.text)),
            };
            writeln!(out, "{:indent$}- {text}", "", indent = 2 * depth.min(DEEPEST))?;
            stack.extend(
                line.premises
                    .iter()
                    .rev()
                    .filter(|_| !repeated)
                    .map(|&premise| (premise, depth + 1)),
            );
        }
        Ok(())
    }
}

impl SetView for Markdown<'_> {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        writeln!(out, "## {} ##\n", escaped(self.heading.label))
    }

    fn set(&mut self, out: &mut Vec<u8>, cone: &Cone, set: &[StatementId]) -> Result<(), Error> {
        let mut uses = lock(&self.impact.0);
        set.iter().for_each(|id| *uses.entry(*id).or_default() += 1);
        drop(uses);
        self.count += 1;
        writeln!(
            out,
            "{} {}:\n",
            if self.kind == SetKind::Repair { "Repair" } else { "Explanation" },
            self.count
        )?;
        match (self.kind == SetKind::Explanation).then(|| cone.support_graph(set)).flatten() {
            Some(graph) => self.derivation(out, &Derivation::new(self.reasoner, &graph)?)?,
            None => set.iter().try_for_each(|id| {
                writeln!(out, "- {}", statement(self.reasoner.knowledge_base(), *id))
            })?,
        }
        Ok(writeln!(out)?)
    }

    fn end(&mut self, out: &mut Vec<u8>, ending: Ending) -> io::Result<()> {
        let (caveats, found) = (self.heading.caveats, counted(ending.count, self.kind.noun()));
        match self.heading.entailed {
            true => writeln!(out, "{}\n", caveats.closing(&found, ending)),
            false => writeln!(out, "This is not entailed{}.\n", caveats.proviso("by")),
        }
    }
}

impl Impact {
    /// Ranks the statements, the most used first.
    pub fn write(self, out: &mut impl Write, kb: &KnowledgeBase) -> io::Result<()> {
        let mut uses: Vec<_> =
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().collect();
        if uses.is_empty() {
            return Ok(());
        }
        uses.sort_unstable_by_key(|&(id, count)| (std::cmp::Reverse(count), id));
        let (noun, files) =
            if kb.has_ontology() { ("Axiom", "Ontologies") } else { ("Statement", "Files") };
        writeln!(out, "# {noun} Impact")?;
        for group in uses.chunk_by(|a, b| a.1 == b.1) {
            writeln!(out, "\n## {noun}s used {}\n", counted(group[0].1, "time"))?;
            group.iter().try_for_each(|(id, _)| writeln!(out, "- {}", statement(kb, *id)))?;
        }
        writeln!(out, "\n# {files} used:\n")?;
        let files: BTreeSet<_> = uses.iter().map(|(id, _)| kb.statement(*id).file()).collect();
        files.into_iter().try_for_each(|file| writeln!(out, "- {}", escaped(file)))
    }
}
