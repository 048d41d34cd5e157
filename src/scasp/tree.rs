//! The justification tree of an answer, at the level of detail that is asked for.

use smallvec::{SmallVec, smallvec};

use super::answer::Reading;
use super::clause::{Relation, Test};
use super::machine::{Env, Machine, Step, StepKind};
use super::store::{Outcome, Sort};
use super::term::{Args, Term, Terms};
use super::verbalizer::{ALL_HOLD, NONE_VIOLATED, Rule};
use crate::justification::{Justification, Level, Role, Span, Tree, Wrapping};

const ASSUMED: Wrapping = Wrapping { text: ["chs(", ")"], sentence: ["it is assumed that ", ""] };
const ABDUCED: Wrapping = Wrapping { text: ["abduced(", ")"], ..ASSUMED };
const PROVED: Wrapping = Wrapping { text: ["proved(", ")"], sentence: ["", ", justified above"] };

#[derive(Clone, Copy, Debug)]
pub(crate) struct Detail {
    pub level: Level,
    /// Whether the default negations of the predicates that are shown are shown too.
    pub negations: bool,
    /// Whether `Level::Short` also shows the predicates that have a `#pred`.
    pub templated: bool,
}

/// What the tree has so far of a literal of the table.
#[derive(Clone, Default)]
struct Literal {
    span: Option<Span>,
    /// The step that proves it.
    step: usize,
    /// The line of that step, if it is shown.
    line: Option<usize>,
    /// The line under which it was last shown, since hiding steps brings repeats together.
    last_parent: Option<usize>,
    /// If it is false, the first of its clauses that has no line yet.
    next_clause: usize,
    is_abduced: bool,
}

struct Builder<'r, 'a, 'p> {
    reading: &'r mut Reading<'a, 'p>,
    detail: Detail,
    tree: Tree,
    /// For each step, its line, or else that of the nearest step above it that has one.
    anchors: Vec<usize>,
    /// For each step of a dual, its clause and the number of slots in that clause's head.
    rules: Vec<Option<(Rule, usize)>>,
    literals: Vec<Literal>,
    /// For each step, the first after it that does not help to justify it. Empty until needed.
    ends: Vec<usize>,
    is_in_constraints: bool,
}

pub(super) fn build(reading: &mut Reading, query: &str, detail: Detail) -> Outcome<Justification> {
    let (steps, entries) = (reading.machine.steps.len(), reading.machine.table.entries.len());
    let is_long = detail.level == Level::Long;
    let lines = if is_long { 2 * steps } else { entries + 2 };
    let mut builder = Builder {
        tree: Tree::with_capacity(lines, reading.verbalizer.has_sentences()),
        detail,
        anchors: vec![0; steps],
        rules: vec![None; if is_long { steps } else { 0 }],
        literals: literals(reading.machine),
        ends: Vec::new(),
        is_in_constraints: false,
        reading,
    };
    builder.add_fixed(0, [&["?- ", query].concat(), "the query holds"])?;
    for step in 1..steps {
        builder.reading.machine.store.meter.spend(20)?;
        builder.anchors[step] = builder.step(step)?;
    }
    if is_long {
        (0..entries).try_for_each(|entry| builder.clashes(entry, usize::MAX))?;
    }
    Ok(builder.tree.finished())
}

fn literals(machine: &Machine) -> Vec<Literal> {
    let mut literals = vec![Literal::default(); machine.table.entries.len()];
    for (step, Step { site, kind }) in machine.steps.iter().enumerate() {
        match (kind, site.caller) {
            (&StepKind::Call(entry), _) => literals[entry].step = step,
            (StepKind::Abduced, Some(caller)) => literals[caller].is_abduced = true,
            _ => {}
        }
    }
    literals
}

fn ends(steps: &[Step]) -> Vec<usize> {
    let mut ends: Vec<_> = (1..=steps.len()).collect();
    for (step, Step { site, .. }) in steps.iter().enumerate().rev() {
        if let Some(parent) = site.parent {
            ends[parent] = ends[parent].max(ends[step]);
        }
    }
    ends
}

