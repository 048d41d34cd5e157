//! The completion of a ground program as clauses: each rule holds, and each true atom has a rule.

use std::cmp::Ordering;

use rustsat::types::Lit;

use super::circuit::{Circuit, FALSE, TRUE};
use crate::asp::ground::{AggregateEvaluator, Ground, Instance, Literal, Semantics, Test};
use crate::budget::Stop;
use crate::csr::Csr;
use crate::kb::clingo::{integer, order};
use crate::kb::program::Sign;
use crate::kb::{AggregateFunction, Datum, KnowledgeBase, Number, Relation, Value, Values};

pub(super) struct Completion<'a> {
    pub ground: &'a Ground,
    pub circuit: Circuit,
    pub atoms: Vec<Lit>,
    pub tests: Vec<Lit>,
    /// For each instance, whether its body holds; constraints have `FALSE`, as nobody asks.
    pub bodies: Vec<Lit>,
    /// For each instance and head, whether the instance may support that head.
    pub supports: Csr<Lit>,
    /// The constraints that hold only under an assumption: each instance, with that literal.
    pub switches: Vec<(u32, Lit)>,
    /// The instances that can give an atom which is not certain.
    pub open: Vec<u32>,
}

impl<'a> Completion<'a> {
    /// If `is_switched`, each constraint outside the background gets a switch.
    pub fn new(
        kb: &KnowledgeBase,
        ground: &'a Ground,
        is_switched: bool,
        mut circuit: Circuit,
    ) -> Result<Self, Stop> {
        let atoms = (0..ground.atoms.len() as u32).map(|atom| match atom {
            _ if atom >= ground.atoms.possible() => FALSE,
            _ if ground.is_certain(atom) => TRUE,
            _ => circuit.fresh(),
        });
        let (atoms, (tests, bodies, supports, switches, open)) =
            (atoms.collect(), Default::default());
        let mut this = Self { ground, circuit, atoms, tests, bodies, supports, switches, open };
        for test in &ground.tests {
            let holds = this.test(test, &kb.values)?;
            this.tests.push(holds);
        }
        for (instance, number) in ground.instances.iter().zip(0..) {
            let is_open = instance.heads.iter().any(|head| !ground.is_certain(head.atom));
            this.open.extend(is_open.then_some(number));
            let literals = instance.body.iter().map(|literal| this.literal(*literal));
            let mut body: Vec<_> =
                literals.chain(instance.tests.iter().map(|&it| this.tests[it as usize])).collect();
            if !instance.heads.is_empty() || ground.note(instance).is_some() {
                this.add_rule(instance, body)?;
                continue;
            }
            let is_background = || kb.statement(instance.statement).is_background();
            if is_switched && !is_background() && !body.contains(&FALSE) {
                let switch = this.circuit.fresh();
                this.switches.push((number, switch));
                body.push(switch);
            }
            this.circuit.clause(body.into_iter().map(|literal| !literal))?;
            this.bodies.push(FALSE);
            this.supports.push([]);
        }
        for (atom, literal) in (0..).zip(&this.atoms).filter(|(_, literal)| **literal != TRUE) {
            let support = |&(instance, head): &(u32, u32)| this.supports[instance][head as usize];
            this.circuit.clause(ground.givers[atom].iter().map(support).chain([!*literal]))?;
        }
        Ok(this)
    }

    pub fn literal(&self, (sign, atom): Literal) -> Lit {
        if sign == Sign::Not { !self.atoms[atom as usize] } else { self.atoms[atom as usize] }
    }

    pub fn conjunction(&mut self, literals: &[Literal]) -> Result<Lit, Stop> {
        let literals: Vec<_> = literals.iter().map(|literal| self.literal(*literal)).collect();
        self.circuit.and(literals)
    }

