//! Judges terms, conditions and whole bodies against finished tables. It only reads.

mod conditions;
mod lookup;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use rayon::iter::Either;

pub(crate) use lookup::Lookups;

use crate::budget::{Meter, Stop};
use crate::kb::{Atom, Body, Datum, Table, Term, Undefined, Value, Values};

/// The settled value of each variable of a rule, if it has one yet.
pub(crate) type Bindings = Vec<Option<Datum>>;

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Undefined(Undefined),
    /// A variable that was needed has no value.
    Unbound,
    Stopped(Stop),
}

impl From<Undefined> for Failure {
    fn from(undefined: Undefined) -> Self {
        Self::Undefined(undefined)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// `Break` ends a search early.
pub(crate) type Searched = Result<ControlFlow<()>, Failure>;
/// Is called with each solution. The bindings are restored when it returns.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(&mut Bindings, &mut Meter) -> Searched;

pub(crate) const GO_ON: Searched = Ok(ControlFlow::Continue(()));
pub(crate) const DONE: Searched = Ok(ControlFlow::Break(()));

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub values: &'a Values,
    pub tables: &'a [Arc<Table>],
    pub lookups: &'a Lookups,
}

type Rows<'a> = Either<Range<u32>, std::iter::Copied<std::slice::Iter<'a, u32>>>;

impl<'a> Evaluator<'a> {
    /// The value of a term. That of a call is not settled.
    pub fn term(&self, term: &Term, bindings: &Bindings) -> Result<Datum, Failure> {
        match term {
            Term::Variable(variable) => {
                bindings[*variable as usize].clone().ok_or(Failure::Unbound)
            }
            Term::Value(value) => Ok(Datum::Known(*value)),
            Term::Compound(functor, args) => {
                Ok(Datum::Compound(*functor, self.terms(args, bindings)?).settled(self.values))
            }
            Term::Call(function, args) => {
                let args = args.iter().map(|arg| self.term(arg, bindings));
                let args = args.collect::<Result<smallvec::SmallVec<[_; 2]>, _>>()?;
                Ok(function.apply(&args, self.values)?)
            }
        }
    }

    /// The settled values of some terms.
    pub fn terms(&self, terms: &[Term], bindings: &Bindings) -> Result<Vec<Datum>, Failure> {
        terms.iter().map(|term| Ok(self.term(term, bindings)?.settled(self.values))).collect()
    }

    /// Whether a settled datum is an instance of a term without calls. Notes what it binds in `trail`.
    pub fn unify(
        &self,
        term: &Term,
        datum: &Datum,
        bindings: &mut Bindings,
        trail: &mut Vec<u32>,
    ) -> bool {
        match term {
            Term::Variable(variable) => match &mut bindings[*variable as usize] {
                Some(bound) => bound == datum,
                unbound => {
                    trail.push(*variable);
                    *unbound = Some(datum.clone());
                    datum.is_finite()
                }
            },
            Term::Value(value) => datum.known() == Some(*value),
            Term::Compound(functor, terms) => {
                let args = datum.args(self.values);
                let mut pairs = terms.iter().zip(&args);
                args.len() == terms.len()
                    && datum.root(self.values) == self.values.root(*functor)
                    && pairs.all(|(term, arg)| self.unify(term, arg, bindings, trail))
            }
            Term::Call(..) => false,
        }
    }

    /// Some rows, in order, among which are all that match the atom. If every argument has a
    /// value, they are just those.
    pub fn candidates(&self, atom: &Atom, bindings: &Bindings) -> Rows<'a> {
        let table = &self.tables[atom.predicate.index()];
        let mut known = smallvec::SmallVec::<[(usize, Value); 4]>::new();
        for (column, arg) in atom.args.iter().enumerate() {
            match self.term(arg, bindings).map(|datum| datum.settled(self.values)) {
                Ok(Datum::Known(value)) => known.push((column, value)),
                Ok(_) => return Either::Left(0..0),
                Err(_) => {}
            }
        }
        if known.len() == atom.args.len() || table.len() == 0 {
            let row = table.find(known.iter().map(|(_, value)| *value));
            return Either::Left(row.map_or(0..0, |row| row..row + 1));
        }
        let lists = known.iter().map(|&(column, value)| {
            self.lookups.rows_with(atom.predicate.index(), table, column, value)
        });
        lists
            .min_by_key(|rows| rows.len())
            .map_or(Either::Left(0..table.len()), |rows| Either::Right(rows.iter().copied()))
    }

    /// Visits each row that matches the atom, with the atom's variables bound to it.
    pub fn rows(
        &self,
        atom: &Atom,
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: &mut dyn FnMut(u32, &mut Bindings, &mut Meter) -> Searched,
    ) -> Searched {
        let table = &self.tables[atom.predicate.index()];
        let mut trail = Vec::new();
        for row in self.candidates(atom, bindings) {
            meter.spend(10)?;
            let mut pairs = atom.args.iter().zip(table.row(row));
            let matches = pairs
                .all(|(term, value)| self.unify(term, &Datum::Known(*value), bindings, &mut trail));
            let flow = if matches { visit(row, bindings, meter) } else { GO_ON };
            trail.drain(..).for_each(|variable| bindings[variable as usize] = None);
            if flow?.is_break() {
                return DONE;
            }
        }
        GO_ON
    }

    /// Visits each way in which the body holds.
    pub fn body(
        &self,
        body: &Body,
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: Visit,
    ) -> Searched {
        let atoms: Vec<_> = body.atoms.iter().collect();
        self.join(&atoms, bindings, meter, &mut |bindings, meter| {
            self.conditions(&body.conditions, bindings, meter, visit)
        })
    }

    /// Visits each way in which all the atoms hold, taking the most selective first.
    pub fn join(
        &self,
        atoms: &[&Atom],
        bindings: &mut Bindings,
        meter: &mut Meter,
        visit: Visit,
    ) -> Searched {
        let is_bound = |variable: u32| bindings[variable as usize].is_some();
        let mut open = Vec::new();
        for &atom in atoms {
            match self.candidates(atom, bindings).len() {
                0 => return GO_ON,
                // Skipping what is settled keeps the recursion as shallow as the number of variables.
                _ if atom.has_only(&is_bound) => {}
                count => open.push((count, atom)),
            }
        }
        let Some(best) = (0..open.len()).min_by_key(|&i| open[i].0) else {
            return visit(bindings, meter);
        };
        let (_, atom) = open.remove(best);
        let rest: Vec<_> = open.into_iter().map(|(_, atom)| atom).collect();
        self.rows(atom, bindings, meter, &mut |_, bindings, meter| {
            self.join(&rest, bindings, meter, visit)
        })
    }
}
