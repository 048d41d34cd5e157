//! The literals that the proof so far holds true: the partial model, and the calls under way.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Site;
use crate::budget::Stop;
use crate::scasp::clause::{Call, Clause};
use crate::scasp::store::{Outcome, Store};
use crate::scasp::term::{Args, Term, Terms};

pub(in crate::scasp) struct Entry {
    pub call: Call,
    /// The variables of the atom when it was called, unless they are many.
    pub(super) variables: Option<SmallVec<[u32; 4]>>,
    /// The site of the goals that prove it.
    pub(super) site: Site,
    pub(super) caller: Option<usize>,
    pub(super) depth: usize,
    /// The depth, counting only calls that have variables and are not stratified.
    pub(super) open_depth: usize,
    /// Whether the query reaches it through true literals alone.
    pub(super) is_direct: bool,
    pub(super) is_done: bool,
    /// The true atoms of its own component in the body that proves it.
    pub(super) supports: Vec<usize>,
    /// Once the `forall` around it is done: all the atoms that it stands for.
    pub(super) general: Option<Rc<Clause>>,
}

enum Undo {
    Added(u64),
    Done(usize),
    /// `Moved(old, position, new)`: an entry went from there in bucket `old` to the end of `new`.
    Moved(u64, usize, u64),
    Support(usize),
    General(usize, Option<Rc<Clause>>),
    Assumption,
}

#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

#[derive(Clone, Default)]
struct OfPredicate {
    /// Each set of argument positions that has been ground in a call.
    masks: Vec<u64>,
    /// The true entries and the false ones.
    signed: [Vec<usize>; 2],
    /// Those among them that are general.
    general: [Vec<usize>; 2],
}

type Buckets = FxHashMap<u64, SmallVec<[usize; 2]>>;

fn pop(buckets: &mut Buckets, key: u64) -> Option<usize> {
    let bucket = buckets.get_mut(&key)?;
    if bucket.len() > 1 { bucket.pop() } else { buckets.remove(&key)?.pop() }
}

#[derive(Default)]
pub(in crate::scasp) struct Table {
    pub entries: Vec<Entry>,
    predicates: Vec<OfPredicate>,
    /// Entries by the hash of their predicate and their ground arguments.
    buckets: Buckets,
    /// How many true atoms have been used before their proofs were done.
    assumptions: usize,
    trail: Vec<Undo>,
}

fn ground_mask(terms: &Terms, args: &[Term]) -> u64 {
    let ground = args.iter().take(64).map(|&arg| terms.is_ground(arg));
    ground.enumerate().fold(0, |mask, (at, is_ground)| mask | u64::from(is_ground) << at)
}

fn key(predicate: usize, args: &[Term], mask: u64) -> u64 {
    let chosen = args.iter().take(64).enumerate().filter(|(at, _)| mask >> at & 1 == 1);
    let seed = FxBuildHasher.hash_one((predicate, mask));
    chosen.fold(seed, |hash, (_, arg)| FxBuildHasher.hash_one((hash, arg)))
}

impl Table {
    pub(super) fn new(predicates: usize) -> Self {
        Self { predicates: vec![OfPredicate::default(); predicates], ..Self::default() }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        for undo in self.trail.drain(mark.0..).rev() {
            match undo {
                Undo::Added(key) => {
                    let Some(Entry { call, .. }) = self.entries.pop() else { continue };
                    self.predicates[call.predicate].signed[usize::from(call.negated)].pop();
                    pop(&mut self.buckets, key);
                }
                Undo::Moved(old, position, new) => {
                    let Some(entry) = pop(&mut self.buckets, new) else { continue };
                    self.buckets.entry(old).or_default().insert(position, entry);
                }
                Undo::Done(entry) => self.entries[entry].is_done = false,
                Undo::Support(entry) => drop(self.entries[entry].supports.pop()),
                Undo::General(entry, old) => {
                    let Entry { call, general, .. } = &mut self.entries[entry];
                    if old.is_none() {
                        self.predicates[call.predicate].general[usize::from(call.negated)].pop();
                    }
                    *general = old;
                }
                Undo::Assumption => self.assumptions -= 1,
            }
        }
    }

    /// The key of all the ground arguments, which `find` will try from now on.
    fn own_key(&mut self, terms: &Terms, predicate: usize, args: &[Term]) -> u64 {
        let (mask, masks) = (ground_mask(terms, args), &mut self.predicates[predicate].masks);
        if !masks.contains(&mask) {
            masks.push(mask);
        }
        key(predicate, args, mask)
    }

