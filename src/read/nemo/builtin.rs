//! Nemo's functions, and the guards that give them its meaning.
//!
//! Where a function has no value, Nemo drops the rule instance, while the chase reports an error.
//! So each call gets comparisons that rule those instances out.

use crate::kb::function::{Arithmetic, Builtin, Operation};
use crate::kb::{AggregateFunction, Constant, Function, Kind, Relation};
use crate::read::shared::syntax::{Literal, Term};
use crate::read::shared::{Cursor, Read, unsupported, wrong_arity};

const FUNCTIONS: [(&str, Function); 39] = [
    ("ABS", Function::Abs),
    ("AND", Function::And),
    ("BITAND", Function::BitAnd),
    ("BITOR", Function::BitOr),
    ("BITXOR", Function::BitXor),
    ("CEIL", Function::Ceiling),
    ("COMPARE", Function::Collate),
    ("CONCAT", Function::Concat),
    ("CONTAINS", Function::Contains),
    ("DOUBLE", Function::ToDecimal),
    ("FLOOR", Function::Floor),
    ("INT", Function::ToInteger),
    ("IRI", Function::ToName),
    ("isDouble", Function::IsDecimal),
    ("isInteger", Function::IsInteger),
    ("isIri", Function::IsName),
    ("isNumeric", Function::IsNumber),
    ("isString", Function::IsString),
    ("LANG", Function::Language),
    ("LCASE", Function::Lower),
    ("MAX", Function::Greater),
    ("MIN", Function::Lesser),
    ("NOT", Function::Not),
    ("OR", Function::Or),
    ("POW", Function::Power),
    ("PRODUCT", Function::Multiply),
    ("REGEX", Function::Search),
    ("REM", Function::Remainder),
    ("ROUND", Function::Round),
    ("STR", Function::ToString),
    ("STRAFTER", Function::After),
    ("STRBEFORE", Function::Before),
    ("STRENDS", Function::EndsWith),
    ("STRLEN", Function::Length),
    ("STRREV", Function::Reverse),
    ("STRSTARTS", Function::StartsWith),
    ("SUBSTR", Function::Substring),
    ("SUM", Function::Add),
    ("UCASE", Function::Upper),
];
/// Nemo's tests that kbwhy lacks. Elsewhere an unknown function cannot be taken for an atom.
pub(super) const MISSING_TESTS: [&str; 2] = ["isNull", "isFloat"];

pub(super) fn function(name: &str) -> Option<Function> {
    let found = FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(_, function)| *function)
}

pub(super) fn call<'a>(
    cursor: &Cursor<'a>,
    name: &'a str,
    mut args: Vec<Term<'a>>,
) -> Read<'a, Term<'a>> {
    use Function::*;
    let hint = "`docs/souffle-and-nemo.md` lists the functions; Nemo itself has no function terms";
    let function =
        function(name).ok_or_else(|| unsupported(name, &format!("the function `{name}`"), hint))?;
    let is_variadic = matches!(function, And | Or | BitAnd | BitOr | BitXor)
        || matches!(function, Concat | Greater | Lesser | Multiply | Add);
    if is_variadic && args.len() > 1 {
        return cursor.chain(function, args);
    }
    if (function, args.len()) == (Substring, 2) {
        args.push(Term::integer(i64::MAX));
    }
    if args.len() != function.arity() {
        return Err(wrong_arity(name));
    }
    cursor.call(function, args)
}

fn nemo(builtin: Builtin) -> Function {
    Function::Engine(Operation::Nemo(builtin))
}

/// The test that an argument must pass, if there is one.
fn domain(function: Function, position: usize) -> Option<Function> {
    use Function::*;
    match function {
        Add | Subtract | Multiply | Divide | Remainder | Power | Negate | Abs | Lesser
        | Greater | Floor | Ceiling | Round => Some(IsNumber),
        BitAnd | BitOr | BitXor => Some(IsInteger),
        Substring if position > 0 => Some(IsInteger),
        And | Or | Not => Some(IsBoolean),
        ToInteger => Some(nemo(Builtin::HasInt)),
        ToDecimal => Some(nemo(Builtin::HasDouble)),
        ToName | ToString | IsDecimal | IsInteger | IsName | IsNumber | IsString => None,
        _ => Some(IsWording),
    }
}

/// A test that the term passes whenever it has a value.
fn range(term: &Term) -> Option<Function> {
    use Function::*;
    match term {
        Term::Constant(Constant { kind: Kind::Number, text }) => {
            Some(if text.contains('.') { IsNumber } else { IsInteger })
        }
        Term::Constant(Constant { kind: Kind::Quoted, .. }) => Some(IsWording),
        Term::Call(Length | Collate | ToInteger | BitAnd | BitOr | BitXor, _) => Some(IsInteger),
        Term::Call(ToName, _) => Some(IsName),
        Term::Call(function, _) if function.makes_text() => Some(IsWording),
        Term::Call(ToDecimal, _) => Some(IsNumber),
        Term::Call(function, _) if domain(*function, 0) == Some(IsNumber) => Some(IsNumber),
        Term::Call(..) => Some(IsBoolean),
        _ => None,
    }
}

