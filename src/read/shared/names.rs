//! IRIs, prefixed names and typed literals, as the native language, DLGP and Nemo write them.

use std::borrow::Cow;

use super::cursor::Cursor;
use super::fault::{Fault, Read, fault};
use super::token::{self, Parsed, consumed};
use crate::kb::owl::iri::XSD;
use crate::kb::print::{STRING, push_iri, push_quoted};
use crate::kb::{Constant, Kind, Prefixes};

/// The `@prefix` and `@base` declarations in force at some point of a file.
///
/// After `@prefix ex: <http://example.org/>`, `ex:tom` is `<http://example.org/tom>`.
#[derive(Clone, Default)]
pub(crate) struct Names {
    pub prefixes: Prefixes,
    /// What names and relative IRIs are appended to.
    pub base: Option<String>,
}

impl Names {
    /// Reads the rest of a `@prefix` directive, whose full stop is optional. The prefix is also
    /// offered to `printed`, the prefixes that results are written with.
    pub fn declare_prefix<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        printed: &mut Prefixes,
    ) -> Read<'a, ()> {
        let hint = "a declaration reads `@prefix name: <iri>`";
        let name = token::prefix_name(cursor.ahead());
        let name = name.ok_or_else(|| cursor.expected("a prefix and a colon", hint))?;
        cursor.take(name.len() + 1);
        let namespace = self.resolve(cursor.iri(hint)?).text;
        self.prefixes.set(name, &namespace);
        printed.offer(name, &namespace);
        cursor.eat(".");
        Ok(())
    }

    /// A relative IRI without a base is a plain name: `<tom>` is `tom`.
    pub fn resolve<'a>(&self, iri: Cow<'a, str>) -> Constant<'a> {
        match &self.base {
            _ if iri.contains(':') => Constant::new(Kind::Iri, iri),
            Some(base) => Constant::new(Kind::Iri, format!("{base}{iri}")),
            None => Constant::text(iri),
        }
    }

    /// `<iri>` or `prefix:name`.
    pub fn iri<'a>(&self, input: &'a str) -> Parsed<'a, Option<Constant<'a>>> {
        if input.starts_with('<') {
            let (rest, iri) = token::iri(input)?;
            return Ok((rest, Some(self.resolve(iri))));
        }
        let Some(prefix) = token::prefix_name(input) else { return Ok((input, None)) };
        let (rest, local) = token::local_name(&input[prefix.len() + 1..]);
        match self.prefixes.get(prefix) {
            Some(namespace) => Ok((rest, Some(self.resolve(format!("{namespace}{local}").into())))),
            None if prefix.is_empty() && local.is_empty() => Ok((input, None)),
            // A variable before the colon of an aggregate, as in `X:p(X)`.
            None if prefix.starts_with(char::is_uppercase) => Ok((input, None)),
            None => Err(undeclared_prefix(consumed(input, rest), prefix)),
        }
    }
}

/// A typed literal, as the plainer constant that it equals if there is one.
pub(crate) fn typed<'a>(text: Cow<'a, str>, datatype: &str) -> Constant<'a> {
    match (datatype.strip_prefix(XSD), Constant::number(&text)) {
        _ if datatype == STRING => return Constant::new(Kind::Quoted, text),
        (Some("string"), _) => return Constant::text(text),
        (Some("boolean"), _) if text == "true" || text == "false" => return Constant::text(text),
        (Some("integer" | "decimal"), Some(number)) => {
            return Constant::new(Kind::Number, number.text.into_owned());
        }
        _ => {}
    }
    let mut spelt = String::new();
    push_quoted(&mut spelt, &text);
    spelt.push_str("^^");
    push_iri(&mut spelt, datatype);
    Constant::new(Kind::Literal, spelt)
}

pub(crate) fn undeclared_prefix<'a>(at: &'a str, prefix: &str) -> Fault<'a> {
    let hint = format!("declare it with `@prefix {prefix}: <iri>`, or put the text in quotes");
    fault(at, format!("the prefix `{prefix}:` is not declared"), &hint)
}
