//! The static step that a request needs, and the goals to answer over it.
//!
//! A goal may bring names, rules and facts of its own. They go into an overlay, which shares the
//! knowledge base below it and leaves that as it is.

use std::time::{Duration, Instant};

use super::{
    Event, Goal, Goals, Kind, Loaded, Note, Outcome, Run, Sink, Subject, Sweep, Unsatisfiable,
};
use crate::budget::Meter;
use crate::caveats::Caveats;
use crate::chase::Storage;
use crate::kb::{Atom, FALSE, Query, Value};
use crate::load::add_goal;
use crate::owl::{El, Probes};
use crate::read::add_names;
use crate::reasoner::Solved;
use crate::slips;
use crate::{Advice, AtomId, Budget, Diagnostic, Error, KnowledgeBase, Reasoner, Result};

/// How much of the static step is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(super) enum Extent {
    /// Only what the goals can depend on, by magic sets.
    ForGoals,
    /// The same atoms, for an answer that needs no edges but those of one derivation each.
    AtomsForGoals,
    Whole,
    /// Also gives the knowledge base the names that only the goals have, so that rules can be
    /// matched with those goals.
    WholeWithNames,
}

impl Extent {
    pub fn of(is_whole: bool) -> Self {
        if is_whole { Self::Whole } else { Self::ForGoals }
    }
}

/// An entailed atom, or the position of a query that has none.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Entailed(AtomId),
    Unentailed(u32),
}

impl Target {
    pub fn atom(&self) -> Option<AtomId> {
        if let Self::Entailed(atom) = self { Some(*atom) } else { None }
    }
}

pub(super) struct Prepared {
    pub reasoner: Reasoner,
    pub queries: Vec<Query>,
    /// The targets of each query, and then those of each sweep.
    pub groups: Vec<Vec<Target>>,
    /// How long each goal may take.
    pub timeout: Option<Duration>,
    /// Each sweep, with the number of its targets in all shards.
    sweeps: Vec<(Sweep, usize)>,
}

fn no_goal(kb: &KnowledgeBase) -> Error {
    let advice = if kb.has_ontology() { Advice::NameAxiom } else { Advice::NameGoal };
    Diagnostic::new("no goal was given, and the files have no queries").with_advice(advice).into()
}

/// Whether a query matches an ontology's entailments directly, as one with a variable does.
fn matches_entailments(kb: &KnowledgeBase, query: &Query) -> bool {
    let matched = [El::SubClassOf, El::ClassAssertion, El::ObjectAssertion, El::DataAssertion];
    let name = query.pattern.as_ref().and_then(|atom| El::of(kb, atom.predicate));
    name.is_some_and(|(name, _)| matched.contains(&name))
}

/// The goal `false`, if some query matches entailments directly. An axiom as a goal follows from
/// `false` anyway, but such a query would not notice that everything is entailed.
fn consistency_check(kb: &KnowledgeBase, queries: &[Query]) -> Option<Query> {
    queries.iter().find(|query| matches_entailments(kb, query))?;
    let pattern = Some(Atom::ground(El::False.find(kb).filter(|_| kb.has_ontology())?, &[]));
    Some(Query { text: FALSE.to_owned(), pattern, variables: 0, certain: false })
}

/// A warning for each of the probed properties that is empty. A sweep for unsatisfiable classes has
/// only classes as its goals, and would else look like an all-clear.
fn empty_properties(reasoner: &Reasoner, probed: &[(Value, Value)]) -> Vec<Diagnostic> {
    let is_empty = |axiom| reasoner.probed(axiom).is_some() && reasoner.inconsistency().is_none();
    let warning = |&(property, _): &(Value, Value)| {
        let message = format!("nothing can have the property {}", reasoner.kb.manchester(property));
        Diagnostic::new(message).with_advice(Advice::CheckExplains)
    };
    probed.iter().filter(|(_, axiom)| is_empty(*axiom)).map(warning).collect()
}

