//! How much of what holds an atom stands for: the number of facts in its smallest proof.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::budget::{Meter, Stop};
use crate::chase::{EdgeBuffer, Which};
use crate::csr::Csr;
use crate::eval::Bindings;
use crate::graph::AtomId;
use crate::kb::{Atom, Datum};
use crate::reasoner::Reasoner;

/// A proof is taken as a tree, so a fact counts once for each place where it is used.
pub(super) struct ProofSizes<'a> {
    reasoner: &'a Reasoner,
    known: FxHashMap<AtomId, u64>,
    /// How many more rule instances may be compared. After that, an atom is measured by the proof
    /// that the chase found first.
    allowance: usize,
    buffer: EdgeBuffer,
}

/// A rule instance among the atoms that are being measured.
struct Instance {
    head: usize,
    /// How many of its premises have no size yet, and the sum of the sizes of the others.
    waiting: usize,
    size: u64,
}

impl<'a> ProofSizes<'a> {
    pub fn new(reasoner: &'a Reasoner, allowance: usize) -> Self {
        Self { reasoner, known: FxHashMap::default(), allowance, buffer: EdgeBuffer::default() }
    }

    /// Whether each size so far is that of a smallest proof.
    pub fn is_exact(&self) -> bool {
        self.allowance > 0
    }

    /// The sum for body atoms that hold. One that has a variable without a value counts as one fact.
    pub fn of_atoms(
        &mut self,
        atoms: &[&Atom],
        bindings: &Bindings,
        meter: &mut Meter,
    ) -> Result<u64, Stop> {
        let graph = &self.reasoner.graph;
        let evaluator = graph.evaluator(&self.reasoner.kb);
        let find = |atom: &Atom| {
            let args = evaluator.terms(&atom.args, bindings).ok()?;
            graph.find(atom.predicate, &args.iter().map(Datum::known).collect::<Option<Vec<_>>>()?)
        };
        let (mut sum, mut counted) = (0u64, Vec::new());
        for atom in atoms {
            // In a large model, each of its look-ups misses the cache.
            meter.spend(200)?;
            sum = sum.saturating_add(match find(atom) {
                Some(atom) if counted.contains(&atom) => 0,
                Some(atom) => {
                    counted.push(atom);
                    self.of(atom, meter)?
                }
                None => 1,
            });
        }
        Ok(sum)
    }

    fn of(&mut self, atom: AtomId, meter: &mut Meter) -> Result<u64, Stop> {
        if self.is_stated(atom) {
            return Ok(1);
        } else if !self.known.contains_key(&atom) {
            self.measure(atom, meter)?;
        }
        Ok(self.known.get(&atom).copied().unwrap_or(1))
    }

    fn is_stated(&self, atom: AtomId) -> bool {
        self.reasoner.graph.stored_edges(atom).next().is_some_and(|it| it.premises.is_empty())
    }

    /// Measures an atom and all that it may rest on, the smallest first, by Knuth's algorithm.
    fn measure(&mut self, goal: AtomId, meter: &mut Meter) -> Result<(), Stop> {
        let Reasoner { kb, graph, .. } = self.reasoner;
        let (mut atoms, mut numbers) = (vec![goal], FxHashMap::from_iter([(goal, 0)]));
        let (mut instances, mut uses) = (Vec::new(), Vec::new());
        let (mut buffer, mut head) = (std::mem::take(&mut self.buffer), 0);
        while let Some(&atom) = atoms.get(head) {
            let which = if self.is_exact() { Which::Lean } else { Which::Earlier };
            for edge in graph.edges(kb, (atom, which), &mut buffer, meter)? {
                meter.spend(30 * (1 + edge.premises.len()))?;
                self.allowance = self.allowance.saturating_sub(1);
                let mut instance =
                    Instance { head, waiting: 0, size: edge.premises.is_empty().into() };
                for premise in edge.premises.iter().sorted_unstable().dedup().map(|&it| AtomId(it))
                {
                    let known = self.known.get(&premise).copied();
                    if let Some(size) = known.or_else(|| self.is_stated(premise).then_some(1)) {
                        instance.size = instance.size.saturating_add(size);
                        continue;
                    }
                    let number = *numbers.entry(premise).or_insert_with(|| {
                        atoms.push(premise);
                        atoms.len() as u32 - 1
                    });
                    instance.waiting += 1;
                    uses.push((number, instances.len() as u32));
                }
                instances.push(instance);
            }
            head += 1;
        }
        self.buffer = buffer;

        let uses = Csr::grouped(atoms.len(), || uses.iter().copied());
        let ready = instances.iter().filter(|it| it.waiting == 0);
        let mut queue: BinaryHeap<_> = ready.map(|it| Reverse((it.size, it.head))).collect();
        while let Some(Reverse((size, number))) = queue.pop() {
            if self.known.contains_key(&atoms[number]) {
                continue;
            }
            self.known.insert(atoms[number], size);
            for &instance in &uses[number as u32] {
                let instance = &mut instances[instance as usize];
                instance.size = instance.size.saturating_add(size);
                instance.waiting -= 1;
                if instance.waiting == 0 {
                    queue.push(Reverse((instance.size, instance.head)));
                }
            }
        }
        Ok(())
    }
}
