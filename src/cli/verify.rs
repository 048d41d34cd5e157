//! `verify`: rechecks the sets of an `explain` result.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use clap::ValueEnum;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::args::{Common, Format};
use super::output::Output;
use super::run::Context;
use super::status::Status;
use crate::budget::{Meter, Stop};
use crate::error::{Diagnostic, Error};
use crate::kb::{KnowledgeBase, Over, Query, StatementId};
use crate::load::add_goal;
use crate::read::source::Source;
use crate::reasoner::Solved;
use crate::render::Heading;
use crate::render::json::{self, StatementJson};
use crate::text::{counted, printable};
use crate::verify::{Verdict, Verifier};

#[derive(Deserialize)]
struct Claim<'a> {
    goal: String,
    #[serde(default)]
    entailed: bool,
    over: Option<String>,
    explanations: Vec<Vec<usize>>,
    statements: Vec<StatementJson<'a>>,
}

#[derive(Serialize)]
struct Fault {
    /// The position of the set in `explanations`.
    explanation: usize,
    problem: String,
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
    if kb.program.is_some() {
        let Solved::Model(model) = context.solve(&mut kb, common)? else {
            let error =
                Diagnostic::new("the program has no model, and verify does not check conflicts");
            return Err(error.with_hint("it checks the explanations of a model's atoms").into());
        };
        kb.rules = model.rules();
    }
    crate::chase::require_stratified(&kb)?;
    let source = Source::open(against, &mut kb.warnings)?;
    let claims = read_claims(&mut kb, &source, over);
    context.console.warn(kb.warnings());
    let (claims, kb) = (claims?, &kb);
    let by_text = statements_by_text(kb, claims.iter().flat_map(|(claim, ..)| &claim.statements));

    // Building the background's model is the costly part, so each thread's is kept for the next goal.
    let idle: Mutex<Vec<(Over, Verifier)>> = Mutex::default();
    let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
    let totals = Mutex::new((0, 0));
    context.answer_all(out, claims.len(), false, |number, slot| {
        let (claim, goal, over) = &claims[number];
        let mut ready = idle();
        let kept = ready
            .iter()
            .position(|(made_for, _)| made_for == over)
            .map(|at| ready.swap_remove(at).1);
        drop(ready);
        let mut check = Check { kb, claim, over: *over, faults: Vec::new(), checked: 0 };
        let verifier =
            kept.map_or_else(|| Verifier::new(kb, *over, &mut Meter::new(&context.budget())), Ok);
        let stopped = verifier.and_then(|mut verifier| {
            let result = check.run(
                goal,
                &by_text,
                &mut verifier,
                &mut Meter::new(&context.goal_budget(&common.run)),
            );
            idle().push((*over, verifier));
            result
        });
        check.write(&mut slot.buffer, common.run.format, stopped.err())?;
        let mut totals = totals.lock().unwrap_or_else(PoisonError::into_inner);
        *totals = (totals.0 + check.checked, totals.1 + check.faults.len());
        Ok(Status::of(check.faults.is_empty(), stopped.err()))
    })?;
    if common.run.format == Format::Text {
        let (checked, wrong) = totals.into_inner().unwrap_or_else(PoisonError::into_inner);
        let verdict = if wrong == 0 {
            "each entails its goal and is minimal".to_owned()
        } else {
            format!("{wrong} wrong")
        };
        writeln!(
            out,
            "Checked {} of {}: {verdict}.",
            counted(checked, "set"),
            counted(claims.len(), "goal")
        )?;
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
        let goal = Source::from_text(&source.name, &claim.goal);
        let goal = add_goal(kb, &goal, &goal.text)
            .map_err(|error| malformed(&format!("in its goal, {}", error.message())))?;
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

    fn run(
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
            self.faults.extend(problem.map(|problem| Fault { explanation, problem }));
        }
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>, format: Format, stopped: Option<Stop>) -> io::Result<()> {
        let Claim { goal, entailed, .. } = self.claim;
        if format == Format::Jsonl {
            json::begin(
                out,
                Heading { goal, label: goal, left_out: 0, entailed: *entailed, truncated: false },
            )?;
            json::field(out, "checked", &self.checked)?;
            json::field(out, "faults", &self.faults)?;
            return json::end(out, stopped);
        }
        for Fault { explanation, problem } in &self.faults {
            writeln!(
                out,
                "{}: explanation {} {}",
                printable(goal),
                explanation + 1,
                printable(problem)
            )?;
        }
        if let Some(stop) = stopped {
            let unchecked = counted(self.claim.explanations.len() - self.checked, "set");
            writeln!(out, "{}: {unchecked} not checked: {stop}", printable(goal))?;
        }
        Ok(())
    }
}
