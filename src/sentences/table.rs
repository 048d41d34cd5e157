//! A predicate look-up table: an atom such as `targets(x,y)`, and its sentence.

use itertools::Itertools;

use super::lexicon::{Form, Template};
use crate::error::Diagnostic;
use crate::read::table::split::{Row, Splitter, stated_separator, usual_quoting};

/// Reads two columns. Atoms and sentences hold commas, so the separator is the first of tab, comma
/// and semicolon with which every row is a template.
pub(crate) fn read_table(file: &str, text: &str) -> Result<Vec<Template>, Diagnostic> {
    let stated = stated_separator(text).map(|(separator, _)| [separator]);
    let is_note = |(i, line): (usize, &str)| line.starts_with('#') || i == 0 && stated.is_some();
    let mut lines = text.lines().enumerate().map(|line| if is_note(line) { "" } else { line.1 });
    let text = lines.join("\n");
    let mut furthest = 0;
    for &separator in stated.as_ref().map_or(&b"\t,;"[..], |only| only) {
        match templates(&text, separator) {
            Ok(templates) => return Ok(templates),
            Err(offset) => furthest = furthest.max(offset),
        }
    }
    Err(Diagnostic::new("expected two columns: an atom and its sentence")
        .at_line(file, text[..furthest].matches('\n').count() + 1)
        .with_hint("write `targets(x,y)`, a tab, and `the drug x targets the gene y`"))
}

/// Fails with the offset of the first row that is no template.
fn templates(text: &str, separator: u8) -> Result<Vec<Template>, usize> {
    let mut splitter = Splitter::new(text, separator, usual_quoting(text, separator));
    let (mut templates, mut row) = (Vec::new(), Row::new());
    while let offset = text.len() - splitter.rest.len()
        && splitter.read(&mut row, usize::MAX)
    {
        let cells: Vec<_> = row.iter().map(|it| it.trim()).filter(|it| !it.is_empty()).collect();
        let found = match cells[..] {
            _ if splitter.flaw.is_some() => None,
            [] => continue,
            [title, _] if templates.is_empty() && title.eq_ignore_ascii_case("predicate") => {
                continue;
            }
            [literal, sentence] => template(literal, sentence),
            _ => None,
        };
        templates.push(found.ok_or(offset)?);
    }
    Ok(templates)
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn template<'a>(literal: &'a str, sentence: &str) -> Option<Template> {
    let negated = literal.strip_prefix("not ");
    let atom = negated.unwrap_or(literal).trim();
    let (name, args) = match atom.split_once('(') {
        Some((name, rest)) => (name.trim(), rest.strip_suffix(')')?.split(',').collect()),
        None => (atom, Vec::new()),
    };
    let argument = |arg: &'a str| match arg.strip_prefix('"') {
        Some(quoted) => Some(Form::Constant(quoted.strip_suffix('"')?.into())),
        None if arg.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
            Some(Form::Constant(arg.into()))
        }
        None => (!arg.is_empty() && arg.chars().all(is_word_part))
            .then(|| Form::Variable(arg.into(), None)),
    };
    let args: Vec<_> = args.into_iter().map(|arg| argument(arg.trim())).collect::<Option<_>>()?;
    let text = marked(sentence.strip_suffix('.').unwrap_or(sentence), &args);
    let atom = Form::Compound(name.into(), args).into_pattern();
    (!name.is_empty() && !name.contains(|c: char| c.is_whitespace() || ",;".contains(c)))
        .then_some(Template { negated: negated.is_some(), atom, text })
}

/// A sentence without marks names its arguments as words. It must fit inside a longer one.
fn marked(sentence: &str, args: &[Form]) -> String {
    if sentence.contains("@(") {
        return sentence.to_owned();
    }
    let mut out = String::new();
    for piece in sentence.split_inclusive(|c| !is_word_part(c)) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !is_word_part(c)).len());
        if args.iter().any(|arg| matches!(arg, Form::Variable(name, _) if name == word)) {
            out.extend(["@(", word, ")", rest]);
        } else if out.is_empty() && ["The", "A", "An"].contains(&word) {
            out.push_str(&piece.to_lowercase());
        } else {
            out.push_str(piece);
        }
    }
    out
}
