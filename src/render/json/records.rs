//! The shape of each JSON object. `docs/commands.md` lists the fields.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::api::{Edit, End, Fault, FindingKind, Goal, StatementRecord, Subject};
use crate::render::finding::with_verdict;
use crate::{
    Justification, Node, Over, Proof, Result, Role, Statement, StatementId, Stop, Verdict,
};

/// Structs whose fields are all optional, and are left out where they are `None`.
macro_rules! sparse {
    ($($(#[$about:meta])* struct $name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$about])*
        #[derive(Default, Serialize)]
        pub(super) struct $name<'a> {
            $($(#[$attribute])* #[serde(skip_serializing_if = "Option::is_none")] pub $field: Option<$type>,)*
        }
    )*};
}

sparse! {
    /// What is known of a goal, a model or an answer from the start.
    struct Head {
        goal: &'a str,
        entailed: bool,
        goal_text: &'a str,
        left_out: usize,
        missing_imports: &'a [String],
        sweep: bool,
        finding: &'a str,
        allowed: bool,
        below: usize,
        among: usize,
        instance: &'a [String],
        blame: StatementRecord,
        change: &'a str,
        entry: usize,
        following: usize,
        edits: Vec<EditRecord>,
        over: &'a str,
        atoms: &'a [String],
        costs: &'a [i64],
        optimal: bool,
        bindings: InOrder<'a>,
        constraints: Vec<&'a str>,
        model: &'a [String],
        forall: &'a [String],
    }

    /// What is known once the list is over.
    struct Tail {
        sentence: String,
        instances: Vec<Vec<String>>,
        causes: BTreeSet<u32>,
        statements: Vec<StatementRecord>,
        #[serde(rename = "statements")]
        uses: Vec<Used>,
        nearest_miss: Vec<String>,
        falls_short: bool,
        checked: usize,
        faults: Vec<Fault>,
        count: Digits,
        greedy: bool,
        proved_smallest: bool,
        complete: bool,
        stopped: Option<&'a str>,
    }

    struct ProofRecord {
        size: Digits,
        steps: Vec<Step<'a>>,
        why_not: Graph<'a>,
        why_not_complete: bool,
    }

    struct Step {
        atom: &'a str,
        sentence: &'a str,
        statement: Option<u32>,
        premises: Vec<&'a str>,
        absent: Vec<&'a str>,
        conditions: Vec<Condition<'a>>,
    }

    struct Condition {
        text: &'a str,
        contributors: Vec<&'a str>,
    }

    struct Graph {
        edges: Vec<Edge<'a>>,
        assumed: Vec<&'a str>,
        cut: Vec<&'a str>,
    }

    struct Edge {
        from: &'a str,
        to: &'a str,
        sign: &'a str,
    }

    /// A node of an answer's tree, without its children.
    struct Literal {
        literal: &'a str,
        sentence: &'a str,
    }
}

#[derive(Serialize)]
pub(super) struct Trees<'a> {
    goals: Vec<usize>,
    nodes: Vec<Branch<'a>>,
}

#[derive(Serialize)]
struct Branch<'a> {
    atom: &'a str,
    causes: Vec<usize>,
    labels: &'a [String],
}

/// A statement, with the number of explanations that have it.
#[derive(Serialize)]
pub(super) struct Used {
    #[serde(flatten)]
    statement: StatementRecord,
    count: Digits,
}

impl Used {
    pub fn new(statement: StatementRecord, count: BigUint) -> Self {
        Self { statement, count: Digits(count) }
    }
}

#[derive(Serialize)]
pub(super) struct EditRecord {
    edit: &'static str,
    #[serde(flatten)]
    statement: StatementRecord,
}

impl EditRecord {
    fn new(edit: &Edit) -> Self {
        let statement = StatementRecord::new(edit.statement, Over::Both);
        Self { edit: if edit.is_added { "added" } else { "removed" }, statement }
    }
}

/// A number with all its digits, however many.
#[derive(Default)]
pub(super) struct Digits(pub BigUint);

impl Serialize for Digits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = RawValue::from_string(self.0.to_string());
        digits.map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

/// Pairs as an object whose keys keep their order.
pub(super) struct InOrder<'a>(pub &'a [(String, String)]);

impl Serialize for InOrder<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

fn non_empty<T>(items: Vec<T>) -> Option<Vec<T>> {
    Some(items).filter(|items| !items.is_empty())
}

/// The statements that an object mentions, numbered in order of first mention.
#[derive(Default)]
pub(super) struct Mentioned {
    pub over: Over,
    pub records: Vec<StatementRecord>,
    numbers: FxHashMap<StatementId, u32>,
}

impl Mentioned {
    pub fn number(&mut self, statement: Statement) -> u32 {
        *self.numbers.entry(statement.id()).or_insert_with(|| {
            self.records.push(StatementRecord::new(statement, self.over));
            self.records.len() as u32 - 1
        })
    }
}

