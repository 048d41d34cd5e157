//! Relevance propagation: the part of the graph that can bear on one goal.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{AtomId, Edge, Graph};
use crate::budget::{Meter, Stop};
use crate::chase::{EdgeBuffer, Which};
use crate::horn::{Builder, Clause, Horn, Node};
use crate::kb::{KnowledgeBase, Over, StatementId};

/// The cone of a goal: the rule instances from which the goal can be reached.
///
/// It has every explanation of the goal, and is all that the search for them looks at. Inside it is
/// a group-SAT formula, with a Horn clause for each instance and a group for each statement.
///
/// Here `cold` is entailed too, but leads nowhere near `wet`, so the cone leaves it out:
///
/// ```
/// use kbwhy::{Budget, Loader, Over, Reasoner};
///
/// let kb = Loader::new().text("weather.dl", "rain. snow. wet :- rain. cold :- snow.")?.finish()?;
/// let reasoner = Reasoner::new(kb, &Budget::default())?;
/// let cone = reasoner.cone(reasoner.instances("wet")?[0], Over::Both, &Budget::default())?;
/// assert_eq!(cone.statements().len(), 2); // `rain.` and `wet :- rain.`
/// # Ok::<(), kbwhy::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cone {
    /// One clause for each edge, and one group for each statement that can be in an explanation.
    pub(crate) horn: Arc<Horn>,
    /// The statement of each group.
    pub(crate) groups: Vec<StatementId>,
    /// The atom of the graph behind each atom of the formula.
    atoms: Vec<AtomId>,
    clause_statements: Arc<Vec<StatementId>>,
    group_nodes: FxHashMap<StatementId, Node>,
    /// Whether the depth limit may have kept instances out of it.
    pub(crate) truncated: bool,
    /// A ground disjunction may support only one atom in a proof. If some proof could break that,
    /// this maps each clause that comes from such a disjunction to its instance. Else it is empty.
    pub(crate) disjunctions: FxHashMap<Clause, u32>,
}

/// A cone while it is built, one head after another.
pub(crate) struct Draft<'a> {
    kb: &'a KnowledgeBase,
    over: Over,
    builder: Builder,
    atoms: Vec<AtomId>,
    groups: Vec<StatementId>,
    clause_statements: Vec<StatementId>,
    atom_nodes: FxHashMap<u32, Node>,
    group_nodes: FxHashMap<StatementId, Node>,
    /// The body and the group of the last clause.
    body: Vec<Node>,
    group: Option<Node>,
}

impl<'a> Draft<'a> {
    fn new(kb: &'a KnowledgeBase, over: Over) -> Self {
        let (builder, atoms, groups, clause_statements, atom_nodes, group_nodes, body, group) =
            Default::default();
        Self {
            kb,
            over,
            builder,
            atoms,
            groups,
            clause_statements,
            atom_nodes,
            group_nodes,
            body,
            group,
        }
    }

    #[inline]
    fn node(&mut self, atom: u32) -> Node {
        *self.atom_nodes.entry(atom).or_insert_with(|| {
            self.atoms.push(AtomId(atom));
            self.builder.atom()
        })
    }

    /// Adds these edges of the present head, and charges for each.
    #[inline]
    pub fn add_all<'e>(
        &mut self,
        edges: impl Iterator<Item = Edge<'e>>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for edge in edges {
            meter.spend(8 * (1 + edge.premises.len()))?;
            self.add(edge);
        }
        Ok(())
    }

    /// Adds an edge of the present head.
    #[inline]
    pub fn add(&mut self, edge: Edge) {
        self.body.clear();
        for &premise in edge.premises {
            let node = self.node(premise);
            self.body.push(node);
        }
        // The edges of one rule come together.
        if self.clause_statements.last() != Some(&edge.statement) {
            self.group = self.kb.statement(edge.statement).is_group(self.over).then(|| {
                *self.group_nodes.entry(edge.statement).or_insert_with(|| {
                    self.groups.push(edge.statement);
                    self.builder.group()
                })
            });
        }
        self.body.extend(self.group);
        self.builder.clause(&self.body);
        self.clause_statements.push(edge.statement);
    }
}

