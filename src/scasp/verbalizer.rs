//! Literals and tests as text, and as sentences.

use std::mem::{replace, take};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::clause::{Call, Relation, Test};
use super::linear::Signs;
use super::print::{infix, push_term};
use super::program::Program;
use super::term::{Role, Term, Terms};
use crate::budget::{Budget, Meter, Stop};
use crate::justification::Label;
use crate::kb::print::push_between;
use crate::sentences::{Form, Lexicon, Template, link};

/// The wording engine recurses, so what lies deeper than this reaches it as plain text.
const MAX_FORM_DEPTH: usize = 12;

/// The texts and sentences of the two lines that stand above the global constraints.
pub(super) const ALL_HOLD: [&str; 2] = ["global_constraint", "the global constraints hold"];
pub(super) const NONE_VIOLATED: [&str; 2] = ["not o_chk", "none of them is violated"];

/// Writing fails only if the budget runs out.
type Written = Result<(), Stop>;

/// How a variable is shown.
#[derive(Default)]
pub(super) struct Shown {
    pub name: String,
    /// As in `A #> 1,A #< 3`, and as in `greater than 1 and less than 3`.
    constraints: Label,
}

/// Which clause a line of a dual is about.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// An atom of its predicate; `None` for a global constraint.
    pub atom: Option<Term>,
    pub position: usize,
}

pub(super) struct Verbalizer<'a> {
    /// `None` if nobody asked for sentences.
    lexicon: Option<&'a Lexicon>,
    /// Whether a literal that has a sentence gets its text too.
    needs_texts: bool,
    meter: Meter,
    pub variables: FxHashMap<Term, Shown>,
    /// The names that the user gave.
    taken: FxHashSet<String>,
    invented: usize,
}

/// What stands between the sides of a test, and the words before its right side.
fn relation(test: Test) -> (&'static str, &'static str) {
    match (test.relation, test.negated) {
        (Relation::Unify | Relation::Shape, false) => (" = ", "equal "),
        (Relation::Unify | Relation::Shape, true) => (" \\= ", "not equal "),
        (Relation::Number, false) => ("", "a number"),
        (Relation::Number, true) => ("", "not a number"),
        (Relation::Compare(Signs::LESS), _) => (" #< ", "less than "),
        (Relation::Compare(Signs::AT_MOST), _) => (" #=< ", "at most "),
        (Relation::Compare(Signs::GREATER), _) => (" #> ", "greater than "),
        (Relation::Compare(Signs::AT_LEAST), _) => (" #>= ", "at least "),
        (Relation::Compare(Signs::UNEQUAL), _) => (" #<> ", "not equal "),
        (Relation::Compare(_), _) => (" #= ", "equal "),
    }
}

impl<'a> Verbalizer<'a> {
    pub fn new(lexicon: Option<&'a Lexicon>, needs_texts: bool, budget: &Budget) -> Self {
        let (variables, taken) = Default::default();
        Self { lexicon, needs_texts, meter: Meter::new(budget), variables, taken, invented: 0 }
    }

    /// Forgets all variables, and gives these the names that the user wrote.
    pub fn start(&mut self, variable: fn(u32) -> Term, names: &[String]) {
        self.variables.clear();
        self.taken = names.iter().cloned().collect();
        self.invented = 0;
        for (at, name) in (0..).zip(names).filter(|(_, name)| *name != "_") {
            self.variables.insert(variable(at), Shown { name: name.clone(), ..Shown::default() });
        }
    }