impl<'a> Head<'a> {
    /// A goal that stands for the whole input is a sweep that found nothing.
    pub fn new(goal: &'a Goal) -> Self {
        let (caveats, is_sweep) = (goal.caveats, goal.subject == Subject::Input);
        let (finding, change) = (goal.finding, goal.change);
        let of_kind = |kind| finding.filter(|finding| finding.kind == kind);
        Self {
            goal: Some(&goal.text),
            entailed: Some(goal.is_entailed() && !is_sweep),
            goal_text: (goal.label != goal.text).then_some(&goal.label),
            left_out: Some(caveats.left_out).filter(|count| *count > 0),
            missing_imports: Some(caveats.missing_imports).filter(|iris| !iris.is_empty()),
            sweep: is_sweep.then_some(true),
            finding: finding.map(|it| it.kind.name()),
            allowed: finding.and_then(|it| it.is_allowed.then_some(true)),
            below: of_kind(FindingKind::Unsatisfiable).map(|it| it.below),
            among: of_kind(FindingKind::Equivalent).map(|it| it.among),
            instance: of_kind(FindingKind::Violated).map(|it| &it.names[..]),
            blame: finding.and_then(|it| Some(StatementRecord::new(it.blamed?, Over::Both))),
            change: change.map(|it| if it.is_gained { "gained" } else { "lost" }),
            entry: change.map(|it| it.entry.number),
            following: change.map(|it| it.following),
            edits: change
                .filter(|it| it.position == 0)
                .map(|it| it.entry.edits.iter().map(EditRecord::new).collect()),
            ..Self::default()
        }
    }
}

impl Tail<'_> {
    pub fn ended(self, end: &End) -> Self {
        let stopped = end.stop().map(|stop| match stop {
            Stop::Limit => "limit",
            Stop::Timeout => "timeout",
            Stop::Memory => "memory",
            Stop::Interrupt => "interrupt",
            Stop::Unsupported => "unsupported",
        });
        Self { complete: Some(end.is_complete()), stopped: Some(stopped), ..self }
    }
}

impl<'a> ProofRecord<'a> {
    pub fn new(proof: &'a Proof, mentioned: &mut Mentioned) -> Self {
        let condition = |node: Node<'a>| Condition {
            text: Some(node.text()),
            contributors: non_empty(node.children().map(Node::text).collect()),
        };
        let steps = proof.steps().map(|node| Step {
            atom: Some(node.text()),
            sentence: node.sentence(),
            statement: Some(node.statement().map(|statement| mentioned.number(statement))),
            premises: Some(node.children().filter(|it| it.is_step()).map(Node::text).collect()),
            absent: Some(node.children().filter_map(Node::negated).collect()),
            conditions: non_empty(
                node.children().filter(|it| it.role() == Role::Condition).map(condition).collect(),
            ),
        });
        let (why_not, why_not_complete) =
            proof.why_not.as_ref().map(|(it, is_whole)| (Graph::new(it, false), *is_whole)).unzip();
        let (size, steps) = (Some(Digits(proof.size())), Some(steps.collect()));
        Self { size, steps, why_not, why_not_complete }
    }
}

impl<'a> Graph<'a> {
    /// In the graph of an answer set program, an edge is `+` between literals of one sign, `-` across
    /// signs, and `o` for an assumption.
    pub fn new(graph: &'a Justification, is_signed: bool) -> Self {
        let mut edges = Vec::new();
        for node in graph.nodes() {
            let sign = |child: Node| {
                if child.negated().is_some() == node.negated().is_some() { "+" } else { "-" }
            };
            let sink = match (node.verdict(), node.role()) {
                (Some(Verdict::Assumed), _) => Some(("assume", "o")),
                (Some(Verdict::Cut), _) => None,
                (_, Role::Unmet) => Some(("false", "-")),
                _ => (node.children().len() == 0).then_some(("true", "+")),
            };
            let ends = node.children().map(|child| (child.text(), sign(child))).chain(sink);
            let from = Some(node.text());
            edges.extend(ends.map(|(to, it)| Edge {
                from,
                to: Some(to),
                sign: is_signed.then_some(it),
            }));
        }
        let [assumed, cut] =
            [Verdict::Assumed, Verdict::Cut].map(|it| is_signed.then(|| with_verdict(graph, it)));
        Self { edges: Some(edges), assumed, cut }
    }
}

impl<'a> Trees<'a> {
    /// The root is the last node, and stands for no atom.
    pub fn new(trees: &'a Justification) -> Self {
        let children = |node: Node| node.children().map(Node::index).collect();
        let branch = |node: Node<'a>| Branch {
            atom: node.text(),
            causes: children(node),
            labels: node.annotations(),
        };
        let nodes = trees.nodes().take(trees.root().index()).map(branch).collect();
        Self { goals: children(trees.root()), nodes }
    }
}
