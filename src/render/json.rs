//! JSON Lines: one object a goal. Long lists are written as they are found.

use std::borrow::Cow;
use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Caveats, Ending, Heading, Narrator, SetKind, SetView, json_proofs};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::graph::Cone;
use crate::kb::{KnowledgeBase, Over, StatementId, StatementKind};
use crate::text::is_unprintable;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StatementJson<'a> {
    pub kind: Cow<'a, str>,
    pub label: Option<Cow<'a, str>>,
    pub text: Cow<'a, str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub axiom: Option<String>,
    pub file: Cow<'a, str>,
    pub line: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub necessary: Option<bool>,
    /// Marks a statement that is listed only because a proof uses it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub background: bool,
}

impl<'a> StatementJson<'a> {
    pub fn new(kb: &'a KnowledgeBase, id: StatementId, over: Over) -> Self {
        let statement = kb.statement(id);
        Self {
            kind: match statement.kind() {
                StatementKind::Fact => "fact".into(),
                StatementKind::Rule => "rule".into(),
            },
            label: statement.label().map(Cow::from),
            text: statement.text(),
            axiom: statement.axiom(),
            file: statement.file().into(),
            line: statement.line(),
            necessary: None,
            background: !statement.is_group(over),
        }
    }
}

/// Writes an object field by field, so that one of them can be a list that is still growing.
pub(crate) fn begin(out: &mut Vec<u8>, heading: Heading) -> io::Result<()> {
    out.extend(b"{\"goal\":");
    value(out, heading.goal)?;
    field(out, "entailed", &heading.entailed)?;
    if heading.label != heading.goal {
        field(out, "goal_text", &heading.label)?;
    }
    let Caveats { left_out, missing_imports, .. } = heading.caveats;
    if left_out > 0 {
        field(out, "left_out", &left_out)?;
    }
    if !missing_imports.is_empty() {
        field(out, "missing_imports", &missing_imports)?;
    }
    Ok(())
}

pub(crate) fn field(out: &mut Vec<u8>, name: &str, content: &impl Serialize) -> io::Result<()> {
    write!(out, ",\"{name}\":")?;
    value(out, content)
}

/// All users' text goes through here, so that JSON is as safe to show in a terminal as text is.
pub(crate) fn value(out: &mut Vec<u8>, content: &(impl Serialize + ?Sized)) -> io::Result<()> {
    Ok(content.serialize(&mut serde_json::Serializer::with_formatter(out, Printable))?)
}

/// JSON requires escapes only below U+0020. This adds them for the other unprintable characters.
struct Printable;

impl serde_json::ser::Formatter for Printable {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut start = 0;
        if !text.bytes().fold(true, |is_plain, byte| is_plain & (byte < 0x7f)) {
            for (at, found) in text.char_indices().filter(|(_, c)| is_unprintable(*c)) {
                write!(out, "{}\\u{:04x}", &text[start..at], found as u32)?;
                start = at + found.len_utf8();
            }
        }
        out.write_all(&text.as_bytes()[start..])
    }
}

/// Closes the object of a goal, whose search ended in this way.
pub(crate) fn end(out: &mut Vec<u8>, caveats: Caveats, search: Option<Stop>) -> io::Result<()> {
    end_as(out, caveats.is_complete(search), caveats.stopped(search))
}

pub(crate) fn end_as(
    out: &mut Vec<u8>,
    is_complete: bool,
    stopped: Option<Stop>,
) -> io::Result<()> {
    let reason = stopped.map(|stop| match stop {
        Stop::Limit => "limit",
        Stop::Timeout => "timeout",
        Stop::Memory => "memory",
        Stop::Unsupported => "unsupported",
        Stop::Interrupt => "interrupt",
    });
    field(out, "complete", &is_complete)?;
    field(out, "stopped", &reason)?;
    out.extend(b"}\n");
    Ok(())
}

/// A list with an object for each result, of which the last also says how the list ended.
///
/// Each object is held back until it is known whether it is the last, so that no reader ever sees
/// half of one.
#[derive(Default)]
pub(crate) struct Objects(Vec<u8>);

impl Objects {
    /// Writes the object before, and gives the buffer for the next one, which is to be left open.
    pub fn next(&mut self, out: &mut impl Write) -> io::Result<&mut Vec<u8>> {
        if !self.0.is_empty() {
            self.0.extend(b"}\n");
            out.write_all(&self.0)?;
            self.0.clear();
        }
        Ok(&mut self.0)
    }

