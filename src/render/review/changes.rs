//! The report of a comparison, for people.

use std::io;

use itertools::Itertools;

use super::markup::{Markup, Row};
use crate::api::{Change, Compared, End, Entry, Event, Goal, Item, Kind, Set};
use crate::render::format::Format;
use crate::text::{counted, with_commas};
use crate::{Advice, Result};

/// How many changes an entry shows, unless each is asked for or the page can fold them.
const MOST_SHOWN: usize = 5;
/// Through an aggregate, one change may rest on thousands of edits.
const MOST_EDITS: usize = 20;

/// The view of one change.
pub(super) fn view(kind: Kind, shows_all: bool) -> impl FnMut(&mut Markup, Event) -> Result {
    let mut count = 0;
    move |out, event| {
        let (Event::Begin(goal) | Event::Item(goal, _) | Event::End(goal, _)) = event else {
            return Ok(());
        };
        let Goal { change: Some(change @ Change { entry, position, .. }), label, .. } = goal else {
            return Ok(());
        };
        // A line that says "and 1 more" would save nothing.
        let is_whole =
            shows_all || out.style.format == Format::Html || entry.listed == MOST_SHOWN + 1;
        let shown = if is_whole { entry.listed } else { entry.listed.min(MOST_SHOWN) };
        match event {
            _ if *position >= shown => {}
            Event::Begin(_) => {
                if *position == 0 {
                    head(out, entry, if shows_all { usize::MAX } else { MOST_EDITS })?;
                }
                // An axiom that is its own change need not be read twice.
                let is_said = matches!(&entry.edits[..], [edit] if edit.statement.text() == *label);
                if !is_said || entry.listed > 1 {
                    out.change(change.is_gained, label);
                }
            }
            Event::Item(_, Item::Set(set)) => {
                count += 1;
                explanation(out, change, &set, count, kind)?;
            }
            Event::End(_, ending) => {
                if let End::Stopped(stop) = ending.end {
                    out.aside(true, &format!("there may be other explanations: {stop}"));
                }
                match (change.following, &change.example) {
                    (1, Some(example)) => out.aside(true, &format!("and so {example}")),
                    (count, Some(example)) => {
                        let count = with_commas(count);
                        out.aside(true, &format!("and so {count} more, such as {example}"))
                    }
                    _ => {}
                }
                if position + 1 == shown && shown < entry.listed {
                    let advice = out.style.advise(Advice::ListEachChange);
                    let more = with_commas(entry.listed - shown);
                    out.aside(
                        false,
                        &format!("… and {more} more, with what follows from them; {advice}"),
                    );
                }
                if position + 1 == shown {
                    out.gap();
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// As in "3 entailments gained and 1 lost".
fn effect(gained: usize, lost: usize) -> String {
    match (gained, lost) {
        (_, 0) => format!("{} gained", counted(gained, "entailment")),
        (0, _) => format!("{} lost", counted(lost, "entailment")),
        _ => format!("{} gained and {} lost", counted(gained, "entailment"), with_commas(lost)),
    }
}

fn head(out: &mut Markup, entry: &Entry, most_edits: usize) -> io::Result<()> {
    let effect = effect(entry.gained, entry.lost);
    if entry.edits.is_empty() {
        out.heading("", &format!("{effect}, which no edited statement accounts for"));
        return Ok(());
    }
    out.heading("", &format!("{effect} by {}", counted(entry.edits.len(), "edit")));
    let rows = entry
        .edits
        .iter()
        .map(|it| Row::new(if it.is_added { "added" } else { "removed" }, it.statement));
    out.rows(false, &rows.take(most_edits).collect_vec())?;
    if let Some(more @ 1..) = entry.edits.len().checked_sub(most_edits) {
        let advice = out.style.advise(Advice::ListEachChange);
        out.aside(false, &format!("… and {}; {advice}", counted(more, "other edit")));
    }
    Ok(())
}

/// The edits of the first explanation stand at the head of its entry, and are not repeated.
fn explanation(out: &mut Markup, change: &Change, set: &Set, number: usize, kind: Kind) -> Result {
    let others = set.statements().filter(|it| number > 1 || !change.is_cause(*it));
    let tags =
        [if number == 1 { "with" } else { "or by" }].into_iter().chain(std::iter::repeat(""));
    let rows = tags.zip(others).map(|(tag, statement)| Row::new(tag, statement)).collect_vec();
    out.rows(true, &rows)?;
    let is_drawn = out.style.format == Format::Html && !rows.is_empty();
    if is_drawn || matches!(kind, Kind::Sets { has_conditions: true, .. }) {
        let Some(proof) = set.proof()? else { return Ok(()) };
        proof.conditions().for_each(|condition| out.aside(true, &format!("given {condition}")));
        is_drawn.then(|| out.derivation(&proof.justification)).transpose()?;
    }
    Ok(())
}

pub(super) fn verdict(compared: &Compared) -> String {
    let sum = |count: fn(&Entry) -> usize| compared.entries.iter().map(count).sum();
    let proviso = compared.caveats.proviso("in");
    match compared.entries.len() {
        0 if compared.has_ontology => {
            format!(
                "No subsumption between named classes, and no assertion, was gained or lost{proviso}."
            )
        }
        0 => format!("No derived fact was gained or lost{proviso}."),
        _ => format!("{}{proviso}.", effect(sum(|it| it.gained), sum(|it| it.lost))),
    }
}

/// What was edited, and what the report passes over. `listed` is how many changes it has.
pub(super) fn scope(compared: &Compared, listed: usize, advice: &str) -> Vec<String> {
    let (added, removed) = (counted(compared.added, "statement"), with_commas(compared.removed));
    let mut lines = vec![format!("The new version adds {added} and removes {removed}.")];
    if compared.violates_in_both {
        lines.push(
            "Both versions violate a constraint, so a further violation is no change.".to_owned(),
        );
    }
    if compared.edits_left_out > 0 {
        let edits = counted(compared.edits_left_out, "edit");
        lines.push(format!("Outside OWL 2 EL, and so not followed in full: {edits}."));
    }
    for (version, _) in ["old", "new"].iter().zip(compared.is_inconsistent).filter(|it| it.1) {
        lines.push(format!("The {version} version is inconsistent, so it entails everything."));
    }
    let roots: usize = compared.entries.iter().map(|entry| entry.listed).sum();
    let following = compared.entries.iter().map(|it| it.gained + it.lost).sum::<usize>() - roots;
    if following > 0 {
        let (following, verb) =
            (with_commas(following), if following == 1 { "follows" } else { "follow" });
        lines.push(format!("Of the changes, {following} only {verb} from the others; {advice}."));
    }
    let unlisted = (listed < roots).then(|| counted(roots - listed, "change"));
    lines.extend(unlisted.map(|it| format!("Not listed, as the run was stopped: {it}.")));
    lines
}

pub(super) fn summary(out: &mut Markup, compared: &Compared, listed: usize) {
    out.verdict(&verdict(compared), compared.entries.is_empty());
    let scope = scope(compared, listed, out.style.advise(Advice::ListEachChange));
    out.paragraph(&scope.join(" "));
    if out.style.format != Format::Text {
        out.gap();
    }
}
