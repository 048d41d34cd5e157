//! A model that another solver found: reading it, and checking that it is one.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value as Json;

use super::Models;
use super::loops::Reduct;
use crate::advice::Advice;
use crate::asp::ground::{Ground, Interpretation};
use crate::budget::{Budget, Meter};
use crate::error::{Diagnostic, Error};
use crate::kb::KnowledgeBase;
use crate::kb::program::Note;
use crate::minimal_sets::Solver;
use crate::read::Source;
use crate::text::counted;

/// The terms of a line up to its comment, which have spaces or full stops between them.
fn terms(line: &str) -> Vec<String> {
    let (mut terms, mut depth, mut is_quoted, mut is_escaped) =
        (vec![String::new()], 0, false, false);
    for c in line.chars() {
        if !is_quoted && c == '%' {
            break;
        }
        if !is_quoted && (c.is_whitespace() || c == '.' && depth == 0) {
            terms.extend((depth == 0).then(String::new));
            continue;
        }
        depth += if is_quoted { 0 } else { i64::from(c == '(') - i64::from(c == ')') };
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        terms.last_mut().into_iter().for_each(|term| term.push(c));
    }
    terms.retain(|term| !term.is_empty());
    terms
}

/// As `read`, for clingo's `--outf=2` and for kbwhy's own JSON Lines.
fn read_json(source: &Source) -> Result<(Vec<Vec<String>>, bool), Diagnostic> {
    let malformed = |error: serde_json::Error| {
        Diagnostic::new(format!("this is no list of models: {error}"))
            .at_line(&source.name, error.line().max(1))
            .with_advice(Advice::WriteModelFile)
    };
    let (mut models, mut has_costs) = (Vec::new(), false);
    for document in serde_json::Deserializer::from_str(&source.text).into_iter::<Json>() {
        let document = document.map_err(malformed)?;
        let calls = document["Call"].as_array().into_iter().flatten();
        let witnesses = calls.filter_map(|call| call["Witnesses"].as_array()).flatten();
        has_costs |= witnesses.clone().any(|witness| witness["Costs"].is_array());
        for list in witnesses.map(|witness| &witness["Value"]).chain(document.get("atoms")) {
            models.push(serde_json::from_value(list.clone()).map_err(malformed)?);
        }
    }
    Ok((models, has_costs))
}

/// The models in a file, and whether each improves on the one before.
fn read(source: &Source) -> Result<(Vec<Vec<String>>, bool), Diagnostic> {
    let text = &source.text;
    if text.trim_start().starts_with('{') {
        return read_json(source);
    }
    let is_remark =
        |line: &&str| line.starts_with(|c: char| c.is_ascii_uppercase() || "*%".contains(c));
    let (mut lines, mut models) = (text.lines(), Vec::new());
    while lines.any(|line| line.starts_with("Answer:")) {
        // With --out-ifs, clingo can give each atom a line.
        let atoms = lines.clone().take_while(|line| !line.is_empty() && !is_remark(line));
        models.push(atoms.flat_map(terms).collect());
    }
    let has_none =
        text.lines().any(|line| line.starts_with("UNSATISFIABLE") || line.starts_with("UNKNOWN"));
    if models.is_empty() && !has_none {
        // With -V0 clingo writes a model a line; a list by hand is one model.
        models = match text.lines().any(|line| line == "SATISFIABLE" || line == "OPTIMUM FOUND") {
            true => text.lines().filter(|line| !is_remark(line)).map(terms).collect(),
            false => {
                let is_cost =
                    |line: &&str| line.starts_with("Optimization") || line.starts_with("Cost:");
                vec![text.lines().filter(|line| !is_cost(line)).flat_map(terms).collect()]
            }
        };
    }
    Ok((models, text.lines().any(|line| line.starts_with("Optimization:"))))
}

