//! Seeded random stratified programs that are made to reach every kind of join plan.
//!
//! A column holds either numbers or any terms, and only numbers are computed with, so no value is
//! undefined. A head's arithmetic is a remainder and its terms are flat, so every chase ends.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::syntax::{Atom, Condition, Fold, Operator, Relation, Rule, Term};

/// The planner keeps several join orders for up to seven atoms, and one order for more.
const BODY_LENGTHS: [usize; 12] = [1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 8];
const ARITIES: [usize; 10] = [0, 1, 1, 2, 2, 2, 3, 3, 4, 5];
/// `f` has two arities, and shares one with `g`: a match has to check both name and arity.
const FUNCTORS: [(char, usize); 4] = [('f', 1), ('f', 1), ('g', 1), ('f', 2)];

pub struct Program {
    /// In the order of their strata, facts first.
    pub rules: Vec<Rule>,
    /// Atoms with variables in some columns.
    pub goals: Vec<Atom>,
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Number,
    Any,
}

#[derive(Clone)]
struct Predicate {
    name: char,
    columns: Vec<Sort>,
    stratum: usize,
}

/// The variables that a term may use.
#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<char>,
    terms: Vec<char>,
}

struct Generator {
    rng: Rng,
    /// The numbers in facts are below this.
    numbers: i64,
    skew: i32,
    predicates: Vec<Predicate>,
    facts: BTreeSet<Atom>,
}

impl Program {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        // A crowded table has more rows than the 64 that one task of a join takes.
        let is_crowded = rng.u8(..25) == 0;
        let numbers = if is_crowded { 13 } else { rng.i64(2..=4) };
        let skew = if is_crowded { 1 } else { rng.i32(1..=3) };
        let (predicates, facts) = Default::default();
        Generator { rng, numbers, skew, predicates, facts }.program(is_crowded)
    }

    /// A rule a line.
    pub fn text(&self) -> String {
        self.rules.iter().map(|rule| format!("{rule}\n")).collect()
    }
}

