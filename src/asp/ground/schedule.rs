//! Puts comparisons and intervals in an order in which each has the values that it needs.

use crate::kb::clingo::{Operator, UNDEFINED, special};
use crate::kb::program::Computation;
use crate::kb::{Condition, Constant, Function, Kind, Relation, Term, Value, Values};

/// The constants that conditions are made with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marks {
    pub undefined: Value,
    one: Value,
}

fn call(operator: Operator, args: &[&Term]) -> Term {
    Term::Call(Function::Clingo(operator), args.iter().map(|&arg| arg.clone()).collect())
}

/// Conditions in order, and the computations that still wait for a value.
#[derive(Clone)]
pub(crate) struct Schedule {
    marks: Marks,
    pub bound: Vec<bool>,
    pub conditions: Vec<Condition>,
    pub waiting: Vec<Computation>,
}

impl Marks {
    pub fn new(values: &mut Values) -> Self {
        let one = values.intern(&Constant::new(Kind::Number, "1"));
        Self { undefined: values.intern(&special(UNDEFINED)), one }
    }

    pub fn schedule(self, bound: Vec<bool>) -> Schedule {
        Schedule { marks: self, bound, conditions: Vec::new(), waiting: Vec::new() }
    }

    /// The condition that two terms with values are defined and so related.
    pub fn test(self, relation: Relation, left: &Term, right: &Term) -> Condition {
        match relation {
            Relation::Equal if !left.has_call() || !right.has_call() => {}
            Relation::Differ if !left.has_call() && !right.has_call() => {}
            _ => {
                let holds = call(Operator::Holds(relation), &[left, right]);
                return Condition::Compare(Relation::Equal, Term::Value(self.one), holds);
            }
        }
        Condition::Compare(relation, left.clone(), right.clone())
    }
}

impl Schedule {
    pub fn knows(&self, term: &Term) -> bool {
        term.has_only(&|variable| self.bound[variable as usize])
    }

    pub fn bind(&mut self, term: &Term) {
        term.each_variable(&mut |variable| self.bound[variable as usize] = true);
    }

    /// Tests come first and intervals last, which keeps the search narrow.
    pub fn add(&mut self, computations: impl IntoIterator<Item = Computation>) {
        self.waiting.extend(computations);
        loop {
            let mut waiting = std::mem::take(&mut self.waiting);
            waiting.retain(|computation| !self.try_test(computation));
            let assigned = waiting.iter().position(|computation| self.try_assign(computation));
            let next = assigned.or_else(|| waiting.iter().position(|it| self.try_interval(it)));
            next.map(|position| waiting.remove(position));
            self.waiting = waiting;
            if next.is_none() {
                return;
            }
        }
    }

    fn try_test(&mut self, computation: &Computation) -> bool {
        match computation {
            Computation::Compare(relation, left, right)
                if self.knows(left) && self.knows(right) =>
            {
                self.conditions.push(self.marks.test(*relation, left, right));
            }
            Computation::Interval(variable, low, high)
                if self.bound[*variable as usize] && self.knows(low) && self.knows(high) =>
            {
                let (variable, marks) = (Term::Variable(*variable), self.marks);
                let [start, end] =
                    [Operator::Start, Operator::End].map(|it| call(it, &[low, high]));
                self.conditions.extend([
                    marks.test(Relation::LessOrEqual, &start, &variable),
                    marks.test(Relation::Less, &variable, &end),
                ]);
            }
            _ => return false,
        }
        true
    }

    fn try_assign(&mut self, computation: &Computation) -> bool {
        let Computation::Compare(Relation::Equal, left, right) = computation else { return false };
        let (open, known) = if self.knows(left) { (right, left) } else { (left, right) };
        let solved = self.knows(known).then(|| self.solved(open, known.clone())).flatten();
        let Some((pattern, value)) = solved else { return false };
        self.bind(pattern);
        let is_computed = value.has_call();
        self.conditions.push(Condition::Compare(Relation::Equal, pattern.clone(), value));
        if is_computed && matches!(pattern, Term::Variable(_)) {
            let undefined = Term::Value(self.marks.undefined);
            self.conditions.push(Condition::Compare(Relation::Differ, pattern.clone(), undefined));
        }
        // Undoing a product rounds, so the equation is checked as it was written.
        !open.has_call() || self.try_test(computation)
    }

    /// The pattern inside `open`, and the value that it must have for `open` to have `value`.
    fn solved<'t>(&self, open: &'t Term, value: Term) -> Option<(&'t Term, Term)> {
        let Term::Call(Function::Clingo(operator), args) = open else { return Some((open, value)) };
        let is_fixed = |term: &Term| matches!(term, Term::Value(_));
        let (inner, inverse) = match (operator, &args[..]) {
            (Operator::Negate, [inner]) => (inner, call(Operator::Negate, &[&value])),
            (Operator::Subtract, [fixed, inner]) if is_fixed(fixed) => {
                (inner, call(Operator::Subtract, &[fixed, &value]))
            }
            (Operator::Subtract, [inner, fixed]) if is_fixed(fixed) => {
                (inner, call(Operator::Add, &[&value, fixed]))
            }
            (Operator::Add, [inner, fixed] | [fixed, inner]) if is_fixed(fixed) => {
                (inner, call(Operator::Subtract, &[&value, fixed]))
            }
            (Operator::Multiply, [inner, fixed] | [fixed, inner]) if is_fixed(fixed) => {
                (inner, call(Operator::Divide, &[&value, fixed]))
            }
            _ => return None,
        };
        self.solved(inner, inverse)
    }

    fn try_interval(&mut self, computation: &Computation) -> bool {
        let Computation::Interval(variable, low, high) = computation else { return false };
        let is_ready = self.knows(low) && self.knows(high);
        if is_ready {
            let [start, end] = [Operator::Start, Operator::End].map(|it| call(it, &[low, high]));
            self.conditions
                .push(Condition::Range(*variable, vec![start, end, Term::Value(self.marks.one)]));
            self.bound[*variable as usize] = true;
        }
        is_ready
    }
}

/// What a computation computes; it is dropped where one of these is undefined.
pub(super) fn calls(computation: &Computation) -> Vec<Term> {
    match computation {
        Computation::Compare(_, left, right) => {
            [left, right].into_iter().filter(|it| it.has_call()).cloned().collect()
        }
        Computation::Interval(_, low, high) => vec![call(Operator::Subtract, &[high, low])],
    }
}
