//! One list as JSON Lines. Long lists are written as they are found.

use std::io;

use itertools::Itertools;

use super::records::{
    Digits, Graph, Head, InOrder, Literal, Mentioned, ProofRecord, Tail, Trees, Used,
};
use super::stream::Stream;
use crate::api::{
    Answer, Caveats, End, Ending, Event, Goal, Item, Kind, Proofs, Set, SetKind, StatementRecord,
    Subject,
};
use crate::{Budget, Node, Over, Result};

pub(in crate::render) struct View {
    kind: Kind,
    stream: Stream,
    tail: Tail<'static>,
    mentioned: Mentioned,
    /// The items of the lists that follow a list of sets, where those are wanted.
    conditions: Option<Stream>,
    proofs: Option<Stream>,
}

impl View {
    /// With `proofs`, each explanation has its proof.
    pub fn new(kind: Kind, proofs: bool) -> Self {
        let is_explained = matches!(kind, Kind::Sets { kind: SetKind::Explanation, .. });
        let has_conditions = matches!(kind, Kind::Sets { has_conditions: true, .. });
        let (stream, mut tail, mut mentioned): (_, Tail, Mentioned) = Default::default();
        tail.instances = matches!(kind, Kind::Conflicts(Some(SetKind::Explanation))).then(Vec::new);
        tail.nearest_miss = matches!(kind, Kind::WhyNot(_)).then(Vec::new);
        if let Kind::Sets { over, .. } | Kind::Relevant { over, .. } = kind {
            mentioned.over = over;
        }
        let [conditions, proofs] =
            [has_conditions, proofs && is_explained].map(|it| it.then(Stream::default));
        Self { kind, stream, tail, mentioned, conditions, proofs }
    }

    /// The object for a search of the whole input that found nothing, but has caveats.
    pub fn of_nothing(kind: Kind, name: &str, caveats: Caveats) -> Result<Vec<u8>> {
        let (budget, mut object, mut view) =
            (Budget::default(), Vec::new(), Self::new(kind, false));
        let goal = Goal::new(name, Subject::Input, caveats, &budget);
        view.event(&mut object, Event::Begin(&goal))?;
        view.event(
            &mut object,
            Event::End(&goal, &Ending { end: End::of(caveats), ..Ending::default() }),
        )?;
        Ok(object)
    }