/// How many edges are worth storing for a request. `only` has its goals, if they bound the chase.
fn storage_for(
    goals: &Goals,
    extent: Extent,
    only: Option<&[Query]>,
    is_ontology: bool,
) -> Storage {
    match (extent, only) {
        _ if goals.deepest.is_some() => Storage::AMPLE,
        (Extent::AtomsForGoals, _) => Storage::SPARING,
        _ if goals.all => Storage::for_goals(usize::MAX),
        (_, Some(queries)) => Storage::for_goals(queries.len()),
        // An ontology is opened to explain many small cones, whose edges take less time to store
        // and to load than their indexes take to build.
        (Extent::Whole, _) if !goals.is_given() && is_ontology => Storage::AMPLE,
        _ => Storage::SPARING,
    }
}

impl Prepared {
    fn new(reasoner: Reasoner, queries: Vec<Query>) -> Self {
        Self { reasoner, queries, groups: Vec::new(), timeout: None, sweeps: Vec::new() }
    }

    /// An answer set program may come without a model, or without goals. Most requests need both.
    pub fn require_goals(&self, goals: &Goals) -> Result {
        let is_goalless = !goals.is_given() && self.groups.iter().all(Vec::is_empty);
        match self.reasoner.solved {
            Some(Solved::NoModel(_)) => Err(Error::NoModel),
            Some(_) if is_goalless => Err(no_goal(&self.reasoner.kb)),
            _ => Ok(()),
        }
    }

    /// Fails if the Horn formula of some goal may say more than its support graphs do.
    pub fn require_horn(&self, budget: &Budget) -> Result {
        let Some(model) = self.reasoner.model() else { return Ok(()) };
        let (kb, mut meter) = (&self.reasoner.kb, Meter::new(budget));
        for atom in self.groups.iter().flatten().filter_map(|target| self.ground_atom(*target)) {
            if let Some(support) = model.contested(atom, &mut meter)? {
                let goal = model.ground.atoms.text(kb, atom);
                let error = Diagnostic::new(format!(
                    "`{goal}` may need two atoms of this disjunction, which can support only one, so sets of statements do not explain it"
                ));
                let statement = model.parts(support).0.statement;
                return Err(kb.point(statement, error.with_advice(Advice::ProveEvery)).into());
            }
        }
        Ok(())
    }

    /// The number of a true goal in the ground program.
    pub fn ground_atom(&self, target: Target) -> Option<u32> {
        self.reasoner.model()?.atom(&self.reasoner.graph, target.atom()?)
    }

    pub fn goal<'a>(&'a self, target: Target, budget: &'a Budget) -> Goal<'a> {
        let (reasoner, graph) = (&self.reasoner, &self.reasoner.graph);
        let caveats = |predicate: Option<_>| {
            Caveats::new(&reasoner.kb, predicate.is_some_and(|it| graph.is_truncated(it)))
        };
        match target {
            Target::Entailed(atom) => Goal::of_atom(reasoner, atom, budget),
            Target::Unentailed(query) => {
                let query = &self.queries[query as usize];
                let caveats = caveats(query.pattern.as_ref().map(|atom| atom.predicate));
                let goal = Goal::new(&query.text, Subject::NotEntailed, caveats, budget);
                Goal { label: reasoner.query_label(query), ..goal }
            }
        }
    }

    /// The caveats of an answer about the whole knowledge base.
    pub fn caveats(&self) -> Caveats<'_> {
        Caveats::new(&self.reasoner.kb, self.reasoner.graph.is_any_truncated())
    }

    /// Replays a derivation of the goal, if it is entailed, for the answers that show none.
    pub fn replay(&self, target: Target, budget: &Budget) -> Result {
        // If the budget runs out here, it also ends the search that comes next, which says so.
        self.reasoner
            .replay_atoms(target.atom(), budget)
            .or_else(|error| error.into_stop().map(drop))
    }
}

