//! Which of an ontology's entailments are worth listing.

use petgraph::algo::condensation;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::AtomId;
use crate::kb::owl::iri::NOTHING;
use crate::kb::{Constant, Kind, Value};
use crate::owl::El;
use crate::reasoner::Reasoner;

impl Reasoner {
    fn rows(&self, predicate: El) -> impl Iterator<Item = (AtomId, &[Value])> {
        let kb = self.knowledge_base();
        let atoms = predicate
            .find(kb)
            .filter(|_| kb.has_ontology())
            .into_iter()
            .flat_map(|found| self.graph.atoms_of(found));
        atoms.map(|atom| (AtomId(atom), self.graph.atom(AtomId(atom)).1))
    }

    fn nothing(&self) -> Option<Value> {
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

    /// Those of [`unsatisfiable`](Self::unsatisfiable) that owe it to no other class: they are not
    /// below one, and have no successor in one, unless that class depends on them in turn.
    pub fn unsatisfiable_roots(&self) -> Vec<AtomId> {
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
        let named: FxHashSet<_> = contexts.values().collect();
        let components = condensation(graph, true);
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
        let mut atoms = self.unsatisfiable();
        atoms.retain(|atom| {
            contexts
                .get(&self.graph.atom(*atom).1[0])
                .is_some_and(|context| !derived.contains(context))
        });
        atoms
    }
}