impl Cone {
    /// The cone of the first root, which is the goal, together with those of any others.
    pub(crate) fn new(
        kb: &KnowledgeBase,
        graph: &Graph,
        roots: impl Iterator<Item = AtomId>,
        (over, which): (Over, Which),
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let buffer = &mut EdgeBuffer::default();
        Self::of_edges(kb, graph, roots, over, |head, draft| {
            draft.add_all(graph.edges(kb, (head, which), buffer, meter)?, meter)
        })
    }

    /// A cone of only the edges that `choose` adds, for each atom that those lead to.
    pub(crate) fn of_edges(
        kb: &KnowledgeBase,
        graph: &Graph,
        roots: impl Iterator<Item = AtomId>,
        over: Over,
        mut choose: impl FnMut(AtomId, &mut Draft) -> Result<(), Stop>,
    ) -> Result<Self, Stop> {
        let mut draft = Draft::new(kb, over);
        for root in roots {
            draft.node(root.0);
        }
        let mut next = 0;
        while let Some(&head) = draft.atoms.get(next) {
            next += 1;
            draft.builder.next_head();
            choose(head, &mut draft)?;
        }
        let Draft { builder, atoms, groups, clause_statements, mut group_nodes, .. } = draft;
        group_nodes.values_mut().for_each(|node| *node = Builder::group_number(*node));
        let truncated = atoms.first().is_some_and(|goal| graph.is_truncated(graph.atom(*goal).0));
        let (horn, disjunctions) = (Arc::new(builder.finish()), FxHashMap::default());
        let clause_statements = Arc::new(clause_statements);
        debug_assert_eq!(horn.atoms().len(), atoms.len());
        debug_assert_eq!(horn.clauses().len(), clause_statements.len());
        debug_assert!(groups.iter().map(|it| group_nodes[it]).eq(0..horn.groups()));
        Ok(Self { horn, groups, atoms, clause_statements, group_nodes, truncated, disjunctions })
    }

    /// The same cone as part of another graph, which has each of its atoms under another id.
    pub(crate) fn renamed(mut self, rename: impl Fn(AtomId) -> Option<AtomId>) -> Option<Self> {
        self.atoms = self.atoms.into_iter().map(rename).collect::<Option<_>>()?;
        Some(self)
    }

    /// Whether the formula may prove the goal in ways that the program does not.
    pub(crate) fn is_contested(&self) -> bool {
        !self.disjunctions.is_empty()
    }

    /// Whether one proof may have all these clauses.
    pub(crate) fn allows(&self, clauses: impl Iterator<Item = Clause>) -> bool {
        let mut used = FxHashSet::default();
        clauses.filter_map(|clause| self.disjunctions.get(&clause)).all(|it| used.insert(it))
    }

    /// The statements that relevance propagation keeps, in order. Every explanation is made of
    /// these, though some of them may be in none.
    pub fn statements(&self) -> Vec<StatementId> {
        self.groups.iter().copied().sorted_unstable().collect()
    }

    pub(crate) fn atom(&self, node: Node) -> AtomId {
        self.atoms[(node - self.horn.groups()) as usize]
    }

    /// The atoms in the body of a clause, in the order of its rule.
    pub(crate) fn premises(&self, clause: Clause) -> impl Iterator<Item = AtomId> {
        let body = self.horn.body(clause).iter();
        body.filter(|&&node| !self.horn.is_group(node)).map(|&node| self.atom(node))
    }

    pub(crate) fn statement(&self, clause: Clause) -> StatementId {
        self.clause_statements[clause as usize]
    }

    pub(crate) fn group(&self, statement: StatementId) -> Option<Node> {
        self.group_nodes.get(&statement).copied()
    }
}
