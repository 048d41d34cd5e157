//! The meaning of a program by nested loops: no index, no plan, and no code of kbwhy's.

use std::collections::BTreeSet;

use crate::syntax::{Atom, Condition, Fold, Operator, Relation, Rule, Term};

type Values = Vec<(char, Term)>;
type Model = BTreeSet<Atom>;

/// The instances of each rule whose bodies hold in the program's model: head, then premises.
pub fn instances(rules: &[Rule]) -> Vec<Vec<(Atom, Vec<Atom>)>> {
    let mut model = Model::new();
    let mut found = Vec::new();
    for stratum in rules.chunk_by(|a, b| a.stratum == b.stratum) {
        loop {
            let round: Vec<_> = stratum.iter().map(|rule| fire(rule, &model)).collect();
            let before = model.len();
            model.extend(round.iter().flatten().map(|(head, _)| head.clone()));
            if model.len() == before {
                found.extend(round);
                break;
            }
        }
    }
    found
}

pub fn ground(atom: &Atom, values: &Values) -> Atom {
    Atom(atom.0, atom.1.iter().map(|arg| value(arg, values)).collect())
}

pub fn is_instance(pattern: &Atom, atom: &Atom) -> bool {
    pattern.0 == atom.0 && unify(&pattern.1, &atom.1, &mut Values::new())
}

fn fire(rule: &Rule, model: &Model) -> Vec<(Atom, Vec<Atom>)> {
    let mut solutions = vec![Values::new()];
    for atom in &rule.atoms {
        solutions = solutions.iter().flat_map(|values| matches(atom, values, model)).collect();
    }
    solutions.retain_mut(|values| rule.conditions.iter().all(|it| holds(it, values, model)));
    let instance = |values| {
        (ground(&rule.head, values), rule.atoms.iter().map(|atom| ground(atom, values)).collect())
    };
    solutions.iter().map(instance).collect()
}

/// Each way to extend `values` so that the pattern is in the model.
fn matches(pattern: &Atom, values: &Values, model: &Model) -> Vec<Values> {
    let rows = model.range(Atom(pattern.0, Vec::new())..).take_while(|atom| atom.0 == pattern.0);
    let mut values = values.clone();
    let before = values.len();
    let extended = rows.filter_map(|row| {
        values.truncate(before);
        unify(&pattern.1, &row.1, &mut values).then(|| values.clone())
    });
    extended.collect()
}

fn unify(patterns: &[Term], terms: &[Term], values: &mut Values) -> bool {
    patterns.len() == terms.len()
        && patterns.iter().zip(terms).all(|pair| match pair {
            (Term::Variable('_'), _) => true,
            (Term::Variable(name), term) => match values.iter().find(|(it, _)| it == name) {
                Some((_, bound)) => bound == term,
                None => {
                    values.push((*name, term.clone()));
                    true
                }
            },
            (Term::Function(f, patterns), Term::Function(g, terms)) => {
                f == g && unify(patterns, terms, values)
            }
            (pattern, term) => pattern == term,
        })
}

fn holds(condition: &Condition, values: &mut Values, model: &Model) -> bool {
    let (name, result) = match condition {
        Condition::Compare(relation, [left, right]) => {
            return match relation {
                Relation::Equal => value(left, values) == value(right, values),
                Relation::Differ => value(left, values) != value(right, values),
                Relation::Less => number(left, values) < number(right, values),
                Relation::AtLeast => number(left, values) >= number(right, values),
            };
        }
        Condition::Absent(atom) => return matches(atom, values, model).is_empty(),
        Condition::Assign(name, term) => (name, Some(number(term, values))),
        Condition::Aggregate(name, fold, atom) => {
            let solutions = matches(atom, values, model);
            let distinct: BTreeSet<_> =
                solutions.iter().map(|values| number(&Term::Variable('A'), values)).collect();
            let result = match fold {
                Fold::Count => Some(distinct.len() as i64),
                Fold::Sum => Some(distinct.iter().sum()),
                Fold::Min => distinct.first().copied(),
                Fold::Max => distinct.last().copied(),
            };
            (name, result)
        }
    };
    values.extend(result.map(|result| (*name, Term::Number(result))));
    result.is_some()
}

fn value(term: &Term, values: &Values) -> Term {
    match term {
        Term::Variable(name) => values.iter().find(|(it, _)| it == name).unwrap().1.clone(),
        Term::Number(_) => term.clone(),
        Term::Function(name, args) => {
            Term::Function(*name, args.iter().map(|arg| value(arg, values)).collect())
        }
        Term::Call(operator, args) => {
            let (left, right) = (number(&args[0], values), number(&args[1], values));
            Term::Number(match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                Operator::Remainder => left % right,
            })
        }
    }
}

fn number(term: &Term, values: &Values) -> i64 {
    match value(term, values) {
        Term::Number(number) => number,
        other => panic!("the generator computes with `{other}`"),
    }
}
