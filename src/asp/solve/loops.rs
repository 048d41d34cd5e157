//! Finds a model, by turns of the SAT solver and a check for unfounded sets: true atoms that only
//! hold each other up.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};
use rustsat::types::Lit;

use super::circuit::{Circuit, TRUE};
use super::completion::Completion;
use crate::asp::ground::{Ground, Interpretation, Semantics, positive};
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::kb::program::Sign;
use crate::minimal_sets::Solver;

/// The rules of a reduct whose bodies hold, each with its true heads. Certain atoms are left out.
pub(super) struct Reduct<'a> {
    ground: &'a Ground,
    model: &'a Interpretation,
    heads: Csr<u32>,
    premises: Csr<u32>,
}

impl<'a> Reduct<'a> {
    /// `is_used` says whether an instance may support the head at some position.
    pub fn new(
        ground: &'a Ground,
        model: &'a Interpretation,
        open: &[u32],
        is_used: impl Fn(u32, usize) -> bool,
    ) -> Self {
        let mut reduct = Self { ground, model, heads: Csr::default(), premises: Csr::default() };
        for (&number, instance) in open.iter().map(|it| (it, &ground.instances[*it as usize])) {
            let used = instance.heads.iter().enumerate().filter(|(at, _)| is_used(number, *at));
            let heads: Vec<_> = used.map(|it| it.1).filter(|head| model.gives(head)).collect();
            if !heads.is_empty()
                && model.applies(instance)
                && !heads.iter().any(|it| ground.is_certain(it.atom))
            {
                // The condition of a head is in no loop with it, so it is judged in the model.
                let premises = model.premises(ground, instance, &[]);
                reduct.premises.push(premises.filter(|&it| !ground.is_certain(it)));
                reduct.heads.push(heads.chunk_by(|a, b| a.atom == b.atom).map(|same| same[0].atom));
            }
        }
        reduct
    }

    /// Some unfounded sets, unless the model is a minimal model of the reduct.
    pub fn unfounded(&self, solver: Solver, meter: &mut Meter) -> Result<Vec<Vec<u32>>, Stop> {
        let Self { ground, model, .. } = self;
        let rules = || (0..).zip(self.heads.iter().zip(self.premises.iter()));
        meter.spend(model.atoms.len() + 10 * (self.heads.len() + self.premises.items().len()))?;
        let is_doubted = |atom: u32| model.has(atom) && !ground.is_certain(atom);
        let mut doubted: Vec<_> = (0..model.atoms.len() as u32).map(is_doubted).collect();
        let uses = Csr::grouped(doubted.len(), || {
            rules().flat_map(|(rule, (_, premises))| premises.iter().map(move |&it| (it, rule)))
        });
        let mut missing: Vec<_> = self.premises.iter().map(<[_]>::len).collect();
        let mut ready: Vec<u32> =
            rules().filter(|(_, (_, premises))| premises.is_empty()).map(|it| it.0).collect();
        while let Some(rule) = ready.pop() {
            if let [head] = self.heads[rule]
                && std::mem::take(&mut doubted[head as usize])
            {
                for &user in &uses[head] {
                    missing[user as usize] -= 1;
                    ready.extend((missing[user as usize] == 0).then_some(user));
                }
            }
        }
        if !doubted.contains(&true) {
            return Ok(Vec::new());
        }
        if self.heads.iter().any(|heads| heads.len() > 1) {
            return Ok(Vec::from_iter(self.spare(&doubted, solver, meter)?));
        }
        // A component that rests on no other doubted atom is unfounded by itself.
        let mut graph = DiGraph::<u32, ()>::new();
        let atoms = model.atoms().filter(|&it| doubted[it as usize]);
        let nodes: FxHashMap<_, _> = atoms.map(|it| (it, graph.add_node(it))).collect();
        for (_, (heads, premises)) in rules() {
            let Some(head) = nodes.get(&heads[0]) else { continue };
            graph.extend_with_edges(premises.iter().find_map(|it| Some((*head, *nodes.get(it)?))));
        }
        let is_closed = |component: &Vec<_>| {
            let inside: FxHashSet<_> = component.iter().copied().collect();
            component.iter().flat_map(|node| graph.neighbors(*node)).all(|it| inside.contains(&it))
        };
        let closed = kosaraju_scc(&graph).into_iter().filter(is_closed);
        Ok(closed.map(|nodes| nodes.into_iter().map(|node| graph[node]).collect()).collect())
    }

