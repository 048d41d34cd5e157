//! The breadth-first walk from absent atoms to what they lack, with its bounds.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::gap::{Missing, Rules};
use super::graph::{FailedInstance, Node, State, WhyNot};
use super::needs::{Axioms, Need};
use super::sizes::ProofSizes;
use crate::budget::{Budget, Meter, Stop};
use crate::chase::Which;
use crate::derivation::absent_atoms;
use crate::error::Error;
use crate::graph::{AtomId, Cone};
use crate::justification::{Label, Level, Pattern};
use crate::kb::{Kind, Over, Predicate, Query, Value};
use crate::owl::display::is_calculus_predicate;
use crate::reasoner::Reasoner;
use crate::sentences::{Verbalizer, no_evidence};

/// A rule such as `p(X) :- p(f(X,X))` leads to ever longer atoms.
const LONGEST_ATOM: usize = 2000;

/// How much to look at and to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Breadth {
    Default,
    /// This many instances of each rule.
    Instances(usize),
    All,
}

impl Breadth {
    pub(super) fn kept(self) -> usize {
        match self {
            Self::Default => 20,
            Self::Instances(count) => count.max(20),
            Self::All => usize::MAX,
        }
    }

    /// How many atoms are expanded, and how many partial instances are looked at in all. Even
    /// `All` has a bound, as arithmetic can lead to new atoms without end.
    fn bounds(self) -> (usize, usize) {
        if self == Self::All { (100_000, usize::MAX) } else { (1000, 400_000) }
    }

    /// How many rule instances are compared to find the smallest proofs of what holds.
    fn proof_instances(self) -> usize {
        if self == Self::All { usize::MAX } else { 1_000_000 }
    }

    /// How many steps of a meter the search for the gap may take. A longer path has a larger model
    /// and takes a longer search, so the bound grows with the model.
    pub(super) fn gap_steps(self, atoms: usize) -> u64 {
        let usual = (100_000_000 + 2000 * atoms as u64).min(1_000_000_000);
        if self == Self::All { u64::MAX } else { usual }
    }
}

/// The ways in which an atom might have followed, unless the budget ran out.
pub(super) type Ways = Result<Vec<FailedInstance>, Stop>;

pub(super) enum Task {
    Absent(Pattern),
    Unmet(Need),
    Present(AtomId),
}

pub(crate) struct Explorer<'a> {
    pub(super) reasoner: &'a Reasoner,
    pub(super) words: &'a Verbalizer<'a>,
    pub(super) breadth: Breadth,
    pub(super) meter: Meter,
    pub(super) rules: Rules<'a>,
    /// The goal, if one was asked about. The negated atoms of a proof get the shortest way down
    /// instead of the gap, since there may be many of them and nobody wants them to hold.
    pub(super) goal: Option<Pattern>,
    pub(super) sizes: ProofSizes<'a>,
    pub(super) axioms: Option<std::rc::Rc<Axioms>>,
    /// How many more partial instances may be looked at.
    pub(super) allowance: usize,
    pub(super) graph: WhyNot,
    numbers: FxHashMap<String, usize>,
    tasks: FxHashMap<usize, Task>,
}

impl<'a> Explorer<'a> {
    /// The reasoner must have chased everything, not only what some goals need.
    pub fn new(
        reasoner: &'a Reasoner,
        words: &'a Verbalizer,
        breadth: Breadth,
        budget: &Budget,
    ) -> Self {
        let mut rules = Rules::default();
        for rule in &words.kb.rules {
            rules.entry(rule.head.predicate).or_default().push(rule);
        }
        Self {
            reasoner,
            words,
            breadth,
            meter: Meter::new(budget),
            rules,
            goal: None,
            sizes: ProofSizes::new(reasoner, breadth.proof_instances()),
            axioms: None,
            allowance: breadth.bounds().1,
            graph: WhyNot { nodes: Vec::new(), roots: Vec::new(), gap: None, is_cut: false },
            numbers: FxHashMap::default(),
            tasks: FxHashMap::default(),
        }
    }

