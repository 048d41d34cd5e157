//! What only answer set programs have: explanation graphs, xclingo's trees, and conflicts.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::report::{Cited, Finding};
use super::text::cited;
use super::{Narrator, SetKind};
use crate::asp::{Forest, Ground, Justification, Sink, Vertex, label};
use crate::budget::{Meter, Stop};
use crate::kb::{Atom, KnowledgeBase, Printer, StatementId, StatementKind, Term};
use crate::outline::{Entry, Label, Outline, Role};
use crate::proofs::Line;
use crate::text::{counted, printable};

fn ending_in(graph: &Justification, sink: Sink) -> Vec<&str> {
    let vertices = graph.0.iter().filter(|vertex| vertex.sink == Some(sink));
    let mut texts: Vec<_> = vertices.map(|vertex| vertex.text.as_str()).collect();
    texts.sort_unstable();
    texts
}

/// An edge is `+` between literals of one sign, `-` across signs, and `o` for an assumption.
pub(crate) fn graph_json(out: &mut Vec<u8>, graph: &Justification) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Edge<'a> {
        from: &'a str,
        to: &'a str,
        sign: &'a str,
    }
    let mut edges = Vec::new();
    for vertex in &graph.0 {
        let targets = vertex.targets.iter().map(|&target| &graph.0[target]);
        let ends = targets
            .map(|it| (it.text.as_str(), if it.is_true == vertex.is_true { "+" } else { "-" }));
        let sink = vertex.sink.and_then(|sink| match sink {
            Sink::True => Some(("true", "+")),
            Sink::False => Some(("false", "-")),
            Sink::Assume => Some(("assume", "o")),
            Sink::Cut => None,
        });
        edges.extend(ends.chain(sink).map(|(to, sign)| Edge { from: &vertex.text, to, sign }));
    }
    out.extend(b"{\"edges\":");
    super::json::value(out, &edges)?;
    super::json::field(out, "assumed", &ending_in(graph, Sink::Assume))?;
    super::json::field(out, "cut", &ending_in(graph, Sink::Cut))?;
    out.write_all(b"}")
}

pub(crate) fn graph_finding(narrator: &Narrator, number: usize, graph: &Justification) -> Finding {
    let (voice, kb) = (&narrator.voice, narrator.voice.kb);
    let line = |vertex: &Vertex| {
        let sentence = vertex.atom.as_ref().map(|atom| {
            let args = (0..atom.args.len() as u32).map(Term::Variable).collect();
            let printer =
                Printer { kb, names: &vec!["_".into(); atom.args.len()], bindings: &atom.args };
            voice.sentence(&printer, &Atom { predicate: atom.predicate, args }, !vertex.is_true)
        });
        let is_fact =
            vertex.statement.is_some_and(|it| kb.statement(it).kind() == StatementKind::Fact);
        let (role, verdict) = match (vertex.sink, &vertex.atom) {
            (Some(Sink::Assume), _) => (Role::Absent, "assumed"),
            (Some(Sink::Cut), _) => (Role::Absent, "and so on"),
            (Some(Sink::False), Some(_)) => (Role::Unmet, "no rule gives it"),
            (Some(Sink::False), None) => (Role::Unmet, ""),
            (_, None) => (Role::Condition, ""),
            _ if is_fact => (Role::Stated, ""),
            _ => (if vertex.is_true { Role::Derived } else { Role::Absent }, ""),
        };
        let mut premises = vertex.targets.clone();
        premises.sort_by_key(|&target| &graph.0[target].text);
        let predicate = vertex.atom.as_ref().map(|atom| atom.predicate);
        Line {
            level: voice.level(predicate, !vertex.is_true, premises.is_empty()),
            statement: vertex.statement,
            premises,
            verdict,
            ..Line::new(
                Label { text: vertex.text.clone(), sentence: sentence.unwrap_or_default() },
                role,
            )
        }
    };
    let summary = match ending_in(graph, Sink::Assume) {
        few if few.is_empty() => "no assumptions".to_owned(),
        few if few.len() <= 5 => format!("assumes {}", few.join(", ")),
        many => counted(many.len(), "assumption"),
    };
    let outline = Some(narrator.outline(graph.0.iter().map(line).collect(), 0));
    Finding { title: format!("Graph {number}"), summary, cited: Vec::new(), outline }
}

/// A forest with the text of each branch's atom, and an order that rests on the texts alone.
pub(crate) struct Trees {
    forest: Forest,
    atoms: Vec<String>,
}

