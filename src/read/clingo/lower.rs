//! One written rule to the rules of a program.

use rustc_hash::FxHashSet;

use super::lexer::folded;
use super::scope::Scope;
use super::syntax::{self, Aggregate, Literal, Part};
use crate::kb::clingo::{UNDEFINED, special};
use crate::kb::program::Computation::{self, Compare};
use crate::kb::program::{self, Conjunction, Element, Head, Rule, Set, SetKind, Sign};
use crate::kb::{AggregateFunction, Constant, Kind, Relation, StatementId, Term};
use crate::read::shared::{Read, fault};

/// A rule, with the annotations that came before it.
pub(super) struct Written<'w, 'a> {
    pub head: &'w syntax::Head<'a>,
    pub body: &'w [Part<'a>],
    pub label: &'w [syntax::Term<'a>],
    pub mutes_body: bool,
}

/// Completes a rule whose written body is lowered already.
type Finish<'f, 'a> = &'f dyn Fn(&mut Scope<'_, 'a>, &mut Rule) -> Read<'a, ()>;

/// A rule without a head or a body, which is part of no statement.
pub(super) fn empty_constraint() -> Rule {
    Rule {
        statement: StatementId::default(),
        head: Head::Disjunction(Vec::new()),
        body: Conjunction::default(),
        sets: Vec::new(),
        terms: Vec::new(),
        mutes_body: false,
        variables: Vec::new(),
    }
}

impl<'a> Written<'_, 'a> {
    /// The rules are not yet part of any statement.
    pub fn lower(&self, scope: &mut Scope<'_, 'a>) -> Read<'a, Vec<Rule>> {
        let (mut rules, globals) = (Vec::new(), self.globals());
        let mut add = |scope: &mut Scope<'_, 'a>, finish: Finish<'_, 'a>| {
            let lowered = scope.expand(|scope| {
                let mut rule = self.start(scope, &globals)?;
                finish(scope, &mut rule)?;
                Ok(Rule { variables: std::mem::take(&mut scope.variables), ..rule })
            });
            lowered.map(|lowered| rules.extend(lowered))
        };
        match self.head {
            syntax::Head::Note(note, terms) => add(scope, &|scope, rule| {
                (rule.head, rule.terms) = (Head::Note(*note), scope.terms(terms, &mut rule.body)?);
                Ok(())
            })?,
            syntax::Head::Disjunction(parts) => add(scope, &|scope, rule| {
                parts.iter().try_for_each(|part| disjunct(scope, part, rule))?;
                self.add_label(scope, rule)
            })?,
            syntax::Head::Choice(choice) => {
                for element in &choice.elements {
                    let Some(Literal::Atom(Sign::Plain, atom)) = &element.literal else { continue };
                    add(scope, &|scope, rule| {
                        // Where a bound or the tuple is undefined, there is nothing to choose.
                        let bounds = choice.guards.iter().map(|(_, bound)| bound);
                        for term in bounds.chain(&element.terms) {
                            scope.term(term, &mut rule.body)?;
                        }
                        rule.head = Head::Choice(scope.atom(atom, &mut rule.body)?);
                        scope.add_all(&element.condition, &mut rule.body)?;
                        self.add_label(scope, rule)
                    })?;
                }
                if !choice.guards.is_empty() {
                    add(scope, &|scope, rule| aggregate(scope, choice, Sign::Not, rule))?;
                }
            }
        }
        Ok(rules)
    }

    /// The label's arithmetic stays out of the body, where it could drop instances.
    fn add_label(&self, scope: &mut Scope<'_, 'a>, rule: &mut Rule) -> Read<'a, ()> {
        for term in self.label {
            if is_plural(term) {
                let message = "the label of this rule has an interval or a pool";
                return Err(fault(scope.source, message, "a label takes one value for each `%`"));
            }
            let is_unknown = |name: &&str| scope.visible.iter().all(|(known, _)| known != name);
            if let Some(name) = variables([term]).into_iter().find(is_unknown) {
                let message = format!("the rule that this labels has no variable `{name}`");
                return Err(fault(name, message, "a label takes its values from the rule"));
            }
        }
        let mut computed = Conjunction::default();
        let terms = scope.terms(self.label, &mut computed)?;
        rule.terms = terms.iter().map(|term| inlined(term, &computed)).collect();
        Ok(())
    }

    /// The names of the global variables.
    fn globals(&self) -> Vec<&'a str> {
        let (heads, mut terms) = match self.head {
            syntax::Head::Disjunction(parts) => (&parts[..], Vec::new()),
            syntax::Head::Choice(choice) => {
                (&[][..], choice.guards.iter().map(|it| &it.1).collect())
            }
            syntax::Head::Note(_, terms) => (&[][..], terms.iter().collect()),
        };
        for part in heads.iter().chain(self.body) {
            match part {
                Part::Literal(literal) => terms.extend(literal.terms()),
                Part::Aggregate(aggregate) => terms.extend(aggregate.guards.iter().map(|it| &it.1)),
                Part::Conditional(_) => {}
            }
        }
        let mut seen = FxHashSet::default();
        variables(terms).into_iter().filter(|&name| name != "_" && seen.insert(name)).collect()
    }

    /// A constraint with the rule's body, after the rule's global variables have been named.
    fn start(&self, scope: &mut Scope<'_, 'a>, globals: &[&'a str]) -> Read<'a, Rule> {
        globals.iter().try_for_each(|name| scope.variable(name).map(drop))?;
        let mut rule = Rule { mutes_body: self.mutes_body, ..empty_constraint() };
        for part in self.body {
            match part {
                Part::Literal(literal) => scope.add(literal, &mut rule.body)?,
                Part::Conditional(element) => {
                    conditional(scope, element, SetKind::Conditional, &mut rule)?
                }
                Part::Aggregate(written) => aggregate(scope, written, written.sign, &mut rule)?,
            }
        }
        Ok(rule)
    }
}

fn variables<'t, 'a: 't>(terms: impl IntoIterator<Item = &'t syntax::Term<'a>>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for term in terms {
        term.walk(&mut |term| {
            if let syntax::Term::Variable(name) = term {
                names.push(*name);
            }
        });
    }
    names
}

