//! One self-contained page. Each goal is a block of data, which the page's script shows on demand.
//!
//! Nothing is laid out here, so a page costs about as much as the text of the same results.

use std::hash::{Hash, Hasher};
use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::finding::{Cited, Finding, note, words};
use super::style::Style;
use crate::text::printable;
use crate::{Justification, Role};

/// The script's modules, each after those that it imports.
const MODULES: [&str; 8] = [
    include_str!("page-text.js"),
    include_str!("page-chooser.js"),
    include_str!("page-tree.js"),
    include_str!("page-layout.js"),
    include_str!("page-viewport.js"),
    include_str!("page-graph.js"),
    include_str!("page-statements.js"),
    include_str!("page.js"),
];

/// `human` is whether the page opens with sentences.
pub(super) fn begin(out: &mut dyn Write, human: bool) -> io::Result<()> {
    let page = include_str!("page.html")
        .replace("/* style */", include_str!("page.css"))
        .replace(" data-checked", if human { " checked" } else { "" });
    out.write_all(page.as_bytes())
}

pub(super) fn end(out: &mut dyn Write) -> io::Result<()> {
    // The page is one file, so the modules become one, in which nothing needs importing.
    let mut lines =
        MODULES.iter().flat_map(|it| it.lines()).filter(|it| !it.starts_with("import "));
    writeln!(out, "<script type=\"module\">\n{}\n</script>\n</body>\n</html>", lines.join("\n"))
}

/// Findings repeat most of their parts, so each is sent once and known by its position.
#[derive(Serialize)]
#[serde(transparent)]
struct Numbered<T> {
    list: Vec<T>,
    #[serde(skip)]
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { list: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.list.push(item.clone());
            self.list.len() as u32 - 1
        })
    }
}

impl Numbered<String> {
    fn text(&mut self, text: &str) -> u32 {
        let text = printable(text);
        self.numbers.get(&*text).copied().unwrap_or_else(|| self.number(text.into_owned()))
    }
}

/// The label, the text and the place; and the statement's id, unless the row only stands beside the
/// statements.
type Row = ([u32; 3], Option<u32>);

/// The atom, the sentence, the note and the text of the statement; and the role.
#[derive(Clone, PartialEq, Eq, Serialize)]
struct Step([u32; 4], Role);

impl Hash for Step {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

#[derive(Serialize)]
struct FindingJson {
    title: String,
    summary: u32,
    rows: Vec<u32>,
    /// For each node, its step and then the positions of its children. The root comes first.
    nodes: Vec<Vec<u32>>,
}

/// One goal's part of a page. It takes each finding as it comes, so that this work falls within
/// the goal's budget, and little is left to do once that has run out.
#[derive(Default, Serialize)]
pub(super) struct Section {
    heading: u32,
    closing: u32,
    /// Whether what the findings share may be said of all that the goal has.
    complete: bool,
    findings: Vec<FindingJson>,
    rows: Numbered<Row>,
    steps: Numbered<Step>,
    texts: Numbered<String>,
}

impl Section {
    pub fn add(&mut self, finding: Finding, style: &Style) {
        let rows = finding.cited.iter().map(|cited| self.row(cited)).collect();
        let nodes = finding.justification.map_or(Vec::new(), |graph| self.nodes(&graph, style));
        let summary = self.texts.text(&finding.summary);
        self.findings.push(FindingJson { title: finding.title, summary, rows, nodes });
    }

    fn row(&mut self, cited: &Cited) -> u32 {
        let texts = [&cited.label, &cited.text, &cited.place].map(|text| self.texts.text(text));
        self.rows.number((texts, cited.statement.map(|id| id.0)))
    }

    fn nodes(&mut self, graph: &Justification, style: &Style) -> Vec<Vec<u32>> {
        let (reached, mut positions) = (graph.reached(), vec![0; graph.nodes().len()]);
        reached.iter().zip(0..).for_each(|(node, position)| positions[node.index()] = position);
        let nodes = reached.into_iter().map(|node| {
            let statement = node.statement().map(|it| it.text()).unwrap_or_default();
            let texts = [words(node, false), words(node, true), note(node, style), statement];
            let step = self.steps.number(Step(texts.map(|it| self.texts.text(&it)), node.role()));
            [step].into_iter().chain(node.children().map(|it| positions[it.index()])).collect()
        });
        nodes.collect()
    }

    pub fn write(
        &mut self,
        out: &mut Vec<u8>,
        lines: [&str; 2],
        is_complete: bool,
    ) -> io::Result<()> {
        [self.heading, self.closing] = lines.map(|line| self.texts.text(line));
        self.complete = is_complete;
        let mut data = Vec::new();
        super::json::write(&mut data, self)?;
        // Without a `<`, no text can end the element or open a comment.
        let data = String::from_utf8_lossy(&data).replace('<', "\\u003c");
        writeln!(out, "<script type=\"application/json\" class=\"goal\">{data}</script>")
    }
}