    /// `A` to `Z`, then `A1` and so on.
    pub fn invent_name(&mut self) -> String {
        loop {
            let (letter, round) =
                (char::from(b'A' + (self.invented % 26) as u8), self.invented / 26);
            let name = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
            self.invented += 1;
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }

    /// Returns the variable's name if it had none before.
    pub fn name(&mut self, variable: Term) -> Option<&str> {
        if self.variables.contains_key(&variable) {
            return None;
        }
        let shown = Shown { name: self.invent_name(), ..Shown::default() };
        Some(&self.variables.entry(variable).or_insert(shown).name)
    }

    pub fn has_sentences(&self) -> bool {
        self.lexicon.is_some()
    }

    /// Adds fixed words.
    pub fn say(&self, out: &mut Label, text: &str, sentence: &str) {
        out.text.push_str(text);
        if self.has_sentences() {
            out.sentence.push_str(sentence);
        }
    }

    /// From now on the test follows its variable, which is its left side.
    pub fn constrain(&mut self, terms: &Terms, variable: Term, test: Test) -> Written {
        let mut label = take(&mut self.variables.entry(variable).or_default().constraints);
        if !label.text.is_empty() {
            self.say(&mut label, ",", " and ");
        }
        self.constraint(&mut label, terms, test)?;
        self.variables.entry(variable).or_default().constraints = label;
        Ok(())
    }

    /// With `constrained`, a variable's constraints follow its first occurrence.
    fn push(&mut self, out: &mut String, terms: &Terms, term: Term, constrained: bool) -> Written {
        let mut met: SmallVec<[Term; 4]> = SmallVec::new();
        push_term(out, terms, &mut self.meter, term, |out, variable| {
            let Some(shown) = self.variables.get(&variable) else { return out.push('_') };
            out.push_str(&shown.name);
            if constrained && !shown.constraints.text.is_empty() && !met.contains(&variable) {
                met.push(variable);
                out.extend(["|{", &shown.constraints.text, "}"]);
            }
        })
    }

    pub fn text(&mut self, terms: &Terms, term: Term) -> Result<String, Stop> {
        let mut out = String::new();
        self.push(&mut out, terms, term, false).map(|()| out)
    }

    pub fn literal_text(&mut self, out: &mut String, terms: &Terms, call: Call) -> Written {
        if call.negated {
            out.push_str("not ");
        }
        self.push(out, terms, call.atom, true)
    }

    pub fn literal(&mut self, out: &mut Label, terms: &Terms, call: Call) -> Written {
        let start = out.sentence.len();
        if let Some(lexicon) = self.lexicon {
            let atom = form(terms, &self.variables, &mut self.meter, call.atom, 0)?;
            lexicon.push_sentence(&mut out.sentence, &atom, call.negated);
        }
        if self.needs_texts || out.sentence.len() == start {
            self.literal_text(&mut out.text, terms, call)?;
        }
        Ok(())
    }

    /// The sentence leaves out the left side, as in `not equal monday`.
    fn constraint(&mut self, out: &mut Label, terms: &Terms, test: Test) -> Written {
        let (symbol, words) = relation(test);
        if test.relation == Relation::Number {
            self.say(out, if test.negated { "not number(" } else { "number(" }, words);
            self.push(&mut out.text, terms, test.left, false)?;
            out.text.push(')');
            return Ok(());
        }
        if test.negated && matches!(test.relation, Relation::Compare(_)) {
            self.say(out, "not ", "not ");
        }
        self.push(&mut out.text, terms, test.left, false)?;
        self.say(out, symbol, words);
        let start = out.text.len();
        self.push(&mut out.text, terms, test.right, false)?;
        if self.has_sentences() {
            out.sentence.push_str(&out.text[start..]);
        }
        Ok(())
    }

    pub fn test(&mut self, out: &mut Label, terms: &Terms, test: Test) -> Written {
        if self.has_sentences() {
            self.push(&mut out.sentence, terms, test.left, false)?;
            out.sentence.push_str(" is ");
        }
        self.constraint(out, terms, test)
    }

    /// That a clause fails for `args` and, with `quantified`, for all values of those variables.
    pub fn denial(
        &mut self,
        out: &mut Label,
        terms: &Terms,
        rule: Rule,
        args: &[Term],
        quantified: &[String],
    ) -> Written {
        let Label { text, sentence } = out;
        let name = rule.atom.and_then(|atom| terms.functor(atom)).map(|(name, _)| name);
        let (spelling, role) = name.map_or(("chk", Role::Plain), |name| terms.spelling(name));
        let sign = if role == Role::Classical { "-" } else { "" };
        let mut digits = itoa::Buffer::new();
        let number = digits.format(rule.position + 1);

        quantified.iter().for_each(|name| text.extend(["forall(", name, ","]));
        if role == Role::Plain && name.is_none_or(|name| terms.is_word(name)) {
            text.extend(["not o_", spelling, "_", number]);
        } else {
            text.push_str("not ");
            push_between(text, '\'', &format!("o_{sign}{spelling}_{number}"));
        }
        let mut separator = '(';
        for &arg in args {
            text.push(replace(&mut separator, ','));
            self.push(text, terms, arg, true)?;
        }
        for name in quantified {
            text.push(replace(&mut separator, ','));
            text.push_str(name);
        }
        (0..quantified.len() + usize::from(separator == ',')).for_each(|_| text.push(')'));

        let Some(lexicon) = self.lexicon else { return Ok(()) };
        match name {
            Some(_) => {
                sentence.extend(["rule ", number, " of ", sign, spelling, " does not apply"])
            }
            None => sentence.extend(["the global constraint number ", number, " holds"]),
        }
        let (first, count) = (name.map_or(" for ", |_| " to "), args.len() + quantified.len());
        let before = |at| if at == 0 { first } else { link(at, count) };
        for (at, &arg) in args.iter().enumerate() {
            sentence.push_str(before(at));
            // At that depth, a term is never worded as an atom.
            let value = form(terms, &self.variables, &mut self.meter, arg, MAX_FORM_DEPTH)?;
            lexicon.push_sentence(sentence, &value, false);
        }
        for (at, name) in quantified.iter().enumerate() {
            sentence.extend([before(args.len() + at), "any ", name]);
        }
        Ok(())
    }
}

fn is_numeral(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'.' | b'/'))
}