    /// The field that has the items, if they are a list within the goal's object.
    fn list(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Sets { kind: SetKind::Repair, .. } | Kind::Conflicts(Some(SetKind::Repair)) => {
                Some("repairs")
            }
            Kind::Sets { .. } | Kind::Conflicts(Some(_)) => Some("explanations"),
            Kind::Proofs(_) => Some("proofs"),
            Kind::WhyNot(_) | Kind::Graphs => Some("graphs"),
            Kind::Trees { .. } => Some("trees"),
            _ => None,
        }
    }

    pub fn event(&mut self, out: &mut Vec<u8>, event: Event) -> Result {
        // Of the objects of models and answers, the last also says how the list ended. So each is
        // held back until it is known whether it is the last, and no reader ever sees half of one.
        let is_held = matches!(self.kind, Kind::Models { .. } | Kind::Answers);
        match event {
            Event::Begin(goal) if !is_held => {
                let over = match self.kind {
                    Kind::Sets { over: Over::Facts, .. } | Kind::Impact(Over::Facts) => {
                        Some("facts")
                    }
                    Kind::Sets { over: Over::Rules, .. } | Kind::Impact(Over::Rules) => {
                        Some("rules")
                    }
                    _ => None,
                };
                self.stream.open(&Head { over, ..Head::new(goal) })?;
                self.list().into_iter().for_each(|name| self.stream.open_list(name));
            }
            Event::Item(goal, item) => {
                if is_held && !self.stream.bytes.is_empty() {
                    self.stream.close();
                    self.stream.end_line(out);
                }
                self.item(out, goal, item)?;
                if self.list().is_some() {
                    out.append(&mut self.stream.bytes);
                }
            }
            // An empty list of models has no object, and facts have taken the place of their goal's.
            Event::End(..) if self.list().is_none() && self.stream.bytes.is_empty() => {}
            Event::End(_, ending) => self.end(out, ending)?,
            _ => {}
        }
        Ok(())
    }

    fn item(&mut self, out: &mut Vec<u8>, goal: &Goal, item: Item) -> Result {
        match (item, self.kind) {
            (Item::Set(set), _) => self.set(goal, &set)?,
            (Item::Impact(uses), Kind::Impact(over)) => {
                let used = |(it, count)| Used::new(StatementRecord::new(it, over), count);
                self.tail.uses = Some(uses.into_iter().map(used).collect());
            }
            (Item::Count(count), _) => self.tail.count = Some(Digits(count)),
            (Item::Relevant(all), Kind::Relevant { over, exact }) => {
                self.mentioned.records.extend(all.into_iter().map(|(statement, is_necessary)| {
                    let mut record = StatementRecord::new(statement, over);
                    record.necessary = exact.then_some(is_necessary);
                    record
                }));
            }
            (Item::Proof(proof), _) => {
                self.stream.item(&ProofRecord::new(&proof, &mut self.mentioned))?
            }
            (Item::NearestMiss(miss), _) => {
                self.tail.nearest_miss = Some(miss.literals);
                self.tail.falls_short = miss.falls_short.then_some(true);
            }
            (Item::Graph(graph), kind) => {
                self.stream.item(&Graph::new(&graph, matches!(kind, Kind::Graphs)))?
            }
            (Item::Trees(trees), _) => self.stream.item(&Trees::new(&trees))?,
            (Item::Fact(fact), _) => {
                self.stream = Stream::default();
                self.stream.open(&Head::new(fact.atom))?;
                let tail = Tail { sentence: fact.sentence, ..Tail::default() };
                self.stream.close_with(&tail.ended(&fact.end))?;
                self.stream.end_line(out);
            }
            (Item::Model(model), _) => {
                let costs = Some(&model.costs[..]).filter(|costs| !costs.is_empty());
                let (atoms, optimal) = (Some(&model.atoms[..]), costs.map(|_| model.is_optimal));
                self.stream.open(&Head { atoms, costs, optimal, ..Head::default() })?;
            }
            (Item::Answer(answer), _) => self.answer(goal, &answer)?,
            (Item::Check(check), _) => {
                (self.tail.checked, self.tail.faults) = (Some(check.checked), Some(check.faults))
            }
            _ => {}
        }
        Ok(())
    }

    fn set(&mut self, goal: &Goal, set: &Set) -> Result {
        let numbers = set.statements().map(|statement| self.mentioned.number(statement));
        self.stream.item(&numbers.sorted_unstable().as_slice())?;
        if let Some(change) = goal.change {
            let causes = set.statements().filter(|statement| change.is_cause(*statement));
            self.tail
                .causes
                .get_or_insert_default()
                .extend(causes.map(|it| self.mentioned.number(it)));
        }
        self.tail.instances.iter_mut().for_each(|all| all.push(set.instances.to_vec()));
        if self.proofs.is_none() && self.conditions.is_none() {
            return Ok(());
        }
        let proof = set.proof()?;
        if let Some(stream) = &mut self.conditions {
            stream.item(&Vec::from_iter(proof.iter().flat_map(|proof| proof.conditions())))?;
        }
        if let (Some(stream), Some(proof)) = (&mut self.proofs, &proof) {
            stream.item(&ProofRecord::new(proof, &mut self.mentioned))?;
        }
        Ok(())
    }

    fn answer(&mut self, goal: &Goal, answer: &Answer) -> io::Result<()> {
        self.stream.open(&Head {
            goal: Some(&goal.text),
            bindings: Some(InOrder(&answer.bindings)),
            constraints: Some(answer.constraints.iter().map(|label| label.text.as_str()).collect()),
            model: Some(&answer.model),
            forall: Some(&answer.universals),
            ..Head::default()
        })?;
        let Some(tree) = &answer.tree else { return Ok(()) };
        self.stream.open_field("tree");
        // Serde would recurse as deep as the tree.
        let mut pending = vec![Some(tree.root())];
        while let Some(next) = pending.pop() {
            if let Some(node) = next {
                self.stream
                    .open(&Literal { literal: Some(node.text()), sentence: node.sentence() })?;
                self.stream.open_list("children");
                pending.extend([None::<Node>].into_iter().chain(node.children().rev().map(Some)));
            } else {
                self.stream.close_list();
                self.stream.close();
            }
        }
        Ok(())
    }

    fn end(&mut self, out: &mut Vec<u8>, ending: &Ending) -> io::Result<()> {
        let mut tail = std::mem::take(&mut self.tail);
        if self.list().is_some() {
            self.stream.close_list();
            tail.count = Some(Digits(ending.count.into()));
        }
        self.conditions.take().into_iter().for_each(|it| self.stream.add_list("conditions", it));
        self.proofs.take().into_iter().for_each(|it| self.stream.add_list("proofs", it));
        let has_sets = matches!(self.kind, Kind::Sets { .. } | Kind::Conflicts(Some(_)));
        if has_sets || matches!(self.kind, Kind::Proofs(_) | Kind::Relevant { .. }) {
            tail.statements = Some(std::mem::take(&mut self.mentioned.records));
        } else if let Kind::Count = self.kind {
            tail.count.get_or_insert_default();
        }
        tail.greedy =
            matches!(self.kind, Kind::Proofs(Proofs::Different(_))).then_some(ending.is_greedy);
        tail.proved_smallest = ending.is_not_proved_smallest.then_some(false);
        self.stream.close_with(&tail.ended(&ending.end))?;
        self.stream.end_line(out);
        Ok(())
    }
}
