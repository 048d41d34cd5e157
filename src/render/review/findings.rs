//! The report of a check, for people.

use std::io;

use itertools::Itertools;

use super::markup::{Markup, Row};
use crate::api::{Audited, End, Ending, Event, FindingKind, Goal, Item, Kind, Suspect};
use crate::render::finding::Finding;
use crate::render::format::Format;
use crate::render::style::Style;
use crate::text::{counted, with_commas};
use crate::{Advice, Result, StatementKind};

const MOST_SUSPECTS: usize = 5;

/// The view of one finding.
pub(super) fn view(kind: Kind) -> impl FnMut(&mut Markup, Event) -> Result {
    let mut count = 0;
    move |out, event| {
        match event {
            Event::Begin(Goal { finding: Some(finding), .. }) => {
                let allowed = if finding.is_allowed { " (allowed)" } else { "" };
                out.heading(finding.kind.name(), &format!("{finding}{allowed}"));
            }
            Event::Item(goal, Item::Set(set)) => {
                count += 1;
                let statements =
                    set.statements().sorted_by_key(|it| it.kind() == StatementKind::Fact);
                let rows = statements.map(|statement| Row::new("", statement)).collect_vec();
                let Some(explanation) = Finding::of(Item::Set(set), count, kind, out.style)? else {
                    return Ok(());
                };
                let redundant = goal.finding.filter(|it| it.kind == FindingKind::Redundant);
                if count > 1 {
                    out.gap();
                    out.paragraph(&format!("{}: {}", explanation.title, explanation.summary));
                } else if let Some(statement) = redundant.and_then(|it| it.statement) {
                    let (verb, others) = match rows.len() {
                        0 => ("holds without", "any of them"),
                        _ => ("follows from", explanation.summary.as_str()),
                    };
                    out.paragraph(&format!(
                        "It stands at {}, and {verb} {others}.",
                        statement.place()
                    ));
                } else if rows.is_empty() {
                    out.paragraph("The background alone gives this.");
                }
                out.rows(false, &rows)?;
                explanation.justification.iter().try_for_each(|it| out.derivation(it))?;
            }
            Event::End(_, ending) => {
                if let Some(doubt) = doubt(ending, out.style) {
                    out.gap();
                    out.paragraph(&doubt);
                }
                out.gap();
            }
            _ => {}
        }
        Ok(())
    }
}

/// What a finding's explanations leave open. The report says once what all of them rest on.
pub(super) fn doubt(ending: &Ending, style: &Style) -> Option<String> {
    let size = if ending.is_not_proved_smallest { ", and smaller ones" } else { "" };
    match (&ending.end, ending.count) {
        (End::Stopped(stop), 0) => Some(format!("No explanation was found: {stop}.")),
        (End::Stopped(stop), _) => Some(format!("There may be other explanations{size}: {stop}.")),
        (End::ResultLimit, _) => Some(format!(
            "There may be other explanations{size}; {}.",
            style.advise(Advice::LiftLimit)
        )),
        _ => None,
    }
}

/// As in "3 findings: 2 unsatisfiable, 1 equivalent (allowed)."
pub(super) fn verdict(audited: &Audited) -> String {
    let counts = audited.counts.iter().map(|(kind, count, is_allowed)| {
        let allowed = if *is_allowed { " (allowed)" } else { "" };
        format!("{} {}{allowed}", with_commas(count), kind.name())
    });
    let proviso = audited.caveats.proviso("in");
    match audited.counts.iter().map(|(_, count, _)| count).sum() {
        0 => format!("No findings{proviso}."),
        all if proviso.is_empty() => {
            format!("{}: {}.", counted(all, "finding"), counts.format(", "))
        }
        all => {
            let (all, counts) = (counted(all, "finding"), counts.format(", "));
            format!("{all}: {counts}. That is what was found{proviso}.")
        }
    }
}

/// What was looked at, and what was not. `listed` is how many findings the report has.
pub(super) fn scope(audited: &Audited, listed: usize) -> Vec<String> {
    let properties = if audited.properties == 1 { "object property" } else { "object properties" };
    let sizes = [
        (audited.classes, if audited.classes == 1 { "class" } else { "classes" }),
        (audited.properties, properties),
        (audited.constraints, if audited.constraints == 1 { "constraint" } else { "constraints" }),
    ];
    let sizes =
        sizes.iter().filter(|it| it.0 > 0).map(|it| format!("{} {}", with_commas(it.0), it.1));
    let tested = format!("{} for redundancy", counted(audited.tested, "statement"));
    let checked = sizes.chain((audited.tested > 0).then_some(tested)).join(", ");
    let mut lines = vec![match (audited.counts.first(), checked.as_str()) {
        (Some((FindingKind::Inconsistent, ..)), _) => {
            "An inconsistent ontology entails everything, so nothing else was checked.".to_owned()
        }
        (_, "") => "There is no class, object property or constraint to check.".to_owned(),
        _ => format!("Checked: {checked}."),
    }];
    if audited.untested > 0 {
        let why = audited.stopped.map_or("no test applies".to_owned(), |stop| stop.to_string());
        let untested = counted(audited.untested, "statement");
        lines.push(format!("Not checked for redundancy, as {why}: {untested}."));
    }
    let unlisted = audited.counts.iter().map(|(_, count, _)| count).sum::<usize>() - listed;
    let unlisted = (unlisted > 0).then(|| counted(unlisted, "finding"));
    lines.extend(unlisted.map(|it| format!("Not listed, as the run was stopped: {it}.")));
    lines
}

fn suspects(out: &mut Markup, audited: &Audited) -> io::Result<()> {
    let row = |&Suspect { statement, findings, mends }| {
        let mended = match mends {
            0 => String::new(),
            _ if findings == 1 => "; removing it mends that".to_owned(),
            _ => format!("; removing it mends {}", with_commas(mends)),
        };
        Row { tag: "", statement, remark: format!("in {}{mended}", counted(findings, "finding")) }
    };
    let all = audited.suspects.len();
    let cut = format!(" (the first {MOST_SUSPECTS} of {})", with_commas(all));
    out.heading("", &format!("Likeliest culprits{}", if all > MOST_SUSPECTS { &cut } else { "" }));
    out.rows(false, &audited.suspects.iter().take(MOST_SUSPECTS).map(row).collect_vec())?;
    out.gap();
    Ok(())
}

/// Text has this last, where a terminal leaves it in view. The other formats start with it.
pub(super) fn summary(out: &mut Markup, audited: &Audited, listed: usize) -> io::Result<()> {
    let is_text = out.style.format == Format::Text;
    // Where no statement is in two findings, the text would only repeat itself.
    if is_text && audited.suspects.iter().any(|suspect| suspect.findings > 1) {
        suspects(out, audited)?;
    }
    out.verdict(&verdict(audited), audited.counts.iter().all(|(.., is_allowed)| *is_allowed));
    out.paragraph(&scope(audited, listed).join(" "));
    if !is_text {
        out.gap();
    }
    if is_text || audited.suspects.is_empty() { Ok(()) } else { suspects(out, audited) }
}
