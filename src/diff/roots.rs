//! Which changes follow from other changes, so that only the rest need to be read.
//!
//! A support of a change is some other changes that give it, together with what both versions
//! entail. The roots are the changes that no chain of supports reaches.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::side::{Side, matches};
use crate::budget::{Meter, Stop};
use crate::chase::{EdgeBuffer, Which};
use crate::csr::Csr;
use crate::graph::{AtomId, Edge};
use crate::kb::owl::Owl;
use crate::kb::{StatementId, Value};
use crate::owl::El;
use crate::owl::display::{as_entailment, is_calculus_predicate};
use crate::proofs::SupportGraph;

/// One support is enough unless it leads round in a circle. Missing one only leaves a root more.
const MOST_SUPPORTS: usize = 8;

/// Changes, by their positions.
type Support = SmallVec<[u32; 2]>;

pub(crate) struct Roots<'a> {
    side: &'a Side<'a>,
    positions: FxHashMap<AtomId, u32>,
    /// Each with the change that it supports.
    supports: Vec<(u32, Support)>,
    /// For each change, whether an edit gives it at once. Of a circle, such a one is the root.
    is_direct: Vec<bool>,
}

impl<'a> Roots<'a> {
    /// Starts with the supports that take a single step.
    pub fn new(side: &'a Side<'a>, changes: &[AtomId], meter: &mut Meter) -> Result<Self, Stop> {
        let positions = changes.iter().copied().zip(0..).collect();
        let is_direct = vec![false; changes.len()];
        let mut roots = Self { side, positions, supports: Vec::new(), is_direct };
        let (kb, buffer) = (&side.own.kb, &mut EdgeBuffer::default());
        for id in kb.statements().filter(|id| side.is_edited(*id)) {
            if let Some(&change) = roots.stated_by(id).and_then(|it| roots.positions.get(&it)) {
                roots.is_direct[change as usize] = true;
            }
        }
        for (&atom, change) in changes.iter().zip(0..) {
            meter.spend(500)?;
            let mut supports = if is_calculus_predicate(kb, side.own.graph.atom(atom).0) {
                roots.by_hierarchy(atom)
            } else {
                // An edge from earlier atoms cannot be part of a circle, so it needs no second.
                let earlier = roots.by_rules(atom, Which::Earlier, buffer, meter)?;
                roots.is_direct[change as usize] = earlier.is_empty();
                if earlier.is_empty() {
                    roots.by_rules(atom, Which::Lean, buffer, meter)?
                } else {
                    earlier
                }
            };
            supports.sort_by_key(Support::len);
            roots.supports.extend(supports.into_iter().map(|support| (change, support)));
        }
        Ok(roots)
    }

    fn find(&self, predicate: El, args: &[Value]) -> Option<AtomId> {
        self.side.own.graph.find(predicate.find(&self.side.own.kb)?, args)
    }

    /// The entailment that an axiom states, if it is between names alone.
    fn stated_by(&self, statement: StatementId) -> Option<AtomId> {
        let kb = &self.side.own.kb;
        match kb.values.owl(kb.statement(statement).term()?)? {
            (Owl::SubClassOf, args) => self.find(El::SubClassOf, args),
            (Owl::ClassAssertion, args) => self.find(El::ClassAssertion, args),
            (Owl::ObjectPropertyAssertion, args) => self.find(El::ObjectAssertion, args),
            _ => None,
        }
    }

    /// Whether an atom can be taken for granted, as it is shared or a change. The latter is noted.
    fn grants(&self, atom: AtomId, support: &mut Support) -> bool {
        let change = self.positions.get(&atom);
        support.extend(change.copied());
        let kb = &self.side.own.kb;
        // An atom that kbwhy added may mean something else in the other version.
        let is_own = || !kb.predicates.is_auxiliary(self.side.own.graph.atom(atom).0);
        change.is_some() || is_own() && self.side.is_shared(atom)
    }

    fn support_of(&self, premises: impl IntoIterator<Item = AtomId>) -> Option<Support> {
        let mut support = Support::new();
        let is_granted = premises.into_iter().all(|atom| self.grants(atom, &mut support));
        (is_granted && !support.is_empty()).then_some(support)
    }