    fn add_rule(&mut self, instance: &Instance, body: Vec<Lit>) -> Result<(), Stop> {
        let body = self.circuit.and(body)?;
        self.bodies.push(body);
        let (mut conditions, mut true_heads) = (Vec::new(), Vec::new());
        for head in &instance.heads {
            let condition = self.conjunction(&head.condition)?;
            conditions.push(condition);
            true_heads
                .push((head.atom, self.circuit.and([condition, self.atoms[head.atom as usize]])?));
        }
        if !true_heads.is_empty() && !self.ground.is_choice(instance) {
            self.circuit.clause(true_heads.iter().map(|it| it.1).chain([!body]))?;
        }
        let mut supports = Vec::new();
        if true_heads.len() > 1 && self.ground.semantics != Semantics::Stable {
            // The instance is the label of one atom at most.
            for (_, is_true) in true_heads {
                let label = self.circuit.fresh();
                [body, is_true].into_iter().try_for_each(|it| self.circuit.clause([!label, it]))?;
                supports.push(label);
            }
            let several = self.circuit.several(supports.iter().copied())?;
            self.circuit.clause([!several])?;
        } else {
            let atoms = true_heads
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| self.circuit.or(same.iter().map(|it| it.1)));
            let atoms: Vec<_> = atoms.collect::<Result<_, _>>()?;
            let several = if atoms.len() > 1 { self.circuit.several(atoms)? } else { FALSE };
            for condition in conditions {
                supports.push(self.circuit.and([body, condition, !several])?);
            }
        }
        self.supports.push(supports);
        Ok(())
    }

    fn test(&mut self, test: &Test, values: &Values) -> Result<Lit, Stop> {
        let Some(evaluator) = AggregateEvaluator::of(test.kind, values) else {
            let mut cases = Vec::new();
            for case in test.cases.iter() {
                let condition = self.conjunction(&case.condition)?;
                let literal = case.literal.map_or(FALSE, |literal| self.literal(literal));
                cases.push(self.circuit.or([!condition, literal])?);
            }
            return self.circuit.and(cases);
        };
        let mut tuples: Vec<(Value, Lit)> = Vec::new();
        for cases in test.cases.chunk_by(|a, b| a.tuple == b.tuple) {
            let conditions = cases.iter().map(|case| self.conjunction(&case.condition));
            let conditions: Vec<_> = conditions.collect::<Result<_, _>>()?;
            tuples.push((cases[0].tuple, self.circuit.or(conditions)?));
        }
        let mut guards = Vec::new();
        for &(relation, bound) in &test.guards {
            let bound = Datum::Known(bound);
            let mut exceeds = |or_equals: bool| {
                let least = if or_equals { Ordering::Equal } else { Ordering::Greater };
                let passes = |value: &Datum| order(value, &bound, values) >= least;
                if evaluator.is_extremum() {
                    // A maximum passes if some term does, and a minimum fails if some term does.
                    let is_max = evaluator.fold == AggregateFunction::Max;
                    let decides = |value: &Datum| passes(value) == is_max;
                    let deciding =
                        tuples.iter().filter(|it| evaluator.first(it.0).iter().any(decides));
                    let by_none = decides(&evaluator.value(&[])).then_some(TRUE);
                    let decided = self.circuit.or(deciding.map(|it| it.1).chain(by_none))?;
                    return Ok(if is_max { decided } else { !decided });
                }
                let Some(bound) = integer(&bound, values) else {
                    let always = passes(&Datum::Number(Number::Integer(0)));
                    return Ok(if always { TRUE } else { FALSE });
                };
                let terms: Vec<_> =
                    tuples.iter().filter_map(|it| Some((evaluator.weight(it.0)?, it.1))).collect();
                self.circuit.at_least(&terms, i64::from(bound) + i64::from(!or_equals))
            };
            guards.push(match relation {
                Relation::GreaterOrEqual => exceeds(true)?,
                Relation::Greater => exceeds(false)?,
                Relation::Less => !exceeds(true)?,
                Relation::LessOrEqual => !exceeds(false)?,
                Relation::Equal | Relation::Differ => {
                    let between = [exceeds(true)?, !exceeds(false)?];
                    let equals = self.circuit.and(between)?;
                    if relation == Relation::Equal { equals } else { !equals }
                }
            });
        }
        let holds = self.circuit.and(guards)?;
        Ok(if test.sign() == Sign::Not { !holds } else { holds })
    }
}
