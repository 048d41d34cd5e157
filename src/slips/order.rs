//! Text that is ordered against a number.
//!
//! Every text comes after every number, so `P > 100` holds for an empty cell or for `n/a`. A column
//! may well mix the two, as long as the rule's other literals keep them apart. So the warning is
//! given only for an instance that does get as far as the comparison.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Meter};
use crate::error::Diagnostic;
use crate::eval::{Bindings, Evaluator, GO_ON};
use crate::kb::program::{self, Computation, Sign};
use crate::kb::{
    Aggregate, AggregateFunction, Body, Condition, Datum, Kind, KnowledgeBase, Predicate, Printer,
    Relation, Rule, Term,
};

/// How long the search for such instances may take over all rules: about a tenth of a second.
const MAX_STEPS: u64 = 20_000_000;

/// What the values of a column or a term can be.
#[derive(Clone, Copy, Default)]
struct Sorts {
    number: bool,
    text: bool,
}

impl Sorts {
    const EITHER: Self = Self { number: true, text: true };

    fn of(kind: Kind) -> Self {
        let text = matches!(kind, Kind::Text | Kind::Quoted | Kind::Literal);
        Self { number: kind == Kind::Number, text }
    }

    fn clashes_with(self, other: Self) -> bool {
        self.text && other.number || self.number && other.text
    }
}

struct Search<'a> {
    kb: &'a KnowledgeBase,
    model: Evaluator<'a>,
    columns: FxHashMap<(Predicate, usize), Sorts>,
    meter: Meter,
}

/// A warning for each statement that orders text against a number in this model.
pub(crate) fn text_against_numbers(kb: &KnowledgeBase, model: Evaluator) -> Vec<Diagnostic> {
    let in_program = kb.asp.iter().flat_map(|program| &program.rules);
    let in_program: Vec<_> = in_program.filter_map(as_datalog).collect();
    let meter = Meter::new(&Budget::default()).slice(MAX_STEPS);
    let mut search = Search { kb, model, columns: FxHashMap::default(), meter };
    let (mut warnings, mut warned) = (Vec::new(), FxHashSet::default());
    for rule in kb.rules.iter().chain(&in_program).filter(|rule| !rule.body.conditions.is_empty()) {
        if !warned.contains(&rule.statement)
            && let Some(example) = search.in_body(rule, &rule.body)
        {
            warned.insert(rule.statement);
            let warning =
                Diagnostic::new(format!("this orders text against a number, as in {example}"));
            let hint = "any text counts as greater than any number; mend the data, or rule the text out with a further condition";
            warnings.push(kb.point(rule.statement, warning.with_hint(hint)));
        }
    }
    warnings
}

/// The literals and the comparisons of a rule of an answer set program, if it has any comparison.
fn as_datalog(rule: &program::Rule) -> Option<Rule> {
    let comparisons = rule.body.computations.iter().filter_map(|computation| match computation {
        Computation::Compare(relation, left, right) => {
            Some(Condition::Compare(*relation, left.clone(), right.clone()))
        }
        Computation::Interval(..) => None,
    });
    let mut conditions = Some(Vec::from_iter(comparisons)).filter(|all| !all.is_empty())?;
    // The search recurses on each condition, so only the first negations count.
    conditions.extend(rule.body.atoms(Sign::Not).take(100).cloned().map(Condition::Negated));
    let atoms: Vec<_> = rule.body.atoms(Sign::Plain).cloned().collect();
    // Nothing here looks at the head, and a constraint has none.
    let (head, variables) = (atoms.first()?.clone(), rule.variables.clone());
    Some(Rule { statement: rule.statement, head, body: Body { atoms, conditions }, variables })
}

fn is_extremum(aggregate: &Aggregate) -> bool {
    matches!(aggregate.fold, AggregateFunction::Min | AggregateFunction::Max)
}

