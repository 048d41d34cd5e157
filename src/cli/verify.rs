//! `verify`: rechecks the sets and the denials of an `explain` result.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use clap::ValueEnum;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::args::{Common, Format};
use super::opened::FILES;
use super::output::Output;
use super::run::Context;
use super::status::Status;
use super::sweep::is_sweep;
use crate::budget::{Meter, Stop};
use crate::error::{Diagnostic, Error};
use crate::kb::{KnowledgeBase, Over, Query, StatementId};
use crate::load::add_goal;
use crate::read::Source;
use crate::reasoner::Solved;
use crate::render::json::{self, StatementJson};
use crate::render::{Caveats, Heading};
use crate::sync::lock;
use crate::text::{counted, printable};
use crate::verify::{Verdict, Verifier, WholeModel};

#[derive(Deserialize)]
struct Claim<'a> {
    goal: String,
    entailed: Option<bool>,
    #[serde(default)]
    complete: bool,
    over: Option<String>,
    explanations: Vec<Vec<usize>>,
    statements: Vec<StatementJson<'a>>,
}

impl Claim<'_> {
    fn is_denial(&self) -> bool {
        self.entailed == Some(false) && !is_sweep(&self.goal)
    }
}

#[derive(Serialize)]
struct Fault {
    /// The position of the set in `explanations`; null if the fault is not that of one set.
    explanation: Option<usize>,
    problem: String,
}

/// What was checked, over all goals.
#[derive(Default)]
struct Tally {
    goals: usize,
    sets: usize,
    denials: usize,
    wrong: usize,
    /// The goals of which some or all is left unchecked.
    unfinished: usize,
    is_truncated: bool,
}

impl Tally {
    /// The last line. It claims success only for what was checked.
    fn closing(&self, goals: usize, caveats: Caveats) -> String {
        let (sets, denials) = (counted(self.sets, "set"), counted(self.denials, "denial"));
        let (what, success) = match (self.sets, self.denials) {
            (0, 0) if self.wrong == 0 => {
                return format!("Checked no set and no denial of {}.", counted(goals, "goal"));
            }
            (_, 0) => (sets, "each entails its goal and is minimal"),
            (0, _) => (denials, "no denied goal is entailed"),
            _ => (
                format!("{sets} and {denials}"),
                "each set entails its goal and is minimal, and no denied goal is entailed",
            ),
        };
        let verdict = match (self.wrong, self.unfinished) {
            (0, 0) => format!("{success}{}", caveats.proviso("in")),
            (wrong, 0) => format!("{wrong} wrong"),
            (wrong, left) => {
                format!("{wrong} wrong so far, and {} not checked in full", counted(left, "goal"))
            }
        };
        format!("Checked {what} of {}: {verdict}.", counted(goals, "goal"))
    }
}

