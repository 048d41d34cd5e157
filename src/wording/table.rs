//! A predicate look-up table: an atom such as `targets(x,y)`, and its sentence.

use super::{Form, Template};
use crate::error::Diagnostic;

/// Reads two columns, with tabs between them if the text has any, and else as CSV.
pub(crate) fn read_table(file: &str, text: &str) -> Result<Vec<Template>, Diagnostic> {
    let has_tabs = text.contains('\t');
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(if has_tabs { b'\t' } else { b',' })
        .quoting(!has_tabs)
        .comment(Some(b'#'))
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut templates = Vec::new();
    for row in reader.records() {
        let row = row.map_err(|error| Diagnostic::new(format!("cannot read {file}: {error}")))?;
        let cells: Vec<_> = row.iter().map(str::trim).filter(|cell| !cell.is_empty()).collect();
        let found = match cells[..] {
            [] => continue,
            [title, _] if templates.is_empty() && title.eq_ignore_ascii_case("predicate") => {
                continue;
            }
            [literal, sentence] => template(literal, sentence),
            _ => None,
        };
        templates.push(found.ok_or_else(|| {
            Diagnostic::new("expected two columns: an atom and its sentence")
                .at_line(file, row.position().map_or(1, |at| at.line() as usize))
                .with_hint("write `targets(x,y)`, a tab, and `the drug x targets the gene y`")
        })?);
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
    (!name.is_empty() && !name.contains(char::is_whitespace)).then_some(Template {
        negated: negated.is_some(),
        atom,
        text,
    })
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
