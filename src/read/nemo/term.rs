//! Nemo's terms.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::builtin;
use super::literal::{double, typed_literal};
use crate::kb::print::{continues_name, starts_name};
use crate::kb::{AggregateFunction, Constant, Function, Kind, KnowledgeBase, Number};
use crate::read::shared::limits::NESTING;
use crate::read::shared::syntax::{Dialect, Term};
use crate::read::shared::{Cursor, Infix, Names, OperatorParser, Read, fault, token, unsupported};

const INFIX: [(&str, u8, Function); 4] = [
    ("+", 1, Function::Add),
    ("-", 1, Function::Subtract),
    ("*", 2, Function::Multiply),
    ("/", 2, Function::Divide),
];

pub(super) struct Parser<'a, 'k> {
    pub cursor: Cursor<'a>,
    pub names: Names,
    pub parameters: FxHashMap<&'a str, Term<'a>>,
    /// Present for a goal, which may also hold whatever kbwhy prints.
    pub kb: Option<&'k KnowledgeBase>,
    /// The first number that was marked as a 32-bit float.
    pub float: Option<&'a str>,
}

impl<'a> OperatorParser<'a> for Parser<'a, '_> {
    type Term = Term<'a>;
    type Operator = Function;

    fn infix(&mut self, floor: u8) -> Read<'a, Option<Infix<Function>>> {
        let cursor = &mut self.cursor;
        let found = INFIX.iter().find(|(symbol, precedence, _)| {
            *precedence > floor && !cursor.sees("/*") && cursor.eat(symbol)
        });
        let Some(&(_, precedence, operator)) = found else { return Ok(None) };
        Ok(Some(Infix { operator, precedence, groups_right: false }))
    }

    fn join(function: Function, sides: [Term<'a>; 2]) -> (Term<'a>, usize) {
        Term::measured_call(function, sides)
    }

    fn check_depth(&self, depth: usize) -> Read<'a, ()> {
        NESTING.check(depth, self.cursor.rest)
    }

    fn operand(&mut self, depth: usize) -> Read<'a, Term<'a>> {
        let start = self.cursor.ahead();

        if let Some(digits) = token::number(start) {
            let rest = &start[digits.len()..];
            return self.number(start.len() - rest.trim_start_matches(continues_name).len());
        }
        match start.as_bytes() {
            [b'?' | b'!', ..] => return self.marked_name().map(Term::Variable),
            [b'"', ..] => return self.literal().map(Term::Constant),
            [b'f', b'"', ..] => return self.format_string(depth + 1),
            [b'#', ..] => return self.aggregate(depth + 1),
            [b'$', ..] => {
                let name = self.marked_name()?;
                return self.parameters.get(name).cloned().ok_or_else(|| {
                    let hint = format!("write `@parameter {name} = ... .` above this line");
                    fault(name, format!("the parameter `{name}` has no value"), &hint)
                });
            }
            [b'_', b':', ..] => {
                self.cursor.take(2);
                let functor = Constant::new(Kind::Skolem, self.cursor.take_while(continues_name));
                return self.applied(functor, depth + 1);
            }
            [b'_', ..] if self.cursor.sees("_") => return Ok(Term::Variable(self.cursor.take(1))),
            _ => {}
        }
        if self.cursor.eat("(") {
            let inner = self.term(depth + 1)?;
            return self.cursor.require(")", "tuples are not supported as terms").map(|()| inner);
        }
        if self.cursor.eat("-") {
            let operand = self.expression(u8::MAX, depth + 1)?;
            return self.cursor.call(Function::Negate, vec![operand]);
        }
        let hint = "a term is a variable such as `?x`, a name, a number, a string or an <iri>";
        let name = self.required_name("a term", hint)?;
        let written = self.cursor.since(start);
        if self.cursor.sees("(") && (self.kb.is_none() || builtin::function(written).is_some()) {
            self.cursor.take(1);
            let args = self.arguments(depth + 1)?;
            return builtin::call(&self.cursor, written, args);
        }
        // In a goal, `X` or `X1` is a native variable, unless it is a constant that is in use.
        let is_letter = written
            .strip_prefix(|c: char| c.is_ascii_uppercase())
            .is_some_and(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
        let is_unused = || self.kb.is_some_and(|kb| kb.values.find(&name).is_none());
        if is_letter && !self.cursor.sees("(") && is_unused() {
            return Ok(Term::Variable(written));
        }
        self.applied(name, depth + 1)
    }
}

