//! The support graphs of an answer set program, as people read them.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::asp::{Literal, Model, Support};
use crate::budget::{Meter, Stop};
use crate::justification::{Label, Level, Line, Role, Verdict};
use crate::kb::program::{SetKind, Sign};
use crate::kb::{Atom, Printer, StatementKind};
use crate::sentences::{Verbalizer, listed, no_evidence};

pub(super) fn contributor(label: Label) -> Line {
    Line { verdict: Some(Verdict::Contributes), ..Line::new(label, Role::Contributor) }
}

fn label(model: &Model, words: &Verbalizer, literal @ (sign, atom): Literal) -> Label {
    let sentence = words.say(|| {
        let (predicate, args) = model.ground.atoms.get(atom);
        let printer = Printer { kb: words.kb, names: &[], bindings: &[] };
        let sentence =
            words.sentence(&printer, &Atom::ground(predicate, args), sign != Sign::Plain);
        if sign == Sign::NotNot { no_evidence(&sentence) } else { sentence }
    });
    Label { text: model.ground.literal_text(words.kb, literal), sentence }
}

/// Adds a line for each part of an instance that the reduct leaves out.
pub(super) fn add_conditions(
    model: &Model,
    words: &Verbalizer,
    support: Support,
    lines: &mut Vec<Line>,
) -> Vec<usize> {
    let ((instance, head), mut added) = (model.parts(support), Vec::new());
    let mut add = |line: Line, lines: &mut Vec<Line>| {
        added.push(lines.len());
        lines.push(line);
    };
    for &literal @ (sign, atom) in instance.body.iter().chain(&head.condition) {
        let role = match sign {
            Sign::Plain => continue,
            Sign::Not => Role::Absent,
            Sign::NotNot => Role::Condition,
        };
        let level = words.level(Some(model.ground.atoms.get(atom).0), true, true);
        add(Line { level, ..Line::new(label(model, words, literal), role) }, lines);
    }
    for test in instance.tests.iter().map(|&test| &model.ground.tests[test as usize]) {
        let cases = model.truth.cases(test).filter(|it| !it.condition.is_empty());
        let cases = cases.dedup_by(|a, b| a.tuple == b.tuple && test.kind != SetKind::Conditional);
        let contributors = cases.map(|case| {
            let all = case.condition.iter().map(|literal| label(model, words, *literal));
            let (texts, sentences): (Vec<_>, Vec<_>) = all.map(|it| (it.text, it.sentence)).unzip();
            Label { text: texts.join(", "), sentence: words.say(|| listed(&sentences)) }
        });
        let first = lines.len();
        lines.extend(contributors.sorted_unstable().map(contributor));
        let premises = (first..lines.len()).collect();
        add(Line { premises, ..Line::new(Label::plain(&test.text), Role::Condition) }, lines);
    }
    if model.ground.is_choice(instance) || instance.heads.len() > 1 {
        let sentence = words.say(|| "the model chooses it".to_owned());
        let line = Line::new(Label { text: "(chosen)".to_owned(), sentence }, Role::Remark);
        add(Line { level: Level::Mid, ..line }, lines);
    }
    added
}

/// The supports come premises first. For a whole model, a last line gathers the unused atoms.
pub(crate) fn lines_of_supports(
    model: &Model,
    words: &Verbalizer,
    supports: &[Support],
    is_whole: bool,
    meter: &mut Meter,
) -> Result<Vec<Line>, Stop> {
    let (mut lines, mut places) = (Vec::with_capacity(supports.len()), FxHashMap::default());
    for &support in supports {
        meter.spend(200)?;
        let (instance, head) = model.parts(support);
        let mut premises: Vec<_> = model.premises(support).iter().map(|it| places[it]).collect();
        let is_fact = words.kb.statement(instance.statement).kind() == StatementKind::Fact;
        let level =
            words.level(Some(model.ground.atoms.get(head.atom).0), false, premises.is_empty());
        premises.extend(add_conditions(model, words, support, &mut lines));
        let role = if is_fact { Role::Stated } else { Role::Derived };
        let line = Line::new(label(model, words, (Sign::Plain, head.atom)), role);
        places.insert(head.atom, lines.len());
        lines.push(Line { premises, level, statement: Some(instance.statement), ..line });
    }
    if is_whole {
        let mut is_used = vec![false; lines.len()];
        lines.iter().flat_map(|line| &line.premises).for_each(|&line| is_used[line] = true);
        let unused = (0..lines.len()).filter(|&line| !is_used[line]);
        let premises = unused.sorted_by_key(|&line| &lines[line].label.text).collect();
        lines.push(Line { premises, ..Line::new(Label::plain("the model"), Role::Remark) });
    }
    Ok(lines)
}