    pub fn end(
        mut self,
        out: &mut impl Write,
        is_complete: bool,
        stopped: Option<Stop>,
    ) -> io::Result<()> {
        if !self.0.is_empty() {
            end_as(&mut self.0, is_complete, stopped)?;
        }
        out.write_all(&self.0)
    }
}

/// The statements that an object mentions, numbered in order of first mention.
#[derive(Default)]
pub(crate) struct Mentioned {
    order: Vec<StatementId>,
    numbers: FxHashMap<StatementId, u32>,
}

impl Mentioned {
    pub fn write(&self, out: &mut Vec<u8>, kb: &KnowledgeBase, over: Over) -> io::Result<()> {
        let statements = self.order.iter().map(|id| StatementJson::new(kb, *id, over));
        field(out, "statements", &statements.collect::<Vec<_>>())
    }

    pub fn number(&mut self, statement: StatementId) -> u32 {
        *self.numbers.entry(statement).or_insert_with(|| {
            self.order.push(statement);
            self.order.len() as u32 - 1
        })
    }
}

pub(crate) struct Sets<'a> {
    narrator: &'a Narrator<'a>,
    budget: &'a Budget,
    heading: Heading<'a>,
    kind: SetKind,
    over: Over,
    mentioned: Mentioned,
    numbers: Vec<u32>,
    any_written: bool,
    /// The items of the lists that follow the list of sets, where they are wanted.
    proofs: Option<Vec<u8>>,
    conditions: Option<Vec<u8>>,
    stopped: Option<Stop>,
}

impl<'a> Sets<'a> {
    pub fn new(
        narrator: &'a Narrator,
        budget: &'a Budget,
        heading: Heading<'a>,
        (kind, over): (SetKind, Over),
        proofs: bool,
    ) -> Self {
        let has_conditions = kind == SetKind::Explanation && narrator.has_conditions;
        Self {
            narrator,
            budget,
            heading,
            kind,
            over,
            mentioned: Mentioned::default(),
            numbers: Vec::new(),
            any_written: false,
            proofs: proofs.then(Vec::new),
            conditions: has_conditions.then(Vec::new),
            stopped: None,
        }
    }
}

impl SetView for Sets<'_> {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        begin(out, self.heading)?;
        match self.over {
            Over::Both => {}
            Over::Facts => field(out, "over", &"facts")?,
            Over::Rules => field(out, "over", &"rules")?,
        }
        write!(out, ",\"{}s\":[", self.kind.noun())
    }

    fn set(&mut self, out: &mut Vec<u8>, cone: &Cone, set: &[StatementId]) -> Result<(), Error> {
        let separator: &[u8] =
            if std::mem::replace(&mut self.any_written, true) { b"," } else { b"" };
        self.numbers.clear();
        self.numbers.extend(set.iter().map(|statement| self.mentioned.number(*statement)));
        self.numbers.sort_unstable();
        out.extend(separator);
        value(out, &self.numbers)?;
        if self.proofs.is_none() && self.conditions.is_none() {
            return Ok(());
        }
        let graph = cone.support_graph(set);
        let derivation = graph.map(|graph| self.narrator.derivation(&graph)).transpose()?;
        if let Some(out) = &mut self.conditions {
            let conditions = derivation.iter().flat_map(|derivation| derivation.conditions());
            out.extend(separator);
            value(out, &conditions.map(|line| &line.text).collect::<Vec<_>>())?;
        }
        if let (Some(out), Some(derivation)) = (&mut self.proofs, &derivation) {
            out.extend(separator);
            let stopped = json_proofs::proof(
                out,
                self.narrator,
                derivation,
                &mut self.mentioned,
                self.budget,
            )?;
            self.stopped = self.stopped.max(stopped);
        }
        Ok(())
    }

    fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    fn end(&mut self, out: &mut Vec<u8>, ending: Ending) -> io::Result<()> {
        out.push(b']');
        for (name, items) in [("conditions", &self.conditions), ("proofs", &self.proofs)] {
            if let Some(items) = items {
                write!(out, ",\"{name}\":[")?;
                out.extend(items.iter().chain(b"]"));
            }
        }
        self.mentioned.write(out, self.narrator.voice.kb, self.over)?;
        field(out, "count", &ending.count)?;
        end(out, self.heading.caveats, ending.stopped)
    }
}
