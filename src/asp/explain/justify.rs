//! What the truth of an atom can rest on, through negation too: the and-or graph from which xASP's
//! explanation graphs are picked.
//!
//! A true atom needs one instance that applies. A false atom needs a failing literal for each of
//! its instances, and false atoms may rest on each other in a cycle; no other cycle is allowed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::{Chain, Chains};
use super::choices::ChoiceGraph;
use super::claim::{Claim, PartialAtom, Ways};
use super::lazy_grounding::FailedInstances;
use super::model::{Model, distinct};
use crate::asp::ground::Literal;
use crate::budget::{Meter, Stop};
use crate::kb::clingo::special;
use crate::kb::program::{Rule, Sign};
use crate::kb::{Datum, KnowledgeBase, Query, StatementId};

pub(crate) struct Reasons<'a> {
    pub(super) kb: &'a KnowledgeBase,
    pub(super) model: &'a Model,
    pub(super) graph: ChoiceGraph,
    pub(super) claims: Vec<Claim>,
    /// For each option, the statement that it applies.
    pub(super) statements: Vec<Option<StatementId>>,
    /// The options that assume their nodes. Each is the last of its node.
    pub(super) assumptions: Vec<u32>,
    /// The impossible atoms whose reasons were left out, in order.
    pub cuts: Vec<u32>,
    nodes: FxHashMap<Claim, u32>,
    /// The chain of each node.
    chains: Vec<Chain>,
    limits: Chains<'a>,
}

impl<'a> Reasons<'a> {
    pub fn of_atom(
        kb: &'a KnowledgeBase,
        model: &'a Model,
        atom: u32,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        Self::new(kb, model, Claim::Atom(atom), meter)
    }

    /// For a goal with no true instance.
    pub fn against(
        kb: &'a KnowledgeBase,
        model: &'a Model,
        goal: &Query,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let Some(atom) = &goal.pattern else {
            return Self::new(kb, model, Claim::Unmet(goal.text.clone()), meter);
        };
        let mut failed = FailedInstances { kb, model, meter };
        let bindings = vec![None; goal.variables as usize];
        let mut pattern = failed.pattern(atom, &[], &bindings);
        if goal.variables > 0 {
            pattern.text.clone_from(&goal.text);
        }
        let claim = match failed.matches(atom, &bindings)? {
            atoms if atoms.is_empty() => Claim::Impossible(pattern),
            atoms if goal.variables == 0 => Claim::Atom(atoms[0]),
            atoms => Claim::NoneOf(pattern, atoms),
        };
        Self::new(kb, model, claim, meter)
    }

    fn new(
        kb: &'a KnowledgeBase,
        model: &'a Model,
        root: Claim,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (graph, claims, statements, assumptions, nodes, chains) = Default::default();
        let mut reasons = Self {
            kb,
            model,
            graph,
            claims,
            statements,
            assumptions,
            cuts: Vec::new(),
            nodes,
            chains,
            limits: Chains::new(&kb.values),
        };
        let mut rules = FxHashMap::<_, Vec<&Rule>>::default();
        for rule in &model.ground.program.rules {
            let predicates: FxHashSet<_> = rule.heads().map(|head| head.predicate).collect();
            predicates.into_iter().for_each(|it| rules.entry(it).or_default().push(rule));
        }
        let negated = assumable(model);
        let unground = |pattern: &PartialAtom, atom, meter: &mut Meter| {
            let mut failed = FailedInstances { kb, model, meter };
            let rules = rules.get(&pattern.predicate).into_iter().flatten();
            let ways = rules.map(|rule| failed.ways(rule, pattern, atom));
            ways.collect::<Result<Vec<_>, _>>().map(|ways| ways.concat())
        };
        reasons.node(root);
        while let Some(claim) = reasons.claims.get(reasons.graph.len()).cloned() {
            meter.spend(200)?;
            match claim {
                Claim::Atom(atom) if model.truth.has(atom) => reasons.add_true(atom, meter)?,
                Claim::Atom(atom) => {
                    let mut ways = reasons.ground_ways(atom);
                    ways.extend(unground(&reasons.pattern(atom), Some(atom), meter)?);
                    reasons.add_false(ways, meter)?;
                    if negated[atom as usize] {
                        reasons.add_assumption();
                    }
                }
                Claim::Impossible(pattern) => {
                    let node = reasons.graph.len();
                    let is_cut = reasons.limits.ends(reasons.chains[node], &pattern.text)
                        && rules.contains_key(&pattern.predicate);
                    reasons.cuts.extend(is_cut.then_some(node as u32));
                    let ways = if is_cut { Vec::new() } else { unground(&pattern, None, meter)? };
                    reasons.add_false(ways, meter)?;
                }
                Claim::NoneOf(_, atoms) => {
                    let ways = atoms.into_iter().map(|it| vec![Claim::Atom(it)]);
                    reasons.add_false(ways.collect(), meter)?;
                }
                Claim::Unmet(_) => reasons.add_false(Vec::new(), meter)?,
                Claim::Doubled(atom) => {
                    reasons.add_test(vec![reasons.of(atom)]);
                    // A false atom can be assumed itself.
                    if model.truth.has(atom) {
                        reasons.add_assumption();
                    }
                }
                Claim::Test(test) => {
                    let cases = model.ground.tests[test as usize].cases.iter();
                    let literals = cases.flat_map(|it| {
                        let literal =
                            it.literal.iter().filter(|_| model.truth.all_hold(&it.condition));
                        it.condition.iter().chain(literal)
                    });
                    reasons.add_test(literals.map(|(_, atom)| reasons.of(*atom)).collect());
                    reasons.add_assumption();
                }
                Claim::Either(nodes, _) => {
                    reasons.graph.add_node(true);
                    nodes.into_iter().for_each(|node| reasons.add_option(vec![node], None));
                }
            }
        }
        Ok(reasons)
    }

