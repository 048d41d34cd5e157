//! xASP's explanation graphs, which are the offline justifications of Pontelli, Son and El-Khatib.
//!
//! An assumption set is a set of false atoms which, once their rules are dropped, make the
//! well-founded model the model at hand. Only its part below the goal matters, so only that is
//! computed. A graph picks reasons for everything but the assumed atoms.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::{MAX_REPEAT_STEPS, Picks, ROOT, Witness};
use super::claim::{Claim, PartialAtom};
use super::justify::Reasons;
use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::kb::StatementId;
use crate::kb::program::Sign;
use crate::minimal_sets::{MinimalSets, Solver, minimise_hitting_set};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sink {
    True,
    False,
    Assume,
    /// The atom is false, but its reasons are left out.
    Cut,
}

#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// With `not` before it if it is false.
    pub text: String,
    pub is_true: bool,
    pub atom: Option<PartialAtom>,
    pub statement: Option<StatementId>,
    /// A vertex has a sink, or else some targets.
    pub sink: Option<Sink>,
    pub targets: Vec<usize>,
}

/// The goal comes first.
#[derive(Clone, Debug)]
pub(crate) struct ExplanationGraph(pub Vec<Vertex>);

/// Gives the graphs to `visit` until it returns false.
type Visit<'v> = &'v mut dyn FnMut(ExplanationGraph) -> bool;

