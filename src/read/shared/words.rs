//! Likely slips that only the text shows, because the parsed rule looks like any other.
//!
//! They are the same in all the rule languages, so this skims the text once for all of them.

use super::source::Source;
use crate::error::Diagnostic;
use crate::kb::print::continues_name;
use crate::kb::{Constant, GoalSyntax, Kind, KnowledgeBase};

/// The runs of text that stand outside comments, quotes, IRIs and labels.
fn code(mut rest: &str, syntax: GoalSyntax) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut from = 0;
        while let Some(at) = rest[from..].find(['"', '\'', '%', '/', '<', '[']).map(|at| from + at)
        {
            let (before, marked) = rest.split_at(at);
            if let Some(after) = skipped(before, marked, syntax) {
                rest = after;
                return Some(before);
            }
            from = at + 1;
        }
        Some(std::mem::take(&mut rest)).filter(|last| !last.is_empty())
    })
}

/// What follows the comment, quote, IRI or label that starts `text`, if one does.
fn skipped<'a>(before: &str, text: &'a str, syntax: GoalSyntax) -> Option<&'a str> {
    let past = |end: &str| Some(text[1..].split_once(end).map_or("", |(_, after)| after));
    match (text.as_bytes(), syntax) {
        ([b'%', b'*', ..], GoalSyntax::Clingo) => past("*%"),
        ([b'%', ..], GoalSyntax::Souffle) => None,
        ([b'%', ..] | [b'/', b'/', ..], _) => past("\n"),
        ([b'/', b'*', ..], _) => past("*/"),
        // In clingo, `X'` is a variable.
        ([b'\'', ..], _) if before.ends_with(|c| continues_name(c) || c == '\'') => None,
        ([quote @ (b'"' | b'\''), inside @ ..], _) => {
            let mut is_escaped = false;
            let end = inside.iter().position(|byte| {
                let is_end = byte == quote && !is_escaped;
                is_escaped = *byte == b'\\' && !is_escaped;
                is_end
            });
            Some(end.map_or("", |end| &text[end + 2..]))
        }
        ([b'<', ..], _) => {
            let end = text[1..].find(|c: char| c.is_whitespace() || "<>".contains(c))?;
            // In `D<2021,D>0` they are two comparisons.
            text[1 + end..]
                .strip_prefix('>')
                .filter(|_| !text[1..].starts_with(|c: char| c.is_ascii_digit()))
        }
        ([b'[', ..], GoalSyntax::Native) => past("]"),
        _ => None,
    }
}

/// Warns of a rule file that has nothing but comments, or has a date without quotes.
pub(crate) fn slip_in_file(source: &Source, syntax: GoalSyntax) -> Option<Diagnostic> {
    let text = source.text.trim();
    let is_annotated = syntax == GoalSyntax::Clingo && text.contains("%!");
    let is_all_comment = text.starts_with(['%', '/'])
        && !is_annotated
        && code(text, syntax).all(|run| run.trim().is_empty());
    if is_all_comment {
        let message = format!("{} has only comments, and no statement", source.name);
        return Some(Diagnostic::new(message));
    }
    unquoted_date(source, text, syntax)
}

/// Whether the word reads as `2020-01-05`, `05/01/2020` or the like.
fn is_date(word: &str) -> bool {
    let Some(mark) = word.chars().find(|c| "-/".contains(*c)) else { return false };
    let number = |part: &str, most: u32| part.parse().is_ok_and(|it: u32| (1..=most).contains(&it));
    let is_year = |part: &str| {
        part.len() == 4 && number(part, 2999) && !part.ends_with("000") || part == "2000"
    };
    let is_recent = |year: &str| year.starts_with("19") || year.starts_with("20");
    let is_day = |part: &str| part.len() <= 2 && number(part, 31);
    match *word.splitn(4, mark).collect::<smallvec::SmallVec<[_; 4]>>() {
        // `1024/8/8` is arithmetic, and `1789-07-14` is not.
        [year, month, day] if is_year(year) && !is_recent(year) && month.len() + day.len() < 4 => {
            false
        }
        [year, month, day] if is_year(year) => is_day(month) && number(month, 12) && is_day(day),
        [first, second, year] if is_year(year) => {
            is_day(first) && is_day(second) && (number(first, 12) || number(second, 12))
        }
        // No one writes a zero before the number that they subtract.
        [year, month] => {
            is_year(year) && month.len() == 2 && month.starts_with('0') && is_day(month)
        }
        _ => false,
    }
}

