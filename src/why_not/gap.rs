//! Finds the gap: of the facts that would each make the goal hold, the one that uses most of what
//! holds.
//!
//! The search goes down from the goal by *steps*: rule instances in which one body atom is absent
//! and all else holds. The facts under the atoms that hold are the step's *support*. A missing fact
//! is as far from the goal as the least support on any route to it, and the gap is the farthest.
//!
//! On a line from 0 to 20 without `edge(9,10)`, the facts `edge(0,20)`, `edge(9,20)` and
//! `edge(9,10)` would each give `path(0,20)`. They are 0, 9 and 19 facts away.
//!
//! The walk of `explore.rs` words each atom that it meets, and so can afford only the first
//! thousand. This search words nothing, and only its one route joins the graph.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::rc::Rc;

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::instances::{Attempt, Literal, broke};
use super::sizes::ProofSizes;
use super::wanted::{Wanted, value_order};
use crate::budget::{Meter, Stop};
use crate::derivation::is_calculus_rule;
use crate::eval::{Bindings, Evaluator, GO_ON};
use crate::justification::Pattern;
use crate::kb::{Atom, Datum, KnowledgeBase, Predicate, Rule, Term, Value, variables_in};
use crate::owl::display::is_calculus_predicate;

/// The rules by the predicates of their heads.
pub(super) type Rules<'a> = FxHashMap<Predicate, Vec<&'a Rule>>;

/// The support of a route; then, to break ties, its length plus the tie-breaks of its steps.
type Distance = (u64, u64);

type Row = SmallVec<[Value; 4]>;

#[derive(Clone)]
pub(super) struct Step<'a> {
    pub rule: &'a Rule,
    /// The position of the absent atom in the body.
    pub absent: usize,
    /// The values of the variables that `open_variables` gives.
    row: Row,
    pub tie_break: u64,
}

impl<'a> Step<'a> {
    /// Those of the variables in its absent atom.
    fn names(&self) -> Vec<&'a str> {
        let variables = variables_in(&self.rule.body.atoms[self.absent].args);
        variables.into_iter().map(|it| &*self.rule.variables[it as usize]).collect()
    }

    /// The values of its variables. The attempt must be that of its rule at the atom above it.
    pub fn bindings(&self, attempt: &Attempt, meter: &mut Meter) -> Result<Bindings, Stop> {
        let open = open_variables(attempt, &others(self.rule, self.absent));
        let mut bindings = with_values(&attempt.start, &open, &self.row);
        attempt.assign(&mut bindings, meter)?;
        Ok(bindings)
    }
}

fn others(rule: &Rule, absent: usize) -> Vec<&Atom> {
    let atoms = rule.body.atoms.iter().enumerate();
    atoms.filter_map(|(position, atom)| (position != absent).then_some(atom)).collect()
}

/// The variables of some atoms that the head leaves without a value, in the order of their names.
fn open_variables(attempt: &Attempt, atoms: &[&Atom]) -> Vec<u32> {
    let mut open = variables_in(atoms.iter().flat_map(|atom| &atom.args));
    open.retain(|&variable| attempt.start[variable as usize].is_none());
    open.sort_unstable_by_key(|&variable| (&attempt.rule.variables[variable as usize], variable));
    open.dedup();
    open
}

fn with_values(start: &Bindings, variables: &[u32], row: &[Value]) -> Bindings {
    let mut bindings = start.clone();
    for (&variable, &value) in variables.iter().zip(row) {
        bindings[variable as usize] = Some(Datum::Known(value));
    }
    bindings
}

/// Which half of `p(X,Z) :- p(X,Y), p(Y,Z)` a body atom is: 0 or 1. `None` for any other rule.
fn transitive_half(rule: &Rule, position: usize) -> Option<u8> {
    let ends = |atom: &Atom| match atom.args[..] {
        [Term::Variable(from), Term::Variable(to)] if from != to => {
            (atom.predicate == rule.head.predicate).then_some((from, to))
        }
        _ => None,
    };
    if rule.body.atoms.len() != 2 || !rule.body.conditions.is_empty() {
        return None;
    }
    let (x, z) = ends(&rule.head)?;
    let (this, other) = (ends(&rule.body.atoms[position])?, ends(&rule.body.atoms[1 - position])?);
    let is_in_order =
        |first: (u32, u32), second: (u32, u32)| first.0 == x && second == (first.1, z);
    is_in_order(this, other).then_some(0).or(is_in_order(other, this).then_some(1))
}

/// A wanted atom, with the route of least support that is known to it.
struct Reached<'a> {
    atom: Wanted,
    distance: Distance,
    /// The atom above it and the step from there. The goal has none.
    from: Option<(usize, Step<'a>)>,
}

