//! Finds the gap in a chain of plain subsumptions.
//!
//! With `A SubClassOf B` and `C SubClassOf D`, the goal `A SubClassOf D` lacks `B SubClassOf C`.
//! In a real hierarchy any superclass could be put below any subclass, and the choice that uses
//! most of what holds would be absurd. So this asks for the mark that a lost axiom leaves: one
//! superclass that has none of its own, and is no root. A root has several subclasses, or is above
//! the goal's class too.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::explore::Explorer;
use super::instances::broke;
use super::needs::{Axioms, Need, Premise};
use crate::budget::Stop;
use crate::eval::GO_ON;
use crate::kb::owl::Entity;
use crate::kb::owl::iri::{NOTHING, built_in};
use crate::kb::{Atom, Constant, Kind, KnowledgeBase, Term, Value};
use crate::owl::El;
use crate::owl::display::context;

fn is_named_class(kb: &KnowledgeBase, term: Value) -> bool {
    kb.vocabulary.is(term, Entity::Class) && built_in(&kb.values.root(term).text).is_none()
}

/// The named classes that an axiom puts right below this one.
fn subclasses(kb: &KnowledgeBase, axioms: &Axioms, class: Value) -> impl Iterator<Item = Value> {
    let named = |(_, premise): &(_, Premise)| match *premise {
        Premise::Class(sub) if is_named_class(kb, sub) => Some(sub),
        _ => None,
    };
    axioms.0.get(&class).into_iter().flatten().filter_map(named).unique()
}

impl Explorer<'_> {
    /// The way from a context up to the gap, across it, and on to `class`, if the hierarchy shows one.
    pub(super) fn across_gap(
        &mut self,
        axioms: &Axioms,
        subject: Value,
        class: Value,
    ) -> Result<Option<Vec<Need>>, Stop> {
        let kb = self.words.kb;
        let Some(target) = context(kb, class, false).filter(|_| is_named_class(kb, class)) else {
            return Ok(None);
        };
        let (above_target, mut orphans) = (self.superclasses(target)?, Vec::new());
        for above in self.superclasses(subject)?.into_iter().filter(|it| !above_target.contains(it))
        {
            let Some(own) = context(kb, above, false) else { continue };
            orphans.extend(
                (self.superclasses(own)? == [above]).then_some(own).map(|own| (above, own)),
            );
        }
        let [(top, from)] = orphans[..] else { return Ok(None) };

        if subclasses(kb, axioms, top).nth(1).is_some() {
            return Ok(None);
        }

        // Where the subclasses branch, nothing tells which of them was meant.
        let (mut bottom, mut seen) = (class, FxHashSet::from_iter([class]));
        while let Ok(sub) = subclasses(kb, axioms, bottom).exactly_one()
            && seen.insert(sub)
        {
            self.meter.spend(100)?;
            bottom = sub;
        }
        let Some(to) = context(kb, bottom, false) else { return Ok(None) };
        // The new axiom must not make two classes the same, nor put one below two disjoint ones.
        let (above_subject, above_bottom) = (self.superclasses(subject)?, self.superclasses(to)?);
        let are_apart = |a, b| above_subject.contains(a) && above_bottom.contains(b);
        let nothing = kb.values.find(&Constant::new(Kind::Iri, NOTHING));
        let mut clashes = nothing.and_then(|it| axioms.0.get(&it)).into_iter().flatten();
        let is_gap = (from, bottom) != (subject, class)
            && !above_bottom.contains(&top)
            && !clashes.any(
                |it| matches!(&it.1, Premise::Both(a, b) if are_apart(a, b) || are_apart(b, a)),
            );
        Ok(is_gap
            .then(|| vec![Need::In(subject, top), Need::In(from, bottom), Need::In(to, class)]))
    }

    /// The named classes that a context is in.
    fn superclasses(&mut self, context: Value) -> Result<Vec<Value>, Stop> {
        let (kb, graph) = (self.words.kb, &self.reasoner.graph);
        let Some(predicate) = El::Is.find(kb) else { return Ok(Vec::new()) };
        let atom = Atom { predicate, args: vec![Term::Value(context), Term::Variable(0)] };
        let mut classes = Vec::new();
        broke(graph.evaluator(kb).rows(
            &atom,
            &mut vec![None],
            &mut self.meter,
            &mut |row, _, _| {
                classes.push(graph.atom(graph.atom_at(predicate, row)).1[1]);
                GO_ON
            },
        ))?;
        classes.retain(|class| is_named_class(kb, *class));
        Ok(classes)
    }
}