/// A term as the wording engine knows it. At depth 0 it is an atom.
fn form<'t>(
    terms: &'t Terms,
    variables: &'t FxHashMap<Term, Shown>,
    meter: &mut Meter,
    term: Term,
    depth: usize,
) -> Result<Form<'t>, Stop> {
    meter.spend(20)?;
    let name_of = |variable| variables.get(&variable).map_or("_", |shown| &shown.name);
    let known_of = |variable| {
        let known = variables.get(&variable).map(|shown| &*shown.constraints.sentence);
        known.filter(|known| !known.is_empty())
    };
    if let Term::Number(id) = term {
        return Ok(Form::Constant(terms.numeral(id).into()));
    }
    let args = terms.args(term);
    Ok(match terms.label(term) {
        None if term.is_variable() => Form::Variable(name_of(term).into(), known_of(term)),
        // Without its quotes, `'1'` would be the number.
        Some((name, Role::Plain)) if depth > 0 && args.is_empty() && !is_numeral(name) => {
            Form::Constant(name.into())
        }
        Some((name, role @ (Role::Plain | Role::Classical)))
            if depth == 0
                || depth < MAX_FORM_DEPTH && !args.is_empty() && infix(name).is_none() =>
        {
            let forms = args.iter().map(|&arg| form(terms, variables, meter, arg, depth + 1));
            let name = if role == Role::Plain { name.into() } else { format!("-{name}").into() };
            Form::Compound(name, forms.try_collect()?)
        }
        _ => {
            let (mut text, mut constrained) = (String::new(), Vec::new());
            push_term(&mut text, terms, meter, term, |out, variable| {
                out.push_str(name_of(variable));
                let known = known_of(variable).map(|known| (name_of(variable), known));
                constrained.extend(known.filter(|known| !constrained.contains(known)));
            })?;
            for (at, (name, known)) in constrained.iter().enumerate() {
                let end = if at + 1 == constrained.len() { ")" } else { "" };
                text.extend([if at == 0 { " (with " } else { "; " }, name, " ", known, end]);
            }
            Form::Constant(text.into())
        }
    })
}

impl Program {
    /// The templates of `table`, then those of the program.
    pub(crate) fn lexicon(&self, mut table: Vec<Template>) -> Lexicon {
        let mut verbalizer = Verbalizer::new(None, true, &Budget::default());
        for template in self.templates.iter() {
            verbalizer.start(Term::Slot, &template.names);
            let atom =
                form(&self.terms, &verbalizer.variables, &mut verbalizer.meter, template.atom, 0);
            table.extend(atom.ok().map(|atom| Template {
                negated: template.negated,
                atom: atom.into_pattern(),
                text: template.text.clone(),
            }));
        }
        Lexicon::new(table)
    }
}