    /// A class or an individual is in a class by being in one below it.
    fn by_hierarchy(&self, atom: AtomId) -> Vec<Support> {
        let (own, (predicate, args)) = (self.side.own, self.side.own.graph.atom(atom));
        let (pattern, column) = match *args {
            [sub, _] if Some(predicate) == El::SubClassOf.find(&own.kb) => ([Some(sub), None], 1),
            [_, individual] if Some(predicate) == El::ClassAssertion.find(&own.kb) => {
                ([None, Some(individual)], 0)
            }
            _ => return Vec::new(),
        };
        let supports = matches(own, predicate, &pattern).filter_map(|lower| {
            let between = own.graph.atom(lower).1[column];
            self.support_of([lower, self.find(El::SubClassOf, &[between, args[column]])?])
        });
        supports.take(MOST_SUPPORTS).collect()
    }

    /// The instances of the rules that both versions have.
    fn by_rules(
        &self,
        atom: AtomId,
        which: Which,
        buffer: &mut EdgeBuffer,
        meter: &mut Meter,
    ) -> Result<Vec<Support>, Stop> {
        let edges = self.side.own.graph.edges(&self.side.own.kb, (atom, which), buffer, meter)?;
        let is_useful =
            |it: &Edge| !self.side.is_edited(it.statement) && !it.premises.contains(&atom.0);
        let support = |edge: Edge| self.support_of(edge.premises.iter().copied().map(AtomId));
        Ok(edges.filter(is_useful).filter_map(support).take(MOST_SUPPORTS).collect())
    }

    /// Adds a support if a derivation of a change uses edits only to get to other entailments.
    pub fn learn(&mut self, atom: AtomId, derivation: &SupportGraph) {
        let (own, mut support) = (self.side.own, Support::new());
        let is = El::Is.find(&own.kb).filter(|_| own.kb.has_ontology());
        let mut is_reached = vec![false; derivation.steps().len()];
        is_reached.last_mut().into_iter().for_each(|goal| *goal = true);
        for number in (0..is_reached.len()).rev() {
            let step = derivation.step(number);
            let entailment = match own.graph.atom(step.atom) {
                _ if !is_reached[number] => continue,
                (predicate, &[context, class]) if Some(predicate) == is => {
                    let (predicate, args) = as_entailment(&own.kb, context, class);
                    self.find(predicate, &args)
                }
                _ => self.stated_by(step.statement).or(Some(step.atom)),
            };
            if entailment.is_some_and(|it| it != atom && self.grants(it, &mut support)) {
                continue;
            } else if self.side.is_edited(step.statement) {
                return;
            }
            derivation.premises(number).for_each(|premise| is_reached[premise] = true);
        }
        let change = self.positions.get(&atom).filter(|_| !support.is_empty());
        self.supports.extend(change.map(|change| (*change, support)));
    }

    /// For each change, the root that it follows from, which for a root is itself.
    pub fn of_each(&self) -> Vec<u32> {
        const OPEN: u32 = u32::MAX;
        let count = self.is_direct.len();
        let uses = Csr::grouped(count, || {
            let supports = self.supports.iter().zip(0u32..);
            supports.flat_map(|((_, all), support)| all.iter().map(move |&it| (it, support)))
        });
        let mut missing = Vec::from_iter(self.supports.iter().map(|(_, support)| support.len()));
        let mut is_supported = vec![false; count];
        self.supports.iter().for_each(|(change, _)| is_supported[*change as usize] = true);

        let mut candidates = Vec::from_iter(0..count as u32);
        candidates.sort_by_key(|&it| (is_supported[it as usize], !self.is_direct[it as usize]));
        let (mut roots, mut pending) = (vec![OPEN; count], Vec::new());
        for candidate in candidates {
            if roots[candidate as usize] == OPEN {
                roots[candidate as usize] = candidate;
                pending.push(candidate);
            }
            while let Some(reached) = pending.pop() {
                for &number in &uses[reached] {
                    let (change, support) = &self.supports[number as usize];
                    missing[number as usize] -= 1;
                    if missing[number as usize] == 0 && roots[*change as usize] == OPEN {
                        roots[*change as usize] = roots[support[0] as usize];
                        pending.push(*change);
                    }
                }
            }
        }
        roots
    }
}