pub(super) fn is_test(term: &Term) -> bool {
    range(term) == Some(Function::IsBoolean)
}

/// Adds the guard that `term` passes `test`, unless it is sure to.
pub(super) fn require<'a>(test: Function, term: &Term<'a>, guards: &mut Vec<Literal<'a>>) {
    let is_sure = range(term).is_some_and(|known| {
        known == test || (known, test) == (Function::IsInteger, Function::IsNumber)
    });
    let is_same = |guard: &Literal| match (guard, term) {
        (Literal::Comparison(_, Term::Call(other, args), _), Term::Variable(name)) => {
            *other == test && matches!(args[..], [Term::Variable(guarded)] if guarded == *name)
        }
        _ => false,
    };
    // Looking at the last few keeps a long rule from taking quadratic time.
    if !is_sure && !guards.iter().rev().take(64).any(is_same) {
        guards.push(Literal::test(Term::Call(test, vec![term.clone()]), true));
    }
}

/// Adds the guards of every call in the term, inner ones first.
pub(super) fn guard_term<'a>(term: &Term<'a>, guards: &mut Vec<Literal<'a>>) {
    use Function::{After, Before, Collate, Contains, EndsWith, Search, StartsWith};
    let Term::Call(function, args) = term else { return };
    for (position, arg) in args.iter().enumerate() {
        guard_term(arg, guards);
        domain(*function, position).into_iter().for_each(|test| require(test, arg, guards));
    }
    if let (Function::Divide | Function::Remainder, [_, divisor]) = (function, args.as_slice()) {
        guards.extend(["0", "0.0"].map(|zero| {
            let zero = Term::Constant(Constant::new(Kind::Number, zero));
            Literal::Comparison(Relation::Differ, divisor.clone(), zero)
        }));
    }
    let of = |function, arg: &Term<'a>| Term::Call(function, vec![arg.clone()]);
    let holds = |test, args| Some(Literal::test(Term::Call(test, args), true));
    guards.extend(match (function, args.as_slice()) {
        (Function::ToName, [arg]) => {
            holds(Function::Or, vec![of(Function::IsString, arg), of(Function::IsName, arg)])
        }
        (Function::Substring, [_, bounds @ ..]) => {
            holds(nemo(Builtin::HasSubstring), bounds.into())
        }
        // A plain string goes with any other.
        (_, [_, Term::Constant(Constant { kind: Kind::Quoted, .. })]) => None,
        (Collate | Contains | StartsWith | EndsWith | Before | After | Search, _) => {
            holds(nemo(Builtin::LanguagesAgree), args.clone())
        }
        _ => None,
    });
}

/// The literals after their guards. Nemo orders numbers alone.
pub(super) fn guarded<'a>(literals: &[Literal<'a>]) -> Vec<Literal<'a>> {
    let mut guards = Vec::new();
    for literal in literals {
        for term in literal.terms() {
            guard_term(term, &mut guards);
            if matches!(literal, Literal::Comparison(relation, ..) if !matches!(relation, Relation::Equal | Relation::Differ))
            {
                require(Function::IsNumber, term, &mut guards);
            }
        }
    }
    guards.extend_from_slice(literals);
    guards
}

/// Puts Nemo's own functions in the place of the native ones that differ from them. Guards go by
/// the native ones, so this comes after them.
pub(super) fn use_nemo_functions(literals: &mut [Literal]) {
    literals.iter_mut().flat_map(Literal::terms_mut).for_each(use_in_term);
}

fn use_in_term(term: &mut Term) {
    match term {
        Term::Call(function, args) => {
            args.iter_mut().for_each(use_in_term);
            if *function == Function::BitAnd {
                // Nemo starts from the greatest integer, which takes the sign off the result.
                let all_but_sign = vec![args.remove(0), Term::integer(i64::MAX)];
                args.insert(0, Term::Call(Function::BitAnd, all_but_sign));
            }
            let own = (Arithmetic::of(*function).map(Operation::Machine))
                .or(Builtin::of(*function).map(Operation::Nemo));
            *function = own.map_or(*function, Function::Engine);
        }
        Term::Aggregate(fold, elements) => {
            for (tuple, body) in elements {
                tuple.iter_mut().for_each(use_in_term);
                use_nemo_functions(body);
            }
            if *fold == AggregateFunction::Sum {
                // The sum is exact. Adding 0 rounds it to a double, unless it is an integer.
                let args = vec![std::mem::replace(term, Term::Instance), Term::integer(0)];
                *term = Term::Call(Function::Engine(Operation::Machine(Arithmetic::Add)), args);
            }
        }
        _ => {}
    }
}