impl Generator {
    fn program(mut self, is_crowded: bool) -> Program {
        let first = Predicate { name: 'p', columns: vec![Sort::Number; 2], stratum: 0 };
        self.predicates.push(first.clone());
        for (name, stratum) in [('q', 0), ('r', 1), ('s', 1), ('t', 2), ('u', 2)] {
            let arity = self.pick(&ARITIES).min(if is_crowded { 2 } else { 5 });
            let sort = |_| if self.chance(0.2) { Sort::Any } else { Sort::Number };
            let columns = (0..arity).map(sort).collect();
            self.predicates.push(Predicate { name, columns, stratum });
        }
        for (predicate, rows) in [(0, if is_crowded { 400 } else { 8 }), (1, 6)] {
            for _ in 0..rows {
                let fact = self.atom(&self.predicates[predicate].clone(), &Scope::default());
                self.facts.insert(fact);
            }
        }

        let mut rules = Vec::new();
        for predicate in self.predicates.clone().iter().filter(|it| it.stratum > 0) {
            if self.chance(0.6) {
                let scope = Scope { numbers: vec!['X', 'Y'], terms: Vec::new() };
                let source = Atom(first.name, vec![Term::Variable('X'), Term::Variable('Y')]);
                let head = self.atom(predicate, &scope);
                rules.push(Rule::new(head, vec![source], predicate.stratum));
            }
            for _ in 0..self.rng.usize(1..=3) {
                let rule = self.rule(predicate);
                // From eight copies on, the chase runs plain ones as one rule over a table.
                for _ in 1..if self.chance(0.08) { self.rng.usize(7..=12) } else { 0 } {
                    rules.push(self.with_other_numbers(&rule));
                }
                (0..self.rng.usize(..=2)).for_each(|_| self.support(&rule));
                rules.push(rule);
            }
        }
        let goals = (0..self.rng.usize(1..=2)).map(|_| self.goal()).collect();
        let facts = self.facts.into_iter().map(|fact| Rule::new(fact, Vec::new(), 0));
        Program { rules: facts.chain(rules).collect(), goals }
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn predicate(&mut self, is_fit: impl Fn(usize) -> bool) -> Predicate {
        let fit: Vec<_> = self.predicates.iter().filter(|it| is_fit(it.stratum)).cloned().collect();
        self.pick(&fit)
    }

    /// Skew makes the small numbers commoner, so the best join order depends on the values.
    fn number(&mut self) -> Term {
        Term::Number((self.numbers as f64 * self.rng.f64().powi(self.skew)) as i64)
    }

    fn compound(&mut self, scope: &Scope) -> Term {
        let (functor, arity) = self.pick(&FUNCTORS);
        Term::Function(functor, (0..arity).map(|_| self.operand(Sort::Number, scope)).collect())
    }

    /// A variable or a ground term.
    fn operand(&mut self, sort: Sort, scope: &Scope) -> Term {
        let variables = if sort == Sort::Number { &scope.numbers } else { &scope.terms };
        match sort {
            _ if !variables.is_empty() && self.chance(0.88) => Term::Variable(self.pick(variables)),
            Sort::Number => self.number(),
            Sort::Any if self.chance(0.3) => Term::Function('a', Vec::new()),
            Sort::Any => self.compound(&Scope::default()),
        }
    }

    fn arithmetic(&mut self, scope: &Scope) -> Term {
        let operator = self.pick(&[Operator::Add, Operator::Subtract, Operator::Multiply]);
        let operands = [(); 2].map(|()| self.operand(Sort::Number, scope));
        Term::Call(operator, operands.into())
    }

    fn atom(&mut self, predicate: &Predicate, scope: &Scope) -> Atom {
        let arg = |&sort: &Sort| match sort == Sort::Any && self.chance(0.4) {
            true => self.compound(scope),
            false => self.operand(sort, scope),
        };
        Atom(predicate.name, predicate.columns.iter().map(arg).collect())
    }

    fn rule(&mut self, predicate: &Predicate) -> Rule {
        let length = self.pick(&BODY_LENGTHS);
        // With more variables than this, a body would have too many instances.
        let most = if self.numbers > 4 { 2 } else { 8 - self.numbers as usize };
        let count = most.min(self.rng.usize(2..=4) + length / 3);
        let mut scope =
            Scope { numbers: "UVWXYZ".chars().take(count).collect(), terms: vec!['S', 'T'] };
        let mut atoms = Vec::new();
        for _ in 0..length {
            let source = self.predicate(|stratum| stratum <= predicate.stratum);
            atoms.push(self.atom(&source, &scope));
        }
        let is_bound = |name: &char| atoms.iter().any(|atom| atom.to_string().contains(*name));
        scope.numbers.retain(is_bound);
        scope.terms.retain(is_bound);

        // These the join decides alone. The evaluator takes every other kind of condition.
        let mut conditions = Vec::new();
        for _ in 0..self.pick(&[0, 1, 1, 2]) {
            let sort = if scope.terms.len() > 1 { Sort::Any } else { Sort::Number };
            let sides = [(); 2].map(|()| self.operand(sort, &scope));
            let relation = if self.chance(0.8) { Relation::Differ } else { Relation::Equal };
            conditions
                .extend((sides[0] != sides[1]).then_some(Condition::Compare(relation, sides)));
        }
        let is_plain = self.chance(0.5);
        for result in ['M', 'N'].into_iter().take(if is_plain { 0 } else { self.rng.usize(1..=2) })
        {
            conditions.push(self.condition(&mut scope, result, predicate.stratum));
        }
        let arg = |&sort: &Sort| match sort {
            _ if is_plain || self.chance(0.8) => self.operand(sort, &scope),
            Sort::Any => self.compound(&scope),
            Sort::Number => self.remainder(&scope),
        };
        let head = Atom(predicate.name, predicate.columns.iter().map(arg).collect());
        Rule { head, atoms, conditions, stratum: predicate.stratum }
    }

    fn remainder(&mut self, scope: &Scope) -> Term {
        Term::Call(Operator::Remainder, [self.arithmetic(scope), Term::Number(self.numbers)].into())
    }

    /// If the condition gives a new variable its value, that variable is `result`.
    fn condition(&mut self, scope: &mut Scope, result: char, stratum: usize) -> Condition {
        let lower = self.predicate(|other| other < stratum);
        match self.rng.u8(..9) {
            0 => {
                let sides = [self.operand(Sort::Number, scope), self.arithmetic(scope)];
                Condition::Compare(self.pick(&[Relation::Less, Relation::AtLeast]), sides)
            }
            // An equality from which the join can compute a variable that an atom also binds.
            1 | 2 => {
                let mut sides = match scope.terms.is_empty() {
                    true => [self.operand(Sort::Number, scope), self.arithmetic(scope)],
                    false => [self.operand(Sort::Any, scope), self.compound(scope)],
                };
                self.rng.shuffle(&mut sides);
                Condition::Compare(Relation::Equal, sides)
            }
            3 => {
                let value = self.remainder(scope);
                scope.numbers.push(result);
                Condition::Assign(result, value)
            }
            4..=6 => {
                let mut with_wildcard = scope.clone();
                with_wildcard.numbers.push('_');
                with_wildcard.terms.push('_');
                Condition::Absent(self.atom(&lower, &with_wildcard))
            }
            _ => {
                let has_numbers = lower.columns.contains(&Sort::Number);
                let source = if has_numbers { lower } else { self.predicates[0].clone() };
                let mut inside = scope.clone();
                inside.numbers.push('B');
                let mut atom = self.atom(&source, &inside);
                let column = source.columns.iter().position(|&sort| sort == Sort::Number);
                atom.1[column.unwrap()] = Term::Variable('A');
                scope.numbers.push(result);
                let fold = self.pick(&[Fold::Count, Fold::Min, Fold::Max, Fold::Sum]);
                Condition::Aggregate(result, fold, atom)
            }
        }
    }

    /// The same rule with other numbers as the arguments of its atoms.
    fn with_other_numbers(&mut self, rule: &Rule) -> Rule {
        let mut rule = rule.clone();
        let args = rule.atoms.iter_mut().chain([&mut rule.head]).flat_map(|atom| &mut atom.1);
        args.filter(|arg| matches!(arg, Term::Number(_))).for_each(|arg| *arg = self.number());
        rule
    }

    /// States the atoms of one instance. By chance alone, a long body would hardly ever hold.
    fn support(&mut self, rule: &Rule) {
        let sort = |name| if "ST".contains(name) { Sort::Any } else { Sort::Number };
        let value = |name| (name, self.operand(sort(name), &Scope::default()));
        let values: Vec<_> = "STUVWXYZ".chars().map(value).collect();
        self.facts.extend(rule.atoms.iter().map(|atom| crate::plain::ground(atom, &values)));
    }

    fn goal(&mut self) -> Atom {
        let predicate = self.predicate(|stratum| stratum > 0);
        let arg = |(&sort, name): (&Sort, char)| match self.chance(0.45) {
            true => self.operand(sort, &Scope::default()),
            false => Term::Variable(name),
        };
        Atom(predicate.name, predicate.columns.iter().zip('A'..).map(arg).collect())
    }
}