    /// The doubted atoms that a smaller model of the reduct does without.
    fn spare(
        &self,
        doubted: &[bool],
        solver: Solver,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let mut circuit = Circuit::new(solver, meter.budget())?;
        let kept: Vec<_> =
            doubted.iter().map(|&it| if it { circuit.fresh() } else { TRUE }).collect();
        for (heads, premises) in self.heads.iter().zip(self.premises.iter()) {
            let heads = heads.iter().map(|&atom| kept[atom as usize]);
            circuit.clause(heads.chain(premises.iter().map(|&atom| !kept[atom as usize])))?;
        }
        circuit.clause(kept.iter().map(|literal| !*literal))?;
        let is_smaller = circuit.solve(&[])?;
        meter.spend(circuit.meter.spent() as usize)?;
        Ok(is_smaller
            .then(|| (0..).zip(&kept).filter(|it| !circuit.value(*it.1)).map(|it| it.0).collect()))
    }
}

impl Completion<'_> {
    /// A model in which the assumptions hold. Each assignment that has an unfounded set is ruled
    /// out, and the solver is asked again.
    pub fn model(&mut self, assumptions: &[Lit]) -> Result<Option<Interpretation>, Stop> {
        while self.circuit.solve(assumptions)? {
            let read = |all: &[Lit]| all.iter().map(|it| self.circuit.value(*it)).collect();
            let model = Interpretation { atoms: read(&self.atoms), tests: read(&self.tests) };
            let labels = match self.ground.semantics {
                Semantics::Supported => return Ok(Some(model)),
                Semantics::Justified => read(self.supports.items()),
                Semantics::Stable => Vec::new(),
            };
            let is_used = |instance, head| {
                labels.is_empty() || labels[self.supports.range(instance).start + head]
            };
            let reduct = Reduct::new(self.ground, &model, &self.open, is_used);
            let sets = reduct.unfounded(self.circuit.solver, &mut self.circuit.meter)?;
            if sets.is_empty() {
                return Ok(Some(model));
            }
            sets.iter().try_for_each(|set| self.forbid(set, &model, &labels))?;
        }
        Ok(None)
    }

    /// The loop clauses of an unfounded set: each of its atoms needs a support from outside.
    ///
    /// A support needs several literals, and any one of them gives a sound clause. One that is
    /// false in the model is taken, so that the clauses rule the model out.
    fn forbid(&mut self, set: &[u32], model: &Interpretation, labels: &[bool]) -> Result<(), Stop> {
        let (ground, inside) = (self.ground, FxHashSet::from_iter(set.iter().copied()));
        let mut outside: Vec<Lit> = Vec::new();
        for &(number, position) in set.iter().flat_map(|&atom| &ground.givers[atom]) {
            let instance = &ground.instances[number as usize];
            let head = &instance.heads[position as usize];
            if positive(&instance.body).any(|atom| inside.contains(&atom)) {
                continue;
            }
            let label = self.supports.range(number).start + position as usize;
            let mut cases = ground.tests_of(instance).flat_map(|test| model.cases(test));
            let mut other_heads =
                instance.heads.iter().filter(|it| !inside.contains(&it.atom) && model.gives(it));
            outside.push(if ground.semantics != Semantics::Stable && !labels[label] {
                self.supports.items()[label]
            } else if !model.applies(instance) {
                self.bodies[number as usize]
            } else if !model.all_hold(&head.condition) {
                self.conjunction(&head.condition)?
            } else if let Some(case) =
                cases.find(|it| positive(&it.literal).any(|atom| inside.contains(&atom)))
            {
                !self.conjunction(&case.condition)?
            } else {
                // Nothing else is left to make the set unfounded: a true head lies outside it.
                let other = other_heads.next().unwrap_or(head);
                !self.conjunction(&[&other.condition[..], &[(Sign::Plain, other.atom)]].concat())?
            });
        }
        let supported = self.circuit.or(outside)?;
        set.iter()
            .try_for_each(|&atom| self.circuit.clause([!self.atoms[atom as usize], supported]))
    }
}