impl Run<'_> {
    /// Reads the goals into `kb`, an overlay. With no goals given, they are the files' own.
    pub fn queries(&mut self, kb: &mut KnowledgeBase, goals: &Goals) -> Result<Vec<Query>> {
        let mut queries = if goals.is_given() { Vec::new() } else { kb.queries.to_vec() };
        let read = self.each_text(goals, |source, text| {
            queries.push(add_goal(kb, source, text)?);
            Ok(())
        });
        self.warn(&mut kb.warnings);
        read.map(|()| queries)
    }

    /// Reads the goals, and does as much of the static step as is needed and not yet done.
    pub fn reason(&mut self, loaded: &Loaded, goals: &Goals, extent: Extent) -> Result<Prepared> {
        let (mut kb, is_whole) = (loaded.kb()?.overlay(), extent >= Extent::Whole);
        let mut queries = self.queries(&mut kb, goals)?;
        if let Loaded::Read(read) = loaded {
            self.warn(&mut slips::unused_tables(&kb, &queries, !goals.is_given() && is_whole));
            if read.asp.is_some() {
                let solved = self.solved(loaded, &mut kb)?;
                return Ok(Prepared::new(Reasoner::from_solved(kb, solved, self.budget)?, queries));
            }
        }
        if kb.asp.is_none() && extent == Extent::WholeWithNames {
            queries.iter_mut().for_each(|query| add_names(&mut kb, query));
        } else if kb.asp.is_none() && !is_whole && !goals.is_given() && queries.is_empty() {
            return Err(no_goal(&kb));
        }

        // A snapshot would have to be chased again for these, which a warning is not worth.
        let is_fresh = matches!(loaded, Loaded::Read(_)) && kb.has_ontology();
        let asks = is_fresh && goals.unsatisfiable.is_some();
        let properties = asks.then(|| Probes::new(&mut kb).ask_for_empty_properties());
        let chased =
            Vec::from_iter(queries.iter().cloned().chain(consistency_check(&kb, &queries)));
        let only = (!is_whole && !goals.has_sweep()).then_some(&chased[..]);
        let storage = storage_for(goals, extent, only, loaded.kb()?.has_ontology());
        let reasoner = self.chase(loaded, kb, only, storage)?;
        if reasoner.inconsistency().is_some() && !queries.iter().any(|query| query.text == FALSE) {
            let warning = Diagnostic::new("the ontology is inconsistent, so it entails everything");
            self.warn(&mut vec![warning.with_advice(Advice::ExplainFalse)]);
        }
        self.warn(&mut empty_properties(&reasoner, &properties.unwrap_or_default()));
        Ok(Prepared::new(reasoner, queries))
    }

    /// The static step of `kb`, an overlay of what is loaded: for `only` these goals, or else whole.
    pub fn chase(
        &mut self,
        loaded: &Loaded,
        kb: KnowledgeBase,
        only: Option<&[Query]>,
        storage: Storage,
    ) -> Result<Reasoner> {
        let started = self.start("reasoning");
        let kept = match loaded {
            Loaded::Chased(done) => done.kept_for(kb, self.budget),
            _ => Err(kb),
        };
        let reasoner = kept.or_else(|kb| Reasoner::for_goals(kb, only, storage, self.budget))?;
        self.warn(&mut reasoner.kb.warnings.clone());
        let sizes = [
            (reasoner.graph.atom_count(), "atom"),
            (reasoner.graph.stored.edge_count, "stored edge"),
        ];
        self.measured("chase", started, &sizes);
        Ok(reasoner)
    }

    /// As `reason`, and finds the targets. An answer set program may come back without a model.
    pub fn prepare(&mut self, loaded: &Loaded, goals: &Goals, extent: Extent) -> Result<Prepared> {
        if goals.shard.is_some_and(|(first, step)| !(1..=step).contains(&first)) {
            return Err(Diagnostic::new("a shard is (i, n), with i from 1 to n").into());
        }
        let mut prepared =
            Prepared { timeout: goals.timeout, ..self.reason(loaded, goals, extent)? };
        let Prepared { reasoner, queries, groups, sweeps, .. } = &mut prepared;
        let is_goalless = !goals.is_given() && queries.is_empty();
        match &reasoner.solved {
            Some(Solved::NoModel(_)) => return Ok(prepared),
            Some(Solved::Model(model)) if is_goalless => {
                let atom = |traced| model.atom_id(&reasoner.graph, traced).map(Target::Entailed);
                groups.push(model.traced().into_iter().filter_map(atom).collect());
                return Ok(prepared);
            }
            _ if is_goalless => return Err(no_goal(&reasoner.kb)),
            _ => {}
        }
        for (query, position) in queries.iter().zip(0..) {
            let mut targets =
                Vec::from_iter(reasoner.instances_of(query).into_iter().map(Target::Entailed));
            // As for `--all`, `false` stands for everything that an inconsistent ontology entails.
            let everything =
                reasoner.inconsistency().filter(|_| matches_entailments(&reasoner.kb, query));
            let none = everything.map_or(Target::Unentailed(position), Target::Entailed);
            targets.extend(targets.is_empty().then_some(none));
            groups.push(targets);
        }
        let asked = [goals.all.then_some(Sweep::All), goals.deepest.map(Sweep::Deepest)];
        for sweep in
            asked.into_iter().flatten().chain(goals.unsatisfiable.map(Sweep::Unsatisfiable))
        {
            let atoms = match (sweep, reasoner.inconsistency()) {
                (Sweep::All, _) => reasoner.derived(),
                (Sweep::Deepest(count), _) => reasoner.deepest(count, self.budget)?,
                (_, Some(inconsistency)) => vec![inconsistency],
                (Sweep::Unsatisfiable(Unsatisfiable::All), _) => reasoner.unsatisfiable(),
                (Sweep::Unsatisfiable(Unsatisfiable::Root), _) => reasoner.unsatisfiable_roots(),
            };
            sweeps.push((sweep, atoms.len()));
            groups.push(atoms.into_iter().map(Target::Entailed).collect());
        }
        if groups.is_empty() {
            self.driver.note(Note::Remark("There is no goal to answer."));
        }
        let mut positions = 0..;
        for group in groups.iter_mut().filter(|_| goals.shard.is_some()) {
            group.retain(|_| positions.next().is_some_and(|position| goals.keeps(position)));
        }
        Ok(prepared)
    }

    /// Has `answer` give a list for each target, within the time of one goal.
    pub fn each_goal(
        &mut self,
        prepared: &Prepared,
        kind: Kind,
        answer: impl Fn(Target, Goal, &mut Sink) -> Result<Outcome> + Sync,
    ) -> Result {
        let (targets, started) = (prepared.groups.concat(), Instant::now());
        self.lists(kind, targets.len(), &|number, budget, sink| {
            let budget = budget.within(prepared.timeout);
            answer(targets[number], prepared.goal(targets[number], &budget), sink)
        })?;
        self.measured("dynamic", started, &[(targets.len(), "goal")]);
        self.close(prepared)
    }

    /// The last word of a request: what each of its sweeps found.
    pub fn close(&mut self, prepared: &Prepared) -> Result {
        let caveats = prepared.caveats();
        for &(sweep, total) in &prepared.sweeps {
            let has_no_classes = !prepared.reasoner.kb.has_ontology() && caveats.is_empty();
            if matches!(sweep, Sweep::Unsatisfiable(_)) && has_no_classes {
                self.driver.note(Note::Remark("No class was checked: the input has no ontology."));
            } else {
                self.driver.event(Event::Swept(sweep, total, caveats))?;
            }
        }
        Ok(())
    }
}
