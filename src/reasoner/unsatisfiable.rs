//! Which of an ontology's entailments are worth listing.

use petgraph::Direction::Incoming;
use petgraph::algo::condensation;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Meter, Stop};
use crate::graph::AtomId;
use crate::kb::owl::iri::NOTHING;
use crate::kb::{Constant, Kind, Value};
use crate::owl::El;
use crate::reasoner::Reasoner;

impl Reasoner {
    /// The atoms of a predicate of the calculus, with their arguments.
    pub(crate) fn rows(&self, predicate: El) -> impl Iterator<Item = (AtomId, &[Value])> {
        let kb = self.knowledge_base();
        let atoms = predicate
            .find(kb)
            .filter(|_| kb.has_ontology())
            .into_iter()
            .flat_map(|found| self.graph.atoms_of(found));
        atoms.map(|atom| (AtomId(atom), self.graph.atom(AtomId(atom)).1))
    }

    pub(crate) fn nothing(&self) -> Option<Value> {
        self.knowledge_base().values.find(&Constant::new(Kind::Iri, NOTHING))
    }

    /// The atom `false`, if an ontology is inconsistent.
    pub(crate) fn inconsistency(&self) -> Option<AtomId> {
        self.rows(El::Clash).next().and(self.rows(El::False).next()).map(|(atom, _)| atom)
    }

    /// Keeps, of an empty class's subsumptions, only that by `owl:Nothing`; and of an inconsistent
    /// ontology's entailments, only `false`. All the others hold, but say nothing.
    pub(crate) fn retain_informative(&self, atoms: &mut Vec<AtomId>) {
        if let Some(inconsistency) = self.inconsistency() {
            return *atoms = vec![inconsistency];
        }
        let empty: FxHashSet<_> =
            self.unsatisfiable().into_iter().map(|atom| self.graph.atom(atom).1[0]).collect();
        let values = &self.knowledge_base().values;
        let is_idle = |args: &[Value]| {
            (empty.contains(&args[0]) && Some(args[1]) != self.nothing())
                || args.iter().any(|arg| values.owl(*arg).is_some())
        };
        let idle: FxHashSet<_> = self
            .rows(El::SubClassOf)
            .filter(|(_, args)| is_idle(args))
            .map(|(atom, _)| atom)
            .collect();
        atoms.retain(|atom| !idle.contains(atom));
    }

    /// `C SubClassOf owl:Nothing` for each named class that can have no members, in order of text.
    pub fn unsatisfiable(&self) -> Vec<AtomId> {
        let (nothing, values) = (self.nothing(), &self.knowledge_base().values);
        let is_empty_class = |args: &[Value]| {
            Some(args[1]) == nothing && args[0] != args[1] && values.owl(args[0]).is_none()
        };
        let mut atoms: Vec<_> = self
            .rows(El::SubClassOf)
            .filter(|(_, args)| is_empty_class(args))
            .map(|(atom, _)| atom)
            .collect();
        atoms.sort_by_cached_key(|atom| self.atom_text(*atom));
        atoms
    }

    /// The empty contexts, in groups that depend on each other, with an edge to each group that one
    /// is below or has a successor in; and the context of each class.
    fn dependencies(&self) -> (DiGraph<Vec<Value>, ()>, FxHashMap<Value, Value>) {
        let nothing = self.nothing();
        let mut graph = DiGraph::<Value, ()>::new();
        let empty =
            self.rows(El::Is).filter(|(_, args)| Some(args[1]) == nothing && args[0] != args[1]);
        let nodes: FxHashMap<_, _> =
            empty.map(|(_, args)| (args[0], graph.add_node(args[0]))).collect();
        let contexts: FxHashMap<_, _> =
            self.rows(El::Class).map(|(_, args)| (args[0], args[1])).collect();
        let above =
            self.rows(El::Is).filter_map(|(_, args)| Some((args[0], *contexts.get(&args[1])?)));
        for (from, to) in above.chain(self.rows(El::Link).map(|(_, args)| (args[0], args[2]))) {
            if let (Some(from), Some(to)) = (nodes.get(&from), nodes.get(&to)) {
                graph.add_edge(*from, *to, ());
            }
        }
        (condensation(graph, true), contexts)
    }

    /// For each root, how many other classes depend on it without its depending on them.
    pub(crate) fn heirs(&self, roots: &[AtomId], meter: &mut Meter) -> Result<Vec<usize>, Stop> {
        let (components, contexts) = self.dependencies();
        let named: FxHashSet<_> = contexts.values().collect();
        let (mut homes, mut classes) = (FxHashMap::default(), Vec::new());
        for component in components.node_indices() {
            homes.extend(components[component].iter().map(|context| (*context, component)));
            classes.push(components[component].iter().filter(|it| named.contains(it)).count());
        }
        let heirs_of = |root: &AtomId| {
            let home = contexts.get(&self.graph.atom(*root).1[0]).and_then(|it| homes.get(it));
            let (mut pending, mut seen) = (Vec::from_iter(home.copied()), FxHashSet::default());
            while let Some(component) = pending.pop() {
                meter.spend(20)?;
                let dependents = components.neighbors_directed(component, Incoming);
                pending.extend(dependents.filter(|dependent| seen.insert(*dependent)));
            }
            Ok(seen.iter().map(|component| classes[component.index()]).sum())
        };
        roots.iter().map(heirs_of).collect()
    }

    /// Those of [`unsatisfiable`](Self::unsatisfiable) that owe it to no other class: they are not
    /// below one, and have no successor in one, unless that class depends on them in turn.
    pub fn unsatisfiable_roots(&self) -> Vec<AtomId> {
        let mut atoms = self.unsatisfiable();
        if atoms.is_empty() {
            return atoms;
        }
        let (components, contexts) = self.dependencies();
        let named: FxHashSet<_> = contexts.values().collect();
        let mut reaches_named = vec![false; components.node_count()];
        let mut derived = FxHashSet::<Value>::default();
        for component in
            petgraph::algo::toposort(&components, None).unwrap_or_default().into_iter().rev()
        {
            let depends = components.neighbors(component).any(|next| reaches_named[next.index()]);
            reaches_named[component.index()] =
                depends || components[component].iter().any(|context| named.contains(context));
            derived.extend(components[component].iter().filter(|_| depends));
        }
        atoms.retain(|atom| {
            contexts
                .get(&self.graph.atom(*atom).1[0])
                .is_some_and(|context| !derived.contains(context))
        });
        atoms
    }
}
