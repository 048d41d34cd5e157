//! Rules in the form that joins run on: every argument is a slot in an array of values.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::kb::{Atom, Condition, KnowledgeBase, Relation, Rule, Term, Value, variables_in};

pub(super) type Slot = u32;
pub(super) type Slots = SmallVec<[Slot; 4]>;

/// Holds the id of the rule's statement, so that a table of rules can supply it like any value.
pub(super) const STATEMENT: Slot = 0;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct FlatAtom {
    pub table: usize,
    pub slots: Slots,
}

/// `whole` is the function term whose functor and arguments are `parts`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Compound {
    pub whole: Slot,
    pub parts: Slots,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Compound(Compound),
    Equal(Slot, Slot),
    Differ(Slot, Slot),
    /// A condition that the body atoms give all its inputs. Trying it early only saves work.
    Early {
        condition: usize,
        inputs: Slots,
    },
    /// An equality that can compute a variable of a body atom, which spares a scan.
    Computed {
        condition: usize,
        inputs: Slots,
        output: Slot,
    },
}

impl Test {
    pub fn slots(&self) -> Slots {
        match self {
            Self::Compound(Compound { whole: last, parts: slots })
            | Self::Computed { inputs: slots, output: last, .. } => {
                slots.iter().chain([last]).copied().collect()
            }
            Self::Equal(a, b) | Self::Differ(a, b) => Slots::from_slice(&[*a, *b]),
            Self::Early { inputs, .. } => inputs.clone(),
        }
    }
}

/// A rule without the values of its constants.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    /// An argument that the evaluator computes has the slot `STATEMENT`.
    pub head: FlatAtom,
    /// The premises, then any atoms that the chase added for its own ends.
    pub body: Vec<FlatAtom>,
    pub premises: usize,
    pub tests: Vec<Test>,
    /// The position of the rule in the knowledge base, if the evaluator must finish each instance:
    /// test its conditions or compute its head.
    pub evaluated: Option<usize>,
    /// Whether the evaluator computes the head. Else its slots give it.
    pub computes_head: bool,
    /// The slots of the rule's variables that its atoms bind.
    pub joined: Slots,
    /// Those of them that the evaluator reads.
    pub read: Slots,
    /// Whether its head can hold a constant that no premise has.
    pub invents: bool,
    /// The tables that it negates or aggregates.
    pub nonmonotone: Vec<usize>,
    /// The slots that have their values from the start.
    pub constants: Slots,
}

#[derive(Clone, Debug)]
pub(super) struct FlatRule {
    pub shape: Shape,
    /// The value of each slot before a join; it matters only for the constants.
    pub slots: Vec<Value>,
    /// The positions in the knowledge base of the rules that it stands for. A rule that the chase
    /// added for its own ends has none.
    pub numbers: SmallVec<[u32; 2]>,
}

impl Shape {
    /// Whether a join that starts from the head has a key for each body atom. Without that it scans
    /// a whole table for each head, as `p(Y) :- p(X), n(Y), Y = X + 1` does for `p(X)`.
    ///
    /// An atom such as `n(_)` needs no key, since each of its rows gives an instance.
    pub fn is_keyed_by_head(&self) -> bool {
        const LONGEST_BODY: usize = 64;
        if self.computes_head || self.body.len() > LONGEST_BODY {
            return false;
        }
        let tested = self.tests.iter().flat_map(Test::slots).chain(self.read.iter().copied());
        let stated = self.body.iter().flat_map(|atom| &atom.slots).chain(&self.constants);
        let uses = stated.copied().chain(tested).counts();
        let mut open = Vec::from_iter(
            self.body.iter().filter(|it| it.slots.iter().any(|slot| uses[slot] > 1)),
        );
        let mut keys = Vec::from_iter(self.head.slots.iter().copied());
        loop {
            keys.retain(|slot| !self.constants.contains(slot));
            let is_bound = |slot: &Slot| keys.contains(slot) || self.constants.contains(slot);
            let is_keyed = |atom: &mut &FlatAtom| {
                atom.slots.iter().any(|slot| keys.contains(slot)) || atom.slots.iter().all(is_bound)
            };
            let mut gained: Slots =
                open.extract_if(.., is_keyed).flat_map(|it| it.slots.clone()).collect();
            let gives_all = |test: &&Test| match test {
                Test::Equal(a, b) => is_bound(a) || is_bound(b),
                Test::Compound(term) => is_bound(&term.whole) || term.parts.iter().all(is_bound),
                Test::Computed { inputs, .. } => inputs.iter().all(is_bound),
                Test::Differ(..) | Test::Early { .. } => false,
            };
            gained.extend(self.tests.iter().filter(gives_all).flat_map(Test::slots));
            gained.retain(|slot| !is_bound(slot));
            if gained.is_empty() {
                return open.is_empty();
            }
            keys.extend(gained);
        }
    }
}

