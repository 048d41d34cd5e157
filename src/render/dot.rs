//! Justifications for Graphviz: one digraph a goal, one cluster a finding.

use std::io::{self, Write};

use super::finding::{Finding, rule, source, words};
use crate::Role;
use crate::text::printable;

/// Graphviz reads both backslash escapes and HTML entities in a quoted label.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    )
}

pub(super) fn begin(out: &mut Vec<u8>) -> io::Result<()> {
    writeln!(
        out,
        "digraph {{\n  rankdir=BT; fontname=Helvetica;\n  node [shape=box, fontname=Helvetica];"
    )
}

pub(super) fn cluster(
    out: &mut Vec<u8>,
    n: usize,
    finding: &Finding,
    human: bool,
) -> io::Result<()> {
    let Some(graph) = &finding.justification else { return Ok(()) };
    writeln!(
        out,
        "  subgraph cluster_{n} {{\n    label={};",
        quoted(&format!("{}: {}", finding.title, finding.summary))
    )?;
    let mut reached = graph.reached();
    reached.sort_unstable_by_key(|node| node.index());
    for node in reached {
        let (i, source) = (node.index(), source(node));
        let look = match node.role() {
            Role::Derived => String::new(),
            Role::Stated => {
                format!(", tooltip={}, style=filled, fillcolor=gray92", quoted(&source))
            }
            Role::Attempt => format!(", tooltip={}, shape=oval", quoted(&source)),
            Role::Unmet => ", style=dashed, color=firebrick".to_owned(),
            Role::Absent | Role::Condition => ", style=dashed".to_owned(),
            Role::Contributor | Role::Met | Role::Remark => ", shape=plaintext".to_owned(),
        };
        writeln!(out, "    a{n}_{i} [label={}{look}];", quoted(&words(node, human)))?;
        if node.role() != Role::Derived {
            for child in node.children().map(|it| it.index()) {
                writeln!(out, "    a{n}_{child} -> a{n}_{i} [style=dashed];")?;
            }
            continue;
        }
        let look = match source.as_str() {
            "" => "shape=point".to_owned(),
            name => format!("label={}, tooltip={}, shape=oval", quoted(name), quoted(&rule(node))),
        };
        writeln!(out, "    r{n}_{i} [{look}];\n    r{n}_{i} -> a{n}_{i};")?;
        for child in node.children().map(|it| it.index()) {
            writeln!(out, "    a{n}_{child} -> r{n}_{i} [arrowhead=none];")?;
        }
    }
    writeln!(out, "  }}")
}

pub(super) fn end(out: &mut Vec<u8>, caption: &str) -> io::Result<()> {
    writeln!(out, "  label={};\n}}", quoted(caption))
}
