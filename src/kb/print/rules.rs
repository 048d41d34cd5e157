//! Writes rules and their parts in the native language, with or without values for their variables.

use itertools::Itertools;

use crate::kb::spelling::{continues_name, push_list, written};
use crate::kb::{
    Aggregate, Atom, Body, Condition, Constant, Datum, FALSE, Function, GoalSyntax, KnowledgeBase,
    Notation, Rule, Term,
};

/// Writes a call with the brackets that its arguments need. `inner` gives an argument's own function.
pub(crate) fn push_call<T>(
    out: &mut String,
    function: Function,
    args: &[T],
    inner: impl Fn(&T) -> Option<Function>,
    mut push: impl FnMut(&mut String, &T),
) {
    let notation = function.notation();
    match notation {
        Notation::Infix { .. } => {}
        Notation::Minus => out.push('-'),
        Notation::Named { name, .. } => out.extend(["#", name, "("]),
    }
    for (i, arg) in args.iter().enumerate() {
        match notation {
            Notation::Infix { symbol, .. } if i > 0 => out.extend([" ", symbol, " "]),
            _ if i > 0 => out.push(','),
            _ => {}
        }
        let bracketed = match (notation, inner(arg).map(Function::notation)) {
            (
                Notation::Infix { precedence: outer, .. },
                Some(Notation::Infix { precedence, .. }),
            ) => {
                let groups_here = (i == 0) != (function == Function::Power);
                precedence < outer || (precedence == outer && !groups_here)
            }
            (Notation::Minus, Some(Notation::Infix { .. })) => true,
            _ => false,
        };
        out.extend(bracketed.then_some('('));
        push(out, arg);
        out.extend(bracketed.then_some(')'));
    }
    out.extend(matches!(notation, Notation::Named { .. }).then_some(')'));
}

/// A variable prints as its value if `bindings` has one, and else as its name.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub kb: &'a KnowledgeBase,
    pub names: &'a [Box<str>],
    pub bindings: &'a [Option<Datum>],
}

impl Printer<'_> {
    fn push_constant(&self, out: &mut String, constant: &Constant, applied: bool) {
        match self.kb.goal_syntax {
            GoalSyntax::Clingo => self.kb.push_constant(out, constant, applied),
            _ => self.kb.prefixes.push_constant(out, constant, applied),
        }
    }

    pub fn push_datum(&self, out: &mut String, datum: &Datum) {
        match datum {
            Datum::Known(value) => self.kb.push_value(out, *value),
            Datum::Compound(_, args) => {
                self.push_constant(out, &datum.root(&self.kb.values), true);
                push_list(out, args, |out, arg| self.push_datum(out, arg));
            }
            _ => self.push_constant(out, &datum.root(&self.kb.values), false),
        }
    }

    pub fn push_term(&self, out: &mut String, term: &Term) {
        match term {
            Term::Variable(variable) => {
                match (self.bindings.get(*variable as usize), self.names.get(*variable as usize)) {
                    (Some(Some(datum)), _) => self.push_datum(out, datum),
                    // Other languages have variables such as `x` and `?x`.
                    (_, Some(name)) if name.starts_with(|c: char| c.is_uppercase() || c == '_') => {
                        out.push_str(name)
                    }
                    (_, name) => {
                        let word =
                            name.map_or("", |name| name).replace(|c: char| !continues_name(c), "");
                        out.push_str(&format!("V{variable}{word}"));
                    }
                }
            }
            Term::Value(value) => self.kb.push_value(out, *value),
            Term::Compound(functor, args) => {
                self.push_constant(out, &self.kb.values.root(*functor), true);
                push_list(out, args, |out, arg| self.push_term(out, arg));
            }
            Term::Call(function, args) => {
                // A translation needs an engine's own functions by name. That engine's user wrote `+`.
                let is_native = self.kb.goal_syntax == GoalSyntax::Native;
                let shown = |it: &Function| if is_native { *it } else { it.native() };
                let inner = |arg: &Term| {
                    if let Term::Call(inner, _) = arg { Some(shown(inner)) } else { None }
                };
                push_call(out, shown(function), args, inner, |out, arg| self.push_term(out, arg));
            }
        }
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let mut out = String::new();
        let (name, applied) = (self.kb.predicates.name(atom.predicate), !atom.args.is_empty());
        match self.kb.goal_syntax {
            GoalSyntax::Clingo => self.kb.push_predicate(&mut out, &name, applied),
            _ => self.kb.prefixes.push_constant(&mut out, &name, applied),
        }
        push_list(&mut out, &atom.args, |out, arg| self.push_term(out, arg));
        out
    }

    pub fn term(&self, term: &Term) -> String {
        written(|out| self.push_term(out, term))
    }

    pub fn condition(&self, condition: &Condition) -> String {
        let assigned = |variable: u32, value: String| {
            format!("{} = {value}", self.term(&Term::Variable(variable)))
        };
        match condition {
            Condition::Compare(relation, left, right) => {
                format!("{} {} {}", self.term(left), relation.symbol(), self.term(right))
            }
            Condition::Negated(atom) => format!("not {}", self.atom(atom)),
            Condition::Range(variable, args) => {
                assigned(*variable, self.term(&Term::Call(Function::Range, args.clone())))
            }
            Condition::Aggregate(aggregate) => {
                assigned(aggregate.result, self.aggregate(aggregate))
            }
        }
    }

    pub fn aggregate(&self, aggregate: &Aggregate) -> String {
        let mut elements = aggregate.elements.iter().map(|(tuple, body)| {
            format!("{} : {}", tuple.iter().map(|term| self.term(term)).join(","), self.body(body))
        });
        format!("{} {{ {} }}", aggregate.fold.symbol(), elements.join("; "))
    }

    pub fn body(&self, body: &Body) -> String {
        let atoms = body.atoms.iter().map(|atom| self.atom(atom));
        atoms.chain(body.conditions.iter().map(|condition| self.condition(condition))).join(", ")
    }
}

impl KnowledgeBase {
    /// A rule in the native language, whatever language it was written in.
    pub(crate) fn rule_text(&self, rule: &Rule) -> String {
        let printer = Printer { kb: self, names: &rule.variables, bindings: &[] };
        match (printer.atom(&rule.head), printer.body(&rule.body)) {
            (head, body) if body.is_empty() => format!("{head}."),
            (head, body) if head == FALSE => format!(":- {body}."),
            (head, body) => format!("{head} :- {body}."),
        }
    }
}