impl FlatRule {
    pub fn new(number: usize, rule: &Rule) -> Self {
        let mut slots = vec![Value::default(); 1 + rule.variables.len()];
        slots[STATEMENT as usize] = Value(rule.statement.0);
        let shape = Shape {
            premises: rule.body.atoms.len(),
            constants: Slots::from_elem(STATEMENT, 1),
            ..Shape::default()
        };
        let mut flat = Self { shape, slots, numbers: SmallVec::from_elem(number as u32, 1) };
        flat.shape.body = rule.body.atoms.iter().map(|atom| flat.atom(atom)).collect();
        flat.shape.nonmonotone =
            rule.body.nonmonotone_predicates().iter().map(|predicate| predicate.index()).collect();

        let joined = slots_of(rule.body.atoms.iter().flat_map(|atom| &atom.args));
        let is_simple = |term: &Term| match term {
            Term::Variable(variable) => joined.contains(&(1 + variable)),
            _ => matches!(term, Term::Value(_)),
        };
        flat.shape.computes_head = !rule.head.args.iter().all(is_simple);
        let mut is_evaluated = flat.shape.computes_head;
        for (number, condition) in rule.body.conditions.iter().enumerate() {
            match condition {
                Condition::Compare(
                    relation @ (Relation::Equal | Relation::Differ),
                    left,
                    right,
                ) if is_simple(left) && is_simple(right) => {
                    let (left, right) = (flat.term(left), flat.term(right));
                    let test =
                        if *relation == Relation::Equal { Test::Equal } else { Test::Differ };
                    flat.shape.tests.push(test(left, right));
                }
                _ => {
                    is_evaluated = true;
                    flat.shape.tests.extend(shortcut(number, condition, &joined));
                }
            }
        }
        if flat.shape.computes_head {
            let is_joined = |variable: u32| joined.contains(&(1 + variable));
            flat.shape.invents =
                rule.head.args.iter().any(|arg| arg.has_call() || !arg.has_only(&is_joined));
            let slot = |arg: &Term| match arg {
                Term::Variable(variable) if is_joined(*variable) => 1 + variable,
                _ => STATEMENT,
            };
            let slots = rule.head.args.iter().map(slot).collect();
            flat.shape.head = FlatAtom { table: rule.head.predicate.index(), slots };
        } else {
            flat.shape.head = flat.atom(&rule.head);
        }
        if is_evaluated {
            let inputs = rule.body.conditions.iter().flat_map(|condition| {
                let tested = match condition {
                    Condition::Range(variable, _) => Some(*variable),
                    Condition::Aggregate(aggregate) => Some(aggregate.result),
                    _ => None,
                };
                condition.inputs().into_iter().chain(tested)
            });
            let read = inputs.chain(variables_in(&rule.head.args)).map(|variable| 1 + variable);
            flat.shape.read = read.filter(|slot| joined.contains(slot)).collect();
            (flat.shape.evaluated, flat.shape.joined) = (Some(number), joined);
        }
        flat
    }

    /// The rule with its head as one more body atom, right after the premises. A join that starts
    /// from that atom finds the instances that derive it.
    pub fn backward(number: usize, rule: &Rule) -> Self {
        let mut flat = Self::new(number, rule);
        let mut head = flat.shape.head.clone();
        for (slot, arg) in head.slots.iter_mut().zip(&rule.head.args) {
            let is_joined = |variable: u32| flat.shape.joined.contains(&(1 + variable));
            // An argument that cannot be matched is compared only once it has been computed.
            *slot = match *slot {
                STATEMENT if !arg.has_call() && arg.has_only(&is_joined) => flat.term(arg),
                STATEMENT => flat.new_slot(Value::default()),
                slot => slot,
            };
        }
        flat.shape.body.push(head);
        flat
    }

    fn atom(&mut self, atom: &Atom) -> FlatAtom {
        let slots = atom.args.iter().map(|term| self.term(term)).collect();
        FlatAtom { table: atom.predicate.index(), slots }
    }

    fn term(&mut self, term: &Term) -> Slot {
        match term {
            Term::Variable(variable) => 1 + variable,
            Term::Value(value) => self.constant(*value),
            Term::Compound(functor, args) => {
                let mut parts = Slots::from_elem(self.constant(*functor), 1);
                parts.extend(args.iter().map(|arg| self.term(arg)));
                let whole = self.new_slot(Value::default());
                self.shape.tests.push(Test::Compound(Compound { whole, parts }));
                whole
            }
            // Only the evaluator meets calls.
            Term::Call(..) => STATEMENT,
        }
    }

    fn constant(&mut self, value: Value) -> Slot {
        let slot = self.new_slot(value);
        self.shape.constants.push(slot);
        slot
    }

    fn new_slot(&mut self, value: Value) -> Slot {
        self.slots.push(value);
        self.slots.len() as Slot - 1
    }

    /// For each slot, whether it has its value from the start.
    pub fn bound_at_start(&self) -> Vec<bool> {
        let mut bound = vec![false; self.slots.len()];
        self.shape.constants.iter().for_each(|&slot| bound[slot as usize] = true);
        bound
    }
}

pub(super) fn flattened(kb: &KnowledgeBase) -> impl Iterator<Item = FlatRule> {
    kb.rules.iter().enumerate().map(|(number, rule)| FlatRule::new(number, rule))
}

/// The slots of the variables of some terms, in order and each once.
fn slots_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Slots {
    variables_in(terms).iter().map(|variable| 1 + variable).sorted_unstable().dedup().collect()
}

/// How a join can use a condition before the end.
fn shortcut(number: usize, condition: &Condition, joined: &Slots) -> Option<Test> {
    let inputs = match condition {
        Condition::Compare(_, left, right) => slots_of([left, right]),
        Condition::Negated(atom) => slots_of(&atom.args),
        Condition::Range(..) | Condition::Aggregate(_) => return None,
    };
    if !inputs.iter().all(|slot| joined.contains(slot)) {
        return None;
    }
    Some(match condition {
        Condition::Compare(Relation::Equal, Term::Variable(variable), other)
        | Condition::Compare(Relation::Equal, other, Term::Variable(variable)) => {
            Test::Computed { condition: number, inputs: slots_of([other]), output: 1 + variable }
        }
        _ => Test::Early { condition: number, inputs },
    })
}
