//! The constraints of an answer, over the variables that it shows.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::clause::{Relation, Test};
use super::linear::{Linear, Signs};
use super::store::{Outcome, Sort, Store};
use super::term::Term;
use crate::budget::{Meter, Stop};

/// Testing each constraint against the others is exponential, and only makes an answer shorter.
const MOST_TO_MINIMISE: usize = 12;

/// The expression has one of the signs.
type Row = (Linear, Signs);

/// A variable's own constraints: the linear ones as rows, and the others as tests.
fn own(store: &mut Store, variable: u32) -> Outcome<(Vec<Row>, Vec<Test>)> {
    let (mut rows, mut tests) = (Vec::new(), Vec::new());
    if store.variable(variable).sort == Sort::NotNumber {
        tests.push(Test::number(Term::Var(variable)).negation());
    }
    for test in store.constraints_on(variable) {
        match test.relation {
            Relation::Compare(signs) => {
                let limit = store.evaluate(test.right, false)?;
                rows.extend(limit.map(|limit| (Linear::variable(variable).minus(&limit), signs)));
            }
            _ => tests.push(Test { right: store.resolve(test.right)?, ..test }),
        }
    }
    Ok((rows, tests))
}

/// What is known of one variable, in terms of older ones.
pub(super) fn describe(store: &mut Store, variable: u32) -> Outcome<Vec<Test>> {
    let (rows, mut tests) = own(store, variable)?;
    let rows = tidied(rows, &mut store.meter)?;
    let state = store.variable(variable);
    if rows.is_empty() && state.sort == Sort::Number && state.is_universal {
        tests.push(Test::number(Term::Var(variable)));
    }
    tests.extend(as_tests(store, &rows));
    Ok(tests)
}

/// All that is known of the variables. Others remain only where a disequality needs them.
pub(super) fn project(store: &mut Store, shown: &[u32]) -> Outcome<Vec<Test>> {
    let mut kept: BTreeSet<u32> = shown.iter().copied().collect();
    let (mut reached, mut stack) = (kept.clone(), Vec::from_iter(kept.iter().rev().copied()));
    let (mut rows, mut tests) = (Vec::new(), Vec::new());
    while let Some(variable) = stack.pop() {
        let (own_rows, own_tests) = own(store, variable)?;
        let mut mentioned: Vec<_> =
            own_rows.iter().flat_map(|(row, _)| &row.terms).map(|(other, _)| *other).collect();
        for test in &own_tests {
            let others = store.variables_in(test.right)?;
            kept.extend(&others);
            mentioned.extend(others);
        }
        stack.extend(mentioned.into_iter().filter(|&other| reached.insert(other)));
        rows.extend(own_rows);
        tests.extend(own_tests);
    }
    for &hidden in reached.iter().rev().filter(|variable| !kept.contains(variable)) {
        if let Some(fewer) = eliminate(&rows, hidden, &mut store.meter)? {
            rows = fewer;
        }
    }
    let mut rows = tidied(rows, &mut store.meter)?;
    if rows.len() <= MOST_TO_MINIMISE {
        for at in (0..rows.len()).rev() {
            let mut contrary = rows.clone();
            contrary[at].1 = !contrary[at].1;
            if is_unsatisfiable(contrary, &mut store.meter)? {
                rows.remove(at);
            }
        }
    }
    for &variable in &kept {
        let is_unmentioned = rows.iter().all(|(row, _)| row.coefficient(variable).is_none());
        if is_unmentioned && store.variable(variable).sort == Sort::Number {
            tests.push(Test::number(Term::Var(variable)));
        }
    }
    tests.extend(as_tests(store, &rows));
    Ok(tests)
}

/// The rows without the variable. `None` if a disequality is in the way.
fn eliminate(rows: &[Row], variable: u32, meter: &mut Meter) -> Result<Option<Vec<Row>>, Stop> {
    let (mut bounds, mut rest) = (Vec::new(), Vec::new());
    for row in rows {
        meter.spend(100)?;
        match row.0.isolate(variable, row.1) {
            Some(bound) => bounds.push(bound),
            None => rest.push(row.clone()),
        }
    }
    if let Some((_, value)) = bounds.iter().find(|(signs, _)| *signs == Signs::EQUAL) {
        rest.extend(bounds.iter().map(|(signs, limit)| (value.clone().minus(limit), *signs)));
    } else if bounds.iter().any(|(signs, _)| *signs == Signs::UNEQUAL) {
        return Ok(None);
    } else {
        for (above, lower) in bounds.iter().filter(|(signs, _)| signs.within(Signs::AT_LEAST)) {
            for (below, upper) in bounds.iter().filter(|(signs, _)| signs.within(Signs::AT_MOST)) {
                meter.spend(200)?;
                rest.push((lower.clone().minus(upper), above.between(*below)));
            }
        }
    }
    tidied(rest, meter).map(Some)
}

/// `false` also where it cannot tell.
fn is_unsatisfiable(mut rows: Vec<Row>, meter: &mut Meter) -> Result<bool, Stop> {
    /// Elimination can square the number of rows at each step.
    const MOST_ROWS: usize = 100;
    while let Some(variable) = rows.iter().filter_map(|(row, _)| row.youngest()).max() {
        match eliminate(&rows, variable, meter)? {
            Some(fewer) if fewer.len() > MOST_ROWS => return Ok(false),
            Some(fewer) => rows = fewer,
            None => rows.retain(|(row, signs)| {
                *signs != Signs::UNEQUAL || row.coefficient(variable).is_none()
            }),
        }
    }
    Ok(rows.iter().any(|(row, signs)| !Signs::of(&row.constant).within(*signs)))
}

/// Scales each row, and drops those that are true or that follow from a parallel one.
fn tidied(rows: Vec<Row>, meter: &mut Meter) -> Result<Vec<Row>, Stop> {
    let implies = |(a, signs): &Row, (b, wanted): &Row| {
        a.terms == b.terms && signs.shifted(&(&b.constant - &a.constant)).within(*wanted)
    };
    let mut kept: Vec<Row> = Vec::new();
    for (row, signs) in rows {
        meter.spend(100 + 20 * kept.len())?;
        let mut row = match row.isolate_youngest(signs) {
            Some((variable, signs, limit)) => (Linear::variable(variable).minus(&limit), signs),
            None if Signs::of(&row.constant).within(signs) => continue,
            None => (row, signs),
        };
        if let Some(twin) = kept.iter().position(|(other, _)| *other == row.0) {
            row.1 = row.1 & kept.remove(twin).1;
        }
        if row.1 == Signs::NONE {
            return Ok(vec![(Linear::default(), Signs::NONE)]);
        }
        if !kept.iter().any(|other| implies(other, &row)) {
            kept.retain(|other| !implies(&row, other));
            kept.push(row);
        }
    }
    Ok(kept)
}

/// By variable, and lower bounds first.
fn as_tests(store: &mut Store, rows: &[Row]) -> Vec<Test> {
    let bounds = rows.iter().filter_map(|(row, signs)| row.isolate_youngest(*signs));
    let bounds = bounds.sorted_by_key(|(variable, signs, _)| {
        (*variable, !signs.within(Signs::AT_LEAST), *signs == Signs::UNEQUAL)
    });
    let test = |(variable, signs, limit): (u32, Signs, Linear)| {
        Test::compare(Term::Var(variable), signs, limit.to_term(&mut store.terms))
    };
    bounds.map(test).collect()
}