    /// Asks about a goal that has no instance.
    pub fn ask_goal(&mut self, query: &Query) {
        let (kb, label) = (self.words.kb, &self.reasoner.query_label(query));
        let (text, plain) = (format!("not {label}"), self.words.say(|| no_evidence(label)));
        let root = match &query.pattern {
            Some(atom) => {
                let bindings = vec![None; query.variables as usize];
                let names = vec!["_".into(); bindings.len()];
                let pattern = Pattern { atom: atom.clone(), names, bindings };
                let sentence = match kb.predicates.name(atom.predicate).kind {
                    Kind::Template => plain,
                    _ if is_calculus_predicate(kb, atom.predicate) => {
                        let said =
                            |args: Vec<_>| no_evidence(&self.words.atom(atom.predicate, &args));
                        let args = self.reasoner.ground_args(atom);
                        args.map_or(plain, |args| self.words.say(|| said(args)))
                    }
                    _ => self.words.sentence(&pattern.printer(kb), atom, true),
                };
                self.goal = Some(pattern.clone());
                self.node(Label { text, sentence }, Level::Short, Task::Absent(pattern))
            }
            None => self.leaf(Label { text, sentence: plain }, true, State::Missing),
        };
        self.graph.roots.push(root);
    }

    /// Asks about a negated atom of a proof.
    pub fn ask(&mut self, pattern: Pattern) {
        let root = self.absent(pattern);
        self.graph.roots.push(root);
    }

    /// The node of a literal, which is added unless it is known.
    pub(super) fn leaf(&mut self, label: Label, is_negated: bool, state: State) -> usize {
        let nodes = &mut self.graph.nodes;
        *self.numbers.entry(label.text.clone()).or_insert_with(|| {
            let level = self.words.level(None, true, true);
            nodes.push(Node { label, is_negated, level, state, ..Node::default() });
            nodes.len() - 1
        })
    }

    pub(super) fn node(&mut self, label: Label, level: Level, task: Task) -> usize {
        let next = self.graph.nodes.len();
        let number = self.leaf(label, !matches!(task, Task::Present(_)), State::Unexplored);
        if number == next {
            self.graph.nodes[number].level = level;
            self.tasks.insert(number, task);
        }
        number
    }

    pub(super) fn absent(&mut self, pattern: Pattern) -> usize {
        let predicate = pattern.atom.predicate;
        let label = self.words.literal(&pattern.printer(self.words.kb), &pattern.atom, true);
        let is_leaf = !self.rules.contains_key(&predicate);
        let level = self.words.level(Some(predicate), true, is_leaf);
        let fact = self.fact(&pattern);
        let number = self.node(label, level, Task::Absent(pattern));
        self.graph.nodes[number].fact = fact;
        if is_leaf {
            self.tasks.remove(&number);
            self.graph.nodes[number].state = State::Missing;
        }
        number
    }

    fn fact(&self, Pattern { atom, bindings, .. }: &Pattern) -> Option<(Predicate, Vec<Value>)> {
        let kb = self.words.kb;
        let args = self.reasoner.graph.evaluator(kb).terms(&atom.args, bindings).ok()?;
        let args =
            args.into_iter().map(|it| it.settled(&kb.values).known()).collect::<Option<_>>()?;
        (!is_calculus_predicate(kb, atom.predicate)).then_some((atom.predicate, args))
    }

    pub(super) fn present(&mut self, atom: AtomId) -> usize {
        let (predicate, args) = self.reasoner.graph.atom(atom);
        let text = self.reasoner.atom_label(atom);
        let label = Label { text, sentence: self.words.atom(predicate, args) };
        let level = self.words.level(Some(predicate), false, true);
        self.node(label, level, Task::Present(atom))
    }

    /// What was found, and why the search ended early if its budget ran out.
    pub fn finish(mut self) -> Result<(WhyNot, Option<Stop>), Error> {
        let searched = self.walk().and_then(|()| Ok(self.add_gap(Missing::Underivable)?));
        let stopped = searched.err().map(Error::into_stop).transpose()?;
        self.graph.is_cut |= !self.sizes.is_exact();
        // What was found is worth ranking even if the time is up, but only for a moment.
        let mut meter = Meter::new(&Budget::default()).slice(100_000_000);
        let ranked = self.graph.rank(if stopped.is_some() { &mut meter } else { &mut self.meter });
        let mut stopped = stopped.or(ranked.err());
        if stopped.is_none() && self.goal.is_some() && self.graph.nearest().is_empty() {
            stopped = self.add_gap(Missing::LikeTheStated).err();
        }
        Ok((self.graph, stopped))
    }

