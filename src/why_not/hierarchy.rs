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
use super::needs::{Axioms, Need, Premise};
use crate::budget::Stop;
use crate::kb::owl::Entity;
use crate::kb::owl::iri::built_in;
use crate::kb::{KnowledgeBase, Value};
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
        let (above_subject, above_target) =
            (self.superclasses(subject)?, self.superclasses(target)?);
        let mut orphans = Vec::new();
        for &above in above_subject.iter().filter(|it| !above_target.contains(it)) {
            if let Some(own) = context(kb, above, false)
                && self.superclasses(own)? == [above]
            {
                orphans.push((above, own));
            }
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
        let above_bottom = self.superclasses(to)?;
        let are_apart = |a, b| above_subject.contains(a) && above_bottom.contains(b);
        let nothing = self.reasoner.nothing();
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
        let classes = self.atoms_about(El::Is, context)?.into_iter().map(|args| args[1]);
        Ok(classes.filter(|class| is_named_class(self.words.kb, *class)).collect())
    }
}
