//! The shape of each JSON object. `docs/commands.md` lists the fields.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::api::{End, Fault, Goal, StatementRecord, Subject};
use crate::render::finding::with_verdict;
use crate::{
    Justification, Node, Over, Proof, Result, Role, Statement, StatementId, Stop, Verdict,
};

/// Structs whose fields are all optional, and are left out where they are `None`.
macro_rules! sparse {
    ($($(#[$about:meta])* struct $name:ident { $($field:ident: $type:ty,)* })*) => {$(
        $(#[$about])*
        #[derive(Default, Serialize)]
        pub(super) struct $name<'a> {
            $(#[serde(skip_serializing_if = "Option::is_none")] pub $field: Option<$type>,)*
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
        statements: Vec<StatementRecord>,
        nearest_miss: Vec<String>,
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
        Self {
            goal: Some(&goal.text),
            entailed: Some(goal.is_entailed() && !is_sweep),
            goal_text: (goal.label != goal.text).then_some(&goal.label),
            left_out: Some(caveats.left_out).filter(|count| *count > 0),
            missing_imports: Some(caveats.missing_imports).filter(|iris| !iris.is_empty()),
            sweep: is_sweep.then_some(true),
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