    /// The order of the walk rests on texts alone, so a bound cuts it at the same place however
    /// the program is ordered.
    fn walk(&mut self) -> Result<(), Error> {
        let mut queue: VecDeque<_> = self.graph.roots.iter().copied().collect();
        // So far, the only nodes are those that were asked about.
        let asked = self.graph.nodes.len();
        let mut expansions = self.breadth.bounds().0;
        while let Some(number) = queue.pop_front().filter(|_| expansions > 0 && self.allowance > 0)
        {
            let Some(task) = self.tasks.remove(&number) else { continue };
            let is_root = number < asked;
            if !is_root && self.graph.nodes[number].label.text.len() > LONGEST_ATOM {
                continue;
            }
            expansions -= 1;
            self.meter.spend(1000)?;
            let ways = match task {
                Task::Absent(pattern) => self.by_rules(number, &pattern, is_root)?,
                Task::Unmet(need) => self.by_axioms(need, is_root)?,
                Task::Present(atom) => {
                    queue.extend(self.prove(atom)?);
                    continue;
                }
            };
            self.settle(number, ways);
            queue.extend(self.graph.nodes[number].ways.iter().flat_map(|way| &way.failing));
        }
        Ok(())
    }

    pub(super) fn settle(&mut self, number: usize, mut ways: Vec<FailedInstance>) {
        let nodes = &self.graph.nodes;
        for way in &mut ways {
            way.failing.sort_by_key(|&node| &nodes[node].label.text);
            way.failing.dedup();
            way.met.sort();
            way.met.dedup();
        }
        ways.sort_by_cached_key(|way| {
            let failing: Vec<_> = way.failing.iter().map(|&node| &nodes[node].label.text).collect();
            let label = way.statement.map(|id| self.words.kb.statement(id).label());
            (failing, label, way.statement, way.support, way.tie_break, way.met.clone())
        });
        ways.dedup_by(|a, b| (a.statement, &a.failing) == (b.statement, &b.failing));
        let node = &mut self.graph.nodes[number];
        node.state = if ways.is_empty() { State::Missing } else { State::Underived };
        node.ways = ways;
    }

    /// Adds a shortest proof of an atom that blocks a rule, and gives the absent atoms in it.
    fn prove(&mut self, atom: AtomId) -> Result<Vec<usize>, Error> {
        let reasoner = self.reasoner;
        let goals = [atom].into_iter();
        let cone = Cone::new(
            self.words.kb,
            &reasoner.graph,
            goals,
            (Over::Rules, Which::All),
            &mut self.meter,
        )?;
        self.allowance = self.allowance.saturating_sub(cone.horn.size() / 10);
        let texts = |clause| {
            let premises: Vec<_> = cone.premises(clause).collect();
            let head = cone.atom(cone.horn.head(clause));
            let mut texts = absent_atoms(reasoner, (head, cone.statement(clause), &premises));
            texts.extend(premises.iter().map(|&premise| reasoner.atom_text(premise)));
            texts.sort_unstable();
            texts
        };
        let proof = cone.shortest_by(texts, &mut self.meter)?;
        let (mut numbers, mut absent) = (Vec::<usize>::new(), Vec::new());
        for line in reasoner.derivation(&proof, self.words, &Budget::default())? {
            if let Some(pattern) = line.absent {
                numbers.push(self.absent(*pattern));
                absent.extend(numbers.last());
                continue;
            }
            let next = self.graph.nodes.len();
            let number = self.leaf(line.label, false, State::Unexplored);
            let mut support: Vec<_> = line.premises.iter().map(|&line| numbers[line]).collect();
            support.sort_by_key(|&node| &self.graph.nodes[node].label.text);
            let node = &mut self.graph.nodes[number];
            if node.state == State::Unexplored {
                (node.state, node.statement, node.support) =
                    (State::Present, line.statement, support);
                node.level = if number == next { line.level } else { node.level };
                self.tasks.remove(&number);
            }
            numbers.push(number);
        }
        absent.sort_by_key(|&node: &usize| &self.graph.nodes[node].label.text);
        Ok(absent)
    }
}
