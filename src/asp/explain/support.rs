//! Support graphs by Definition 1 of Cabalar and Muñiz: each atom has one instance, no instance
//! has two atoms, and there is no cycle.

use rustc_hash::FxHashMap;

use super::choices::{ChoiceGraph, Picks, ROOT};
use super::model::{Model, Support};
use crate::budget::{Budget, Meter, Stop, until_stopped};

/// The atoms that some goals can need. The root has one option, which needs the goals.
pub(super) struct Supports {
    pub graph: ChoiceGraph,
    /// For each node after the root, its atom.
    atoms: Vec<u32>,
    /// For each option after the root's, its support.
    supports: Vec<Support>,
}

impl Supports {
    pub fn new(
        model: &Model,
        goals: &[u32],
        causes: impl Fn(Support) -> Vec<u32>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (mut graph, mut atoms, mut supports) = (ChoiceGraph::default(), Vec::new(), Vec::new());
        let mut nodes = FxHashMap::default();
        let mut node = |atom: u32, atoms: &mut Vec<u32>| {
            *nodes.entry(atom).or_insert_with(|| {
                atoms.push(atom);
                atoms.len() as u32
            })
        };
        graph.add_node(false);
        graph.add_option(goals.iter().map(|&goal| node(goal, &mut atoms)), None);
        while let Some(&atom) = atoms.get(graph.len() - 1) {
            graph.add_node(false);
            for support in model.supports(atom) {
                let causes = causes(support);
                meter.spend(40 * (1 + causes.len()))?;
                let token = model.is_shared(model.parts(support).0).then_some(support.instance);
                graph.add_option(causes.into_iter().map(|it| node(it, &mut atoms)), token);
                supports.push(support);
            }
        }
        Ok(Self { graph, atoms, supports })
    }

    pub fn atom(&self, node: u32) -> u32 {
        self.atoms[node as usize - 1]
    }

    pub fn support(&self, option: u32) -> Support {
        self.supports[option as usize - 1]
    }

    /// The picked options apart from the root's, each after those of its children.
    pub fn in_order(&self, picks: &Picks) -> Vec<u32> {
        let (mut order, mut is_met) = (Vec::new(), vec![false; self.graph.len()]);
        let mut stack = Vec::from_iter(picks.picked[ROOT as usize].map(|option| (option, 0)));
        while let Some((option, next)) = stack.pop() {
            let Some(&child) = self.graph.children[option].get(next) else {
                order.push(option);
                continue;
            };
            stack.push((option, next + 1));
            if !std::mem::replace(&mut is_met[child as usize], true) {
                stack.extend(picks.picked[child as usize].map(|option| (option, 0)));
            }
        }
        order.pop();
        order
    }
}

impl Model {
    /// Every support graph of the goals, lazily, each as its supports with premises first.
    /// If the budget runs out, the last item says so.
    pub fn support_graphs(
        &self,
        goals: &[u32],
        budget: &Budget,
    ) -> impl Iterator<Item = Result<Vec<Support>, Stop>> + use<> {
        let mut meter = Meter::new(budget);
        let supports = Supports::new(self, goals, |it| self.premises(it), &mut meter);
        let start = supports.map(|it| (Picks::new(&it.graph, |_| false), it));
        until_stopped(start, move |(picks, supports)| {
            let options =
                picks.advance(&supports.graph, &mut meter)?.then(|| supports.in_order(picks));
            Ok(options.map(|options| options.into_iter().map(|it| supports.support(it)).collect()))
        })
    }

    /// An instance that a Horn proof of the goal might use for two atoms, which Definition 1 forbids.
    ///
    /// It takes a rule with two premises that each lead to such an instance: on one path, the
    /// second use would close a cycle.
    pub fn contested(&self, goal: u32, meter: &mut Meter) -> Result<Option<Support>, Stop> {
        if !self.has_shared {
            return Ok(None);
        }
        let all = Supports::new(self, &[goal], |it| self.premises(it), meter)?;
        let options = 1..=all.supports.len() as u32;
        let mut heads = FxHashMap::<u32, u32>::default();
        options.clone().for_each(|it| *heads.entry(all.support(it).instance).or_default() += 1);
        let shared: Vec<_> =
            options.clone().filter(|&it| heads[&all.support(it).instance] > 1).collect();
        let leads = all.graph.leading_to(shared.clone());
        let forks = |option: u32| {
            all.graph.children[option].iter().filter(|&&it| leads[it as usize]).count() > 1
        };
        Ok(shared.first().filter(|_| options.into_iter().any(forks)).map(|&it| all.support(it)))
    }
}
