//! And-or graphs, and the ways to pick an option for each node that the root needs.
//!
//! Support graphs, xclingo's trees and xASP's graphs are all such picks. Two things set them apart
//! from the proofs of a cone: some options exclude each other, and some nodes may lie on cycles.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::budget::{Meter, Stop};
use crate::csr::Csr;

pub(super) const ROOT: u32 = 0;

/// Different picks can give the same result. A list ends after this many steps of only repeats.
pub(super) const MAX_REPEAT_STEPS: u64 = 200_000_000;

/// An and-or graph: a node needs one of its options, and an option needs all its children.
///
/// Nodes are added in order, each after the options of the one before.
#[derive(Default)]
pub(super) struct ChoiceGraph {
    first: Vec<u32>,
    /// For each node, whether it may be on a cycle of such nodes.
    may_loop: Vec<bool>,
    owners: Vec<u32>,
    pub children: Csr<u32>,
    /// Options with the same token exclude each other, as the heads of one disjunction do.
    tokens: Vec<Option<u32>>,
}

/// An option for each node that has a well-founded one.
pub(super) type Witness = Vec<Option<u32>>;

impl ChoiceGraph {
    pub fn add_node(&mut self, may_loop: bool) {
        self.first.push(self.owners.len() as u32);
        self.may_loop.push(may_loop);
    }

    pub fn add_option(&mut self, children: impl IntoIterator<Item = u32>, token: Option<u32>) {
        self.owners.push(self.first.len() as u32 - 1);
        self.children.push(children);
        self.tokens.push(token);
    }

    pub fn len(&self) -> usize {
        self.first.len()
    }

    pub fn options(&self, node: u32) -> Range<u32> {
        let end = self.first.get(node as usize + 1).copied();
        self.first[node as usize]..end.unwrap_or(self.owners.len() as u32)
    }

    pub fn owner(&self, option: u32) -> u32 {
        self.owners[option as usize]
    }

    /// For each node, the options that have it as a child.
    pub fn uses(&self) -> Csr<u32> {
        let uses = |option| self.children[option].iter().map(move |&child| (child, option));
        Csr::grouped(self.len(), || (0..self.owners.len() as u32).flat_map(uses))
    }

    /// For each node, whether it has one of these options or can reach a node that has.
    pub fn leading_to(&self, mut options: Vec<u32>) -> Vec<bool> {
        let (uses, mut leads) = (self.uses(), vec![false; self.len()]);
        while let Some(node) = options.pop().map(|option| self.owner(option)) {
            if !std::mem::replace(&mut leads[node as usize], true) {
                options.extend(&uses[node]);
            }
        }
        leads
    }

    /// The well-founded fixpoint: what follows is taken, then the greatest set of nodes that may
    /// loop and need only each other, and so on. It does not look at tokens.
    pub fn witness(
        &self,
        uses: &Csr<u32>,
        admits: impl Fn(u32) -> bool,
        meter: &mut Meter,
    ) -> Result<Witness, Stop> {
        let mut witness = vec![None; self.len()];
        let mut missing: Vec<_> = self.children.iter().map(<[_]>::len).collect();
        let leaves =
            (0..self.owners.len() as u32).filter(|&it| missing[it as usize] == 0 && admits(it));
        let (mut queue, mut next): (Vec<_>, _) = (leaves.collect(), 0);
        loop {
            meter.spend(4 * (self.len() + self.owners.len() + self.children.items().len()))?;
            while let Some(&option) = queue.get(next) {
                next += 1;
                let node = self.owner(option);
                if witness[node as usize].is_none() {
                    witness[node as usize] = Some(option);
                    for &user in &uses[node] {
                        missing[user as usize] -= 1;
                        queue.extend((missing[user as usize] == 0 && admits(user)).then_some(user));
                    }
                }
            }
            queue.extend(self.loops(uses, &witness, &admits));
            if next == queue.len() {
                return Ok(witness);
            }
        }
    }

