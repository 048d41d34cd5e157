//! An over-approximation of a program: stratified Datalog whose model holds every atom and every
//! instance that any model of the program can use.
//!
//! A predicate is *definite* if it is the same in all models, and the Datalog computes it
//! exactly. Only `not` before such a predicate is kept. An aggregate that gives a variable its
//! value, or looks only at definite predicates, is *staged*: its values are worked out between two
//! chases, and given to the second as facts.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Semantics;
use super::schedule::{Marks, Schedule, calls};
use crate::error::Diagnostic;
use crate::kb::program::{Computation, Conjunction, Head, Program, Rule, Set, SetKind, Sign};
use crate::kb::{
    self, Atom, Body, Condition, Constant, KnowledgeBase, Predicate, Relation, StatementId, Term,
};

/// A table of values for some variables of a rule.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub predicate: Predicate,
    pub variables: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct SetTables {
    /// The values of its global variables.
    pub needed: Rows,
    pub elements: Vec<Rows>,
    /// If it is staged: the chase after which its elements are known, and the table of its globals
    /// with each value that it can have.
    pub stage: Option<(usize, Predicate)>,
}

#[derive(Clone, Debug)]
pub(super) struct RuleTables {
    pub instances: Rows,
    pub sets: Vec<SetTables>,
}

pub(super) struct Overapproximation {
    /// The program's knowledge base with the added predicates.
    pub kb: KnowledgeBase,
    /// The Datalog rules, each with the number of the first chase that runs it.
    pub datalog: Vec<(usize, kb::Rule)>,
    pub rules: Vec<RuleTables>,
    pub definite: Vec<bool>,
    /// Predicates that hold if an operation of the statement is undefined.
    pub undefined_flags: Vec<(Predicate, StatementId)>,
    pub marks: Marks,
    semantics: Semantics,
    /// For each predicate and then each rule, its strongly connected component.
    component: Vec<usize>,
    /// The component whose rules are being added.
    current: usize,
    /// For each component, the first chase that runs its rules.
    stages: Vec<usize>,
}

/// A body under construction.
#[derive(Clone)]
struct Join {
    atoms: Vec<Atom>,
    schedule: Schedule,
}

/// Whether the Datalog keeps a body's negations of definite predicates. The evaluator recurses once
/// for each, so a body with very many drops them all, which only admits more instances.
pub(super) fn keeps_negations(body: &Conjunction) -> bool {
    body.atoms(Sign::Not).count() <= 500
}

impl Rows {
    fn atom(&self) -> Atom {
        let args = self.variables.iter().copied().map(Term::Variable).collect();
        Atom { predicate: self.predicate, args }
    }
}

impl Join {
    fn add(&mut self, atom: Atom) {
        atom.args.iter().for_each(|arg| self.schedule.bind(arg));
        self.atoms.push(atom);
    }

    fn variables(&self) -> Vec<u32> {
        (0..).zip(&self.schedule.bound).filter(|(_, bound)| **bound).map(|it| it.0).collect()
    }
}