/// Whether the terms clash anywhere.
fn differ(terms: &Terms, a: Term, b: Term) -> bool {
    let mut stack: SmallVec<[_; 8]> = smallvec![(a, b)];
    while let Some((a, b)) = stack.pop() {
        if terms.clash(a, b) {
            return true;
        }
        if a != b {
            stack.extend(terms.pairs(a, b));
        }
    }
    false
}

impl Builder<'_, '_, '_> {
    fn add_fixed(&mut self, parent: usize, [text, sentence]: [&str; 2]) -> Outcome<usize> {
        let span = self.tree.write(|out| {
            self.reading.verbalizer.say(out, text, sentence);
            Outcome::Ok(())
        })?;
        Ok(self.tree.add(parent, span, Role::Derived))
    }

    /// Gives the step its line, if it is shown, and returns its anchor.
    fn step(&mut self, step: usize) -> Outcome<usize> {
        let machine = &*self.reading.machine;
        let (Step { site, kind }, is_long) =
            (machine.steps[step], self.detail.level == Level::Long);
        let (above, has_constraints) =
            (site.parent.unwrap_or(0), !machine.program.constraints.is_empty());
        let parent = self.anchors[above];
        Ok(match kind {
            StepKind::Call(entry) if above == 0 || self.is_shown(entry, true)? => {
                self.proof(step, entry, parent)?
            }
            // The query always shows its literals, and this one's proof is hidden.
            StepKind::Proved(entry) if above == 0 && self.literals[entry].line.is_none() => {
                let line = self.proof(self.literals[entry].step, entry, parent)?;
                self.recall(entry, step, line)?;
                line
            }
            StepKind::Assumed(entry) | StepKind::Proved(entry) => {
                let is_proved = matches!(kind, StepKind::Proved(_));
                if above == 0 || self.is_shown(entry, false)? {
                    self.mention(entry, if is_proved { &PROVED } else { &ASSUMED }, parent)?;
                } else if is_proved && !self.is_in_constraints && self.is_new_under(entry, parent) {
                    self.recall(entry, step, parent)?;
                }
                parent
            }
            StepKind::Constraints if is_long || has_constraints => {
                self.is_in_constraints = true;
                let line = self.add_fixed(parent, ALL_HOLD)?;
                if is_long && has_constraints { self.add_fixed(line, NONE_VIOLATED)? } else { line }
            }
            StepKind::Denied(position) if is_long || site.caller.is_none() => {
                self.denied(step, site.caller, position, parent)?
            }
            StepKind::Test(test) if is_long || above == 0 => self.test(test, parent)?,
            StepKind::Forall { env, count } if is_long => self.case(step, above, env, count)?,
            StepKind::Case(env) if is_long => self.case(step, above, env, 0)?,
            _ => parent,
        })
    }

    fn is_shown(&mut self, entry: usize, is_call: bool) -> Outcome<bool> {
        let Detail { level, negations, templated } = self.detail;
        let machine = &mut *self.reading.machine;
        let call = machine.table.entries[entry].call;
        let predicate = &machine.program.predicates[call.predicate];
        let (sign, is_fact) = (usize::from(call.negated), !predicate.has_rules);
        match level {
            Level::Long => return Ok(true),
            Level::Mid if !call.negated || negations || self.literals[entry].is_abduced => {
                return Ok(true);
            }
            // What matters of the global constraints is what they add to the model.
            Level::Short if self.is_in_constraints => return Ok(is_call && predicate.shown[sign]),
            _ if predicate.shown[sign] => return Ok(true),
            _ => {}
        }
        let is_selected = |sign: usize| {
            predicate.shown[sign]
                || templated && predicate.worded[sign]
                || sign == 0 && is_fact && !machine.program.has_show
        };
        if !(is_selected(sign) || negations && is_selected(0)) {
            return Ok(false);
        }
        // That a relation has no facts but those that follow goes without saying.
        if !(call.negated && is_fact) {
            return Ok(true);
        }
        let variables = machine.store.variables_in(call.atom)?;
        let mut variables = variables.iter().map(|&at| machine.store.variable(at));
        Ok(!variables.any(|variable| variable.is_universal && !variable.constraints.is_empty()))
    }

    /// Notes that the literal belongs under the line, and says whether that is news.
    fn is_new_under(&mut self, entry: usize, parent: usize) -> bool {
        let literal = &mut self.literals[entry];
        let is_repeated = literal.last_parent.replace(parent) == Some(parent);
        // With the negations between them hidden, an assumption would seem to justify itself.
        self.detail.level == Level::Long || !is_repeated && literal.line != Some(parent)
    }

    /// The line at which a literal is proved.
    fn proof(&mut self, step: usize, entry: usize, parent: usize) -> Outcome<usize> {
        self.literals[entry].last_parent = Some(parent);
        let mut span = self.span(entry)?;
        if self.literals[entry].is_abduced {
            span = self.tree.wrap(span, &ABDUCED);
        }
        let next = self.reading.machine.steps.get(step + 1);
        let is_leaf = next.is_none_or(|next| next.site.parent != Some(step));
        let line = self.tree.add(parent, span, self.role(entry, is_leaf));
        self.literals[entry].line = Some(line);
        Ok(line)
    }

    /// A line for a literal that is proved elsewhere.
    fn mention(&mut self, entry: usize, wrapping: &Wrapping, parent: usize) -> Outcome {
        if self.is_new_under(entry, parent) {
            let span = self.span(entry)?;
            let span = self.tree.wrap(span, wrapping);
            self.tree.add(parent, span, self.role(entry, false));
        }
        Ok(())
    }

    /// Mentions the shown literals that a hidden one rests on, which is used again at step `now`.
    fn recall(&mut self, entry: usize, now: usize, parent: usize) -> Outcome {
        if self.ends.is_empty() {
            self.ends = ends(&self.reading.machine.steps);
        }
        let inside = |ends: &[usize], step: usize| step + 1..ends[step];
        let mut stack: SmallVec<[_; 8]> = smallvec![inside(&self.ends, self.literals[entry].step)];
        while let Some(steps) = stack.last_mut() {
            let Some(step) = steps.next() else {
                stack.pop();
                continue;
            };
            self.reading.machine.store.meter.spend(10)?;
            let (StepKind::Call(entry) | StepKind::Proved(entry) | StepKind::Assumed(entry)) =
                self.reading.machine.steps[step].kind
            else {
                continue;
            };
            steps.start = self.ends[step];
            let proof = inside(&self.ends, self.literals[entry].step);
            if self.literals[entry].line.is_some() {
                self.mention(entry, if proof.contains(&now) { &ASSUMED } else { &PROVED }, parent)?;
            } else if !proof.contains(&now) && self.is_new_under(entry, parent) {
                // Being new only once keeps a loop of hidden literals from being followed again.
                stack.push(proof);
            }
        }
        Ok(())
    }

    fn role(&self, entry: usize, is_leaf: bool) -> Role {
        match self.reading.machine.table.entries[entry].call.negated {
            true => Role::Absent,
            false if is_leaf => Role::Stated,
            false => Role::Derived,
        }
    }

    /// A literal is worded once, however many lines it has.
    fn span(&mut self, entry: usize) -> Outcome<Span> {
        if let Some(span) = &self.literals[entry].span {
            return Ok(span.clone());
        }
        let call = self.reading.call(entry)?;
        let Reading { machine, verbalizer, .. } = self.reading;
        let span = self.tree.write(|out| verbalizer.literal(out, &machine.store.terms, call))?;
        Ok(self.literals[entry].span.insert(span).clone())
    }

    fn test(&mut self, test: Test, parent: usize) -> Outcome<usize> {
        let mut test = self.reading.named_test(test)?;
        let Reading { machine, verbalizer, .. } = self.reading;
        let store = &mut machine.store;
        let is_number = |side| {
            store.sort(side) == Sort::Number || matches!(store.evaluate(side, false), Ok(Some(_)))
        };
        if test.negated
            && matches!(test.relation, Relation::Compare(_))
            && [test.left, test.right].into_iter().all(is_number)
        {
            test = test.complemented();
        }
        let span = self.tree.write(|out| verbalizer.test(out, &store.terms, test))?;
        Ok(self.tree.add(parent, span, Role::Condition))
    }

    fn denial(
        &mut self,
        rule: Rule,
        extra: &[Term],
        names: &[String],
        parent: usize,
    ) -> Outcome<usize> {
        let terms = &self.reading.machine.store.terms;
        let mut args = Args::from_slice(rule.atom.map_or(&[], |atom| terms.args(atom)));
        args.extend_from_slice(extra);
        for arg in &mut args {
            *arg = self.reading.described(*arg)?;
        }
        let Reading { machine, verbalizer, .. } = self.reading;
        let terms = &machine.store.terms;
        let span = self.tree.write(|out| verbalizer.denial(out, terms, rule, &args, names))?;
        Ok(self.tree.add(parent, span, Role::Attempt))
    }

    fn denied(
        &mut self,
        step: usize,
        caller: Option<usize>,
        position: usize,
        parent: usize,
    ) -> Outcome<usize> {
        let machine = &self.reading.machine;
        let call = caller.map(|caller| machine.table.entries[caller].call);
        let head_slots = call.map_or(0, |call| {
            machine.program.predicates[call.predicate].clauses[position].head_slots
        });
        let rule = Rule { atom: call.map(|call| call.atom), position };
        if let Some(known) = self.rules.get_mut(step) {
            *known = Some((rule, head_slots));
        }
        if let Some(caller) = caller {
            self.clashes(caller, position)?;
        }
        self.denial(rule, &[], &[], parent)
    }

    /// A `forall` over `count` further variables, or with none, one of its cases.
    fn case(&mut self, step: usize, above: usize, env: Env, count: usize) -> Outcome<usize> {
        self.rules[step] = self.rules[above];
        let Some((rule, head_slots)) = self.rules[step] else { return Ok(self.anchors[above]) };
        let values = Args::from_slice(&self.reading.machine.values(env)[head_slots..]);
        let names: Vec<_> = (0..count).map(|_| self.reading.verbalizer.invent_name()).collect();
        self.denial(rule, &values, &names, self.anchors[above])
    }

    /// Gives lines to the clauses before `end` that the search passed over for their heads.
    fn clashes(&mut self, entry: usize, end: usize) -> Outcome {
        let call = self.reading.machine.table.entries[entry].call;
        let literal = &mut self.literals[entry];
        let Some(line) = literal.line.filter(|_| call.negated) else { return Ok(()) };
        let start = std::mem::replace(&mut literal.next_clause, end.saturating_add(1));
        let program = self.reading.machine.program;
        if start >= end.min(program.predicates[call.predicate].clauses.len()) {
            return Ok(());
        }
        let atom = self.reading.call(entry)?.atom;
        let clauses = program.predicates[call.predicate].clauses.iter().enumerate();
        for (position, clause) in clauses.take(end).skip(start) {
            let terms = &self.reading.machine.store.terms;
            let mut pairs = terms.args(atom).iter().zip(terms.args(clause.head.unwrap_or(atom)));
            if let Some((&part, &pattern)) = pairs.find(|&(&a, &b)| differ(terms, a, b)) {
                let denial = self.denial(Rule { atom: Some(atom), position }, &[], &[], line)?;
                self.test(Test::differ(part, pattern), denial)?;
            }
        }
        Ok(())
    }
}
