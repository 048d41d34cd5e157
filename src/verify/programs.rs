//! Checks a model of an answer set program against the rules as they were written.

use crate::asp::{Ground, Instance, Interpretation};
use crate::kb::clingo::{integer, is_undefined, order};
use crate::kb::program::{Computation, Head, Rule, SetKind, Sign};
use crate::kb::{Atom, Datum, KnowledgeBase, Relation, StatementId, Term, Value, Values};

/// What is wrong with a supposed model.
pub(crate) enum Flaw {
    /// The body of this instance holds, and its head does not.
    Violated(StatementId, String),
    /// The rule has no such instance.
    NoInstance(StatementId, String),
    /// No instance with a true body has this true atom in its head.
    Unsupported(String),
}

/// Looks at every ground instance whose body holds. Each step of each derivation is one of these.
pub(crate) fn flaw(kb: &KnowledgeBase, ground: &Ground, truth: &Interpretation) -> Option<Flaw> {
    let mut is_supported = vec![false; ground.atoms.len()];
    for instance in ground.instances.iter().filter(|instance| truth.applies(instance)) {
        let rule = ground.rule(instance);
        let true_heads = || instance.heads.iter().filter(|head| truth.gives(head));
        let needs_head = rule.is_none_or(|rule| matches!(rule.head, Head::Disjunction(_)));
        if needs_head && true_heads().next().is_none() {
            return Some(Flaw::Violated(instance.statement, ground.text(kb, instance)));
        }
        for head in true_heads() {
            if rule.is_some_and(|rule| !has_instance(kb, ground, rule, instance, head.atom)) {
                return Some(Flaw::NoInstance(instance.statement, ground.text(kb, instance)));
            }
            is_supported[head.atom as usize] = true;
        }
    }
    let unsupported = truth.atoms().find(|&atom| !is_supported[atom as usize]);
    unsupported.map(|atom| Flaw::Unsupported(ground.atoms.text(kb, atom)))
}

/// Whether some values of the rule's variables give it this body and this head atom.
fn has_instance(
    kb: &KnowledgeBase,
    ground: &Ground,
    rule: &Rule,
    instance: &Instance,
    head: u32,
) -> bool {
    let mut matcher =
        Matcher { values: &kb.values, ground, bindings: vec![None; rule.variables.len()] };
    // `not p(_)` stands for one literal or more, after which negated literals no longer pair up.
    let is_expanded = instance.body.len() > rule.body.literals.len();
    let is_paired = |sign: Sign| !is_expanded || sign != Sign::Not;
    let written = rule.body.literals.iter().filter(|literal| is_paired(literal.sign));
    let mut found = instance.body.iter().filter(|(sign, _)| is_paired(*sign));
    for literal in written {
        let is_match = |&(sign, atom)| sign == literal.sign && matcher.atom(&literal.atom, atom);
        if !found.next().is_some_and(is_match) {
            return false;
        }
    }
    let disjuncts = rule.sets.iter().filter(|set| set.kind == SetKind::Disjunct);
    let has_one_head = rule.plain_heads().len() == 1 && disjuncts.count() == 0;
    let fits = |mut matcher: Matcher, written: &Atom| {
        matcher.atom(written, head) && matcher.allows(&rule.body.computations)
    };
    match has_one_head {
        true => fits(matcher, &rule.plain_heads()[0]),
        false => rule.heads().any(|written| fits(matcher.clone(), written)),
    }
}

#[derive(Clone)]
struct Matcher<'a> {
    values: &'a Values,
    ground: &'a Ground,
    bindings: Vec<Option<Datum>>,
}

impl Matcher<'_> {
    fn atom(&mut self, written: &Atom, atom: u32) -> bool {
        let (predicate, args) = self.ground.atoms.get(atom);
        predicate == written.predicate && self.terms(&written.args, args)
    }

    fn terms(&mut self, terms: &[Term], args: &[Value]) -> bool {
        let values = self.values;
        let mut term = |(term, &value): (&Term, &Value)| match (term, values.parts(value)) {
            (Term::Variable(variable), _) => {
                let bound = self.bindings[*variable as usize].get_or_insert(Datum::Known(value));
                bound.known() == Some(value)
            }
            (Term::Compound(functor, terms), [root, args @ ..]) => {
                functor == root && self.terms(terms, args)
            }
            _ => *term == Term::Value(value),
        };
        terms.len() == args.len() && terms.iter().zip(args).all(&mut term)
    }

    /// `None` if some variable has no value.
    fn evaluate(&self, term: &Term) -> Option<Datum> {
        let all =
            |args: &[Term]| args.iter().map(|it| self.evaluate(it)).collect::<Option<Vec<_>>>();
        let datum = match term {
            Term::Variable(variable) => return self.bindings[*variable as usize].clone(),
            Term::Value(value) => Datum::Known(*value),
            Term::Compound(functor, args) => Datum::Compound(*functor, all(args)?),
            Term::Call(function, args) => function.apply(&all(args)?, self.values).ok()?,
        };
        Some(datum.settled(self.values))
    }

    /// Whether no comparison or interval is false. One whose variables show in no atom of the
    /// instance, and follow from no equation, cannot be evaluated and is passed over.
    fn allows(&mut self, computations: &[Computation]) -> bool {
        while computations.iter().filter(|it| self.assign(it)).count() > 0 {}
        computations.iter().all(|computation| self.holds(computation).unwrap_or(true))
    }

    /// Whether the computation is an equation that gives a variable its first value.
    fn assign(&mut self, computation: &Computation) -> bool {
        let Computation::Compare(Relation::Equal, left, right) = computation else { return false };
        [(left, right), (right, left)].into_iter().any(|(open, known)| match *open {
            Term::Variable(variable) if self.bindings[variable as usize].is_none() => {
                self.bindings[variable as usize] = self.evaluate(known);
                self.bindings[variable as usize].is_some()
            }
            _ => false,
        })
    }

    fn holds(&self, computation: &Computation) -> Option<bool> {
        let [first, second] = computation.terms();
        let (first, second) = (self.evaluate(first)?, self.evaluate(second)?);
        if is_undefined(&first, self.values) || is_undefined(&second, self.values) {
            return Some(false);
        }
        Some(match computation {
            Computation::Compare(Relation::Equal, ..) if first == second => true,
            // `2` and `2.0` from a table differ, though neither is less.
            Computation::Compare(Relation::Differ, ..) => first != second,
            Computation::Compare(relation, ..) => {
                relation.admits(order(&first, &second, self.values))
            }
            Computation::Interval(variable, ..) => {
                let value = self.bindings[*variable as usize].as_ref()?;
                let numbers = [&first, value, &second].map(|it| integer(it, self.values));
                numbers.iter().all(Option::is_some) && numbers.is_sorted()
            }
        })
    }
}