impl Overapproximation {
    pub fn new(
        mut kb: KnowledgeBase,
        program: &Program,
        semantics: Semantics,
    ) -> Result<Self, Diagnostic> {
        // Rules are nodes too, after the predicates.
        let (predicates, mut graph) = (kb.predicates.len(), DiGraph::<(), ()>::new());
        (0..predicates + program.rules.len()).for_each(|_| _ = graph.add_node(()));
        let node = |predicate: Predicate| NodeIndex::new(predicate.index());
        for (number, rule) in program.rules.iter().enumerate() {
            let own = NodeIndex::new(predicates + number);
            graph.extend_with_edges(rule.heads().map(|head| (node(head.predicate), own)));
            graph.extend_with_edges(rule.literals().map(|it| (own, node(it.atom.predicate))));
        }
        let (components, component) = strong_components(&graph);
        let marks = Marks::new(&mut kb.values);
        let mut this = Self {
            kb,
            datalog: Vec::new(),
            rules: Vec::new(),
            definite: vec![true; graph.node_count()],
            undefined_flags: Vec::new(),
            marks,
            semantics,
            component,
            current: 0,
            stages: vec![0; components.len()],
        };
        let mut rules = Vec::new();
        for (own, nodes) in components.iter().enumerate() {
            this.current = own;
            let below = nodes.iter().flat_map(|node| graph.neighbors(*node));
            let below = below.map(|node| this.stages[this.component[node.index()]]);
            this.stages[own] = below.max().unwrap_or(0);
            let (first, mut is_definite) = (this.datalog.len(), true);
            for node in nodes.iter().map(|node| node.index()) {
                let Some(number) = node.checked_sub(predicates) else { continue };
                let layout = this.add_rule(&program.rules[number])?;
                is_definite &= this.is_exact(&program.rules[number], &layout);
                rules.push((number, layout));
            }
            let heads = nodes.iter().filter(|node| node.index() < predicates);
            let mut givers = heads.flat_map(|node| graph.neighbors(*node));
            is_definite &= givers.all(|rule| this.definite[rule.index()]);
            nodes.iter().for_each(|node| this.definite[node.index()] = is_definite);
            let stage = this.stages[own];
            this.datalog[first..].iter_mut().for_each(|(own, _)| *own = stage);
        }
        rules.sort_by_key(|(number, _)| *number);
        this.rules = rules.into_iter().map(|(_, rule)| rule).collect();
        this.definite.truncate(predicates);
        this.datalog.sort_by_key(|(_, rule)| rule.statement);
        Ok(this)
    }

    /// Whether the predicate is definite, and finished before the current component starts.
    fn is_settled(&self, atom: &Atom) -> bool {
        self.component[atom.predicate.index()] != self.current
            && self.definite[atom.predicate.index()]
    }

    fn is_recursive(&self, atom: &Atom) -> bool {
        self.component[atom.predicate.index()] == self.current
    }

    fn is_exact(&self, rule: &Rule, layout: &RuleTables) -> bool {
        let may_recur = |sign| sign == Sign::Plain && self.semantics != Semantics::Supported;
        let mut elements = rule.sets.iter().flat_map(|set| &set.elements);
        matches!(&rule.head, Head::Disjunction(atoms) if atoms.len() == 1)
            && keeps_negations(&rule.body)
            && elements.all(|it| keeps_negations(&it.condition))
            && layout.sets.iter().all(|set| set.stage.is_some())
            && rule.literals().all(|it| {
                self.is_settled(&it.atom) || may_recur(it.sign) && self.is_recursive(&it.atom)
            })
    }

    fn predicate(&mut self, arity: usize) -> Predicate {
        self.kb.predicate(&Constant::text(format!("#{}", self.kb.predicates.len())), arity)
    }

    fn emit(&mut self, rule: &Rule, head: Atom, join: &Join) {
        let body = Body { atoms: join.atoms.clone(), conditions: join.schedule.conditions.clone() };
        let variables = vec![Box::default(); join.schedule.bound.len()];
        self.datalog.push((0, kb::Rule { statement: rule.statement, head, body, variables }));
    }

    fn rows(&mut self, rule: &Rule, variables: Vec<u32>, join: &Join) -> Rows {
        let rows = Rows { predicate: self.predicate(variables.len()), variables };
        self.emit(rule, rows.atom(), join);
        rows
    }

    /// A join of these atoms. Each set has a variable for its value, after the rule's own.
    fn join(&self, rule: &Rule, atoms: impl IntoIterator<Item = Atom>) -> Join {
        let schedule = self.marks.schedule(vec![false; rule.variables.len() + rule.sets.len()]);
        let mut join = Join { atoms: Vec::new(), schedule };
        atoms.into_iter().for_each(|atom| join.add(atom));
        join
    }

