//! One model of a program, and its reduct as an entailment graph.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::asp::ground::{Disjunct, Ground, Instance, Interpretation};
use crate::budget::{Meter, Stop};
use crate::chase::{Chased, Instances};
use crate::graph::{AtomId, Cone, Graph};
use crate::horn::Clause;
use crate::kb::{Atom, Body, KnowledgeBase, Rule, StatementId};

/// An instance whose body holds, with one of its true heads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Support {
    pub(super) instance: u32,
    head: u32,
}

/// A ground program with one of its models, which is what atoms are explained in.
///
/// `p :- not q. q :- not p. r :- p.` has the stable models `{p, r}` and `{q}`. In the first, the
/// reduct is `p. r :- p.`, and these two rules are the supports of `p` and `r`.
#[derive(Debug)]
pub(crate) struct Model {
    pub ground: Ground,
    pub truth: Interpretation,
    /// Whether some instance has several true heads.
    pub(super) has_shared: bool,
}

/// The numbers in their order, each once.
pub(super) fn distinct(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut seen = FxHashSet::default();
    numbers.filter(|&number| seen.insert(number)).collect()
}

impl Model {
    pub fn new(ground: Ground, truth: Interpretation) -> Self {
        let mut model = Self { ground, truth, has_shared: false };
        model.has_shared = model.ground.instances.iter().any(|it| model.is_shared(it));
        model
    }

    pub fn parts(&self, support: Support) -> (&Instance, &Disjunct) {
        let instance = &self.ground.instances[support.instance as usize];
        (instance, &instance.heads[support.head as usize])
    }

    pub fn supports(&self, atom: u32) -> impl Iterator<Item = Support> {
        let all =
            self.ground.givers[atom].iter().map(|&(instance, head)| Support { instance, head });
        all.filter(|&support| {
            let (instance, head) = self.parts(support);
            self.truth.gives(head) && self.truth.applies(instance)
        })
    }

    /// The positive body in the reduct, each atom once.
    pub fn premises(&self, support: Support) -> Vec<u32> {
        let (instance, head) = self.parts(support);
        distinct(self.truth.premises(&self.ground, instance, &head.condition))
    }

    /// Whether the instance could support several atoms, of which a support graph gives it one.
    pub(super) fn is_shared(&self, instance: &Instance) -> bool {
        let mut true_heads = instance.heads.iter().filter(|head| self.truth.gives(head));
        true_heads.next().is_some_and(|first| true_heads.any(|other| other.atom != first.atom))
            && self.truth.applies(instance)
    }

    /// The number in the ground program of an atom of the graph.
    pub fn atom(&self, graph: &Graph, atom: AtomId) -> Option<u32> {
        let (predicate, args) = graph.atom(atom);
        self.ground.atoms.find(predicate, args)
    }

    /// The atom of the graph with this number in the ground program, if it is true.
    pub fn atom_id(&self, graph: &Graph, atom: u32) -> Option<AtomId> {
        let (predicate, args) = self.ground.atoms.get(atom);
        graph.find(predicate, args)
    }

    /// An instance behind an edge of the graph.
    pub fn support_of(
        &self,
        graph: &Graph,
        (atom, statement, premises): (AtomId, StatementId, &[AtomId]),
    ) -> Option<Support> {
        let premises: Vec<_> = premises.iter().filter_map(|it| self.atom(graph, *it)).collect();
        self.supports(self.atom(graph, atom)?)
            .find(|&it| self.parts(it).0.statement == statement && self.premises(it) == premises)
    }

    /// The clauses of a cone that stand for an instance with several true heads, each with that
    /// instance. Equal clauses of one atom stand for its equal supports in turn.
    pub fn disjunctions(&self, graph: &Graph, cone: &Cone) -> FxHashMap<Clause, u32> {
        let mut found = FxHashMap::default();
        for node in cone.horn.atoms() {
            let atom = self.atom(graph, cone.atom(node));
            let mut supports = FxHashMap::<_, Vec<_>>::default();
            for support in atom.into_iter().flat_map(|atom| self.supports(atom)) {
                let key = (self.parts(support).0.statement, self.premises(support));
                supports.entry(key).or_default().push(support);
            }
            for clause in cone.horn.derivations(node) {
                let premises = cone.premises(clause).filter_map(|it| self.atom(graph, it));
                let equal = supports.get_mut(&(cone.statement(clause), premises.collect()));
                let shared =
                    equal.and_then(Vec::pop).filter(|it| self.is_shared(self.parts(*it).0));
                found.extend(shared.map(|support| (clause, support.instance)));
            }
        }
        found
    }

    fn edges(&self) -> impl Iterator<Item = (u32, Support)> {
        let all = self.truth.atoms().flat_map(|atom| self.supports(atom).map(move |it| (atom, it)));
        all.filter(|(_, support)| self.parts(*support).0.rule.is_some())
    }

    /// The true atoms, with an edge for each support.
    pub fn graph(&self, kb: &KnowledgeBase, meter: &mut Meter) -> Result<Graph, Stop> {
        let (mut tables, mut rows) = (kb.tables.clone(), vec![0; self.ground.atoms.len()]);
        for atom in self.truth.atoms() {
            meter.spend(20)?;
            let (predicate, args) = self.ground.atoms.get(atom);
            rows[atom as usize] = Arc::make_mut(&mut tables[predicate.index()]).insert(args);
        }
        let (mut instances, mut shapes) = (Vec::<Instances>::new(), FxHashMap::default());
        let predicate = |atom: u32| self.ground.atoms.get(atom).0;
        for (atom, support) in self.edges() {
            let premises = self.premises(support);
            meter.spend(40 * (1 + premises.len()))?;
            let shape =
                (predicate(atom), premises.iter().map(|&it| predicate(it)).collect::<Vec<_>>());
            let shape = *shapes.entry(shape).or_insert_with_key(|(head, premises)| {
                let (head, premises) = (*head, premises.clone());
                instances.push(Instances { head, premises, records: Vec::new() });
                instances.len() - 1
            });
            let records = &mut instances[shape].records;
            records.extend([self.parts(support).0.statement.0, rows[atom as usize]]);
            records.extend(premises.iter().map(|&it| rows[it as usize]));
        }
        let truncated = vec![false; tables.len()];
        Graph::new(kb, Chased { tables, instances, truncated, ..Chased::default() }, meter)
    }

    /// The reduct as ground Horn rules, in the order of their statements.
    pub fn rules(&self) -> Vec<Rule> {
        let atom = |atom: u32| {
            let (predicate, args) = self.ground.atoms.get(atom);
            Atom::ground(predicate, args)
        };
        let rule = |(head, support)| {
            let atoms = self.premises(support).into_iter().map(atom).collect();
            let body = Body { atoms, conditions: Vec::new() };
            let statement = self.parts(support).0.statement;
            Rule { statement, head: atom(head), body, variables: Vec::new() }
        };
        self.edges().map(rule).sorted_by_key(|rule| rule.statement).collect()
    }
}