/// The ways in which all but one atom of a body hold, each with its support.
struct Matches {
    rows: Vec<(u64, Row)>,
    /// How many there were, kept or not.
    count: usize,
}

/// Which atoms can be the gap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Missing {
    /// Those that no rule could derive.
    Underivable,
    /// Those whose predicate has stated facts. With `edge(X,Y) :- edge(Y,X).` every edge has a
    /// rule, and yet it is an edge that has to be added.
    LikeTheStated,
}

/// Which steps a pass takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// Those to predicates that are recursive with the head's, the nearest first.
    Within,
    /// The others, the farthest first, so that a pass that is cut has had the likeliest.
    Out,
}

pub(super) struct GapSearch<'a, 's> {
    kb: &'a KnowledgeBase,
    evaluator: Evaluator<'a>,
    rules: &'s Rules<'a>,
    sizes: &'s mut ProofSizes<'a>,
    /// How many missing facts are tried for one body atom of one wanted atom.
    kept: usize,
    /// For each predicate, its strongly connected component. Steps never lead to an earlier one.
    components: Vec<usize>,
    reached: Vec<Reached<'a>>,
    numbers: FxHashMap<Wanted, usize>,
    /// For each component, its wanted atoms.
    members: Vec<Vec<usize>>,
    queue: BinaryHeap<Reverse<(Distance, usize)>>,
    /// By the address of the absent atom in its rule, and the values that the head gives to the
    /// others. In `path(X,Z) :- path(X,Y), edge(Y,Z)`, one join of `path(0,Y)` serves for every Z.
    joins: FxHashMap<(*const Atom, Vec<Datum>), Rc<Matches>>,
    /// How many steps of the meter the current pass may take.
    share: u64,
    pub is_cut: bool,
}

impl<'a, 's> GapSearch<'a, 's> {
    pub fn new(
        kb: &'a KnowledgeBase,
        evaluator: Evaluator<'a>,
        rules: &'s Rules<'a>,
        sizes: &'s mut ProofSizes<'a>,
        kept: usize,
    ) -> Self {
        let mut uses = DiGraph::<(), ()>::new();
        kb.predicates.iter().for_each(|_| _ = uses.add_node(()));
        for rule in rules.values().flatten() {
            let node = |atom: &Atom| NodeIndex::new(atom.predicate.index());
            rule.body.atoms.iter().for_each(|it| _ = uses.add_edge(node(&rule.head), node(it), ()));
        }
        let (found, mut components) = (kosaraju_scc(&uses), vec![0; kb.predicates.len()]);
        for (number, predicates) in found.iter().rev().enumerate() {
            predicates.iter().for_each(|predicate| components[predicate.index()] = number);
        }
        let members = vec![Vec::new(); found.len()];
        let (reached, numbers, queue, joins, share, is_cut) = Default::default();
        Self {
            kb,
            evaluator,
            rules,
            sizes,
            kept,
            components,
            reached,
            numbers,
            members,
            queue,
            joins,
            share,
            is_cut,
        }
    }