/// Warns of the first date without quotes in `text`, a slice of the source.
pub(crate) fn unquoted_date(source: &Source, text: &str, syntax: GoalSyntax) -> Option<Diagnostic> {
    let bytes = text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    // Most files end here, after one fast pass.
    memchr::memchr2_iter(b'-', b'/', bytes)
        .find(|&at| is_digit(at.wrapping_sub(1)) && is_digit(at + 1))?;
    let words =
        code(text, syntax).flat_map(|run| run.split(|c| !continues_name(c) && !"-/:".contains(c)));
    let words = words.take_while(|word| source.check_budget(word).is_ok());
    let mut dates = words.filter(|word| is_date(word));
    let (date, others) = (dates.next()?, dates.count());
    let operation = if date.contains('-') { "subtraction" } else { "division" };
    let more = if others > 0 { format!(" (the file has {others} more)") } else { String::new() };
    let message = format!("`{date}` looks like a date, but is a {operation}{more}");
    Some(source.fault(date, message, &format!("write a date in quotes, as \"{date}\"")))
}

/// Warns of each variable in a goal, a slice of the source, that has the name of a constant or of
/// something in the ontology. The goal then asks about everything, and not about that one thing.
pub(crate) fn variables_like_constants(
    kb: &KnowledgeBase,
    source: &Source,
    goal: &str,
) -> Vec<Diagnostic> {
    let mut variables = Vec::new();
    for run in code(goal, kb.goal_syntax) {
        for word in run.split(|c| !continues_name(c)).filter(|word| !word.is_empty()) {
            let span = source.span(word);
            let (before, after) =
                (&source.text[..span.start], source.text[span.end..].trim_start());
            let is_variable = match kb.goal_syntax {
                GoalSyntax::Nemo => false,
                GoalSyntax::Souffle => word.starts_with(char::is_alphabetic),
                GoalSyntax::Native | GoalSyntax::Clingo => word.starts_with(char::is_uppercase),
            };
            // It may also be a predicate, or one half of a prefixed name.
            let is_other = before.ends_with([':', '#', '$', '?']) || after.starts_with(['(', ':']);
            if is_variable && !is_other && !variables.contains(&word) {
                variables.push(word);
            }
        }
    }
    let warning = |name: &str| {
        let named = |text: &str| {
            let constant = |kind| kb.values.find(&Constant::new(kind, text));
            let entity =
                || kb.has_ontology().then(|| kb.vocabulary.called(&kb.values, text).next())?;
            constant(Kind::Text).or_else(|| constant(Kind::Quoted)).or_else(entity)
        };
        // `X` is no slip for `x`, and in Soufflé `x` is how a variable is usually named.
        let is_word = name.chars().filter(|c| c.is_alphabetic()).count() > 1;
        let mut letters = name.chars();
        let lowered: String = letters.next()?.to_lowercase().chain(letters).collect();
        let value = match is_word {
            true => [name, &lowered, &name.to_lowercase()].into_iter().find_map(named),
            false => named(name).filter(|_| name != lowered && !"XYZ".contains(name)),
        };
        let text = kb.value_text(value?);
        let message = format!("`{name}` is a variable here, though the input has `{text}`");
        let hint = format!("write `{text}` to ask about that one, or rename the variable");
        Some(source.fault(name, message, &hint))
    };
    variables.into_iter().filter_map(warning).collect()
}
