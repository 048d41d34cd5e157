//! The findings that one chase shows: all but the redundant statements.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::found::{FindingKind, Found};
use crate::budget::{Meter, Stop};
use crate::chase::{EdgeBuffer, Which};
use crate::derivation::is_calculus_rule;
use crate::graph::AtomId;
use crate::kb::owl::Owl;
use crate::kb::{KnowledgeBase, StatementId, Value};
use crate::owl::{El, Probes};
use crate::reasoner::{Reasoner, Sought};

/// Among more equivalent classes than this, each is paired only with the first. All pairs would
/// bury every other finding.
const MOST_PAIRED: usize = 8;

/// What was added to a knowledge base, so that its chase would show the findings.
#[derive(Default)]
pub(crate) struct Questions {
    /// Each object property, with the axiom that says that it is empty.
    pub properties: Vec<(Value, Value)>,
    /// The axioms of which the chase shows all the ways to entail them.
    pub axioms: FxHashSet<StatementId>,
}

/// The number of the user's statements that can derive `false`.
pub(crate) fn constraints(kb: &KnowledgeBase) -> usize {
    let rules = kb.rules.iter().filter(|rule| Some(rule.head.predicate) == El::False.find(kb));
    // An ontology without a single name has the calculus too.
    let statements = rules.map(|rule| rule.statement).dedup().map(|id| kb.statement(id));
    statements.filter(|it| !it.is_background() || it.file() != crate::owl::FILE).count()
}

impl Reasoner {
    /// The atom that a probe derives for an axiom, if that is entailed.
    pub(crate) fn probed(&self, axiom: Value) -> Option<AtomId> {
        self.graph.find(El::Entailed.find(&self.kb)?, &[axiom])
    }

    pub(crate) fn falsity(&self) -> Option<AtomId> {
        self.graph.find(El::False.find(&self.kb)?, &[])
    }
}

impl Questions {
    pub fn add_to(kb: &mut KnowledgeBase, asks_of_axioms: bool) -> Self {
        if !kb.has_ontology() {
            return Self::default();
        }
        let statements = kb.statements().map(|id| kb.statement(id));
        let asked = statements.filter(|statement| asks_of_axioms && !statement.is_background());
        let mut axioms = Vec::from_iter(asked.filter_map(|it| Some((it.id(), it.term()?))));
        let mut probes = Probes::new(kb);
        probes.ask_for_equivalences();
        let properties = probes.ask_for_empty_properties();
        axioms.retain(|(_, axiom)| probes.ask(*axiom));
        Self { properties, axioms: axioms.into_iter().map(|(id, _)| id).collect() }
    }

    /// The findings, the gravest kind first. An inconsistent ontology entails every other fault, so
    /// it has only that one.
    pub fn faults(&self, reasoner: &Reasoner, meter: &mut Meter) -> Result<Vec<Found>, Stop> {
        if let Some(atom) = reasoner.inconsistency() {
            return Ok(vec![Found::new(FindingKind::Inconsistent, clash(reasoner, atom, meter)?)]);
        }
        let mut found = unsatisfiable(reasoner, meter)?;
        let empty = self.properties.iter().filter_map(|&(property, axiom)| {
            let sought = Sought::Atom(reasoner.probed(axiom)?);
            Some(Found {
                entities: vec![property],
                ..Found::new(FindingKind::EmptyProperty, sought)
            })
        });
        found.extend(empty.sorted_by_cached_key(|it| reasoner.atom_text(it.sought.atom())));
        found.extend(equivalent(reasoner));
        found.extend(violated(reasoner, meter)?);
        Ok(found)
    }
}

/// A constraint may derive `false` too, and is no reason why the ontology has no model.
fn clash(reasoner: &Reasoner, falsity: AtomId, meter: &mut Meter) -> Result<Sought, Stop> {
    let (Reasoner { kb, graph, .. }, buffer) = (reasoner, &mut EdgeBuffer::default());
    let mut edges = graph.edges(kb, (falsity, Which::All), buffer, meter)?;
    let own = edges.find(|it| is_calculus_rule(kb, it.statement)).filter(|_| constraints(kb) > 0);
    let instance = own.map(|edge| Sought::Instance(falsity, edge.statement, edge.premises.into()));
    Ok(instance.unwrap_or(Sought::Atom(falsity)))
}