fn is_plural(term: &syntax::Term) -> bool {
    let mut is_plural = false;
    term.walk(&mut |term| {
        is_plural |= matches!(term, syntax::Term::Interval(_) | syntax::Term::Pool(_));
    });
    is_plural
}

/// The term with each variable that stands for one of these calls replaced by the call.
fn inlined(term: &Term, computed: &Conjunction) -> Term {
    let all = |args: &[Term]| args.iter().map(|arg| inlined(arg, computed)).collect();
    let mut calls = computed.computations.iter().map(Computation::terms);
    match calls.find(|[variable, _]| *variable == term).map_or(term, |[_, call]| call) {
        Term::Compound(functor, args) => Term::Compound(*functor, all(args)),
        Term::Call(function, args) => Term::Call(*function, all(args)),
        plain => plain.clone(),
    }
}

/// What cannot derive an atom moves to the body, negated.
fn disjunct<'a>(scope: &mut Scope<'_, 'a>, part: &Part<'a>, rule: &mut Rule) -> Read<'a, ()> {
    match (part, &mut rule.head) {
        (Part::Literal(Literal::Atom(Sign::Plain, atom)), Head::Disjunction(atoms)) => {
            scope.atom(atom, &mut rule.body).map(|atom| atoms.push(atom))
        }
        (Part::Literal(literal), _) => {
            scope.add(&literal.clone().negated(scope.source)?, &mut rule.body)
        }
        (Part::Conditional(element), _)
            if matches!(element.literal, Some(Literal::Atom(Sign::Plain, _))) =>
        {
            conditional(scope, element, SetKind::Disjunct, rule)
        }
        _ => {
            let message = "in a head, only an atom may have a condition here";
            Err(fault(scope.source, message, "move the literal to the body"))
        }
    }
}

