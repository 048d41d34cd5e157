//! xclingo's explanations: support graphs, seen through the labels that annotations give.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::{MAX_REPEAT_STEPS, Picks};
use super::model::{Model, Support, distinct};
use super::support::Supports;
use crate::asp::ground::{Instance, positive};
use crate::budget::{Budget, Meter, Stop, until_stopped};
use crate::kb::program::{Computation, Note, Rule, Sign};
use crate::kb::{Kind, KnowledgeBase, Value};

/// Which atoms are labelled with themselves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum AutoTracing {
    /// Only annotations give labels
    #[default]
    None,
    /// Also each atom whose rule has no variables in its body
    Facts,
    /// Also every atom
    All,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub atom: u32,
    /// In order. A goal may have none.
    pub labels: Arc<[String]>,
    /// The nearest labelled causes, as positions in the forest.
    pub causes: Vec<usize>,
}

/// One explanation of all the goals. Branches are in the order of their atoms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Forest {
    pub branches: Vec<Branch>,
    pub goals: Vec<usize>,
}

struct Tracer<'a> {
    kb: &'a KnowledgeBase,
    model: &'a Model,
    auto: AutoTracing,
    traces: FxHashMap<u32, Vec<String>>,
    muted: FxHashSet<u32>,
    /// The labels of each option that has been picked so far.
    known_labels: FxHashMap<u32, Arc<[String]>>,
}

/// The text in quotes, with the next argument for each `%`.
pub(crate) fn label(kb: &KnowledgeBase, terms: &[Value]) -> Option<String> {
    let plain = |&value: &Value| {
        let root = kb.values.root(value);
        let is_text =
            kb.values.parts(value).is_empty() && matches!(root.kind, Kind::Text | Kind::Quoted);
        if is_text { root.text.into_owned() } else { kb.value_text(value) }
    };
    let (text, mut args) = (plain(terms.first()?), terms[1..].iter().map(plain));
    let mut pieces = text.split('%');
    let start = pieces.next()?.to_owned();
    let filled =
        pieces.fold(start, |out, piece| out + args.next().as_deref().unwrap_or("%") + piece);
    Some(format!("\"{filled}\""))
}

/// What xclingo takes for a fact. The variables of an aggregate's elements do not count.
fn has_ground_body(rule: &Rule) -> bool {
    let args = rule.body.literals.iter().flat_map(|literal| &literal.atom.args);
    let guards = rule.sets.iter().flat_map(|set| &set.guards).map(|(_, bound)| bound);
    let mut terms =
        args.chain(guards).chain(rule.body.computations.iter().flat_map(Computation::terms));
    terms.all(|term| term.has_only(&|variable| rule.variables[variable as usize].is_empty()))
}

impl Model {
    /// The true atoms that annotations of one kind are about, each with the instance.
    fn noted(&self, note: Note) -> impl Iterator<Item = (u32, &Instance)> {
        let notes = self.ground.notes(note).filter(|(_, instance)| self.truth.applies(instance));
        notes.filter_map(|(_, instance)| Some((instance.body.first()?.1, instance)))
    }

    /// The atoms that `%!show_trace` names.
    pub fn traced(&self) -> Vec<u32> {
        distinct(self.noted(Note::ShowTrace).map(|(atom, _)| atom))
    }

    /// The distinct explanations of the goals, lazily. If the list ends early, its last item says why.
    pub fn forests<'a>(
        &'a self,
        kb: &'a KnowledgeBase,
        goals: &[u32],
        auto: AutoTracing,
        budget: &Budget,
    ) -> impl Iterator<Item = Result<Forest, Stop>> + use<'a> {
        let mut traces = FxHashMap::<_, Vec<_>>::default();
        self.noted(Note::Trace)
            .for_each(|(atom, it)| traces.entry(atom).or_default().extend(label(kb, &it.terms)));
        let (muted, known_labels) =
            (self.noted(Note::Mute).map(|it| it.0).collect(), FxHashMap::default());
        let mut tracer = Tracer { kb, model: self, auto, traces, muted, known_labels };
        let goals: Vec<_> = goals.iter().copied().filter(|it| !tracer.muted.contains(it)).collect();
        let (mut meter, mut seen) = (Meter::new(budget), FxHashSet::default());
        let supports = tracer.supports(&goals, &mut meter);
        let start = supports.map(|it| (Picks::new(&it.graph, |_| false), it));
        until_stopped(start, move |(picks, supports)| {
            meter.allow_only(if seen.is_empty() { u64::MAX } else { MAX_REPEAT_STEPS });
            while picks.advance(&supports.graph, &mut meter)? {
                let forest = tracer.forest(supports, picks, &goals, &mut meter)?;
                if seen.insert(forest.clone()) {
                    return Ok(Some(forest));
                }
            }
            Ok(None)
        })
    }
}