pub(super) fn verify(
    context: &Context,
    common: &Common,
    against: &Path,
    over: Over,
    out: &mut Output,
) -> Result<(), Error> {
    if common.goals.is_given() {
        return Err(Diagnostic::new("verify takes its goals from the result")
            .with_hint("leave out the goal flags")
            .into());
    }
    let (mut kb, _) = context.open_any(&common.input, false)?;
    if kb.asp.is_some() {
        let Solved::Model(model) = context.solve(&mut kb, common)? else {
            let error =
                Diagnostic::new("the program has no model, and verify does not check conflicts");
            return Err(error.with_hint("it checks the explanations of a model's atoms").into());
        };
        kb.rules = model.rules().into();
    }
    crate::chase::require_stratified(&kb)?;
    let source = Source::open(against, &FILES, &mut kb.warnings)?;
    let claims = read_claims(&mut kb, &source, over);
    context.console.warn(kb.warnings());
    let (claims, kb) = (claims?, &kb);
    let by_text = statements_by_text(kb, claims.iter().flat_map(|(claim, ..)| &claim.statements));

    // Building the background's model is the costly part, so each thread's is kept for the next goal.
    let idle: Mutex<Vec<(Over, Verifier)>> = Mutex::default();
    // The first denial pays for the whole model, out of its own time.
    let (whole, total) = (OnceLock::new(), Mutex::new(Tally::default()));
    context.answer_all(out, claims.len(), false, |number, slot| {
        let (claim, goal, over) = &claims[number];
        let mut check = Check {
            kb,
            claim,
            over: *over,
            faults: Vec::new(),
            checked: 0,
            is_denial_checked: false,
            is_truncated: false,
        };
        let meter = || Meter::new(&context.goal_budget(&common.run));
        let mut check_sets = || {
            let mut ready = lock(&idle);
            let kept = ready.iter().position(|(made_for, _)| made_for == over);
            let kept = kept.map(|at| ready.swap_remove(at).1);
            drop(ready);
            let build = || Verifier::new(kb, *over, &mut Meter::new(&context.budget()));
            let mut verifier = kept.map_or_else(build, Ok)?;
            let result = check.sets(goal, &by_text, &mut verifier, &mut meter());
            lock(&idle).push((*over, verifier));
            result
        };
        let mut stopped = if claim.explanations.is_empty() { None } else { check_sets().err() };
        if claim.is_denial() {
            match whole.get_or_init(|| WholeModel::new(kb, &mut meter())) {
                Ok(model) => check.denial(model, goal),
                Err(stop) => stopped = stopped.or(Some(*stop)),
            }
        } else if claim.entailed == Some(true) && claim.complete && claim.explanations.is_empty() {
            check.add(None, "is said to be entailed, yet its complete list has no set");
        }
        check.write(&mut slot.buffer, common.run.format, stopped)?;
        let mut total = lock(&total);
        total.goals += 1;
        total.sets += check.checked;
        total.denials += usize::from(check.is_denial_checked);
        total.wrong += check.faults.len();
        total.unfinished += usize::from(stopped.is_some() || check.is_idle());
        total.is_truncated |= check.is_truncated;
        Ok(Status::of(check.faults.is_empty(), stopped))
    })?;
    if common.run.format == Format::Text {
        let mut total = lock(&total);
        // After Ctrl-C, some goals were never started.
        total.unfinished += claims.len() - total.goals;
        writeln!(out, "{}", total.closing(claims.len(), Caveats::new(kb, total.is_truncated)))?;
    }
    Ok(())
}

fn read_claims<'a>(
    kb: &mut KnowledgeBase,
    source: &'a Source,
    over: Over,
) -> Result<Vec<(Claim<'a>, Query, Over)>, Diagnostic> {
    let hint = "--against takes what `kbwhy explain --format jsonl` wrote";
    let mut claims = Vec::new();
    for line in source.text.lines().filter(|line| !line.trim().is_empty()) {
        let malformed = |why: &str| {
            source.point(
                line,
                Diagnostic::new(format!("this is not a result of explain: {why}")).with_hint(hint),
            )
        };
        let claim: Claim = serde_json::from_str(line).map_err(|error| {
            malformed(error.to_string().split(" at line").next().unwrap_or_default())
        })?;
        if claim.explanations.iter().flatten().any(|&index| index >= claim.statements.len()) {
            return Err(malformed("a set has an index past the end of `statements`"));
        }
        let over = claim
            .over
            .as_ref()
            .map_or(Ok(over), |over| Over::from_str(over, false))
            .map_err(|_| malformed("`over` is unknown"))?;
        let written = Source::from_text(&source.name, &claim.goal);
        // A query of the files can mean more than its text says: in DLGP, no Skolem term answers it.
        let own = kb.queries.iter().find(|query| query.text == claim.goal).cloned();
        let goal = match own {
            Some(query) => query,
            None if is_sweep(&claim.goal) => {
                Query { text: claim.goal.clone(), pattern: None, variables: 0, certain: false }
            }
            None => add_goal(kb, &written, &written.text)
                .map_err(|error| malformed(&format!("in its goal, {}", error.message())))?,
        };
        claims.push((claim, goal, over));
    }
    if claims.is_empty() {
        return Err(Diagnostic::new(format!("{} holds no results", source.name)).with_hint(hint));
    }
    Ok(claims)
}

type ByText<'a> = FxHashMap<&'a str, Vec<StatementId>>;

/// An axiom goes by its IRIs, which unlike its labels are sure to be distinct.
fn key<'a>(statement: &'a StatementJson) -> &'a str {
    statement.axiom.as_deref().unwrap_or(&statement.text)
}

fn statements_by_text<'a>(
    kb: &KnowledgeBase,
    wanted: impl Iterator<Item = &'a StatementJson<'a>>,
) -> ByText<'a> {
    let mut by_text: ByText = wanted.map(|statement| (key(statement), Vec::new())).collect();
    for id in kb.statements() {
        let statement = kb.statement(id);
        by_text
            .get_mut(&*statement.axiom().map_or_else(|| statement.text(), Into::into))
            .into_iter()
            .for_each(|ids| ids.push(id));
    }
    by_text
}

