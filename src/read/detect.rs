//! Tells the rule languages and the tables apart. What a file holds counts above its extension.

use super::native::is_dlgp_line;

use crate::kb::print::starts_name;
use crate::read::shared::syntax::Dialect;
use crate::read::shared::{Cursor, Source, Syntax, token::quoted};

/// Whether the line starts with one of these directives, as a whole word.
fn starts_with_any(line: &str, directives: &[&str]) -> bool {
    directives.iter().any(|directive| Cursor::new(line, Dialect::Native).sees(directive))
}

pub(super) fn syntax_of(source: &Source) -> Syntax {
    let (text, named) = (&*source.text, Syntax::of_extension(&source.stem_and_extension().1));
    let blank = |text| Cursor::new(text, Dialect::Native).ahead();
    let has_line = |test: fn(&str) -> bool| source.lines_within_budget().any(test);
    let mut lines = blank(text).lines().filter(|line| !blank(line).is_empty()).take(20);
    if let Some(table) = named.filter(|syntax| syntax.is_table())
        && !lines.clone().take(1).any(opens_program)
    {
        return table;
    }
    let first = lines.clone().next().unwrap_or_default();
    let is_statement =
        |line: &str| line.contains(":-") || line.trim_end().ends_with('.') || line.contains(").");
    let has_cells = |line: &str| line.contains([',', '\t', ';']);
    let is_tabular = match named {
        Some(_) => lines.clone().count() > 1 && lines.clone().all(has_cells),
        None => lines.clone().any(has_cells),
    };
    match named {
        None if has_line(has_clingo_mark) => Syntax::Clingo,
        _ if has_line(is_souffle) => Syntax::Souffle,
        Some(Syntax::Nemo) if !has_line(is_foreign_to_nemo) => Syntax::Nemo,
        _ if has_line(is_nemo) => Syntax::Nemo,
        Some(Syntax::Dlgp) => Syntax::Dlgp,
        _ if has_line(is_dlgp_line) => Syntax::Dlgp,
        _ if is_tabular && !first.contains('(') && !lines.any(is_statement) => Syntax::Csv,
        _ => Syntax::Native,
    }
}

/// Much of an answer set program is native Datalog with another meaning, so its name counts first.
pub(super) fn is_clingo(source: &Source, is_expected: bool) -> bool {
    let named = Syntax::of_extension(&source.stem_and_extension().1);
    named.map_or(is_expected, |named| named == Syntax::Clingo)
}

fn has_clingo_mark(line: &str) -> bool {
    let marks = ["#const ", "#minimize", "#maximize", ":~", "%!trace", "%!show_trace"];
    marks.iter().any(|mark| line.starts_with(mark))
}

/// Whether the first line of a file could hardly be a row or the title of a table.
fn opens_program(line: &str) -> bool {
    let is_atom =
        line.split_once('(').is_some_and(|(name, _)| !name.contains([',', '\t', ';', '"']));
    let is_clause =
        is_atom && (line.contains(":-") || line.trim_end().ends_with(").") && !line.contains(" ("));
    let opens_with = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
    is_clause
        || is_souffle(line)
        || opens_with(&["@prefix ", "@base ", "@facts", "@rules", "@import "])
        || opens_with(&["#input ", "#background ", "#pred ", "/*"])
}

fn is_souffle(line: &str) -> bool {
    let line = line.trim_start();
    let directives =
        [".decl", ".type", ".input", ".output", ".comp", ".functor", ".include", "#include"];
    line.starts_with(['.', '#']) && starts_with_any(line, &directives)
}

fn is_foreign_to_nemo(line: &str) -> bool {
    ["#input ", "?-", "@facts", "@rules", "@queries"].iter().any(|mark| line.starts_with(mark))
}

/// Whether the line has one of Nemo's directives, or a rule with an argument such as `?x`.
fn is_nemo(line: &str) -> bool {
    let mut rest = line.trim_start();
    if rest.starts_with('@') {
        return starts_with_any(rest, &["@import", "@export", "@output", "@parameter"]);
    }
    if !rest.contains('?') || rest.starts_with("//") {
        return false;
    }
    while let Some(at) = rest.find(['(', '"', '\'', '%', '[', '/']) {
        let (mark, inside) = (&rest[at..], &rest[at + 1..]);
        let variable = || inside.trim_start().strip_prefix('?');
        rest = match mark.as_bytes() {
            [b'(', ..] if variable().is_some_and(|it| it.starts_with(starts_name)) => return true,
            [b'%', ..] | [b'/', b'/', b' ', ..] => return false,
            [b'[', ..] => inside.split_once(']').map_or("", |(_, rest)| rest),
            [b'"' | b'\'', ..] => quoted(mark).map_or("", |(rest, _)| rest),
            _ => inside,
        };
    }
    false
}