    pub(super) fn add(&mut self, terms: &Terms, entry: Entry) {
        let (call, id) = (entry.call, self.entries.len());
        self.predicates[call.predicate].signed[usize::from(call.negated)].push(id);
        let key = self.own_key(terms, call.predicate, terms.args(call.atom));
        self.buckets.entry(key).or_default().push(id);
        self.entries.push(entry);
        self.trail.push(Undo::Added(key));
    }

    /// The entry, true or false, whose atom is now identical to that of the resolved call.
    pub(super) fn find(&self, store: &mut Store, call: Call) -> Result<Option<usize>, Stop> {
        let ground = ground_mask(&store.terms, store.terms.args(call.atom));
        let masks = &self.predicates[call.predicate].masks;
        for &mask in masks.iter().filter(|&mask| mask & !ground == 0) {
            let key = key(call.predicate, store.terms.args(call.atom), mask);
            let Some(bucket) = self.buckets.get(&key) else { continue };
            store.meter.spend(bucket.len())?;
            for &id in bucket {
                let Entry { call: Call { atom, .. }, variables, .. } = &self.entries[id];
                let is_unchanged =
                    variables.iter().any(|it| it.iter().all(|&at| store.is_free(at)));
                if *atom == call.atom || !is_unchanged && store.identical(*atom, call.atom)? {
                    return Ok(Some(id));
                }
            }
        }
        Ok(None)
    }

    /// How many of the latest call's callers, from entry `first` on, differ from a later one only
    /// in their variables.
    pub(super) fn repeated_calls(&self, terms: &mut Terms, first: usize) -> usize {
        let latest = self.entries.len().checked_sub(1);
        let calls = std::iter::successors(latest, |&id| self.entries[id].caller);
        let mut seen = FxHashSet::default();
        let is_repeated = |&id: &usize| {
            !seen.insert(terms.substitute(self.entries[id].call.atom, |_| Term::Slot(0)))
        };
        calls.take_while(|&id| id >= first).filter(is_repeated).count()
    }

    /// The entries of the call's predicate that have the other sign.
    pub(super) fn opposites(&self, call: Call) -> &[usize] {
        &self.predicates[call.predicate].signed[usize::from(!call.negated)]
    }

    pub(super) fn general_opposites(&self, call: Call) -> &[usize] {
        &self.predicates[call.predicate].general[usize::from(!call.negated)]
    }

    pub(super) fn finish(&mut self, store: &mut Store, entry: usize) {
        self.entries[entry].is_done = true;
        self.trail.push(Undo::Done(entry));
        // Index the finished call by its answer's arguments, so that calls with other arguments
        // skip it.
        let Call { predicate, atom, .. } = self.entries[entry].call;
        if store.terms.is_ground(atom) {
            return;
        }
        let mut args = Args::from_slice(store.terms.args(atom));
        let old = self.own_key(&store.terms, predicate, &args);
        args.iter_mut().for_each(|arg| *arg = store.walk(*arg));
        let new = self.own_key(&store.terms, predicate, &args);
        if let Some(bucket) = self.buckets.get_mut(&old).filter(|_| old != new)
            && let Some(position) = bucket.iter().rposition(|&other| other == entry)
        {
            bucket.remove(position);
            self.buckets.entry(new).or_default().push(entry);
            self.trail.push(Undo::Moved(old, position, new));
        }
    }

    pub(super) fn generalise(&mut self, entry: usize, clause: Rc<Clause>) {
        let Entry { call, general, .. } = &mut self.entries[entry];
        let old = general.replace(clause);
        if old.is_none() {
            self.predicates[call.predicate].general[usize::from(call.negated)].push(entry);
        }
        self.trail.push(Undo::General(entry, old));
    }

    pub(super) fn add_support(&mut self, entry: usize, support: usize) {
        self.entries[entry].supports.push(support);
        self.trail.push(Undo::Support(entry));
    }

    pub(super) fn note_assumption(&mut self) {
        self.assumptions += 1;
        self.trail.push(Undo::Assumption);
    }

    /// Whether `entry` rests on `open`, a call under way, through true atoms alone.
    pub(super) fn rests_on(&self, store: &mut Store, entry: usize, open: usize) -> Outcome<bool> {
        // Only an assumption lets a finished proof lead to an unfinished one.
        if self.entries[entry].is_done && self.assumptions == 0 {
            return Ok(false);
        }
        let (mut stack, mut seen) = (vec![entry], FxHashSet::default());
        while let Some(entry) = stack.pop() {
            store.meter.spend(4)?;
            if entry == open {
                return Ok(true);
            }
            stack.extend(self.entries[entry].supports.iter().filter(|&&next| seen.insert(next)));
        }
        Ok(false)
    }
}