struct Check<'a> {
    kb: &'a KnowledgeBase,
    claim: &'a Claim<'a>,
    over: Over,
    faults: Vec<Fault>,
    checked: usize,
    is_denial_checked: bool,
    /// Whether the denial could be checked only within the depth limit for terms.
    is_truncated: bool,
}

impl Check<'_> {
    /// The statement with this text that agrees best on label, line and file. A result stays
    /// checkable after its files are moved or lines are added to them.
    fn identify(&self, written: &StatementJson, by_text: &ByText) -> Option<StatementId> {
        let candidates = by_text
            .get(key(written))?
            .iter()
            .filter(|id| self.kb.statement(**id).is_group(self.over));
        candidates.copied().min_by_key(|id| {
            let statement = self.kb.statement(*id);
            (
                statement.label() != written.label.as_deref(),
                statement.line() != written.line,
                statement.file() != written.file,
            )
        })
    }

    fn add(&mut self, explanation: Option<usize>, problem: impl Into<String>) {
        self.faults.push(Fault { explanation, problem: problem.into() });
    }

    fn denial(&mut self, model: &WholeModel, goal: &Query) {
        (self.is_denial_checked, self.is_truncated) = (true, model.is_truncated());
        if model.entails(goal) {
            self.add(None, "is entailed, though the result denies it");
        }
    }

    fn sets(
        &mut self,
        goal: &Query,
        by_text: &ByText,
        verifier: &mut Verifier,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let statements = &self.claim.statements;
        let ids: Vec<_> =
            statements.iter().map(|written| self.identify(written, by_text)).collect();
        let mut seen = FxHashSet::default();
        for (explanation, indexes) in self.claim.explanations.iter().enumerate() {
            let mut sorted = indexes.clone();
            sorted.sort_unstable();
            let problem = match indexes
                .iter()
                .map(|&index| ids[index].ok_or(index))
                .collect::<Result<Vec<_>, _>>()
            {
                Err(index) => Some(format!(
                    "has `{}`, which the input does not state",
                    statements[index].text
                )),
                Ok(_) if !seen.insert(sorted) => Some("repeats an earlier set".to_owned()),
                Ok(set) => match verifier.check(goal, &set, meter)? {
                    Verdict::Explains => None,
                    Verdict::DoesNotEntail => Some("does not entail the goal".to_owned()),
                    Verdict::NotMinimal(spare) => Some(format!(
                        "is not minimal: the goal follows without `{}`",
                        self.kb.statement(spare).text()
                    )),
                },
            };
            self.checked += 1;
            problem.into_iter().for_each(|problem| self.add(Some(explanation), problem));
        }
        Ok(())
    }

    /// Whether nothing of the claim was checked.
    fn is_idle(&self) -> bool {
        self.checked == 0 && !self.is_denial_checked && self.faults.is_empty()
    }

    fn write(&self, out: &mut Vec<u8>, format: Format, stopped: Option<Stop>) -> io::Result<()> {
        let Claim { goal, entailed, explanations, .. } = self.claim;
        if format == Format::Jsonl {
            let (entailed, caveats) =
                (*entailed == Some(true), Caveats::new(self.kb, self.is_truncated));
            json::begin(out, Heading { goal, label: goal, entailed, caveats })?;
            json::field(out, "checked", &self.checked)?;
            json::field(out, "faults", &self.faults)?;
            let is_complete = caveats.is_complete(stopped) && !self.is_idle();
            return json::end_as(out, is_complete, caveats.stopped(stopped));
        }
        let goal = printable(goal);
        for Fault { explanation, problem } in &self.faults {
            match explanation {
                Some(at) => writeln!(out, "{goal}: explanation {} {}", at + 1, printable(problem))?,
                None => writeln!(out, "{goal} {problem}")?,
            }
        }
        match (stopped, explanations.len() - self.checked) {
            (Some(stop), 0) => writeln!(out, "{goal}: its denial was not checked: {stop}")?,
            (Some(stop), left) => {
                writeln!(out, "{goal}: {} not checked: {stop}", counted(left, "set"))?
            }
            (None, _) if self.is_idle() => writeln!(out, "{goal}: the result has no set to check")?,
            (None, _) => {}
        }
        Ok(())
    }
}
