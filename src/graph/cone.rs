//! Relevance propagation: the part of the graph that can bear on one goal.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{AtomId, Graph};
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

impl Cone {
    /// The cone of the first root, which is the goal, together with those of any others.
    pub(crate) fn new(
        kb: &KnowledgeBase,
        graph: &Graph,
        roots: impl Iterator<Item = AtomId>,
        (over, which): (Over, Which),
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut builder = Builder::default();
        let (mut atoms, mut groups, mut clause_statements) = (Vec::new(), Vec::new(), Vec::new());
        let (mut atom_nodes, mut group_nodes) = (FxHashMap::default(), FxHashMap::default());
        let mut node_of = |atom: u32, builder: &mut Builder, atoms: &mut Vec<AtomId>| {
            *atom_nodes.entry(atom).or_insert_with(|| {
                atoms.push(AtomId(atom));
                builder.atom()
            })
        };
        for root in roots {
            node_of(root.0, &mut builder, &mut atoms);
        }
        let (mut next, mut body, buffer) = (0, Vec::new(), &mut EdgeBuffer::default());
        let mut group = None;
        while let Some(&head) = atoms.get(next) {
            next += 1;
            builder.next_head();
            for edge in graph.edges(kb, (head, which), buffer, meter)? {
                meter.spend(8 * (1 + edge.premises.len()))?;
                body.clear();
                let premises = edge.premises.iter();
                body.extend(premises.map(|&premise| node_of(premise, &mut builder, &mut atoms)));
                // The edges of one rule come together.
                if clause_statements.last() != Some(&edge.statement) {
                    group = kb.statement(edge.statement).is_group(over).then(|| {
                        *group_nodes.entry(edge.statement).or_insert_with(|| {
                            groups.push(edge.statement);
                            builder.group()
                        })
                    });
                }
                body.extend(group);
                builder.clause(&body);
                clause_statements.push(edge.statement);
            }
        }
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