/// The model with this number in the file; without one the first, or the best if they have costs.
///
/// The file has only what `#show` lets through, so the solver finds the rest, at the least cost.
/// The second result says whether the rest could also be otherwise.
pub(crate) fn given_model(
    kb: &KnowledgeBase,
    ground: &Ground,
    (source, number): (&Source, Option<usize>),
    (solver, budget): (Solver, &Budget),
) -> Result<(Interpretation, bool), Error> {
    let (models, has_costs) = read(source)?;
    let number = number.unwrap_or(if has_costs { models.len() } else { 1 });
    let (name, noun) = (&source.name, ground.semantics.noun());
    let Some(listed) = number.checked_sub(1).and_then(|it| models.get(it)) else {
        let (count, number) = (counted(models.len(), "model"), number.max(1));
        let error = Diagnostic::new(format!("{name} holds {count}, so there is no model {number}"));
        return Err(error.with_advice(Advice::WriteModelFile).into());
    };
    let refusal = |why: String| Diagnostic::new(format!("the set in {name} is no {noun}: {why}"));
    let hint = "check that it comes from the same files and constants";

    let mut fits = Models::new(kb, ground, solver, budget)?;
    let completion = &mut fits.completion;
    let (wanted, mut atoms) = (FxHashSet::from_iter(listed), vec![false; ground.atoms.len()]);
    let (mut shown_by, mut is_whole) = (FxHashMap::<_, Vec<_>>::default(), true);
    for atom in 0..ground.atoms.possible() {
        let (text, is_shown) = (ground.atoms.text(kb, atom), ground.is_shown(atom));
        atoms[atom as usize] = wanted.contains(&text) || !is_shown && ground.is_certain(atom);
        if is_shown || wanted.contains(&text) {
            shown_by.entry(text).or_default().push(completion.atoms[atom as usize]);
        } else {
            is_whole &= ground.is_certain(atom);
        }
    }
    for (position, show) in ground.notes(Note::Show) {
        shown_by.entry(kb.value_text(show.terms[0])).or_default().push(completion.bodies[position]);
        is_whole = false;
    }
    if let Some(stray) = listed.iter().find(|text| !shown_by.contains_key(*text)) {
        let error = refusal(format!("no rule can derive `{stray}`")).with_hint(hint);
        let Some(at) = source.text.find(stray) else { return Err(error.into()) };
        return Err(source.point(&source.text[at..at + stray.len()], error).into());
    }
    for (text, literals) in shown_by {
        let is_shown = completion.circuit.or(literals)?;
        completion.circuit.clause([if wanted.contains(&text) { is_shown } else { !is_shown }])?;
    }
    if let Some(model) = fits.next()? {
        return Ok((model, !is_whole && fits.next()?.is_some()));
    }
    if !is_whole {
        let error = refusal("none shows just these atoms, whatever the hidden ones are".to_owned());
        return Err(error.with_hint("leave out #show to learn which rule is at fault").into());
    }
    let model = Interpretation::new(ground, &kb.values, atoms);
    let mut rules =
        ground.instances.iter().filter(|it| ground.note(it).is_none() && !ground.is_choice(it));
    if let Some(broken) =
        rules.find(|it| model.applies(it) && !it.heads.iter().any(|head| model.gives(head)))
    {
        let error = refusal(format!("it violates `{}`", ground.text(kb, broken)));
        return Err(kb.point(broken.statement, error.with_hint(hint)).into());
    }
    let all: Vec<_> = (0..ground.instances.len() as u32).collect();
    let reduct = Reduct::new(ground, &model, &all, |_, _| true);
    let sets = reduct.unfounded(solver, &mut Meter::new(budget))?;
    let spare = sets.iter().take(1).flatten().map(|&it| ground.atoms.text(kb, it));
    let spare = spare.sorted_unstable().join(", ");
    let why =
        format!("it is not minimal, as no rule requires {{{spare}}} except through those atoms");
    Err(refusal(why).with_hint(hint).into())
}
