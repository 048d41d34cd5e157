//! Explanations by resolution, smallest first (Kazakov and Skočovský, 2018).
//!
//! Every clause selects one literal, and only selected literals resolve. A resolvent has all the
//! groups of its parents, so taking clauses in order of weight meets each explanation before any
//! of its supersets.

mod pending;
mod subsets;

use std::collections::BTreeMap;

use super::bits::{self, has};
use super::part::{Part, Turn};
use crate::budget::{Meter, Stop};
use crate::horn::{Horn, Node};
use pending::{MOST_KEPT, Pending, Stack};
use subsets::{Sets, SubsetIndex};

/// A clause resolves on a premise that has at most this many derivations.
const FEW_DERIVATIONS: usize = 2;

/// A body is a bit set: the groups in its first words, the atoms in the others.
#[derive(Default)]
pub(super) struct Resolution {
    group_words: usize,
    /// The weight of each group, unless all weigh one.
    weights: Option<Vec<u32>>,
    /// By weight, and then by number of premises.
    queue: BTreeMap<(u32, u32), Stack>,
    heads: Vec<Node>,
    bodies: Vec<u64>,
    /// For each atom: the bodies of its kept clauses, and the kept clauses that select it.
    kept: Vec<SubsetIndex>,
    providers: Vec<Vec<u32>>,
    consumers: Vec<Vec<u32>>,
    explanations: SubsetIndex,
    /// The groups of each explanation.
    found: Vec<u64>,
    body: Vec<u64>,
    search_stack: Vec<u32>,
}

impl Resolution {
    /// With `by_statements`, a group weighs as many as its members; else each weighs one.
    pub fn new(Part { horn, members, .. }: &Part, by_statements: bool) -> Self {
        let group_words = (horn.groups() as usize).div_ceil(64).max(1);
        let atoms = horn.atoms().len();
        let weights = members.iter().map(|members| members.len() as u32);
        let mut resolution = Self {
            group_words,
            weights: (by_statements && members.items().len() > members.len())
                .then(|| weights.collect()),

            kept: (0..atoms).map(|_| SubsetIndex::default()).collect(),
            providers: vec![Vec::new(); atoms],
            consumers: vec![Vec::new(); atoms],

            body: vec![0; group_words + atoms.div_ceil(64)],
            ..Self::default()
        };
        for clause in horn.clauses() {
            let groups = horn.body(clause).iter().filter(|&&node| horn.is_group(node));
            let weight = groups.clone().map(|&group| resolution.weight(group)).sum();
            let premises = (horn.body(clause).len() - groups.count()) as u32;
            resolution.queue.entry((weight, premises)).or_default().push(Pending::Given(clause));
        }
        resolution
    }

    fn weight(&self, group: Node) -> u32 {
        self.weights.as_ref().map_or(1, |weights| weights[group as usize])
    }

    fn atom_bit(&self, atom: u32) -> u32 {
        64 * self.group_words as u32 + atom
    }

    /// Puts the clause's body in `self.body`, and gives its head. Atoms count from the goal, 0.
    #[inline]
    fn build(&mut self, horn: &Horn, pending: Pending) -> u32 {
        let width = self.body.len();
        match pending {
            Pending::Given(clause) => {
                self.body.fill(0);
                for &node in horn.body(clause) {
                    let bit =
                        if horn.is_group(node) { node } else { self.atom_bit(node - horn.goal()) };
                    bits::insert(&mut self.body, bit);
                }
                horn.head(clause) - horn.goal()
            }
            Pending::Resolvent { newer, older, newer_provides } => {
                let (provider, consumer) =
                    if newer_provides { (newer, older) } else { (older, newer) };
                let [left, right] = [provider, consumer]
                    .map(|clause| &self.bodies[clause as usize * width..][..width]);
                for (word, (left, right)) in self.body.iter_mut().zip(left.iter().zip(right)) {
                    *word = left | right;
                }
                let pivot = self.atom_bit(self.heads[provider as usize]);
                self.body[pivot as usize / 64] &= !(1 << (pivot % 64));
                self.heads[consumer as usize]
            }
        }
    }

    pub fn turn(&mut self, horn: &Horn, meter: &mut Meter) -> Result<Turn, Stop> {
        meter.spend(8)?;
        let Some(mut lightest) = self.queue.first_entry() else { return Ok(Turn::Done) };
        let Some(pending) = lightest.get_mut().pop() else {
            lightest.remove();
            return Ok(Turn::Working);
        };
        let head = self.build(horn, pending);
        let (groups, premises) = self.body.split_at(self.group_words);
        let (stack, mut steps) = (&mut self.search_stack, self.body.len());
        let found = Sets { words: &self.found, width: groups.len() };
        let bodies = Sets { words: &self.bodies, width: self.body.len() };
        let is_needless = has(premises, head)
            || has(premises, 0)
            || self.explanations.has_subset_of(groups, found, stack, &mut steps)
            || self.kept[head as usize].has_subset_of(&self.body, bodies, stack, &mut steps);
        let turn = if is_needless {
            Turn::Working
        } else if head == 0 && bits::iter(premises).next().is_none() {
            self.found.extend_from_slice(groups);
            self.explanations.insert_last(Sets { words: &self.found, width: groups.len() });
            Turn::Found(bits::iter(groups).collect())
        } else {
            steps += (8 + self.body.len()) * self.keep(horn, head)?;
            Turn::Working
        };
        meter.charge(steps + 20);
        Ok(turn)
    }

    /// Keeps the clause that was just built, queues its resolvents, and gives their number.
    fn keep(&mut self, horn: &Horn, head: u32) -> Result<usize, Stop> {
        let clause =
            Some(self.heads.len() as u32).filter(|&it| it < MOST_KEPT).ok_or(Stop::Memory)?;
        self.heads.push(head);
        self.bodies.extend_from_slice(&self.body);
        self.kept[head as usize].insert_last(Sets { words: &self.bodies, width: self.body.len() });

        let derivations = |atom: &u32| horn.derivations(horn.goal() + atom).len();
        let rarest = bits::iter(&self.body[self.group_words..]).min_by_key(derivations);
        let selected =
            rarest.filter(|premise| head == 0 || derivations(premise) <= FEW_DERIVATIONS);
        let atom = selected.unwrap_or(head) as usize;
        let (own, others) = match selected {
            Some(_) => (&mut self.consumers[atom], &mut self.providers[atom]),
            None => (&mut self.providers[atom], &mut self.consumers[atom]),
        };
        own.push(clause);
        let partners = std::mem::take(others);
        for &older in &partners {
            self.enqueue(
                horn,
                Pending::Resolvent { newer: clause, older, newer_provides: selected.is_none() },
            );
        }
        let count = partners.len();
        *if selected.is_some() { &mut self.providers[atom] } else { &mut self.consumers[atom] } =
            partners;
        Ok(count)
    }

    #[inline]
    fn enqueue(&mut self, horn: &Horn, pending: Pending) {
        let head = self.build(horn, pending);
        let (groups, premises) = self.body.split_at(self.group_words);
        if has(premises, head) {
            return;
        }
        let count = |set: &[u64]| set.iter().map(|word| word.count_ones()).sum();
        let weight = match self.weights {
            Some(_) => bits::iter(groups).map(|group| self.weight(group)).sum(),
            None => count(groups),
        };
        self.queue.entry((weight, count(premises))).or_default().push(pending);
    }
}
