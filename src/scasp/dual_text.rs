//! A program followed by its dual, as rules or as sentences.

use std::io::Write;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::clause::{Call, Clause, Condition, Relation, Test};
use super::print::indicator;
use super::program::Program;
use super::term::{Term, Terms};
use super::verbalizer::{ALL_HOLD, NONE_VIOLATED, Rule, Verbalizer};
use crate::budget::Budget;
use crate::error::Error;
use crate::justification::Label;
use crate::sentences::Lexicon;
use crate::text::printable;

struct Writer<'a, W> {
    out: &'a mut W,
    terms: Terms,
    verbalizer: Verbalizer<'a>,
    human: bool,
}

/// With a lexicon, it writes sentences.
pub(crate) fn write_dual(
    out: &mut impl Write,
    program: &Program,
    lexicon: Option<&Lexicon>,
    budget: &Budget,
) -> Result<(), Error> {
    let (terms, verbalizer) = (program.terms.clone(), Verbalizer::new(lexicon, false, budget));
    let mut writer = Writer { out, terms, verbalizer, human: lexicon.is_some() };
    // A `#show` or a `#pred` may name a predicate that the rules never mention.
    let called: FxHashSet<_> =
        program.clauses().flat_map(|clause| clause.calls()).map(|call| call.predicate).collect();
    let used = || {
        let predicates = program.predicates.iter().enumerate();
        predicates.filter(|(id, predicate)| !predicate.clauses.is_empty() || called.contains(id))
    };
    writeln!(writer.out, "% Rules")?;
    for (id, predicate) in used() {
        predicate.clauses.iter().try_for_each(|clause| writer.original(id, clause))?;
    }
    for (id, predicate) in used() {
        writeln!(writer.out, "\n% Dual of {}", indicator(&writer.terms, predicate.functor))?;
        let args: Vec<_> = (0..predicate.functor.1 as u32).map(Term::Slot).collect();
        let atom = writer.terms.node(predicate.functor.0, &args);
        writer.start(&[], args.len());
        let head =
            writer.condition(Condition::Call(Call { predicate: id, atom, negated: true }))?;
        writer.all_fail(&head, Some(atom), &predicate.clauses)?;
    }
    writeln!(writer.out, "\n% Global constraints")?;
    let holds = fixed(ALL_HOLD);
    if program.constraints.is_empty() {
        return writer.rule(&holds, &[]);
    }
    let none = fixed(NONE_VIOLATED);
    writer.rule(&holds, std::slice::from_ref(&none))?;
    writer.all_fail(&none, None, &program.constraints)
}

fn fixed([text, sentence]: [&str; 2]) -> Label {
    Label { text: text.to_owned(), sentence: sentence.to_owned() }
}

impl<W: Write> Writer<'_, W> {
    fn start(&mut self, names: &[String], slots: usize) {
        self.verbalizer.start(Term::Slot, names);
        for slot in 0..slots as u32 {
            self.verbalizer.name(Term::Slot(slot));
        }
    }

    fn rule(&mut self, head: &Label, body: &[Label]) -> Result<(), Error> {
        let (neck, comma) = if self.human { (", if\n    ", ", and\n    ") } else { (" :- ", ", ") };
        write!(self.out, "{}", printable(head.get(self.human)))?;
        for (at, literal) in body.iter().enumerate() {
            let before = if at == 0 { neck } else { comma };
            write!(self.out, "{before}{}", printable(literal.get(self.human)))?;
        }
        Ok(writeln!(self.out, ".")?)
    }

    fn condition(&mut self, condition: Condition) -> Result<Label, Error> {
        let (verbalizer, terms) = (&mut self.verbalizer, &self.terms);
        Ok(match condition {
            Condition::Call(call) => Label::written(|out| verbalizer.literal(out, terms, call))?,
            Condition::Test(test) => {
                Label::written(|out| verbalizer.test(out, terms, test.complemented()))?
            }
            Condition::Free => fixed(["abduced", "that is assumed"]),
        })
    }

    fn denial(&mut self, rule: Rule, args: &[Term], quantified: &[String]) -> Result<Label, Error> {
        Ok(Label::written(|out| self.verbalizer.denial(out, &self.terms, rule, args, quantified))?)
    }

    fn original(&mut self, predicate: usize, clause: &Clause) -> Result<(), Error> {
        let Some(atom) = clause.head else { return Ok(()) };
        // An `_` would read as "something", but in a head it is anything.
        self.start(&clause.names, if self.human { clause.head_slots } else { 0 });
        let head = self.condition(Condition::Call(Call { predicate, atom, negated: false }))?;
        let body = clause.conditions().map(|(condition, _)| self.condition(condition));
        let body = body.collect::<Result<Vec<_>, _>>()?;
        self.rule(&head, &body)
    }

    /// That `head` holds if each clause fails for `atom`, and then when each fails.
    fn all_fail(
        &mut self,
        head: &Label,
        atom: Option<Term>,
        clauses: &[Clause],
    ) -> Result<(), Error> {
        let args = atom.map_or(Vec::new(), |atom| self.terms.args(atom).to_vec());
        let denial = |position| self.denial(Rule { atom, position }, &args, &[]);
        let body = (0..clauses.len()).map(denial).collect::<Result<Vec<_>, _>>()?;
        self.rule(head, &body)?;
        let mut clauses = clauses.iter().enumerate();
        clauses.try_for_each(|(position, clause)| self.fails(Rule { atom, position }, clause))
    }

    fn fails(&mut self, rule: Rule, clause: &Clause) -> Result<(), Error> {
        // The head gets a variable of its own in each place, and the body an equation for it.
        let (mut args, mut body, mut slots) = (Vec::new(), Vec::new(), clause.origins.len());
        for &arg in clause.head.map_or(&[][..], |head| self.terms.args(head)) {
            if arg.is_variable() && !args.contains(&arg) {
                args.push(arg);
            } else {
                let variable = Term::Slot(slots as u32);
                slots += 1;
                args.push(variable);
                body.push(Condition::Test(Test::new(variable, Relation::Unify, arg)));
            }
        }
        body.extend(clause.conditions().map(|(condition, _)| condition));
        self.start(&clause.names, slots);

        let inner = (0..slots as u32).map(Term::Slot).filter(|it| !args.contains(it)).collect_vec();
        let mut head = self.denial(rule, &args, &[])?;
        if !inner.is_empty() {
            let names: Vec<_> =
                inner.iter().map(|it| self.verbalizer.variables[it].name.clone()).collect();
            let forall = self.denial(rule, &args, &names)?;
            self.rule(&head, &[forall])?;
            head = self.denial(rule, &[args, inner].concat(), &[])?;
        }
        let mut literals = Vec::new();
        for condition in body {
            literals.push(self.condition(condition.negation())?);
            self.rule(&head, &literals)?;
            literals.pop();
            literals.push(self.condition(condition)?);
        }
        Ok(())
    }
}
