//! The ways in which rules might have derived an atom.

use super::explore::{Explorer, Ways};
use super::gap::{GapSearch, Missing};
use super::graph::{FailedInstance, State};
use super::instances::{Attempt, Literal, broke};
use crate::budget::Stop;
use crate::derivation::{aggregate_value, is_calculus_rule};
use crate::eval::{Bindings, GO_ON};
use crate::justification::{Label, Pattern};
use crate::kb::{Atom, Condition, Datum, Printer, Relation, Term};
use crate::owl::display;

/// The share of the whole allowance that one rule may use: of a goal, and of an atom below it.
const SHARES: (usize, usize) = (4, 80);

impl Explorer<'_> {
    pub(super) fn by_rules(&mut self, number: usize, pattern: &Pattern, is_root: bool) -> Ways {
        let kb = self.words.kb;
        let evaluator = self.reasoner.graph.evaluator(kb);
        if display::is_calculus_predicate(kb, pattern.atom.predicate) {
            return self.by_ontology(&pattern.atom, &pattern.bindings, is_root);
        }
        let allowance = 1 + self.allowance / if is_root { SHARES.0 } else { SHARES.1 };
        let mut ways = Vec::new();
        for rule in self.rules.get(&pattern.atom.predicate).cloned().unwrap_or_default() {
            let Some(attempt) = Attempt::new(evaluator, rule, pattern) else { continue };
            if is_calculus_rule(kb, rule.statement) {
                // The predicate is a class or a property of the ontology.
                if let [asserted] = &rule.body.atoms[..] {
                    ways.extend(self.by_ontology(asserted, &attempt.start, is_root)?);
                }
                continue;
            }
            let found = attempt.search(allowance, &mut self.meter)?;
            self.allowance = self.allowance.saturating_sub(found.work());
            self.graph.nodes[number].is_cut |= found.is_cut;
            for mut alike in found.instances.into_values() {
                let count = alike.len();
                attempt.keep_first(&mut alike, self.breadth.kept());
                self.graph.nodes[number].dropped += count - alike.len();
                for bindings in alike {
                    let tie_break = count.ilog2().into();
                    ways.push(FailedInstance { tie_break, ..self.way(&attempt, bindings)? });
                }
            }
        }
        Ok(ways)
    }

    /// Adds the route to the gap, however far the walk has come. A fact that is like the
    /// stated ones is sought after the ranking, so the ways to it are put first here.
    pub(super) fn add_gap(&mut self, missing: Missing) -> Result<(), Stop> {
        let (Some(mut wanted), &[mut number]) = (self.goal.clone(), &self.graph.roots[..]) else {
            return Ok(());
        };
        let (kb, graph) = (self.words.kb, &self.reasoner.graph);
        let (evaluator, steps) = (graph.evaluator(kb), self.breadth.gap_steps(graph.atom_count()));
        let mut search =
            GapSearch::new(kb, evaluator, &self.rules, &mut self.sizes, self.breadth.kept());
        let route = search.route(&wanted, missing, steps, &self.meter)?;
        self.graph.is_cut |= search.is_cut;
        drop(search);
        let Some(route) = route else { return Ok(()) };
        for step in &route {
            self.meter.spend(1000)?;
            let Some(attempt) = Attempt::new(evaluator, step.rule, &wanted) else { return Ok(()) };
            let bindings = step.bindings(&attempt, &mut self.meter)?;
            let way = self.way(&attempt, bindings.clone())?;
            // Where the chase was cut at a depth, an instance may lack nothing.
            let [below] = way.failing[..] else { return Ok(()) };
            self.add_way(number, FailedInstance { tie_break: step.tie_break, ..way });
            if missing == Missing::LikeTheStated {
                let (key, ways) =
                    ((Some(step.rule.statement), &[below][..]), &mut self.graph.nodes[number].ways);
                ways.sort_by_key(|it| (it.statement, &it.failing[..]) != key);
            }
            let atom = step.rule.body.atoms[step.absent].clone();
            (number, wanted) = (below, Pattern { atom, names: Vec::new(), bindings });
        }
        if missing == Missing::LikeTheStated {
            self.graph.nodes[number].is_to_be_stated = true;
        } else if !route.is_empty() {
            (self.graph.nodes[number].state, self.graph.gap) = (State::Missing, Some(number));
        }
        Ok(())
    }

    /// The walk may have kept this way already, or dropped it, or never have come to the node.
    fn add_way(&mut self, number: usize, way: FailedInstance) {
        let node = &mut self.graph.nodes[number];
        if node.ways.iter().any(|it| (it.statement, &it.failing) == (way.statement, &way.failing)) {
            return;
        }
        node.is_cut |= node.state == State::Unexplored;
        node.dropped = node.dropped.saturating_sub(1);
        let mut ways = std::mem::take(&mut node.ways);
        ways.push(way);
        self.settle(number, ways);
    }

    fn by_ontology(&mut self, atom: &Atom, bindings: &Bindings, is_root: bool) -> Ways {
        let args = self.reasoner.graph.evaluator(self.words.kb).terms(&atom.args, bindings);
        let args: Option<Vec<_>> =
            args.ok().and_then(|args| args.iter().map(Datum::known).collect());
        args.map_or(Ok(Vec::new()), |args| self.by_entailment(atom.predicate, &args, is_root))
    }

    fn way(&mut self, attempt: &Attempt, mut bindings: Bindings) -> Result<FailedInstance, Stop> {
        let (words, rule) = (self.words, attempt.rule);
        let (failing, met) = attempt.judge(&mut bindings, &mut self.meter)?;
        // A variable that kbwhy added goes by its position, which the order of the body changes.
        let named = |name: &str| if name.is_empty() { "_" } else { name }.into();
        let names: Vec<Box<str>> = rule.variables.iter().map(|name| named(name)).collect();
        let printer = Printer { kb: words.kb, names: &names, bindings: &bindings };
        let mut way = FailedInstance::of(Some(rule.statement));
        if self.goal.is_some() {
            let atoms = rule.body.atoms.iter().enumerate();
            let held = atoms.filter(|(position, _)| met.contains(&Literal::Atom(*position)));
            let held: Vec<_> = held.map(|(_, atom)| atom).collect();
            way.support = self.sizes.of_atoms(&held, &bindings, &mut self.meter)?;
        }
        for literal in met {
            way.met.extend(match literal {
                Literal::Atom(atom) => Some(words.literal(&printer, &rule.body.atoms[atom], false)),
                Literal::Condition(condition) => match &attempt.conditions[condition] {
                    Condition::Aggregate(aggregate) => {
                        Some(aggregate_value(words, &printer, aggregate))
                    }
                    Condition::Compare(Relation::Equal, Term::Variable(_), other)
                        if !other.has_call() =>
                    {
                        None
                    }
                    condition => Some(words.condition(&printer, condition)),
                },
            });
        }
        for literal in failing {
            way.failing.push(match literal {
                Literal::Atom(atom) => {
                    let (atom, bindings) = (rule.body.atoms[atom].clone(), bindings.clone());
                    self.absent(Pattern { atom, names: names.clone(), bindings })
                }
                Literal::Condition(condition) => {
                    self.refuted(&printer, &attempt.conditions[condition])?
                }
            });
        }
        Ok(way)
    }

    /// The node for what makes a condition false.
    fn refuted(&mut self, printer: &Printer, condition: &Condition) -> Result<usize, Stop> {
        let (reasoner, mut blockers) = (self.reasoner, Vec::new());
        if let Condition::Negated(atom) = condition {
            let (evaluator, mut bindings) =
                (reasoner.graph.evaluator(printer.kb), printer.bindings.to_vec());
            broke(evaluator.rows(atom, &mut bindings, &mut self.meter, &mut |row, _, meter| {
                meter.spend(100)?;
                blockers.push(reasoner.graph.atom_at(atom.predicate, row));
                GO_ON
            }))?;
        }
        if let Some(blocker) = blockers.into_iter().min_by_key(|atom| reasoner.atom_text(*atom)) {
            return Ok(self.present(blocker));
        }
        let Label { text, sentence } = self.words.condition(printer, condition);
        let sentence = self.words.say(|| format!("it is false that {sentence}"));
        Ok(self.leaf(Label { text: format!("not {text}"), sentence }, true, State::False))
    }
}