    /// The options of the greatest set of open nodes that may loop and need no other open node.
    fn loops(&self, uses: &Csr<u32>, witness: &Witness, admits: impl Fn(u32) -> bool) -> Vec<u32> {
        let is_candidate =
            |node: u32| self.may_loop[node as usize] && witness[node as usize].is_none();
        if !(0..self.len() as u32).any(is_candidate) {
            return Vec::new();
        }
        let options = 0..self.owners.len() as u32;
        let mut alive: Vec<_> =
            options.clone().map(|it| is_candidate(self.owner(it)) && admits(it)).collect();
        let count = |node| self.options(node).filter(|&it| alive[it as usize]).count();
        let mut left: Vec<_> = (0..self.len() as u32).map(count).collect();
        let mut lost: Vec<_> = (0..self.len() as u32)
            .filter(|&it| left[it as usize] == 0 && witness[it as usize].is_none())
            .collect();
        while let Some(node) = lost.pop() {
            for &user in uses[node].iter().filter(|&&it| std::mem::take(&mut alive[it as usize])) {
                let owner = self.owner(user);
                left[owner as usize] -= 1;
                lost.extend((left[owner as usize] == 0).then_some(owner));
            }
        }
        options.filter(|&option| alive[option as usize]).collect()
    }
}

/// Lists the picks by backtracking. A witness shows at each step that the picks so far can be
/// completed, so only a clash of tokens can lead into a dead end.
#[derive(Default)]
pub(super) struct Picks {
    uses: Csr<u32>,
    /// The options that are off limits.
    barred: Vec<bool>,
    /// For each option, whether its node has tried it since the picks before that node changed.
    tried: Vec<bool>,
    /// The nodes in the order in which they were picked for.
    pub stack: Vec<u32>,
    pub picked: Vec<Option<u32>>,
    /// The tokens of the picked options.
    taken: FxHashSet<u32>,
    is_started: bool,
}

impl Picks {
    pub fn new(graph: &ChoiceGraph, is_barred: impl Fn(u32) -> bool) -> Self {
        let options = graph.owners.len();
        Self {
            uses: graph.uses(),
            barred: (0..options as u32).map(is_barred).collect(),
            tried: vec![false; options],
            picked: vec![None; graph.len()],
            ..Self::default()
        }
    }

    fn admits(&self, graph: &ChoiceGraph, option: u32) -> bool {
        let at = option as usize;
        match self.picked[graph.owner(option) as usize] {
            Some(picked) => picked == option,
            None => {
                !self.barred[at]
                    && !self.tried[at]
                    && graph.tokens[at].is_none_or(|it| !self.taken.contains(&it))
            }
        }
    }

    /// Moves to the next pick, if there is one. Must not be called again after an error.
    pub fn advance(&mut self, graph: &ChoiceGraph, meter: &mut Meter) -> Result<bool, Stop> {
        if !std::mem::replace(&mut self.is_started, true) && self.complete(graph, meter)? {
            return Ok(true);
        }
        while let Some(node) = self.stack.pop() {
            if let Some(last) = self.picked[node as usize].take() {
                self.tried[last as usize] = true;
                graph.tokens[last as usize].map(|token| self.taken.remove(&token));
            }
            let height = self.stack.len();
            meter.spend(graph.options(node).len())?;
            if graph.options(node).any(|it| self.admits(graph, it))
                && self.complete(graph, meter)?
            {
                return Ok(true);
            }
            if self.stack.len() == height {
                graph.options(node).for_each(|option| self.tried[option as usize] = false);
            }
        }
        Ok(false)
    }

    /// Picks for the open nodes, always in the same order. At a dead end it keeps what it picked.
    fn complete(&mut self, graph: &ChoiceGraph, meter: &mut Meter) -> Result<bool, Stop> {
        let (mut witness, mut agenda, mut next) = (Witness::new(), vec![ROOT], 0);
        let mut is_met = vec![false; graph.len()];
        while let Some(&node) = agenda.get(next) {
            next += 1;
            let known =
                self.picked[node as usize].or(witness.get(node as usize).copied().flatten());
            let option = match known.filter(|&option| self.admits(graph, option)) {
                Some(option) => option,
                None => {
                    witness = graph.witness(&self.uses, |it| self.admits(graph, it), meter)?;
                    let Some(option) = witness[ROOT as usize].and(witness[node as usize]) else {
                        return Ok(false);
                    };
                    option
                }
            };
            if self.picked[node as usize].replace(option).is_none() {
                self.stack.push(node);
                self.taken.extend(graph.tokens[option as usize]);
            }
            let children = graph.children[option].iter().filter(|&&it| it != ROOT);
            agenda
                .extend(children.filter(|&&it| !std::mem::replace(&mut is_met[it as usize], true)));
        }
        Ok(true)
    }
}
