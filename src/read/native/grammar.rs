//! Terms, literals and clauses, as the native language and DLGP both write them.

use std::borrow::Cow;

use nom::Parser;
use nom::combinator::opt;

use crate::kb::owl::iri::XSD;
use crate::kb::print::{STRING, continues_name, push_iri, push_quoted};
use crate::kb::{Constant, Kind, Prefixes, Relation};
use crate::read::shared::limits;
use crate::read::shared::syntax::{Atom, Clause, Literal, Term};
use crate::read::shared::token::{
    self, Failure, Parsed, after, blank, consumed, expected, fault, require,
};

const ATOM_HINT: &str = "an atom reads `name` or `name(argument, ...)`";

/// The declarations in force at some point of a file.
#[derive(Clone, Default)]
pub(crate) struct Grammar {
    pub prefixes: Prefixes,
    /// What names and relative IRIs are appended to.
    pub base: Option<String>,
}

impl Grammar {
    /// The rest of a `@prefix` directive. The closing full stop is optional.
    pub fn declare_prefix<'a>(&mut self, input: &'a str) -> Parsed<'a, &'a str> {
        let hint = "a declaration reads `@prefix name: <iri>`";
        let (rest, name) = opt(token::prefix_name).parse(blank(input))?;
        let name = name.ok_or_else(|| expected(input, "a prefix and a colon", hint))?;
        let (after_iri, iri) = opt(token::iri).parse(blank(rest))?;
        let iri = iri.ok_or_else(|| expected(rest, "an IRI", hint))?;
        self.prefixes.set(name, &self.resolve(iri).text);
        Ok((after(after_iri, ".").unwrap_or(after_iri), name))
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
        if let (rest, Some(iri)) = opt(token::iri).parse(input)? {
            return Ok((rest, Some(self.resolve(iri))));
        }
        let (rest, Some(prefix)) = opt(token::prefix_name).parse(input)? else {
            return Ok((input, None));
        };
        let (rest, local) = token::local_name(rest);
        match self.prefixes.get(prefix) {
            Some(namespace) => Ok((rest, Some(self.resolve(format!("{namespace}{local}").into())))),
            None if prefix.is_empty() && local.is_empty() => Ok((input, None)),
            // A variable before the colon of an aggregate, as in `X:p(X)`.
            None if prefix.starts_with(char::is_uppercase) => Ok((input, None)),
            None => Err(undeclared_prefix(consumed(input, rest), prefix)),
        }
    }

    /// Quoted text, with the language or the datatype that may follow it.
    fn literal_constant<'a>(&self, text: Cow<'a, str>, rest: &'a str) -> Parsed<'a, Constant<'a>> {
        if let (rest, Some(language)) = opt(token::language_tag).parse(rest)? {
            return Ok((rest, Constant::tagged(&text, language)));
        }
        let Some(rest) = rest.strip_prefix("^^") else { return Ok((rest, Constant::text(text))) };
        match self.iri(rest)? {
            (rest, Some(datatype)) => Ok((rest, typed(text, &datatype.text))),
            _ => Err(expected(rest, "a datatype", "write it as `<iri>` or `prefix:name`")),
        }
    }

    /// A constant or a variable.
    fn simple_term<'a>(&self, input: &'a str) -> Parsed<'a, Option<Term<'a>>> {
        let constant = |(rest, constant)| Ok((rest, Some(Term::Constant(constant))));
        if input.starts_with(['"', '\'']) {
            let (rest, text) = token::quoted(input)?;
            return constant(self.literal_constant(text, rest)?);
        }
        if let Ok((rest, (written, exponent))) = token::number(input) {
            if rest.starts_with(continues_name) {
                let whole = consumed(input, rest.trim_start_matches(continues_name));
                return Err(fault(whole, "a name cannot start with a digit", "put it in quotes"));
            }
            let datatype = if exponent { "double" } else { "decimal" };
            let number = Constant::number(written);
            return constant((
                rest,
                number.unwrap_or_else(|| typed(written.into(), &format!("{XSD}{datatype}"))),
            ));
        }
        if let Some(name) = input.strip_prefix("_:").filter(|name| name.starts_with(continues_name))
        {
            let rest = name.trim_start_matches(continues_name);
            return constant((rest, Constant::new(Kind::Skolem, consumed(name, rest))));
        }
        if let (rest, Some(iri)) = self.iri(input)? {
            return constant((rest, iri));
        }
        let (rest, Some(word)) = opt(token::word).parse(input)? else { return Ok((input, None)) };
        let capital = word.starts_with(char::is_uppercase) && !rest.starts_with('(');
        match word {
            _ if capital || word.starts_with('_') => Ok((rest, Some(Term::Variable(word)))),
            "true" | "false" => constant((rest, Constant::text(word))),
            _ => constant((rest, self.resolve(word.into()))),
        }
    }

    pub fn operand<'a>(&self, input: &'a str, depth: usize) -> Parsed<'a, Option<Term<'a>>> {
        let (rest, term) = self.simple_term(blank(input))?;
        match (term, after(rest, "(")) {
            (Some(Term::Constant(functor)), Some(inside)) if functor.kind != Kind::Number => {
                let (rest, args) = self.arguments(inside, depth + 1)?;
                Ok((rest, Some(Term::applied(functor, args))))
            }
            (term, _) => Ok((rest, term)),
        }
    }

    pub fn argument<'a>(&self, input: &'a str, depth: usize) -> Parsed<'a, Term<'a>> {
        self.expression(input, 0, depth)
    }

    /// The terms after an opening bracket, and the closing bracket.
    pub fn arguments<'a>(&self, mut input: &'a str, depth: usize) -> Parsed<'a, Vec<Term<'a>>> {
        let mut args = Vec::new();
        if let Some(rest) = after(input, ")") {
            return Ok((rest, args));
        }
        loop {
            let (rest, term) = self.argument(input, depth)?;
            args.push(term);
            limits::check_arity(args.len(), input)?;
            if let Some(rest) = after(rest, ")") {
                return Ok((rest, args));
            }
            input = after(rest, ",").ok_or_else(|| {
                let hint =
                    "separate arguments with commas, and quote text that is not a plain name";
                expected(rest, "`,` or `)`", hint)
            })?;
        }
    }

    pub fn atom<'a>(&self, input: &'a str, depth: usize) -> Parsed<'a, Atom<'a>> {
        let (rest, term) = self.expression(input, 0, depth)?;
        Ok((rest, as_atom(term, blank(input), rest)?))
    }

    /// Adds a literal, or one for each link of a chain such as `1 < X < 5`.
    fn literal<'a>(
        &self,
        before: &'a str,
        depth: usize,
        into: &mut Vec<Literal<'a>>,
    ) -> Result<&'a str, Failure<'a>> {
        let input = blank(before);
        let negated = after(input, "not").filter(|rest| {
            rest.starts_with(char::is_whitespace) && !blank(rest).starts_with([',', '.', ':', '='])
        });
        let input = negated.map_or(input, blank);
        if input.is_empty() || input.starts_with([',', '.', ')', '}']) {
            return Err(expected(before, "an atom", ATOM_HINT));
        }
        let (mut rest, mut left) = self.expression(input, 0, depth)?;
        let relation_at = |rest| {
            Relation::ALL
                .into_iter()
                .find_map(|relation| Some((relation, after(rest, relation.symbol())?)))
        };
        if relation_at(rest).is_none() {
            let atom = as_atom(left, input, rest)?;
            into.push(if negated.is_some() { Literal::Not(atom) } else { Literal::Atom(atom) });
            return Ok(rest);
        }
        while let Some((relation, more)) = relation_at(rest) {
            let (more, right) = self.expression(
                more.strip_prefix('=').filter(|_| relation == Relation::Equal).unwrap_or(more),
                0,
                depth,
            )?;
            if negated.is_some() && relation_at(more).is_some() {
                return Err(fault(
                    consumed(input, more),
                    "a chain of comparisons cannot be negated",
                    "write one rule for each side",
                ));
            }
            // The middle of a chain is copied, and a copy of an aggregate could hold such a copy.
            if depth > 0 && right.has_aggregate() && relation_at(more).is_some() {
                let message = "inside an aggregate, another cannot be the middle of a chain";
                return Err(fault(consumed(input, more), message, "give its value to a variable"));
            }
            let relation = if negated.is_some() { relation.negated() } else { relation };
            into.push(Literal::Comparison(
                relation,
                std::mem::replace(&mut left, right.clone()),
                right,
            ));
            limits::check_length(into.len(), input)?;
            rest = more;
        }
        Ok(rest)
    }

    pub fn conjunction<'a>(&self, input: &'a str) -> Parsed<'a, Vec<Literal<'a>>> {
        self.nested_conjunction(input, 0)
    }

    pub fn nested_conjunction<'a>(
        &self,
        mut input: &'a str,
        depth: usize,
    ) -> Parsed<'a, Vec<Literal<'a>>> {
        let mut literals = Vec::with_capacity(1);
        loop {
            let rest = self.literal(input, depth, &mut literals)?;
            limits::check_length(literals.len(), input)?;
            match after(rest, ",") {
                Some(more) => input = more,
                None => return Ok((rest, literals)),
            }
        }
    }

    /// What follows `:-`, with the full stop. The body may be empty.
    pub fn body<'a>(&self, input: &'a str) -> Parsed<'a, Vec<Literal<'a>>> {
        if let Some(rest) = after(input, ".") {
            return Ok((rest, Vec::new()));
        }
        let (rest, body) = self.conjunction(input)?;
        Ok((end_of_statement(rest)?, body))
    }

    /// A fact, a rule or a constraint, with its full stop.
    pub fn clause<'a>(&self, input: &'a str) -> Parsed<'a, Clause<'a>> {
        let input = blank(input);
        let (rest, heads, body) = if let Some(rest) = after(input, ":-") {
            let (rest, body) = self.conjunction(rest)?;
            (end_of_statement(rest)?, Vec::new(), body)
        } else {
            let (rest, heads) = self.conjunction(input)?;
            let (rest, body) = match after(rest, ":-") {
                Some(rest) => self.body(rest)?,
                None => (end_of_statement(rest)?, Vec::new()),
            };
            (rest, heads, body)
        };
        Ok((rest, Clause { heads, body, source: consumed(input, rest) }))
    }
}