    /// The steps from the goal down to the gap, if some one fact was found to do.
    pub fn route(
        &mut self,
        goal: &Pattern,
        missing: Missing,
        mut allowance: u64,
        meter: &Meter,
    ) -> Result<Option<Vec<Step<'a>>>, Stop> {
        let wanted = Wanted::new(self.evaluator, &goal.atom, &goal.bindings);
        if let Some(wanted) = wanted.filter(|it| !it.is_looser_than(&goal.atom)) {
            self.reach(wanted, (0, 0), None);
        }
        for component in 0..self.members.len() {
            let first = self.members[component].first().map(|&it| self.reached[it].atom.predicate);
            if !first.is_some_and(|predicate| self.rules.contains_key(&predicate)) {
                continue;
            }
            for pass in [Pass::Within, Pass::Out] {
                // No pass may leave the later ones with nothing.
                self.share = allowance / 2;
                let mut share = meter.slice(self.share);
                let ended = self.pass(component, pass, &mut share);
                self.note_cut(ended)?;
                allowance = allowance.saturating_sub(share.spent());
            }
            self.joins.clear();
        }
        let Some(mut last) = self.farthest(missing) else { return Ok(None) };
        let mut route = Vec::new();
        while let Some((above, step)) = &self.reached[last].from {
            route.push(step.clone());
            last = *above;
        }
        route.reverse();
        Ok(Some(route))
    }

    /// Work that has used up its share is cut, and the search goes on.
    fn note_cut(&mut self, ended: Result<(), Stop>) -> Result<(), Stop> {
        self.is_cut |= ended.is_err();
        if ended == Err(Stop::Limit) { Ok(()) } else { ended }
    }

    fn pass(&mut self, component: usize, pass: Pass, meter: &mut Meter) -> Result<(), Stop> {
        let members = self.members[component].iter().map(|&it| (self.reached[it].distance, it));
        if pass == Pass::Out {
            let farthest_first = members.sorted_unstable().rev();
            return farthest_first.into_iter().try_for_each(|it| self.expand(it.1, pass, meter));
        }
        // Dijkstra's algorithm, from all the atoms that earlier components have asked for.
        self.queue = members.map(Reverse).collect();
        while let Some(Reverse((distance, number))) = self.queue.pop() {
            if distance == self.reached[number].distance {
                self.expand(number, pass, meter)?;
            }
        }
        Ok(())
    }

    /// Gives the atom's number, if this route is the best to it so far.
    fn reach(
        &mut self,
        atom: Wanted,
        distance: Distance,
        from: Option<(usize, Step<'a>)>,
    ) -> Option<usize> {
        if is_calculus_predicate(self.kb, atom.predicate) {
            // The facts of an ontology's calculus are not the user's to add.
            return None;
        }
        let next = self.reached.len();
        let number = *self.numbers.entry(atom.clone()).or_insert(next);
        if number == next {
            self.members[self.components[atom.predicate.index()]].push(number);
            self.reached.push(Reached { atom, distance, from });
        } else if distance < self.reached[number].distance {
            self.reached[number] = Reached { atom, distance, from };
        } else {
            // Equal routes may name an open argument differently, and the first found must not win.
            let known = &mut self.reached[number];
            let names = |from: &Option<(usize, Step<'a>)>| from.as_ref().map(|it| it.1.names());
            if distance == known.distance && !atom.is_ground() && names(&from) < names(&known.from)
            {
                known.from = from;
            }
            return None;
        }
        Some(number)
    }

    fn expand(&mut self, number: usize, pass: Pass, meter: &mut Meter) -> Result<(), Stop> {
        let Reached { atom, from, .. } = &self.reached[number];
        let (predicate, pattern, rules) = (atom.predicate, atom.pattern(), self.rules);
        // A transitive rule reaches all that it can by one step to its first half and then one to
        // its second. Further steps would make the work cubic, and find no smaller support.
        let last_half = from.as_ref().and_then(|(_, it)| {
            transitive_half(it.rule, it.absent).filter(|_| it.rule.head.predicate == predicate)
        });
        meter.spend(50)?;
        for &rule in rules.get(&predicate).into_iter().flatten() {
            meter.spend(10)?;
            let is_taken = |&position: &usize| {
                let below = rule.body.atoms[position].predicate;
                let is_within =
                    self.components[below.index()] == self.components[predicate.index()];
                let half = transitive_half(rule, position);
                let is_next_half = half.zip(last_half).is_none_or(|(this, last)| this > last);
                is_within == (pass == Pass::Within) && is_next_half
            };
            let positions = (0..rule.body.atoms.len()).filter(is_taken).collect_vec();
            if positions.is_empty() || is_calculus_rule(self.kb, rule.statement) {
                continue;
            }
            meter.spend(100)?;
            let Some(attempt) = Attempt::new(self.evaluator, rule, &pattern) else { continue };
            for absent in positions {
                self.take_steps(number, &attempt, absent, pass, meter)?;
            }
        }
        Ok(())
    }

    fn take_steps(
        &mut self,
        number: usize,
        attempt: &Attempt<'a>,
        absent: usize,
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (rule, above) = (attempt.rule, self.reached[number].distance);
        let open = open_variables(attempt, &others(rule, absent));
        let matches = self.matches(attempt, absent, &open, pass, meter)?;
        let tie_break = matches.count.checked_ilog2().unwrap_or(0).into();
        let mut room = self.room_for(&rule.body.atoms[absent]);
        for (support, row) in &matches.rows {
            if room == 0 {
                self.is_cut = true;
                break;
            }
            meter.spend(50)?;
            let bindings = with_values(&attempt.start, &open, row);
            let Some(atom) = self.lacking(attempt, absent, bindings, meter)? else { continue };
            room -= 1;
            let distance = (above.0.saturating_add(*support), above.1 + 1 + tie_break);
            let step = Step { rule, absent, row: row.clone(), tie_break };
            if let Some(below) = self.reach(atom, distance, Some((number, step))) {
                meter.spend(150)?;
                self.queue.extend((pass == Pass::Within).then_some(Reverse((distance, below))));
            }
        }
        Ok(())
    }

    /// Each atom that leads to the goal could be joined to each that holds, by one fact. Only the
    /// few with the most support are tried. For a derived atom, it is not known yet which will do.
    fn room_for(&self, absent: &Atom) -> usize {
        if self.rules.contains_key(&absent.predicate) { usize::MAX } else { self.kept }
    }

    /// The atom that an instance lacks, if it lacks nothing else. Its other atoms must hold.
    fn lacking(
        &self,
        attempt: &Attempt,
        absent: usize,
        mut bindings: Bindings,
        meter: &mut Meter,
    ) -> Result<Option<Wanted>, Stop> {
        let (atoms, mut is_settled) = (&attempt.rule.body.atoms, true);
        if !attempt.conditions.is_empty() {
            meter.spend(100)?;
            attempt.assign(&mut bindings, meter)?;
            let (failing, met) = attempt.judge(&mut bindings, meter)?;
            if failing != [Literal::Atom(absent)] {
                return Ok(None);
            }
            is_settled = 1 + met.len() == atoms.len() + attempt.conditions.len();
        }
        let atom = &atoms[absent];
        // What is asked of the open arguments cannot be passed on to the rules for the atom.
        let is_faithful = |wanted: &Wanted| {
            let is_free = wanted.is_ground() || is_settled && !wanted.is_looser_than(atom);
            is_free || !self.rules.contains_key(&atom.predicate)
        };
        Ok(Wanted::new(self.evaluator, atom, &bindings).filter(is_faithful))
    }

    fn matches(
        &mut self,
        attempt: &Attempt,
        absent: usize,
        open: &[u32],
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<Rc<Matches>, Stop> {
        let (atoms, evaluator) = (others(attempt.rule, absent), self.evaluator);
        let mentioned = variables_in(atoms.iter().flat_map(|atom| &atom.args));
        // No atom has `Least` for an argument, so it can stand for the lack of a value.
        let given = |it: &u32| attempt.start[*it as usize].clone().unwrap_or(Datum::Least);
        let absent = &attempt.rule.body.atoms[absent];
        let key = (std::ptr::from_ref(absent), mentioned.iter().map(given).collect());
        meter.spend(100)?;
        if let Some(matches) = self.joins.get(&key) {
            return Ok(matches.clone());
        }
        let (mut rows, sizes) = (Vec::new(), &mut *self.sizes);
        // One huge join must leave room for the rest of the pass.
        let mut share = meter.slice(self.share / 4);
        let mut bindings = attempt.start.clone();
        let joined = evaluator.join(&atoms, &mut bindings, &mut share, &mut |bindings, meter| {
            meter.spend(100)?;
            let row = open.iter().filter_map(|&it| bindings[it as usize].as_ref()?.known());
            rows.push((sizes.of_atoms(&atoms, bindings, meter)?, row.collect::<Row>()));
            GO_ON
        });
        self.note_cut(broke(joined).map(drop))?;
        meter.charge(share.spent() as usize);

        let count = rows.len();
        let most_support_first = |one: &(u64, Row), other: &(u64, Row)| {
            let pairs = one.1.iter().zip(&other.1);
            let mut values = pairs.map(|(a, b)| value_order(*a, *b, evaluator.values));
            let by_values = || values.find(|it| it.is_ne()).unwrap_or(Ordering::Equal);
            other.0.cmp(&one.0).then_with(by_values)
        };
        let room = self.room_for(absent);
        if count > room && attempt.conditions.is_empty() {
            rows.select_nth_unstable_by(room, most_support_first);
            rows.truncate(room);
            rows.shrink_to_fit();
            self.is_cut = true;
        }
        if pass == Pass::Out {
            rows.sort_unstable_by(most_support_first);
        }
        Ok(self.joins.entry(key).or_insert(Rc::new(Matches { rows, count })).clone())
    }

    fn farthest(&self, missing: Missing) -> Option<usize> {
        let is_missing = |atom: &Wanted| {
            if missing == Missing::LikeTheStated {
                return atom.is_ground() && self.kb.tables[atom.predicate.index()].len() > 0;
            }
            self.rules.get(&atom.predicate).is_none_or(|rules| {
                let pattern = atom.pattern();
                rules.iter().all(|rule| Attempt::new(self.evaluator, rule, &pattern).is_none())
            })
        };
        let rank = |it: &Reached| (Reverse(it.distance.0), it.distance.1);
        let mut best: Option<(usize, &Reached)> = None;
        // The last atoms are those of the last components, which soon give one that is hard to beat.
        for (number, it) in self.reached.iter().enumerate().rev() {
            let is_better = best.is_none_or(|(_, best)| {
                rank(it).cmp(&rank(best)).then_with(|| it.atom.order(&best.atom, self.kb)).is_lt()
            });
            if is_better && is_missing(&it.atom) {
                best = Some((number, it));
            }
        }
        best.map(|(number, _)| number)
    }
}