impl Reasons<'_> {
    /// The distinct graphs over each minimal assumption set in turn.
    pub fn graphs(&self, solver: Solver, meter: &mut Meter, visit: Visit) -> Result<(), Stop> {
        let (graph, uses) = (&self.graph, self.graph.uses());
        let has_no_reason = |&option: &u32| graph.options(graph.owner(option)).len() == 1;
        let (forced, mut open): (Vec<u32>, Vec<u32>) =
            self.assumptions.iter().copied().partition(has_no_reason);
        let settled = self.settled(&uses, &forced, meter)?;
        open.retain(|&option| settled[graph.owner(option) as usize].is_none());
        // Shrinking drops earlier members first. Atoms go last, as better assumptions than tests.
        open.sort_by_key(|&option| {
            matches!(self.claims[graph.owner(option) as usize], Claim::Atom(_))
        });
        let assumed = |set: &[u32]| {
            set.iter().map(|&it| open[it as usize]).chain(forced.clone()).collect::<Vec<_>>()
        };
        let (mut sets, mut seen) =
            (MinimalSets::new(open.len() as u32, solver), FxHashSet::default());
        let mut suffices = |set: &[u32], meter: &mut Meter| {
            let settled = self.settled(&uses, &assumed(set), meter)?;
            Ok(settled.iter().all(Option::is_some).then(|| set.to_vec()))
        };
        while let Some(set) = sets.next(meter, &mut suffices)? {
            let assumed: FxHashSet<_> = assumed(&set).into_iter().collect();
            let mut picks = Picks::new(graph, |option| {
                match assumed.contains(&(graph.options(graph.owner(option)).end - 1)) {
                    true => !assumed.contains(&option),
                    false => self.is_assumption(option),
                }
            });
            while picks.advance(graph, meter)? {
                let order = self.reached(&picks);
                meter.spend(100 * picks.stack.len())?;
                let edge = |(node, option, targets)| (node, self.is_assumption(option), targets);
                let edges = order.iter().cloned().map(edge).sorted_unstable().collect_vec();
                if seen.insert(edges) {
                    meter.allow_only(MAX_REPEAT_STEPS.max(4 * meter.spent()));
                    if !visit(self.explanation_graph(order)) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    fn is_assumption(&self, option: u32) -> bool {
        self.assumptions.binary_search(&option).is_ok()
    }

    fn settled(
        &self,
        uses: &Csr<u32>,
        assumed: &[u32],
        meter: &mut Meter,
    ) -> Result<Witness, Stop> {
        let mut admitted = vec![true; self.statements.len()];
        self.assumptions.iter().for_each(|&option| admitted[option as usize] = false);
        assumed.iter().for_each(|&option| admitted[option as usize] = true);
        self.graph.witness(uses, |option| admitted[option as usize], meter)
    }

    /// The nodes of the graph, breadth first, each with its option and its targets in order.
    fn reached(&self, picks: &Picks) -> Vec<(u32, u32, Vec<u32>)> {
        let (mut order, mut nodes, mut seen) =
            (Vec::new(), vec![ROOT], FxHashSet::from_iter([ROOT]));
        while let Some(&node) = nodes.get(order.len()) {
            let option = picks.picked[node as usize].unwrap_or_default();
            let targets = self.targets(picks, option);
            nodes.extend(targets.iter().filter(|&&target| seen.insert(target)));
            order.push((node, option, targets));
        }
        order
    }

    /// What an option rests on. For a false atom it is a minimal set that stops every instance.
    fn targets(&self, picks: &Picks, option: u32) -> Vec<u32> {
        let (mut targets, mut ways) = (Vec::new(), Vec::new());
        for &child in &self.graph.children[option] {
            match (&self.claims[child as usize], picks.picked[child as usize]) {
                (Claim::Either(way, _), Some(picked)) => {
                    ways.push((way, self.graph.children[picked][0]))
                }
                _ => targets.push(child),
            }
        }
        let mut stopped =
            FxHashMap::<u32, Vec<u32>>::from_iter(ways.iter().map(|it| (it.1, Vec::new())));
        for (position, (way, _)) in (0..).zip(&ways) {
            way.iter().for_each(|node| {
                stopped.get_mut(node).into_iter().for_each(|it| it.push(position))
            });
        }
        let (nodes, stopped): (Vec<u32>, Vec<_>) =
            ways.iter().filter_map(|(_, node)| stopped.remove_entry(node)).unzip();
        let mut is_kept = vec![true; nodes.len()];
        minimise_hitting_set(&mut is_kept, &stopped, ways.len());
        targets.extend(nodes.iter().zip(is_kept).filter(|it| it.1).map(|it| it.0));
        targets.sort_unstable();
        targets
    }

    fn explanation_graph(&self, order: Vec<(u32, u32, Vec<u32>)>) -> ExplanationGraph {
        let places: FxHashMap<_, _> =
            order.iter().zip(0..).map(|((node, ..), place)| (*node, place)).collect();
        let (ground, truth) = (&self.model.ground, &self.model.truth);
        let vertex = |(node, option, targets): (u32, u32, Vec<u32>)| {
            let of_atom = |is_true, atom: PartialAtom| (is_true, atom.text.clone(), Some(atom));
            let (is_true, text, atom) = match &self.claims[node as usize] {
                Claim::Atom(atom) => of_atom(truth.has(*atom), self.pattern(*atom)),
                Claim::Impossible(pattern) | Claim::NoneOf(pattern, _) => {
                    of_atom(false, pattern.clone())
                }
                Claim::Doubled(atom) => {
                    (truth.has(*atom), ground.literal_text(self.kb, (Sign::NotNot, *atom)), None)
                }
                Claim::Test(test) => {
                    (truth.tests[*test as usize], ground.tests[*test as usize].text.clone(), None)
                }
                Claim::Unmet(text) => (false, text.clone(), None),
                Claim::Either(..) => unreachable!("`targets` passes over these"),
            };
            let sink = match is_true {
                _ if self.is_assumption(option) => Sink::Assume,
                _ if self.cuts.binary_search(&node).is_ok() => Sink::Cut,
                true => Sink::True,
                false => Sink::False,
            };
            Vertex {
                text: if is_true { text } else { format!("not {text}") },
                is_true,
                atom,
                statement: self.statements[option as usize],
                sink: targets.is_empty().then_some(sink),
                targets: targets.iter().map(|target| places[target]).collect(),
            }
        };
        ExplanationGraph(order.into_iter().map(vertex).collect())
    }
}
