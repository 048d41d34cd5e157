//! All explanations of a part at once, as a ZDD.
//!
//! Each atom starts with the family of its clauses' bodies. The atoms are then eliminated from the
//! top down, each by substituting its family wherever it occurs, until the goal's has only groups.
//! The minimal sets of inner atoms, which can far outnumber the goal's, are never computed.

mod diagram;
mod order;

use num_bigint::BigUint;

use crate::budget::{Meter, Stop};
use crate::horn::{Clause, Horn, Node};
use diagram::{Diagram, Family, NONE, UNIT};

/// The operations recurse once for each variable. With more than a thread's own stack is sure to
/// hold, they get a thread with a stack of this many bytes for each.
const MOST_VARIABLES_IN_PLACE: usize = 1000;
const STACK_PER_VARIABLE: usize = 1024;
const FIRST_COLLECTION: usize = 1 << 18;

/// The elimination under way.
pub(super) struct Builder {
    diagram: Diagram,
    nodes_by_level: Vec<Node>,
    levels: Vec<u32>,
    /// For each atom, the minimal sets of groups and remaining atoms that derive it.
    families: Vec<Family>,
    /// The clauses that are not in `families` yet.
    unread: std::ops::Range<Clause>,
    /// For each atom's level, the atoms whose families have it on top.
    users: Vec<Vec<Node>>,
    /// The level of the atom being eliminated.
    level: u32,
    next_collection: usize,
    /// The number of operations finished, by which a caller can see progress.
    pub applied: u64,
}

impl Builder {
    pub fn new(horn: &Horn) -> Self {
        let nodes_by_level = order::variables(horn);
        let mut levels = vec![0; horn.nodes()];
        (0..).zip(&nodes_by_level).for_each(|(level, &node)| levels[node as usize] = level);
        Self {
            diagram: Diagram::new(),
            nodes_by_level,
            levels,
            families: vec![NONE; horn.nodes()],
            unread: horn.clauses(),
            users: vec![Vec::new(); horn.atoms().len() - 1],
            level: 0,
            next_collection: FIRST_COLLECTION,
            applied: 0,
        }
    }

    pub fn nodes(&self) -> usize {
        self.diagram.len()
    }

    /// Works until it is done or the meter stops it. It can then be called again.
    pub fn run(&mut self, horn: &Horn, meter: &mut Meter) -> Result<(), Stop> {
        if horn.nodes() <= MOST_VARIABLES_IN_PLACE {
            return self.eliminate(horn, meter);
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(horn.nodes() * STACK_PER_VARIABLE);
            let running = thread
                .spawn_scoped(scope, || self.eliminate(horn, meter))
                .map_err(|_| Stop::Memory)?;
            running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn eliminate(&mut self, horn: &Horn, meter: &mut Meter) -> Result<(), Stop> {
        while let Some(clause) = self.unread.clone().next() {
            self.read(horn, clause, meter)?;
            self.unread.next();
        }
        while let Some(users) = self.users.get(self.level as usize) {
            let atom = self.nodes_by_level[self.level as usize];
            match users.last() {
                Some(&user) if user == horn.goal() || self.levels[user as usize] > self.level => {
                    self.substitute(atom, user, meter)?
                }
                Some(_) => _ = self.users[self.level as usize].pop(),
                None => {
                    self.families[atom as usize] = NONE;
                    self.level += 1;
                }
            }
        }
        Ok(())
    }

    fn read(&mut self, horn: &Horn, clause: Clause, meter: &mut Meter) -> Result<(), Stop> {
        let (head, body) = (horn.head(clause), horn.body(clause));
        meter.spend(10 * body.len())?;
        if !body.contains(&horn.goal()) {
            let mut levels: Vec<_> = body.iter().map(|&node| self.levels[node as usize]).collect();
            levels.sort_unstable();
            levels.dedup();
            let set =
                levels.into_iter().rfold(UNIT, |rest, level| self.diagram.node(level, NONE, rest));
            self.families[head as usize] =
                self.diagram.or(self.families[head as usize], set, meter)?;
        }
        if horn.derivations(head).end == clause + 1 {
            self.file(head);
        }
        self.applied += 1;
        Ok(())
    }

    /// Lists the atom as a user of the first atom that its family mentions, if there is one.
    fn file(&mut self, atom: Node) {
        let top = self.diagram.top(self.families[atom as usize]);
        if let Some(users) = self.users.get_mut(top as usize) {
            users.push(atom);
        }
    }

    fn substitute(&mut self, atom: Node, user: Node, meter: &mut Meter) -> Result<(), Stop> {
        // A set that has the atom itself is of no use for deriving it.
        let [meaning, _] = self.diagram.halves(self.families[atom as usize], self.level);
        let [without, with] = self.diagram.halves(self.families[user as usize], self.level);
        let replaced = self.diagram.and(with, meaning, meter)?;
        self.families[user as usize] = self.diagram.or(without, replaced, meter)?;
        self.users[self.level as usize].pop();
        self.file(user);
        self.applied += 1;
        if self.diagram.len() > self.next_collection {
            meter.charge(2 * self.diagram.len());
            self.diagram.collect(&mut self.families);
            self.next_collection = FIRST_COLLECTION.max(4 * self.diagram.len());
        }
        Ok(())
    }

    /// The explanations, once `run` has succeeded.
    pub fn finish(mut self, horn: &Horn) -> Explanations {
        let mut root = [self.families[horn.goal() as usize]];
        self.diagram.collect(&mut root);
        let Self { diagram, nodes_by_level, .. } = self;
        let pending = Vec::from_iter((root[0] != NONE).then_some((root[0], 0)));
        Explanations { diagram, nodes_by_level, root: root[0], pending, set: Vec::new() }
    }
}

/// Every explanation of a part.
pub(super) struct Explanations {
    diagram: Diagram,
    nodes_by_level: Vec<Node>,
    root: Family,
    /// Families still to list, each with how many groups of `set` go before its own.
    pending: Vec<(Family, usize)>,
    set: Vec<Node>,
}

impl Explanations {
    pub fn count(&self) -> BigUint {
        self.diagram.count(self.root)
    }

    /// Adds to each group's entry the number of explanations that have it.
    pub fn count_by_group(&self, counts: &mut [BigUint]) {
        self.diagram.count_by_level(self.root, |level, sets| {
            counts[self.nodes_by_level[level as usize] as usize] += sets
        });
    }

    /// The groups that are in some explanation, perhaps more than once.
    pub fn groups(&self) -> impl Iterator<Item = Node> {
        self.diagram.levels(self.root).map(|level| self.nodes_by_level[level as usize])
    }

    /// The next explanation, with its groups in no particular order.
    pub fn next(&mut self) -> Option<Vec<Node>> {
        let (mut family, shared) = self.pending.pop()?;
        self.set.truncate(shared);
        while family != UNIT {
            let level = self.diagram.top(family);
            let [without, with] = self.diagram.halves(family, level);
            if without != NONE {
                self.pending.push((without, self.set.len()));
            }
            self.set.push(self.nodes_by_level[level as usize]);
            family = with;
        }
        Some(self.set.clone())
    }
}