/// The roots, the one with the most heirs first.
fn unsatisfiable(reasoner: &Reasoner, meter: &mut Meter) -> Result<Vec<Found>, Stop> {
    let roots = reasoner.unsatisfiable_roots();
    if roots.is_empty() {
        return Ok(Vec::new());
    }
    let found = roots.iter().zip(reasoner.heirs(&roots, meter)?).map(|(&atom, below)| Found {
        entities: vec![reasoner.graph.atom(atom).1[0]],
        below,
        ..Found::new(FindingKind::Unsatisfiable, Sought::Atom(atom))
    });
    Ok(found.sorted_by_key(|it| Reverse(it.below)).collect())
}

/// Empty classes are all equivalent, which says nothing new.
fn equivalent(reasoner: &Reasoner) -> Vec<Found> {
    let (kb, values) = (&reasoner.kb, &reasoner.kb.values);
    let mut classes: FxHashSet<_> = reasoner.rows(El::Class).map(|(_, args)| args[0]).collect();
    for atom in reasoner.unsatisfiable() {
        classes.remove(&reasoner.graph.atom(atom).1[0]);
    }
    let pairs =
        reasoner.rows(El::Entailed).filter_map(|(atom, args)| match values.owl(args[0])? {
            (Owl::EquivalentClasses, &[a, b]) if a != b => Some((a, b, atom)),
            _ => None,
        });
    let pairs = pairs.filter(|(a, b, _)| classes.contains(a) && classes.contains(b)).collect_vec();
    let iri = |class: Value| values.root(class).text;

    // For each class: how many are equivalent to it, and the first of them, itself included.
    let mut peers = FxHashMap::default();
    for &(a, b, _) in &pairs {
        let (count, first) = peers.entry(a).or_insert((1, a));
        (*count, *first) = (*count + 1, std::cmp::min_by_key(*first, b, |class| iri(*class)));
    }
    let mut stated_in = FxHashMap::<_, Vec<_>>::default();
    for id in kb.statements().filter(|_| !pairs.is_empty()) {
        let axiom = kb.statement(id).term().and_then(|term| values.owl(term));
        if let Some((Owl::EquivalentClasses, operands)) = axiom {
            operands.iter().for_each(|class| stated_in.entry(*class).or_default().push(id));
        }
    }
    let axioms_of = |class| stated_in.get(&class).map_or(&[][..], Vec::as_slice);
    let found = pairs.iter().filter_map(|&(a, b, atom)| {
        let (among, first) = peers[&a];
        let is_listed = iri(a) < iri(b) && (among <= MOST_PAIRED || a == first);
        let is_stated = || axioms_of(a).iter().any(|axiom| axioms_of(b).contains(axiom));
        (is_listed && !is_stated()).then(|| Found {
            entities: vec![a, b],
            among,
            ..Found::new(FindingKind::Equivalent, Sought::Atom(atom))
        })
    });
    found.sorted_by_cached_key(|it| reasoner.atom_text(it.sought.atom())).collect()
}

/// Instances of one constraint that have the same premises in another order are one finding.
fn violated(reasoner: &Reasoner, meter: &mut Meter) -> Result<Vec<Found>, Stop> {
    let Some(falsity) = reasoner.falsity() else { return Ok(Vec::new()) };
    let (Reasoner { kb, graph, .. }, buffer) = (reasoner, &mut EdgeBuffer::default());
    let mut instances = Vec::new();
    // A rule that needs `false` in order to derive it violates nothing.
    let edges = graph.edges(kb, (falsity, Which::All), buffer, meter)?;
    for edge in edges.filter(|edge| !edge.premises.contains(&falsity.0)) {
        meter.spend(200)?;
        let texts = edge.premises.iter().map(|&premise| reasoner.atom_text(AtomId(premise)));
        instances.push((edge.statement, texts.collect_vec(), edge.premises.to_vec()));
    }
    instances.sort_unstable();
    let distinct = instances.into_iter().unique_by(|(statement, _, premises)| {
        (*statement, premises.iter().copied().sorted_unstable().dedup().collect_vec())
    });
    let found = distinct.map(|(statement, _, premises)| Found {
        statement: Some(statement),
        ..Found::new(FindingKind::Violated, Sought::Instance(falsity, statement, premises))
    });
    Ok(found.collect())
}
