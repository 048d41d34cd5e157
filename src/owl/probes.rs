//! Questions about a whole ontology, as background rules that one chase answers together.
//!
//! Each derives `el_entailed(axiom)`. Unlike a goal, it does not follow from `false`, which a
//! constraint in a rule file may derive while the ontology has a model.

use super::names::El;
use super::normalise::Normaliser;
use crate::kb::owl::iri::built_in;
use crate::kb::owl::{Entity, Owl};
use crate::kb::{Atom, Body, KnowledgeBase, Rule, Term, Value};

/// An axiom that keeps more things apart than this takes too many inclusions, one for each pair.
const MOST_APART: usize = 16;

pub(crate) struct Probes<'a>(Normaliser<'a>);

impl<'a> Probes<'a> {
    pub fn new(kb: &'a mut KnowledgeBase) -> Self {
        let statement = super::add_background(kb);
        Self(Normaliser::new(kb, statement))
    }

    /// Asks whether an axiom is entailed, unless the calculus cannot tell. Says whether it asked.
    pub fn ask(&mut self, axiom: Value) -> bool {
        let Some((constructor, args)) = self.0.owl(axiom) else { return false };
        let is_pairwise = matches!(constructor, Owl::DisjointClasses | Owl::DifferentIndividuals);
        if is_pairwise && args.len() > MOST_APART {
            return false;
        }
        // Every property is below the top one. To reason with that would link all things to each other.
        let inclusions = match constructor {
            Owl::SubObjectPropertyOf if args.last() == Some(&self.0.universal) => Vec::new(),
            _ => self.0.goal_inclusions(constructor, &args),
        };
        if self.0.gap.is_none() {
            self.0.derive_inclusions(&self.0.atom(El::Entailed, &[axiom]), &inclusions);
        }
        self.0.gap.take().is_none()
    }

    /// Asks of each object property whether it is empty. Gives each with the axiom that says so.
    pub fn ask_for_empty_properties(&mut self) -> Vec<(Value, Value)> {
        let KnowledgeBase { vocabulary, values, .. } = &*self.0.kb;
        let is_own = |property: &Value| built_in(&values.root(*property).text).is_none();
        let properties = Vec::from_iter(vocabulary.all(Entity::ObjectProperty).filter(is_own));
        let ask = |property| {
            let has_any = self.0.make(Owl::ObjectSomeValuesFrom, &[property, self.0.thing]);
            let axiom = self.0.make(Owl::SubClassOf, &[has_any, self.0.nothing]);
            self.ask(axiom);
            (property, axiom)
        };
        properties.into_iter().map(ask).collect()
    }

    /// Asks for `EquivalentClasses(A B)` of all named classes that are below each other.
    pub fn ask_for_equivalences(&mut self) {
        let this = &mut self.0;
        let sample = this.make(Owl::EquivalentClasses, &[this.thing, this.thing]);
        let pair = |a, b| vec![Term::Variable(a), Term::Variable(b)];
        let below = |a, b| Atom { predicate: this.predicate(El::SubClassOf), args: pair(a, b) };
        let axiom = Term::Compound(this.kb.values.parts(sample)[0], pair(0, 1));
        let rule = Rule {
            statement: this.background,
            head: Atom { predicate: this.predicate(El::Entailed), args: vec![axiom] },
            body: Body { atoms: vec![below(0, 1), below(1, 0)], conditions: Vec::new() },
            variables: vec!["A".into(), "B".into()],
        };
        this.kb.rules.push(rule);
    }
}
