//! Gates over a SAT solver. Each output is equivalent to its definition, so any of them may be
//! negated or assumed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;
use rustsat::types::Lit;

use crate::budget::{Budget, Meter, Stop};
use crate::minimal_sets::{Sat, Solver};

pub(super) const TRUE: Lit = Lit::positive(0);
pub(super) const FALSE: Lit = Lit::negative(0);

/// A decision diagram propagates best, but can be as wide as the bound. Past this many nodes for
/// each term, a sum is added in binary.
const WIDEST: usize = 200;

pub(super) struct Circuit {
    pub sat: Sat,
    pub solver: Solver,
    pub meter: Meter,
    variables: u32,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
    sums: FxHashMap<Vec<(i64, Lit)>, Vec<Lit>>,
}

impl Circuit {
    pub fn new(solver: Solver, budget: &Budget) -> Result<Self, Stop> {
        let (mut sat, meter) = (Sat::new(solver, 1, budget)?, Meter::new(budget));
        sat.add([(0, true)])?;
        let (conjunctions, sums) = Default::default();
        Ok(Self { sat, solver, meter, variables: 1, conjunctions, sums })
    }

    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit::positive(self.variables - 1)
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<(), Stop> {
        let literals: Vec<_> = literals.into_iter().filter(|it| *it != FALSE).collect();
        self.meter.spend(20 * (1 + literals.len()))?;
        if literals.contains(&TRUE) {
            return Ok(());
        }
        self.sat.add(literals.into_iter().map(|it| (it.vidx32(), it.is_pos())))
    }

    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        self.meter.spend(100 + self.variables as usize)?;
        self.sat.reserve(self.variables)?;
        self.sat.solve_assuming(assumptions)
    }

    /// The value in the assignment that `solve` has just found.
    pub fn value(&self, literal: Lit) -> bool {
        self.sat.value(literal.vidx32()) == literal.is_pos()
    }

    pub fn and(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<Lit, Stop> {
        let mut inputs: Vec<_> = literals.into_iter().filter(|it| *it != TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Ok(TRUE),
            [only] => return Ok(only),
            _ if inputs.contains(&FALSE) => return Ok(FALSE),
            _ => {}
        }
        if let Some(known) = self.conjunctions.get(&inputs) {
            return Ok(*known);
        }
        let output = self.fresh();
        inputs.iter().try_for_each(|input| self.clause([!output, *input]))?;
        self.clause(inputs.iter().map(|input| !*input).chain([output]))?;
        self.conjunctions.insert(inputs, output);
        Ok(output)
    }

    pub fn or(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<Lit, Stop> {
        Ok(!self.and(literals.into_iter().map(|literal| !literal))?)
    }

    pub fn several(&mut self, literals: impl IntoIterator<Item = Lit>) -> Result<Lit, Stop> {
        self.at_least(&Vec::from_iter(literals.into_iter().map(|literal| (1, literal))), 2)
    }

    /// Whether the weights of the true literals add up to the bound or more.
    pub fn at_least(&mut self, weighted: &[(i64, Lit)], mut bound: i64) -> Result<Lit, Stop> {
        let mut terms = Vec::new();
        for &(weight, literal) in weighted {
            bound -= weight.min(0);
            match (weight.abs(), if weight < 0 { !literal } else { literal }) {
                (weight, TRUE) => bound -= weight,
                (0, _) | (_, FALSE) => {}
                term => terms.push(term),
            }
        }
        terms.sort_by_key(|(weight, _)| std::cmp::Reverse(*weight));
        match self.diagram(&terms, bound)? {
            Some(output) => Ok(output),
            None => self.compare(terms, bound),
        }
    }

    /// A node asks whether the terms from some position on reach what is still missing.
    fn diagram(&mut self, terms: &[(i64, Lit)], bound: i64) -> Result<Option<Lit>, Stop> {
        let mut left: i64 = terms.iter().map(|(weight, _)| weight).sum();
        let mut layers = vec![BTreeSet::from_iter((1..=left).contains(&bound).then_some(bound))];
        let mut nodes = 0;
        for (position, (weight, _)) in terms.iter().enumerate() {
            left -= weight;
            let next = layers[position].iter().flat_map(|missing| [*missing, missing - weight]);
            layers.push(next.filter(|missing| (1..=left).contains(missing)).collect());
            nodes += layers[position].len();
            self.meter.spend(1 + 20 * layers[position].len())?;
            if nodes > WIDEST * terms.len() {
                return Ok(None);
            }
        }
        let node = |layer: &BTreeMap<i64, Lit>, missing: i64| {
            layer.get(&missing).copied().unwrap_or(if missing <= 0 { TRUE } else { FALSE })
        };
        let mut below = BTreeMap::new();
        for ((weight, literal), layer) in terms.iter().zip(layers).rev() {
            let mut built = BTreeMap::new();
            for missing in layer {
                let taken = self.and([*literal, node(&below, missing - weight)])?;
                built.insert(missing, self.or([taken, node(&below, missing)])?);
            }
            below = built;
        }
        Ok(Some(node(&below, bound)))
    }

    /// The bound is positive, and no more than the sum of all weights.
    fn compare(&mut self, terms: Vec<(i64, Lit)>, bound: i64) -> Result<Lit, Stop> {
        let bits = match self.sums.get(&terms) {
            Some(bits) => bits.clone(),
            None => self.binary_sum(&terms)?,
        };
        self.sums.insert(terms, bits.clone());
        let mut bits = bits.iter().enumerate();
        bits.try_fold(TRUE, |lower, (place, bit)| {
            if bound >> place & 1 == 1 { self.and([*bit, lower]) } else { self.or([*bit, lower]) }
        })
    }

    /// The bits of the sum, the lowest first.
    fn binary_sum(&mut self, terms: &[(i64, Lit)]) -> Result<Vec<Lit>, Stop> {
        let (mut bits, mut carries) = (Vec::new(), VecDeque::new());
        for place in 0..i64::BITS - 1 {
            let mut column = std::mem::take(&mut carries);
            column
                .extend(terms.iter().filter(|(weight, _)| weight >> place & 1 == 1).map(|it| it.1));
            while column.len() > 1 {
                let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(FALSE));
                let (half, first) = self.half_adder(a, b)?;
                let (sum, second) = self.half_adder(half, c)?;
                column.push_back(sum);
                carries.push_back(self.or([first, second])?);
            }
            bits.push(column.pop_front().unwrap_or(FALSE));
        }
        Ok(bits)
    }

    fn half_adder(&mut self, a: Lit, b: Lit) -> Result<(Lit, Lit), Stop> {
        let (carry, any) = (self.and([a, b])?, self.or([a, b])?);
        Ok((self.and([any, !carry])?, carry))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_encodings_of_a_sum_agree_with_addition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut circuit = Circuit::new(Solver::default(), &Budget::default()).unwrap();
            let terms: Vec<_> = (0..5).map(|_| (rng.i64(1..40), circuit.fresh())).collect();
            let bound = rng.i64(1..=terms.iter().map(|it| it.0).sum());
            let outputs = [circuit.at_least(&terms, bound), circuit.compare(terms.clone(), bound)];
            for taken in 0..32 {
                let is_taken = |position: usize| taken >> position & 1 == 1;
                let inputs: Vec<_> = (0..5)
                    .map(|it| if is_taken(it) { terms[it].1 } else { !terms[it].1 })
                    .collect();
                let sum: i64 = (0..5).filter(|&it| is_taken(it)).map(|it| terms[it].0).sum();
                assert!(circuit.solve(&inputs).unwrap());
                assert_eq!(outputs.map(|it| circuit.value(it.unwrap())), [sum >= bound; 2]);
            }
        }
    }
}