fn conditional<'a>(
    scope: &mut Scope<'_, 'a>,
    written: &syntax::Element<'a>,
    kind: SetKind,
    rule: &mut Rule,
) -> Read<'a, ()> {
    if written.literal.iter().flat_map(Literal::terms).any(is_plural) {
        let message =
            "an interval or a pool before the colon of a conditional literal is not supported";
        let hint = "use a variable, and give it its values after the colon";
        return Err(fault(written.source, message, hint));
    }
    let mut undefined = Vec::new();
    let mut elements = scope.expand(|scope| {
        let mut element = Element::default();
        let condition = &mut element.condition;
        scope.add_all(&written.condition, condition)?;
        let own = condition.computations.len();
        match &written.literal {
            Some(Literal::Atom(sign, atom)) => {
                element.literal =
                    Some(program::Literal { sign: *sign, atom: scope.atom(atom, condition)? })
            }
            Some(other) => scope.add(&other.clone().negated(written.source)?, condition)?,
            None => {}
        }
        undefined.extend(where_undefined(scope, condition, own));
        Ok(element)
    })?;
    if kind == SetKind::Conditional {
        elements.append(&mut undefined);
    } else if !undefined.is_empty() {
        let set = set(scope, SetKind::Conditional, undefined, written.source);
        rule.sets.push(Set { text: format!("{} is defined", set.text), ..set });
    }
    rule.sets.push(set(scope, kind, elements, written.source));
    Ok(())
}

/// In clingo, a rule does not apply if a literal is undefined while its condition holds. These are
/// `#false` under that condition, for each computation from `own` on.
fn where_undefined(scope: &mut Scope, condition: &Conjunction, own: usize) -> Vec<Element> {
    let (mut elements, undefined) = (Vec::new(), scope.constant(&special(UNDEFINED)));
    for (at, computation) in condition.computations.iter().enumerate().skip(own) {
        for call in computation.terms().into_iter().filter(|side| side.has_call()) {
            let is_undefined = Compare(Relation::Equal, undefined.clone(), call.clone());
            let mut condition = condition.clone();
            condition.computations.splice(at.., [is_undefined]);
            elements.push(Element { condition, ..Element::default() });
        }
    }
    elements
}

fn aggregate<'a>(
    scope: &mut Scope<'_, 'a>,
    written: &Aggregate<'a>,
    sign: Sign,
    rule: &mut Rule,
) -> Read<'a, ()> {
    let counts_literals = written.fold.is_none();
    let mut elements = Vec::new();
    for element in &written.elements {
        elements.extend(scope.expand(|scope| aggregate_element(scope, element, counts_literals))?);
    }
    let (fold, skips_negative) =
        (written.fold.unwrap_or(AggregateFunction::Count), written.skips_negative);
    let mut set =
        set(scope, SetKind::Aggregate { sign, fold, skips_negative }, elements, written.source);
    if sign != written.sign {
        set.text.insert_str(0, sign.prefix());
    }
    for (relation, term) in &written.guards {
        set.guards.push((*relation, scope.term(term, &mut rule.body)?));
    }
    rule.sets.push(set);
    Ok(())
}

fn aggregate_element<'a>(
    scope: &mut Scope<'_, 'a>,
    written: &syntax::Element<'a>,
    counts_literals: bool,
) -> Read<'a, Element> {
    let mut condition = Conjunction::default();
    let mut terms = scope.terms(&written.terms, &mut condition)?;
    scope.add_all(written.literal.as_slice(), &mut condition)?;
    scope.add_all(&written.condition, &mut condition)?;
    if counts_literals {
        let (Some(Literal::Atom(..)), Some(first)) = (&written.literal, condition.literals.first())
        else {
            let hint = "use #count, and put the comparison after the colon";
            let message = "bare braces count only atoms and their negations";
            return Err(fault(written.source, message, hint));
        };
        let key = format!("{}{}", first.sign.prefix(), first.atom.predicate.0);
        terms.push(scope.constant(&Constant::new(Kind::Template, key)));
        terms.extend(first.atom.args.iter().cloned());
    }
    Ok(Element { terms, literal: None, condition })
}

fn set(scope: &Scope, kind: SetKind, elements: Vec<Element>, source: &str) -> Set {
    let mut globals = Vec::new();
    for Element { terms, literal, condition } in &elements {
        let args = literal.iter().chain(&condition.literals).flat_map(|it| &it.atom.args);
        let sides = condition.computations.iter().flat_map(Computation::terms);
        for term in terms.iter().chain(args).chain(sides) {
            term.each_variable(&mut |it| globals.push(it));
        }
    }
    globals.sort_unstable();
    globals.dedup();
    globals.retain(|variable| scope.visible.iter().any(|(_, global)| global == variable));
    Set { kind, elements, guards: Vec::new(), globals, text: folded(source) }
}