impl Trees {
    pub fn new(kb: &KnowledgeBase, ground: &Ground, mut forest: Forest) -> Self {
        let atoms: Vec<_> =
            forest.branches.iter().map(|it| ground.atoms.text(kb, it.atom)).collect();
        forest.branches.iter_mut().for_each(|it| it.causes.sort_by_key(|&cause| &atoms[cause]));
        Self { forest, atoms }
    }

    /// The branches that stand under the star of a goal.
    fn tops<'a>(&'a self, goal: &'a usize) -> &'a [usize] {
        let branch = &self.forest.branches[*goal];
        if branch.labels.is_empty() { &branch.causes } else { std::slice::from_ref(goal) }
    }

    /// Writes the trees as xclingo does, with shared parts in full. They can be exponentially
    /// long, so it gives why it stopped, if it did.
    pub fn write(&self, out: &mut impl Write, meter: &mut Meter) -> io::Result<Option<Stop>> {
        let mut line = String::new();
        for goal in &self.forest.goals {
            match self.tops(goal) {
                [] => writeln!(out, "  ({} has no labelled cause)", printable(&self.atoms[*goal]))?,
                _ => writeln!(out, "  *")?,
            }
            let mut stack: Vec<_> = self.tops(goal).iter().rev().map(|&top| (top, 0)).collect();
            while let Some((branch, depth)) = stack.pop() {
                if let Err(stop) = meter.spend(100 + depth) {
                    return Ok(Some(stop));
                }
                let branch = &self.forest.branches[branch];
                line.clear();
                line.push_str("  ");
                line.extend(std::iter::repeat_n("|  ", depth));
                for (position, label) in branch.labels.iter().enumerate() {
                    line.extend([if position == 0 { "|__" } else { ";" }, &printable(label)]);
                }
                line.push('\n');
                out.write_all(line.as_bytes())?;
                stack.extend(branch.causes.iter().rev().map(|&cause| (cause, depth + 1)));
            }
            writeln!(out)?;
        }
        Ok(None)
    }

    pub fn json(&self) -> Json {
        let nodes = self.forest.branches.iter().zip(&self.atoms);
        let nodes = nodes
            .map(|(it, atom)| json!({"atom": atom, "labels": *it.labels, "causes": it.causes}));
        json!({"nodes": Vec::from_iter(nodes), "goals": self.forest.goals})
    }

    pub fn finding(&self, number: usize) -> Finding {
        let entry = |text: String, children: &[usize]| Entry {
            said: Label::plain(text),
            children: children.to_vec(),
            ..Entry::default()
        };
        let branches = self.forest.branches.iter().zip(&self.atoms);
        let entries = branches.map(|(it, atom)| {
            entry(if it.labels.is_empty() { atom.clone() } else { it.labels.join(";") }, &it.causes)
        });
        let entries: Vec<_> = entries.chain([entry("*".to_owned(), &self.forest.goals)]).collect();
        Finding {
            title: format!("Explanation {number}"),
            summary: counted(self.forest.goals.len(), "goal"),
            cited: Vec::new(),
            outline: Some(Outline { root: entries.len() - 1, entries }),
        }
    }
}

/// The instances of a conflict as text, each with the label of `%!trace_rule` if it has one.
pub(crate) fn clashing(kb: &KnowledgeBase, ground: &Ground, instances: &[u32]) -> Vec<String> {
    let texts = instances.iter().map(|&instance| {
        let instance = &ground.instances[instance as usize];
        let label = label(kb, &instance.terms).map_or(String::new(), |label| format!(" % {label}"));
        ground.text(kb, instance) + &label
    });
    let mut texts: Vec<_> = texts.collect();
    texts.sort_unstable();
    texts
}

pub(crate) fn conflict_finding(
    kb: &KnowledgeBase,
    (kind, number): (SetKind, usize),
    set: &[StatementId],
    instances: &[String],
) -> Finding {
    let (title, summary) = match (kind, counted(set.len(), "constraint")) {
        (SetKind::Repair, size) => ("Repair", format!("remove {size}")),
        _ if set.is_empty() => ("Explanation", "there is none even without the constraints; look for a cycle through an odd number of negations".to_owned()),
        (_, size) => ("Explanation", size),
    };
    let instances = instances.iter().map(|text| Cited {
        label: String::new(),
        text: text.clone(),
        place: "instance".to_owned(),
    });
    let cited = cited(kb, set).into_iter().chain(instances).collect();
    Finding { title: format!("{title} {number}"), summary, cited, outline: None }
}