pub(crate) fn end_of_statement(input: &str) -> Result<&str, Failure<'_>> {
    require(input, ".", "a statement ends with a full stop, and commas separate its atoms")
        .map_err(|failure| foreign(input).unwrap_or(failure))
}

/// The term that was read from `input` up to `rest`, as an atom.
fn as_atom<'a>(term: Term<'a>, input: &'a str, rest: &'a str) -> Result<Atom<'a>, Failure<'a>> {
    let source = consumed(input, rest);
    let (predicate, args) = match term {
        Term::Variable(name) if rest.starts_with(':') && !rest.starts_with(":-") => {
            return Err(undeclared_prefix(name, name));
        }
        Term::Variable(name) => {
            let hint = "a predicate may start with a capital only where `(` follows at once";
            return Err(fault(
                name,
                format!("expected an atom, found the variable `{name}`"),
                hint,
            ));
        }
        Term::Constant(name) => (name, Vec::new()),
        Term::Compound(name, args) => (name, args),
        Term::Call(..) | Term::Aggregate(..) | Term::Instance => {
            return Err(fault(
                source,
                "expected an atom or a comparison",
                "compare this value with another, or put a name with `-` in quotes",
            ));
        }
    };
    match predicate.kind {
        Kind::Text | Kind::Iri => Ok(Atom { predicate, args, source }),
        _ => Err(expected(input, "an atom", ATOM_HINT)),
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

pub(crate) fn undeclared_prefix<'a>(at: &'a str, prefix: &str) -> Failure<'a> {
    let hint = format!("declare it with `@prefix {prefix}: <iri>`, or put the text in quotes");
    fault(at, format!("the prefix `{prefix}:` is not declared"), &hint)
}

/// Names the construct that starts here, if it is one that only other dialects have.
pub(crate) fn foreign(input: &str) -> Option<Failure<'_>> {
    let input = blank(input);
    let (symbol, hint) = [
        ("\\+", "negation is written `not`"),
        ("~", "negation is written `not`"),
        ("!", "negation is written `not`"),
        (";", "write one rule for each alternative"),
        ("|", "write one rule for each alternative"),
        ("?", "a variable starts with a capital"),
    ]
    .into_iter()
    .find(|(symbol, _)| input.starts_with(symbol))?;
    Some(fault(&input[..symbol.len()], format!("the native language has no `{symbol}` here"), hint))
}