    fn add_rule(&mut self, rule: &Rule) -> Result<RuleTables, Diagnostic> {
        // In a supported model a loop can hold itself up, so no chase would reach it.
        let is_loose =
            |atom: &Atom| self.semantics == Semantics::Supported && self.is_recursive(atom);
        let has_loose = rule.body.atoms(Sign::Plain).any(is_loose);
        let mut join =
            self.join(rule, rule.body.atoms(Sign::Plain).filter(|it| !is_loose(it)).cloned());
        join.schedule.add(rule.body.computations.iter().cloned());
        let mut sets = vec![None; rule.sets.len()];
        while let Some(number) =
            (0..sets.len()).find(|&it| sets[it].is_none() && self.can_stage(rule, it, &join))
        {
            sets[number] = Some(self.stage(rule, number, &mut join)?);
        }
        let used = rule.plain_heads().iter().flat_map(|atom| &atom.args).chain(&rule.terms);
        let guards = rule.sets.iter().flat_map(|set| &set.guards).map(|(_, term)| term.clone());
        let globals = rule.sets.iter().flat_map(|set| &set.globals).copied().map(Term::Variable);
        let used: Vec<_> = used.cloned().chain(guards).chain(globals).collect();
        self.finish(rule, &rule.body, &used, &mut join).map_err(|error| match has_loose {
            true => error.with_hint("for supported models, an atom outside the rule's own recursion must give it its values"),
            false => error,
        })?;
        let mut variables = join.variables();
        variables.retain(|&variable| (variable as usize) < rule.variables.len());
        let instances = self.rows(rule, variables, &join);
        let join = self.join(rule, [instances.atom()]);
        rule.plain_heads().iter().for_each(|head| self.emit(rule, head.clone(), &join));
        let sets = sets.into_iter().zip(&rule.sets);
        let sets = sets.map(|(staged, set)| staged.map_or_else(|| self.set(rule, set, &join), Ok));
        Ok(RuleTables { sets: sets.collect::<Result<_, _>>()?, instances })
    }

    fn can_stage(&self, rule: &Rule, number: usize, join: &Join) -> bool {
        let set = &rule.sets[number];
        let mut equations = set.guards.iter().filter(|(relation, _)| *relation == Relation::Equal);
        let assigns = equations.any(|(_, term)| !join.schedule.knows(term));
        let is_worth_it =
            rule.heads().next().is_some() && set.literals().all(|it| self.is_settled(&it.atom));
        matches!(set.kind, SetKind::Aggregate { sign: Sign::Plain, .. })
            && set.globals.iter().all(|&variable| join.schedule.bound[variable as usize])
            && (assigns || is_worth_it)
    }

    fn stage(
        &mut self,
        rule: &Rule,
        number: usize,
        join: &mut Join,
    ) -> Result<SetTables, Diagnostic> {
        let set = &rule.sets[number];
        if set.literals().any(|it| it.sign == Sign::Plain && self.is_recursive(&it.atom)) {
            return Err(recursive(&self.kb, rule.statement, set));
        }
        let below = set.literals().filter(|it| !self.is_recursive(&it.atom));
        let stage =
            below.map(|it| self.stages[self.component[it.atom.predicate.index()]] + 1).max();
        self.stages[self.current] = self.stages[self.current].max(stage.unwrap_or(0));
        let mut layout = self.set(rule, set, join)?;
        let value = (rule.variables.len() + number) as u32;
        let variables = [&set.globals[..], &[value]].concat();
        let values = Rows { predicate: self.predicate(variables.len()), variables };
        layout.stage = Some((stage.unwrap_or(0), values.predicate));
        // The values are looked up by globals that a condition may have computed.
        let so_far = self.rows(rule, join.variables(), join);
        let waiting = std::mem::take(&mut join.schedule.waiting);
        *join = self.join(rule, [so_far.atom(), values.atom()]);
        let guards = set.guards.iter().map(|(relation, term)| {
            Computation::Compare(*relation, Term::Variable(value), term.clone())
        });
        join.schedule.add(waiting.into_iter().chain(guards));
        Ok(layout)
    }

    fn set(&mut self, rule: &Rule, set: &Set, around: &Join) -> Result<SetTables, Diagnostic> {
        let (needed, mut elements) = (self.rows(rule, set.globals.clone(), around), Vec::new());
        for element in &set.elements {
            let atoms = element.condition.atoms(Sign::Plain).cloned();
            let mut join = self.join(rule, [needed.atom()].into_iter().chain(atoms));
            join.schedule.add(element.condition.computations.iter().cloned());
            let args = element.literal.iter().flat_map(|literal| &literal.atom.args);
            let used: Vec<_> = args.chain(&element.terms).cloned().collect();
            self.finish(rule, &element.condition, &used, &mut join)?;
            let mut locals = join.variables();
            locals.retain(|variable| !set.globals.contains(variable));
            let rows = self.rows(rule, [set.globals.clone(), locals].concat(), &join);
            if let (SetKind::Disjunct, Some(literal)) = (set.kind, &element.literal) {
                self.emit(rule, literal.atom.clone(), &self.join(rule, [rows.atom()]));
            }
            elements.push(rows);
        }
        Ok(SetTables { needed, elements, stage: None })
    }

