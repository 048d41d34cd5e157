//! Atoms as text.

use super::static_step::Reasoner;
use crate::graph::AtomId;
use crate::kb::{Atom, Predicate, Query, Value};
use crate::owl::display::{self, Manchester, Shown};

impl Reasoner {
    /// An atom as the native language writes it; an ontology's entailment in functional syntax.
    pub fn atom_text(&self, atom: AtomId) -> String {
        let (predicate, args) = self.graph.atom(atom);
        display::functional(&self.kb, predicate, args)
            .unwrap_or_else(|| self.kb.atom_text(predicate, args))
    }

    /// An atom as people read it: an ontology's entailment is in Manchester syntax, with labels.
    pub fn atom_label(&self, atom: AtomId) -> String {
        let (predicate, args) = self.graph.atom(atom);
        self.label(predicate, args)
    }

    /// The name of an atom's predicate and the text of each argument, as the native language has them.
    pub fn atom_parts(&self, atom: AtomId) -> (&str, Vec<String>) {
        let (predicate, args) = self.graph.atom(atom);
        (
            self.kb.predicates.name_text(predicate),
            args.iter().map(|it| self.kb.value_text(*it)).collect(),
        )
    }

    /// A goal that has no instance, as people read it.
    pub(crate) fn query_label(&self, query: &Query) -> String {
        let atom = query.pattern.as_ref().filter(|_| self.kb.has_ontology());
        let label =
            atom.and_then(|atom| Some(self.label(atom.predicate, &self.ground_args(atom)?)));
        label.unwrap_or_else(|| query.text.clone())
    }

    pub(crate) fn ground_args(&self, atom: &Atom) -> Option<Vec<Value>> {
        atom.args.iter().map(|arg| arg.ground(&self.kb.values)).collect()
    }

    fn label(&self, predicate: Predicate, args: &[Value]) -> String {
        match Manchester::new(&self.kb).shown(predicate, args) {
            Shown::As(text) => text,
            Shown::AsItIs | Shown::Hidden => self.kb.atom_text(predicate, args),
        }
    }
}