    fn node(&mut self, claim: Claim) -> u32 {
        let before =
            self.graph.len().checked_sub(1).map_or_else(Chain::default, |it| self.chains[it]);
        *self.nodes.entry(claim).or_insert_with_key(|claim| {
            self.chains.push(match claim {
                Claim::Impossible(atom) => self.limits.longer(before, &atom.args),
                _ => Chain::default(),
            });
            self.claims.push(claim.clone());
            self.claims.len() as u32 - 1
        })
    }

    fn nodes(&mut self, claims: Vec<Claim>) -> Vec<u32> {
        distinct(claims.into_iter().map(|claim| self.node(claim)))
    }

    pub(super) fn pattern(&self, atom: u32) -> PartialAtom {
        let (predicate, args) = self.model.ground.atoms.get(atom);
        let is_blank = |value| self.kb.values.root(value) == special("_");
        let args = args.iter().map(|&it| (!is_blank(it)).then_some(Datum::Known(it))).collect();
        PartialAtom { predicate, args, text: self.model.ground.atoms.text(self.kb, atom) }
    }

    fn of(&self, atom: u32) -> Claim {
        if atom < self.model.ground.atoms.possible() {
            Claim::Atom(atom)
        } else {
            Claim::Impossible(self.pattern(atom))
        }
    }

    fn of_literal(&self, (sign, atom): Literal) -> Claim {
        if sign == Sign::NotNot { Claim::Doubled(atom) } else { self.of(atom) }
    }

    fn add_option(&mut self, children: Vec<u32>, statement: Option<StatementId>) {
        self.graph.add_option(children, None);
        self.statements.push(statement);
    }

    fn add_assumption(&mut self) {
        self.assumptions.push(self.statements.len() as u32);
        self.add_option(Vec::new(), None);
    }

    /// A test is settled once all that it looks at is. In a cycle it has to be assumed.
    fn add_test(&mut self, claims: Vec<Claim>) {
        self.graph.add_node(false);
        let children = self.nodes(claims);
        self.add_option(children, None);
    }

    /// A disjunction gives an atom because its other atoms are false.
    fn add_true(&mut self, atom: u32, meter: &mut Meter) -> Result<(), Stop> {
        let model = self.model;
        self.graph.add_node(false);
        for support in model.supports(atom) {
            let (instance, head) = model.parts(support);
            let literals =
                instance.body.iter().chain(&head.condition).map(|it| self.of_literal(*it));
            let tests = instance.tests.iter().copied().map(Claim::Test);
            let others = instance.heads.iter().filter(|it| !model.truth.has(it.atom));
            let others = others.filter(|it| model.truth.all_hold(&it.condition));
            let claims = literals.chain(tests).chain(others.map(|it| Claim::Atom(it.atom)));
            let children = self.nodes(claims.collect());
            meter.spend(100 * (1 + children.len()))?;
            self.graph.add_option(children, model.is_shared(instance).then_some(support.instance));
            self.statements.push(Some(instance.statement));
        }
        Ok(())
    }

    fn ground_ways(&self, atom: u32) -> Ways {
        let Model { ground, truth, .. } = self.model;
        let way = |&(instance, head): &(u32, u32)| {
            let instance = &ground.instances[instance as usize];
            let literals = instance.body.iter().chain(&instance.heads[head as usize].condition);
            let literals = literals.filter(|it| !truth.holds(**it)).map(|it| self.of_literal(*it));
            let tests = instance.tests.iter().copied().filter(|&it| !truth.tests[it as usize]);
            let others = instance.heads.iter().filter(|it| truth.gives(it)).map(|it| it.atom);
            literals.chain(tests.map(Claim::Test)).chain(others.map(Claim::Atom)).collect()
        };
        ground.givers[atom].iter().map(way).collect()
    }

    /// If nothing stops some instance, it is a choice that was not taken, and there is no option.
    fn add_false(&mut self, ways: Ways, meter: &mut Meter) -> Result<(), Stop> {
        self.graph.add_node(true);
        if ways.iter().any(Vec::is_empty) {
            return Ok(());
        }
        meter.spend(100 * ways.iter().map(Vec::len).sum::<usize>())?;
        // An instance's only failing literal is in every minimal set, so other instances reuse it.
        let unanimous = ways.iter().filter(|way| way.iter().all(|it| *it == way[0]));
        let needed: FxHashSet<_> = unanimous.map(|way| way[0].clone()).collect();
        let children = distinct(ways.into_iter().map(|way| {
            let claim = way.iter().find(|claim| needed.contains(claim)).cloned();
            let claim = claim.unwrap_or_else(|| {
                let mut nodes = self.nodes(way);
                nodes.sort_unstable();
                Claim::Either(nodes, self.graph.len() - 1)
            });
            self.node(claim)
        }));
        self.add_option(children, None);
        Ok(())
    }
}

/// For each atom, whether it stands under `not`, in a choice or in a disjunction.
fn assumable(model: &Model) -> Vec<bool> {
    let mut flags = vec![false; model.ground.atoms.len()];
    for instance in model.ground.instances.iter().filter(|it| !it.heads.is_empty()) {
        let conditions = instance.heads.iter().flat_map(|head| &head.condition);
        let negated =
            instance.body.iter().chain(conditions).filter(|it| it.0 != Sign::Plain).map(|it| it.1);
        let is_free = instance.heads.len() > 1 || model.ground.is_choice(instance);
        let heads = instance.heads.iter().filter(|_| is_free).map(|head| head.atom);
        negated.chain(heads).for_each(|atom| flags[atom as usize] = true);
    }
    flags
}
