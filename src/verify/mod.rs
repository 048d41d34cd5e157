//! The independent checkers. They share the knowledge base with the fast path, and no search code.
//!
//! [`Verifier`] and [`WholeModel`] derive everything again from the statements alone. [`Checker`]
//! and [`flaw`] only check the steps that they are shown, which is cheap enough to do always.

mod conditions;
mod plain;
mod programs;
mod steps;

pub(crate) use programs::{Flaw, flaw};
pub(crate) use steps::{Checker, Claim, Findings};

use crate::budget::{Meter, Stop};
use crate::csr::Csr;
use crate::kb::{KnowledgeBase, Over, Query, StatementId};
use plain::{Model, ground};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Explains,
    DoesNotEntail,
    /// The goal follows without this statement too.
    NotMinimal(StatementId),
}

pub(crate) struct Verifier<'a> {
    kb: &'a KnowledgeBase,
    /// For each statement, the positions of its facts, and of its rules.
    facts: Csr<u32>,
    rules: Csr<u32>,
    /// What follows from the statements that always hold.
    background: Model<'a>,
}

impl<'a> Verifier<'a> {
    pub fn new(kb: &'a KnowledgeBase, over: Over, meter: &mut Meter) -> Result<Self, Stop> {
        let statements = kb.statements().len();
        let facts =
            Csr::grouped(statements, || kb.facts.iter().map(|fact| fact.statement.0).zip(0..));
        let rules =
            Csr::grouped(statements, || kb.rules.iter().map(|rule| rule.statement.0).zip(0..));
        let always = |statement| !kb.statement(statement).is_group(over);
        let is_nonmonotone =
            kb.rules.iter().any(|rule| !rule.body.nonmonotone_predicates().is_empty());
        let whole = is_nonmonotone.then(|| whole_model(kb, meter)).transpose()?;
        let mut background =
            Model::new(whole.as_ref().map_or(&kb.values, |whole| &whole.values).clone(), kb.limits);
        background.whole = whole.map(std::sync::Arc::new);
        let stated =
            kb.facts.iter().filter(|fact| always(fact.statement)).map(|fact| ground(kb, *fact));
        background.extend(stated, kb.rules.iter().filter(|rule| always(rule.statement)), meter)?;
        Ok(Self { kb, facts, rules, background })
    }

    pub fn check(
        &mut self,
        goal: &Query,
        set: &[StatementId],
        meter: &mut Meter,
    ) -> Result<Verdict, Stop> {
        let Self { kb, facts, rules, background } = self;
        let trial = Trial { kb, facts, rules, goal };
        let (entails, spare) = trial.run(background, set, true, meter)?;
        Ok(match spare {
            Some(spare) => Verdict::NotMinimal(spare),
            None if entails => Verdict::Explains,
            None => Verdict::DoesNotEntail,
        })
    }
}

struct Trial<'t, 'a> {
    kb: &'a KnowledgeBase,
    facts: &'t Csr<u32>,
    rules: &'t Csr<u32>,
    goal: &'t Query,
}

impl<'a> Trial<'_, 'a> {
    /// Whether the goal follows from the model and the statements, if `tries_all`; and the first of
    /// the statements that it follows without.
    ///
    /// Each half is added to the model while the members of the other half are left out in turn. So
    /// a statement is added once for each halving, and not once for each other statement.
    fn run(
        &self,
        model: &mut Model<'a>,
        set: &[StatementId],
        tries_all: bool,
        meter: &mut Meter,
    ) -> Result<(bool, Option<StatementId>), Stop> {
        if model.instance_of(self.goal).is_some() {
            return Ok((true, set.first().copied()));
        }
        let mut adding = |added: &[StatementId], rest: &[StatementId], tries_all: bool| {
            let facts = added.iter().flat_map(|statement| &self.facts[statement.0]);
            let rules = added.iter().flat_map(|statement| &self.rules[statement.0]);
            let facts = facts.map(|&fact| ground(self.kb, self.kb.facts[fact as usize]));
            let rules = rules.map(|&rule| &self.kb.rules[rule as usize]);
            model.supposing(facts, rules, meter, |model, meter| {
                self.run(model, rest, tries_all, meter)
            })
        };
        match set.split_at(set.len() / 2) {
            ([], [_]) if tries_all => adding(set, &[], false),
            ([], _) => Ok((false, None)),
            (front, back) => match adding(back, front, false)? {
                (_, None) => adding(front, back, tries_all),
                found => Ok(found),
            },
        }
    }
}

/// All that follows from all the statements, against which a denial is checked.
pub(crate) struct WholeModel<'a>(Model<'a>);

impl<'a> WholeModel<'a> {
    pub fn new(kb: &'a KnowledgeBase, meter: &mut Meter) -> Result<Self, Stop> {
        whole_model(kb, meter).map(Self)
    }

    /// Whether the depth limit for terms kept something out of it.
    pub fn is_truncated(&self) -> bool {
        self.0.is_truncated
    }

    pub fn entails(&self, goal: &Query) -> bool {
        self.0.instance_of(goal).is_some()
    }
}

/// The rules must be stratified.
fn whole_model<'a>(kb: &'a KnowledgeBase, meter: &mut Meter) -> Result<Model<'a>, Stop> {
    let mut levels = vec![0; kb.predicates.len()];
    let mut rising = true;
    while std::mem::take(&mut rising) {
        for rule in &kb.rules {
            meter.spend(20)?;
            let nonmonotone = rule.body.nonmonotone_predicates();
            let above = nonmonotone.iter().map(|predicate| levels[predicate.index()] + 1);
            let beside = rule.body.atoms.iter().map(|atom| levels[atom.predicate.index()]);
            let level = above.chain(beside).max().unwrap_or(0);
            let head = rule.head.predicate.index();
            rising |= level > levels[head];
            levels[head] = levels[head].max(level);
        }
    }
    let level = |rule: &&crate::kb::Rule| levels[rule.head.predicate.index()];
    let mut rules: Vec<_> = kb.rules.iter().collect();
    rules.sort_by_key(level);
    let mut model = Model::new(kb.values.clone(), kb.limits);
    model.extend(kb.facts.iter().map(|fact| ground(kb, *fact)), std::iter::empty(), meter)?;
    for stratum in rules.chunk_by(|a, b| level(a) == level(b)) {
        model.extend(std::iter::empty(), stratum.iter().copied(), meter)?;
    }
    Ok(model)
}
