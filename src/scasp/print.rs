//! Writes terms so that the reader reads them back.

use smallvec::SmallVec;

use super::term::{Functor, Name, Role, Term, Terms, is_word};
use crate::budget::{Meter, Stop};
use crate::kb::print::push_between;
use crate::kb::written;

/// The priority of the prefix `-`. A lower one binds more tightly.
pub(super) const NEGATIVE: u32 = 200;
const LOOSEST: u32 = 999;

/// An operator's priority, and whether it groups to the right.
pub(super) fn infix(symbol: &str) -> Option<(u32, bool)> {
    match symbol {
        ":" => Some((550, true)),
        "+" | "-" => Some((500, false)),
        "*" | "/" | "//" | "mod" | "rem" => Some((400, false)),
        "**" | "^" => Some((200, true)),
        _ => None,
    }
}

#[inline]
pub(super) fn push_name(out: &mut String, terms: &Terms, name: Name) {
    let (text, role) = terms.spelling(name);
    if role == Role::Classical {
        out.push('-');
    }
    if terms.is_word(name) || role == Role::Mark {
        out.push_str(text);
    } else {
        push_between(out, '\'', text);
    }
}

/// As in `p/2`.
pub(super) fn indicator(terms: &Terms, (name, arity): Functor) -> String {
    format!("{}/{arity}", written(|out| push_name(out, terms, name)))
}

/// What is left to write of a term that has been opened.
enum Piece<'a> {
    Close(char),
    /// The arguments after one that has been written.
    Arguments(&'a [Term]),
    /// An operator, its right operand, and the loosest operator that this may have.
    Operand(&'a str, Term, u32),
    /// What follows an item of a list.
    Tail(Term),
}

type Stack<'a> = SmallVec<[Piece<'a>; 8]>;

/// Shared subterms can make the text far longer than the term, hence the meter.
pub(super) fn push_term(
    out: &mut String,
    terms: &Terms,
    meter: &mut Meter,
    mut term: Term,
    mut push_variable: impl FnMut(&mut String, Term),
) -> Result<(), Stop> {
    // The loosest operator that the term may have without parentheses.
    let mut loosest = LOOSEST;
    let mut stack = Stack::new();
    loop {
        meter.spend(8)?;
        let mut inner = None;
        match (term, terms.functor(term)) {
            (Term::Number(id), _) => {
                let text = terms.numeral(id);
                meter.charge(text.len() * 10);
                if loosest < LOOSEST && text.contains(['-', '/']) {
                    out.extend(["(", text, ")"]);
                } else {
                    out.push_str(text);
                }
            }
            (_, Some((name, 0))) => push_name(out, terms, name),
            (_, Some((name, _))) => {
                inner = open(out, &mut stack, terms, name, terms.args(term), loosest);
            }
            (_, None) => push_variable(out, term),
        }
        let Some(next) = inner.or_else(|| resume(out, &mut stack, terms)) else { return Ok(()) };
        (term, loosest) = next;
    }
}

/// Writes the start of a compound term and stacks its end. Returns its first part.
fn open<'a>(
    out: &mut String,
    stack: &mut Stack<'a>,
    terms: &'a Terms,
    name: Name,
    args: &'a [Term],
    loosest: u32,
) -> Option<(Term, u32)> {
    let (text, role) = terms.spelling(name);
    let mut enclose = |priority| {
        if priority > loosest {
            out.push('(');
            stack.push(Piece::Close(')'));
        }
    };
    let operator = (args.len() == 2 && role != Role::Classical).then(|| infix(text)).flatten();
    Some(match (args, operator) {
        (&[item, rest], _) if role == Role::Mark => {
            out.push('[');
            stack.extend([Piece::Close(']'), Piece::Tail(rest)]);
            (item, LOOSEST)
        }
        (&[left, right], Some((priority, leans_right))) => {
            enclose(priority);
            stack.push(Piece::Operand(text, right, priority - u32::from(!leans_right)));
            (left, priority - u32::from(leans_right))
        }
        (&[operand], _) if text == "-" => {
            enclose(NEGATIVE);
            out.push('-');
            (operand, NEGATIVE - 1)
        }
        _ => {
            let (&first, rest) = args.split_first()?;
            push_name(out, terms, name);
            out.push('(');
            stack.push(Piece::Arguments(rest));
            (first, LOOSEST)
        }
    })
}

/// Writes up to the next subterm, if there is one.
#[inline]
fn resume(out: &mut String, stack: &mut Stack, terms: &Terms) -> Option<(Term, u32)> {
    loop {
        match stack.last_mut()? {
            Piece::Close(bracket) => out.push(*bracket),
            Piece::Arguments([]) => out.push(')'),
            Piece::Arguments(args) => {
                out.push(',');
                return Some((*args.split_off_first()?, LOOSEST));
            }
            &mut Piece::Operand(symbol, right, loosest) => {
                let gap = if is_word(symbol) { " " } else { "" };
                out.extend([gap, symbol, gap]);
                stack.pop();
                return Some((right, loosest));
            }
            Piece::Tail(tail) => match (terms.label(*tail), terms.args(*tail)) {
                (Some(("[]", Role::Mark)), _) => {}
                (Some(("[|]", Role::Mark)), &[item, rest]) => {
                    out.push(',');
                    *tail = rest;
                    return Some((item, LOOSEST));
                }
                _ => {
                    let tail = *tail;
                    out.push('|');
                    stack.pop();
                    return Some((tail, LOOSEST));
                }
            },
        }
        stack.pop();
    }
}