impl Search<'_> {
    fn in_body(&mut self, rule: &Rule, body: &Body) -> Option<String> {
        body.conditions.iter().enumerate().find_map(|(position, condition)| match condition {
            Condition::Compare(Relation::Equal | Relation::Differ, ..) => None,
            Condition::Compare(_, left, right) => {
                self.in_comparison(rule, body, position, [left, right])
            }
            Condition::Aggregate(aggregate) => {
                aggregate.elements.iter().find_map(|(terms, body)| {
                    let ordered = terms.first().filter(|_| is_extremum(aggregate));
                    let example = ordered.and_then(|term| self.in_extremum(rule, body, term));
                    example.or_else(|| self.in_body(rule, body))
                })
            }
            _ => None,
        })
    }

    fn in_comparison(
        &mut self,
        rule: &Rule,
        body: &Body,
        position: usize,
        [left, right]: [&Term; 2],
    ) -> Option<String> {
        self.sorts(body, left).clashes_with(self.sorts(body, right)).then_some(())?;
        let mut rest = body.clone();
        let comparison = rest.conditions.remove(position);
        let model = self.model;
        let sorts = |term: &Term, bindings: &Bindings| sorts_under(model, term, bindings);
        let is_clash =
            |bindings: &Bindings| sorts(left, bindings).clashes_with(sorts(right, bindings));
        let mut instance = |side| self.instance(rule, &rest, side, &is_clash);
        let bindings = instance(left).or_else(|| instance(right))?;
        let printer = Printer { kb: self.kb, names: &rule.variables, bindings: &bindings };
        let source = body.atoms.iter().find(|atom| {
            let is_text = |side: &&Term| sorts(side, &bindings).text;
            [left, right].into_iter().filter(is_text).any(|side| atom.args.contains(side))
        });
        let source = source.map_or(String::new(), |atom| format!(" from `{}`", printer.atom(atom)));
        Some(format!("`{}`{source}", printer.condition(&comparison)))
    }

    /// Text and a number of one group, that is, with the same values for the rule's variables.
    fn in_extremum(&mut self, rule: &Rule, body: &Body, term: &Term) -> Option<String> {
        let (sorts, model) = (self.sorts(body, term), self.model);
        sorts.clashes_with(sorts).then_some(())?;
        let text = self.instance(rule, body, term, &|it| sorts_under(model, term, it).text)?;
        let globals = rule.body.conditions.iter().flat_map(|condition| match condition {
            Condition::Aggregate(aggregate) => aggregate.globals.as_slice(),
            _ => &[],
        });
        let mut bindings = vec![None; text.len()];
        globals.for_each(|&it| bindings[it as usize].clone_from(&text[it as usize]));
        self.first(body, &mut bindings, &|it| sorts_under(model, term, it).number)?;
        let printer = Printer { kb: self.kb, names: &rule.variables, bindings: &text };
        Some(format!("the least or greatest of values with `{}`", printer.body(body)))
    }

    /// An instance of the body that `is_wanted`, in which `side` is text.
    fn instance(
        &mut self,
        rule: &Rule,
        body: &Body,
        side: &Term,
        is_wanted: &dyn Fn(&Bindings) -> bool,
    ) -> Option<Bindings> {
        self.sorts(body, side).text.then_some(())?;
        let mut bindings = vec![None; rule.variables.len()];
        let (Term::Variable(variable), Some((predicate, column))) =
            (side, columns(body, side).next())
        else {
            return self.first(body, &mut bindings, is_wanted);
        };
        // Text is usually rare in such a column, so starting from it finds a stray cell at once.
        let (table, values) = (&self.model.tables[predicate.index()], self.model.values);
        let mut seen = FxHashSet::default();
        let cells = (0..table.len()).map(|row| table.row(row)[column]);
        for cell in cells.filter(|&it| Sorts::of(values.root(it).kind).text && seen.insert(it)) {
            self.meter.spend(100).ok()?;
            bindings[*variable as usize] = Some(Datum::Known(cell));
            if let Some(found) = self.first(body, &mut bindings, is_wanted) {
                return Some(found);
            }
        }
        None
    }

    fn first(
        &mut self,
        body: &Body,
        bindings: &mut Bindings,
        is_wanted: &dyn Fn(&Bindings) -> bool,
    ) -> Option<Bindings> {
        let mut found = None;
        // An undefined value or a spent meter ends the search without a warning.
        let _ = self.model.body(body, bindings, &mut self.meter, &mut |bindings, _| {
            found = is_wanted(bindings).then(|| bindings.clone());
            if found.is_some() { Ok(ControlFlow::Break(())) } else { GO_ON }
        });
        found
    }

    /// What the term can be, going by the columns that it stands in.
    fn sorts(&mut self, body: &Body, term: &Term) -> Sorts {
        match term {
            Term::Value(value) => Sorts::of(self.kb.values.root(*value).kind),
            Term::Compound(..) => Sorts::default(),
            Term::Call(function, _) => {
                Sorts { number: !function.makes_text(), text: function.makes_text() }
            }
            Term::Variable(_) if columns(body, term).next().is_none() => {
                let sorts = body.conditions.iter().find_map(|condition| match condition {
                    Condition::Compare(Relation::Equal, left, call @ Term::Call(..))
                        if left == term =>
                    {
                        Some(self.sorts(body, call))
                    }
                    Condition::Range(variable, _) if Term::Variable(*variable) == *term => {
                        Some(Sorts::of(Kind::Number))
                    }
                    Condition::Aggregate(it) if Term::Variable(it.result) == *term => {
                        (!is_extremum(it)).then_some(Sorts::of(Kind::Number))
                    }
                    _ => None,
                });
                sorts.unwrap_or(Sorts::EITHER)
            }
            Term::Variable(_) => columns(body, term).fold(Sorts::EITHER, |all, column| {
                let Sorts { number, text } = self.column(column);
                Sorts { number: all.number && number, text: all.text && text }
            }),
        }
    }

    fn column(&mut self, key @ (predicate, column): (Predicate, usize)) -> Sorts {
        let (table, values) = (&self.model.tables[predicate.index()], self.model.values);
        *self.columns.entry(key).or_insert_with(|| {
            (0..table.len()).fold(Sorts::default(), |all, row| {
                let Sorts { number, text } =
                    sorts_of(&Datum::Known(table.row(row)[column]), values);
                Sorts { number: all.number || number, text: all.text || text }
            })
        })
    }
}

/// The columns of the body's atoms that have this very term.
fn columns<'a>(body: &'a Body, term: &'a Term) -> impl Iterator<Item = (Predicate, usize)> + 'a {
    body.atoms.iter().flat_map(move |atom| {
        let columns = atom.args.iter().enumerate().filter(move |(_, arg)| *arg == term);
        columns.map(|(column, _)| (atom.predicate, column))
    })
}

/// A function term is neither: its place in the order is by design.
fn sorts_of(datum: &Datum, values: &crate::kb::Values) -> Sorts {
    match datum {
        Datum::Known(value) if !values.parts(*value).is_empty() => Sorts::default(),
        Datum::Compound(..) => Sorts::default(),
        _ => Sorts::of(datum.root(values).kind),
    }
}

fn sorts_under(model: Evaluator, term: &Term, bindings: &Bindings) -> Sorts {
    model.term(term, bindings).map_or(Sorts::default(), |datum| sorts_of(&datum, model.values))
}