impl<'a> Parser<'a, '_> {
    pub fn new(text: &'a str) -> Self {
        let cursor = Cursor::new(text, Dialect::Nemo);
        let parameters = FxHashMap::default();
        Self { cursor, names: Names::default(), parameters, kb: None, float: None }
    }

    pub fn term(&mut self, depth: usize) -> Read<'a, Term<'a>> {
        self.expression(0, depth)
    }

    /// The terms after an opening bracket, and the closing one.
    pub fn arguments(&mut self, depth: usize) -> Read<'a, Vec<Term<'a>>> {
        let mut args = Vec::new();
        while self.cursor.has_item(args.len(), ")")? {
            args.push(self.term(depth)?);
        }
        Ok(args)
    }

    /// A bare name, `<iri>` or `prefix:name`.
    pub fn name(&mut self) -> Read<'a, Option<Constant<'a>>> {
        if let (rest, Some(iri)) = self.names.iri(self.cursor.ahead())? {
            self.cursor.rest = rest;
            return Ok(Some(Constant::nemo_iri(iri.text)));
        }
        let is_bare = self.cursor.ahead().starts_with(starts_name);
        let word = is_bare.then(|| self.cursor.take_while(continues_name));
        Ok(word.map(|word| match word {
            "true" | "false" => Constant::text(word),
            _ => self.names.resolve(word.into()),
        }))
    }

    pub fn required_name(&mut self, what: &str, hint: &str) -> Read<'a, Constant<'a>> {
        self.name()?.ok_or_else(|| self.cursor.expected(what, hint))
    }

    /// The name that starts with the next character, a sigil such as `?`.
    pub fn marked_name(&mut self) -> Read<'a, &'a str> {
        let start = self.cursor.ahead();
        let hint = "negation is written `~`, and a variable `?x`";
        match start.len() - start[1..].trim_start_matches(continues_name).len() {
            1 => Err(fault(&start[..1], format!("expected a name after `{}`", &start[..1]), hint)),
            length => Ok(self.cursor.take(length)),
        }
    }

    /// Nemo's strings have no escapes. Those in a goal do, so that any string can be printed.
    pub fn string(&mut self) -> Read<'a, Cow<'a, str>> {
        let start = self.cursor.ahead();
        if !start.starts_with('"') {
            return Err(self.cursor.expected("a string", "put it in double quotes"));
        }
        if self.kb.is_some() {
            return self.cursor.token(token::quoted);
        }
        let quote = if start.starts_with("\"\"\"") { &start[..3] } else { &start[..1] };
        let closed = start[quote.len()..]
            .split_once(quote)
            .filter(|(text, _)| quote.len() == 3 || !text.contains('\n'));
        let (text, rest) = closed.ok_or_else(|| {
            fault(quote, "this string is never closed", &format!("end it with `{quote}`"))
        })?;
        self.cursor.rest = rest;
        Ok(text.into())
    }

    /// A string, with the language or the datatype that may follow it.
    pub fn literal(&mut self) -> Read<'a, Constant<'a>> {
        let (start, text) = (self.cursor.ahead(), self.string()?);
        if let Some((rest, language)) = token::language_tag(self.cursor.rest) {
            self.cursor.rest = rest;
            return Ok(Constant::tagged(&text, language));
        }
        if !self.cursor.eat("^^") {
            return Ok(Constant::new(Kind::Quoted, text));
        }
        let datatype = self.required_name("a datatype", "write it as `<iri>` or `prefix:name`")?;
        typed_literal(text, &datatype.text).ok_or_else(|| {
            let message = "this text is no value of its datatype";
            fault(self.cursor.since(start), message, "correct the text, or the datatype")
        })
    }

    fn applied(&mut self, functor: Constant<'a>, depth: usize) -> Read<'a, Term<'a>> {
        let has_arguments = self.kb.is_some() && self.cursor.eat("(");
        let args = if has_arguments { self.arguments(depth)? } else { Vec::new() };
        Ok(Term::applied(functor, args))
    }

    fn number(&mut self, length: usize) -> Read<'a, Term<'a>> {
        let written = self.cursor.take(length);
        let in_radix = |digits, radix| {
            i64::from_str_radix(digits, radix).ok().map(|it| Number::Integer(it).constant())
        };
        let number = match (written.split_at_checked(2), written.strip_suffix(['f', 'F', 'd', 'D']))
        {
            (Some(("0x", digits)), _) => in_radix(digits, 16),
            (Some(("0o", digits)), _) => in_radix(digits, 8),
            (Some(("0b", digits)), _) => in_radix(digits, 2),
            (_, Some(digits)) => {
                self.float = self.float.or(written.ends_with(['f', 'F']).then_some(written));
                double(digits)
            }
            _ if written.contains(['.', 'e', 'E']) => double(written),
            _ => Constant::number(written),
        };
        let hint = "put a name that starts with a digit in `<` and `>`";
        let error = || fault(written, format!("`{written}` is not a number in range"), hint);
        number.map(Term::Constant).ok_or_else(error)
    }

    /// The aggregate gets its body when the whole rule is read.
    fn aggregate(&mut self, depth: usize) -> Read<'a, Term<'a>> {
        let name = self.marked_name()?;
        let hint = "the aggregates are `#count`, `#sum`, `#min` and `#max`, as in `#count(?x)`";
        let fold = AggregateFunction::ALL.into_iter().find(|fold| {
            *fold != AggregateFunction::Mean && fold.symbol().eq_ignore_ascii_case(name)
        });
        let fold =
            fold.ok_or_else(|| unsupported(name, &format!("the aggregate `{name}`"), hint))?;
        self.cursor.require("(", hint)?;
        match self.arguments(depth)? {
            tuple if tuple.is_empty() => Err(fault(name, "this aggregate has no argument", hint)),
            tuple => Ok(Term::Aggregate(fold, vec![(tuple, Vec::new())])),
        }
    }

    fn format_string(&mut self, depth: usize) -> Read<'a, Term<'a>> {
        let opening = self.cursor.take(2);
        let mut pieces = Vec::new();
        loop {
            let rest = self.cursor.rest;
            let end = rest
                .find(['{', '"'])
                .ok_or_else(|| fault(opening, "this string is never closed", "end it with `\"`"))?;
            if end > 0 || pieces.is_empty() {
                pieces.push(Term::Constant(Constant::new(Kind::Quoted, &rest[..end])));
            }
            self.cursor.rest = &rest[end + 1..];
            if rest[end..].starts_with('"') {
                return self.cursor.chain(Function::Concat, pieces);
            }
            pieces.push(Term::Call(Function::ToString, vec![self.term(depth)?]));
            NESTING.check(pieces.len(), opening)?;
            self.cursor.require("}", "braces in a format string hold one term")?;
        }
    }
}