impl Tracer<'_> {
    /// The premises, and the atoms that the instance's aggregates and conditions count.
    fn causes(&self, support: Support) -> Vec<u32> {
        let Model { ground, truth, .. } = self.model;
        let tests = ground.tests_of(self.model.parts(support).0);
        let cases = tests.filter(|it| it.sign() == Sign::Plain).flat_map(|test| truth.cases(test));
        let counted = cases.flat_map(|case| positive(&case.condition));
        distinct(self.model.premises(support).into_iter().chain(counted))
    }

    fn labels(&self, support: Support) -> Vec<String> {
        let (instance, head) = self.model.parts(support);
        let is_fact = self.model.ground.rule(instance).is_none_or(has_ground_body);
        let is_own = self.auto == AutoTracing::All || self.auto == AutoTracing::Facts && is_fact;
        let mut labels = self.traces.get(&head.atom).cloned().unwrap_or_default();
        labels.extend(label(self.kb, &instance.terms));
        labels.extend(is_own.then(|| self.model.ground.atoms.text(self.kb, head.atom)));
        labels.into_iter().sorted_unstable().dedup().collect()
    }

    /// Leaves out the atoms with no label below them, whose supports would only repeat a forest.
    /// They lie on no cycle with the others, but they can compete for a disjunction.
    fn supports(&self, goals: &[u32], meter: &mut Meter) -> Result<Supports, Stop> {
        let all = Supports::new(self.model, goals, |it| self.causes(it), meter)?;
        if self.model.has_shared {
            return Ok(all);
        }
        let options = 1..all.graph.children.len() as u32;
        let labelled = options.filter(|&it| !self.labels(all.support(it)).is_empty());
        let leads = all.graph.leading_to(labelled.collect());
        let nodes = (1..leads.len() as u32).filter(|&node| leads[node as usize]);
        let telling: FxHashSet<_> = nodes.map(|node| all.atom(node)).collect();
        let causes =
            |support| self.causes(support).into_iter().filter(|it| telling.contains(it)).collect();
        Supports::new(self.model, goals, causes, meter)
    }

    fn forest(
        &mut self,
        supports: &Supports,
        picks: &Picks,
        goals: &[u32],
        meter: &mut Meter,
    ) -> Result<Forest, Stop> {
        // For each atom, its labels and the nearest labelled atoms below it.
        let mut known = FxHashMap::<u32, (Arc<[String]>, Vec<u32>)>::default();
        known.reserve(picks.stack.len());
        for option in supports.in_order(picks) {
            let (support, mut nearest) = (supports.support(option), Vec::new());
            let (instance, head) = self.model.parts(support);
            let is_cut = self.model.ground.rule(instance).is_some_and(|rule| rule.mutes_body);
            let causes = supports.graph.children[option].iter().map(|&node| supports.atom(node));
            for cause in causes.filter(|cause| !is_cut && !self.muted.contains(cause)) {
                match &known[&cause] {
                    (labels, below) if labels.is_empty() => nearest.extend_from_slice(below),
                    _ => nearest.push(cause),
                }
            }
            meter.spend(200 + 10 * nearest.len())?;
            nearest.sort_unstable();
            nearest.dedup();
            if !self.known_labels.contains_key(&option) {
                self.known_labels.insert(option, self.labels(support).into());
            }
            known.insert(head.atom, (self.known_labels[&option].clone(), nearest));
        }
        let (mut shown, mut pending) = (BTreeSet::new(), goals.to_vec());
        while let Some(atom) = pending.pop() {
            pending.extend(known[&atom].1.iter().filter(|_| !shown.contains(&atom)));
            shown.insert(atom);
        }
        let shown = Vec::from_iter(shown);
        let place = |atom: &u32| shown.partition_point(|other| other < atom);
        let branch = |atom: &u32| {
            let causes = known[atom].1.iter().map(place).collect();
            Branch { atom: *atom, labels: known[atom].0.clone(), causes }
        };
        let goals = goals.iter().map(place).collect();
        Ok(Forest { branches: shown.iter().map(branch).collect(), goals })
    }
}
