//! The last line of a list: how many results it had, and whether that is all.

use super::style::Style;
use crate::Advice;
use crate::api::{Caveats, End, Ending, Goal, Kind, Limit, Proofs, SetKind, Subject};
use crate::text::counted;

/// Each reason why results may be missing: the list's own, and then those of the input.
pub(super) fn reasons(end: &End, caveats: Caveats) -> Vec<String> {
    let own = match end {
        End::Stopped(stop) => &stop.to_string(),
        End::Repeats => "the search met only repeats of these",
        End::SearchLimit => "a chain of false atoms with no end in sight was cut",
        End::CallDepth(_) => "calls reached the depth limit",
        End::MayMissAnswers(_) => "a choice ranges over an infinite set",
        End::Unsupported(_) => "the search met an error",
        _ => "",
    };
    let is_truncated = caveats.truncated || matches!(end, End::DepthLimit);
    let depth = if is_truncated { "terms reached the depth limit" } else { "" };
    let reasons = [own, depth].into_iter().filter(|it| !it.is_empty());
    reasons.map(String::from).chain(caveats.missing()).collect()
}

/// As in "2 explanations; the list is complete."
pub(super) fn completeness(found: &str, end: &End, caveats: Caveats, style: &Style) -> String {
    let reasons = reasons(end, caveats);
    let verdict = match end {
        End::ResultLimit => {
            let cut =
                format!("the list was cut at the limit ({})", style.advise(Advice::LiftLimit));
            [vec![cut], reasons].concat().join(", and ")
        }
        End::OnlyNumbers => "the list is complete, but for values that are not numbers".to_owned(),
        _ if reasons.is_empty() => "the list is complete".to_owned(),
        _ => format!("the list may be incomplete: {}", reasons.join(", and ")),
    };
    format!("{found}{}; {verdict}.", caveats.scope())
}

/// It is empty if the heading has said all.
pub(super) fn closing(kind: Kind, goal: &Goal, ending: &Ending, style: &Style) -> String {
    let (Ending { count, end, .. }, caveats) = (ending, goal.caveats);
    let of = |noun| completeness(&counted(*count, noun), end, caveats, style);
    let is_none = *count == 0 && end.stop().is_none();
    match (kind, goal.subject) {
        (Kind::Graphs, _) => of("graph"),
        (Kind::WhyNot(_), Subject::Entailed) => style.advise(Advice::Prove).to_owned(),
        (Kind::WhyNot(limit), _) => {
            (of_nearest_miss(end, limit, style) + &caveats.afterword()).trim_start().to_owned()
        }
        (_, Subject::NotEntailed) => String::new(),
        (Kind::Sets { kind: SetKind::Repair, .. }, _) if is_none => {
            let why = "0 repairs, as the goal rests only on the background and on conditions, which are held fixed";
            completeness(why, end, caveats, style)
        }
        (Kind::Sets { .. }, _) if ending.is_not_proved_smallest => completeness(
            "1 explanation, the best so far and not proved smallest",
            end,
            caveats,
            style,
        ),
        (Kind::Sets { kind, .. } | Kind::Conflicts(Some(kind)), _) => of(kind.noun()),
        (Kind::Relevant { exact: true, .. }, _) => of("relevant statement"),
        (Kind::Relevant { .. }, _) => {
            let found = format!("{} may bear on the goal", counted(*count, "statement"));
            completeness(&found, end, caveats, style)
        }
        (Kind::Proofs(proofs), _) => of_proofs(proofs, goal, ending, style),
        (Kind::Trees { every: false, .. }, _) if end.is_complete() => {
            format!("One explanation; {}.", style.advise(Advice::OtherGraphs))
        }
        (_, Subject::Models(semantics)) if is_none => {
            format!("There is no {}; {}.", semantics.noun(), style.advise(Advice::ExplainFalse))
        }
        (_, Subject::Models(semantics)) => of(semantics.noun()),
        (Kind::Answers, _) if *count == 0 && end.is_complete() => {
            "No answer: the query holds in no stable model.".to_owned()
        }
        (Kind::Answers, _) => of("answer"),
        _ => of("explanation"),
    }
}

fn of_nearest_miss(end: &End, limit: Limit, style: &Style) -> String {
    let (show, search) =
        (style.advise(Advice::LiftLimitToShow), style.advise(Advice::LiftLimitToSearch));
    match (end, limit) {
        (End::Stopped(stop), _) => format!("There may be a nearer miss: {stop}."),
        (End::SearchLimit, Limit::All) => "The search was cut, as it might never end.".to_owned(),
        (End::SearchLimit, _) => {
            format!("The search was cut, so there may be a nearer miss; {search}.")
        }
        (End::ResultLimit, _) => format!("Some instances are not shown; {show}."),
        _ => String::new(),
    }
}

fn of_proofs(proofs: Proofs, goal: &Goal, ending: &Ending, style: &Style) -> String {
    let (found, caveats) = (counted(ending.count, "proof"), goal.caveats);
    let (proviso, is_whole) = (caveats.proviso("in"), ending.end.stop().is_none());
    let closing = match (proofs, &ending.end) {
        (_, end @ End::Repeats) => {
            completeness(&found, end, Caveats::default(), style) + &caveats.afterword()
        }
        (Proofs::Shortest, _) if is_whole && goal.subject == Subject::Model => {
            format!("One support graph; {}.", style.advise(Advice::OtherGraphs))
        }
        (Proofs::Shortest, _) if is_whole => {
            format!("A shortest proof{proviso}; {}.", style.advise(Advice::OtherProofs))
        }
        (Proofs::Different(_), End::ResultLimit) => format!("{found}{proviso}; there are more."),
        (_, end) => completeness(&found, end, caveats, style),
    };
    let greedy = " The choice was greedy: there are too many proofs to compare them all.";
    closing + if ending.is_greedy { greedy } else { "" }
}