    /// Checks that every variable has a value, and adds the negations that the chase can judge.
    fn finish(
        &mut self,
        rule: &Rule,
        body: &Conjunction,
        used: &[Term],
        join: &mut Join,
    ) -> Result<(), Diagnostic> {
        let mut open = Vec::new();
        let mut look = |term: &Term, may_be_blank: bool| {
            term.each_variable(&mut |variable| {
                let name = rule.variables.get(variable as usize).map_or("", |name| name);
                let is_open =
                    !(join.schedule.bound[variable as usize] || may_be_blank && name == "_");
                open.extend(is_open.then_some(name));
            })
        };
        used.iter().for_each(|term| look(term, false));
        for literal in &body.literals {
            literal.atom.args.iter().for_each(|arg| look(arg, literal.sign == Sign::Not));
        }
        join.schedule.waiting.iter().flat_map(Computation::terms).for_each(|it| look(it, false));
        if let Some(name) = open.iter().find(|name| !name.is_empty()).or(open.first()) {
            let error =
                Diagnostic::new(format!("this rule is unsafe: nothing gives `{name}` a value"));
            let hint = "each variable must stand in a positive atom, or alone on one side of `=`";
            return Err(self.kb.point(rule.statement, error.with_hint(hint)));
        }
        for call in body.computations.iter().flat_map(calls) {
            self.add_undefined_flag(rule, body, call, join);
        }
        let absent = body.atoms(Sign::Not).filter(|atom| self.is_settled(atom));
        if keeps_negations(body) {
            join.schedule.conditions.extend(absent.cloned().map(Condition::Negated));
        }
        let present = body.atoms(Sign::NotNot).filter(|atom| self.is_settled(atom));
        present.for_each(|atom| join.add(atom.clone()));
        Ok(())
    }

    /// Joins only the atoms that share a variable with the call, as the others may need its value.
    fn add_undefined_flag(&mut self, rule: &Rule, body: &Conjunction, call: Term, whole: &Join) {
        let mut inputs = self.join(rule, []).schedule;
        inputs.bind(&call);
        let shares = |atom: &&Atom| !atom.has_only(&|it| !inputs.bound[it as usize]);
        let others = body.computations.iter().filter(|it| !calls(it).contains(&call));
        let mut join = self.join(rule, whole.atoms.iter().filter(shares).cloned());
        join.schedule.add(others.clone().cloned());
        if !join.schedule.knows(&call) {
            join = self.join(rule, whole.atoms.iter().cloned());
            join.schedule.add(others.cloned());
        }
        if join.schedule.knows(&call) {
            let undefined = Term::Value(self.marks.undefined);
            join.schedule.conditions.push(Condition::Compare(Relation::Equal, undefined, call));
            let flag = self.rows(rule, Vec::new(), &join);
            self.undefined_flags.push((flag.predicate, rule.statement));
        }
    }
}

/// The strongly connected components, each after those that it reaches, and the number of each
/// node's component.
pub(super) fn strong_components(graph: &DiGraph<(), ()>) -> (Vec<Vec<NodeIndex>>, Vec<usize>) {
    let (components, mut numbers) = (kosaraju_scc(graph), vec![0; graph.node_count()]);
    for (number, nodes) in components.iter().enumerate() {
        nodes.iter().for_each(|node| numbers[node.index()] = number);
    }
    (components, numbers)
}

pub(super) fn recursive(kb: &KnowledgeBase, statement: StatementId, set: &Set) -> Diagnostic {
    let what =
        if matches!(set.kind, SetKind::Aggregate { .. }) { "aggregates" } else { "conditions" };
    let error = Diagnostic::new(format!(
        "recursive {what} are not supported: `{}` depends on the head of its own rule",
        set.text
    ));
    kb.point(statement, error.with_hint("derive what it looks at without this rule's head"))
}
