//! `.input`: its options, and cells by the types of their columns.

use super::directive::Parameter;
use super::token::{branch, unsigned};
use crate::kb::declarations::{Columns, Declarations, Shape};
use crate::kb::function::without_leading_space;
use crate::kb::print::{NIL, RECORD, continues_name};
use crate::kb::{Constant, Kind, Value, Values};
use crate::read::shared::engine::separator;
use crate::read::shared::limits::MAX_NESTING;
use crate::read::shared::{Read, fault, unsupported};
use crate::read::table::{Engine, Import, Misfit};

/// The file that a relation is read from, and how.
pub(super) fn table<'a, 'c>(
    relation: &str,
    columns: &'c Columns,
    parameters: &[Parameter<'a>],
) -> Read<'a, (String, Import<'c>)> {
    let mut file = format!("{relation}.facts");
    let (mut table, mut delimiter) = (Import::new(Engine::Souffle, b'\t'), None);
    (table.names, table.width) = (&columns.names, Some(columns.names.len()));
    for Parameter { key, value, source } in parameters {
        match (*key, &**value) {
            ("IO", "file") | ("headers" | "rfc4180", "false") | ("compress", _) => {}
            ("IO", other) => {
                let hint = "export the relation to a file";
                return Err(unsupported(source, &format!("`IO={other}`"), hint));
            }
            ("filename", name) => file = name.to_owned(),
            ("delimiter", written) => delimiter = Some(separator(written, source)?),
            ("headers", "true") => table.has_header = true,
            ("rfc4180", "true") => table.has_quotes = true,
            ("columns", list) => {
                let picked: Result<Vec<u32>, _> = list.split(':').map(str::parse).collect();
                let Some(picked) = picked.ok().filter(|it| it.len() == columns.names.len()) else {
                    let hint = "write `columns=\"2:0\"`, counting from 0";
                    return Err(fault(source, "expected one column for each attribute", hint));
                };
                table.width = picked.iter().max().map(|&last| last as usize + 1);
                table.picked = Some(picked.into_iter().map(|column| column as usize).collect());
            }
            _ => {
                let hint = "the options are IO, filename, delimiter, columns, headers, rfc4180 and compress";
                return Err(unsupported(source, &format!("the option `{source}`"), hint));
            }
        }
    }
    table.separator = delimiter.unwrap_or(if table.has_quotes { b',' } else { b'\t' });
    Ok((file, table))
}

impl Declarations {
    pub(super) fn cell(
        &self,
        values: &mut Values,
        shape: &Shape,
        cell: &str,
    ) -> Result<Value, Misfit> {
        let value = match shape {
            Shape::Record(_) | Shape::Branches => self
                .field(values, shape, cell, ']', 0)
                .filter(|(rest, _)| rest.trim().is_empty())
                .map(|(_, value)| value),
            _ => primitive(shape, cell).map(|constant| values.intern(&constant)),
        };
        value.ok_or(Misfit(match shape {
            Shape::Number => "an integer of at most 64 bits",
            Shape::Unsigned => "an unsigned integer",
            Shape::Float => "a finite float, with `.` as its point",
            _ => "a value of its column's type",
        }))
    }

    /// Reads a value from the start of `input`, and gives what follows it too. `enclosing` is the
    /// bracket that ends the record or the branch that it stands in.
    fn field<'a>(
        &self,
        values: &mut Values,
        shape: &Shape,
        input: &'a str,
        enclosing: char,
        depth: usize,
    ) -> Option<(&'a str, Value)> {
        let input = without_leading_space(input);
        let (mut rest, functor, columns, [open, close]) = match shape {
            _ if depth > MAX_NESTING => return None,
            Shape::Record(_) if input.starts_with("nil") => {
                return Some((&input[3..], values.intern(&Constant::new(Kind::Iri, NIL))));
            }
            Shape::Record(columns) => {
                (input, Constant::new(Kind::Iri, RECORD), columns, ['[', ']'])
            }
            Shape::Branches => {
                let named = input.strip_prefix('$')?;
                let end = named.find(|c| !continues_name(c) && c != '?' && c != '.');
                let (name, rest) = named.split_at(end.unwrap_or(named.len()));
                (rest, branch(name), self.branches.get(name)?, ['(', ')'])
            }
            Shape::Symbol if input.starts_with('"') => {
                let (rest, text) = quoted_symbol(input)?;
                return Some((rest, values.intern(&Constant::text(text))));
            }
            _ => {
                let (text, rest) = input.split_at(input.find([',', enclosing])?);
                let text = if matches!(shape, Shape::Symbol) { text } else { text.trim_end() };
                return Some((rest, values.intern(&primitive(shape, text)?)));
            }
        };
        let mut parts = vec![values.intern(&functor)];
        if columns.types.is_empty() {
            let after_brackets = rest.strip_prefix(open).and_then(|rest| rest.strip_prefix(close));
            return Some((after_brackets.unwrap_or(rest), parts[0]));
        }
        for (i, name) in columns.types.iter().enumerate() {
            let inside = rest.trim_start().strip_prefix(if i == 0 { open } else { ',' })?;
            let (after, value) = self.field(values, self.shape(name)?, inside, close, depth + 1)?;
            parts.push(value);
            rest = after;
        }
        Some((rest.trim_start().strip_prefix(close)?, values.intern_compound(&parts)))
    }
}

/// A symbol in quotes inside a record, and what follows it. A backslash keeps the next character
/// as it is, so `\n` is the letter n.
fn quoted_symbol(input: &str) -> Option<(&str, String)> {
    let (mut chars, mut text) = (input[1..].chars(), String::new());
    loop {
        match chars.next()? {
            '"' => return Some((chars.as_str(), text)),
            '\\' => text.push(chars.next()?),
            c => text.push(c),
        }
    }
}

/// A number may have spaces before it, but none after it.
fn primitive<'a>(shape: &Shape, text: &'a str) -> Option<Constant<'a>> {
    let digits = without_leading_space(text);
    match shape {
        Shape::Number => digits.parse::<i64>().ok().and_then(|_| Constant::number(digits)),
        Shape::Unsigned => Some(Constant::new(Kind::Number, unsigned(digits)?.to_string())),
        Shape::Float => Constant::double(digits.parse().ok()?),
        _ => Some(Constant::text(text)),
    }
}
